//! The run that lists paths.

use super::batches::Batches;
use super::chart::{Chart, ItemId, Mode, Progress};
use super::question::{Fuel, Question, Scene};
use super::ranking::{Ranked, Ranking};
use super::speller::Speller;
use super::{Path, PathLimits};
use crate::Result;
use crate::budget::Budget;
use crate::reach::Query;
use crate::run::{Ends, Needs, Run, Turn, View};
use crate::terminal::Terminal;

/// How many paths of each pair are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PerPair {
    /// The shortest so many, in order of length within each pair.
    Shortest(u64),
    /// All of them, shortest first over all pairs.
    All,
}

impl Default for PerPair {
    fn default() -> Self {
        Self::Shortest(1)
    }
}

#[derive(Clone, Debug, Default)]
pub struct PathOptions {
    pub per_pair: PerPair,
    /// Longer paths are left out.
    pub max_length: Option<u64>,
    pub trees: bool,
    pub limits: PathLimits,
}

/// One query for paths in progress. Each path comes once, however many derivations it has.
///
/// It counts through the view's vertices only when starts and targets are both `All`.
pub struct Paths {
    question: Question,
    search: Search,
}

struct Search {
    chart: Chart,
    /// Only if a pair may have more than one path.
    ranking: Option<Ranking>,
    batches: Batches,
    speller: Speller,
    needs: Needs,
    budget: Budget,
    paths_per_pair: u64,
    goal_count: Option<usize>,
    /// The pairs of this batch that have all their paths.
    served_pairs: usize,
    is_drained: bool,
    /// A chart that outgrows this is dropped between batches. Set by its first batch.
    chart_ceiling: Option<usize>,
    turn_size: usize,
    /// How the search ended, or that it needs rows, kept back while the paths before it are handed over.
    deferred: Option<Result<Turn>>,
}

/// Turns begin small and double, so that a consumer who wants a few paths pays for a few.
const FIRST_TURN: usize = 1 << 8;

/// What earlier batches may hold on to, in case later ones can use it.
const KEPT_BYTES: usize = 128 << 20;

impl Paths {
    pub fn new(query: &Query, ends: Ends, options: &PathOptions, budget: &Budget) -> Result<Self> {
        let question = Question::new(query.rsm(), ends, false, budget)?;
        let (paths_per_pair, first_batch) = match options.per_pair {
            PerPair::Shortest(count) => (count, 1),
            PerPair::All => (u64::MAX, usize::MAX),
        };
        // A saturated length is not known to be over such a maximum, so it must come out as an error.
        let max_length = options.max_length.filter(|&length| length < u32::MAX.into()).unwrap_or(u64::MAX);
        let mode = Mode { lengths: true, alternatives: paths_per_pair > 1, trees: options.trees, max_length };
        let search = Search {
            chart: Chart::new(mode, budget),
            ranking: mode.alternatives.then(|| Ranking::new(budget)),
            batches: Batches::new(first_batch, &question, budget),
            speller: Speller::new(options.limits, budget),
            needs: Needs::new(budget),
            budget: budget.clone(),
            paths_per_pair,
            goal_count: question.goal_count(),
            served_pairs: 0,
            is_drained: false,
            chart_ceiling: None,
            turn_size: FIRST_TURN,
            deferred: (paths_per_pair == 0).then_some(Ok(Turn::Done)),
        };
        Ok(Self { question, search })
    }

    /// After [`Turn::Rows`]: the new paths.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = Path<'_>> {
        (0..self.search.speller.path_count()).map(|index| self.path(index).expect("the index is below the count"))
    }

    /// One of [`Self::paths`].
    pub fn path(&self, index: usize) -> Option<Path<'_>> {
        self.search.speller.path(index)
    }
}

impl Run for Paths {
    fn terminals(&self) -> &[Terminal] {
        &self.question.machine.terminals
    }

    fn traced(&self) -> bool {
        true
    }

    fn turn(&mut self, view: View<'_>) -> Result<Turn> {
        let search = &mut self.search;
        search.speller.clear();
        let outcome = search.deferred.take().unwrap_or_else(|| search.work(&self.question.scene(view)));
        if search.speller.path_count() > 0 {
            search.deferred = (!matches!(outcome, Ok(Turn::Paused))).then_some(outcome);
            return Ok(Turn::Rows);
        }
        outcome
    }

    fn needs(&self) -> &Needs {
        &self.search.needs
    }
}

impl Search {
    fn work(&mut self, scene: &Scene<'_>) -> Result<Turn> {
        let mut fuel = Fuel::new(self.turn_size);
        self.turn_size = (2 * self.turn_size).min(Fuel::TURN);
        while fuel.is_left() {
            if self.speller.is_busy() {
                self.speller.spell(&self.chart, scene.machine, &mut fuel)?;
            } else if let Some(answer) = self.chart.take_answer() {
                if let Some(ranking) = &mut self.ranking {
                    ranking.follow(answer, self.paths_per_pair - 1)?;
                }
                self.hand_over(answer, self.ranking.is_none(), scene)?;
            } else if self.batches.feed(&mut self.chart, scene, &mut fuel)?
                && let Some(turn) = self.look_further(scene, &mut fuel)?
            {
                return Ok(turn);
            }
        }
        Ok(Turn::Paused)
    }

    /// Ranking goes first: the chart enters a level only when all shorter paths are out.
    fn look_further(&mut self, scene: &Scene<'_>, fuel: &mut Fuel) -> Result<Option<Turn>> {
        let is_served =
            self.goal_count.is_some_and(|goals| self.served_pairs == goals.saturating_mul(self.batches.len()));
        if is_served && (!self.shares_chart() || self.batches.is_last(scene)) {
            return Ok(self.next_batch(scene));
        }
        if let Some(ranking) = &mut self.ranking {
            let level = if self.is_drained { self.chart.mode.max_length } else { self.chart.level() };
            match ranking.advance(&mut self.chart, scene.machine, level, fuel)? {
                Ranked::Path { derivation, is_last } => {
                    return self.hand_over(derivation, is_last, scene).map(|()| None);
                }
                Ranked::Going => return Ok(None),
                Ranked::Idle => {}
            }
        }
        if self.is_drained {
            return Ok(self.next_batch(scene));
        }
        let progress = self.chart.advance(scene, &mut self.needs, fuel)?;
        self.is_drained = progress == Progress::Drained;
        Ok((progress == Progress::Blocked).then(|| self.needs.send()))
    }

    fn hand_over(&mut self, derivation: ItemId, is_last: bool, scene: &Scene<'_>) -> Result<()> {
        self.served_pairs += usize::from(is_last);
        self.speller.begin(derivation, &self.chart, scene.machine)
    }

    /// Ranking and a maximum length rely on the offsets of calls, which hold only for the seeds of one batch.
    fn shares_chart(&self) -> bool {
        self.ranking.is_none() && self.chart.mode.max_length == u64::MAX
    }

    fn next_batch(&mut self, scene: &Scene<'_>) -> Option<Turn> {
        if self.batches.is_last(scene) {
            return Some(Turn::Done);
        }
        (self.served_pairs, self.is_drained) = (0, false);
        let bytes = self.chart.bytes() + self.ranking.as_ref().map_or(0, Ranking::bytes);
        let has_room = bytes < self.budget.available() / 4;
        let ceiling = *self.chart_ceiling.get_or_insert(bytes.saturating_mul(4).max(KEPT_BYTES));
        if self.shares_chart() && has_room && bytes < ceiling {
            self.batches.continue_in(&mut self.chart, scene);
            return None;
        }
        self.chart = Chart::new(self.chart.mode, &self.budget);
        self.ranking = self.chart.mode.alternatives.then(|| Ranking::new(&self.budget));
        self.chart_ceiling = None;
        // Batches that start afresh repeat what they have in common, so they grow while memory allows.
        let size = if has_room && bytes < KEPT_BYTES { 2 * self.batches.len() } else { self.batches.len() };
        self.batches.begin_next(size, &self.chart);
        None
    }
}
