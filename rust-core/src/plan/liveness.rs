//! Unbinds each variable right after its last use, so that searches that differ only in it meet again.

use super::Action;
use super::flow::{Flow, propagate};
use super::machine::{Edge, Letter, Machine};
use crate::rsm::bindings::VarSet;

/// Leaves in each letter's `keep` only the variables that may be bound and are still to be compared or exported.
pub fn trim_scopes(machine: &mut Machine) {
    let flow = |from: usize, to: usize, passes| Flow { from: from as u32, to: to as u32, passes };
    let mut needed =
        Vec::from_iter(machine.finals.iter().map(|&is_final| if is_final { machine.exported() } else { 0 }));
    machine.edges.iter().for_each(|edge| needed[edge.from] |= edge.uses());
    let needed = propagate(needed, machine.edges.iter().map(|edge| flow(edge.to, edge.from, edge.keep())));
    let stays = |edge: &Edge, before: VarSet| (before | edge.uses()) & edge.keep() & needed[edge.to];
    let mut bound = vec![0; machine.len()];
    machine.edges.iter().for_each(|edge| bound[edge.to] |= stays(edge, 0));
    let bound = propagate(bound, machine.edges.iter().map(|edge| flow(edge.from, edge.to, stays(edge, VarSet::MAX))));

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
