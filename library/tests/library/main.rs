//! The library, through its public items.

mod cases;
mod files;
mod queries;
mod results;
mod sources;
mod tables;
mod watch;
