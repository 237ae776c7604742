//! Shows the vertices and edges of any source to a run's terminals, and keeps the steps that match.

use std::rc::Rc;

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{ValueId, VertexId};
use cfpq_core::rsm::terminal::{ANY_LABEL, Direction, Terminal};
use cfpq_core::rsm::value::Interner;
use cfpq_core::source::matching::{self, Edge, Matches};
use cfpq_core::source::relation::Shape;
use cfpq_core::source::type_names::{TypeNames, Walk};
use cfpq_graph::store::Names;

use crate::error::Outcome;
use crate::node::{Kind, Node};
use crate::{Error, Result, Source};

/// The closures of combinators, by the id of their terminal.
pub(super) type Tests<S> = [Rc<Node<<S as Source>::Vertex, <S as Source>::Edge>>];

pub(super) struct Matchers {
    /// All that a terminal can match.
    pub types: TypeNames,
    /// By terminal.
    pub each: Vec<Matcher>,
    values: Interner,
    account: Account,
}

pub(super) struct Matcher {
    terminal: Terminal,
    /// Sorted by type. To combinators, every edge is of type zero.
    walks: Vec<Walk<ValueId>>,
    /// By direction, whether any walk goes that way.
    pub goes: [bool; 2],
    pub steps: Matches,
    _account: Account,
}

impl Matchers {
    pub fn new(budget: &Budget) -> Self {
        Self { types: TypeNames::default(), each: Vec::new(), values: Interner::new(budget), account: budget.account() }
    }

    pub fn index_types(&mut self, names: &Names) -> Outcome<()> {
        if self.types.names().len() < names.len() {
            self.account.refund(self.types.bytes());
            self.account.charge(names.iter().map(|name| name.len() + size_of::<(String, u32)>()).sum())?;
            self.types = TypeNames::new(names.iter());
        }
        Ok(())
    }

    /// `labels` gives the types of the edges that a name stands for, which is mostly that one type.
    pub fn prepare<L: IntoIterator<Item = u32>>(
        &mut self,
        terminals: &[Terminal],
        traced: bool,
        labels: impl Fn(u32) -> L,
        has_edges: impl Fn(u32) -> bool,
    ) -> Outcome<()> {
        self.each.clear();
        for terminal in terminals {
            let mut walks =
                Vec::from_iter(terminal.direction().map(|direction| Walk { id: 0, direction, index: None }));
            if let Terminal::Edge(test) = terminal {
                walks = matching::walks_of_labels(test, (&self.types, &labels), &has_edges, &mut self.values)?;
            }
            let goes = [false, true].map(|backward| walks.iter().any(|walk| walk.direction.goes(backward)));
            let budget = self.account.budget();
            let _account = budget.booked(size_of_val(&*walks) + terminal.heap_bytes())?;
            let steps = Matches::new(Shape::of(terminal, traced), budget);
            self.each.push(Matcher { terminal: terminal.clone(), walks, goes, steps, _account });
        }
        Ok(())
    }

    /// Shows a vertex to the terminal at position `at`.
    pub fn offer_vertex<S: Source + ?Sized>(
        &mut self,
        at: usize,
        (source, tests): (&S, &Tests<S>),
        id: VertexId,
        vertex: &S::Vertex,
    ) -> Outcome<()> {
        let (Matcher { terminal, steps, .. }, mut failure, mut label_failure) = (&mut self.each[at], None, None);
        if !terminal.takes_step() && !matches!(closure::<S>(terminal, tests), Some(Kind::Vertex(test)) if !test(vertex))
        {
            let has_label = |label: &str| match label {
                ANY_LABEL => or_note(source.vertex_has_any_label(vertex), &mut label_failure),
                _ => or_note(source.vertex_has_label(vertex, label), &mut label_failure),
            };
            let property = |key: usize| or_note(source.vertex_property(vertex, &terminal.keys()[key]), &mut failure).0;
            steps.offer_vertex(terminal, id, has_label, property, &mut self.values)?;
        }
        label_failure.or(failure).map_or(Ok(()), |error| Err(error.into()))
    }

    /// Shows it an edge, with its type's id, to be walked in the `wanted` direction.
    #[inline]
    pub fn offer_edge<S: Source + ?Sized>(
        &mut self,
        at: usize,
        (source, tests): (&S, &Tests<S>),
        wanted: Direction,
        (ends, type_id, edge): (Edge, u32, &S::Edge),
    ) -> Outcome<()> {
        let (Matcher { terminal, walks, steps, .. }, mut failure) = (&mut self.each[at], None);
        if matches!(closure::<S>(terminal, tests), Some(Kind::Edge(_, test)) if !test(edge)) {
            return Ok(());
        }
        let first = walks.partition_point(|walk| walk.id < type_id);
        for &walk in walks[first..].iter().take_while(|walk| walk.id == type_id) {
            let property = |key: usize| or_note(source.edge_property(edge, &terminal.keys()[key]), &mut failure).0;
            steps.offer_edge(terminal, (walk, wanted), ends, property, &mut self.values)?;
        }
        failure.map_or(Ok(()), |error| Err(error.into()))
    }
}

fn closure<'t, S: Source + ?Sized>(terminal: &Terminal, tests: &'t Tests<S>) -> Option<&'t Kind<S::Vertex, S::Edge>> {
    if let Terminal::Custom { id, .. } = terminal { Some(&tests[*id as usize].kind) } else { None }
}

/// The rule of matching takes no failures, so the first is kept until it has run.
fn or_note<T: Default>(answer: Result<T>, failure: &mut Option<Error>) -> T {
    answer.map_err(|error| _ = failure.get_or_insert(error)).unwrap_or_default()
}
