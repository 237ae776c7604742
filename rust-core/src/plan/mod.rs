//! The plan: the one prepared machine, which every solver runs.
//!
//! It is made from an [`Rsm`] by passes over [`Machine`]s, one for each box:
//!
//! | pass | does | keeps |
//! |---|---|---|
//! | `machine` | leaves out calls that never return; turns the boxes round for a search from the targets | derivations |
//! | `hidden` | adds the tests that a lens needs | derivations |
//! | `liveness` | unbinds each variable after its last use | derivations |
//! | `loops` | turns left and right recursion into loops | the language |
//! | `inline` | copies boxes into their callers, and minimises them | the language |
//! | `outline` | makes a box of each bracket, so that it is matched once for all callers | the language |
//! | `exits` | gives each box one final state | derivations |
//! | `layout`, `look_ahead` | number the states and moves, and find what can come next at each | derivations |

mod dependents;
mod exits;
mod flow;
mod hidden;
mod inline;
mod layout;
mod liveness;
pub mod look_ahead;
mod loops;
mod machine;
mod moves;
mod outline;
mod techniques;

use std::borrow::Cow;
use std::ops::Range;

use self::look_ahead::Ahead;
use self::machine::{Edge, Machine};
pub use self::moves::{Action, Conjunct, Move, Place};
pub use self::techniques::{Technique, Techniques};
use crate::Result;
use crate::budget::Budget;
use crate::ids::{BoxId, MoveId, StateId, TerminalId, VarId};
use crate::limits::Meter;
use crate::rsm::Rsm;
use crate::rsm::terminal::Terminal;

/// What a plan is for, which decides the passes that it may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Pairs,
    Subgraph,
    /// Pairs, on a graph in partitions.
    Partition,
    /// Checkpoints count as part of the language.
    Paths,
    /// Trees and forests, which show the user's own nonterminals and states.
    Derivations,
}

impl Purpose {
    pub const COUNT: usize = 5;

    /// Whether the plan runs in the chart, which needs one item for each end of a call.
    fn is_for_chart(self) -> bool {
        matches!(self, Self::Paths | Self::Derivations)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recipe {
    pub purpose: Purpose,
    /// The plan matches the same paths from their last vertex to their first.
    pub backward: bool,
    /// It is the second plan of a query, for a search from the other end.
    pub is_opposite: bool,
    /// It is for a lens that remembers, and forgets where a path ends.
    pub forgets: bool,
    pub techniques: Techniques,
}

impl Recipe {
    pub fn opposite(self) -> Self {
        Self { backward: !self.backward, is_opposite: true, ..self }
    }
}

/// Pairs the states of a plan with those of its opposite, which is the same box with its moves turned round.
#[derive(Clone, Copy, Debug)]
pub struct Mirror {
    /// It changes places with the start.
    last: StateId,
}

impl Mirror {
    pub fn of(self, state: StateId) -> StateId {
        match state {
            Plan::START => self.last,
            _ if state == self.last => Plan::START,
            _ => state,
        }
    }
}

#[derive(Debug, Default)]
pub struct Plan {
    pub terminals: Vec<Terminal>,
    /// The id in the [`Rsm`] of each terminal that it uses.
    pub terminal_origins: Vec<TerminalId>,
    /// The first is the start box, which exports nothing.
    pub boxes: Vec<PlanBox>,
    /// Box by box. A box may be nondeterministic.
    pub states: Vec<State>,
    /// State by state.
    pub moves: Vec<Move>,
    /// Whether it reads paths from their last vertex to their first.
    pub backward: bool,
    pub has_calls: bool,
    pub has_conjunction: bool,
    /// Whether some conjunct leads back to its conjunction.
    pub has_recursive_conjunction: bool,
    /// For the opposite of a plan with neither calls nor variables.
    pub mirror: Option<Mirror>,
    /// The terminals that can give a value to a box that exports.
    pub exported_terminals: Vec<TerminalId>,
    pub bytes: usize,
}

#[derive(Debug)]
pub struct PlanBox {
    /// For [`Purpose::Derivations`], the user's box.
    pub origin: BoxId,
    /// The first of its states.
    pub entry: StateId,
    pub state_count: u32,
    /// The variable whose value a return carries to the caller.
    pub export: Option<VarId>,
    /// What can come after a call.
    pub follow: Ahead,
    /// If there is a conjunction, its number among the [`strata`](crate::rsm::strata).
    pub stratum: u32,
}

#[derive(Debug, Default)]
pub struct State {
    pub owner: BoxId,
    /// For [`Purpose::Derivations`], the user's state; for an added state, one of the same box.
    pub origin: StateId,
    pub is_final: bool,
    /// All that can be done here is to return.
    pub is_exit: bool,
    /// It is the entry of a conjunction, which must be given one vertex at a time.
    pub is_conjunction: bool,
    /// Some move leads here.
    pub is_entered: bool,
    /// Paths come round again here.
    pub is_loop_head: bool,
    /// A box begins here, or paths part or come round again, so what lies beyond is worth keeping for each vertex.
    pub is_shared: bool,
    /// Where its steps, tests, calls and other moves begin, and where the last end.
    bounds: [u32; 5],
    /// What can come next, in this box or after it.
    pub ahead: Ahead,
    /// `ahead` in two parts. At a vertex with nothing of `deeper`, the box ends at once: along the edges of `last`,
    /// and at the vertex itself if the state is final.
    pub deeper: Ahead,
    pub last: Ahead,
}

/// Rewriting stops after this many steps, some 20 ms. The machines are right at any point.
const REWRITING_STEPS: usize = 1 << 21;
/// What the passes hold at once for each state of the [`Rsm`], apart from its transitions. It allows for the allocator's
/// overhead on the state's many small lists.
const STATE_BYTES: usize = 60;

impl Plan {
    /// The entry of the start box.
    pub const START: StateId = StateId(0);

    /// The terminals of an opposite begin with those of the `first` plan, so that the two can share relations.
    pub fn new(rsm: &Rsm, recipe: Recipe, first: Option<&Plan>, budget: &Budget) -> Result<Self> {
        let Recipe { purpose, backward, techniques, .. } = recipe;
        // A mirror goes through the passes as the first plan did, and is turned round after them.
        let is_plain = |first: &Plan| !first.has_calls && first.moves.iter().all(|each| each.vars.is_empty());
        let is_mirror = first.is_some_and(is_plain) && purpose != Purpose::Derivations;
        let states = rsm.states.iter().map(|state| STATE_BYTES + size_of::<Edge>() * state.transitions.len());
        let _planning = budget.booked(states.sum::<usize>() + size_of::<Machine>() * rsm.boxes.len())?;
        let (mut machines, mut start) = Machine::for_boxes(rsm, purpose.is_for_chart());
        if backward != is_mirror {
            machines.iter_mut().filter(|machine| !machine.is_conjunction).for_each(|machine| _ = machine.reverse());
        }
        let mut named = Cow::from(&rsm.terminals);
        if recipe.forgets {
            if purpose == Purpose::Pairs && !backward {
                hidden::slide_before_steps(&mut machines, named.to_mut());
            }
            start = hidden::forget_at_end(&mut machines, start, named.to_mut());
        }
        machines.iter_mut().for_each(liveness::trim_scopes);
        let meter = &mut Meter::new(REWRITING_STEPS, None, budget);
        if purpose != Purpose::Derivations {
            inline::rewrite(&mut machines, start, techniques, meter)?;
        }
        start = machines[start.index()].only_callee().filter(|it| machines[it.index()].is_conjunction).unwrap_or(start);
        if matches!(purpose, Purpose::Subgraph | Purpose::Partition) && techniques.has(Technique::Outlining) {
            outline::outline_brackets(&mut machines, meter)?;
        }
        if purpose.is_for_chart() {
            machines.iter_mut().for_each(exits::join_exits);
        }
        let mirror = is_mirror.then(|| Mirror { last: StateId::new(machines[start.index()].reverse()) });
        let terminals = first.map_or_else(Vec::new, |first| first.terminals.clone());
        let plan = Self { terminals, backward, mirror, ..Self::default() };
        let mut plan = layout::lay_out(plan, machines, start, &named, budget)?;
        look_ahead::find(&mut plan, techniques.has(Technique::LookAhead));
        Ok(plan)
    }

    pub fn state(&self, state: StateId) -> &State {
        &self.states[state.index()]
    }

    pub fn owner(&self, state: StateId) -> &PlanBox {
        &self.boxes[self.state(state).owner.index()]
    }

    /// Whether the move stands for no symbol of the grammar.
    pub fn is_silent(&self, action: Action) -> bool {
        matches!(action, Action::Test(terminal) if self.terminals[terminal.index()].hidden().is_some())
            || action == Action::Skip
    }

    pub fn moves(&self, range: Range<u32>) -> &[Move] {
        &self.moves[range.start as usize..range.end as usize]
    }

    pub fn numbered_moves(&self, range: Range<u32>) -> impl Iterator<Item = (MoveId, &Move)> {
        range.clone().map(MoveId).zip(self.moves(range))
    }

    /// Whether a box that is called walks edges in a loop, so that each of its calls may go over the whole graph.
    pub fn has_loop_in_callee(&self) -> bool {
        let mut is_called = vec![false; self.boxes.len()];
        let calls = self.states.iter().flat_map(|state| self.moves(state.calls()));
        calls.for_each(|call| is_called[self.state(call.callee()).owner.index()] = true);
        let mut steps = self
            .states
            .iter()
            .filter(|state| is_called[state.owner.index()])
            .flat_map(|state| self.moves(state.steps()));
        steps.any(|step| self.state(step.target).is_loop_head)
    }

    /// Whether no path through a box makes two calls.
    pub fn is_linear(&self) -> bool {
        let calls = self.states.iter().flat_map(|state| self.moves(state.calls()));
        let mut pending: Vec<_> = calls.map(|call| call.target).collect();
        let mut is_seen = vec![false; self.states.len()];
        while let Some(id) = pending.pop() {
            if !self.state(id).calls().is_empty() {
                return false;
            }
            if !std::mem::replace(&mut is_seen[id.index()], true) {
                pending.extend(self.moves(self.state(id).moves()).iter().map(|each| each.target));
            }
        }
        true
    }
}

/// Each kind of move is a range of [`Plan::moves`].
impl State {
    pub fn moves(&self) -> Range<u32> {
        self.bounds[0]..self.bounds[4]
    }

    /// Along an edge.
    pub fn steps(&self) -> Range<u32> {
        self.bounds[0]..self.bounds[1]
    }

    /// All but the steps.
    pub fn others(&self) -> Range<u32> {
        self.bounds[1]..self.bounds[4]
    }

    /// Steps, and tests of the vertex: the moves that read a relation.
    pub fn reads(&self) -> Range<u32> {
        self.bounds[0]..self.bounds[2]
    }

    pub fn calls(&self) -> Range<u32> {
        self.bounds[2]..self.bounds[3]
    }

    /// Those that stay at the vertex and ask nothing of it.
    pub fn skips(&self) -> Range<u32> {
        self.bounds[3]..self.bounds[4]
    }
}
