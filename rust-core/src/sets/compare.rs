//! What one stored set has and another lacks, and sets that are picked from others.

use super::store::{Operation, SetId, Store};
use crate::Result;
use crate::ids::VertexId;

impl Store {
    /// How many vertices of `set` are not in `other`.
    pub fn count_lacking(&mut self, set: SetId, other: SetId) -> usize {
        if other == SetId::EMPTY || set == SetId::EMPTY {
            return self.len(set);
        }
        self.subtract(set, other);
        let count = self.scratch.count();
        self.scratch.clear();
        count
    }

    /// Visits those vertices. It makes no set, so it may run during a collection.
    pub fn for_each_lacking(&mut self, set: SetId, other: SetId, visit: impl FnMut(VertexId)) {
        self.subtract(set, other);
        self.scratch.make_list();
        self.scratch.list().iter().copied().for_each(visit);
        self.scratch.clear();
    }

    pub fn difference(&mut self, set: SetId, other: SetId) -> Result<SetId> {
        if set == other || set == SetId::EMPTY || other == SetId::EMPTY {
            return Ok(if other == SetId::EMPTY { set } else { SetId::EMPTY });
        }
        self.remember_if_large(Operation::Difference(set, other), set, |store| {
            store.subtract(set, other);
            store.finish(SetId::EMPTY)
        })
    }

    pub fn intersection(&mut self, one: SetId, other: SetId) -> Result<SetId> {
        let (set, other) = if self.len(one) <= self.len(other) { (one, other) } else { (other, one) };
        if set == other || set == SetId::EMPTY {
            return Ok(set);
        }
        if let Some(vertex) = set.single() {
            return Ok(if self.contains(other, vertex) { set } else { SetId::EMPTY });
        }
        self.remember_if_large(Operation::Intersection(set, other), set, |store| {
            store.subtract(set, other);
            let lacking = store.scratch.count();
            if lacking == 0 || lacking == store.len(set) {
                store.scratch.clear();
                return Ok(if lacking == 0 { set } else { SetId::EMPTY });
            }
            let lacking = store.finish(SetId::EMPTY)?;
            store.subtract(set, lacking);
            store.finish(SetId::EMPTY)
        })
    }

    /// An operation costs about what `set` does to read, and a small one is quicker done again than looked up.
    fn remember_if_large(
        &mut self,
        operation: Operation,
        set: SetId,
        make: impl FnOnce(&mut Self) -> Result<SetId>,
    ) -> Result<SetId> {
        if self.len(set) < 32 { make(self) } else { self.remember(operation, make) }
    }

    pub fn set_of(&mut self, vertices: impl Iterator<Item = VertexId>) -> Result<SetId> {
        vertices.for_each(|vertex| self.scratch.add(&[vertex]));
        self.finish(SetId::EMPTY)
    }

    /// The vertices of `set` that pass.
    pub fn filter(&mut self, set: SetId, passes: impl Fn(VertexId) -> bool) -> Result<SetId> {
        self.add_own(self.base(set));
        self.add_own(set);
        self.scratch.make_list();
        self.scratch.retain(0, passes);
        self.finish(SetId::EMPTY)
    }

    /// Leaves in the scratch what `set` has and `other` lacks.
    pub(super) fn subtract(&mut self, set: SetId, other: SetId) {
        let (base, other_base) = (self.base(set), self.base(other));
        // A patch is disjoint from its base, so a base that both have plays no part.
        if base != other_base && base != other {
            self.add_own(base);
        }
        self.add_own(set);
        self.remove_own(other, 0);
        if base != other_base {
            self.remove_own(other_base, 0);
        }
    }
}
