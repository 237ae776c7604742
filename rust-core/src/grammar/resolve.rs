//! From the syntax tree to a grammar: names become nonterminals or types, and variables get their scopes.

use super::arena::{ExprId, NonterminalId, VarSet};
use super::cursor::{Cursor, Name};
use super::draft::{Draft, with_inverse};
use super::scope::{self, Scope};
use super::syntax::{Kind, Pattern, Role, Rule, Tree};
use crate::Result;
use crate::limits::Meter;
use crate::rsm::terminal::Terminal;
use crate::text::spelling::cite;

pub(super) fn resolve(text: &str, tree: &Tree<'_>, meter: &mut Meter<'_>) -> Result<Draft> {
    let mut resolver =
        Resolver { text, tree, draft: Draft::default(), scopes: Vec::new(), built: Vec::new(), conjunctions: 0 };
    let mut heads = Vec::new();
    for rule in &tree.rules {
        meter
            .account
            .push(&mut heads, resolver.draft.declare(rule.head.as_deref().unwrap_or("S"), rule.span.clone()))?;
        resolver.draft.settle(meter)?;
    }
    // Taken now, since a later `"VAR:S"` with no rule must not become the start.
    resolver.draft.start = resolver.draft.find(tree.header_start.as_deref().unwrap_or("S"));
    for (rule, head) in tree.rules.iter().zip(heads) {
        resolver.rule(rule, head, meter)?;
    }
    Ok(resolver.draft)
}

struct Resolver<'a> {
    text: &'a str,
    tree: &'a Tree<'a>,
    draft: Draft,
    /// For each node of the current rule.
    scopes: Vec<Scope>,
    built: Vec<ExprId>,
    conjunctions: usize,
}

impl<'a> Resolver<'a> {
    fn rule(&mut self, rule: &Rule<'_>, head: NonterminalId, meter: &mut Meter<'_>) -> Result<()> {
        let nodes = &self.tree.nodes[rule.nodes.clone()];
        self.scopes.clear();
        self.built.clear();
        for node in nodes {
            let mut scope = Scope::default();
            for name in node.kind.variables() {
                scope.uses |= 1 << self.draft.variable(head, name, self.place(node.at))?.0;
            }
            meter.account.push(&mut self.scopes, scope)?;
            meter.check_stop()?;
        }
        if self.scopes.iter().any(|scope| scope.uses != 0) {
            scope::place(self.tree, rule, &mut self.scopes);
        }
        let mut parts = Vec::new();
        for (at, node) in nodes.iter().enumerate() {
            parts.clear();
            let written = self.tree.parts_of(&node.kind).iter();
            parts.extend(written.map(|&part| self.built[part as usize - rule.nodes.start]));
            let place = self.place(node.at);
            let grammar = &mut self.draft.grammar;
            let expression = match &node.kind {
                Kind::Name(name, role) => self.name(name, *role, rule, head, place)?,
                Kind::Pattern(pattern) => {
                    self.note_lone_variables(pattern, head, self.scopes[at].private);
                    self.draft.pattern(head, pattern, place)?
                }
                Kind::NamedNode(_) => grammar.empty(),
                Kind::Checkpoint(name) => grammar.checkpoint(name),
                Kind::Sequence(_) => grammar.sequence(&parts),
                Kind::Choice(_) => grammar.choice(&parts),
                &Kind::Repeat { min, max, .. } => grammar.repeat(parts[0], min, max),
                Kind::Reverse(_) => grammar.reverse(parts[0]),
                Kind::Negation(_) => parts[0],
                Kind::Conjunction(_) => self.conjunction((rule, head), at, &parts, meter)?,
            };
            let Scope { opens, closes, .. } = self.scopes[at];
            meter.account.push(&mut self.built, self.draft.grammar.scope(expression, opens, closes))?;
            self.draft.settle(meter)?;
        }
        self.draft.grammar.add_rule(head, self.built[nodes.len() - 1]);
        Ok(())
    }

    /// For the rule's node at position `at`.
    fn conjunction(
        &mut self,
        (rule, head): (&Rule<'_>, NonterminalId),
        at: usize,
        parts: &[ExprId],
        meter: &mut Meter<'_>,
    ) -> Result<ExprId> {
        let (node, owner) = (&self.tree.nodes[rule.nodes.start + at], &self.draft.grammar.nonterminals[head.index()]);
        let (written, mut seen, mut shared) = (self.tree.parts_of(&node.kind), !self.scopes[at].enclosed, 0);
        for uses in written.iter().map(|&part| self.scopes[part as usize - rule.nodes.start].uses) {
            (shared, seen) = (shared | seen & uses, seen | uses);
        }
        if shared != 0 {
            let name = cite(&owner.variables[shared.ilog2() as usize]);
            let message =
                format!("the variable {name} is used on one side of `&` and elsewhere too; each side has its own path");
            return Err(self.place(node.at).error_here(format!("{message}, so give it variables of its own")));
        }
        let is_negated = |&part: &u32| matches!(self.tree.nodes[part as usize].kind, Kind::Negation(_));
        let parts = Vec::from_iter(parts.iter().copied().zip(written.iter().map(is_negated)));
        let (variables, first) = (owner.variables.clone(), self.draft.grammar.nonterminals.len());
        self.conjunctions += 1;
        let mut name = format!("{}&{}", owner.name, self.conjunctions);
        while self.draft.find(&name).is_some()
            || (1..=parts.len()).any(|it| self.draft.find(&format!("{name}.{it}")).is_some())
        {
            name.push('\'');
        }
        meter
            .account
            .charge((1 + parts.len()) * (name.len() + variables.iter().map(|it| 24 + it.len()).sum::<usize>()))?;
        let call = self.draft.grammar.conjunction(&name, &parts, &variables);
        self.draft.grammar.nonterminals[first..]
            .iter_mut()
            .for_each(|part| part.origin = node.at as usize..node.at as usize);
        Ok(call)
    }

    fn name(
        &mut self,
        name: &Name<'_>,
        role: Role,
        rule: &Rule<'_>,
        head: NonterminalId,
        place: Cursor<'_>,
    ) -> Result<ExprId> {
        if role == Role::Nonterminal {
            let callee = self.draft.declare(&name.text, place.at..place.at);
            return Ok(self.draft.grammar.call(callee));
        }
        if role == Role::Either && rule.head.is_some() && name.index.is_none() {
            if let Some(callee) = self.rule_named(&name.text) {
                return Ok(self.draft.grammar.call(callee));
            }
            if let Some(callee) = name.text.strip_suffix("_r").and_then(|stem| self.rule_named(stem)) {
                let call = self.draft.grammar.call(callee);
                return Ok(self.draft.grammar.reverse(call));
            }
        }
        let index = name.index.as_ref().map(|index| self.draft.variable(head, index.variable, place)).transpose()?;
        // The files that have a header write their types in capitals.
        let marks: &[&str] = if self.tree.header_start.is_some() { &["_r", "_R"] } else { &["_r"] };
        Ok(self.draft.edge(with_inverse(name.pattern(), marks), index))
    }

    /// `private` holds the variables that the rule uses nowhere else.
    fn note_lone_variables(&mut self, pattern: &Pattern<'_>, head: NonterminalId, private: VarSet) {
        let is_indexed = matches!(&pattern.terminal, Terminal::Edge(test) if test.is_indexed());
        let names = self.draft.grammar.nonterminals[head.index()].variables.iter();
        for (_, name) in names.enumerate().filter(|(var, _)| private >> var & 1 == 1) {
            let is_index = is_indexed && pattern.variables[0] == *name;
            if !is_index && pattern.variables.iter().filter(|&used| used == name.as_str()).count() == 1 {
                self.draft.lone_variables.push(name.clone());
            }
        }
    }

    /// A nonterminal that only `"VAR:x"` declares has no place of its own, and does not capture the bare name.
    fn rule_named(&self, name: &str) -> Option<NonterminalId> {
        self.draft.find(name).filter(|id| !self.draft.grammar.nonterminals[id.index()].origin.is_empty())
    }

    fn place(&self, at: u32) -> Cursor<'a> {
        Cursor { text: self.text, at: at as usize }
    }
}
