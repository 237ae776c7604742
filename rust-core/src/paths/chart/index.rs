//! Finds an item by its key. The keys stay in the items; a slot is eight bytes.

use super::ItemId;
use crate::Result;
use crate::budget::Account;

/// Shards grow one at a time, which keeps the pause for a large table short.
const SHARDS: usize = 32;

#[derive(Debug, Default)]
pub struct ItemIndex {
    shards: [Shard; SHARDS],
}

/// Open addressing, at most half full.
#[derive(Debug, Default)]
struct Shard {
    slots: Vec<Slot>,
    len: usize,
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    hash: u32,
    item: ItemId,
}

const VACANT: Slot = Slot { hash: 0, item: ItemId::NONE };

impl ItemIndex {
    /// The item with this hash for which `matches` holds. If there is none, `new` takes its place.
    #[inline(always)]
    pub fn find_or_insert(
        &mut self,
        hash: u64,
        matches: impl Fn(ItemId) -> bool,
        new: ItemId,
        account: &mut Account,
    ) -> Result<Option<ItemId>> {
        let shard = &mut self.shards[(hash >> 32) as usize % SHARDS];
        if 2 * shard.len >= shard.slots.len() {
            shard.grow(account)?;
        }
        let (hash, mask) = (hash as u32, shard.slots.len() - 1);
        let mut at = hash as usize & mask;
        loop {
            let slot = &mut shard.slots[at];
            if slot.item == ItemId::NONE {
                *slot = Slot { hash, item: new };
                shard.len += 1;
                return Ok(None);
            }
            if slot.hash == hash && matches(slot.item) {
                return Ok(Some(slot.item));
            }
            at = (at + 1) & mask;
        }
    }

    /// Takes time in proportion to the items that it held.
    pub fn clear(&mut self, account: &mut Account) {
        for shard in &mut self.shards {
            if shard.slots.len() > 16 * shard.len {
                account.free(std::mem::take(&mut shard.slots));
            }
            shard.slots.fill(VACANT);
            shard.len = 0;
        }
    }
}

impl Shard {
    #[cold]
    fn grow(&mut self, account: &mut Account) -> Result<()> {
        let mut slots = account.filled(VACANT, (2 * self.slots.len()).max(16))?;
        let mask = slots.len() - 1;
        for slot in self.slots.iter().filter(|slot| slot.item != ItemId::NONE) {
            let mut at = slot.hash as usize & mask;
            while slots[at].item != ItemId::NONE {
                at = (at + 1) & mask;
            }
            slots[at] = *slot;
        }
        account.free(std::mem::replace(&mut self.slots, slots));
        Ok(())
    }
}
