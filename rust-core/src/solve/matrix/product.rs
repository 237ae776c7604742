//! One round of one call: its rows times the matrices of the terminals and the boxes.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::WORDS_AN_EDGE;
use super::ends::{BoxMatrix, EndMatrices};
use super::rows::{CallRows, GrowingRow, OVERHEAD};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{CallId, EnvId, TerminalId, VertexId};
use crate::plan::{Move, Place};
use crate::rsm::bindings::Envs;
use crate::sets::kernels::Kernels;
use crate::sets::{OwnedSet, Scratch};
use crate::solve::image::Transposes;
use crate::solve::{Context, Work};

/// What all calls read in a round.
#[derive(Clone, Copy)]
pub struct Factors<'a> {
    pub context: Context<'a>,
    pub ends: &'a EndMatrices,
    pub transposes: &'a Transposes,
    pub envs: &'a Mutex<Envs>,
}

pub struct Worker {
    sum: Scratch,
    outcome: Result<usize>,
    /// What it has allocated in this batch, until the calls are charged for it.
    account: Account,
}

/// One term of the sum that makes a row.
#[derive(Clone, Copy)]
enum Term<'a> {
    Vertex(VertexId),
    Set(&'a OwnedSet),
    TimesTerminal(&'a OwnedSet, TerminalId),
    TimesEnds(&'a OwnedSet, &'a BoxMatrix, Part),
}

#[derive(Clone, Copy)]
enum Part {
    All,
    Gain,
}

/// A call's terms, each with the place of the row that it goes to.
struct Terms<'a, 'b> {
    factors: Factors<'a>,
    terms: Vec<(Place, Term<'a>)>,
    account: &'b mut Account,
}

impl Worker {
    pub fn new(kernels: Kernels, budget: &Budget) -> Self {
        Self { sum: Scratch::new(kernels), outcome: Ok(0), account: budget.account() }
    }

    pub fn fit(&mut self, universe: usize, account: &mut Account) -> Result<()> {
        self.sum.fit(universe, account)
    }

    /// The work done since the last call, or the first error.
    pub fn end_batch(&mut self) -> Result<usize> {
        self.account.refund(self.account.bytes());
        std::mem::replace(&mut self.outcome, Ok(0))
    }

    pub fn multiply(&mut self, calls: &mut [(CallId, CallRows)], factors: Factors<'_>) {
        for (id, call) in calls {
            self.outcome = self.outcome.clone().and_then(|work| Ok(work + self.multiply_call(*id, call, factors)?));
        }
    }

    /// A product that is too long for one turn leaves its gains in the call, and goes on after the last of them.
    fn multiply_call(&mut self, id: CallId, call: &mut CallRows, factors: Factors<'_>) -> Result<usize> {
        let before = self.account.bytes();
        let mut terms = Terms { factors, terms: Vec::new(), account: &mut self.account };
        call.rows.iter().try_for_each(|(place, row)| terms.of_row(*place, row))?;
        let (mut terms, mut gains) = (terms.terms, std::mem::take(&mut call.gains));
        if let Some(&(done, _)) = gains.last() {
            terms.retain(|term| term.0 > done);
        }
        terms.sort_unstable_by_key(|term| term.0);

        let (nothing, mut work) = (OwnedSet::default(), OVERHEAD + 8 * (call.rows.len() + terms.len()));
        let pause = WORDS_AN_EDGE * Work::TURN + 4 * work;
        let mut sums = terms.chunk_by(|left, right| left.0 == right.0);
        while (work < pause || gains.is_empty())
            && let Some(terms) = sums.next()
        {
            let place = terms[0].0;
            let known = if place.is_end() { factors.ends.known(id, place.env) } else { call.row(place) };
            let known = known.unwrap_or(&nothing);
            if known.len() < factors.context.view.vertex_count {
                self.sum.add_flat(known.flat());
                work += 4 * known.flat().extent() + terms.iter().map(|term| self.add(term.1, factors)).sum::<usize>();
                if place.env != EnvId::EMPTY && !place.is_end() {
                    // Each value has a row of its own, and few of its vertices lead on.
                    self.sum.make_list();
                    self.sum.retain(0, |it| factors.context.allows(factors.context.plan.state(place.state).ahead, it));
                }
                let gain = OwnedSet::gain(&mut self.sum, known);
                // Twice, since its row is about to take it in.
                self.account.charge(2 * gain.bytes() + size_of::<(Place, GrowingRow)>())?;
                gains.push((place, gain));
            }
        }
        let is_finished = sums.next().is_none();
        call.gains = gains;
        if is_finished {
            call.advance(factors.context.view.vertex_count, factors.ends.kernels, &mut self.account)?;
        }
        self.account.refund(self.account.bytes().saturating_sub(before));
        self.account.charge(call.bytes().saturating_sub(call.charged)).map(|()| work)
    }

    /// Returns the work done, in words.
    fn add(&mut self, term: Term<'_>, factors: Factors<'_>) -> usize {
        match term {
            Term::Vertex(vertex) => {
                self.sum.add(&[vertex]);
                32
            }
            Term::Set(set) => {
                self.sum.add_flat(set.flat());
                set.flat().extent()
            }
            Term::TimesTerminal(left, terminal) => {
                4 * factors.transposes.add_image(left.flat(), left.len(), terminal, factors.context.view, &mut self.sum)
            }
            Term::TimesEnds(left, matrix, part) => self.add_times_ends(left, matrix, part, factors),
        }
    }

    fn add_times_ends(&mut self, left: &OwnedSet, matrix: &BoxMatrix, part: Part, factors: Factors<'_>) -> usize {
        let (mut work, mut next_check) = (0, 0);
        let _ = left.flat().try_for_each(|origin| {
            // Once the sum has every column of the matrix, no further row can add to it.
            if work >= next_check {
                next_check = 2 * work + 4 * matrix.columns.len();
                if self.sum.covers(&matrix.columns) {
                    return Err(());
                }
            }
            for (_, row) in factors.ends.row(matrix, origin) {
                let right = part.of(row);
                self.sum.add_flat(right.flat());
                work += right.flat().extent();
            }
            work += 16;
            Ok(())
        });
        work
    }
}

impl Part {
    fn of(self, row: &GrowingRow) -> &OwnedSet {
        if let Self::All = self { &row.all } else { &row.gain }
    }
}

impl<'a> Terms<'a, '_> {
    /// For each rule `Q′ → Q X` of the row's state: ΔQ · X, and Q · ΔX if X is a box.
    fn of_row(&mut self, place: Place, row: &'a GrowingRow) -> Result<()> {
        let plan = self.factors.context.plan;
        let state = plan.state(place.state);
        for call in plan.moves(state.calls()) {
            if !row.gain.is_empty() {
                self.of_call(call, place, &row.gain, Part::All)?;
            }
            if row.all.len() > row.gain.len() {
                self.of_call(call, place, &row.all, Part::Gain)?;
            }
        }
        if row.gain.is_empty() {
            return Ok(());
        }
        plan.moves(state.reads()).iter().try_for_each(|step| self.of_step(step, place, &row.gain))?;
        plan.moves(state.skips()).iter().try_for_each(|skip| self.plain(skip, place, Term::Set(&row.gain)))?;
        if state.is_final {
            let end = if place.env == EnvId::EMPTY { Place::END } else { place.end(plan, &mut self.envs())? };
            self.push(Some(end), Term::Set(&row.gain))?;
        }
        Ok(())
    }

    fn of_step(&mut self, step: &Move, place: Place, left: &'a OwnedSet) -> Result<()> {
        if step.vars.is_empty() {
            return self.plain(step, place, Term::TimesTerminal(left, step.terminal()));
        }
        let mut envs = self.envs();
        left.flat().try_for_each(|vertex| {
            let row = step.row(self.factors.context.view, vertex, place.env, &envs);
            let mut edges = row.targets.iter().enumerate();
            edges.try_for_each(|(at, &target)| {
                self.push(step.cross(row, at, place.env, &mut envs)?, Term::Vertex(target))
            })
        })
    }

    fn of_call(&mut self, call: &Move, place: Place, left: &'a OwnedSet, part: Part) -> Result<()> {
        let matrix = self.factors.ends.matrix(call.callee());
        let Some(matrix) = matrix.filter(|matrix| matrix.has_grown || matches!(part, Part::All)) else { return Ok(()) };
        if call.vars.is_empty() {
            return self.plain(call, place, Term::TimesEnds(left, matrix, part));
        }
        let mut envs = self.envs();
        left.flat().try_for_each(|origin| {
            self.factors.ends.row(matrix, origin).iter().try_for_each(|(exported, row)| {
                self.push(call.resume(*exported, place.env, &mut envs)?, Term::Set(part.of(row)))
            })
        })
    }

    /// A term that goes over a transition with no variable.
    fn plain(&mut self, via: &Move, from: Place, term: Term<'a>) -> Result<()> {
        let plan = self.factors.context.plan;
        let place = match from.env {
            EnvId::EMPTY if plan.state(via.target).is_exit => Place::END,
            EnvId::EMPTY => Place::at(via.target),
            env => {
                let envs = &mut *self.envs();
                via.pass(env, envs)?.or_end(plan, envs)?
            }
        };
        self.push(Some(place), term)
    }

    fn push(&mut self, place: Option<Place>, term: Term<'a>) -> Result<()> {
        place.map_or(Ok(()), |place| self.account.push(&mut self.terms, (place, term)))
    }

    fn envs(&self) -> MutexGuard<'a, Envs> {
        self.factors.envs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
