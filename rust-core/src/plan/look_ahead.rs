//! Finds what can come next at each state: a parser's FIRST and FOLLOW sets, over the edges that a vertex has.

use std::ops::{BitAnd, BitOr, BitOrAssign};

use super::{Action, Plan};
use crate::ids::{StateId, TerminalId};

/// What can come next: a bit for each of the first terminals, then [`Self::ANYTHING`] and [`Self::PATH_END`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ahead(u64);

/// Testing more terminals than this costs about what the search would.
const MOST_TERMINALS: u32 = 8;

impl Ahead {
    pub const NOTHING: Self = Self(0);
    /// Something that is not worth testing for, or has no bit.
    pub const ANYTHING: Self = Self(1 << 62);
    pub const PATH_END: Self = Self(1 << 63);

    #[inline(always)]
    pub fn of(terminal: TerminalId) -> Self {
        Self(1 << terminal.0.min(Self::ANYTHING.0.ilog2()))
    }

    #[inline(always)]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline(always)]
    pub fn terminals(self) -> impl Iterator<Item = TerminalId> {
        let mut rest = self.0 & (Self::ANYTHING.0 - 1);
        std::iter::from_fn(move || {
            let terminal = (rest != 0).then(|| TerminalId(rest.trailing_zeros()))?;
            rest &= rest - 1;
            Some(terminal)
        })
    }

    fn capped(self) -> Self {
        if self.0.count_ones() > MOST_TERMINALS { self | Self::ANYTHING } else { self }
    }
}

impl BitOr for Ahead {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Ahead {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Ahead {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// Unless it `is_used`, anything can come anywhere.
pub fn find(plan: &mut Plan, is_used: bool) {
    let (ahead, states) = (first_and_follow(plan, is_used), plan.states.len());
    plan.boxes[0].follow = Ahead::PATH_END;
    for each in &mut plan.moves {
        each.ahead = ahead[each.target.index()].capped();
        if let Action::Call(entry) = each.action {
            plan.boxes[plan.states[entry.index()].owner.index()].follow |= each.ahead;
        }
    }
    for at in 0..states {
        let (mut deeper, mut last) = (if is_used { Ahead::NOTHING } else { Ahead::ANYTHING }, Ahead::NOTHING);
        for each in plan.moves(plan.states[at].moves()) {
            match each.action {
                Action::Step(terminal) | Action::Test(terminal) => {
                    let is_last = each.vars.is_empty() && plan.state(each.target).is_exit;
                    *if is_last { &mut last } else { &mut deeper } |= Ahead::of(terminal);
                }
                Action::Call(entry) => deeper |= ahead[entry.index()],
                Action::Checkpoint(_) | Action::Skip => deeper |= each.ahead,
            }
        }
        // Summaries outlive their query, so they may not depend on where its paths end.
        if (deeper | last).capped().meets(Ahead::ANYTHING | Ahead::PATH_END) {
            deeper = Ahead::ANYTHING;
        }
        let state = &mut plan.states[at];
        (state.ahead, state.deeper, state.last) = (ahead[at].capped(), deeper, last);
    }
}

/// What can come next at each state, and then after each box. A set grows at most 64 times, so the work is linear.
fn first_and_follow(plan: &Plan, is_used: bool) -> Vec<Ahead> {
    let after = |state: StateId| (plan.states.len() + plan.state(state).owner.index()) as u32;
    let mut ahead = vec![if is_used { Ahead::NOTHING } else { Ahead::ANYTHING }; plan.states.len() + plan.boxes.len()];
    ahead[after(Plan::START) as usize] |= Ahead::PATH_END;
    // What can come at the first of a pair can come at the second too.
    let mut flows = Vec::new();
    for (id, state) in (0..).zip(&plan.states) {
        flows.extend(state.is_final.then(|| (after(StateId(id)), id)));
        for each in plan.moves(state.moves()) {
            match each.action {
                Action::Step(terminal) | Action::Test(terminal) => ahead[id as usize] |= Ahead::of(terminal),
                Action::Call(entry) => flows.extend([(entry.0, id), (each.target.0, after(entry))]),
                Action::Checkpoint(_) | Action::Skip => flows.push((each.target.0, id)),
            }
        }
    }
    flows.sort_unstable();
    let mut grown = Vec::from_iter(flows.chunk_by(|left, right| left.0 == right.0).map(|flows| flows[0].0));
    while let Some(from) = grown.pop() {
        let first = flows.partition_point(|flow| flow.0 < from);
        for &(_, to) in flows[first..].iter().take_while(|flow| flow.0 == from) {
            let both = ahead[from as usize] | ahead[to as usize];
            if std::mem::replace(&mut ahead[to as usize], both) != both {
                grown.push(to);
            }
        }
    }
    ahead
}
