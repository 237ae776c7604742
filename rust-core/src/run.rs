//! How a front end drives a solver: in turns of bounded work, supplying edges in between.
//!
//! Nothing calls back into the front end. To cancel a run, take no further turn and drop it.

use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{TerminalId, VertexId};
use crate::relation::Relation;
use crate::terminal::Terminal;

/// A resumable computation over a graph. After an error or [`Turn::Done`] it takes no further turn.
pub trait Run: Send {
    /// The terminals whose relations every [`View`] must hold, in this order. They never change.
    fn terminals(&self) -> &[Terminal];

    /// Whether the relations must be traced.
    fn traced(&self) -> bool;

    /// Works for a few milliseconds at most.
    fn turn(&mut self, view: View<'_>) -> Result<Turn>;

    /// After [`Turn::Need`]: the rows to supply before the next turn.
    fn needs(&self) -> &Needs;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    /// Supply the rows of [`Run::needs`], one by one or by making their relations whole.
    Need,
    /// There is output, to be read from the run before its next turn.
    Rows,
    /// The turn's work is used up.
    Paused,
    /// All output has been handed over.
    Done,
}

/// The graph during one turn. Between turns vertices may be added and relations may gain rows.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    /// Above every vertex id in the relations and in the request.
    pub vertex_count: usize,
    pub relations: &'a [&'a Relation],
}

impl<'a> View<'a> {
    #[inline(always)]
    pub fn relation(&self, terminal: TerminalId) -> &'a Relation {
        self.relations[terminal.index()]
    }
}

/// Where paths start, or where they end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Vertices {
    #[default]
    All,
    /// In any order; repeats count once.
    Listed(Vec<VertexId>),
}

/// The two ends of the paths that are asked for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ends {
    pub starts: Vertices,
    pub targets: Vertices,
}

/// Rows that a run is waiting for.
#[derive(Debug)]
pub struct Needs {
    rows: Vec<(TerminalId, VertexId)>,
    account: Account,
}

impl Needs {
    pub fn new(budget: &Budget) -> Self {
        Self { rows: Vec::new(), account: budget.account() }
    }

    /// Sorted and distinct.
    pub fn rows(&self) -> &[(TerminalId, VertexId)] {
        &self.rows
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn ask(&mut self, terminal: TerminalId, vertex: VertexId) -> Result<()> {
        self.account.push(&mut self.rows, (terminal, vertex))
    }

    /// Closes the request, and gives the turn that carries it.
    pub fn send(&mut self) -> Turn {
        self.rows.sort_unstable();
        self.rows.dedup();
        Turn::Need
    }

    pub fn clear(&mut self) {
        self.rows.clear();
    }
}

/// Takes turns over whole relations until there is output (`true`) or the run is done (`false`).
pub fn next_rows(run: &mut (impl Run + ?Sized), view: View<'_>) -> Result<bool> {
    loop {
        match run.turn(view)? {
            Turn::Rows => return Ok(true),
            Turn::Done => return Ok(false),
            Turn::Paused => {}
            Turn::Need => unreachable!("a whole relation lacks no row"),
        }
    }
}
