//! Which solver finds the pairs. A query begins with forward GLL, moves on to summaries once those are sure to pay,
//! and from there to matrices, or back to GLL, if a fixpoint turns out to share little.
//!
//! `docs/algorithm.md` has a measured case on each side of these tests.

use std::time::{Duration, Instant};

use smallvec::SmallVec;

use super::answers::Answers;
use super::gll::SeedBySeed;
use super::matrix::{Matrix, OnDevice, OnHost};
use super::pace::{Lap, Pace};
use super::summary::{CacheEntry, Parallel, Summaries};
use super::trial::{Contest, MANY_ROUNDS, Trial};
use super::{Algorithm, Context, Goal, Options, Progress, Solver, Work};
use crate::budget::Budget;
use crate::plan::{Technique, Techniques};
use crate::{Error, Result, pool};

/// GLL gets this much work to find the first pairs, since a fixpoint of summaries yields none until it ends.
const HEAD_START: usize = 1 << 14;
/// Less, where an earlier query has left its summaries.
const SHORT_HEAD_START: usize = 1 << 11;
/// Summaries take on more threads for this much work, some 100 ms, be it done or foreseen. Each repeats what the seeds share.
const LONG: usize = 1 << 25;
/// Fewer seeds or calls than this have too little to share.
const MANY: usize = 32;

pub struct Strategy {
    stage: Stage,
    solvers: SmallVec<[Solver; 4]>,
    goal: Goal,
    algorithm: Algorithm,
    threads: usize,
    techniques: Techniques,
    /// Cleared for good once it has been tried.
    may_share: bool,
    trial: Trial,
    pace: Pace,
    cache: Option<CacheEntry>,
    /// What earlier queries of the plan have worked, which pays for tables that later ones will use.
    earlier_work: usize,
    /// False during a turn, and so after an error or a panic.
    is_sound: bool,
    budget: Budget,
}

#[allow(clippy::large_enum_variant, reason = "a query has one, and most never leave the first")]
enum Stage {
    Gll(SeedBySeed),
    Summary(Box<Summaries>, Option<Parallel>),
    Matrix(Box<Matrix<OnHost>>),
    Gpu(Box<Matrix<OnDevice>>),
}

impl Strategy {
    pub fn new(options: &Options, techniques: Techniques, cache: Option<CacheEntry>, budget: &Budget) -> Self {
        let mut strategy = Self {
            stage: Stage::Gll(SeedBySeed::new(budget)),
            solvers: SmallVec::new(),
            goal: options.goal,
            algorithm: options.algorithm,
            threads: options.threads.map_or_else(pool::default_threads, pool::usable_threads),
            techniques,
            may_share: techniques.has(Technique::SharedSuffixes),
            trial: if techniques.has(Technique::ForwardSearch) { Trial::Unused } else { Trial::Over },
            pace: Pace::default(),
            cache,
            earlier_work: 0,
            is_sound: true,
            budget: budget.clone(),
        };
        if let Some(device) = &options.device {
            let back_end = OnDevice::new(device.clone(), super::options::kernels(techniques), budget);
            strategy.stage = Stage::Gpu(Box::new(Matrix::new(back_end)));
            strategy.solvers.push(Solver::Gpu);
        } else if options.algorithm == Algorithm::Matrix {
            strategy.begin_matrices();
        }
        strategy
    }

    pub fn solvers(&self) -> &[Solver] {
        &self.solvers
    }

    pub fn gll(&self) -> Option<&SeedBySeed> {
        if let Stage::Gll(gll) = &self.stage { Some(gll) } else { None }
    }

    pub fn advance(&mut self, answers: &mut Answers, work: &mut Work<'_>) -> Result<Progress> {
        self.is_sound = false;
        self.choose(work.context, answers)?;
        if self.cache.is_some() && self.pace.work < SHORT_HEAD_START {
            work.shorten(SHORT_HEAD_START);
        }
        let (answered, listed) = (answers.answered, answers.listed());
        let began = matches!(self.stage, Stage::Summary(..)).then(Instant::now);
        let outcome = match &mut self.stage {
            Stage::Gll(gll) => {
                self.solvers.extend((self.solvers.last() != Some(&Solver::Gll)).then_some(Solver::Gll));
                match &mut self.trial {
                    Trial::Running(contest) => contest.advance(gll, answers, work),
                    Trial::Unused | Trial::Over => gll.advance(answers, work),
                }
            }
            Stage::Summary(own, None) => own.advance(answers, work),
            Stage::Summary(own, Some(parallel)) => parallel.advance(own, answers, work),
            Stage::Matrix(matrix) => matrix.advance(answers, work),
            Stage::Gpu(matrix) => matrix.advance(answers, work),
        };
        let progress = match (outcome, &self.stage) {
            // GLL keeps less of a regular query, and may fit where summaries did not.
            (Err(Error::Memory { .. }), Stage::Summary(..)) if !work.plan.has_calls => {
                self.begin_gll();
                Progress::Paused
            }
            (outcome, _) => outcome?,
        };
        self.pace.note(Lap {
            work: work.spent(),
            time: began.as_ref().map_or(Duration::ZERO, Instant::elapsed),
            seeds: answers.answered - answered,
            pairs: (answers.listed() - listed) as usize,
            rounds: if let Stage::Summary(own, _) = &self.stage { own.rounds_of_this_scc() } else { 0 },
        });
        self.is_sound = true;
        Ok(progress)
    }

    fn choose(&mut self, context: Context<'_>, answers: &mut Answers) -> Result<()> {
        if self.may_share && Summaries::can_solve(context) {
            self.consider_summaries(context, answers)?;
        }
        if let (Stage::Gll(gll), Trial::Running(contest)) = (&self.stage, &self.trial)
            && (contest.has_gll_lost(gll, &self.pace) || self.budget.available() < self.budget.used())
            && let Trial::Running(Contest { summaries, .. }) = std::mem::replace(&mut self.trial, Trial::Over)
        {
            self.begin_summaries(summaries, Solver::Summary, context, answers)?;
        }
        let Stage::Summary(summaries, parallel) = &self.stage else { return Ok(()) };
        if matches!(self.trial, Trial::Unused) && self.sharing_does_not_pay(summaries, context) {
            if let Stage::Summary(summaries, _) = self.begin_gll() {
                self.trial = Trial::Running(Contest::new(summaries, context.seeds.get(answers.answered), &self.pace));
            }
        } else if self.algorithm == Algorithm::Auto && self.matrices_would_win(summaries, context) {
            self.begin_matrices();
        } else if parallel.is_none()
            && self.threads_would_pay(context, answers)
            && let Stage::Summary(_, parallel) = &mut self.stage
        {
            *parallel = Some(Parallel::new(self.threads, answers.answered, context, self.techniques, &self.budget)?);
            self.solvers.push(Solver::ParallelSummary);
        }
        Ok(())
    }

    fn begin_matrices(&mut self) {
        let back_end = OnHost::new(self.threads, super::options::kernels(self.techniques), &self.budget);
        self.stage = Stage::Matrix(Box::new(Matrix::new(back_end)));
        self.solvers.push(Solver::Matrix);
    }

    fn consider_summaries(&mut self, context: Context<'_>, answers: &mut Answers) -> Result<()> {
        let Stage::Gll(gll) = &self.stage else { return Ok(()) };
        let mut kept = None;
        if let Some(cache) = &self.cache {
            let is_due = self.summaries_would_pay(gll, context)
                || (self.pace.work >= SHORT_HEAD_START && has_many_calls(gll, context));
            let has_answers = |kept: &Summaries| {
                self.pace.work == 0
                    && context.seeds.len < MANY
                    && context.seeds.some(0, MANY).all(|seed| kept.has_solved(seed, context))
            };
            (self.earlier_work, kept) = cache.borrow(&self.budget, |kept| is_due || has_answers(kept));
        }
        match kept {
            Some(kept) => self.begin_summaries(kept, Solver::KeptSummary, context, answers),
            None if self.summaries_would_pay(gll, context) => {
                let new = Box::new(Summaries::new(self.techniques, &self.budget)?);
                self.begin_summaries(new, Solver::Summary, context, answers)
            }
            None => Ok(()),
        }
    }

    fn begin_summaries(
        &mut self,
        own: Box<Summaries>,
        name: Solver,
        context: Context<'_>,
        answers: &mut Answers,
    ) -> Result<()> {
        self.solvers.push(name);
        if let Stage::Gll(gll) = &self.stage {
            gll.abandon(answers, context)?;
        }
        (self.stage, self.may_share) = (Stage::Summary(own, None), false);
        Ok(())
    }

    /// Returns the stage that it leaves.
    fn begin_gll(&mut self) -> Stage {
        std::mem::replace(&mut self.stage, Stage::Gll(SeedBySeed::new(&self.budget)))
    }

    /// On rings and long cycles a fixpoint gains a few ends in each of many rounds, and stores new sets for them where
    /// GLL adds them in place. It has shown that once it has cost an edge for every other end that its members could have.
    /// GLL would take on all later seeds too, so the fixpoint must also be a good part of the query.
    fn sharing_does_not_pay(&self, summaries: &Summaries, context: Context<'_>) -> bool {
        let members = summaries.largest_scc();
        let could_have = members.saturating_mul(members.min(context.view.vertex_count));
        let (rounds, cost) = (summaries.rounds_of_this_scc(), self.pace.stalled);
        let keeps_going_round = rounds >= 2 * MANY_ROUNDS && self.pace.late_rounds(rounds) >= MANY_ROUNDS;
        keeps_going_round && cost >= could_have / 2 && self.pace.work / 4 <= could_have.max(Work::TURN)
    }

    /// Too early, a query pays for tables as large as the graph. Too late, its calls go over the same ground.
    fn summaries_would_pay(&self, gll: &SeedBySeed, context: Context<'_>) -> bool {
        let Context { plan, view, is_whole, seeds, .. } = context;
        if !self.techniques.has(Technique::ForwardSearch) {
            return true;
        }
        let first_pairs_are_out = self.goal == Goal::Count || self.pace.work >= HEAD_START;
        let seeds_are_one_in = |share: usize| seeds.len >= MANY.max(view.vertex_count / share);
        let has_much_to_share = || if plan.has_calls { has_many_calls(gll, context) } else { seeds_are_one_in(64) };
        let has_earned_the_tables = || {
            let tables = view.vertex_count / 4;
            // With every edge at hand, summaries cost only their tables. Otherwise they read in smaller batches.
            let read = || view.relations.iter().map(|relation| relation.edge_count()).sum::<usize>();
            let price = if is_whole { tables } else { 4 * (tables + read()) };
            self.pace.work >= HEAD_START + price.saturating_sub(self.earlier_work)
        };
        first_pairs_are_out && ((is_whole && seeds_are_one_in(8)) || (has_much_to_share() && has_earned_the_tables()))
    }

    /// Each helper may come to hold as much as the query does now, and must not be why it runs out of memory.
    fn threads_would_pay(&self, context: Context<'_>, answers: &Answers) -> bool {
        let foreseen = self.pace.forecast(context.seeds.len - answers.answered, LONG / 16);
        let is_long = foreseen.max(self.pace.solving) >= LONG || !self.techniques.has(Technique::ForwardSearch);
        let has_room = || self.budget.available() / (4 * self.threads) >= self.budget.used();
        self.threads > 1 && context.is_whole && is_long && has_room()
    }

    /// Matrices can win where a strongly connected graph gives each call a set of its own, in few rounds. They cost some
    /// four edges a cell, which threads share. Too early, they are many times slower than summaries that were about to finish.
    fn matrices_would_win(&self, summaries: &Summaries, context: Context<'_>) -> bool {
        let (vertices, relations) = (context.view.vertex_count, context.view.relations);
        let cells = vertices.saturating_mul(vertices);
        let summaries_have_had_their_share = self.pace.work >= HEAD_START + cells.saturating_mul(4) / self.threads;
        let has_giant_scc = 4 * summaries.largest_scc() >= vertices;
        let rounds_are_heavy = self.pace.work / summaries.rounds().max(1) >= 16 * vertices;
        let is_plain = || context.is_whole && relations.iter().all(|relation| relation.shape().arity == 0);
        // Multiplying two nonterminals costs far more, unless the graph is so dense that the sums soon fill up.
        let products_are_cheap =
            || context.plan.is_linear() || relations.iter().all(|relation| relation.edge_count() >= 2 * vertices);
        let fits = || (cells / 4).saturating_mul(context.plan.states.len()) <= self.budget.available();
        summaries_have_had_their_share
            && has_giant_scc
            && rounds_are_heavy
            && is_plain()
            && products_are_cheap()
            && fits()
    }
}

impl Drop for Strategy {
    fn drop(&mut self) {
        if let Some(cache) = self.cache.take() {
            let summaries = match self.begin_gll() {
                Stage::Summary(summaries, _) if self.is_sound && summaries.is_idle() => Some(summaries),
                _ => None,
            };
            cache.leave(self.pace.work, summaries, self.solvers.contains(&Solver::KeptSummary));
        }
    }
}

/// Summaries keep a set for each vertex of a loop, where GLL keeps one for each call. So where a few calls with long
/// loops are most of the search, as from one start on a chain, GLL is linear and summaries are not.
fn has_many_calls(gll: &SeedBySeed, context: Context<'_>) -> bool {
    gll.group_count() >= MANY * context.plan.states.len() && gll.spread() >= MANY
}
