//! The three rules of GLL, applied to one settled item: step, call and return.

use super::long_row::{LongRow, PIECE};
use super::{BackPointer, Chart, Entry, GssEdge, Item, ItemId, Key, SummaryEdge};
use crate::Result;
use crate::ids::{self, MoveId, NIL, StateId};
use crate::plan::{Action, Move};
use crate::sets::Flat;
use crate::solve::Work;
use crate::source::relation::{Row, Trace};

/// The rest of a loop that was too long for one go. It is finished before the level rises.
#[derive(Debug)]
pub enum Unfinished {
    Step { item: ItemId, via: MoveId, row: Box<LongRow> },
    Ends { item: ItemId, via: MoveId, ends: u32 },
    Return { end: u32, waiters: u32 },
    Answers { ends: u32 },
}

/// Which of an item's moves to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moves {
    Steps,
    Others,
}

const FEW_EDGES: usize = 16;

impl Chart {
    #[inline(always)]
    pub(super) fn settle(&mut self, id: ItemId, work: &mut Work<'_>) -> Result<()> {
        if self.mode.lengths && self.mode.alternatives {
            self.account.push(&mut self.settled, id)?;
        }
        let state = work.plan.state(self.item(id).key.place.state);
        if state.is_final {
            self.finish(id, work)?;
        }
        let next_level = self.level() + u64::from(self.mode.lengths && !self.mode.weighted);
        if !state.steps().is_empty() && next_level <= self.mode.max_length {
            // Few edges are cheapest now, while the item is in the cache. Many, or unread ones, may never be needed.
            let vertex = self.item(id).key.vertex;
            let row = |step: &Move| work.view.relation(step.terminal()).targets(vertex);
            let has_few = |step| row(step).is_some_and(|row| row.len() <= FEW_EDGES);
            // In a race, which may end at this level, none may be.
            if self.mode.weighted || work.opposite.is_none() && work.plan.moves(state.steps()).iter().all(has_few) {
                self.expand(id, Moves::Steps, work)?;
            } else {
                self.worklist.push(next_level, Entry::Walk { item: id }, &mut self.account)?;
            }
        }
        if state.others().is_empty() { Ok(()) } else { self.expand(id, Moves::Others, work) }
    }

    /// Makes the moves from an item, or none if a row is missing.
    #[inline(always)]
    pub(super) fn expand(&mut self, id: ItemId, moves: Moves, work: &mut Work<'_>) -> Result<()> {
        let item = *self.item(id);
        let state = work.plan.state(item.key.place.state);
        let range = if moves == Moves::Steps { state.steps() } else { state.others() };
        let reads = range.start..range.end.min(state.reads().end);
        if !work.is_whole && work.context.ask_for_rows(reads, Flat::List(&[item.key.vertex]), work.needs)? {
            return self.account.push(&mut self.blocked, (id, moves));
        }
        for (via, step) in work.plan.numbered_moves(range) {
            work.look_up(1);
            match step.action {
                Action::Step(_) | Action::Test(_) => self.step(id, via, work)?,
                Action::Call(callee) => self.call_box(id, via, callee, work)?,
                Action::Checkpoint(_) | Action::Skip => {
                    if work.allows(step.ahead, item.key.vertex) {
                        let key = Key { place: step.pass(item.key.place.env, &mut self.envs)?, ..item.key };
                        let size = item.size.plus(self.mode.size_of(step.action));
                        self.offer(Item { key, size, pointer: BackPointer::in_place(id, via) }, self.cost(id))?;
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn resume(&mut self, rest: Unfinished, work: &mut Work<'_>) -> Result<()> {
        match rest {
            Unfinished::Step { item, via, mut row } => {
                self.step_along(item, via, row.next_piece(), work)?;
                if row.is_finished() { Ok(()) } else { self.postpone(Unfinished::Step { item, via, row }) }
            }
            Unfinished::Ends { item, via, ends } => self.join_ends(item, via, ends, work),
            Unfinished::Return { end, waiters } => self.join_waiters(end, waiters, work),
            Unfinished::Answers { mut ends } => {
                work.look_up(PIECE / 64);
                for _ in 0..PIECE {
                    let Some(&end) = self.ends.get(ends as usize) else { return Ok(()) };
                    self.answer(end)?;
                    ends = end.next;
                }
                self.postpone(Unfinished::Answers { ends })
            }
        }
    }

    #[cold]
    fn postpone(&mut self, rest: Unfinished) -> Result<()> {
        self.account.push(&mut self.unfinished, rest)
    }

    /// **Step.** Each edge of the terminal leads on to its far end.
    #[inline(always)]
    fn step(&mut self, id: ItemId, via: MoveId, work: &mut Work<'_>) -> Result<()> {
        let Key { place, vertex, .. } = self.item(id).key;
        let row = work.plan.moves[via.index()].row(work.view, vertex, place.env, &self.envs);
        match row.targets.len() {
            0 => Ok(()),
            1..=PIECE => self.step_along(id, via, row, work),
            _ => {
                let row = LongRow::copy(row, self.account.budget(), work)?;
                self.postpone(Unfinished::Step { item: id, via, row })
            }
        }
    }

    fn step_along(&mut self, id: ItemId, via: MoveId, row: Row<'_>, work: &mut Work<'_>) -> Result<()> {
        let (item, step) = (*self.item(id), &work.plan.moves[via.index()]);
        let size = item.size.plus(self.mode.size_of(step.action));
        work.look_up(row.targets.len());
        for (at, &vertex) in row.targets.iter().enumerate() {
            if work.allows(step.ahead, vertex)
                && let Some(place) = step.cross(row, at, item.key.place.env, &mut self.envs)?
            {
                let trace = row.traces.get(at).copied().unwrap_or_default();
                let is_either_way = step.is_undirected && vertex == item.key.vertex;
                let trace = Trace { backward: !is_either_way && trace.backward != work.plan.backward, ..trace };
                let key = Key { call: item.key.call, place, vertex };
                let mut cost = 0.0;
                if let Some(lens) = work.lens.filter(|_| self.mode.weighted) {
                    let is_step = matches!(step.action, Action::Step(_));
                    let weight = || lens.weight(row.traces[at], [item.key.vertex, vertex]);
                    cost = self.cost(id) + if is_step { weight()? } else { 0.0 };
                }
                self.offer(Item { key, size, pointer: BackPointer::by_edge(id, via, trace) }, cost)?;
            }
        }
        Ok(())
    }

    /// **Call.** The item waits for the callee's ends, and goes on from those that it has already.
    fn call_box(&mut self, id: ItemId, via: MoveId, callee: StateId, work: &mut Work<'_>) -> Result<()> {
        let Some(opened) = self.open(callee, self.item(id).key.vertex, work.context)? else { return Ok(()) };
        let call = &mut self.calls[opened.index()];
        if opened.index() >= self.sealed {
            let at = ids::check(self.waiters.len(), "waiting calls")?;
            let next = std::mem::replace(&mut call.waiters, at);
            self.account.push(&mut self.waiters, GssEdge { item: id, via, next })?;
        }
        let ends = call.ends;
        self.join_ends(id, via, ends, work)
    }

    fn join_ends(&mut self, id: ItemId, via: MoveId, mut ends: u32, work: &mut Work<'_>) -> Result<()> {
        let step = &work.plan.moves[via.index()];
        for _ in 0..PIECE {
            let Some(&end) = self.ends.get(ends as usize) else { return Ok(()) };
            work.look_up(1);
            if end.allowed & step.ahead != 0 {
                self.join(id, via, step, end.item)?;
            }
            ends = end.next;
        }
        self.postpone(Unfinished::Ends { item: id, via, ends })
    }

    /// **Return.** An item at the exit is an end of its call, and all who wait go on from there.
    #[inline(always)]
    fn finish(&mut self, id: ItemId, work: &mut Work<'_>) -> Result<()> {
        let Key { call, place, vertex } = self.item(id).key;
        let allowed = work.allowed(work.plan.owner(place.state).follow, vertex);
        if allowed == 0 {
            return Ok(());
        }
        let (call, at) = (&mut self.calls[call.index()], self.ends.len() as u32);
        let end = SummaryEdge { item: id, next: std::mem::replace(&mut call.ends, at), allowed };
        let (is_seed, waiters) = (call.is_seed, call.waiters);
        self.account.push(&mut self.ends, end)?;
        if is_seed {
            self.answer(end)?;
        }
        if waiters == NIL { Ok(()) } else { self.join_waiters(at, waiters, work) }
    }

    fn join_waiters(&mut self, end: u32, mut waiters: u32, work: &mut Work<'_>) -> Result<()> {
        let SummaryEdge { item, allowed, .. } = self.ends[end as usize];
        for _ in 0..PIECE {
            let Some(&waiter) = self.waiters.get(waiters as usize) else { return Ok(()) };
            work.look_up(1);
            let step = &work.plan.moves[waiter.via.index()];
            if allowed & step.ahead != 0 {
                self.join(waiter.item, waiter.via, step, item)?;
            }
            waiters = waiter.next;
        }
        self.postpone(Unfinished::Return { end, waiters })
    }

    #[inline(always)]
    fn join(&mut self, waiter: ItemId, via: MoveId, step: &Move, end: ItemId) -> Result<()> {
        let (left, right) = (*self.item(waiter), *self.item(end));
        let Some(place) = step.resume(right.key.place.env, left.key.place.env, &mut self.envs)? else { return Ok(()) };
        let key = Key { call: left.key.call, place, vertex: right.key.vertex };
        let size = left.size.plus(right.size).plus(self.mode.size_of(step.action));
        self.offer(
            Item { key, size, pointer: BackPointer::by_end(waiter, via, end) },
            self.cost(waiter) + self.cost(end),
        )
    }
}
