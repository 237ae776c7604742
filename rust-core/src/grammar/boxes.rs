//! From a grammar to its recursive state machine.

use std::collections::{HashMap, HashSet};

use super::arena::{Expr, ExprId, Grammar, Machine, NonterminalId, VarSet};
use crate::ids::{BoxId, CheckpointId, StateId, TerminalId, VarId};
use crate::limits::{Limits, Meter};
use crate::rsm::automaton::{Dfa, Nfa};
use crate::rsm::terminal::Terminal;
use crate::rsm::{Rsm, RsmBox, State, Symbol, Transition};
use crate::{Error, Result, pool};

/// What each part of a grammar adds to [`Limits::COMPILE_STEPS`]: more than a part costs unless it is multiplied.
const STEPS_PER_PART: usize = 64;

/// A machine, and the nonterminal of each box with whether the box walks it backwards.
pub(super) struct Built {
    pub rsm: Rsm,
    pub sources: Vec<(NonterminalId, bool)>,
}

/// Builds the boxes that `start` reaches. A failure comes with the nonterminal that caused it.
pub(super) fn build(
    grammar: &Grammar,
    start: NonterminalId,
    meter: &mut Meter<'_>,
) -> Result<Built, (NonterminalId, Error)> {
    meter.allow(STEPS_PER_PART * (grammar.expressions.len() + grammar.nonterminals.len()));
    let mut builder = Builder {
        grammar,
        rsm: Rsm {
            boxes: vec![],
            states: vec![],
            terminals: vec![],
            checkpoints: vec![],
            start: BoxId(0),
            has_facts: false,
        },
        sources: Vec::new(),
        box_ids: vec![[None; 2]; grammar.nonterminals.len()],
        walked_terminals: vec![[None; 2]; grammar.terminals.len()],
        terminal_ids: HashMap::new(),
        checkpoint_ids: vec![None; grammar.checkpoints.len()],
    };
    builder.box_id(start, false);
    while let Some(&(nonterminal, backward)) = builder.sources.get(builder.rsm.boxes.len()) {
        if let Err(error) = builder.add_box(nonterminal, backward, meter) {
            let parts = if matches!(error, Error::Stopped) { builder.rsm.states.len() } else { 0 };
            pool::discard(builder.rsm, parts);
            return Err((nonterminal, error));
        }
    }
    builder.name_backward_boxes();
    builder.rsm.check_conjunctions().map_err(|(culprit, error)| (builder.sources[culprit.index()].0, error))?;
    Ok(Built { rsm: builder.rsm, sources: builder.sources })
}

struct Builder<'a> {
    grammar: &'a Grammar,
    rsm: Rsm,
    sources: Vec<(NonterminalId, bool)>,
    /// Forwards and backwards.
    box_ids: Vec<[Option<BoxId>; 2]>,
    walked_terminals: Vec<[Option<TerminalId>; 2]>,
    terminal_ids: HashMap<Terminal, TerminalId>,
    checkpoint_ids: Vec<Option<CheckpointId>>,
}

/// An expression still to be laid between two states. It adds no edge into `from` and none out of `to`, so
/// alternatives can share their ends.
#[derive(Clone, Copy)]
struct Gap {
    expression: ExprId,
    from: u32,
    to: u32,
    backward: bool,
}

/// One box's automaton while it is being laid out.
#[derive(Default)]
struct Layout {
    nfa: Nfa<Symbol>,
    gaps: Vec<Gap>,
}

impl Builder<'_> {
    fn add_box(&mut self, nonterminal: NonterminalId, backward: bool, meter: &mut Meter<'_>) -> Result<()> {
        let source = &self.grammar.nonterminals[nonterminal.index()];
        if !source.conjuncts.is_empty() {
            let conjuncts = Vec::from_iter(source.conjuncts.iter().map(|it| (self.box_id(it.0, backward), it.1)));
            meter.account.charge(256 + source.name.len() + conjuncts.len() * size_of::<Transition>())?;
            self.rsm.add_conjunction(source.name.clone(), &conjuncts);
            return meter.check_stop();
        }
        let dfa = meter.scratch(|meter| self.automaton(&source.bodies, backward, meter))?;
        let (owner, first) = (BoxId::new(self.rsm.boxes.len()), self.rsm.states.len());
        StateId::checked(first + dfa.states.len(), "automaton states")?;
        for state in dfa.states {
            meter.check_stop()?;
            meter.account.charge(state.transitions.len() * size_of::<Transition>())?;
            let transition = |(symbol, to)| Transition { symbol, target: StateId::new(first + to as usize) };
            let transitions = state.transitions.into_iter().map(transition).collect();
            meter.account.push(&mut self.rsm.states, State { owner, is_final: state.is_final, transitions })?;
        }
        let (name, variables) = (source.name.clone(), source.variables.clone());
        meter.account.charge(name.len())?;
        let added =
            RsmBox { name, start: StateId::new(first), variables, export: source.export, is_conjunction: false };
        meter.account.push(&mut self.rsm.boxes, added)
    }

    fn automaton(&mut self, bodies: &[ExprId], backward: bool, meter: &mut Meter<'_>) -> Result<Dfa<Symbol>> {
        let mut layout = Layout::default();
        let (from, to) = (layout.nfa.add_state(), layout.nfa.add_state());
        layout.nfa.set_final(to);
        layout.gaps.extend(bodies.iter().rev().map(|&expression| Gap { expression, from, to, backward }));
        let mut parts = bodies.len();
        while let Some(gap) = layout.gaps.pop() {
            let added = self.part_count(gap.expression);
            parts = parts.saturating_add(added);
            Limits::BOX_PARTS.check(parts)?;
            meter.spend(2 + added)?;
            meter.account.charge(added * 3 * size_of::<Gap>())?;
            // The stack is turned over, so that terminals and boxes are numbered in the order of the text.
            let waiting = layout.gaps.len();
            self.fill(gap, &mut layout);
            layout.gaps[waiting..].reverse();
        }
        layout.nfa.minimal_dfa(from, Limits::BOX_STATES.max, meter)
    }

    /// How many gaps, states or edges filling `expression` adds, up to a constant factor.
    fn part_count(&self, expression: ExprId) -> usize {
        match &self.grammar.expressions[expression.index()] {
            Expr::Terminal(_, vars) => vars.len(),
            Expr::Call(..) | Expr::Checkpoint(_) => 0,
            Expr::Sequence(parts) | Expr::Choice(parts) => parts.len(),
            Expr::Repeat { min, max, .. } => max.unwrap_or(*min).max(1) as usize,
            Expr::Reverse(_) => 1,
            Expr::Scope { opens, closes, .. } => (opens | closes).count_ones() as usize,
            Expr::Machine(machine) => machine.states as usize + machine.edges.len(),
        }
    }

    fn fill(&mut self, gap: Gap, layout: &mut Layout) {
        let Gap { from, to, backward, .. } = gap;
        let grammar = self.grammar;
        match &grammar.expressions[gap.expression.index()] {
            Expr::Terminal(terminal, vars) => {
                let terminal = self.terminal_id(*terminal, backward);
                layout.nfa.add_edge(from, Symbol::Terminal { terminal, vars: vars.to_vec() }, to);
            }
            &Expr::Call(callee, var) => {
                layout.nfa.add_edge(from, Symbol::Call { callee: self.box_id(callee, backward), var }, to);
            }
            &Expr::Checkpoint(id) => layout.nfa.add_edge(from, Symbol::Checkpoint(self.checkpoint_id(id)), to),
            Expr::Sequence(parts) if backward => layout.chain(gap, grammar.parts(parts).iter().rev().copied()),
            Expr::Sequence(parts) => layout.chain(gap, grammar.parts(parts).iter().copied()),
            Expr::Choice(parts) => {
                layout.gaps.extend(grammar.parts(parts).iter().map(|&expression| Gap { expression, ..gap }));
            }
            &Expr::Repeat { body, min, max } => layout.repeat(Gap { expression: body, ..gap }, min, max),
            &Expr::Reverse(expression) => layout.gaps.push(Gap { expression, backward: !backward, ..gap }),
            &Expr::Scope { body, opens, closes } => {
                layout.release_after(Gap { expression: body, ..gap }, if backward { opens } else { closes });
            }
            Expr::Machine(machine) => layout.machine(gap, machine),
        }
    }

    fn box_id(&mut self, nonterminal: NonterminalId, backward: bool) -> BoxId {
        *self.box_ids[nonterminal.index()][usize::from(backward)].get_or_insert_with(|| {
            self.sources.push((nonterminal, backward));
            BoxId::new(self.sources.len() - 1)
        })
    }

    fn terminal_id(&mut self, written: TerminalId, backward: bool) -> TerminalId {
        *self.walked_terminals[written.index()][usize::from(backward)].get_or_insert_with(|| {
            let written = &self.grammar.terminals[written.index()];
            let walked = if backward { written.reversed() } else { written.clone() };
            *self.terminal_ids.entry(walked).or_insert_with_key(|walked| {
                self.rsm.terminals.push(walked.clone());
                TerminalId::new(self.rsm.terminals.len() - 1)
            })
        })
    }

    fn checkpoint_id(&mut self, written: CheckpointId) -> CheckpointId {
        *self.checkpoint_ids[written.index()].get_or_insert_with(|| {
            self.rsm.checkpoints.push(self.grammar.checkpoints[written.index()].clone());
            CheckpointId::new(self.rsm.checkpoints.len() - 1)
        })
    }

    /// The box that walks `N` backwards is `^N`, with primes if the user has taken that name.
    fn name_backward_boxes(&mut self) {
        let names = self.rsm.boxes.iter().map(|each| &each.name);
        let mut taken: HashSet<String> = names.filter(|name| name.starts_with('^')).cloned().collect();
        for (each, _) in self.rsm.boxes.iter_mut().zip(&self.sources).filter(|(_, (_, backward))| *backward) {
            each.name.insert(0, '^');
            while !taken.insert(each.name.clone()) {
                each.name.push('\'');
            }
        }
    }
}

impl Layout {
    fn chain(&mut self, gap: Gap, parts: impl ExactSizeIterator<Item = ExprId>) {
        let (mut from, count) = (gap.from, parts.len());
        if count == 0 {
            self.nfa.add_epsilon(from, gap.to);
        }
        for (done, expression) in (1..).zip(parts) {
            let to = if done == count { gap.to } else { self.nfa.add_state() };
            self.gaps.push(Gap { expression, from, to, ..gap });
            from = to;
        }
    }

    fn repeat(&mut self, body: Gap, min: u32, max: Option<u32>) {
        let mut from = body.from;
        // Without a maximum, the last copy that is needed is the one that loops.
        for done in 0..max.unwrap_or(min.saturating_sub(1)) {
            if done >= min {
                self.nfa.add_epsilon(from, body.to);
            }
            let to = if Some(done + 1) == max { body.to } else { self.nfa.add_state() };
            self.gaps.push(Gap { from, to, ..body });
            from = to;
        }
        if min == 0 && max.unwrap_or(0) == 0 {
            self.nfa.add_epsilon(from, body.to);
        }
        if max.is_none() {
            let (entry, exit) = (self.nfa.add_state(), self.nfa.add_state());
            self.gaps.push(Gap { from: entry, to: exit, ..body });
            for (from, to) in [(from, entry), (exit, entry), (exit, body.to)] {
                self.nfa.add_epsilon(from, to);
            }
        }
    }

    fn release_after(&mut self, mut body: Gap, mut released: VarSet) {
        while released != 0 {
            let (var, before) = (released.ilog2(), self.nfa.add_state());
            self.nfa.add_edge(before, Symbol::Release(VarId(var)), body.to);
            body.to = before;
            released ^= 1 << var;
        }
        self.gaps.push(body);
    }

    fn machine(&mut self, gap: Gap, machine: &Machine) {
        debug_assert!(!gap.backward, "RSM text cannot ask for a box backwards");
        let states: Vec<u32> = (0..machine.states).map(|_| self.nfa.add_state()).collect();
        let state = |number: u32| states[number as usize];
        machine.starts.iter().for_each(|&start| self.nfa.add_epsilon(gap.from, state(start)));
        machine.finals.iter().for_each(|&end| self.nfa.add_epsilon(state(end), gap.to));
        let edges = machine.edges.iter();
        self.gaps.extend(edges.map(|&(from, expression, to)| Gap {
            expression,
            from: state(from),
            to: state(to),
            ..gap
        }));
    }
}
