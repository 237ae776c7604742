//! The rows of any source, read as a run asks for them.

use std::collections::BTreeSet;

use cfpq_core::budget::Budget;
use cfpq_core::ids::VertexId;
use cfpq_core::output::explain::Schema;
use cfpq_core::rsm::terminal::{self, ANY_LABEL, EdgeTest, NamePattern, Terminal, tested_label};
use cfpq_core::source::relation::{Relation, Row};

use super::adjacency::Adjacency;
use super::matchers::{Matchers, Tests};
use crate::error::Outcome;
use crate::{Direction, Result, Source, Value};

pub(super) const DIRECTIONS: [(Direction, terminal::Direction); 2] =
    [(Direction::Outgoing, terminal::Direction::Outgoing), (Direction::Incoming, terminal::Direction::Incoming)];

pub(super) struct Lazy<'s, S: Source + ?Sized> {
    pub adjacency: Adjacency<'s, S>,
    /// They know the first of the adjacency's types.
    matchers: Matchers,
    budget: Budget,
}

impl<'s, S: Source + ?Sized> Lazy<'s, S> {
    pub fn new(source: &'s S, label: Option<fn(&S::Edge) -> &str>, budget: &Budget) -> Self {
        Self {
            adjacency: Adjacency::new(source, label, budget),
            matchers: Matchers::new(budget),
            budget: budget.clone(),
        }
    }

    /// Returns relations with no rows yet.
    pub fn prepare(&mut self, terminals: &[Terminal], traced: bool) -> Outcome<Vec<Relation>> {
        let tests = terminals.iter().filter_map(|each| if let Terminal::Edge(test) = each { Some(test) } else { None });
        if tests.clone().any(depends_on_all_types) {
            self.adjacency.read_all()?;
        } else if !self.adjacency.has_every_edge() {
            for name in tests.flat_map(|test| &test.types) {
                if let NamePattern::Exact(name) = &name.name {
                    self.adjacency.types.intern(name)?;
                }
            }
        }
        self.matchers.index_types(&self.adjacency.types)?;
        self.matchers.prepare(terminals, traced, |id| [id], |_| true)?;
        Ok(self.matchers.each.iter().map(|each| Relation::partial(each.steps.shape(), &self.budget)).collect())
    }

    /// The steps from `vertex` that match the terminal that was prepared at position `at`.
    pub fn row(&mut self, at: usize, vertex: VertexId, tests: &Tests<S>) -> Outcome<Row<'_>> {
        let (shown, goes) = ((self.adjacency.source, tests), self.matchers.each[at].goes);
        self.matchers.each[at].steps.clear();
        self.matchers.offer_vertex(at, shown, vertex, self.adjacency.vertex(vertex))?;
        for (direction, wanted) in DIRECTIONS.into_iter().filter(|each| goes[each.0 as usize]) {
            let mut edges = self.adjacency.edges_at(vertex, direction)?;
            edges.try_for_each(|edge| self.matchers.offer_edge(at, shown, wanted, edge))?;
        }
        let steps = &self.matchers.each[at].steps;
        Ok(steps.steps(0..steps.sources().len()))
    }

    /// For a terminal of text.
    pub fn count(&mut self, terminal: &Terminal) -> Outcome<u64> {
        self.adjacency.read_all()?;
        self.prepare(std::slice::from_ref(terminal), false)?;
        (0..self.adjacency.vertex_count())
            .try_fold(0, |sum, at| Ok(sum + self.row(0, VertexId::new(at), &[])?.targets.len() as u64))
    }

    /// A source does not list its labels and keys, so the schema has only those that `terminals` name.
    pub fn with_schema<T>(&mut self, terminals: &[Terminal], check: impl FnOnce(&Schema<'_>) -> T) -> Outcome<T> {
        self.adjacency.read_all()?;
        self.matchers.index_types(&self.adjacency.types)?;
        let (adjacency, source) = (&self.adjacency, self.adjacency.source);
        let (mut labels, mut keys) = (BTreeSet::new(), BTreeSet::new());
        let is_set = |value: Result<Value>| value.map(|value| value != Value::NULL);
        for terminal in terminals {
            let tested = terminal.keys().iter().filter_map(|key| tested_label(key)).filter(|&label| label != ANY_LABEL);
            for label in terminal.labels().iter().map(String::as_str).chain(tested) {
                if !labels.contains(label)
                    && any(adjacency.vertices().map(|each| source.vertex_has_label(each, label)))?
                {
                    labels.insert(label.to_owned());
                }
            }
            for key in terminal.keys().iter().filter(|key| tested_label(key).is_none()) {
                let is_known = keys.contains(key)
                    || match terminal.takes_step() {
                        true => any(adjacency.edges().map(|each| is_set(source.edge_property(each, key))))?,
                        false => any(adjacency.vertices().map(|each| is_set(source.vertex_property(each, key))))?,
                    };
                keys.extend(is_known.then(|| key.clone()));
            }
        }
        let (labels, keys) = (Vec::from_iter(labels), Vec::from_iter(keys));
        Ok(check(&Schema { types: &self.matchers.types, has_edges: &|_| true, labels: &labels, keys: &keys }))
    }
}

/// What `x_r`, `load_{i}`, `-[:!a]->` and `-->` match depends on the types that there are.
fn depends_on_all_types(test: &EdgeTest) -> bool {
    test.is_open() || test.types.iter().any(|name| name.inverse.is_some())
}

fn any(mut answers: impl Iterator<Item = Result<bool>>) -> Result<bool> {
    answers.find(|answer| !matches!(answer, Ok(false))).unwrap_or(Ok(false))
}
