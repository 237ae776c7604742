//! A case's graph, as a loaded graph and as a source that is read lazily.

use cfpq::{Direction, Input, LoadedGraph, Loader, Result, Source, Value};
use cfpq_judge::graph::{Edge, Graph, Literal, Properties};

use crate::tables::tables;

/// Lets one check run on both.
pub trait Numbered: Source<Edge: AsRef<str>> {
    fn vertex_numbered(&self, number: u32) -> Self::Vertex;
    fn number(&self, vertex: &Self::Vertex) -> u32;
}

/// It gives the edges that enter a vertex in the opposite order to those that leave one.
pub struct Lazy(pub Graph);

/// With its position among the graph's edges.
#[derive(Clone, Debug)]
pub struct Listed(pub usize, String);

/// From `tail-label-head`, with spaces between the edges.
pub fn graph(edges: &str) -> Graph {
    let mut graph = Graph::default();
    for edge in edges.split(' ') {
        let [tail, label, head] = Vec::from_iter(edge.split('-'))[..] else { panic!("{edge} is no edge") };
        let (tail, head) = (tail.parse().unwrap(), head.parse().unwrap());
        graph.add(Edge { tail, label: label.to_owned(), head, properties: Properties::new() });
    }
    graph
}

pub fn loaded(graph: &Graph) -> Option<LoadedGraph> {
    let [edges, nodes] = tables(graph)?;
    let [edges, nodes] =
        [("edges", &edges), ("nodes", &nodes)].map(|(name, text)| Input::stream(name, text.as_bytes()));
    Some(Loader::new().graph_with_nodes(edges, nodes).unwrap())
}

pub fn value(literal: &Literal) -> Value {
    match literal {
        Literal::Boolean(truth) => (*truth).into(),
        Literal::Integer(number) => (*number).into(),
        Literal::Float(number) => (*number).into(),
        Literal::Text(text) => text.as_str().into(),
    }
}

impl AsRef<str> for Listed {
    fn as_ref(&self) -> &str {
        &self.1
    }
}

impl Source for Lazy {
    type Vertex = u32;
    type Edge = Listed;

    fn vertices(&self, visit: &mut dyn FnMut(u32)) -> Result<()> {
        self.0.nodes.keys().copied().for_each(visit);
        Ok(())
    }

    fn edges(&self, &vertex: &u32, direction: Direction, visit: &mut dyn FnMut(Listed, u32)) -> Result<()> {
        let edges =
            self.0.edges.iter().enumerate().map(|(at, edge)| (edge.tail, Listed(at, edge.label.clone()), edge.head));
        match direction {
            Direction::Outgoing => edges.filter(|each| each.0 == vertex).for_each(|each| visit(each.1, each.2)),
            Direction::Incoming => edges.rev().filter(|each| each.2 == vertex).for_each(|each| visit(each.1, each.0)),
        }
        Ok(())
    }

    fn vertex_has_label(&self, vertex: &u32, label: &str) -> Result<bool> {
        Ok(self.0.nodes[vertex].labels.iter().any(|each| each == label))
    }

    fn vertex_has_any_label(&self, vertex: &u32) -> Result<bool> {
        Ok(!self.0.nodes[vertex].labels.is_empty())
    }

    fn vertex_property(&self, vertex: &u32, key: &str) -> Result<Value> {
        Ok(self.0.nodes[vertex].properties.get(key).map_or(Value::NULL, value))
    }

    fn edge_property(&self, edge: &Listed, key: &str) -> Result<Value> {
        Ok(self.0.edges[edge.0].properties.get(key).map_or(Value::NULL, value))
    }
}

impl Numbered for Lazy {
    fn vertex_numbered(&self, number: u32) -> u32 {
        number
    }

    fn number(&self, vertex: &u32) -> u32 {
        *vertex
    }
}

impl Numbered for LoadedGraph {
    fn vertex_numbered(&self, number: u32) -> Self::Vertex {
        self.vertex(&number.to_string()).unwrap()
    }

    fn number(&self, vertex: &Self::Vertex) -> u32 {
        self.name(*vertex).parse().unwrap()
    }
}
