//! Why a file was not read, and where in it.

use std::io;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Plain data, which the library moves into its own error. Boxed, since a result passes through the readers for each row.
#[derive(Debug)]
pub struct Error(pub Box<Details>);

#[derive(Debug)]
pub struct Details {
    pub kind: ErrorKind,
    pub file: Option<String>,
    /// From one.
    pub line: Option<usize>,
    /// With the place in front.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The system could not give the bytes.
    Io,
    /// The bytes are not what their format allows.
    Input,
    /// The graph has no vertex of that name.
    Name,
    Limit,
    Memory,
}

/// Returns an error of the kind [`ErrorKind::Input`], perhaps `at` a line.
macro_rules! refuse {
    (at $line:expr, $($message:tt)+) => {
        return Err($crate::Error::input(format!($($message)+)).at($line))
    };
    ($($message:tt)+) => {
        return Err($crate::Error::input(format!($($message)+)))
    };
}
pub(crate) use refuse;

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, file: None, line: None, message: message.into() }))
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn at(mut self, line: usize) -> Self {
        self.0.line = Some(line);
        self.within(&format!("line {line}"))
    }

    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.0.file = Some(file.to_owned());
        self.within(file)
    }

    /// Says that the reader cannot `act` on `file`: open it, say.
    pub(crate) fn cannot(mut self, act: &str, file: &str) -> Self {
        self.0.file = Some(file.to_owned());
        self.within(&format!("cannot {act} {file}"))
    }

    pub(crate) fn within(mut self, place: &str) -> Self {
        self.0.message = format!("{place}: {}", self.0.message);
        self
    }
}

impl From<cfpq_core::Error> for Error {
    fn from(error: cfpq_core::Error) -> Self {
        // Reading uses the engine only for its budget and its ids.
        let is_memory = matches!(error, cfpq_core::Error::Memory { .. });
        Self::new(if is_memory { ErrorKind::Memory } else { ErrorKind::Limit }, error.to_string())
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        // These are how a damaged archive is reported.
        let is_damaged = matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof);
        Self::new(if is_damaged { ErrorKind::Input } else { ErrorKind::Io }, error.to_string())
    }
}
