//! A search at work: turns of the run, the reads between them, and the batches of rows.

use std::time::{Duration, Instant};

use cfpq_core::budget::Account;
use cfpq_core::ids::{TerminalId, VertexId};
use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::solve::{Ends, Turn, Vertices, drive};
use rustc_hash::FxHashMap;

use super::Context;
use super::intake::Intake;
use super::job::{Job, Order};
use super::reading::Reading;
use super::rows::{self, ForestRows};
use crate::error::{Fault, Result};
use crate::protocol::Reply;
use crate::snapshot::{Slot, State};
use crate::watch::Refresh;
use crate::words::{Reader, Write};

/// After so long Java gets the chance to stop the search, and the rows that there are.
const SLICE: Duration = Duration::from_millis(2);

/// Rows wait for more until there are so many words of them, or the search has read so many rows of relations
/// meanwhile. A small search thus ends in its first batch, and pins nothing.
const BATCH_WORDS: usize = 2048;
const BATCH_READS: usize = 256;

pub struct Running {
    /// Before the job, so that a watch that is given back has its relations to itself.
    reading: Reading,
    job: Job,
    /// Until the first turn.
    prelude: Option<Prelude>,
    batch: Batch,
    ending: Option<Ending>,
}

struct Prelude {
    /// Whether the run counts through the snapshot's vertices, so that those must include every start.
    needs_cover: bool,
    /// What the job was made from, if it may have to be made again.
    again: Option<(Order, Ends)>,
}

enum Ending {
    /// Rows that were found before an error go out first: a caller with a limit may want no more.
    Failed(Fault),
    Forest(Box<ForestRows>),
}

struct Batch {
    words: Vec<i64>,
    reads: usize,
    /// It takes no more rows, and goes out when its pins have been read.
    sealed: bool,
    /// Its vertices, with repeats.
    vertices: Vec<VertexId>,
    pinned: FxHashMap<VertexId, ()>,
    account: Account,
}

impl Running {
    pub fn new(mut order: Order, ends: Ends, intake: &mut Intake, context: &Context) -> Result<Self> {
        let Context { grammar, snapshot, budget, .. } = context;
        let (query, needs_cover) = (grammar.query(), ends.starts == Vertices::All && ends.targets == Vertices::All);
        let (mut kept, all) = (None, needs_cover.then(|| ends.clone()));
        if let Some((shared, own)) = snapshot.summaries().zip(order.summaries()) {
            *own = shared.of(query.rsm());
            kept = own.clone().map(|cache| (shared, cache, ends.clone()));
        }
        let mut job = order.start(grammar, ends, budget)?;
        let slots = snapshot.slots(query.rsm(), job.run().terminals(), job.run().traced())?;
        // A commit may have come between the solved calls and the slots.
        if let Some((_, _, ends)) = kept.filter(|(shared, cache, _)| !shared.has(cache)) {
            order.summaries().map(Option::take);
            job = order.start(grammar, ends, budget)?;
        }
        Self::of(job, slots, Prelude { needs_cover, again: all.map(|ends| (order, ends)) }, intake, context)
    }

    pub fn refreshing(refresh: Refresh, intake: &mut Intake, context: &Context) -> Result<Self> {
        let (slots, needs_cover) = (refresh.watch.slots.clone(), refresh.watch.is_of_all);
        Self::of(Job::Refresh(refresh), slots, Prelude { needs_cover, again: None }, intake, context)
    }

    fn of(job: Job, slots: Vec<Slot>, prelude: Prelude, intake: &mut Intake, context: &Context) -> Result<Self> {
        let reading = Reading::new(job.run().terminals(), slots, intake, context)?;
        let (words, vertices, pinned) = Default::default();
        let batch = Batch { words, reads: 0, sealed: false, vertices, pinned, account: context.budget.account() };
        Ok(Self { job, reading, prelude: Some(prelude), batch, ending: None })
    }

    pub fn terminals(&self) -> &[Terminal] {
        self.job.run().terminals()
    }

    /// Java's answer is complete.
    pub fn conclude(&mut self, intake: &mut Intake, context: &Context) -> Result<()> {
        self.reading.conclude(intake, context)
    }

    /// Returns false, and reads nothing, unless facts were asked for.
    pub fn take_facts(&mut self, answer: &mut Reader<'_>, context: &Context) -> Result<bool> {
        match &mut self.job {
            Job::Round(round) if round.awaits_facts() => {
                self.reading.recount_vertices();
                round.take_facts(answer, &mut *context.snapshot.write()?).map(|()| true)
            }
            _ => Ok(false),
        }
    }

    pub fn advance(&mut self, intake: &mut Intake, context: &Context, body: &mut Vec<i64>) -> Result<Reply> {
        let began = Instant::now();
        loop {
            if intake.is_building() {
                intake.build(&context.snapshot, self.terminals(), &self.reading.slots)?;
            } else if let Some(reply) = self.pending_reply(intake, context, body)? {
                if reply != Reply::Paused {
                    return Ok(reply);
                }
            } else {
                match self.take_turns(context, began) {
                    Ok(false) => {}
                    Ok(true) => return Ok(self.batch.send(body, Reply::LastRows)),
                    Err(fault) if self.batch.words.is_empty() => return Err(fault),
                    Err(fault) => {
                        self.ending = Some(Ending::Failed(fault));
                        return Ok(self.batch.send(body, Reply::Rows));
                    }
                }
            }
            if began.elapsed() >= SLICE {
                if self.batch.words.is_empty() || self.batch.sealed || intake.is_building() {
                    return Ok(Reply::Paused);
                }
                self.seal(context)?;
            }
        }
    }

    /// What must be replied before the next turn, if anything. `Paused` is work to be done first, and needs no reply.
    fn pending_reply(&mut self, intake: &mut Intake, context: &Context, body: &mut Vec<i64>) -> Result<Option<Reply>> {
        let batch = &self.batch;
        if !batch.sealed
            && (batch.words.len() >= BATCH_WORDS || (!batch.words.is_empty() && batch.reads >= BATCH_READS))
        {
            self.seal(context)?;
        }
        // The pins of a sealed batch come first, so that its rows do not wait for the search's next step.
        let terminals = self.job.run().terminals();
        if let Some(reply) = self.reading.request_edges(self.batch.sealed, terminals, intake, context, body)? {
            return Ok(Some(reply));
        }
        if self.prelude.as_ref().is_some_and(|prelude| prelude.needs_cover)
            && let Some(reply) = self.reading.request_cover(terminals, intake, context, body)?
        {
            return Ok(Some(reply));
        }
        match (self.prelude.take(), &mut self.job) {
            (Some(_), Job::Refresh(refresh)) => refresh.begin(&context.snapshot.read()?.vertices)?,
            (Some(Prelude { again: Some((order, ends)), .. }), _) => {
                self.leave_out_deleted_nodes(&order, ends, context)?
            }
            _ => {}
        }
        if let Job::Round(round) = &mut self.job {
            return Ok(round.request(body));
        }
        if self.batch.sealed {
            return Ok(Some(self.batch.send(body, Reply::Rows)));
        }
        match self.ending.take() {
            None => Ok(None),
            Some(Ending::Failed(fault)) => Err(fault),
            Some(Ending::Forest(mut forest)) => {
                let reply = forest.advance(&mut intake.names, &context.snapshot.read()?.vertices, body)?;
                self.ending = Some(Ending::Forest(forest));
                Ok(Some(reply))
            }
        }
    }

    /// The vertex of a deleted node has no rows, but the empty path would match there.
    fn leave_out_deleted_nodes(&mut self, order: &Order, ends: Ends, context: &Context) -> Result<()> {
        let state = context.snapshot.read()?;
        if !context.grammar.matches_empty_path() || state.vertices.are_all_present() {
            return Ok(());
        }
        let _list = context.budget.booked(state.vertices.len() * size_of::<VertexId>())?;
        let present = (0..state.vertices.len()).map(VertexId::new).filter(|&it| state.vertices.is_present(it));
        let ends = Ends { starts: Vertices::Listed(present.collect()), ..ends };
        drop(state);
        let job = order.start(&context.grammar, ends, &context.budget)?;
        if job.run().terminals() != self.terminals() {
            return Err(Fault::Internal("listing the starts changed a search's plan"));
        }
        self.job = job;
        Ok(())
    }

    /// Returns whether the batch now holds the last rows.
    fn take_turns(&mut self, context: &Context, began: Instant) -> Result<bool> {
        if let Job::Round(round) = &mut self.job {
            round.run.meet(&*context.snapshot.read()?)?;
        }
        let mut lender = self.reading.lender(context);
        match drive(self.job.run_mut(), &mut lender, |_| began.elapsed() < SLICE)? {
            Turn::Paused => {}
            Turn::Need => self.batch.reads += self.job.run().needs().len(),
            Turn::Rows => return self.collect_rows(&*context.snapshot.read()?, context.sees_writes),
            Turn::Done => match &mut self.job {
                Job::Count(run) => {
                    self.batch.words.put(run.count().cast_signed());
                    return Ok(true);
                }
                Job::AnyPair(_) => {
                    self.batch.words.put(false);
                    return Ok(true);
                }
                Job::Forest(run, format) => {
                    let forest = run.take_forest().ok_or(Fault::Internal("a search ended without its forest"))?;
                    self.ending = Some(Ending::Forest(Box::new(ForestRows::new(forest, *format, &context.budget))));
                }
                Job::Refresh(refresh) => {
                    refresh.finish(&mut self.batch.words);
                    return Ok(true);
                }
                Job::Round(round) => {
                    let mut rows = Vec::new();
                    round.write_rows(&mut *context.snapshot.write()?, &mut rows)?;
                    self.batch.words = rows;
                    return Ok(true);
                }
                Job::Pairs(_) | Job::Refined(_) | Job::Paths(_) | Job::Subgraph(_) => return Ok(true),
            },
        }
        Ok(false)
    }

    /// Returns whether these are the last rows.
    fn collect_rows(&mut self, state: &State, sees_writes: bool) -> Result<bool> {
        let Batch { words, vertices, account, .. } = &mut self.batch;
        let pinning = sees_writes && !self.reading.is_settled();
        match &mut self.job {
            Job::Round(round) => round.note_wanted(state)?,
            Job::Pairs(run) => {
                account.reserve(words, 2 * run.pairs().len())?;
                rows::write_pairs(run.pairs(), &state.vertices, words);
                if pinning {
                    account.reserve(vertices, 2 * run.pairs().len())?;
                    for with_first in run.pairs().chunk_by(|a, b| a.0 == b.0) {
                        vertices.push(with_first[0].0);
                        vertices.extend(with_first.iter().map(|pair| pair.1));
                    }
                }
            }
            Job::Refined(run) => {
                account.reserve(words, 3 * run.pairs().len())?;
                rows::write_verdicts(run.pairs(), &state.vertices, words);
                if pinning {
                    account.reserve(vertices, 2 * run.pairs().len())?;
                    vertices.extend(run.pairs().iter().flat_map(|&(first, second, _)| [first, second]));
                }
            }
            Job::Paths(run) => {
                for path in run.paths() {
                    account.reserve(words, rows::path_words(path))?;
                    rows::write_path(path, &state.vertices, words);
                    if pinning {
                        account.reserve(vertices, path.steps.len() + 1)?;
                        vertices.extend((0..=path.steps.len()).map(|steps| path.vertex(steps)));
                    }
                }
            }
            Job::Subgraph(run) => {
                account.reserve(words, run.vertices().len() + run.edges().len())?;
                rows::write_subgraph(run, &state.vertices, words);
            }
            Job::AnyPair(run) if !run.pairs().is_empty() => {
                words.put(true);
                return Ok(true);
            }
            Job::AnyPair(_) | Job::Count(_) | Job::Forest(..) | Job::Refresh(_) => {}
        }
        Ok(false)
    }

    /// Closes the batch, and asks for what is unknown at its vertices.
    fn seal(&mut self, context: &Context) -> Result<()> {
        let Batch { vertices, pinned, account, sealed, .. } = &mut self.batch;
        *sealed = true;
        if self.reading.is_settled() {
            vertices.clear();
            return Ok(());
        }
        let mut new = 0;
        for at in 0..vertices.len() {
            account.reserve_entry(pinned)?;
            if pinned.insert(vertices[at], ()).is_none() {
                vertices[new] = vertices[at];
                new += 1;
            }
        }
        let state = context.snapshot.read()?;
        for (terminal, slot) in self.reading.slots.iter().enumerate() {
            let relation = state.relations.get(slot);
            for &vertex in if relation.is_whole() { &[] } else { &vertices[..new] } {
                if relation.targets(vertex).is_none() {
                    self.reading.pins.add(TerminalId::new(terminal), vertex)?;
                }
            }
        }
        vertices.clear();
        Ok(())
    }
}

impl Batch {
    fn send(&mut self, body: &mut Vec<i64>, reply: Reply) -> Reply {
        body.extend_from_slice(&self.words);
        self.words.clear();
        (self.reads, self.sealed) = (0, false);
        reply
    }
}
