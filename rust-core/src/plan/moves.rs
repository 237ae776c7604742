//! The transitions of a plan, and what they do to the values of variables.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Plan;
use crate::Result;
use crate::ids::{CheckpointId, EnvId, StateId, TerminalId, ValueId, VarId, VertexId};
use crate::plan::look_ahead::Ahead;
use crate::rsm::bindings::{Envs, VarSet, only};
use crate::rsm::group::Member;
use crate::source::View;
use crate::source::relation::Row;

#[derive(Debug)]
pub struct Move {
    pub action: Action,
    pub target: StateId,
    /// One for each value of an edge or a callee, or none if the values do not matter.
    pub vars: SmallVec<[VarId; 2]>,
    /// If its terminal is a member of a group's condition. The last of `vars` then gathers values, and compares none.
    pub member: Option<Arc<Member>>,
    /// The variables that stay bound.
    pub keep: VarSet,
    /// That of the target.
    pub ahead: Ahead,
    /// Whether it walks an edge in either direction.
    pub is_undirected: bool,
    pub conjunct: Conjunct,
}

/// Whether a move is a call from a conjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conjunct {
    None,
    Positive,
    Negated,
}

/// In a plan, a call names the entry of its callee.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action<Callee = StateId> {
    Step(TerminalId),
    Test(TerminalId),
    Call(Callee),
    Checkpoint(CheckpointId),
    Skip,
}

/// A state, with the values of the variables that are bound there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub state: StateId,
    pub env: EnvId,
}

impl Move {
    /// For a step or a test.
    #[inline(always)]
    pub fn terminal(&self) -> TerminalId {
        let (Action::Step(terminal) | Action::Test(terminal)) = self.action else { unreachable!("it reads nothing") };
        terminal
    }

    /// For a call.
    #[inline(always)]
    pub fn callee(&self) -> StateId {
        let Action::Call(entry) = self.action else { unreachable!("it is no call") };
        entry
    }

    /// The known edges of `vertex`, less those whose first value is at odds with `env`.
    #[inline(always)]
    pub fn row<'a>(&self, view: View<'a>, vertex: VertexId, env: EnvId, envs: &Envs) -> Row<'a> {
        let row = view.relation(self.terminal()).row(vertex).unwrap_or_default();
        let value = self.vars.first().filter(|_| self.member.is_none()).and_then(|&var| envs.get(env, var));
        value.map_or(row, |value| row.with_first_value(value, self.vars.len()))
    }

    /// The place after it, if it has no values to compare.
    #[inline(always)]
    pub fn pass(&self, env: EnvId, envs: &mut Envs) -> Result<Place> {
        if env == EnvId::EMPTY || self.keep == 0 {
            return Ok(Place::at(self.target));
        }
        Ok(Place { state: self.target, env: envs.keep(env, self.keep)? })
    }

    /// The place after the edge at position `at` of `row`, unless a variable has another value.
    pub fn cross(&self, row: Row<'_>, at: usize, env: EnvId, envs: &mut Envs) -> Result<Option<Place>> {
        let values = &row.values[at * self.vars.len()..][..self.vars.len()];
        let Some((member, carried)) = self.member.as_ref().zip(row.carried) else {
            return self.bind(env, values, envs);
        };
        let env = envs.gather(env, (&self.vars, values), (member, carried), self.keep)?;
        Ok(env.map(|env| Place { state: self.target, env }))
    }

    /// The place after a return that leaves the bindings `exported`, unless its value is at odds with `env`.
    #[inline(always)]
    pub fn resume(&self, exported: EnvId, env: EnvId, envs: &mut Envs) -> Result<Option<Place>> {
        let value = envs.bindings(exported).first().filter(|_| !self.vars.is_empty()).map(|binding| binding.1);
        self.bind(env, value.as_slice(), envs)
    }

    #[inline(always)]
    fn bind(&self, env: EnvId, values: &[ValueId], envs: &mut Envs) -> Result<Option<Place>> {
        if values.is_empty() {
            return self.pass(env, envs).map(Some);
        }
        Ok(envs.unify(env, &self.vars, values, self.keep)?.map(|env| Place { state: self.target, env }))
    }
}

impl Place {
    /// Where the ends of a call that exports no value are kept.
    pub const END: Place = Place { state: StateId(u32::MAX), env: EnvId::EMPTY };

    #[inline(always)]
    pub fn at(state: StateId) -> Self {
        Self { state, env: EnvId::EMPTY }
    }

    pub fn is_end(self) -> bool {
        self.state == Self::END.state
    }

    /// Where the ends of a return from here are kept. Its bindings hold only what the call exports.
    #[inline(always)]
    pub fn end(self, plan: &Plan, envs: &mut Envs) -> Result<Place> {
        if self.env == EnvId::EMPTY {
            return Ok(Self::END);
        }
        Ok(Place { env: envs.keep(self.env, plan.owner(self.state).export.map_or(0, only))?, ..Self::END })
    }

    /// Itself, or its end if all that can be done here is to return.
    #[inline(always)]
    pub fn or_end(self, plan: &Plan, envs: &mut Envs) -> Result<Place> {
        if plan.state(self.state).is_exit { self.end(plan, envs) } else { Ok(self) }
    }
}
