//! Ceilings on single results, which can be exponentially larger than the search that finds them.

use crate::{Error, Result};

/// A front end lowers these to what it can hand over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PathLimits {
    /// Steps in one path.
    pub path_steps: u32,
    /// Nodes in one derivation tree, and checkpoints passed by one path.
    pub tree_nodes: u32,
    /// Nonterminals nested in one derivation tree.
    pub tree_depth: u32,
    /// Nodes in a forest.
    pub forest_nodes: u32,
}

impl Default for PathLimits {
    fn default() -> Self {
        Self { path_steps: 20_000_000, tree_nodes: 50_000_000, tree_depth: 50_000_000, forest_nodes: 50_000_000 }
    }
}

impl PathLimits {
    pub(super) fn check_steps(&self, steps: u32) -> Result<()> {
        let remedy = "set a maximum length (maxLength, --max-length), or ask for the pairs or the subgraph";
        check(steps, self.path_steps, "steps in one path", remedy)
    }

    pub(super) fn check_tree_nodes(&self, nodes: u32) -> Result<()> {
        check(
            nodes,
            self.tree_nodes,
            "nodes in one derivation tree",
            "ask for the path without its tree, or for the forest",
        )
    }

    pub(super) fn check_tree_depth(&self, depth: u32) -> Result<()> {
        let remedy = "ask for the path without its tree, or export the forest";
        check(depth, self.tree_depth, "levels in one derivation tree", remedy)
    }

    pub(super) fn check_marks(&self, marks: u32) -> Result<()> {
        check(marks, self.tree_nodes, "checkpoints on one path", "take checkpoints out of the grammar")
    }

    pub(super) fn check_forest_nodes(&self, nodes: u32) -> Result<()> {
        check(nodes, self.forest_nodes, "nodes in the forest", "give fewer starts or targets, or ask for the subgraph")
    }
}

/// Counts saturate, so `u32::MAX` stands for any larger number and passes no limit.
fn check(count: u32, limit: u32, what: &'static str, remedy: &'static str) -> Result<()> {
    if count <= limit && count < u32::MAX { Ok(()) } else { Err(Error::Limit { what, limit: limit.into(), remedy }) }
}
