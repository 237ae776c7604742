//! The matrices of the boxes, which all lines read and none changes during a round, and the lines of the next round.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::LineId;
use super::line::{GrowingRow, Line};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{EnvId, StateId, VertexId};
use crate::reach::Context;
use crate::sets::kernels::{Kernels, for_each_bit, set_bit, words_for};
use crate::sets::{Flat, OwnedSet};

pub struct EndMatrices {
    boxes: FxHashMap<StateId, BoxMatrix>,
    /// By line.
    calls: Vec<Call>,
    /// The calls that gained ends in the last round.
    grown: Vec<LineId>,
    /// The lines that wait on too many calls to be listed with each, and so take part in each round after a gain.
    watchers: Vec<LineId>,
    next: Vec<LineId>,
    kernels: Kernels,
    account: Account,
}

#[derive(Default)]
pub struct BoxMatrix {
    lines: FxHashMap<VertexId, LineId>,
    /// A bit for each vertex in `lines`.
    opened: Vec<u64>,
    /// The sum of its rows.
    pub columns: Vec<u64>,
    /// Whether any of its rows gained in the last round.
    pub has_grown: bool,
}

#[derive(Default)]
struct Call {
    entry: StateId,
    /// A row for each value that it exports.
    ends: SmallVec<[(EnvId, GrowingRow); 1]>,
    callers: SmallVec<[LineId; 4]>,
    is_scheduled: bool,
    is_watcher: bool,
}

impl EndMatrices {
    pub fn new(kernels: Kernels, budget: &Budget) -> Self {
        let (boxes, calls, grown, watchers, next) = Default::default();
        Self { boxes, calls, grown, watchers, next, kernels, account: budget.account() }
    }

    pub fn matrix(&self, entry: StateId) -> Option<&BoxMatrix> {
        self.boxes.get(&entry)
    }

    #[inline]
    pub fn row(&self, matrix: &BoxMatrix, origin: VertexId) -> &[(EnvId, GrowingRow)] {
        matrix.lines.get(&origin).map_or(&[], |line| &self.calls[line.index()].ends)
    }

    pub fn open(
        &mut self,
        entry: StateId,
        origin: VertexId,
        context: Context<'_>,
        lines: &mut Vec<Line>,
    ) -> Result<LineId> {
        self.account.reserve_entry(&mut self.boxes)?;
        let matrix = self.boxes.entry(entry).or_default();
        if let Some(&line) = matrix.lines.get(&origin) {
            return Ok(line);
        }
        let (id, line) = (LineId::checked(lines.len(), "open calls")?, Line::new(entry, origin));
        self.account.reserve_entry(&mut matrix.lines)?;
        matrix.lines.insert(origin, id);
        lengthen(&mut matrix.opened, context.view.vertex_count, &mut self.account)?;
        set_bit(&mut matrix.opened, origin.index());

        self.account.push(lines, line)?;
        self.account.push(&mut self.calls, Call { entry, ..Call::default() })?;
        self.schedule(id).map(|()| id)
    }

    /// Opens the calls that the gains of a line lead to, before they are multiplied, and notes that it waits on them.
    /// Returns the work done.
    pub fn open_callees(&mut self, id: LineId, context: Context<'_>, lines: &mut Vec<Line>) -> Result<usize> {
        let (rows, mut work) = (std::mem::take(&mut lines[id.index()].rows), 0);
        for (place, row) in &rows {
            for entry in context.plan.state(place.state).calls.iter().map(|call| call.callee) {
                work += row.gain.extent();
                match row.gain.flat() {
                    Flat::List(origins) => {
                        for &origin in origins.iter().filter(|&&origin| context.may_go_on(entry, origin)) {
                            let callee = self.open(entry, origin, context, lines)?;
                            self.account.push_small(&mut self.calls[callee.index()].callers, id)?;
                            work += 32;
                        }
                    }
                    Flat::Bitmap(origins) => {
                        let mut unopened = origins.to_vec();
                        self.kernels.and_not(&mut unopened, self.matrix(entry).map_or(&[], |matrix| &matrix.opened));
                        let mut origins = Vec::new();
                        for_each_bit(&unopened, |origin| origins.push(VertexId::new(origin)));
                        origins
                            .into_iter()
                            .try_for_each(|origin| self.open(entry, origin, context, lines).map(drop))?;
                        if !std::mem::replace(&mut self.calls[id.index()].is_watcher, true) {
                            self.account.push(&mut self.watchers, id)?;
                        }
                    }
                }
            }
        }
        lines[id.index()].rows = rows;
        Ok(work)
    }

    /// Adds new ends to a call. Returns the work done.
    pub fn publish(&mut self, id: LineId, exported: EnvId, gain: OwnedSet, universe: usize) -> Result<usize> {
        let Call { entry, ends, .. } = &mut self.calls[id.index()];
        let matrix = self.boxes.get_mut(entry).expect("an open call has a matrix");
        lengthen(&mut matrix.columns, universe, &mut self.account)?;
        match gain.flat() {
            Flat::List(ends) => ends.iter().for_each(|end| _ = set_bit(&mut matrix.columns, end.index())),
            Flat::Bitmap(ends) => self.kernels.or(&mut matrix.columns, ends),
        }
        matrix.has_grown = true;
        let at = ends.iter().position(|row| row.0 == exported).unwrap_or(ends.len());
        if at == ends.len() {
            self.account.push_small(ends, (exported, GrowingRow::default()))?;
        }
        let (row, work) = (&mut ends[at].1, gain.extent());
        self.account.refund(row.bytes());
        row.all.absorb(&gain, universe, self.kernels);
        row.gain = gain;
        self.account.charge(row.bytes())?;
        self.account.push(&mut self.grown, id)?;
        Ok(work)
    }

    /// Once every line has seen the gains of the last round. Returns the work done.
    pub fn forget_gains(&mut self) -> usize {
        let work = self.grown.len();
        for id in self.grown.drain(..) {
            let call = &mut self.calls[id.index()];
            call.ends.iter_mut().for_each(|(_, row)| self.account.refund(std::mem::take(&mut row.gain).bytes()));
            self.boxes.entry(call.entry).and_modify(|matrix| matrix.has_grown = false);
        }
        work
    }

    pub fn schedule(&mut self, id: LineId) -> Result<()> {
        if !std::mem::replace(&mut self.calls[id.index()].is_scheduled, true) {
            self.account.push(&mut self.next, id)?;
        }
        Ok(())
    }

    /// Fills `round` with the lines that have gains of their own, or wait on a call that has.
    pub fn next_round(&mut self, round: &mut Vec<LineId>) -> Result<()> {
        for at in 0..self.grown.len() {
            let callee = self.grown[at].index();
            for nth in 0..self.calls[callee].callers.len() {
                self.schedule(self.calls[callee].callers[nth])?;
            }
        }
        for at in 0..if self.grown.is_empty() { 0 } else { self.watchers.len() } {
            self.schedule(self.watchers[at])?;
        }
        self.next.iter().for_each(|id| self.calls[id.index()].is_scheduled = false);
        round.clear();
        std::mem::swap(round, &mut self.next);
        Ok(())
    }

    /// The ends that a line has published for `exported`.
    pub fn known(&self, id: LineId, exported: EnvId) -> Option<&OwnedSet> {
        self.calls[id.index()].ends.iter().find(|row| row.0 == exported).map(|row| &row.1.all)
    }
}

fn lengthen(bitmap: &mut Vec<u64>, universe: usize, account: &mut Account) -> Result<()> {
    account.reserve(bitmap, words_for(universe) - bitmap.len())?;
    bitmap.resize(words_for(universe), 0);
    Ok(())
}
