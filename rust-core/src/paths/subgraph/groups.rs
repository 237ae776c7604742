//! The forward pass: GLL's descriptors, with those that differ only in their vertex held as one set.
//!
//! All seeds share one call of the root, since an edge belongs to the subgraph whichever seed it serves.

use super::pending_set::PendingSet;
use crate::Result;
use crate::bindings::Envs;
use crate::budget::{Account, Budget};
use crate::ids::{self, BoxId, EnvId, TerminalId, VertexId, dense_id};
use crate::paths::chart::{CallId, NIL, Progress};
use crate::paths::machine::{Action, Machine, Move, MoveId, PlaceId};
use crate::paths::question::{Fuel, Scene};
use crate::paths::rows::{PIECE, matching_row};
use crate::relation::Trace;
use crate::run::Needs;
use crate::sharded_map::ShardedMap;

dense_id!(pub GroupId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GroupKey {
    pub call: CallId,
    pub place: PlaceId,
    pub env: EnvId,
}

#[derive(Debug)]
pub struct Group {
    pub key: GroupKey,
    pub reached: PendingSet,
    /// The head of its list of inflows.
    pub inflows: u32,
    /// When it last passed vertices on. Most groups do so after those that feed them.
    pub time: u32,
    /// For an exit: the head of the list of groups that its vertices return to.
    outlets: u32,
    is_queued: bool,
}

/// How a group got vertices from one vertex of another. Moves that keep the bindings leave no record:
/// the machine tells where they come from.
#[derive(Clone, Copy, Debug)]
pub struct Inflow {
    pub source: GroupId,
    pub from: VertexId,
    pub over: Over,
    pub next: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum Over {
    /// To all vertices of a callee's exit.
    Call {
        exit: GroupId,
    },
    Edge {
        trace: Trace,
        to: VertexId,
    },
    Nothing,
}

#[derive(Clone, Copy, Debug)]
struct Call {
    /// Where its groups without bindings are in [`Groups::slots`].
    slots: usize,
    waiters: u32,
    exits: u32,
}

#[derive(Clone, Copy, Debug)]
struct Waiter {
    group: GroupId,
    vertex: VertexId,
    via: MoveId,
    next: u32,
}

/// An entry of a list of groups.
#[derive(Clone, Copy, Debug)]
struct Link {
    group: GroupId,
    next: u32,
    /// How many follow it.
    later: u32,
}

#[derive(Debug)]
pub struct Groups {
    pub groups: Vec<Group>,
    pub inflows: Vec<Inflow>,
    /// Each call finds the groups of its box's first places here, and the others in `ids`.
    slots: Vec<u32>,
    ids: ShardedMap<GroupKey, GroupId>,
    calls: Vec<Call>,
    call_ids: ShardedMap<(BoxId, VertexId), CallId>,
    waiters: Vec<Waiter>,
    links: Vec<Link>,
    queue: Vec<GroupId>,
    /// Waiters and exits that are still to be joined.
    unjoined: Vec<(u32, GroupId)>,
    blocked: Vec<(GroupId, VertexId)>,
    supplied: Vec<(GroupId, VertexId)>,
    seeded: usize,
    clock: u32,
    piece: Vec<VertexId>,
    found: Vec<VertexId>,
    envs: Envs,
    account: Account,
}

pub const ROOT_CALL: CallId = CallId(0);
const SLOTS_PER_CALL: u32 = 16;

impl Groups {
    pub fn new(machine: &Machine, budget: &Budget) -> Result<Self> {
        let (groups, inflows, slots, ids, calls, call_ids, waiters, links) = Default::default();
        let (queue, unjoined, blocked, supplied, piece, found) = Default::default();
        let (seeded, clock, envs, account) = (0, 0, Envs::new(budget), budget.account());
        #[rustfmt::skip]
        let mut new = Self {
            groups, inflows, slots, ids, calls, call_ids, waiters, links, queue, unjoined, blocked, supplied, seeded,
            clock, piece, found, envs, account,
        };
        new.add_call(machine.root, machine)?;
        Ok(new)
    }

    pub fn advance(&mut self, scene: &Scene<'_>, needs: &mut Needs, fuel: &mut Fuel) -> Result<Progress> {
        if self.blocked.is_empty() {
            needs.clear();
        }
        while fuel.is_left() {
            fuel.burn(2);
            if let Some((waiter, exit)) = self.unjoined.pop() {
                self.join(waiter, exit, scene, fuel)?;
            } else if let Some((group, vertex)) = self.supplied.pop() {
                self.expand(group, &[vertex], scene, fuel)?;
            } else if let Some(group) = self.queue.pop() {
                self.pass_on(group, scene, needs, fuel)?;
            } else if scene.seed(self.seeded).is_some() {
                self.seed(scene, fuel)?;
            } else if self.blocked.is_empty() {
                return Ok(Progress::Drained);
            } else {
                std::mem::swap(&mut self.blocked, &mut self.supplied);
                return Ok(Progress::Blocked);
            }
        }
        Ok(Progress::Going)
    }

    #[inline]
    pub fn find(&self, key: GroupKey, machine: &Machine) -> Option<GroupId> {
        match self.slot(key, machine) {
            Some(slot) => Some(GroupId(self.slots[slot])).filter(|group| group.0 != NIL),
            None => self.ids.get(&key),
        }
    }

    fn seed(&mut self, scene: &Scene<'_>, fuel: &mut Fuel) -> Result<()> {
        let place = scene.machine.boxes[scene.machine.root.index()].entry;
        let entry = self.group(GroupKey { call: ROOT_CALL, place, env: EnvId::EMPTY }, scene.machine)?;
        let seeds: Vec<VertexId> = (self.seeded..self.seeded + PIECE).map_while(|at| scene.seed(at)).collect();
        self.seeded += seeds.len();
        self.admit(entry, &seeds, scene, fuel)
    }

    /// Applies the rules to some of a group's pending vertices.
    fn pass_on(&mut self, id: GroupId, scene: &Scene<'_>, needs: &mut Needs, fuel: &mut Fuel) -> Result<()> {
        let mut piece = std::mem::take(&mut self.piece);
        let group = &mut self.groups[id.index()];
        let place = &scene.machine.places[group.key.place.index()];
        let fan_out =
            place.moves().len() + self.links.get(group.outlets as usize).map_or(0, |outlet| outlet.later as usize);
        group.reached.take((Fuel::TURN / (fan_out + 1)).clamp(1, PIECE), &mut piece, &mut self.account);
        self.clock = self.clock.saturating_add(1);
        let is_first_time = std::mem::replace(&mut group.time, self.clock) == 0;
        group.is_queued = false;
        self.enqueue(id)?;
        if place.is_exit {
            if is_first_time { self.add_exit(id, fuel)? } else { self.return_from(id, &piece, scene, fuel)? }
        }
        if !scene.is_whole {
            for at in (0..piece.len()).rev() {
                if scene.ask_for_rows(place.moves(), piece[at], needs)? {
                    self.account.push(&mut self.blocked, (id, piece.swap_remove(at)))?;
                }
            }
        }
        self.expand(id, &piece, scene, fuel)?;
        self.piece = piece;
        Ok(())
    }

    fn expand(&mut self, id: GroupId, vertices: &[VertexId], scene: &Scene<'_>, fuel: &mut Fuel) -> Result<()> {
        let key = self.groups[id.index()].key;
        for (via, step) in scene.machine.moves_in(scene.machine.places[key.place.index()].moves()) {
            fuel.burn(1);
            match step.action {
                Action::Call(callee) => {
                    fuel.burn(4 * vertices.len());
                    vertices.iter().try_for_each(|&vertex| self.call(id, vertex, via, callee, scene))?;
                }
                _ if step.changes_env => {
                    vertices.iter().try_for_each(|&vertex| self.step_and_bind(id, vertex, step, scene, fuel))?;
                }
                Action::Step(terminal) | Action::Test(terminal) => {
                    self.step(key, vertices, step, terminal, scene, fuel)?
                }
                Action::Checkpoint(_) | Action::Skip => {
                    let target = self.group(GroupKey { place: step.target, ..key }, scene.machine)?;
                    self.admit(target, vertices, scene, fuel)?;
                }
            }
        }
        Ok(())
    }

    /// **Step**, for a move that keeps the bindings.
    fn step(
        &mut self,
        key: GroupKey,
        vertices: &[VertexId],
        step: &Move,
        terminal: TerminalId,
        scene: &Scene<'_>,
        fuel: &mut Fuel,
    ) -> Result<()> {
        self.found.clear();
        for &vertex in vertices {
            let row = scene.relations[terminal.index()].targets(vertex).unwrap_or_default();
            fuel.burn(1 + row.len() / 4);
            self.account.reserve(&mut self.found, row.len())?;
            self.found.extend(row.iter().filter(|&&to| scene.allows(step.ahead, to)));
        }
        if self.found.is_empty() {
            return Ok(());
        }
        let target = self.group(GroupKey { place: step.target, ..key }, scene.machine)?;
        self.add_found(target, scene)
    }

    /// **Step**, for a move after which the bindings may differ from edge to edge.
    fn step_and_bind(
        &mut self,
        id: GroupId,
        from: VertexId,
        step: &Move,
        scene: &Scene<'_>,
        fuel: &mut Fuel,
    ) -> Result<()> {
        fuel.burn(1);
        let key = self.groups[id.index()].key;
        let go = |this: &mut Self, to, values, over| {
            if scene.allows(step.ahead, to)
                && let Some(env) = step.bind(&mut this.envs, key.env, values)?
            {
                let target = this.group(GroupKey { place: step.target, env, ..key }, scene.machine)?;
                this.add_inflow(target, id, from, over)?;
                this.add(target, to, scene)?;
            }
            Ok(())
        };
        let (Action::Step(terminal) | Action::Test(terminal)) = step.action else {
            return go(self, from, &[], Over::Nothing);
        };
        let (row, arity) =
            (matching_row(scene.relations[terminal.index()], from, step, &self.envs, key.env), step.vars.len());
        fuel.burn(4 * row.targets.len());
        row.targets.iter().enumerate().try_for_each(|(at, &to)| {
            let is_step = matches!(step.action, Action::Step(_));
            let over = if is_step { Over::Edge { trace: row.traces[at], to } } else { Over::Nothing };
            go(self, to, &row.values[at * arity..][..arity], over)
        })
    }

    /// **Call.** The vertex waits for each exit that the callee has or will have.
    fn call(&mut self, group: GroupId, vertex: VertexId, via: MoveId, callee: BoxId, scene: &Scene<'_>) -> Result<()> {
        let place = scene.machine.boxes[callee.index()].entry;
        if !scene.allows(scene.machine.places[place.index()].ahead, vertex) {
            return Ok(());
        }
        let call = *self.call_ids.entry((callee, vertex), CallId::new(self.calls.len()), &mut self.account)?;
        if call.index() == self.calls.len() {
            self.add_call(callee, scene.machine)?;
            let entry = self.group(GroupKey { call, place, env: EnvId::EMPTY }, scene.machine)?;
            self.add(entry, vertex, scene)?;
        }
        let waiter = ids::check(self.waiters.len(), "waiting calls")?;
        let next = std::mem::replace(&mut self.calls[call.index()].waiters, waiter);
        self.account.push(&mut self.waiters, Waiter { group, vertex, via, next })?;
        let mut exits = self.calls[call.index()].exits;
        while let Some(exit) = self.links.get(exits as usize) {
            self.account.push(&mut self.unjoined, (waiter, exit.group))?;
            exits = exit.next;
        }
        Ok(())
    }

    fn add_exit(&mut self, exit: GroupId, fuel: &mut Fuel) -> Result<()> {
        let call = self.groups[exit.index()].key.call.index();
        self.calls[call].exits = self.link(exit, self.calls[call].exits)?;
        let mut waiters = self.calls[call].waiters;
        while let Some(waiter) = self.waiters.get(waiters as usize) {
            fuel.burn(1);
            self.account.push(&mut self.unjoined, (waiters, exit))?;
            waiters = waiter.next;
        }
        Ok(())
    }

    /// Sends a waiter on from all the vertices that an exit has, and from those that it gets later.
    fn join(&mut self, waiter: u32, exit: GroupId, scene: &Scene<'_>, fuel: &mut Fuel) -> Result<()> {
        let Waiter { group: source, vertex, via, .. } = self.waiters[waiter as usize];
        let (key, step) = (self.groups[source.index()].key, &scene.machine.moves[via.index()]);
        let exported = scene.machine.exported(step, &self.envs, self.groups[exit.index()].key.env);
        let Some(env) = step.bind(&mut self.envs, key.env, exported.as_slice())? else { return Ok(()) };
        let target = self.group(GroupKey { place: step.target, env, ..key }, scene.machine)?;
        self.add_inflow(target, source, vertex, Over::Call { exit })?;
        self.groups[exit.index()].outlets = self.link(target, self.groups[exit.index()].outlets)?;
        let ends = &self.groups[exit.index()].reached;
        fuel.burn(2 + ends.len() / 4);
        ends.select(|end| scene.allows(step.ahead, end), &mut self.found, &mut self.account)?;
        self.add_found(target, scene)
    }

    /// **Return.**
    fn return_from(&mut self, exit: GroupId, ends: &[VertexId], scene: &Scene<'_>, fuel: &mut Fuel) -> Result<()> {
        let mut outlets = self.groups[exit.index()].outlets;
        while let Some(&outlet) = self.links.get(outlets as usize) {
            self.admit(outlet.group, ends, scene, fuel)?;
            outlets = outlet.next;
        }
        Ok(())
    }

    /// Adds those of `vertices` from which the group's place may lead on.
    fn admit(&mut self, id: GroupId, vertices: &[VertexId], scene: &Scene<'_>, fuel: &mut Fuel) -> Result<()> {
        let ahead = scene.machine.places[self.groups[id.index()].key.place.index()].ahead;
        fuel.burn(1 + vertices.len() / 4);
        self.found.clear();
        self.account.reserve(&mut self.found, vertices.len())?;
        self.found.extend(vertices.iter().filter(|&&vertex| scene.allows(ahead, vertex)));
        self.add_found(id, scene)
    }

    fn add_found(&mut self, id: GroupId, scene: &Scene<'_>) -> Result<()> {
        self.groups[id.index()].reached.extend(&self.found, scene.vertex_count, &mut self.account)?;
        self.enqueue(id)
    }

    fn add(&mut self, id: GroupId, vertex: VertexId, scene: &Scene<'_>) -> Result<()> {
        self.groups[id.index()].reached.extend(&[vertex], scene.vertex_count, &mut self.account)?;
        self.enqueue(id)
    }

    #[inline]
    fn enqueue(&mut self, id: GroupId) -> Result<()> {
        let group = &mut self.groups[id.index()];
        if group.is_queued || group.reached.pending().is_empty() {
            return Ok(());
        }
        group.is_queued = true;
        self.account.push(&mut self.queue, id)
    }

    #[inline]
    fn slot(&self, key: GroupKey, machine: &Machine) -> Option<usize> {
        let rank = machine.places[key.place.index()].rank;
        (key.env == EnvId::EMPTY && rank < SLOTS_PER_CALL).then(|| self.calls[key.call.index()].slots + rank as usize)
    }

    fn group(&mut self, key: GroupKey, machine: &Machine) -> Result<GroupId> {
        if let Some(known) = self.find(key, machine) {
            return Ok(known);
        }
        let id = GroupId::checked(self.groups.len(), "sets of descriptors")?;
        let group =
            Group { key, reached: PendingSet::default(), inflows: NIL, time: 0, outlets: NIL, is_queued: false };
        self.account.push(&mut self.groups, group)?;
        if let Some(slot) = self.slot(key, machine) {
            self.slots[slot] = id.0;
        } else {
            self.ids.entry(key, id, &mut self.account)?;
        }
        Ok(id)
    }

    fn add_call(&mut self, callee: BoxId, machine: &Machine) -> Result<()> {
        let slots = machine.boxes[callee.index()].place_count.min(SLOTS_PER_CALL) as usize;
        self.account.push(&mut self.calls, Call { slots: self.slots.len(), waiters: NIL, exits: NIL })?;
        self.account.extend(&mut self.slots, &[NIL; SLOTS_PER_CALL as usize][..slots])
    }

    fn add_inflow(&mut self, target: GroupId, source: GroupId, from: VertexId, over: Over) -> Result<()> {
        let at = ids::check(self.inflows.len(), "links between sets of descriptors")?;
        let next = std::mem::replace(&mut self.groups[target.index()].inflows, at);
        self.account.push(&mut self.inflows, Inflow { source, from, over, next })
    }

    /// The head of the list that has `group` before `next`.
    fn link(&mut self, group: GroupId, next: u32) -> Result<u32> {
        let at = ids::check(self.links.len(), "links between sets of descriptors")?;
        let later = self.links.get(next as usize).map_or(0, |link| link.later + 1);
        self.account.push(&mut self.links, Link { group, next, later })?;
        Ok(at)
    }
}
