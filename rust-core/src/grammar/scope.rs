//! Where each variable of a rule lives: in the smallest part that holds all its uses.
//!
//! A scope is then narrowed wherever that changes no answer: to the stretch of a sequence from the first use to
//! the last, and into each alternative of a choice. The solver so carries a value no further than it must.

use super::arena::VarSet;
use super::syntax::{Kind, Rule, Tree};

/// What is known of one node.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Scope {
    /// The variables used in the node or below it. The caller fills in those of the leaves.
    pub uses: VarSet,
    pub opens: VarSet,
    pub closes: VarSet,
    /// Those whose scope is the node or lies inside it.
    pub enclosed: VarSet,
    /// Those that the rule uses nowhere else. Only these may be bound afresh by a repetition.
    pub private: VarSet,
}

/// Completes `scopes`, which has an entry for each of the rule's nodes.
pub(super) fn place(tree: &Tree<'_>, rule: &Rule<'_>, scopes: &mut [Scope]) {
    let nodes = &tree.nodes[rule.nodes.clone()];
    let parts_of = |at: usize| tree.parts_of(&nodes[at].kind).iter().map(|&part| part as usize - rule.nodes.start);
    for at in 0..nodes.len() {
        scopes[at].uses |= parts_of(at).fold(0, |uses, part| uses | scopes[part].uses);
    }
    if let Some(body) = scopes.last_mut() {
        (body.enclosed, body.private) = (body.uses, body.uses);
    }
    for (at, node) in nodes.iter().enumerate().rev() {
        let Scope { enclosed, private, .. } = scopes[at];
        let (mut seen, mut shared) = (0, 0);
        for part in parts_of(at) {
            shared |= seen & scopes[part].uses;
            seen |= scopes[part].uses;
        }
        let passed_down = match node.kind {
            Kind::Name(..) | Kind::Pattern(_) | Kind::NamedNode(_) | Kind::Checkpoint(_) => 0,
            Kind::Sequence(_) => enclosed & !shared,
            Kind::Choice(_) | Kind::Reverse(_) | Kind::Repeat { max: Some(..=1), .. } => enclosed,
            Kind::Conjunction(_) | Kind::Negation(_) => enclosed,
            Kind::Repeat { .. } => enclosed & private,
        };
        for part in parts_of(at) {
            let part = &mut scopes[part];
            (part.enclosed, part.private) = (passed_down & part.uses, private & part.uses & !shared);
        }
        let staying = enclosed & !passed_down;
        if let Kind::Sequence(_) = node.kind {
            let (mut unopened, mut unclosed) = (staying, staying);
            for (first, last) in parts_of(at).zip(parts_of(at).rev()) {
                scopes[first].opens |= unopened & scopes[first].uses;
                scopes[last].closes |= unclosed & scopes[last].uses;
                unopened &= !scopes[first].uses;
                unclosed &= !scopes[last].uses;
            }
        } else {
            scopes[at].opens |= staying;
            scopes[at].closes |= staying;
        }
    }
}
