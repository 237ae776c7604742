//! The syntax tree of rules: what was written, and where.

use std::borrow::Cow;
use std::ops::Range;

use super::cursor::Name;
use crate::rsm::terminal::Terminal;

/// Nodes are in post-order: each comes after its parts, and the nodes of a rule lie together.
#[derive(Debug, Default)]
pub(super) struct Tree<'t> {
    pub rules: Vec<Rule<'t>>,
    pub nodes: Vec<Node<'t>>,
    pub parts: Vec<u32>,
    /// The start nonterminal of a file with CFPQ_Data's two-line header.
    pub header_start: Option<Cow<'t, str>>,
}

#[derive(Debug)]
pub(super) struct Rule<'t> {
    /// `None` for a query with no rule.
    pub head: Option<Cow<'t, str>>,
    pub span: Range<usize>,
    /// Its body is the last of these.
    pub nodes: Range<usize>,
}

#[derive(Debug)]
pub(super) struct Node<'t> {
    pub kind: Kind<'t>,
    /// The byte at which it starts.
    pub at: u32,
}

#[derive(Debug)]
pub(super) enum Kind<'t> {
    Name(Name<'t>, Role),
    Pattern(Box<Pattern<'t>>),
    /// `(a)`, where it is any node. It asks nothing of the graph.
    NamedNode(Cow<'t, str>),
    Checkpoint(Cow<'t, str>),
    /// A range of [`Tree::parts`]. An empty sequence is the empty word.
    Sequence(Range<u32>),
    Choice(Range<u32>),
    Conjunction(Range<u32>),
    /// Only as a part of a conjunction.
    Negation(u32),
    Repeat {
        body: u32,
        min: u32,
        max: Option<u32>,
    },
    Reverse(u32),
}

/// What a name stands for. Only pyformlang's `"VAR:x"` and `"TER:x"` say so themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Either,
    Nonterminal,
    Terminal,
}

/// A terminal, and the variable of each value that it carries.
#[derive(Debug)]
pub(super) struct Pattern<'t> {
    pub terminal: Terminal,
    pub variables: Vec<Cow<'t, str>>,
    /// What a `WHERE` knows it by.
    pub name: Option<Cow<'t, str>>,
}

impl Tree<'_> {
    pub fn parts_of<'a>(&'a self, kind: &'a Kind<'_>) -> &'a [u32] {
        match kind {
            Kind::Name(..) | Kind::Pattern(_) | Kind::NamedNode(_) | Kind::Checkpoint(_) => &[],
            Kind::Sequence(parts) | Kind::Choice(parts) | Kind::Conjunction(parts) => {
                &self.parts[parts.start as usize..parts.end as usize]
            }
            Kind::Repeat { body, .. } | Kind::Reverse(body) | Kind::Negation(body) => std::slice::from_ref(body),
        }
    }
}

impl Kind<'_> {
    /// The variables that this node itself uses.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        let (index, listed) = match self {
            Self::Name(Name { index: Some(index), .. }, _) => (Some(index.variable), &[][..]),
            Self::Pattern(pattern) => (None, &pattern.variables[..]),
            _ => (None, &[][..]),
        };
        index.into_iter().chain(listed.iter().map(|name| &**name))
    }
}
