//! The recursive state machine: one automaton, a *box*, for each nonterminal.

pub mod automaton;
mod minimize;
pub mod text;

use crate::ids::{BoxId, CheckpointId, StateId, TerminalId, VarId};
use crate::terminal::Terminal;

/// A grammar in the user's own nonterminals. Each box is a minimal deterministic automaton over [`Symbol`]s.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rsm {
    pub boxes: Vec<RsmBox>,
    pub states: Vec<State>,
    /// Distinct terminals.
    pub terminals: Vec<Terminal>,
    pub checkpoints: Vec<String>,
    pub start: BoxId,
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
