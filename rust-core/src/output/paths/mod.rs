//! The run that lists paths.

mod path;
mod speller;

pub use self::path::{Event, Mark, Path, Step};
use self::speller::Speller;
use super::PathLimits;
use crate::Result;
use crate::budget::Budget;
use crate::plan::{Mirror, Purpose, Technique};
use crate::solve::chart::{Batches, Chart, ItemId, Mode, Ranked, Ranking};
use crate::solve::race::{Race, Racer};
use crate::solve::{Context, Ends, Output, Progress, Query, Question, Search, Solver, Work};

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
    pub without: Vec<Technique>,
}

/// One query for paths in progress. Each path comes once, however many derivations it has.
pub type Paths = Search<Race<Listing>>;

pub struct Listing {
    chart: Chart,
    /// Only if a pair may have more than one path.
    ranking: Option<Ranking>,
    batches: Batches,
    speller: Speller,
    budget: Budget,
    paths_per_pair: u64,
    /// The pairs of this batch that have all their paths.
    served_pairs: usize,
    is_drained: bool,
    /// A chart that outgrows this is dropped between batches. Set by its first batch.
    chart_ceiling: Option<usize>,
}

/// What earlier batches may hold on to, in case later ones can use it.
const KEPT_BYTES: usize = 128 << 20;

impl Paths {
    pub fn new(query: &Query, ends: Ends, options: &PathOptions, budget: &Budget) -> Result<Self> {
        let purpose = if options.trees { Purpose::Derivations } else { Purpose::Paths };
        let mut question = Question::new(query, ends, purpose, &options.without, budget)?;
        let (paths_per_pair, first_batch) = match options.per_pair {
            PerPair::Shortest(count) => (count, 1),
            PerPair::All => (u64::MAX, usize::MAX),
        };
        // A saturated length is not known to be over such a maximum, so it must come out as an error.
        let max_length = options.max_length.filter(|&length| length < u32::MAX.into()).unwrap_or(u64::MAX);
        let mode = Mode { lengths: true, alternatives: paths_per_pair > 1, trees: options.trees, max_length };
        let race = Race::new(query, &mut question, budget, |question, _| Listing {
            chart: Chart::new(mode, budget),
            ranking: mode.alternatives.then(|| Ranking::new(budget)),
            batches: Batches::new(first_batch, question, budget),
            speller: Speller::new(options.limits, budget),
            budget: budget.clone(),
            paths_per_pair,
            served_pairs: 0,
            is_drained: false,
            chart_ceiling: None,
        })?;
        Ok(Self::of(question, race, budget))
    }

    /// After [`crate::solve::Turn::Rows`]: the new paths.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = Path<'_>> {
        (0..self.output.leader.speller.path_count())
            .map(|index| self.path(index).expect("the index is below the count"))
    }

    /// One of [`Self::paths`].
    pub fn path(&self, index: usize) -> Option<Path<'_>> {
        self.output.leader.speller.path(index)
    }
}

impl Output for Listing {
    fn advance(&mut self, work: &mut Work<'_>) -> Result<Progress> {
        if self.paths_per_pair == 0 {
            return Ok(Progress::Finished);
        }
        while work.is_left() {
            if self.speller.is_busy() {
                self.speller.spell(&self.chart, work)?;
            } else if let Some(answer) = self.chart.take_answer() {
                if let Some(ranking) = &mut self.ranking {
                    ranking.follow(answer, self.paths_per_pair - 1)?;
                }
                self.hand_over(answer, self.ranking.is_none(), work.context)?;
            } else if self.batches.feed(&mut self.chart, work)?
                && let progress @ (Progress::Blocked | Progress::Finished) = self.look_further(work)?
            {
                return Ok(progress);
            }
        }
        Ok(Progress::Paused)
    }

    fn row_count(&self) -> usize {
        self.speller.path_count()
    }

    fn forget_rows(&mut self) {
        self.speller.clear();
    }

    fn solvers(&self) -> &[Solver] {
        &[Solver::Chart]
    }
}

impl Racer for Listing {
    fn meet(&mut self, rival: &Self, mirror: Mirror, work: &mut Work<'_>) -> Result<bool> {
        // Further paths of the pair are ranked within one chart.
        Ok(self.ranking.is_none() && self.served_pairs == 0 && self.chart.meet(&rival.chart, mirror, work)?)
    }

    fn is_mid_level(&self) -> bool {
        self.ranking.is_none() && self.chart.is_mid_level
    }
}

impl Listing {
    /// Ranking goes first: the chart enters a level only when all shorter paths are out.
    fn look_further(&mut self, work: &mut Work<'_>) -> Result<Progress> {
        let is_served =
            work.goals.is_some_and(|goals| self.served_pairs == goals.len().saturating_mul(self.batches.len()));
        if is_served && (!self.shares_chart() || self.batches.is_last(work.context)) {
            return Ok(self.next_batch(work.context));
        }
        if let Some(ranking) = &mut self.ranking {
            let level = if self.is_drained { self.chart.mode.max_length } else { self.chart.level() };
            match ranking.advance(&mut self.chart, level, work)? {
                Ranked::Path { derivation, is_last } => {
                    return self.hand_over(derivation, is_last, work.context).map(|()| Progress::Paused);
                }
                Ranked::Going => return Ok(Progress::Paused),
                Ranked::Idle => {}
            }
        }
        if self.is_drained {
            return Ok(self.next_batch(work.context));
        }
        let progress = self.chart.advance(work)?;
        if !self.chart.is_mid_level && self.ranking.is_none() && work.mirror().is_some() {
            // Between levels is the time to change sides.
            work.shorten(0);
        }
        self.is_drained = progress == Progress::Finished;
        Ok(if self.is_drained { Progress::Paused } else { progress })
    }

    fn hand_over(&mut self, derivation: ItemId, is_last: bool, context: Context<'_>) -> Result<()> {
        self.served_pairs += usize::from(is_last);
        self.speller.begin(derivation, &self.chart, context.plan)
    }

    /// Ranking and a maximum length rely on the offsets of calls, which hold only for the seeds of one batch.
    fn shares_chart(&self) -> bool {
        self.ranking.is_none() && self.chart.mode.max_length == u64::MAX
    }

    fn next_batch(&mut self, context: Context<'_>) -> Progress {
        if self.batches.is_last(context) {
            return Progress::Finished;
        }
        (self.served_pairs, self.is_drained) = (0, false);
        let bytes = self.chart.bytes() + self.ranking.as_ref().map_or(0, Ranking::bytes);
        let has_room = bytes < self.budget.available() / 4;
        let ceiling = *self.chart_ceiling.get_or_insert(bytes.saturating_mul(4).max(KEPT_BYTES));
        if self.shares_chart() && has_room && bytes < ceiling {
            self.batches.continue_in(&mut self.chart, context);
            return Progress::Paused;
        }
        self.chart = Chart::new(self.chart.mode, &self.budget);
        self.ranking = self.chart.mode.alternatives.then(|| Ranking::new(&self.budget));
        self.chart_ceiling = None;
        // Batches that start afresh repeat what they have in common, so they grow while memory allows.
        let size = if has_room && bytes < KEPT_BYTES { 2 * self.batches.len() } else { self.batches.len() };
        self.batches.begin_next(size, &self.chart);
        Progress::Paused
    }
}
