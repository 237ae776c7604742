//! A loaded graph with edges added and removed.

use std::sync::Arc;

use cfpq_core::budget::Account;
use cfpq_core::ids::{EdgeId, VertexId};
use cfpq_core::sets::kernels::{set_bit, test_bit, words_for};
use cfpq_graph::store::Names;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::error::Outcome;
use crate::source::{Numbering, Sealed};
use crate::{Direction, Error, LoadedEdge, LoadedGraph, LoadedVertex, Memory, Result, Source, Value};

/// A [`LoadedGraph`] that can be changed, for a [`Watch`](crate::Watch) to follow. It shares what was loaded.
///
/// A vertex exists while it has an edge. So does one that has a row in the table of nodes, or was loaded without edges.
pub struct EditedGraph {
    base: LoadedGraph,
    /// Those of the vertices after the base's.
    names: Names,
    added: FxHashMap<(LoadedVertex, Direction), SmallVec<[Added; 1]>>,
    /// A bit for each loaded edge, as far as the last that has been removed.
    removed: Vec<u64>,
    /// That of the edge that was added last, which the next often shares.
    last_label: Arc<str>,
    account: Account,
}

/// An edge's label and its other end.
type Added = (Arc<str>, LoadedVertex);

/// An edge of an [`EditedGraph`]. To a text grammar it is its label.
#[derive(Clone, Debug)]
pub struct EditedEdge(Origin);

#[derive(Clone, Debug)]
enum Origin {
    Loaded(LoadedEdge),
    Added(Arc<str>),
}

impl EditedGraph {
    /// What is added counts against `memory`.
    pub fn new(base: &LoadedGraph, memory: &Memory) -> Self {
        let (names, added, removed) = (Names::new(0, &memory.0), FxHashMap::default(), Vec::new());
        Self { base: base.clone(), names, added, removed, last_label: "".into(), account: memory.0.account() }
    }

    /// The name of a vertex that it has or has had.
    pub fn name(&self, vertex: LoadedVertex) -> &str {
        match vertex.index().checked_sub(self.base.vertex_count()) {
            Some(own) => self.names.name(own as u32),
            None => self.base.name(vertex),
        }
    }

    /// Adds an edge without properties, and returns its tail and its head.
    pub fn add_edge(&mut self, tail: &str, label: &str, head: &str) -> Result<[LoadedVertex; 2]> {
        let label = self.base.store.printed(label);
        if *self.last_label != *label {
            self.last_label = label.into();
        }
        Ok(self.add(tail, self.last_label.clone(), head)?)
    }

    /// Removes one such edge and returns its tail and its head, unless there is none.
    pub fn remove_edge(&mut self, tail: &str, label: &str, head: &str) -> Result<Option<[LoadedVertex; 2]>> {
        let (Some(tail), Some(head)) = (self.find(tail), self.find(head)) else { return Ok(None) };
        let store = self.base.store.clone();
        let label = store.printed(label);
        if self.unlink((tail, Direction::Outgoing), label, head) {
            self.unlink((head, Direction::Incoming), label, tail);
            self.account.refund(added_bytes(label));
            return Ok(Some([tail, head]));
        }
        let is_it = |&(id, other): &_| other == head && store.label(id) == label;
        let Some((id, _)) = self.loaded_edges(tail, Direction::Outgoing)?.find(is_it) else { return Ok(None) };
        self.account.lengthen(&mut self.removed, words_for(id.0 as usize + 1), 0).map_err(Error::engine)?;
        set_bit(&mut self.removed, id.0 as usize);
        Ok(Some([tail, head]))
    }

    /// Whether the vertex exists now.
    pub fn contains(&self, vertex: LoadedVertex) -> Result<bool> {
        let mut was_isolated = vertex.index() < self.base.vertex_count();
        for direction in [Direction::Outgoing, Direction::Incoming] {
            if self.added.contains_key(&(vertex, direction)) || self.loaded_edges(vertex, direction)?.next().is_some() {
                return Ok(true);
            }
            let loaded = self.base.store.edges_at(VertexId(vertex.0), direction == Direction::Incoming);
            was_isolated &= loaded.map_err(Error::engine)?.targets.is_empty();
        }
        Ok(was_isolated || self.base.store.declared.binary_search(&VertexId(vertex.0)).is_ok())
    }

    fn find(&self, name: &str) -> Option<LoadedVertex> {
        let own = || self.names.find(name).map(|own| own + self.base.vertex_count() as u32);
        self.base.store.vertices.find(name).or_else(own).map(LoadedVertex)
    }

    fn add(&mut self, tail: &str, label: Arc<str>, head: &str) -> Outcome<[LoadedVertex; 2]> {
        let mut vertex = |name| match self.find(name) {
            Some(known) => Ok(known),
            None => self.names.intern(name).map(|own| LoadedVertex(own + self.base.vertex_count() as u32)),
        };
        let (tail, head) = (vertex(tail)?, vertex(head)?);
        self.account.charge(added_bytes(&label))?;
        self.added.entry((tail, Direction::Outgoing)).or_default().push((label.clone(), head));
        self.added.entry((head, Direction::Incoming)).or_default().push((label, tail));
        Ok([tail, head])
    }

    fn unlink(&mut self, at: (LoadedVertex, Direction), label: &str, other: LoadedVertex) -> bool {
        let Some(edges) = self.added.get_mut(&at) else { return false };
        let Some(position) = edges.iter().rposition(|edge| edge.1 == other && *edge.0 == *label) else { return false };
        edges.swap_remove(position);
        if edges.is_empty() {
            self.added.remove(&at);
        }
        true
    }

    fn loaded_edges(&self, at: LoadedVertex, way: Direction) -> Result<impl Iterator<Item = (EdgeId, LoadedVertex)>> {
        let row = self.base.store.edges_at(VertexId(at.0), way == Direction::Incoming).map_err(Error::engine)?;
        let edges = row.traces.iter().zip(row.targets).map(|(trace, other)| (trace.edge, LoadedVertex(other.0)));
        Ok(edges.filter(|edge| !test_bit(&self.removed, edge.0.0 as usize)))
    }

    fn is_loaded(&self, vertex: &LoadedVertex) -> bool {
        vertex.index() < self.base.vertex_count()
    }
}

/// At most: the label, and at each end an entry in the map and a short list.
fn added_bytes(label: &str) -> usize {
    16 + label.len() + 2 * (64 + 4 * size_of::<Added>())
}

impl Source for EditedGraph {
    type Vertex = LoadedVertex;
    type Edge = EditedEdge;

    fn vertices(&self, visit: &mut dyn FnMut(LoadedVertex)) -> Result<()> {
        for vertex in (0..(self.base.vertex_count() + self.names.len()) as u32).map(LoadedVertex) {
            if self.removed.is_empty() && self.is_loaded(&vertex) || self.contains(vertex)? {
                visit(vertex);
            }
        }
        Ok(())
    }

    fn edges(&self, at: &LoadedVertex, way: Direction, visit: &mut dyn FnMut(EditedEdge, LoadedVertex)) -> Result<()> {
        for (id, other) in self.loaded_edges(*at, way)? {
            visit(EditedEdge(Origin::Loaded(self.base.edge(id))), other);
        }
        for (label, other) in self.added.get(&(*at, way)).into_iter().flatten() {
            visit(EditedEdge(Origin::Added(label.clone())), *other);
        }
        Ok(())
    }

    fn vertex_has_label(&self, vertex: &LoadedVertex, label: &str) -> Result<bool> {
        Ok(self.is_loaded(vertex) && self.base.vertex_has_label(vertex, label)?)
    }

    fn vertex_has_any_label(&self, vertex: &LoadedVertex) -> Result<bool> {
        Ok(self.is_loaded(vertex) && self.base.vertex_has_any_label(vertex)?)
    }

    fn vertex_property(&self, vertex: &LoadedVertex, key: &str) -> Result<Value> {
        if self.is_loaded(vertex) { self.base.vertex_property(vertex, key) } else { Ok(Value::NULL) }
    }

    fn edge_property(&self, edge: &EditedEdge, key: &str) -> Result<Value> {
        Ok(if let Origin::Loaded(edge) = &edge.0 { edge.property(key) } else { Value::NULL })
    }

    fn numbering(&self, sealed: Sealed) -> Option<Numbering<LoadedVertex>> {
        self.base.numbering(sealed)
    }

    fn aliases(&self, sealed: Sealed) -> Vec<(&str, &str)> {
        self.base.aliases(sealed)
    }
}

impl AsRef<str> for EditedEdge {
    #[inline]
    fn as_ref(&self) -> &str {
        match &self.0 {
            Origin::Loaded(edge) => edge.label(),
            Origin::Added(label) => label,
        }
    }
}
