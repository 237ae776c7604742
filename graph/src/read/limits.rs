//! The stated limits on a file: how deep it nests, and how much its abbreviations and defaults stand for.

use cfpq_core::limits::Limit;

use crate::{Error, ErrorKind, Result};

/// For XML and Turtle, whose parsers keep a stack of their own.
pub const MARKUP_DEPTH: Limit =
    Limit { what: "nested elements or brackets", max: 10_000, remedy: "write the inner parts on their own" };
/// For DOT and JSON, whose parsers call themselves.
pub const BRACKET_DEPTH: Limit =
    Limit { what: "nested brackets", max: 100, remedy: "write the inner parts on their own" };

/// Any file may grow by so much, and by [`TIMES_SIZE`] times its size.
const ANY_FILE: usize = 8 << 20;
const TIMES_SIZE: usize = 20;
/// Repeating an IRI of up to so many bytes is what the formats are for, and does not count.
pub const ORDINARY_IRI: usize = 512;

/// The bytes that a file has grown by so far.
pub struct Expansion {
    bytes: usize,
    limit: usize,
}

impl Expansion {
    pub fn of(content: &str) -> Self {
        Self { bytes: 0, limit: content.len().saturating_mul(TIMES_SIZE).saturating_add(ANY_FILE) }
    }

    /// Counts `times` uses of a name of `len` bytes.
    #[inline]
    pub fn repeat(&mut self, len: usize, times: usize) -> Result<()> {
        self.add(len.saturating_sub(ORDINARY_IRI).saturating_mul(times))
    }

    #[inline]
    pub fn add(&mut self, bytes: usize) -> Result<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes <= self.limit { Ok(()) } else { Err(too_much()) }
    }
}

#[cold]
fn too_much() -> Error {
    let limit = format!("{} MiB and {TIMES_SIZE} times the file's size", ANY_FILE >> 20);
    let message = format!("abbreviations, defaults or repeated names expand to too much text: the limit is {limit}");
    Error::new(ErrorKind::Limit, message + "; write them out, or shorten them")
}
