//! Makes a box of each bracket around a call: `(a | call_{i} S ret_{i})*` becomes `(a | B)*`, with `B -> call_{i} S ret_{i}`.
//!
//! Forward GLL shares nothing between calls but their ends. Left in its caller, a bracket is matched anew, with a set for
//! each value, in every call that comes to it. As a box it is matched once at a vertex, and leaves summary edges.

use super::Action;
use super::inline::{MOST_EDGES, minimize};
use super::machine::{Edge, Letter, Machine};
use crate::Result;
use crate::ids::BoxId;
use crate::limits::Meter;

pub fn outline_brackets(machines: &mut Vec<Machine>, meter: &mut Meter<'_>) -> Result<()> {
    let first = machines.len();
    for caller in 0..first {
        let is_fit = machines[caller].edges.len() <= MOST_EDGES && machines[caller].export.is_none();
        for state in 0..if is_fit { machines[caller].len() } else { 0 } {
            if meter.spend(machines[caller].edges.len() + machines.len()).is_err() {
                return Ok(());
            }
            for (mut bracket, after) in take_brackets(&mut machines[caller], state) {
                minimize(&mut bracket, meter)?;
                meter.account.charge(size_of::<Machine>() + size_of_val(&*bracket.edges))?;
                let callee =
                    (first..machines.len()).find(|&known| machines[known] == bracket).unwrap_or(machines.len());
                machines.extend((callee == machines.len()).then_some(bracket));
                let call = Letter::of(Action::Call(BoxId::new(callee)), &[]).map(|call| Letter { keep: 0, ..call });
                machines[caller].add_edge(state, call, after);
            }
        }
        if machines[caller].callees().any(|callee| callee.index() >= first) {
            minimize(&mut machines[caller], meter)?;
        }
    }
    Ok(())
}

/// Takes out the brackets that open at `state`: a box for each state at which they close, with that state.
fn take_brackets(machine: &mut Machine, state: usize) -> Vec<(Machine, usize)> {
    let entering = || machine.edges.iter().filter(|edge| edge.to == state);
    // At a start that nothing enters, a call has one vertex, and so one chance to meet the bracket.
    if entering().next().is_none() || entering().any(|edge| edge.keep() != 0) {
        return Vec::new();
    }
    let opens = |edge: &Edge| edge.from == state && edge.uses() != 0 && edge.keep() != 0;
    let mut inside = Vec::from_iter(machine.edges.iter().filter(|edge| opens(edge)).cloned());
    let (mut is_seen, mut followed) = (vec![false; machine.len()], 0);
    while let Some(edge) = inside.get(followed) {
        let to = edge.to;
        if edge.keep() != 0 && !std::mem::replace(&mut is_seen[to], true) {
            inside.extend(machine.edges.iter().filter(|next| next.from == to).cloned());
        }
        followed += 1;
    }
    let may_end_inside = is_seen.iter().zip(&machine.finals).any(|(&is_seen, &is_final)| is_seen && is_final);
    if may_end_inside || inside.iter().all(|edge| edge.callee().is_none()) {
        return Vec::new();
    }
    machine.edges.retain(|edge| !opens(edge));
    let mut afters = Vec::from_iter(inside.iter().filter(|edge| edge.keep() == 0).map(|edge| edge.to));
    afters.sort_unstable();
    afters.dedup();
    Vec::from_iter(afters.into_iter().map(|after| (bracket(&inside, after, &is_seen), after)))
}

/// The box of the edges `inside` that close at `after`. It begins in state 0 and ends in state 1.
fn bracket(inside: &[Edge], after: usize, is_inside: &[bool]) -> Machine {
    let mut bracket = Machine { finals: vec![false, true], ..Machine::default() };
    let numbers = Vec::from_iter(is_inside.iter().map(|&is_inside| if is_inside { bracket.add_state() } else { 0 }));
    for edge in inside.iter().filter(|edge| edge.keep() != 0 || edge.to == after) {
        bracket.add_edge(numbers[edge.from], edge.letter.clone(), if edge.keep() == 0 { 1 } else { numbers[edge.to] });
    }
    bracket
}
