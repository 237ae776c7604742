//! What can go wrong in the engine.

use crate::ids::{EdgeId, VertexId};
use crate::text::spelling::cite;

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
    /// An edge that a search for cheapest paths has come to, and that has no weight.
    #[error("{}", .0.message(&format!("the relationship with the id {}", .0.edge.0)))]
    Weight(Box<WeightError>),
    /// A grammar that has no meaning, or a result that it cannot have. The message names what to do instead.
    #[error("{0}")]
    Unsupported(std::borrow::Cow<'static, str>),
    /// The device of a query is missing, has too little memory, or has failed.
    #[error("{0}")]
    Device(String),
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

#[derive(Clone, Debug)]
pub struct WeightError {
    pub edge: EdgeId,
    /// Its tail and its head.
    pub ends: [VertexId; 2],
    pub key: String,
    pub fault: &'static str,
}

impl WeightError {
    /// For a front end that has its own name for the `edge`.
    pub fn message(&self, edge: &str) -> String {
        format!("the weight {} of {edge} {}; each weight must be a number, zero or more", cite(&self.key), self.fault)
    }
}
