//! A priority queue for priorities that never fall below the last one taken.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::ItemId;
use crate::Result;
use crate::budget::Account;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Entry {
    /// Stale if the item has become shorter than `steps` since.
    Settle { item: ItemId, steps: u32 },
    /// Walk the edges from a settled item. That waits for the next level, to which they lead.
    Walk { item: ItemId },
}

const NEAR: usize = u64::BITS as usize;

#[derive(Debug)]
pub struct Worklist {
    level: u64,
    /// A bucket for each of the next priorities, at its remainder.
    near: [Vec<Entry>; NEAR],
    /// Bit `i` is set if the bucket of `level + i` may hold something.
    filled: u64,
    far: BinaryHeap<Reverse<(u64, Entry)>>,
}

impl Default for Worklist {
    fn default() -> Self {
        Self { level: 0, near: [const { Vec::new() }; NEAR], filled: 0, far: BinaryHeap::new() }
    }
}

impl Worklist {
    /// No entry has a lower priority.
    pub fn level(&self) -> u64 {
        self.level
    }

    /// Starts an empty worklist again from priority 0.
    pub fn rewind(&mut self) {
        (self.level, self.filled) = (0, 0);
    }

    /// A priority below the level, which only a saturated length has, counts as the level.
    #[inline(always)]
    pub fn push(&mut self, priority: u64, entry: Entry, account: &mut Account) -> Result<()> {
        let distance = priority.saturating_sub(self.level);
        if distance < NEAR as u64 {
            self.filled |= 1 << distance;
            account.push(&mut self.near[(self.level + distance) as usize % NEAR], entry)
        } else {
            account.push_heap(&mut self.far, Reverse((priority, entry)))
        }
    }

    /// An entry of the current level.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<Entry> {
        self.near[self.level as usize % NEAR].pop().or_else(|| {
            self.far.peek().filter(|top| top.0.0 == self.level)?;
            self.far.pop().map(|top| top.0.1)
        })
    }

    /// Leaves an emptied level for the next that has entries, if there is one.
    pub fn rise(&mut self) -> bool {
        self.filled &= !1;
        let near = (self.filled != 0).then(|| u64::from(self.filled.trailing_zeros()));
        let far = self.far.peek().map(|top| top.0.0 - self.level);
        let Some(distance) = near.into_iter().chain(far).min() else { return false };
        self.level += distance;
        self.filled = if distance < NEAR as u64 { self.filled >> distance } else { 0 };
        true
    }
}
