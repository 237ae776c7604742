//! Reads the files that people have: graphs, node tables, vertex lists and grammars.

mod cells;
mod columns;
mod edges;
mod expansion;
mod market;
mod nodes;
mod options;
mod rdf;
mod rows;
mod text;

use cfpq_core::budget::Budget;

pub use self::cells::infer_value;
pub use self::nodes::vertex_list;
pub use self::options::{Encoding, Format, Options, Separator};
pub use self::text::{Input, Text};
use crate::Result;
use crate::store::{Builder, Graph};

/// What the readers share.
pub struct Reader<'a> {
    pub options: &'a Options,
    pub budget: &'a Budget,
    /// Told of each choice that a file leaves open.
    pub warn: &'a dyn Fn(String),
}

impl Reader<'_> {
    /// `nodes` is a table of vertices with their labels and properties.
    pub fn graph(&self, edges: Input<'_>, nodes: Option<Input<'_>>) -> Result<Graph> {
        let mut builder = match edges {
            Input::Path(folder) if folder.is_dir() => market::read_folder(&folder, self)?,
            file => self.edges(&self.text(file)?)?,
        };
        if let Some(nodes) = nodes {
            let text = self.text(nodes)?;
            nodes::read(&text, self, &mut builder).map_err(|error| error.in_file(&text.name))?;
        }
        Ok(builder.finish()?)
    }

    fn edges(&self, text: &Text) -> Result<Builder> {
        let mut builder = Builder::new(text.content.len(), self.budget);
        let format = self.options.format.unwrap_or_else(|| detect(&text.content));
        let outcome = match format {
            Format::Table => edges::read(text, self, &mut builder),
            Format::MatrixMarket => market::read(text, &mut builder),
            Format::RdfXml | Format::Turtle | Format::NTriples => rdf::read(text, format, &mut builder),
        };
        outcome.map_err(|error| error.in_file(&text.name)).map(|()| builder)
    }

    fn warn_at(&self, text: &Text, line: usize, message: &str) {
        (self.warn)(format!("{}: line {line}: {message}", text.name));
    }
}

fn detect(content: &str) -> Format {
    let mut lines = content.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')).take(20);
    let first = lines.clone().next().unwrap_or_default();
    let begins = |openings: &[&str]| {
        openings.iter().any(|opening| first.get(..opening.len()).is_some_and(|head| head.eq_ignore_ascii_case(opening)))
    };
    let ends_triple = |line: &str| line.split(" #").next().is_some_and(|line| line.trim_end().ends_with('.'));
    if begins(&["%%MatrixMarket"]) {
        Format::MatrixMarket
    } else if begins(&["<?xml", "<!", "<rdf:RDF", "<RDF"]) {
        Format::RdfXml
    } else if begins(&["@prefix", "@base"])
        || begins(&["prefix ", "base "]) && first.contains('<')
        || begins(&["<", "_:", "["]) && lines.any(ends_triple)
    {
        Format::Turtle
    } else {
        Format::Table
    }
}
