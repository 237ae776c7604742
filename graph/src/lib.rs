//! Graph files, and the graph in memory that they are read into.
//!
//! This crate is internal. It serves the crate `cfpq` and changes with it.
#![doc(hidden)]

mod error;
pub mod neo4j_import;
pub mod read;
pub mod store;

pub use error::{Details, Error, ErrorKind, Result};
