//! Faults that the grammar shows by itself, with no graph.

use super::capped;
use crate::grammar::Compiled;
use crate::ids::StateId;
use crate::rsm::{Rsm, Symbol};
use crate::spelling::cite;

/// Warnings for unreachable and unproductive rules, and for variables that constrain nothing.
pub fn rule_warnings(compiled: &Compiled) -> Vec<String> {
    let rsm = &compiled.rsm;
    let start = cite(&rsm.boxes[rsm.start.index()].name);
    let mut warnings = capped(compiled.unreachable.iter(), "rules are unreachable", |name| {
        format!("the rule {} is unreachable: nothing leads to it from the start, {start}", cite(name))
    });
    let unproductive = rsm.boxes.iter().zip(productive_boxes(rsm)).filter(|(_, is_productive)| !is_productive);
    warnings.extend(capped(unproductive, "rules are unproductive", |(each, _)| {
        format!("the rule {} is unproductive: no derivation of it ever ends, so it matches nothing", cite(&each.name))
    }));
    warnings.extend(capped(compiled.lone_variables.iter(), "variables are used once", |name| {
        format!("the variable {} is used once in its rule, so any value matches; a string needs quotes", cite(name))
    }));
    warnings
}

/// Whether each box derives a word. A call is passed once its callee is known to.
fn productive_boxes(rsm: &Rsm) -> Vec<bool> {
    let mut productive = vec![false; rsm.boxes.len()];
    let mut waiting: Vec<Vec<StateId>> = vec![Vec::new(); rsm.boxes.len()];
    let mut reached = vec![false; rsm.states.len()];
    let mut pending: Vec<StateId> = rsm.boxes.iter().map(|each| each.start).collect();
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut reached[id.index()], true) {
            continue;
        }
        let state = &rsm.states[id.index()];
        if state.is_final {
            productive[state.owner.index()] = true;
            pending.append(&mut waiting[state.owner.index()]);
        }
        for transition in &state.transitions {
            match transition.symbol {
                Symbol::Call { callee, .. } if !productive[callee.index()] => {
                    waiting[callee.index()].push(transition.target);
                }
                _ => pending.push(transition.target),
            }
        }
    }
    productive
}
