//! A plan's equations as terms over whole matrices: one for each state, then for each box, then for each terminal.

use super::device::{Factor, MatrixId, Operation, Term};
use crate::Result;
use crate::budget::Account;
use crate::ids::{StateId, TerminalId};
use crate::plan::{Action, Plan};

pub fn of_state(state: StateId) -> MatrixId {
    MatrixId(state.0)
}

/// That of the box which has `state`.
pub fn of_box(plan: &Plan, state: StateId) -> MatrixId {
    MatrixId::new(plan.states.len() + plan.state(state).owner.index())
}

pub fn of_terminal(plan: &Plan, terminal: TerminalId) -> MatrixId {
    MatrixId::new(plan.states.len() + plan.boxes.len() + terminal.index())
}

/// The terms of a round, for a plan with no variables. With `seeds_all`, each call of the start box is open from the first.
pub fn terms(plan: &Plan, seeds_all: bool, account: &mut Account) -> Result<Vec<Term>> {
    let mut terms = Vec::new();
    let mut add = |sum, left, operation| account.push(&mut terms, Term { sum, left, operation });
    for (id, state) in (0..).map(StateId).zip(&plan.states) {
        let gain = Factor::Gain(of_state(id));
        for each in plan.moves(state.moves()) {
            // A state that can only return needs no matrix apart from its box's.
            let sum = if plan.state(each.target).is_exit { of_box(plan, id) } else { of_state(each.target) };
            match each.action {
                Action::Step(terminal) | Action::Test(terminal) => {
                    add(sum, gain, Operation::Times(Factor::All(of_terminal(plan, terminal))))?;
                }
                Action::Call(entry) => {
                    add(sum, gain, Operation::Times(Factor::All(of_box(plan, entry))))?;
                    add(sum, Factor::Earlier(of_state(id)), Operation::Times(Factor::Gain(of_box(plan, entry))))?;
                    // The callee gets a row at each vertex where some caller has come to it.
                    if !(seeds_all && entry == Plan::START) {
                        add(of_state(entry), gain, Operation::Diagonal)?;
                    }
                }
                Action::Checkpoint(_) | Action::Skip => add(sum, gain, Operation::Copy)?,
            }
        }
        if state.is_final {
            add(of_box(plan, id), gain, Operation::Copy)?;
        }
    }
    Ok(terms)
}
