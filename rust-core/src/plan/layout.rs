//! Numbers the boxes that the start can reach, with their states, moves and terminals.

use rustc_hash::FxHashMap;

use super::machine::{Edge, Machine};
use super::{Action, Conjunct, Move, Plan, PlanBox, State};
use crate::Result;
use crate::budget::Budget;
use crate::ids::{self, BoxId, StateId, TerminalId};
use crate::rsm::strata::strata;
use crate::rsm::terminal::{Direction, Terminal};

pub fn lay_out(
    mut plan: Plan,
    mut machines: Vec<Machine>,
    start: BoxId,
    terminals: &[Terminal],
    budget: &Budget,
) -> Result<Plan> {
    let (reached, entries) = number_boxes(&machines, start);
    let mut account = budget.account();
    let total = |size: fn(&Machine) -> usize| reached.iter().map(|id| size(&machines[id.index()])).sum::<usize>();
    account.reserve(&mut plan.boxes, reached.len())?;
    account.reserve(&mut plan.states, ids::check(total(Machine::len), "automaton states")? as usize)?;
    account.reserve(&mut plan.moves, ids::check(total(|machine| machine.edges.len()), "transitions")? as usize)?;

    let given = FxHashMap::from_iter(plan.terminals.iter().cloned().zip(0..));
    plan.terminal_origins.resize(given.len(), TerminalId(0));
    let mut terminal_ids = vec![None; terminals.len()];
    let mut number = |origin: TerminalId, plan: &mut Plan| {
        *terminal_ids[origin.index()].get_or_insert_with(|| {
            let terminal =
                if plan.backward { terminals[origin.index()].reversed() } else { terminals[origin.index()].clone() };
            let at = given.get(&terminal).copied().unwrap_or(plan.terminals.len());
            plan.terminals.extend((at == plan.terminals.len()).then_some(terminal));
            plan.terminal_origins.resize(plan.terminals.len(), origin);
            plan.terminal_origins[at] = origin;
            TerminalId::new(at)
        })
    };
    for id in reached {
        let mut machine = std::mem::take(&mut machines[id.index()]);
        let first = plan.states.len();
        machine.edges.sort_by_key(|edge| (edge.from, kind(edge)));
        add_states(&machine, &mut plan);
        for edge in machine.edges {
            let (keep, exports) = (edge.keep(), machine.export.is_some() && edge.uses() != 0);
            let (action, vars) = edge.letter.map_or((Action::Skip, Default::default()), |it| (it.action, it.vars));
            let action = match action {
                Action::Step(terminal) => Action::Step(number(terminal, &mut plan)),
                Action::Test(terminal) => Action::Test(number(terminal, &mut plan)),
                Action::Call(callee) => Action::Call(entries[callee.index()].expect("it was reached")),
                Action::Checkpoint(checkpoint) => Action::Checkpoint(checkpoint),
                Action::Skip => Action::Skip,
            };
            let (mut is_undirected, mut member) = (false, None);
            if let Action::Step(terminal) | Action::Test(terminal) = action {
                is_undirected = plan.terminals[terminal.index()].direction() == Some(Direction::Both);
                member = plan.terminals[terminal.index()].member().cloned();
                plan.exported_terminals.extend(exports.then_some(terminal));
            }
            plan.has_calls |= matches!(action, Action::Call(_));
            let conjunct = match edge.to {
                _ if !machine.is_conjunction => Conjunct::None,
                1 => Conjunct::Positive,
                _ => Conjunct::Negated,
            };
            let target = StateId::new(first + edge.to);
            plan.states[target.index()].is_entered = true;
            plan.moves.push(Move { action, target, vars, member, keep, ahead: 0, is_undirected, conjunct });
        }
    }
    stratify(&mut plan);
    plan.exported_terminals.sort_unstable();
    plan.exported_terminals.dedup();
    let terminals = plan.terminals.iter().map(|terminal| size_of::<(Terminal, TerminalId)>() + terminal.heap_bytes());
    plan.bytes = account.bytes() + terminals.sum::<usize>();
    Ok(plan)
}

fn stratify(plan: &mut Plan) {
    plan.has_conjunction = plan.states.iter().any(|state| state.is_conjunction);
    if !plan.has_conjunction {
        return;
    }
    let mut callees = vec![Vec::new(); plan.boxes.len()];
    for state in &plan.states {
        callees[state.owner.index()]
            .extend(plan.moves(state.calls()).iter().map(|call| plan.state(call.callee()).owner.0));
    }
    let strata = strata(&callees);
    plan.boxes.iter_mut().zip(&strata).for_each(|(each, &stratum)| each.stratum = stratum);
    let mut conjunctions = plan.states.iter().filter(|state| state.is_conjunction).map(|state| state.owner.index());
    plan.has_recursive_conjunction =
        conjunctions.any(|at| callees[at].iter().any(|&it| strata[it as usize] == strata[at]));
}

/// The order of a state's moves.
fn kind(edge: &Edge) -> usize {
    match edge.letter.as_ref().map(|letter| letter.action) {
        Some(Action::Step(_)) => 0,
        Some(Action::Test(_)) => 1,
        Some(Action::Call(_)) => 2,
        _ => 3,
    }
}

/// The machine's edges are in order, and will be the next moves of the plan.
fn add_states(machine: &Machine, plan: &mut Plan) {
    let (owner, entry) = (BoxId::new(plan.boxes.len()), StateId::new(plan.states.len()));
    let Machine { origin, export, .. } = *machine;
    plan.boxes.push(PlanBox { origin, entry, state_count: machine.len() as u32, export, follow: 0, stratum: 0 });
    let mut next = 0;
    for (at, (&is_final, is_loop_head)) in machine.finals.iter().zip(machine.loop_heads()).enumerate() {
        let bounds = [0, 1, 2, 3, 4].map(|bound| {
            next += machine.edges[next..].iter().take_while(|edge| edge.from == at && kind(edge) < bound).count();
            (plan.moves.len() + next) as u32
        });
        let (origin, moves) = (machine.state_origins.get(at).copied().unwrap_or_default(), bounds[4] - bounds[0]);
        let (is_exit, is_shared) = (is_final && moves == 0, at == 0 || is_loop_head || moves > 1);
        plan.states.push(State {
            owner,
            origin,
            is_final,
            is_exit,
            is_loop_head,
            is_shared,
            is_conjunction: machine.is_conjunction && at == 0,
            bounds,
            ..State::default()
        });
    }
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
