//! What a user can settle about a file, where its content leaves it open.

pub use encoding_rs::Encoding;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub format: Option<Format>,
    /// The names of a table's columns, with commas between them, in place of a header.
    pub columns: Option<String>,
    pub separator: Option<Separator>,
    pub skip_rows: usize,
    /// The label of edges that have none.
    pub label: Option<String>,
    /// The characters that begin a comment line in a table, in place of `#` and `//`.
    pub comments: Option<String>,
    /// For files with no byte-order mark.
    pub encoding: Option<&'static Encoding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Table,
    RdfXml,
    Turtle,
    NTriples,
    NQuads,
    TriG,
    MatrixMarket,
    Obo,
    GraphMl,
    Dot,
    ApocJson,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Space,
    Tab,
    Comma,
    Semicolon,
    Pipe,
}

impl Separator {
    /// `None` for runs of spaces and tabs.
    pub(super) fn byte(self) -> Option<u8> {
        match self {
            Self::Space => None,
            Self::Tab => Some(b'\t'),
            Self::Comma => Some(b','),
            Self::Semicolon => Some(b';'),
            Self::Pipe => Some(b'|'),
        }
    }
}
