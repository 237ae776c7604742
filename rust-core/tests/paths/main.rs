//! Paths, trees, subgraphs, forests and their exports.

mod asking;
mod examples;
mod exports;
mod limits;
mod properties;
mod walks;
