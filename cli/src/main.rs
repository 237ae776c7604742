//! The `cfpq` program.

use std::io::{self, Write};
use std::process::ExitCode;

use cfpq_cli::args::Command;
use clap::Parser;

fn main() -> ExitCode {
    let Err(error) = cfpq_cli::commands::run(&Command::parse()) else { return ExitCode::SUCCESS };
    // A reader such as `head` has all that it wants.
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let _ = writeln!(io::stderr(), "error: {error:#}");
    ExitCode::FAILURE
}
