//! A snapshot's relations, and who holds them.
//!
//! A search needs the rows that it has seen to stay as they are. So a commit changes a relation in place only if no
//! search holds it. Otherwise it changes a copy, and the original is *detached*: it lives on for those searches alone.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Weak};

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::VertexId;
use cfpq_core::rsm::Rsm;
use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::source::relation::{Relation, Shape};
use rustc_hash::FxHashMap;

use crate::changes::Changes;
use crate::error::Result;
use crate::vertex_map::VertexMap;

/// Each value of a parameter makes a new terminal, so only so many of those that read properties are kept.
pub const MOST_CONDITIONS: usize = 64;

pub struct Relations {
    places: Places,
    /// For plain and for traced relations.
    current: [FxHashMap<Terminal, Entry>; 2],
    detached: Vec<Slot>,
    clock: AtomicU64,
}

/// A hold on a relation's place in a snapshot.
#[derive(Clone, Debug)]
pub struct Slot {
    at: usize,
    /// Counts the holders of a shared one.
    holders: Option<Arc<()>>,
}

struct Entry {
    slot: Slot,
    /// For a terminal that reads properties: when it was last asked for, and the grammar that asked first.
    last_use: AtomicU64,
    grammar: Weak<Rsm>,
}

struct Places {
    /// A partial relation has no other owner. A whole one that is held never changes, and is read without the lock.
    relations: Vec<Option<Arc<Relation>>>,
    vacant: Vec<usize>,
    account: Account,
}

impl Relations {
    pub fn new(budget: &Budget) -> Self {
        let places = Places { relations: Vec::new(), vacant: Vec::new(), account: budget.account() };
        Self { places, current: Default::default(), detached: Vec::new(), clock: 0.into() }
    }

    #[inline]
    pub fn get(&self, slot: &Slot) -> &Arc<Relation> {
        self.places.get(slot)
    }

    pub fn are_whole(&self, slots: &[Slot]) -> bool {
        slots.iter().all(|slot| self.get(slot).is_whole())
    }

    /// The relation, unless it is whole.
    pub fn partial(&mut self, slot: &Slot) -> Option<&mut Relation> {
        self.places.unique(slot).filter(|relation| !relation.is_whole())
    }

    /// Unless another search was quicker.
    pub fn make_whole(&mut self, slot: &Slot, relation: Relation) {
        if let Some(partial) = self.partial(slot) {
            *partial = relation;
        }
    }

    /// For the only holder of a relation that is not shared, while no run is reading it.
    pub fn forget_row(&mut self, slot: &Slot, vertex: VertexId) -> Result<()> {
        Ok(self.places.unique(slot).expect("no run is reading it").forget_row(vertex)?)
    }

    /// Likewise, of every row.
    pub fn clear(&mut self, slot: &Slot) {
        self.places.relations[slot.at] = Some(Arc::new(self.places.empty(self.get(slot).shape())));
    }

    /// An empty relation that no other search will find.
    pub(super) fn add_unshared(&mut self, terminal: &Terminal, traced: bool) -> Result<Slot> {
        self.places.add(self.places.empty(Shape::of(terminal, traced)), None)
    }

    pub(super) fn find(&self, terminal: &Terminal, traced: bool) -> Option<Slot> {
        let entry = self.current[usize::from(traced)].get(terminal)?;
        if !terminal.keys().is_empty() {
            entry.last_use.store(self.clock.fetch_add(1, Relaxed), Relaxed);
        }
        Some(entry.slot.clone())
    }

    pub(super) fn find_or_add(&mut self, rsm: &Arc<Rsm>, terminal: &Terminal, traced: bool) -> Result<Slot> {
        if let Some(slot) = self.find(terminal, traced) {
            return Ok(slot);
        }
        self.places.account.charge(entry_bytes(terminal))?;
        let slot = self.places.add(self.places.empty(Shape::of(terminal, traced)), Some(Arc::default()))?;
        let last_use = self.clock.fetch_add(1, Relaxed).into();
        let entry = Entry { slot: slot.clone(), last_use, grammar: Arc::downgrade(rsm) };
        self.current[usize::from(traced)].insert(terminal.clone(), entry);
        Ok(slot)
    }

    /// Of the terminals that read properties and are not held, keeps the `most` latest, and returns the others.
    ///
    /// One whose grammar is gone goes too: its constants, which may be long lists, are booked nowhere else.
    pub(super) fn evict_conditions(&mut self, most: usize) -> Vec<Terminal> {
        let is_idle = |terminal: &Terminal, entry: &Entry| !terminal.keys().is_empty() && !entry.slot.is_held();
        let idle = self.current.iter().flatten().filter(|(terminal, entry)| is_idle(terminal, entry));
        let mut uses = Vec::from_iter(idle.map(|(_, entry)| entry.last_use.load(Relaxed)));
        uses.sort_unstable();
        let newest_to_go = uses.len().checked_sub(most + 1).map(|at| uses[at]);
        let mut evicted = Vec::new();
        for current in &mut self.current {
            let is_old = |it: &Entry| Some(it.last_use.load(Relaxed)) <= newest_to_go || it.grammar.strong_count() == 0;
            for (terminal, entry) in current.extract_if(|terminal, entry| is_idle(terminal, entry) && is_old(entry)) {
                self.places.remove(&entry.slot);
                self.places.account.refund(entry_bytes(&terminal));
                evicted.push(terminal);
            }
        }
        evicted
    }

    pub(super) fn follow(&mut self, changes: &Changes<'_>, vertices: &mut VertexMap) -> Result<()> {
        for (terminal, Entry { slot, .. }) in self.current.iter_mut().flatten() {
            let Some(effect) = changes.effect(terminal) else { continue };
            let is_held = slot.is_held() || self.places.unique(slot).is_none();
            let relation = self.places.get(slot);
            let rows = if effect.is_total { Vec::new() } else { effect.outdated_rows(relation, vertices)? };
            // A holder may be about to insert a row that it read before the commit.
            let is_filling = is_held && !relation.is_whole();
            if effect.is_total || is_filling || (is_held && !rows.is_empty()) {
                let successor = match effect.is_total {
                    true => self.places.empty(relation.shape()),
                    false => relation.copy(self.places.account.budget())?,
                };
                self.detached.push(std::mem::replace(slot, self.places.add(successor, Some(Arc::default()))?));
            }
            for vertex in rows {
                self.places.unique(slot).expect("no search holds it").forget_row(vertex)?;
            }
        }
        Ok(())
    }

    /// Frees those that are no longer held, and tells whether any are left.
    pub(super) fn free_detached(&mut self) -> bool {
        self.detached.extract_if(.., |slot| !slot.is_held()).for_each(|slot| self.places.remove(&slot));
        !self.detached.is_empty()
    }
}

/// A flat rate, since a table that entries leave does not tell its size.
fn entry_bytes(terminal: &Terminal) -> usize {
    terminal.heap_bytes() + 2 * size_of::<(Terminal, Entry)>()
}

impl Slot {
    /// Whether it has a holder besides this one.
    fn is_held(&self) -> bool {
        self.holders.as_ref().is_some_and(|holders| Arc::strong_count(holders) > 1)
    }
}

impl Places {
    #[inline]
    fn get(&self, slot: &Slot) -> &Arc<Relation> {
        self.relations[slot.at].as_ref().expect("a place is kept while it has a slot")
    }

    fn unique(&mut self, slot: &Slot) -> Option<&mut Relation> {
        self.relations[slot.at].as_mut().and_then(Arc::get_mut)
    }

    fn empty(&self, shape: Shape) -> Relation {
        Relation::partial(shape, self.account.budget())
    }

    fn add(&mut self, relation: Relation, holders: Option<Arc<()>>) -> Result<Slot> {
        self.account.reserve(&mut self.relations, 1)?;
        self.account.charge(size_of::<Relation>())?;
        let at = self.vacant.pop().unwrap_or_else(|| {
            self.relations.push(None);
            self.relations.len() - 1
        });
        self.relations[at] = Some(Arc::new(relation));
        Ok(Slot { at, holders })
    }

    fn remove(&mut self, slot: &Slot) {
        self.relations[slot.at] = None;
        self.vacant.push(slot.at);
        self.account.refund(size_of::<Relation>());
    }
}
