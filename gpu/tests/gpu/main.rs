//! The matrix algorithm on an adapter, against answers that come from elsewhere. With none, each test is reported as ignored.

mod answers;
mod faults;
mod library;

use std::process::ExitCode;
use std::sync::Arc;

use cfpq_core::grammar::{CompileOptions, compile};
use cfpq_core::solve::{Goal, Options, Query};
use cfpq_gpu::Gpu;
use libtest_mimic::{Arguments, Trial};

fn main() -> ExitCode {
    let is_ignored = !Gpu::exists();
    let trials = [answers::TESTS, faults::TESTS, library::TESTS].concat().into_iter().map(|(name, test)| {
        let passes = move || {
            test();
            Ok(())
        };
        Trial::test(name, passes).with_ignored_flag(is_ignored)
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}

type Tests = &'static [(&'static str, fn())];

fn query(grammar: &str) -> Query {
    Query::new(compile(grammar, &CompileOptions::default()).unwrap_or_else(|error| panic!("{error}\n{grammar}")))
}

fn on(gpu: &Arc<Gpu>, goal: Goal) -> Options {
    Options { goal, device: Some(gpu.clone()), ..Options::default() }
}
