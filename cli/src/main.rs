//! The `cfpq` program.

mod advice;
#[cfg(target_os = "linux")]
mod allocator;
mod args;
mod commands;
mod output;
mod progress;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::args::Command;

fn main() -> ExitCode {
    let command = Command::try_parse().unwrap_or_else(|error| advice::improve(error).exit());
    let Err(error) = commands::run(&command) else { return ExitCode::SUCCESS };
    // A reader such as `head` has all that it wants.
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let _ = writeln!(io::stderr(), "error: {error:#}");
    ExitCode::FAILURE
}
