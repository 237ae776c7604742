//! Summaries that outlive changes of their graph. Whoever keeps them says which may have become wrong.

use super::scc::Sccs;
use super::table::Table;
use super::{Sink, Summaries};
use crate::Result;
use crate::ids::{StateId, TerminalId};
use crate::sets::{Flat, Store};
use crate::solve::Work;

impl Summaries {
    pub fn store(&mut self) -> &mut Store {
        &mut self.store
    }

    /// Keeps only the stored sets. It may be in the midst of a search, or have failed.
    pub fn forget_all(&mut self) {
        let budget = self.account.budget();
        (self.table, self.sccs) = (Table::new(budget), Sccs::new(self.sccs.collapses(), budget));
        self.open.clear();
        self.frames.clear();
        self.tasks.clear();
        self.inputs.clear();
        self.forget_rows(Vec::from_iter(self.brackets.keys().copied()).into_iter());
    }

    /// Some rows of `terminals` have changed. Of the summaries, only those of one vertex with no bound variable stay.
    pub fn forget_rows(&mut self, terminals: impl Iterator<Item = TerminalId>) {
        for brackets in terminals.filter_map(|terminal| self.brackets.remove(&terminal)) {
            brackets.free(&mut self.account);
        }
        self.transposes = Default::default();
        self.table.keep_vertices();
        self.expect_garbage();
    }

    pub fn forget(&mut self, state: StateId, vertices: Flat<'_>) {
        self.table.forget(state, vertices);
    }

    /// For a turn in which another solver uses the store. Returns whether sets may be made.
    pub fn make_room(&mut self, sink: &impl Sink, work: &mut Work<'_>) -> Result<bool> {
        self.begin_turn(work.context, work.left(), |store| sink.keep_sets(store))?;
        work.burn(self.work);
        Ok(!self.is_collecting())
    }
}
