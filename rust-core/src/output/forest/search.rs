//! The run that makes a forest: it fills a path index with every pointer of every item, then has it read.

use super::Forest;
use super::reader::Reader;
use crate::Result;
use crate::budget::Budget;
use crate::output::PathLimits;
use crate::plan::Purpose;
use crate::solve::chart::{Batches, Chart, Mode};
use crate::solve::{Ends, Output, Progress, Query, Question, Search, Solver, Work};

/// One query for a forest in progress.
pub type ForestSearch = Search<Growth>;

pub struct Growth {
    batches: Batches,
    is_complete: bool,
    /// A chart with this many pointers is read on trial. Its forest can only grow, so if that is too large already,
    /// the query is refused without finishing the search.
    next_trial: usize,
    reader: Option<Reader>,
    forest: Option<Forest>,
}

impl ForestSearch {
    pub fn new(query: &Query, ends: Ends, limits: &PathLimits, budget: &Budget) -> Result<Self> {
        let mode = Mode { lengths: false, weighted: false, alternatives: true, trees: false, max_length: u64::MAX };
        let question = Question::new(query, ends, Purpose::Derivations, &[], budget)?;
        let growth = Growth {
            batches: Batches::new(1, &question, budget),
            is_complete: false,
            next_trial: (limits.forest_nodes as usize + 1).saturating_mul(2),
            reader: Some(Reader::new(Chart::new(mode, budget), query.rsm().clone(), *limits, budget)),
            forest: None,
        };
        Self::of(question, growth, budget)
    }

    /// After [`crate::solve::Turn::Done`], once. No turn gives rows.
    pub fn take_forest(&mut self) -> Option<Forest> {
        self.output.forest.take()
    }
}

impl Output for Growth {
    fn advance(&mut self, work: &mut Work<'_>) -> Result<Progress> {
        while work.is_left() {
            work.look_up(2);
            let Some(reader) = &mut self.reader else { return Ok(Progress::Finished) };
            let pointers = reader.chart.item_count() + reader.chart.alternatives().len();
            if let Some(answer) = reader.chart.take_answer() {
                reader.add_root(answer, work.plan)?;
            } else if self.is_complete || pointers >= self.next_trial {
                if reader.read(work.context)? {
                    continue;
                }
                if self.is_complete {
                    self.forest = self.reader.take().map(|reader| reader.finish(work.context)).transpose()?;
                } else {
                    self.reader = self.reader.take().map(|reader| reader.restarted(work.plan)).transpose()?;
                    self.next_trial = 2 * pointers;
                }
            } else if self.batches.feed(&mut reader.chart, work)? {
                match reader.chart.advance(work)? {
                    Progress::Paused => {}
                    Progress::Blocked => return Ok(Progress::Blocked),
                    Progress::Finished if self.batches.is_last(work.context) => self.is_complete = true,
                    Progress::Finished => self.batches.continue_in(&mut reader.chart, work.context),
                }
            }
        }
        Ok(Progress::Paused)
    }

    fn row_count(&self) -> usize {
        0
    }

    fn forget_rows(&mut self) {}

    fn solvers(&self) -> &[Solver] {
        &[Solver::Chart]
    }
}
