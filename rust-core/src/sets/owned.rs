//! A set of vertices with storage of its own, which threads can read while others build theirs.

use super::kernels::{Kernels, set_bit, words_for};
use super::scratch::{Flat, Scratch};
use crate::ids::VertexId;

/// A list while it is small beside the graph, and then a bitmap.
#[derive(Clone, Debug, Default)]
pub struct OwnedSet {
    len: usize,
    list: Vec<VertexId>,
    /// Empty while it is a list.
    bitmap: Vec<u64>,
}

impl OwnedSet {
    pub fn of(vertex: VertexId) -> Self {
        Self { len: 1, list: vec![vertex], bitmap: Vec::new() }
    }

    /// What the scratch holds beyond `known`, which was the first thing added to it. Clears the scratch.
    pub fn gain(scratch: &mut Scratch, known: &OwnedSet) -> Self {
        scratch.remove_flat(known.flat(), 0);
        let len = scratch.count();
        let gain = if len < scratch.words() {
            scratch.make_list();
            Self { len, list: scratch.list().to_vec(), bitmap: Vec::new() }
        } else {
            scratch.make_bitmap();
            Self { len, list: Vec::new(), bitmap: scratch.bitmap().to_vec() }
        };
        scratch.clear();
        gain
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub fn flat(&self) -> Flat<'_> {
        if self.bitmap.is_empty() { Flat::List(&self.list) } else { Flat::Bitmap(&self.bitmap) }
    }

    pub fn bytes(&self) -> usize {
        size_of::<VertexId>() * self.list.capacity() + size_of::<u64>() * self.bitmap.capacity()
    }

    /// Adds the vertices of `gain`, none of which it has.
    pub fn absorb(&mut self, gain: &OwnedSet, universe: usize, kernels: Kernels) {
        self.len += gain.len;
        let words = words_for(universe);
        if self.bitmap.is_empty() && gain.bitmap.is_empty() && self.len < words {
            return self.list.extend_from_slice(&gain.list);
        }
        self.bitmap.resize(words, 0);
        kernels.or(&mut self.bitmap, &gain.bitmap);
        for vertex in std::mem::take(&mut self.list).iter().chain(&gain.list) {
            set_bit(&mut self.bitmap, vertex.index());
        }
    }
}
