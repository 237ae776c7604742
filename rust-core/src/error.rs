//! What can go wrong in the engine.

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, Clone, thiserror::Error)]
pub enum Error {
    /// A [`crate::budget::Budget`] ran out. `setting` is what the user changes to raise it.
    #[error("the query needs more than the memory limit of {limit} bytes; raise {setting} or narrow the query")]
    Memory { limit: usize, setting: &'static str },
    /// A stated limit was passed.
    #[error("too many {what}: the limit is {limit}; {remedy}")]
    Limit { what: &'static str, limit: u64, remedy: &'static str },
    /// A fault in grammar text, with its place.
    #[error("{0}")]
    Grammar(Box<GrammarError>),
    /// A name that the grammar or the graph lacks. The message suggests others.
    #[error("{0}")]
    Name(String),
    /// The caller asked for the work to stop.
    #[error("the query was stopped")]
    Stopped,
}

/// What is wrong with a grammar, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("grammar error at line {line}, column {column}: {message}\n{excerpt}")]
pub struct GrammarError {
    pub message: String,
    /// From one.
    pub line: usize,
    /// From one, in characters.
    pub column: usize,
    /// Two lines: the text around the fault, and carets under it.
    pub excerpt: String,
}
