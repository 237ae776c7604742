//! An order for all vertices as seeds, in which a vertex tends to come after those at which its search calls.
//!
//! Any order gives the same answers. In this one a batch finds most of its callees complete, so it stays small. In
//! the graph's own order, the top of a hierarchy opens every call below it at once, and each look-up misses the cache.

use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{TerminalId, VertexId};
use crate::plan::{Action, Plan};
use crate::sets::kernels::{set_bit, test_bit, words_for};
use crate::solve::Work;

/// A depth-first search, in post-order, along the terminals that lead from the root's entry straight to a call.
#[derive(Debug, Default)]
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
    pub fn new(plan: &Plan, budget: &Budget) -> Self {
        Self { terminals: leading_terminals(plan).collect(), account: budget.account(), ..Self::default() }
    }

    /// The caller asks once for each vertex.
    pub fn next(&mut self, work: &mut Work<'_>) -> Result<VertexId> {
        loop {
            work.look_up(1);
            let (vertex, is_entered) = self.stack.pop().unwrap_or_else(|| {
                self.next_root += 1;
                (VertexId::new(self.next_root - 1), false)
            });
            if is_entered {
                return Ok(vertex);
            }
            self.account.lengthen(&mut self.entered, words_for(vertex.index() + 1), 0)?;
            if set_bit(&mut self.entered, vertex.index()) {
                self.account.push(&mut self.stack, (vertex, true))?;
                work.look_up(self.terminals.len());
                for &terminal in &self.terminals {
                    let row = work.view.relation(terminal).targets(vertex).unwrap_or_default();
                    for &next in row.iter().take(TALLEST_STACK.saturating_sub(self.stack.len())) {
                        work.look_up(1);
                        if !test_bit(&self.entered, next.index()) {
                            self.account.push(&mut self.stack, (next, false))?;
                        }
                    }
                }
            }
        }
    }
}

fn leading_terminals(plan: &Plan) -> impl Iterator<Item = TerminalId> {
    let calls_start =
        |state| plan.moves(plan.state(state).calls()).iter().any(|call| call.action == Action::Call(Plan::START));
    plan.moves(plan.state(Plan::START).steps())
        .iter()
        .filter(move |step| calls_start(step.target))
        .map(|step| step.terminal())
}
