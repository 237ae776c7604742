//! The one reused place in which every set of a store is put together.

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
    /// What reading it costs, in vertices or words.
    #[inline(always)]
    pub fn extent(self) -> usize {
        match self {
            Self::List(list) => list.len(),
            Self::Bitmap(words) => words.len(),
        }
    }

    /// How many of its vertices are in the bitmap `within`.
    pub fn count_within(self, within: &[u64]) -> usize {
        match self {
            Self::List(list) => list.iter().filter(|vertex| test_bit(within, vertex.index())).count(),
            Self::Bitmap(words) => Kernels::best().count_common(words, within),
        }
    }

    /// [`Self::for_each`], up to the first error.
    #[inline(always)]
    pub fn try_for_each<E>(self, mut visit: impl FnMut(VertexId) -> Result<(), E>) -> Result<(), E> {
        match self {
            Self::List(list) => list.iter().try_for_each(|&vertex| visit(vertex)),
            Self::Bitmap(words) => (0..).zip(words).try_for_each(|(at, &word)| {
                let mut rest = word;
                while rest != 0 {
                    visit(VertexId::new(at * WORD_BITS + rest.trailing_zeros() as usize))?;
                    rest &= rest - 1;
                }
                Ok(())
            }),
        }
    }

    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(VertexId)) {
        match self {
            Self::List(list) => list.iter().copied().for_each(visit),
            Self::Bitmap(words) => for_each_bit(
                words,
                #[inline(always)]
                |bit| visit(VertexId::new(bit)),
            ),
        }
    }
}

/// A set under construction: a list, so that a small set costs its members, or a bitmap once one is added.
#[derive(Debug, Default)]
pub struct Scratch {
    /// While `listed`, the set is `list[..len]`, those vertices are marked, and `bits` is clear.
    /// Otherwise the set is `bits` and nothing is marked.
    listed: bool,
    /// One longer than the universe: [`Self::add`] writes before it knows that the vertex is new.
    list: Vec<VertexId>,
    len: usize,
    /// Bytes rather than bits, so that adding a vertex does not wait for its neighbour's store.
    marks: Vec<bool>,
    bits: Vec<u64>,
    kernels: Kernels,
}

impl Scratch {
    pub fn new(kernels: Kernels) -> Self {
        Self { listed: true, kernels, ..Self::default() }
    }

    /// Makes room for the vertices below `universe`. The scratch must be empty.
    pub fn fit(&mut self, universe: usize, account: &mut Account) -> Result<()> {
        if self.list.len() <= universe {
            let words = words_for(universe.max(self.list.len() * 3 / 2));
            account.free(std::mem::take(&mut self.list));
            account.free(std::mem::take(&mut self.marks));
            account.free(std::mem::take(&mut self.bits));
            self.list = account.filled(VertexId(0), words * WORD_BITS + 1)?;
            self.marks = account.filled(false, words * WORD_BITS)?;
            self.bits = account.filled(0, words)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn add(&mut self, vertices: &[VertexId]) {
        if !self.listed {
            return vertices.iter().for_each(|vertex| _ = set_bit(&mut self.bits, vertex.index()));
        }
        let (marks, list, mut len) = (&mut self.marks[..], &mut self.list[..], self.len);
        for &vertex in vertices {
            list[len] = vertex;
            len += usize::from(!std::mem::replace(&mut marks[vertex.index()], true));
        }
        self.len = len;
    }

    #[inline(always)]
    pub fn add_flat(&mut self, flat: Flat<'_>) {
        match flat {
            Flat::List(list) => self.add(list),
            Flat::Bitmap(words) => {
                self.make_bitmap();
                self.kernels.or(&mut self.bits, words);
            }
        }
    }

    /// Adds those vertices below `universe` that pass. Only those that it lacks are tested.
    #[inline]
    pub fn add_where(&mut self, universe: usize, passes: impl Fn(VertexId) -> bool) {
        self.make_bitmap();
        for (first, word) in (0..universe).step_by(WORD_BITS).zip(&mut self.bits) {
            let mut lacking = !*word & u64::MAX >> (first + WORD_BITS).saturating_sub(universe);
            while lacking != 0 {
                let bit = lacking.trailing_zeros();
                *word |= u64::from(passes(VertexId::new(first + bit as usize))) << bit;
                lacking &= lacking - 1;
            }
        }
    }

    /// Whether it is a bitmap with every bit of `words`.
    pub fn covers(&self, words: &[u64]) -> bool {
        !self.listed && words.iter().zip(&self.bits).all(|(wanted, held)| wanted & !held == 0)
    }

    /// Removes the vertices of `flat`, none of which is among the first `settled` that were added.
    pub(super) fn remove_flat(&mut self, flat: Flat<'_>, settled: usize) {
        match (flat, self.listed) {
            (Flat::Bitmap(words), true) => self.retain(settled, |vertex| !test_bit(words, vertex.index())),
            (Flat::Bitmap(words), false) => self.kernels.and_not(&mut self.bits, words),
            (Flat::List(list), true) => {
                list.iter().for_each(|vertex| self.marks[vertex.index()] = false);
                self.retain(settled, |_| true);
            }
            (Flat::List(list), false) => {
                list.iter()
                    .for_each(|vertex| self.bits[vertex.index() / WORD_BITS] &= !(1 << (vertex.index() % WORD_BITS)));
            }
        }
    }

    /// Keeps the first `settled` vertices, and those of the rest that are marked and pass. It must be a list.
    #[inline]
    pub fn retain(&mut self, settled: usize, keep: impl Fn(VertexId) -> bool) {
        let (marks, list, mut len) = (&mut self.marks[..], &mut self.list[..self.len], settled);
        for at in settled..list.len() {
            let vertex = list[at];
            marks[vertex.index()] &= keep(vertex);
            list[len] = vertex;
            len += usize::from(marks[vertex.index()]);
        }
        self.len = len;
    }

    #[inline]
    pub fn count(&self) -> usize {
        if self.listed { self.len } else { self.kernels.count(&self.bits) }
    }

    pub(super) fn is_listed(&self) -> bool {
        self.listed
    }

    pub(super) fn words(&self) -> usize {
        self.bits.len()
    }

    #[inline]
    pub(super) fn make_bitmap(&mut self) {
        if self.listed {
            self.list[..self.len].iter().for_each(|vertex| _ = set_bit(&mut self.bits, vertex.index()));
            self.clear();
            self.listed = false;
        }
    }

    /// After [`Self::make_bitmap`]: the bitmap up to its last member.
    pub(super) fn bitmap(&self) -> &[u64] {
        &self.bits[..self.bits.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1)]
    }

    #[inline]
    pub fn make_list(&mut self) {
        if !self.listed {
            let (marks, list, mut len) = (&mut self.marks[..], &mut self.list[..], 0);
            for_each_bit(&self.bits, |bit| {
                (list[len], marks[bit]) = (VertexId::new(bit), true);
                len += 1;
            });
            self.clear();
            self.len = len;
        }
    }

    /// After [`Self::make_list`].
    pub(super) fn list(&self) -> &[VertexId] {
        &self.list[..self.len]
    }

    /// After [`Self::make_list`].
    pub(super) fn contains(&self, vertex: VertexId) -> bool {
        self.marks[vertex.index()]
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        if self.listed {
            let marks = &mut self.marks[..];
            self.list[..self.len].iter().for_each(|vertex| marks[vertex.index()] = false);
        } else {
            self.bits.fill(0);
        }
        (self.len, self.listed) = (0, true);
    }
}
