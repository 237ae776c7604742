//! Solves some seeds of a watch again: with the summaries that are still right, or by GLL where summaries cannot.

use super::history::History;
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{StateId, TerminalId, VertexId};
use crate::plan::Techniques;
use crate::sets::{Flat, SetId, Store};
use crate::solve::answers::Answers;
use crate::solve::gll::SeedBySeed;
use crate::solve::summary::{Sink, Summaries};
use crate::solve::{Context, Goal, Progress, Solver, Work};

pub struct Resolver {
    summaries: Summaries,
    /// The seeds before this one are solved.
    solved: usize,
    forward: Option<Box<Forward>>,
    solver: Solver,
    budget: Budget,
}

struct Forward {
    gll: SeedBySeed,
    answers: Answers,
    /// Each seed, and an end of it.
    pairs: Vec<(VertexId, VertexId)>,
    account: Account,
}

struct Recorder<'a> {
    solved: &'a mut usize,
    history: &'a mut History,
}

impl Resolver {
    pub fn new(techniques: Techniques, budget: &Budget) -> Result<Self> {
        let summaries = Summaries::new(techniques, budget)?;
        Ok(Self { summaries, solved: 0, forward: None, solver: Solver::Summary, budget: budget.clone() })
    }

    pub fn store(&mut self) -> &mut Store {
        self.summaries.store()
    }

    pub fn solvers(&self) -> &[Solver] {
        std::slice::from_ref(&self.solver)
    }

    pub fn forget_all(&mut self) {
        (self.solved, self.forward) = (0, None);
        self.summaries.forget_all();
    }

    pub fn forget_rows(&mut self, terminals: impl Iterator<Item = TerminalId>) {
        self.summaries.forget_rows(terminals);
    }

    pub fn forget(&mut self, state: StateId, vertices: Flat<'_>) {
        self.summaries.forget(state, vertices);
    }

    /// Whether all `seeds` are solved. If so, it is ready for others.
    pub fn is_through(&mut self, seeds: &[VertexId]) -> bool {
        let is_through = self.solved == seeds.len();
        self.solved = if is_through { 0 } else { self.solved };
        is_through
    }

    /// Goes on with `seeds`, which are sorted.
    pub fn solve(&mut self, seeds: &[VertexId], history: &mut History, work: &mut Work<'_>) -> Result<()> {
        let (context, quota) = (work.context.with_seeds(seeds), work.left());
        let mut slice = Work::new(context, None, work.needs, quota);
        let mut recorder = Recorder { solved: &mut self.solved, history };
        if self.forward.is_none() && Summaries::can_solve(context) {
            self.solver = Solver::Summary;
            self.summaries.advance(&mut recorder, &mut slice)?;
        } else if self.summaries.make_room(&recorder, &mut slice)? {
            self.solver = Solver::Gll;
            let forward = self.forward.get_or_insert_with(|| Box::new(Forward::new(&self.budget)));
            if forward.advance(&mut slice)? {
                forward.record(&mut recorder, self.summaries.store(), context)?;
                self.forward = None;
            }
        }
        let spent = slice.spent();
        work.burn(1 + spent);
        Ok(())
    }
}

impl Forward {
    fn new(budget: &Budget) -> Self {
        let (gll, answers) = (SeedBySeed::new(budget), Answers::new(Goal::Pairs, budget));
        Self { gll, answers, pairs: Vec::new(), account: budget.account() }
    }

    /// Returns whether it has all pairs.
    fn advance(&mut self, work: &mut Work<'_>) -> Result<bool> {
        let progress = self.gll.advance(&mut self.answers, work)?;
        while !self.answers.pairs().is_empty() {
            let pairs = self.answers.pairs().iter();
            self.account.reserve(&mut self.pairs, pairs.len())?;
            self.pairs.extend(pairs.map(|&pair| if work.plan.backward { (pair.1, pair.0) } else { pair }));
            self.answers.forget_pairs();
        }
        let is_finished = progress == Progress::Finished || self.answers.is_complete(work.context);
        if is_finished {
            work.needs.truncate(0);
        }
        Ok(is_finished)
    }

    fn record(&mut self, recorder: &mut Recorder<'_>, store: &mut Store, context: Context<'_>) -> Result<()> {
        self.pairs.sort_unstable_by_key(|pair| pair.0);
        let mut rest = &self.pairs[..];
        for seed in context.seeds.some(*recorder.solved, context.seeds.len) {
            rest = &rest[rest.partition_point(|pair| pair.0 < seed)..];
            let own = rest.iter().take_while(|pair| pair.0 == seed);
            let ends = store.set_of(own.map(|pair| pair.1))?;
            recorder.take(seed, ends, store, context)?;
        }
        Ok(())
    }
}

impl Sink for Recorder<'_> {
    fn answered(&self) -> usize {
        *self.solved
    }

    fn is_full(&self) -> bool {
        false
    }

    #[inline]
    fn take(&mut self, seed: VertexId, ends: SetId, store: &mut Store, context: Context<'_>) -> Result<usize> {
        *self.solved += 1;
        self.history.record(seed, ends, store, context.goals).map(|()| store.take_work())
    }

    fn keep_sets(&self, store: &mut Store) {
        self.history.keep_sets(store);
    }
}
