//! Feeds the seeds to a chart a batch at a time, so that the first answers come early and its index stays small.

use super::Chart;
use super::seed_order::SeedOrder;
use crate::Result;
use crate::budget::Budget;
use crate::solve::{Context, Question, Work};

#[derive(Debug)]
pub struct Batches {
    /// The positions of the current batch's seeds, and of the next to be fed.
    begin: usize,
    end: usize,
    next: usize,
    items_before: usize,
    /// Made when all vertices are seeds.
    order: Option<SeedOrder>,
}

/// About as many items as the processor's cache holds.
const COMFORTABLE_ITEMS: usize = 1 << 12;

impl Batches {
    pub fn new(first_size: usize, question: &Question, budget: &Budget) -> Self {
        let order = question.seeds_all().then(|| SeedOrder::new(&question.plan, budget));
        Self { begin: 0, end: first_size, next: 0, items_before: 0, order }
    }

    /// Feeds what is left of the batch, and tells whether that is done.
    pub fn feed(&mut self, chart: &mut Chart, work: &mut Work<'_>) -> Result<bool> {
        self.end = self.end.min(work.seeds.len);
        while self.next < self.end {
            if !work.is_left() {
                return Ok(false);
            }
            work.look_up(2);
            let seed = self.order.as_mut().map_or(Ok(work.seeds.get(self.next)), |order| order.next(work))?;
            chart.seed(seed, work.context)?;
            self.next += 1;
        }
        Ok(true)
    }

    pub fn len(&self) -> usize {
        self.end - self.begin
    }

    pub fn is_last(&self, context: Context<'_>) -> bool {
        self.end >= context.seeds.len
    }

    /// Seals a finished chart, and begins a batch that is sized by the work of the last.
    pub fn continue_in(&mut self, chart: &mut Chart, context: Context<'_>) {
        chart.seal();
        // Each level of a batch costs a round trip for missing rows, which larger batches share.
        let comfortable = if context.is_whole { COMFORTABLE_ITEMS } else { 16 * COMFORTABLE_ITEMS };
        let size = match (chart.item_count() - self.items_before) / comfortable {
            0 => self.len().saturating_mul(2),
            1 => self.len(),
            _ => self.len().div_ceil(2),
        };
        self.begin_next(size, chart);
    }

    pub fn begin_next(&mut self, size: usize, chart: &Chart) {
        (self.begin, self.end) = (self.end, self.end.saturating_add(size));
        self.items_before = chart.item_count();
    }
}
