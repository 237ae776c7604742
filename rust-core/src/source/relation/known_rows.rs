//! Where the rows of a partial relation lie. Its size follows the rows, not the graph.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::budget::{Account, table_bytes};
use crate::ids::VertexId;

#[derive(Clone, Debug, Default)]
pub struct KnownRows {
    /// The rows of the vertices below its length. Front ends number vertices as they meet them, so most lie here.
    table: Vec<(u32, u32)>,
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

    pub fn insert(&mut self, source: VertexId, range: (u32, u32), account: &mut Account) -> Result<()> {
        if (self.table.len()..SPARSENESS * (self.count + 4)).contains(&source.index()) {
            let more = (source.index() + 1).max(32) - self.table.len();
            account.reserve(&mut self.table, more)?;
            self.table.resize(self.table.capacity(), UNKNOWN);
            self.hashed.retain(|source, range| self.table.get_mut(source.index()).map(|slot| *slot = *range).is_none());
        }
        match self.table.get_mut(source.index()) {
            Some(slot) => *slot = range,
            None => {
                account.reserve_entry(&mut self.hashed)?;
                self.hashed.insert(source, range);
            }
        }
        self.count += 1;
        Ok(())
    }

    /// The row must be known.
    pub fn forget(&mut self, source: VertexId) {
        let range = self.table.get_mut(source.index()).or_else(|| self.hashed.get_mut(&source));
        *range.expect("the row is known") = UNKNOWN;
        self.count -= 1;
    }

    /// What a clone holds.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.table) + table_bytes::<(VertexId, (u32, u32))>(self.hashed.capacity())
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
