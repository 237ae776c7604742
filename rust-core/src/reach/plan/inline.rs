//! Replaces calls by copies of their callees, until only recursion that is not a loop is left.
//!
//! This is what makes a grammar's spelling matter little: a normal form folds back into few boxes.

use super::loops::loop_recursion;
use super::machine::{Action, Letter, Machine, STEPS_AN_EDGE};
use crate::bindings::{VarSet, only};
use crate::budget::Budget;
use crate::ids::{BoxId, VarId};
use crate::limits::Meter;

/// No box grows past this many transitions by inlining.
const MOST_EDGES: usize = 256;
/// Rewriting stops after this many steps, some 20 ms. The machines are right at any point.
const STEPS: usize = 1 << 21;

pub struct Rewriter {
    machines: Vec<Machine>,
    start: BoxId,
    makes_loops: bool,
    meter: Meter<'static>,
}

impl Rewriter {
    pub fn new(machines: Vec<Machine>, start: BoxId, makes_loops: bool) -> Self {
        let mut rewriter = Self { machines, start, makes_loops, meter: Meter::new(STEPS, None, &Budget::unlimited()) };
        (0..rewriter.machines.len()).for_each(|at| rewriter.tidy(BoxId::new(at)));
        rewriter
    }

    pub fn into_machines(self) -> Vec<Machine> {
        self.machines
    }

    /// Inlines one box at a time. Boxes that export go first, then those without loops, then the small.
    pub fn inline_all(&mut self) {
        let mut candidates: Vec<BoxId> =
            (0..self.machines.len()).map(BoxId::new).filter(|&id| id != self.start).collect();
        loop {
            let pass: usize = self.machines.iter().map(|machine| 1 + machine.edges.len()).sum();
            if self.meter.spend(STEPS_AN_EDGE * pass).is_err() {
                return;
            }
            candidates.retain(|&id| self.machines[id.index()].callees().all(|callee| callee != id));
            let order = |&at: &usize| {
                let machine = &self.machines[candidates[at].index()];
                (machine.export.is_none(), machine.loop_heads().contains(&true), machine.edges.len())
            };
            let Some(at) = (0..candidates.len()).min_by_key(order) else { return };
            self.inline_everywhere(candidates.remove(at));
        }
    }

    fn inline_everywhere(&mut self, id: BoxId) {
        let callee = std::mem::take(&mut self.machines[id.index()]);
        for caller in 0..self.machines.len() {
            if inline_calls(&mut self.machines[caller], id, &callee) {
                self.tidy(BoxId::new(caller));
            }
        }
        if self.machines.iter().any(|machine| machine.callees().any(|called| called == id)) {
            self.machines[id.index()] = callee;
        }
    }

    fn tidy(&mut self, id: BoxId) {
        let machine = &mut self.machines[id.index()];
        loop {
            machine.simplify(&mut self.meter);
            if !(self.makes_loops && self.meter.spend(machine.len()).is_ok() && loop_recursion(machine, id)) {
                return;
            }
        }
    }
}

/// Returns whether it replaced any call of `id`.
fn inline_calls(caller: &mut Machine, id: BoxId, callee: &Machine) -> bool {
    let calls = caller.callees().filter(|&called| called == id).count();
    if calls == 0 || caller.edges.len() + calls * callee.edges.len() > MOST_EDGES {
        return false;
    }
    let has_loop = callee.loop_heads().contains(&true);
    let mut has_changed = false;
    for edge in std::mem::take(&mut caller.edges) {
        // A loop under a bound variable would be run once for each value, where a call runs it once.
        let copy = match edge.letter {
            Some(Letter { action: Action::Call { callee: called, var }, keep })
                if called == id && !(has_loop && keep != 0 && callee.export.is_none()) =>
            {
                renamed(callee, var, keep).map(|copy| (copy, keep | var.map_or(0, only), keep))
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
    let letters = callee.edges.iter().filter_map(|edge| edge.letter.as_ref());
    let used = letters.fold(0, |used, letter| used | letter.action.var_set());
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
        for var in letter.action.vars_mut() {
            *var = names.iter().find(|name| name.0 == *var)?.1;
        }
    }
    Some(copy)
}
