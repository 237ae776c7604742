//! The engine: grammar text to a recursive state machine, and from there to pairs, paths and forests.
//!
//! This crate is internal. It serves the front ends of this repository and changes with them;
//! other programs use the `cfpq` crate. It does no I/O and knows nothing of JNI or Neo4j.
#![doc(hidden)]

pub mod bindings;
pub mod budget;
pub mod dot;
pub mod error;
pub mod explain;
pub mod grammar;
pub mod ids;
pub mod limits;
pub mod paths;
pub mod pool;
pub mod predicate;
pub mod reach;
pub mod relation;
pub mod rsm;
pub mod run;
pub mod sets;
mod sharded_map;
pub mod spelling;
pub mod terminal;
pub mod type_names;
pub mod value;

pub use error::{Error, Result};
