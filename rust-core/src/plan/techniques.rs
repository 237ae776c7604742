//! Switches for the techniques of the planner and the solvers.

/// A technique that changes the speed and never the answer. Tests switch each one off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Technique {
    /// Copy boxes into their callers.
    Inlining,
    /// Turn left and right recursion into loops.
    Loops,
    /// Make boxes of brackets.
    Outlining,
    /// Search from the targets when they are fewer than the starts.
    SmallerSide,
    /// Search from the other side too.
    BothSides,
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

/// The techniques that are in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Techniques(u32);

impl Techniques {
    pub const ALL: Self = Self(u32::MAX);

    pub fn without(unused: &[Technique]) -> Self {
        Self(unused.iter().fold(Self::ALL.0, |bits, &technique| bits & !(1 << technique as u32)))
    }

    pub fn has(self, technique: Technique) -> bool {
        self.0 >> technique as u32 & 1 == 1
    }
}
