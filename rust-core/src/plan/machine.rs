//! One box in the form that the passes rewrite: an automaton that may be nondeterministic.

use smallvec::SmallVec;

use super::Action;
use crate::ids::{BoxId, StateId, VarId};
use crate::rsm::bindings::{VarSet, only};
use crate::rsm::{Rsm, Symbol, Transition};

/// State 0 is the start.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Machine {
    pub finals: Vec<bool>,
    pub edges: Vec<Edge>,
    pub export: Option<VarId>,
    /// No pass changes such a machine, or copies it into another. Its last two states are final.
    pub is_conjunction: bool,
    /// The user's box, and the user's state for each state. Only passes that keep the derivations keep these.
    pub origin: BoxId,
    pub state_origins: Vec<StateId>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub from: usize,
    /// `None` for a move that does nothing at all.
    pub letter: Option<Letter>,
    pub to: usize,
}

/// An action on `vars`, after which only the variables in `keep` stay bound.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Letter {
    pub action: Action<BoxId>,
    pub vars: SmallVec<[VarId; 2]>,
    pub keep: VarSet,
}

impl Machine {
    /// A machine for each box, and the box to start with: a copy that exports nothing, if the start does.
    pub fn for_boxes(rsm: &Rsm, keeps_checkpoints: bool) -> (Vec<Machine>, BoxId) {
        let boxes = (0..).map(BoxId).zip(&rsm.boxes);
        let mut machines = Vec::from_iter(boxes.map(|(origin, each)| Machine {
            finals: vec![false],
            edges: Vec::new(),
            export: each.export,
            is_conjunction: each.is_conjunction,
            origin,
            state_origins: vec![each.start],
        }));
        let numbers = Vec::from_iter((0..).map(StateId).zip(&rsm.states).map(|(id, state)| {
            let machine = &mut machines[state.owner.index()];
            if machine.state_origins[0] == id { 0 } else { machine.add_state_like(id) }
        }));
        let is_productive = rsm.productive_boxes();
        for (state, &from) in rsm.states.iter().zip(&numbers) {
            let machine = &mut machines[state.owner.index()];
            machine.finals[from] = state.is_final || machine.is_conjunction && from > 0;
            let is_void = |each: &Transition| matches!(each.symbol, Symbol::Call { callee, .. } if !is_productive[callee.index()] && !rsm.is_negated(each));
            if machine.is_conjunction && state.transitions.iter().any(is_void) {
                continue;
            }
            for transition in &state.transitions {
                let letter = match transition.symbol {
                    Symbol::Call { callee, .. } if !is_productive[callee.index()] => continue,
                    Symbol::Call { callee, var } => Letter::of(Action::Call(callee), var.as_slice()),
                    Symbol::Terminal { terminal, ref vars } if rsm.terminals[terminal.index()].takes_step() => {
                        Letter::of(Action::Step(terminal), vars)
                    }
                    Symbol::Terminal { terminal, ref vars } => Letter::of(Action::Test(terminal), vars),
                    Symbol::Checkpoint(id) => Letter::of(Action::Checkpoint(id), &[]).filter(|_| keeps_checkpoints),
                    Symbol::Release(var) => Letter::skip(!only(var)),
                };
                machine.add_edge(from, letter, numbers[transition.target.index()]);
            }
        }
        machines.iter_mut().for_each(|machine| machine.edges.shrink_to_fit());
        if rsm.boxes[rsm.start.index()].export.is_none() {
            return (machines, rsm.start);
        }
        machines.push(Machine { export: None, ..machines[rsm.start.index()].clone() });
        (machines, BoxId::new(rsm.boxes.len()))
    }

    pub fn len(&self) -> usize {
        self.finals.len()
    }

    pub fn add_state(&mut self) -> usize {
        self.finals.push(false);
        self.len() - 1
    }

    /// Adds a state that a derivation shows as the user's `origin`.
    pub fn add_state_like(&mut self, origin: StateId) -> usize {
        self.state_origins.push(origin);
        self.add_state()
    }

    pub fn add_edge(&mut self, from: usize, letter: Option<Letter>, to: usize) {
        self.edges.push(Edge { from, letter, to });
    }

    pub fn final_states(&self) -> Vec<usize> {
        (0..self.len()).filter(|&state| self.finals[state]).collect()
    }

    pub fn exported(&self) -> VarSet {
        self.export.map_or(0, only)
    }

    pub fn callees(&self) -> impl Iterator<Item = BoxId> {
        self.edges.iter().filter_map(Edge::callee)
    }

    /// The box that it calls, if that is all it does.
    pub fn only_callee(&self) -> Option<BoxId> {
        let ([edge @ Edge { from: 0, to: 1, .. }], [false, true]) = (&self.edges[..], &self.finals[..]) else {
            return None;
        };
        edge.callee().filter(|_| !self.is_conjunction)
    }

    /// For each state, the positions in `edges` of those that have it as their `end`.
    pub fn edges_by(&self, end: impl Fn(&Edge) -> usize) -> Vec<SmallVec<[u32; 4]>> {
        let mut lists = vec![SmallVec::new(); self.len()];
        (0..).zip(&self.edges).for_each(|(at, edge)| lists[end(edge)].push(at));
        lists
    }

    /// For each state, whether a depth-first search comes back to it. Every loop holds such a state.
    pub fn loop_heads(&self) -> Vec<bool> {
        let leaving = self.edges_by(|edge| edge.from);
        let [mut heads, mut is_seen, mut is_on_path] = [(); 3].map(|()| vec![false; self.len()]);
        let mut path = vec![(0, leaving[0].iter())];
        (is_seen[0], is_on_path[0]) = (true, true);
        while let Some((state, rest)) = path.last_mut() {
            match rest.next().map(|&at| self.edges[at as usize].to) {
                Some(to) if is_seen[to] => heads[to] |= is_on_path[to],
                Some(to) => {
                    (is_seen[to], is_on_path[to]) = (true, true);
                    path.push((to, leaving[to].iter()));
                }
                None => {
                    is_on_path[*state] = false;
                    path.pop();
                }
            }
        }
        heads
    }

    /// Makes it read its words backwards. Scopes must still be as [`Self::for_boxes`] gave them: a release then
    /// only parts two groups of uses, which is the same in both directions, and no box releases what it exports.
    ///
    /// Returns the state that has changed places with the start.
    pub fn reverse(&mut self) -> usize {
        let last = self.only_final_state(None);
        let swapped = |state| {
            if state == last {
                0
            } else if state == 0 {
                last
            } else {
                state
            }
        };
        self.edges.iter_mut().for_each(|edge| (edge.from, edge.to) = (swapped(edge.to), swapped(edge.from)));
        self.state_origins.swap(0, last);
        last
    }

    /// The final state. Unless there is just one, it adds one to which `letter` leads from the others.
    pub fn only_final_state(&mut self, letter: Option<Letter>) -> usize {
        // Rewrites do not keep these.
        self.state_origins.resize(self.len(), StateId(0));
        match self.final_states()[..] {
            [only] => only,
            _ => self.add_exit(letter, self.state_origins[0]),
        }
    }

    /// Adds a state that takes the place of the final ones, to which `letter` leads from each.
    pub fn add_exit(&mut self, letter: Option<Letter>, origin: StateId) -> usize {
        let (finals, exit) = (self.final_states(), self.add_state_like(origin));
        self.edges.reserve_exact(finals.len());
        finals.into_iter().for_each(|state| self.add_edge(state, letter.clone(), exit));
        self.finals.fill(false);
        self.finals[exit] = true;
        exit
    }
}

impl Edge {
    pub fn callee(&self) -> Option<BoxId> {
        if let Some(Letter { action: Action::Call(callee), .. }) = self.letter { Some(callee) } else { None }
    }

    /// The variables that it binds or compares.
    pub fn uses(&self) -> VarSet {
        self.letter.iter().flat_map(|letter| &letter.vars).fold(0, |set, &var| set | only(var))
    }

    pub fn keep(&self) -> VarSet {
        self.letter.as_ref().map_or(VarSet::MAX, |letter| letter.keep)
    }
}

impl Letter {
    /// Takes no edge, and unbinds all but `keep`.
    pub fn skip(keep: VarSet) -> Option<Letter> {
        Some(Letter { action: Action::Skip, vars: SmallVec::new(), keep })
    }

    pub fn of(action: Action<BoxId>, vars: &[VarId]) -> Option<Letter> {
        Some(Letter { action, vars: SmallVec::from_slice(vars), keep: VarSet::MAX })
    }
}
