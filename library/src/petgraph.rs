//! A directed `petgraph::Graph` as a source: vertices are node indexes, and edges are their weights.

use petgraph::graph::{DiGraph, IndexType, NodeIndex};
use petgraph::visit::EdgeRef;

use crate::{Direction, Result, Source};

impl<N, E: Clone + 'static, Ix: IndexType> Source for DiGraph<N, E, Ix> {
    type Vertex = NodeIndex<Ix>;
    type Edge = E;

    fn vertices(&self, visit: &mut dyn FnMut(Self::Vertex)) -> Result<()> {
        self.node_indices().for_each(visit);
        Ok(())
    }

    fn edges(
        &self,
        &vertex: &Self::Vertex,
        direction: Direction,
        visit: &mut dyn FnMut(E, Self::Vertex),
    ) -> Result<()> {
        let is_outgoing = direction == Direction::Outgoing;
        for edge in self.edges_directed(vertex, if is_outgoing { petgraph::Outgoing } else { petgraph::Incoming }) {
            visit(edge.weight().clone(), if is_outgoing { edge.target() } else { edge.source() });
        }
        Ok(())
    }
}
