//! How a query runs: in turns of bounded work, between which the front end supplies edges and takes rows.
//!
//! Nothing calls back into the front end during a turn. To cancel a run, take no further turn and drop it.

use super::{Progress, Question, Solver, Work};
use crate::Result;
use crate::budget::Budget;
use crate::rsm::terminal::Terminal;
use crate::source::lens::EdgeSet;
use crate::source::{Needs, Supplier, View};

/// Rows are first handed over after this much work, and then each time the work has doubled.
const FIRST_ROWS: usize = 1 << 12;
/// What asking for edges costs the front end, in edges.
const ASKING: usize = 256;

/// A resumable computation over a graph. After an error it takes no further turn.
pub trait Run: Send {
    /// The terminals whose relations every [`View`] must hold, in this order. They never change.
    fn terminals(&self) -> &[Terminal];

    /// Whether the relations must be traced.
    fn traced(&self) -> bool;

    /// Works for a few milliseconds at most, or on several threads for about twenty.
    fn turn(&mut self, view: View<'_>) -> Result<Turn>;

    /// After [`Turn::Need`]: the rows to supply before the next turn.
    fn needs(&self) -> &Needs;

    /// The solvers that have run so far, in order.
    fn solvers(&self) -> &[Solver];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    /// Supply the rows of [`Run::needs`], one by one or by making their relations whole.
    Need,
    /// There is output, to be read from the run before its next turn.
    Rows,
    /// The turn's work is used up.
    Paused,
    /// All output has been handed over.
    Done,
}

/// Takes turns until the run has rows or is done, or the supplier puts off a request, or `goes_on` says no.
pub fn drive<R: Run + ?Sized, S: Supplier>(
    run: &mut R,
    supplier: &mut S,
    mut goes_on: impl FnMut(&R) -> bool,
) -> Result<Turn, S::Error> {
    loop {
        match supplier.lend(|view| run.turn(view))? {
            Turn::Need if !supplier.supply(run.terminals(), run.needs())? => return Ok(Turn::Need),
            Turn::Need | Turn::Paused if goes_on(run) => {}
            Turn::Need | Turn::Paused => return Ok(Turn::Paused),
            turn @ (Turn::Rows | Turn::Done) => return Ok(turn),
        }
    }
}

/// One kind of result, and the solver that it is read from.
pub trait Output: Send {
    /// Whether it needs to know which edge each step takes.
    const TRACED: bool = true;
    /// So many rows must go out before any more work is done. Fewer can wait for more.
    const FULL: usize = 1;

    /// Works until the fuel is spent or no more rows fit. What it adds to `needs` stays there until it is blocked.
    fn advance(&mut self, work: &mut Work<'_>) -> Result<Progress>;

    fn row_count(&self) -> usize;

    /// The front end has read the rows.
    fn forget_rows(&mut self);

    fn solvers(&self) -> &[Solver];
}

/// The run of any query.
pub struct Search<O> {
    pub(crate) output: O,
    question: Question,
    needs: Needs,
    /// How the last work ended. It waits while the rows that were found before it go out, also if it is an error.
    progress: Result<Progress>,
    last_turn: Turn,
    work: usize,
    rows_due: usize,
}

impl<O: Output> Search<O> {
    pub(crate) fn of(mut question: Question, output: O, budget: &Budget) -> Result<Self> {
        question.settle(O::TRACED)?;
        let (needs, progress) = (Needs::new(budget), Ok(Progress::Paused));
        Ok(Self { output, question, needs, progress, last_turn: Turn::Paused, work: 0, rows_due: FIRST_ROWS })
    }

    /// From now on its lens, which it must have, takes no other edges.
    pub(crate) fn keep_to(&mut self, edges: EdgeSet) {
        self.question.lens.as_mut().expect("it has a lens").focus.edges = Some(edges.into());
    }

    /// For an output that has been given more to do.
    pub(crate) fn restart(&mut self) {
        self.needs.truncate(0);
        (self.progress, self.last_turn) = (Ok(Progress::Paused), Turn::Paused);
    }

    fn work(&mut self, view: View<'_>) {
        // Turns begin small and double, so that a consumer who wants a few rows pays for a few.
        let quota = self.rows_due.saturating_sub(self.work).clamp(FIRST_ROWS, Work::TURN);
        let mut spent = 0;
        self.progress = self.question.look_at(view).and_then(|()| {
            self.question.with_contexts(view, |context, opposite| {
                let mut work = Work::new(context, opposite, &mut self.needs, quota);
                let progress = self.output.advance(&mut work);
                spent = work.spent();
                progress
            })
        });
        self.work += spent + if matches!(self.progress, Ok(Progress::Blocked)) { ASKING } else { 0 };
    }

    fn has_rows_to_give(&mut self) -> bool {
        let is_due = self.work >= self.rows_due;
        if is_due {
            self.rows_due = self.work + self.work.min(Work::TURN);
        }
        let has_ended = !matches!(self.progress, Ok(Progress::Paused | Progress::Blocked));
        self.output.row_count() >= if is_due || has_ended { 1 } else { O::FULL }
    }
}

impl<O: Output> Run for Search<O> {
    fn terminals(&self) -> &[Terminal] {
        self.question.terminals()
    }

    fn traced(&self) -> bool {
        O::TRACED
    }

    fn turn(&mut self, view: View<'_>) -> Result<Turn> {
        match self.last_turn {
            Turn::Rows => self.output.forget_rows(),
            Turn::Need => self.needs.truncate(0),
            Turn::Paused | Turn::Done => {}
        }
        if matches!(self.progress, Ok(Progress::Paused)) && self.output.row_count() < O::FULL {
            self.work(view);
        }
        self.last_turn = if self.has_rows_to_give() {
            Turn::Rows
        } else {
            match self.progress.clone()? {
                Progress::Paused => Turn::Paused,
                Progress::Finished => Turn::Done,
                Progress::Blocked => {
                    self.progress = Ok(Progress::Paused);
                    match &mut self.question.lens {
                        Some(lens) => lens.derive(&mut self.needs, view, Work::TURN)?,
                        None => self.needs.close(view),
                    }
                    if self.needs.is_empty() { Turn::Paused } else { Turn::Need }
                }
            }
        };
        Ok(self.last_turn)
    }

    fn needs(&self) -> &Needs {
        &self.needs
    }

    fn solvers(&self) -> &[Solver] {
        self.output.solvers()
    }
}
