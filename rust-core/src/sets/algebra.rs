//! Unions and differences of stored sets, which touch a base only when they must.

use super::store::{Layout, Operation, SetId, Store, Stored};
use crate::Result;

/// A patch becomes a base once copying it has cost this many times what a new base costs.
const HEAT: u32 = 16;

impl Store {
    #[inline]
    pub fn union(&mut self, sets: &[SetId]) -> Result<SetId> {
        match sets {
            [] => Ok(SetId::EMPTY),
            [first, rest @ ..] if rest.iter().all(|set| set == first) => Ok(*first),
            _ => self.union_of_several(sets),
        }
    }

    fn union_of_several(&mut self, sets: &[SetId]) -> Result<SetId> {
        let largest = self.sort_into_bases_and_patches(sets)?;
        let core = self.union_of_bases()?;
        let base = if self.base(core) == SetId::EMPTY { core } else { self.base(core) };
        if core != base {
            self.account.push(&mut self.patches, core)?;
        }

        // A patch on `base` is disjoint from it already; only the others are checked.
        let patches = std::mem::take(&mut self.patches);
        for &patch in &patches {
            if self.base(patch) == base {
                self.add_own(patch);
            }
        }
        if base != SetId::EMPTY {
            let settled = self.scratch.count();
            for &patch in &patches {
                if self.base(patch) != base {
                    self.add_own(patch);
                }
            }
            self.remove_own(base, settled);
        }
        self.patches = patches;

        let own = self.scratch.count();
        if self.len(base) + own == self.len(largest) {
            self.scratch.clear();
            return Ok(largest);
        }
        if base == SetId::EMPTY || !self.is_small_beside(own, base) {
            self.add_own(base);
            return self.finish(SetId::EMPTY);
        }
        let inherited = if self.base(largest) == base { self.sets[largest.index()].heat } else { 0 };
        let union = self.finish(base)?;
        let heat = &mut self.sets[union.index()].heat;
        *heat = inherited.max(*heat);
        Ok(union)
    }

    /// Fills `bases` and `patches` with the distinct parts of `sets`, and returns the largest of `sets`.
    fn sort_into_bases_and_patches(&mut self, sets: &[SetId]) -> Result<SetId> {
        self.next_stamp();
        self.bases.clear();
        self.patches.clear();
        self.account.reserve(&mut self.bases, sets.len())?;
        self.account.reserve(&mut self.patches, 2 * sets.len())?;
        self.work += sets.len();
        let mut largest = (0, SetId::EMPTY);
        for &set in sets {
            if set.single().is_some() {
                largest = largest.max((1, set));
                self.patches.push(set);
                continue;
            }
            if !self.meet(set) {
                continue;
            }
            let Stored { base, len, .. } = self.sets[set.index()];
            largest = largest.max((len, set));
            if base == SetId::EMPTY {
                if len >= self.least_base { &mut self.bases } else { &mut self.patches }.push(set);
                continue;
            }
            let base = self.warm(set)?;
            self.patches.push(set);
            if self.meet(base) {
                self.bases.push(base);
            }
        }
        Ok(largest.1)
    }

    /// Notes one more copy of the patch of `set`, which may make the whole set a base. Returns its base.
    #[inline]
    fn warm(&mut self, set: SetId) -> Result<SetId> {
        let stored = &mut self.sets[set.index()];
        stored.heat = stored.heat.saturating_add(stored.extent);
        let Stored { base, heat, extent, .. } = *stored;
        if extent == 0 || heat / HEAT <= self.sets[base.index()].extent {
            return Ok(base);
        }
        self.add_own(base);
        self.add_own(set);
        let base = self.finish(SetId::EMPTY)?;
        let stored = &mut self.sets[set.index()];
        *stored = Stored { base, len: stored.len, stamp: stored.stamp, ..Stored::EMPTY };
        Ok(base)
    }

    /// The union of `bases`, less those that are cheaper to treat as patches.
    fn union_of_bases(&mut self) -> Result<SetId> {
        let Some(&largest) = self.bases.iter().max_by_key(|&&base| (self.len(base), base)) else {
            return Ok(SetId::EMPTY);
        };
        let (sets, patches) = (&self.sets, &mut self.patches);
        self.bases.retain(|&base| {
            let stored = &sets[base.index()];
            let is_patch = stored.layout != Layout::Bitmap && 2 * stored.len < sets[largest.index()].extent;
            if is_patch {
                patches.push(base);
            }
            !is_patch
        });
        let mut few = [SetId::EMPTY; 4];
        match few.get_mut(..self.bases.len()) {
            Some([_]) => Ok(largest),
            Some(key) => {
                key.copy_from_slice(&self.bases);
                key.sort_unstable();
                self.remember(Operation::Union(few), |store| store.merge_bases(largest))
            }
            None => self.merge_bases(largest),
        }
    }

    fn merge_bases(&mut self, largest: SetId) -> Result<SetId> {
        for at in 0..self.bases.len() {
            self.add_own(self.bases[at]);
        }
        match self.scratch.count() - self.len(largest) {
            0 => {
                self.scratch.clear();
                Ok(largest)
            }
            more if self.is_small_beside(2 * more, largest) => {
                self.remove_own(largest, 0);
                self.finish(largest)
            }
            _ => self.finish(SetId::EMPTY),
        }
    }

    /// Two sets that between them hold what `new` has and its subset `old` lacks, and only members of `new`.
    pub fn growth(&mut self, old: SetId, new: SetId) -> Result<[SetId; 2]> {
        if old == SetId::EMPTY {
            return Ok([new, SetId::EMPTY]);
        }
        // Bases are compared with bases alone, since many sets go from one base to the same other.
        let (old_base, new_base) = (self.base_or_whole(old), self.base_or_whole(new));
        let in_base = if old_base == new_base || new_base == SetId::EMPTY {
            SetId::EMPTY
        } else {
            self.remember(Operation::Difference(new_base, old_base), |store| {
                store.add_own(new_base);
                store.remove_own(old_base, 0);
                store.finish(SetId::EMPTY)
            })?
        };
        if new != new_base {
            self.add_own(new);
            if old != old_base {
                self.remove_own(old, 0);
            }
            if old_base != new_base {
                self.remove_own(old_base, 0);
            }
        }
        Ok([in_base, self.finish(SetId::EMPTY)?])
    }

    /// The base of `set`, or `set` itself if it could serve as one.
    fn base_or_whole(&self, set: SetId) -> SetId {
        match self.base(set) {
            SetId::EMPTY if self.len(set) >= self.least_base as usize => set,
            base => base,
        }
    }

    fn is_small_beside(&self, count: usize, base: SetId) -> bool {
        let Stored { len, extent, .. } = self.sets[base.index()];
        count <= (len / 4).min(extent) as usize
    }

    pub(super) fn remember(
        &mut self,
        operation: Operation,
        compute: impl FnOnce(&mut Self) -> Result<SetId>,
    ) -> Result<SetId> {
        if let Some(&result) = self.remembered.get(&operation) {
            return Ok(result);
        }
        let result = compute(self)?;
        self.account.reserve_entry(&mut self.remembered)?;
        self.remembered.insert(operation, result);
        Ok(result)
    }

    pub(super) fn next_stamp(&mut self) {
        if self.stamp == u32::MAX {
            self.sets.iter_mut().for_each(|stored| stored.stamp = 0);
            self.stamp = 0;
        }
        self.stamp += 1;
    }

    /// Whether the current operation meets the stored `set` for the first time.
    pub(super) fn meet(&mut self, set: SetId) -> bool {
        std::mem::replace(&mut self.sets[set.index()].stamp, self.stamp) != self.stamp
    }
}
