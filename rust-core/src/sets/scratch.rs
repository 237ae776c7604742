//! The one reused bitmap in which every set of a store is put together.

use super::kernels::{Kernels, WORD_BITS, for_each_bit, set_bit, test_bit, words_for};
use crate::Result;
use crate::budget::Account;
use crate::ids::VertexId;

/// A stored run of distinct vertices.
#[derive(Clone, Copy, Debug)]
pub enum Flat<'a> {
    List(&'a [VertexId]),
    Bitmap(&'a [u64]),
}

impl Flat<'_> {
    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(VertexId)) {
        match self {
            Self::List(list) => list.iter().for_each(|&vertex| visit(vertex)),
            Self::Bitmap(words) => for_each_bit(words, |bit| visit(VertexId::new(bit))),
        }
    }
}

/// Between sets all bits are clear. While `listed`, `list[..len]` names exactly the set bits, so that
/// a small set costs its members and not the bitmap's length.
#[derive(Debug)]
pub struct Scratch {
    bits: Vec<u64>,
    /// One longer than the universe: [`Self::add`] writes before it knows that the vertex is new.
    list: Vec<VertexId>,
    len: usize,
    listed: bool,
    kernels: Kernels,
}

impl Scratch {
    pub(super) fn new(kernels: Kernels) -> Self {
        Self { bits: Vec::new(), list: Vec::new(), len: 0, listed: true, kernels }
    }

    /// Makes room for the vertices below `universe`. The scratch must be empty.
    pub(super) fn fit(&mut self, universe: usize, account: &mut Account) -> Result<()> {
        if self.list.len() <= universe {
            let words = words_for(universe.max(self.list.len() * 3 / 2));
            let (bits, list) = (account.filled(0, words)?, account.filled(VertexId(0), words * WORD_BITS + 1)?);
            account.free(std::mem::replace(&mut self.bits, bits));
            account.free(std::mem::replace(&mut self.list, list));
        }
        Ok(())
    }

    #[inline(always)]
    pub fn add(&mut self, vertices: &[VertexId]) {
        let (bits, list, mut len) = (&mut self.bits[..], &mut self.list[..], self.len);
        for &vertex in vertices {
            list[len] = vertex;
            len += usize::from(set_bit(bits, vertex.index()));
        }
        self.len = len;
    }

    #[inline]
    pub(super) fn add_flat(&mut self, flat: Flat<'_>) {
        match flat {
            Flat::List(list) => self.add(list),
            Flat::Bitmap(words) => {
                self.kernels.or(&mut self.bits, words);
                self.listed = false;
            }
        }
    }

    /// Removes the vertices of `flat`, none of which is among the first `settled` that were added.
    pub(super) fn remove_flat(&mut self, flat: Flat<'_>, settled: usize) {
        match flat {
            Flat::Bitmap(words) if self.listed => self.retain(settled, |vertex| !test_bit(words, vertex.index())),
            Flat::Bitmap(words) => self.kernels.and_not(&mut self.bits, words),
            Flat::List(list) => {
                list.iter().for_each(|&vertex| clear_bit(&mut self.bits, vertex));
                if self.listed {
                    self.retain(settled, |_| true);
                }
            }
        }
    }

    /// Keeps the first `settled` vertices, and those of the rest that pass. The scratch must be listed.
    #[inline]
    pub(super) fn retain(&mut self, settled: usize, keep: impl Fn(VertexId) -> bool) {
        let mut len = settled;
        for at in settled..self.len {
            let vertex = self.list[at];
            let (word, shift) = (&mut self.bits[vertex.index() / WORD_BITS], vertex.index() % WORD_BITS);
            *word &= !(u64::from(!keep(vertex)) << shift);
            self.list[len] = vertex;
            len += (*word >> shift & 1) as usize;
        }
        self.len = len;
    }

    #[inline]
    pub(super) fn count(&self) -> usize {
        if self.listed { self.len } else { self.kernels.count(&self.bits) }
    }

    pub(super) fn is_listed(&self) -> bool {
        self.listed
    }

    pub(super) fn words(&self) -> usize {
        self.bits.len()
    }

    /// The bitmap up to its last member.
    pub(super) fn bitmap(&self) -> &[u64] {
        &self.bits[..self.bits.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1)]
    }

    /// Makes [`Self::list`] valid.
    #[inline]
    pub(super) fn enlist(&mut self) {
        if !self.listed {
            let (list, mut len) = (&mut self.list[..], 0);
            for_each_bit(&self.bits, |bit| {
                list[len] = VertexId::new(bit);
                len += 1;
            });
            (self.len, self.listed) = (len, true);
        }
    }

    #[inline]
    pub(super) fn list(&self) -> &[VertexId] {
        &self.list[..self.len]
    }

    #[inline]
    pub(super) fn contains(&self, vertex: VertexId) -> bool {
        test_bit(&self.bits, vertex.index())
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        if self.listed && self.len < self.bits.len() / 4 {
            self.list[..self.len].iter().for_each(|vertex| self.bits[vertex.index() / WORD_BITS] = 0);
        } else {
            self.bits.fill(0);
        }
        (self.len, self.listed) = (0, true);
    }
}

#[inline(always)]
fn clear_bit(bits: &mut [u64], vertex: VertexId) {
    bits[vertex.index() / WORD_BITS] &= !(1 << (vertex.index() % WORD_BITS));
}
