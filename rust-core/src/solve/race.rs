//! One pair is searched from both its ends, since either may be far the cheaper.
//!
//! The two sides take turns, always the one that has cost less, and the first verdict ends the race. Without calls and
//! variables, one side's plan is the [`Mirror`] of the other's, and a path is found as soon as they meet.

use super::{Output, Progress, Query, Question, Solver, Work};
use crate::Result;
use crate::budget::Budget;
use crate::plan::{Mirror, Recipe};

/// What a side may work before the other has its turn, besides an eighth of what it has cost so far.
const SLICE: usize = 1 << 7;
/// What reading a row costs, in edges.
const ROW: usize = 1 << 8;
/// Fewer rows than these are not worth a request of their own.
const FEW_ROWS: usize = 8;
/// To finish a level, a side may cost so many times what the other has.
const LEVEL_LEAD: usize = 16;
/// A plan with more moves than this is not made twice.
const MOST_MOVES: usize = 1 << 12;

/// An output that can be one side of a race.
pub trait Racer: Output {
    /// Makes its answer of a path that it shares with `rival`, if it is sure of one. It has just worked in `work`.
    fn meet(&mut self, rival: &mut Self, mirror: Mirror, work: &mut Work<'_>) -> Result<bool>;

    /// Whether it would rather go on, since the first path that it meets with now is sure to be a shortest.
    fn is_mid_level(&self) -> bool {
        false
    }
}

/// An output, and for one pair its rival.
pub struct Race<O> {
    /// The side whose turn it is, and in the end the winner.
    pub leader: O,
    rival: Option<Box<Rival<O>>>,
    /// Whether the leader is the side that began at the goal.
    is_turned: bool,
}

struct Rival<O> {
    output: O,
    /// The leader's, and then its own.
    costs: [Cost; 2],
    budget: Budget,
}

#[derive(Clone, Copy, Default)]
struct Cost {
    spent: usize,
    /// For the rows that it has been kept from asking for. It asks again at its next turn.
    deferred: usize,
    /// When it looks for the other side again.
    next_look: usize,
}

impl Cost {
    fn total(self) -> usize {
        self.spent + self.deferred
    }

    /// Returns how many of the `wanted` rows to read now: none while the other side's are cheaper. Where the sides
    /// can meet, the first few rows of a frontier often end the search.
    fn pay(&mut self, wanted: usize, other: Cost, can_meet: bool) -> usize {
        let is_due = self.deferred > 0 || self.spent + ROW * wanted <= other.total();
        let most = if can_meet { FEW_ROWS.max(self.spent / ROW / 4) } else { wanted };
        let rows = if is_due { wanted.min(most) } else { 0 };
        (self.spent, self.deferred) = (self.spent + ROW * rows, ROW * (wanted - rows));
        rows
    }
}

impl<O: Racer> Race<O> {
    /// Gives `question` its opposite if it is about one pair. `side` makes an output for a plan.
    pub(crate) fn new(
        query: &Query,
        question: &mut Question,
        budget: &Budget,
        mut side: impl FnMut(&Question, Recipe) -> O,
    ) -> Result<Self> {
        if question.is_one_pair() && question.plan.moves.len() <= MOST_MOVES {
            question.opposite = question.plan_opposite(query)?;
        }
        let rival = question.opposite.as_ref().map(|_| {
            let output = side(question, question.recipe.opposite());
            Box::new(Rival { output, costs: Default::default(), budget: budget.clone() })
        });
        Ok(Self { leader: side(question, question.recipe), rival, is_turned: false })
    }

    /// One slice of the side that has cost less.
    fn run_slice(&mut self, mut rival: Box<Rival<O>>, work: &mut Work<'_>) -> Result<Progress> {
        let mirror = work.mirror();
        let is_committed = mirror.is_some() && self.leader.is_mid_level() && rival.costs[0].deferred == 0;
        let lead = if is_committed { LEVEL_LEAD } else { 1 };
        if work.needs.is_empty() && lead * rival.costs[1].total() < rival.costs[0].total() {
            self.change_sides(&mut rival, work);
        }
        // The second side must not be why the query runs out of memory.
        if rival.budget.available() < rival.budget.used() {
            return Ok(self.give_up(rival, work));
        }
        let quota = work.left().min(SLICE + rival.costs[0].spent / 8);
        let mut slice = Work::new(work.context, work.opposite, work.needs, quota);
        let outcome = self.leader.advance(&mut slice);
        let spent = slice.spent();
        work.burn(spent);
        let progress = match outcome {
            Err(_) if self.is_turned => return Ok(self.give_up(rival, work)),
            outcome => outcome?,
        };
        if progress == Progress::Finished || self.leader.row_count() > 0 {
            return Ok(progress);
        }
        let ([own, other], before) = (&mut rival.costs, work.spent());
        own.spent += spent;
        if let Some(mirror) = mirror.filter(|_| own.spent >= own.next_look) {
            if self.leader.meet(&mut rival.output, mirror, work)? {
                work.needs.truncate(0);
                return Ok(Progress::Paused);
            }
            // Looking thus costs a fixed share of the search, also where each step of that is short.
            own.next_look = own.spent + (work.spent() - before) / 2;
        }
        if progress == Progress::Blocked {
            work.needs.truncate(own.pay(work.needs.len(), *other, mirror.is_some()));
        }
        self.rival = Some(rival);
        Ok(if work.needs.is_empty() { Progress::Paused } else { progress })
    }

    fn change_sides(&mut self, rival: &mut Rival<O>, work: &mut Work<'_>) {
        std::mem::swap(&mut self.leader, &mut rival.output);
        rival.costs.reverse();
        self.is_turned = !self.is_turned;
        work.turn_round();
    }

    /// Goes on from the seed alone.
    fn give_up(&mut self, mut rival: Box<Rival<O>>, work: &mut Work<'_>) -> Progress {
        if self.is_turned {
            self.change_sides(&mut rival, work);
            work.needs.truncate(0);
        }
        Progress::Paused
    }
}

impl<O: Racer> Output for Race<O> {
    const TRACED: bool = O::TRACED;
    const FULL: usize = O::FULL;

    fn advance(&mut self, work: &mut Work<'_>) -> Result<Progress> {
        if self.is_turned {
            work.turn_round();
        }
        if self.rival.is_none() {
            return self.leader.advance(work);
        }
        while work.is_left()
            && let Some(rival) = self.rival.take()
        {
            if let progress @ (Progress::Blocked | Progress::Finished) = self.run_slice(rival, work)? {
                return Ok(progress);
            }
        }
        Ok(Progress::Paused)
    }

    fn row_count(&self) -> usize {
        self.leader.row_count()
    }

    fn forget_rows(&mut self) {
        self.leader.forget_rows();
    }

    fn solvers(&self) -> &[Solver] {
        self.leader.solvers()
    }
}
