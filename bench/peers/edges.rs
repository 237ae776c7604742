//! Edge lists as the peers read them: `tail head label`, where the label `load_7` is `load` with the index 7.

use std::error::Error;
use std::fs::File;
use std::io::{BufRead, BufReader};

use rustc_hash::FxHashMap;

pub type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;
pub type Vertex = u32;
pub type Index = u32;

#[derive(Clone, Copy)]
pub struct Edge {
    pub tail: Vertex,
    pub head: Vertex,
    /// Its number among [`Names::labels`].
    pub label: u32,
    /// 0 if the label has none.
    pub index: Index,
}

#[derive(Default)]
pub struct Names {
    pub vertices: Numbering,
    pub labels: Numbering,
}

impl Names {
    pub fn read(&mut self, path: &str) -> Result<Vec<Edge>> {
        let file = File::open(path).map_err(|error| format!("{path}: {error}"))?;
        BufReader::new(file).lines().map(|line| self.edge(&line?)).collect()
    }

    pub fn edge(&mut self, line: &str) -> Result<Edge> {
        let mut cells = line.split_ascii_whitespace();
        let [Some(tail), Some(head), Some(label), None] = std::array::from_fn(|_| cells.next()) else {
            return Err(format!("expected a tail, a head and a label: {line}").into());
        };
        let indexed = label.rsplit_once('_').and_then(|(stem, index)| Some((stem, index.parse().ok()?)));
        let (label, index) = indexed.unwrap_or((label, 0));
        let [tail, head] = [tail, head].map(|name| self.vertices.number(name));
        Ok(Edge { tail, head, label: self.labels.number(label), index })
    }
}

/// Numbers names from 0, in the order in which they come.
#[derive(Default)]
pub struct Numbering(FxHashMap<Box<str>, u32>);

impl Numbering {
    pub fn number(&mut self, name: &str) -> u32 {
        self.get(name).unwrap_or_else(|| {
            let next = self.count();
            self.0.insert(name.into(), next);
            next
        })
    }

    pub fn get(&self, name: &str) -> Option<u32> {
        self.0.get(name).copied()
    }

    pub fn count(&self) -> u32 {
        self.0.len() as u32
    }
}
