//! Context-free path queries over any graph.
//!
//! A [`Query`] is built from combinators, or a [`Grammar`] from text. Either runs on a [`Source`], which is read only
//! as far as the search reaches. A [`Loader`] reads one from a file, and a [`Search`] says what to find in it.
//!
//! ```
//! use cfpq::{Graph, incoming, outgoing, recursive};
//!
//! let tree = Graph::from_iter([("lion", "is_a", "cat"), ("tiger", "is_a", "cat"), ("cat", "is_a", "beast")]);
//!
//! // Up n steps and down n steps. The value of a match is its n.
//! let (up, down) = (outgoing(|&edge| edge == "is_a"), incoming(|&edge| edge == "is_a"));
//! let cousins = recursive(|cousins| cousins.optional().between(&up, &down).map(|n| n.unwrap_or(0) + 1));
//!
//! let heights: Vec<u32> = cousins.on(&tree).from(["lion"]).to(["tiger"]).values()?.collect::<Result<_, _>>()?;
//! assert_eq!(heights, [1, 2]);
//! # Ok::<(), cfpq::Error>(())
//! ```
#![warn(missing_docs)]

mod edited;
mod error;
mod explanation;
mod forest;
mod gpu;
mod grammar;
mod graph;
mod loaded;
mod loader;
mod memory;
mod monitor;
mod node;
mod path;
#[cfg(feature = "petgraph")]
mod petgraph;
mod places;
mod program;
mod query;
mod reader;
mod running;
mod search;
mod source;
mod value;
mod watch;

pub use edited::{EditedEdge, EditedGraph};
pub use error::{Error, ErrorKind, Result};
pub use explanation::{Explanation, TerminalReport};
pub use forest::{Forest, ForestFormat, ForestNode, ForestNodeKind};
pub use gpu::Gpu;
pub use grammar::{Compiler, Grammar, GrammarFormat};
pub use graph::Graph;
pub use loaded::{LoadedEdge, LoadedGraph, LoadedVertex};
pub use loader::{Encoding, GraphFormat, Input, Loader, Separator};
pub use memory::{Memory, Reservation};
pub use monitor::Monitor;
pub use path::{Path, Step, TreeEvent};
pub use query::{Query, choice, empty, incoming, outgoing, recursive, vertex};
pub use search::{Algorithm, Element, PathMode, PerPair, Search};
pub use source::{Direction, Source};
pub use value::Value;
pub use watch::{Standing, Watch};
