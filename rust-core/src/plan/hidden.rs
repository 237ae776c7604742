//! Adds the tests that a lens which remembers needs. They show in no path, tree or forest.

use super::Action;
use super::machine::{Edge, Letter, Machine};
use crate::ids::{BoxId, TerminalId};
use crate::rsm::terminal::{Hidden, Terminal};

/// Returns a copy of the start box that forgets at its end, so that all paths to a vertex end at the same one.
pub fn forget_at_end(machines: &mut Vec<Machine>, start: BoxId, terminals: &mut Vec<Terminal>) -> BoxId {
    let mut machine = machines[start.index()].clone();
    let last = machine.final_states().first().map_or(machine.state_origins[0], |&at| machine.state_origins[at]);
    machine.add_exit(test(Hidden::Forget, terminals), last);
    machines.push(machine);
    BoxId::new(machines.len() - 1)
}

/// Lets each step whose condition has a lone order slide along its chain first.
pub fn slide_before_steps(machines: &mut [Machine], terminals: &mut Vec<Terminal>) {
    let slides = Vec::from_iter((0..terminals.len()).map(|at| {
        let order = terminals[at].filter()?.predicate.as_ref()?.lone_order();
        order.and_then(|_| test(Hidden::Slide(TerminalId::new(at)), terminals))
    }));
    for machine in machines {
        for at in 0..machine.edges.len() {
            if let Edge { from, letter: Some(Letter { action: Action::Step(terminal), .. }), .. } = machine.edges[at]
                && let slide @ Some(_) = &slides[terminal.index()]
            {
                let link = machine.add_state_like(machine.state_origins[from]);
                machine.edges[at].from = link;
                machine.add_edge(from, slide.clone(), link);
                machine.add_edge(link, slide.clone(), link);
            }
        }
    }
}

fn test(hidden: Hidden, terminals: &mut Vec<Terminal>) -> Option<Letter> {
    terminals.push(hidden.into());
    Letter::of(Action::Test(TerminalId::new(terminals.len() - 1)), &[])
}
