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

mod gss;
mod seeds;
mod worklist;

pub use self::gss::{Group, GroupId, Gss};
use self::gss::{GssEdge, Return};
pub use self::seeds::SeedBySeed;
use self::worklist::Worklist;
use super::{Context, Fuel};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{CallId, StateId, VertexId};
use crate::plan::{Move, Place, Plan};
use crate::rsm::bindings::Envs;
use crate::sets::Flat;
use crate::source::Needs;

/// The most vertices of a group that are processed in one go.
pub const BATCH: usize = 1024;

pub struct Gll {
    pub gss: Gss,
    pub envs: Envs,
    worklist: Worklist,
    /// The new ends of watched calls, each after its call's vertex.
    reports: Vec<(VertexId, VertexId)>,
    /// The descriptors so far, and the most that one group has at the head of a loop.
    descriptors: usize,
    longest_loop: usize,
    frontier: Vec<VertexId>,
    account: Account,
}

impl Gll {
    pub fn new(budget: &Budget) -> Self {
        Self {
            gss: Gss::new(budget),
            envs: Envs::new(budget),
            worklist: Worklist::new(budget),
            reports: Vec::new(),
            descriptors: 0,
            longest_loop: 0,
            frontier: Vec::new(),
            account: budget.account(),
        }
    }

    /// Starts the call `root` at some more vertices.
    pub fn seed(&mut self, root: CallId, seeds: &[VertexId], context: Context<'_>, fuel: &mut Fuel) -> Result<()> {
        self.give(root, Place::at(Plan::START), seeds, context, fuel)
    }

    /// Goes on with the groups that were waiting for edges.
    pub fn wake(&mut self) -> Result<()> {
        self.worklist.wake()
    }

    /// Applies the rules to some of what is new in the next group, and returns that group.
    ///
    /// `None` means that the fixpoint is reached, or that all that is left waits for `needs`.
    #[inline]
    pub fn work(&mut self, context: Context<'_>, needs: &mut Needs, fuel: &mut Fuel) -> Result<Option<GroupId>> {
        let Some(id) = self.worklist.next() else { return Ok(None) };
        let (group, mut frontier) = (self.gss.group(id), std::mem::take(&mut self.frontier));
        let Group { call, place, .. } = *group;
        let (new, callers) = (group.vertices.pending(), self.gss.node(call).callers as usize);
        let batch = if place.is_end() { (16 * BATCH / (1 + callers)).max(1) } else { BATCH };
        fuel.look_up(2);
        let done = match group.vertices.flat() {
            // A word of a dense set costs about what one of its members does, so here all go at once.
            Flat::Bitmap(words)
                if place.is_end() && new.len() >= words.len() && callers * words.len() <= Fuel::TURN =>
            {
                let count = new.len();
                self.return_ends(id, None, context, fuel).map(|()| count)?
            }
            _ => {
                frontier.clear();
                self.account.extend(&mut frontier, &new[..new.len().min(batch)])?;
                if place.is_end() {
                    self.return_ends(id, Some(&frontier), context, fuel)?;
                } else if self.step(call, place, &frontier, context, needs, fuel)? {
                    self.call(id, &frontier, context, fuel)?;
                    self.pass(call, place, &frontier, context, fuel)?;
                } else {
                    // Steps can be repeated harmlessly; the other rules wait for the repeat.
                    frontier.clear();
                }
                frontier.len()
            }
        };
        self.frontier = frontier;
        self.descriptors += done;
        let group = self.gss.take(id, done);
        if !place.is_end() && context.plan.state(place.state).is_loop_head {
            self.longest_loop = self.longest_loop.max(group.vertices.len());
        }
        match (done, group.vertices.pending()) {
            (0, _) => self.worklist.park(id)?,
            (_, []) => {}
            _ => self.worklist.add(id, group)?,
        }
        Ok(Some(id))
    }

    /// Rule 1. Returns false, having asked for them, if some rows have not been read.
    #[inline]
    fn step(
        &mut self,
        call: CallId,
        place: Place,
        frontier: &[VertexId],
        context: Context<'_>,
        needs: &mut Needs,
        fuel: &mut Fuel,
    ) -> Result<bool> {
        let mut has_rows = true;
        for step in context.plan.moves(context.plan.state(place.state).reads()) {
            let relation = context.view.relation(step.terminal());
            // The group that a step without variables fills, looked up at its first edge.
            let mut plain = None;
            fuel.burn(2 * frontier.len());
            for &vertex in frontier {
                match relation.targets(vertex) {
                    None => has_rows = needs.ask(step.terminal(), vertex).map(|()| false)?,
                    Some([]) => {}
                    Some(_) if !step.vars.is_empty() => self.step_and_bind(call, place, step, vertex, context, fuel)?,
                    Some(targets) => {
                        let group = match plain {
                            Some(group) => group,
                            None => {
                                let next = step.pass(place.env, &mut self.envs)?;
                                *plain.insert(self.group(call, next, context.plan, fuel)?)
                            }
                        };
                        self.add(group, Flat::List(targets), context, fuel)?;
                    }
                }
            }
        }
        Ok(has_rows)
    }

    fn step_and_bind(
        &mut self,
        call: CallId,
        place: Place,
        step: &Move,
        vertex: VertexId,
        context: Context<'_>,
        fuel: &mut Fuel,
    ) -> Result<()> {
        let row = step.row(context.view, vertex, place.env, &self.envs);
        for (at, &target) in row.targets.iter().enumerate() {
            if let Some(next) = step.cross(row, at, place.env, &mut self.envs)? {
                self.give(call, next, &[target], context, fuel)?;
            }
        }
        Ok(())
    }

    /// Rule 2.
    #[inline]
    fn call(&mut self, caller: GroupId, frontier: &[VertexId], context: Context<'_>, fuel: &mut Fuel) -> Result<()> {
        let state = context.plan.state(self.gss.group(caller).place.state);
        for (via, call) in context.plan.numbered_moves(state.calls()) {
            fuel.burn(frontier.len());
            for &vertex in frontier.iter().filter(|&&vertex| context.may_call(call.callee(), vertex)) {
                let callee = self.open(call.callee(), vertex, context, fuel)?;
                let edge = self.gss.add_edge(callee, caller, via)?;
                let mut ends = self.gss.node(callee).ends;
                while let Some(Return { from, .. }) = self.gss.next_return(&mut ends) {
                    if let Some(target) = self.join(edge, from, context, fuel)? {
                        self.add_all(target, from, context, fuel)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The moves that take no edge: the end of a variable's scope, and the first half of rule 3.
    #[inline]
    fn pass(
        &mut self,
        call: CallId,
        place: Place,
        frontier: &[VertexId],
        context: Context<'_>,
        fuel: &mut Fuel,
    ) -> Result<()> {
        let state = context.plan.state(place.state);
        for skip in context.plan.moves(state.skips()) {
            let next = skip.pass(place.env, &mut self.envs)?;
            self.give(call, next, frontier, context, fuel)?;
        }
        if state.is_final {
            let end = place.end(context.plan, &mut self.envs)?;
            let group = self.gss.group_at(call, end, context.plan)?;
            self.add(group, Flat::List(frontier), context, fuel)?;
        }
        Ok(())
    }

    /// Rule 3, for `some` of a group of ends, or for all.
    fn return_ends(
        &mut self,
        ends: GroupId,
        some: Option<&[VertexId]>,
        context: Context<'_>,
        fuel: &mut Fuel,
    ) -> Result<()> {
        if let Some(mut edges) = self.gss.add_ends(ends)? {
            while let Some(edge) = self.gss.next_edge(&mut edges) {
                self.join(edge, ends, context, fuel)?;
            }
        }
        let mut returns = self.gss.group(ends).returns;
        while let Some(Return { to, .. }) = self.gss.next_return(&mut returns) {
            fuel.burn(4);
            match some {
                Some(some) => self.add(to, Flat::List(some), context, fuel)?,
                None => self.add_all(to, ends, context, fuel)?,
            }
        }
        Ok(())
    }

    /// Finds the group in which a caller goes on from a group of ends, and makes later ends return there.
    fn join(&mut self, edge: GssEdge, ends: GroupId, context: Context<'_>, fuel: &mut Fuel) -> Result<Option<GroupId>> {
        let (Group { call, place, .. }, exported) = (self.gss.group(edge.caller), self.gss.group(ends).place.env);
        let (call, via) = (*call, &context.plan.moves[edge.via.index()]);
        let Some(next) = via.resume(exported, place.env, &mut self.envs)? else { return Ok(None) };
        let to = self.group(call, next, context.plan, fuel)?;
        self.gss.add_return(ends, edge.caller, to).map(|()| Some(to))
    }

    #[inline]
    fn open(&mut self, entry: StateId, origin: VertexId, context: Context<'_>, fuel: &mut Fuel) -> Result<CallId> {
        fuel.look_up(1);
        let (call, is_new) = self.gss.node_at(entry, origin, context.plan)?;
        if is_new {
            self.give(call, Place::at(entry), &[origin], context, fuel)?;
        }
        Ok(call)
    }

    #[inline]
    fn give(
        &mut self,
        call: CallId,
        place: Place,
        new: &[VertexId],
        context: Context<'_>,
        fuel: &mut Fuel,
    ) -> Result<()> {
        let group = self.group(call, place, context.plan, fuel)?;
        self.add(group, Flat::List(new), context, fuel)
    }

    #[inline]
    fn group(&mut self, call: CallId, place: Place, plan: &Plan, fuel: &mut Fuel) -> Result<GroupId> {
        fuel.look_up(1);
        self.gss.group_at(call, place.or_end(plan, &mut self.envs)?, plan)
    }

    #[inline(always)]
    fn add(&mut self, id: GroupId, vertices: Flat<'_>, context: Context<'_>, fuel: &mut Fuel) -> Result<()> {
        fuel.burn(vertices.extent());
        let before = self.gss.add(id, vertices, context.view.vertex_count)?;
        self.schedule(id, before)
    }

    fn add_all(&mut self, id: GroupId, from: GroupId, context: Context<'_>, fuel: &mut Fuel) -> Result<()> {
        fuel.burn(self.gss.group(from).vertices.flat().extent());
        let before = self.gss.add_all(id, from, context.view.vertex_count)?;
        fuel.burn(self.gss.group(id).vertices.pending().len() - before);
        self.schedule(id, before)
    }

    /// Deals with what a group has gained since it had `before` pending vertices.
    #[inline(always)]
    fn schedule(&mut self, id: GroupId, before: usize) -> Result<()> {
        let group = self.gss.group(id);
        let new = &group.vertices.pending()[before..];
        if new.is_empty() {
            return Ok(());
        }
        if group.place.is_end() && self.gss.node(group.call).is_watched {
            let origin = self.gss.node(group.call).origin;
            self.account.reserve(&mut self.reports, new.len())?;
            self.reports.extend(new.iter().map(|&end| (origin, end)));
        }
        if before == 0 { self.worklist.add(id, group) } else { Ok(()) }
    }
}
