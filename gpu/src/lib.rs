//! Boolean matrices on a GPU: the [`Device`](cfpq_core::solve::device::Device) of the engine's matrix algorithm.
//!
//! This crate is internal; other programs use the `cfpq` crate with its feature `gpu`. It knows nothing of grammars.
//!
//! A matrix is cut into square *tiles*, each a buffer within the device's limits, and only those with a bit exist. A tile
//! is cut into *blocks* of 256 by 256 bits, each the work of one work group. One dispatch multiplies two tiles.
#![doc(hidden)]

mod adapter;
mod band;
mod batch;
mod faults;
mod kernels;
mod layout;
mod matrices;
mod tiles;
mod traffic;

pub use adapter::{Gpu, Limits};
pub use traffic::Traffic;
