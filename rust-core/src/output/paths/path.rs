//! One matching path, as flat slices.

use crate::ids::{BoxId, CheckpointId, EdgeId, TerminalId, VertexId};

/// A path, with the checkpoints and the tree of one of its derivations.
#[derive(Clone, Copy, Debug)]
pub struct Path<'a> {
    pub start: VertexId,
    /// The sum of its weights, if it has any.
    pub cost: f64,
    pub steps: &'a [Step],
    /// In the order in which the path passes them.
    pub checkpoints: &'a [Mark],
    /// The derivation in document order; empty unless trees were asked for.
    pub tree: &'a [Event],
}

impl Path<'_> {
    pub fn end(&self) -> VertexId {
        self.vertex(self.steps.len())
    }

    /// Where the path is after `steps` steps.
    pub fn vertex(&self, steps: usize) -> VertexId {
        steps.checked_sub(1).map_or(self.start, |last| self.steps[last].to)
    }
}

/// One edge, walked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step {
    pub edge: EdgeId,
    /// Whether it goes from the edge's head to its tail.
    pub backward: bool,
    pub to: VertexId,
}

/// A checkpoint, passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    pub checkpoint: CheckpointId,
    pub vertex: VertexId,
}

/// A piece of a derivation tree. Ids are those of the query's own [`crate::rsm::Rsm`].
///
/// The n-th `Step` is the path's n-th step, and every other event happens where the steps before it lead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A nonterminal begins. Its children follow, up to the matching `Leave`.
    Enter(BoxId),
    Leave(BoxId),
    Step(TerminalId),
    /// A test of the current vertex.
    Test(TerminalId),
    Checkpoint(CheckpointId),
}
