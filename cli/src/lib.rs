//! The parts of the `cfpq` program. They are a library only for its fuzz targets and benchmark, and may change.
#![doc(hidden)]

pub mod args;
pub mod commands;
pub mod graph;
pub mod input;
mod output;
mod progress;
