//! Memory limits. Whatever grows with the input is charged to an [`Account`] before it is allocated.

use std::collections::{BinaryHeap, HashMap, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use once_cell::sync::Lazy;
use smallvec::{Array, SmallVec};

use crate::{Error, Result};

/// A limit on bytes, shared by its clones. A budget inside another counts against both.
#[derive(Clone, Debug)]
pub struct Budget(Arc<Ledger>);

#[derive(Debug)]
struct Ledger {
    used: AtomicUsize,
    peak: AtomicUsize,
    limit: usize,
    setting: &'static str,
    parent: Parent,
}

#[derive(Debug)]
enum Parent {
    None,
    Fixed(Budget),
    /// With the bytes that have been passed on to it.
    Changing(Mutex<Option<(Budget, usize)>>),
}

impl Budget {
    /// `setting` names, for the error message, what the user changes to raise `limit`.
    pub fn new(limit: usize, setting: &'static str) -> Self {
        Self::with_parent(limit, setting, Parent::None)
    }

    pub fn unlimited() -> Self {
        Self::new(usize::MAX, "the limit")
    }

    /// A budget that tells its own use apart, within this one's limit.
    pub fn child(&self) -> Self {
        self.part(self.0.limit)
    }

    /// A child with a lower limit.
    pub fn part(&self, limit: usize) -> Self {
        Self::with_parent(limit, self.0.setting, Parent::Fixed(self.clone()))
    }

    /// A child for something that changes hands: see [`Self::charge_growth_to`].
    pub fn movable_child(&self) -> Self {
        Self::with_parent(usize::MAX, self.0.setting, Parent::Changing(Mutex::new(Some((self.clone(), 0)))))
    }

    /// Frees a movable child's parent of it. From now on `payer` is charged what it gains, and no more.
    pub fn charge_growth_to(&self, payer: Option<&Budget>) {
        if let Parent::Changing(link) = &self.0.parent
            && let Some((parent, passed)) = std::mem::replace(&mut *lock(link), payer.map(|payer| (payer.clone(), 0)))
        {
            parent.give_back(passed);
        }
    }

    fn with_parent(limit: usize, setting: &'static str, parent: Parent) -> Self {
        let (used, peak) = Default::default();
        Self(Arc::new(Ledger { used, peak, limit, setting, parent }))
    }

    pub fn account(&self) -> Account {
        Account { budget: self.clone(), held: 0, spent: 0 }
    }

    /// An account that holds `bytes`.
    pub fn booked(&self, bytes: usize) -> Result<Account> {
        let mut account = self.account();
        account.charge(bytes).map(|()| account)
    }

    pub fn used(&self) -> usize {
        self.0.used.load(Relaxed)
    }

    pub fn peak(&self) -> usize {
        self.0.peak.load(Relaxed)
    }

    /// What can still be charged, here and in the budgets around this one.
    pub fn available(&self) -> usize {
        let own = self.0.limit.saturating_sub(self.used());
        own.min(match &self.0.parent {
            Parent::None => own,
            Parent::Fixed(parent) => parent.available(),
            Parent::Changing(link) => lock(link).as_ref().map_or(own, |(parent, _)| parent.available()),
        })
    }

    fn take(&self, bytes: usize) -> Result<()> {
        let Ledger { used, peak, limit, setting, parent } = &*self.0;
        let before = used
            .fetch_update(Relaxed, Relaxed, |now| now.checked_add(bytes).filter(|sum| sum <= limit))
            .map_err(|_| Error::Memory { limit: *limit, setting })?;
        if let Err(error) = parent.take(bytes) {
            used.fetch_sub(bytes, Relaxed);
            return Err(error);
        }
        if before + bytes > peak.load(Relaxed) {
            peak.fetch_max(before + bytes, Relaxed);
        }
        Ok(())
    }

    fn give_back(&self, bytes: usize) {
        self.0.used.fetch_sub(bytes, Relaxed);
        self.0.parent.give_back(bytes);
    }
}

impl Parent {
    fn take(&self, bytes: usize) -> Result<()> {
        match self {
            Self::None => Ok(()),
            Self::Fixed(parent) => parent.take(bytes),
            Self::Changing(link) => {
                lock(link).as_mut().map_or(Ok(()), |(parent, passed)| parent.take(bytes).map(|()| *passed += bytes))
            }
        }
    }

    fn give_back(&self, bytes: usize) {
        match self {
            Self::None => {}
            Self::Fixed(parent) => parent.give_back(bytes),
            Self::Changing(link) => {
                if let Some((parent, passed)) = &mut *lock(link) {
                    parent.give_back(bytes.min(*passed));
                    *passed = passed.saturating_sub(bytes);
                }
            }
        }
    }
}

fn lock<T>(link: &Mutex<T>) -> MutexGuard<'_, T> {
    link.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The bytes of one owner, returned to the budget when the owner is dropped.
///
/// It draws on the budget a little ahead of need, so that most charges touch no shared counter.
#[derive(Debug)]
pub struct Account {
    budget: Budget,
    held: usize,
    spent: usize,
}

impl Account {
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// The bytes charged and not refunded.
    pub fn bytes(&self) -> usize {
        self.spent
    }

    #[inline]
    pub fn charge(&mut self, bytes: usize) -> Result<()> {
        let spent = self.spent.saturating_add(bytes);
        if spent > self.held {
            self.draw(spent)?;
        }
        self.spent = spent;
        Ok(())
    }

    #[inline]
    pub fn refund(&mut self, bytes: usize) {
        self.spent = self.spent.saturating_sub(bytes);
        let keep = self.spent + Self::slack(self.spent);
        if self.held > keep + Self::slack(self.spent) {
            self.budget.give_back(self.held - keep);
            self.held = keep;
        }
    }

    #[cold]
    fn draw(&mut self, spent: usize) -> Result<()> {
        let held = spent.saturating_add(Self::slack(spent));
        self.budget.take(held - self.held)?;
        self.held = held;
        Ok(())
    }

    fn slack(spent: usize) -> usize {
        (spent / 32).clamp(1 << 8, 1 << 20)
    }

    /// A vector of `len` copies of `value`.
    pub fn filled<T: Clone>(&mut self, value: T, len: usize) -> Result<Vec<T>> {
        self.charge(len.saturating_mul(size_of::<T>()))?;
        Ok(vec![value; len])
    }

    /// Makes room for `additional` more items in a vector that only this account has grown.
    #[inline]
    pub fn reserve<T>(&mut self, items: &mut Vec<T>, additional: usize) -> Result<()> {
        if items.capacity() - items.len() < additional {
            self.grow(items, additional)?;
        }
        Ok(())
    }

    #[cold]
    fn grow<T>(&mut self, items: &mut Vec<T>, additional: usize) -> Result<()> {
        let capacity = items.len().saturating_add(additional).max(2 * items.capacity()).max(8);
        self.charge((capacity - items.capacity()).saturating_mul(size_of::<T>()))?;
        items.reserve_exact(capacity - items.len());
        Ok(())
    }

    #[inline]
    pub fn push<T>(&mut self, items: &mut Vec<T>, item: T) -> Result<()> {
        self.reserve(items, 1)?;
        items.push(item);
        Ok(())
    }

    #[inline]
    pub fn extend<T: Copy>(&mut self, items: &mut Vec<T>, more: &[T]) -> Result<()> {
        self.reserve(items, more.len())?;
        items.extend_from_slice(more);
        Ok(())
    }

    /// Lengthens a vector to at least `len` with copies of `value`.
    #[inline]
    pub fn lengthen<T: Clone>(&mut self, items: &mut Vec<T>, len: usize, value: T) -> Result<()> {
        if len > items.len() {
            self.reserve(items, len - items.len())?;
            items.resize(len, value);
        }
        Ok(())
    }

    #[inline]
    pub fn push_heap<T: Ord>(&mut self, heap: &mut BinaryHeap<T>, item: T) -> Result<()> {
        if heap.len() == heap.capacity() {
            heap.reserve_exact(self.double::<T>(heap.len())?);
        }
        heap.push(item);
        Ok(())
    }

    #[inline]
    pub fn push_back<T>(&mut self, queue: &mut VecDeque<T>, item: T) -> Result<()> {
        if queue.len() == queue.capacity() {
            queue.reserve_exact(self.double::<T>(queue.len())?);
        }
        queue.push_back(item);
        Ok(())
    }

    /// Charges for as many items again, and returns how many that is.
    #[cold]
    fn double<T>(&mut self, len: usize) -> Result<usize> {
        self.charge(len.max(8) * size_of::<T>()).map(|()| len.max(8))
    }

    /// [`Self::push`] for a vector that starts inline; [`spilled_bytes`] is what it has charged.
    #[inline]
    pub fn push_small<A: Array>(&mut self, items: &mut SmallVec<A>, item: A::Item) -> Result<()> {
        if items.len() == items.capacity() {
            self.grow_small(items)?;
        }
        items.push(item);
        Ok(())
    }

    #[cold]
    fn grow_small<A: Array>(&mut self, items: &mut SmallVec<A>) -> Result<()> {
        let capacity = (2 * items.capacity()).max(8);
        self.charge(capacity * size_of::<A::Item>() - spilled_bytes(items))?;
        items.grow(capacity);
        Ok(())
    }

    /// Drops a vector that this account has grown.
    #[inline]
    pub fn free<T>(&mut self, items: Vec<T>) {
        self.refund(items.capacity() * size_of::<T>());
    }

    /// Makes room for one more entry in a map that only this account has grown.
    #[inline]
    pub fn reserve_entry<K: Eq + Hash, V, S: BuildHasher>(&mut self, map: &mut HashMap<K, V, S>) -> Result<()> {
        if map.len() == map.capacity() {
            self.grow_map(map)?;
        }
        Ok(())
    }

    #[cold]
    fn grow_map<K: Eq + Hash, V, S: BuildHasher>(&mut self, map: &mut HashMap<K, V, S>) -> Result<()> {
        let (old, new) = (map.capacity(), (2 * map.capacity()).max(14));
        self.charge(table_bytes::<(K, V)>(new))?;
        map.reserve(new - map.len());
        self.refund(table_bytes::<(K, V)>(old));
        Ok(())
    }
}

/// One that books nowhere, for an owner's `new` to replace.
impl Default for Account {
    fn default() -> Self {
        static NOWHERE: Lazy<Budget> = Lazy::new(Budget::unlimited);
        NOWHERE.account()
    }
}

impl Drop for Account {
    fn drop(&mut self) {
        if self.held > 0 {
            self.budget.give_back(self.held);
        }
    }
}

/// The size of a hash table with room for `capacity` entries: a control byte a bucket, at most 7/8 full.
pub fn table_bytes<Entry>(capacity: usize) -> usize {
    capacity.div_ceil(7) * 8 * (size_of::<Entry>() + 1)
}

pub fn spilled_bytes<A: Array>(items: &SmallVec<A>) -> usize {
    if items.spilled() { items.capacity() * size_of::<A::Item>() } else { 0 }
}
