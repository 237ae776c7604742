//! What a caller can choose about a reachability query. Only the goal changes its outcome.

use std::sync::Arc;

use super::SummaryCache;
use super::device::Device;
use crate::plan::{Technique, Techniques};
use crate::sets::kernels::Kernels;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub goal: Goal,
    pub algorithm: Algorithm,
    /// `None` for [`crate::pool::default_threads`].
    pub threads: Option<usize>,
    pub without: Vec<Technique>,
    /// What earlier queries on this graph have solved.
    pub summaries: Option<Arc<SummaryCache>>,
    /// With one, the matrix algorithm runs there whatever `algorithm` says, or the query is refused.
    pub device: Option<Arc<dyn Device>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goal {
    /// Hand over the pairs, the first ones early.
    #[default]
    Pairs,
    /// Only count them.
    Count,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    #[default]
    Auto,
    Gll,
    Matrix,
}

/// A solver that has run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solver {
    Gll,
    Summary,
    /// With the summaries that an earlier query has left.
    KeptSummary,
    ParallelSummary,
    Matrix,
    /// The matrix algorithm on a device.
    Gpu,
    Chart,
}

impl Solver {
    /// What users are shown of `solvers`: `gll`, `summary`, `matrix`, `gpu` or `chart`, for each change.
    pub fn names(solvers: &[Self]) -> Vec<&'static str> {
        let mut names = Vec::from_iter(solvers.iter().map(|solver| match solver {
            Self::Gll => "gll",
            Self::Summary | Self::KeptSummary | Self::ParallelSummary => "summary",
            Self::Matrix => "matrix",
            Self::Gpu => "gpu",
            Self::Chart => "chart",
        }));
        names.dedup();
        names
    }
}

pub(super) fn kernels(techniques: Techniques) -> Kernels {
    if techniques.has(Technique::Vectors) { Kernels::best() } else { Kernels::portable() }
}
