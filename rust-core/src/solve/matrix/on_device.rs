//! The back end that leaves the matrices on a device. Edges go there before the first round, and answers come back
//! after the last.

use std::sync::Arc;

use super::device::{Device, Matrices, Term};
use super::rows::OVERHEAD;
use super::{BackEnd, Step, WORDS_AN_EDGE, equations};
use crate::budget::{Account, Budget};
use crate::ids::{TerminalId, VertexId};
use crate::plan::Plan;
use crate::rsm::Rsm;
use crate::rsm::terminal::Terminal;
use crate::sets::Flat;
use crate::sets::kernels::{Kernels, words_for};
use crate::solve::answers::Answers;
use crate::solve::{Context, Work};
use crate::{Error, Result};

/// The most rows in one request.
const MOST_NEEDS: usize = 1 << 12;
/// A step that waits for the device ends the turn, so that the caller can stop between any two.
const WAITING: usize = WORDS_AN_EDGE * Work::TURN;

pub struct OnDevice {
    device: Arc<dyn Device>,
    /// Made once the number of vertices is known.
    matrices: Option<Box<dyn Matrices>>,
    terms: Vec<Term>,
    /// The vertices below this have all their rows in the view.
    fetched: usize,
    /// The next row to insert, by terminal and vertex. The seeds come after the last terminal.
    next: (usize, usize),
    row: Vec<u64>,
    kernels: Kernels,
    account: Account,
}

impl OnDevice {
    pub fn new(device: Arc<dyn Device>, kernels: Kernels, budget: &Budget) -> Self {
        let (terms, row, account) = (Vec::new(), Vec::new(), budget.account());
        Self { device, matrices: None, terms, fetched: 0, next: (0, 0), row, kernels, account }
    }

    /// Refuses what one Boolean matrix for each state cannot express.
    pub fn check(rsm: &Rsm, plan: &Plan) -> Result<()> {
        let form = if plan.has_conjunction {
            "`&`"
        } else if rsm.terminals.iter().any(Terminal::reads_previous) {
            "`previous`"
        } else if plan.moves.iter().any(|each| each.member.is_some()) {
            "a condition on several elements"
        } else if plan.moves.iter().any(|each| !each.vars.is_empty()) {
            "variables"
        } else {
            return Ok(());
        };
        Err(Error::Unsupported(format!("the algorithm `gpu` cannot run a grammar with {form}; use `auto`").into()))
    }

    /// Asks for the rows of the next vertices. Those may show further vertices, so all that the seeds lead to is read.
    fn fetch(&mut self, work: &mut Work<'_>) -> Result<Step> {
        let Context { view, lens, .. } = work.context;
        let end = view.vertex_count.min(self.fetched + MOST_NEEDS.div_ceil(view.relations.len()));
        let vertices = (self.fetched..end).map(VertexId::new);
        for vertex in vertices.filter(|&vertex| lens.is_none_or(|lens| lens.focus.admits(vertex))) {
            for (terminal, relation) in (0..).map(TerminalId).zip(view.relations) {
                if relation.targets(vertex).is_none() {
                    work.needs.ask(terminal, vertex)?;
                }
            }
        }
        let words = WORDS_AN_EDGE * (end - self.fetched) * view.relations.len();
        if work.needs.is_empty() {
            self.fetched = end;
        }
        Ok(Step::More(words))
    }

    fn matrices(&mut self) -> &mut dyn Matrices {
        self.matrices.as_deref_mut().expect("the first phase has made them")
    }
}

impl BackEnd for OnDevice {
    fn start(&mut self, _: &mut Answers, work: &mut Work<'_>) -> Result<Step> {
        let Context { plan, view, seeds, is_whole, .. } = work.context;
        if self.matrices.is_none() {
            if !is_whole && self.fetched < view.vertex_count {
                return self.fetch(work);
            }
            self.terms = equations::terms(plan, seeds.len == view.vertex_count, &mut self.account)?;
            self.row = self.account.filled(0, words_for(view.vertex_count))?;
            self.matrices = Some(self.device.clone().matrices(view.vertex_count, self.account.budget())?);
            self.fetched = view.vertex_count;
        }
        let (terminal, at) = self.next;
        self.next.1 += 1;
        let words = match view.relations.get(terminal) {
            Some(relation) if at < self.fetched && relation.edge_count() > 0 => {
                let (matrix, tail) = (equations::of_terminal(plan, TerminalId::new(terminal)), VertexId::new(at));
                let heads = relation.targets(tail).unwrap_or_default();
                WORDS_AN_EDGE * heads.len() + self.matrices().insert(matrix, tail, heads)?
            }
            Some(_) => {
                self.next = (terminal + 1, 0);
                0
            }
            None if at < seeds.len => {
                self.matrices().insert(equations::of_state(Plan::START), seeds.get(at), &[seeds.get(at)])?
            }
            None => return Ok(Step::Last(0)),
        };
        Ok(Step::More(WORDS_AN_EDGE + words))
    }

    fn begin_round(&mut self) -> Result<Option<usize>> {
        let matrices = self.matrices();
        Ok(matrices.has_changed().then(|| matrices.begin_round()).map(|()| OVERHEAD))
    }

    fn multiply(&mut self, _: &mut Work<'_>, _: usize) -> Result<Step> {
        let matrices = self.matrices.as_mut().expect("the first phase has made them");
        matrices.multiply(&self.terms).map(waited)
    }

    fn publish(&mut self, _: &mut Answers, _: Context<'_>) -> Result<Step> {
        self.matrices().absorb().map(waited)
    }

    fn hand_over(&mut self, answers: &mut Answers, context: Context<'_>) -> Result<Step> {
        let Some(seed) = context.seeds.some(answers.answered, 1).next() else { return Ok(Step::Last(0)) };
        let matrices = self.matrices.as_mut().expect("the first phase has made them");
        let copied = matrices.read(equations::of_box(context.plan, Plan::START), seed, &mut self.row)?;
        let offered = answers.offer(seed, &[Flat::Bitmap(&self.row)], self.kernels.count(&self.row), context)?;
        answers.answered += 1;
        Ok(Step::More(OVERHEAD + copied + self.row.len() + WORDS_AN_EDGE * offered))
    }
}

fn waited(has_more: bool) -> Step {
    if has_more { Step::More(WAITING) } else { Step::Last(WAITING) }
}
