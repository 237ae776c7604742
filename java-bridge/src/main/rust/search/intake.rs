//! Takes Java's answers into the snapshot.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{EdgeId, TerminalId, VertexId};
use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::rsm::value::Value;
use cfpq_core::source::matching::Matches;
use cfpq_core::source::relation::{Relation, Row, Trace};

use crate::error::{Fault, Result};
use crate::protocol::{KIND_BITS, record};
use crate::snapshot::{Slot, Snapshot, State};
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
    building: Option<(Slot, Receiver<cfpq_core::Result<Relation>>)>,
    pub names: Vec<String>,
    /// The bytes that the snapshot has gained through this intake.
    growth: usize,
    account: Account,
}

/// Edges of one terminal, in the order of their arrival.
struct Staged {
    matches: Matches,
    /// The edges before this one are in the snapshot.
    taken: usize,
    is_whole: bool,
}

impl Intake {
    pub fn new(budget: &Budget) -> Self {
        let (staged, scanned, names) = Default::default();
        Self { staged, scanned, building: None, names, growth: 0, account: budget.account() }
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
                let staged = Staged::new(Matches::new(state.relation(slot).shape(), intake.account.budget()));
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
        let staged = std::mem::replace(staged, Staged::new(Matches::new(staged.matches.shape(), budget)));
        let known = match snapshot.read()?.relation(slot) {
            relation if relation.is_whole() => return Ok(()),
            relation => relation.copy(budget)?,
        };
        let budget = snapshot.budget().clone();
        if staged.matches.sources().len() <= SORTED_IN_PLACE {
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
                let index =
                    if terminal.is_indexed() { state.values.id(&Value::of_index(&part.string()?))? } else { None };
                if staged.matches.admit(terminal, index, |_| values::value(part), &mut state.values)? {
                    let (source, target) = (state.vertices.intern(source)?, state.vertices.intern(target)?);
                    staged.forget_taken();
                    staged.matches.push(source, target, Trace { edge, backward: kind == record::BACKWARD })?;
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
    fn new(matches: Matches) -> Self {
        Self { matches, taken: 0, is_whole: false }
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
    fn into_whole(mut self, known: &Relation, budget: &Budget) -> cfpq_core::Result<Relation> {
        self.forget_taken();
        self.matches.prefer(known)?;
        self.matches.to_relation(budget)
    }
}
