//! Distinct texts, numbered in the order in which they first appear.

use std::hash::BuildHasher;

use cfpq_core::Result;
use cfpq_core::budget::{Account, Budget, table_bytes};
use cfpq_core::ids::VertexId;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

pub struct Names {
    text: String,
    /// Where each name ends in `text`, after a leading zero.
    ends: Vec<usize>,
    /// Most files number their vertices. A plain number below `most_numbered` finds its id, plus one, here.
    numbered: Vec<u32>,
    most_numbered: usize,
    hashed: HashTable<u32>,
    account: Account,
}

impl Names {
    /// Numbers up to `most_numbered` are looked up in an array, which may grow that long.
    pub fn new(most_numbered: usize, budget: &Budget) -> Self {
        let (text, numbered, hashed) = Default::default();
        Self { text, ends: vec![0], numbered, most_numbered, hashed, account: budget.account() }
    }

    pub fn len(&self) -> usize {
        self.ends.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn name(&self, id: u32) -> &str {
        &self.text[self.ends[id as usize]..self.ends[id as usize + 1]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len() as u32).map(|id| self.name(id))
    }

    #[inline]
    pub fn find(&self, name: &str) -> Option<u32> {
        match self.number(name) {
            Some(number) => self.numbered.get(number)?.checked_sub(1),
            None => self.hashed.find(FxBuildHasher.hash_one(name), |&id| self.name(id) == name).copied(),
        }
    }

    #[inline]
    pub fn intern(&mut self, name: &str) -> Result<u32> {
        self.find(name).map_or_else(|| self.add(name), Ok)
    }

    fn add(&mut self, name: &str) -> Result<u32> {
        let id = VertexId::checked(self.len(), "distinct names")?.0;
        if self.text.capacity() - self.text.len() < name.len() {
            // By a half, since the names are most of some graphs and all the room is booked.
            let more = name.len().max(self.text.capacity() / 2);
            self.account.charge(more)?;
            self.text.reserve_exact(self.text.capacity() - self.text.len() + more);
        }
        self.text.push_str(name);
        self.account.push(&mut self.ends, self.text.len())?;
        if let Some(number) = self.number(name) {
            if number >= self.numbered.len() {
                let more = number + 1 - self.numbered.len();
                self.account.reserve(&mut self.numbered, more)?;
                self.numbered.resize(self.numbered.capacity(), 0);
            }
            self.numbered[number] = id + 1;
        } else {
            let Self { text, ends, hashed, account, .. } = self;
            let hash = |&id: &u32| FxBuildHasher.hash_one(&text[ends[id as usize]..ends[id as usize + 1]]);
            if hashed.len() == hashed.capacity() {
                let (old, more) = (hashed.capacity(), hashed.capacity().max(14));
                account.charge(table_bytes::<u32>(old + more))?;
                hashed.reserve(more, hash);
                account.refund(table_bytes::<u32>(old));
            }
            hashed.insert_unique(hash(&id), id, hash);
        }
        Ok(id)
    }

    /// Only the usual spelling of a number counts: `007` is not `7`.
    #[inline]
    fn number(&self, name: &str) -> Option<usize> {
        let is_plain = matches!(name.as_bytes(), [b'0'] | [b'1'..=b'9', ..]) && name.len() < 10;
        let digit = |number: usize, byte: u8| byte.is_ascii_digit().then(|| 10 * number + usize::from(byte - b'0'));
        is_plain.then(|| name.bytes().try_fold(0, digit)).flatten().filter(|&number| number < self.most_numbered)
    }
}
