//! Solved suffixes that outlive their query. Callers often ask once a row, and the rows' calls overlap.
//!
//! A query borrows the solver that an earlier query of its plan left, and leaves its own if that has no call open.
//! Queries that run together do not wait for each other: the later ones solve for themselves.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::Summaries;
use crate::budget::{Account, Budget};
use crate::plan::Recipe;
use crate::rsm::Rsm;
use crate::solve::Query;

const MOST_PLANS: usize = 16;

/// For queries whose views give the same ids to vertices and values, and the same rows to equal terminals.
pub struct SummaryCache {
    /// The most recently used is last.
    entries: Mutex<Vec<Kept>>,
    budget: Budget,
}

/// Tells a plan from the others without keeping it alive.
#[derive(Clone)]
struct PlanKey {
    rsm: Weak<Rsm>,
    recipe: Recipe,
}

struct Kept {
    key: PlanKey,
    /// What the plan's queries have done so far.
    work: usize,
    solver: Option<Box<Summaries>>,
    /// What the solver held when it was last left here. A borrower pays only for what it adds.
    account: Account,
}

/// One query's way to the summaries of its plan.
pub struct CacheEntry {
    summaries: Arc<SummaryCache>,
    key: PlanKey,
}

impl SummaryCache {
    /// What does not fit into `budget` is not kept.
    pub fn new(budget: Budget) -> Self {
        Self { entries: Mutex::default(), budget }
    }

    pub(crate) fn entry(self: &Arc<Self>, query: &Query, recipe: Recipe) -> CacheEntry {
        CacheEntry { summaries: self.clone(), key: PlanKey { rsm: Arc::downgrade(query.rsm()), recipe } }
    }

    fn entries(&self) -> MutexGuard<'_, Vec<Kept>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl std::fmt::Debug for SummaryCache {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "SummaryCache({} bytes)", self.budget.used())
    }
}

impl CacheEntry {
    /// The work of earlier queries, and their solver if it is at hand and `is_wanted`. What that gains goes on `budget`.
    pub fn borrow(
        &self,
        budget: &Budget,
        is_wanted: impl FnOnce(&Summaries) -> bool,
    ) -> (usize, Option<Box<Summaries>>) {
        let mut entries = self.summaries.entries();
        let entry = entries.iter_mut().rfind(|entry| entry.key.is(&self.key));
        let (work, solver) = entry.map_or((0, None), |entry| (entry.work, entry.solver.take_if(|it| is_wanted(it))));
        (work, solver.inspect(|solver| solver.account.budget().charge_growth_to(Some(budget))))
    }

    /// Ends a query. With `has_borrowed` and no `solver`, the borrowed one is gone.
    pub fn leave(&self, work: usize, mut solver: Option<Box<Summaries>>, has_borrowed: bool) {
        // Declared first, so that it is freed after the lock is released.
        let mut evicted = Vec::new();
        let mut entries = self.summaries.entries();
        let mut entry = match entries.iter().rposition(|entry| entry.key.is(&self.key)) {
            Some(at) => entries.remove(at),
            None => Kept { key: self.key.clone(), work: 0, solver: None, account: self.summaries.budget.account() },
        };
        entry.work = entry.work.saturating_add(work);
        if entry.solver.is_none() && (has_borrowed || solver.is_some()) {
            let (held, bytes) =
                (entry.account.bytes(), solver.as_ref().map_or(0, |solver| solver.account.budget().used()));
            entry.account.refund(held.saturating_sub(bytes));
            if entry.account.charge(bytes.saturating_sub(held)).is_ok() {
                entry.solver = solver.take().inspect(|solver| solver.account.budget().charge_growth_to(None));
            } else {
                entry.account.refund(held);
                // Make room for the next attempt, if it could fit at all.
                let budget = &self.summaries.budget;
                let oldest = entries.iter().position(|other| other.solver.is_some());
                let could_fit = bytes <= budget.used() + budget.available();
                evicted.extend(oldest.filter(|_| could_fit).map(|at| entries.remove(at)));
            }
        }
        if entries.len() == MOST_PLANS {
            evicted.push(entries.remove(0));
        }
        entries.push(entry);
    }
}

impl PlanKey {
    fn is(&self, other: &Self) -> bool {
        self.rsm.ptr_eq(&other.rsm) && self.recipe == other.recipe
    }
}
