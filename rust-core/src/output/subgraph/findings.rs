//! The vertices and edges of the subgraph so far, and those of them that have not gone out.

use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::sets::GrowingSet;
use crate::sets::sharded_map::ShardedMap;
use crate::source::matching::Edge;
use crate::source::relation::Trace;

#[derive(Default)]
pub struct Findings {
    vertices: GrowingSet,
    /// A bit for each edge, in words of 64 consecutive ids.
    edges: ShardedMap<u64, u64>,
    new_edges: Vec<Edge>,
    account: Account,
}

impl Findings {
    pub fn new(budget: &Budget) -> Self {
        Self { account: budget.account(), ..Self::default() }
    }

    pub fn new_vertices(&self) -> &[VertexId] {
        self.vertices.pending()
    }

    pub fn new_edges(&self) -> &[Edge] {
        &self.new_edges
    }

    pub fn forget_new(&mut self) {
        self.vertices.take(self.vertices.pending().len(), &mut self.account);
        self.new_edges.clear();
    }

    pub fn add_vertices(&mut self, vertices: &[VertexId], universe: usize) -> Result<()> {
        self.vertices.extend(vertices, universe, &mut self.account)
    }

    /// Adds the edge of a step from `from` to `to`. A test has no trace.
    pub fn add_step(&mut self, from: VertexId, trace: Option<Trace>, to: VertexId, universe: usize) -> Result<()> {
        let Some(trace) = trace else { return Ok(()) };
        let (word, bit) = (trace.edge.0 / 64, 1 << (trace.edge.0 % 64));
        let known = self.edges.entry(word, 0, &mut self.account)?;
        if *known & bit != 0 {
            return Ok(());
        }
        *known |= bit;
        let (tail, head) = if trace.backward { (to, from) } else { (from, to) };
        self.add_vertices(&[tail, head], universe)?;
        self.account.push(&mut self.new_edges, Edge { id: trace.edge, tail, head })
    }
}
