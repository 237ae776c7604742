//! One round of one partition, for a graph that is spread over many machines.
//!
//! A round takes the *mail* of the other partitions, runs GLL to a fixpoint on its own vertices, and gives new mail and
//! new [`facts`] to store. It keeps nothing else, so it can be run again, anywhere. A round in which no partition sends
//! mail is the last. A start's pairs are then among the facts of its owner.

mod bytes;
mod facts;

use std::sync::Arc;

pub use self::facts::{Key, Parcel, stored_ends};
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::plan::{Plan, Purpose};
use crate::rsm::terminal::Terminal;
use crate::rsm::value::Interner;
use crate::solve::gll::Gll;
use crate::solve::{Ends, Output, Progress, Query, Question, Search, Solver, Work};
use crate::{Error, Result};

/// Between its turns, [`Self::meet`] must be told of new vertices. Its only rows are [`Self::wanted`].
pub type Round = Search<Partition>;

/// Which partition owns a node.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub count: u32,
    /// Nodes whose ids differ only in so many low bits stay together, since they tend to be neighbours.
    pub shift: u32,
}

/// A front end's numbers for the nodes and values of one round. A node's id means the same in every partition.
pub trait Numbering {
    fn vertex_count(&self) -> usize;

    /// It is not negative.
    fn node(&self, vertex: VertexId) -> i64;

    fn vertex(&mut self, node: i64) -> Result<VertexId>;

    fn values(&mut self) -> &mut Interner;
}

pub struct Partition {
    gll: Gll,
    plan: Arc<Plan>,
    placement: Placement,
    own: u32,
    opened: usize,
    account: Account,
}

impl Placement {
    /// Fibonacci hashing, which deals consecutive blocks out evenly.
    pub fn owner(self, node: i64) -> u32 {
        let hash = (node.cast_unsigned() >> self.shift).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        ((hash * u64::from(self.count)) >> 32) as u32
    }
}

impl Round {
    /// One side of `ends` lists the seeds, in every round the same side. Only the first round has any, and only its own.
    pub fn new(query: &Query, ends: Ends, placement: Placement, own: u32, budget: &Budget) -> Result<Self> {
        if query.rsm().has_conjunction() {
            return Err(Error::Unsupported("a grammar with `&` cannot be solved in partitions".into()));
        }
        if query.rsm().terminals.iter().any(Terminal::reads_previous) {
            return Err(Error::Unsupported("a condition on `previous` cannot be solved in partitions".into()));
        }
        let question = Question::new(query, ends, Purpose::Partition, &[], budget)?;
        let (gll, plan) = (Gll::bordered(budget), question.plan.clone());
        Self::of(question, Partition { gll, plan, placement, own, opened: 0, account: budget.account() }, budget)
    }

    pub fn meet(&mut self, numbering: &impl Numbering) -> Result<()> {
        let Partition { gll, placement, own, .. } = &mut self.output;
        let border = gll.border_mut();
        (border.vertex_count()..numbering.vertex_count())
            .try_for_each(|at| border.add_vertex(placement.owner(numbering.node(VertexId::new(at))) != *own))
    }

    /// Before the first turn: takes one parcel of mail.
    pub fn receive(&mut self, mail: &[u8], numbering: &mut impl Numbering) -> Result<()> {
        self.output.receive(mail, numbering)
    }

    /// After [`crate::solve::Turn::Rows`]: the keys whose facts must be restored before the next turn.
    pub fn wanted(&self, numbering: &impl Numbering) -> impl ExactSizeIterator<Item = Key> {
        self.output.gll.border().wanted.iter().map(|&(origin, part)| facts::key(numbering.node(origin), part))
    }

    /// Takes all that earlier rounds have stored under `key`, joined in any order.
    pub fn restore(&mut self, key: Key, stored: &[u8], numbering: &mut impl Numbering) -> Result<()> {
        self.output.restore(key, stored, numbering)
    }

    /// After [`crate::solve::Turn::Done`]: hands over the facts to store, in the order of their keys, and the mail.
    pub fn send(&mut self, numbering: &mut impl Numbering, take: impl FnMut(Parcel<'_>) -> Result<()>) -> Result<()> {
        self.output.send(numbering, take)
    }
}

impl Output for Partition {
    const TRACED: bool = false;

    fn advance(&mut self, work: &mut Work<'_>) -> Result<Progress> {
        self.gll.return_restored_ends(work)?;
        self.gll.wake()?;
        while work.is_left() {
            if self.opened < work.seeds.len {
                self.gll.open(Plan::START, work.seeds.get(self.opened), work)?;
                self.opened += 1;
            } else if self.gll.work(work)?.is_none() {
                if work.needs.is_empty() && self.row_count() == 0 {
                    return Ok(Progress::Finished);
                }
                break;
            }
        }
        Ok(if work.needs.is_empty() { Progress::Paused } else { Progress::Blocked })
    }

    fn row_count(&self) -> usize {
        self.gll.border().wanted.len()
    }

    fn forget_rows(&mut self) {
        self.gll.border_mut().forget_wanted();
    }

    fn solvers(&self) -> &[Solver] {
        &[Solver::Gll]
    }
}
