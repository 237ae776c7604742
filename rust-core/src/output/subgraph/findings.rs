//! The vertices and edges of the subgraph so far, and those of them that have not gone out.

use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::sets::GrowingSet;
use crate::solve::Context;
use crate::source::lens::EdgeSet;
use crate::source::matching::Edge;
use crate::source::relation::Trace;

#[derive(Default)]
pub struct Findings {
    vertices: GrowingSet,
    pub edges: EdgeSet,
    new_edges: Vec<Edge>,
    account: Account,
}

impl Findings {
    pub fn new(budget: &Budget) -> Self {
        Self { edges: EdgeSet::new(budget), account: budget.account(), ..Self::default() }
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

    pub fn add_vertices(&mut self, vertices: &[VertexId], context: &Context<'_>) -> Result<()> {
        vertices
            .iter()
            .try_for_each(|&it| self.vertices.extend(&[context.origin(it)], context.origin_count, &mut self.account))
    }

    /// Adds the edge of a step from `from` to `to`. A test has no trace.
    #[inline]
    pub fn add_step(
        &mut self,
        from: VertexId,
        trace: Option<Trace>,
        to: VertexId,
        context: &Context<'_>,
    ) -> Result<()> {
        let Some(trace) = trace else { return Ok(()) };
        if !self.edges.insert(trace.edge)? {
            return Ok(());
        }
        self.add_vertices(&if trace.backward { [to, from] } else { [from, to] }, context)?;
        let (from, to) = (context.origin(from), context.origin(to));
        let (tail, head) = if trace.backward { (to, from) } else { (from, to) };
        self.account.push(&mut self.new_edges, Edge { id: trace.edge, tail, head })
    }
}
