//! The fixpoint of an SCC: of suffixes that depend on each other.
//!
//! It goes in rounds. Ends flow from each suffix to those that include it, in topological order once
//! [`collapse`] has merged the cycles of inclusion. Then each call returns what it has gained
//! to those that wait on it, which makes tasks for the depth-first search, and so new links.
//!
//! Members are named by their position among the open suffixes. The lists here are stacks in step with
//! the frames: what lies above a leader's [`Marks`] belongs to its members.

mod collapse;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use self::collapse::Collapse;
use super::{Suffix, Task};
use crate::Result;
use crate::budget::{Account, Budget, spilled_bytes};
use crate::plan::Place;
use crate::sets::{SetId, Store};

/// The work of one call of [`Sccs::iterate`].
const SLICE: usize = 1 << 15;
/// So many calls return in a round, doubled for each round that the fixpoint has had.
const FIRST_RETURNS: usize = 2;

#[derive(Default)]
pub struct Sccs {
    pub members: Vec<Member>,
    /// Members with something in their inbox, for the next round.
    dirty: Vec<u32>,
    /// Members with a waiter that lacks some of their ends.
    stale: Vec<u32>,
    /// The dirty members of this round, by [`Sccs::order`].
    wave: BinaryHeap<Reverse<u64>>,
    /// Links on which someone waits, among all open suffixes.
    waits: usize,
    stage: Stage,
    collapse: Option<Collapse>,
    /// Since the last collapse: the links made, and the members that have been handled.
    new_links: usize,
    effort: usize,
    pub rounds: usize,
    /// The most members that have gone through a round together.
    pub largest: usize,
    pub work: usize,
    pub account: Account,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Between,
    Collapsing,
    Flowing,
    Returning,
}

/// Invariant: each user has `ends` in its own ends or its inbox; each waiter has been resumed on its `sent`.
pub struct Member {
    /// Itself, or the member that it was merged into.
    leader: u32,
    rank: u32,
    ends: SetId,
    is_stale: bool,
    inbox: SmallVec<[SetId; 4]>,
    users: SmallVec<[u32; 4]>,
    waiters: SmallVec<[Waiter; 1]>,
}

#[derive(Clone, Copy, Debug)]
struct Waiter {
    owner: u32,
    then: Place,
    sent: SetId,
}

#[derive(Clone, Copy, Debug)]
pub struct Marks {
    dirty: usize,
    stale: usize,
    waits: usize,
    /// The rounds that there had been before.
    pub rounds: usize,
}

pub enum Round {
    /// Call again, after doing any new tasks.
    Unsettled,
    Settled,
}

impl Sccs {
    pub fn new(collapses: bool, budget: &Budget) -> Self {
        Self { collapse: collapses.then(Collapse::default), account: budget.account(), ..Self::default() }
    }

    pub fn collapses(&self) -> bool {
        self.collapse.is_some() || self.stage == Stage::Collapsing
    }

    pub fn marks(&self) -> Marks {
        Marks { dirty: self.dirty.len(), stale: self.stale.len(), waits: self.waits, rounds: self.rounds }
    }

    /// Visits the sets that one piece of the members names, and tells whether there is a later piece.
    pub fn for_each_set(&self, piece: usize, mut visit: impl FnMut(SetId)) -> bool {
        let mut pieces = self.members.chunks(SLICE).skip(piece);
        for member in pieces.next().unwrap_or_default() {
            let sent = member.waiters.iter().map(|waiter| waiter.sent);
            member.inbox.iter().copied().chain(sent).chain([member.ends]).for_each(&mut visit);
        }
        pieces.next().is_some()
    }

    /// Makes members of the first `count` open suffixes. A search without cycles never needs any.
    pub fn fit(&mut self, count: usize) -> Result<()> {
        for leader in self.members.len() as u32..count as u32 {
            let (inbox, users, waiters) = Default::default();
            let member = Member { leader, rank: 0, ends: SetId::EMPTY, is_stale: false, inbox, users, waiters };
            self.account.push(&mut self.members, member)?;
        }
        Ok(())
    }

    /// Forgets the members from `position` on.
    pub fn truncate(&mut self, position: u32, marks: Marks) {
        if self.members.len() > position as usize {
            let bytes = self.members.drain(position as usize..).map(|member| member.spilled_bytes()).sum();
            self.account.refund(bytes);
            self.dirty.truncate(marks.dirty);
            self.waits = marks.waits;
        }
    }

    pub fn ends(&mut self, position: u32) -> SetId {
        let leader = self.leader(position);
        self.members[leader as usize].ends
    }

    /// Makes `owner` include the ends of `position`, or wait on them to go on from `then`.
    pub fn link(&mut self, position: u32, then: Option<Place>, owner: u32) -> Result<()> {
        let (position, owner) = (self.leader(position), self.leader(owner));
        let member = &mut self.members[position as usize];
        self.effort += 1;
        match then {
            Some(then) => {
                self.account.push_small(&mut member.waiters, Waiter { owner, then, sent: SetId::EMPTY })?;
                self.waits += 1;
                self.mark_stale(position)
            }
            None if position == owner || member.users.last() == Some(&owner) => Ok(()),
            None => {
                self.account.push_small(&mut member.users, owner)?;
                self.new_links += 1;
                let ends = member.ends;
                self.give(owner, ends)
            }
        }
    }

    /// Adds to the ends of `position`, in the next round.
    pub fn give(&mut self, position: u32, ends: SetId) -> Result<()> {
        let position = self.leader(position);
        if ends != SetId::EMPTY && self.post(position, ends)? {
            self.account.push(&mut self.dirty, position)?;
        }
        Ok(())
    }

    /// Does a bounded piece of the fixpoint of the members from `first` on.
    pub fn iterate(
        &mut self,
        first: u32,
        marks: Marks,
        store: &mut Store,
        tasks: &mut Vec<Task>,
        account: &mut Account,
    ) -> Result<Round> {
        if self.stage == Stage::Between {
            if self.waits == marks.waits && self.collapse.is_some() {
                self.merge_all(first, store)?;
                return Ok(Round::Settled);
            }
            if self.dirty.len() == marks.dirty && self.stale.len() == marks.stale {
                return Ok(Round::Settled);
            }
            // Collapsing costs a pass over the members, so it waits until the rounds have cost as much.
            let count = self.members.len() - first as usize;
            self.largest = self.largest.max(count);
            match self.collapse.as_mut().filter(|_| self.new_links > 0 && 2 * self.effort >= count) {
                Some(collapse) => {
                    collapse.begin(first, count, &mut self.account)?;
                    (self.stage, self.new_links, self.effort) = (Stage::Collapsing, 0, 0);
                }
                None => self.begin_wave(marks)?,
            }
        }
        if self.stage == Stage::Collapsing {
            let mut collapse = self.collapse.take().expect("it has begun");
            if collapse.advance(self)? {
                self.begin_wave(marks)?;
            }
            self.collapse = Some(collapse);
        }
        if self.stage == Stage::Flowing && self.flow(store)? {
            self.stage = Stage::Returning;
        }
        if self.stage == Stage::Returning {
            self.return_ends(marks, store, tasks, account)?;
            self.stage = Stage::Between;
        }
        Ok(Round::Unsettled)
    }

    /// Where nobody waits on a call, the members include each other, and so have the same ends.
    fn merge_all(&mut self, first: u32, store: &mut Store) -> Result<()> {
        let mut inputs = Vec::new();
        for member in &mut self.members[first as usize..] {
            self.account.extend(&mut inputs, &member.inbox)?;
            member.leader = first;
        }
        self.members[first as usize].ends = store.union(&inputs)?;
        self.work += inputs.len();
        self.account.free(inputs);
        Ok(())
    }

    fn begin_wave(&mut self, marks: Marks) -> Result<()> {
        let mut wave = std::mem::take(&mut self.wave).into_vec();
        self.account.reserve(&mut wave, self.members.len() + self.dirty.len() - marks.dirty)?;
        wave.extend(self.dirty[marks.dirty..].iter().map(|&position| Reverse(self.order(position))));
        self.dirty.truncate(marks.dirty);
        self.rounds += 1;
        (self.wave, self.stage) = (wave.into(), Stage::Flowing);
        Ok(())
    }

    /// By rank, and then the latest visited first, since it is likely to be included by the earlier.
    fn order(&self, position: u32) -> u64 {
        u64::from(self.members[position as usize].rank) << 32 | u64::from(!position)
    }

    /// Empties the inboxes of this round. Returns whether it got through them all.
    fn flow(&mut self, store: &mut Store) -> Result<bool> {
        while self.work < SLICE {
            let Some(Reverse(order)) = self.wave.pop() else { return Ok(true) };
            let position = !(order as u32);
            let member = &mut self.members[position as usize];
            if member.inbox.is_empty() {
                continue;
            }
            if member.ends != SetId::EMPTY {
                self.account.push_small(&mut member.inbox, member.ends)?;
            }
            let ends = store.union(&member.inbox)?;
            member.inbox.clear();
            self.effort += 1;
            self.work += 8 + store.take_work();
            if store.len(ends) == store.len(member.ends) {
                continue;
            }
            member.ends = ends;
            let users = std::mem::take(&mut member.users);
            self.work += users.len();
            for &user in &users {
                let user = self.leader(user);
                if user != position && self.post(user, ends)? {
                    match self.order(user) {
                        later if later > order => self.wave.push(Reverse(later)),
                        _ => self.account.push(&mut self.dirty, user)?,
                    }
                }
            }
            self.members[position as usize].users = users;
            self.mark_stale(position)?;
        }
        Ok(false)
    }

    /// Resumes each waiter on what its callee has gained.
    ///
    /// A fixpoint starts slowly, with the calls that have gained most. In a dense graph those few soon have all the
    /// ends that there are. Then the rest get that one set, and never build a different one in every round.
    fn return_ends(
        &mut self,
        marks: Marks,
        store: &mut Store,
        tasks: &mut Vec<Task>,
        account: &mut Account,
    ) -> Result<()> {
        let (stale, members) = (&mut self.stale[marks.stale..], &self.members);
        let later = stale.len().saturating_sub(FIRST_RETURNS << (self.rounds - marks.rounds).min(24));
        if later > 0 {
            self.work += stale.len();
            stale.select_nth_unstable_by_key(later, |&position| {
                let Member { ends, waiters, .. } = &members[position as usize];
                waiters.first().map_or(0, |waiter| store.len(*ends).saturating_sub(store.len(waiter.sent)))
            });
        }
        for position in self.stale.drain(marks.stale + later..) {
            let Member { ends, is_stale, waiters, .. } = &mut self.members[position as usize];
            *is_stale = false;
            self.work += waiters.len();
            // Most waiters of a call have been sent the same.
            let mut gain = (*ends, [SetId::EMPTY; 2]);
            for Waiter { owner, then, sent } in waiters {
                if gain.0 != *sent {
                    gain = (*sent, store.growth(*sent, *ends)?);
                }
                *sent = *ends;
                for from in gain.1.into_iter().filter(|&from| from != SetId::EMPTY) {
                    account.push(tasks, Task { suffix: Suffix { place: *then, from }, then: None, owner: *owner })?;
                }
            }
        }
        Ok(())
    }

    /// Merges `other` into `position`. Its users and waiters may lack some of the merged ends, so those flow anew.
    fn merge(&mut self, position: u32, other: u32) -> Result<()> {
        let [member, other] = self.members.get_disjoint_mut([position as usize, other as usize]).expect("two members");
        let was_idle = member.inbox.is_empty();
        self.account.refund(other.spilled_bytes());
        other.leader = position;
        let ends = [&mut member.ends, &mut other.ends].map(|ends| std::mem::replace(ends, SetId::EMPTY));
        for ends in std::mem::take(&mut other.inbox).into_iter().chain(ends).filter(|&ends| ends != SetId::EMPTY) {
            self.account.push_small(&mut member.inbox, ends)?;
        }
        for user in std::mem::take(&mut other.users) {
            self.account.push_small(&mut member.users, user)?;
        }
        for waiter in std::mem::take(&mut other.waiters) {
            self.account.push_small(&mut member.waiters, waiter)?;
        }
        if was_idle && !member.inbox.is_empty() {
            self.account.push(&mut self.dirty, position)?;
        }
        Ok(())
    }

    /// Puts `ends` in the inbox of a leader, and tells whether that was empty.
    fn post(&mut self, position: u32, ends: SetId) -> Result<bool> {
        let member = &mut self.members[position as usize];
        if member.ends == ends || member.inbox.last() == Some(&ends) {
            return Ok(false);
        }
        self.account.push_small(&mut member.inbox, ends)?;
        Ok(member.inbox.len() == 1)
    }

    fn mark_stale(&mut self, position: u32) -> Result<()> {
        let member = &mut self.members[position as usize];
        if !member.is_stale && !member.waiters.is_empty() && member.ends != SetId::EMPTY {
            member.is_stale = true;
            self.account.push(&mut self.stale, position)?;
        }
        Ok(())
    }

    fn leader(&mut self, mut position: u32) -> u32 {
        loop {
            let next = self.members[position as usize].leader;
            if next == position {
                return position;
            }
            let after = self.members[next as usize].leader;
            self.members[position as usize].leader = after;
            position = after;
        }
    }
}

impl Member {
    fn spilled_bytes(&self) -> usize {
        spilled_bytes(&self.inbox) + spilled_bytes(&self.users) + spilled_bytes(&self.waiters)
    }
}
