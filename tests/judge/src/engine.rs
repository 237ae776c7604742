//! Runs the engine on a [`Graph`] the way a front end does, and checks the rules of the exchange.

use cfpq_core::Result;
use cfpq_core::budget::Budget;
use cfpq_core::ids::{EdgeId, TerminalId, ValueId, VertexId};
use cfpq_core::reach::{Goal, Options, Query, Reach, Technique};
use cfpq_core::relation::{Relation, Row, Shape, Trace};
use cfpq_core::run::{self, Run, Turn, Vertices, View};
use cfpq_core::terminal::{Direction, Filter, Terminal};
use cfpq_core::type_names::TypeNames;
use cfpq_core::value::{Interner, Value};
use rustc_hash::FxHashMap;

use crate::graph::{Graph, Literal, Properties};
use crate::{Ends, Pairs};

/// Far more than a test's graph needs.
const MOST_TURNS: usize = 1_000_000;

/// How the run gets its edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    Whole,
    /// Only the rows that it asks for. A vertex gets its id when a row first shows it.
    Rows,
    /// Rows at first, and whole relations from its third request on.
    RowsThenWhole,
}

/// A graph with what runs have read of it so far.
pub struct Store<'a> {
    graph: &'a Graph,
    ids: Numbering,
    relations: FxHashMap<Vec<Terminal>, Vec<Relation>>,
}

impl<'a> Store<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, ids: Numbering::default(), relations: FxHashMap::default() }
    }
}

/// The number of pairs, and the pairs unless the goal is to count them.
pub fn solve(
    query: &Query,
    Store { graph, ids, relations }: &mut Store<'_>,
    ends: &Ends,
    options: &Options,
    supply: Supply,
    budget: &Budget,
) -> Result<(u64, Pairs)> {
    let searches_from_targets = ends.to.is_some() && !options.without.contains(&Technique::SmallerSide);
    if supply == Supply::Whole || (ends.from.is_none() && !searches_from_targets) {
        graph.nodes.keys().for_each(|&vertex| _ = ids.id(vertex));
    }
    let mut side = |listed: &Option<Vec<u32>>| {
        listed.as_ref().map_or(Vertices::All, |listed| Vertices::Listed(listed.iter().map(|&it| ids.id(it)).collect()))
    };
    let mut reach =
        Reach::new(query, run::Ends { starts: side(&ends.from), targets: side(&ends.to) }, options, budget)?;
    let store = Budget::unlimited();
    let matches = matches(graph, reach.terminals(), reach.traced());
    let relations = relations.entry(reach.terminals().to_vec()).or_insert_with(|| {
        Vec::from_iter(matches.iter().map(|edges| match supply {
            Supply::Whole => edges.whole(ids),
            _ => Relation::partial(edges.shape, &store),
        }))
    });
    let (mut pairs, mut requests) = (Pairs::new(), 0);
    for _ in 0..MOST_TURNS {
        match reach.turn(View { vertex_count: ids.vertices.len(), relations: &Vec::from_iter(&*relations) })? {
            Turn::Paused => {}
            Turn::Done => return Ok((reach.count(), pairs)),
            Turn::Rows => {
                assert!(options.goal == Goal::Pairs && reach.pairs().len() <= Reach::MAX_ROWS);
                for (first, second) in reach.pairs() {
                    let pair = (ids.vertices[first.index()], ids.vertices[second.index()]);
                    assert!(pairs.insert(pair), "{pair:?} came twice");
                }
            }
            Turn::Need => {
                let rows = reach.needs().rows();
                let is_missing = |row: &(TerminalId, VertexId)| relations[row.0.index()].row(row.1).is_none();
                assert!(!rows.is_empty() && rows.iter().all(is_missing), "asked for nothing, or for a known row");
                requests += 1;
                for &(terminal, vertex) in rows {
                    let (edges, relation) = (&matches[terminal.index()], &mut relations[terminal.index()]);
                    if supply == Supply::Rows || requests < 3 {
                        let source = ids.vertices[vertex.index()];
                        let columns = edges.columns(|tail| tail == source, ids);
                        relation.insert_row(vertex, columns.row())?;
                    } else if !relation.is_whole() {
                        *relation = edges.whole(ids);
                    }
                }
            }
        }
    }
    panic!("the run does not end")
}

/// The whole relations of `terminals`. A vertex's id is its rank in the graph, and an edge's its position.
pub fn relations(graph: &Graph, terminals: &[Terminal], traced: bool) -> Vec<Relation> {
    let mut ids = Numbering::default();
    graph.nodes.keys().for_each(|&vertex| _ = ids.id(vertex));
    matches(graph, terminals, traced).iter().map(|edges| edges.whole(&mut ids)).collect()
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
struct Numbering {
    vertices: Vec<u32>,
    ids: FxHashMap<u32, VertexId>,
}

impl Numbering {
    fn id(&mut self, vertex: u32) -> VertexId {
        *self.ids.entry(vertex).or_insert_with(|| {
            self.vertices.push(vertex);
            VertexId::new(self.vertices.len() - 1)
        })
    }
}

/// The steps that one terminal allows, with their values.
struct Matches {
    shape: Shape,
    steps: Vec<(u32, u32, Vec<ValueId>, Trace)>,
}

#[derive(Default)]
struct Columns {
    sources: Vec<VertexId>,
    targets: Vec<VertexId>,
    values: Vec<ValueId>,
    traces: Vec<Trace>,
}

impl Columns {
    fn row(&self) -> Row<'_> {
        Row { targets: &self.targets, values: &self.values, traces: &self.traces }
    }
}

impl Matches {
    fn columns(&self, keep: impl Fn(u32) -> bool, ids: &mut Numbering) -> Columns {
        let mut columns = Columns::default();
        for (from, to, values, trace) in self.steps.iter().filter(|step| keep(step.0)) {
            columns.sources.push(ids.id(*from));
            columns.targets.push(ids.id(*to));
            columns.values.extend(values);
            columns.traces.push(*trace);
        }
        columns
    }

    fn whole(&self, ids: &mut Numbering) -> Relation {
        let columns = self.columns(|_| true, ids);
        Relation::whole(self.shape, &columns.sources, columns.row(), &Budget::unlimited())
            .expect("the budget is unlimited")
    }
}

fn matches(graph: &Graph, terminals: &[Terminal], traced: bool) -> Vec<Matches> {
    let types = TypeNames::new(std::collections::BTreeSet::from_iter(graph.edges.iter().map(|edge| &edge.label)));
    let mut interner = Interner::new(&Budget::unlimited());
    let mut admit = |filter: &Filter, index: Option<&str>, properties: &Properties| {
        let index = index.and_then(|text| interner.id(&Value::of_index(text)).expect("the budget is unlimited"));
        let read = Vec::from_iter(filter.keys.iter().map(|key| properties.get(key).map_or(Value::Null, value)));
        let mut values = Vec::from_iter(index);
        filter.admit(&read, &mut interner, &mut values).expect("the budget is unlimited").then_some(values)
    };
    let of_terminal = |terminal: &Terminal| {
        let mut steps = Vec::new();
        match terminal {
            Terminal::Edge(test) => {
                for found in types.resolve(test, |_| true) {
                    let label = &types.names()[found.id as usize];
                    for (id, edge) in (0..).zip(&graph.edges).filter(|(_, edge)| edge.label == *label) {
                        let trace = |backward| Trace { edge: EdgeId(id), backward };
                        let Some(values) = admit(&test.filter, found.index, &edge.properties) else { continue };
                        if found.direction != Direction::Incoming {
                            steps.push((edge.tail, edge.head, values.clone(), trace(false)));
                        }
                        // A loop that may be walked either way is one step.
                        if found.direction == Direction::Incoming
                            || (found.direction == Direction::Both && edge.tail != edge.head)
                        {
                            steps.push((edge.head, edge.tail, values, trace(true)));
                        }
                    }
                }
            }
            Terminal::Node(test) => {
                for (&vertex, node) in &graph.nodes {
                    if test.labels.iter().all(|label| node.labels.contains(label)) {
                        steps.extend(
                            admit(&test.filter, None, &node.properties)
                                .map(|it| (vertex, vertex, it, Trace::default())),
                        );
                    }
                }
            }
            Terminal::Custom { .. } => unreachable!("grammar text has no closures"),
        }
        Matches { shape: Shape { arity: terminal.arity(), traced }, steps }
    };
    terminals.iter().map(of_terminal).collect()
}
