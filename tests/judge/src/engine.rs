//! Runs the engine on a [`Graph`] the way a front end does, and checks the rules of the exchange.

use cfpq_core::budget::Budget;
use cfpq_core::ids::{EdgeId, VertexId};
use cfpq_core::output::Reach;
use cfpq_core::plan::Technique;
use cfpq_core::rsm::terminal::{ANY_LABEL, Direction, Terminal};
use cfpq_core::rsm::value::{Interner, Value};
use cfpq_core::solve::{self, Goal, Options, Query, Run, Solver, Turn, Vertices, drive};
use cfpq_core::source::matching::{self, Edge, Matches};
use cfpq_core::source::relation::{Relation, Shape};
use cfpq_core::source::type_names::TypeNames;
use cfpq_core::source::{Needs, Supplier, View};
use cfpq_core::{Error, Result};
use rustc_hash::FxHashMap;

use crate::graph::{Graph, Literal, Properties};
use crate::{Ends, Pairs};

/// Far more than a test's graph needs.
const MOST_TURNS: usize = 1_000_000;

/// Those that tests switch off.
pub const TECHNIQUES: &[Technique] = &[
    Technique::Inlining,
    Technique::Loops,
    Technique::Outlining,
    Technique::SmallerSide,
    Technique::BothSides,
    Technique::LookAhead,
    Technique::ForwardSearch,
    Technique::SharedSuffixes,
    Technique::CycleCollapsing,
    Technique::Patches,
    Technique::Vectors,
];

/// How the run gets its edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    Whole,
    /// Only the rows that it asks for. A vertex gets its id when a row first shows it.
    Rows,
    /// Rows at first, and whole relations from its third request on.
    RowsThenWhole,
}

/// A graph with what runs have read of it so far. An edge's id is its position.
pub struct Store<'a> {
    graph: &'a Graph,
    pub(crate) ids: Numbering,
    pub(crate) values: Interner,
    /// By the terminals of a run, and whether they are traced.
    relations: FxHashMap<(Vec<Terminal>, bool), Vec<Relation>>,
    pub rows_read: usize,
}

/// What a reachability query has given. It has no pairs if the goal is to count them.
#[derive(Debug, Default)]
pub struct Solved {
    pub count: u64,
    pub pairs: Pairs,
    pub solvers: Vec<Solver>,
}

/// A store while it serves one run.
pub(crate) struct Serving<'s, 'a> {
    pub store: &'s mut Store<'a>,
    pub relations: Vec<Relation>,
    pub supply: Supply,
    pub requests: usize,
}

impl<'a> Store<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let (ids, relations) = Default::default();
        Self { graph, ids, values: Interner::new(&Budget::unlimited()), relations, rows_read: 0 }
    }

    /// A store in which a vertex's id is its rank in the graph.
    pub fn numbered(graph: &'a Graph) -> Self {
        let mut store = Self::new(graph);
        store.number_all();
        store
    }

    pub fn ends(&mut self, ends: &Ends) -> solve::Ends {
        let mut side = |listed: &Option<Vec<u32>>| match listed {
            None => Vertices::All,
            Some(listed) => Vertices::Listed(listed.iter().map(|&vertex| self.ids.id(vertex)).collect()),
        };
        solve::Ends { starts: side(&ends.from), targets: side(&ends.to), fence: None }
    }

    /// Drives `run` to its end, or for as long as `on_rows` wants more. That gets the numbers of the vertices too.
    pub fn run<R: Run>(
        &mut self,
        run: &mut R,
        supply: Supply,
        mut on_rows: impl FnMut(&R, &[u32]) -> bool,
    ) -> Result<()> {
        let key = (run.terminals().to_vec(), run.traced());
        let relations = self.relations.remove(&key).unwrap_or_else(|| {
            Vec::from_iter(key.0.iter().map(|terminal| match supply {
                Supply::Whole => self.whole(terminal, key.1),
                _ => Relation::partial(Shape::of(terminal, key.1), &Budget::unlimited()),
            }))
        });
        let (mut serving, mut turns) = (Serving { store: self, relations, supply, requests: 0 }, 0..MOST_TURNS);
        let outcome = loop {
            match drive(run, &mut serving, |_| turns.next().is_some()) {
                Ok(Turn::Rows) if on_rows(run, &serving.store.ids.vertices) => {}
                Ok(Turn::Paused | Turn::Need) => panic!("the run does not end"),
                outcome => break outcome.map(drop),
            }
        };
        serving.store.relations.insert(key, serving.relations);
        outcome
    }

    fn number_all(&mut self) {
        self.graph.nodes.keys().for_each(|&vertex| _ = self.ids.id(vertex));
    }

    fn whole(&mut self, terminal: &Terminal, traced: bool) -> Relation {
        let matches = self.matches(terminal, traced, None);
        matches.and_then(|matches| matches.to_relation(&Budget::unlimited())).expect("the budget is unlimited")
    }

    /// The steps of `terminal` from `source`, or from anywhere.
    fn matches(&mut self, terminal: &Terminal, traced: bool, source: Option<u32>) -> Result<Matches> {
        let Self { graph, ids, values, .. } = self;
        let mut matches = Matches::new(Shape::of(terminal, traced), &Budget::unlimited());
        let read =
            |properties: &Properties, key: usize| properties.get(&terminal.keys()[key]).map_or(Value::Null, value);
        let Terminal::Edge(test) = terminal else {
            for (&vertex, node) in graph.nodes.iter().filter(|node| source.is_none_or(|source| source == *node.0)) {
                let has_label = |label: &str| node.labels.iter().any(|own| own == label || label == ANY_LABEL);
                matches.offer_vertex(terminal, ids.id(vertex), has_label, |key| read(&node.properties, key), values)?;
            }
            return Ok(matches);
        };
        let types = TypeNames::new(std::collections::BTreeSet::from_iter(graph.edges.iter().map(|edge| &edge.label)));
        for walk in matching::walks(test, &types, |_| true, values)? {
            for (id, edge) in (0..).zip(&graph.edges).filter(|edge| edge.1.label == types.names()[walk.id as usize]) {
                let wanted = match source.map(|source| (source == edge.tail, source == edge.head)) {
                    None | Some((true, true)) => Direction::Both,
                    Some((true, false)) => Direction::Outgoing,
                    Some((false, true)) => Direction::Incoming,
                    Some((false, false)) => continue,
                };
                let offered = Edge { id: EdgeId(id), tail: ids.id(edge.tail), head: ids.id(edge.head) };
                matches.offer_edge(terminal, (walk, wanted), offered, |key| read(&edge.properties, key), values)?;
            }
        }
        Ok(matches)
    }
}

impl Supplier for Serving<'_, '_> {
    type Error = Error;

    fn lend<T>(&mut self, turn: impl FnOnce(View<'_>) -> Result<T>) -> Result<T> {
        turn(View { vertex_count: self.store.ids.vertices.len(), relations: &Vec::from_iter(&self.relations) })
    }

    fn supply(&mut self, terminals: &[Terminal], needs: &Needs) -> Result<bool> {
        let are_missing = needs.rows().iter().all(|row| self.relations[row.0.index()].row(row.1).is_none());
        assert!(!needs.is_empty() && are_missing, "asked for nothing, or for a known row");
        self.requests += 1;
        self.store.rows_read += needs.len();
        for &(id, vertex) in needs.rows() {
            let (terminal, relation) = (&terminals[id.index()], &mut self.relations[id.index()]);
            let traced = relation.shape().traced;
            if self.supply == Supply::Rows || self.requests < 3 {
                let matches = self.store.matches(terminal, traced, Some(self.store.ids.vertices[vertex.index()]))?;
                relation.insert_row(vertex, matches.steps(0..matches.sources().len()))?;
            } else if !relation.is_whole() {
                *relation = self.store.whole(terminal, traced);
            }
        }
        Ok(true)
    }
}

pub fn solve(
    query: &Query,
    store: &mut Store<'_>,
    ends: &Ends,
    options: &Options,
    supply: Supply,
    budget: &Budget,
) -> Result<Solved> {
    let searches_from_targets = ends.to.is_some() && !options.without.contains(&Technique::SmallerSide);
    if supply == Supply::Whole || (ends.from.is_none() && !searches_from_targets) {
        store.number_all();
    }
    let (mut reach, mut pairs) = (Reach::new(query, store.ends(ends), options, budget)?, Pairs::new());
    store.run(&mut reach, supply, |reach, vertices| {
        assert!(options.goal == Goal::Pairs && reach.pairs().len() <= Reach::MAX_ROWS);
        for pair in reach.pairs().iter().map(|(first, second)| (vertices[first.index()], vertices[second.index()])) {
            assert!(pairs.insert(pair), "{pair:?} came twice");
        }
        true
    })?;
    Ok(Solved { count: reach.count(), pairs, solvers: reach.solvers().to_vec() })
}

/// The whole relations of `terminals`, with the ids of [`Store::numbered`].
pub fn relations(graph: &Graph, terminals: &[Terminal], traced: bool) -> Vec<Relation> {
    let mut store = Store::numbered(graph);
    terminals.iter().map(|terminal| store.whole(terminal, traced)).collect()
}

/// Relations of which no row is known.
pub fn no_rows(terminals: &[Terminal]) -> Vec<Relation> {
    terminals.iter().map(|terminal| Relation::partial(Shape::of(terminal, false), &Budget::unlimited())).collect()
}

pub fn value(literal: &Literal) -> Value {
    match literal {
        Literal::Boolean(value) => Value::Boolean(*value),
        Literal::Integer(value) => Value::Integer(*value),
        Literal::Float(value) => Value::float(*value),
        Literal::Text(value) => Value::String(value.as_str().into()),
    }
}

#[derive(Default)]
pub(crate) struct Numbering {
    pub vertices: Vec<u32>,
    ids: FxHashMap<u32, VertexId>,
}

impl Numbering {
    pub fn id(&mut self, vertex: u32) -> VertexId {
        *self.ids.entry(vertex).or_insert_with(|| {
            self.vertices.push(vertex);
            VertexId::new(self.vertices.len() - 1)
        })
    }
}
