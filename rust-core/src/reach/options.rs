//! What a caller can choose about a reachability query. Only the goal changes its outcome.

use std::sync::Arc;

use super::Summaries;
use crate::sets::kernels::Kernels;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub goal: Goal,
    pub algorithm: Algorithm,
    /// `None` for [`crate::pool::default_threads`].
    pub threads: Option<usize>,
    pub without: Vec<Technique>,
    /// What earlier queries on this graph have solved.
    pub summaries: Option<Arc<Summaries>>,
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

/// A technique that changes the speed and never the answer. Tests switch each one off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Technique {
    /// Copy boxes into their callers.
    Inlining,
    /// Turn left and right recursion into loops.
    Loops,
    /// Search from the targets when they are fewer than the starts.
    SmallerSide,
    /// Open nothing at a vertex that has no edge that could come next.
    LookAhead,
    /// Follow few starts forwards. Without it, suffixes are shared from the first step.
    ForwardSearch,
    /// Share suffixes between many calls. Without it, every start is followed forwards.
    SharedSuffixes,
    /// Merge suffixes that include each other, and pass ends on in topological order.
    CycleCollapsing,
    /// Store a large set as a short list on top of another.
    Patches,
    /// Use the processor's vector instructions.
    Vectors,
}

impl Technique {
    pub const ALL: &[Technique] = &[
        Self::Inlining,
        Self::Loops,
        Self::SmallerSide,
        Self::LookAhead,
        Self::ForwardSearch,
        Self::SharedSuffixes,
        Self::CycleCollapsing,
        Self::Patches,
        Self::Vectors,
    ];
}

/// The techniques that are in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Techniques(u32);

impl Techniques {
    pub const ALL: Self = Self(u32::MAX);

    pub fn without(unused: &[Technique]) -> Self {
        Self(unused.iter().fold(Self::ALL.0, |bits, &technique| bits & !(1 << technique as u32)))
    }

    pub fn kernels(self) -> Kernels {
        if self.has(Technique::Vectors) { Kernels::best() } else { Kernels::portable() }
    }

    pub fn has(self, technique: Technique) -> bool {
        self.0 >> technique as u32 & 1 == 1
    }
}
