//! The equation of one suffix: the three GLL rules, read as what its ends are made of.
//!
//! ```text
//! ends(q, v) = {v}                    if q is final
//!            ∪ ends(q′, w)            for each step q → q′ and its edges v → w
//!            ∪ ends(q′, ends(N, v))   for each call q → q′ of the box with the entry N
//! ends(q, V) = ⋃ ends(q, v)           for v in V
//! ```

use super::brackets::Brackets;
use super::leaves::lone_end;
use super::table::Status;
use super::{Suffix, Summaries, Task};
use crate::Result;
use crate::ids::VertexId;
use crate::plan::{Move, Place};
use crate::sets::{Flat, SetId};
use crate::solve::Context;
use crate::source::Needs;

/// From so many vertices on, it pays to sort out the leaves first.
const SEVERAL: usize = 4;

impl Summaries {
    /// Pushes the parts of the ends of `suffix`: as `inputs` where they are known, else as `tasks`.
    /// It will be the next open suffix, and so their owner.
    pub(super) fn expand(&mut self, suffix: Suffix, context: Context<'_>) -> Result<()> {
        let Suffix { place, from } = suffix;
        let (plan, state) = (context.plan, context.plan.state(place.state));
        let vertex = from.single();
        if vertex.is_none() {
            if let Some(parts) = self.store.split(from)? {
                return parts.into_iter().try_for_each(|from| self.include(Suffix { place, from }, context));
            }
            if state.is_shared || plan.moves(state.reads()).iter().any(|step| self.binds(step, place)) {
                return self.include_each(suffix, context);
            }
        }
        if state.is_conjunction {
            return self.expand_conjunction(suffix, context);
        }
        // Return: the vertices of a final state are ends.
        if state.is_final {
            self.account.push(&mut self.inputs, from)?;
        }
        // Step: the ends beyond each edge are ends.
        for step in plan.moves(state.reads()) {
            match vertex {
                Some(vertex) => self.step_from_vertex(step, place, vertex, context)?,
                None => self.step_from_set(step, suffix, context)?,
            }
        }
        // Call: the ends beyond the callee's ends are ends.
        for call in plan.moves(state.calls()) {
            let callee = Suffix { place: Place::at(call.callee()), from };
            let then = call.pass(place.env, &mut self.envs)?;
            self.call(callee, then, context)?;
        }
        for skip in plan.moves(state.skips()) {
            let place = skip.pass(place.env, &mut self.envs)?;
            self.include(Suffix { place, from }, context)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn step_from_vertex(&mut self, step: &Move, place: Place, vertex: VertexId, context: Context<'_>) -> Result<()> {
        let relation = context.view.relation(step.terminal());
        if !step.vars.is_empty() {
            let row = step.row(context.view, vertex, place.env, &self.envs);
            for (at, &target) in row.targets.iter().enumerate() {
                self.work += 8;
                if let Some(place) = step.cross(row, at, place.env, &mut self.envs)? {
                    self.include(Suffix { place, from: SetId::of(target) }, context)?;
                }
            }
            return Ok(());
        }
        let targets = relation.targets(vertex).unwrap_or_default();
        if targets.is_empty() {
            return Ok(());
        }
        let place = step.pass(place.env, &mut self.envs)?;
        self.include_vertices(place, targets, context)
    }

    /// Whether the edges of a step may lead to different places, or must be judged on several values.
    fn binds(&self, step: &Move, place: Place) -> bool {
        step.vars.len() > 1
            || step.member.is_some()
            || step.vars.iter().any(|&var| self.envs.get(place.env, var).is_none())
    }

    /// Moves a whole set over a step that binds nothing.
    fn step_from_set(&mut self, step: &Move, suffix: Suffix, context: Context<'_>) -> Result<()> {
        let Suffix { place, from } = suffix;
        let (relation, len) = (context.view.relation(step.terminal()), self.store.len(from));
        let image = if let Some(value) = step.vars.first().and_then(|&var| self.envs.get(place.env, var)) {
            if relation.is_whole() && !self.brackets.contains_key(&step.terminal()) {
                self.brackets.insert(step.terminal(), Brackets::new(relation, &mut self.account)?);
            }
            let edges = self.brackets.get(&step.terminal()).map(|brackets| brackets.edges(value));
            match edges.filter(|edges| edges.len() * self.store.probe_cost(from) < 2 * len) {
                Some(edges) => self.store.select(from, edges)?,
                None => self.store.derive(from, |vertices, image| {
                    vertices.for_each(|vertex| {
                        image.add(relation.row(vertex).unwrap_or_default().with_first_value(value, 1).targets)
                    });
                    2 * len
                })?,
            }
        } else {
            self.store.derive(from, |vertices, image| {
                self.transposes.add_image(vertices, len, step.terminal(), context.view, image)
            })?
        };
        let place = step.pass(place.env, &mut self.envs)?;
        self.include(Suffix { place, from: image }, context)
    }

    /// The suffix of a set is the union of the suffixes of its vertices.
    fn include_each(&mut self, suffix: Suffix, context: Context<'_>) -> Result<()> {
        let mut vertices = std::mem::take(&mut self.vertices);
        vertices.clear();
        self.account.reserve(&mut vertices, self.store.len(suffix.from))?;
        self.store.for_each(suffix.from, |vertex| vertices.push(vertex));
        self.include_vertices(suffix.place, &vertices, context)?;
        self.vertices = vertices;
        Ok(())
    }

    /// [`Self::include`] for each of `vertices`.
    #[inline(always)]
    fn include_vertices(&mut self, place: Place, vertices: &[VertexId], context: Context<'_>) -> Result<()> {
        let state = context.plan.state(place.state);
        match context.plan.moves(state.calls()) {
            // A state that only calls is not worth keeping: its callee and what follows are kept.
            [call] if !state.is_shared && !state.is_final => self.call_at_each(call, place, vertices, context),
            _ => self.include_at_each(place, vertices, context),
        }
    }

    #[inline(always)]
    fn include_at_each(&mut self, place: Place, vertices: &[VertexId], context: Context<'_>) -> Result<()> {
        self.work += vertices.len();
        if vertices.len() < SEVERAL {
            for &vertex in vertices {
                self.include(Suffix { place, from: SetId::of(vertex) }, context)?;
            }
            return Ok(());
        }
        self.include_at_several(place, vertices, context)
    }

    fn include_at_several(&mut self, place: Place, vertices: &[VertexId], context: Context<'_>) -> Result<()> {
        self.leaves.sort_out(context.plan.state(place.state), vertices, context, &mut self.account)?;
        self.leaves.ends.dedup();
        self.account.reserve(&mut self.inputs, self.leaves.ends.len())?;
        self.inputs.extend(self.leaves.ends.iter().map(|&end| SetId::of(end)));
        for at in 0..self.leaves.others.len() {
            let suffix = Suffix { place, from: SetId::of(self.leaves.others[at]) };
            self.include_with(suffix, self.table.get(suffix))?;
        }
        Ok(())
    }

    fn call_at_each(&mut self, call: &Move, place: Place, vertices: &[VertexId], context: Context<'_>) -> Result<()> {
        let (then, entry) = (call.pass(place.env, &mut self.envs)?, Place::at(call.callee()));
        let mut callees = std::mem::take(&mut self.callees);
        callees.sort_out(context.plan.state(call.callee()), vertices, context, &mut self.account)?;
        self.work += vertices.len();
        for &vertex in &callees.others {
            self.call(Suffix { place: entry, from: SetId::of(vertex) }, then, context)?;
        }
        callees.ends.dedup();
        self.include_at_each(then, &callees.ends, context)?;
        self.callees = callees;
        Ok(())
    }

    #[inline(always)]
    fn call(&mut self, callee: Suffix, then: Place, context: Context<'_>) -> Result<()> {
        match self.status(callee, context) {
            Status::Solved(from) => self.include(Suffix { place: then, from }, context),
            _ => self
                .account
                .push(&mut self.tasks, Task { suffix: callee, then: Some(then), owner: self.open.len() as u32 }),
        }
    }

    fn include(&mut self, suffix: Suffix, context: Context<'_>) -> Result<()> {
        self.include_with(suffix, self.status(suffix, context))
    }

    #[inline(always)]
    fn include_with(&mut self, suffix: Suffix, status: Status) -> Result<()> {
        match status {
            Status::Solved(SetId::EMPTY) => Ok(()),
            Status::Solved(ends) => self.account.push(&mut self.inputs, ends),
            _ => self.account.push(&mut self.tasks, Task { suffix, then: None, owner: self.open.len() as u32 }),
        }
    }

    /// Summaries whose ends are plain to see take no room in the table.
    #[inline(always)]
    pub(super) fn status(&self, suffix: Suffix, context: Context<'_>) -> Status {
        let Suffix { place, from } = suffix;
        let state = context.plan.state(place.state);
        if from == SetId::EMPTY || state.is_exit {
            return Status::Solved(from);
        }
        if let Some(vertex) = from.single()
            && let Some(end) = lone_end(state, vertex, context)
        {
            return Status::Solved(end);
        }
        self.table.get(suffix)
    }

    /// Asks for the rows that expanding `suffix` would miss.
    pub(super) fn ask_for_rows(&self, suffix: Suffix, context: Context<'_>, needs: &mut Needs) -> Result<()> {
        let vertex = suffix.from.single();
        let mut ask =
            |part| context.ask_for_rows(context.plan.state(suffix.place.state).reads(), part, needs).map(drop);
        match &vertex {
            Some(vertex) => ask(Flat::List(std::slice::from_ref(vertex))),
            None => self.store.parts(suffix.from).into_iter().try_for_each(ask),
        }
    }
}
