//! Turns left and right recursion into loops: `A -> A x | y A | z` becomes `y* z x*`, and `A -> A A | z` becomes `z+`.
//!
//! Whenever the new machine is in a final state, what it has read is a whole word of `A`. So it may go
//! on as if that word had been a leading `A`, and it may read a trailing `A` by starting again.

use super::machine::{Edge, Letter, Machine};
use crate::ids::BoxId;

/// Returns whether it changed the machine of the box `own`.
pub fn loop_recursion(machine: &mut Machine, own: BoxId) -> bool {
    let (exported, is_recursive) = (machine.exported(), |edge: &Edge| edge.callee() == Some(own));
    // A box that exports loops only if all its levels share that value, which then stays bound throughout.
    let calls = || machine.edges.iter().filter(|edge| is_recursive(edge));
    if calls().next().is_none() || calls().any(|call| call.uses() != exported) {
        return false;
    }
    machine.edges.iter_mut().flat_map(|edge| &mut edge.letter).for_each(|letter| letter.keep |= exported);
    let leaving = machine.edges_by(|edge| edge.from);
    let is_start_reentered = machine.edges.iter().any(|edge| edge.to == 0);
    // One state follows all final ones, so that the new edges do not multiply.
    let (finals, whole) = (machine.final_states(), machine.len());
    let mut continuations = Vec::new();
    let mut has_changed = false;
    for edge in std::mem::take(&mut machine.edges) {
        if is_recursive(&edge) && edge.from == 0 && !is_start_reentered {
            continuations.push(edge.to);
        } else if is_recursive(&edge) && machine.finals[edge.to] && leaving[edge.to].is_empty() {
            machine.add_edge(edge.from, Letter::skip(exported), 0);
        } else {
            machine.edges.push(edge);
            continue;
        }
        has_changed = true;
    }
    if !continuations.is_empty() {
        machine.add_state();
        finals.into_iter().for_each(|state| machine.add_edge(state, Letter::skip(exported), whole));
        continuations.into_iter().for_each(|state| machine.add_edge(whole, None, state));
    }
    has_changed
}
