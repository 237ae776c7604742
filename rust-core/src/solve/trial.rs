//! Once in a query, GLL may try to outdo a fixpoint of summaries.
//!
//! While GLL finds each descriptor about once, it is near the best that can be done, and works alone. Otherwise nothing
//! tells which is the quicker, so the two share the time, and the query takes about twice as long as the winner.

use std::time::{Duration, Instant};

use super::answers::Answers;
use super::gll::SeedBySeed;
use super::pace::Pace;
use super::summary::Summaries;
use super::{Progress, Work};
use crate::Result;
use crate::ids::VertexId;

/// A fixpoint keeps going round while it has so many rounds each time that its work doubles.
pub const MANY_ROUNDS: usize = 32;

pub enum Trial {
    Unused,
    Running(Contest),
    Over,
}

pub struct Contest {
    pub summaries: Box<Summaries>,
    /// The one that they are working on.
    seed: VertexId,
    /// They go on alone if GLL comes to more groups, or the query to more work.
    most_groups: usize,
    most_work: usize,
    /// What they have spent on the seed, and what GLL has while it repeated itself. Their units of work differ too much.
    times: [Duration; 2],
    /// Their work on the seed; and that, with their rounds, when it had last doubled.
    work: usize,
    mark: (usize, usize),
}

impl Contest {
    pub fn new(summaries: Box<Summaries>, seed: VertexId, pace: &Pace) -> Self {
        let (most_groups, most_work) = (16 * summaries.largest_scc(), 64 * pace.work);
        let (times, mark) = ([pace.stalled_time, Duration::ZERO], (pace.stalled, summaries.rounds()));
        Self { summaries, seed, most_groups, most_work, times, work: pace.stalled, mark }
    }

    pub fn has_gll_lost(&self, gll: &SeedBySeed, pace: &Pace) -> bool {
        gll.group_count() > self.most_groups || pace.work > self.most_work
    }

    /// A turn of GLL, or of the summaries.
    pub fn advance(&mut self, gll: &mut SeedBySeed, answers: &mut Answers, work: &mut Work<'_>) -> Result<Progress> {
        let ([of_summaries, of_gll], began) = (&mut self.times, Instant::now());
        // GLL gets a little more, since it gives pairs meanwhile.
        if *of_gll * 4 <= *of_summaries * 5 {
            let progress = gll.advance(answers, work)?;
            *of_gll += if gll.is_repeating() { began.elapsed() } else { Duration::ZERO };
            return Ok(progress);
        }
        let mut are_through = self.summaries.work_on(self.seed, work)?;
        *of_summaries += began.elapsed();
        self.work += work.spent();
        if self.work >= 2 * self.mark.0 {
            let (_, before) = std::mem::replace(&mut self.mark, (self.work, self.summaries.rounds()));
            are_through |= self.summaries.rounds() - before < MANY_ROUNDS;
        }
        if are_through {
            self.most_work = 0;
        }
        Ok(Progress::Paused)
    }
}
