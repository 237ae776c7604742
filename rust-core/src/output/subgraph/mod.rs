//! The vertices and edges that lie on some matching path, found without a path or a forest.
//!
//! Forward GLL finds every descriptor, with one call for all seeds: an edge belongs whichever seed it serves.
//! Then [`inflows`] turns its moves round, and [`marking`] follows them back from the goals.

mod findings;
mod inflows;
mod marking;

use self::findings::Findings;
use self::inflows::Inflows;
use self::marking::{Marking, Pass};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::plan::{Plan, Purpose, Technique};
use crate::solve::gll::{BATCH, Gll};
use crate::solve::{Ends, Output, Progress, Query, Question, Search, Solver, Work};
use crate::source::lens::{EdgeSet, Focus};
use crate::source::matching::Edge;

/// One query for a subgraph in progress.
pub type Subgraph = Search<Matched>;

#[derive(Default)]
pub struct Matched {
    gll: Gll,
    /// Then each seed has a call of its own, whose ends are told from the seed.
    has_distinct_ends: bool,
    is_turned: bool,
    seeded: usize,
    /// By group: when it last passed vertices on. Most groups do so after those that feed them.
    times: Vec<u32>,
    clock: u32,
    is_searched: bool,
    /// The seeds, or the one root, whose ends have been marked.
    rooted: usize,
    inflows: Inflows,
    marking: Marking,
    findings: Findings,
    account: Account,
}

impl Subgraph {
    pub fn new(query: &Query, ends: Ends, unused: &[Technique], budget: &Budget) -> Result<Self> {
        Self::focused(query, (ends, false), Focus::default(), unused, budget)
    }

    /// With `has_distinct_ends`, a path from a vertex to itself does not count.
    pub(super) fn focused(
        query: &Query,
        (ends, has_distinct_ends): (Ends, bool),
        focus: Focus,
        unused: &[Technique],
        budget: &Budget,
    ) -> Result<Self> {
        let mut question = Question::focused(query, ends, focus, (Purpose::Subgraph, unused), budget)?;
        if question.plan.has_loop_in_callee() {
            question.opposite = question.plan_opposite(query)?.filter(|opposite| !opposite.has_loop_in_callee());
        }
        let (gll, inflows, marking) = (Gll::patient(budget), Inflows::new(budget), Marking::new(budget));
        let (findings, account) = (Findings::new(budget), budget.account());
        let matched = Matched { gll, has_distinct_ends, inflows, marking, findings, account, ..Matched::default() };
        Self::of(question, matched, budget)
    }

    /// After [`crate::solve::Turn::Done`], once: all its edges.
    pub(super) fn take_edges(&mut self) -> EdgeSet {
        std::mem::take(&mut self.output.findings.edges)
    }

    /// After [`crate::solve::Turn::Rows`]: more vertices. Each comes once, and no later than its edges.
    pub fn vertices(&self) -> &[VertexId] {
        self.output.findings.new_vertices()
    }

    /// After [`crate::solve::Turn::Rows`]: more edges. Each comes once.
    pub fn edges(&self) -> &[Edge] {
        self.output.findings.new_edges()
    }
}

impl Matched {
    /// Calls that each loop over the graph cost a step for each pair of call and edge. From the other end the same rules
    /// are tail calls, which pass whole sets on. Those are quadratic even on a chain, so this side must be so first.
    fn is_quadratic(&self, work: &Work<'_>) -> bool {
        work.opposite.is_some()
            && work.is_whole
            && self.gll.descriptors() >= work.view.vertex_count.saturating_pow(2) / 32
    }

    fn search(&mut self, work: &mut Work<'_>) -> Result<Progress> {
        if work.needs.is_empty() {
            self.gll.wake()?;
            if !self.is_turned && self.is_quadratic(work) {
                (self.gll, self.seeded, self.is_turned) = (Gll::patient(self.account.budget()), 0, true);
                work.turn_round();
            }
        }
        while work.is_left() {
            if let Some(group) = self.gll.work(work)? {
                self.account.lengthen(&mut self.times, self.gll.gss.group_count(), 0)?;
                self.clock = self.clock.saturating_add(1);
                self.times[group.index()] = self.clock;
            } else if self.seeded < work.seeds.len {
                let seeds = Vec::from_iter(work.seeds.some(self.seeded, BATCH));
                self.seeded += seeds.len();
                if self.has_distinct_ends {
                    seeds.iter().try_for_each(|&seed| self.gll.open(Plan::START, seed, work).map(drop))?;
                } else {
                    self.gll.seed_at(Plan::START, &seeds, work)?;
                }
            } else {
                return Ok(if work.needs.is_empty() { Progress::Finished } else { Progress::Blocked });
            }
        }
        Ok(Progress::Paused)
    }
}

impl Output for Matched {
    fn advance(&mut self, work: &mut Work<'_>) -> Result<Progress> {
        if self.is_turned {
            work.turn_round();
        }
        if !self.is_searched {
            match self.search(work)? {
                Progress::Finished => self.is_searched = true,
                progress => return Ok(progress),
            }
        }
        if !self.inflows.gather(&mut self.gll, work)? {
            return Ok(Progress::Paused);
        }
        let Self { gll, times, inflows, findings, .. } = self;
        let pass = &mut Pass { gss: &gll.gss, times, inflows, findings, work };
        while self.rooted < if self.has_distinct_ends { pass.work.seeds.len } else { 1 } {
            if !self.marking.make_room(pass)? {
                return Ok(Progress::Paused);
            }
            let seed = self.has_distinct_ends.then(|| pass.work.seeds.get(self.rooted));
            let ends = seed.map_or_else(|| gll.root_ends(), |seed| gll.gss.ends_at(Plan::START, seed).next());
            ends.map_or(Ok(()), |ends| self.marking.mark_goals(ends, seed, pass))?;
            self.rooted += 1;
        }
        self.marking.advance(pass)
    }

    fn row_count(&self) -> usize {
        self.findings.new_vertices().len() + self.findings.new_edges().len()
    }

    fn forget_rows(&mut self) {
        self.findings.forget_new();
    }

    fn solvers(&self) -> &[Solver] {
        &[Solver::Gll]
    }
}
