//! The shared packed parse forest.

use std::borrow::Cow;
use std::io::{self, Write};

use cfpq_core::ids::{EdgeId, VertexId};
use cfpq_core::output::{self, Export, Format, NodeId, NodeKind};

use crate::Source;
use crate::reader::Reader;

/// Every derivation of every matching path, as one finite graph. It has cycles where the derivations never end.
pub struct Forest<'s, S: Source + ?Sized> {
    pub(crate) forest: output::Forest,
    pub(crate) reader: Reader<'s, S>,
}

/// A node of a [`Forest`], which stands for paths between two vertices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ForestNode<'f, V, E> {
    /// What it is.
    pub kind: ForestNodeKind<'f, V, E>,
    /// Where its paths start.
    pub from: V,
    /// Where they end.
    pub to: V,
    /// The numbers of its children, in order.
    pub children: Vec<usize>,
}

/// What a [`ForestNode`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ForestNodeKind<'f, V, E> {
    /// The nonterminal of this name. Its children are alternatives.
    Nonterminal(&'f str),
    /// A part of a rule of this nonterminal. Its children are alternatives.
    Range(&'f str),
    /// Its two children follow each other, and meet at this vertex.
    Intermediate(V),
    /// One edge.
    #[non_exhaustive]
    Terminal {
        /// What the source gave for it.
        edge: E,
        /// Whether it is walked from its head to its tail.
        is_backward: bool,
    },
    /// A test of a vertex.
    Test,
    /// The checkpoint of this name.
    Checkpoint(&'f str),
    /// The empty word.
    Epsilon,
}

/// How a [`Forest`] is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ForestFormat {
    /// The JSON that the manual describes.
    #[default]
    Json,
    /// For Graphviz.
    Dot,
    /// As rules, whose words are the labels of the matching paths.
    Grammar,
}

impl<S: Source + ?Sized> Forest<'_, S> {
    /// How many nodes it has. They are numbered from zero.
    pub fn node_count(&self) -> usize {
        self.forest.nodes().len()
    }

    /// The number of the start nonterminal's node, for each matching pair.
    pub fn roots(&self) -> impl ExactSizeIterator<Item = usize> {
        self.forest.roots().iter().map(|root| root.index())
    }

    /// The node with this number.
    pub fn node(&self, number: usize) -> Option<ForestNode<'_, S::Vertex, S::Edge>> {
        let (node, reader) = (self.forest.nodes().get(number)?, &self.reader);
        let name = self.forest.symbol(node.kind).unwrap_or_default();
        let kind = match node.kind {
            NodeKind::Nonterminal(_) => ForestNodeKind::Nonterminal(name),
            NodeKind::Range { .. } => ForestNodeKind::Range(name),
            NodeKind::Intermediate { middle } => ForestNodeKind::Intermediate(reader.vertex(middle)),
            NodeKind::Terminal { trace, .. } => {
                ForestNodeKind::Terminal { edge: reader.edge(trace.edge), is_backward: trace.backward }
            }
            NodeKind::Test(_) => ForestNodeKind::Test,
            NodeKind::Checkpoint(_) => ForestNodeKind::Checkpoint(name),
            NodeKind::Epsilon => ForestNodeKind::Epsilon,
        };
        let children = self.forest.children(NodeId::new(number)).iter().map(|child| child.index()).collect();
        Some(ForestNode { kind, from: reader.vertex(node.from), to: reader.vertex(node.to), children })
    }

    /// Writes it in pieces of some tens of kilobytes. `name` gives each vertex's text, as a `&str` or a `String`.
    pub fn write<'n, Name: Into<Cow<'n, str>>>(
        &self,
        format: ForestFormat,
        name: impl Fn(&S::Vertex) -> Name,
        mut out: impl Write,
    ) -> io::Result<()>
    where
        S::Edge: AsRef<str>,
    {
        let mut export = Export::new(match format {
            ForestFormat::Json => Format::Json,
            ForestFormat::Dot => Format::Dot,
            ForestFormat::Grammar => Format::Grammar,
        });
        let names = Names {
            vertex: &|id| name(&self.reader.vertex(id)).into(),
            label: &|id| self.reader.edge(id).as_ref().to_owned(),
        };
        while let Some(piece) = export.next_piece(&self.forest, &names).map_err(io::Error::other)? {
            out.write_all(piece.as_bytes())?;
        }
        Ok(())
    }
}

struct Names<'a, 'n> {
    vertex: &'a dyn Fn(VertexId) -> Cow<'n, str>,
    label: &'a dyn Fn(EdgeId) -> String,
}

impl output::Names for Names<'_, '_> {
    fn vertex(&self, vertex: VertexId) -> Cow<'_, str> {
        (self.vertex)(vertex)
    }

    fn label(&self, edge: EdgeId) -> Cow<'_, str> {
        (self.label)(edge).into()
    }
}
