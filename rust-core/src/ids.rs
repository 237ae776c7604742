//! Dense 32-bit ids, one type for each kind of thing.

/// Defines a dense id: an index that is checked once, when it is made.
macro_rules! dense_id {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(transparent)]
        $visibility struct $name(pub u32);

        impl $name {
            /// The id at `index`, which must be below [`crate::ids::MAX_IDS`].
            #[inline]
            #[allow(dead_code)]
            pub fn new(index: usize) -> Self {
                debug_assert!(index < $crate::ids::MAX_IDS);
                Self(index as u32)
            }

            /// The id at `index`, or a limit error that names `what` there are too many of.
            #[inline]
            #[allow(dead_code)]
            pub fn checked(index: usize, what: &'static str) -> $crate::Result<Self> {
                $crate::ids::check(index, what).map(Self)
            }

            #[inline]
            #[allow(dead_code)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
#[allow(unused_imports)]
pub(crate) use dense_id;

/// Ends a list that is linked by positions.
pub const NIL: u32 = u32::MAX;

/// Ids stay below this, which leaves the top bit free for tags and sentinels.
pub const MAX_IDS: usize = (1 << 31) - 1;

dense_id!(
    /// A vertex. Front ends map their own names or store ids to these.
    pub VertexId
);
dense_id!(
    /// A state of a recursive state machine, unique over all its boxes.
    pub StateId
);
dense_id!(
    /// A box: the automaton of one nonterminal.
    pub BoxId
);
dense_id!(
    /// A transition of a plan.
    pub MoveId
);
dense_id!(
    /// A call, which is a box opened at a vertex: a node of the graph-structured stack (GSS).
    pub CallId
);
dense_id!(
    /// A position in a list of terminals.
    pub TerminalId
);
dense_id!(
    /// A checkpoint's name.
    pub CheckpointId
);
dense_id!(
    /// A variable. Variables are local to a box.
    pub VarId
);
dense_id!(
    /// A value of a variable. Within one run, equal values have equal ids.
    pub ValueId
);
dense_id!(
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
