//! What has been read of a graph: its vertices, values, relations and properties.

mod columns;
mod relations;
mod summaries;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, RwLock, RwLockReadGuard, RwLockWriteGuard};

use cfpq_core::budget::Budget;
use cfpq_core::rsm::Rsm;
use cfpq_core::rsm::terminal::Terminal;

pub use self::columns::{Column, ColumnKey, Columns, Unfiltered};
pub use self::relations::{Relations, Slot};
use self::summaries::Summaries;
use crate::changes::Changes;
use crate::error::{Fault, Result};
use crate::values::Interner;
use crate::vertex_map::VertexMap;

/// The lock is held for one turn or one part of an answer, and never across a return to Java. So every wait for it is
/// short, whatever a client does with its stream.
pub struct Snapshot {
    state: RwLock<State>,
    budget: Budget,
    cached: AtomicBool,
    /// Whether some relation lives on only for its searches.
    has_detached: AtomicBool,
    /// Only a shared snapshot keeps them.
    summaries: Option<Summaries>,
}

pub struct State {
    /// Only nodes that exist, or are marked as gone.
    pub vertices: VertexMap,
    pub has_all_nodes: bool,
    pub values: Interner,
    pub relations: Relations,
    /// Only a shared snapshot keeps them.
    pub columns: Option<Columns>,
}

const UNSOUND: Fault = Fault::Internal("another query failed while it changed the cache; run this one again");

impl Snapshot {
    /// One for a cache of `limit` bytes. Properties get up to half of that, and solved calls a quarter.
    pub fn shared(budget: Budget, limit: usize) -> Self {
        let (columns, summaries) = (Columns::new(budget.part(limit / 2)), Summaries::new(budget.part(limit / 4)));
        Self::new(budget, Some(columns), Some(summaries))
    }

    /// One for a single search, or a watch.
    pub fn private(budget: Budget) -> Self {
        Self::new(budget, None, None)
    }

    fn new(budget: Budget, columns: Option<Columns>, summaries: Option<Summaries>) -> Self {
        let (vertices, values, relations) = (VertexMap::new(&budget), Interner::new(&budget), Relations::new(&budget));
        let state = RwLock::new(State { vertices, has_all_nodes: false, values, relations, columns });
        Self { state, budget, cached: summaries.is_some().into(), has_detached: false.into(), summaries }
    }

    pub fn summaries(&self) -> Option<&Summaries> {
        self.summaries.as_ref()
    }

    pub fn is_shared(&self) -> bool {
        self.summaries.is_some()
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

    /// The slots of `terminals`, which are of a plan of `rsm`, with an empty relation for each that is new.
    pub fn slots(&self, rsm: &Arc<Rsm>, terminals: &[Terminal], traced: bool) -> Result<Vec<Slot>> {
        let Some(summaries) = &self.summaries else {
            let mut state = self.write()?;
            return terminals.iter().map(|terminal| state.relations.add_unshared(terminal, traced)).collect();
        };
        let state = self.read()?;
        let known = terminals.iter().map(|terminal| state.relations.find(terminal, traced)).collect();
        drop(state);
        if let Some(slots) = known {
            return Ok(slots);
        }
        let mut state = self.write()?;
        let slots = terminals.iter().map(|terminal| state.relations.find_or_add(rsm, terminal, traced)).collect();
        summaries.forget_conditions(&state.relations.evict_conditions(relations::MOST_CONDITIONS));
        slots
    }

    /// Frees the relations of conditions that no search holds, which the columns can give again.
    pub fn shed(&self) {
        if let (Ok(mut state), Some(summaries)) = (self.write(), &self.summaries) {
            summaries.forget_conditions(&state.relations.evict_conditions(0));
        }
    }

    /// Forgets what `changes` outdate. After an error no new search may join.
    ///
    /// `has_searches` tells whether any is open. One that is may yet bring in what it read before the changes.
    pub fn follow(&self, mut changes: Changes<'_>, has_searches: impl FnOnce() -> bool) -> Result<()> {
        let mut state = self.write()?;
        let State { vertices, has_all_nodes, relations, columns, .. } = &mut *state;
        changes.narrow_to(vertices);
        self.summaries.iter().for_each(|summaries| summaries.follow(&changes));
        let followed = relations.follow(&changes, vertices);
        self.has_detached.store(relations.free_detached(), Relaxed);
        followed?;
        columns.iter_mut().try_for_each(|columns| columns.follow(&changes, vertices))?;
        let has_searches = has_searches();
        for (nodes, is_present) in [(changes.deleted, false), (changes.created, true)] {
            let must_know = has_searches || (is_present && *has_all_nodes);
            for &node in nodes {
                if let Some(vertex) = if must_know { Some(vertices.intern(node)?) } else { vertices.get(node) } {
                    vertices.set_present(vertex, is_present)?;
                }
            }
        }
        Ok(())
    }

    /// A search has given up its slots.
    pub fn release(&self) {
        if self.has_detached.load(Relaxed)
            && let Ok(mut state) = self.write()
        {
            self.has_detached.store(state.relations.free_detached(), Relaxed);
        }
    }
}
