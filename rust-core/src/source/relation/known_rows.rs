//! Where the rows of a partial relation lie. Its size follows the rows, not the graph.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::budget::{Account, table_bytes};
use crate::ids::VertexId;
use crate::sets::kernels::{WORD_BITS, set_bit, test_bit, words_for};

#[derive(Clone, Debug, Default)]
pub struct KnownRows {
    /// The rows of the vertices below its length. Front ends number vertices as they meet them, so most lie here.
    table: Vec<(u32, u32)>,
    /// A bit for each entry of the table that is a known row without edges. Look-ahead finds these in the processor's cache.
    empty: Vec<u64>,
    hashed: FxHashMap<VertexId, (u32, u32)>,
    count: usize,
}

pub const UNKNOWN: (u32, u32) = (1, 0);
/// The table grows to cover a vertex if that leaves it at most about so many entries for each row.
const SPARSENESS: usize = 8;

impl KnownRows {
    #[inline(always)]
    pub fn get(&self, source: VertexId) -> Option<(u32, u32)> {
        self.table.get(source.index()).or_else(|| self.hashed.get(&source)).copied().filter(|&range| range != UNKNOWN)
    }

    #[inline(always)]
    pub fn is_known_empty(&self, source: VertexId) -> bool {
        if source.index() < self.table.len() {
            return test_bit(&self.empty, source.index());
        }
        self.hashed.get(&source).is_some_and(|range| range.0 == range.1)
    }

    pub fn insert(&mut self, source: VertexId, range: (u32, u32), account: &mut Account) -> Result<()> {
        if (self.table.len()..SPARSENESS * (self.count + 4)).contains(&source.index()) {
            let more = (source.index() + 1).max(32) - self.table.len();
            account.reserve(&mut self.table, more)?;
            account.lengthen(&mut self.empty, words_for(self.table.capacity()), 0)?;
            self.table.resize(self.table.capacity(), UNKNOWN);
            let mut hashed = std::mem::take(&mut self.hashed);
            hashed.retain(|&source, &mut range| !self.enter(source, range));
            self.hashed = hashed;
        }
        if !self.enter(source, range) {
            account.reserve_entry(&mut self.hashed)?;
            self.hashed.insert(source, range);
        }
        self.count += 1;
        Ok(())
    }

    /// Returns false if the table does not reach that far.
    #[inline]
    fn enter(&mut self, source: VertexId, range: (u32, u32)) -> bool {
        let Some(slot) = self.table.get_mut(source.index()) else { return false };
        *slot = range;
        if range.0 == range.1 {
            set_bit(&mut self.empty, source.index());
        }
        true
    }

    /// The row must be known.
    pub fn forget(&mut self, source: VertexId) {
        let range = self.table.get_mut(source.index()).or_else(|| self.hashed.get_mut(&source));
        *range.expect("the row is known") = UNKNOWN;
        if let Some(word) = self.empty.get_mut(source.index() / WORD_BITS) {
            *word &= !(1 << (source.index() % WORD_BITS));
        }
        self.count -= 1;
    }

    /// What a clone holds.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.table)
            + size_of_val(&*self.empty)
            + table_bytes::<(VertexId, (u32, u32))>(self.hashed.capacity())
    }

    /// Some are [`UNKNOWN`].
    pub fn ranges_mut(&mut self) -> impl Iterator<Item = &mut (u32, u32)> {
        self.table.iter_mut().chain(self.hashed.values_mut())
    }

    /// Likewise.
    pub fn iter(&self) -> impl Iterator<Item = (VertexId, (u32, u32))> {
        let listed = (0..).map(VertexId).zip(self.table.iter().copied());
        listed.chain(self.hashed.iter().map(|(&source, &range)| (source, range)))
    }
}
