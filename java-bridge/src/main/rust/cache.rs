//! The snapshots that searches share: at most one for each graph.
//!
//! A snapshot at some version holds nothing that is older. It may hold what later commits wrote, as any search may see
//! that. It moves to a later version by forgetting all that the commits in between have touched.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cfpq_core::budget::Budget;

use crate::changes::Changes;
use crate::snapshot::Snapshot;

/// One state of one graph. Later states have higher numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Version {
    pub graph: i64,
    pub number: i64,
}

pub struct Cache {
    limit: usize,
    /// Charged by the snapshots that are here, and by those that have left and are still in use.
    budget: Budget,
    /// The most recently used is last.
    entries: Mutex<Vec<(Version, Arc<Snapshot>)>>,
    evictions: AtomicI64,
}

impl Cache {
    pub fn new(limit: usize, memory: &Budget) -> Self {
        Self { limit, budget: memory.child(), entries: Mutex::default(), evictions: 0.into() }
    }

    /// A snapshot at `version` or later, unless nothing may be kept.
    pub fn join(&self, version: Version) -> Option<Arc<Snapshot>> {
        if self.limit == 0 {
            return None;
        }
        // Declared first, so that it is freed after the lock is released.
        let mut _outdated = None;
        let mut entries = self.entries();
        if let Some(at) = entries.iter().position(|(kept, _)| kept.graph == version.graph) {
            let (kept, snapshot) = &entries[at];
            if kept.number >= version.number && snapshot.is_sound() {
                let snapshot = snapshot.clone();
                entries[at..].rotate_left(1);
                return Some(snapshot);
            }
            _outdated = Some(retire(entries.remove(at)));
        }
        let snapshot = Arc::new(Snapshot::shared(self.budget.child(), self.limit));
        entries.push((version, snapshot.clone()));
        Some(snapshot)
    }

    /// Moves a graph's snapshot on by the `changes` up to the version `number`. If it cannot, the snapshot goes.
    ///
    /// Java makes one such call at a time for a graph.
    pub fn follow(&self, from: Version, number: i64, changes: Changes<'_>) {
        let Some(snapshot) = self.entries().iter().find(|(kept, _)| *kept == from).map(|entry| entry.1.clone()) else {
            return self.forget(from.graph);
        };
        if snapshot.follow(changes, || Arc::strong_count(&snapshot) > 2).is_err() {
            return self.forget(from.graph);
        }
        let mut entries = self.entries();
        entries.iter_mut().filter(|(_, kept)| Arc::ptr_eq(kept, &snapshot)).for_each(|(kept, _)| kept.number = number);
        drop(entries);
        self.trim();
    }

    /// Evicts the least recently used snapshots until the rest are within the limit.
    pub fn trim(&self) {
        if self.budget.used() <= self.limit {
            return;
        }
        let snapshots = Vec::from_iter(self.entries().iter().map(|(_, snapshot)| snapshot.clone()));
        if snapshots.iter().map(|snapshot| snapshot.bytes()).sum::<usize>() <= self.limit {
            return;
        }
        snapshots.iter().for_each(|snapshot| snapshot.shed());
        let mut evicted = Vec::new();
        let mut entries = self.entries();
        // One that is too large by itself must not push the others out first.
        evicted.extend(entries.extract_if(.., |(_, snapshot)| snapshot.bytes() > self.limit).map(retire));
        while kept_bytes(&entries) > self.limit {
            evicted.push(retire(entries.remove(0)));
        }
        self.evictions.fetch_add(evicted.len() as i64, Relaxed);
    }

    /// How many snapshots have been too much for the limit.
    pub fn evictions(&self) -> i64 {
        self.evictions.load(Relaxed)
    }

    pub fn graphs(&self) -> Vec<i64> {
        self.entries().iter().map(|(kept, _)| kept.graph).collect()
    }

    pub fn forget(&self, graph: i64) {
        let _forgotten: Vec<_> = self.entries().extract_if(.., |(kept, _)| kept.graph == graph).map(retire).collect();
    }

    /// The bytes of the snapshots that are here, and of those that have left.
    pub fn bytes(&self) -> (usize, usize) {
        let kept = kept_bytes(&self.entries());
        (kept, self.budget.used().saturating_sub(kept))
    }

    fn entries(&self) -> MutexGuard<'_, Vec<(Version, Arc<Snapshot>)>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn retire((_, snapshot): (Version, Arc<Snapshot>)) -> Arc<Snapshot> {
    snapshot.leave_cache();
    snapshot
}

fn kept_bytes(entries: &[(Version, Arc<Snapshot>)]) -> usize {
    entries.iter().map(|(_, snapshot)| snapshot.bytes()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn join(cache: &Cache, graph: i64, number: i64) -> Arc<Snapshot> {
        cache.join(Version { graph, number }).unwrap()
    }

    fn fill(snapshot: &Snapshot, nodes: i64) {
        let mut state = snapshot.write().unwrap();
        (0..nodes).for_each(|id| _ = state.vertices.intern(id).unwrap());
    }

    #[test]
    fn a_snapshot_is_shared_up_to_the_version_that_it_has_followed() {
        let cache = Cache::new(1 << 20, &Budget::unlimited());
        let first = join(&cache, 1, 7);
        assert!(Arc::ptr_eq(&first, &join(&cache, 1, 7)));
        assert!(!Arc::ptr_eq(&first, &join(&cache, 2, 7)));
        cache.follow(Version { graph: 1, number: 7 }, 9, Changes::default());
        assert!(Arc::ptr_eq(&first, &join(&cache, 1, 9)) && Arc::ptr_eq(&first, &join(&cache, 1, 7)));
        let second = join(&cache, 1, 10);
        assert!(second.is_cached() && !first.is_cached());
        cache.follow(Version { graph: 1, number: 11 }, 12, Changes::default());
        assert!(!second.is_cached());
    }

    #[test]
    fn the_least_recently_used_goes_and_is_freed_with_its_last_search() {
        let probe = Snapshot::private(Budget::unlimited());
        fill(&probe, 500);
        let cache = Cache::new(probe.bytes() * 5 / 2, &Budget::unlimited());
        let snapshots = [1, 2, 3].map(|graph| join(&cache, graph, 0));
        snapshots.iter().for_each(|snapshot| fill(snapshot, 500));
        join(&cache, 1, 0);
        cache.trim();
        assert_eq!(snapshots.each_ref().map(|snapshot| snapshot.is_cached()), [true, false, true]);
        assert_eq!(cache.bytes(), (2 * probe.bytes(), probe.bytes()));
        drop(snapshots);
        assert_eq!(cache.bytes(), (2 * probe.bytes(), 0));
    }
}
