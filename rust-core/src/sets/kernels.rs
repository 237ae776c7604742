//! Loops over bitmaps, compiled once for each instruction set and chosen at run time.
//!
//! Where two slices differ in length, a kernel works on the shorter length.

use once_cell::sync::Lazy;
use pulp::Arch;

pub const WORD_BITS: usize = 64;

pub fn words_for(bits: usize) -> usize {
    bits.div_ceil(WORD_BITS)
}

#[inline(always)]
pub fn test_bit(words: &[u64], bit: usize) -> bool {
    words.get(bit / WORD_BITS).is_some_and(|word| word >> (bit % WORD_BITS) & 1 == 1)
}

/// Sets a bit, and tells whether it was clear.
#[inline(always)]
pub fn set_bit(words: &mut [u64], bit: usize) -> bool {
    let (word, mask) = (&mut words[bit / WORD_BITS], 1 << (bit % WORD_BITS));
    let was_clear = *word & mask == 0;
    *word |= mask;
    was_clear
}

/// Calls `visit` on the position of each set bit, in ascending order.
#[inline(always)]
pub fn for_each_bit(words: &[u64], mut visit: impl FnMut(usize)) {
    for (at, &word) in words.iter().enumerate() {
        let mut rest = word;
        while rest != 0 {
            visit(at * WORD_BITS + rest.trailing_zeros() as usize);
            rest &= rest - 1;
        }
    }
}

/// The kernels for one instruction set.
#[derive(Clone, Copy, Debug, Default)]
pub struct Kernels(Arch);

impl Kernels {
    /// AVX2 where the processor has it.
    pub fn best() -> Self {
        static BEST: Lazy<Arch> = Lazy::new(Arch::new);
        Self(*BEST)
    }

    pub fn portable() -> Self {
        Self(Arch::Scalar)
    }

    /// Runs `work` with this instruction set. Only code that is inlined into `work` gains from it.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.dispatch(work)
    }

    /// `into |= from`.
    pub fn or(self, into: &mut [u64], from: &[u64]) {
        self.run(
            #[inline(always)]
            || into.iter_mut().zip(from).for_each(|(into, from)| *into |= from),
        );
    }

    /// `into &= !from`.
    pub fn and_not(self, into: &mut [u64], from: &[u64]) {
        self.run(
            #[inline(always)]
            || into.iter_mut().zip(from).for_each(|(into, from)| *into &= !from),
        );
    }

    pub fn count(self, words: &[u64]) -> usize {
        self.run(
            #[inline(always)]
            || words.iter().map(|word| word.count_ones() as usize).sum(),
        )
    }

    /// The bits that both have.
    pub fn count_common(self, left: &[u64], right: &[u64]) -> usize {
        self.run(
            #[inline(always)]
            || left.iter().zip(right).map(|(left, right)| (left & right).count_ones() as usize).sum(),
        )
    }

    /// A hash in which each word is mixed with its position, so that the words sum in any order.
    pub fn hash(self, words: &[u64]) -> u64 {
        self.run(
            #[inline(always)]
            || {
                let mut key = 0u64;
                words.iter().fold(0u64, |sum, &word| {
                    key = key.wrapping_add(0x9e37_79b9_7f4a_7c15);
                    let mixed = word ^ key;
                    sum.wrapping_add((mixed & 0xffff_ffff) * (mixed >> 32)).wrapping_add(word)
                })
            },
        )
    }
}
