//! Runs the finished program in a folder of its own.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

/// `CFPQ_PROGRAM`, or else the program that Cargo has built with these tests' profile.
pub fn path() -> PathBuf {
    let built = || env::current_exe().unwrap().ancestors().nth(2).unwrap().join("cfpq");
    let path =
        env::var_os("CFPQ_PROGRAM").map_or_else(|| built().with_extension(env::consts::EXE_EXTENSION), Into::into);
    assert!(path.is_file(), "{} is missing: run `make test-released`", path.display());
    path
}

impl Folder {
    /// A file named `stdin` is the program's standard input.
    pub fn with(files: &[(&str, impl AsRef<[u8]>)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        Self(folder)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Spaces part the arguments, except within double quotes.
    pub fn run(&self, line: &str) -> Outcome {
        let parts = line.split('"').enumerate();
        self.run_each(
            parts.flat_map(|(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }),
        )
    }

    pub fn run_each<'a>(&self, arguments: impl IntoIterator<Item = &'a str>) -> Outcome {
        let mut command = Command::new(path());
        if let Ok(input) = fs::File::open(self.path().join("stdin")) {
            command.stdin(input);
        }
        let output = command.args(arguments).current_dir(self.path()).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code(), out, err }
    }
}

impl Outcome {
    /// In the order of printing.
    #[track_caller]
    pub fn lines(&self) -> Vec<&str> {
        assert_eq!(self.status, Some(0), "{}", self.err);
        self.out.split_terminator('\n').collect()
    }

    /// Sorted, since their order is not promised.
    #[track_caller]
    pub fn rows(&self) -> Vec<&str> {
        sorted(self.lines())
    }

    #[track_caller]
    pub fn rows_under(&self, header: &str) -> Vec<&str> {
        let mut lines = self.lines();
        assert_eq!(lines.remove(0), header);
        sorted(lines)
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.lines().join("\n")).unwrap()
    }

    #[track_caller]
    pub fn fails(&self, status: i32, part_of_message: &str) {
        assert!(self.status == Some(status) && !self.err.is_empty() && self.err.contains(part_of_message), "{self:?}");
    }
}

pub fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
}

/// Whether `found` is `expected`, but for keys that have been added to its objects.
pub fn extends(found: &Value, expected: &Value) -> bool {
    match (found, expected) {
        (Value::Object(found), Value::Object(expected)) => {
            expected.iter().all(|(key, value)| found.get(key).is_some_and(|own| extends(own, value)))
        }
        (Value::Array(found), Value::Array(expected)) => {
            found.len() == expected.len() && found.iter().zip(expected).all(|(own, value)| extends(own, value))
        }
        _ => found == expected,
    }
}

#[track_caller]
pub fn assert_extends(found: &Value, expected: Value) {
    assert!(extends(found, &expected), "found    {found}\nexpected {expected}");
}
