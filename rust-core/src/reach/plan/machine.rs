//! One box in the form that the passes rewrite: an automaton that may be nondeterministic.

use smallvec::SmallVec;

use super::variables;
use crate::bindings::{VarSet, only};
use crate::ids::{BoxId, TerminalId, VarId};
use crate::limits::Meter;
use crate::rsm::automaton::Nfa;
use crate::rsm::{Rsm, Symbol};

/// What one pass over a machine costs for each edge, in a [`Meter`]'s steps.
pub const STEPS_AN_EDGE: usize = 8;

/// State 0 is the start.
#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub finals: Vec<bool>,
    pub edges: Vec<Edge>,
    pub export: Option<VarId>,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub from: usize,
    /// `None` for a move that does nothing at all.
    pub letter: Option<Letter>,
    pub to: usize,
}

/// An action, after which only the variables in `keep` stay bound.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Letter {
    pub action: Action,
    pub keep: VarSet,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    Step { terminal: TerminalId, vars: SmallVec<[VarId; 2]> },
    Call { callee: BoxId, var: Option<VarId> },
    Skip,
}

impl Machine {
    /// A machine for each box, and the box to start with, which is a new one if the start exports a value.
    pub fn for_boxes(rsm: &Rsm) -> (Vec<Machine>, BoxId) {
        let mut machines: Vec<Machine> = rsm
            .boxes
            .iter()
            .map(|rsm_box| Machine { finals: vec![false], edges: Vec::new(), export: rsm_box.export })
            .collect();
        let numbers: Vec<usize> = (rsm.states.iter().enumerate())
            .map(|(id, state)| {
                let is_start = rsm.boxes[state.owner.index()].start.index() == id;
                if is_start { 0 } else { machines[state.owner.index()].add_state() }
            })
            .collect();
        for (state, &from) in rsm.states.iter().zip(&numbers) {
            let machine = &mut machines[state.owner.index()];
            machine.finals[from] = state.is_final;
            for transition in &state.transitions {
                machine.add_edge(from, Letter::of(&transition.symbol), numbers[transition.target.index()]);
            }
        }
        if rsm.boxes[rsm.start.index()].export.is_none() {
            return (machines, rsm.start);
        }
        let letter = Letter::of(&Symbol::Call { callee: rsm.start, var: None });
        machines.push(Machine {
            finals: vec![false, true],
            edges: vec![Edge { from: 0, letter, to: 1 }],
            export: None,
        });
        (machines, BoxId::new(rsm.boxes.len()))
    }

    pub fn len(&self) -> usize {
        self.finals.len()
    }

    pub fn add_state(&mut self) -> usize {
        self.finals.push(false);
        self.len() - 1
    }

    pub fn add_edge(&mut self, from: usize, letter: Option<Letter>, to: usize) {
        self.edges.push(Edge { from, letter, to });
    }

    pub fn final_states(&self) -> Vec<usize> {
        (0..self.len()).filter(|&state| self.finals[state]).collect()
    }

    pub fn callees(&self) -> impl Iterator<Item = BoxId> {
        self.edges.iter().filter_map(Edge::callee)
    }

    /// For each state, the positions in `edges` of those that have it as their `end`.
    pub fn edges_by(&self, end: impl Fn(&Edge) -> usize) -> Vec<SmallVec<[usize; 2]>> {
        let mut lists = vec![SmallVec::new(); self.len()];
        self.edges.iter().enumerate().for_each(|(at, edge)| lists[end(edge)].push(at));
        lists
    }

    /// For each state, whether a depth-first search comes back to it. Every loop holds such a state.
    pub fn loop_heads(&self) -> Vec<bool> {
        let leaving = self.edges_by(|edge| edge.from);
        let (mut heads, mut is_seen, mut is_on_path) =
            (vec![false; self.len()], vec![false; self.len()], vec![false; self.len()]);
        let mut path = vec![(0, leaving[0].iter())];
        (is_seen[0], is_on_path[0]) = (true, true);
        while let Some((state, rest)) = path.last_mut() {
            match rest.next().map(|&at| self.edges[at].to) {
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

    /// Makes it read its words backwards. Scopes must still be as [`Self::for_boxes`] gave them: a
    /// release then only parts two groups of uses, which is the same in both directions.
    pub fn reverse(&mut self) {
        let old_finals = self.final_states();
        self.edges.iter_mut().for_each(|edge| (edge.from, edge.to) = (edge.to + 1, edge.from + 1));
        self.finals = (0..=self.len()).map(|state| state == 1).collect();
        old_finals.into_iter().for_each(|state| self.add_edge(0, None, state + 1));
    }

    /// Makes it minimal and deterministic, unless that would make it much larger or the meter runs out.
    pub fn simplify(&mut self, meter: &mut Meter<'_>) {
        variables::trim_scopes(self);
        if meter.spend(STEPS_AN_EDGE * (4 + self.edges.len())).is_err() {
            return;
        }
        let mut nfa = Nfa::new();
        self.finals.iter().for_each(|_| _ = nfa.add_state());
        self.final_states().into_iter().for_each(|state| nfa.set_final(state as u32));
        for Edge { from, letter, to } in &self.edges {
            match letter {
                Some(letter) => nfa.add_edge(*from as u32, letter, *to as u32),
                None => nfa.add_epsilon(*from as u32, *to as u32),
            }
        }
        let Ok(dfa) = nfa.minimal_dfa(0, 16 + 4 * self.len(), meter) else { return };
        let edges = dfa.states.iter().enumerate().flat_map(|(from, state)| {
            state.transitions.iter().map(move |&(letter, to)| Edge {
                from,
                letter: Some(letter.clone()),
                to: to as usize,
            })
        });
        (self.finals, self.edges) = (dfa.states.iter().map(|state| state.is_final).collect(), edges.collect());
    }
}

impl Edge {
    pub fn callee(&self) -> Option<BoxId> {
        match self.letter {
            Some(Letter { action: Action::Call { callee, .. }, .. }) => Some(callee),
            _ => None,
        }
    }
}

impl Letter {
    /// Takes no edge, and unbinds all but `keep`.
    pub fn skip(keep: VarSet) -> Option<Letter> {
        Some(Letter { action: Action::Skip, keep })
    }

    fn of(symbol: &Symbol) -> Option<Letter> {
        let action = match *symbol {
            Symbol::Terminal { terminal, ref vars } => Action::Step { terminal, vars: SmallVec::from_slice(vars) },
            Symbol::Call { callee, var } => Action::Call { callee, var },
            Symbol::Release(var) => return Letter::skip(!only(var)),
            Symbol::Checkpoint(_) => return None,
        };
        Some(Letter { action, keep: VarSet::MAX })
    }
}

impl Action {
    pub fn vars(&self) -> &[VarId] {
        match self {
            Self::Step { vars, .. } => vars,
            Self::Call { var, .. } => var.as_slice(),
            Self::Skip => &[],
        }
    }

    pub fn vars_mut(&mut self) -> &mut [VarId] {
        match self {
            Self::Step { vars, .. } => vars,
            Self::Call { var, .. } => var.as_mut_slice(),
            Self::Skip => &mut [],
        }
    }

    pub fn var_set(&self) -> VarSet {
        self.vars().iter().fold(0, |set, &var| set | only(var))
    }
}
