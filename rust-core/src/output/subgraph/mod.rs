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
use crate::ids::{CallId, VertexId};
use crate::plan::{Place, Plan, Purpose, Technique, Techniques};
use crate::solve::gll::{BATCH, Gll};
use crate::solve::{Context, Ends, Fuel, Output, Progress, Query, Question, Ready, Search, Solver};
use crate::source::Needs;
use crate::source::matching::Edge;

/// One query for a subgraph in progress.
pub type Subgraph = Search<Matched>;

pub struct Matched {
    gll: Gll,
    root: CallId,
    seeded: usize,
    /// By group: when it last passed vertices on. Most groups do so after those that feed them.
    times: Vec<u32>,
    clock: u32,
    is_searched: bool,
    inflows: Inflows,
    marking: Marking,
    findings: Findings,
    account: Account,
}

impl Subgraph {
    pub fn new(query: &Query, ends: Ends, budget: &Budget) -> Result<Self> {
        Self::without(&[], query, ends, budget)
    }

    /// For tests, which switch techniques off.
    pub fn without(unused: &[Technique], query: &Query, ends: Ends, budget: &Budget) -> Result<Self> {
        let question = Question::new(query, ends, Purpose::Subgraph, Techniques::without(unused), budget)?;
        let mut gll = Gll::new(budget);
        let matched = Matched {
            root: gll.gss.add_node(Plan::START, VertexId(0), &question.plan)?,
            gll,
            seeded: 0,
            times: Vec::new(),
            clock: 0,
            is_searched: false,
            inflows: Inflows::new(budget),
            marking: Marking::new(budget),
            findings: Findings::new(budget),
            account: budget.account(),
        };
        Ok(Self::of(question, matched, budget))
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
    fn search(&mut self, context: Context<'_>, needs: &mut Needs, fuel: &mut Fuel) -> Result<Progress> {
        if needs.is_empty() {
            self.gll.wake()?;
        }
        while fuel.is_left() {
            if let Some(group) = self.gll.work(context, needs, fuel)? {
                self.account.lengthen(&mut self.times, self.gll.gss.group_count(), 0)?;
                self.clock = self.clock.saturating_add(1);
                self.times[group.index()] = self.clock;
            } else if self.seeded < context.seeds.len() {
                let seeds = Vec::from_iter(context.seeds.some(self.seeded, BATCH));
                self.seeded += seeds.len();
                self.gll.seed(self.root, &seeds, context, fuel)?;
            } else {
                return Ok(if needs.is_empty() { Progress::Finished } else { Progress::Blocked });
            }
        }
        Ok(Progress::Paused)
    }
}

impl Output for Matched {
    const TRACED: bool = true;

    fn advance(&mut self, context: Context<'_>, needs: &mut Needs, fuel: &mut Fuel) -> Result<Progress> {
        if !self.is_searched {
            match self.search(context, needs, fuel)? {
                Progress::Finished => self.is_searched = true,
                progress => return Ok(progress),
            }
        }
        let Some(ends) = self.gll.gss.find(self.root, Place::END, context.plan) else { return Ok(Progress::Finished) };
        if !self.inflows.gather(&mut self.gll, context, fuel)? {
            return Ok(Progress::Paused);
        }
        let Self { gll, times, inflows, findings, .. } = self;
        self.marking.advance(ends, &mut Pass { gss: &gll.gss, times, inflows, context, findings, fuel })
    }

    fn ready(&self) -> Ready {
        if self.findings.new_vertices().is_empty() && self.findings.new_edges().is_empty() {
            Ready::Nothing
        } else {
            Ready::Full
        }
    }

    fn forget_rows(&mut self) {
        self.findings.forget_new();
    }

    fn solvers(&self) -> &[Solver] {
        &[Solver::Gll]
    }
}
