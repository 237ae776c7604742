//! Reachability: the pairs of vertices that a matching path joins.
//!
//! GLL runs in two orders over one [`plan::Plan`]. [`forward`] follows each call from its vertex, and
//! costs what it touches. [`suffixes`] shares the work of many calls. [`strategy`] says which runs when.

pub(crate) mod answers;
mod crew;
mod forward;
mod image;
mod matrix;
mod options;
pub(crate) mod plan;
mod strategy;
mod suffixes;
mod summaries;

use std::sync::{Arc, OnceLock};

use self::answers::{Answers, Starts};
pub(crate) use self::options::Techniques;
pub use self::options::{Algorithm, Goal, Options, Technique};
use self::plan::{Plan, State};
use self::strategy::Strategy;
pub use self::summaries::Summaries;
use self::summaries::{PlanKey, Shelf};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{StateId, TerminalId, VertexId};
use crate::rsm::Rsm;
use crate::run::{Ends, Needs, Run, Turn, Vertices, View};
use crate::sets::Flat;
use crate::terminal::Terminal;

/// The work of one turn, in edges: a millisecond or two.
const TURN: usize = 1 << 18;
/// Pairs are first handed over after this much work, and then each time the work has doubled.
const FIRST_ROWS: usize = 1 << 12;
/// What asking for edges costs the caller, in edges.
const ASKING: usize = 256;

/// A compiled grammar: immutable, and shared by its runs.
#[derive(Debug)]
pub struct Query {
    rsm: Arc<Rsm>,
    /// Forward and backward, each made when it is first used.
    plans: [OnceLock<Arc<Plan>>; 2],
}

impl Query {
    pub fn new(rsm: Rsm) -> Self {
        Self { rsm: Arc::new(rsm), plans: Default::default() }
    }

    pub fn rsm(&self) -> &Arc<Rsm> {
        &self.rsm
    }

    fn plan(&self, backward: bool, techniques: Techniques) -> Arc<Plan> {
        let plan = || Arc::new(Plan::new(&self.rsm, backward, techniques));
        if techniques == Techniques::ALL { self.plans[usize::from(backward)].get_or_init(plan).clone() } else { plan() }
    }
}

/// One reachability query in progress.
///
/// It counts through the view's vertices only when starts and targets are both `All`.
pub struct Reach {
    plan: Arc<Plan>,
    starts: Starts,
    answers: Answers,
    strategy: Strategy,
    needs: Needs,
    work: usize,
    rows_due: usize,
    /// The caller has seen the pairs in `answers`.
    has_handed_over: bool,
    is_finished: bool,
    /// For the list of starts.
    _account: Account,
}

impl Reach {
    pub const MAX_ROWS: usize = 4096;

    pub fn new(query: &Query, mut ends: Ends, options: &Options, budget: &Budget) -> Result<Self> {
        let techniques = Techniques::without(&options.without);
        let mut account = budget.account();
        let [starts, targets] = [&mut ends.starts, &mut ends.targets].map(distinct_count);
        let backward = targets < starts && techniques.has(Technique::SmallerSide);
        let Ends { starts, targets } =
            if backward { Ends { starts: ends.targets, targets: ends.starts } } else { ends };
        if let Vertices::Listed(starts) = &starts {
            account.charge(starts.capacity() * size_of::<VertexId>())?;
        }
        let plan = query.plan(backward, techniques);
        // A regular query has no calls to share with another.
        let shelf = options.summaries.as_ref().filter(|_| plan.has_calls).map(|summaries| Shelf {
            summaries: summaries.clone(),
            key: PlanKey { rsm: Arc::downgrade(&query.rsm), backward, techniques },
        });
        Ok(Self {
            plan,
            starts: Starts::new(starts),
            answers: Answers::new(options.goal, backward, &targets, budget)?,
            strategy: Strategy::new(options, techniques, shelf, budget),
            needs: Needs::new(budget),
            work: 0,
            rows_due: FIRST_ROWS,
            has_handed_over: false,
            is_finished: false,
            _account: account,
        })
    }

    /// After [`Turn::Rows`]: new pairs, at most [`Self::MAX_ROWS`] of them.
    pub fn pairs(&self) -> &[(VertexId, VertexId)] {
        self.answers.pairs()
    }

    /// The pairs found so far; after [`Turn::Done`], all of them.
    pub fn count(&self) -> u64 {
        self.answers.count()
    }

    fn solve(&mut self, view: View<'_>) -> Result<()> {
        let context =
            Context { plan: &self.plan, view, is_whole: view.relations.iter().all(|relation| relation.is_whole()) };
        self.starts.fit(view.vertex_count);
        let quota = self.rows_due.saturating_sub(self.work).clamp(FIRST_ROWS, TURN);
        let (progress, work) =
            self.strategy.advance(context, &mut self.starts, &mut self.answers, &mut self.needs, quota)?;
        self.work += work + if self.needs.is_empty() { 0 } else { ASKING };
        self.is_finished = progress == Progress::Finished || self.answers.is_complete(self.starts.len());
        Ok(())
    }
}

impl Run for Reach {
    fn terminals(&self) -> &[Terminal] {
        &self.plan.terminals
    }

    fn traced(&self) -> bool {
        false
    }

    fn turn(&mut self, view: View<'_>) -> Result<Turn> {
        if std::mem::take(&mut self.has_handed_over) {
            self.answers.refill()?;
        }
        // A solver finds again what it lacks, so a request that gave way to rows is not lost.
        self.needs.clear();
        if !self.is_finished && !self.answers.is_full() {
            self.solve(view)?;
        }
        let is_due = self.work >= self.rows_due;
        if is_due {
            self.rows_due = self.work + self.work.min(TURN);
        }
        self.has_handed_over = !self.pairs().is_empty() && (is_due || self.is_finished || self.answers.is_full());
        Ok(if self.has_handed_over {
            Turn::Rows
        } else if self.is_finished {
            Turn::Done
        } else if self.needs.is_empty() {
            Turn::Paused
        } else {
            self.needs.send()
        })
    }

    fn needs(&self) -> &Needs {
        &self.needs
    }
}

/// Drops the repeats. `All` counts as more than any list.
fn distinct_count(vertices: &mut Vertices) -> usize {
    let Vertices::Listed(listed) = vertices else { return usize::MAX };
    listed.sort_unstable();
    listed.dedup();
    listed.len()
}

/// What a solver reads during a turn.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub plan: &'a Plan,
    pub view: View<'a>,
    /// No row can be missing.
    pub is_whole: bool,
}

impl Context<'_> {
    /// Whether it is plain from the edges of `vertex` that nothing leads on from `state`.
    #[inline(always)]
    pub fn is_stuck(&self, state: &State, vertex: VertexId) -> bool {
        state.leaf.as_ref().is_some_and(|leaf| self.has_none(&leaf.deeper, vertex) && self.has_none(&leaf.last, vertex))
    }

    /// Whether a call of the box at `entry` could return anything at `vertex`.
    #[inline(always)]
    pub fn may_go_on(&self, entry: StateId, vertex: VertexId) -> bool {
        let state = self.plan.state(entry);
        state.is_final || !self.is_stuck(state, vertex)
    }

    /// Asks for the rows that the steps from `state` at `vertices` would miss.
    pub fn ask_for_rows(&self, state: StateId, vertices: Flat<'_>, needs: &mut Needs) -> Result<()> {
        for step in &self.plan.state(state).steps {
            let relation = self.view.relation(step.terminal);
            if !relation.is_whole() {
                vertices.try_for_each(|vertex| match relation.targets(vertex) {
                    Some(_) => Ok(()),
                    None => needs.ask(step.terminal, vertex),
                })?;
            }
        }
        Ok(())
    }

    /// Whether `vertex` is known to have no edge of any of `terminals`.
    #[inline(always)]
    pub fn has_none(&self, terminals: &[TerminalId], vertex: VertexId) -> bool {
        // Written out, since the compiler does not inline `all` here.
        for &terminal in terminals {
            if !self.view.relation(terminal).has_no_edges(vertex) {
                return false;
            }
        }
        true
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Paused,
    /// Every start is answered.
    Finished,
}
