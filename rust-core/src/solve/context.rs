//! What a solver has during one turn: the question and the graph to read, and fuel to burn.

use std::ops::Range;

use super::query::Seeds;
use crate::Result;
use crate::ids::{StateId, VertexId};
use crate::plan::{Ahead, Plan};
use crate::sets::{Flat, GrowingSet};
use crate::source::{Needs, View};

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) seeds: &'a Seeds,
    /// `None` for every vertex.
    pub(crate) goals: Option<&'a GrowingSet>,
    pub(crate) view: View<'a>,
    /// No row can be missing.
    pub(crate) is_whole: bool,
    /// What counts as possible at every vertex.
    certain: Ahead,
}

/// How a solver's turn has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// It can go on as it is.
    Paused,
    /// It wants the rows of its needs first.
    Blocked,
    Finished,
}

/// The work of a turn. The unit is about what following one edge costs.
#[derive(Debug)]
pub struct Fuel {
    spent: usize,
    quota: usize,
}

impl<'a> Context<'a> {
    pub(super) fn new(plan: &'a Plan, seeds: &'a Seeds, goals: Option<&'a GrowingSet>, view: View<'a>) -> Self {
        let certain = if goals.is_none() { Ahead::ANYTHING | Ahead::PATH_END } else { Ahead::ANYTHING };
        Self { plan, seeds, goals, view, is_whole: view.relations.iter().all(|relation| relation.is_whole()), certain }
    }

    #[inline(always)]
    pub(crate) fn is_goal(&self, vertex: VertexId) -> bool {
        self.goals.is_none_or(|goals| goals.contains(vertex))
    }

    /// Whether something of `ahead` may come at `vertex`. A row that has not been read may hold anything.
    #[inline(always)]
    pub(crate) fn allows(&self, ahead: Ahead, vertex: VertexId) -> bool {
        ahead.meets(self.certain)
            || !self.has_none(ahead, vertex)
            || ahead.meets(Ahead::PATH_END) && self.is_goal(vertex)
    }

    /// Those of `ahead` that may come at `vertex`.
    #[inline(always)]
    pub(crate) fn allowed(&self, ahead: Ahead, vertex: VertexId) -> Ahead {
        let mut allowed = ahead & self.certain;
        for terminal in ahead.terminals() {
            if !self.view.relation(terminal).has_no_edges(vertex) {
                allowed |= Ahead::of(terminal);
            }
        }
        if ahead.meets(Ahead::PATH_END) && self.is_goal(vertex) { allowed | Ahead::PATH_END } else { allowed }
    }

    /// Whether anything can come of a call of the box at `entry`.
    #[inline(always)]
    pub(crate) fn may_call(&self, entry: StateId, vertex: VertexId) -> bool {
        self.allows(self.plan.state(entry).ahead, vertex)
    }

    /// Whether `vertex` is known to have no edge of the terminals of `ahead`.
    #[inline(always)]
    pub(crate) fn has_none(&self, ahead: Ahead, vertex: VertexId) -> bool {
        // Written out, since the compiler does not inline `all` here.
        for terminal in ahead.terminals() {
            if !self.view.relation(terminal).has_no_edges(vertex) {
                return false;
            }
        }
        true
    }

    /// Asks for the rows that the moves `reads` would miss at `vertices`, and tells whether there are any.
    pub(crate) fn ask_for_rows(&self, reads: Range<u32>, vertices: Flat<'_>, needs: &mut Needs) -> Result<bool> {
        let before = needs.len();
        for terminal in self.plan.moves(reads).iter().map(|each| each.terminal()) {
            let relation = self.view.relation(terminal);
            if !relation.is_whole() {
                vertices.try_for_each(|vertex| match relation.targets(vertex) {
                    Some(_) => Ok(()),
                    None => needs.ask(terminal, vertex),
                })?;
            }
        }
        Ok(needs.len() > before)
    }
}

impl Fuel {
    /// A millisecond or two.
    pub(crate) const TURN: usize = 1 << 18;
    /// What finding something in a table costs.
    const LOOK_UP: usize = 8;

    pub(crate) fn new(quota: usize) -> Self {
        Self { spent: 0, quota }
    }

    #[inline(always)]
    pub(crate) fn burn(&mut self, edges: usize) {
        self.spent += edges;
    }

    #[inline(always)]
    pub(crate) fn look_up(&mut self, entries: usize) {
        self.burn(Self::LOOK_UP * entries);
    }

    #[inline(always)]
    pub(crate) fn is_left(&self) -> bool {
        self.spent < self.quota
    }

    pub(crate) fn left(&self) -> usize {
        self.quota.saturating_sub(self.spent)
    }

    pub(crate) fn spent(&self) -> usize {
        self.spent
    }
}
