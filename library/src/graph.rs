//! A plain graph in memory.

use std::collections::HashMap;
use std::hash::Hash;

use crate::{Direction, Result, Source};

/// A directed multigraph with vertices `V` and edges `E`. It collects from `(tail, edge, head)`.
#[derive(Clone, Debug)]
pub struct Graph<V, E> {
    vertices: Vec<Entry<V, E>>,
    positions: HashMap<V, usize>,
}

#[derive(Clone, Debug)]
struct Entry<V, E> {
    vertex: V,
    /// By direction, with the position of the other end.
    edges: [Vec<(E, usize)>; 2],
}

impl<V, E> Default for Graph<V, E> {
    fn default() -> Self {
        Self { vertices: Vec::new(), positions: HashMap::new() }
    }
}

impl<V: Clone + Eq + Hash, E: Clone> Graph<V, E> {
    /// Adds a vertex that may have no edges.
    pub fn add_vertex(&mut self, vertex: V) {
        self.position(vertex);
    }

    /// Adds an edge, and those of its ends that are new.
    pub fn add_edge(&mut self, tail: V, edge: E, head: V) {
        let (tail, head) = (self.position(tail), self.position(head));
        self.vertices[tail].edges[Direction::Outgoing as usize].push((edge.clone(), head));
        self.vertices[head].edges[Direction::Incoming as usize].push((edge, tail));
    }

    fn position(&mut self, vertex: V) -> usize {
        *self.positions.entry(vertex).or_insert_with_key(|vertex| {
            self.vertices.push(Entry { vertex: vertex.clone(), edges: Default::default() });
            self.vertices.len() - 1
        })
    }
}

impl<V: Clone + Eq + Hash, E: Clone> FromIterator<(V, E, V)> for Graph<V, E> {
    fn from_iter<I: IntoIterator<Item = (V, E, V)>>(edges: I) -> Self {
        let mut graph = Self::default();
        edges.into_iter().for_each(|(tail, edge, head)| graph.add_edge(tail, edge, head));
        graph
    }
}

impl<V: Clone + Eq + Hash + 'static, E: Clone + 'static> Source for Graph<V, E> {
    type Vertex = V;
    type Edge = E;

    fn vertices(&self, visit: &mut dyn FnMut(V)) -> Result<()> {
        self.vertices.iter().for_each(|entry| visit(entry.vertex.clone()));
        Ok(())
    }

    fn edges(&self, vertex: &V, direction: Direction, visit: &mut dyn FnMut(E, V)) -> Result<()> {
        for (edge, other) in
            self.positions.get(vertex).into_iter().flat_map(|&at| &self.vertices[at].edges[direction as usize])
        {
            visit(edge.clone(), self.vertices[*other].vertex.clone());
        }
        Ok(())
    }
}
