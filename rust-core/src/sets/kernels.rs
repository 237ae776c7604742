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
#[derive(Clone, Copy, Debug)]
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

#[cfg(test)]
mod tests {
    use super::*;

    fn words(seed: u64, len: usize) -> Vec<u64> {
        (0..len as u64).map(|at| (at + seed).wrapping_mul(0xd6e8_feb8_6659_fd93).rotate_left(at as u32)).collect()
    }

    #[test]
    fn both_instruction_sets_agree_with_the_bits() {
        for len in 0..70 {
            let (left, right) = (words(1, len), words(99, len));
            let bits = |keep: fn(bool, bool) -> bool| -> Vec<usize> {
                (0..len * WORD_BITS).filter(|&bit| keep(test_bit(&left, bit), test_bit(&right, bit))).collect()
            };
            let listed = |words: &[u64]| {
                let mut bits = Vec::new();
                for_each_bit(words, |bit| bits.push(bit));
                bits
            };
            for kernels in [Kernels::best(), Kernels::portable()] {
                let (mut either, mut only_left) = (left.clone(), left.clone());
                kernels.or(&mut either, &right);
                kernels.and_not(&mut only_left, &right);
                assert_eq!(listed(&either), bits(|left, right| left || right));
                assert_eq!(listed(&only_left), bits(|left, right| left && !right));
                assert_eq!(kernels.count(&left), bits(|left, _| left).len());
                assert_eq!(kernels.count_common(&left, &right), bits(|left, right| left && right).len());
            }
            assert_eq!(Kernels::best().hash(&left), Kernels::portable().hash(&left));
        }
    }
}
