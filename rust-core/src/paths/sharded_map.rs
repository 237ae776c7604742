//! A hash map that never stops a turn for long to grow.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Result;
use crate::budget::{Account, table_bytes};

/// One table while it is small. Then the keys go to shards of unequal size, which therefore grow at different times.
#[derive(Debug)]
pub struct ShardedMap<K, V> {
    shards: Vec<FxHashMap<K, V>>,
}

const SMALL: usize = 1 << 14;
const SHARDS: u64 = 64;

impl<K, V> Default for ShardedMap<K, V> {
    fn default() -> Self {
        Self { shards: vec![FxHashMap::default()] }
    }
}

impl<K: Eq + Hash, V: Copy> ShardedMap<K, V> {
    #[inline]
    pub fn get(&self, key: &K) -> Option<V> {
        self.shards[self.shard(key)].get(key).copied()
    }

    /// The value of `key`, which is `absent` if it had none.
    #[inline]
    pub fn entry(&mut self, key: K, absent: V, account: &mut Account) -> Result<&mut V> {
        if self.shards.len() == 1 && self.shards[0].len() == SMALL {
            self.split(account)?;
        }
        let shard = self.shard(&key);
        account.reserve_entry(&mut self.shards[shard])?;
        Ok(self.shards[shard].entry(key).or_insert(absent))
    }

    #[cold]
    fn split(&mut self, account: &mut Account) -> Result<()> {
        let whole = std::mem::take(&mut self.shards[0]);
        self.shards.resize_with(SHARDS as usize, FxHashMap::default);
        account.refund(table_bytes::<(K, V)>(whole.capacity()));
        whole.into_iter().try_for_each(|(key, value)| self.entry(key, value, account).map(drop))
    }

    #[inline]
    fn shard(&self, key: &K) -> usize {
        if self.shards.len() == 1 {
            return 0;
        }
        // A fraction x in 16 bits goes to (x + x²) / 2 of the shards, so the first is three times the last.
        let fraction = FxBuildHasher.hash_one(key).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48;
        (((fraction + ((fraction * fraction) >> 16)) * SHARDS) >> 17) as usize
    }
}

impl<K: Eq + Hash> ShardedMap<K, bool> {
    /// Tells whether the key is new.
    #[inline]
    pub fn insert(&mut self, key: K, account: &mut Account) -> Result<bool> {
        Ok(std::mem::take(self.entry(key, true, account)?))
    }
}

pub type ShardedSet<K> = ShardedMap<K, bool>;
