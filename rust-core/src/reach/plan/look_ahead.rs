//! Finds, for each state, which edges a vertex must have for the search to go deeper there.

use super::{Leaf, Plan, State};

/// Testing more terminals than this costs about what the search would.
const MOST_TERMINALS: usize = 8;

pub fn find_leaves(plan: &mut Plan) {
    for at in 0..plan.states.len() {
        plan.states[at].leaf = leaf(plan, &plan.states[at]);
    }
}

fn leaf(plan: &Plan, state: &State) -> Option<Leaf> {
    let callees = || state.calls.iter().map(|call| plan.state(call.callee));
    let terminals = state.steps.len() + callees().map(|entry| entry.steps.len()).sum::<usize>();
    if !state.skips.is_empty()
        || terminals > MOST_TERMINALS
        || callees().any(|entry| entry.is_final || !entry.only_steps())
    {
        return None;
    }
    let mut leaf = Leaf::default();
    for step in &state.steps {
        let is_last = step.vars.is_empty() && plan.state(step.then.state).is_exit();
        if is_last { &mut leaf.last } else { &mut leaf.deeper }.push(step.terminal);
    }
    leaf.deeper.extend(callees().flat_map(|entry| &entry.steps).map(|step| step.terminal));
    leaf.deeper.sort_unstable();
    leaf.deeper.dedup();
    Some(leaf)
}
