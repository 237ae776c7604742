//! Numbers the states and terminals of the boxes that the start can reach, and makes the [`Plan`].

use super::machine::{Action, Letter, Machine};
use super::{Call, Plan, State, Step, Then, VarSet};
use crate::ids::{BoxId, StateId, TerminalId};
use crate::terminal::Terminal;

pub fn lay_out(machines: &[Machine], start: BoxId, terminals: &[Terminal]) -> Plan {
    let (reached, entries) = number_boxes(machines, start);
    let mut terminal_ids = vec![None; terminals.len()];
    let mut plan =
        Plan { terminals: Vec::new(), states: Vec::new(), start: StateId(0), has_calls: false, has_exports: false };
    for machine in reached.into_iter().map(|id| &machines[id.index()]) {
        let offset = plan.states.len();
        plan.has_exports |= machine.export.is_some();
        plan.states.extend(machine.finals.iter().zip(machine.loop_heads()).map(|(&is_final, is_shared)| State {
            is_final,
            is_shared,
            export: machine.export,
            ..State::default()
        }));
        plan.states[offset].is_shared = true;
        for edge in &machine.edges {
            let Letter { action, keep } =
                edge.letter.clone().unwrap_or(Letter { action: Action::Skip, keep: VarSet::MAX });
            let (state, then) =
                (&mut plan.states[offset + edge.from], Then { state: StateId::new(offset + edge.to), keep });
            match action {
                Action::Step { terminal, vars } => {
                    let terminal = *terminal_ids[terminal.index()].get_or_insert_with(|| {
                        plan.terminals.push(terminals[terminal.index()].clone());
                        TerminalId::new(plan.terminals.len() - 1)
                    });
                    state.steps.push(Step { terminal, vars, then });
                }
                Action::Call { callee, var } => {
                    plan.has_calls = true;
                    state.calls.push(Call { callee: entries[callee.index()].expect("it was reached"), var, then });
                }
                Action::Skip => state.skips.push(then),
            }
            state.is_shared |= state.steps.len() + state.calls.len() + state.skips.len() > 1;
        }
    }
    plan
}

/// The boxes that `start` reaches, and for each of those the id that its entry gets.
fn number_boxes(machines: &[Machine], start: BoxId) -> (Vec<BoxId>, Vec<Option<StateId>>) {
    let (mut reached, mut entries) = (vec![start], vec![None; machines.len()]);
    entries[start.index()] = Some(StateId(0));
    let (mut states, mut visited) = (machines[start.index()].len(), 0);
    while let Some(id) = reached.get(visited) {
        for callee in machines[id.index()].callees() {
            if entries[callee.index()].is_none() {
                entries[callee.index()] = Some(StateId::new(states));
                states += machines[callee.index()].len();
                reached.push(callee);
            }
        }
        visited += 1;
    }
    (reached, entries)
}
