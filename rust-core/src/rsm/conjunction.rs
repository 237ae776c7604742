//! Boxes for `A & B & !C`.
//!
//! Such a box has three states. Its start calls each conjunct: a positive one on the way to its second state, which is
//! final, and a negated one on the way to its third. Read as any other box it is the choice of the positive conjuncts, which
//! is enough for whatever needs only a bound on its paths.

use rustc_hash::FxHashMap;

use super::{Rsm, RsmBox, State, Symbol, Transition, strata};
use crate::ids::{BoxId, CheckpointId, StateId, TerminalId};
use crate::rsm::terminal::Terminal;
use crate::{Error, Result};

impl Rsm {
    /// The machine that joins the pairs which every one of `parts` does.
    pub fn conjunction_of(parts: &[&Rsm]) -> Result<Self> {
        let (boxes, states, terminals, checkpoints) = Default::default();
        let mut all = Self { boxes, states, terminals, checkpoints, start: BoxId(0), has_facts: false };
        let mut ids = FxHashMap::default();
        let conjuncts = Vec::from_iter(parts.iter().map(|part| (all.take_in(part, &mut ids), false)));
        all.start = BoxId::new(all.boxes.len());
        all.add_conjunction("&".to_owned(), &conjuncts);
        all.check_conjunctions().map_err(|fault| fault.1).map(|()| all)
    }

    /// Each of `conjuncts` is with whether it is negated.
    pub(crate) fn add_conjunction(&mut self, name: String, conjuncts: &[(BoxId, bool)]) {
        let (owner, start) = (BoxId::new(self.boxes.len()), StateId::new(self.states.len()));
        let call = |&(callee, is_negated): &(BoxId, bool)| Transition {
            symbol: Symbol::Call { callee, var: None },
            target: StateId(start.0 + 1 + u32::from(is_negated)),
        };
        self.states.push(State { owner, is_final: false, transitions: conjuncts.iter().map(call).collect() });
        self.states.extend([true, false].map(|is_final| State { owner, is_final, transitions: Vec::new() }));
        self.boxes.push(RsmBox { name, start, variables: Vec::new(), export: None, is_conjunction: true });
    }

    pub fn has_conjunction(&self) -> bool {
        self.boxes.iter().any(|each| each.is_conjunction)
    }

    pub fn is_negated(&self, transition: &Transition) -> bool {
        let target = &self.states[transition.target.index()];
        self.boxes[target.owner.index()].is_conjunction && !target.is_final
    }

    /// Fails, with the box at fault, if the conjunctions have no meaning.
    pub(crate) fn check_conjunctions(&self) -> Result<(), (BoxId, Error)> {
        let Some(first) = self.boxes.iter().position(|each| each.is_conjunction) else { return Ok(()) };
        if self.terminals.iter().any(Terminal::reads_previous) {
            let message = "`previous` needs one path, and with `&` or in refinement the grammar matches several";
            return Err((BoxId::new(first), Error::Unsupported(message.into())));
        }
        let (mut callees, mut negations) = (vec![Vec::new(); self.boxes.len()], Vec::new());
        for (state, transition) in self.states.iter().flat_map(|it| it.transitions.iter().map(move |each| (it, each))) {
            if let Symbol::Call { callee, .. } = transition.symbol {
                callees[state.owner.index()].push(callee.0);
                negations.extend(self.is_negated(transition).then_some((state.owner, callee)));
            }
        }
        let strata = strata::strata(&callees);
        let Some((owner, negated)) = negations.into_iter().find(|it| strata[it.0.index()] == strata[it.1.index()])
        else {
            return Ok(());
        };
        // The parts of a conjunction are named after the rule that it is in.
        let name = |id: &u32| self.boxes[*id as usize].name.split('&').next().unwrap_or_default();
        let mut names = Vec::from_iter(strata::way(&callees, negated.0, owner.0).iter().map(name));
        names.dedup();
        if names.len() > 12 {
            names.splice(6..names.len() - 5, ["…"]);
        }
        let (rule, cycle) = (name(&owner.0), names.join(" → "));
        let message =
            format!("the rule `{rule}` negates itself: {rule} → !{cycle}; what is negated must not lead back to it");
        Err((owner, Error::Unsupported(message.into())))
    }

    /// Returns the start box of the copy.
    fn take_in(&mut self, part: &Rsm, ids: &mut FxHashMap<Terminal, TerminalId>) -> BoxId {
        let (boxes, states, checkpoints) =
            (self.boxes.len() as u32, self.states.len() as u32, self.checkpoints.len() as u32);
        let terminals = Vec::from_iter(part.terminals.iter().map(|terminal| {
            *ids.entry(terminal.clone()).or_insert_with(|| {
                self.terminals.push(terminal.clone());
                TerminalId::new(self.terminals.len() - 1)
            })
        }));
        self.checkpoints.extend_from_slice(&part.checkpoints);
        self.boxes
            .extend(part.boxes.iter().map(|each| RsmBox { start: StateId(each.start.0 + states), ..each.clone() }));
        for mut state in part.states.iter().cloned() {
            state.owner.0 += boxes;
            for Transition { symbol, target } in &mut state.transitions {
                target.0 += states;
                match symbol {
                    Symbol::Terminal { terminal, .. } => *terminal = terminals[terminal.index()],
                    Symbol::Call { callee, .. } => callee.0 += boxes,
                    Symbol::Checkpoint(CheckpointId(id)) => *id += checkpoints,
                    Symbol::Release(_) => {}
                }
            }
            self.states.push(state);
        }
        BoxId(part.start.0 + boxes)
    }
}
