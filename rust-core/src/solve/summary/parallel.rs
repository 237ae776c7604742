//! A long search on several threads. Each solves a stretch of the seeds with tables of its own, and the
//! answers go out in the order of the seeds.
//!
//! That pays as far as the stretches lead to different calls. A solver that keeps meeting what another
//! has seen is only repeating it, and gives its stretch back for good.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Summaries;
use crate::budget::{Account, Budget};
use crate::plan::Techniques;
use crate::sets::SetId;
use crate::solve::answers::Answers;
use crate::solve::{Context, Progress, Work};
use crate::source::Needs;
use crate::{Result, pool};

/// Between slices a thread looks whether another has ended the turn.
const SLICE: usize = 1 << 13;
/// Repeating counts only where a seed takes this much work. Short calls meet the same few callees anyway.
const DEEP: usize = 1 << 10;
/// A solver retires when its turns of repeating outnumber its others by this much.
const MOST_REPEATS: u32 = 6;

/// Solver 0 is the query's own, which each turn lends to the others.
pub struct Parallel {
    helpers: Vec<Summaries>,
    /// By solver: its turns of repeating another, less its other turns.
    repeats: Vec<u32>,
    /// In order, from the first seed that is not answered to the last.
    stretches: VecDeque<Stretch>,
    budget: Budget,
}

struct Stretch {
    solver: usize,
    /// The solver from whose stretch it was cut.
    donor: usize,
    seeds: Range<usize>,
    /// Those of its first seeds, in its solver's store.
    ends: Vec<SetId>,
    account: Account,
}

impl Parallel {
    pub fn new(threads: usize, seeds: Range<usize>, techniques: Techniques, budget: &Budget) -> Result<Self> {
        let helpers = (1..threads).map(|_| Summaries::new(techniques, budget)).collect::<Result<_>>()?;
        let stretches = [Stretch::new(0, 0, seeds, budget)].into();
        Ok(Self { helpers, repeats: vec![0; threads], stretches, budget: budget.clone() })
    }

    /// Offers what is solved, and solves only if that is nothing. The relations must be whole.
    pub fn advance(&mut self, own: &mut Summaries, answers: &mut Answers, work: &mut Work<'_>) -> Result<Progress> {
        while work.is_left() && !answers.is_full() {
            let Some(stretch) = self.stretches.front() else { return Ok(Progress::Finished) };
            if let Some(&ends) = stretch.ends.get(answers.answered - stretch.seeds.start) {
                let store = &self.solver(stretch.solver, own).store;
                work.burn(1 + answers.offer_set(work.seeds.get(answers.answered), ends, store, work.context)?);
                answers.answered += 1;
            } else if stretch.unsolved().is_empty() {
                self.stretches.pop_front();
            } else {
                self.employ_the_idle();
                work.burn(self.solve(own, work.context, work.left())?);
            }
        }
        Ok(Progress::Paused)
    }

    fn solver<'a>(&'a self, solver: usize, own: &'a Summaries) -> &'a Summaries {
        solver.checked_sub(1).map_or(own, |helper| &self.helpers[helper])
    }

    /// Gives each the later half of the longest stretch.
    fn employ_the_idle(&mut self) {
        for solver in 0..self.repeats.len() {
            if self.repeats[solver] < MOST_REPEATS
                && self.stretches.iter().all(|stretch| stretch.solver != solver || stretch.unsolved().is_empty())
                && let Some(at) = (0..self.stretches.len()).max_by_key(|&at| self.stretches[at].unsolved().len())
            {
                let unsolved = self.stretches[at].unsolved();
                self.split(at, unsolved.end - unsolved.len() / 2, solver, self.stretches[at].solver);
            }
        }
    }

    fn split(&mut self, at: usize, start: usize, solver: usize, donor: usize) {
        let end = std::mem::replace(&mut self.stretches[at].seeds.end, start);
        if start < end {
            self.stretches.insert(at + 1, Stretch::new(solver, donor, start..end, &self.budget));
        }
    }

    /// One turn of each solver on its first unfinished stretch. Returns the most work that one did.
    fn solve(&mut self, own: &mut Summaries, context: Context<'_>, quota: usize) -> Result<usize> {
        let mut free = Vec::from_iter([&mut *own].into_iter().chain(&mut self.helpers).map(Some));
        let unfinished = self.stretches.iter_mut().enumerate().filter(|(_, stretch)| !stretch.unsolved().is_empty());
        let mut jobs = Vec::from_iter(
            unfinished.filter_map(|(at, stretch)| Some((at, free[stretch.solver].take()?, stretch, Ok((0, 0))))),
        );
        let is_over = AtomicBool::new(false);
        pool::fork(&mut jobs, |(_, solver, stretch, outcome)| {
            *outcome = stretch.solve(solver, context, quota, &is_over);
            is_over.store(true, Relaxed);
        });

        let mut most = 0;
        for (at, outcome) in Vec::from_iter(jobs.into_iter().rev().map(|job| (job.0, job.3))) {
            let (work, solved) = outcome?;
            most = most.max(work);
            let Stretch { solver, donor, .. } = self.stretches[at];
            let is_repeating = solver != donor
                && solved * DEEP <= work
                && self.solver(solver, own).is_repeating(self.solver(donor, own));
            let repeats = &mut self.repeats[solver];
            *repeats = if is_repeating { *repeats + 1 } else { repeats.saturating_sub(1) };
            if *repeats >= MOST_REPEATS {
                self.split(at, self.stretches[at].unsolved().start, donor, donor);
            }
        }
        Ok(most)
    }
}

impl Stretch {
    fn new(solver: usize, donor: usize, seeds: Range<usize>, budget: &Budget) -> Self {
        Self { solver, donor, seeds, ends: Vec::new(), account: budget.account() }
    }

    fn unsolved(&self) -> Range<usize> {
        self.seeds.start + self.ends.len()..self.seeds.end
    }

    /// Returns the work done, and how many seeds that solved.
    fn solve(
        &mut self,
        solver: &mut Summaries,
        context: Context<'_>,
        quota: usize,
        is_over: &AtomicBool,
    ) -> Result<(usize, usize)> {
        let (mut needs, before) = (Needs::new(self.account.budget()), self.ends.len());
        solver.begin_turn(context, quota, |_| ())?;
        loop {
            let pause = solver.work + SLICE;
            while !self.unsolved().is_empty()
                && let Some(ends) =
                    solver.solve(context.seeds.get(self.unsolved().start), context, &mut needs, pause)?
            {
                self.account.push(&mut self.ends, ends)?;
            }
            if self.unsolved().is_empty() || solver.work >= quota || is_over.load(Relaxed) {
                return Ok((solver.work, self.ends.len() - before));
            }
        }
    }
}
