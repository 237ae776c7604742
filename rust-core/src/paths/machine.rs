//! The user's state machine, prepared for a search that keeps derivations.
//!
//! Boxes and terminals keep their meaning. Each box gets one exit, variables are dropped where they
//! are last needed, and every place knows which terminals can come next.

use std::ops::Range;

use smallvec::SmallVec;

use crate::Result;
use crate::bindings::{Envs, VarSet, only};
use crate::budget::{Account, Budget};
use crate::ids::{BoxId, CheckpointId, EnvId, StateId, TerminalId, ValueId, VarId, dense_id};
use crate::rsm::{Rsm, Symbol};
use crate::terminal::{Direction, EdgeTest, Terminal};

dense_id!(
    /// A state of the prepared machine.
    pub PlaceId
);
dense_id!(
    /// A transition of the prepared machine.
    pub MoveId
);

/// What can come next: a bit for each of the first terminals, then [`OTHER_TERMINAL`] and [`PATH_END`].
pub type Ahead = u64;
pub const OTHER_TERMINAL: Ahead = 1 << 62;
pub const PATH_END: Ahead = 1 << 63;

#[derive(Debug)]
pub struct Machine {
    pub boxes: Vec<Frame>,
    pub places: Vec<Place>,
    pub moves: Vec<Move>,
    /// The moves, by target.
    arrivals: Vec<MoveId>,
    pub terminals: Vec<Terminal>,
    /// The box that the search calls at each seed. Its exit holds no variable, so a pair has one item.
    pub root: BoxId,
    /// Whether it reads paths from their end to their start.
    pub backward: bool,
    _account: Account,
}

#[derive(Clone, Debug)]
pub struct Frame {
    /// The user's box, of which this may be a copy.
    pub origin: BoxId,
    pub entry: PlaceId,
    pub exit: PlaceId,
    pub export: Option<VarId>,
    /// What can come after a call.
    pub follow: Ahead,
    pub place_count: u32,
}

#[derive(Clone, Debug)]
pub struct Place {
    pub owner: BoxId,
    /// The user's state; for an added place, one of the same box.
    pub state: StateId,
    pub is_exit: bool,
    pub ahead: Ahead,
    /// Its position among the places of its box.
    pub rank: u32,
    /// Its moves along an edge, and right after them the rest.
    pub steps: Range<u32>,
    pub others: Range<u32>,
    arrivals: Range<u32>,
}

impl Place {
    pub fn moves(&self) -> Range<u32> {
        self.steps.start..self.others.end
    }
}

#[derive(Clone, Debug)]
pub struct Move {
    pub action: Action,
    pub source: PlaceId,
    pub target: PlaceId,
    /// That of the target.
    pub ahead: Ahead,
    pub vars: SmallVec<[VarId; 2]>,
    /// Whether it walks an edge in either direction.
    pub undirected: bool,
    release: VarSet,
    keep: VarSet,
    pub changes_env: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Step(TerminalId),
    Test(TerminalId),
    Call(BoxId),
    Checkpoint(CheckpointId),
    Skip,
}

impl Machine {
    /// With `own_root` the root is a copy of the start box, which no move calls.
    pub fn new(rsm: &Rsm, backward: bool, own_root: bool, budget: &Budget) -> Result<Self> {
        let transitions: usize = rsm.states.iter().map(|state| state.transitions.len() + 1).sum();
        let mut account = budget.account();
        account.charge(2 * (transitions * (size_of::<Move>() + size_of::<Flow>() + size_of::<Place>())))?;
        let oriented = |terminal: &Terminal| if backward { terminal.reversed() } else { terminal.clone() };
        let mut machine = Self {
            boxes: Vec::new(),
            places: Vec::new(),
            moves: Vec::new(),
            arrivals: Vec::new(),
            terminals: rsm.terminals.iter().map(oriented).collect(),
            root: rsm.start,
            backward,
            _account: account,
        };
        machine.copy_boxes(rsm, own_root || rsm.boxes[rsm.start.index()].export.is_some());
        if backward {
            machine.reverse();
        }
        machine.scope_variables();
        machine.index_moves();
        machine.bypass_releases();
        machine.index_arrivals();
        machine.look_ahead();
        Ok(machine)
    }

    #[inline]
    pub fn moves_in(&self, range: Range<u32>) -> impl Iterator<Item = (MoveId, &Move)> {
        range.clone().map(MoveId).zip(&self.moves[range.start as usize..range.end as usize])
    }

    pub fn moves_into(&self, place: PlaceId) -> &[MoveId] {
        let range = &self.places[place.index()].arrivals;
        &self.arrivals[range.start as usize..range.end as usize]
    }

    /// The value that a callee which ends with the bindings `env` hands to the calling move.
    #[inline(always)]
    pub fn exported(&self, step: &Move, envs: &Envs, env: EnvId) -> Option<ValueId> {
        match step.action {
            Action::Call(callee) if env != EnvId::EMPTY => envs.get(env, self.boxes[callee.index()].export?),
            _ => None,
        }
    }

    fn copy_boxes(&mut self, rsm: &Rsm, own_root: bool) {
        let mut members = vec![Vec::new(); rsm.boxes.len()];
        (0..).map(StateId).zip(&rsm.states).for_each(|(id, state)| members[state.owner.index()].push(id));
        let mut places = vec![PlaceId(0); rsm.states.len()];
        for (origin, states) in (0..).map(BoxId).zip(&members) {
            self.copy_box(rsm, origin, states, &mut places);
        }
        if own_root {
            self.root = BoxId::new(self.boxes.len());
            self.copy_box(rsm, rsm.start, &members[rsm.start.index()], &mut places);
            self.boxes[self.root.index()].export = None;
        }
    }

    fn copy_box(&mut self, rsm: &Rsm, origin: BoxId, states: &[StateId], places: &mut [PlaceId]) {
        let (owner, source_box) = (BoxId::new(self.boxes.len()), &rsm.boxes[origin.index()]);
        states.iter().for_each(|&state| places[state.index()] = self.add_place(owner, state));
        let mut finals = Vec::new();
        for state in states {
            let (source, state) = (places[state.index()], &rsm.states[state.index()]);
            finals.extend(state.is_final.then_some(source));
            for transition in &state.transitions {
                self.moves.push(Move::of(&transition.symbol, source, places[transition.target.index()], rsm));
            }
        }
        let exit = if let [single] = finals[..] {
            single
        } else {
            let exit = self.add_place(owner, source_box.start);
            self.moves.extend(finals.iter().map(|&source| Move::skip(source, exit)));
            exit
        };
        let entry = places[source_box.start.index()];
        self.boxes.push(Frame { origin, entry, exit, export: source_box.export, follow: 0, place_count: 0 });
    }

    fn add_place(&mut self, owner: BoxId, state: StateId) -> PlaceId {
        self.places.push(Place {
            owner,
            state,
            is_exit: false,
            ahead: 0,
            rank: 0,
            steps: 0..0,
            others: 0..0,
            arrivals: 0..0,
        });
        PlaceId::new(self.places.len() - 1)
    }

    /// Variables need no care: a release parts the uses that must agree from those that need not, read either
    /// way, and a box never releases the variable that it exports.
    fn reverse(&mut self) {
        self.moves.iter_mut().for_each(|step| std::mem::swap(&mut step.source, &mut step.target));
        self.boxes.iter_mut().for_each(|frame| std::mem::swap(&mut frame.entry, &mut frame.exit));
    }

    /// Makes each move keep only the variables that may be bound and are still to be compared or exported.
    fn scope_variables(&mut self) {
        let (mut bound, mut live) = (vec![0; self.places.len()], vec![0; self.places.len()]);
        let (mut onward, mut back) = (Vec::new(), Vec::new());
        for step in &self.moves {
            let passes = !step.release;
            let used = step.vars.iter().fold(0, |used, &var| used | only(var));
            bound[step.target.index()] |= used;
            live[step.source.index()] |= used;
            onward.push(Flow { from: step.source, to: step.target, passes });
            back.push(Flow { from: step.target, to: step.source, passes });
        }
        self.boxes.iter().for_each(|frame| live[frame.exit.index()] |= frame.export.map_or(0, only));
        propagate(&mut bound, onward);
        propagate(&mut live, back);
        let held = |place: PlaceId| bound[place.index()] & live[place.index()];
        for step in &mut self.moves {
            step.keep = held(step.target) & !step.release;
            step.changes_env = !step.vars.is_empty() || held(step.source) & !step.keep != 0;
        }
        for at in 0..self.boxes.len() {
            let Frame { exit, export, .. } = self.boxes[at];
            let keep = export.map_or(0, only);
            if held(exit) & !keep != 0 {
                let clean = self.add_place(BoxId::new(at), self.places[exit.index()].state);
                self.moves.push(Move { keep, changes_env: true, ..Move::skip(exit, clean) });
                self.boxes[at].exit = clean;
            }
        }
    }

    fn index_moves(&mut self) {
        let walks = |step: &Move| matches!(step.action, Action::Step(_));
        self.moves.sort_by_key(|step| (step.source, !walks(step)));
        let mut begin = 0;
        for moves in self.moves.chunk_by(|left, right| left.source == right.source) {
            let (middle, end) = (begin + moves.partition_point(walks) as u32, begin + moves.len() as u32);
            let place = &mut self.places[moves[0].source.index()];
            (place.steps, place.others) = (begin..middle, middle..end);
            begin = end;
        }
        self.boxes.iter().for_each(|frame| self.places[frame.exit.index()].is_exit = true);
        for place in &mut self.places {
            let count = &mut self.boxes[place.owner.index()].place_count;
            place.rank = std::mem::replace(count, *count + 1);
        }
    }

    fn index_arrivals(&mut self) {
        let target = |via: &MoveId| self.moves[via.index()].target;
        self.arrivals = (0..self.moves.len()).map(MoveId::new).collect();
        self.arrivals.sort_by_key(target);
        let mut begin = 0;
        for moves in self.arrivals.chunk_by(|left, right| target(left) == target(right)) {
            let end = begin + moves.len() as u32;
            self.places[target(&moves[0]).index()].arrivals = begin..end;
            begin = end;
        }
    }

    /// A place that only releases a variable has nothing left to do: the move into it has dropped the variable.
    fn bypass_releases(&mut self) {
        const LONGEST_CHAIN: usize = 8;
        for at in 0..self.moves.len() {
            for _ in 0..LONGEST_CHAIN {
                let place = &self.places[self.moves[at].target.index()];
                match &self.moves[place.steps.start as usize..place.others.end as usize] {
                    [Move { release: 1.., target, .. }] if !place.is_exit => {
                        self.moves[at].target = *target;
                    }
                    _ => break,
                }
            }
        }
    }

    fn look_ahead(&mut self) {
        let mut ahead = vec![0; self.places.len()];
        let mut flows = Vec::new();
        let mut flow = |from, to| flows.push(Flow { from, to, passes: !0 });
        ahead[self.boxes[self.root.index()].exit.index()] = PATH_END;
        for step in &self.moves {
            match step.action {
                Action::Step(terminal) | Action::Test(terminal) => {
                    ahead[step.source.index()] |= 1 << terminal.0.min(OTHER_TERMINAL.ilog2());
                }
                Action::Call(callee) => {
                    flow(self.boxes[callee.index()].entry, step.source);
                    flow(step.target, self.boxes[callee.index()].exit);
                }
                Action::Checkpoint(_) | Action::Skip => flow(step.target, step.source),
            }
        }
        propagate(&mut ahead, flows);
        self.places.iter_mut().zip(&ahead).for_each(|(place, &ahead)| place.ahead = ahead);
        self.boxes[self.root.index()].follow = PATH_END;
        for step in &mut self.moves {
            step.ahead = ahead[step.target.index()];
            if let Action::Call(callee) = step.action {
                self.boxes[callee.index()].follow |= step.ahead;
            }
        }
    }
}

impl Move {
    fn skip(source: PlaceId, target: PlaceId) -> Self {
        let (action, vars) = (Action::Skip, SmallVec::new());
        Self { action, source, target, ahead: 0, vars, undirected: false, release: 0, keep: 0, changes_env: false }
    }

    fn of(symbol: &Symbol, source: PlaceId, target: PlaceId, rsm: &Rsm) -> Self {
        let skip = Self::skip(source, target);
        match *symbol {
            Symbol::Terminal { terminal: id, ref vars } => {
                let terminal = &rsm.terminals[id.index()];
                let action = if terminal.takes_step() { Action::Step(id) } else { Action::Test(id) };
                let undirected = matches!(
                    terminal,
                    Terminal::Edge(EdgeTest { direction: Direction::Both, .. })
                        | Terminal::Custom { direction: Some(Direction::Both), .. }
                );
                Self { action, vars: SmallVec::from_slice(vars), undirected, ..skip }
            }
            Symbol::Call { callee, var } => {
                Self { action: Action::Call(callee), vars: var.into_iter().collect(), ..skip }
            }
            Symbol::Checkpoint(checkpoint) => Self { action: Action::Checkpoint(checkpoint), ..skip },
            Symbol::Release(var) => Self { release: only(var), ..skip },
        }
    }

    /// The bindings after this move has seen `values`, or `None` if a variable has another value.
    #[inline(always)]
    pub fn bind(&self, envs: &mut Envs, env: EnvId, values: &[ValueId]) -> Result<Option<EnvId>> {
        if self.changes_env { envs.unify_and_keep(env, &self.vars, values, self.keep) } else { Ok(Some(env)) }
    }
}

/// The bits `passes` of one place's mask belong in another's too.
struct Flow {
    from: PlaceId,
    to: PlaceId,
    passes: u64,
}

/// The least fixpoint. A mask changes at most 64 times, so the work is linear.
fn propagate(masks: &mut [u64], mut flows: Vec<Flow>) {
    flows.sort_unstable_by_key(|flow| flow.from);
    let mut changed: Vec<usize> = (0..masks.len()).filter(|&at| masks[at] != 0).collect();
    while let Some(from) = changed.pop() {
        let first = flows.partition_point(|flow| flow.from.index() < from);
        for flow in flows[first..].iter().take_while(|flow| flow.from.index() == from) {
            let gained = masks[from] & flow.passes & !masks[flow.to.index()];
            if gained != 0 {
                masks[flow.to.index()] |= gained;
                changed.push(flow.to.index());
            }
        }
    }
}
