//! Faults that the grammar shows by itself, with no graph.

use super::capped;
use crate::grammar::Compiled;
use crate::text::spelling::cite;

/// Warnings for unreachable and unproductive rules, and for variables that constrain nothing.
pub fn rule_warnings(compiled: &Compiled) -> Vec<String> {
    let rsm = &compiled.rsm;
    let start = cite(&rsm.boxes[rsm.start.index()].name);
    let mut warnings = capped(compiled.unreachable.iter(), "rules are unreachable", |name| {
        format!("the rule {} is unreachable: nothing leads to it from the start, {start}", cite(name))
    });
    let unproductive = rsm.boxes.iter().zip(rsm.productive_boxes()).filter(|(_, is_productive)| !is_productive);
    warnings.extend(capped(unproductive, "rules are unproductive", |(each, _)| {
        format!("the rule {} is unproductive: no derivation of it ever ends, so it matches nothing", cite(&each.name))
    }));
    warnings.extend(capped(compiled.lone_variables.iter(), "variables are used once", |name| {
        format!("the variable {} is used once in its rule, so any value matches; a string needs quotes", cite(name))
    }));
    warnings
}
