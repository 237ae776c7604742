//! Real graphs with known answers: the folder `CFPQ_DATA` and its `cases.tsv`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::graph::Graph;

/// The data folder, or `None`, with a note that the caller's test is skipped, when there is none.
pub fn folder() -> Option<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = root.join(env::var_os("CFPQ_DATA").unwrap_or("../shared/data".into()));
    if folder.join("cases.tsv").is_file() {
        return Some(folder);
    }
    eprintln!("skipped: no cases.tsv in {}; set CFPQ_DATA", folder.display());
    None
}

/// A row of `cases.tsv`.
#[derive(Clone, Debug)]
pub struct Row {
    /// Such as `rdf/wine`.
    pub graph: String,
    /// Such as `same-layer`.
    pub query: String,
    /// The starts are the vertices whose number is a multiple of this.
    pub step: u64,
    pub pairs: u64,
    pub digest: u64,
    pub graph_file: PathBuf,
    pub query_file: PathBuf,
}

pub fn rows(folder: &Path) -> Vec<Row> {
    let read = |line: &str| {
        let [graph, query, step, pairs, digest, ..] = line.split('\t').collect::<Vec<_>>()[..] else { return None };
        Some(Row {
            graph: graph.to_owned(),
            query: query.to_owned(),
            step: step.parse().ok()?,
            pairs: pairs.parse().ok()?,
            digest: digest.parse().ok()?,
            graph_file: folder.join(format!("graphs/{graph}.txt")),
            query_file: folder.join(format!("queries/{query}.cfg")),
        })
    };
    let text = fs::read_to_string(folder.join("cases.tsv")).expect("cases.tsv is readable");
    text.lines().skip(1).map(|line| read(line).unwrap_or_else(|| panic!("cases.tsv: cannot read {line:?}"))).collect()
}

/// A graph, numbered from 0 in the order of its file, and the text of a query.
pub fn read(graph: &str, query: &str) -> (Graph, String) {
    let folder = folder().expect("the data are there");
    let read = |name: String| fs::read_to_string(folder.join(&name)).unwrap_or_else(|error| panic!("{name}: {error}"));
    let (text, mut numbers) = (read(format!("graphs/{graph}.txt")), HashMap::new());
    let mut number = |name| {
        let next = numbers.len() as u32;
        *numbers.entry(name).or_insert(next)
    };
    let edges = text.lines().map(|line| match Vec::from_iter(line.split_whitespace())[..] {
        [tail, head, label] => (number(tail), label, number(head)),
        _ => panic!("{graph}: `{line}` is not an edge"),
    });
    (Graph::of(edges), read(format!("queries/{query}.cfg")))
}

/// A check of the pairs themselves, in any order. Digests of parts add up, wrapping, to that of the whole.
pub fn digest(pairs: impl IntoIterator<Item = (u64, u64)>) -> u64 {
    pairs.into_iter().fold(0, |sum: u64, (first, second)| {
        sum.wrapping_add((1_000_003 * first + 7).wrapping_mul(998_244_353 * second + 11))
    })
}
