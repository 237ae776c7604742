//! The finished program, run as a user runs it.

mod answers;
mod commands;
mod files;

use std::fs;
use std::path::Path;
use std::process::Command;

struct Outcome {
    status: i32,
    out: String,
    err: String,
}

/// Runs the program in a new folder that holds `files`.
fn run(files: &[(&str, &[u8])], arguments: &[&str]) -> Outcome {
    let folder = tempfile::Builder::new().prefix("cfpq test").tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_cfpq"));
    if let Ok(input) = fs::File::open(folder.path().join("stdin")) {
        command.stdin(input);
    }
    let output = command.args(arguments).current_dir(&folder).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { status: output.status.code().unwrap(), out, err }
}

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

impl Outcome {
    #[track_caller]
    fn rows(&self) -> Vec<&str> {
        assert_eq!(self.status, 0, "{}", self.err);
        let mut rows: Vec<_> = self.out.lines().collect();
        rows.sort_unstable();
        rows
    }

    #[track_caller]
    fn pairs<T: std::str::FromStr<Err: std::fmt::Debug>>(&self) -> impl Iterator<Item = (T, T)> {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
            .lines()
            .map(|row| row.split_once('\t').unwrap())
            .map(|(from, to)| (from.parse().unwrap(), to.parse().unwrap()))
    }

    #[track_caller]
    fn fails(&self, status: i32, message: &str) {
        assert!(self.status == status && self.err.contains(message), "status {}: {}", self.status, self.err);
    }
}
