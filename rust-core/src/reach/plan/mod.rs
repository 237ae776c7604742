//! The plan: the state machine that the solvers run, rewritten for speed.
//!
//! It has the language of the [`Rsm`] that it comes from, but not its nonterminals or checkpoints.
//! Each rewrite is a pass over [`machine::Machine`]s, one for each box.

mod inline;
mod layout;
mod look_ahead;
mod loops;
mod machine;
mod variables;

use smallvec::SmallVec;

use self::machine::Machine;
use super::{Technique, Techniques};
use crate::Result;
use crate::bindings::Envs;
pub use crate::bindings::VarSet;
use crate::ids::{EnvId, StateId, TerminalId, ValueId, VarId, VertexId};
use crate::relation::Relation;
use crate::rsm::Rsm;
use crate::terminal::Terminal;

const EXPORTED: VarId = VarId(0);

#[derive(Debug)]
pub struct Plan {
    pub terminals: Vec<Terminal>,
    /// The states of all boxes. A box may be nondeterministic.
    pub states: Vec<State>,
    /// The entry of the start box, which exports nothing.
    pub start: StateId,
    pub has_calls: bool,
    pub has_exports: bool,
}

#[derive(Debug, Default)]
pub struct State {
    pub is_final: bool,
    /// Paths part or come round again here, so what lies beyond is worth keeping for each vertex.
    pub is_shared: bool,

    /// The variable whose value a return from here carries to the caller.
    pub export: Option<VarId>,
    pub steps: Vec<Step>,
    pub calls: Vec<Call>,
    /// Moves that take no edge.
    pub skips: Vec<Then>,
    pub leaf: Option<Leaf>,
}

/// Look-ahead. At a vertex with no edge of the `deeper` terminals, no call from the state could return and no
/// step leads far: the ends are those of the `last` terminals' edges, and the vertex itself if the state is final.
#[derive(Debug, Default)]
pub struct Leaf {
    pub deeper: Vec<TerminalId>,
    pub last: Vec<TerminalId>,
}

#[derive(Debug)]
pub struct Step {
    pub terminal: TerminalId,
    /// One for each value of an edge, or none if the values do not matter.
    pub vars: SmallVec<[VarId; 2]>,
    pub then: Then,
}

#[derive(Debug)]
pub struct Call {
    /// The entry of the box that is called.
    pub callee: StateId,
    pub var: Option<VarId>,
    pub then: Then,
}

/// Where a transition leads, and the variables that stay bound on the way.
#[derive(Clone, Copy, Debug)]
pub struct Then {
    pub state: StateId,
    pub keep: VarSet,
}

/// A state, with the values of the variables that are bound there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub state: StateId,
    pub env: EnvId,
}

impl Plan {
    /// With `backward`, the plan matches the same paths from their last vertex to their first.
    pub fn new(rsm: &Rsm, backward: bool, techniques: Techniques) -> Self {
        let (mut machines, start) = Machine::for_boxes(rsm);
        let mut terminals = rsm.terminals.clone();
        if backward {
            machines.iter_mut().for_each(Machine::reverse);
            terminals = terminals.iter().map(Terminal::reversed).collect();
        }
        let mut rewriter = inline::Rewriter::new(machines, start, techniques.has(Technique::Loops));
        if techniques.has(Technique::Inlining) {
            rewriter.inline_all();
        }
        let mut plan = layout::lay_out(&rewriter.into_machines(), start, &terminals);
        if techniques.has(Technique::LookAhead) {
            look_ahead::find_leaves(&mut plan);
        }
        plan
    }

    #[inline(always)]
    pub fn state(&self, state: StateId) -> &State {
        &self.states[state.index()]
    }

    /// Whether no path through a box makes two calls.
    pub fn is_linear(&self) -> bool {
        let mut pending: Vec<_> = self.states.iter().flat_map(|state| &state.calls).map(|call| call.then).collect();
        let mut is_seen = vec![false; self.states.len()];
        while let Some(then) = pending.pop() {
            let state = self.state(then.state);
            if !state.calls.is_empty() {
                return false;
            }
            if !std::mem::replace(&mut is_seen[then.state.index()], true) {
                pending.extend(state.steps.iter().map(|step| step.then).chain(state.skips.iter().copied()));
            }
        }
        true
    }

    /// Where the ends of a return from `place` are kept: its environment holds only what the call exports.
    #[inline]
    pub fn end_place(&self, place: Place, envs: &mut Envs) -> Result<Place> {
        let Some(value) = self.state(place.state).export.and_then(|var| envs.get(place.env, var)) else {
            return Ok(Place::END);
        };
        let env = envs.unify(EnvId::EMPTY, &[EXPORTED], &[value])?.unwrap_or(EnvId::EMPTY);
        Ok(Place { env, ..Place::END })
    }
}

impl State {
    /// Whether only a terminal leads on from here.
    #[inline(always)]
    pub fn only_steps(&self) -> bool {
        self.calls.is_empty() && self.skips.is_empty()
    }

    /// Whether all that can be done here is to return.
    #[inline(always)]
    pub fn is_exit(&self) -> bool {
        self.is_final && self.steps.is_empty() && self.only_steps()
    }
}

impl Step {
    /// The edges of `vertex`, with their values, less those whose first value is at odds with `env`.
    #[inline]
    pub fn candidates<'a>(
        &self,
        relation: &'a Relation,
        vertex: VertexId,
        env: EnvId,
        envs: &Envs,
    ) -> impl Iterator<Item = (VertexId, &'a [ValueId])> + use<'a> {
        let (row, arity) = (relation.row(vertex).unwrap_or_default(), self.vars.len());
        let row = envs.get(env, self.vars[0]).map_or(row, |value| row.with_first_value(value, arity));
        row.targets.iter().copied().zip(row.values.chunks_exact(arity))
    }
}

impl Then {
    /// The place after a transition that names no variable.
    #[inline(always)]
    pub fn place(self, env: EnvId, envs: &mut Envs) -> Result<Place> {
        if env == EnvId::EMPTY || self.keep == 0 {
            return Ok(Place::at(self.state));
        }
        Ok(Place { state: self.state, env: envs.keep(env, self.keep)? })
    }

    /// The place after a transition that gives `values` to `vars`, unless one has another value.
    #[inline]
    pub fn bind(self, env: EnvId, vars: &[VarId], values: &[ValueId], envs: &mut Envs) -> Result<Option<Place>> {
        Ok(envs.unify_and_keep(env, vars, values, self.keep)?.map(|env| Place { state: self.state, env }))
    }
}

impl Call {
    /// The place after a return with the environment of [`Plan::end_place`], unless its value is at odds with `env`.
    #[inline]
    pub fn resume(&self, env: EnvId, exported: EnvId, envs: &mut Envs) -> Result<Option<Place>> {
        match (self.var, envs.get(exported, EXPORTED)) {
            (Some(var), Some(value)) => self.then.bind(env, &[var], &[value], envs),
            _ => self.then.place(env, envs).map(Some),
        }
    }
}

impl Place {
    /// Where the ends of a call that exports no value are kept.
    pub const END: Place = Place { state: StateId(u32::MAX), env: EnvId::EMPTY };

    #[inline(always)]
    pub fn is_end(self) -> bool {
        self.state == Self::END.state
    }
    #[inline(always)]
    pub fn at(state: StateId) -> Self {
        Self { state, env: EnvId::EMPTY }
    }
}
