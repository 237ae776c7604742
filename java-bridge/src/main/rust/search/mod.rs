//! One search, as a state machine that Java drives: admit the listed nodes, then take turns and hand over rows.
//!
//! Before a node goes out in a row of an unfinished search, every terminal's row at that node is read (*pinned*).
//! The caller may then write at that node, even relationships that the grammar walks, and the search never sees it.
//! That is dear at hubs, so it is left out where the graph itself hides the caller's writes.

mod admission;
mod filtering;
mod intake;
mod job;
mod lender;
mod reading;
mod round;
mod rows;
mod running;
mod wanted;

use std::sync::Arc;

use cfpq_core::budget::Budget;
use cfpq_core::rsm::terminal::Terminal;

use self::admission::Admission;
use self::intake::Intake;
use self::job::Order;
use self::running::Running;
use crate::cache::Version;
use crate::changes::Changes;
use crate::error::{Fault, Result};
use crate::grammar::Grammar;
use crate::process::{OpenSearch, Process};
use crate::protocol::Reply;
use crate::snapshot::Snapshot;
use crate::watch::{Listing, Refresh, Watch};
use crate::words::Reader;

pub struct Search {
    stage: Stage,
    intake: Intake,
    context: Context,
    /// What this search has added to a shared snapshot.
    contributed: usize,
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

/// The stages are gone by now, and their slots with them.
impl Drop for Context {
    fn drop(&mut self) {
        self.snapshot.release();
    }
}

enum Stage {
    Admitting(Admission, Option<Task>),
    Running(Box<Running>),
    Listing(Listing),
}

impl Stage {
    fn terminals(&self) -> &[Terminal] {
        if let Self::Running(running) = self { running.terminals() } else { &[] }
    }
}

enum Task {
    Order(Order),
    Refresh(Refresh),
}

impl Search {
    /// Reads what `Question.java` writes.
    pub fn open(grammar: Arc<Grammar>, opening: &mut Reader<'_>) -> Result<Self> {
        let open = Process::get()?.open_search();
        let own_limit = opening.optional(|words| Ok(open.0.budget_apart(words.number()?, &words.string()?)))?;
        let budget = own_limit.unwrap_or_else(|| open.0.queries.child());
        let version = opening.optional(|words| Ok(Version { graph: words.word()?, number: words.word()? }))?;
        let joined = version.and_then(|version| open.0.cache.join(version));
        let snapshot = joined.unwrap_or_else(|| Arc::new(Snapshot::private(budget.clone())));
        let sees_writes = opening.word()? != 0;
        let stage = Stage::Admitting(Admission::read(opening, &budget)?, Some(Task::Order(Order::read(opening)?)));
        Ok(Self::new(stage, Context { grammar, snapshot, budget, sees_writes }, open))
    }

    /// One whose only row is the watch's next version.
    pub fn refreshing(watch: Arc<Watch>, request: &mut Reader<'_>) -> Result<Self> {
        let (context, open) = Self::context_of(&watch)?;
        let refresh = watch.refresh(request.optional(Changes::read)?)?;
        let admission = Admission::new([Some(refresh.doubtful_nodes()), None, None, None], &context.budget)?;
        Ok(Self::new(Stage::Admitting(admission, Some(Task::Refresh(refresh))), context, open))
    }

    /// One whose rows are what has changed in the watch since a version.
    pub fn listing(watch: Arc<Watch>, since: u64) -> Result<Self> {
        let (context, open) = Self::context_of(&watch)?;
        Ok(Self::new(Stage::Listing(Listing::new(watch, since)), context, open))
    }

    fn context_of(watch: &Watch) -> Result<(Context, OpenSearch)> {
        let open = Process::get()?.open_search();
        let (grammar, snapshot, budget) = (watch.grammar.clone(), watch.snapshot.clone(), open.0.queries.child());
        Ok((Context { grammar, snapshot, budget, sees_writes: false }, open))
    }

    fn new(stage: Stage, context: Context, open: OpenSearch) -> Self {
        Self { stage, intake: Intake::new(&context.budget), context, contributed: 0, open }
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
        let taken = self.intake.take(part, &self.context.snapshot, self.stage.terminals());
        self.settle();
        taken
    }

    /// Takes the rest of the answer.
    pub fn conclude(&mut self, rest: &mut Reader<'_>) -> Result<()> {
        if let Stage::Running(running) = &mut self.stage
            && running.take_facts(rest, &self.context)?
        {
            return Ok(());
        }
        self.supply(rest)?;
        if let Stage::Running(running) = &mut self.stage {
            running.conclude(&mut self.intake, &self.context)?;
        }
        Ok(())
    }

    pub fn write_followers(&self, reply: &mut Vec<i64>) {
        let Context { grammar, budget, .. } = &self.context;
        let followers = crate::followers::of(grammar.query().rsm(), self.stage.terminals(), budget);
        reply.extend(followers.into_iter().map(u64::cast_signed));
    }

    /// The bytes that are held for this search alone.
    pub fn bytes(&self) -> usize {
        let Context { snapshot, budget, .. } = &self.context;
        budget.used() + if snapshot.is_shared() && !snapshot.is_cached() { self.contributed } else { 0 }
    }

    fn step(&mut self, body: &mut Vec<i64>) -> Result<Reply> {
        loop {
            match &mut self.stage {
                Stage::Running(running) => return running.advance(&mut self.intake, &self.context, body),
                Stage::Listing(listing) => return listing.advance(body),
                Stage::Admitting(admission, task) => {
                    let Some(ends) = admission.advance(&self.context.snapshot, body)? else {
                        return Ok(Reply::NodesWanted);
                    };
                    let running = match task.take().ok_or(Fault::Internal("a search went on after its error"))? {
                        Task::Order(order) => Running::new(order, ends, &mut self.intake, &self.context)?,
                        Task::Refresh(refresh) => Running::refreshing(refresh, &mut self.intake, &self.context)?,
                    };
                    self.stage = Stage::Running(Box::new(running));
                }
            }
        }
    }

    fn settle(&mut self) {
        self.contributed += self.intake.take_growth();
        if self.context.snapshot.is_shared() {
            self.open.0.cache.trim();
        }
    }
}
