//! The vertices and edges that a search is held to.

use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{EdgeId, VertexId};
use crate::sets::GrowingSet;
use crate::sets::sharded_map::ShardedMap;

/// Which vertices a path may touch, at its ends too.
#[derive(Debug)]
pub struct Fence {
    denied: GrowingSet,
    allowed: Option<GrowingSet>,
    _account: Account,
}

/// A bit for each edge, in words of 64 consecutive ids.
#[derive(Debug, Default)]
pub struct EdgeSet {
    words: ShardedMap<u64, u64>,
    len: usize,
    account: Account,
}

impl Fence {
    /// A vertex that is both denied and allowed is denied. With no list of `allowed` ones, all others are.
    pub fn new(denied: &[VertexId], allowed: Option<&[VertexId]>, budget: &Budget) -> Result<Self> {
        let mut account = budget.account();
        let mut set = |listed: &[VertexId]| {
            let (mut set, universe) = (GrowingSet::default(), listed.iter().max().map_or(0, |last| last.index() + 1));
            set.extend(listed, universe, &mut account).map(|()| set)
        };
        Ok(Self { denied: set(denied)?, allowed: allowed.map(set).transpose()?, _account: account })
    }

    #[inline]
    pub fn admits(&self, vertex: VertexId) -> bool {
        !self.denied.contains(vertex) && self.allowed.as_ref().is_none_or(|allowed| allowed.contains(vertex))
    }

    /// All that it could admit, if they are listed.
    pub fn allowed(&self) -> Option<&[VertexId]> {
        self.allowed.as_ref().map(GrowingSet::pending)
    }
}

impl EdgeSet {
    pub fn new(budget: &Budget) -> Self {
        Self { account: budget.account(), ..Self::default() }
    }

    /// Tells whether the edge is new.
    #[inline]
    pub fn insert(&mut self, edge: EdgeId) -> Result<bool> {
        let (word, bit) = (self.words.entry(edge.0 / 64, 0, &mut self.account)?, 1 << (edge.0 % 64));
        let is_new = *word & bit == 0;
        (*word, self.len) = (*word | bit, self.len + usize::from(is_new));
        Ok(is_new)
    }

    #[inline]
    pub fn contains(&self, edge: EdgeId) -> bool {
        self.words.get(&(edge.0 / 64)).is_some_and(|word| word >> (edge.0 % 64) & 1 == 1)
    }

    pub fn count(&self) -> usize {
        self.len
    }
}
