//! How a search has been getting on, which tells the strategy what is still to come. Work is counted in edges.

use std::time::Duration;

/// What one turn has done.
pub struct Lap {
    pub work: usize,
    pub time: Duration,
    /// The seeds that it has answered, and the pairs that it has listed.
    pub seeds: usize,
    pub pairs: usize,
    /// Those so far of the fixpoint that is under way.
    pub rounds: usize,
}

/// Sums of the turns so far.
#[derive(Debug, Default)]
pub struct Pace {
    pub work: usize,
    /// What of that was not the listing of pairs.
    pub solving: usize,
    /// The work and the time from the last turn that answered a seed on.
    pub stalled: usize,
    pub stalled_time: Duration,
    /// The solving and the seeds since the last turn that answered none.
    steady: (usize, usize),
    /// What `stalled` and the rounds of the fixpoint were, the last two times that the first had doubled.
    marks: [(usize, usize); 2],
}

impl Pace {
    pub fn note(&mut self, Lap { work, time, seeds, pairs, rounds }: Lap) {
        let solving = work.saturating_sub(pairs);
        if seeds > 0 {
            self.steady = (self.steady.0 + solving, self.steady.1 + seeds);
            (self.stalled, self.stalled_time, self.marks) = Default::default();
        } else {
            self.steady = (0, 0);
        }
        self.work += work;
        self.solving += solving;
        self.stalled += work;
        self.stalled_time += time;
        if self.stalled >= 2 * self.marks[1].0 {
            self.marks = [self.marks[1], (self.stalled, rounds)];
        }
    }

    /// Those of `rounds` that fall into the later half of the stall, or a little more.
    pub fn late_rounds(&self, rounds: usize) -> usize {
        rounds.saturating_sub(self.marks[0].1)
    }

    /// What solving so many more seeds would cost, if seeds have been answered steadily for the work of `trial`.
    pub fn forecast(&self, seeds: usize, trial: usize) -> usize {
        if self.steady.0 < trial { 0 } else { self.steady.0.saturating_mul(seeds) / self.steady.1 }
    }
}
