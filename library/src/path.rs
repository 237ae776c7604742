//! One matching path.

use std::fmt;
use std::sync::Arc;

use cfpq_core::budget::Account;
use cfpq_core::ids::CheckpointId;
use cfpq_core::output::{self, Event};
use cfpq_core::rsm::Rsm;

use crate::Source;
use crate::error::Outcome;
use crate::reader::Reader;

/// A path over vertices `V` and edges `E`, with the checkpoints and perhaps the tree of one of its derivations.
#[derive(Clone)]
pub struct Path<V, E> {
    first: V,
    cost: Option<f64>,
    /// Each edge, whether it is walked backwards, and where it leads.
    steps: Vec<(E, bool, V)>,
    checkpoints: Vec<(CheckpointId, V)>,
    tree: Vec<Event>,
    names: Arc<Rsm>,
}

/// One edge of a [`Path`], as it is walked.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step<'p, V, E> {
    /// Where the path is before it.
    pub from: &'p V,
    /// What the source gave for it.
    pub edge: &'p E,
    /// Where the path is after it.
    pub to: &'p V,
    /// Whether it goes from the edge's head to its tail.
    pub is_backward: bool,
}

/// A piece of a derivation tree. The tree is flat, so that its depth costs no stack.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TreeEvent<'p, V, E> {
    /// The nonterminal of this name begins at this vertex. Its children follow, up to the matching `Leave`.
    Enter(&'p str, &'p V),
    /// The nonterminal of this name ends at this vertex.
    Leave(&'p str, &'p V),
    /// The path's next step.
    Step(Step<'p, V, E>),
    /// This vertex passes a test.
    Test(&'p V),
    /// The checkpoint of this name marks this vertex.
    Checkpoint(&'p str, &'p V),
}

impl<V, E> Path<V, E> {
    /// Where it starts.
    pub fn first(&self) -> &V {
        &self.first
    }

    /// Where it ends.
    pub fn last(&self) -> &V {
        self.vertex(self.steps.len())
    }

    /// Its edges, in order. Their number is its length.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step<'_, V, E>> {
        (0..self.steps.len()).map(|at| self.step(at))
    }

    /// The sum of its edges' weights, if [`Search::weight`](crate::Search::weight) named those.
    pub fn cost(&self) -> Option<f64> {
        self.cost
    }

    /// The name and the vertex of each checkpoint, in the order in which it passes them.
    pub fn checkpoints(&self) -> impl Iterator<Item = (&str, &V)> {
        self.checkpoints.iter().map(|(id, vertex)| (self.names.checkpoints[id.index()].as_str(), vertex))
    }

    /// Its derivation, in document order. It is empty unless [`Search::trees`](crate::Search::trees) asked for it.
    pub fn tree(&self) -> impl ExactSizeIterator<Item = TreeEvent<'_, V, E>> {
        let mut steps = 0;
        self.tree.iter().map(move |&event| match event {
            Event::Enter(id) => TreeEvent::Enter(&self.names.boxes[id.index()].name, self.vertex(steps)),
            Event::Leave(id) => TreeEvent::Leave(&self.names.boxes[id.index()].name, self.vertex(steps)),
            Event::Test(_) => TreeEvent::Test(self.vertex(steps)),
            Event::Checkpoint(id) => TreeEvent::Checkpoint(&self.names.checkpoints[id.index()], self.vertex(steps)),
            Event::Step(_) => {
                steps += 1;
                TreeEvent::Step(self.step(steps - 1))
            }
        })
    }

    /// `account` is charged for this copy in place of the last: what the caller keeps is the caller's.
    pub(crate) fn copy<S: Source<Vertex = V, Edge = E> + ?Sized>(
        path: output::Path<'_>,
        has_cost: bool,
        reader: &Reader<'_, S>,
        account: &mut Account,
    ) -> Outcome<Self> {
        let steps = path.steps.len() * size_of::<(E, bool, V)>();
        account.refund(account.bytes());
        account.charge(steps + path.checkpoints.len() * size_of::<(CheckpointId, V)>() + size_of_val(path.tree))?;
        Ok(Self {
            first: reader.vertex(path.start),
            cost: has_cost.then_some(path.cost),
            steps: path
                .steps
                .iter()
                .map(|step| (reader.edge(step.edge), step.backward, reader.vertex(step.to)))
                .collect(),
            checkpoints: path.checkpoints.iter().map(|mark| (mark.checkpoint, reader.vertex(mark.vertex))).collect(),
            tree: path.tree.to_vec(),
            names: reader.compiled.query.rsm().clone(),
        })
    }

    fn vertex(&self, steps: usize) -> &V {
        steps.checked_sub(1).map_or(&self.first, |last| &self.steps[last].2)
    }

    fn step(&self, at: usize) -> Step<'_, V, E> {
        let (edge, is_backward, to) = &self.steps[at];
        Step { from: self.vertex(at), edge, to, is_backward: *is_backward }
    }
}

impl<V: fmt::Debug, E: fmt::Debug> fmt::Debug for Path<V, E> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Path").field("first", &self.first).field("steps", &self.steps).finish_non_exhaustive()
    }
}
