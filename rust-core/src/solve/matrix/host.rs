//! The back end that multiplies on the processor's own threads.
//!
//! The rows of one call, in all its states, are its [`CallRows`]; within a round the calls are independent, and threads
//! share them out.

use std::sync::Mutex;

use super::ends::EndMatrices;
use super::product::{Factors, Worker};
use super::rows::{self, CallRows};
use super::{BackEnd, Step, WORDS_AN_EDGE};
use crate::budget::Budget;
use crate::ids::CallId;
use crate::plan::Plan;
use crate::rsm::bindings::Envs;
use crate::sets::kernels::Kernels;
use crate::solve::answers::Answers;
use crate::solve::image::Transposes;
use crate::solve::{Context, Work};
use crate::source::Needs;
use crate::source::relation::Relation;
use crate::{Result, pool};

/// Less work than this is not worth waking a thread for.
const WORTH_A_THREAD: usize = 1 << 15;
/// The most calls in a batch.
const MOST_CALLS: usize = 1 << 10;

#[derive(Default)]
pub struct OnHost {
    calls: Vec<CallRows>,
    ends: EndMatrices,
    transposes: Transposes,
    /// The calls of this round, and how many of them the current phase has dealt with.
    round: Vec<CallId>,
    done: usize,
    /// The work that a call took in the last batch, to size the next.
    work_a_call: usize,
    workers: Vec<Worker>,
    envs: Mutex<Envs>,
}

impl BackEnd for OnHost {
    /// Opens the call of the next seed. This solver never hands a seed back, so that counts as answering it.
    fn start(&mut self, answers: &mut Answers, work: &mut Work<'_>) -> Result<Step> {
        let context = work.context;
        if answers.answered >= context.seeds.len {
            return Ok(Step::Last(0));
        }
        for seed in context.seeds.some(answers.answered, 1).filter(|&seed| context.may_call(Plan::START, seed)) {
            let call = self.ends.open(Plan::START, seed, context, &mut self.calls)?;
            self.calls[call.index()].is_seed = true;
        }
        answers.answered += 1;
        Ok(Step::More(rows::OVERHEAD))
    }

    fn begin_round(&mut self) -> Result<Option<usize>> {
        self.ends.next_round(&mut self.round)?;
        (self.done, self.work_a_call) = (0, 0);
        Ok(Some(self.round.len()).filter(|&calls| calls > 0))
    }

    fn multiply(&mut self, work: &mut Work<'_>, quota: usize) -> Result<Step> {
        if self.done < self.round.len() {
            return self.multiply_batch(work.context, work.needs, quota).map(Step::More);
        }
        self.done = 0;
        Ok(Step::Last(self.ends.forget_gains()))
    }

    fn publish(&mut self, answers: &mut Answers, context: Context<'_>) -> Result<Step> {
        if self.done < self.round.len() {
            self.publish_call(context, answers).map(Step::More)
        } else {
            Ok(Step::Last(0))
        }
    }

    /// Each round has handed over its own.
    fn hand_over(&mut self, _: &mut Answers, _: Context<'_>) -> Result<Step> {
        Ok(Step::Last(0))
    }
}

impl OnHost {
    pub fn new(threads: usize, kernels: Kernels, budget: &Budget) -> Self {
        let (ends, envs) = (EndMatrices::new(kernels, budget), Mutex::new(Envs::new(budget)));
        let workers = (0..threads).map(|_| Worker::new(kernels, budget)).collect();
        Self { ends, workers, envs, ..Self::default() }
    }

    /// Takes the next batch of the round's calls one product further.
    fn multiply_batch(&mut self, context: Context<'_>, needs: &mut Needs, quota: usize) -> Result<usize> {
        // A round's first batch is small, and no batch is far larger than all before it, since calls differ in cost.
        let count =
            (self.workers.len() * quota / self.work_a_call.max(1)).clamp(1, (4 * self.done + 8).min(MOST_CALLS));
        let batch = &self.round[self.done..self.round.len().min(self.done + count)];
        if !context.is_whole {
            batch.iter().try_for_each(|call| self.calls[call.index()].ask_for_rows(context, needs))?;
            if !needs.is_empty() {
                return Ok(batch.len());
            }
        }
        self.transposes.provide(context.view, Relation::is_whole, self.ends.account.budget())?;
        let mut preparation = 0;
        for &call in batch {
            if self.calls[call.index()].gains.is_empty() {
                preparation += self.ends.open_callees(call, context, &mut self.calls)?;
            }
        }
        let threads = if batch.len() * self.work_a_call < WORTH_A_THREAD { 1 } else { self.workers.len() };
        let workers = &mut self.workers[..threads];
        workers.iter_mut().try_for_each(|worker| worker.fit(context.view.vertex_count, &mut self.ends.account))?;

        let mut calls: Vec<_> = batch.iter().map(|&id| (id, std::mem::take(&mut self.calls[id.index()]))).collect();
        let factors = Factors { context, ends: &self.ends, transposes: &self.transposes, envs: &self.envs };
        let share = calls.len().div_ceil(16 * threads);
        let unclaimed = Mutex::new(calls.chunks_mut(share));
        pool::fork(workers, |worker| {
            while let Some(calls) = unclaimed.lock().ok().and_then(|mut rest| rest.next()) {
                worker.multiply(calls, factors);
            }
        });
        let work = workers.iter_mut().map(Worker::end_batch).sum::<Result<usize>>()?;
        self.work_a_call = work / batch.len();
        for (at, (id, mut call)) in (self.done..).zip(calls) {
            call.settle(&mut self.ends.account)?;
            if call.gains.is_empty() {
                self.round.swap(self.done, at);
                self.done += 1;
            }
            self.calls[id.index()] = call;
        }
        Ok(preparation + work / threads)
    }

    /// Makes what the next call has gained known to the other calls and to the caller.
    fn publish_call(&mut self, context: Context<'_>, answers: &mut Answers) -> Result<usize> {
        let id = self.round[self.done];
        self.done += 1;
        let mut work = rows::OVERHEAD;
        let call = &mut self.calls[id.index()];
        for (env, gain) in std::mem::take(&mut call.new_ends) {
            if call.is_seed {
                work += WORDS_AN_EDGE * answers.offer(call.origin, &[gain.flat()], gain.len(), context)?;
            }
            work += self.ends.publish(id, env, gain, context.view.vertex_count)?;
        }
        call.settle(&mut self.ends.account)?;
        if call.has_gains() {
            self.ends.schedule(id)?;
        }
        Ok(work)
    }
}
