//! A graph that is derived from the front end's, a row at a time, so that no solver need know of what it derives.
//!
//! A lens leaves out vertices and edges, and reads weights. It may also *remember*: then its vertices are [`product`]s of
//! a vertex and of what the path has met on its way there, and the plan ends with a hidden test that forgets that again.

mod chain;
mod fence;
mod previous;
mod product;
mod tracking;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::chain::Chains;
pub use self::fence::{EdgeSet, Fence};
use self::previous::Previous;
use self::product::{Product, Spot};
use self::tracking::Tracker;
pub use self::tracking::{Tracking, Unique};
use super::relation::{Relation, Row, Shape, Trace};
use super::{Needs, View};
use crate::budget::{Account, Budget};
use crate::ids::{EdgeId, TerminalId, ValueId, VertexId};
use crate::rsm::terminal::{Hidden, Terminal};
use crate::rsm::value::Value;
use crate::{Error, Result};

/// What a search asks of its lens, apart from what its grammar does.
#[derive(Clone, Debug, Default)]
pub struct Focus {
    pub fence: Option<Arc<Fence>>,
    /// The only edges that there are.
    pub edges: Option<Arc<EdgeSet>>,
    /// The key of the edges' weights.
    pub weight: Option<String>,
    pub max_steps: Option<u32>,
    pub tracking: Option<Tracking>,
}

#[derive(Debug)]
pub struct Lens {
    pub focus: Focus,
    /// Those of the front end's relations.
    pub terminals: Vec<Terminal>,
    /// By the plan's terminals.
    pub relations: Vec<Relation>,
    roles: Vec<Role>,
    product: Option<Product>,
    previous: Previous,
    tracker: Option<Tracker>,
    chains: Chains,
    /// Of the edges in its rows. Where that is no weight, the value is in `faults`.
    weights: FxHashMap<EdgeId, f64>,
    faults: FxHashMap<EdgeId, Value>,
    draft: Draft,
    account: Account,
}

#[derive(Clone, Copy, Debug)]
enum Role {
    Reads(Reading),
    /// Its rows are made with those of the terminal that slides along it.
    Chained(Reading),
    Slides(TerminalId),
    Forgets,
}

/// Where a terminal's edges come from. Each has the terminal's own values, and after them those that it carries.
#[derive(Clone, Copy, Debug)]
struct Reading {
    base: TerminalId,
    takes_step: bool,
    own: usize,
    arity: usize,
    weight: Option<usize>,
}

/// The row that is being made.
#[derive(Debug, Default)]
struct Draft {
    targets: Vec<VertexId>,
    values: Vec<ValueId>,
    traces: Vec<Trace>,
}

impl Focus {
    /// Whether a lens for it and `terminals` has vertices of its own.
    pub fn remembers(&self, terminals: &[Terminal]) -> bool {
        self.max_steps.is_some() || self.tracking.is_some() || terminals.iter().any(Terminal::reads_previous)
    }

    pub fn is_plain(&self) -> bool {
        self.fence.is_none() && self.edges.is_none() && self.weight.is_none()
    }

    pub fn admits(&self, vertex: VertexId) -> bool {
        self.fence.as_ref().is_none_or(|fence| fence.admits(vertex))
    }

    /// Whether each of its vertices stands for one path.
    pub fn unfolds(&self) -> bool {
        self.tracking.as_ref().is_some_and(|tracking| tracking.only.is_none())
    }
}

impl Lens {
    /// For the `terminals` of a plan that reads paths `backward` or not. `origins` has their ids in the grammar.
    pub fn new(
        focus: Focus,
        (terminals, origins): (&[Terminal], &[TerminalId]),
        (backward, remembers, traced): (bool, bool, bool),
        budget: &Budget,
    ) -> Result<Self> {
        let account = budget.booked(terminals.iter().map(|each| 1024 + 2 * each.heap_bytes()).sum())?;
        let (mut previous, mut bases, mut roles) = (Previous::new(terminals, backward, budget), Vec::new(), Vec::new());
        let places = FxHashMap::from_iter(origins.iter().copied().zip((0..).map(TerminalId)));
        for (id, terminal) in (0..).map(TerminalId).zip(terminals) {
            roles.push(match terminal.hidden() {
                Some(Hidden::Forget) => Role::Forgets,
                Some(Hidden::Slide(along)) => Role::Slides(places[&along]),
                None => {
                    let (mut base, own, takes_step) = (terminal.clone(), terminal.arity(), terminal.takes_step());
                    let weight = focus.weight.as_ref().filter(|_| takes_step).map(|key| base.carry(key)).transpose()?;
                    previous.add(id, &mut base)?;
                    let reading =
                        Reading { base: TerminalId::new(bases.len()), takes_step, own, arity: base.arity(), weight };
                    bases.push(base);
                    Role::Reads(reading)
                }
            });
        }
        for at in 0..roles.len() {
            if let Role::Slides(along) = roles[at]
                && let Role::Reads(reading) = roles[along.index()]
            {
                roles[along.index()] = Role::Chained(reading);
            }
        }
        let mut stepping = terminals.iter().filter(|terminal| terminal.takes_step());
        let is_unambiguous =
            focus.unfolds() && stepping.next().is_some_and(|only| !only.is_indexed()) && stepping.next().is_none();
        Ok(Self {
            terminals: bases,
            relations: terminals.iter().map(|each| Relation::partial(Shape::of(each, traced), budget)).collect(),
            roles,
            product: remembers.then(|| Product::new(budget)),
            previous,
            tracker: focus.tracking.clone().map(|tracking| Tracker::new(tracking, is_unambiguous, budget)),
            chains: Chains::default(),
            weights: FxHashMap::default(),
            faults: FxHashMap::default(),
            draft: Draft::default(),
            focus,
            account,
        })
    }

    pub fn remembers(&self) -> bool {
        self.product.is_some()
    }

    pub fn vertex_count(&self, base: View<'_>) -> usize {
        self.product.as_ref().map_or(base.vertex_count, Product::len)
    }

    /// Its vertex for a path that begins or ends at the front end's `vertex`.
    pub fn enter(&mut self, vertex: VertexId) -> Result<VertexId> {
        self.id(Spot::plain(vertex))
    }

    /// The front end's vertex for one of its own.
    #[inline]
    pub fn origin(&self, vertex: VertexId) -> VertexId {
        self.spot(vertex).vertex
    }

    /// Where it [`Focus::unfolds`], a number for the path that leads to `vertex`, unless that is empty.
    pub fn path_number(&self, vertex: VertexId) -> Option<usize> {
        Some(self.spot(vertex).used).filter(|&used| used != crate::ids::NIL).map(|used| used as usize)
    }

    /// That of an edge in one of its rows, which joins `ends`.
    #[inline]
    pub fn weight(&self, trace: Trace, ends: [VertexId; 2]) -> Result<f64> {
        self.weights.get(&trace.edge).copied().ok_or_else(|| self.fault(trace, ends))
    }

    /// That of an edge that a search has taken.
    pub fn known_weight(&self, edge: EdgeId) -> f64 {
        self.weights.get(&edge).copied().unwrap_or_default()
    }

    #[cold]
    fn fault(&self, trace: Trace, mut ends: [VertexId; 2]) -> Error {
        ends.rotate_left(trace.backward.into());
        let fault = match self.faults.get(&trace.edge) {
            None | Some(Value::Null) => "is missing",
            Some(Value::Integer(_)) => "is negative",
            Some(Value::Float(number)) if number.0 < 0.0 => "is negative",
            Some(_) => "is not a number",
        };
        let key = self.focus.weight.clone().unwrap_or_default();
        Error::Weight(Box::new(crate::error::WeightError {
            edge: trace.edge,
            ends: ends.map(|it| self.origin(it)),
            key,
            fault,
        }))
    }

    /// Makes the rows of `needs`, as far as `base` and `fuel` allow, and leaves there the rows that `base` lacks for them.
    pub fn derive(&mut self, needs: &mut Needs, base: View<'_>, mut fuel: usize) -> Result<()> {
        let wanted = needs.take();
        for &(terminal, vertex) in &wanted {
            if self.relations[terminal.index()].targets(vertex).is_some() {
                continue;
            }
            let (spot, role) = (self.spot(vertex), self.roles[terminal.index()]);
            let read = if let Role::Slides(along) = role { self.roles[along.index()] } else { role };
            let row = match read {
                Role::Reads(reading) | Role::Chained(reading) => {
                    let Some(row) = base.relation(reading.base).row(spot.vertex) else {
                        needs.ask(reading.base, spot.vertex)?;
                        continue;
                    };
                    row
                }
                Role::Slides(_) | Role::Forgets => Row::default(),
            };
            if fuel == 0 {
                continue;
            }
            self.draft.clear();
            let cost = match (role, read) {
                (Role::Reads(reading), _) => {
                    lend(row, |table| {
                        self.add_edges(terminal, reading, (vertex, spot), (row, 0..row.targets.len()), table)
                    })?;
                    row.targets.len()
                }
                (Role::Slides(along), Role::Chained(reading)) => {
                    lend(row, |table| self.add_slide([terminal, along], reading, spot, row, table))?
                }
                (Role::Forgets, _) => {
                    let plain = self.enter(spot.vertex)?;
                    self.draft.push(plain, &[], Trace::default(), &mut self.account).map(|()| 1)?
                }
                _ => 0,
            };
            self.insert_draft(terminal, vertex, row)?;
            fuel = fuel.saturating_sub(8 + 4 * cost);
        }
        needs.give_back(wanted);
        needs.close(base);
        Ok(())
    }

    /// For a search from every vertex: makes whole what `base` has whole, unless it remembers.
    pub fn derive_whole(&mut self, base: View<'_>) -> Result<()> {
        for at in (0..self.roles.len()).filter(|_| self.focus.weight.is_none()).collect::<Vec<_>>() {
            let (Role::Reads(reading), None) = (self.roles[at], &self.product) else { continue };
            let relation = base.relation(reading.base);
            if !relation.is_whole() || self.relations[at].is_whole() {
                continue;
            }
            let (mut sources, mut outcome, mut carried) = (Vec::new(), Ok(()), None);
            self.draft.clear();
            relation.for_each_row(|source, row| {
                if outcome.is_ok() && self.focus.admits(source) {
                    let (from, edges) = ((source, Spot::plain(source)), (row, 0..row.targets.len()));
                    outcome = self
                        .add_edges(TerminalId::new(at), reading, from, edges, &[])
                        .and_then(|()| self.account.lengthen(&mut sources, self.draft.targets.len(), source));
                    carried = row.carried;
                }
            });
            outcome?;
            let edges = Row { carried, ..self.draft.row() };
            self.relations[at] = Relation::whole(self.relations[at].shape(), &sources, edges, self.account.budget())?;
            self.account.free(sources);
        }
        Ok(())
    }

    /// Adds to the draft those of some `edges` of `row` that may be taken from `vertex`.
    fn add_edges(
        &mut self,
        terminal: TerminalId,
        reading: Reading,
        (vertex, spot): (VertexId, Spot),
        (row, edges): (Row<'_>, std::ops::Range<usize>),
        table: &[Value],
    ) -> Result<()> {
        for at in edges {
            let (values, trace) = (&row.values[at * reading.arity..][..reading.arity], row.traces.get(at).copied());
            let (trace, mut target) = (trace.unwrap_or_default(), row.targets[at]);
            if !reading.takes_step {
                target = vertex;
            } else if !self.focus.admits(target) || self.focus.edges.as_ref().is_some_and(|it| !it.contains(trace.edge))
            {
                continue;
            } else {
                let weight =
                    reading.weight.map(|slot| self.weigh(trace.edge, &table[values[slot].index()])).transpose()?;
                if self.remembers() {
                    let Some(next) = self.cross(terminal, spot, (trace.edge, target, weight), values, table)? else {
                        continue;
                    };
                    target = match (&mut self.product, &self.tracker) {
                        (Some(product), Some(tracker)) if tracker.is_unambiguous => product.add(next)?,
                        _ => self.id(next)?,
                    };
                }
            }
            self.draft.push(target, &values[..reading.own], trace, &mut self.account)?;
        }
        Ok(())
    }

    /// What the path remembers after an edge, unless it may not take it.
    fn cross(
        &mut self,
        terminal: TerminalId,
        from: Spot,
        (edge, vertex, weight): (EdgeId, VertexId, Option<f64>),
        values: &[ValueId],
        table: &[Value],
    ) -> Result<Option<Spot>> {
        if self.focus.max_steps == Some(from.steps) {
            return Ok(None);
        }
        let Some(last) = self.previous.cross(terminal, from.last, values, table)? else { return Ok(None) };
        let used = match &mut self.tracker {
            Some(tracker) => tracker.cross(from.used, (from.vertex, edge, vertex), weight == Some(0.0))?,
            None => Some(from.used),
        };
        Ok(used.map(|used| Spot { vertex, last, steps: from.steps + u32::from(self.focus.max_steps.is_some()), used }))
    }

    /// NaN for a value that is no weight. That is an error only once a search takes the edge.
    fn weigh(&mut self, edge: EdgeId, value: &Value) -> Result<f64> {
        let weight = match *value {
            Value::Integer(number) => number as f64,
            // The sum has no negative zero.
            Value::Float(number) => number.0 + 0.0,
            _ => f64::NAN,
        };
        if weight >= 0.0 {
            self.account.reserve_entry(&mut self.weights)?;
            self.weights.insert(edge, weight);
        } else {
            self.account.reserve_entry(&mut self.faults)?;
            self.faults.insert(edge, value.clone());
        }
        Ok(weight)
    }

    fn insert_draft(&mut self, terminal: TerminalId, vertex: VertexId, base: Row<'_>) -> Result<()> {
        self.relations[terminal.index()].insert_row(vertex, Row { carried: base.carried, ..self.draft.row() })
    }

    fn id(&mut self, spot: Spot) -> Result<VertexId> {
        self.product.as_mut().map_or(Ok(spot.vertex), |product| product.id(spot))
    }

    #[inline]
    fn spot(&self, vertex: VertexId) -> Spot {
        self.product.as_ref().map_or(Spot::plain(vertex), |product| product.spot(vertex))
    }
}

/// Lends the values that the row's edges carry, by their ids.
fn lend<T>(row: Row<'_>, reader: impl FnOnce(&[Value]) -> T) -> T {
    match row.carried {
        Some(table) => table.read(reader),
        None => reader(&[]),
    }
}

impl Draft {
    fn clear(&mut self) {
        self.targets.clear();
        self.values.clear();
        self.traces.clear();
    }

    #[inline]
    fn push(&mut self, target: VertexId, values: &[ValueId], trace: Trace, account: &mut Account) -> Result<()> {
        account.push(&mut self.targets, target)?;
        account.extend(&mut self.values, values)?;
        account.push(&mut self.traces, trace)
    }

    fn row(&self) -> Row<'_> {
        Row { targets: &self.targets, values: &self.values, traces: &self.traces, carried: None }
    }
}
