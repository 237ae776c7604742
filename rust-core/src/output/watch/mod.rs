//! A standing query: an answer that follows the changes of its graph.
//!
//! A front end keeps one [`Watch`] and one set of relations, with vertex and value ids that never change. To catch up:
//!
//! 1. It replaces or forgets the rows that may have changed, of every one of [`Run::terminals`], and names each to
//!    [`Watch::touch`]. If it cannot tell which, it calls [`Watch::touch_all`].
//! 2. It calls [`Watch::refresh`], and drives the watch until it is `Done`. A watch has no rows.
//! 3. It reads [`Watch::standing`], and lists [`Watch::changes`].
//!
//! The first refresh solves everything. One that fails or is left unfinished changes no version, and the next solves
//! everything. Where both ends are `All`, each vertex of the view is a start, also one that appears later.

mod afresh;
mod history;
mod incremental;
mod solver;

use self::afresh::Afresh;
use self::history::History;
pub use self::history::{Changes, Standing};
use self::incremental::Incremental;
use crate::Result;
use crate::budget::Budget;
use crate::ids::{TerminalId, VertexId};
use crate::plan::{Purpose, Technique};
use crate::rsm::terminal::Terminal;
use crate::solve::{Ends, Options, Query, Question, Run, Solver, Turn};
use crate::source::{Needs, View};

/// One standing query.
pub struct Watch(Kind);

enum Kind {
    Incremental(Box<Incremental>),
    Afresh(Box<Afresh>),
}

impl Watch {
    /// [`Self::changes`] will reach back over `versions` versions.
    pub fn new(query: &Query, ends: Ends, versions: usize, unused: &[Technique], budget: &Budget) -> Result<Self> {
        if ends.fence.is_some() || query.rsm().terminals.iter().any(Terminal::reads_previous) {
            let options = Options { without: unused.to_vec(), threads: Some(1), ..Options::default() };
            return Ok(Self(Kind::Afresh(Box::new(Afresh::new(query, ends, options, versions, budget)?))));
        }
        let question = Question::new(query, ends, Purpose::Pairs, unused, budget)?;
        Ok(Self(Kind::Incremental(Box::new(Incremental::new(question, versions, budget)?))))
    }

    /// The row of `vertex` may have changed in the relation of `terminal`.
    pub fn touch(&mut self, terminal: TerminalId, vertex: VertexId) {
        if let Kind::Incremental(search) = &mut self.0 {
            search.touch(terminal, vertex);
        }
    }

    /// Any row may have changed.
    pub fn touch_all(&mut self) {
        if let Kind::Incremental(search) = &mut self.0 {
            search.touch_all();
        }
    }

    /// A vertex that is gone keeps its id, and is in no pair, not even with itself. Its rows must be touched too.
    pub fn set_present(&mut self, vertex: VertexId, is_present: bool) -> Result<()> {
        match &mut self.0 {
            Kind::Incremental(search) => search.set_present(vertex, is_present),
            Kind::Afresh(afresh) => afresh.history.set_present(vertex, is_present).map(drop),
        }
    }

    /// Readies it to be driven up to its next version.
    pub fn refresh(&mut self) {
        match &mut self.0 {
            Kind::Incremental(search) => search.refresh(),
            Kind::Afresh(afresh) => afresh.refresh(),
        }
    }

    /// As of the last refresh that finished.
    pub fn standing(&self) -> Standing {
        self.history().standing()
    }

    /// The net difference from version `since` to the last, or `None` if that version is not at hand. Version 0 is the
    /// empty answer, and always is.
    pub fn changes(&self, since: u64) -> Result<Option<Changes>> {
        self.history().changes(since)
    }

    /// Fills `changes` with its next rows, a few thousand or one start's. They stay right across later refreshes, until their
    /// version is let go: then this returns false.
    pub fn list(&mut self, changes: &mut Changes) -> Result<bool> {
        match &mut self.0 {
            Kind::Incremental(search) => search.output.history.list(changes, search.output.resolver.store()),
            Kind::Afresh(afresh) => afresh.history.list(changes, &mut afresh.store),
        }
    }

    fn history(&self) -> &History {
        match &self.0 {
            Kind::Incremental(search) => &search.output.history,
            Kind::Afresh(afresh) => &afresh.history,
        }
    }

    fn search(&self) -> &dyn Run {
        match &self.0 {
            Kind::Incremental(search) => &**search,
            Kind::Afresh(afresh) => &afresh.reach,
        }
    }
}

impl Run for Watch {
    fn terminals(&self) -> &[Terminal] {
        self.search().terminals()
    }

    fn traced(&self) -> bool {
        false
    }

    fn turn(&mut self, view: View<'_>) -> Result<Turn> {
        match &mut self.0 {
            Kind::Incremental(search) => search.turn(view),
            Kind::Afresh(afresh) => afresh.turn(view),
        }
    }

    fn needs(&self) -> &Needs {
        self.search().needs()
    }

    fn solvers(&self) -> &[Solver] {
        self.search().solvers()
    }
}
