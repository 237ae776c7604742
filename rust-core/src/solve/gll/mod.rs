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
//! soon as it finds it. It shares nothing between calls but their ends; [`super::summary`] does.

mod border;
mod conjunction;
mod gss;
mod seeds;
mod worklist;

use self::border::Border;
pub use self::border::Stored;
pub use self::gss::{Group, GroupId, Gss, GssEdge};
pub use self::seeds::SeedBySeed;
use self::worklist::Worklist;
use super::Work;
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{CallId, EnvId, StateId, VertexId};
use crate::plan::{Conjunct, Move, Place, Plan};
use crate::rsm::bindings::Envs;
use crate::sets::Flat;

/// The most vertices of a group that are processed in one go.
pub const BATCH: usize = 1024;

/// What the descriptors of a group have in common.
type At = (CallId, Place);

#[derive(Default)]
pub struct Gll {
    pub gss: Gss,
    pub envs: Envs,
    worklist: Worklist,
    /// If it works on one partition of a graph.
    border: Option<Box<Border>>,
    /// The new ends of watched calls, each after its call's vertex.
    reports: Vec<(VertexId, VertexId)>,
    /// The descriptors so far, and the most that one group has at the head of a loop.
    descriptors: usize,
    longest_loop: usize,
    /// How often a vertex has been brought to a group, new or not.
    offers: usize,
    frontier: Vec<VertexId>,
    allowed: Vec<VertexId>,
    account: Account,
}

impl Gll {
    pub fn new(budget: &Budget) -> Self {
        let (gss, envs, worklist) = (Gss::new(budget), Envs::new(budget), Worklist::new(budget));
        Self { gss, envs, worklist, account: budget.account(), ..Self::default() }
    }

    /// For a search that has nothing to show before its fixpoint.
    pub fn patient(budget: &Budget) -> Self {
        let mut gll = Self::new(budget);
        gll.worklist.is_patient = true;
        gll
    }

    /// Puts the root, one call of the start box for all seeds, in `state` at some more of them.
    pub fn seed_at(&mut self, state: StateId, seeds: &[VertexId], work: &mut Work<'_>) -> Result<()> {
        if self.gss.group_count() == 0 {
            self.gss.add_node(Plan::START, VertexId(0), work.plan)?;
        }
        self.give(CallId(0), Place::at(state), seeds, work)
    }

    pub fn root_ends(&self) -> Option<GroupId> {
        (self.gss.group_count() > 0).then(|| self.gss.node(CallId(0)).ends)?
    }

    pub fn descriptors(&self) -> usize {
        self.descriptors
    }

    /// Goes on with the groups that were waiting for edges.
    pub fn wake(&mut self) -> Result<()> {
        self.worklist.wake()
    }

    /// Applies the rules to some of what is new in the next group, and returns that group.
    ///
    /// `None` means that the fixpoint is reached, or that all that is left waits for `needs`.
    pub fn work(&mut self, work: &mut Work<'_>) -> Result<Option<GroupId>> {
        let Some(id) = self.worklist.next() else { return self.release(work) };
        let (group, mut frontier) = (self.gss.group(id), std::mem::take(&mut self.frontier));
        let Group { call, place, .. } = *group;
        let (new, callers) = (group.vertices.pending(), self.gss.node(call).edges.len());
        let batch = if place.is_end() && callers >= 16 { (16 * BATCH / callers).max(1) } else { BATCH };
        work.look_up(2);
        let done = match group.vertices.flat() {
            // A word of a dense set costs a fraction of what one of its members does, so here all go at once.
            Flat::Bitmap(words)
                if place.is_end()
                    && 4 * new.len() >= words.len()
                    && callers * words.len() <= 4 * Work::TURN
                    && self.border.is_none() =>
            {
                let count = new.len();
                self.return_ends(id, None, work).map(|()| count)?
            }
            _ => {
                frontier.clear();
                match *new {
                    [only] => self.account.push(&mut frontier, only)?,
                    _ => self.account.extend(&mut frontier, &new[..new.len().min(batch)])?,
                }
                let mut count = frontier.len();
                if let Some(border) = &mut self.border
                    && !border.sift(id, &self.gss, &mut frontier, work)?
                {
                    count = 0;
                } else if frontier.is_empty() {
                    // All of them were another partition's.
                } else if place.is_end() {
                    self.return_ends(id, Some(&frontier), work)?;
                } else if work.plan.state(place.state).is_conjunction {
                    self.open_conjuncts(id, work)?;
                } else if self.step(call, place, &frontier, work)? {
                    self.call(id, &frontier, work)?;
                    self.pass(call, place, &frontier, work)?;
                } else {
                    // Steps can be repeated harmlessly; the other rules wait for the repeat.
                    count = 0;
                }
                count
            }
        };
        self.frontier = frontier;
        self.descriptors += done;
        let group = self.gss.take(id, done);
        if !place.is_end() && work.plan.state(place.state).is_loop_head {
            self.longest_loop = self.longest_loop.max(group.vertices.len());
        }
        match (done, group.vertices.pending()) {
            (_, []) => {}
            (0, _) => self.worklist.park(id)?,
            _ => self.worklist.add(id, group)?,
        }
        Ok(Some(id))
    }

    /// Rule 1. Returns false, having asked for them, if some rows have not been read.
    fn step(&mut self, call: CallId, place: Place, frontier: &[VertexId], work: &mut Work<'_>) -> Result<bool> {
        let mut has_rows = true;
        for step in work.plan.moves(work.plan.state(place.state).reads()) {
            let relation = work.view.relation(step.terminal());
            // The group that a step without variables fills, looked up at its first edge.
            let mut plain = None;
            work.burn(2 * frontier.len());
            for &vertex in frontier {
                match relation.targets(vertex) {
                    None => has_rows = work.needs.ask(step.terminal(), vertex).map(|()| false)?,
                    Some([]) => {}
                    Some(_) if !step.vars.is_empty() => self.step_and_bind((call, place), step, vertex, work)?,
                    Some(targets) => {
                        let group = self.group_after(&mut plain, (call, place), step, work)?;
                        self.add(group, Flat::List(targets), work)?;
                    }
                }
            }
        }
        Ok(has_rows)
    }

    fn step_and_bind(&mut self, (call, place): At, step: &Move, vertex: VertexId, work: &mut Work<'_>) -> Result<()> {
        let row = step.row(work.view, vertex, place.env, &self.envs);
        for (at, &target) in row.targets.iter().enumerate() {
            if let Some(next) = step.cross(row, at, place.env, &mut self.envs)? {
                self.give(call, next, &[target], work)?;
            }
        }
        Ok(())
    }

    /// Rule 2.
    fn call(&mut self, caller: GroupId, frontier: &[VertexId], work: &mut Work<'_>) -> Result<()> {
        let (context, &Group { call, place, .. }) = (work.context, self.gss.group(caller));
        for (via, each) in context.plan.numbered_moves(context.plan.state(place.state).calls()) {
            // A group is looked up for the first call that is made, unless it depends on the call.
            let mut known = (!each.vars.is_empty()).then_some(caller);
            work.burn(frontier.len());
            for &vertex in frontier.iter().filter(|&&vertex| context.may_call(each.callee(), vertex)) {
                let callee = self.open(each.callee(), vertex, work)?;
                let edge = GssEdge { via, group: self.group_after(&mut known, (call, place), each, work)? };
                self.wait_on(callee, edge, work)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn wait_on(&mut self, callee: CallId, edge: GssEdge, work: &mut Work<'_>) -> Result<()> {
        self.gss.add_edge(callee, edge)?;
        if let Some(border) = &mut self.border {
            border.note_wait(callee, self.gss.node(callee).origin, edge)?;
        }
        let mut next = self.gss.node(callee).ends;
        while let Some(ends) = next {
            self.resume(edge, ends, None, work)?;
            next = self.gss.next_ends(ends);
        }
        Ok(())
    }

    /// The moves that take no edge: the end of a variable's scope, and the first half of rule 3.
    #[inline(always)]
    fn pass(&mut self, call: CallId, place: Place, frontier: &[VertexId], work: &mut Work<'_>) -> Result<()> {
        let state = work.plan.state(place.state);
        for skip in work.plan.moves(state.skips()) {
            let next = skip.pass(place.env, &mut self.envs)?;
            self.give(call, next, frontier, work)?;
        }
        if state.is_final {
            let end = place.end(work.plan, &mut self.envs)?;
            let group = self.gss.group_at(call, end, work.plan)?;
            self.add(group, Flat::List(frontier), work)?;
        }
        Ok(())
    }

    /// Rule 3, for `some` of a group of ends, or for all.
    #[inline(always)]
    fn return_ends(&mut self, ends: GroupId, some: Option<&[VertexId]>, work: &mut Work<'_>) -> Result<()> {
        let callee = self.gss.group(ends).call;
        (0..self.gss.node(callee).edges.len())
            .try_for_each(|at| self.resume(self.gss.node(callee).edges[at], ends, some, work))
    }

    fn resume(&mut self, edge: GssEdge, ends: GroupId, some: Option<&[VertexId]>, work: &mut Work<'_>) -> Result<()> {
        let (via, &Group { call, place, .. }) = (&work.plan.moves[edge.via.index()], self.gss.group(edge.group));
        if via.conjunct != Conjunct::None {
            return self.meet(edge, ends, some, work);
        }
        let mut to = edge.group;
        if !via.vars.is_empty() {
            let Some(next) = via.resume(self.gss.group(ends).place.env, place.env, &mut self.envs)? else {
                return Ok(());
            };
            to = self.group(call, next, work)?;
        }
        let returned = some.map_or(self.gss.group(ends).vertices.flat(), Flat::List);
        work.burn(4 + returned.extent());
        self.offers += some.map_or(self.gss.group(ends).vertices.len(), <[_]>::len);
        let before = if place.env != EnvId::EMPTY && !work.is_certain(via.ahead) && self.border.is_none() {
            // Inside a bracket each value has a set of its own, and few of the ends lead on.
            self.allowed.clear();
            work.select(via.ahead, returned, &mut self.allowed, &mut self.account)?;
            work.burn(self.allowed.len());
            self.gss.add(to, Flat::List(&self.allowed), work.view.vertex_count)?
        } else if let Some(some) = some {
            self.gss.add(to, Flat::List(some), work.view.vertex_count)?
        } else {
            self.gss.add_all(to, ends, work.view.vertex_count)?
        };
        self.schedule(to, before, work)
    }

    /// The group after a move that compares no values, unless that is `known`.
    #[inline(always)]
    fn group_after(&mut self, known: &mut Option<GroupId>, at: At, via: &Move, work: &mut Work<'_>) -> Result<GroupId> {
        if let Some(group) = *known {
            return Ok(group);
        }
        let next = via.pass(at.1.env, &mut self.envs)?;
        Ok(*known.insert(self.group(at.0, next, work)?))
    }

    /// The call of the box at `entry` at `origin`.
    pub fn open(&mut self, entry: StateId, origin: VertexId, work: &mut Work<'_>) -> Result<CallId> {
        work.look_up(1);
        let (call, is_new) = self.gss.node_at(entry, origin, work.plan)?;
        if is_new {
            self.give(call, Place::at(entry), &[origin], work)?;
        }
        Ok(call)
    }

    fn give(&mut self, call: CallId, place: Place, new: &[VertexId], work: &mut Work<'_>) -> Result<()> {
        let group = self.group(call, place, work)?;
        self.add(group, Flat::List(new), work)
    }

    fn group(&mut self, call: CallId, place: Place, work: &mut Work<'_>) -> Result<GroupId> {
        work.look_up(1);
        self.gss.group_at(call, place.or_end(work.plan, &mut self.envs)?, work.plan)
    }

    #[inline(always)]
    fn add(&mut self, id: GroupId, vertices: Flat<'_>, work: &mut Work<'_>) -> Result<()> {
        work.burn(vertices.extent());
        self.offers += vertices.extent();
        let before = self.gss.add(id, vertices, work.view.vertex_count)?;
        self.schedule(id, before, work)
    }

    /// Deals with what a group has gained since it had `before` pending vertices.
    #[inline(always)]
    fn schedule(&mut self, id: GroupId, before: usize, work: &mut Work<'_>) -> Result<()> {
        let group = self.gss.group(id);
        let new = &group.vertices.pending()[before..];
        if new.is_empty() {
            return Ok(());
        }
        work.burn(new.len());
        if group.place.is_end() && self.gss.node(group.call).is_watched {
            let origin = self.gss.node(group.call).origin;
            self.account.reserve(&mut self.reports, new.len())?;
            self.reports.extend(new.iter().map(|&end| (origin, end)));
        }
        if before == 0 { self.worklist.add(id, group) } else { Ok(()) }
    }
}
