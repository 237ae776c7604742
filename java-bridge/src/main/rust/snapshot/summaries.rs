//! The solved calls that a snapshot keeps, by grammar, so that a commit costs only the grammars that can tell.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use cfpq_core::budget::Budget;
use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::rsm::{Rsm, Symbol};
use cfpq_core::solve::SummaryCache;

use crate::changes::Changes;

const MOST_GRAMMARS: usize = 16;

/// Solved calls rest on the rows that were read for them. A grammar's are dropped before any relation of it loses one.
pub struct Summaries {
    /// The most recently used is last.
    entries: Mutex<Vec<(Weak<Rsm>, Arc<SummaryCache>)>>,
    budget: Budget,
}

impl Summaries {
    pub fn new(budget: Budget) -> Self {
        Self { entries: Mutex::default(), budget }
    }

    /// `None` for a grammar without calls.
    pub fn of(&self, rsm: &Arc<Rsm>) -> Option<Arc<SummaryCache>> {
        rsm.states.iter().flat_map(|state| &state.transitions).find(|it| matches!(it.symbol, Symbol::Call { .. }))?;
        // Declared first, so that it is freed after the lock is released.
        let mut _evicted = None;
        let mut entries = self.entries();
        if let Some(at) = entries.iter().rposition(|(kept, _)| kept.as_ptr() == Arc::as_ptr(rsm)) {
            entries[at..].rotate_left(1);
        } else {
            let is_crowded = self.budget.used() > self.budget.available() && !entries.is_empty();
            _evicted = (is_crowded || entries.len() == MOST_GRAMMARS).then(|| entries.remove(0));
            entries.push((Arc::downgrade(rsm), Arc::new(SummaryCache::new(self.budget.clone()))));
        }
        entries.last().map(|(_, cache)| cache.clone())
    }

    /// Whether `cache` has not been dropped. If so, it fits the slots that were taken since [`Self::of`] gave it.
    pub fn has(&self, cache: &Arc<SummaryCache>) -> bool {
        self.entries().iter().any(|(_, kept)| Arc::ptr_eq(kept, cache))
    }

    pub(super) fn follow(&self, changes: &Changes<'_>) {
        self.forget(|terminal| changes.effect(terminal).is_some());
    }

    /// A plan may reverse and merge its grammar's terminals, but leaves their filters alone.
    pub(super) fn forget_conditions(&self, evicted: &[Terminal]) {
        if !evicted.is_empty() {
            self.forget(|terminal| evicted.iter().any(|other| other.filter() == terminal.filter()));
        }
    }

    fn forget(&self, is_outdated: impl Fn(&Terminal) -> bool) {
        self.entries().retain(|(rsm, _)| rsm.upgrade().is_some_and(|rsm| !rsm.terminals.iter().any(&is_outdated)));
    }

    fn entries(&self) -> MutexGuard<'_, Vec<(Weak<Rsm>, Arc<SummaryCache>)>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
