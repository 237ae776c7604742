//! The engine: grammar text to a recursive state machine, and from there to pairs, paths and forests.
//!
//! This crate is internal. It serves the front ends of this repository and changes with them;
//! other programs use the `cfpq` crate. It does no I/O and knows nothing of JNI or Neo4j.
//!
//! Above the first group of modules, the layers are `rsm`, `grammar`, `source`, `plan`, `solve` and `output`.
#![doc(hidden)]

pub mod budget;
pub mod error;
pub mod ids;
pub mod limits;
pub mod pool;
pub mod sets;
pub mod text;

pub mod grammar;
pub mod output;
pub mod plan;
pub mod rsm;
pub mod solve;
pub mod source;

pub use error::{Error, Result};
