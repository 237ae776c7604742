//! The matrices of the boxes, which all calls read and none changes during a round, and the calls of the next round.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::rows::{CallRows, GrowingRow};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{CallId, EnvId, StateId, VertexId};
use crate::plan::Move;
use crate::sets::kernels::{Kernels, set_bit, words_for};
use crate::sets::{Flat, OwnedSet};
use crate::solve::Context;

#[derive(Default)]
pub struct EndMatrices {
    boxes: FxHashMap<StateId, BoxMatrix>,
    /// By call.
    ends: Vec<CallEnds>,
    /// The calls that gained ends in the last round.
    grown: Vec<CallId>,
    /// The calls that wait on too many calls to be listed with each, and so take part in each round after a gain.
    watchers: Vec<CallId>,
    next: Vec<CallId>,
    pub kernels: Kernels,
    /// For the rows of the calls too.
    pub account: Account,
}

#[derive(Default)]
pub struct BoxMatrix {
    calls: FxHashMap<VertexId, CallId>,
    /// A bit for each vertex in `calls`.
    opened: Vec<u64>,
    /// The sum of its rows.
    pub columns: Vec<u64>,
    /// Whether any of its rows gained in the last round.
    pub has_grown: bool,
}

#[derive(Default)]
struct CallEnds {
    entry: StateId,
    /// A row for each value that it exports.
    ends: SmallVec<[(EnvId, GrowingRow); 1]>,
    callers: SmallVec<[CallId; 4]>,
    is_scheduled: bool,
    is_watcher: bool,
}

impl EndMatrices {
    pub fn new(kernels: Kernels, budget: &Budget) -> Self {
        Self { kernels, account: budget.account(), ..Self::default() }
    }

    pub fn matrix(&self, entry: StateId) -> Option<&BoxMatrix> {
        self.boxes.get(&entry)
    }

    pub fn row(&self, matrix: &BoxMatrix, origin: VertexId) -> &[(EnvId, GrowingRow)] {
        matrix.calls.get(&origin).map_or(&[], |call| &self.ends[call.index()].ends)
    }

    pub fn open(
        &mut self,
        entry: StateId,
        origin: VertexId,
        context: Context<'_>,
        calls: &mut Vec<CallRows>,
    ) -> Result<CallId> {
        self.account.reserve_entry(&mut self.boxes)?;
        let matrix = self.boxes.entry(entry).or_default();
        if let Some(&call) = matrix.calls.get(&origin) {
            return Ok(call);
        }
        let (id, mut call) = (CallId::checked(calls.len(), "open calls")?, CallRows::new(entry, origin));
        self.account.reserve_entry(&mut matrix.calls)?;
        matrix.calls.insert(origin, id);
        self.account.lengthen(&mut matrix.opened, words_for(context.view.vertex_count), 0)?;
        set_bit(&mut matrix.opened, origin.index());
        call.settle(&mut self.account)?;
        self.account.push(calls, call)?;
        self.account.push(&mut self.ends, CallEnds { entry, ..CallEnds::default() })?;
        self.schedule(id).map(|()| id)
    }

    /// Opens the calls that the gains of a call lead to, before they are multiplied, and notes that it waits on them.
    /// Returns the work done.
    pub fn open_callees(&mut self, id: CallId, context: Context<'_>, calls: &mut Vec<CallRows>) -> Result<usize> {
        let (rows, mut work) = (std::mem::take(&mut calls[id.index()].rows), 0);
        for (place, row) in &rows {
            for entry in context.plan.moves(context.plan.state(place.state).calls()).iter().map(Move::callee) {
                work += row.gain.flat().extent();
                match row.gain.flat() {
                    Flat::List(origins) => {
                        for &origin in origins.iter().filter(|&&origin| context.may_call(entry, origin)) {
                            let callee = self.open(entry, origin, context, calls)?;
                            self.account.push_small(&mut self.ends[callee.index()].callers, id)?;
                            work += 32;
                        }
                    }
                    Flat::Bitmap(origins) => {
                        let mut unopened = origins.to_vec();
                        self.kernels.and_not(&mut unopened, self.matrix(entry).map_or(&[], |matrix| &matrix.opened));
                        Flat::Bitmap(&unopened).try_for_each(|it| self.open(entry, it, context, calls).map(drop))?;
                        if !std::mem::replace(&mut self.ends[id.index()].is_watcher, true) {
                            self.account.push(&mut self.watchers, id)?;
                        }
                    }
                }
            }
        }
        calls[id.index()].rows = rows;
        Ok(work)
    }

    /// Adds new ends to a call. Returns the work done.
    pub fn publish(&mut self, id: CallId, exported: EnvId, gain: OwnedSet, universe: usize) -> Result<usize> {
        let CallEnds { entry, ends, .. } = &mut self.ends[id.index()];
        let matrix = self.boxes.get_mut(entry).expect("an open call has a matrix");
        self.account.lengthen(&mut matrix.columns, words_for(universe), 0)?;
        match gain.flat() {
            Flat::List(ends) => ends.iter().for_each(|end| _ = set_bit(&mut matrix.columns, end.index())),
            Flat::Bitmap(ends) => self.kernels.or(&mut matrix.columns, ends),
        }
        matrix.has_grown = true;
        let at = ends.iter().position(|row| row.0 == exported).unwrap_or(ends.len());
        if at == ends.len() {
            self.account.push_small(ends, (exported, GrowingRow::default()))?;
        }
        let (row, work) = (&mut ends[at].1, gain.flat().extent());
        row.advance(gain, universe, self.kernels, &mut self.account)?;
        self.account.push(&mut self.grown, id)?;
        Ok(work)
    }

    /// Once every call has seen the gains of the last round. Returns the work done.
    pub fn forget_gains(&mut self) -> usize {
        let work = self.grown.len();
        for id in self.grown.drain(..) {
            let call = &mut self.ends[id.index()];
            call.ends.iter_mut().for_each(|(_, row)| self.account.refund(std::mem::take(&mut row.gain).bytes()));
            self.boxes.entry(call.entry).and_modify(|matrix| matrix.has_grown = false);
        }
        work
    }

    pub fn schedule(&mut self, id: CallId) -> Result<()> {
        if !std::mem::replace(&mut self.ends[id.index()].is_scheduled, true) {
            self.account.push(&mut self.next, id)?;
        }
        Ok(())
    }

    /// Fills `round` with the calls that have gains of their own, or wait on a call that has.
    pub fn next_round(&mut self, round: &mut Vec<CallId>) -> Result<()> {
        for at in 0..self.grown.len() {
            let callee = self.grown[at].index();
            for nth in 0..self.ends[callee].callers.len() {
                self.schedule(self.ends[callee].callers[nth])?;
            }
        }
        for at in 0..if self.grown.is_empty() { 0 } else { self.watchers.len() } {
            self.schedule(self.watchers[at])?;
        }
        self.next.iter().for_each(|id| self.ends[id.index()].is_scheduled = false);
        round.clear();
        std::mem::swap(round, &mut self.next);
        Ok(())
    }

    /// The ends that a call has published for `exported`.
    pub fn known(&self, id: CallId, exported: EnvId) -> Option<&OwnedSet> {
        self.ends[id.index()].ends.iter().find(|row| row.0 == exported).map(|row| &row.1.all)
    }
}
