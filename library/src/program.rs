//! Combinators and text, compiled to the engine's one kind of query.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use cfpq_core::rsm::terminal::{self, Terminal};
use cfpq_core::{Result, grammar, solve};
use rustc_hash::FxHashMap;

use crate::node::{Action, Kind, Node};
use crate::{Direction, Grammar};

pub enum Program<V, E> {
    Combinators(Rc<Node<V, E>>),
    /// With the way to an edge's label.
    Text(Grammar, fn(&E) -> &str),
}

pub struct Compiled<V, E> {
    pub query: Arc<solve::Query>,
    /// By the id of a custom terminal.
    pub tests: Vec<Rc<Node<V, E>>>,
    /// By checkpoint.
    pub actions: Vec<Action>,
    pub label: Option<fn(&E) -> &str>,
    pub grammar: Option<Grammar>,
}

impl<V, E> Program<V, E> {
    /// Each action becomes a checkpoint, unless only pairs are wanted.
    pub fn compile(self, with_actions: bool) -> Result<Compiled<V, E>> {
        let root = match self {
            Self::Combinators(root) => root,
            Self::Text(grammar, label) => return Ok(Compiled::text(&grammar, label)),
        };
        let (mut grammar, mut tests, mut actions) = (grammar::Grammar::new(), Vec::new(), FxHashMap::default());
        let (mut expressions, mut rules) = (FxHashMap::default(), FxHashMap::default());
        for node in parts_first(&root) {
            let parts: Vec<_> = node.parts.iter().map(|part| expressions[&part.id]).collect();
            let mut test = |direction| {
                tests.push(node.clone());
                Terminal::Custom { id: tests.len() as u32 - 1, direction }
            };
            let expression = match &node.kind {
                Kind::Edge(Direction::Outgoing, _) => grammar.terminal(test(Some(terminal::Direction::Outgoing))),
                Kind::Edge(Direction::Incoming, _) => grammar.terminal(test(Some(terminal::Direction::Incoming))),
                Kind::Vertex(_) => grammar.terminal(test(None)),
                Kind::Action(action) if with_actions => {
                    actions.insert(node.id.to_string(), action.clone());
                    grammar.checkpoint(&node.id.to_string())
                }
                Kind::Action(_) => grammar.empty(),
                Kind::Sequence => grammar.sequence(&parts),
                Kind::Choice => grammar.choice(&parts),
                Kind::Repeat => grammar.repeat(parts[0], 0, None),
                &Kind::Conjunction(is_negated) => {
                    let name = format!("query&{}", expressions.len());
                    grammar.conjunction(&name, &[(parts[0], false), (parts[1], is_negated)], &[])
                }
                Kind::Call => {
                    let rule = grammar.nonterminal(format!("rule{}", rules.len() + 1));
                    rules.insert(node.id, rule);
                    grammar.call(rule)
                }
                Kind::Rule => {
                    grammar.add_rule(rules[&node.parts[0].id], parts[1]);
                    parts[0]
                }
            };
            expressions.insert(node.id, expression);
        }
        let start = if matches!(root.kind, Kind::Rule) {
            rules[&root.parts[0].id]
        } else {
            let start = grammar.nonterminal("query");
            grammar.add_rule(start, expressions[&root.id]);
            start
        };
        let rsm = grammar.to_rsm(start)?;
        let actions = rsm.checkpoints.iter().map(|name| actions[name].clone()).collect();
        Ok(Compiled { query: Arc::new(solve::Query::new(rsm)), tests, actions, label: None, grammar: None })
    }
}

impl<V, E> Compiled<V, E> {
    pub fn text(grammar: &Grammar, label: fn(&E) -> &str) -> Self {
        let (query, grammar) = (grammar.query.clone(), Some(grammar.clone()));
        Self { query, tests: Vec::new(), actions: Vec::new(), label: Some(label), grammar }
    }
}

fn parts_first<V, E>(root: &Rc<Node<V, E>>) -> impl Iterator<Item = &Rc<Node<V, E>>> {
    let (mut nodes, mut pending) = (BTreeMap::new(), vec![root]);
    while let Some(node) = pending.pop() {
        if nodes.insert(node.id, node).is_none() {
            pending.extend(&node.parts);
        }
    }
    nodes.into_values()
}
