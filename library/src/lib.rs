//! Context-free path queries over any graph.
//!
//! A [`Query`] is built from combinators, or a [`Grammar`] from text. Either runs on a [`Source`], which is read only
//! as far as the search reaches.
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

mod error;
mod graph;
#[cfg(feature = "petgraph")]
mod petgraph;
mod program;
mod query;
mod reader;
mod search;
mod source;
mod text;

pub use error::{Error, Result};
pub use graph::Graph;
pub use query::{Query, choice, empty, incoming, outgoing, recursive, vertex};
pub use search::Search;
pub use source::{Direction, Source};
pub use text::Grammar;

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
