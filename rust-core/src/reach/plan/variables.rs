//! Unbinds each variable right after its last use, so that searches that differ only in it meet again.

use super::machine::{Action, Edge, Machine};
use crate::bindings::{VarSet, only};

pub fn trim_scopes(machine: &mut Machine) {
    let exported = machine.export.map_or(0, only);
    let needed = machine.finals.iter().map(|&is_final| if is_final { exported } else { 0 }).collect();
    let needed = spread(machine, needed, |edge| (edge.to, edge.from), |edge, after| uses(edge) | after & keep(edge));
    let bound = vec![0; machine.len()];
    let stays = |edge: &Edge, before: VarSet| (before | uses(edge)) & keep(edge) & needed[edge.to];
    let bound = spread(machine, bound, |edge| (edge.from, edge.to), stays);

    for edge in &mut machine.edges {
        let (before, keep) = (bound[edge.from], stays(edge, bound[edge.from]));
        let mut action = edge.letter.take().map_or(Action::Skip, |letter| letter.action);
        // A lone use compares its value with nothing.
        if action.var_set() & (before | keep) == 0 && action.var_set().count_ones() as usize == action.vars().len() {
            match &mut action {
                Action::Step { vars, .. } => vars.clear(),
                Action::Call { var, .. } => *var = None,
                Action::Skip => {}
            }
        }
        let does_nothing = action == Action::Skip && keep == before;
        edge.letter = (!does_nothing).then_some(super::machine::Letter { action, keep });
    }
}

/// The least sets above `sets` in which each edge carries `carry` of the set at one of its `ends` to the other.
fn spread(
    machine: &Machine,
    mut sets: Vec<VarSet>,
    ends: impl Fn(&Edge) -> (usize, usize),
    carry: impl Fn(&Edge, VarSet) -> VarSet,
) -> Vec<VarSet> {
    if machine.edges.iter().all(|edge| uses(edge) == 0) {
        return sets;
    }
    let leaving = machine.edges_by(|edge| ends(edge).0);
    let mut pending: Vec<usize> = (0..machine.len()).collect();
    while let Some(state) = pending.pop() {
        for edge in leaving[state].iter().map(|&at| &machine.edges[at]) {
            let (other, carried) = (ends(edge).1, carry(edge, sets[state]));
            if carried & !sets[other] != 0 {
                sets[other] |= carried;
                pending.push(other);
            }
        }
    }
    sets
}

fn uses(edge: &Edge) -> VarSet {
    edge.letter.as_ref().map_or(0, |letter| letter.action.var_set())
}

fn keep(edge: &Edge) -> VarSet {
    edge.letter.as_ref().map_or(VarSet::MAX, |letter| letter.keep)
}
