//! The recursive state machine: one automaton, a *box*, for each nonterminal.

pub mod automaton;
pub mod bindings;
mod conjunction;
pub mod group;
mod minimize;
pub mod predicate;
pub mod strata;
pub mod terminal;
pub mod value;

use self::terminal::Terminal;
use crate::ids::{BoxId, CheckpointId, StateId, TerminalId, VarId};

/// A grammar in the user's own nonterminals. Each box is a minimal deterministic automaton over [`Symbol`]s.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rsm {
    pub boxes: Vec<RsmBox>,
    pub states: Vec<State>,
    /// Distinct terminals.
    pub terminals: Vec<Terminal>,
    pub checkpoints: Vec<String>,
    pub start: BoxId,
    /// Whether each box also matches an edge of its own name. Most graphs have none, and that is no fault.
    pub has_facts: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RsmBox {
    pub name: String,
    /// Transitions may lead back to it.
    pub start: StateId,
    /// The names of its variables, by [`VarId`]. A call begins with none of them bound.
    pub variables: Vec<String>,
    /// For an indexed nonterminal (`A_i`): the variable whose value at the end, if it has one, goes to the caller.
    pub export: Option<VarId>,
    /// Whether it is `A & B & !C`, and no automaton.
    pub is_conjunction: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pub owner: BoxId,
    pub is_final: bool,
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transition {
    pub symbol: Symbol,
    pub target: StateId,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// An edge of the terminal's relation. Its values, one for each of `vars`, bind them or must equal them.
    Terminal { terminal: TerminalId, vars: Vec<VarId> },
    /// A nonterminal. The value that the callee exports, if any, binds `var` or must equal it.
    Call { callee: BoxId, var: Option<VarId> },
    /// Takes no step, and marks the current vertex.
    Checkpoint(CheckpointId),
    /// Takes no step, and unbinds a variable: its scope ends here.
    Release(VarId),
}

impl Rsm {
    /// Whether each box derives some word.
    pub fn productive_boxes(&self) -> Vec<bool> {
        self.boxes_that_finish(true)
    }

    /// Whether it may match at a vertex without asking any terminal.
    pub fn matches_empty_path(&self) -> bool {
        self.boxes_that_finish(false)[self.start.index()]
    }

    /// The terminals of which every matching path begins with one. `None` if a box may end before it has asked any.
    pub fn first_terminals(&self) -> Option<Vec<&Terminal>> {
        let (mut is_first, mut is_reached) = (vec![false; self.terminals.len()], vec![false; self.states.len()]);
        let mut pending = vec![self.boxes[self.start.index()].start];
        while let Some(id) = pending.pop() {
            let state = Some(&self.states[id.index()]).filter(|state| !state.is_final)?;
            if !std::mem::replace(&mut is_reached[id.index()], true) {
                state.transitions.iter().for_each(|each| match each.symbol {
                    Symbol::Terminal { terminal, .. } => is_first[terminal.index()] = true,
                    Symbol::Call { callee, .. } => pending.push(self.boxes[callee.index()].start),
                    Symbol::Checkpoint(_) | Symbol::Release(_) => pending.push(each.target),
                });
            }
        }
        Some(self.terminals.iter().zip(is_first).filter(|each| each.1).map(|each| each.0).collect())
    }

    /// What it holds on the heap, apart from its conditions.
    pub fn bytes(&self) -> usize {
        let transitions = self.states.iter().map(|state| state.transitions.capacity() * size_of::<Transition>());
        let boxes = self.boxes.iter().map(|each| size_of::<RsmBox>() + each.name.len());
        let terminals = self.terminals.iter().map(|terminal| size_of::<Terminal>() + terminal.heap_bytes());
        self.states.capacity() * size_of::<State>() + transitions.chain(boxes).chain(terminals).sum::<usize>()
    }

    /// A call is passed once its callee is known to finish.
    fn boxes_that_finish(&self, passes_terminals: bool) -> Vec<bool> {
        let (mut finishes, mut is_reached) = (vec![false; self.boxes.len()], vec![false; self.states.len()]);
        let mut waiting: Vec<Vec<StateId>> = vec![Vec::new(); self.boxes.len()];
        let mut pending: Vec<StateId> = self.boxes.iter().map(|each| each.start).collect();
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut is_reached[id.index()], true) {
                continue;
            }
            let state = &self.states[id.index()];
            if state.is_final {
                finishes[state.owner.index()] = true;
                pending.append(&mut waiting[state.owner.index()]);
            }
            for &Transition { ref symbol, target } in &state.transitions {
                match symbol {
                    Symbol::Terminal { .. } if !passes_terminals => {}
                    Symbol::Call { callee, .. } if !finishes[callee.index()] => waiting[callee.index()].push(target),
                    _ => pending.push(target),
                }
            }
        }
        finishes
    }
}
