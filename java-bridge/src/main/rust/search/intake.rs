//! Takes Java's answers into the snapshot.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{EdgeId, TerminalId, VertexId};
use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::rsm::value::Value;
use cfpq_core::source::matching::Matches;
use cfpq_core::source::relation::{Relation, Row, Trace};

use super::filtering::Filtering;
use crate::error::{Fault, Result};
use crate::protocol::{KIND_BITS, record};
use crate::snapshot::{Column, Slot, Snapshot, State, Unfiltered};
use crate::values;
use crate::words::{MALFORMED, Reader};

/// Sorting more edges than this would keep a search from stopping in time, so another thread does it.
const SORTED_IN_PLACE: usize = 1 << 20;
const PATIENCE: Duration = Duration::from_millis(5);

/// Edges wait here until their answer is complete: a row must enter a relation whole.
pub struct Intake {
    /// By terminal.
    staged: Vec<Staged>,
    /// The terminals that were scanned, and whose relations are still to be built.
    scanned: Vec<TerminalId>,
    building: Option<(TerminalId, Receiver<cfpq_core::Result<Built>>)>,
    /// Rows that Java has read unasked, in its order.
    ahead: Vec<(VertexId, TerminalId)>,
    pub filtering: Option<Filtering>,
    pub names: Vec<String>,
    /// Those of the record at hand.
    cells: Vec<Value>,
    /// The bytes that the snapshot has gained through this intake.
    growth: usize,
    account: Account,
}

/// Edges of one terminal, in the order of their arrival.
struct Staged {
    matches: Matches,
    /// Those of this answer, whatever their properties, as long as they fit into the cache.
    unfiltered: Option<Box<Unfiltered>>,
    /// The edges before this one are in the snapshot.
    taken: usize,
    is_whole: bool,
}

type Built = (Relation, Option<Column>);

impl Intake {
    pub fn new(budget: &Budget) -> Self {
        let (staged, scanned, building, ahead, filtering, names, cells) = Default::default();
        Self { staged, scanned, building, ahead, filtering, names, cells, growth: 0, account: budget.account() }
    }

    pub fn take_growth(&mut self) -> usize {
        std::mem::take(&mut self.growth)
    }

    /// Readies it for the answer to a request for edges.
    pub fn expect_edges(&mut self, state: &State, slots: &[Slot], is_cached: bool) -> Result<()> {
        for slot in &slots[self.staged.len()..] {
            let staged = Staged::new(Matches::new(state.relations.get(slot).shape(), self.account.budget()));
            self.account.push(&mut self.staged, staged)?;
        }
        if let Some((filtering, columns)) = self.filtering.as_ref().zip(state.columns.as_ref()) {
            for (at, staged) in self.staged.iter_mut().enumerate() {
                let key = filtering.key(TerminalId::new(at)).filter(|_| is_cached);
                staged.unfiltered = key.map(|key| Box::new(Unfiltered::new(key, columns.budget())));
            }
        }
        Ok(())
    }

    /// Reads records, as `Answer.java` writes them.
    pub fn take(&mut self, part: &mut Reader<'_>, snapshot: &Snapshot, terminals: &[Terminal]) -> Result<()> {
        if part.is_empty() {
            return Ok(());
        }
        self.change(snapshot, |intake, state| {
            while !part.is_empty() {
                intake.take_record(part, state, terminals)?;
            }
            Ok(())
        })
    }

    /// The answer is complete, so each of the `asked` rows is known, if only to be empty.
    pub fn conclude(&mut self, asked: &[(VertexId, TerminalId)], snapshot: &Snapshot, slots: &[Slot]) -> Result<()> {
        if asked.is_empty() {
            return Ok(());
        }
        self.change(snapshot, |intake, state| {
            intake.keep_unfiltered(asked, state);
            for &(source, terminal) in asked.iter().chain(&intake.ahead) {
                let staged = &mut intake.staged[terminal.index()];
                if !staged.is_whole {
                    let row = staged.take_row(source);
                    if let Some(relation) = state.relations.partial(&slots[terminal.index()]) {
                        relation.insert_row(source, row)?;
                    }
                }
            }
            intake.ahead.clear();
            Ok(())
        })
    }

    fn keep_unfiltered(&mut self, asked: &[(VertexId, TerminalId)], state: &mut State) {
        let Some((filtering, columns)) = self.filtering.as_ref().zip(state.columns.as_mut()) else { return };
        for (at, staged) in self.staged.iter_mut().enumerate().filter(|(_, staged)| !staged.is_whole) {
            let terminal = TerminalId::new(at);
            if let Some((mut rows, key)) = staged.unfiltered.take().zip(filtering.key(terminal))
                && let Some(column) = columns.open(key, filtering.epoch)
            {
                // The rows before the first that does not fit are sound.
                _ = asked.iter().filter(|row| row.1 == terminal).try_for_each(|row| column.take_row(row.0, &mut rows));
            }
        }
    }

    pub fn is_building(&self) -> bool {
        self.building.is_some()
            || !self.scanned.is_empty()
            || self.filtering.as_ref().is_some_and(Filtering::is_passing)
    }

    /// Does a bounded part of turning scans and columns into whole relations.
    pub fn build(&mut self, snapshot: &Snapshot, terminals: &[Terminal], slots: &[Slot]) -> Result<()> {
        if let Some((terminal, result)) = self.building.take() {
            match result.recv_timeout(PATIENCE) {
                Ok(built) => return self.install(terminal, built?, snapshot, terminals, slots),
                Err(RecvTimeoutError::Timeout) => self.building = Some((terminal, result)),
                Err(RecvTimeoutError::Disconnected) => return Err(Fault::Internal("the sorting of edges failed")),
            }
            return Ok(());
        }
        let Some((terminal, staged)) = self.next_whole(snapshot, terminals)? else { return Ok(()) };
        let known = match snapshot.read()?.relations.get(&slots[terminal.index()]) {
            relation if relation.is_whole() => return Ok(()),
            relation => relation.copy(self.account.budget())?,
        };
        let budget = snapshot.budget().clone();
        if staged.unfiltered.as_ref().map_or(staged.matches.sources().len(), |all| all.len()) <= SORTED_IN_PLACE {
            return self.install(terminal, staged.into_whole(&known, &budget)?, snapshot, terminals, slots);
        }
        let (sender, result) = mpsc::channel();
        let sorter = std::thread::Builder::new().name("cfpq-sorter".into());
        // If the search has ended meanwhile, the relation is dropped with the channel.
        let started = sorter.spawn(move || drop(sender.send(staged.into_whole(&{ known }, &budget))));
        started.map_err(|_| Fault::Internal("the system refused to start a thread"))?;
        self.building = Some((terminal, result));
        Ok(())
    }

    /// All the edges of some terminal, if they are at hand or soon will be.
    fn next_whole(&mut self, snapshot: &Snapshot, terminals: &[Terminal]) -> Result<Option<(TerminalId, Staged)>> {
        if let Some(terminal) = self.scanned.pop() {
            let staged = &mut self.staged[terminal.index()];
            let empty = Staged::new(Matches::new(staged.matches.shape(), self.account.budget()));
            return Ok(Some((terminal, std::mem::replace(staged, empty))));
        }
        let Some(filtering) = &mut self.filtering else { return Ok(None) };
        let passed = filtering.pass(terminals, &mut *snapshot.write()?)?;
        Ok(passed.map(|(terminal, matches)| (terminal, Staged::new(matches))))
    }

    fn install(
        &mut self,
        terminal: TerminalId,
        (relation, column): Built,
        snapshot: &Snapshot,
        terminals: &[Terminal],
        slots: &[Slot],
    ) -> Result<()> {
        self.growth += relation.bytes();
        let mut state = snapshot.write()?;
        state.relations.make_whole(&slots[terminal.index()], relation);
        if let (Some(mut whole), Some(filtering), Some(columns)) = (column, &self.filtering, &mut state.columns)
            && let Some(column) = filtering.key(terminal).and_then(|key| columns.open(key, filtering.epoch))
        {
            whole.lacks_index = column.lacks_index || may_be_sought(&terminals[terminal.index()]);
            column.replace(whole);
        }
        Ok(())
    }

    /// Does `work` under the snapshot's lock, and notes what that adds to it.
    pub fn change<T>(
        &mut self,
        snapshot: &Snapshot,
        work: impl FnOnce(&mut Self, &mut State) -> Result<T>,
    ) -> Result<T> {
        let mut state = snapshot.write()?;
        let before = snapshot.bytes();
        let result = work(self, &mut state);
        self.growth += snapshot.bytes().saturating_sub(before);
        result
    }

    #[inline]
    fn take_record(&mut self, part: &mut Reader<'_>, state: &mut State, terminals: &[Terminal]) -> Result<()> {
        let head = part.word()?;
        let (kind, number) = (head & ((1 << KIND_BITS) - 1), (head >> KIND_BITS) as usize);
        match kind {
            record::FORWARD | record::BACKWARD => {
                let (terminal, staged) = terminals.get(number).zip(self.staged.get_mut(number)).ok_or(MALFORMED)?;
                let ends = (part.word()?, part.word()?);
                let trace = Trace { edge: EdgeId(part.number()?), backward: kind == record::BACKWARD };
                staged.take_step(terminal, ends, trace, part, &mut self.cells, state)?;
            }
            record::NODE => {
                let vertex = state.vertices.intern(part.word()?)?;
                // To a shared snapshot this may be older news than a deletion, so only commits revive its vertices.
                if state.columns.is_none() {
                    state.vertices.set_present(vertex, true)?;
                }
            }
            record::ALL_NODES => state.has_all_nodes = true,
            record::WHOLE | record::SOUGHT => {
                let staged = self.staged.get_mut(number).ok_or(MALFORMED)?;
                staged.is_whole = true;
                staged.unfiltered.take_if(|_| kind == record::SOUGHT);
                self.scanned.push(TerminalId::new(number));
            }
            record::AHEAD if number < self.staged.len() => {
                let row = (state.vertices.intern(part.word()?)?, TerminalId::new(number));
                self.account.push(&mut self.ahead, row)?;
            }
            record::NAME => {
                let name = part.string()?;
                self.account.charge(name.capacity())?;
                self.account.push(&mut self.names, name)?;
            }
            _ => return Err(MALFORMED),
        }
        Ok(())
    }
}

/// Whether Java would look for an index before it scans for the terminal.
pub fn may_be_sought(terminal: &Terminal) -> bool {
    let condition = terminal.filter().and_then(|filter| filter.predicate.as_ref());
    !terminal.labels().is_empty() && condition.is_some_and(|condition| !condition.equalities().is_empty())
}

impl Staged {
    fn new(matches: Matches) -> Self {
        Self { matches, unfiltered: None, taken: 0, is_whole: false }
    }

    /// Reads the rest of a step's record.
    #[inline]
    fn take_step(
        &mut self,
        terminal: &Terminal,
        (source, target): (i64, i64),
        trace: Trace,
        part: &mut Reader<'_>,
        cells: &mut Vec<Value>,
        State { vertices, values, .. }: &mut State,
    ) -> Result<()> {
        cells.clear();
        if terminal.is_indexed() {
            cells.push(Value::of_index(&part.string()?));
        }
        let (index, first) = (cells.first().map_or(Ok(None), |index| values.id(index))?, cells.len());
        for _ in terminal.keys() {
            cells.push(values::value(part)?);
        }
        if let Some(unfiltered) = &mut self.unfiltered
            && unfiltered.push(vertices.intern(source)?, vertices.intern(target)?, trace, cells).is_err()
        {
            self.unfiltered = None;
        }
        if self.matches.admit(terminal, index, |key| Ok::<_, Fault>(std::mem::take(&mut cells[first + key])), values)? {
            self.forget_taken();
            self.matches.push(vertices.intern(source)?, vertices.intern(target)?, trace)?;
        }
        Ok(())
    }

    /// Rows arrive in the order in which they were asked for.
    fn take_row(&mut self, source: VertexId) -> Row<'_> {
        let from = self.taken;
        self.taken += self.matches.sources()[from..].iter().take_while(|&&next| next == source).count();
        self.matches.steps(from..self.taken)
    }

    /// A new answer has begun, so the edges that were taken are all those of the last.
    #[inline]
    fn forget_taken(&mut self) {
        if std::mem::take(&mut self.taken) > 0 {
            self.matches.clear();
        }
    }

    /// The rows that were `known` before the scan stay as they were: searches have used them, and pinned them.
    fn into_whole(mut self, known: &Relation, budget: &Budget) -> cfpq_core::Result<Built> {
        self.forget_taken();
        self.matches.prefer(known)?;
        Ok((self.matches.to_relation(budget)?, self.unfiltered.and_then(|all| all.into_whole().ok())))
    }
}
