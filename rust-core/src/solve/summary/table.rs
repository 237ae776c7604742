//! What is known of each suffix.

use super::Suffix;
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{EnvId, StateId};
use crate::sets::sharded_map::{SHARDS, ShardedMap};
use crate::sets::{Flat, SetId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Unseen,
    /// Its ends may still grow. This is its position among the open suffixes.
    Open(u32),
    Solved(SetId),
}

/// In the first states, suffixes with no bound variable lie in arrays; all others are hashed.
#[derive(Default)]
pub struct Table {
    /// For each state, one by vertex and then one by stored set.
    arrays: Vec<Vec<u32>>,
    hashed: ShardedMap<Suffix, u32>,
    pub universe: usize,
    pub account: Account,
}

/// An array is as long as the graph, so a large grammar cannot have them for each state.
const LISTED_STATES: usize = 48;

impl Table {
    pub fn new(budget: &Budget) -> Self {
        Self { arrays: vec![Vec::new(); 2 * LISTED_STATES], account: budget.account(), ..Self::default() }
    }

    #[inline(always)]
    pub fn get(&self, suffix: Suffix) -> Status {
        let entry = match slot(suffix) {
            Some((array, at)) => self.arrays[array].get(at).copied(),
            None => self.hashed.get(&suffix),
        };
        decode(entry.unwrap_or(0))
    }

    #[inline(always)]
    pub fn set(&mut self, suffix: Suffix, status: Status) -> Result<()> {
        let entry = match status {
            Status::Unseen => 0,
            Status::Open(position) => SetId::SPARE + position,
            Status::Solved(ends) => ends.to_bits(),
        };
        match slot(suffix) {
            Some((array, at)) => {
                if at >= self.arrays[array].len() {
                    self.lengthen(array, if suffix.from.single().is_some() { self.universe } else { at + 1024 })?;
                }
                self.arrays[array][at] = entry;
            }
            None => *self.hashed.entry(suffix, entry, &mut self.account)? = entry,
        }
        Ok(())
    }

    /// Forgets all but the suffixes that lie in an array by their vertex.
    pub fn keep_vertices(&mut self) {
        self.arrays.iter_mut().skip(1).step_by(2).for_each(|array| *array = Vec::new());
        self.hashed = ShardedMap::default();
        let kept: usize = self.arrays.iter().map(|array| size_of_val(&**array)).sum();
        self.account.refund(self.account.bytes() - kept);
    }

    /// After [`Self::keep_vertices`].
    pub fn forget(&mut self, state: StateId, vertices: Flat<'_>) {
        if let Some(array) = self.arrays.get_mut(2 * state.index()) {
            vertices.for_each(|vertex| array.get_mut(vertex.index()).into_iter().for_each(|entry| *entry = 0));
        }
    }

    /// Visits the sets that one piece of the table names, and tells whether there is a later piece.
    pub fn for_each_set(&self, piece: usize, mut visit: impl FnMut(SetId)) -> bool {
        let mut visit_entry = |from, entry| {
            if let Some(from) = from {
                visit(from);
            }
            if let Status::Solved(ends) = decode(entry) {
                visit(ends);
            }
        };
        match self.arrays.get(piece) {
            Some(array) => {
                let seen = (0..).zip(array).filter(|(_, entry)| **entry != 0);
                seen.for_each(|(at, &entry)| visit_entry((piece % 2 == 1).then(|| SetId::from_bits(at)), entry));
            }
            None => {
                let shard = self.hashed.shard(piece - self.arrays.len());
                shard.for_each(|(suffix, &entry)| visit_entry(Some(suffix.from), entry));
            }
        }
        piece + 1 < self.arrays.len() + SHARDS
    }

    #[cold]
    fn lengthen(&mut self, array: usize, least: usize) -> Result<()> {
        let old = &mut self.arrays[array];
        let mut new = self.account.filled(0, least.max(2 * old.len()))?;
        new[..old.len()].copy_from_slice(old);
        self.account.free(std::mem::replace(old, new));
        Ok(())
    }
}

#[inline(always)]
fn slot(suffix: Suffix) -> Option<(usize, usize)> {
    let state = suffix.place.state.index();
    (suffix.place.env == EnvId::EMPTY && state < LISTED_STATES).then(|| match suffix.from.single() {
        Some(vertex) => (2 * state, vertex.index()),
        None => (2 * state + 1, suffix.from.to_bits() as usize),
    })
}

#[inline(always)]
fn decode(entry: u32) -> Status {
    if entry == 0 {
        Status::Unseen
    } else if entry / SetId::SPARE == 1 {
        Status::Open(entry - SetId::SPARE)
    } else {
        Status::Solved(SetId::from_bits(entry))
    }
}
