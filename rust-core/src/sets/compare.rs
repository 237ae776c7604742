//! What one stored set has and another lacks, and sets that are picked from others.

use super::store::{SetId, Store};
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
