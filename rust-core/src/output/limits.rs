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

/// What one of the [`PathLimits`] counts, and what to do about too many.
pub(super) struct Ceiling(&'static str, &'static str);

impl Ceiling {
    pub const STEPS: Self = Self(
        "steps in one path",
        "set a maximum length (maxLength, --max-length), or ask for the pairs or the subgraph",
    );
    pub const TREE_NODES: Self =
        Self("nodes in one derivation tree", "ask for the path without its tree, or for the forest");
    pub const TREE_DEPTH: Self =
        Self("levels in one derivation tree", "ask for the path without its tree, or export the forest");
    pub const MARKS: Self = Self("checkpoints on one path", "take checkpoints out of the grammar");
    pub const FOREST_NODES: Self = Self("nodes in the forest", "give fewer starts or targets, or ask for the subgraph");

    /// Counts saturate, so `u32::MAX` stands for any larger number and passes no limit.
    pub fn check(self, count: u32, max: u32) -> Result<()> {
        let error = || Error::Limit { what: self.0, limit: max.into(), remedy: self.1 };
        if count <= max && count < u32::MAX { Ok(()) } else { Err(error()) }
    }
}
