//! A graph that was read from a file.

use std::fmt;
use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use cfpq_core::ids::{EdgeId, VertexId};
use cfpq_graph::{neo4j_import, store};

use crate::{Error, ErrorKind, Result, Value};

/// What a [`Loader`](crate::Loader) has read: the fastest [`Source`](crate::Source) for grammar text.
///
/// It never changes. Clones share it, and any number of threads may search it at once.
#[derive(Clone)]
pub struct LoadedGraph {
    pub(crate) store: Arc<store::Graph>,
    pub(crate) warnings: Arc<[String]>,
}

/// A vertex of a [`LoadedGraph`]. It means nothing to another graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LoadedVertex(pub(crate) u32);

/// An edge of a [`LoadedGraph`], which it keeps alive. To a text grammar it is its label.
#[derive(Clone)]
pub struct LoadedEdge {
    store: Arc<store::Graph>,
    id: EdgeId,
}

impl LoadedGraph {
    /// The vertex of that name. The error for an unknown name suggests others, which takes a look at all of them.
    pub fn vertex(&self, name: &str) -> Result<LoadedVertex> {
        self.store.vertices.find(name).map(LoadedVertex).ok_or_else(|| Error::reading(self.store.no_vertex(name)))
    }

    /// The name that the file gave `vertex`. It may panic on a vertex of another graph.
    #[inline]
    pub fn name(&self, vertex: LoadedVertex) -> &str {
        self.store.vertices.name(vertex.0)
    }

    /// How many vertices it has.
    pub fn vertex_count(&self) -> usize {
        self.store.vertices.len()
    }

    /// How many edges it has.
    pub fn edge_count(&self) -> usize {
        self.store.tails.len()
    }

    /// The choices that its files left open, and how they were made: the first hundred.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes the file that `neo4j-admin database import` takes as `--nodes`.
    pub fn write_neo4j_nodes(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        neo4j_import::nodes(&self.store, &mut out).and_then(|()| out.flush())
    }

    /// Writes the file that it takes as `--relationships`.
    pub fn write_neo4j_relationships(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        neo4j_import::relationships(&self.store, &mut out).and_then(|()| out.flush())
    }

    pub(crate) fn id(&self, vertex: LoadedVertex) -> Result<VertexId> {
        let foreign = || Error::of(ErrorKind::Name, format!("the vertex {} is one of another graph", vertex.0));
        (vertex.index() < self.vertex_count()).then_some(VertexId(vertex.0)).ok_or_else(foreign)
    }

    #[inline]
    pub(crate) fn edge(&self, id: EdgeId) -> LoadedEdge {
        LoadedEdge { store: self.store.clone(), id }
    }
}

impl LoadedVertex {
    /// Its own number below [`LoadedGraph::vertex_count`].
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl LoadedEdge {
    /// Its own number below [`LoadedGraph::edge_count`], which tells it from a parallel edge.
    pub fn index(&self) -> usize {
        self.id.0 as usize
    }

    /// Its type. In RDF that is the predicate's local name, or its IRI if several predicates have that name.
    #[inline]
    pub fn label(&self) -> &str {
        self.store.label(self.id)
    }

    /// [`Value::NULL`] if it has no such property.
    pub fn property(&self, key: &str) -> Value {
        Value(self.store.edge_properties.get(key, self.index()))
    }
}

impl AsRef<str> for LoadedEdge {
    #[inline]
    fn as_ref(&self) -> &str {
        self.label()
    }
}

impl fmt::Debug for LoadedGraph {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (vertices, edges) = (self.vertex_count(), self.edge_count());
        out.debug_struct("LoadedGraph").field("vertices", &vertices).field("edges", &edges).finish()
    }
}

impl fmt::Debug for LoadedEdge {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("LoadedEdge").field("index", &self.index()).field("label", &self.label()).finish()
    }
}
