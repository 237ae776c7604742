//! Dense 32-bit ids, one type for each kind of thing.

/// Defines dense ids: indexes that are checked once, when they are made.
macro_rules! dense_id {
    ($($(#[$doc:meta])* $visibility:vis $name:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(transparent)]
        $visibility struct $name(pub u32);

        #[allow(dead_code, reason = "a private id needs only some of these")]
        impl $name {
            /// The id at `index`, which must be below [`crate::ids::MAX_IDS`].
            #[inline]
            pub fn new(index: usize) -> Self {
                debug_assert!(index < $crate::ids::MAX_IDS);
                Self(index as u32)
            }

            /// The id at `index`, or a limit error that names `what` there are too many of.
            #[inline]
            pub fn checked(index: usize, what: &'static str) -> $crate::Result<Self> {
                $crate::ids::check(index, what).map(Self)
            }

            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
pub(crate) use dense_id;

/// Ends a list that is linked by positions.
pub const NIL: u32 = u32::MAX;

/// Ids stay below this, which leaves the top bit free for tags and sentinels.
pub const MAX_IDS: usize = (1 << 31) - 1;

dense_id!(
    /// A vertex. Front ends map their own names or store ids to these.
    pub VertexId,
    /// A state of a recursive state machine, unique over all its boxes.
    pub StateId,
    /// A box: the automaton of one nonterminal.
    pub BoxId,
    /// A transition of a plan.
    pub MoveId,
    /// A call, which is a box opened at a vertex: a node of the graph-structured stack (GSS).
    pub CallId,
    /// A position in a list of terminals.
    pub TerminalId,
    /// A checkpoint's name.
    pub CheckpointId,
    /// A variable. Variables are local to a box.
    pub VarId,
    /// A value of a variable. Within one run, equal values have equal ids.
    pub ValueId,
    /// A variable-length tuple of bindings; see [`crate::rsm::bindings::Envs`].
    pub EnvId
);

/// An edge, in the front end's own numbering. The engine only compares and returns these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeId(pub u64);

#[inline]
pub(crate) fn check(index: usize, what: &'static str) -> crate::Result<u32> {
    if index < MAX_IDS {
        Ok(index as u32)
    } else {
        Err(crate::Error::Limit { what, limit: MAX_IDS as u64, remedy: "ask about a smaller part of the graph" })
    }
}
