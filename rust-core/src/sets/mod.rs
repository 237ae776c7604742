//! How sets of vertices are stored. Nothing here knows of grammars.

mod growing;
pub mod kernels;

pub use growing::GrowingSet;
