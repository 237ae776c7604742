//! One round of one line: its rows times the matrices of the terminals and the boxes.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::LineId;
use super::ends::{BoxMatrix, EndMatrices};
use super::line::{GrowingRow, Line, OVERHEAD};
use crate::Result;
use crate::bindings::Envs;
use crate::budget::Account;
use crate::ids::{EnvId, TerminalId, VertexId};
use crate::reach::Context;
use crate::reach::image::{Demand, Transposes};
use crate::reach::plan::{Call, Place, Step, Then};
use crate::sets::kernels::Kernels;
use crate::sets::{OwnedSet, Scratch};

/// What all lines read in a round.
#[derive(Clone, Copy)]
pub struct Factors<'a> {
    pub context: Context<'a>,
    pub ends: &'a EndMatrices,
    pub transposes: &'a Transposes,
    pub envs: &'a Mutex<Envs>,
    pub kernels: Kernels,
}

pub struct Worker {
    sum: Scratch,
    pub demand: Demand,
    outcome: Result<usize>,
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

/// A line's terms, each with the place of the row that it goes to.
struct Terms<'a> {
    factors: Factors<'a>,
    terms: Vec<(Place, Term<'a>)>,
}

impl Worker {
    pub fn new(kernels: Kernels) -> Self {
        Self { sum: Scratch::new(kernels), demand: Demand::default(), outcome: Ok(0) }
    }

    pub fn fit(&mut self, universe: usize, account: &mut Account) -> Result<()> {
        self.sum.fit(universe, account)
    }

    /// The work done since the last call, or the first error.
    pub fn take_outcome(&mut self) -> Result<usize> {
        std::mem::replace(&mut self.outcome, Ok(0))
    }

    pub fn multiply(&mut self, lines: &mut [(LineId, Line)], factors: Factors<'_>) {
        for (id, line) in lines {
            self.outcome = self.take_outcome().and_then(|work| Ok(work + self.multiply_line(*id, line, factors)?));
        }
    }

    fn multiply_line(&mut self, id: LineId, line: &mut Line, factors: Factors<'_>) -> Result<usize> {
        let mut terms = Terms { factors, terms: Vec::new() };
        line.rows.iter().try_for_each(|(place, row)| terms.of_row(*place, row))?;
        terms.terms.sort_by_key(|term| term.0);

        let (nothing, mut gains, mut work) = (OwnedSet::default(), Vec::new(), OVERHEAD + 8 * line.rows.len());
        for terms in terms.terms.chunk_by(|left, right| left.0 == right.0) {
            let place = terms[0].0;
            let known = if place.is_end() { factors.ends.known(id, place.env) } else { line.row(place) };
            let known = known.unwrap_or(&nothing);
            if known.len() < factors.context.view.vertex_count {
                self.sum.add_flat(known.flat());
                work += 4 * known.extent() + terms.iter().map(|term| self.add(term.1, factors)).sum::<usize>();
                gains.push((place, OwnedSet::gain(&mut self.sum, known)));
            }
        }
        line.advance(gains, factors.context.view.vertex_count, factors.kernels);
        Ok(work)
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
                set.extent()
            }
            Term::TimesTerminal(left, terminal) => {
                4 * factors.transposes.add_image(
                    (left.flat(), left.len()),
                    terminal,
                    factors.context,
                    &mut self.sum,
                    &mut self.demand,
                )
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
                work += right.extent();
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

impl<'a> Terms<'a> {
    /// For each rule `Q′ → Q X` of the row's state: ΔQ · X, and Q · ΔX if X is a box.
    fn of_row(&mut self, place: Place, row: &'a GrowingRow) -> Result<()> {
        let state = self.factors.context.plan.state(place.state);
        for call in &state.calls {
            if let Some(matrix) = self.factors.ends.matrix(call.callee) {
                if !row.gain.is_empty() {
                    self.of_call(call, place, &row.gain, matrix, Part::All)?;
                }
                if matrix.has_grown && row.all.len() > row.gain.len() {
                    self.of_call(call, place, &row.all, matrix, Part::Gain)?;
                }
            }
        }
        if row.gain.is_empty() {
            return Ok(());
        }
        state.steps.iter().try_for_each(|step| self.of_step(step, place, &row.gain))?;
        state.skips.iter().try_for_each(|&then| self.plain(then, place, Term::Set(&row.gain)))?;
        if state.is_final {
            let end = self.factors.context.plan.end_place(place, &mut self.envs())?;
            self.terms.push((end, Term::Set(&row.gain)));
        }
        Ok(())
    }

    fn of_step(&mut self, step: &Step, place: Place, left: &'a OwnedSet) -> Result<()> {
        if step.vars.is_empty() {
            return self.plain(step.then, place, Term::TimesTerminal(left, step.terminal));
        }
        let (relation, mut envs) = (self.factors.context.view.relation(step.terminal), self.envs());
        left.flat().try_for_each(|vertex| {
            for (target, values) in step.candidates(relation, vertex, place.env, &envs) {
                let next = step.then.bind(place.env, &step.vars, values, &mut envs)?;
                self.terms.extend(next.map(|next| (next, Term::Vertex(target))));
            }
            Ok(())
        })
    }

    fn of_call(
        &mut self,
        call: &Call,
        place: Place,
        left: &'a OwnedSet,
        matrix: &'a BoxMatrix,
        part: Part,
    ) -> Result<()> {
        if call.var.is_none() {
            return self.plain(call.then, place, Term::TimesEnds(left, matrix, part));
        }
        let mut envs = self.envs();
        left.flat().try_for_each(|origin| {
            for (exported, row) in self.factors.ends.row(matrix, origin) {
                let next = call.resume(place.env, *exported, &mut envs)?;
                self.terms.extend(next.map(|next| (next, Term::Set(part.of(row)))));
            }
            Ok(())
        })
    }

    /// A term that goes over a transition with no variable.
    fn plain(&mut self, then: Then, from: Place, term: Term<'a>) -> Result<()> {
        let state = self.factors.context.plan.state(then.state);
        let place = if state.is_exit() && state.export.is_none() {
            Place::END
        } else if from.env == EnvId::EMPTY {
            Place::at(then.state)
        } else {
            then.place(from.env, &mut self.envs())?
        };
        self.terms.push((place, term));
        Ok(())
    }

    fn envs(&self) -> MutexGuard<'a, Envs> {
        self.factors.envs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
