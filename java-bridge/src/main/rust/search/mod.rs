//! One search, as a state machine that Java drives: admit the listed nodes, then take turns and hand over rows.
//!
//! Before a node goes out in a row of an unfinished search, every terminal's row at that node is read (*pinned*).
//! The caller may then write at that node, even relationships that the grammar walks, and the search never sees it.
//! That is dear at hubs, so it is left out where the graph itself hides the caller's writes.

mod admission;
mod intake;
mod job;
mod lender;
mod rows;
mod running;
mod wanted;

use std::sync::Arc;

use cfpq_core::budget::Budget;

use self::admission::Admission;
use self::intake::Intake;
use self::job::Order;
use self::running::Running;
use crate::cache::Version;
use crate::error::Result;
use crate::grammar::Grammar;
use crate::process::{OpenSearch, Process};
use crate::protocol::Reply;
use crate::snapshot::Snapshot;
use crate::words::Reader;

pub struct Search {
    stage: Stage,
    intake: Intake,
    context: Context,
    /// What this search has added to a shared snapshot.
    contributed: usize,
    shared: bool,
    /// Last, so that the search counts as open until all else is freed.
    open: OpenSearch,
}

/// What every stage works with.
struct Context {
    grammar: Arc<Grammar>,
    snapshot: Arc<Snapshot>,
    budget: Budget,
    /// Whether reads could meet what the caller writes meanwhile.
    sees_writes: bool,
}

enum Stage {
    Admitting(Admission, Order),
    Running(Box<Running>),
}

impl Search {
    /// Reads what `Question.java` writes.
    pub fn open(grammar: Arc<Grammar>, opening: &mut Reader<'_>) -> Result<Self> {
        let open = Process::get()?.open_search();
        let budget = open.0.queries.child();
        let version = opening.optional(|words| Ok(Version { graph: words.word()?, number: words.word()? }))?;
        // Who may traverse everything may still not read every property.
        let joined = version.filter(|_| !grammar.reads_properties()).and_then(|version| open.0.cache.join(version));
        let shared = joined.is_some();
        let snapshot = joined.unwrap_or_else(|| Arc::new(Snapshot::private(budget.clone())));
        let sees_writes = opening.word()? != 0;
        let stage = Stage::Admitting(Admission::read(opening, &budget)?, Order::read(opening, snapshot.summaries())?);
        let intake = Intake::new(&budget);
        let context = Context { grammar, snapshot, budget, sees_writes };
        Ok(Self { stage, intake, context, contributed: 0, shared, open })
    }

    /// Works until there is something to reply, and writes the reply.
    pub fn advance(&mut self, reply: &mut Vec<i64>) -> Result<Reply> {
        let header = reply.len();
        reply.extend([0, 0]);
        let kind = self.step(reply);
        self.settle();
        let kind = kind?;
        // A search that ends within one call is still held to its host's limit.
        let bytes = if kind == Reply::LastRows { self.context.budget.peak() } else { self.bytes() };
        reply[header..header + 2].copy_from_slice(&[bytes as i64, kind as i64]);
        Ok(kind)
    }

    /// Takes a part of the answer to the last reply.
    pub fn supply(&mut self, part: &mut Reader<'_>) -> Result<()> {
        let taken = match &self.stage {
            Stage::Admitting(..) => self.intake.take(part, &self.context.snapshot, &[], &[]),
            Stage::Running(running) => {
                self.intake.take(part, &self.context.snapshot, running.terminals(), running.slots())
            }
        };
        self.settle();
        taken
    }

    /// Takes the rest of the answer.
    pub fn conclude(&mut self, rest: &mut Reader<'_>) -> Result<()> {
        self.supply(rest)?;
        if let Stage::Running(running) = &mut self.stage {
            running.conclude(&mut self.intake, &self.context)?;
        }
        Ok(())
    }

    /// The bytes that are held for this search alone.
    pub fn bytes(&self) -> usize {
        let Context { snapshot, budget, .. } = &self.context;
        budget.used() + if self.shared && !snapshot.is_cached() { self.contributed } else { 0 }
    }

    fn step(&mut self, body: &mut Vec<i64>) -> Result<Reply> {
        loop {
            match &mut self.stage {
                Stage::Running(running) => return running.advance(&mut self.intake, &self.context, body),
                Stage::Admitting(admission, order) => {
                    let Some(ends) = admission.advance(&self.context.snapshot, body)? else {
                        return Ok(Reply::NodesWanted);
                    };
                    self.stage = Stage::Running(Box::new(Running::new(order, ends, &self.context)?));
                }
            }
        }
    }

    fn settle(&mut self) {
        self.contributed += self.intake.take_growth();
        if self.shared {
            self.open.0.cache.trim();
        }
    }
}
