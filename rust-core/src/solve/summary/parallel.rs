//! A long search on several threads. Each solves a stretch of a [lane](super::lanes) with tables of its own, and the
//! answers go out in the order of the seeds.
//!
//! That pays as far as the stretches lead to different calls. A solver that keeps meeting what another
//! has seen is only repeating it, and gives its stretch back for good.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::Summaries;
use super::lanes::Lanes;
use crate::budget::{Account, Budget};
use crate::plan::Techniques;
use crate::sets::SetId;
use crate::solve::answers::Answers;
use crate::solve::{Context, Progress, Work};
use crate::source::Needs;
use crate::{Result, pool};

/// Between slices a thread looks whether the turn has ended.
const SLICE: usize = 1 << 13;
/// Waking a thread can take a millisecond on a virtual machine. So while none repeats another, a turn does the work of so
/// many, as far as that fits into the time.
const MOST_TURNS: usize = 32;
const LONGEST_TURN: Duration = Duration::from_millis(20);
/// Repeating counts only where a seed takes this much work. Short calls meet the same few callees anyway.
const DEEP: usize = 1 << 10;
/// A solver retires when its turns of repeating outnumber its others by this much, and by one more for so many seeds. At
/// first it repeats what all seeds share, and it is their own work that pays for that.
const MOST_REPEATS: usize = 6;
const SEEDS_A_REPEAT: usize = 1 << 14;

/// Solver 0 is the query's own, which each turn lends to the others.
pub struct Parallel {
    helpers: Vec<Summaries>,
    /// By solver: its turns of repeating another, less its other turns.
    repeats: Vec<usize>,
    most_repeats: usize,
    lanes: Lanes,
    /// By lane and in order, from its first seed that is not answered to its last. Empty until the seeds are dealt.
    stretches: Vec<VecDeque<Stretch>>,
    /// How many turns' work the next one does.
    turns: usize,
    budget: Budget,
}

struct Stretch {
    solver: usize,
    /// The solver from whose stretch it was cut.
    donor: usize,
    /// Of its lane's.
    seeds: Range<usize>,
    /// Those of its first seeds, in its solver's store, and how many of these are answered.
    ends: Vec<SetId>,
    answered: usize,
    account: Account,
}

/// A lane, and a place among its stretches.
type StretchId = (usize, usize);

impl Parallel {
    /// For the seeds from the position `first` on.
    pub fn new(
        threads: usize,
        first: usize,
        context: Context<'_>,
        techniques: Techniques,
        budget: &Budget,
    ) -> Result<Self> {
        let helpers = (1..threads).map(|_| Summaries::new(techniques, budget)).collect::<Result<_>>()?;
        let lanes = Lanes::new(threads, first..context.seeds.len, context, budget)?;
        let (repeats, most_repeats) = (vec![0; threads], MOST_REPEATS + (context.seeds.len - first) / SEEDS_A_REPEAT);
        Ok(Self { helpers, repeats, most_repeats, lanes, stretches: Vec::new(), turns: 1, budget: budget.clone() })
    }

    /// Offers what is solved, and solves only if that is nothing. The relations must be whole.
    pub fn advance(&mut self, own: &mut Summaries, answers: &mut Answers, work: &mut Work<'_>) -> Result<Progress> {
        if self.stretches.is_empty() {
            return self.deal(own, answers, work);
        }
        while answers.answered < work.seeds.len {
            if !work.is_left() || answers.is_full() {
                return Ok(Progress::Paused);
            }
            let seed = work.seeds.get(answers.answered);
            let lane = &mut self.stretches[self.lanes.of(seed)];
            let stretch = lane.front_mut().expect("each seed that is not answered is in a stretch");
            if let Some(&ends) = stretch.ends.get(stretch.answered) {
                let store = &solver(stretch.solver, own, &self.helpers).store;
                work.burn(1 + answers.offer_set(seed, ends, store, work.context)?);
                answers.answered += 1;
                stretch.answered += 1;
            } else if stretch.unsolved().is_empty() {
                lane.pop_front();
            } else {
                self.employ_the_idle(own, work.context);
                work.burn(self.solve(own, work.context)?);
            }
        }
        Ok(Progress::Finished)
    }

    /// Unless that is done in a moment, the query's own solver goes on alone while another thread deals the seeds.
    fn deal(&mut self, own: &mut Summaries, answers: &mut Answers, work: &mut Work<'_>) -> Result<Progress> {
        let (context, mut progress) = (work.context, Ok(Progress::Paused));
        let mut is_dealt = self.lanes.deal(context, SLICE);
        if let Ok(false) = is_dealt {
            let mut solving = || progress = own.advance(answers, work);
            let mut dealing = || is_dealt = self.lanes.deal(context, Work::TURN / 2);
            pool::fork::<&mut (dyn FnMut() + Send)>(&mut [&mut solving, &mut dealing], |job| job());
        }
        if is_dealt? {
            let rest = |(lane, all): (_, &Vec<u32>)| {
                let first = all.partition_point(|&position| (position as usize) < answers.answered);
                [Stretch::new(lane, 0, first..all.len(), &self.budget)].into()
            };
            self.stretches = self.lanes.positions.iter().enumerate().map(rest).collect();
        }
        progress
    }

    fn unfinished(&self) -> impl Iterator<Item = (StretchId, &Stretch)> {
        let lanes = self.stretches.iter().enumerate();
        let all = lanes.flat_map(|(lane, all)| all.iter().enumerate().map(move |(at, stretch)| ((lane, at), stretch)));
        all.filter(|(_, stretch)| !stretch.unsolved().is_empty())
    }

    /// Gives each the later half of the longest stretch, or all of it if it has already solved what that is stuck at.
    fn employ_the_idle(&mut self, own: &Summaries, context: Context<'_>) {
        for idle in 0..self.repeats.len() {
            if self.repeats[idle] < self.most_repeats
                && self.unfinished().all(|(_, stretch)| stretch.solver != idle)
                && let Some((id, longest)) = self.unfinished().max_by_key(|(_, stretch)| stretch.unsolved().len())
            {
                let (unsolved, donor) = (longest.unsolved(), longest.solver);
                let next = context.seeds.get(self.lanes.positions[id.0][unsolved.start] as usize);
                let has_solved = |number| solver(number, own, &self.helpers).has_solved(next, context);
                let is_ahead = has_solved(idle) && !has_solved(donor);
                self.split(id, if is_ahead { unsolved.start } else { unsolved.end - unsolved.len() / 2 }, idle, donor);
            }
        }
    }

    fn split(&mut self, (lane, at): StretchId, start: usize, solver: usize, donor: usize) {
        let end = std::mem::replace(&mut self.stretches[lane][at].seeds.end, start);
        if start < end {
            self.stretches[lane].insert(at + 1, Stretch::new(solver, donor, start..end, &self.budget));
        }
    }

    /// One turn of each solver, on the stretch whose answers are due first. Returns the most work that one did.
    fn solve(&mut self, own: &mut Summaries, context: Context<'_>) -> Result<usize> {
        let mut unfinished = Vec::new();
        for (lane, (stretches, positions)) in self.stretches.iter_mut().zip(&self.lanes.positions).enumerate() {
            let stretches = stretches.iter_mut().enumerate().filter(|(_, stretch)| !stretch.unsolved().is_empty());
            unfinished.extend(stretches.map(|(at, stretch)| ((lane, at), stretch, positions)));
        }
        unfinished.sort_by_key(|(_, stretch, positions)| positions[stretch.unsolved().start]);
        let mut free = Vec::from_iter([&mut *own].into_iter().chain(&mut self.helpers).map(Some));
        let mut jobs = Vec::from_iter(unfinished.into_iter().filter_map(|(id, stretch, positions)| {
            Some((id, free[stretch.solver].take()?, stretch, positions, Ok((0, 0))))
        }));
        let (is_over, quota, end) = (AtomicBool::new(false), self.turns * Work::TURN, Instant::now() + LONGEST_TURN);
        let goes_on = || !is_over.load(Relaxed) && Instant::now() < end;
        pool::fork(&mut jobs, |(_, solver, stretch, positions, outcome)| {
            *outcome = stretch.solve(solver, positions, context, quota, goes_on);
            is_over.store(true, Relaxed);
        });

        let mut outcomes = Vec::from_iter(jobs.into_iter().map(|job| (job.0, job.4)));
        // Splitting moves the later stretches of a lane.
        outcomes.sort_by_key(|&(id, _)| std::cmp::Reverse(id));
        self.turns = if outcomes.len() > 1 { MOST_TURNS.min(2 * self.turns) } else { 1 };
        outcomes.into_iter().try_fold(0, |most, (id, outcome)| {
            let (work, solved) = outcome?;
            self.judge(id, solved * DEEP <= work, own);
            Ok(work.max(most))
        })
    }

    /// After a turn on the stretch.
    fn judge(&mut self, id: StretchId, is_deep: bool, own: &Summaries) {
        let (stretch, helpers) = (&self.stretches[id.0][id.1], &self.helpers);
        let (donor, repeats) = (stretch.donor, &mut self.repeats[stretch.solver]);
        let may_retire = stretch.solver != 0 && stretch.solver != donor;
        if may_retire && is_deep && solver(stretch.solver, own, helpers).is_repeating(solver(donor, own, helpers)) {
            (*repeats, self.turns) = (*repeats + 1, 1);
        } else if *repeats < self.most_repeats {
            *repeats = repeats.saturating_sub(1);
        }
        if may_retire && *repeats >= self.most_repeats {
            self.split(id, stretch.unsolved().start, donor, donor);
        }
    }
}

fn solver<'a>(number: usize, own: &'a Summaries, helpers: &'a [Summaries]) -> &'a Summaries {
    number.checked_sub(1).map_or(own, |helper| &helpers[helper])
}

impl Stretch {
    fn new(solver: usize, donor: usize, seeds: Range<usize>, budget: &Budget) -> Self {
        Self { solver, donor, seeds, ends: Vec::new(), answered: 0, account: budget.account() }
    }

    fn unsolved(&self) -> Range<usize> {
        self.seeds.start + self.ends.len()..self.seeds.end
    }

    /// Returns the work done, and how many seeds that solved.
    fn solve(
        &mut self,
        solver: &mut Summaries,
        positions: &[u32],
        context: Context<'_>,
        quota: usize,
        goes_on: impl Fn() -> bool,
    ) -> Result<(usize, usize)> {
        let (mut needs, before) = (Needs::new(self.account.budget()), self.ends.len());
        let mut work = 0;
        loop {
            solver.begin_turn(context, SLICE, |_| ())?;
            while let Some(&position) = positions[self.unsolved()].first()
                && let Some(ends) = solver.solve(context.seeds.get(position as usize), context, &mut needs, SLICE)?
            {
                self.account.push(&mut self.ends, ends)?;
            }
            work += solver.work;
            if self.unsolved().is_empty() || work >= quota || !goes_on() {
                return Ok((work, self.ends.len() - before));
            }
        }
    }
}
