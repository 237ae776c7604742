//! The signatures of the three runs. Their bodies follow.
#![allow(dead_code)]

use super::{Forest, Path, PathLimits};
use crate::Result;
use crate::budget::Budget;
use crate::ids::{EdgeId, VertexId};
use crate::reach::Query;
use crate::run::{Ends, Needs, Run, Turn, View};
use crate::terminal::Terminal;

/// How many paths of each pair are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PerPair {
    /// The shortest so many.
    Shortest(u64),
    /// All of them, shortest first over all pairs.
    All,
}

impl Default for PerPair {
    fn default() -> Self {
        Self::Shortest(1)
    }
}

#[derive(Clone, Debug, Default)]
pub struct PathOptions {
    pub per_pair: PerPair,
    /// Longer paths are left out.
    pub max_length: Option<u64>,
    pub trees: bool,
    pub limits: PathLimits,
}

pub struct Paths(Needs);

impl Paths {
    pub fn new(_query: &Query, _ends: Ends, _options: &PathOptions, budget: &Budget) -> Result<Self> {
        Ok(Self(Needs::new(budget)))
    }

    /// After [`Turn::Rows`]: the new paths.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = Path<'_>> {
        std::iter::empty()
    }

    /// One of [`Self::paths`].
    pub fn path(&self, _index: usize) -> Option<Path<'_>> {
        None
    }
}

/// An edge, in the graph's own direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SubgraphEdge {
    pub edge: EdgeId,
    pub tail: VertexId,
    pub head: VertexId,
}

pub struct Subgraph(Needs);

impl Subgraph {
    pub fn new(_query: &Query, _ends: Ends, budget: &Budget) -> Result<Self> {
        Ok(Self(Needs::new(budget)))
    }

    /// After [`Turn::Rows`]: more vertices. Each comes once.
    pub fn vertices(&self) -> &[VertexId] {
        &[]
    }

    /// After [`Turn::Rows`]: more edges. Each comes once.
    pub fn edges(&self) -> &[SubgraphEdge] {
        &[]
    }
}

pub struct ForestSearch(Needs);

impl ForestSearch {
    pub fn new(_query: &Query, _ends: Ends, _limits: &PathLimits, budget: &Budget) -> Result<Self> {
        Ok(Self(Needs::new(budget)))
    }

    /// After [`Turn::Done`], once. No turn gives rows.
    pub fn take_forest(&mut self) -> Option<Forest> {
        None
    }
}

macro_rules! pending {
    ($($run:ty),*) => {$(
        impl Run for $run {
            fn terminals(&self) -> &[Terminal] {
                &[]
            }
            fn traced(&self) -> bool {
                true
            }
            fn turn(&mut self, _view: View<'_>) -> Result<Turn> {
                Err(crate::Error::Stopped)
            }
            fn needs(&self) -> &Needs {
                &self.0
            }
        }
    )*};
}
pending!(Paths, Subgraph, ForestSearch);
