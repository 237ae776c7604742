//! The codes that cross JNI. `java-bridge/PROTOCOL.md` defines them, and the layout of every message.

/// A module of codes, which the tests can list.
macro_rules! codes {
    ($(#[$doc:meta])* $module:ident { $($name:ident = $code:literal,)* }) => {
        $(#[$doc])*
        pub mod $module {
            $(pub const $name: i64 = $code;)*

            #[cfg(test)]
            pub const ALL: &[(&str, i64)] = &[$((stringify!($name), $name)),*];
        }
    };
}

/// What a search replies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reply {
    LastRows = 0,
    Rows = 1,
    Paused = 2,
    NodesWanted = 3,
    CoverWanted = 4,
    EdgesWanted = 5,
    NamesWanted = 6,
    Busy = 7,
    FactsWanted = 8,
}

codes! {
    /// The records of an answer.
    record {
        NODE = 0,
        ALL_NODES = 1,
        FORWARD = 2,
        BACKWARD = 3,
        WHOLE = 4,
        NAME = 5,
        SOUGHT = 6,
        AHEAD = 7,
    }
}

codes! {
    /// What a commit has touched at a node.
    touch {
        DELETED = 0,
        CREATED = 1,
        LABEL = 2,
        NODE_PROPERTY = 3,
        EDGES = 4,
        EDGE_PROPERTY = 5,
    }
}

codes! {
    /// What a search is to find.
    order {
        PAIRS = 0,
        COUNT = 1,
        ANY_PAIR = 2,
        PATHS = 3,
        SUBGRAPH = 4,
        FOREST = 5,
        EXPORT = 6,
        REFINED = 7,
        ROUND = 8,
    }
}

codes! {
    /// What a path may repeat.
    mode {
        WALK = 0,
        TRAIL = 1,
        ACYCLIC = 2,
        SIMPLE = 3,
    }
}

codes! {
    /// How pairs are found.
    algorithm {
        AUTO = 0,
        GLL = 1,
        MATRIX = 2,
    }
}

codes! {
    /// The notations of an exported forest.
    format {
        JSON = 0,
        DOT = 1,
        GRAMMAR = 2,
    }
}

codes! {
    /// The events of a tree.
    event {
        ENTER = 0,
        LEAVE = 1,
        STEP = 2,
        TEST = 3,
        CHECKPOINT = 4,
    }
}

codes! {
    /// The kinds of value.
    tag {
        NULL = 0,
        BOOLEAN = 1,
        INTEGER = 2,
        FLOAT = 3,
        STRING = 4,
        LIST = 5,
        DATE = 6,
        LOCAL_TIME = 7,
        TIME = 8,
        LOCAL_DATE_TIME = 9,
        DATE_TIME = 10,
        DURATION = 11,
        POINT = 12,
        OPAQUE = 13,
    }
}

/// In the first word of a record, and in an event of a tree, a number stands above so many bits of kind.
pub const KIND_BITS: u32 = 3;

/// In place of an id.
pub const NONE: i64 = -1;

/// The most items in one request, which bounds the work of writing it.
pub const REQUEST_ITEMS: usize = 4096;
