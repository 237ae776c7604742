//! Spells derivations out as paths, checkpoints and trees.

use super::{Event, Mark, Path, Step};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{BoxId, VertexId};
use crate::output::limits::{Ceiling, PathLimits};
use crate::plan::{Action, Plan};
use crate::solve::chart::{Chart, ItemId, Size};
use crate::solve::{Context, Work};

/// The paths of one turn, and one that may be under way.
///
/// A derivation is read from its last move to its first, so after a forward search each path is reversed at the end.
#[derive(Debug, Default)]
pub struct Speller {
    /// Where each finished path starts, where its slices end, and its cost.
    finished: Vec<(VertexId, Lengths, f64)>,
    steps: Vec<Step>,
    marks: Vec<Mark>,
    events: Vec<Event>,
    start: VertexId,
    /// The item to read next.
    current: ItemId,
    /// For each open nonterminal: its box, and where its caller goes on.
    open: Vec<(BoxId, ItemId)>,
    limits: PathLimits,
    account: Account,
}

#[derive(Clone, Copy, Debug, Default)]
struct Lengths {
    steps: usize,
    marks: usize,
    events: usize,
}

/// Moves read for one unit of fuel.
const MOVES_PER_UNIT: usize = 4;

impl Speller {
    pub fn new(limits: PathLimits, budget: &Budget) -> Self {
        Self { limits, account: budget.account(), ..Self::default() }
    }

    pub fn path_count(&self) -> usize {
        self.finished.len()
    }

    pub fn path(&self, index: usize) -> Option<Path<'_>> {
        let (&(start, to, cost), from) = (self.finished.get(index)?, self.begin_of(index));
        Some(Path {
            start,
            cost,
            steps: &self.steps[from.steps..to.steps],
            checkpoints: &self.marks[from.marks..to.marks],
            tree: &self.events[from.events..to.events],
        })
    }

    fn begin_of(&self, index: usize) -> Lengths {
        index.checked_sub(1).map_or_else(Lengths::default, |before| self.finished[before].1)
    }

    /// Drops the finished paths.
    pub fn clear(&mut self) {
        if let Some(&(_, done, _)) = self.finished.last() {
            self.steps.drain(..done.steps);
            self.marks.drain(..done.marks);
            self.events.drain(..done.events);
            self.finished.clear();
        }
    }

    /// Drops the path that was finished last.
    pub fn drop_last(&mut self) {
        self.finished.pop();
        let end = self.begin_of(self.finished.len());
        self.steps.truncate(end.steps);
        self.marks.truncate(end.marks);
        self.events.truncate(end.events);
    }

    pub fn is_busy(&self) -> bool {
        !self.open.is_empty()
    }

    /// Starts on a derivation of an answer. What is too large is refused before any of it is spelled.
    pub fn begin(&mut self, answer: ItemId, chart: &Chart, plan: &Plan) -> Result<()> {
        let item = chart.item(answer);
        Ceiling::STEPS.check(item.size.steps, self.limits.path_steps)?;
        if chart.mode.trees {
            Ceiling::TREE_NODES.check(item.size.notes.saturating_add(1), self.limits.tree_nodes)?;
        } else {
            Ceiling::MARKS.check(item.size.notes, self.limits.tree_nodes)?;
        }
        self.account.reserve(&mut self.steps, item.size.steps as usize)?;
        self.start = if plan.backward { item.key.vertex } else { chart.call(item.key.call).vertex };
        self.current = answer;
        self.descend(plan.owner(Plan::START).origin, ItemId::NONE, chart, plan)
    }

    /// Goes on with the path that is under way.
    pub fn spell(&mut self, chart: &Chart, work: &mut Work<'_>) -> Result<()> {
        const MOVES: usize = 4096;
        let (trees, mut current) = (chart.mode.trees, self.current);
        for moves in 0..MOVES {
            let item = chart.item(current);
            // This skips empty derivations, which can be exponentially large.
            if item.size == Size::ZERO {
                let (owner, caller) = self.open.pop().expect("a path is under way");
                if trees {
                    self.note(if work.plan.backward { Event::Leave(owner) } else { Event::Enter(owner) })?;
                }
                if caller == ItemId::NONE {
                    work.look_up(1 + moves / MOVES_PER_UNIT);
                    return self.finish(chart, work);
                }
                current = caller;
                continue;
            }
            current = item.pointer.left;
            let event = match work.plan.moves[item.pointer.via().index()].action {
                Action::Step(terminal) => {
                    let trace = item.pointer.trace();
                    let to = if work.plan.backward { chart.item(current).key.vertex } else { item.key.vertex };
                    self.steps.push(Step { edge: trace.edge, backward: trace.backward, to });
                    if !trees {
                        continue;
                    }
                    Event::Step(work.plan.terminal_origins[terminal.index()])
                }
                Action::Call(callee) => {
                    self.descend(work.plan.owner(callee).origin, current, chart, work.plan)?;
                    current = item.pointer.end();
                    continue;
                }
                action @ Action::Test(_) if work.plan.is_silent(action) => continue,
                Action::Test(terminal) => Event::Test(work.plan.terminal_origins[terminal.index()]),
                Action::Checkpoint(checkpoint) => {
                    self.account.push(&mut self.marks, Mark { checkpoint, vertex: item.key.vertex })?;
                    Event::Checkpoint(checkpoint)
                }
                Action::Skip => continue,
            };
            if trees {
                self.note(event)?;
            }
        }
        work.look_up(MOVES / MOVES_PER_UNIT);
        self.current = current;
        Ok(())
    }

    #[inline(always)]
    fn descend(&mut self, callee: BoxId, caller: ItemId, chart: &Chart, plan: &Plan) -> Result<()> {
        self.account.push(&mut self.open, (callee, caller))?;
        if chart.mode.trees {
            Ceiling::TREE_DEPTH.check(self.open.len() as u32, self.limits.tree_depth)?;
            self.note(if plan.backward { Event::Enter(callee) } else { Event::Leave(callee) })?;
        }
        Ok(())
    }

    fn note(&mut self, event: Event) -> Result<()> {
        self.account.push(&mut self.events, event)
    }

    fn finish(&mut self, chart: &Chart, context: &Context<'_>) -> Result<()> {
        let begin = self.begin_of(self.finished.len());
        if !context.plan.backward {
            self.steps[begin.steps..].reverse();
            self.marks[begin.marks..].reverse();
            self.events[begin.events..].reverse();
        }
        if context.remembers() {
            self.steps[begin.steps..].iter_mut().for_each(|step| step.to = context.origin(step.to));
            self.marks[begin.marks..].iter_mut().for_each(|mark| mark.vertex = context.origin(mark.vertex));
        }
        // From the first step on, so that it is rounded as the caller's own sum would be.
        let weights = context.lens.filter(|_| chart.mode.weighted);
        let cost = weights
            .map_or(0.0, |lens| self.steps[begin.steps..].iter().fold(0.0, |sum, it| sum + lens.known_weight(it.edge)));
        let end = Lengths { steps: self.steps.len(), marks: self.marks.len(), events: self.events.len() };
        self.account.push(&mut self.finished, (context.origin(self.start), end, cost))
    }
}
