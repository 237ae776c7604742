//! A growing set of vertices that hands each member out once.

use crate::Result;
use crate::budget::Account;
use crate::ids::VertexId;
use crate::sets::GrowingSet;
use crate::sets::kernels::{WORD_BITS, for_each_bit, set_bit, test_bit, words_for};

/// A dense set keeps no list of its members, so it never takes much more than a bit for each vertex.
#[derive(Debug)]
pub enum PendingSet {
    Listed { set: GrowingSet, taken: u32 },
    Dense(Box<Dense>),
}

#[derive(Debug)]
pub struct Dense {
    words: Vec<u64>,
    len: usize,
    pending: Vec<VertexId>,
}

impl Default for PendingSet {
    fn default() -> Self {
        Self::Listed { set: GrowingSet::default(), taken: 0 }
    }
}

impl PendingSet {
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Listed { set, .. } => set.len(),
            Self::Dense(dense) => dense.len,
        }
    }

    pub fn is_dense(&self) -> bool {
        matches!(self, Self::Dense(_))
    }

    #[inline(always)]
    pub fn contains(&self, vertex: VertexId) -> bool {
        match self {
            Self::Listed { set, .. } => set.contains(vertex),
            Self::Dense(dense) => test_bit(&dense.words, vertex.index()),
        }
    }

    #[inline]
    pub fn pending(&self) -> &[VertexId] {
        match self {
            Self::Listed { set, taken } => &set.members()[*taken as usize..],
            Self::Dense(dense) => &dense.pending,
        }
    }

    /// Moves at most `most` pending members to `into`, in place of what it held.
    #[inline]
    pub fn take(&mut self, most: usize, into: &mut Vec<VertexId>, account: &mut Account) {
        into.clear();
        let count = most.min(self.pending().len());
        match self {
            Self::Listed { set, taken } => {
                into.extend_from_slice(&set.members()[*taken as usize..][..count]);
                *taken += count as u32;
            }
            Self::Dense(dense) => into.extend(dense.pending.drain(dense.pending.len() - count..)),
        }
        if self.pending().is_empty() {
            self.take_all(account);
        }
    }

    #[inline]
    pub fn take_all(&mut self, account: &mut Account) {
        match self {
            Self::Listed { set, taken } => *taken = set.len() as u32,
            Self::Dense(dense) => account.free(std::mem::take(&mut dense.pending)),
        }
    }

    /// `universe` is above every vertex, and may grow between calls.
    #[inline]
    pub fn extend(&mut self, vertices: &[VertexId], universe: usize, account: &mut Account) -> Result<()> {
        const LISTED_AT_LEAST: usize = 16;
        if let Self::Listed { set, .. } = self {
            if set.len() <= LISTED_AT_LEAST.max(universe / 128) {
                return set.extend(vertices, universe, account);
            }
            self.make_dense(universe, account)?;
        }
        let Self::Dense(dense) = self else { unreachable!("it has just been made dense") };
        if dense.words.len() * WORD_BITS < universe {
            let missing = words_for(universe) - dense.words.len();
            account.reserve(&mut dense.words, missing)?;
            dense.words.resize(words_for(universe), 0);
        }
        for &vertex in vertices {
            if set_bit(&mut dense.words, vertex.index()) {
                dense.len += 1;
                account.push(&mut dense.pending, vertex)?;
            }
        }
        Ok(())
    }

    #[cold]
    fn make_dense(&mut self, universe: usize, account: &mut Account) -> Result<()> {
        let Self::Listed { set, taken } = self else { return Ok(()) };
        account.charge(size_of::<Dense>())?;
        let mut dense = Dense { words: account.filled(0, words_for(universe))?, len: set.len(), pending: Vec::new() };
        set.members().iter().for_each(|vertex| _ = set_bit(&mut dense.words, vertex.index()));
        account.extend(&mut dense.pending, &set.members()[*taken as usize..])?;
        account.refund(set.bytes());
        *self = Self::Dense(Box::new(dense));
        Ok(())
    }

    /// Puts the members that pass `test` in `into`, in place of what it held.
    #[inline]
    pub fn select(
        &self,
        test: impl Fn(VertexId) -> bool,
        into: &mut Vec<VertexId>,
        account: &mut Account,
    ) -> Result<()> {
        into.clear();
        account.reserve(into, self.len())?;
        match self {
            Self::Listed { set, .. } => into.extend(set.members().iter().copied().filter(|&vertex| test(vertex))),
            Self::Dense(dense) => {
                for_each_bit(&dense.words, |bit| into.extend(Some(VertexId::new(bit)).filter(|&vertex| test(vertex))));
            }
        }
        Ok(())
    }

    /// Whether the two share a member. At least those that its subset `known` lacks go to `into`, in place of what
    /// it held.
    pub fn common(&self, other: &Self, known: &Self, into: &mut Vec<VertexId>, account: &mut Account) -> Result<bool> {
        if let (Self::Dense(left), Self::Dense(right), Self::Dense(known)) = (self, other, known) {
            into.clear();
            account.reserve(into, left.len.min(right.len))?;
            let mut shared = 0;
            for (at, (left, right)) in left.words.iter().zip(&right.words).enumerate() {
                shared |= left & right;
                let new = left & right & !known.words.get(at).unwrap_or(&0);
                for_each_bit(&[new], |bit| into.push(VertexId::new(at * WORD_BITS + bit)));
            }
            return Ok(shared != 0);
        }
        let (smaller, larger) = if self.len() < other.len() { (self, other) } else { (other, self) };
        if let (Self::Listed { set, .. }, true) = (smaller, known.len() == self.len()) {
            into.clear();
            return Ok(set.members().iter().any(|&vertex| larger.contains(vertex)));
        }
        smaller.select(|vertex| larger.contains(vertex), into, account)?;
        Ok(!into.is_empty())
    }
}
