//! The snapshots that searches share: at most one for each graph, that of its latest version.
//!
//! A search joins a snapshot only while the graph is at the snapshot's version, and a graph leaves a version before
//! anything of the next can be read. So whatever a search adds after that is seen by none but the searches that were
//! open already, which would have seen the same by reading for themselves.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cfpq_core::budget::Budget;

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
}

impl Cache {
    pub fn new(limit: usize, memory: &Budget) -> Self {
        Self { limit, budget: memory.child(), entries: Mutex::default() }
    }

    /// The snapshot of `version`, unless nothing may be kept or the graph has moved on.
    pub fn join(&self, version: Version) -> Option<Arc<Snapshot>> {
        if self.limit == 0 {
            return None;
        }
        // Declared first, so that it is freed after the lock is released.
        let mut _outdated = None;
        let mut entries = self.entries();
        if let Some(at) = entries.iter().position(|(kept, _)| kept.graph == version.graph) {
            let (kept, snapshot) = &entries[at];
            if kept.number > version.number {
                return None;
            }
            if *kept == version && snapshot.is_sound() {
                let snapshot = snapshot.clone();
                entries[at..].rotate_left(1);
                return Some(snapshot);
            }
            _outdated = Some(retire(entries.remove(at)));
        }
        let snapshot = Arc::new(Snapshot::shared(self.budget.child(), self.limit / 4));
        entries.push((version, snapshot.clone()));
        Some(snapshot)
    }

    /// Evicts the least recently used snapshots until the rest are within the limit.
    pub fn trim(&self) {
        if self.budget.used() <= self.limit {
            return;
        }
        let mut evicted = Vec::new();
        let mut entries = self.entries();
        // One that is too large by itself must not push the others out first.
        evicted.extend(entries.extract_if(.., |(_, snapshot)| snapshot.bytes() > self.limit).map(retire));
        while kept_bytes(&entries) > self.limit {
            evicted.push(retire(entries.remove(0)));
        }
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
    fn only_the_same_version_of_the_same_graph_is_shared() {
        let cache = Cache::new(1 << 20, &Budget::unlimited());
        let first = join(&cache, 1, 7);
        assert!(Arc::ptr_eq(&first, &join(&cache, 1, 7)));
        assert!(!Arc::ptr_eq(&first, &join(&cache, 2, 7)));
        assert!(!Arc::ptr_eq(&first, &join(&cache, 1, 8)));
        assert!(!first.is_cached());
        assert!(cache.join(Version { graph: 1, number: 7 }).is_none());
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
