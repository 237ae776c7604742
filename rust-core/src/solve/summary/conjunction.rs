//! The equation of a conjunction `A & B & !C`, at one vertex:
//!
//! ```text
//! ends(A & B & !C, v) = ends(A, v) ∩ ends(B, v) − ends(C, v)
//! ```
//!
//! Summaries take only conjunctions that do not call themselves. Each conjunct is then solved before its conjunction is left.

use super::table::Status;
use super::{Suffix, Summaries, Task};
use crate::Result;
use crate::plan::{Conjunct, Move, Place};
use crate::sets::SetId;
use crate::solve::Context;

impl Summaries {
    /// Pushes the conjuncts that are not solved, unless a positive one is known to have no end.
    pub(super) fn expand_conjunction(&mut self, suffix: Suffix, context: Context<'_>) -> Result<()> {
        let mark = self.tasks.len();
        for each in context.plan.moves(context.plan.state(suffix.place.state).calls()) {
            let suffix = conjunct(each, suffix);
            match self.status(suffix, context) {
                Status::Solved(SetId::EMPTY) if each.conjunct == Conjunct::Positive => {
                    self.tasks.truncate(mark);
                    break;
                }
                Status::Solved(_) => {}
                _ => self.account.push(&mut self.tasks, Task { suffix, then: None, owner: self.open.len() as u32 })?,
            }
        }
        Ok(())
    }

    /// Its ends, once those tasks are done.
    pub(super) fn conjoin(&mut self, suffix: Suffix, context: Context<'_>) -> Result<SetId> {
        let calls = context.plan.moves(context.plan.state(suffix.place.state).calls());
        let mut ends = None;
        for kind in [Conjunct::Positive, Conjunct::Negated] {
            for each in calls.iter().filter(|each| each.conjunct == kind) {
                let Status::Solved(own) = self.status(conjunct(each, suffix), context) else { return Ok(SetId::EMPTY) };
                ends = Some(match ends {
                    None => own,
                    Some(ends) if kind == Conjunct::Positive => self.store.intersection(ends, own)?,
                    Some(ends) => self.store.difference(ends, own)?,
                });
            }
        }
        Ok(ends.unwrap_or(SetId::EMPTY))
    }
}

fn conjunct(call: &Move, conjunction: Suffix) -> Suffix {
    Suffix { place: Place::at(call.callee()), from: conjunction.from }
}
