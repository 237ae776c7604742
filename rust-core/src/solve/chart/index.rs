//! Finds an item by its key. The keys stay in the items; a slot is eight bytes.
//!
//! Each call has a table of its own, all in one arena. A search stays with a call for a while and most calls are
//! small, so this misses the processor's cache far less often than one large table does.

use super::ItemId;
use crate::Result;
use crate::budget::Account;

#[derive(Debug, Default)]
pub struct ItemIndex {
    slots: Vec<Slot>,
    /// The slots that have been laid out since [`Self::take_growth`].
    growth: usize,
}

/// A stretch of the arena, with open addressing. It is at most half full.
#[derive(Clone, Copy, Debug, Default)]
pub struct Table {
    begin: usize,
    size: u32,
    len: u32,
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
        table: &mut Table,
        hash: u32,
        matches: impl Fn(ItemId) -> bool,
        new: ItemId,
        account: &mut Account,
    ) -> Result<Option<ItemId>> {
        if table.len >= table.size / 2 {
            self.grow(table, account)?;
        }
        let at = self.probe(*table, hash, matches);
        if self.slots[at].item != ItemId::NONE {
            return Ok(Some(self.slots[at].item));
        }
        self.slots[at] = Slot { hash, item: new };
        table.len += 1;
        Ok(None)
    }

    pub fn find(&self, table: Table, hash: u32, matches: impl Fn(ItemId) -> bool) -> Option<ItemId> {
        (table.len > 0).then(|| self.slots[self.probe(table, hash, matches)].item).filter(|&item| item != ItemId::NONE)
    }

    /// The slot of the item, or the vacant one where it belongs.
    #[inline(always)]
    fn probe(&self, table: Table, hash: u32, matches: impl Fn(ItemId) -> bool) -> usize {
        let mask = table.size - 1;
        let mut at = hash & mask;
        loop {
            let slot = self.slots[table.begin + at as usize];
            if slot.item == ItemId::NONE || (slot.hash == hash && matches(slot.item)) {
                return table.begin + at as usize;
            }
            at = (at + 1) & mask;
        }
    }

    pub fn take_growth(&mut self) -> usize {
        std::mem::take(&mut self.growth)
    }

    /// No table that was made before may be used again.
    pub fn clear(&mut self) {
        self.slots.clear();
    }

    #[inline(never)]
    fn grow(&mut self, table: &mut Table, account: &mut Account) -> Result<()> {
        let wanted = if table.size < 256 { 4 * table.size.max(1) as usize } else { 2 * table.size as usize };
        let (size, begin) = (crate::ids::check(wanted, "entries in the path index")?, self.slots.len());
        account.reserve(&mut self.slots, wanted)?;
        self.slots.resize(begin + wanted, VACANT);
        self.growth += wanted;
        let (old, new) = self.slots.split_at_mut(begin);
        for slot in old[table.begin..][..table.size as usize].iter().filter(|slot| slot.item != ItemId::NONE) {
            let mut at = slot.hash as usize & (wanted - 1);
            while new[at].item != ItemId::NONE {
                at = (at + 1) & (wanted - 1);
            }
            new[at] = *slot;
        }
        *table = Table { begin, size, ..*table };
        Ok(())
    }
}
