//! A run's terminals, as relations over a graph.

use cfpq_core::budget::Budget;
use cfpq_core::ids::{EdgeId, VertexId};
use cfpq_core::rsm::terminal::{Direction, EdgeTest, Filter, Terminal};
use cfpq_core::rsm::value::{Interner, Value};
use cfpq_core::source::matching::{self, Edge, Matches};
use cfpq_core::source::relation::{Relation, Row, Shape};
use cfpq_core::source::type_names::Walk;
use cfpq_core::{Result, pool};

use super::{Graph, Properties};

/// Fewer edges than this are indexed before another thread would wake.
const WORTH_A_THREAD: usize = 100_000;

/// The edges of one terminal, not yet indexed.
enum Edges<'a> {
    /// All those of one label, as the graph holds them.
    Stored(&'a [VertexId], &'a [VertexId]),
    Matched(Matches),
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
                Terminal::Edge(test) => self.edges(terminal, test, traced, &mut values, budget)?,
                Terminal::Node(_) => Edges::Matched(self.nodes(terminal, traced, &mut values, budget)?),
                Terminal::Custom { .. } => Edges::Stored(&[], &[]),
            };
            jobs.push((edges, None));
        }
        let size: usize = jobs.iter().map(|job| job.0.len()).sum();
        let share = jobs.len().div_ceil(if size < WORTH_A_THREAD { 1 } else { threads }).max(1);
        pool::fork(&mut jobs.chunks_mut(share).collect::<Vec<_>>(), |jobs| {
            jobs.iter_mut().for_each(|(edges, relation)| *relation = Some(edges.to_relation(budget)));
        });
        jobs.into_iter().filter_map(|job| job.1).collect()
    }

    /// The edges that leave `vertex`, or with `backward` enter it. The first use of a direction indexes all edges.
    pub fn edges_at(&self, vertex: VertexId, backward: bool) -> Result<Row<'_>> {
        let slot = &self.adjacency[usize::from(backward)];
        if slot.get().is_none() {
            let direction = if backward { Direction::Incoming } else { Direction::Outgoing };
            let any = Terminal::Edge(EdgeTest { types: Vec::new(), direction, filter: Filter::default() });
            let relation = self.relations(&[any], true, 1, self.account.budget())?.remove(0);
            slot.get_or_init(|| relation);
        }
        Ok(slot.get().and_then(|relation| relation.row(vertex)).unwrap_or_default())
    }

    fn edges(
        &self,
        terminal: &Terminal,
        test: &EdgeTest,
        traced: bool,
        values: &mut Interner,
        budget: &Budget,
    ) -> Result<Edges<'_>> {
        let labels = |id: u32| self.type_labels[id as usize].iter().copied();
        let walks = matching::walks_of_labels(test, (&self.types, labels), |_| true, values)?;
        if let [Walk { id, direction, index: None }] = walks[..]
            && direction != Direction::Both
            && !traced
            && test.filter == Filter::default()
        {
            let (tails, heads) = (&self.tails[self.edges_of(id)], &self.heads[self.edges_of(id)]);
            return Ok(if direction.goes(true) { Edges::Stored(heads, tails) } else { Edges::Stored(tails, heads) });
        }
        let (mut matches, property) =
            (Matches::new(Shape::of(terminal, traced), budget), reader(terminal, &self.edge_properties));
        for walk in walks {
            for at in self.edges_of(walk.id) {
                let edge = Edge { id: EdgeId(at as u64), tail: self.tails[at], head: self.heads[at] };
                matches.offer_edge(terminal, (walk, Direction::Both), edge, |key| property(key, at), values)?;
            }
        }
        Ok(Edges::Matched(matches))
    }

    fn nodes(&self, terminal: &Terminal, traced: bool, values: &mut Interner, budget: &Budget) -> Result<Matches> {
        let (mut matches, property) =
            (Matches::new(Shape::of(terminal, traced), budget), reader(terminal, &self.node_properties));
        let mut offer = |vertex: VertexId| {
            let has_label = |label: &str| self.has_label(vertex, label);
            matches.offer_vertex(terminal, vertex, has_label, |key| property(key, vertex.index()), values)
        };
        // Only those with the rarest of its labels can pass.
        let holders = terminal.labels().iter().map(|label| self.node_labels.get(label).map_or(&[][..], Vec::as_slice));
        match holders.min_by_key(|holders| holders.len()) {
            Some(rarest) => rarest.iter().copied().try_for_each(offer)?,
            None => (0..self.vertices.len()).try_for_each(|at| offer(VertexId::new(at)))?,
        }
        Ok(matches)
    }
}

/// Gives the value of a terminal's key for the edge or vertex at a position.
fn reader<'a>(terminal: &Terminal, properties: &'a Properties) -> impl Fn(usize, usize) -> Value + use<'a> {
    let columns = Vec::from_iter(terminal.keys().iter().map(|key| properties.column(key)));
    move |key, at| columns[key].and_then(|column| column.get(at)).cloned().unwrap_or_default()
}

impl Edges<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Stored(sources, _) => sources.len(),
            Self::Matched(matches) => matches.sources().len(),
        }
    }

    fn to_relation(&self, budget: &Budget) -> Result<Relation> {
        match *self {
            Self::Stored(sources, targets) => {
                Relation::whole(Shape::default(), sources, Row { targets, ..Row::default() }, budget)
            }
            Self::Matched(ref matches) => matches.to_relation(budget),
        }
    }
}
