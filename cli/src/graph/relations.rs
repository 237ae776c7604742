//! A run's terminals, as relations over a graph.

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{EdgeId, ValueId, VertexId};
use cfpq_core::relation::{Relation, Row, Shape, Trace};
use cfpq_core::terminal::{Direction, EdgeTest, Filter, NodeTest, Terminal};
use cfpq_core::value::{Interner, Value};
use cfpq_core::{Result, pool};

use super::{Graph, Properties};

/// Fewer edges than this are indexed before another thread would wake.
const WORTH_A_THREAD: usize = 100_000;

/// The edges of one terminal, not yet indexed.
enum Edges<'a> {
    /// All those of one label, as the graph holds them.
    Stored(&'a [VertexId], &'a [VertexId]),
    Picked(Picked),
}

struct Picked {
    sources: Vec<VertexId>,
    targets: Vec<VertexId>,
    values: Vec<ValueId>,
    traces: Vec<Trace>,
    account: Account,
}

/// A filter, with the columns that it reads.
struct Judge<'a> {
    filter: &'a Filter,
    columns: Vec<&'a [Value]>,
    properties: Vec<Value>,
    ids: Vec<ValueId>,
}

impl Graph {
    pub fn relations(
        &self,
        terminals: &[Terminal],
        traced: bool,
        threads: usize,
        budget: &Budget,
    ) -> Result<Vec<Relation>> {
        let mut values = Interner::new(budget);
        let mut jobs = Vec::new();
        for terminal in terminals {
            let edges = match terminal {
                Terminal::Edge(test) => self.edges(test, traced, &mut values, budget)?,
                Terminal::Node(test) => Edges::Picked(self.nodes(test, traced, &mut values, budget)?),
                Terminal::Custom { .. } => Edges::Stored(&[], &[]),
            };
            jobs.push((Shape { arity: terminal.arity(), traced }, edges, None));
        }
        let size: usize = jobs.iter().map(|job| job.1.columns().0.len()).sum();
        let share = jobs.len().div_ceil(if size < WORTH_A_THREAD { 1 } else { threads }).max(1);
        pool::fork(&mut jobs.chunks_mut(share).collect::<Vec<_>>(), |jobs| {
            for (shape, edges, relation) in jobs.iter_mut() {
                let (sources, row) = edges.columns();
                *relation = Some(Relation::whole(*shape, sources, row, budget));
            }
        });
        jobs.into_iter().filter_map(|job| job.2).collect()
    }

    fn edges(&self, test: &EdgeTest, traced: bool, values: &mut Interner, budget: &Budget) -> Result<Edges<'_>> {
        let mut walks = Vec::new();
        for found in self.types.resolve(test, |_| true) {
            let ways = [(Direction::Incoming, false), (Direction::Outgoing, true)]
                .into_iter()
                .filter(|way| way.0 != found.direction);
            for (_, backward) in ways {
                walks.extend(self.type_labels[found.id as usize].iter().map(|&label| (label, backward, found.index)));
            }
        }
        walks.sort_unstable();
        walks.dedup();
        let ends = |backward| if backward { (&self.heads, &self.tails) } else { (&self.tails, &self.heads) };
        if let ([(label, backward, None)], false, true) = (&walks[..], traced, test.filter == Filter::default()) {
            let (edges, (sources, targets)) = (self.edges_of(*label), ends(*backward));
            return Ok(Edges::Stored(&sources[edges.clone()], &targets[edges]));
        }
        let (mut picked, mut judge) = (Picked::new(budget), Judge::new(&test.filter, &self.edge_properties));
        for (label, backward, index) in walks {
            let index = index.map_or(Ok(None), |index| values.id(&Value::of_index(index)))?;
            let (sources, targets) = ends(backward);
            for edge in self.edges_of(label) {
                if judge.admits(edge, index, values)? {
                    let trace = traced.then_some(Trace { edge: EdgeId(edge as u64), backward });
                    picked.push(sources[edge], targets[edge], &judge.ids, trace)?;
                }
            }
        }
        Ok(Edges::Picked(picked))
    }

    fn nodes(&self, test: &NodeTest, traced: bool, values: &mut Interner, budget: &Budget) -> Result<Picked> {
        let (mut picked, mut judge) = (Picked::new(budget), Judge::new(&test.filter, &self.node_properties));
        let mut labels_held = picked.account.filled(0, self.vertices.len())?;
        for vertex in test.labels.iter().filter_map(|label| self.node_labels.get(label)).flatten() {
            labels_held[vertex.index()] += 1;
        }
        for vertex in
            (0..labels_held.len()).filter(|&vertex| labels_held[vertex] == test.labels.len()).map(VertexId::new)
        {
            if judge.admits(vertex.index(), None, values)? {
                picked.push(vertex, vertex, &judge.ids, traced.then(Trace::default))?;
            }
        }
        Ok(picked)
    }
}

impl Edges<'_> {
    fn columns(&self) -> (&[VertexId], Row<'_>) {
        match self {
            Self::Stored(sources, targets) => (sources, Row { targets, ..Row::default() }),
            Self::Picked(Picked { sources, targets, values, traces, .. }) => (sources, Row { targets, values, traces }),
        }
    }
}

impl Picked {
    fn new(budget: &Budget) -> Self {
        let (sources, targets, values, traces) = Default::default();
        Self { sources, targets, values, traces, account: budget.account() }
    }

    #[inline]
    fn push(&mut self, source: VertexId, target: VertexId, values: &[ValueId], trace: Option<Trace>) -> Result<()> {
        self.account.push(&mut self.sources, source)?;
        self.account.push(&mut self.targets, target)?;
        self.account.extend(&mut self.values, values)?;
        self.account.extend(&mut self.traces, trace.as_slice())
    }
}

impl<'a> Judge<'a> {
    fn new(filter: &'a Filter, properties: &'a Properties) -> Self {
        let columns = filter.keys.iter().map(|key| properties.column(key)).collect();
        Self { filter, columns, properties: Vec::new(), ids: Vec::new() }
    }

    /// Leaves in `ids` what the entity at `at` gives to variables, the `index` of its type first.
    #[inline]
    fn admits(&mut self, at: usize, index: Option<ValueId>, values: &mut Interner) -> Result<bool> {
        self.ids.clear();
        self.ids.extend(index);
        self.properties.clear();
        self.properties.extend(self.columns.iter().map(|column| column.get(at).cloned().unwrap_or_default()));
        self.filter.admit(&self.properties, values, &mut self.ids)
    }
}
