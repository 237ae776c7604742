//! A partition's round: first its mail, then the stored facts that it comes to want, and at last what it has found.

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::VertexId;
use cfpq_core::output::partition::{self, Key, Numbering, Parcel};

use crate::error::Result;
use crate::protocol::{REQUEST_ITEMS, Reply};
use crate::snapshot::State;
use crate::values::Interner;
use crate::words::{Reader, Write};

pub struct Round {
    pub run: partition::Round,
    has_all_mail: bool,
    /// Those at the end are asked for first.
    wanted: Vec<Key>,
    /// How many of them the last request named, if Java has yet to answer it.
    asked: Option<usize>,
    account: Account,
}

impl Round {
    pub fn new(run: partition::Round, budget: &Budget) -> Self {
        Self { run, has_all_mail: false, wanted: Vec::new(), asked: None, account: budget.account() }
    }

    pub fn note_wanted(&mut self, state: &State) -> Result<()> {
        let keys = self.run.wanted(state);
        self.account.reserve(&mut self.wanted, keys.len())?;
        self.wanted.extend(keys);
        Ok(())
    }

    pub fn request(&mut self, request: &mut Vec<i64>) -> Option<Reply> {
        if self.has_all_mail && self.wanted.is_empty() {
            return None;
        }
        let count = *self.asked.insert(self.wanted.len().min(REQUEST_ITEMS));
        request.extend_from_slice(&self.wanted[self.wanted.len() - count..]);
        Some(Reply::FactsWanted)
    }

    pub fn awaits_facts(&self) -> bool {
        self.asked.is_some()
    }

    pub fn take_facts(&mut self, answer: &mut Reader<'_>, state: &mut State) -> Result<()> {
        let from = self.wanted.len() - self.asked.take().unwrap_or_default();
        for key in self.wanted.drain(from..) {
            self.run.restore(key, &answer.bytes()?, state)?;
        }
        self.has_all_mail |= answer.is_empty();
        while !answer.is_empty() {
            self.run.receive(&answer.bytes()?, state)?;
        }
        Ok(())
    }

    pub fn write_rows(&mut self, state: &mut State, rows: &mut Vec<i64>) -> Result<()> {
        Ok(self.run.send(state, |parcel| {
            let (is_mail, address, bytes) = match parcel {
                Parcel::Facts(key, bytes) => (false, key, bytes),
                Parcel::Mail(owner, bytes) => (true, owner.into(), bytes),
            };
            self.account.reserve(rows, 4 + bytes.len() / size_of::<i64>())?;
            rows.extend([is_mail.into(), address]);
            rows.put_bytes(bytes);
            Ok(())
        })?)
    }
}

impl Numbering for State {
    fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    fn node(&self, vertex: VertexId) -> i64 {
        self.vertices.node(vertex)
    }

    #[inline]
    fn vertex(&mut self, node: i64) -> cfpq_core::Result<VertexId> {
        self.vertices.intern(node)
    }

    fn values(&mut self) -> &mut Interner {
        &mut self.values
    }
}
