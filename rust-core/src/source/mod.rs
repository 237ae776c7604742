//! The graph as a solver sees it, and the rule by which a front end makes that from its own.

pub mod lens;
pub mod matching;
pub mod relation;
pub mod type_names;

use self::relation::Relation;
use crate::budget::{Account, Budget};
use crate::ids::{TerminalId, VertexId};
use crate::rsm::terminal::Terminal;
use crate::{Error, Result};

/// A front end's graph, as the driver of a run reads it.
pub trait Supplier {
    type Error: From<Error>;

    /// Lends the relations of the run's terminals for one turn.
    fn lend<T>(&mut self, turn: impl FnOnce(View<'_>) -> Result<T>) -> Result<T, Self::Error>;

    /// Reads the rows of `needs`, or makes their relations whole. Returns false if it will do so only later.
    fn supply(&mut self, terminals: &[Terminal], needs: &Needs) -> Result<bool, Self::Error>;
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

/// A view of whole relations is all that a run needs.
impl Supplier for View<'_> {
    type Error = Error;

    fn lend<T>(&mut self, turn: impl FnOnce(View<'_>) -> Result<T>) -> Result<T> {
        turn(*self)
    }

    fn supply(&mut self, _: &[Terminal], _: &Needs) -> Result<bool> {
        unreachable!("a whole relation lacks no row")
    }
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

    pub(crate) fn ask(&mut self, terminal: TerminalId, vertex: VertexId) -> Result<()> {
        self.account.push(&mut self.rows, (terminal, vertex))
    }

    /// Completes the request. Rows may have been read for another reason since they were asked for.
    pub(crate) fn close(&mut self, view: View<'_>) {
        self.rows.retain(|&(terminal, vertex)| view.relation(terminal).targets(vertex).is_none());
        self.rows.sort_unstable();
        self.rows.dedup();
    }

    /// Empties it, until the rows are given back to be freed.
    pub(crate) fn take(&mut self) -> Vec<(TerminalId, VertexId)> {
        std::mem::take(&mut self.rows)
    }

    pub(crate) fn give_back(&mut self, rows: Vec<(TerminalId, VertexId)>) {
        self.account.free(rows);
    }

    /// Keeps those that were asked for first.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.rows.truncate(len);
    }
}
