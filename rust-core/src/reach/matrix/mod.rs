//! The Boolean-matrix algorithm of Azimov and Grigorev, for dense graphs.
//!
//! Each state of the plan is a nonterminal with a matrix: row u, column v says that the call at u
//! reaches the state at v. A transition q → q′ on X is the rule `Q′ → Q X`, and a box's own matrix N
//! is the sum of its final states'. A round multiplies only what the last one added:
//!
//! ΔQ′ = (ΔQ · X + Q · ΔX) − Q′
//!
//! Only the rows of calls that the starts lead to exist. The rows of one call, in all its states, are
//! a [`Line`]; within a round the lines are independent, and threads share them out.

mod ends;
mod line;
mod product;

use std::sync::Mutex;

use self::ends::EndMatrices;
use self::line::Line;
use self::product::{Factors, Worker};
use super::answers::{Answers, Starts};
use super::image::Transposes;
use super::{Context, Progress};
use crate::bindings::Envs;
use crate::budget::{Account, Budget};
use crate::ids::dense_id;
use crate::run::Needs;
use crate::sets::kernels::Kernels;
use crate::{Result, pool};

dense_id!(LineId);

/// Less work than this is not worth waking a thread for.
const WORTH_A_THREAD: usize = 1 << 15;
/// Products are mostly whole words, which are quicker than the edges that quotas count.
const WORDS_AN_EDGE: usize = 8;

pub struct Matrix {
    lines: Vec<Line>,
    ends: EndMatrices,
    transposes: Transposes,
    /// The lines of this round, and how many of them the current phase has dealt with.
    round: Vec<LineId>,
    done: usize,
    phase: Phase,
    /// The work that a line took in the last batch, to size the next.
    work_a_line: usize,
    workers: Vec<Worker>,
    kernels: Kernels,
    envs: Mutex<Envs>,
    account: Account,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Starting,
    Multiplying,
    Publishing,
}

impl Matrix {
    pub fn new(threads: usize, kernels: Kernels, budget: &Budget) -> Self {
        Self {
            lines: Vec::new(),
            ends: EndMatrices::new(kernels, budget),
            transposes: Transposes::default(),
            round: Vec::new(),
            done: 0,
            phase: Phase::Starting,
            work_a_line: 0,
            workers: (0..threads).map(|_| Worker::new(kernels)).collect(),
            kernels,
            envs: Mutex::new(Envs::new(budget)),
            account: budget.account(),
        }
    }

    /// Works until `quota` is spent, or edges are missing, or the answers are full, or all is done.
    pub fn advance(
        &mut self,
        context: Context<'_>,
        starts: &mut Starts,
        answers: &mut Answers,
        needs: &mut Needs,
        quota: usize,
    ) -> Result<(Progress, usize)> {
        let (mut work, quota) = (0, quota * WORDS_AN_EDGE);
        while work < quota && !answers.is_full() && needs.is_empty() {
            let has_lines = self.done < self.round.len();
            work += match self.phase {
                Phase::Starting if starts.answered < starts.len() => self.start(context, starts)?,
                Phase::Multiplying if has_lines => self.multiply(context, needs, quota)?,
                Phase::Multiplying => {
                    (self.phase, self.done) = (Phase::Publishing, 0);
                    self.ends.forget_gains()
                }
                Phase::Publishing if has_lines => self.publish(context, answers)?,
                Phase::Starting | Phase::Publishing => {
                    self.ends.next_round(&mut self.round)?;
                    if self.round.is_empty() {
                        return Ok((Progress::Finished, work / WORDS_AN_EDGE));
                    }
                    (self.phase, self.done, self.work_a_line) = (Phase::Multiplying, 0, 0);
                    self.round.len()
                }
            };
        }
        Ok((Progress::Paused, work / WORDS_AN_EDGE))
    }

    /// Opens the call of the next start. This solver never hands a start back, so that counts as answering it.
    fn start(&mut self, context: Context<'_>, starts: &mut Starts) -> Result<usize> {
        for start in starts.ahead(1).filter(|&start| context.may_go_on(context.plan.start, start)) {
            let line = self.ends.open(context.plan.start, start, context, &mut self.lines)?;
            self.lines[line.index()].is_start = true;
        }
        starts.answered += 1;
        Ok(line::OVERHEAD)
    }

    /// Takes the next batch of the round's lines one product further.
    fn multiply(&mut self, context: Context<'_>, needs: &mut Needs, quota: usize) -> Result<usize> {
        // A round's first batch is small, and no batch is far larger than all before it, since lines differ in cost.
        let count = (self.workers.len() * quota / self.work_a_line.max(1)).clamp(1, 4 * self.done + 8);
        let batch = &self.round[self.done..self.round.len().min(self.done + count)];
        if !context.is_whole {
            batch.iter().try_for_each(|line| self.lines[line.index()].ask_for_rows(context, needs))?;
            if !needs.is_empty() {
                return Ok(batch.len());
            }
        }
        self.transposes.provide(&self.workers[0].demand, context, &mut self.account)?;
        let mut preparation = 0;
        for &line in batch {
            preparation += self.ends.open_callees(line, context, &mut self.lines)?;
        }
        let threads = if batch.len() * self.work_a_line < WORTH_A_THREAD { 1 } else { self.workers.len() };
        let workers = &mut self.workers[..threads];
        workers.iter_mut().try_for_each(|worker| worker.fit(context.view.vertex_count, &mut self.account))?;

        let mut lines: Vec<_> = batch.iter().map(|&id| (id, std::mem::take(&mut self.lines[id.index()]))).collect();
        let factors = Factors {
            context,
            ends: &self.ends,
            transposes: &self.transposes,
            envs: &self.envs,
            kernels: self.kernels,
        };
        let share = lines.len().div_ceil(16 * threads);
        let unclaimed = Mutex::new(lines.chunks_mut(share));
        pool::fork(workers, |worker| {
            while let Some(lines) = unclaimed.lock().ok().and_then(|mut rest| rest.next()) {
                worker.multiply(lines, factors);
            }
        });
        let work = workers.iter_mut().map(Worker::take_outcome).sum::<Result<usize>>()?;
        // What a batch allocates is bounded by its work, so it can be charged afterwards.
        for (id, mut line) in lines {
            line.settle(&mut self.account)?;
            self.lines[id.index()] = line;
        }
        self.work_a_line = work / batch.len();
        self.done += batch.len();
        Ok(preparation + work / threads)
    }

    /// Makes what the next line has gained known to the other lines and to the caller.
    fn publish(&mut self, context: Context<'_>, answers: &mut Answers) -> Result<usize> {
        let id = self.round[self.done];
        self.done += 1;
        let mut work = line::OVERHEAD;
        let line = &mut self.lines[id.index()];
        for (env, gain) in std::mem::take(&mut line.new_ends) {
            if line.is_start {
                work += WORDS_AN_EDGE * answers.offer_parts(line.origin, &[gain.flat()], gain.len())?;
            }
            work += self.ends.publish(id, env, gain, context.view.vertex_count)?;
        }
        line.settle(&mut self.account)?;
        if line.has_gains() {
            self.ends.schedule(id)?;
        }
        Ok(work)
    }
}
