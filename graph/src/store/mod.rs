//! A graph in memory, with the names that its file gave it.

mod mismatches;
mod names;
mod properties;
mod relations;
mod schema;

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::OnceLock;

use cfpq_core::Result;
use cfpq_core::budget::{Account, Budget, table_bytes};
use cfpq_core::ids::{EdgeId, VertexId};
use cfpq_core::rsm::terminal::NamePattern;
use cfpq_core::source::relation::Relation;
use cfpq_core::source::type_names::TypeNames;
use cfpq_core::text::spelling::{cite, hint};
use hashbrown::hash_table::{Entry, HashTable};
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use self::names::Names;
pub use self::properties::{Column, Properties};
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
    /// Sorted: the vertices that have a row in a table of nodes.
    pub declared: Vec<VertexId>,
    /// All edges by their tails, and by their heads. Each is made when it is first used.
    adjacency: [OnceLock<Relation>; 2],
    pub(crate) account: Account,
}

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
    declared: Vec<VertexId>,
    pub account: Account,
}

impl Builder {
    /// `bytes` is about the size of the input.
    pub fn new(bytes: usize, budget: &Budget) -> Self {
        let (edges, edge_labels, edge_properties, node_properties, node_labels, declared) = Default::default();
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
            declared,
            account,
        }
    }

    /// Returns the edge's position, by which its properties are set.
    #[inline]
    pub fn add_edge(&mut self, tail: &str, head: &str, label: &str) -> Result<usize> {
        let ends = [self.add_vertex(tail)?, self.add_vertex(head)?];
        self.join(ends, label)
    }

    /// The vertex of that name, which may be new.
    #[inline]
    pub fn add_vertex(&mut self, name: &str) -> Result<VertexId> {
        self.vertices.intern(name).map(VertexId)
    }

    /// [`Self::add_vertex`] for a row in a table of nodes.
    pub fn declare(&mut self, name: &str) -> Result<VertexId> {
        let vertex = self.add_vertex(name)?;
        self.account.push(&mut self.declared, vertex).map(|()| vertex)
    }

    /// [`Self::add_edge`] for vertices that it has.
    #[inline]
    pub fn join(&mut self, [tail, head]: [VertexId; 2], label: &str) -> Result<usize> {
        let last = self.edge_labels.last().copied().filter(|&last| self.labels.name(last) == label);
        let label = last.map_or_else(|| self.labels.intern(label), Ok)?;
        self.account.push(&mut self.edge_labels, label)?;
        self.account.push(&mut self.edges[0], tail)?;
        self.account.push(&mut self.edges[1], head)?;
        Ok(self.edge_labels.len() - 1)
    }

    pub fn relabel(&mut self, edge: usize, label: &str) -> Result<()> {
        self.labels.intern(label).map(|label| self.edge_labels[edge] = label)
    }

    /// Keeps the first of the edges that have the same ends and label. Edges must have no properties.
    pub fn drop_repeats(&mut self) -> Result<()> {
        let (count, mut kept) = (self.edge_labels.len(), 0);
        let _seen = self.account.budget().booked(table_bytes::<usize>((count * 8 / 7).next_power_of_two() * 7 / 8))?;
        let (mut seen, [tails, heads], labels) =
            (HashTable::with_capacity(count), &mut self.edges, &mut self.edge_labels);
        for at in 0..count {
            (tails[kept], heads[kept], labels[kept]) = (tails[at], heads[at], labels[at]);
            let edge = |at: usize| (tails[at], heads[at], labels[at]);
            let hash = |at: &usize| FxBuildHasher.hash_one(edge(*at));
            if let Entry::Vacant(place) = seen.entry(hash(&kept), |&other| edge(other) == edge(kept), hash) {
                place.insert(kept);
                kept += 1;
            }
        }
        self.edges.iter_mut().for_each(|column| column.truncate(kept));
        self.edge_labels.truncate(kept);
        Ok(())
    }

    /// Labels as Neo4j's files list them: `A;B` or `:A:B`.
    pub fn add_labels(&mut self, vertex: VertexId, labels: &str) -> Result<()> {
        let mut labels = labels.split([';', ':']).map(str::trim).filter(|label| !label.is_empty());
        labels.try_for_each(|label| self.add_label(vertex, label))
    }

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
        for holders in self.node_labels.values_mut() {
            holders.sort_unstable();
            holders.dedup();
        }
        self.declared.sort_unstable();
        let mut label_ends = self.account.filled(0, self.labels.len() + 1)?;
        self.edge_labels.iter().for_each(|&label| label_ends[label as usize + 1] += 1);
        (1..label_ends.len()).for_each(|at| label_ends[at] += label_ends[at - 1]);
        if !self.edge_labels.is_sorted() {
            self.sort_by_label(&label_ends)?;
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
        let Self {
            vertices,
            edges: [tails, heads],
            edge_properties,
            node_properties,
            node_labels,
            declared,
            account,
            ..
        } = self;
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
            declared,
            adjacency: Default::default(),
            account,
        })
    }

    fn sort_by_label(&mut self, label_ends: &[usize]) -> Result<()> {
        let Self { edges, edge_labels, edge_properties, account, .. } = self;
        let _next = account.budget().booked(size_of_val(label_ends))?;
        let places = || {
            let mut next = label_ends.to_vec();
            edge_labels.iter().map(move |&label| {
                next[label as usize] += 1;
                next[label as usize] - 1
            })
        };
        for column in edges {
            let mut sorted = account.filled(VertexId::default(), column.len())?;
            places().zip(&*column).for_each(|(place, &vertex)| sorted[place] = vertex);
            account.free(std::mem::replace(column, sorted));
        }
        if !edge_properties.columns().is_empty() {
            let _places = account.budget().booked(edge_labels.len() * size_of::<usize>())?;
            edge_properties.reorder(&Vec::from_iter(places()), account)?;
        }
        Ok(())
    }
}

fn local_name(iri: &str) -> &str {
    let last = iri.rsplit(['#', '/']).next().filter(|last| last.len() < iri.len());
    last.or_else(|| iri.rsplit(':').next()).filter(|name| !name.is_empty()).unwrap_or(iri)
}

impl Graph {
    pub fn has_label(&self, vertex: VertexId, label: &str) -> bool {
        let holds = |holders: &Vec<VertexId>| holders.binary_search(&vertex).is_ok();
        match label {
            cfpq_core::rsm::terminal::ANY_LABEL => self.node_labels.values().any(holds),
            _ => self.node_labels.get(label).is_some_and(holds),
        }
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

    /// Each name of a type that is not its label as printed, with that label.
    pub fn aliases(&self) -> impl Iterator<Item = (&str, &str)> {
        let names = (0..).zip(self.types.names());
        names.flat_map(|(id, name)| self.labels_of(id).map(move |label| (&**name, label))).filter(|it| it.0 != it.1)
    }

    /// How an edge of the type `name` is printed.
    pub fn printed<'a>(&'a self, name: &'a str) -> &'a str {
        let found = self.types.matching(&NamePattern::Exact(name.to_owned())).next().map(|found| found.0);
        found.and_then(|id| self.labels.get(id as usize)).map_or(name, |label| label)
    }

    /// The labels that the type with this id stands for.
    fn labels_of(&self, type_id: u32) -> impl ExactSizeIterator<Item = &str> {
        self.type_labels[type_id as usize].iter().map(|&label| self.labels[label as usize].as_str())
    }

    fn edges_of(&self, label: u32) -> Range<usize> {
        self.label_ends[label as usize]..self.label_ends[label as usize + 1]
    }
}
