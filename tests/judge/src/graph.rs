//! A property graph as plain lists.

use std::collections::BTreeMap;
use std::fmt;

#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// Every vertex, also those that only edges mention.
    pub nodes: BTreeMap<u32, Node>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub labels: Vec<String>,
    pub properties: Properties,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub tail: u32,
    pub label: String,
    pub head: u32,
    pub properties: Properties,
}

pub type Properties = BTreeMap<String, Literal>;

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Boolean(bool),
    Integer(i64),
    Float(f64),
    Text(String),
}

impl Graph {
    /// Of edges without properties, each as its tail, label and head.
    pub fn of<L: ToString>(edges: impl IntoIterator<Item = (u32, L, u32)>) -> Self {
        let mut graph = Self::default();
        for (tail, label, head) in edges {
            graph.add(Edge { tail, label: label.to_string(), head, properties: Properties::new() });
        }
        graph
    }

    pub fn add(&mut self, edge: Edge) {
        self.nodes.entry(edge.tail).or_default();
        self.nodes.entry(edge.head).or_default();
        self.edges.push(edge);
    }
}

/// The `nodes` and `edges` lines of a case file, so that a failure can be pasted into one.
impl fmt::Display for Graph {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tail = |properties: &Properties| -> String {
            properties.iter().map(|(key, value)| format!(";{key}={value}")).collect()
        };
        let nodes = self.nodes.iter().map(|(vertex, node)| {
            let labels: String = node.labels.iter().map(|label| format!(":{label}")).collect();
            format!("{vertex}{labels}{}", tail(&node.properties))
        });
        let edges = self
            .edges
            .iter()
            .map(|edge| format!("{}-{}-{}{}", edge.tail, edge.label, edge.head, tail(&edge.properties)));
        write!(out, "nodes {}\nedges {}", Vec::from_iter(nodes).join(", "), Vec::from_iter(edges).join(", "))
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean(value) => write!(out, "{value}"),
            Self::Integer(value) => write!(out, "{value}"),
            Self::Float(value) => write!(out, "{value:?}"),
            Self::Text(value) => write!(out, "'{value}'"),
        }
    }
}
