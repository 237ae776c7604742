//! Runs the program, and reads what it printed.

use std::fs;
use std::path::Path;
use std::process::Command;

pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

/// Runs the program in a new folder that holds `files`.
pub fn run(files: &[(&str, &[u8])], arguments: &[&str]) -> Outcome {
    let folder = tempfile::Builder::new().prefix("cfpq test").tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    run_in(folder.path(), arguments)
}

/// A file `stdin` in `folder` is standard input.
pub fn run_in(folder: &Path, arguments: &[&str]) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cfpq"));
    if let Ok(input) = fs::File::open(folder.join("stdin")) {
        command.stdin(input);
    }
    let output = command.args(arguments).current_dir(folder).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { status: output.status.code().unwrap(), out, err }
}

/// Checks all the edges that `content` is read as, and that standard error holds `warning`, or is empty if that is.
#[track_caller]
pub fn check_edges(name: &str, content: &str, flags: &[&str], edges: &[&str], warning: &str) {
    let outcome = run(&[(name, content.as_bytes())], &[&["subgraph", name, "-e", "-->"], flags].concat());
    assert_eq!(outcome.rows(), edges, "{content}\n{}", outcome.err);
    outcome.warns(warning);
}

impl Outcome {
    /// With no `warning`, standard error must be empty.
    #[track_caller]
    pub fn warns(&self, warning: &str) {
        assert!(self.err.contains(warning) && self.err.is_empty() == warning.is_empty(), "{warning}: {}", self.err);
    }

    #[track_caller]
    pub fn rows(&self) -> Vec<&str> {
        assert_eq!(self.status, 0, "{}", self.err);
        let mut rows: Vec<_> = self.out.lines().collect();
        rows.sort_unstable();
        rows
    }

    #[track_caller]
    pub fn pairs<T: std::str::FromStr<Err: std::fmt::Debug>>(&self) -> impl Iterator<Item = (T, T)> {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
            .lines()
            .map(|row| row.split_once('\t').unwrap())
            .map(|(from, to)| (from.parse().unwrap(), to.parse().unwrap()))
    }

    #[track_caller]
    pub fn fails(&self, status: i32, message: &str) {
        assert!(self.status == status && self.err.contains(message), "status {}: {}", self.status, self.err);
    }
}
