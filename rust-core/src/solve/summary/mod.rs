//! GLL for many seeds at once: what lies beyond a place is found once, whichever call comes there.
//!
//! A *suffix* is a place in a box with a set of vertices, and its *ends*, its summary, are where the box can finish
//! from there. A call is the suffix at a box's entry. [`rules`] gives each suffix's ends as a union of other suffixes'
//! ends. This module solves those equations depth first, so that a callee is finished before its caller and most unions
//! are made once. Suffixes that depend on each other form a strongly connected component (SCC). Those are found as in
//! Tarjan's algorithm, and brought to their fixpoint by [`scc`].

mod brackets;
mod cache;
mod conjunction;
mod forget;
mod garbage;
mod lanes;
mod leaves;
mod parallel;
mod rules;
mod scc;
mod table;

use rustc_hash::FxHashMap;

use self::brackets::Brackets;
pub use self::cache::{CacheEntry, SummaryCache};
use self::garbage::Collection;
use self::leaves::{LeafSeeds, Leaves};
pub use self::parallel::Parallel;
use self::scc::{Marks, Round, Sccs};
use self::table::{Status, Table};
use super::answers::Answers;
use super::image::Transposes;
use super::options::kernels;
use super::{Context, Progress, Work};
use crate::budget::{Account, Budget};
use crate::ids::{EnvId, TerminalId, VertexId};
use crate::plan::{Place, Plan, Technique, Techniques};
use crate::rsm::bindings::Envs;
use crate::sets::{SetId, Store};
use crate::source::Needs;
use crate::source::relation::Relation;
use crate::{Error, Result};

/// Sets below this size are quicker to copy than to share.
const LEAST_BASE: u32 = 64;
/// How many of the coming tasks and seeds have their rows asked for along with a missing one.
const READ_AHEAD: usize = 256;
/// After so many of them that lack nothing, the rest have probably been asked for before.
const PATIENCE: usize = 4;
/// What visiting a suffix costs, and linking two open ones, in edges.
const VISIT: usize = 8;
const LINK: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Suffix {
    place: Place,
    from: SetId,
}

impl Suffix {
    fn of_seed(seed: VertexId) -> Self {
        Self { place: Place::at(Plan::START), from: SetId::of(seed) }
    }
}

/// The open suffix at `owner` includes the ends of `suffix`, or what lies beyond them from `then`.
#[derive(Clone, Copy, Debug)]
struct Task {
    suffix: Suffix,
    then: Option<Place>,
    owner: u32,
}

/// An open suffix on the depth-first path. What it has pushed lies above its marks.
#[derive(Clone, Copy, Debug)]
struct Frame {
    position: u32,
    /// The lowest open suffix that it is known to depend on.
    low: u32,
    phase: Phase,
    tasks: usize,
    inputs: usize,
    sccs: Marks,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// All that it has depended on so far is solved.
    Acyclic,
    Cyclic,
    /// It is the lowest of some suffixes that depend on each other, and is iterating for them all.
    Leading,
}

/// Where the ends of the seeds go, in their order.
pub trait Sink {
    /// How many it has taken.
    fn answered(&self) -> usize;

    fn is_full(&self) -> bool;

    /// Returns the work done.
    fn take(&mut self, seed: VertexId, ends: SetId, store: &mut Store, context: Context<'_>) -> Result<usize>;

    /// May take some of the next seeds without their being solved. Returns the work done.
    fn take_leaves(&mut self, _: &LeafSeeds<'_>, _: Context<'_>) -> Result<usize> {
        Ok(0)
    }

    /// Names the sets that it holds to a collection.
    fn keep_sets(&self, _: &mut Store) {}
}

impl Sink for Answers {
    fn answered(&self) -> usize {
        self.answered
    }

    fn is_full(&self) -> bool {
        self.is_full()
    }

    #[inline(always)]
    fn take(&mut self, seed: VertexId, ends: SetId, store: &mut Store, context: Context<'_>) -> Result<usize> {
        self.offer_set(seed, ends, store, context).inspect(|_| self.answered += 1)
    }

    #[inline(always)]
    fn take_leaves(&mut self, leaves: &LeafSeeds<'_>, context: Context<'_>) -> Result<usize> {
        leaves.answer(self, context)
    }
}

#[derive(Default)]
pub struct Summaries {
    store: Store,
    table: Table,
    sccs: Sccs,
    /// Visited and not solved, in the order of their visits.
    open: Vec<Suffix>,
    frames: Vec<Frame>,
    tasks: Vec<Task>,
    inputs: Vec<SetId>,
    vertices: Vec<VertexId>,
    leaves: Leaves,
    callees: Leaves,
    brackets: FxHashMap<TerminalId, Brackets>,
    transposes: Transposes,
    collection: Collection,
    /// Whether it has outlived a change of its graph.
    is_lasting: bool,
    /// What this turn has done.
    work: usize,
    envs: Envs,
    account: Account,
}

impl Summaries {
    pub fn new(techniques: Techniques, budget: &Budget) -> Result<Self> {
        let least_base = if techniques.has(Technique::Patches) { LEAST_BASE } else { u32::MAX };
        let budget = &budget.movable_child();
        Ok(Self {
            store: Store::new(least_base, kernels(techniques), budget)?,
            table: Table::new(budget),
            sccs: Sccs::new(techniques.has(Technique::CycleCollapsing), budget),
            envs: Envs::new(budget),
            account: budget.account(),
            ..Self::default()
        })
    }

    /// The ends of a summary are plain vertices, with no room for an exported value, and a fixpoint has only unions.
    pub fn can_solve(context: Context<'_>) -> bool {
        let mut relations = context.plan.exported_terminals.iter().map(|&terminal| context.view.relation(terminal));
        !context.plan.has_recursive_conjunction
            && relations.all(|relation| relation.is_whole() && relation.edge_count() == 0)
    }

    pub fn advance(&mut self, answers: &mut impl Sink, work: &mut Work<'_>) -> Result<Progress> {
        let (seeds, quota) = (work.seeds, work.left());
        self.begin_turn(work.context, quota, |store| answers.keep_sets(store))?;
        let leaves = LeafSeeds::of(work.context);
        while answers.answered() < seeds.len && !answers.is_full() {
            if let Some(leaves) = leaves.as_ref().filter(|_| self.frames.is_empty() && self.work < quota) {
                self.work += answers.take_leaves(leaves, work.context)?;
                if answers.answered() == seeds.len {
                    break;
                }
            }
            let seed = seeds.get(answers.answered());
            let Some(ends) = self.solve(seed, work.context, work.needs, quota)? else { break };
            self.work += answers.take(seed, ends, &mut self.store, work.context)?;
        }
        if !work.needs.is_empty() {
            let tasks = self.tasks.iter().rev().take(READ_AHEAD).map(|task| task.suffix);
            self.read_ahead(tasks.filter(|suffix| suffix.from.single().is_some()), work.context, work.needs)?;
            self.read_ahead(seeds.some(answers.answered(), READ_AHEAD).map(Suffix::of_seed), work.context, work.needs)?;
        }
        work.burn(self.work);
        Ok(if answers.answered() == seeds.len { Progress::Finished } else { Progress::Paused })
    }

    /// Works on the call at `seed`, and answers nothing. Returns whether that is solved.
    pub fn work_on(&mut self, seed: VertexId, work: &mut Work<'_>) -> Result<bool> {
        self.begin_turn(work.context, work.left(), |_| ())?;
        let ends = self.solve(seed, work.context, work.needs, work.left())?;
        work.burn(self.work);
        Ok(ends.is_some())
    }

    fn begin_turn(&mut self, context: Context<'_>, quota: usize, keep_sets: impl Fn(&mut Store)) -> Result<()> {
        self.store.fit(context.view.vertex_count)?;
        self.table.universe = context.view.vertex_count;
        self.transposes.provide(context.view, Relation::is_whole, self.account.budget())?;
        self.work = 0;
        self.collect(quota, keep_sets)
    }

    /// The ends of the call at `seed`, unless the turn's work reaches `quota` first, or edges are missing.
    #[inline(always)]
    fn solve(
        &mut self,
        seed: VertexId,
        context: Context<'_>,
        needs: &mut Needs,
        quota: usize,
    ) -> Result<Option<SetId>> {
        let call = Suffix::of_seed(seed);
        while self.work < quota && needs.is_empty() && !self.is_collecting() {
            if !self.frames.is_empty() {
                self.descend(context, needs, quota)?;
                continue;
            }
            self.work += 2;
            match self.status(call, context) {
                Status::Solved(ends) => return Ok(Some(ends)),
                _ => _ = self.visit(call, context, needs)?,
            }
        }
        Ok(None)
    }

    /// Whether `other` has seen the suffix that this has opened last. Only plain ones have the same name in both.
    fn is_repeating(&self, other: &Self) -> bool {
        let is_plain = |suffix: &&Suffix| suffix.from.single().is_some() && suffix.place.env == EnvId::EMPTY;
        self.open.iter().rev().take(64).find(is_plain).is_some_and(|&suffix| other.table.get(suffix) != Status::Unseen)
    }

    /// Whether no call is open, so that another query of the plan could go on from here.
    pub fn is_idle(&self) -> bool {
        self.frames.is_empty()
    }

    pub fn has_solved(&self, seed: VertexId, context: Context<'_>) -> bool {
        matches!(self.status(Suffix::of_seed(seed), context), Status::Solved(_))
    }

    fn read_ahead(&self, coming: impl Iterator<Item = Suffix>, context: Context<'_>, needs: &mut Needs) -> Result<()> {
        let mut supplied = 0;
        for suffix in coming {
            let before = needs.len();
            self.ask_for_rows(suffix, context, needs)?;
            supplied = if needs.len() == before { supplied + 1 } else { 0 };
            if supplied == PATIENCE {
                break;
            }
        }
        Ok(())
    }

    /// The most suffixes that have been in one SCC's fixpoint, or that wait for one now.
    pub fn largest_scc(&self) -> usize {
        self.sccs.largest.max(self.sccs.members.len())
    }

    /// The rounds of all its fixpoints.
    pub fn rounds(&self) -> usize {
        self.sccs.rounds
    }

    /// The rounds of the fixpoint that it is working on, if that is near the top of the path.
    pub fn rounds_of_this_scc(&self) -> usize {
        let leader = self.frames.iter().rev().take(READ_AHEAD).find(|frame| frame.phase == Phase::Leading);
        leader.map_or(0, |frame| self.sccs.rounds - frame.sccs.rounds)
    }

    /// Works on the top frame. A task stays on the stack while its suffix is visited.
    fn descend(&mut self, context: Context<'_>, needs: &mut Needs, quota: usize) -> Result<()> {
        while self.work < quota
            && let Some(&frame) = self.frames.last()
        {
            self.work += 1 + self.store.take_work();
            let Some(&task) = self.tasks[frame.tasks..].last() else {
                self.leave(frame, context)?;
                continue;
            };
            let status = match self.status(task.suffix, context) {
                Status::Unseen => self.visit(task.suffix, context, needs)?,
                known => known,
            };
            match status {
                Status::Solved(ends) => self.deliver(task, ends, frame.phase)?,
                Status::Open(position) => self.depend(task, position)?,
                Status::Unseen if needs.is_empty() => {}
                Status::Unseen => break,
            }
        }
        Ok(())
    }

    /// Expands an unseen suffix. Unless that solves it, it gets a frame, or rows are asked for.
    fn visit(&mut self, suffix: Suffix, context: Context<'_>, needs: &mut Needs) -> Result<Status> {
        if !context.is_whole {
            self.ask_for_rows(suffix, context, needs)?;
            if !needs.is_empty() {
                return Ok(Status::Unseen);
            }
        }
        self.work += VISIT;
        let (position, tasks, inputs) = (self.open.len() as u32, self.tasks.len(), self.inputs.len());
        self.expand(suffix, context)?;
        if self.tasks.len() == tasks {
            let solved = Status::Solved(self.conclude(suffix, inputs, context)?);
            self.table.set(suffix, solved)?;
            return Ok(solved);
        }
        if position == SetId::SPARE {
            return Err(Error::Limit { what: "open calls", limit: position.into(), remedy: "narrow the query" });
        }
        self.table.set(suffix, Status::Open(position))?;
        self.account.push(&mut self.open, suffix)?;
        let frame = Frame { position, low: position, phase: Phase::Acyclic, tasks, inputs, sccs: self.sccs.marks() };
        self.account.push(&mut self.frames, frame)?;
        Ok(Status::Unseen)
    }

    /// Finishes the top task, whose suffix is solved.
    fn deliver(&mut self, task: Task, ends: SetId, phase: Phase) -> Result<()> {
        self.tasks.pop();
        match task.then {
            _ if ends == SetId::EMPTY => Ok(()),
            Some(place) => {
                self.tasks.push(Task { suffix: Suffix { place, from: ends }, then: None, owner: task.owner });
                Ok(())
            }
            None if phase == Phase::Leading => self.sccs.give(task.owner, ends),
            None => self.account.push(&mut self.inputs, ends),
        }
    }

    /// Finishes the top task, whose suffix is open at `position`.
    fn depend(&mut self, task: Task, position: u32) -> Result<()> {
        self.tasks.pop();
        let frame = self.frames.last_mut().expect("a task belongs to a frame");
        frame.low = frame.low.min(position);
        if frame.phase == Phase::Acyclic {
            frame.phase = Phase::Cyclic;
        }
        self.work += LINK;
        self.sccs.fit(self.open.len())?;
        self.sccs.link(position, task.then, task.owner)
    }

    /// Deals with the top frame, whose tasks are done.
    fn leave(&mut self, frame: Frame, context: Context<'_>) -> Result<()> {
        let ends = self.conclude(self.open[frame.position as usize], frame.inputs, context)?;
        if frame.phase == Phase::Acyclic {
            self.frames.pop();
            self.sccs.truncate(frame.position, frame.sccs);
            let suffix = self.open.pop().expect("a frame's suffix is open");
            return self.table.set(suffix, Status::Solved(ends));
        }
        self.sccs.give(frame.position, ends)?;
        self.frames.pop();
        if frame.low < frame.position {
            let parent = self.frames.last_mut().expect("the lowest frame has nothing below it");
            parent.low = parent.low.min(frame.low);
            return Ok(());
        }
        let round =
            self.sccs.iterate(frame.position, frame.sccs, &mut self.store, &mut self.tasks, &mut self.account)?;
        self.work += std::mem::take(&mut self.sccs.work);
        match round {
            Round::Unsettled => self.frames.push(Frame { phase: Phase::Leading, ..frame }),
            Round::Settled => {
                for position in frame.position..self.open.len() as u32 {
                    self.table.set(self.open[position as usize], Status::Solved(self.sccs.ends(position)))?;
                }
                self.open.truncate(frame.position as usize);
                self.sccs.truncate(frame.position, frame.sccs);
            }
        }
        Ok(())
    }

    /// What `suffix` has of its inputs, which lie from `mark` on.
    #[inline(always)]
    fn conclude(&mut self, suffix: Suffix, mark: usize, context: Context<'_>) -> Result<SetId> {
        let is_conjunction = context.plan.state(suffix.place.state).is_conjunction && suffix.from.single().is_some();
        let ends = if is_conjunction { self.conjoin(suffix, context) } else { self.store.union(&self.inputs[mark..]) };
        self.inputs.truncate(mark);
        ends
    }
}
