//! The vertices of a lens that remembers, numbered as they are met.

use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{NIL, VertexId};
use crate::sets::sharded_map::ShardedMap;

/// A vertex of the front end, with what the path remembers there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Spot {
    pub vertex: VertexId,
    /// Of the last edge, as [`super::previous`] numbers it.
    pub last: u32,
    /// Zero unless they are limited.
    pub steps: u32,
    /// What it must not repeat, as [`super::tracking`] numbers it.
    pub used: u32,
}

#[derive(Debug)]
pub struct Product {
    spots: Vec<Spot>,
    ids: ShardedMap<Spot, VertexId>,
    account: Account,
}

impl Spot {
    #[inline]
    pub fn plain(vertex: VertexId) -> Self {
        Self { vertex, last: NIL, steps: 0, used: NIL }
    }
}

impl Product {
    pub fn new(budget: &Budget) -> Self {
        Self { spots: Vec::new(), ids: ShardedMap::default(), account: budget.account() }
    }

    pub fn len(&self) -> usize {
        self.spots.len()
    }

    #[inline]
    pub fn spot(&self, vertex: VertexId) -> Spot {
        self.spots[vertex.index()]
    }

    pub fn id(&mut self, spot: Spot) -> Result<VertexId> {
        let new = VertexId::new(self.spots.len());
        let id = *self.ids.entry(spot, new, &mut self.account)?;
        if id == new { self.add(spot) } else { Ok(id) }
    }

    /// A vertex that [`Self::id`] does not find.
    pub fn add(&mut self, spot: Spot) -> Result<VertexId> {
        VertexId::checked(self.spots.len() + 1, "beginnings of paths")?;
        self.account.push(&mut self.spots, spot).map(|()| VertexId::new(self.spots.len() - 1))
    }
}
