//! The shared packed parse forest (SPPF): every derivation of every matching path, in one finite graph.

mod export;
mod reader;
mod search;

use std::sync::Arc;

pub use self::export::{Export, Format, Names};
pub use self::search::ForestSearch;
use crate::budget::{Account, Budget};
use crate::ids::{BoxId, CheckpointId, EdgeId, StateId, TerminalId, VertexId, dense_id};
use crate::rsm::Rsm;
use crate::source::relation::Trace;

dense_id!(
    /// A position in [`Forest::nodes`].
    pub NodeId
);

/// Nodes and their ordered children. It has cycles where the derivations are infinitely many.
#[derive(Debug)]
pub struct Forest {
    rsm: Arc<Rsm>,
    nodes: Vec<ForestNode>,
    /// The children of node `i` are `children[ends[i - 1]..ends[i]]`.
    ends: Vec<u32>,
    children: Vec<NodeId>,
    roots: Vec<NodeId>,
    vertices: Vec<VertexId>,
    edges: Vec<EdgeId>,
    account: Account,
}

/// Stands for paths from `from` to `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ForestNode {
    pub kind: NodeKind,
    pub from: VertexId,
    pub to: VertexId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    /// Its children are alternatives.
    Nonterminal(BoxId),
    /// A part of a rule: from the start of a box to `state`, or, in a forest that was searched from its
    /// targets, from `state` to the end. Its children are alternatives.
    Range {
        owner: BoxId,
        state: StateId,
    },
    /// Its two children follow each other, and meet at `middle`.
    Intermediate {
        middle: VertexId,
    },
    Terminal {
        terminal: TerminalId,
        trace: Trace,
    },
    /// A test of a vertex.
    Test(TerminalId),
    Checkpoint(CheckpointId),
    Epsilon,
}

impl NodeKind {
    /// The kind as exports spell it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Nonterminal(_) => "nonterminal",
            Self::Range { .. } => "range",
            Self::Intermediate { .. } => "intermediate",
            Self::Terminal { .. } => "terminal",
            Self::Test(_) => "test",
            Self::Checkpoint(_) => "checkpoint",
            Self::Epsilon => "epsilon",
        }
    }
}

impl Forest {
    fn empty(rsm: Arc<Rsm>, budget: &Budget) -> Self {
        let (nodes, ends, children, roots, vertices, edges) = Default::default();
        Self { rsm, nodes, ends, children, roots, vertices, edges, account: budget.account() }
    }

    pub fn rsm(&self) -> &Rsm {
        &self.rsm
    }

    pub fn nodes(&self) -> &[ForestNode] {
        &self.nodes
    }

    pub fn children(&self, node: NodeId) -> &[NodeId] {
        let begin = node.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.children[begin as usize..self.ends[node.index()] as usize]
    }

    /// The start nonterminal's node for each matching pair.
    pub fn roots(&self) -> &[NodeId] {
        &self.roots
    }

    /// The distinct vertices that an export asks the names of.
    pub fn vertices(&self) -> &[VertexId] {
        &self.vertices
    }

    /// The distinct edges that an export asks the labels of.
    pub fn edges(&self) -> &[EdgeId] {
        &self.edges
    }

    /// The name of a nonterminal or checkpoint, or of the nonterminal that a range is part of.
    pub fn symbol(&self, kind: NodeKind) -> Option<&str> {
        match kind {
            NodeKind::Nonterminal(owner) | NodeKind::Range { owner, .. } => Some(&self.rsm.boxes[owner.index()].name),
            NodeKind::Checkpoint(checkpoint) => Some(&self.rsm.checkpoints[checkpoint.index()]),
            _ => None,
        }
    }
}
