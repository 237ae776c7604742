//! How a run comes by its rows: from the snapshot, from its columns, or from Java.

use cfpq_core::ids::TerminalId;
use cfpq_core::rsm::terminal::Terminal;
use rustc_hash::FxHashSet;

use super::Context;
use super::filtering::Filtering;
use super::intake::{Intake, may_be_sought};
use super::lender::{Lender, Settled};
use super::wanted::Wanted;
use crate::error::Result;
use crate::protocol::Reply;
use crate::snapshot::{Slot, State};
use crate::words::Write;

pub struct Reading {
    /// Before the slots, so that a relation that is not held has no other owner.
    settled: Option<Settled>,
    pub slots: Vec<Slot>,
    /// What the run is waiting for.
    needs: Wanted,
    /// What must be known before a batch goes out.
    pub pins: Wanted,
    /// Whether Java has been told the run's terminals. A search that reads nothing never tells.
    introduced: bool,
    /// How many whole relations Java has been told of.
    told_whole: usize,
}

impl Reading {
    /// The first rows to be read are those that commits have taken out of whole relations.
    pub fn new(terminals: &[Terminal], slots: Vec<Slot>, intake: &mut Intake, context: &Context) -> Result<Self> {
        let (mut needs, pins) = (Wanted::new(&context.budget), Wanted::new(&context.budget));
        let state = context.snapshot.read()?;
        intake.filtering = Filtering::new(terminals, &slots, &state, &context.budget);
        for (terminal, slot) in (0..).map(TerminalId).zip(&slots) {
            let column = intake.filtering.as_ref().and_then(|filtering| filtering.column(terminal, &state));
            let mut gaps = state.relations.get(slot).gaps();
            gaps.extend(column.into_iter().flat_map(|column| column.relation().gaps()));
            gaps.sort_unstable();
            gaps.dedup();
            gaps.into_iter().try_for_each(|vertex| needs.add(terminal, vertex))?;
        }
        Ok(Self { settled: None, slots, needs, pins, introduced: false, told_whole: 0 })
    }

    pub fn lender<'a>(&'a mut self, context: &'a Context) -> Lender<'a> {
        Lender { context, slots: &self.slots, settled: &mut self.settled, needs: &mut self.needs }
    }

    /// Whether every relation is known to be whole.
    pub fn is_settled(&self) -> bool {
        self.settled.is_some()
    }

    /// There may be more vertices than when every relation had become whole.
    pub fn recount_vertices(&mut self) {
        self.settled = None;
    }

    /// Java's answer is complete.
    pub fn conclude(&mut self, intake: &mut Intake, context: &Context) -> Result<()> {
        for wanted in [&mut self.needs, &mut self.pins] {
            intake.conclude(wanted.asked(), &context.snapshot, &self.slots)?;
            wanted.answered();
        }
        Ok(())
    }

    /// Asks for the pins or else for the needs, if any are left. `Paused` says that the columns have more to give.
    pub fn request_edges(
        &mut self,
        for_pins: bool,
        terminals: &[Terminal],
        intake: &mut Intake,
        context: &Context,
        request: &mut Vec<i64>,
    ) -> Result<Option<Reply>> {
        let wanted = if for_pins { &mut self.pins } else { &mut self.needs };
        if wanted.is_empty() {
            return Ok(None);
        }
        if intake.filtering.is_some() && wanted.unsifted().is_some() {
            intake.change(&context.snapshot, |intake, state| {
                intake
                    .filtering
                    .iter_mut()
                    .try_for_each(|filtering| filtering.sift(wanted, terminals, &self.slots, state))
            })?;
            if wanted.unsifted().is_some() {
                return Ok(Some(Reply::Paused));
            }
        }
        let state = context.snapshot.read()?;
        wanted.leave_out(|terminal| state.relations.get(&self.slots[terminal.index()]).is_whole());
        if wanted.is_empty() {
            return Ok(None);
        }
        self.begin_request(terminals, &state, intake, context, request)?;
        (if for_pins { &mut self.pins } else { &mut self.needs }).request(&state.vertices, request);
        Ok(Some(Reply::EdgesWanted))
    }

    /// Asks for every node where a path may start, unless the snapshot has them all.
    ///
    /// A path that is not empty starts at a vertex of some relation, so whole relations make up for a list of nodes.
    pub fn request_cover(
        &mut self,
        terminals: &[Terminal],
        intake: &mut Intake,
        context: &Context,
        request: &mut Vec<i64>,
    ) -> Result<Option<Reply>> {
        let state = context.snapshot.read()?;
        let nullable = context.grammar.matches_empty_path();
        let opening_tests = FxHashSet::from_iter(context.grammar.opening_tests());
        let first = Vec::from_iter((0..terminals.len()).filter(|&at| opening_tests.contains(&terminals[at])));
        let has_starts = match first[..] {
            [] => !nullable && state.relations.are_whole(&self.slots),
            _ => first.iter().all(|&at| state.relations.get(&self.slots[at]).is_whole()),
        };
        if state.has_all_nodes || has_starts {
            return Ok(None);
        }
        if let Some(filtering) = &mut intake.filtering {
            for terminal in first.iter().copied().map(TerminalId::new) {
                let lacks_index = filtering.column(terminal, &state).is_some_and(|column| column.lacks_index);
                if (lacks_index || !may_be_sought(&terminals[terminal.index()]))
                    && filtering.begin_pass(terminal, &self.slots, &state)?
                {
                    return Ok(Some(Reply::Paused));
                }
            }
        }
        self.begin_request(terminals, &state, intake, context, request)?;
        request.put(nullable);
        first.into_iter().for_each(|at| request.put_size(at));
        Ok(Some(Reply::CoverWanted))
    }

    fn begin_request(
        &mut self,
        terminals: &[Terminal],
        state: &State,
        intake: &mut Intake,
        context: &Context,
        request: &mut Vec<i64>,
    ) -> Result<()> {
        if !std::mem::replace(&mut self.introduced, true) {
            request.put_size(context.grammar.layout(terminals));
        }
        let whole = (0..self.slots.len()).filter(|&at| state.relations.get(&self.slots[at]).is_whole());
        let count = whole.clone().count();
        let news = if std::mem::replace(&mut self.told_whole, count) < count { count } else { 0 };
        request.put_size(news);
        whole.take(news).for_each(|at| request.put_size(at));
        intake.expect_edges(state, &self.slots, context.snapshot.is_cached())
    }
}
