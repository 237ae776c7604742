//! Paths, trees, subgraphs, forests and their exports.

mod asking;
mod choices;
mod examples;
mod exports;
mod growth;
mod limits;
mod properties;
mod refinement;
mod walks;
