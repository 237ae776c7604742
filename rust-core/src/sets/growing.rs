//! A set of vertices that only grows, and hands each member out once.

use super::Flat;
use super::kernels::{WORD_BITS, for_each_bit, set_bit, test_bit, words_for};
use crate::Result;
use crate::budget::Account;
use crate::ids::VertexId;

/// A member is *pending* from when it is added until it is taken.
///
/// The set's size follows its members, never the graph, and a dense one takes little more than a bit for each vertex.
/// Its bytes are charged to the account that is passed in. A `universe` is above every vertex, and may grow between calls.
#[derive(Debug)]
pub struct GrowingSet(Members);

#[derive(Debug)]
enum Members {
    /// Most sets of a search stay this small.
    Few {
        len: u8,
        taken: u8,
        list: [VertexId; FEW],
    },
    Many(Box<Many>),
}

#[derive(Debug)]
struct Many {
    /// In the order of their arrival. A dense set forgets those that have been taken.
    list: Vec<VertexId>,
    taken: u32,
    len: u32,
    index: Index,
}

#[derive(Debug)]
enum Index {
    /// Few enough to compare with each.
    Scan,
    /// Open addressing, at most half full.
    Table(Box<[VertexId]>),
    Bitmap(Box<[u64]>),
}

const FEW: usize = 3;
const SCAN_LIMIT: usize = 16;
const VACANT: VertexId = VertexId(u32::MAX);

impl Default for GrowingSet {
    fn default() -> Self {
        Self(Members::Few { len: 0, taken: 0, list: [VACANT; FEW] })
    }
}

impl GrowingSet {
    #[inline]
    pub fn len(&self) -> usize {
        match &self.0 {
            Members::Few { len, .. } => usize::from(*len),
            Members::Many(many) => many.len as usize,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn contains(&self, vertex: VertexId) -> bool {
        match &self.0 {
            Members::Few { list, .. } => list.contains(&vertex),
            Members::Many(many) => match &many.index {
                Index::Scan => many.list.contains(&vertex),
                Index::Table(slots) => slots[probe(slots, vertex)] == vertex,
                Index::Bitmap(words) => test_bit(words, vertex.index()),
            },
        }
    }

    /// All its members, in the form that is quicker to read.
    #[inline]
    pub fn flat(&self) -> Flat<'_> {
        match &self.0 {
            Members::Few { len, list, .. } => Flat::List(&list[..usize::from(*len)]),
            Members::Many(many) => many.dense_words().map_or(Flat::List(&many.list), Flat::Bitmap),
        }
    }

    /// Oldest first.
    #[inline]
    pub fn pending(&self) -> &[VertexId] {
        match &self.0 {
            Members::Few { len, taken, list } => &list[usize::from(*taken)..usize::from(*len)],
            Members::Many(many) => &many.list[many.taken as usize..],
        }
    }

    /// Takes the first `count` pending members.
    #[inline(always)]
    pub fn take(&mut self, count: usize, account: &mut Account) {
        match &mut self.0 {
            Members::Few { taken, .. } => *taken += count as u8,
            Members::Many(many) => {
                many.taken += count as u32;
                if many.taken as usize == many.list.len() && many.dense_words().is_some() {
                    many.list.clear();
                    if many.list.capacity() > SCAN_LIMIT {
                        account.free(std::mem::take(&mut many.list));
                    }
                    many.taken = 0;
                }
            }
        }
    }

    #[inline(always)]
    pub fn extend(&mut self, vertices: &[VertexId], universe: usize, account: &mut Account) -> Result<()> {
        let (len, list) = match &mut self.0 {
            Members::Few { len, list, .. } => (len, list),
            Members::Many(many) => return many.extend(vertices, universe, account),
        };
        for (at, &vertex) in vertices.iter().enumerate() {
            if !list.contains(&vertex) {
                let Some(slot) = list.get_mut(usize::from(*len)) else {
                    return self.many(account)?.extend(&vertices[at..], universe, account);
                };
                (*slot, *len) = (vertex, *len + 1);
            }
        }
        Ok(())
    }

    /// [`Self::extend`]. A bitmap goes in a word at a time.
    #[inline(always)]
    pub fn absorb(&mut self, vertices: Flat<'_>, universe: usize, account: &mut Account) -> Result<()> {
        match vertices {
            Flat::List(list) => self.extend(list, universe, account),
            Flat::Bitmap(words) => self.many(account)?.absorb(words, universe, account),
        }
    }

    /// Whether the two share a member. At least those that its subset `known` lacks go to `into`, in place of what it held.
    pub fn common(&self, other: &Self, known: &Self, into: &mut Vec<VertexId>, account: &mut Account) -> Result<bool> {
        into.clear();
        let (smaller, larger) = if self.len() < other.len() { (self, other) } else { (other, self) };
        account.reserve(into, smaller.len())?;
        if let (Flat::Bitmap(left), Flat::Bitmap(right)) = (self.flat(), other.flat()) {
            let (known, mut shared) = (if let Flat::Bitmap(known) = known.flat() { known } else { &[] }, 0);
            for (at, (left, right)) in left.iter().zip(right).enumerate() {
                shared |= left & right;
                let new = left & right & !known.get(at).unwrap_or(&0);
                for_each_bit(&[new], |bit| into.push(VertexId::new(at * WORD_BITS + bit)));
            }
            return Ok(shared != 0);
        }
        if known.len() == self.len() {
            return Ok(self.intersects(other));
        }
        smaller.flat().for_each(|vertex| into.extend(larger.contains(vertex).then_some(vertex)));
        Ok(!into.is_empty())
    }

    pub fn intersects(&self, other: &Self) -> bool {
        match (self.flat(), other.flat()) {
            (Flat::Bitmap(left), Flat::Bitmap(right)) => left.iter().zip(right).any(|(left, right)| left & right != 0),
            _ if self.len() > other.len() => other.intersects(self),
            (own, _) => own.try_for_each(|it| if other.contains(it) { Err(()) } else { Ok(()) }).is_err(),
        }
    }

    /// What the set has charged.
    pub fn bytes(&self) -> usize {
        let Members::Many(many) = &self.0 else { return 0 };
        size_of::<Many>() + many.index.bytes() + many.list.capacity() * size_of::<VertexId>()
    }

    fn many(&mut self, account: &mut Account) -> Result<&mut Many> {
        if let Members::Few { len, taken, list: few } = self.0 {
            account.charge(size_of::<Many>())?;
            let mut list = Vec::new();
            account.extend(&mut list, &few[..usize::from(len)])?;
            self.0 = Members::Many(Box::new(Many { list, taken: taken.into(), len: len.into(), index: Index::Scan }));
        }
        let Members::Many(many) = &mut self.0 else { unreachable!("it has just been made so") };
        Ok(many)
    }
}

impl Many {
    /// Its bitmap, once that is smaller than a list.
    #[inline]
    fn dense_words(&self) -> Option<&[u64]> {
        let Index::Bitmap(words) = &self.index else { return None };
        (self.len as usize >= words.len().min(self.list.len() + 1)).then_some(words)
    }

    #[inline]
    fn extend(&mut self, vertices: &[VertexId], universe: usize, account: &mut Account) -> Result<()> {
        for &vertex in vertices {
            let has_room = match &self.index {
                Index::Scan => self.list.len() < SCAN_LIMIT,
                Index::Table(slots) => 2 * self.list.len() < slots.len(),
                Index::Bitmap(words) => vertex.index() < words.len() * WORD_BITS,
            };
            if !has_room {
                self.reindex(false, universe, account)?;
            }
            let is_new = match &mut self.index {
                Index::Scan => !self.list.contains(&vertex),
                Index::Table(slots) => std::mem::replace(&mut slots[probe(slots, vertex)], vertex) == VACANT,
                Index::Bitmap(words) => set_bit(words, vertex.index()),
            };
            if is_new {
                account.push(&mut self.list, vertex)?;
                self.len += 1;
            }
        }
        Ok(())
    }

    fn absorb(&mut self, from: &[u64], universe: usize, account: &mut Account) -> Result<()> {
        if !matches!(&self.index, Index::Bitmap(words) if words.len() >= from.len().min(words_for(universe))) {
            self.reindex(true, universe, account)?;
        }
        let Index::Bitmap(words) = &mut self.index else { unreachable!("it has just been made so") };
        for (at, (word, from)) in words.iter_mut().zip(from).enumerate() {
            let new = from & !*word;
            if new != 0 {
                account.reserve(&mut self.list, new.count_ones() as usize)?;
                for_each_bit(&[new], |bit| self.list.push(VertexId::new(at * WORD_BITS + bit)));
                (*word, self.len) = (*word | new, self.len + new.count_ones());
            }
        }
        Ok(())
    }

    #[cold]
    fn reindex(&mut self, is_dense: bool, universe: usize, account: &mut Account) -> Result<()> {
        let slots = (4 * self.list.len()).next_power_of_two().max(4 * SCAN_LIMIT);
        let index = if let Index::Bitmap(old) = &self.index {
            // More than it needs, so that a growing graph does not rebuild it at each step.
            let mut words = account.filled(0, words_for(universe + universe / 4))?;
            words[..old.len()].copy_from_slice(old);
            Index::Bitmap(words.into())
        } else if is_dense || words_for(universe) <= 2 * slots {
            let mut words = account.filled(0, words_for(universe))?;
            self.list.iter().for_each(|vertex| _ = set_bit(&mut words, vertex.index()));
            Index::Bitmap(words.into())
        } else {
            let mut slots = account.filled(VACANT, slots)?;
            for &vertex in &self.list {
                let at = probe(&slots, vertex);
                slots[at] = vertex;
            }
            Index::Table(slots.into())
        };
        account.refund(std::mem::replace(&mut self.index, index).bytes());
        Ok(())
    }
}

impl Index {
    fn bytes(&self) -> usize {
        match self {
            Self::Scan => 0,
            Self::Table(slots) => size_of_val(&**slots),
            Self::Bitmap(words) => size_of_val(&**words),
        }
    }
}

/// The slot that holds `vertex`, or the vacant one where it belongs.
#[inline]
fn probe(slots: &[VertexId], vertex: VertexId) -> usize {
    let mask = slots.len() - 1;
    let mut at = (u64::from(vertex.0).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (mask as u64).leading_zeros()) as usize;
    while slots[at] != vertex && slots[at] != VACANT {
        at = (at + 1) & mask;
    }
    at
}
