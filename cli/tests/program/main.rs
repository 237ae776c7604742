//! The finished program, run as a user runs it.

mod answers;
mod choices;
mod commands;
mod cypher;
mod files;
mod formats;
mod gpu;
mod inputs;
mod limits;
mod outcome;
mod rows;
#[path = "../../../library/tests/library/tables.rs"]
mod tables;
mod watch;
