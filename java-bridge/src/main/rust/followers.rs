//! Which rows a search is sure to ask for next, so that Java can read them without being asked.

use cfpq_core::budget::Budget;
use cfpq_core::plan::look_ahead::{ANYTHING, Ahead};
use cfpq_core::plan::{Action, Plan, Purpose, Recipe, Techniques};
use cfpq_core::rsm::Rsm;
use cfpq_core::rsm::terminal::Terminal;

/// A larger grammar is not planned a second time for this.
const MOST_STATES: usize = 256;

/// For each terminal, a bit for each that follows it wherever it stands, in a search from the starts.
///
/// It is empty if `terminals` are not those of the grammar's plan for pairs.
pub fn of(rsm: &Rsm, terminals: &[Terminal], budget: &Budget) -> Vec<Ahead> {
    let techniques = Techniques::ALL;
    let recipe = Recipe { purpose: Purpose::Pairs, backward: false, is_opposite: false, forgets: false, techniques };
    let plan = (rsm.states.len() <= MOST_STATES).then(|| Plan::new(rsm, recipe, None, budget).ok()).flatten();
    let Some(plan) = plan.filter(|plan| plan.terminals == terminals) else { return Vec::new() };
    // Java can tell where a step leads only if it has neither a condition nor a variable.
    let is_plain = |terminal: &Terminal| terminal.takes_step() && terminal.keys().is_empty() && terminal.arity() == 0;
    let plain = terminals.iter().take(ANYTHING.ilog2() as usize).enumerate().filter(|(_, it)| is_plain(it));
    let plain = plain.fold(0, |bits, (at, _)| bits | 1 << at);
    let mut followers = vec![None; terminals.len()];
    for each in &plan.moves {
        if let Action::Step(terminal) = each.action {
            let next = plan.state(each.target);
            *followers[terminal.index()].get_or_insert(plain) &= next.deeper | next.last;
        }
    }
    followers.into_iter().zip(terminals).map(|(bits, it)| bits.filter(|_| is_plain(it)).unwrap_or(0)).collect()
}
