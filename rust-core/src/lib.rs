//! The engine: grammar text to a recursive state machine, and from there to pairs, paths and forests.
//!
//! This crate is internal. It serves the front ends of this repository and changes with them;
//! other programs use the `cfpq` crate. It does no I/O and knows nothing of JNI or Neo4j.
//!
//! The modules stand in layers, and each uses only those above it here.
#![doc(hidden)]

pub mod budget;
pub mod error;
pub mod ids;
pub mod limits;
pub mod pool;
pub mod sets;
pub mod text;

pub mod rsm;

pub mod grammar;

pub mod source;

pub mod plan;

pub mod solve;

pub mod output;

pub use error::{Error, Result};
