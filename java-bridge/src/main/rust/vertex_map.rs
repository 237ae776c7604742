//! The store's sparse 64-bit node ids, and the engine's dense vertex ids.

use cfpq_core::Result;
use cfpq_core::budget::{Account, Budget, table_bytes};
use cfpq_core::ids::VertexId;
use cfpq_core::sets::kernels::{WORD_BITS, test_bit};
use rustc_hash::FxHashMap;

/// Numbers nodes in the order in which they are met. Its size follows the nodes that it holds, not their ids.
pub struct VertexMap {
    nodes: Vec<i64>,
    /// The vertices of the ids below its length; hashing is too slow for a scan.
    table: Vec<VertexId>,
    /// The vertices of the other ids.
    hashed: FxHashMap<i64, VertexId>,
    highest: i64,
    /// A bit for each vertex whose node has been deleted. It keeps its number, for a node that reuses the id.
    gone: Vec<u64>,
    account: Account,
}

const ABSENT: VertexId = VertexId(u32::MAX);

/// The table covers the ids once it would have at most so many entries for each node.
const SPARSENESS: usize = 16;

/// Fewer nodes are hashed whatever their ids.
const FEW: usize = 1024;

impl VertexMap {
    pub fn new(budget: &Budget) -> Self {
        let (nodes, table, hashed, gone) = Default::default();
        Self { nodes, table, hashed, highest: 0, gone, account: budget.account() }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn node(&self, vertex: VertexId) -> i64 {
        self.nodes[vertex.index()]
    }

    #[inline]
    pub fn get(&self, node: i64) -> Option<VertexId> {
        match self.table.get(slot(node)) {
            Some(&vertex) => (vertex != ABSENT).then_some(vertex),
            None => self.hashed.get(&node).copied(),
        }
    }

    #[inline]
    pub fn intern(&mut self, node: i64) -> Result<VertexId> {
        self.get(node).map_or_else(|| self.add(node), Ok)
    }

    #[inline]
    pub fn is_present(&self, vertex: VertexId) -> bool {
        !test_bit(&self.gone, vertex.index())
    }

    pub fn are_all_present(&self) -> bool {
        self.gone.iter().all(|&word| word == 0)
    }

    pub fn set_present(&mut self, vertex: VertexId, is_present: bool) -> Result<()> {
        if self.is_present(vertex) != is_present {
            self.account.lengthen(&mut self.gone, vertex.index() / WORD_BITS + 1, 0)?;
            self.gone[vertex.index() / WORD_BITS] ^= 1 << (vertex.index() % WORD_BITS);
        }
        Ok(())
    }

    fn add(&mut self, node: i64) -> Result<VertexId> {
        let vertex = VertexId::checked(self.nodes.len(), "nodes in one search")?;
        self.account.reserve(&mut self.nodes, 1)?;
        self.highest = self.highest.max(node);
        if slot(node) >= self.table.len() && self.hashed.len() == self.hashed.capacity() {
            self.widen_table()?;
        }
        match self.table.get_mut(slot(node)) {
            Some(entry) => *entry = vertex,
            None => {
                self.account.reserve_entry(&mut self.hashed)?;
                self.hashed.insert(node, vertex);
            }
        }
        self.nodes.push(node);
        Ok(vertex)
    }

    /// Moves every id into the table, if they are dense enough.
    #[cold]
    fn widen_table(&mut self) -> Result<()> {
        let len = slot(self.highest).saturating_add(1);
        if self.nodes.len() < FEW || len > SPARSENESS * self.nodes.len() {
            return Ok(());
        }
        let more = len - self.table.len();
        self.account.reserve(&mut self.table, more)?;
        self.table.resize(self.table.capacity(), ABSENT);
        let hashed = std::mem::take(&mut self.hashed);
        self.account.refund(table_bytes::<(i64, VertexId)>(hashed.capacity()));
        hashed.into_iter().for_each(|(node, vertex)| self.table[slot(node)] = vertex);
        Ok(())
    }
}

/// Negative ids, which are looked up but never added, lie past any table.
#[inline]
fn slot(node: i64) -> usize {
    usize::try_from(node).unwrap_or(usize::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(ids: impl Iterator<Item = i64> + Clone) -> usize {
        let budget = Budget::unlimited();
        let mut map = VertexMap::new(&budget);
        for (index, id) in ids.clone().enumerate() {
            assert_eq!(map.get(id), None);
            assert_eq!(map.intern(id).unwrap(), VertexId::new(index));
        }
        for (index, id) in ids.enumerate() {
            assert_eq!((map.get(id), map.node(VertexId::new(index))), (Some(VertexId::new(index)), id));
        }
        assert_eq!(map.get(-1), None);
        budget.peak() / map.len()
    }

    #[test]
    fn bytes_follow_the_nodes_whatever_their_ids() {
        assert!(check(0..50_000) < 32);
        assert!(check((0..50_000).rev()) < 40);
        assert!(check((0..50_000).map(|id| id * 7919 % 50_021)) < 40);
        assert!(check((0..50_000).map(|id| id << 30)) < 64);
        assert!(check((0..25_000).chain((1..25_000).map(|id| id << 30))) < 64);
    }
}
