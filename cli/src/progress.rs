//! Standard error: warnings, and a progress display while it is a terminal.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use cfpq::Monitor;
use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

pub struct Progress(Option<ProgressBar>);

impl Progress {
    pub fn new() -> Self {
        Self(io::stderr().is_terminal().then(|| {
            let bar = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
            bar.enable_steady_tick(Duration::from_millis(200));
            bar
        }))
    }

    pub fn loading(&self) {
        self.show("{spinner} loading, {elapsed}", |style| style);
    }

    /// Rows that go to the same terminal are progress enough.
    pub fn solving(&self, prints_rows: bool, monitor: &Monitor) {
        if prints_rows && io::stdout().is_terminal() {
            return self.clear();
        }
        let monitor = monitor.clone();
        let found =
            move |_: &ProgressState, out: &mut dyn fmt::Write| _ = write!(out, "{}", HumanCount(monitor.found()));
        self.show("{spinner} solving, {elapsed}, {found} found", |style| style.with_key("found", found));
    }

    pub fn clear(&self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
    }

    pub fn warn(&self, message: &str) {
        self.say(&format!("warning: {message}"));
    }

    pub fn say(&self, line: &str) {
        let write = || _ = writeln!(io::stderr(), "{line}");
        self.0.as_ref().map_or_else(write, |bar| bar.suspend(write));
    }

    fn show(&self, template: &str, complete: impl FnOnce(ProgressStyle) -> ProgressStyle) {
        if let (Some(bar), Ok(style)) = (&self.0, ProgressStyle::with_template(template)) {
            bar.set_style(complete(style));
        }
    }
}
