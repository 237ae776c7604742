//! Immutable sets of vertices, each stored once and named by a [`SetId`].
//!
//! The sets of a real graph are few, and the large ones differ little. So equal sets share an id,
//! and a set may be a *patch*, a short list, on top of a flat *base* that many sets share.

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use super::kernels::{Kernels, test_bit};
use super::scratch::{Flat, Scratch};
use crate::budget::{Account, Budget, table_bytes};
use crate::ids::VertexId;
use crate::sets::sharded_map::{SHARDS, shard_of};
use crate::{Error, Result};

/// Equal ids are equal sets. Equal sets nearly always have equal ids, but only speed may rely on that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SetId(u32);

impl SetId {
    pub const EMPTY: SetId = SetId(1);
    const SINGLE: u32 = 1 << 31;
    /// No id is 0 or lies in `SPARE..2 * SPARE`, so a table can pack other things beside ids.
    pub const SPARE: u32 = 1 << 30;

    /// A set of one vertex, which needs no storage.
    #[inline(always)]
    pub fn of(vertex: VertexId) -> Self {
        Self(vertex.0 | Self::SINGLE)
    }

    pub fn single(self) -> Option<VertexId> {
        (self.0 >= Self::SINGLE).then_some(VertexId(self.0 ^ Self::SINGLE))
    }

    pub fn to_bits(self) -> u32 {
        self.0
    }

    pub fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Default)]
pub struct Store {
    pub(super) sets: Vec<Stored>,
    /// The ids in use, in the order of their places in the arenas.
    pub(super) made: Vec<SetId>,
    /// Ids that a collection has freed.
    pub(super) vacant: Vec<SetId>,
    pub(super) lists: Vec<VertexId>,
    pub(super) bitmaps: Vec<u64>,
    pub(super) interned: Vec<HashTable<(u32, SetId)>>,
    /// The results of unions and differences of a few bases.
    pub(super) remembered: FxHashMap<Operation, SetId>,
    pub(super) scratch: Scratch,
    /// Marks the sets that the current operation has met.
    pub(super) stamp: u32,
    pub(super) bases: Vec<SetId>,
    pub(super) patches: Vec<SetId>,
    /// Smaller sets do not serve as bases.
    pub(super) least_base: u32,
    pub(super) kernels: Kernels,
    pub(super) work: usize,
    pub(super) account: Account,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Union([SetId; 4]),
    Difference(SetId, SetId),
    Intersection(SetId, SetId),
}

/// The vertices of `base`, which is flat or empty, and the set's own, which are not in `base`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stored {
    pub base: SetId,
    /// With the base.
    pub len: u32,
    /// Where its own part lies in the arena of its layout, and how long that is.
    pub at: u32,
    pub extent: u32,
    pub layout: Layout,
    /// The work that copying this patch has cost, along with the patches that it grew from.
    pub heat: u32,
    pub stamp: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    List,
    SortedList,
    Bitmap,
}

impl Stored {
    pub const EMPTY: Stored =
        Stored { base: SetId::EMPTY, len: 0, at: 0, extent: 0, layout: Layout::SortedList, heat: 0, stamp: 0 };

    #[inline(always)]
    pub fn own<'a>(&self, lists: &'a [VertexId], bitmaps: &'a [u64]) -> Flat<'a> {
        let range = self.at as usize..self.at as usize + self.extent as usize;
        if self.layout == Layout::Bitmap { Flat::Bitmap(&bitmaps[range]) } else { Flat::List(&lists[range]) }
    }
}

impl Store {
    /// Sets of `least_base` vertices or more serve as bases for others.
    pub fn new(least_base: u32, kernels: Kernels, budget: &Budget) -> Result<Self> {
        let mut account = budget.account();
        let (sets, scratch) = (account.filled(Stored::EMPTY, SetId::EMPTY.index() + 1)?, Scratch::new(kernels));
        let interned = account.filled(HashTable::new(), SHARDS)?;
        Ok(Self { sets, interned, scratch, least_base, kernels, account, ..Self::default() })
    }

    /// Admits the vertices below `universe`.
    pub fn fit(&mut self, universe: usize) -> Result<()> {
        self.scratch.fit(universe, &mut self.account)
    }

    /// The vertices and words handled since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    #[inline]
    pub fn len(&self, set: SetId) -> usize {
        if set.single().is_some() { 1 } else { self.sets[set.index()].len as usize }
    }

    #[inline(always)]
    pub fn for_each(&self, set: SetId, mut visit: impl FnMut(VertexId)) {
        if let Some(vertex) = set.single() {
            return visit(vertex);
        }
        for part in self.parts(set) {
            part.for_each(&mut visit);
        }
    }

    /// The base and the patch of a set of more than one vertex.
    pub fn parts(&self, set: SetId) -> [Flat<'_>; 2] {
        [self.own(self.sets[set.index()].base), self.own(set)]
    }

    /// The base and the patch of a set that has a base, each as a flat set.
    pub fn split(&mut self, set: SetId) -> Result<Option<[SetId; 2]>> {
        let base = self.base(set);
        if base == SetId::EMPTY {
            return Ok(None);
        }
        self.add_own(set);
        Ok(Some([base, self.finish(SetId::EMPTY)?]))
    }

    /// The set that `build` makes in the scratch from the flat set `set`. It returns the work that it did.
    #[inline]
    pub fn derive(&mut self, set: SetId, build: impl FnOnce(Flat<'_>, &mut Scratch) -> usize) -> Result<SetId> {
        self.work += build(self.sets[set.index()].own(&self.lists, &self.bitmaps), &mut self.scratch);
        self.finish(SetId::EMPTY)
    }

    /// The far ends of those `edges` that begin in the flat set `set`.
    pub fn select(&mut self, set: SetId, edges: impl ExactSizeIterator<Item = (VertexId, VertexId)>) -> Result<SetId> {
        self.sort(set);
        let own = self.sets[set.index()].own(&self.lists, &self.bitmaps);
        self.work += edges.len();
        edges.filter(|edge| holds(own, edge.0)).for_each(|edge| self.scratch.add(&[edge.1]));
        self.finish(SetId::EMPTY)
    }

    pub(super) fn contains(&mut self, set: SetId, vertex: VertexId) -> bool {
        if let Some(only) = set.single() {
            return only == vertex;
        }
        [set, self.base(set)].into_iter().any(|part| {
            self.sort(part);
            holds(self.own(part), vertex)
        })
    }

    /// What [`Self::select`] pays for one edge, where visiting one vertex of `set` costs 1.
    pub fn probe_cost(&self, set: SetId) -> usize {
        let stored = &self.sets[set.index()];
        if stored.layout == Layout::Bitmap { 1 } else { stored.extent.max(2).ilog2() as usize }
    }

    #[inline]
    pub(super) fn base(&self, set: SetId) -> SetId {
        if set.single().is_some() { SetId::EMPTY } else { self.sets[set.index()].base }
    }

    pub(super) fn own(&self, set: SetId) -> Flat<'_> {
        self.sets[set.index()].own(&self.lists, &self.bitmaps)
    }

    #[inline(always)]
    pub(super) fn add_own(&mut self, set: SetId) {
        match set.single() {
            Some(vertex) => self.scratch.add(&[vertex]),
            None => {
                let stored = &self.sets[set.index()];
                self.work += stored.extent as usize;
                self.scratch.add_flat(stored.own(&self.lists, &self.bitmaps));
            }
        }
    }

    /// Takes the own part of `set` out of the scratch, whose first `settled` vertices are known not to be in it.
    pub(super) fn remove_own(&mut self, set: SetId, settled: usize) {
        if let Some(vertex) = set.single() {
            return self.scratch.remove_flat(Flat::List(&[vertex]), settled);
        }
        let stored = self.sets[set.index()];
        let is_few = |doubtful: usize| doubtful * self.probe_cost(set) * 2 < stored.extent as usize;
        if stored.layout != Layout::Bitmap && self.scratch.is_listed() && is_few(self.scratch.count() - settled) {
            self.sort(set);
            let own = stored.own(&self.lists, &self.bitmaps);
            self.scratch.retain(settled, |vertex| !holds(own, vertex));
        } else {
            self.scratch.remove_flat(stored.own(&self.lists, &self.bitmaps), settled);
        }
    }

    /// Lists are sorted only once they are searched; the hash does not depend on their order.
    fn sort(&mut self, set: SetId) {
        let stored = &mut self.sets[set.index()];
        if stored.layout == Layout::List {
            self.lists[stored.at as usize..][..stored.extent as usize].sort_unstable();
            stored.layout = Layout::SortedList;
        }
    }

    /// Names the set of `base` and the scratch, which must be disjoint, and clears the scratch.
    pub(super) fn finish(&mut self, base: SetId) -> Result<SetId> {
        let count = self.scratch.count();
        let is_dense = base == SetId::EMPTY && count >= self.scratch.words().max(8);
        if is_dense {
            self.scratch.make_bitmap()
        } else {
            self.scratch.make_list()
        }
        let set = match count {
            0 => Ok(base),
            1 if base == SetId::EMPTY => Ok(SetId::of(self.scratch.list()[0])),
            _ if is_dense => self.intern_bitmap(count),
            _ => self.intern_list(base),
        };
        self.scratch.clear();
        set
    }

    fn intern_bitmap(&mut self, count: usize) -> Result<SetId> {
        let words = self.scratch.bitmap();
        self.work += words.len();
        let hash = fold(self.kernels.hash(words));
        let is_equal = |set| matches!(self.own(set), Flat::Bitmap(other) if other == words);
        if let Some(set) = self.find(hash, is_equal) {
            return Ok(set);
        }
        let (at, extent) = (offset(self.bitmaps.len())?, words.len() as u32);
        self.account.extend(&mut self.bitmaps, words)?;
        self.insert(hash, Stored { len: count as u32, at, extent, layout: Layout::Bitmap, ..Stored::EMPTY })
    }

    fn intern_list(&mut self, base: SetId) -> Result<SetId> {
        let list = self.scratch.list();
        self.work += list.len();
        let hash = list.iter().fold(base.0, |sum, vertex| {
            let mixed = vertex.0.wrapping_mul(0x9e37_79b9);
            sum.wrapping_add((mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b))
        });
        let is_equal = |set: SetId| match self.own(set) {
            Flat::List(other) if other.len() == list.len() && self.sets[set.index()].base == base => {
                other.iter().all(|&vertex| self.scratch.contains(vertex))
            }
            _ => false,
        };
        if let Some(set) = self.find(hash, is_equal) {
            return Ok(set);
        }
        let (at, extent) = (offset(self.lists.len())?, list.len() as u32);
        self.account.extend(&mut self.lists, list)?;
        let len = extent + self.sets[base.index()].len;
        self.insert(hash, Stored { base, len, at, extent, layout: Layout::List, ..Stored::EMPTY })
    }

    #[inline]
    fn find(&self, hash: u32, is_equal: impl Fn(SetId) -> bool) -> Option<SetId> {
        self.interned[shard_of(hash.into())]
            .find(spread(hash), |entry| entry.0 == hash && is_equal(entry.1))
            .map(|entry| entry.1)
    }

    fn insert(&mut self, hash: u32, stored: Stored) -> Result<SetId> {
        let interned = &mut self.interned[shard_of(hash.into())];
        if interned.len() == interned.capacity() {
            let (old, new) = (interned.capacity(), (2 * interned.len()).max(28));
            self.account.charge(table_bytes::<(u32, SetId)>(new))?;
            interned.reserve(new - old, |entry| spread(entry.0));
            self.account.refund(table_bytes::<(u32, SetId)>(old));
        }
        let set = match self.vacant.pop() {
            Some(set) => set,
            None if self.sets.len() < SetId::SPARE as usize => {
                self.account.push(&mut self.sets, stored)?;
                SetId(self.sets.len() as u32 - 1)
            }
            None => return Err(too_large(SetId::SPARE)),
        };
        self.sets[set.index()] = stored;
        self.account.push(&mut self.made, set)?;
        interned.insert_unique(spread(hash), (hash, set), |entry| spread(entry.0));
        Ok(set)
    }
}

/// Membership in a bitmap or a sorted list.
#[inline]
fn holds(flat: Flat<'_>, vertex: VertexId) -> bool {
    match flat {
        Flat::List(list) => list.binary_search(&vertex).is_ok(),
        Flat::Bitmap(words) => test_bit(words, vertex.index()),
    }
}

fn fold(hash: u64) -> u32 {
    (hash ^ hash >> 32) as u32
}

fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0xd6e8_feb8_6659_fd93).rotate_left(26)
}

fn offset(at: usize) -> Result<u32> {
    u32::try_from(at).map_err(|_| too_large(u32::MAX))
}

fn too_large(limit: u32) -> Error {
    Error::Limit { what: "stored set members", limit: limit.into(), remedy: "ask about fewer starts at a time" }
}
