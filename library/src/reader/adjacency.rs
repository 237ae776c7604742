//! The part of a source that has been read, with one number for each vertex and each edge.
//!
//! A source shows an edge twice, at its tail and at its head, and its edges cannot be compared. But whichever end is read
//! first shows all the edges between the two vertices. Those are kept for both ends, and the other's are passed over.

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{EdgeId, NIL, VertexId};
use cfpq_core::source::matching::Edge;
use cfpq_graph::store::Names;
use rustc_hash::FxHashMap;

use crate::error::Outcome;
use crate::{Direction, Source};

pub(super) struct Adjacency<'s, S: Source + ?Sized> {
    pub source: &'s S,
    /// The way to an edge's type, for a text grammar.
    label: Option<fn(&S::Edge) -> &str>,
    pub types: Names,
    vertices: Vec<VertexEntry<S::Vertex>>,
    ids: FxHashMap<S::Vertex, VertexId>,
    edges: Vec<EdgeEntry<S::Edge>>,
    has_every_vertex: bool,
    has_every_edge: bool,
    account: Account,
}

/// The arrays are by [`Direction`].
struct VertexEntry<V> {
    vertex: V,
    /// The ends of its list of edges.
    first: [u32; 2],
    last: [u32; 2],
    is_read: [bool; 2],
}

struct EdgeEntry<E> {
    edge: E,
    type_id: u32,
    /// The tail and the head, and the next edge in the list of each.
    ends: [VertexId; 2],
    next: [u32; 2],
}

impl<'s, S: Source + ?Sized> Adjacency<'s, S> {
    pub fn new(source: &'s S, label: Option<fn(&S::Edge) -> &str>, budget: &Budget) -> Self {
        let (vertices, ids, edges, has_every_vertex, has_every_edge) = Default::default();
        let (types, account) = (Names::new(0, budget), budget.account());
        Self { source, label, types, vertices, ids, edges, has_every_vertex, has_every_edge, account }
    }

    pub fn id(&mut self, vertex: S::Vertex) -> cfpq_core::Result<VertexId> {
        if let Some(&id) = self.ids.get(&vertex) {
            return Ok(id);
        }
        let id = VertexId::checked(self.vertices.len(), "vertices")?;
        let entry = VertexEntry { vertex: vertex.clone(), first: [NIL; 2], last: [NIL; 2], is_read: [false; 2] };
        self.account.push(&mut self.vertices, entry)?;
        self.account.reserve_entry(&mut self.ids)?;
        self.ids.insert(vertex, id);
        Ok(id)
    }

    pub fn vertex(&self, id: VertexId) -> &S::Vertex {
        &self.vertices[id.index()].vertex
    }

    pub fn edge(&self, id: EdgeId) -> &S::Edge {
        &self.edges[id.0 as usize].edge
    }

    pub fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    pub fn vertices(&self) -> impl Iterator<Item = &S::Vertex> {
        self.vertices.iter().map(|entry| &entry.vertex)
    }

    pub fn edges(&self) -> impl Iterator<Item = &S::Edge> {
        self.edges.iter().map(|entry| &entry.edge)
    }

    pub fn has_every_edge(&self) -> bool {
        self.has_every_edge
    }

    pub fn read_vertices(&mut self) -> Outcome<()> {
        let (source, mut outcome) = (self.source, Ok(()));
        if !std::mem::replace(&mut self.has_every_vertex, true) {
            source.vertices(&mut |vertex| outcome = outcome.clone().and_then(|()| self.id(vertex).map(drop)))?;
        }
        Ok(outcome?)
    }

    pub fn read_all(&mut self) -> Outcome<()> {
        if !self.has_every_edge {
            self.read_vertices()?;
            (0..self.vertices.len()).try_for_each(|at| self.read(VertexId::new(at), Direction::Outgoing))?;
            self.has_every_edge = true;
        }
        Ok(())
    }

    /// The edges that leave or enter `vertex`, each with its type's id and what the source gave.
    pub fn edges_at(
        &mut self,
        vertex: VertexId,
        direction: Direction,
    ) -> Outcome<impl Iterator<Item = (Edge, u32, &S::Edge)>> {
        self.read(vertex, direction)?;
        let (edges, side) = (&self.edges, direction as usize);
        let mut next = self.vertices[vertex.index()].first[side];
        Ok(std::iter::from_fn(move || {
            let entry = edges.get(next as usize)?;
            let id = EdgeId(std::mem::replace(&mut next, entry.next[side]).into());
            Some((Edge { id, tail: entry.ends[0], head: entry.ends[1] }, entry.type_id, &entry.edge))
        }))
    }

    fn read(&mut self, vertex: VertexId, direction: Direction) -> Outcome<()> {
        if self.has_every_edge || self.vertices[vertex.index()].is_read[direction as usize] {
            return Ok(());
        }
        let (source, mut outcome) = (self.source, Ok(()));
        source.edges(&self.vertex(vertex).clone(), direction, &mut |edge, other| {
            if outcome.is_ok() {
                outcome = self.id(other).and_then(|other| self.add(edge, (vertex, direction), other));
            }
        })?;
        self.vertices[vertex.index()].is_read[direction as usize] = true;
        Ok(outcome?)
    }

    fn add(&mut self, edge: S::Edge, (at, direction): (VertexId, Direction), other: VertexId) -> cfpq_core::Result<()> {
        if self.vertices[other.index()].is_read[1 - direction as usize] {
            return Ok(());
        }
        let id = VertexId::checked(self.edges.len(), "edges")?.0;
        let type_id = self.label.map_or(Ok(0), |label| self.types.intern(label(&edge)))?;
        let ends = if direction == Direction::Outgoing { [at, other] } else { [other, at] };
        self.account.push(&mut self.edges, EdgeEntry { edge, type_id, ends, next: [NIL; 2] })?;
        for (side, end) in ends.into_iter().enumerate() {
            let entry = &mut self.vertices[end.index()];
            match std::mem::replace(&mut entry.last[side], id) {
                NIL => entry.first[side] = id,
                last => self.edges[last as usize].next[side] = id,
            }
        }
        Ok(())
    }
}
