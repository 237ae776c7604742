//! Memory limits.

use cfpq_core::budget::{Account, Budget};

use crate::{Error, Result};

/// One limit for all that it is given to: graphs, compilations and searches, on any threads. Clones share it.
///
/// Work that would pass it ends with an error of the kind [`Memory`](crate::ErrorKind::Memory). The default has no limit.
#[derive(Clone, Debug)]
pub struct Memory(pub(crate) Budget);

/// Bytes of the caller's own that count against a [`Memory`] until this is dropped.
#[derive(Debug)]
pub struct Reservation(Account);

impl Memory {
    /// A limit of about `bytes`.
    pub fn new(bytes: usize) -> Self {
        Self::named(bytes, "the limit")
    }

    /// The same, whose errors tell the user to raise `setting`.
    pub fn named(bytes: usize, setting: &'static str) -> Self {
        Self(Budget::new(bytes, setting))
    }

    /// The most bytes that were held at once.
    pub fn peak(&self) -> usize {
        self.0.peak()
    }

    /// Books `bytes`, for what the caller keeps of the results.
    pub fn reserve(&self, bytes: usize) -> Result<Reservation> {
        self.0.booked(bytes).map(Reservation).map_err(Error::engine)
    }
}

impl Default for Memory {
    fn default() -> Self {
        Self::new(usize::MAX)
    }
}

impl Reservation {
    /// Books `bytes` more.
    pub fn grow(&mut self, bytes: usize) -> Result<()> {
        self.0.charge(bytes).map_err(Error::engine)
    }
}
