//! Reachability: the pairs of vertices that a matching path joins.

use crate::Result;
use crate::budget::Budget;
use crate::ids::VertexId;
use crate::plan::Purpose;
use crate::solve::answers::{self, Answers};
use crate::solve::strategy::Strategy;
use crate::solve::{Ends, Options, Output, Progress, Query, Question, Search, Solver, Work};

/// One reachability query in progress.
pub type Reach = Search<Pairs>;

pub struct Pairs {
    answers: Answers,
    strategy: Strategy,
}

impl Reach {
    pub const MAX_ROWS: usize = answers::MAX_ROWS;

    pub fn new(query: &Query, ends: Ends, options: &Options, budget: &Budget) -> Result<Self> {
        let question = Question::new(query, ends, Purpose::Pairs, &options.without, budget)?;
        // A regular query has no calls to share with another.
        let cache = options.summaries.as_ref().filter(|_| question.plan.has_calls);
        let entry = cache.map(|cache| cache.entry(query, question.recipe));
        let strategy = Strategy::new(options, question.recipe.techniques, entry, budget);
        Ok(Self::of(question, Pairs { answers: Answers::new(options.goal, budget), strategy }, budget))
    }

    /// After [`crate::solve::Turn::Rows`]: new pairs, at most [`Self::MAX_ROWS`] of them.
    pub fn pairs(&self) -> &[(VertexId, VertexId)] {
        self.output.answers.pairs()
    }

    /// The pairs found so far; after [`crate::solve::Turn::Done`], all of them.
    pub fn count(&self) -> u64 {
        self.output.answers.count()
    }
}

impl Output for Pairs {
    const TRACED: bool = false;
    const FULL: usize = answers::MAX_ROWS;

    fn advance(&mut self, work: &mut Work<'_>) -> Result<Progress> {
        Ok(match self.strategy.advance(&mut self.answers, work)? {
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
