//! The engine as a JNI library. It knows a graph only by the ids and values that Java hands it.
//!
//! Nothing here calls into Java. A [`search::Search`] works for a few milliseconds and replies with rows or with
//! what it wants read; Java answers in its next call. What has been read lives in a [`snapshot::Snapshot`], which
//! is the search's own or is shared through the [`cache`], where it follows the graph's [`changes`].

mod cache;
mod changes;
mod ends;
mod error;
mod exports;
mod faults;
mod followers;
mod grammar;
mod process;
mod protocol;
#[cfg(test)]
mod protocol_tests;
mod search;
mod snapshot;
mod values;
mod vertex_map;
mod watch;
mod words;
