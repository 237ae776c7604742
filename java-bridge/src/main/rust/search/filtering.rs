//! Fills the relations of conditions from the snapshot's columns, so that the store is not read again.

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{TerminalId, VertexId};
use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::source::matching::Matches;

use super::wanted::Wanted;
use crate::error::Result;
use crate::snapshot::{Column, ColumnKey, Slot, State};

/// The steps that are judged under one hold of the lock.
const STEPS: usize = 1 << 14;
/// A whole column is filtered in one pass once a search has asked for one row in so many of its steps.
const PASS_SPEED: usize = 8;

/// One search's use of the columns.
pub struct Filtering {
    /// By terminal.
    keys: Vec<Option<ColumnKey>>,
    rows_filtered: Vec<usize>,
    /// That of the columns before the search read anything.
    pub epoch: u64,
    pass: Option<Pass>,
    budget: Budget,
}

/// A whole column on its way to a whole relation.
struct Pass {
    terminal: TerminalId,
    /// The rows that are still to be judged.
    sources: Vec<VertexId>,
    matches: Matches,
    _account: Account,
}

impl Filtering {
    /// `None` if no column could serve the search.
    pub fn new(terminals: &[Terminal], slots: &[Slot], state: &State, budget: &Budget) -> Option<Self> {
        let epoch = state.columns.as_ref()?.epoch();
        terminals.iter().find(|terminal| !terminal.keys().is_empty())?;
        let key = |(terminal, slot)| {
            let relation = Some(state.relations.get(slot)).filter(|relation| !relation.is_whole())?;
            ColumnKey::of(terminal, relation.shape().traced)
        };
        let keys = Vec::from_iter(terminals.iter().zip(slots).map(key));
        let filtering = Self { rows_filtered: vec![0; keys.len()], keys, epoch, pass: None, budget: budget.clone() };
        filtering.keys.iter().any(Option::is_some).then_some(filtering)
    }

    pub fn key(&self, terminal: TerminalId) -> Option<&ColumnKey> {
        self.keys[terminal.index()].as_ref()
    }

    pub fn column<'a>(&self, terminal: TerminalId, state: &'a State) -> Option<&'a Column> {
        state.columns.as_ref()?.get(self.key(terminal)?)
    }

    pub fn is_passing(&self) -> bool {
        self.pass.is_some()
    }

    /// Begins to make the terminal's relation whole, if its column is.
    pub fn begin_pass(&mut self, terminal: TerminalId, slots: &[Slot], state: &State) -> Result<bool> {
        let relation = state.relations.get(&slots[terminal.index()]);
        let column = self.column(terminal, state).map(Column::relation);
        let Some(column) = column.filter(|column| column.is_whole() && !relation.is_whole()) else { return Ok(false) };
        let account = self.budget.booked(column.edge_count() * size_of::<VertexId>())?;
        let mut sources = Vec::with_capacity(column.edge_count());
        column.for_each_row(|source, _| sources.push(source));
        let matches = Matches::new(relation.shape(), &self.budget);
        self.pass = Some(Pass { terminal, sources, matches, _account: account });
        Ok(true)
    }

    /// Does a part of the pass, and in the end returns all the terminal's steps. A commit may cut it short.
    pub fn pass(&mut self, terminals: &[Terminal], state: &mut State) -> Result<Option<(TerminalId, Matches)>> {
        let Some(mut pass) = self.pass.take() else { return Ok(None) };
        let State { columns, values, .. } = state;
        let key = self.key(pass.terminal);
        let Some(column) = columns.as_mut().zip(key).and_then(|(all, key)| all.open(key, self.epoch)) else {
            // Its rows can still be had one by one, but a pass must not begin again.
            self.keys[pass.terminal.index()] = None;
            return Ok(None);
        };
        let mut steps = 0;
        while steps < STEPS {
            let Some(source) = pass.sources.pop() else { return Ok(Some((pass.terminal, pass.matches))) };
            let terminal = &terminals[pass.terminal.index()];
            steps += column.filter_row(terminal, source, &mut pass.matches, values)?.unwrap_or(1);
        }
        self.pass = Some(pass);
        Ok(None)
    }

    /// Takes out of `wanted` some of the rows that the columns have, or begins a pass.
    pub fn sift(
        &mut self,
        wanted: &mut Wanted,
        terminals: &[Terminal],
        slots: &[Slot],
        state: &mut State,
    ) -> Result<()> {
        let mut steps = 0;
        while steps < STEPS
            && let Some((terminal, count)) = wanted.unsifted()
        {
            let (at, slot) = (terminal.index(), &slots[terminal.index()]);
            let Some(size) = self.column(terminal, state).map(|column| column.relation().edge_count()) else {
                wanted.sift(|_| Ok(Some(false)))?;
                continue;
            };
            if (self.rows_filtered[at] + count) * PASS_SPEED >= size && self.begin_pass(terminal, slots, state)? {
                return Ok(());
            }
            let State { columns, relations, values, .. } = state;
            let column = columns.as_ref().zip(self.keys[at].as_ref()).and_then(|(all, key)| all.get(key));
            let mut matches = Matches::new(relations.get(slot).shape(), &self.budget);
            wanted.sift(|source| {
                let Some((column, relation)) = column.zip(relations.partial(slot)) else { return Ok(Some(true)) };
                if steps >= STEPS {
                    return Ok(None);
                }
                matches.clear();
                let judged = column.filter_row(&terminals[at], source, &mut matches, values)?;
                steps += 1 + judged.unwrap_or_default();
                if judged.is_some() {
                    self.rows_filtered[at] += 1;
                    relation.insert_row(source, matches.steps(0..matches.sources().len()))?;
                }
                Ok(Some(judged.is_some()))
            })?;
        }
        Ok(())
    }
}
