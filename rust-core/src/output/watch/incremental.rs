//! Solves again only what a change may have touched.
//!
//! The summaries of earlier refreshes are kept. A search back from the touched rows finds those that may have read one,
//! and only these are solved again. It needs no record of what was read: up to the first changed row, the way there is the
//! same in the new graph as in the old. A search that costs a good part of solving everything is given up for that.

use std::sync::Arc;

use super::history::History;
use super::solver::Resolver;
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{CallId, StateId, TerminalId, VertexId};
use crate::plan::Plan;
use crate::solve::gll::{BATCH, Gll, GroupId};
use crate::solve::{Output, Progress, Question, Search, Solver, Work};

/// The search for what has changed may cost a fraction of solving everything: one in so many, and this much more.
const SHARE: usize = 12;
const ALLOWANCE: usize = 1 << 12;

pub type Incremental = Search<Watched>;

pub struct Watched {
    phase: Phase,
    /// By terminal of the plan.
    readers: Vec<Vec<StateId>>,
    /// What has changed since the last refresh began, unless `is_all_touched`.
    touched: Vec<(TerminalId, VertexId)>,
    is_all_touched: bool,
    /// The seeds that must be solved again.
    stale: Vec<VertexId>,
    /// How many vertices the last version knew of.
    known: usize,
    /// The work of this refresh, and of the last that solved everything.
    work: usize,
    whole_work: usize,
    pub resolver: Resolver,
    pub history: History,
    account: Account,
}

enum Phase {
    Idle,
    Begun,
    Tracing(Box<Gll>),
    Solving { is_all: bool },
}

impl Incremental {
    pub fn new(mut question: Question, versions: usize, budget: &Budget) -> Result<Self> {
        let (plan, dependents) = (question.plan.clone(), question.plan.dependents(budget)?);
        let account = budget.booked(dependents.bytes + plan.bytes)?;
        question.opposite = Some(Arc::new(dependents));
        let watched = Watched {
            phase: Phase::Idle,
            readers: plan.readers(),
            touched: Vec::new(),
            is_all_touched: true,
            stale: Vec::new(),
            known: 0,
            work: 0,
            whole_work: 0,
            resolver: Resolver::new(question.recipe.techniques, budget)?,
            history: History::new(versions, plan.backward, budget),
            account,
        };
        Self::of(question, watched, budget)
    }

    pub fn touch(&mut self, terminal: TerminalId, vertex: VertexId) {
        let Watched { readers, touched, is_all_touched, account, .. } = &mut self.output;
        if !*is_all_touched && terminal.index() < readers.len() {
            *is_all_touched = account.push(touched, (terminal, vertex)).is_err();
        }
    }

    pub fn touch_all(&mut self) {
        self.output.is_all_touched = true;
    }

    pub fn set_present(&mut self, vertex: VertexId, is_present: bool) -> Result<()> {
        let Watched { history, stale, is_all_touched, account, .. } = &mut self.output;
        if history.set_present(vertex, is_present)? {
            *is_all_touched |= account.push(stale, vertex).is_err();
        }
        Ok(())
    }

    pub fn refresh(&mut self) {
        let watched = &mut self.output;
        watched.is_all_touched |= !matches!(watched.phase, Phase::Idle);
        (watched.phase, watched.work) = (Phase::Begun, 0);
        self.restart();
    }
}

impl Watched {
    fn begin(&mut self, work: &mut Work<'_>) -> Result<()> {
        // Each row costs the search some look-ups at the least.
        if self.is_all_touched || 32 * self.touched.len() > self.whole_work / SHARE + ALLOWANCE {
            return self.solve_all(work);
        }
        let mut gll = Box::new(Gll::patient(self.account.budget()));
        self.resolver.forget_rows(self.touched.iter().map(|row| row.0));
        work.turn_round();
        for &(terminal, vertex) in &self.touched {
            self.readers[terminal.index()].iter().try_for_each(|&state| gll.seed_at(state, &[vertex], work))?;
        }
        work.turn_round();
        self.touched.clear();
        self.phase = Phase::Tracing(gll);
        Ok(())
    }

    fn solve_all(&mut self, work: &Work<'_>) -> Result<()> {
        self.resolver.forget_all();
        self.history.abandon();
        self.account.free(std::mem::take(&mut self.touched));
        self.stale.clear();
        self.account.extend(&mut self.stale, work.seeds.listed().unwrap_or_default())?;
        (self.phase, self.is_all_touched, self.known, self.work) = (Phase::Solving { is_all: true }, false, 0, 0);
        Ok(())
    }

    /// Goes on with the search back from the touched rows.
    fn trace(&mut self, mut gll: Box<Gll>, work: &mut Work<'_>) -> Result<Progress> {
        let limit = (self.whole_work / SHARE + ALLOWANCE).saturating_sub(self.work);
        work.turn_round();
        gll.wake()?;
        let mut is_going = true;
        while is_going && work.is_left() && work.spent() < limit {
            is_going = gll.work(work)?.is_some();
        }
        work.turn_round();
        if is_going && work.spent() >= limit {
            work.needs.truncate(0);
            return self.solve_all(work).map(|()| Progress::Paused);
        }
        if is_going || !work.needs.is_empty() {
            self.phase = Phase::Tracing(gll);
            return Ok(if work.needs.is_empty() { Progress::Paused } else { Progress::Blocked });
        }
        for group in (0..gll.gss.group_count()).map(|at| gll.gss.group(GroupId::new(at))) {
            let state = group.place.state;
            if group.call == CallId(0) && state.index() < work.plan.states.len() {
                self.resolver.forget(state, group.vertices.flat());
                if state == Plan::START {
                    group.vertices.flat().try_for_each(|vertex| self.account.push(&mut self.stale, vertex))?;
                }
            }
        }
        self.stale.sort_unstable();
        self.stale.dedup();
        match work.seeds.listed() {
            Some(seeds) => self.stale.retain(|vertex| seeds.binary_search(vertex).is_ok()),
            None => self.stale.retain(|vertex| vertex.index() < self.known),
        }
        self.phase = Phase::Solving { is_all: false };
        Ok(Progress::Paused)
    }

    fn solve(&mut self, is_all: bool, work: &mut Work<'_>) -> Result<Progress> {
        if self.resolver.is_through(&self.stale) {
            self.stale.clear();
            let new = self.known..work.view.vertex_count.min(self.known + 64 * BATCH);
            if work.seeds.listed().is_some() || new.is_empty() {
                self.history.commit()?;
                self.whole_work = if is_all { self.work + work.spent() } else { self.whole_work };
                self.phase = Phase::Idle;
                return Ok(Progress::Finished);
            }
            self.account.reserve(&mut self.stale, new.len())?;
            self.known = new.end;
            self.stale.extend(new.map(VertexId::new));
        }
        self.resolver.solve(&self.stale, &mut self.history, work)?;
        Ok(if work.needs.is_empty() { Progress::Paused } else { Progress::Blocked })
    }

    fn step(&mut self, work: &mut Work<'_>) -> Result<Progress> {
        // The phase stays `Begun` after an error, so that the next refresh solves everything.
        match std::mem::replace(&mut self.phase, Phase::Begun) {
            Phase::Idle => self.phase = Phase::Idle,
            Phase::Begun => self.begin(work)?,
            Phase::Tracing(gll) => return self.trace(gll, work),
            Phase::Solving { is_all } => {
                self.phase = Phase::Solving { is_all };
                return self.solve(is_all, work);
            }
        }
        Ok(if matches!(self.phase, Phase::Idle) { Progress::Finished } else { Progress::Paused })
    }
}

impl Output for Watched {
    const TRACED: bool = false;

    fn advance(&mut self, work: &mut Work<'_>) -> Result<Progress> {
        let mut progress = Progress::Paused;
        while progress == Progress::Paused && work.is_left() {
            progress = self.step(work)?;
        }
        self.work += work.spent();
        Ok(progress)
    }

    fn row_count(&self) -> usize {
        0
    }

    fn forget_rows(&mut self) {}

    fn solvers(&self) -> &[Solver] {
        self.resolver.solvers()
    }
}
