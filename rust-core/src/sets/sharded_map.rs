//! A hash map that never stops a turn for long to grow.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Result;
use crate::budget::{Account, table_bytes};

/// One table while it is small. Then the keys go to shards of unequal size, which therefore grow at different times.
#[derive(Debug)]
pub struct ShardedMap<K, V> {
    small: FxHashMap<K, V>,
    shards: Vec<FxHashMap<K, V>>,
}

const SMALL: usize = 7 << 14;
pub const SHARDS: usize = 64;

/// A fraction x in 16 bits goes to (x + x²) / 2 of the shards, so the first is three times the last.
#[inline]
pub fn shard_of(hash: u64) -> usize {
    let fraction = hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48;
    (((fraction + ((fraction * fraction) >> 16)) * SHARDS as u64) >> 17) as usize
}

impl<K, V> Default for ShardedMap<K, V> {
    fn default() -> Self {
        Self { small: FxHashMap::default(), shards: Vec::new() }
    }
}

impl<K: Eq + Hash, V: Copy> ShardedMap<K, V> {
    #[inline]
    pub fn get(&self, key: &K) -> Option<V> {
        let map =
            if self.shards.is_empty() { &self.small } else { &self.shards[shard_of(FxBuildHasher.hash_one(key))] };
        map.get(key).copied()
    }

    /// The value of `key`, which is `absent` if it had none.
    #[inline]
    pub fn entry(&mut self, key: K, absent: V, account: &mut Account) -> Result<&mut V> {
        if self.small.len() == SMALL {
            self.split(account)?;
        }
        let map = match &mut self.shards[..] {
            [] => &mut self.small,
            shards => &mut shards[shard_of(FxBuildHasher.hash_one(&key))],
        };
        account.reserve_entry(map)?;
        Ok(map.entry(key).or_insert(absent))
    }

    /// Each entry is in one of the first [`SHARDS`] of these.
    pub fn shard(&self, shard: usize) -> impl Iterator<Item = (&K, &V)> {
        self.shards.get(shard).or((shard == 0).then_some(&self.small)).into_iter().flatten()
    }

    /// Keeps the room that it has.
    pub fn clear(&mut self) {
        self.shards.iter_mut().chain([&mut self.small]).for_each(FxHashMap::clear);
    }

    #[cold]
    fn split(&mut self, account: &mut Account) -> Result<()> {
        let whole = std::mem::take(&mut self.small);
        self.shards.resize_with(SHARDS, FxHashMap::default);
        let bytes = table_bytes::<(K, V)>(whole.capacity());
        let moved = whole.into_iter().try_for_each(|(key, value)| self.entry(key, value, account).map(drop));
        moved.map(|()| account.refund(bytes))
    }
}

impl<K: Eq + Hash> ShardedMap<K, bool> {
    /// Tells whether the key is new.
    pub fn insert(&mut self, key: K, account: &mut Account) -> Result<bool> {
        Ok(std::mem::take(self.entry(key, true, account)?))
    }
}

pub type ShardedSet<K> = ShardedMap<K, bool>;
