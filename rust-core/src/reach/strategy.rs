//! Which solver runs. A query begins with the forward search, moves on to shared suffixes once those are sure
//! to pay, and from there to matrices if the graph turns out to be dense.

use super::answers::{Answers, Starts};
use super::crew::Crew;
use super::forward::Forward;
use super::matrix::Matrix;
use super::suffixes::Suffixes;
use super::summaries::Shelf;
use super::{Algorithm, Context, Goal, Options, Progress, Technique, Techniques};
use crate::budget::Budget;

use crate::run::Needs;
use crate::{Error, Result, pool};

/// The forward search gets this much work to find the first pairs, since a fixpoint of suffixes yields none until it ends.
const HEAD_START: usize = 1 << 14;
/// Less, where an earlier query has left a solver.
const SHORT_HEAD_START: usize = 1 << 11;
/// After this much work, some 100 ms, a search of shared suffixes takes on more threads.
const LONG: usize = 1 << 25;
/// Fewer starts than this have too little to share.
const MANY_STARTS: usize = 32;

pub struct Strategy {
    solver: Solver,
    goal: Goal,
    algorithm: Algorithm,
    threads: usize,
    techniques: Techniques,
    /// Cleared for good once it has been tried.
    may_share: bool,
    work: usize,
    shelf: Option<Shelf>,
    /// What earlier queries of the plan have worked, which pays for tables that later ones will use.
    earlier_work: usize,
    has_borrowed: bool,
    /// False during a turn, and so after an error or a panic.
    is_sound: bool,
    budget: Budget,
}

#[allow(clippy::large_enum_variant, reason = "a query has one, and most never leave the first")]
enum Solver {
    Forward(Forward),
    Suffixes(Box<Suffixes>, Option<Crew>),
    Matrix(Box<Matrix>),
}

impl Strategy {
    pub fn new(options: &Options, techniques: Techniques, shelf: Option<Shelf>, budget: &Budget) -> Self {
        let threads = options.threads.map_or_else(pool::default_threads, pool::usable_threads);
        Self {
            solver: match options.algorithm {
                Algorithm::Matrix => Solver::Matrix(Box::new(Matrix::new(threads, techniques.kernels(), budget))),
                _ => Solver::Forward(Forward::new(budget)),
            },
            goal: options.goal,
            algorithm: options.algorithm,
            threads,
            techniques,
            may_share: techniques.has(Technique::SharedSuffixes),
            work: 0,
            shelf,
            earlier_work: 0,
            has_borrowed: false,
            is_sound: true,
            budget: budget.clone(),
        }
    }

    /// Works until `quota` is spent, or edges are missing, or the answers are full, or all is done.
    pub fn advance(
        &mut self,
        context: Context<'_>,
        starts: &mut Starts,
        answers: &mut Answers,
        needs: &mut Needs,
        quota: usize,
    ) -> Result<(Progress, usize)> {
        self.is_sound = false;
        self.choose(context, starts, answers)?;
        let quota = if self.shelf.is_some() && self.work < SHORT_HEAD_START { SHORT_HEAD_START } else { quota };
        let (progress, work) = match &mut self.solver {
            Solver::Forward(forward) => forward.advance(context, starts, answers, needs, quota)?,
            Solver::Matrix(matrix) => matrix.advance(context, starts, answers, needs, quota)?,
            Solver::Suffixes(first, crew) => {
                let outcome = match crew {
                    Some(crew) => crew.advance(first, context, starts, answers, quota),
                    None => first.advance(context, starts, answers, needs, quota),
                };
                match outcome {
                    // The forward search keeps less of a regular query, and may fit where this did not.
                    Err(Error::Memory { .. }) if !context.plan.has_calls && answers.is_intact() => {
                        self.solver = Solver::Forward(Forward::new(&self.budget));
                        (Progress::Paused, quota)
                    }
                    outcome => outcome?,
                }
            }
        };
        self.work += work;
        self.is_sound = true;
        Ok((progress, work))
    }

    fn choose(&mut self, context: Context<'_>, starts: &Starts, answers: &mut Answers) -> Result<()> {
        // The ends of a suffix are plain vertices, with no room for an exported value.
        if self.may_share && !context.plan.has_exports {
            self.consider_sharing(context, starts, answers)?;
        }
        let Solver::Suffixes(suffixes, crew) = &self.solver else { return Ok(()) };
        if self.should_multiply(suffixes, context) {
            self.solver = Solver::Matrix(Box::new(Matrix::new(self.threads, self.techniques.kernels(), &self.budget)));
        } else if crew.is_none()
            && self.should_hire(context)
            && let Solver::Suffixes(_, crew) = &mut self.solver
        {
            *crew = Some(Crew::new(self.threads, starts, self.techniques, &self.budget)?);
        }
        Ok(())
    }

    fn consider_sharing(&mut self, context: Context<'_>, starts: &Starts, answers: &mut Answers) -> Result<()> {
        let Solver::Forward(forward) = &self.solver else { return Ok(()) };
        let mut borrowed = None;
        if let Some(shelf) = &self.shelf {
            let is_due = self.should_share(forward, context, starts)
                || (self.work >= SHORT_HEAD_START && has_many_calls(forward, context));
            let has_answers = |solver: &Suffixes| {
                self.work == 0
                    && starts.len() < MANY_STARTS
                    && starts.ahead(MANY_STARTS).all(|start| solver.has_solved(start, context))
            };
            (self.earlier_work, borrowed) = shelf.borrow(|solver| is_due || has_answers(solver));
        }
        self.has_borrowed = borrowed.is_some();
        if self.has_borrowed || self.should_share(forward, context, starts) {
            forward.abandon(answers, context.view.vertex_count)?;
            let borrowed = borrowed.inspect(|solver| solver.charge_growth_to(Some(&self.budget)));
            let solver = borrowed.map_or_else(|| Suffixes::new(self.techniques, &self.budget).map(Box::new), Ok)?;
            self.solver = Solver::Suffixes(solver, None);
            self.may_share = false;
        }
        Ok(())
    }

    /// Each helper may come to hold as much as the query does now, and must not be why it runs out of memory.
    fn should_hire(&self, context: Context<'_>) -> bool {
        self.threads > 1
            && context.is_whole
            && (self.work >= LONG || !self.techniques.has(Technique::ForwardSearch))
            && self.budget.available() / (4 * self.threads) >= self.budget.used()
    }

    /// Matrices win where a strongly connected graph gives each call a set of its own, in few rounds. They cost
    /// about one edge a cell, and sharing gets a part of that to finish first. Multiplying two nonterminals
    /// costs far more, unless the graph is so dense that the sums soon fill up.
    fn should_multiply(&self, suffixes: &Suffixes, context: Context<'_>) -> bool {
        let (vertices, relations) = (context.view.vertex_count, context.view.relations);
        let cells = vertices.saturating_mul(vertices);
        let is_dense = || relations.iter().all(|relation| relation.edge_count() >= 2 * vertices);
        self.algorithm == Algorithm::Auto
            && self.work >= HEAD_START + cells / 8
            && 4 * suffixes.largest_cycle() >= vertices
            && self.work / suffixes.rounds().max(1) >= 16 * vertices
            && context.is_whole
            && relations.iter().all(|relation| relation.shape().arity == 0)
            && match (is_dense(), context.plan.is_linear()) {
                (true, true) => true,
                (false, true) => self.work >= cells / 2,
                (true, false) => self.work / 2 >= cells,
                (false, false) => false,
            }
            && (cells / 4).saturating_mul(context.plan.states.len()) <= self.budget.available()
    }

    fn should_share(&self, forward: &Forward, context: Context<'_>, starts: &Starts) -> bool {
        let Context { plan, view, is_whole, .. } = context;
        if !self.techniques.has(Technique::ForwardSearch) {
            return true;
        }
        if self.goal == Goal::Pairs && self.work < HEAD_START {
            return false;
        }
        let starts_are = |share: usize| starts.len() >= MANY_STARTS.max(view.vertex_count / share);
        if is_whole && starts_are(8) {
            return true;
        }
        // Work far beyond the size of what has been read means that calls are going over the same ground.
        let size = view.vertex_count / 4 + view.relations.iter().map(|relation| relation.edge_count()).sum::<usize>();
        let has_much_to_share = if plan.has_calls { has_many_calls(forward, context) } else { starts_are(64) };
        // With every edge at hand, sharing costs only its tables. Otherwise it reads in smaller batches.
        let price = if is_whole { view.vertex_count / 4 } else { 4 * size };
        has_much_to_share && self.work >= HEAD_START + price.saturating_sub(self.earlier_work)
    }
}

impl Drop for Strategy {
    fn drop(&mut self) {
        if let Some(shelf) = &self.shelf {
            let solver = match std::mem::replace(&mut self.solver, Solver::Forward(Forward::new(&self.budget))) {
                Solver::Suffixes(solver, _) if self.is_sound && solver.is_idle() => Some(solver),
                _ => None,
            };
            shelf.leave(self.work, solver, self.has_borrowed);
        }
    }
}

fn has_many_calls(forward: &Forward, context: Context<'_>) -> bool {
    forward.group_count() >= MANY_STARTS * context.plan.states.len()
}
