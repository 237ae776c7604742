//! Which paths are wanted.

use crate::output::PathLimits;
use crate::plan::Technique;
use crate::source::lens::Unique;

/// With a `weight`, read "cheap" for "short" throughout, except in `max_length`.
#[derive(Clone, Debug, Default)]
pub struct PathOptions {
    pub per_pair: PerPair,
    /// Also every path that is as short as the last of its pair.
    pub ties: bool,
    pub mode: PathMode,
    /// The key of the edges' weights.
    pub weight: Option<String>,
    /// Longer paths are left out.
    pub max_length: Option<u64>,
    pub trees: bool,
    pub limits: PathLimits,
    pub without: Vec<Technique>,
}

/// How many paths of each pair are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PerPair {
    /// The shortest so many, in order of length within each pair.
    Shortest(u64),
    /// All of them, shortest first over all pairs.
    All,
}

/// What a path may repeat, as GQL names it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PathMode {
    #[default]
    Walk,
    /// No edge twice.
    Trail,
    /// No vertex twice.
    Acyclic,
    /// No vertex twice, except that the last may be the first.
    Simple,
}

impl Default for PerPair {
    fn default() -> Self {
        Self::Shortest(1)
    }
}

impl PathOptions {
    pub(super) fn has_ties(&self) -> bool {
        self.ties && self.per_pair != PerPair::All
    }
}

impl PathMode {
    pub(super) fn unique(self) -> Option<Unique> {
        match self {
            Self::Walk => None,
            Self::Trail => Some(Unique::Edges),
            Self::Acyclic => Some(Unique::Vertices),
            Self::Simple => Some(Unique::InnerVertices),
        }
    }
}
