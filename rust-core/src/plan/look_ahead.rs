//! Finds what can come next at each state: a parser's FIRST and FOLLOW sets, over the edges that a vertex has.

use super::flow::{Flow, propagate};
use super::{Action, Plan};
use crate::ids::{StateId, TerminalId};

/// What can come next: a bit for each of the first terminals, then [`ANYTHING`] and [`PATH_END`].
pub type Ahead = u64;
/// Something that is not worth testing for, or has no bit.
pub const ANYTHING: Ahead = 1 << 62;
pub const PATH_END: Ahead = 1 << 63;

/// Testing more terminals than this costs about what the search would.
const MOST_TERMINALS: u32 = 8;

pub fn bit(terminal: TerminalId) -> Ahead {
    1 << terminal.0.min(ANYTHING.ilog2())
}

#[inline(always)]
pub fn terminals(ahead: Ahead) -> impl Iterator<Item = TerminalId> {
    let mut rest = ahead & (ANYTHING - 1);
    std::iter::from_fn(move || {
        let terminal = (rest != 0).then(|| TerminalId(rest.trailing_zeros()))?;
        rest &= rest - 1;
        Some(terminal)
    })
}

fn capped(ahead: Ahead) -> Ahead {
    if ahead.count_ones() > MOST_TERMINALS { ahead | ANYTHING } else { ahead }
}

/// Unless it `is_used`, anything can come anywhere.
pub(super) fn find(plan: &mut Plan, is_used: bool) {
    let (ahead, states) = (first_and_follow(plan, is_used), plan.states.len());
    plan.boxes[0].follow = PATH_END;
    for each in &mut plan.moves {
        each.ahead = capped(ahead[each.target.index()]);
        if let Action::Call(entry) = each.action {
            plan.boxes[plan.states[entry.index()].owner.index()].follow |= each.ahead;
        }
    }
    for at in 0..states {
        let (mut deeper, mut last) = (if is_used { 0 } else { ANYTHING }, 0);
        for each in plan.moves(plan.states[at].moves()) {
            match each.action {
                Action::Step(terminal) | Action::Test(terminal) => {
                    let is_last = each.vars.is_empty() && plan.state(each.target).is_exit;
                    *if is_last { &mut last } else { &mut deeper } |= bit(terminal);
                }
                Action::Call(entry) => deeper |= ahead[entry.index()],
                Action::Checkpoint(_) | Action::Skip => deeper |= each.ahead,
            }
        }
        // Summaries outlive their query, so they may not depend on where its paths end.
        if capped(deeper | last) & (ANYTHING | PATH_END) != 0 {
            deeper = ANYTHING;
        }
        let state = &mut plan.states[at];
        (state.ahead, state.deeper, state.last) = (capped(ahead[at]), deeper, last);
    }
}

/// What can come next at each state, and then after each box.
fn first_and_follow(plan: &Plan, is_used: bool) -> Vec<Ahead> {
    let after = |state: StateId| (plan.states.len() + plan.state(state).owner.index()) as u32;
    let mut ahead = vec![if is_used { 0 } else { ANYTHING }; plan.states.len() + plan.boxes.len()];
    ahead[after(Plan::START) as usize] |= PATH_END;
    // What can come at the first of a pair can come at the second too.
    let mut flows = Vec::new();
    for (id, state) in (0..).zip(&plan.states) {
        flows.extend(state.is_final.then(|| (after(StateId(id)), id)));
        for each in plan.moves(state.moves()) {
            match each.action {
                Action::Step(terminal) | Action::Test(terminal) => ahead[id as usize] |= bit(terminal),
                Action::Call(entry) => flows.extend([(entry.0, id), (each.target.0, after(entry))]),
                Action::Checkpoint(_) | Action::Skip => flows.push((each.target.0, id)),
            }
        }
    }
    propagate(ahead, flows.into_iter().map(|(from, to)| Flow { from, to, passes: Ahead::MAX }))
}
