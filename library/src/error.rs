//! What can go wrong.

use std::fmt;

/// The result of anything here that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

type Cause = Box<dyn std::error::Error + Send + Sync>;

/// A fault in a grammar or a file, a limit that was passed, or a failure of the source. Its message names the cause.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    cause: Cause,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A fault in grammar text, or in the text of a [`Value`](crate::Value).
    Grammar,
    /// A name that means nothing: a start nonterminal, a vertex, an encoding, or what a strict search misses.
    Name,
    /// A file that is not what its format allows, or an edge without a proper weight.
    Input,
    /// A file that the system could not open or read.
    Io,
    /// The memory limit was reached.
    Memory,
    /// One of the stated limits was passed.
    Limit,
    /// The grammar tests labels or properties, and the source has none; or it cannot give the result that is asked for.
    Unsupported,
    /// The source failed: the kind of each error from [`Error::new`].
    Source,
    /// [`Monitor::stop`](crate::Monitor::stop) ended the search.
    Stopped,
    /// There is no GPU, or it has too little memory, or it has failed.
    Device,
}

impl Error {
    /// For a [`Source`](crate::Source) that cannot be read.
    pub fn new(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::of(ErrorKind::Source, cause)
    }

    /// What it is about. Unlike the message, this stays the same from one version to the next.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file that it is in, as the message names it.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line of the file or the grammar, from one.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The column in the grammar, in characters from one.
    pub fn column(&self) -> Option<usize> {
        self.0.column
    }

    pub(crate) fn of(kind: ErrorKind, cause: impl Into<Cause>) -> Self {
        Self(Box::new(Details { kind, cause: cause.into(), file: None, line: None, column: None }))
    }

    #[cold]
    pub(crate) fn engine(cause: cfpq_core::Error) -> Self {
        use cfpq_core::Error as Engine;
        let (kind, place) = match &cause {
            Engine::Memory { .. } => (ErrorKind::Memory, None),
            Engine::Limit { .. } => (ErrorKind::Limit, None),
            Engine::Grammar(fault) => (ErrorKind::Grammar, Some((fault.line, fault.column))),
            Engine::Name(_) => (ErrorKind::Name, None),
            Engine::Weight(_) => (ErrorKind::Input, None),
            Engine::Unsupported(_) => (ErrorKind::Unsupported, None),
            Engine::Device(_) => (ErrorKind::Device, None),
            Engine::Stopped => (ErrorKind::Stopped, None),
        };
        let mut error = Self::of(kind, cause);
        (error.0.line, error.0.column) = place.unzip();
        error
    }

    pub(crate) fn reading(cause: cfpq_graph::Error) -> Self {
        use cfpq_graph::ErrorKind as Reading;
        let cfpq_graph::Details { kind, file, line, message } = *cause.0;
        let kind = match kind {
            Reading::Io => ErrorKind::Io,
            Reading::Input => ErrorKind::Input,
            Reading::Name => ErrorKind::Name,
            Reading::Limit => ErrorKind::Limit,
            Reading::Memory => ErrorKind::Memory,
        };
        Self(Box::new(Details { kind, cause: message.into(), file, line, column: None }))
    }

    pub(crate) fn in_file(mut self, file: String) -> Self {
        (self.0.cause, self.0.file) = (format!("{file}: {self}").into(), Some(file));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.cause.fmt(out)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.cause.source()
    }
}

/// An error inside this crate. It converts from the engine's, which [`Error`] cannot without naming that in public.
pub(crate) struct Fault(Error);

pub(crate) type Outcome<T> = Result<T, Fault>;

impl From<cfpq_core::Error> for Fault {
    fn from(cause: cfpq_core::Error) -> Self {
        Self(Error::engine(cause))
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        fault.0
    }
}
