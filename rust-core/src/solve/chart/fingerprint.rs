//! Tells paths apart without spelling them.
//!
//! A fingerprint is the sequence of edges read as a polynomial, at two random points modulo 2⁶¹ − 1. Two distinct
//! paths of n steps share one with a probability near (n / 2⁶¹)², whatever the graph.

use std::hash::{BuildHasher, RandomState};

use crate::ids::EdgeId;

const PRIME: u64 = (1 << 61) - 1;

pub type Digest = [u64; 2];

#[derive(Clone, Copy, Debug)]
pub struct Fingerprint {
    pub digest: Digest,
    /// The points, raised to the path's length.
    shift: [u64; 2],
}

impl Fingerprint {
    pub const EMPTY: Self = Self { digest: [0; 2], shift: [1; 2] };

    pub fn then(&self, next: &Self) -> Self {
        Self {
            digest: [0, 1].map(|at| multiply_add(self.digest[at], next.shift[at], next.digest[at])),
            shift: [0, 1].map(|at| multiply_add(self.shift[at], next.shift[at], 0)),
        }
    }
}

/// The random choices of one run.
#[derive(Debug)]
pub struct Points {
    step: [u64; 2],
    high_half: [u64; 2],
}

impl Default for Points {
    fn default() -> Self {
        let source = RandomState::new();
        let draw = |at: u8| source.hash_one(at) % PRIME;
        Self { step: [0, 1].map(draw), high_half: [2, 3].map(draw) }
    }
}

impl Points {
    /// The direction plays no part: it follows from where the path is, except on a loop, where it changes nothing.
    pub fn edge(&self, edge: EdgeId) -> Fingerprint {
        let (high, low) = (edge.0 >> 32, edge.0 & u64::from(u32::MAX));
        Fingerprint { digest: self.high_half.map(|point| multiply_add(point, high, low + 1)), shift: self.step }
    }
}

fn multiply_add(left: u64, right: u64, addend: u64) -> u64 {
    let full = u128::from(left) * u128::from(right) + u128::from(addend);
    let folded = (full as u64 & PRIME) + (full >> 61) as u64;
    if folded >= PRIME { folded - PRIME } else { folded }
}
