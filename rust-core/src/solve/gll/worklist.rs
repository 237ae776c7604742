//! The groups with pending vertices, in the order in which the rules are applied to them.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::{Group, GroupId};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::CallId;

/// Once in so many picks a return goes first, or a long search would hold back the first answers.
const RETURN_EVERY: usize = 64;

/// Ends are returned late and newest call first, so that they travel in few large sets. They go in *sweeps*: a call that
/// gains more once it has been passed waits for the next, or a cycle of calls would go round for each new end.
#[derive(Default)]
pub struct Worklist {
    moves: VecDeque<GroupId>,
    returns: BinaryHeap<(CallId, GroupId)>,
    /// Those of the calls that this sweep has passed, from `passed` on.
    next_returns: BinaryHeap<(CallId, GroupId)>,
    passed: Option<CallId>,
    /// Waiting for edges.
    parked: Vec<GroupId>,
    /// Waiting for a negated call to finish, by stratum.
    held: BinaryHeap<Reverse<(u32, GroupId)>>,
    /// No one waits for a first answer.
    pub is_patient: bool,
    picks: usize,
    account: Account,
}

impl Worklist {
    pub fn new(budget: &Budget) -> Self {
        Self { account: budget.account(), ..Self::default() }
    }

    pub fn next(&mut self) -> Option<GroupId> {
        self.picks += 1;
        let is_due = self.moves.is_empty() || !self.is_patient && self.picks.is_multiple_of(RETURN_EVERY);
        is_due.then(|| self.next_return()).flatten().or_else(|| self.moves.pop_front())
    }

    fn next_return(&mut self) -> Option<GroupId> {
        if self.returns.is_empty() {
            std::mem::swap(&mut self.returns, &mut self.next_returns);
        }
        let next = self.returns.pop();
        self.passed = next.map(|next| next.0);
        next.map(|next| next.1)
    }

    #[inline(always)]
    pub fn add(&mut self, id: GroupId, group: &Group) -> Result<()> {
        if group.place.is_end() {
            let is_passed = self.passed.is_some_and(|passed| group.call >= passed);
            self.account.push_heap(if is_passed { &mut self.next_returns } else { &mut self.returns }, (group.call, id))
        } else {
            self.account.push_back(&mut self.moves, id)
        }
    }

    pub fn park(&mut self, id: GroupId) -> Result<()> {
        self.account.push(&mut self.parked, id)
    }

    pub fn hold(&mut self, stratum: u32, id: GroupId) -> Result<()> {
        self.account.push_heap(&mut self.held, Reverse((stratum, id)))
    }

    /// Once there is no next: a held group of the lowest stratum, unless others wait for edges.
    pub fn release(&mut self) -> Option<GroupId> {
        self.parked.is_empty().then(|| self.held.pop())?.map(|held| held.0.1)
    }

    pub fn wake(&mut self) -> Result<()> {
        self.parked.drain(..).try_for_each(|id| self.account.push_back(&mut self.moves, id))
    }
}
