//! Gives a box one final state, at which only its export is bound. The chart then has one item for each end of a call.

use super::machine::{Edge, Letter, Machine};

/// A chain of states that only pass on is followed this far. It may be a circle.
const LONGEST_CHAIN: usize = 8;

pub fn join_exits(machine: &mut Machine) {
    if machine.finals.is_empty() {
        return;
    }
    let exported = machine.exported();
    let exit = machine.only_final_state(Letter::skip(exported));
    let any = |test: &dyn Fn(&Edge) -> bool| machine.edges.iter().any(test);
    let may_go_on_with_values = any(&|edge| edge.from == exit) && any(&|edge| edge.uses() != 0);
    if may_go_on_with_values && any(&|edge| edge.to == exit && edge.keep() & !exported != 0) {
        machine.add_exit(Letter::skip(exported), machine.state_origins[exit]);
    }
    bypass_idle_states(machine);
}

/// A state that only released a variable has nothing left to do: the move into it has dropped the variable.
fn bypass_idle_states(machine: &mut Machine) {
    let leaving = machine.edges_by(|edge| edge.from);
    for at in 0..machine.edges.len() {
        for _ in 0..LONGEST_CHAIN {
            let state = machine.edges[at].to;
            match leaving[state][..] {
                [only] if !machine.finals[state] && machine.edges[only as usize].letter.is_none() => {
                    machine.edges[at].to = machine.edges[only as usize].to;
                }
                _ => break,
            }
        }
    }
}
