//! Frees the stored sets that nothing names any more. A fixpoint leaves one behind at each step.

use super::store::{Layout, SetId, Store, Stored};
use crate::Result;

impl Store {
    /// The bytes of its sets, wanted or not.
    pub fn occupied(&self) -> usize {
        let sets = (self.sets.len() - self.vacant.len()) * size_of::<Stored>();
        sets + size_of_val(&*self.lists) + size_of_val(&*self.bitmaps)
    }

    /// Keeps the sets that `roots` passes to its argument. They keep their ids.
    pub fn collect(&mut self, roots: impl FnOnce(&mut dyn FnMut(SetId))) -> Result<()> {
        self.next_stamp();
        roots(&mut |set| {
            if set.single().is_none() && self.meet(set) {
                self.meet(self.base(set));
            }
        });
        let (sets, stamp) = (&mut self.sets, self.stamp);
        self.interned.iter_mut().for_each(|shard| shard.retain(|entry| sets[entry.1.index()].stamp == stamp));
        self.remembered.clear();
        self.vacant.clear();
        let mut kept = Vec::new();
        for (at, stored) in (0..).zip(&*sets).skip(SetId::EMPTY.index() + 1) {
            let list = if stored.stamp == stamp { &mut kept } else { &mut self.vacant };
            self.account.push(list, SetId::from_bits(at))?;
        }

        // In the order in which they lie, each moves only towards the front.
        kept.sort_unstable_by_key(|set| sets[set.index()].at);
        let (mut lists, mut bitmaps) = (0, 0);
        for set in &kept {
            let stored = &mut sets[set.index()];
            match stored.layout {
                Layout::Bitmap => move_down(stored, &mut self.bitmaps, &mut bitmaps),
                Layout::List | Layout::SortedList => move_down(stored, &mut self.lists, &mut lists),
            }
        }
        self.lists.truncate(lists);
        self.bitmaps.truncate(bitmaps);
        self.account.free(kept);
        Ok(())
    }
}

fn move_down<T: Copy>(stored: &mut Stored, arena: &mut [T], end: &mut usize) {
    let (at, extent) = (stored.at as usize, stored.extent as usize);
    arena.copy_within(at..at + extent, *end);
    stored.at = *end as u32;
    *end += extent;
}
