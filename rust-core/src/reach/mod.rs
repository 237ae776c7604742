//! Reachability: the pairs of vertices that a matching path joins.

use std::sync::Arc;

use crate::Result;
use crate::budget::Budget;
use crate::ids::VertexId;
use crate::rsm::Rsm;
use crate::run::{Ends, Needs, Run, Turn, View};
use crate::terminal::Terminal;

/// A compiled grammar: immutable, and shared by its runs.
#[derive(Debug)]
pub struct Query {
    rsm: Arc<Rsm>,
}

impl Query {
    pub fn new(rsm: Rsm) -> Self {
        Self { rsm: Arc::new(rsm) }
    }

    pub fn rsm(&self) -> &Arc<Rsm> {
        &self.rsm
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    #[default]
    Auto,
    Gll,
    Matrix,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goal {
    /// Hand over the pairs, the first ones early.
    #[default]
    Pairs,
    /// Only count them.
    Count,
}

/// A technique that changes the speed and never the answer. Tests switch each one off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Technique {
    Inlining,
}

impl Technique {
    pub const ALL: &[Technique] = &[Self::Inlining];
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub goal: Goal,
    pub algorithm: Algorithm,
    /// `None` for [`crate::pool::default_threads`].
    pub threads: Option<usize>,
    pub without: Vec<Technique>,
}

/// One reachability query in progress.
///
/// It counts through the view's vertices only when starts and targets are both `All`.
pub struct Reach {
    rsm: Arc<Rsm>,
    needs: Needs,
}

impl Reach {
    pub fn new(query: &Query, _ends: Ends, _options: &Options, budget: &Budget) -> Result<Self> {
        Ok(Self { rsm: query.rsm.clone(), needs: Needs::new(budget) })
    }

    /// After [`Turn::Rows`]: new pairs, at most [`Self::MAX_ROWS`] of them.
    pub fn pairs(&self) -> &[(VertexId, VertexId)] {
        &[]
    }

    /// The pairs found so far; after [`Turn::Done`], all of them.
    pub fn count(&self) -> u64 {
        0
    }

    pub const MAX_ROWS: usize = 4096;
}

impl Run for Reach {
    fn terminals(&self) -> &[Terminal] {
        &self.rsm.terminals
    }

    fn traced(&self) -> bool {
        false
    }

    fn turn(&mut self, _view: View<'_>) -> Result<Turn> {
        Err(crate::Error::Stopped)
    }

    fn needs(&self) -> &Needs {
        &self.needs
    }
}
