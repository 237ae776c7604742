//! A forest as text, written a piece at a time.

mod dot;
mod json;
mod rules;

use std::borrow::Cow;
use std::fmt;

use super::{Forest, NodeId};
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
    format: Format,
    /// How many of the text's parts are written.
    written: usize,
    piece: String,
}

/// The parts of a text, in their order.
#[derive(Clone, Copy)]
enum Part {
    Head,
    Root { node: NodeId, is_first: bool },
    AfterRoots,
    Node(NodeId),
    Tail,
}

const PIECE_BYTES: usize = 32 << 10;
/// Some parts are empty.
const PIECE_PARTS: usize = 8 << 10;

impl Export {
    pub fn new(format: Format) -> Self {
        Self { format, written: 0, piece: String::new() }
    }

    /// The next piece of the text, some tens of kilobytes, or `None` after the last.
    pub fn next_piece(&mut self, forest: &Forest, names: &dyn Names) -> Result<Option<&str>> {
        let write = match self.format {
            Format::Json => json::write,
            Format::Dot => dot::write,
            Format::Grammar => rules::write,
        };
        self.piece.clear();
        let first = self.written;
        while self.piece.len() < PIECE_BYTES
            && self.written < first + PIECE_PARTS
            && let Some(part) = Part::at(self.written, forest)
        {
            let outcome: fmt::Result = write(&mut self.piece, part, forest, names);
            outcome.expect("a string takes any text");
            self.written += 1;
        }
        Ok((self.written > first).then_some(&self.piece))
    }
}

impl Part {
    fn at(position: usize, forest: &Forest) -> Option<Self> {
        let Some(root) = position.checked_sub(1) else { return Some(Self::Head) };
        let Some(node) = root.checked_sub(forest.roots().len() + 1) else {
            return Some(
                forest.roots().get(root).map_or(Self::AfterRoots, |&node| Self::Root { node, is_first: root == 0 }),
            );
        };
        if node < forest.nodes().len() {
            Some(Self::Node(NodeId::new(node)))
        } else {
            (node == forest.nodes().len()).then_some(Self::Tail)
        }
    }
}
