//! Reading files.

use std::cell::RefCell;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use cfpq_core::grammar::could_be_cnf;
use cfpq_core::text::spelling::cite;
use cfpq_graph::read;

use crate::{Compiler, Error, ErrorKind, Grammar, LoadedGraph, LoadedVertex, Memory, Result};

/// A file may earn a warning on each line, so a graph keeps only so many.
const KEPT_WARNINGS: usize = 100;

/// Reads graphs, lists of vertices and grammars from files, as the program does.
///
/// Its messages spell an option as the program's flag: `--skip-rows` for [`Self::skip_rows`].
///
/// ```
/// use cfpq::{Grammar, Input, Loader};
///
/// let graph = Loader::new().graph(Input::stream("taxa", "from,to,type\nlion,cat,is_a".as_bytes()))?;
/// assert_eq!("is_a ^is_a".parse::<Grammar>()?.on(&graph).count()?, 1);
/// # Ok::<(), cfpq::Error>(())
/// ```
#[derive(Default)]
#[must_use = "a loader does nothing until it is given a file"]
pub struct Loader<'w> {
    options: read::Options,
    memory: Memory,
    on_warning: Option<Box<Warn<'w>>>,
}

type Warn<'w> = dyn Fn(&str) + Send + Sync + 'w;

/// What a [`Loader`] reads: a path, from which it converts, or a stream. Either may be gzipped.
pub struct Input<'r>(read::Input<'r>);

/// The format of a graph file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GraphFormat {
    /// An edge list, CSV or TSV.
    Table,
    /// RDF/XML, which is also the usual form of OWL.
    RdfXml,
    /// Turtle.
    Turtle,
    /// N-Triples.
    NTriples,
    /// A MatrixMarket file, named after its label.
    MatrixMarket,
    /// N-Quads.
    NQuads,
    /// TriG.
    TriG,
    /// An ontology in OBO.
    Obo,
    /// GraphML.
    GraphMl,
    /// Graphviz's DOT.
    Dot,
    /// The JSON of APOC's export.
    ApocJson,
}

/// What parts the cells of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Separator {
    /// Runs of spaces and tabs.
    Space,
    /// One tab.
    Tab,
    /// `,`
    Comma,
    /// `;`
    Semicolon,
    /// `|`
    Pipe,
}

/// A character encoding. It parses from a name such as `windows-1251` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static read::Encoding);

impl<'w> Loader<'w> {
    /// One that tells everything by content, and has no memory limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// The graph's format.
    pub fn format(mut self, format: GraphFormat) -> Self {
        self.options.format = Some(match format {
            GraphFormat::Table => read::Format::Table,
            GraphFormat::RdfXml => read::Format::RdfXml,
            GraphFormat::Turtle => read::Format::Turtle,
            GraphFormat::NTriples => read::Format::NTriples,
            GraphFormat::MatrixMarket => read::Format::MatrixMarket,
            GraphFormat::NQuads => read::Format::NQuads,
            GraphFormat::TriG => read::Format::TriG,
            GraphFormat::Obo => read::Format::Obo,
            GraphFormat::GraphMl => read::Format::GraphMl,
            GraphFormat::Dot => read::Format::Dot,
            GraphFormat::ApocJson => read::Format::ApocJson,
        });
        self
    }

    /// The columns of a table with no header, such as `tail,label,head`.
    pub fn columns(mut self, names: impl Into<String>) -> Self {
        self.options.columns = Some(names.into());
        self
    }

    /// What parts the cells of the graph's table.
    pub fn separator(mut self, separator: Separator) -> Self {
        self.options.separator = Some(match separator {
            Separator::Space => read::Separator::Space,
            Separator::Tab => read::Separator::Tab,
            Separator::Comma => read::Separator::Comma,
            Separator::Semicolon => read::Separator::Semicolon,
            Separator::Pipe => read::Separator::Pipe,
        });
        self
    }

    /// Rows to pass over at the top of the graph's table.
    pub fn skip_rows(mut self, count: usize) -> Self {
        self.options.skip_rows = count;
        self
    }

    /// The label of edges that have none. By default it is the file's name without its endings.
    pub fn label(mut self, name: impl Into<String>) -> Self {
        self.options.label = Some(name.into());
        self
    }

    /// The characters that begin a comment line in a table, in place of `#` and `//`. With none, each line is a row.
    pub fn comments(mut self, characters: impl Into<String>) -> Self {
        self.options.comments = Some(characters.into());
        self
    }

    /// The encoding of files with no byte-order mark.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.options.encoding = Some(encoding.0);
        self
    }

    /// The limit for a file's text while it is read, and for a graph as long as that lives.
    pub fn memory(self, memory: &Memory) -> Self {
        Self { memory: memory.clone(), ..self }
    }

    /// Calls `warn` at once on each choice that a file leaves open, also if reading then fails.
    pub fn on_warning(self, warn: impl Fn(&str) + Send + Sync + 'w) -> Self {
        Self { on_warning: Some(Box::new(warn)), ..self }
    }

    /// Reads a graph file, or a folder of MatrixMarket or `.facts` files.
    pub fn graph<'r>(&self, edges: impl Into<Input<'r>>) -> Result<LoadedGraph> {
        self.load(edges.into(), None)
    }

    /// The same, with a table of vertices that gives them labels and properties.
    pub fn graph_with_nodes<'r>(
        &self,
        edges: impl Into<Input<'r>>,
        nodes: impl Into<Input<'r>>,
    ) -> Result<LoadedGraph> {
        self.load(edges.into(), Some(nodes.into()))
    }

    /// Reads a list of vertices of `graph`: a name on each line, or a column of a table.
    pub fn vertices<'r>(&self, list: impl Into<Input<'r>>, graph: &LoadedGraph) -> Result<Vec<LoadedVertex>> {
        let (listed, _) = self.read(|reader| read::vertex_list(&reader.text(list.into().0)?, &graph.store, reader))?;
        Ok(listed.into_iter().map(|vertex| LoadedVertex(vertex.0)).collect())
    }

    /// Reads grammar text, and has `compiler` compile it.
    pub fn grammar<'r>(&self, text: impl Into<Input<'r>>, compiler: &Compiler) -> Result<Grammar> {
        let (text, _) = self.read(|reader| reader.text(text.into().0))?;
        if compiler.notation.is_none() && could_be_cnf(&text.content) {
            let advice = "if each line is a head and its body, as for Graspan and POCR, give --grammar-format cnf";
            let warning = format!("{}: this is read as a query, not as rules; {advice}", text.name);
            self.on_warning.iter().for_each(|warn| warn(&warning));
        }
        compiler.compile(&text.content).map_err(|error| error.in_file(text.name))
    }

    fn load(&self, edges: Input<'_>, nodes: Option<Input<'_>>) -> Result<LoadedGraph> {
        let (store, warnings) = self.read(|reader| reader.graph(edges.0, nodes.map(|nodes| nodes.0)))?;
        Ok(LoadedGraph { store: Arc::new(store), warnings: warnings.into() })
    }

    fn read<T>(&self, read: impl FnOnce(&read::Reader<'_>) -> cfpq_graph::Result<T>) -> Result<(T, Vec<String>)> {
        let kept = RefCell::new(Vec::new());
        let warn = |warning: String| {
            self.on_warning.iter().for_each(|warn| warn(&warning));
            if kept.borrow().len() < KEPT_WARNINGS {
                kept.borrow_mut().push(warning);
            }
        };
        let outcome = read(&read::Reader { options: &self.options, budget: &self.memory.0, warn: &warn });
        Ok((outcome.map_err(Error::reading)?, kept.into_inner()))
    }
}

impl<'r> Input<'r> {
    /// Any bytes, with the `name` that messages give them.
    pub fn stream(name: impl Into<String>, bytes: impl Read + 'r) -> Self {
        Self(read::Input::Stream(name.into(), Box::new(bytes)))
    }
}

impl<P: AsRef<Path>> From<P> for Input<'_> {
    fn from(path: P) -> Self {
        Self(read::Input::Path(path.as_ref().to_owned()))
    }
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let unknown = || Error::of(ErrorKind::Name, format!("no encoding is named {}", cite(name)));
        read::Encoding::for_label_no_replacement(name.as_bytes()).map(Self).ok_or_else(unknown)
    }
}
