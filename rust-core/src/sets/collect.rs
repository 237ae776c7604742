//! Frees the stored sets that nothing names any more. A fixpoint leaves one behind at each step.
//!
//! A collection goes in pieces. Between them the wanted sets can be read, but none may be made.

use super::store::{Layout, SetId, Store, Stored};
use crate::Result;

/// The sets, and their members or words, that one piece of a sweep handles.
const PIECE: usize = 1 << 16;

/// How far a sweep has come.
#[derive(Debug, Default)]
pub struct Sweep {
    shards: usize,
    seen: usize,
    kept: usize,
    lists: usize,
    bitmaps: usize,
}

impl Store {
    /// The bytes of its sets, wanted or not.
    pub fn occupied(&self) -> usize {
        self.made.len() * size_of::<Stored>() + size_of_val(&*self.lists) + size_of_val(&*self.bitmaps)
    }

    pub fn begin_collection(&mut self) {
        self.next_stamp();
        self.remembered.clear();
    }

    /// The set will keep its id.
    #[inline]
    pub fn keep(&mut self, set: SetId) {
        self.work += 1;
        if set.single().is_none() && self.meet(set) {
            self.meet(self.base(set));
        }
    }

    /// After this, a sweep cannot fail.
    pub fn make_room_to_sweep(&mut self) -> Result<()> {
        self.account.reserve(&mut self.vacant, self.made.len())
    }

    /// Once all wanted sets have been named: frees some of the others. Returns whether that was the last.
    pub fn sweep(&mut self, sweep: &mut Sweep) -> Result<bool> {
        let (sets, stamp) = (&mut self.sets, self.stamp);
        if let Some(shard) = self.interned.get_mut(sweep.shards) {
            self.work += shard.len();
            shard.retain(|entry| sets[entry.1.index()].stamp == stamp);
            sweep.shards += 1;
            return Ok(false);
        }
        // In the order in which they were made, each moves only towards the front.
        let pause = self.work + PIECE;
        while let Some(&set) = self.made.get(sweep.seen) {
            if self.work >= pause {
                return Ok(false);
            }
            let stored = &mut sets[set.index()];
            if stored.stamp == stamp {
                match stored.layout {
                    Layout::Bitmap => move_down(stored, &mut self.bitmaps, &mut sweep.bitmaps),
                    Layout::List | Layout::SortedList => move_down(stored, &mut self.lists, &mut sweep.lists),
                }
                self.work += stored.extent as usize / 8;
                self.made[sweep.kept] = set;
                sweep.kept += 1;
            } else {
                self.account.push(&mut self.vacant, set)?;
            }
            self.work += 1;
            sweep.seen += 1;
        }
        self.made.truncate(sweep.kept);
        self.lists.truncate(sweep.lists);
        self.bitmaps.truncate(sweep.bitmaps);
        Ok(true)
    }
}

fn move_down<T: Copy>(stored: &mut Stored, arena: &mut [T], end: &mut usize) {
    let (at, extent) = (stored.at as usize, stored.extent as usize);
    if at != *end {
        arena.copy_within(at..at + extent, *end);
    }
    stored.at = *end as u32;
    *end += extent;
}
