//! Replaces calls by copies of their callees, until only recursion that is not a loop is left.
//!
//! This is what makes a grammar's spelling matter little: a normal form folds back into few boxes.

use super::liveness::trim_scopes;
use super::loops::loop_recursion;
use super::machine::{Edge, Letter, Machine};
use super::{Technique, Techniques};
use crate::ids::{BoxId, StateId, VarId};
use crate::limits::Meter;
use crate::rsm::automaton::Nfa;
use crate::rsm::bindings::{VarSet, only};
use crate::{Error, Result};

/// No box grows past this many transitions by inlining.
pub const MOST_EDGES: usize = 256;
/// What one pass over a machine costs for each edge, in a [`Meter`]'s steps.
const STEPS_AN_EDGE: usize = 8;
/// Making loops can bring new recursion to the front, for ever in `A -> A*`. It is tried this often without gain.
const FUTILE_ROUNDS: usize = 2;

struct Rewriter<'a, 'm> {
    machines: &'a mut [Machine],
    makes_loops: bool,
    meter: &'a mut Meter<'m>,
}

pub fn rewrite(machines: &mut [Machine], start: BoxId, techniques: Techniques, meter: &mut Meter<'_>) -> Result<()> {
    let mut rewriter = Rewriter { machines, makes_loops: techniques.has(Technique::Loops), meter };
    (0..rewriter.machines.len()).try_for_each(|at| rewriter.tidy(BoxId::new(at)))?;
    if techniques.has(Technique::Inlining) {
        rewriter.inline_all(start)?;
    }
    machines.iter_mut().for_each(|machine| machine.state_origins = vec![StateId(0); machine.len()]);
    Ok(())
}

impl Rewriter<'_, '_> {
    /// Inlines one box at a time. Boxes that export go first, then those without loops, then the small.
    fn inline_all(&mut self, start: BoxId) -> Result<()> {
        let mut candidates: Vec<BoxId> = (0..self.machines.len()).map(BoxId::new).collect();
        candidates.retain(|&id| id != start && !self.machines[id.index()].is_conjunction);
        loop {
            let pass: usize = self.machines.iter().map(|machine| 1 + machine.edges.len()).sum();
            if self.meter.spend(STEPS_AN_EDGE * pass).is_err() {
                return Ok(());
            }
            // A recursive box stays a candidate: once its own callees are inlined, its recursion may become a loop.
            let order = |(at, &id): (usize, &BoxId)| {
                let machine = &self.machines[id.index()];
                let has_loop = || machine.loop_heads().contains(&true);
                let is_recursive = machine.callees().any(|callee| callee == id);
                (!is_recursive).then(|| (machine.export.is_none(), has_loop(), machine.edges.len(), at))
            };
            let Some((.., at)) = candidates.iter().enumerate().filter_map(order).min() else { return Ok(()) };
            self.inline_everywhere(candidates.remove(at))?;
        }
    }

    fn inline_everywhere(&mut self, id: BoxId) -> Result<()> {
        let callee = std::mem::take(&mut self.machines[id.index()]);
        for caller in 0..self.machines.len() {
            let machine = &mut self.machines[caller];
            let before = machine.edges.len();
            if inline_calls(machine, id, &callee) {
                self.meter.account.charge(size_of::<Edge>() * machine.edges.len().saturating_sub(before))?;
                trim_scopes(machine);
                self.tidy(BoxId::new(caller))?;
            }
        }
        if self.machines.iter().any(|machine| machine.callees().any(|called| called == id)) {
            self.machines[id.index()] = callee;
        }
        Ok(())
    }

    fn tidy(&mut self, id: BoxId) -> Result<()> {
        let machine = &mut self.machines[id.index()];
        if machine.is_conjunction {
            return Ok(());
        }
        let (mut fewest, mut futile) = (usize::MAX, 0);
        loop {
            minimize(machine, self.meter)?;
            let calls = machine.callees().filter(|&callee| callee == id).count();
            (fewest, futile) = (fewest.min(calls), if calls < fewest { 0 } else { futile + 1 });
            if calls == 0 || !self.makes_loops || futile == FUTILE_ROUNDS || self.meter.spend(machine.len()).is_err() {
                return Ok(());
            }
            let has_changed = loop_recursion(machine, id);
            trim_scopes(machine);
            if !has_changed {
                return Ok(());
            }
        }
    }
}

/// Makes a machine minimal and deterministic, unless that would make it much larger or the meter's steps run out.
pub fn minimize(machine: &mut Machine, meter: &mut Meter<'_>) -> Result<()> {
    if meter.spend(STEPS_AN_EDGE * (4 + machine.edges.len())).is_err() {
        return Ok(());
    }
    let mut nfa = Nfa::new();
    machine.finals.iter().for_each(|_| _ = nfa.add_state());
    machine.final_states().into_iter().for_each(|state| nfa.set_final(state as u32));
    for Edge { from, letter, to } in &machine.edges {
        match letter {
            Some(letter) => nfa.add_edge(*from as u32, letter, *to as u32),
            None => nfa.add_epsilon(*from as u32, *to as u32),
        }
    }
    let dfa = match nfa.minimal_dfa(0, 16 + 4 * machine.len(), meter) {
        Err(Error::Limit { .. }) => return Ok(()),
        outcome => outcome?,
    };
    let mut edges = Vec::with_capacity(dfa.states.iter().map(|state| state.transitions.len()).sum());
    meter.account.charge(size_of::<Edge>() * edges.capacity().saturating_sub(machine.edges.len()))?;
    for (from, state) in dfa.states.iter().enumerate() {
        let edge = |&(letter, to): &(&Letter, u32)| Edge { from, letter: Some(letter.clone()), to: to as usize };
        edges.extend(state.transitions.iter().map(edge));
    }
    (machine.finals, machine.edges) = (dfa.states.iter().map(|state| state.is_final).collect(), edges);
    Ok(())
}

/// Returns whether it replaced any call of `id`.
fn inline_calls(caller: &mut Machine, id: BoxId, callee: &Machine) -> bool {
    let calls = caller.callees().filter(|&called| called == id).count();
    if calls == 0 || caller.is_conjunction || caller.edges.len() + calls * callee.edges.len() > MOST_EDGES {
        return false;
    }
    let has_loop = callee.loop_heads().contains(&true);
    let mut has_changed = false;
    for edge in std::mem::take(&mut caller.edges) {
        // A loop under a bound variable would be run once for each value, where a call runs it once.
        let copy = match edge.letter {
            Some(Letter { ref vars, keep, .. })
                if edge.callee() == Some(id) && !(has_loop && keep != 0 && callee.export.is_none()) =>
            {
                renamed(callee, vars.first().copied(), keep).map(|copy| (copy, keep | edge.uses(), keep))
            }
            _ => None,
        };
        let Some((copy, keep_on_entry, keep_on_exit)) = copy else {
            caller.edges.push(edge);
            continue;
        };
        let offset = caller.len();
        caller.finals.resize(offset + copy.len(), false);
        caller.add_edge(edge.from, Letter::skip(keep_on_entry), offset);
        for state in copy.final_states() {
            caller.add_edge(offset + state, Letter::skip(keep_on_exit), edge.to);
        }
        copy.edges.into_iter().for_each(|inner| caller.add_edge(offset + inner.from, inner.letter, offset + inner.to));
        has_changed = true;
    }
    has_changed
}

/// `callee` with its export as `var`, its other variables clear of the caller's, and those kept throughout.
/// `None` if there are not variables enough.
fn renamed(callee: &Machine, var: Option<VarId>, callers: VarSet) -> Option<Machine> {
    let callers = callers | var.map_or(0, only);
    let used = callee.edges.iter().fold(0, |used, edge| used | edge.uses());
    let all = || (0..VarSet::BITS).map(VarId);
    let mut free = all().filter(|&free| callers & only(free) == 0);
    let mut names = Vec::new();
    for own in all().filter(|&own| used & only(own) != 0) {
        names.push((own, var.filter(|_| callee.export == Some(own)).or_else(|| free.next())?));
    }
    let mut copy = callee.clone();
    for letter in copy.edges.iter_mut().filter_map(|edge| edge.letter.as_mut()) {
        let kept = names.iter().filter(|name| letter.keep & only(name.0) != 0);
        letter.keep = kept.fold(callers, |keep, name| keep | only(name.1));
        for var in &mut letter.vars {
            *var = names.iter().find(|name| name.0 == *var)?.1;
        }
    }
    Some(copy)
}
