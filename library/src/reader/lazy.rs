//! The rows of any source, read as a run asks for them.

use std::collections::BTreeSet;
use std::rc::Rc;

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{ValueId, VertexId};
use cfpq_core::output::explain::Schema;
use cfpq_core::rsm::terminal::{self, EdgeTest, NamePattern, Terminal};
use cfpq_core::rsm::value::Interner;
use cfpq_core::source::matching::{self, Matches};
use cfpq_core::source::relation::{Relation, Row, Shape};
use cfpq_core::source::type_names::{TypeNames, Walk};

use super::adjacency::Adjacency;
use crate::error::Outcome;
use crate::node::{Kind, Node};
use crate::{Direction, Error, Result, Source, Value};

const DIRECTIONS: [(Direction, terminal::Direction); 2] =
    [(Direction::Outgoing, terminal::Direction::Outgoing), (Direction::Incoming, terminal::Direction::Incoming)];

pub(super) struct Lazy<'s, S: Source + ?Sized> {
    pub adjacency: Adjacency<'s, S>,
    /// The first of the adjacency's types: all that a terminal can match.
    types: TypeNames,
    /// By terminal.
    matchers: Vec<Matcher>,
    values: Interner,
    account: Account,
}

struct Matcher {
    /// Sorted by type. To combinators, every edge is of type zero.
    walks: Vec<Walk<ValueId>>,
    /// By direction, whether any walk goes that way.
    goes: [bool; 2],
    row: Matches,
    _account: Account,
}

impl<'s, S: Source + ?Sized> Lazy<'s, S> {
    pub fn new(source: &'s S, label: Option<fn(&S::Edge) -> &str>, budget: &Budget) -> Self {
        let (adjacency, values) = (Adjacency::new(source, label, budget), Interner::new(budget));
        Self { adjacency, types: TypeNames::default(), matchers: Vec::new(), values, account: budget.account() }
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
        self.index_types()?;
        self.matchers = terminals.iter().map(|terminal| self.matcher(terminal, traced)).collect::<Outcome<_>>()?;
        Ok(self.matchers.iter().map(|each| Relation::partial(each.row.shape(), self.account.budget())).collect())
    }

    /// The steps from `vertex` that match `terminal`, which was prepared at position `at`.
    pub fn row(
        &mut self,
        at: usize,
        terminal: &Terminal,
        vertex: VertexId,
        tests: &[Rc<Node<S::Vertex, S::Edge>>],
    ) -> Outcome<Row<'_>> {
        let (Matcher { walks, goes, row, .. }, source) = (&mut self.matchers[at], self.adjacency.source);
        let closure = if let Terminal::Custom { id, .. } = terminal { Some(&tests[*id as usize].kind) } else { None };
        let (keys, mut failure, mut label_failure) = (terminal.keys(), None, None);
        row.clear();
        let node = self.adjacency.vertex(vertex);
        if !terminal.takes_step() && !matches!(closure, Some(Kind::Vertex(test)) if !test(node)) {
            let has_label = |label: &str| or_note(source.vertex_has_label(node, label), &mut label_failure);
            let property = |key: usize| or_note(source.vertex_property(node, &keys[key]), &mut failure).0;
            row.offer_vertex(terminal, vertex, has_label, property, &mut self.values)?;
        }
        for (direction, wanted) in DIRECTIONS.into_iter().filter(|each| goes[each.0 as usize]) {
            for (ends, type_id, edge) in self.adjacency.edges_at(vertex, direction)? {
                if matches!(closure, Some(Kind::Edge(_, test)) if !test(edge)) {
                    continue;
                }
                let first = walks.partition_point(|walk| walk.id < type_id);
                for &walk in walks[first..].iter().take_while(|walk| walk.id == type_id) {
                    let property = |key: usize| or_note(source.edge_property(edge, &keys[key]), &mut failure).0;
                    row.offer_edge(terminal, (walk, wanted), ends, property, &mut self.values)?;
                }
            }
        }
        label_failure.or(failure).map_or(Ok(row.steps(0..row.sources().len())), |error| Err(error.into()))
    }

    /// For a terminal of text.
    pub fn count(&mut self, terminal: &Terminal) -> Outcome<u64> {
        self.adjacency.read_all()?;
        self.prepare(std::slice::from_ref(terminal), false)?;
        (0..self.adjacency.vertex_count())
            .try_fold(0, |sum, at| Ok(sum + self.row(0, terminal, VertexId::new(at), &[])?.targets.len() as u64))
    }

    /// A source does not list its labels and keys, so the schema has only those that `terminals` name.
    pub fn with_schema<T>(&mut self, terminals: &[Terminal], check: impl FnOnce(&Schema<'_>) -> T) -> Outcome<T> {
        self.adjacency.read_all()?;
        self.index_types()?;
        let (adjacency, source) = (&self.adjacency, self.adjacency.source);
        let (mut labels, mut keys) = (BTreeSet::new(), BTreeSet::new());
        let is_set = |value: Result<Value>| value.map(|value| value != Value::NULL);
        for terminal in terminals {
            for label in terminal.labels() {
                if !labels.contains(label)
                    && any(adjacency.vertices().map(|each| source.vertex_has_label(each, label)))?
                {
                    labels.insert(label.clone());
                }
            }
            for key in terminal.keys() {
                let is_known = keys.contains(key)
                    || match terminal.takes_step() {
                        true => any(adjacency.edges().map(|each| is_set(source.edge_property(each, key))))?,
                        false => any(adjacency.vertices().map(|each| is_set(source.vertex_property(each, key))))?,
                    };
                keys.extend(is_known.then(|| key.clone()));
            }
        }
        let (labels, keys) = (Vec::from_iter(labels), Vec::from_iter(keys));
        Ok(check(&Schema { types: &self.types, has_edges: &|_| true, labels: &labels, keys: &keys }))
    }

    fn index_types(&mut self) -> Outcome<()> {
        let names = &self.adjacency.types;
        if self.types.names().len() < names.len() {
            self.account.refund(self.types.bytes());
            self.account.charge(names.iter().map(|name| name.len() + size_of::<(String, u32)>()).sum())?;
            self.types = TypeNames::new(names.iter());
        }
        Ok(())
    }

    fn matcher(&mut self, terminal: &Terminal, traced: bool) -> Outcome<Matcher> {
        let walks = match terminal {
            Terminal::Edge(test) => matching::walks(test, &self.types, |_| true, &mut self.values)?,
            _ => Vec::from_iter(terminal.direction().map(|direction| Walk { id: 0, direction, index: None })),
        };
        let goes = [false, true].map(|backward| walks.iter().any(|walk| walk.direction.goes(backward)));
        let budget = self.account.budget();
        let (row, _account) = (Matches::new(Shape::of(terminal, traced), budget), budget.booked(size_of_val(&*walks))?);
        Ok(Matcher { walks, goes, row, _account })
    }
}

/// What `x_r`, `load_{i}` and `-->` match depends on the types that there are.
fn depends_on_all_types(test: &EdgeTest) -> bool {
    test.types.is_empty() || test.is_indexed() || test.types.iter().any(|name| name.inverse.is_some())
}

/// The rule of matching takes no failures, so the first is kept until it has run.
fn or_note<T: Default>(answer: Result<T>, failure: &mut Option<Error>) -> T {
    answer.map_err(|error| _ = failure.get_or_insert(error)).unwrap_or_default()
}

fn any(mut answers: impl Iterator<Item = Result<bool>>) -> Result<bool> {
    answers.find(|answer| !matches!(answer, Ok(false))).unwrap_or(Ok(false))
}
