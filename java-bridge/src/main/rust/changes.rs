//! What some commits have touched, as `Changes.java` writes it, and which rows of a terminal that outdates.

use cfpq_core::ids::VertexId;
use cfpq_core::rsm::terminal::{ANY_LABEL, EdgeTest, NodeTest, Terminal, tested_label};
use cfpq_core::source::relation::Relation;
use cfpq_core::source::type_names::TypeNames;

use crate::error::Result;
use crate::protocol::touch;
use crate::vertex_map::VertexMap;
use crate::words::{MALFORMED, Reader};

/// Java's log bounds its size.
#[derive(Default)]
pub struct Changes<'a> {
    pub deleted: &'a [i64],
    /// Those that still exist. One may also have been deleted before, under the same id.
    pub created: &'a [i64],
    labels: Vec<(String, &'a [i64])>,
    /// No key stands for anything that a node test can ask.
    node_keys: Vec<(Option<String>, &'a [i64])>,
    /// The type of each of `edges`.
    types: TypeNames,
    edges: Vec<(EdgeChange, &'a [i64])>,
    /// Nodes whose edges of any type may have been misread.
    disturbed: Vec<i64>,
}

enum EdgeChange {
    AddedOrRemoved,
    /// Of that key, or of any.
    Property(Option<String>),
}

/// What the changes mean for one terminal.
#[derive(Default)]
pub struct Effect<'a> {
    /// Its names may now stand for other types, so no row can be trusted.
    pub is_total: bool,
    changed: Vec<&'a [i64]>,
    /// Nodes whose rows can only have become empty.
    emptied: &'a [i64],
}

impl<'a> Changes<'a> {
    pub fn read(words: &mut Reader<'a>) -> Result<Self> {
        let (mut changes, mut types) = (Self::default(), Vec::new());
        while !words.is_empty() {
            let (kind, name, key) = (words.word()?, words.optional(Reader::string)?, words.optional(Reader::string)?);
            let nodes = words.slice()?;
            match (kind, name) {
                (touch::DELETED, None) => changes.deleted = nodes,
                (touch::CREATED, None) => changes.created = nodes,
                (touch::LABEL, Some(label)) => changes.labels.push((label, nodes)),
                (touch::NODE_PROPERTY, None) => changes.node_keys.push((key, nodes)),
                (touch::EDGES, None) => changes.disturbed.extend(nodes),
                (touch::EDGES | touch::EDGE_PROPERTY, Some(name)) => {
                    let is_property = kind == touch::EDGE_PROPERTY;
                    let change = if is_property { EdgeChange::Property(key) } else { EdgeChange::AddedOrRemoved };
                    changes.edges.push((change, nodes));
                    types.push(name);
                }
                _ => return Err(MALFORMED),
            }
        }
        Ok(Self { types: TypeNames::new(types), ..changes })
    }

    /// A node has its vertex before its edges are asked for, so only those that have one can have been misread.
    pub fn narrow_to(&mut self, vertices: &VertexMap) {
        self.disturbed.retain(|&node| vertices.get(node).is_some());
    }

    /// `None` if the terminal cannot tell that anything has changed.
    pub fn effect(&self, terminal: &Terminal) -> Option<Effect<'_>> {
        let mut effect = match terminal {
            Terminal::Node(test) => self.on_node_test(test),
            Terminal::Edge(test) => self.on_edge_test(test),
            Terminal::Custom { .. } => return None,
        };
        effect.changed.retain(|nodes| !nodes.is_empty());
        (effect.is_total || !effect.changed.is_empty() || !effect.emptied.is_empty()).then_some(effect)
    }

    fn on_node_test(&self, NodeTest { labels, filter }: &NodeTest) -> Effect<'_> {
        let tested = || filter.keys.iter().filter_map(|key| tested_label(key));
        let is_read = |label: &String| labels.contains(label) || tested().any(|it| it == label || it == ANY_LABEL);
        let by_label = self.labels.iter().filter(|(label, _)| is_read(label));
        let by_key = self.node_keys.iter().filter(|(key, _)| key.as_ref().is_none_or(|key| filter.keys.contains(key)));
        // A new node that has a label is among that label's nodes.
        let new = labels.is_empty().then_some(self.created);
        let changed = by_label.map(|group| group.1).chain(by_key.map(|group| group.1)).chain(new).collect();
        Effect { is_total: false, changed, emptied: self.deleted }
    }

    fn on_edge_test(&self, test: &EdgeTest) -> Effect<'_> {
        let group = |id: u32| &self.edges[id as usize];
        // `x_r` means `^x` exactly while the graph has no edge of `x_r`.
        let mut ambiguous = test.types.iter().filter(|name| name.inverse.is_some());
        let is_total = ambiguous.any(|name| {
            self.types.matching(&name.name).any(|(id, _)| matches!(group(id).0, EdgeChange::AddedOrRemoved))
        });
        let walks = [true, false].map(|has_edges| self.types.resolve(test, |_| has_edges));
        let mut ids = Vec::from_iter(walks.iter().flatten().map(|walk| walk.id));
        ids.sort_unstable();
        ids.dedup();
        let loses_edges = ids.iter().any(|&id| matches!(group(id).0, EdgeChange::AddedOrRemoved));
        let seen = ids.into_iter().map(group).filter(|(change, _)| match change {
            EdgeChange::AddedOrRemoved => true,
            EdgeChange::Property(Some(key)) => test.filter.keys.contains(key),
            EdgeChange::Property(None) => !test.filter.keys.is_empty(),
        });
        let changed = seen.map(|group| group.1).chain([&*self.disturbed]).collect();
        Effect { is_total, changed, emptied: if loses_edges { self.deleted } else { &[] } }
    }
}

impl Effect<'_> {
    /// The known rows of `relation` that must be read again, perhaps with repeats. A whole relation knows every node's.
    pub fn outdated_rows(&self, relation: &Relation, vertices: &mut VertexMap) -> Result<Vec<VertexId>> {
        let mut rows = Vec::new();
        for &node in self.changed.iter().copied().flatten() {
            let vertex = if relation.was_whole() { Some(vertices.intern(node)?) } else { vertices.get(node) };
            rows.extend(vertex.filter(|&vertex| relation.targets(vertex).is_some()));
        }
        let emptied = self.emptied.iter().filter_map(|&node| vertices.get(node));
        rows.extend(emptied.filter(|&vertex| relation.targets(vertex).is_some_and(|row| !row.is_empty())));
        Ok(rows)
    }
}
