//! The three rules of GLL, applied to one settled item: step, call and return.

use super::{Chart, End, Entry, Item, ItemId, Key, NIL, Waiter, Way};
use crate::Result;
use crate::ids::{self, BoxId, TerminalId};
use crate::paths::machine::{Action, Move, MoveId};
use crate::paths::question::{Fuel, Scene};
use crate::paths::rows::{LongRow, PIECE, matching_row};
use crate::relation::{Row, Trace};
use crate::run::Needs;

/// The rest of a loop that was too long for one go. It is finished before the level rises.
#[derive(Debug)]
pub enum Unfinished {
    Step { item: ItemId, via: MoveId, row: Box<LongRow> },
    Call { item: ItemId, via: MoveId, ends: u32 },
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
    pub(super) fn settle(&mut self, id: ItemId, scene: &Scene<'_>, needs: &mut Needs, fuel: &mut Fuel) -> Result<()> {
        if self.mode.lengths && self.mode.alternatives {
            self.account.push(&mut self.settled, id)?;
        }
        let place = &scene.machine.places[self.item(id).key.place.index()];
        if place.is_exit {
            self.finish(id, place.owner, scene, fuel)?;
        }
        let next_level = self.level() + u64::from(self.mode.lengths);
        if !place.steps.is_empty() && next_level <= self.mode.max_length {
            // Few edges are cheapest now, while the item is in the cache. Many, or unread ones, may never be needed.
            let vertex = self.item(id).key.vertex;
            let is_few = |terminal: TerminalId| {
                scene.relations[terminal.index()].targets(vertex).is_some_and(|row| row.len() <= FEW_EDGES)
            };
            if scene
                .machine
                .moves_in(place.steps.clone())
                .all(|(_, step)| matches!(step.action, Action::Step(terminal) if is_few(terminal)))
            {
                self.expand(id, Moves::Steps, scene, needs, fuel)?;
            } else {
                self.agenda.push(next_level, Entry::Walk { item: id }, &mut self.account)?;
            }
        }
        if place.others.is_empty() { Ok(()) } else { self.expand(id, Moves::Others, scene, needs, fuel) }
    }

    /// Makes the moves from an item, or none if a row is missing.
    #[inline(always)]
    pub(super) fn expand(
        &mut self,
        id: ItemId,
        moves: Moves,
        scene: &Scene<'_>,
        needs: &mut Needs,
        fuel: &mut Fuel,
    ) -> Result<()> {
        let item = *self.item(id);
        let place = &scene.machine.places[item.key.place.index()];
        let range = if moves == Moves::Steps { &place.steps } else { &place.others };
        if !scene.is_whole && scene.ask_for_rows(range.clone(), item.key.vertex, needs)? {
            return self.account.push(&mut self.blocked, (id, moves));
        }
        for (via, step) in scene.machine.moves_in(range.clone()) {
            fuel.burn(1);
            match step.action {
                Action::Step(terminal) | Action::Test(terminal) => self.step(id, via, terminal, scene, fuel)?,
                Action::Call(callee) => self.call_box(id, via, callee, scene, fuel)?,
                Action::Checkpoint(_) | Action::Skip => {
                    if scene.allows(step.ahead, item.key.vertex)
                        && let Some(env) = step.bind(&mut self.envs, item.key.env, &[])?
                    {
                        let key = Key { place: step.target, env, ..item.key };
                        let size = item.size.plus(self.mode.size_of(step.action));
                        self.offer(Item { key, size, way: Way::in_place(id, via) })?;
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn resume(&mut self, rest: Unfinished, scene: &Scene<'_>, fuel: &mut Fuel) -> Result<()> {
        match rest {
            Unfinished::Step { item, via, mut row } => {
                self.step_along(item, via, row.next_piece(), scene, fuel)?;
                if row.is_finished() { Ok(()) } else { self.postpone(Unfinished::Step { item, via, row }) }
            }
            Unfinished::Call { item, via, ends } => self.join_ends(item, via, ends, scene, fuel),
            Unfinished::Return { end, waiters } => self.join_waiters(end, waiters, scene, fuel),
            Unfinished::Answers { mut ends } => {
                fuel.burn(PIECE / 64);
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
    fn step(
        &mut self,
        id: ItemId,
        via: MoveId,
        terminal: TerminalId,
        scene: &Scene<'_>,
        fuel: &mut Fuel,
    ) -> Result<()> {
        let Key { env, vertex, .. } = self.item(id).key;
        let step = &scene.machine.moves[via.index()];
        let row = matching_row(scene.relations[terminal.index()], vertex, step, &self.envs, env);
        match row.targets.len() {
            0 => Ok(()),
            1..=PIECE => self.step_along(id, via, row, scene, fuel),
            _ => {
                let row = LongRow::copy(row, self.account.budget(), fuel)?;
                self.postpone(Unfinished::Step { item: id, via, row })
            }
        }
    }

    fn step_along(&mut self, id: ItemId, via: MoveId, row: Row<'_>, scene: &Scene<'_>, fuel: &mut Fuel) -> Result<()> {
        let (item, step) = (*self.item(id), &scene.machine.moves[via.index()]);
        let (size, arity) = (item.size.plus(self.mode.size_of(step.action)), step.vars.len());
        fuel.burn(row.targets.len());
        for (at, &vertex) in row.targets.iter().enumerate() {
            if scene.allows(step.ahead, vertex)
                && let Some(env) = step.bind(&mut self.envs, item.key.env, &row.values[at * arity..][..arity])?
            {
                let trace = row.traces.get(at).copied().unwrap_or_default();
                let is_either_way = step.undirected && vertex == item.key.vertex;
                let trace = Trace { backward: !is_either_way && trace.backward != scene.machine.backward, ..trace };
                let key = Key { call: item.key.call, place: step.target, env, vertex };
                self.offer(Item { key, size, way: Way::by_edge(id, via, trace) })?;
            }
        }
        Ok(())
    }

    /// **Call.** The item waits for the callee's ends, and goes on from those that it has already.
    fn call_box(&mut self, id: ItemId, via: MoveId, callee: BoxId, scene: &Scene<'_>, fuel: &mut Fuel) -> Result<()> {
        let Some(opened) = self.open(callee, self.item(id).key.vertex, scene)? else { return Ok(()) };
        let call = &mut self.calls[opened.index()];
        if opened.index() >= self.sealed {
            let at = ids::check(self.waiters.len(), "waiting calls")?;
            let next = std::mem::replace(&mut call.waiters, at);
            self.account.push(&mut self.waiters, Waiter { item: id, via, next })?;
        }
        let ends = call.ends;
        self.join_ends(id, via, ends, scene, fuel)
    }

    fn join_ends(&mut self, id: ItemId, via: MoveId, mut ends: u32, scene: &Scene<'_>, fuel: &mut Fuel) -> Result<()> {
        let step = &scene.machine.moves[via.index()];
        for _ in 0..PIECE {
            let Some(&end) = self.ends.get(ends as usize) else { return Ok(()) };
            fuel.burn(1);
            if end.allowed & step.ahead != 0 {
                self.join(id, via, step, end.item, scene)?;
            }
            ends = end.next;
        }
        self.postpone(Unfinished::Call { item: id, via, ends })
    }

    /// **Return.** An item at the exit is an end of its call, and all who wait go on from there.
    #[inline(always)]
    fn finish(&mut self, id: ItemId, owner: BoxId, scene: &Scene<'_>, fuel: &mut Fuel) -> Result<()> {
        let Key { call, vertex, .. } = self.item(id).key;
        let allowed = scene.allowed(scene.machine.boxes[owner.index()].follow, vertex);
        if allowed == 0 {
            return Ok(());
        }
        let (call, at) = (&mut self.calls[call.index()], self.ends.len() as u32);
        let end = End { item: id, next: std::mem::replace(&mut call.ends, at), allowed };
        let (is_seed, waiters) = (call.is_seed, call.waiters);
        self.account.push(&mut self.ends, end)?;
        if is_seed {
            self.answer(end)?;
        }
        if waiters == NIL { Ok(()) } else { self.join_waiters(at, waiters, scene, fuel) }
    }

    fn join_waiters(&mut self, end: u32, mut waiters: u32, scene: &Scene<'_>, fuel: &mut Fuel) -> Result<()> {
        let End { item, allowed, .. } = self.ends[end as usize];
        for _ in 0..PIECE {
            let Some(&waiter) = self.waiters.get(waiters as usize) else { return Ok(()) };
            fuel.burn(1);
            let step = &scene.machine.moves[waiter.via.index()];
            if allowed & step.ahead != 0 {
                self.join(waiter.item, waiter.via, step, item, scene)?;
            }
            waiters = waiter.next;
        }
        self.postpone(Unfinished::Return { end, waiters })
    }

    #[inline(always)]
    fn join(&mut self, waiter: ItemId, via: MoveId, step: &Move, end: ItemId, scene: &Scene<'_>) -> Result<()> {
        let (left, right) = (*self.item(waiter), *self.item(end));
        let exported = scene.machine.exported(step, &self.envs, right.key.env);
        let Some(env) = step.bind(&mut self.envs, left.key.env, exported.as_slice())? else { return Ok(()) };
        let key = Key { call: left.key.call, place: step.target, env, vertex: right.key.vertex };
        let size = left.size.plus(right.size).plus(self.mode.size_of(step.action));
        self.offer(Item { key, size, way: Way::by_end(waiter, via, end) })
    }
}
