//! A set of vertices that only grows, and remembers the order in which it did.

use smallvec::SmallVec;

use super::kernels::{WORD_BITS, set_bit, test_bit, words_for};
use crate::Result;
use crate::budget::Account;
use crate::ids::VertexId;

/// What is new since some moment is a tail of [`Self::members`].
///
/// Its size follows its members, never the graph. Its bytes are charged to the account that is passed in.
#[derive(Debug, Default)]
pub struct GrowingSet {
    members: SmallVec<[VertexId; 4]>,
    index: Index,
}

#[derive(Debug, Default)]
enum Index {
    /// Few enough to compare with each.
    #[default]
    Scan,
    /// Open addressing, at most half full.
    Table(Box<[VertexId]>),
    Bitmap(Box<[u64]>),
}

const SCAN_LIMIT: usize = 16;
const VACANT: VertexId = VertexId(u32::MAX);

impl GrowingSet {
    #[inline]
    pub fn members(&self) -> &[VertexId] {
        &self.members
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.members.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    #[inline]
    pub fn contains(&self, vertex: VertexId) -> bool {
        match &self.index {
            Index::Scan => self.members.contains(&vertex),
            Index::Table(slots) => slots[probe(slots, vertex)] == vertex,
            Index::Bitmap(words) => test_bit(words, vertex.index()),
        }
    }

    /// Adds those of `vertices` that are new. `universe` is above every vertex, and may grow between calls.
    #[inline]
    pub fn extend(&mut self, vertices: &[VertexId], universe: usize, account: &mut Account) -> Result<()> {
        for &vertex in vertices {
            let has_room = match &self.index {
                Index::Scan => self.members.len() < SCAN_LIMIT,
                Index::Table(slots) => 2 * self.members.len() < slots.len(),
                Index::Bitmap(words) => vertex.index() < words.len() * WORD_BITS,
            };
            if !has_room {
                self.reindex(universe, account)?;
            }
            let is_new = match &mut self.index {
                Index::Scan => !self.members.contains(&vertex),
                Index::Table(slots) => std::mem::replace(&mut slots[probe(slots, vertex)], vertex) == VACANT,
                Index::Bitmap(words) => set_bit(words, vertex.index()),
            };
            if is_new {
                account.push_small(&mut self.members, vertex)?;
            }
        }
        Ok(())
    }

    /// What the set has charged.
    pub fn bytes(&self) -> usize {
        self.index.bytes() + crate::budget::spilled_bytes(&self.members)
    }

    #[cold]
    fn reindex(&mut self, universe: usize, account: &mut Account) -> Result<()> {
        let slots = (4 * self.members.len()).next_power_of_two().max(8 * SCAN_LIMIT);
        // A little more than the universe, so that a growing graph does not rebuild the bitmap at each step.
        let words = words_for(universe + universe / 4);
        let index = if words <= 2 * slots {
            let mut words = account.filled(0, words)?;
            self.members.iter().for_each(|vertex| _ = set_bit(&mut words, vertex.index()));
            Index::Bitmap(words.into())
        } else {
            let mut slots = account.filled(VACANT, slots)?;
            for &vertex in &self.members {
                let at = probe(&slots, vertex);
                slots[at] = vertex;
            }
            Index::Table(slots.into())
        };
        account.refund(std::mem::replace(&mut self.index, index).bytes());
        Ok(())
    }
}

impl Index {
    fn bytes(&self) -> usize {
        match self {
            Self::Scan => 0,
            Self::Table(slots) => size_of_val(&**slots),
            Self::Bitmap(words) => size_of_val(&**words),
        }
    }
}

/// The slot that holds `vertex`, or the vacant one where it belongs.
#[inline]
fn probe(slots: &[VertexId], vertex: VertexId) -> usize {
    let mask = slots.len() - 1;
    let mut at = (u64::from(vertex.0).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (mask as u64).leading_zeros()) as usize;
    while slots[at] != vertex && slots[at] != VACANT {
        at = (at + 1) & mask;
    }
    at
}
