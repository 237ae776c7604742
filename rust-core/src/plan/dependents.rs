//! A machine that finds what depends on a row: each (state, vertex) of a plan from which a search could come to read it.
//!
//! Its start box has all the plan's states, under their own ids, and their moves turned round. A finished call is crossed
//! by calling the callee's reverse. From the entry of a box it goes on to every state that calls the box.

use super::machine::{Letter, Machine};
use super::{Action, Plan, layout, liveness, look_ahead};
use crate::Result;
use crate::budget::Budget;
use crate::ids::{BoxId, StateId};

impl Plan {
    /// Its terminals begin with those of this plan. It may find more than there is, since it ignores exported values.
    pub fn dependents(&self, budget: &Budget) -> Result<Plan> {
        let _planning = budget.booked(4 * self.bytes)?;
        let mut machines = Vec::new();
        for each in &self.boxes {
            let (first, count) = (each.entry.index(), each.state_count as usize);
            let mut machine = Machine { finals: vec![false; 1 + count], ..Machine::default() };
            machine.finals[1] = true;
            for at in (0..count).filter(|at| self.states[first + at].is_final) {
                machine.add_edge(0, None, 1 + at);
            }
            self.turn_round(first..first + count, 1, &mut machine);
            machines.push(machine);
        }
        let mut root = Machine { finals: vec![false; self.states.len()], ..Machine::default() };
        self.turn_round(0..self.states.len(), 0, &mut root);
        for (caller, state) in self.states.iter().enumerate() {
            self.moves(state.calls()).iter().for_each(|it| root.add_edge(it.callee().index(), Letter::skip(0), caller));
        }
        machines.push(root);
        machines.iter_mut().for_each(liveness::trim_scopes);
        let plan = Plan { terminals: self.terminals.clone(), backward: true, ..Plan::default() };
        let mut plan = layout::lay_out(plan, machines, BoxId::new(self.boxes.len()), &self.terminals, budget)?;
        // A state counts even where nothing can follow it.
        look_ahead::find(&mut plan, false);
        Ok(plan)
    }

    /// Adds the reverse of each move of `states`, the first of which is the machine's state `offset`.
    fn turn_round(&self, states: std::ops::Range<usize>, offset: usize, machine: &mut Machine) {
        let own = |state: StateId| state.index() - states.start + offset;
        for from in states.clone().map(StateId::new) {
            for each in self.moves(self.state(from).moves()) {
                let letter = match each.action {
                    Action::Step(terminal) => Letter::of(Action::Step(terminal), &each.vars),
                    Action::Test(terminal) => Letter::of(Action::Test(terminal), &each.vars),
                    Action::Call(entry) => Letter::of(Action::Call(self.state(entry).owner), &[]),
                    Action::Checkpoint(_) | Action::Skip => None,
                };
                // A move compares and then unbinds, so its reverse unbinds first.
                let middle = machine.add_state();
                machine.add_edge(own(each.target), Letter::skip(each.keep), middle);
                machine.add_edge(middle, letter, own(from));
            }
        }
    }

    /// By terminal, the states at which a solver may look at a vertex's row: to take its edges or to look ahead.
    pub fn readers(&self) -> Vec<Vec<StateId>> {
        let mut readers = vec![Vec::new(); self.terminals.len()];
        for (id, state) in (0..).map(StateId).zip(&self.states) {
            let seen = if state.deeper == look_ahead::ANYTHING { 0 } else { state.deeper };
            for terminal in self.moves(state.reads()).iter().map(|it| it.terminal()).chain(look_ahead::terminals(seen))
            {
                if readers[terminal.index()].last() != Some(&id) {
                    readers[terminal.index()].push(id);
                }
            }
        }
        readers
    }
}
