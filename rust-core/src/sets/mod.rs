//! How sets of vertices are stored. Nothing here knows of grammars.

mod algebra;
mod collect;
mod compare;
mod growing;
pub mod kernels;
mod owned;
mod scratch;
pub mod sharded_map;
mod store;

pub use self::collect::Sweep;
pub use growing::GrowingSet;
pub use owned::OwnedSet;
pub use scratch::{Flat, Scratch};
pub use store::{SetId, Store};
