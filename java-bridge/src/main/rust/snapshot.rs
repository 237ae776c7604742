//! What has been read of a graph: its vertices, values and relations.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, RwLock, RwLockReadGuard, RwLockWriteGuard};

use cfpq_core::budget::{Account, Budget};
use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::solve::SummaryCache;
use cfpq_core::source::relation::{Relation, Shape};
use rustc_hash::FxHashMap;

use crate::error::{Fault, Result};
use crate::values::Interner;
use crate::vertex_map::VertexMap;

/// The lock is held for one turn or one part of an answer, and never across a return to Java. So every wait for it is
/// short, whatever a client does with its stream.
pub struct Snapshot {
    state: RwLock<State>,
    budget: Budget,
    cached: AtomicBool,
    summaries: Option<Arc<SummaryCache>>,
}

pub struct State {
    /// Only nodes that exist.
    pub vertices: VertexMap,
    pub has_all_nodes: bool,
    pub values: Interner,
    /// By slot. A partial relation has no other owner. A whole one never changes, and is read without the lock.
    relations: Vec<Arc<Relation>>,
    /// For plain and for traced relations. A version fixes what type names mean, so terminals serve as keys.
    slots: [FxHashMap<Terminal, Slot>; 2],
    account: Account,
}

/// A relation's place in a snapshot.
#[derive(Clone, Copy, Debug)]
pub struct Slot(usize);

const UNSOUND: Fault = Fault::Internal("another query failed while it changed the cache; run this one again");

impl Snapshot {
    /// One for the cache, which gives up to `summary_bytes` to what searches have solved.
    pub fn shared(budget: Budget, summary_bytes: usize) -> Self {
        let summaries = Some(Arc::new(SummaryCache::new(budget.part(summary_bytes))));
        Self { cached: true.into(), summaries, ..Self::private(budget) }
    }

    /// One for a single search.
    pub fn private(budget: Budget) -> Self {
        let state = State {
            vertices: VertexMap::new(&budget),
            has_all_nodes: false,
            values: Interner::new(&budget),
            relations: Vec::new(),
            slots: Default::default(),
            account: budget.account(),
        };
        Self { state: RwLock::new(state), budget, cached: false.into(), summaries: None }
    }

    pub fn summaries(&self) -> Option<Arc<SummaryCache>> {
        self.summaries.clone()
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn bytes(&self) -> usize {
        self.budget.used()
    }

    pub fn is_cached(&self) -> bool {
        self.cached.load(Relaxed)
    }

    pub fn leave_cache(&self) {
        self.cached.store(false, Relaxed);
    }

    /// False after a panic in the middle of a change.
    pub fn is_sound(&self) -> bool {
        !self.state.is_poisoned()
    }

    pub fn read(&self) -> Result<RwLockReadGuard<'_, State>> {
        self.state.read().map_err(|_| UNSOUND)
    }

    pub fn write(&self) -> Result<RwLockWriteGuard<'_, State>> {
        self.state.write().map_err(|_| UNSOUND)
    }

    /// The slots of `terminals`, with an empty relation for each that is new.
    pub fn slots(&self, terminals: &[Terminal], traced: bool) -> Result<Vec<Slot>> {
        let state = self.read()?;
        let known = terminals.iter().map(|terminal| state.slots[usize::from(traced)].get(terminal).copied()).collect();
        drop(state);
        if let Some(slots) = known {
            return Ok(slots);
        }
        let mut state = self.write()?;
        terminals.iter().map(|terminal| state.slot(terminal, traced)).collect()
    }
}

impl State {
    #[inline]
    pub fn relation(&self, slot: Slot) -> &Arc<Relation> {
        &self.relations[slot.0]
    }

    pub fn are_whole(&self, slots: &[Slot]) -> bool {
        slots.iter().all(|&slot| self.relation(slot).is_whole())
    }

    /// The relation, unless it is whole.
    pub fn partial(&mut self, slot: Slot) -> Option<&mut Relation> {
        let relation = &mut self.relations[slot.0];
        if relation.is_whole() { None } else { Arc::get_mut(relation) }
    }

    /// Unless another search was quicker.
    pub fn make_whole(&mut self, slot: Slot, relation: Relation) {
        if let Some(partial) = self.partial(slot) {
            *partial = relation;
        }
    }

    fn slot(&mut self, terminal: &Terminal, traced: bool) -> Result<Slot> {
        let slots = &mut self.slots[usize::from(traced)];
        if let Some(&slot) = slots.get(terminal) {
            return Ok(slot);
        }
        let slot = Slot(self.relations.len());
        let relation = Relation::partial(Shape::of(terminal, traced), self.account.budget());
        self.account.charge(terminal.heap_bytes() + size_of::<Relation>())?;
        self.account.reserve_entry(slots)?;
        self.account.push(&mut self.relations, Arc::new(relation))?;
        slots.insert(terminal.clone(), slot);
        Ok(slot)
    }
}
