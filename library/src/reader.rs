//! Reads a source as far as a run asks, and keeps what it has read.

use std::ops::Range;

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{EdgeId, TerminalId, ValueId, VertexId};
use cfpq_core::rsm::terminal::{self, NamePattern, Terminal, TypeName};
use cfpq_core::rsm::value::{Interner, Value};
use cfpq_core::solve::{Run, Turn};
use cfpq_core::source::View;
use cfpq_core::source::relation::{Relation, Row, Shape, Trace};
use cfpq_core::source::type_names::TypeNames;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::Compiled;
use crate::query::Kind;
use crate::{Direction, Error, Result, Source};

const DIRECTIONS: [Direction; 2] = [Direction::Outgoing, Direction::Incoming];

pub struct Reader<'s, S: Source + ?Sized> {
    source: &'s S,
    pub compiled: Compiled<S::Vertex, S::Edge>,
    pub vertices: Vec<S::Vertex>,
    ids: FxHashMap<S::Vertex, VertexId>,
    /// By [`EdgeId`], each with the end that it leads to. An edge that is read from both its ends is here twice.
    pub edges: Vec<(S::Edge, VertexId)>,
    /// By vertex and direction, where its edges are, once they are read.
    ranges: Vec<[Option<Range<u32>>; 2]>,
    relations: Vec<Relation>,
    /// For a text grammar, by terminal and direction: the labels that match, with what they give to a variable.
    labels: Vec<[FxHashMap<String, Option<ValueId>>; 2]>,
    row: (Vec<VertexId>, Vec<ValueId>, Vec<Trace>),
    account: Account,
}

impl<'s, S: Source + ?Sized> Reader<'s, S> {
    pub fn new(source: &'s S, compiled: Compiled<S::Vertex, S::Edge>, budget: &Budget) -> Self {
        let (vertices, ids, edges, ranges, relations, labels, row) = Default::default();
        Self { source, compiled, vertices, ids, edges, ranges, relations, labels, row, account: budget.account() }
    }

    pub fn id(&mut self, vertex: S::Vertex) -> cfpq_core::Result<VertexId> {
        if let Some(&id) = self.ids.get(&vertex) {
            return Ok(id);
        }
        let id = VertexId::checked(self.vertices.len(), "vertices")?;
        self.account.push(&mut self.vertices, vertex.clone())?;
        self.account.push(&mut self.ranges, [None, None])?;
        self.account.reserve_entry(&mut self.ids)?;
        self.ids.insert(vertex, id);
        Ok(id)
    }

    pub fn read_vertices(&mut self) -> Result<()> {
        let (source, mut outcome) = (self.source, Ok(()));
        source.vertices(&mut |vertex| outcome = outcome.clone().and_then(|()| self.id(vertex).map(drop)))?;
        outcome.map_err(Error::new)
    }

    pub fn prepare(&mut self, run: &impl Run) -> Result<()> {
        let partial = |terminal: &Terminal| {
            Relation::partial(Shape { arity: terminal.arity(), traced: run.traced() }, self.account.budget())
        };
        self.relations = run.terminals().iter().map(partial).collect();
        let Some(label) = self.compiled.label else { return Ok(()) };
        let tests = run
            .terminals()
            .iter()
            .filter_map(|terminal| if let Terminal::Edge(test) = terminal { Some(test) } else { None });
        let exact = |name: &TypeName| match &name.name {
            NamePattern::Exact(exact) if name.inverse.is_none() => Some(exact.clone()),
            _ => None,
        };
        // What `x_r`, `load_{i}` and `-->` match depends on the labels that there are, so they need a look at all of them.
        let named =
            tests.clone().flat_map(|test| test.types.iter().map(exact).chain(test.types.is_empty().then_some(None)));
        let names = match named.collect::<Option<FxHashSet<_>>>() {
            Some(names) => names,
            None => {
                self.read_vertices()?;
                (0..self.vertices.len())
                    .try_for_each(|at| self.read(VertexId::new(at), Direction::Outgoing).map(drop))?;
                FxHashSet::from_iter(self.edges.iter().map(|edge| label(&edge.0)))
                    .into_iter()
                    .map(str::to_owned)
                    .collect()
            }
        };
        let (names, mut values) = (TypeNames::new(names), Interner::new(self.account.budget()));
        for test in tests {
            let mut labels: [FxHashMap<_, _>; 2] = Default::default();
            for found in names.resolve(test, |_| true) {
                let value =
                    found.index.map_or(Ok(None), |index| values.id(&Value::of_index(index))).map_err(Error::new)?;
                for direction in DIRECTIONS.into_iter().filter(|&direction| walks(found.direction, direction)) {
                    labels[direction as usize].insert(names.names()[found.id as usize].clone(), value);
                }
            }
            self.labels.push(labels);
        }
        Ok(())
    }

    /// Takes turns until there is output (`true`) or the run is done.
    pub fn advance(&mut self, run: &mut impl Run) -> Result<bool> {
        loop {
            let view = View { vertex_count: self.vertices.len(), relations: &Vec::from_iter(&self.relations) };
            match run.turn(view).map_err(Error::new)? {
                Turn::Rows => return Ok(true),
                Turn::Done => return Ok(false),
                Turn::Paused => {}
                Turn::Need => run
                    .needs()
                    .rows()
                    .iter()
                    .try_for_each(|&(id, vertex)| self.supply(id, &run.terminals()[id.index()], vertex))?,
            }
        }
    }

    fn supply(&mut self, id: TerminalId, terminal: &Terminal, vertex: VertexId) -> Result<()> {
        let (mut targets, mut values, mut traces) = std::mem::take(&mut self.row);
        for direction in DIRECTIONS {
            let is_walked = match *terminal {
                Terminal::Custom { direction: wanted, .. } => wanted.is_some_and(|wanted| walks(wanted, direction)),
                _ => !self.labels[id.index()][direction as usize].is_empty(),
            };
            for at in if is_walked { self.read(vertex, direction)? } else { 0..0 } {
                let (edge, other) = &self.edges[at as usize];
                let found = match (self.test(terminal), self.compiled.label) {
                    (Some(Kind::Edge(_, test)), _) => test(edge).then_some(None),
                    (_, label) => {
                        label.and_then(|label| self.labels[id.index()][direction as usize].get(label(edge)).copied())
                    }
                };
                if let Some(value) = found {
                    targets.push(*other);
                    values.extend(value);
                    traces.push(Trace { edge: EdgeId(at.into()), backward: direction == Direction::Incoming });
                }
            }
        }
        if matches!(self.test(terminal), Some(Kind::Vertex(test)) if test(&self.vertices[vertex.index()])) {
            targets.push(vertex);
            traces.push(Trace::default());
        }
        let inserted =
            self.relations[id.index()].insert_row(vertex, Row { targets: &targets, values: &values, traces: &traces });
        self.row = (cleared(targets), cleared(values), cleared(traces));
        inserted.map_err(Error::new)
    }

    fn test(&self, terminal: &Terminal) -> Option<&Kind<S::Vertex, S::Edge>> {
        if let Terminal::Custom { id, .. } = terminal { Some(&self.compiled.tests[*id as usize].kind) } else { None }
    }

    fn read(&mut self, vertex: VertexId, direction: Direction) -> Result<Range<u32>> {
        if let Some(range) = &self.ranges[vertex.index()][direction as usize] {
            return Ok(range.clone());
        }
        let (source, first, mut outcome) = (self.source, self.edges.len() as u32, Ok(()));
        source.edges(&self.vertices[vertex.index()].clone(), direction, &mut |edge, other| {
            if outcome.is_ok() {
                outcome = self.id(other).and_then(|other| self.account.push(&mut self.edges, (edge, other)));
            }
        })?;
        let end = outcome.and_then(|()| VertexId::checked(self.edges.len(), "edges")).map_err(Error::new)?.0;
        Ok(self.ranges[vertex.index()][direction as usize].insert(first..end).clone())
    }
}

fn walks(terminal: terminal::Direction, direction: Direction) -> bool {
    terminal
        != if direction == Direction::Outgoing { terminal::Direction::Incoming } else { terminal::Direction::Outgoing }
}

fn cleared<T>(mut items: Vec<T>) -> Vec<T> {
    items.clear();
    items
}
