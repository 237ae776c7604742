//! Reads the files that people have: graphs, node tables, vertex lists and grammars.

mod cells;
mod columns;
mod edges;
mod market;
mod nodes;
mod rdf;
mod rows;
mod text;

use std::path::Path;

use anyhow::{Context, Result};
use cfpq_core::budget::Budget;

pub use self::cells::infer_value;
pub use self::nodes::vertex_list;
pub use self::text::Text;
use crate::args::{GraphFormat, Reading};
use crate::graph::{Builder, Graph};

/// What the readers share.
pub struct Reader<'a> {
    pub options: &'a Reading,
    pub budget: &'a Budget,
    /// Told of each choice that a file leaves open.
    pub warn: &'a dyn Fn(String),
}

impl Reader<'_> {
    pub fn graph(&self, path: &Path) -> Result<Graph> {
        let mut builder = if path.is_dir() { market::read_folder(path, self)? } else { self.edges(&self.text(path)?)? };
        if let Some(nodes) = &self.options.nodes {
            let text = self.text(nodes)?;
            nodes::read(&text, self, &mut builder).with_context(|| text.name.clone())?;
        }
        Ok(builder.finish()?)
    }

    fn edges(&self, text: &Text) -> Result<Builder> {
        let mut builder = Builder::new(text.content.len(), self.budget);
        let format = self.options.graph_format.unwrap_or_else(|| detect(&text.content));
        let outcome = match format {
            GraphFormat::Table => edges::read(text, self, &mut builder),
            GraphFormat::Mtx => market::read(text, &mut builder),
            GraphFormat::RdfXml | GraphFormat::Turtle | GraphFormat::Ntriples => rdf::read(text, format, &mut builder),
        };
        outcome.with_context(|| text.name.clone()).map(|()| builder)
    }

    fn warn_at(&self, text: &Text, line: usize, message: &str) {
        (self.warn)(format!("{}: line {line}: {message}", text.name));
    }
}

/// Reads any bytes as a graph file, for fuzzing.
pub fn graph_from_bytes(bytes: &[u8]) -> Result<Graph> {
    let reader = Reader { options: &Reading::default(), budget: &Budget::new(1 << 28, "the limit"), warn: &drop };
    Ok(reader.edges(&reader.decode("input".to_owned(), bytes, bytes.len())?)?.finish()?)
}

fn detect(content: &str) -> GraphFormat {
    let mut lines = content.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')).take(20);
    let first = lines.clone().next().unwrap_or_default();
    let begins = |openings: &[&str]| {
        openings.iter().any(|opening| first.get(..opening.len()).is_some_and(|head| head.eq_ignore_ascii_case(opening)))
    };
    let ends_triple = |line: &str| line.split(" #").next().is_some_and(|line| line.trim_end().ends_with('.'));
    if begins(&["%%MatrixMarket"]) {
        GraphFormat::Mtx
    } else if begins(&["<?xml", "<!", "<rdf:RDF", "<RDF"]) {
        GraphFormat::RdfXml
    } else if begins(&["@prefix", "@base"])
        || begins(&["prefix ", "base "]) && first.contains('<')
        || begins(&["<", "_:", "["]) && lines.any(ends_triple)
    {
        GraphFormat::Turtle
    } else {
        GraphFormat::Table
    }
}
