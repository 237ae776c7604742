//! Paths, trees, subgraphs, forests and their exports.

mod asking;
mod examples;
mod exports;
mod growth;
mod limits;
mod properties;
mod walks;
