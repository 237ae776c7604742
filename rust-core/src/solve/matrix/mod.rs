//! The Boolean-matrix algorithm of Azimov and Grigorev, for dense graphs.
//!
//! Each state of the plan is a nonterminal with a matrix: row u, column v says that the call at u
//! reaches the state at v. A transition q → q′ on X is the rule `Q′ → Q X`, and a box's own matrix N
//! is the sum of its final states'. A round multiplies only what the last one added:
//!
//! ΔQ′ = (ΔQ · X + Q · ΔX) − Q′
//!
//! Only the rows of calls that the seeds lead to exist. The rounds are driven here, and one of two back ends holds the
//! matrices: [`OnHost`] as rows of sets, or [`OnDevice`] on a [`device`] such as a GPU.

pub mod device;
mod ends;
mod equations;
mod host;
mod on_device;
mod product;
mod rows;

pub use self::host::OnHost;
pub use self::on_device::OnDevice;
use super::answers::Answers;
use super::{Context, Progress, Work};
use crate::Result;

/// Products are mostly whole words, which are quicker than the edges that quotas count.
const WORDS_AN_EDGE: usize = 8;

pub struct Matrix<B> {
    back_end: B,
    phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Starting,
    Multiplying,
    Publishing,
    BetweenRounds,
    HandingOver,
}

/// Holds the matrices, and does each phase in bounded steps.
pub trait BackEnd {
    /// Puts in the seeds.
    fn start(&mut self, answers: &mut Answers, work: &mut Work<'_>) -> Result<Step>;

    /// Returns the work done, or `None` if the last round changed nothing.
    fn begin_round(&mut self) -> Result<Option<usize>>;

    /// Takes the round's products, about `quota` words of them at a time.
    fn multiply(&mut self, work: &mut Work<'_>, quota: usize) -> Result<Step>;

    /// Makes what is new the factors of the next round.
    fn publish(&mut self, answers: &mut Answers, context: Context<'_>) -> Result<Step>;

    /// After the last round: gives the answers that it has kept back.
    fn hand_over(&mut self, answers: &mut Answers, context: Context<'_>) -> Result<Step>;
}

/// The work of one step, in words, and whether it has ended its phase.
pub enum Step {
    More(usize),
    Last(usize),
}

impl<B: BackEnd> Matrix<B> {
    pub fn new(back_end: B) -> Self {
        Self { back_end, phase: Phase::Starting }
    }

    pub fn advance(&mut self, answers: &mut Answers, work: &mut Work<'_>) -> Result<Progress> {
        let (mut words, quota) = (0, work.left() * WORDS_AN_EDGE);
        while words < quota && !answers.is_full() && work.needs.is_empty() {
            let (step, next) = match self.phase {
                Phase::Starting => (self.back_end.start(answers, work)?, Some(Phase::Publishing)),
                Phase::Multiplying => (self.back_end.multiply(work, quota)?, Some(Phase::Publishing)),
                Phase::Publishing => (self.back_end.publish(answers, work.context)?, Some(Phase::BetweenRounds)),
                Phase::BetweenRounds => match self.back_end.begin_round()? {
                    Some(words) => (Step::Last(words), Some(Phase::Multiplying)),
                    None => (Step::Last(0), Some(Phase::HandingOver)),
                },
                Phase::HandingOver => (self.back_end.hand_over(answers, work.context)?, None),
            };
            words += match (step, next) {
                (Step::More(words), _) => words,
                (Step::Last(words), Some(next)) => {
                    self.phase = next;
                    words
                }
                (Step::Last(_), None) => return Ok(Progress::Finished),
            };
        }
        work.burn(words / WORDS_AN_EDGE);
        Ok(Progress::Paused)
    }
}
