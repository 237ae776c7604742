//! Faults that the grammar shows by itself, with no graph.

use super::capped;
use crate::grammar::Compiled;
use crate::text::spelling::cite;

/// Warnings for unreachable and unproductive rules, and the [`misreadings`].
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
    warnings.extend(misreadings(compiled));
    warnings
}

/// Warnings for what a reader who knows Cypher would take for something else.
pub fn misreadings(compiled: &Compiled) -> Vec<String> {
    let mut warnings = capped(compiled.lone_variables.iter(), "variables are used once", |name| {
        let advice = "a string needs quotes, and a parameter its `$`";
        format!("the variable {} is used once in its rule, so any value matches; {advice}", cite(name))
    });
    warnings.extend(compiled.unlike_cypher.iter().cloned());
    warnings
}
