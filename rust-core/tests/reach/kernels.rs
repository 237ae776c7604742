//! The loops over bitmaps, against single bits.

use cfpq_core::sets::kernels::{Kernels, WORD_BITS, for_each_bit, test_bit};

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
