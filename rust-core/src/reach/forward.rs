//! GLL, a set at a time, forwards from each call.
//!
//! A *call* is a box opened at a vertex, and a *descriptor* is (call, place, vertex). Descriptors
//! that differ only in the vertex form a *group*. Three rules run to a fixpoint, on what is new in a group:
//!
//! 1. **Step.** A terminal transition q → q′ and an edge v → w give (call, q′, w).
//! 2. **Call.** A transition q → q′ on N opens the call (N, v), makes (call, q′) wait on it, and
//!    gives (call, q′, w) for each end w that (N, v) has returned.
//! 3. **Return.** In a final state v is an end of the call. Each waiting (call′, q′) gets (call′, q′, v).
//!
//! It allocates only for what it reaches, asks for edges a frontier at a time, and reports an end as
//! soon as it finds it. It shares nothing between calls but their ends; [`super::suffixes`] does.

use std::collections::{BinaryHeap, VecDeque};

use smallvec::SmallVec;

use super::answers::{Answers, Starts};
use super::plan::{Place, Plan};
use super::{Context, Progress};
use crate::Result;
use crate::bindings::Envs;
use crate::budget::{Account, Budget};
use crate::ids::{EnvId, StateId, VertexId, dense_id};
use crate::run::Needs;
use crate::sets::GrowingSet;
use crate::sharded_map::ShardedMap;

dense_id!(CallId);
dense_id!(GroupId);

/// The most vertices of a group that are processed in one go, and the most starts that are open together.
const BATCH: usize = 1024;
/// What opening a call or a group costs, in edges.
const OPENING: usize = 16;

pub struct Forward {
    calls: Vec<Call>,
    call_ids: ShardedMap<(StateId, VertexId), CallId>,
    groups: Vec<Group>,
    group_ids: ShardedMap<(CallId, Place), GroupId>,
    agenda: Agenda,
    /// The calls of the starts that are being answered, and those of them with ends to report.
    open_starts: Vec<CallId>,
    unreported: Vec<CallId>,
    frontier: Vec<VertexId>,
    returned: Vec<VertexId>,
    work: usize,
    envs: Envs,
    account: Account,
}

struct Call {
    origin: VertexId,
    waiting: SmallVec<[Waiter; 1]>,
    /// One group, unless the box exports a value.
    ends: SmallVec<[GroupId; 2]>,
    /// For the call of a start: how many ends are answers already.
    reported: Option<u32>,
}

#[derive(Clone, Copy)]
struct Waiter {
    caller: CallId,
    /// Where the caller stands, and which of that state's calls this is.
    place: Place,
    transition: u32,
}

/// Invariant: the rules have been applied to `vertices[..done]`, and the group is on the agenda if there are more.
struct Group {
    call: CallId,
    place: Place,
    vertices: GrowingSet,
    done: u32,
}

/// Ends are returned late and newest call first, so that they travel in few large sets.
#[derive(Default)]
struct Agenda {
    moves: VecDeque<GroupId>,
    returns: BinaryHeap<(CallId, GroupId)>,
    /// Waiting for edges.
    parked: Vec<GroupId>,
    picks: usize,
}

impl Agenda {
    /// What a group can take up here, with the slack of doubling.
    const BYTES_A_GROUP: usize = 16;

    fn next(&mut self) -> Option<GroupId> {
        self.picks += 1;
        // Now and then a return goes first, or a long search would hold back the first answers.
        let is_due = self.moves.is_empty() || self.picks.is_multiple_of(64);
        is_due.then(|| self.returns.pop()).flatten().map(|next| next.1).or_else(|| self.moves.pop_front())
    }

    fn add(&mut self, id: GroupId, group: &Group) {
        if group.place.is_end() { self.returns.push((group.call, id)) } else { self.moves.push_back(id) }
    }
}

impl Forward {
    pub fn new(budget: &Budget) -> Self {
        Self {
            calls: Vec::new(),
            call_ids: ShardedMap::default(),
            groups: Vec::new(),
            group_ids: ShardedMap::default(),
            agenda: Agenda::default(),
            open_starts: Vec::new(),
            unreported: Vec::new(),
            frontier: Vec::new(),
            returned: Vec::new(),
            work: 0,
            envs: Envs::new(budget),
            account: budget.account(),
        }
    }

    /// Works until `quota` is spent, or edges are missing, or the answers are full, or all is done.
    pub fn advance(
        &mut self,
        context: Context<'_>,
        starts: &mut Starts,
        answers: &mut Answers,
        needs: &mut Needs,
        quota: usize,
    ) -> Result<(Progress, usize)> {
        self.agenda.moves.extend(self.agenda.parked.drain(..));
        self.work = 0;
        let progress = loop {
            self.report(answers)?;
            if answers.is_full() || answers.is_complete(starts.len()) || self.work >= quota {
                break Progress::Paused;
            }
            if let Some(group) = self.agenda.next() {
                self.process(group, context, needs)?;
            } else if !needs.is_empty() {
                break Progress::Paused;
            } else if !self.open_next_starts(context, starts)? {
                break Progress::Finished;
            }
        };
        Ok((progress, self.work))
    }

    pub fn group_count(&self) -> usize {
        self.groups.len()
    }

    /// Gives up the open starts, noting which of their pairs are out.
    pub fn abandon(&self, answers: &mut Answers, universe: usize) -> Result<()> {
        for call in self.open_starts.iter().map(|call| &self.calls[call.index()]) {
            if let (Some(reported), Some(ends)) = (call.reported, call.ends.first()) {
                let ends = &self.groups[ends.index()].vertices.members()[..reported as usize];
                answers.remember(call.origin, ends, universe)?;
            }
        }
        Ok(())
    }

    fn process(&mut self, id: GroupId, context: Context<'_>, needs: &mut Needs) -> Result<()> {
        let Group { call, place, ref vertices, done } = self.groups[id.index()];
        let batch =
            if place.is_end() { (16 * BATCH / (1 + self.calls[call.index()].waiting.len())).max(1) } else { BATCH };
        let new = &vertices.members()[done as usize..];
        let mut frontier = std::mem::take(&mut self.frontier);
        frontier.clear();
        self.account.extend(&mut frontier, &new[..new.len().min(batch)])?;
        self.work += OPENING + frontier.len();

        let has_rows = place.is_end() || self.step(call, place, &frontier, context, needs)?;
        if !has_rows {
            // Steps can be repeated harmlessly; the other rules wait for the repeat.
            self.agenda.parked.push(id);
        } else {
            if place.is_end() {
                self.return_ends(call, place.env, &frontier, context)?;
            } else {
                self.call(call, place, &frontier, context)?;
                self.pass(call, place, &frontier, context)?;
            }
            let group = &mut self.groups[id.index()];
            group.done += frontier.len() as u32;
            if (group.done as usize) < group.vertices.len() {
                self.agenda.add(id, group);
            }
        }
        self.frontier = frontier;
        Ok(())
    }

    /// Rule 1. Returns false, having asked for them, if some rows have not been read.
    fn step(
        &mut self,
        call: CallId,
        place: Place,
        frontier: &[VertexId],
        context: Context<'_>,
        needs: &mut Needs,
    ) -> Result<bool> {
        let mut has_rows = true;
        for step in &context.plan.state(place.state).steps {
            let relation = context.view.relation(step.terminal);
            // The group that a step without variables fills, looked up at its first edge.
            let mut plain = None;
            self.work += frontier.len();
            for &vertex in frontier {
                let Some(targets) = relation.targets(vertex) else {
                    needs.ask(step.terminal, vertex)?;
                    has_rows = false;
                    continue;
                };
                if targets.is_empty() {
                    continue;
                }
                if step.vars.is_empty() {
                    let group = match plain {
                        Some(group) => group,
                        None => {
                            let next = step.then.place(place.env, &mut self.envs)?;
                            *plain.insert(self.group(call, next, context.plan)?)
                        }
                    };
                    self.add(group, targets, context)?;
                } else {
                    for (target, values) in step.candidates(relation, vertex, place.env, &self.envs) {
                        if let Some(next) = step.then.bind(place.env, &step.vars, values, &mut self.envs)? {
                            self.give(call, next, &[target], context)?;
                        }
                    }
                }
            }
        }
        Ok(has_rows)
    }

    /// Rule 2.
    fn call(&mut self, caller: CallId, place: Place, frontier: &[VertexId], context: Context<'_>) -> Result<()> {
        for (transition, call) in (0..).zip(&context.plan.state(place.state).calls) {
            let waiter = Waiter { caller, place, transition };
            self.work += frontier.len();
            for &vertex in frontier.iter().filter(|&&vertex| context.may_go_on(call.callee, vertex)) {
                let callee = self.open(call.callee, vertex, context)?;
                self.account.push_small(&mut self.calls[callee.index()].waiting, waiter)?;
                for at in 0..self.calls[callee.index()].ends.len() {
                    let ends = self.calls[callee.index()].ends[at];
                    self.resume_on_earlier_ends(waiter, ends, context)?;
                }
            }
        }
        Ok(())
    }

    fn resume_on_earlier_ends(&mut self, waiter: Waiter, ends: GroupId, context: Context<'_>) -> Result<()> {
        let Group { place, ref vertices, done, .. } = self.groups[ends.index()];
        let mut returned = std::mem::take(&mut self.returned);
        returned.clear();
        self.account.extend(&mut returned, &vertices.members()[..done as usize])?;
        self.resume(waiter, place.env, &returned, context)?;
        self.returned = returned;
        Ok(())
    }

    /// The moves that take no edge: the end of a variable's scope, and the first half of rule 3.
    fn pass(&mut self, call: CallId, place: Place, frontier: &[VertexId], context: Context<'_>) -> Result<()> {
        let state = context.plan.state(place.state);
        for then in &state.skips {
            let next = then.place(place.env, &mut self.envs)?;
            self.give(call, next, frontier, context)?;
        }
        if state.is_final {
            let end = context.plan.end_place(place, &mut self.envs)?;
            self.give(call, end, frontier, context)?;
        }
        Ok(())
    }

    /// Rule 3.
    fn return_ends(&mut self, callee: CallId, exported: EnvId, ends: &[VertexId], context: Context<'_>) -> Result<()> {
        for at in 0..self.calls[callee.index()].waiting.len() {
            self.resume(self.calls[callee.index()].waiting[at], exported, ends, context)?;
        }
        Ok(())
    }

    fn resume(&mut self, waiter: Waiter, exported: EnvId, ends: &[VertexId], context: Context<'_>) -> Result<()> {
        let call = &context.plan.state(waiter.place.state).calls[waiter.transition as usize];
        match call.resume(waiter.place.env, exported, &mut self.envs)? {
            Some(next) if !ends.is_empty() => self.give(waiter.caller, next, ends, context),
            _ => Ok(()),
        }
    }

    fn open(&mut self, entry: StateId, origin: VertexId, context: Context<'_>) -> Result<CallId> {
        self.work += OPENING / 4;
        let new = CallId::checked(self.calls.len(), "open calls")?;
        let call = *self.call_ids.entry((entry, origin), new, &mut self.account)?;
        if call != new {
            return Ok(call);
        }
        let opened = Call { origin, waiting: SmallVec::new(), ends: SmallVec::new(), reported: None };
        self.account.push(&mut self.calls, opened)?;
        self.give(call, Place::at(entry), &[origin], context)?;
        Ok(call)
    }

    fn give(&mut self, call: CallId, place: Place, vertices: &[VertexId], context: Context<'_>) -> Result<()> {
        let group = self.group(call, place, context.plan)?;
        self.add(group, vertices, context)
    }

    fn group(&mut self, call: CallId, place: Place, plan: &Plan) -> Result<GroupId> {
        let is_exit = !place.is_end() && plan.state(place.state).is_exit();
        let place = if is_exit { plan.end_place(place, &mut self.envs)? } else { place };
        self.work += OPENING / 4;
        let new = GroupId::checked(self.groups.len(), "groups of descriptors")?;
        let group = *self.group_ids.entry((call, place), new, &mut self.account)?;
        if group != new {
            return Ok(group);
        }
        self.account.charge(Agenda::BYTES_A_GROUP)?;
        self.account.push(&mut self.groups, Group { call, place, vertices: GrowingSet::default(), done: 0 })?;
        if place.is_end() {
            self.account.push_small(&mut self.calls[call.index()].ends, group)?;
        }
        self.work += OPENING;
        Ok(group)
    }

    #[inline]
    fn add(&mut self, id: GroupId, vertices: &[VertexId], context: Context<'_>) -> Result<()> {
        let group = &mut self.groups[id.index()];
        let before = group.vertices.len() as u32;
        group.vertices.extend(vertices, context.view.vertex_count, &mut self.account)?;
        self.work += vertices.len();
        if group.vertices.len() as u32 > before {
            if group.done == before {
                self.agenda.add(id, group);
            }
            if group.place.is_end() && self.calls[group.call.index()].reported == Some(before) {
                self.account.push(&mut self.unreported, group.call)?;
            }
        }
        Ok(())
    }

    /// Hands over the new ends of the starts' own calls. The start box exports nothing, so each has one group.
    fn report(&mut self, answers: &mut Answers) -> Result<()> {
        while !answers.is_full()
            && let Some(call) = self.unreported.pop()
        {
            let Call { origin, ends, reported, .. } = &mut self.calls[call.index()];
            let ends = ends.first().map_or(&[][..], |ends| self.groups[ends.index()].vertices.members());
            let new = reported.replace(ends.len() as u32).unwrap_or(0) as usize..ends.len();
            answers.offer(*origin, &ends[new])?;
        }
        Ok(())
    }

    /// With the agenda empty, the open starts are answered. Opens twice as many as before, if any are left.
    fn open_next_starts(&mut self, context: Context<'_>, starts: &mut Starts) -> Result<bool> {
        let count = (2 * self.open_starts.len()).clamp(16, BATCH);
        starts.answered += self.open_starts.len();
        self.open_starts.clear();
        if starts.answered == starts.len() {
            return Ok(false);
        }
        if !context.plan.has_calls {
            self.forget_calls();
        }
        for start in starts.ahead(count) {
            let call = self.open(context.plan.start, start, context)?;
            self.calls[call.index()].reported = Some(0);
            self.account.push(&mut self.open_starts, call)?;
            self.account.push(&mut self.unreported, call)?;
        }
        Ok(true)
    }

    /// A regular query never comes back to a finished call.
    fn forget_calls(&mut self) {
        let groups = self.groups.drain(..).map(|group| group.vertices.bytes() + Agenda::BYTES_A_GROUP);
        self.account.refund(groups.sum());
        self.calls.clear();
        self.call_ids.clear();
        self.group_ids.clear();
    }
}
