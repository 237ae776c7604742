//! An order for all vertices as seeds, in which a vertex tends to come after those at which its search calls.
//!
//! Any order gives the same answers. In this one a batch finds most of its callees complete, so it stays small. In
//! the graph's own order, the top of a hierarchy opens every call below it at once, and each look-up misses the cache.

use super::machine::{Action, Machine};
use super::question::{Fuel, Scene};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{TerminalId, VertexId};
use crate::sets::kernels::{set_bit, test_bit, words_for};

/// A depth-first search, in post-order, along the terminals that lead from the root's entry straight to a call.
#[derive(Debug)]
pub struct SeedOrder {
    terminals: Vec<TerminalId>,
    entered: Vec<u64>,
    /// With each vertex, whether it has been entered and only waits for those above it.
    stack: Vec<(VertexId, bool)>,
    next_root: usize,
    account: Account,
}

/// Bounds the work before the first seed.
const TALLEST_STACK: usize = 1 << 12;

impl SeedOrder {
    pub fn new(machine: &Machine, budget: &Budget) -> Self {
        Self {
            terminals: leading_terminals(machine).collect(),
            entered: Vec::new(),
            stack: Vec::new(),
            next_root: 0,
            account: budget.account(),
        }
    }

    /// The caller asks once for each vertex.
    pub fn next(&mut self, scene: &Scene<'_>, fuel: &mut Fuel) -> Result<VertexId> {
        loop {
            fuel.burn(1);
            let (vertex, is_entered) = self.stack.pop().unwrap_or_else(|| {
                self.next_root += 1;
                (VertexId::new(self.next_root - 1), false)
            });
            if is_entered {
                return Ok(vertex);
            }
            if let Some(missing) = words_for(vertex.index() + 1).checked_sub(self.entered.len()) {
                self.account.reserve(&mut self.entered, missing)?;
                self.entered.resize(self.entered.len() + missing, 0);
            }
            if set_bit(&mut self.entered, vertex.index()) {
                self.account.push(&mut self.stack, (vertex, true))?;
                fuel.burn(self.terminals.len());
                for terminal in &self.terminals {
                    let row = scene.relations[terminal.index()].targets(vertex).unwrap_or_default();
                    for &next in row.iter().take(TALLEST_STACK.saturating_sub(self.stack.len())) {
                        fuel.burn(1);
                        if !test_bit(&self.entered, next.index()) {
                            self.account.push(&mut self.stack, (next, false))?;
                        }
                    }
                }
            }
        }
    }
}

fn leading_terminals(machine: &Machine) -> impl Iterator<Item = TerminalId> {
    let entry = &machine.places[machine.boxes[machine.root.index()].entry.index()];
    machine.moves_in(entry.steps.clone()).filter_map(|(_, step)| {
        let mut next = machine.moves_in(machine.places[step.target.index()].others.clone());
        let Action::Step(terminal) = step.action else { return None };
        next.any(|(_, next)| next.action == Action::Call(machine.root)).then_some(terminal)
    })
}
