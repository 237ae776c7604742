//! Pairs from forward GLL: a call for each seed, some seeds at a time.

use super::{BATCH, Gll, GroupId};
use crate::Result;
use crate::budget::Budget;
use crate::ids::CallId;
use crate::plan::{Mirror, Place, Plan};
use crate::sets::GrowingSet;
use crate::solve::answers::Answers;
use crate::solve::{Context, Progress, Work};

/// The seeds that are opened first. Each later batch is twice the last.
const FIRST_SEEDS: usize = 16;

pub struct SeedBySeed {
    gll: Gll,
    /// The calls of the seeds that are being answered.
    open: Vec<CallId>,
}

impl SeedBySeed {
    pub fn new(budget: &Budget) -> Self {
        Self { gll: Gll::new(budget), open: Vec::new() }
    }

    pub fn advance(&mut self, answers: &mut Answers, work: &mut Work<'_>) -> Result<Progress> {
        self.gll.wake()?;
        while work.is_left() && !answers.is_full() && !answers.is_complete(work.context) {
            if self.gll.work(work)?.is_none() {
                if !work.needs.is_empty() {
                    break;
                }
                answers.answered += self.open.len();
                if answers.answered == work.seeds.len {
                    return Ok(Progress::Finished);
                }
                self.open_next_seeds(answers, work)?;
            }
            for (seed, end) in self.gll.reports.drain(..) {
                answers.offer_one(seed, end, work.context)?;
            }
        }
        Ok(Progress::Paused)
    }

    /// Whether the two have a descriptor in common, where each searches from one end of a pair.
    pub fn meets(&self, other: &Self, mirror: Mirror, work: &mut Work<'_>) -> bool {
        let Some(opposite) = work.opposite.filter(|_| other.group_count() > 0) else { return false };
        let mut cost = self.group_count();
        let has_met = (0..cost).map(|at| self.gll.gss.group(GroupId::new(at))).any(|group| {
            let state = Some(mirror.of(group.place.state)).filter(|state| state.index() < opposite.plan.states.len());
            let twin = state.and_then(|state| other.gll.gss.find(group.call, Place::at(state), opposite.plan));
            twin.map(|twin| &other.gll.gss.group(twin).vertices).is_some_and(|twin| {
                cost += twin.len().min(group.vertices.len());
                twin.intersects(&group.vertices)
            })
        });
        work.burn(cost);
        has_met
    }

    pub fn group_count(&self) -> usize {
        self.gll.gss.group_count()
    }

    /// How many descriptors it has for each one in its longest loop.
    pub fn spread(&self) -> usize {
        self.gll.descriptors / self.gll.longest_loop.max(1)
    }

    /// Whether it finds its descriptors more than twice each, on average.
    pub fn is_repeating(&self) -> bool {
        self.gll.offers > 2 * self.gll.descriptors
    }

    /// Gives up the open seeds, noting which of their pairs are out.
    pub fn abandon(&self, answers: &mut Answers, context: Context<'_>) -> Result<()> {
        for &call in &self.open {
            if let Some(ends) = self.ends(call) {
                answers.remember(self.gll.gss.node(call).origin, ends.flat(), context.view.vertex_count)?;
            }
        }
        Ok(())
    }

    fn open_next_seeds(&mut self, answers: &mut Answers, work: &mut Work<'_>) -> Result<()> {
        let count = (2 * self.open.len()).clamp(FIRST_SEEDS, BATCH);
        self.open.clear();
        // A regular query never comes back to a finished call.
        if !work.plan.has_calls {
            self.gll.gss.clear();
        }
        for seed in work.seeds.some(answers.answered, count) {
            let call = self.gll.open(Plan::START, seed, work)?;
            self.gll.account.push(&mut self.open, call)?;
            if let Some(ends) = self.ends(call) {
                work.burn(answers.offer(seed, &[ends.flat()], ends.len(), work.context)?);
            }
            self.gll.gss.watch(call);
            // The call may have ended long ago, with many ends.
            if answers.is_full() {
                break;
            }
        }
        Ok(())
    }

    /// The start box exports nothing, so its calls have one group of ends.
    fn ends(&self, call: CallId) -> Option<&GrowingSet> {
        self.gll.gss.node(call).ends.map(|ends| &self.gll.gss.group(ends).vertices)
    }
}
