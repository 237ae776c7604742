//! The codes of the conversation between a search and Java.

/// What a search replies; `Search.java` has the same codes. A reply is the bytes held, this, and then a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reply {
    /// Rows, and there are no more.
    LastRows = 0,
    Rows = 1,
    /// Nothing yet; Java may stop the search here.
    Paused = 2,
    /// Which of these ids are nodes?
    NodesWanted = 3,
    /// Make every node known at which a path may start.
    CoverWanted = 4,
    /// Read these rows of these terminals.
    EdgesWanted = 5,
    /// Name these nodes, or the types of these edges.
    NamesWanted = 6,
}

/// The records of an answer, as `Answer.java` writes them.
pub mod record {
    pub const NODE: i64 = 0;
    pub const ALL_NODES: i64 = 1;
    pub const FORWARD: i64 = 2;
    pub const BACKWARD: i64 = 3;
    pub const WHOLE: i64 = 4;
    pub const NAME: i64 = 5;
}

/// In the first word of a record, and in an event of a tree, a number stands above so many bits of kind.
pub const KIND_BITS: u32 = 3;

/// The most items in one request, which bounds the work of writing it.
pub const REQUEST_ITEMS: usize = 4096;
