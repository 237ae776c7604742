//! Unbinds each variable right after its last use, so that searches that differ only in it meet again.

use super::Action;
use super::machine::{Edge, Letter, Machine};
use crate::rsm::bindings::VarSet;

/// Leaves in each letter's `keep` only the variables that may be bound and are still to be compared or exported.
pub fn trim_scopes(machine: &mut Machine) {
    let needed = machine.finals.iter().map(|&is_final| if is_final { machine.exported() } else { 0 }).collect();
    let needed = spread(machine, needed, |edge| (edge.to, edge.from), |edge, after| edge.uses() | after & edge.keep());
    let stays = |edge: &Edge, before: VarSet| (before | edge.uses()) & edge.keep() & needed[edge.to];
    let bound = spread(machine, vec![0; machine.len()], |edge| (edge.from, edge.to), stays);

    for edge in &mut machine.edges {
        let (before, keep, uses) = (bound[edge.from], stays(edge, bound[edge.from]), edge.uses());
        let (action, mut vars) =
            edge.letter.take().map_or((Action::Skip, Default::default()), |it| (it.action, it.vars));
        // A lone use compares its value with nothing.
        if uses & (before | keep) == 0 && uses.count_ones() as usize == vars.len() {
            vars.clear();
        }
        let does_nothing = action == Action::Skip && keep == before;
        edge.letter = (!does_nothing).then_some(Letter { action, vars, keep });
    }
}

/// The least sets above `sets` in which each edge carries `carry` of the set at one of its `ends` to the other.
fn spread(
    machine: &Machine,
    mut sets: Vec<VarSet>,
    ends: impl Fn(&Edge) -> (usize, usize),
    carry: impl Fn(&Edge, VarSet) -> VarSet,
) -> Vec<VarSet> {
    if machine.edges.iter().all(|edge| edge.uses() == 0) {
        return sets;
    }
    let leaving = machine.edges_by(|edge| ends(edge).0);
    let mut pending: Vec<usize> = (0..machine.len()).collect();
    while let Some(state) = pending.pop() {
        for edge in leaving[state].iter().map(|&at| &machine.edges[at as usize]) {
            let (other, carried) = (ends(edge).1, carry(edge, sets[state]));
            if carried & !sets[other] != 0 {
                sets[other] |= carried;
                pending.push(other);
            }
        }
    }
    sets
}
