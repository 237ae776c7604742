//! Standard error: warnings, and a progress display while it is a terminal.

use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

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
        self.show("{spinner} loading, {elapsed}");
    }

    /// Rows that go to the same terminal are progress enough.
    pub fn solving(&self, prints_rows: bool) {
        if prints_rows && io::stdout().is_terminal() {
            self.clear()
        } else {
            self.show("{spinner} solving, {elapsed}, {human_pos} found")
        }
    }

    pub fn found(&self, count: u64) {
        self.0.iter().for_each(|bar| bar.set_position(count));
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

    fn show(&self, template: &str) {
        if let (Some(bar), Ok(style)) = (&self.0, ProgressStyle::with_template(template)) {
            bar.set_style(style);
        }
    }
}
