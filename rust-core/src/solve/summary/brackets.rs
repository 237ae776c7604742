//! The edges of a terminal by value, so that a closing bracket is joined from the smaller side.

use crate::Result;
use crate::budget::Account;
use crate::ids::{ValueId, VertexId};
use crate::source::relation::Relation;

/// Sorted by value.
pub struct Brackets(Vec<(ValueId, VertexId, VertexId)>);

impl Brackets {
    /// For a whole relation with one value an edge.
    pub fn new(relation: &Relation, account: &mut Account) -> Result<Self> {
        let mut edges = Vec::new();
        account.reserve(&mut edges, relation.edge_count())?;
        relation
            .for_each_row(|from, row| edges.extend(row.values.iter().zip(row.targets).map(|at| (*at.0, from, *at.1))));
        edges.sort_unstable_by_key(|edge| edge.0);
        Ok(Self(edges))
    }

    pub fn free(self, account: &mut Account) {
        account.free(self.0);
    }

    pub fn edges(&self, value: ValueId) -> impl ExactSizeIterator<Item = (VertexId, VertexId)> {
        let rest = &self.0[self.0.partition_point(|edge| edge.0 < value)..];
        rest[..rest.partition_point(|edge| edge.0 == value)].iter().map(|edge| (edge.1, edge.2))
    }
}
