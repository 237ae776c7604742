//! Takes Java's answers into the snapshot.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{EdgeId, TerminalId, ValueId, VertexId};
use cfpq_core::relation::{Relation, Row, Shape, Trace};
use cfpq_core::terminal::Terminal;

use crate::error::{Fault, Result};
use crate::protocol::{KIND_BITS, record};
use crate::snapshot::{Slot, Snapshot, State};
use crate::values::Judge;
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
    building: Option<(Slot, Receiver<cfpq_core::Result<Relation>>)>,
    judge: Judge,
    pub names: Vec<String>,
    /// The bytes that the snapshot has gained through this intake.
    growth: usize,
    account: Account,
}

/// Edges of one terminal, in the order of their arrival.
struct Staged {
    shape: Shape,
    sources: Vec<VertexId>,
    targets: Vec<VertexId>,
    values: Vec<ValueId>,
    traces: Vec<Trace>,
    /// The edges before this one are in the snapshot.
    taken: usize,
    is_whole: bool,
    account: Account,
}

impl Intake {
    pub fn new(budget: &Budget) -> Self {
        let (staged, scanned, judge, names) = Default::default();
        Self { staged, scanned, building: None, judge, names, growth: 0, account: budget.account() }
    }

    pub fn take_growth(&mut self) -> usize {
        std::mem::take(&mut self.growth)
    }

    /// Reads records, as `Answer.java` writes them.
    pub fn take(
        &mut self,
        part: &mut Reader<'_>,
        snapshot: &Snapshot,
        terminals: &[Terminal],
        slots: &[Slot],
    ) -> Result<()> {
        if part.is_empty() {
            return Ok(());
        }
        self.change(snapshot, |intake, state| {
            for &slot in &slots[intake.staged.len()..] {
                let staged = Staged::new(state.relation(slot).shape(), intake.account.budget());
                intake.account.push(&mut intake.staged, staged)?;
            }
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
            for &(source, terminal) in asked {
                let row = match intake.staged.get_mut(terminal.index()) {
                    Some(staged) if staged.is_whole => continue,
                    Some(staged) => staged.take_row(source),
                    None => Row::default(),
                };
                if let Some(relation) = state.partial(slots[terminal.index()]) {
                    relation.insert_row(source, row)?;
                }
            }
            Ok(())
        })
    }

    pub fn is_building(&self) -> bool {
        self.building.is_some() || !self.scanned.is_empty()
    }

    /// Does a bounded part of turning scans into whole relations.
    pub fn build(&mut self, snapshot: &Snapshot, slots: &[Slot]) -> Result<()> {
        if let Some((slot, result)) = self.building.take() {
            match result.recv_timeout(PATIENCE) {
                Ok(relation) => return self.install(slot, relation?, snapshot),
                Err(RecvTimeoutError::Timeout) => self.building = Some((slot, result)),
                Err(RecvTimeoutError::Disconnected) => return Err(Fault::Internal("the sorting of edges failed")),
            }
            return Ok(());
        }
        let Some(terminal) = self.scanned.pop() else { return Ok(()) };
        let (slot, budget) = (slots[terminal.index()], self.account.budget());
        let staged = &mut self.staged[terminal.index()];
        let staged = std::mem::replace(staged, Staged::new(staged.shape, budget));
        let known = match snapshot.read()?.relation(slot) {
            relation if relation.is_whole() => return Ok(()),
            relation => relation.copy(budget)?,
        };
        let budget = snapshot.budget().clone();
        if staged.sources.len() <= SORTED_IN_PLACE {
            return self.install(slot, staged.into_whole(&known, &budget)?, snapshot);
        }
        let (sender, result) = mpsc::channel();
        let sorter = std::thread::Builder::new().name("cfpq-sorter".into());
        // If the search has ended meanwhile, the relation is dropped with the channel.
        let started = sorter.spawn(move || drop(sender.send(staged.into_whole(&{ known }, &budget))));
        started.map_err(|_| Fault::Internal("the system refused to start a thread"))?;
        self.building = Some((slot, result));
        Ok(())
    }

    fn install(&mut self, slot: Slot, relation: Relation, snapshot: &Snapshot) -> Result<()> {
        self.growth += relation.bytes();
        snapshot.write()?.make_whole(slot, relation);
        Ok(())
    }

    fn change(&mut self, snapshot: &Snapshot, work: impl FnOnce(&mut Self, &mut State) -> Result<()>) -> Result<()> {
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
                let (source, target, edge) = (part.word()?, part.word()?, EdgeId(part.number()?));
                if let Some(values) = self.judge.admit(terminal, part, &mut state.values)? {
                    let (source, target) = (state.vertices.intern(source)?, state.vertices.intern(target)?);
                    staged.push(source, target, values, Trace { edge, backward: kind == record::BACKWARD })?;
                }
            }
            record::NODE => _ = state.vertices.intern(part.word()?)?,
            record::ALL_NODES => state.has_all_nodes = true,
            record::WHOLE => {
                self.staged.get_mut(number).ok_or(MALFORMED)?.is_whole = true;
                self.scanned.push(TerminalId::new(number));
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

impl Staged {
    fn new(shape: Shape, budget: &Budget) -> Self {
        let (sources, targets, values, traces) = Default::default();
        Self { shape, sources, targets, values, traces, taken: 0, is_whole: false, account: budget.account() }
    }

    #[inline]
    fn push(&mut self, source: VertexId, target: VertexId, values: &[ValueId], trace: Trace) -> cfpq_core::Result<()> {
        if self.taken > 0 {
            // A new answer begins, and all of the last one has been taken.
            self.truncate(0);
            self.taken = 0;
        }
        self.account.push(&mut self.sources, source)?;
        self.account.push(&mut self.targets, target)?;
        self.account.extend(&mut self.values, values)?;
        if self.shape.traced {
            self.account.push(&mut self.traces, trace)?;
        }
        Ok(())
    }

    fn truncate(&mut self, len: usize) {
        self.sources.truncate(len);
        self.targets.truncate(len);
        self.values.truncate(len * self.shape.arity);
        self.traces.truncate(len);
    }

    /// Rows arrive in the order in which they were asked for.
    fn take_row(&mut self, source: VertexId) -> Row<'_> {
        let from = self.taken;
        self.taken += self.sources[from..].iter().take_while(|&&next| next == source).count();
        self.edges(from, self.taken)
    }

    fn edges(&self, from: usize, to: usize) -> Row<'_> {
        Row {
            targets: &self.targets[from..to],
            values: &self.values[from * self.shape.arity..to * self.shape.arity],
            traces: self.traces.get(from..to).unwrap_or_default(),
        }
    }

    /// The rows that were `known` before the scan stay as they were: searches have used them, and pinned them.
    fn into_whole(mut self, known: &Relation, budget: &Budget) -> cfpq_core::Result<Relation> {
        let (arity, mut kept) = (self.shape.arity, 0);
        for at in self.taken..self.sources.len() {
            if known.targets(self.sources[at]).is_none() {
                (self.sources[kept], self.targets[kept]) = (self.sources[at], self.targets[at]);
                if arity > 0 {
                    self.values.copy_within(at * arity..(at + 1) * arity, kept * arity);
                }
                if self.shape.traced {
                    self.traces[kept] = self.traces[at];
                }
                kept += 1;
            }
        }
        self.truncate(kept);
        self.taken = 0;
        let mut outcome = Ok(());
        known.for_each_row(|source, row| {
            for (at, &target) in row.targets.iter().enumerate() {
                let trace = row.traces.get(at).copied().unwrap_or_default();
                if outcome.is_ok() {
                    outcome = self.push(source, target, &row.values[at * arity..(at + 1) * arity], trace);
                }
            }
        });
        outcome?;
        Relation::whole(self.shape, &self.sources, self.edges(0, self.sources.len()), budget)
    }
}
