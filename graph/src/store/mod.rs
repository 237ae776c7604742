//! A graph in memory, with the names that its file gave it.

mod names;
mod relations;
mod schema;

use std::ops::Range;
use std::sync::OnceLock;

use cfpq_core::Result;
use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{EdgeId, VertexId};
use cfpq_core::rsm::value::Value;
use cfpq_core::source::relation::Relation;
use cfpq_core::source::type_names::TypeNames;
use cfpq_core::text::spelling::{cite, hint};
use rustc_hash::FxHashMap;

pub use self::names::Names;
use crate::{Error, ErrorKind};

pub struct Graph {
    pub vertices: Names,
    /// The edges, sorted by label. An edge's id is its position.
    pub tails: Vec<VertexId>,
    pub heads: Vec<VertexId>,
    /// Where each label's edges end, after a leading zero.
    label_ends: Vec<usize>,
    /// Each label as it is printed.
    labels: Vec<String>,
    /// The names that a grammar may use, and the labels that each stands for: an IRI also has its local name.
    pub types: TypeNames,
    type_labels: Vec<Vec<u32>>,
    pub edge_properties: Properties,
    pub node_properties: Properties,
    /// The vertices that have each label, in order.
    pub node_labels: FxHashMap<String, Vec<VertexId>>,
    /// All edges by their tails, and by their heads. Each is made when it is first used.
    adjacency: [OnceLock<Relation>; 2],
    pub(crate) account: Account,
}

/// For each key, its values by edge or by vertex. A column may stop short.
#[derive(Default)]
pub struct Properties(pub Vec<(String, Vec<Value>)>);

pub struct Builder {
    pub vertices: Names,
    labels: Names,
    edges: [Vec<VertexId>; 2],
    edge_labels: Vec<u32>,
    /// Whether the labels are IRIs.
    pub has_iris: bool,
    pub edge_properties: Properties,
    pub node_properties: Properties,
    node_labels: FxHashMap<String, Vec<VertexId>>,
    pub account: Account,
}

impl Builder {
    /// `bytes` is about the size of the input.
    pub fn new(bytes: usize, budget: &Budget) -> Self {
        let (edges, edge_labels, edge_properties, node_properties, node_labels) = Default::default();
        let (vertices, labels, account) =
            (Names::new(bytes / 4 + 1024, budget), Names::new(0, budget), budget.account());
        Self {
            vertices,
            labels,
            edges,
            edge_labels,
            has_iris: false,
            edge_properties,
            node_properties,
            node_labels,
            account,
        }
    }

    /// Returns the edge's position, by which its properties are set.
    #[inline]
    pub fn add_edge(&mut self, tail: &str, head: &str, label: &str) -> Result<usize> {
        let last = self.edge_labels.last().copied().filter(|&last| self.labels.name(last) == label);
        let label = last.map_or_else(|| self.labels.intern(label), Ok)?;
        self.account.push(&mut self.edge_labels, label)?;
        for (column, name) in self.edges.iter_mut().zip([tail, head]) {
            self.account.push(column, VertexId(self.vertices.intern(name)?))?;
        }
        Ok(self.edge_labels.len() - 1)
    }

    /// A vertex's labels are added one after another.
    pub fn add_label(&mut self, vertex: VertexId, label: &str) -> Result<()> {
        let holders = match self.node_labels.get_mut(label) {
            Some(holders) => holders,
            None => {
                self.account.charge(label.len())?;
                self.account.reserve_entry(&mut self.node_labels)?;
                self.node_labels.entry(label.to_owned()).or_default()
            }
        };
        if holders.last() == Some(&vertex) { Ok(()) } else { self.account.push(holders, vertex) }
    }

    pub fn finish(mut self) -> Result<Graph> {
        self.node_labels.values_mut().for_each(|holders| holders.sort_unstable());
        let mut label_ends = self.account.filled(0, self.labels.len() + 1)?;
        self.edge_labels.iter().for_each(|&label| label_ends[label as usize + 1] += 1);
        (1..label_ends.len()).for_each(|at| label_ends[at] += label_ends[at - 1]);
        if !self.edge_labels.is_sorted() {
            for column in &mut self.edges {
                sort_by_label(column, &self.edge_labels, &label_ends, &mut self.account)?;
            }
            for (_, column) in &mut self.edge_properties.0 {
                sort_by_label(column, &self.edge_labels, &label_ends, &mut self.account)?;
            }
        }
        self.account.free(self.edge_labels);

        let text_bytes = |names: &Names| names.iter().map(|name| size_of::<String>() + name.len()).sum::<usize>();
        self.account.charge(text_bytes(&self.labels) + self.labels.len() * size_of::<u32>())?;
        let mut labels: Vec<String> = self.labels.iter().map(str::to_owned).collect();
        let mut type_labels = self.account.filled(Vec::new(), labels.len())?;
        (0..).zip(&mut type_labels).for_each(|(label, named)| *named = vec![label]);
        for (label, iri) in (0..).zip(&labels).filter(|_| self.has_iris) {
            let alias = self.labels.intern(local_name(iri))?;
            self.account.lengthen(&mut type_labels, self.labels.len(), Vec::new())?;
            if alias != label {
                self.account.push(&mut type_labels[alias as usize], label)?;
            }
        }
        for (alias, named) in (0..).zip(&type_labels).skip(labels.len()).filter(|(_, named)| named.len() == 1) {
            labels[named[0] as usize] = self.labels.name(alias).to_owned();
        }
        self.account.charge(text_bytes(&self.labels) + self.labels.len() * size_of::<u32>())?;
        let types = TypeNames::new(self.labels.iter());
        let Self { vertices, edges: [tails, heads], edge_properties, node_properties, node_labels, account, .. } = self;
        Ok(Graph {
            vertices,
            tails,
            heads,
            label_ends,
            labels,
            types,
            type_labels,
            edge_properties,
            node_properties,
            node_labels,
            adjacency: Default::default(),
            account,
        })
    }
}

fn sort_by_label<T: Clone + Default>(
    column: &mut Vec<T>,
    labels: &[u32],
    label_ends: &[usize],
    account: &mut Account,
) -> Result<()> {
    let _next = account.budget().booked(size_of_val(label_ends))?;
    let (mut sorted, mut next) = (account.filled(T::default(), labels.len())?, label_ends.to_vec());
    for (at, &label) in labels.iter().enumerate() {
        sorted[next[label as usize]] = column.get_mut(at).map(std::mem::take).unwrap_or_default();
        next[label as usize] += 1;
    }
    account.free(std::mem::replace(column, sorted));
    Ok(())
}

fn local_name(iri: &str) -> &str {
    let last = iri.rsplit(['#', '/']).next().filter(|last| last.len() < iri.len());
    last.or_else(|| iri.rsplit(':').next()).filter(|name| !name.is_empty()).unwrap_or(iri)
}

impl Graph {
    pub fn has_label(&self, vertex: VertexId, label: &str) -> bool {
        self.node_labels.get(label).is_some_and(|holders| holders.binary_search(&vertex).is_ok())
    }

    /// The error for a name that no vertex has.
    pub fn no_vertex(&self, name: &str) -> Error {
        Error::new(
            ErrorKind::Name,
            format!("the graph has no vertex {}{}", cite(name), hint(name, self.vertices.iter())),
        )
    }

    #[inline]
    pub fn label(&self, edge: EdgeId) -> &str {
        &self.labels[self.label_ends.partition_point(|&end| end <= edge.0 as usize) - 1]
    }

    /// The labels that the type with this id stands for.
    fn labels_of(&self, type_id: u32) -> impl ExactSizeIterator<Item = &str> {
        self.type_labels[type_id as usize].iter().map(|&label| self.labels[label as usize].as_str())
    }

    fn edges_of(&self, label: u32) -> Range<usize> {
        self.label_ends[label as usize]..self.label_ends[label as usize + 1]
    }
}

impl Properties {
    /// The position of a new column.
    pub fn add(&mut self, key: &str) -> usize {
        self.0.push((key.to_owned(), Vec::new()));
        self.0.len() - 1
    }

    pub fn set(&mut self, column: usize, at: usize, value: Value, account: &mut Account) -> Result<()> {
        let values = &mut self.0[column].1;
        let more = (at + 1).saturating_sub(values.len());
        account.charge(value.heap_bytes())?;
        account.reserve(values, more)?;
        values.resize(values.len() + more, Value::Null);
        values[at] = value;
        Ok(())
    }

    /// Null if the edge or vertex at that position has no such property.
    pub fn get(&self, key: &str, at: usize) -> Value {
        self.column(key).get(at).cloned().unwrap_or_default()
    }

    fn column(&self, key: &str) -> &[Value] {
        self.0.iter().find(|column| column.0 == key).map_or(&[], |column| &column.1)
    }
}
