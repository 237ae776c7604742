//! The chart, or path index: GLL's descriptors, each with back-pointers to how it arose.
//!
//! Items are settled in order of *priority*: their own length, plus that of the shortest path from a
//! seed to their call. No rule lowers a priority, so an item is settled with its shortest derivation
//! (Knuth's extension of Dijkstra's algorithm), and nothing is read that lies farther than the
//! answers taken so far. The three rules are in [`rules`].

mod batches;
mod fingerprint;
mod index;
mod item;
mod long_row;
mod meeting;
mod ranking;
mod rules;
mod seed_order;
mod worklist;

pub use self::batches::Batches;
use self::index::{ItemIndex, Table};
pub use self::item::{BackPointer, Item, ItemId, Key, Size};
use self::meeting::{Confines, Meeting};
pub use self::ranking::{Ranked, Ranking};
use self::rules::{Moves, Unfinished};
use self::worklist::{Entry, Worklist};
use super::{Context, Progress, Work};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{self, CallId, MoveId, NIL, StateId, VertexId};
use crate::plan::look_ahead::{Ahead, PATH_END};
use crate::plan::{Action, Place, Plan};
use crate::rsm::bindings::Envs;
use crate::sets::Flat;
use crate::sets::sharded_map::ShardedMap;

/// Sums of the same weights may differ by this factor.
pub const ROUNDING: f64 = 1.0 + 16.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug, Default)]
pub struct Mode {
    /// Without lengths all items have one priority, and the search goes depth first.
    pub lengths: bool,
    /// A derivation is as long as its edges' weights add up to. A priority is then the bits of a float, which keep their order.
    pub weighted: bool,
    /// Whether to keep every pointer of an item, not just the shortest.
    pub alternatives: bool,
    pub trees: bool,
    pub max_length: u64,
}

impl Mode {
    /// What a move adds to a derivation, apart from its callee.
    #[inline(always)]
    pub fn size_of(&self, action: Action) -> Size {
        let notes = match action {
            Action::Checkpoint(_) => 1,
            Action::Skip => 0,
            _ => self.trees.into(),
        };
        Size { steps: (self.lengths && matches!(action, Action::Step(_))).into(), notes }
    }
}

#[derive(Debug, Default)]
pub struct Chart {
    pub mode: Mode,
    items: Vec<Item>,
    /// By item, if it is weighted: its cost, and whether it is settled. The rows of those before `read_ahead` were asked for.
    costs: Vec<(f64, bool)>,
    read_ahead: usize,
    calls: Vec<GssNode>,
    call_ids: ShardedMap<(StateId, VertexId), CallId>,
    /// The calls before this one have all their ends.
    sealed: usize,
    waiters: Vec<GssEdge>,
    ends: Vec<SummaryEdge>,
    index: ItemIndex,
    worklist: Worklist,
    unfinished: Vec<Unfinished>,
    /// Settled items whose moves wait for rows.
    blocked: Vec<(ItemId, Moves)>,
    /// Blocked items whose rows have been asked for.
    supplied: Vec<(ItemId, Moves)>,
    answers: Vec<ItemId>,
    alternatives: Vec<Alternative>,
    /// By item, as far as the last that has one: the head of its list of alternatives.
    last_alternative: Vec<u32>,
    /// With lengths and alternatives: the items in the order in which they were settled.
    settled: Vec<ItemId>,
    pub is_mid_level: bool,
    meeting: Meeting,
    confines: Option<Box<Confines>>,
    envs: Envs,
    account: Account,
}

#[derive(Clone, Copy, Debug)]
pub struct GssNode {
    pub vertex: VertexId,
    /// The priority at which it was opened.
    pub offset: u64,
    table: Table,
    is_seed: bool,
    waiters: u32,
    ends: u32,
}

#[derive(Clone, Copy, Debug)]
struct GssEdge {
    item: ItemId,
    via: MoveId,
    next: u32,
}

#[derive(Clone, Copy, Debug)]
struct SummaryEdge {
    item: ItemId,
    next: u32,
    /// What may follow at its vertex.
    allowed: Ahead,
}

/// A pointer of an item besides the one that the item holds.
#[derive(Clone, Copy, Debug)]
pub struct Alternative {
    pub pointer: BackPointer,
    pub item: ItemId,
    /// An earlier alternative of the same item.
    pub next: u32,
}

impl Chart {
    pub fn new(mode: Mode, budget: &Budget) -> Self {
        Self { mode, envs: Envs::new(budget), account: budget.account(), ..Self::default() }
    }

    /// Asks for the root box's ends from `vertex`. Only for a chart that has not advanced since it was made or sealed.
    pub fn seed(&mut self, vertex: VertexId, context: Context<'_>) -> Result<()> {
        let Some(call) = self.open(Plan::START, vertex, context)? else { return Ok(()) };
        let call = &mut self.calls[call.index()];
        call.is_seed = true;
        if call.ends != NIL {
            self.account.push(&mut self.unfinished, Unfinished::Answers { ends: call.ends })?;
        }
        Ok(())
    }

    /// Settles items of the current level. It pauses when it has risen to the next, before it touches anything there.
    pub fn advance(&mut self, work: &mut Work<'_>) -> Result<Progress> {
        self.is_mid_level = true;
        while work.is_left() {
            // The tables of many calls may come to grow together.
            work.look_up(1 + self.index.take_growth() / 16);
            if let Some(entry) = self.worklist.pop() {
                match entry {
                    Entry::Settle { item, steps } if self.item(item).size.steps != steps => {}
                    Entry::Settle { item, .. } if self.was_settled(item) => {}
                    Entry::Settle { item, .. } | Entry::Walk { item } if self.is_beyond_confines(item) => {}
                    Entry::Settle { item, .. } => self.settle(item, work)?,
                    Entry::Walk { item } => self.expand(item, Moves::Steps, work)?,
                }
            } else if let Some(rest) = self.unfinished.pop() {
                self.resume(rest, work)?;
            } else if let Some((item, moves)) = self.supplied.pop() {
                self.expand(item, moves, work)?;
            } else if !self.blocked.is_empty() {
                std::mem::swap(&mut self.blocked, &mut self.supplied);
                self.ask_ahead(work)?;
                return Ok(Progress::Blocked);
            } else {
                self.is_mid_level = false;
                return Ok(if self.worklist.rise() { Progress::Paused } else { Progress::Finished });
            }
        }
        Ok(Progress::Paused)
    }

    /// Marks it, if it is weighted.
    #[inline(always)]
    fn was_settled(&mut self, item: ItemId) -> bool {
        self.costs.get_mut(item.index()).is_some_and(|cost| std::mem::replace(&mut cost.1, true))
    }

    /// With weights a level has one item or few, so the rows of the later ones are asked for along with theirs.
    fn ask_ahead(&mut self, work: &mut Work<'_>) -> Result<()> {
        for item in &self.items[std::mem::replace(&mut self.read_ahead, self.costs.len())..self.costs.len()] {
            let reads = work.plan.state(item.key.place.state).reads();
            work.context.ask_for_rows(reads, Flat::List(&[item.key.vertex]), work.needs)?;
        }
        Ok(())
    }

    /// Readies a finished chart for more seeds. Its calls are complete, so nothing will look for their items again,
    /// and the index stays as small as one batch.
    pub fn seal(&mut self) {
        self.sealed = self.calls.len();
        self.waiters.clear();
        self.index.clear();
        self.worklist.rewind();
    }

    /// An item at the exit of a seed's call and at a goal. Each comes once.
    pub fn take_answer(&mut self) -> Option<ItemId> {
        self.answers.pop()
    }

    /// Every pointer of a lower priority has been found.
    pub fn level(&self) -> u64 {
        self.worklist.level()
    }

    /// The level, as a length or a cost.
    pub fn reach(&self) -> f64 {
        if self.mode.weighted { f64::from_bits(self.level()) } else { self.level() as f64 }
    }

    /// Zero without weights.
    #[inline(always)]
    pub fn cost(&self, item: ItemId) -> f64 {
        self.costs.get(item.index()).map_or(0.0, |cost| cost.0)
    }

    /// Its cost, or without weights its steps.
    fn length(&self, item: ItemId) -> f64 {
        if self.mode.weighted { self.cost(item) } else { self.item(item).size.steps.into() }
    }

    /// That of a derivation in `call`.
    #[inline(always)]
    fn priority(&self, call: CallId, size: Size, cost: f64) -> u64 {
        let offset = self.call(call).offset;
        if self.mode.weighted { (f64::from_bits(offset) + cost).to_bits() } else { offset + u64::from(size.steps) }
    }

    pub fn item(&self, item: ItemId) -> &Item {
        &self.items[item.index()]
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    pub fn call(&self, call: CallId) -> &GssNode {
        &self.calls[call.index()]
    }

    pub fn alternatives(&self) -> &[Alternative] {
        &self.alternatives
    }

    /// The position of the item's latest alternative, or [`NIL`].
    pub fn last_alternative(&self, item: ItemId) -> u32 {
        self.last_alternative.get(item.index()).copied().unwrap_or(NIL)
    }

    pub fn bytes(&self) -> usize {
        self.account.bytes()
    }

    /// Stores a derivation, which the search does not see.
    #[inline(always)]
    pub fn store(&mut self, item: Item, cost: f64) -> Result<ItemId> {
        if self.mode.weighted {
            self.account.push(&mut self.costs, (cost, false))?;
        }
        let id = ItemId::checked(self.items.len(), "entries in the path index")?;
        self.account.push(&mut self.items, item)?;
        Ok(id)
    }

    /// The call of the box at `entry` at `vertex`, unless nothing can come of it.
    fn open(&mut self, entry: StateId, vertex: VertexId, context: Context<'_>) -> Result<Option<CallId>> {
        if !context.may_call(entry, vertex) {
            return Ok(None);
        }
        let new = CallId::new(self.calls.len());
        let call = *self.call_ids.entry((entry, vertex), new, &mut self.account)?;
        if call == new {
            let (offset, table) = (self.worklist.level(), Table::default());
            let node = GssNode { vertex, offset, table, is_seed: false, waiters: NIL, ends: NIL };
            self.account.push(&mut self.calls, node)?;
            let key = Key { call, place: Place::at(entry), vertex };
            let first = Item { key, size: Size::ZERO, pointer: BackPointer::BEGIN };
            if context.plan.state(entry).is_entered {
                self.offer(first, 0.0)?;
            } else {
                self.store(first, 0.0).and_then(|id| self.schedule(id, offset))?;
            }
        }
        Ok(Some(call))
    }

    /// Takes note of a derivation: as a new item, as a shorter pointer of a known one, or as an alternative.
    #[inline(always)]
    fn offer(&mut self, offered: Item, cost: f64) -> Result<()> {
        let priority = self.priority(offered.key.call, offered.size, cost);
        let call = &mut self.calls[offered.key.call.index()];
        if priority > self.mode.max_length {
            return Ok(());
        }
        let (items, new) = (&self.items, ItemId(self.items.len() as u32));
        let matches = |item: ItemId| items[item.index()].key == offered.key;
        let Some(known) =
            self.index.find_or_insert(&mut call.table, offered.key.hash(), matches, new, &mut self.account)?
        else {
            return self.store(offered, cost).and_then(|id| self.schedule(id, priority));
        };
        let mut other = offered;
        let steps = self.item(known).size.steps;
        let is_shorter = match self.costs.get_mut(known.index()) {
            None => offered.size.steps < steps,
            // Rounding may bring a cheaper one after the item is settled.
            Some((least, is_settled)) => {
                let is_cheaper = !*is_settled && (cost, offered.size.steps) < (*least, steps);
                *least = if is_cheaper { cost } else { *least };
                is_cheaper
            }
        };
        if is_shorter {
            other = std::mem::replace(&mut self.items[known.index()], offered);
            self.schedule(known, priority)?;
        }
        if self.mode.alternatives { self.add_alternative(known, other.pointer) } else { Ok(()) }
    }

    #[inline(always)]
    fn schedule(&mut self, item: ItemId, priority: u64) -> Result<()> {
        self.worklist.push(priority, Entry::Settle { item, steps: self.item(item).size.steps }, &mut self.account)
    }

    fn add_alternative(&mut self, item: ItemId, pointer: BackPointer) -> Result<()> {
        self.account.lengthen(&mut self.last_alternative, item.index() + 1, NIL)?;
        let at = ids::check(self.alternatives.len(), "alternatives in the path index")?;
        let next = std::mem::replace(&mut self.last_alternative[item.index()], at);
        self.account.push(&mut self.alternatives, Alternative { pointer, item, next })
    }

    #[inline(always)]
    fn answer(&mut self, end: SummaryEdge) -> Result<()> {
        if end.allowed & PATH_END != 0 { self.account.push(&mut self.answers, end.item) } else { Ok(()) }
    }
}
