//! Reachability: the pairs of vertices that a matching path joins.

use crate::Result;
use crate::budget::Budget;
use crate::ids::VertexId;
use crate::plan::{Mirror, Purpose, Technique, Techniques};
use crate::solve::answers::{self, Answers};
use crate::solve::matrix::OnDevice;
use crate::solve::race::{Race, Racer};
use crate::solve::strategy::Strategy;
use crate::solve::{Algorithm, Ends, Options, Output, Progress, Query, Question, Search, Solver, Work};
use crate::source::lens::Focus;

/// One reachability query in progress.
pub type Reach = Search<Race<Pairs>>;

pub struct Pairs {
    answers: Answers,
    strategy: Strategy,
}

impl Reach {
    pub const MAX_ROWS: usize = answers::MAX_ROWS;

    pub fn new(query: &Query, ends: Ends, options: &Options, budget: &Budget) -> Result<Self> {
        Self::focused(query, ends, Focus::default(), options, budget)
    }

    pub(super) fn focused(query: &Query, ends: Ends, focus: Focus, options: &Options, budget: &Budget) -> Result<Self> {
        let mut question = Question::focused(query, ends, focus, (Purpose::Pairs, &options.without), budget)?;
        if options.device.is_some() {
            OnDevice::check(query.rsm(), &question.plan)?;
            // A second side would hold all the matrices again, and neither has a verdict before its last round.
            question.recipe.techniques = Techniques::without(&[&options.without[..], &[Technique::BothSides]].concat());
        }
        // Matrices have no rule for a conjunction.
        let by_gll = question.plan.has_conjunction.then(|| Options { algorithm: Algorithm::Gll, ..options.clone() });
        let options = by_gll.as_ref().unwrap_or(options);
        let race = Race::new(query, &mut question, budget, |question, recipe| {
            // A regular query has no calls to share with another, and a lens has rows of its own.
            let cache = options.summaries.as_ref().filter(|_| question.plan.has_calls && !question.has_lens());
            let strategy = Strategy::new(options, recipe.techniques, cache.map(|it| it.entry(query, recipe)), budget);
            Pairs { answers: Answers::new(options.goal, budget), strategy }
        })?;
        Self::of(question, race, budget)
    }

    /// After [`crate::solve::Turn::Rows`]: new pairs, at most [`Self::MAX_ROWS`] of them.
    pub fn pairs(&self) -> &[(VertexId, VertexId)] {
        self.output.leader.answers.pairs()
    }

    /// The pairs found so far; after [`crate::solve::Turn::Done`], all of them.
    pub fn count(&self) -> u64 {
        self.output.leader.answers.count()
    }
}

impl Output for Pairs {
    const TRACED: bool = false;
    const FULL: usize = answers::MAX_ROWS;

    fn advance(&mut self, work: &mut Work<'_>) -> Result<Progress> {
        let progress = self.strategy.advance(&mut self.answers, work);
        self.answers.translate(work.context);
        Ok(match progress? {
            _ if self.answers.is_complete(work.context) => Progress::Finished,
            Progress::Paused if !work.needs.is_empty() => Progress::Blocked,
            progress => progress,
        })
    }

    fn row_count(&self) -> usize {
        self.answers.pairs().len()
    }

    fn forget_rows(&mut self) {
        self.answers.forget_pairs();
    }

    fn solvers(&self) -> &[Solver] {
        self.strategy.solvers()
    }
}

impl Racer for Pairs {
    fn meet(&mut self, rival: &mut Self, mirror: Mirror, work: &mut Work<'_>) -> Result<bool> {
        let (Some(own), Some(other), Some(goals)) = (self.strategy.gll(), rival.strategy.gll(), work.goals) else {
            return Ok(false);
        };
        let has_met = own.meets(other, mirror, work);
        if has_met {
            self.answers.offer_one(work.seeds.get(0), goals.pending()[0], work.context)?;
        }
        Ok(has_met)
    }
}
