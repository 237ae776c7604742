//! A forest as text, written a piece at a time.

use std::borrow::Cow;

use super::Forest;
use crate::Result;
use crate::ids::{EdgeId, VertexId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Json,
    Dot,
    /// The grammar of the intersection, as rules that [`crate::grammar`] reads.
    Grammar,
}

/// What the front end calls the [`Forest::vertices`] and [`Forest::edges`].
pub trait Names {
    fn vertex(&self, vertex: VertexId) -> Cow<'_, str>;

    /// The edge's type.
    fn label(&self, edge: EdgeId) -> Cow<'_, str>;
}

/// An export in progress.
#[derive(Debug)]
pub struct Export {
    _format: Format,
}

impl Export {
    pub fn new(format: Format) -> Self {
        Self { _format: format }
    }

    /// The next piece of the text, some tens of kilobytes, or `None` after the last.
    pub fn next_piece(&mut self, _forest: &Forest, _names: &dyn Names) -> Result<Option<&str>> {
        Err(crate::Error::Stopped)
    }
}
