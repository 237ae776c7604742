//! Reads the files that people have: graphs, node tables, vertex lists and grammars.

mod apoc;
mod attributes;
mod detect;
mod dot;
mod folder;
mod foreign;
mod graphml;
mod json;
mod limits;
mod market;
mod networkx;
mod obo;
mod options;
mod rdf;
mod table;
mod text;

use cfpq_core::budget::Budget;
use cfpq_core::text::spelling::cite;

pub use self::options::{Encoding, Format, Options, Separator};
pub use self::table::{infer_value, vertex_list};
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
            Input::Path(folder) if folder.is_dir() => folder::read(&folder, self)?,
            file => {
                let text = self.text(file)?;
                self.edges(&text).map_err(|error| error.in_file(&text.name))?
            }
        };
        if let Some(nodes) = nodes {
            let text = self.text(nodes)?;
            table::nodes::read(&text, self, &mut builder).map_err(|error| error.in_file(&text.name))?;
        }
        Ok(builder.finish()?)
    }

    fn edges(&self, text: &Text) -> Result<Builder> {
        let mut builder = Builder::new(text.content.len(), self.budget);
        let into = &mut builder;
        match self.options.format.map_or_else(|| detect::format(text, self), Ok)? {
            Format::Table if table::facts::is_binary(text, self) => table::facts::read_file(text, self, into),
            Format::Table if networkx::is_edge_list(text, self) => networkx::read(text, self, into),
            Format::Table => table::edges::read(text, self, into),
            Format::MatrixMarket => market::read(text, self.options.label.as_deref(), into),
            Format::Turtle if self.options.format.is_none() => rdf::read_any_text_syntax(text, into),
            syntax @ (Format::RdfXml | Format::Turtle | Format::NTriples | Format::NQuads | Format::TriG) => {
                rdf::read(text, syntax, into)
            }
            Format::Obo => obo::read(text, into),
            Format::GraphMl => graphml::read(text, self, into),
            Format::Dot => dot::read(text, self, into),
            Format::ApocJson => apoc::read(text, self, into),
        }?;
        if text.content.trim_start().is_empty() {
            self.warn_in(text, "the file is empty");
        }
        Ok(builder)
    }

    /// The label of the edges in `text` that have none. It warns if the user has not chosen it.
    fn default_label<'t>(&'t self, text: &'t Text) -> &'t str {
        self.options.label.as_deref().unwrap_or_else(|| {
            self.warn_in(
                text,
                &format!("edges with no label get the label {}; --label names another", cite(text.stem())),
            );
            text.stem()
        })
    }

    fn warn_in(&self, text: &Text, message: &str) {
        (self.warn)(format!("{}: {message}", text.name));
    }

    fn warn_at(&self, text: &Text, line: usize, message: &str) {
        self.warn_in(text, &format!("line {line}: {message}"));
    }
}
