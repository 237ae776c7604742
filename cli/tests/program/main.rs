//! The finished program, run as a user runs it.

mod answers;
mod commands;
mod files;
mod outcome;
#[path = "../../../library/tests/library/tables.rs"]
mod tables;
