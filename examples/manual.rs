//! Runs the Rust in the manual as doctests. They are here because a package cannot reach outside its folder.

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Library;

#[cfg(doctest)]
#[doc = include_str!("../docs/watching.md")]
struct Watching;
