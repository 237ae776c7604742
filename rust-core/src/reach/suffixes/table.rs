//! What is known of each suffix.

use super::Suffix;
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::EnvId;
use crate::sets::SetId;
use crate::sharded_map::ShardedMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Unseen,
    /// Its ends may still grow. This is its position among the open suffixes.
    Open(u32),
    Solved(SetId),
}

/// The suffixes of single vertices in the first states lie in arrays; all others are hashed.
pub struct Table {
    arrays: Vec<Vec<u32>>,
    hashed: ShardedMap<Suffix, u32>,
    universe: usize,
    account: Account,
}

/// An array is as long as the graph, so a large grammar cannot have one for each state.
const ARRAYS: usize = 48;

impl Table {
    pub fn new(budget: &Budget) -> Self {
        Self { arrays: vec![Vec::new(); ARRAYS], hashed: ShardedMap::default(), universe: 0, account: budget.account() }
    }

    pub fn fit(&mut self, universe: usize) {
        self.universe = universe;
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
                    self.lengthen(array)?;
                }
                self.arrays[array][at] = entry;
            }
            None => *self.hashed.entry(suffix, entry, &mut self.account)? = entry,
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.account.bytes()
    }

    pub fn for_each_set(&self, visit: &mut dyn FnMut(SetId)) {
        self.hashed.iter().for_each(|(suffix, _)| visit(suffix.from));
        for &entry in self.arrays.iter().flatten().chain(self.hashed.iter().map(|(_, entry)| entry)) {
            if let Status::Solved(ends) = decode(entry) {
                visit(ends);
            }
        }
    }

    #[cold]
    fn lengthen(&mut self, array: usize) -> Result<()> {
        let old = &mut self.arrays[array];
        let mut new = self.account.filled(0, self.universe.max(2 * old.len()))?;
        new[..old.len()].copy_from_slice(old);
        self.account.free(std::mem::replace(old, new));
        Ok(())
    }
}

#[inline(always)]
fn slot(suffix: Suffix) -> Option<(usize, usize)> {
    let has_array = suffix.place.env == EnvId::EMPTY && suffix.place.state.index() < ARRAYS;
    suffix.from.single().filter(|_| has_array).map(|vertex| (suffix.place.state.index(), vertex.index()))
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
