//! The one grammar type, which every notation and the Rust combinators build.

use std::collections::HashMap;
use std::ops::Range;

use crate::ids::{CheckpointId, TerminalId, VarId, dense_id};
use crate::rsm::terminal::Terminal;

dense_id!(
    /// An expression of a [`Grammar`]. It may be a part of any number of others.
    pub ExprId
);
dense_id!(
    /// A nonterminal of a [`Grammar`].
    pub NonterminalId
);

/// A set of one nonterminal's variables: bit `i` stands for `VarId(i)`.
pub(super) type VarSet = u64;

/// Rules whose bodies are regular expressions. They live in one arena, so nothing recurses on their depth.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub(super) expressions: Vec<Expr>,
    pub(super) parts: Vec<ExprId>,
    pub(super) nonterminals: Vec<Nonterminal>,
    pub(super) terminals: Vec<Terminal>,
    pub(super) checkpoints: Vec<String>,
    terminal_ids: HashMap<Terminal, TerminalId>,
    checkpoint_ids: HashMap<String, CheckpointId>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Nonterminal {
    pub name: String,
    pub bodies: Vec<ExprId>,
    pub variables: Vec<String>,
    pub export: Option<VarId>,
    /// In place of bodies, for a conjunction: each conjunct, and whether it is negated.
    pub conjuncts: Vec<(NonterminalId, bool)>,
    /// It stands for a part of a rule.
    pub is_part: bool,
    /// Where the grammar's text first defines it.
    pub origin: Range<usize>,
}

#[derive(Clone, Debug)]
pub(super) enum Expr {
    Terminal(TerminalId, Box<[VarId]>),
    Call(NonterminalId, Option<VarId>),
    Checkpoint(CheckpointId),
    /// A range of [`Grammar::parts`].
    Sequence(Range<u32>),
    Choice(Range<u32>),
    Repeat {
        body: ExprId,
        min: u32,
        max: Option<u32>,
    },
    Reverse(ExprId),
    /// `body`, and the variables whose scopes begin before it and end after it. Walked backwards, the two swap.
    Scope {
        body: ExprId,
        opens: VarSet,
        closes: VarSet,
    },
    Machine(Box<Machine>),
}

/// A box written out as states and edges.
#[derive(Clone, Debug, Default)]
pub(super) struct Machine {
    pub states: u32,
    pub starts: Vec<u32>,
    pub finals: Vec<u32>,
    pub edges: Vec<(u32, ExprId, u32)>,
}

impl Grammar {
    pub fn new() -> Self {
        Self::default()
    }

    /// A new nonterminal, which derives nothing until it has a rule.
    pub fn nonterminal(&mut self, name: impl Into<String>) -> NonterminalId {
        self.nonterminals.push(Nonterminal { name: name.into(), ..Nonterminal::default() });
        NonterminalId::new(self.nonterminals.len() - 1)
    }

    pub fn add_rule(&mut self, head: NonterminalId, body: ExprId) {
        self.nonterminals[head.index()].bodies.push(body);
    }

    /// The empty word.
    pub fn empty(&mut self) -> ExprId {
        self.sequence(&[])
    }

    /// `terminal` must carry no values: only grammar text has variables.
    pub fn terminal(&mut self, terminal: Terminal) -> ExprId {
        self.binding_terminal(terminal, Vec::new())
    }

    pub fn call(&mut self, callee: NonterminalId) -> ExprId {
        self.add(Expr::Call(callee, None))
    }

    pub fn checkpoint(&mut self, name: &str) -> ExprId {
        let id = *self.checkpoint_ids.entry(name.to_owned()).or_insert_with(|| {
            self.checkpoints.push(name.to_owned());
            CheckpointId::new(self.checkpoints.len() - 1)
        });
        self.add(Expr::Checkpoint(id))
    }

    pub fn sequence(&mut self, parts: &[ExprId]) -> ExprId {
        let parts = self.list(parts);
        self.add(Expr::Sequence(parts))
    }

    /// Any one of `alternatives`. With none, it matches nothing.
    pub fn choice(&mut self, alternatives: &[ExprId]) -> ExprId {
        let alternatives = self.list(alternatives);
        self.add(Expr::Choice(alternatives))
    }

    /// The pairs that each of `parts` joins, or with `true` does not. One must be positive.
    ///
    /// It becomes a nonterminal of this `name`, and its parts others, with copies of `variables`.
    pub fn conjunction(&mut self, name: &str, parts: &[(ExprId, bool)], variables: &[String]) -> ExprId {
        let conjuncts = Vec::from_iter((1..).zip(parts).map(|(number, &(body, is_negated))| {
            if let Expr::Call(callee, None) = self.expressions[body.index()] {
                return (callee, is_negated);
            }
            let (name, bodies, variables) = (format!("{name}.{number}"), vec![body], variables.to_vec());
            self.nonterminals.push(Nonterminal { name, bodies, variables, is_part: true, ..Nonterminal::default() });
            (NonterminalId::new(self.nonterminals.len() - 1), is_negated)
        }));
        self.nonterminals.push(Nonterminal {
            name: name.to_owned(),
            conjuncts,
            is_part: true,
            ..Nonterminal::default()
        });
        self.call(NonterminalId::new(self.nonterminals.len() - 1))
    }

    /// `body` from `min` to `max` times, or without end. If `max` is below `min`, it matches nothing.
    pub fn repeat(&mut self, body: ExprId, min: u32, max: Option<u32>) -> ExprId {
        if max.is_some_and(|max| max < min) { self.choice(&[]) } else { self.add(Expr::Repeat { body, min, max }) }
    }

    /// The paths of `body`, each walked from its end to its start.
    pub fn reverse(&mut self, body: ExprId) -> ExprId {
        self.add(Expr::Reverse(body))
    }

    pub(super) fn binding_terminal(&mut self, terminal: Terminal, vars: Vec<VarId>) -> ExprId {
        assert_eq!(terminal.arity(), vars.len(), "a terminal has one variable for each value it carries");
        let id = *self.terminal_ids.entry(terminal).or_insert_with_key(|terminal| {
            self.terminals.push(terminal.clone());
            TerminalId::new(self.terminals.len() - 1)
        });
        self.add(Expr::Terminal(id, vars.into()))
    }

    pub(super) fn scope(&mut self, body: ExprId, opens: VarSet, closes: VarSet) -> ExprId {
        if opens | closes == 0 { body } else { self.add(Expr::Scope { body, opens, closes }) }
    }

    pub(super) fn add(&mut self, expression: Expr) -> ExprId {
        self.expressions.push(expression);
        ExprId::new(self.expressions.len() - 1)
    }

    pub(super) fn parts(&self, range: &Range<u32>) -> &[ExprId] {
        &self.parts[range.start as usize..range.end as usize]
    }

    /// An estimate that costs nothing to make: names count as short.
    pub(super) fn bytes(&self) -> usize {
        const NAME: usize = 32;
        self.expressions.capacity() * size_of::<Expr>()
            + self.parts.capacity() * size_of::<ExprId>()
            + self.nonterminals.capacity() * (size_of::<Nonterminal>() + 2 * NAME)
            + self.terminals.capacity() * 2 * (size_of::<Terminal>() + 4 * NAME)
            + self.checkpoints.capacity() * 2 * (size_of::<String>() + NAME)
    }

    fn list(&mut self, parts: &[ExprId]) -> Range<u32> {
        let start = self.parts.len() as u32;
        self.parts.extend_from_slice(parts);
        start..self.parts.len() as u32
    }
}
