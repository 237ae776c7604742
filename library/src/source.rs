//! What a query runs on.

use std::hash::Hash;

use cfpq_core::rsm::terminal::ANY_LABEL;
use cfpq_core::text::spelling::cite;

use crate::{Error, ErrorKind, LoadedEdge, LoadedGraph, LoadedVertex, Result, Value};

/// A directed graph that a query reads a vertex at a time. A search asks for each vertex's edges at most once a direction.
///
/// An edge must be among those that leave its tail and among those that enter its head; the order is free. For grammar
/// text that tests labels or properties, implement the methods that have a default.
pub trait Source {
    /// Tells a vertex from the others, and is what vertex tests see.
    type Vertex: Clone + Eq + Hash + 'static;
    /// What edge tests see. Two edges may be alike.
    type Edge: Clone + 'static;

    /// Calls `visit` on every vertex. A search that is given starts or targets seldom needs this.
    fn vertices(&self, visit: &mut dyn FnMut(Self::Vertex)) -> Result<()>;

    /// Calls `visit` on each edge that leaves or enters `vertex`, with its other end.
    fn edges(
        &self,
        vertex: &Self::Vertex,
        direction: Direction,
        visit: &mut dyn FnMut(Self::Edge, Self::Vertex),
    ) -> Result<()>;

    /// Whether `vertex` passes `(:label)`. By default an error of the kind [`ErrorKind::Unsupported`].
    fn vertex_has_label(&self, vertex: &Self::Vertex, label: &str) -> Result<bool> {
        let _ = vertex;
        Err(unsupported("label", label, "vertex_has_label"))
    }

    /// Whether `vertex` passes `(:%)`. By default an error of the kind [`ErrorKind::Unsupported`].
    fn vertex_has_any_label(&self, vertex: &Self::Vertex) -> Result<bool> {
        let _ = vertex;
        Err(unsupported("label", "%", "vertex_has_any_label"))
    }

    /// The property `key` of `vertex`, or [`Value::NULL`]. By default an error of the kind [`ErrorKind::Unsupported`].
    fn vertex_property(&self, vertex: &Self::Vertex, key: &str) -> Result<Value> {
        let _ = vertex;
        Err(unsupported("vertex property", key, "vertex_property"))
    }

    /// The property `key` of `edge`, or [`Value::NULL`]. By default an error of the kind [`ErrorKind::Unsupported`].
    fn edge_property(&self, edge: &Self::Edge, key: &str) -> Result<Value> {
        let _ = edge;
        Err(unsupported("edge property", key, "edge_property"))
    }

    /// Lets a search index a loaded graph whole. No other crate can call or implement this.
    #[doc(hidden)]
    fn as_loaded(&self, _: Sealed) -> Option<&LoadedGraph> {
        None
    }

    /// Gives each vertex a small number of its own, which spares hashing it.
    #[doc(hidden)]
    fn numbering(&self, _: Sealed) -> Option<Numbering<Self::Vertex>> {
        None
    }

    /// Other names for the labels of edges, each with its label: in RDF a predicate has its IRI and its local name.
    #[doc(hidden)]
    fn aliases(&self, _: Sealed) -> Vec<(&str, &str)> {
        Vec::new()
    }
}

pub struct Sealed;

pub type Numbering<V> = fn(&V) -> usize;

fn unsupported(what: &str, name: &str, method: &str) -> Error {
    let message = format!("the grammar tests the {what} {}, and this source has none", cite(name));
    Error::of(ErrorKind::Unsupported, format!("{message}; implement `Source::{method}`, or use combinators"))
}

/// Which edges of a vertex are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Those that leave it.
    Outgoing,
    /// Those that enter it.
    Incoming,
}

impl Source for LoadedGraph {
    type Vertex = LoadedVertex;
    type Edge = LoadedEdge;

    fn vertices(&self, visit: &mut dyn FnMut(LoadedVertex)) -> Result<()> {
        (0..self.vertex_count() as u32).map(LoadedVertex).for_each(visit);
        Ok(())
    }

    fn edges(
        &self,
        vertex: &LoadedVertex,
        direction: Direction,
        visit: &mut dyn FnMut(LoadedEdge, LoadedVertex),
    ) -> Result<()> {
        let row = self.store.edges_at(self.id(*vertex)?, direction == Direction::Incoming).map_err(Error::engine)?;
        let edges = row.traces.iter().map(|trace| trace.edge).zip(row.targets);
        edges.for_each(|(edge, other)| visit(self.edge(edge), LoadedVertex(other.0)));
        Ok(())
    }

    fn vertex_has_label(&self, vertex: &LoadedVertex, label: &str) -> Result<bool> {
        Ok(self.store.has_label(self.id(*vertex)?, label))
    }

    fn vertex_has_any_label(&self, vertex: &LoadedVertex) -> Result<bool> {
        self.vertex_has_label(vertex, ANY_LABEL)
    }

    fn vertex_property(&self, vertex: &LoadedVertex, key: &str) -> Result<Value> {
        Ok(Value(self.store.node_properties.get(key, self.id(*vertex)?.index())))
    }

    fn edge_property(&self, edge: &LoadedEdge, key: &str) -> Result<Value> {
        Ok(edge.property(key))
    }

    fn as_loaded(&self, _: Sealed) -> Option<&LoadedGraph> {
        Some(self)
    }

    fn numbering(&self, _: Sealed) -> Option<Numbering<LoadedVertex>> {
        Some(|vertex| vertex.index())
    }

    fn aliases(&self, _: Sealed) -> Vec<(&str, &str)> {
        self.store.aliases().collect()
    }
}

/// A sequence of tokens is a chain: token `i` is the edge from position `i` to position `i + 1`.
impl<T: Clone + 'static> Source for [T] {
    type Vertex = usize;
    type Edge = T;

    fn vertices(&self, visit: &mut dyn FnMut(usize)) -> Result<()> {
        (0..=self.len()).for_each(visit);
        Ok(())
    }

    fn edges(&self, &position: &usize, direction: Direction, visit: &mut dyn FnMut(T, usize)) -> Result<()> {
        let at = if direction == Direction::Outgoing { Some(position) } else { position.checked_sub(1) };
        if let Some((at, token)) = at.and_then(|at| Some((at, self.get(at)?))) {
            visit(token.clone(), at + usize::from(direction == Direction::Outgoing));
        }
        Ok(())
    }
}
