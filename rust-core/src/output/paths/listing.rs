//! One pass of a query for paths: a chart, and the paths that are read from it.

use super::quota::{Deferred, Quota};
use super::speller::Speller;
use super::{PathOptions, PerPair};
use crate::Result;
use crate::budget::Budget;
use crate::ids::EdgeId;
use crate::plan::{Mirror, Purpose};
use crate::solve::chart::{Batches, Chart, ItemId, Mode, ROUNDING, Ranked, Ranking};
use crate::solve::race::{Race, Racer};
use crate::solve::{Context, Ends, Output, Progress, Query, Question, Search, Solver, Work};
use crate::source::lens::{EdgeSet, Focus, Tracking};

pub type Pass = Search<Race<Listing>>;

pub struct Listing {
    chart: Chart,
    /// Only if a pair may have more than one path.
    ranking: Option<Ranking>,
    batches: Batches,
    pub speller: Speller,
    /// Unless every path that is found is kept. It judges the derivation `spelled`.
    quota: Option<Quota>,
    spelled: ItemId,
    /// In an unfolded graph, the numbers of the paths that are out.
    listed: EdgeSet,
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

impl Pass {
    /// `pair` is one that an earlier pass has put off, with what to track for it.
    pub fn new(
        query: &Query,
        ends: Ends,
        options: &PathOptions,
        pair: Option<(Deferred, Tracking)>,
        budget: &Budget,
    ) -> Result<Self> {
        let (paths_per_pair, first_batch) = match options.per_pair {
            PerPair::Shortest(count) => (count, 1),
            PerPair::All => (u64::MAX, usize::MAX),
        };
        // A saturated length is not known to be over such a maximum, so it must come out as an error.
        let max_length = options.max_length.filter(|&length| length < u32::MAX.into());
        let (weighted, unique, (mut pair, tracking)) = (options.weight.is_some(), options.mode.unique(), pair.unzip());
        let everything =
            unique.filter(|_| options.per_pair == PerPair::All).map(|unique| Tracking { unique, only: None });
        let max_steps = max_length.filter(|_| weighted).map(|length| length as u32);
        let focus =
            Focus { weight: options.weight.clone(), max_steps, tracking: tracking.or(everything), ..Focus::default() };
        let has_quota = !focus.unfolds() && (unique.is_some() || options.has_ties());
        let alternatives = !focus.unfolds() && (paths_per_pair > 1 || options.has_ties() || pair.is_some());
        let max_length = max_length.filter(|_| !weighted).unwrap_or(u64::MAX);
        let mode = Mode { lengths: true, weighted, alternatives, trees: options.trees, max_length };
        let purpose = if options.trees { Purpose::Derivations } else { Purpose::Paths };
        let mut question = Question::focused(query, ends, focus, (purpose, &options.without), budget)?;
        let race = Race::new(query, &mut question, budget, |question, _| Listing {
            chart: Chart::new(mode, budget),
            ranking: alternatives.then(|| Ranking::new(budget)),
            batches: Batches::new(first_batch, question, budget),
            speller: Speller::new(options.limits, budget),
            quota: has_quota.then(|| Quota::new(paths_per_pair, options, alternatives, pair.take(), budget)),
            spelled: ItemId::NONE,
            listed: EdgeSet::new(budget),
            budget: budget.clone(),
            paths_per_pair,
            served_pairs: 0,
            is_drained: false,
            chart_ceiling: None,
        })?;
        Self::of(question, race, budget)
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
                self.judge(work)?;
            } else if let Some(answer) = self.chart.take_answer() {
                if let (Some(ranking), None) = (&mut self.ranking, &self.quota) {
                    ranking.follow(answer, self.paths_per_pair - 1)?;
                }
                if self.is_wanted(answer, work)? {
                    self.hand_over(answer, self.ranking.is_none(), work.context)?;
                }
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
    fn meet(&mut self, rival: &mut Self, mirror: Mirror, work: &mut Work<'_>) -> Result<bool> {
        match self.ranking {
            _ if !self.wants_only_shortest() || self.spelled != ItemId::NONE => Ok(false),
            None => self.chart.meet(&rival.chart, mirror, work),
            Some(_) => self.chart.confine(&mut rival.chart, mirror, work),
        }
    }

    fn is_mid_level(&self) -> bool {
        self.wants_only_shortest() && !self.chart.mode.weighted && self.chart.is_mid_level
    }
}

impl Listing {
    pub fn take_deferred(&mut self) -> Vec<Deferred> {
        self.quota.as_mut().map(|quota| std::mem::take(&mut quota.deferred)).unwrap_or_default()
    }

    /// Longer paths of a pair are ranked within one chart, which cannot stop where it meets another.
    fn wants_only_shortest(&self) -> bool {
        self.paths_per_pair == 1
    }

    /// In an unfolded graph a path may end anywhere, and backwards it may come to several vertices.
    fn is_wanted(&mut self, answer: ItemId, work: &mut Work<'_>) -> Result<bool> {
        let Some(lens) = work.lens.filter(|lens| lens.focus.unfolds()) else { return Ok(true) };
        let end = self.chart.item(answer).key.vertex;
        work.look_up(1);
        if work.tree_goals.is_some_and(|goals| !goals.contains(lens.origin(end))) {
            return Ok(false);
        }
        lens.path_number(end)
            .filter(|_| work.plan.backward)
            .map_or(Ok(true), |it| self.listed.insert(EdgeId(it as u64)))
    }

    /// Shows the quota a path that has just been spelled.
    fn judge(&mut self, work: &mut Work<'_>) -> Result<()> {
        let Some(quota) = self.quota.as_mut().filter(|_| !self.speller.is_busy()) else { return Ok(()) };
        let path = self.speller.path(self.speller.path_count() - 1).expect("it has just been spelled");
        work.look_up(2 + path.steps.len());
        let verdict = quota.judge(path, work.lens.filter(|_| self.chart.mode.weighted))?;
        if !verdict.is_kept {
            self.speller.drop_last();
        }
        match self.ranking.as_mut().filter(|_| verdict.wants_more) {
            Some(ranking) => ranking.follow(self.spelled, 1)?,
            None => self.served_pairs += 1,
        }
        Ok(())
    }

    /// Ranking goes first: the chart enters a level only when all shorter paths are out.
    fn look_further(&mut self, work: &mut Work<'_>) -> Result<Progress> {
        let pairs = work.goals.map(|goals| goals.len().saturating_mul(self.batches.len()));
        if pairs == Some(self.served_pairs) && (!self.shares_chart() || self.batches.is_last(work.context)) {
            return self.next_batch(work.context);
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
        let has_all_ties = |quota: &Quota| {
            pairs == Some(self.served_pairs + quota.tying) && self.chart.reach() > quota.longest_tie * ROUNDING
        };
        if self.is_drained || self.ranking.is_some() && self.quota.as_ref().is_some_and(has_all_ties) {
            return self.next_batch(work.context);
        }
        let progress = self.chart.advance(work)?;
        if !self.chart.is_mid_level
            && self.wants_only_shortest()
            && !self.chart.mode.weighted
            && work.mirror().is_some()
        {
            // Between levels is the time to change sides.
            work.shorten(0);
        }
        self.is_drained = progress == Progress::Finished;
        Ok(if self.is_drained { Progress::Paused } else { progress })
    }

    fn hand_over(&mut self, derivation: ItemId, is_last: bool, context: Context<'_>) -> Result<()> {
        self.served_pairs += usize::from(is_last && self.quota.is_none());
        self.spelled = derivation;
        self.speller.begin(derivation, &self.chart, context.plan)
    }

    /// Ranking and a maximum length rely on the offsets of calls, which hold only for the seeds of one batch.
    fn shares_chart(&self) -> bool {
        self.ranking.is_none() && self.chart.mode.max_length == u64::MAX
    }

    fn next_batch(&mut self, context: Context<'_>) -> Result<Progress> {
        if let Some(quota) = &mut self.quota {
            quota.end_batch(self.chart.is_confined())?;
        }
        if self.batches.is_last(context) {
            return Ok(Progress::Finished);
        }
        (self.served_pairs, self.is_drained) = (0, false);
        let bytes = self.chart.bytes() + self.ranking.as_ref().map_or(0, Ranking::bytes);
        let has_room = bytes < self.budget.available() / 4;
        let ceiling = *self.chart_ceiling.get_or_insert(bytes.saturating_mul(4).max(KEPT_BYTES));
        if self.shares_chart() && has_room && bytes < ceiling {
            self.batches.continue_in(&mut self.chart, context);
            return Ok(Progress::Paused);
        }
        self.chart = Chart::new(self.chart.mode, &self.budget);
        self.ranking = self.chart.mode.alternatives.then(|| Ranking::new(&self.budget));
        self.chart_ceiling = None;
        // Batches that start afresh repeat what they have in common, so they grow while memory allows.
        let size = if has_room && bytes < KEPT_BYTES { 2 * self.batches.len() } else { self.batches.len() };
        self.batches.begin_next(size, &self.chart);
        Ok(Progress::Paused)
    }
}
