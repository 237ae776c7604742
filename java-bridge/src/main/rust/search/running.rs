//! A search at work: turns of the run, the reads between them, and the batches of rows.

use std::time::{Duration, Instant};

use cfpq_core::budget::Account;
use cfpq_core::ids::{TerminalId, VertexId};
use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::solve::{Ends, Turn, Vertices, drive};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use super::intake::Intake;
use super::job::{Job, Order};
use super::lender::{Lender, Settled};
use super::rows::{self, ForestRows};
use super::wanted::Wanted;
use crate::error::{Fault, Result};
use crate::protocol::Reply;
use crate::snapshot::{Slot, State};
use crate::words::Write;

/// After so long Java gets the chance to stop the search, and the rows that there are.
const SLICE: Duration = Duration::from_millis(2);

/// Rows wait for more until there are so many words of them, or the search has read so many rows of relations
/// meanwhile. A small search thus ends in its first batch, and pins nothing.
const BATCH_WORDS: usize = 2048;
const BATCH_READS: usize = 256;

pub struct Running {
    job: Job,
    slots: Vec<Slot>,
    /// Whether Java has been told the run's terminals. A search that reads nothing never tells.
    introduced: bool,
    /// Whether the run counts through the snapshot's vertices, and that may still lack some start.
    needs_cover: bool,
    settled: Option<Settled>,
    needs: Wanted,
    pins: Wanted,
    batch: Batch,
    ending: Option<Ending>,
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
    pub fn new(order: &Order, ends: Ends, context: &Context) -> Result<Self> {
        let Context { grammar, snapshot, budget, .. } = context;
        let needs_cover = ends.starts == Vertices::All && ends.targets == Vertices::All;
        let job = order.start(grammar.query(), ends, budget)?;
        let slots = snapshot.slots(job.run().terminals(), job.run().traced())?;
        let (words, vertices, pinned) = Default::default();
        let batch = Batch { words, reads: 0, sealed: false, vertices, pinned, account: budget.account() };
        let (needs, pins) = (Wanted::new(budget), Wanted::new(budget));
        Ok(Self { job, slots, introduced: false, needs_cover, settled: None, needs, pins, batch, ending: None })
    }

    pub fn terminals(&self) -> &[Terminal] {
        self.job.run().terminals()
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// Java's answer is complete.
    pub fn conclude(&mut self, intake: &mut Intake, context: &Context) -> Result<()> {
        for wanted in [&mut self.needs, &mut self.pins] {
            intake.conclude(wanted.asked(), &context.snapshot, &self.slots)?;
            wanted.answered();
        }
        Ok(())
    }

    pub fn advance(&mut self, intake: &mut Intake, context: &Context, body: &mut Vec<i64>) -> Result<Reply> {
        let began = Instant::now();
        loop {
            if intake.is_building() {
                intake.build(&context.snapshot, &self.slots)?;
            } else if let Some(reply) = self.pending_reply(intake, context, body)? {
                return Ok(reply);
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

    /// What must be replied before the next turn, if anything.
    fn pending_reply(&mut self, intake: &mut Intake, context: &Context, body: &mut Vec<i64>) -> Result<Option<Reply>> {
        if self.needs_cover && self.request_cover(context, body)? {
            return Ok(Some(Reply::CoverWanted));
        }
        let batch = &self.batch;
        if !batch.sealed
            && (batch.words.len() >= BATCH_WORDS || (!batch.words.is_empty() && batch.reads >= BATCH_READS))
        {
            self.seal(context)?;
        }
        if self.request_edges(context, body)? {
            return Ok(Some(Reply::EdgesWanted));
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

    /// A path that is not empty starts at a vertex of some relation, so whole relations make up for a list of nodes.
    fn request_cover(&mut self, context: &Context, request: &mut Vec<i64>) -> Result<bool> {
        let state = context.snapshot.read()?;
        let nullable = context.grammar.matches_empty_path();
        let opening_tests = FxHashSet::from_iter(context.grammar.opening_tests());
        let first = Vec::from_iter((0..self.slots.len()).filter(|&at| opening_tests.contains(&self.terminals()[at])));
        let has_starts = match first[..] {
            [] => !nullable && state.are_whole(&self.slots),
            _ => first.iter().all(|&at| state.relation(self.slots[at]).is_whole()),
        };
        self.needs_cover = !(state.has_all_nodes || has_starts);
        if self.needs_cover {
            self.introduce(&state, context, request);
            request.put(nullable);
            first.into_iter().for_each(|at| request.put_size(at));
        }
        Ok(self.needs_cover)
    }

    /// The pins of a sealed batch come first, so that its rows do not wait for the search's next step.
    fn request_edges(&mut self, context: &Context, request: &mut Vec<i64>) -> Result<bool> {
        if (if self.batch.sealed { &self.pins } else { &self.needs }).len() == 0 {
            return Ok(false);
        }
        let state = context.snapshot.read()?;
        // The first request is of rows just gathered, so it is never found to be empty.
        self.introduce(&state, context, request);
        let wanted = if self.batch.sealed { &mut self.pins } else { &mut self.needs };
        Ok(wanted.request(&state, &self.slots, request))
    }

    fn introduce(&mut self, state: &State, context: &Context, request: &mut Vec<i64>) {
        if !std::mem::replace(&mut self.introduced, true) {
            request.put_size(context.grammar.layout(self.terminals()));
            let whole = (0..self.slots.len()).filter(|&at| state.relation(self.slots[at]).is_whole());
            request.put_size(whole.clone().count());
            whole.for_each(|at| request.put_size(at));
        }
    }

    /// Returns whether the batch now holds the last rows.
    fn take_turns(&mut self, context: &Context, began: Instant) -> Result<bool> {
        let mut lender = Lender { context, slots: &self.slots, settled: &mut self.settled, needs: &mut self.needs };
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
                Job::Pairs(_) | Job::Paths(_) | Job::Subgraph(_) => return Ok(true),
            },
        }
        Ok(false)
    }

    /// Returns whether these are the last rows.
    fn collect_rows(&mut self, state: &State, sees_writes: bool) -> Result<bool> {
        let Batch { words, vertices, account, .. } = &mut self.batch;
        let pinning = sees_writes && self.settled.is_none();
        match &self.job {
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
            Job::AnyPair(_) | Job::Count(_) | Job::Forest(..) => {}
        }
        Ok(false)
    }

    /// Closes the batch, and asks for what is unknown at its vertices.
    fn seal(&mut self, context: &Context) -> Result<()> {
        let Batch { vertices, pinned, account, sealed, .. } = &mut self.batch;
        *sealed = true;
        if self.settled.is_some() {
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
        for (terminal, &slot) in self.slots.iter().enumerate() {
            let relation = state.relation(slot);
            for &vertex in if relation.is_whole() { &[] } else { &vertices[..new] } {
                if relation.targets(vertex).is_none() {
                    self.pins.add(TerminalId::new(terminal), vertex)?;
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
