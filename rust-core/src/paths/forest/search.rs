//! The run that makes a forest: it fills a path index with every way of every item, then has it read.

use super::Forest;
use super::reader::Reader;
use crate::Result;
use crate::budget::Budget;
use crate::paths::PathLimits;
use crate::paths::batches::Batches;
use crate::paths::chart::{Chart, Mode, Progress};
use crate::paths::question::{Fuel, Question};
use crate::reach::Query;
use crate::run::{Ends, Needs, Run, Turn, View};
use crate::terminal::Terminal;

/// One query for a forest in progress.
///
/// It counts through the view's vertices only when starts and targets are both `All`.
pub struct ForestSearch {
    question: Question,
    needs: Needs,
    batches: Batches,
    is_complete: bool,
    /// A chart with this many ways is read on trial. Its forest can only grow, so if that is too large already,
    /// the query is refused without finishing the search.
    next_trial: usize,
    reader: Option<Reader>,
    forest: Option<Forest>,
}

impl ForestSearch {
    pub fn new(query: &Query, ends: Ends, limits: &PathLimits, budget: &Budget) -> Result<Self> {
        let mode = Mode { lengths: false, alternatives: true, trees: false, max_length: u64::MAX };
        let question = Question::new(query.rsm(), ends, false, budget)?;
        Ok(Self {
            needs: Needs::new(budget),
            batches: Batches::new(1, &question, budget),
            question,
            is_complete: false,
            next_trial: (limits.forest_nodes as usize + 1).saturating_mul(2),
            reader: Some(Reader::new(Chart::new(mode, budget), query.rsm().clone(), *limits, budget)),
            forest: None,
        })
    }

    /// After [`Turn::Done`], once. No turn gives rows.
    pub fn take_forest(&mut self) -> Option<Forest> {
        self.forest.take()
    }
}

impl Run for ForestSearch {
    fn terminals(&self) -> &[Terminal] {
        &self.question.machine.terminals
    }

    fn traced(&self) -> bool {
        true
    }

    fn turn(&mut self, view: View<'_>) -> Result<Turn> {
        let (scene, mut fuel) = (self.question.scene(view), Fuel::new(Fuel::TURN));
        while fuel.is_left() {
            fuel.burn(2);
            let Some(reader) = &mut self.reader else { return Ok(Turn::Done) };
            let ways = reader.chart.item_count() + reader.chart.alternatives().len();
            if let Some(answer) = reader.chart.take_answer() {
                reader.add_root(answer, scene.machine)?;
            } else if self.is_complete || ways >= self.next_trial {
                if reader.read(&scene)? {
                    continue;
                }
                if self.is_complete {
                    self.forest = self.reader.take().map(Reader::finish).transpose()?;
                } else {
                    self.reader = self.reader.take().map(|reader| reader.restarted(scene.machine)).transpose()?;
                    self.next_trial = 2 * ways;
                }
            } else if self.batches.feed(&mut reader.chart, &scene, &mut fuel)? {
                match reader.chart.advance(&scene, &mut self.needs, &mut fuel)? {
                    Progress::Going => {}
                    Progress::Blocked => return Ok(self.needs.send()),
                    Progress::Drained if self.batches.is_last(&scene) => self.is_complete = true,
                    Progress::Drained => self.batches.continue_in(&mut reader.chart, &scene),
                }
            }
        }
        Ok(Turn::Paused)
    }

    fn needs(&self) -> &Needs {
        &self.needs
    }
}
