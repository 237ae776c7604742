//! A grammar while it is being read from text: nonterminals and variables go by name.

use std::collections::HashMap;
use std::ops::Range;

use super::arena::{ExprId, Grammar, NonterminalId};
use super::cursor::Cursor;
use super::syntax::Pattern;
use crate::ids::VarId;
use crate::limits::{Limits, Meter};
use crate::rsm::terminal::{Direction, EdgeTest, Filter, NamePattern, Terminal, TypeName};
use crate::{Result, pool};

#[derive(Debug, Default)]
pub(super) struct Draft {
    pub grammar: Grammar,
    /// The start nonterminal, if the text names one.
    pub start: Option<NonterminalId>,
    pub lone_variables: Vec<String>,
    ids: HashMap<String, NonterminalId>,
    charged: usize,
}

impl Drop for Draft {
    fn drop(&mut self) {
        let parts = self.ids.len();
        pool::discard((std::mem::take(&mut self.grammar), std::mem::take(&mut self.ids)), parts);
    }
}

impl Draft {
    pub fn find(&self, name: &str) -> Option<NonterminalId> {
        self.ids.get(name).copied()
    }

    /// The nonterminal of this name. If it is new, `origin` is its place in the text.
    pub fn declare(&mut self, name: &str, origin: Range<usize>) -> NonterminalId {
        self.find(name).unwrap_or_else(|| {
            let id = self.grammar.nonterminal(name);
            self.grammar.nonterminals[id.index()].origin = origin;
            self.ids.insert(name.to_owned(), id);
            id
        })
    }

    pub fn variable(&mut self, owner: NonterminalId, name: &str, place: Cursor<'_>) -> Result<VarId> {
        let variables = &mut self.grammar.nonterminals[owner.index()].variables;
        if let Some(at) = variables.iter().position(|known| known == name) {
            return Ok(VarId::new(at));
        }
        place.check(Limits::VARIABLES, variables.len() + 1)?;
        variables.push(name.to_owned());
        Ok(VarId::new(variables.len() - 1))
    }

    pub fn pattern(&mut self, owner: NonterminalId, pattern: &Pattern<'_>, place: Cursor<'_>) -> Result<ExprId> {
        let vars = pattern.variables.iter().map(|name| self.variable(owner, name, place)).collect::<Result<_>>()?;
        Ok(self.grammar.binding_terminal(pattern.terminal.clone(), vars))
    }

    /// A step along an outgoing edge of a type. `index` is the variable of an indexed name.
    pub fn edge(&mut self, name: TypeName, index: Option<VarId>) -> ExprId {
        let test = EdgeTest { types: vec![name], direction: Direction::Outgoing, filter: Filter::default() };
        self.grammar.binding_terminal(Terminal::Edge(test), index.into_iter().collect())
    }

    /// Charges what the grammar has grown by. Readers call it after each part.
    pub fn settle(&mut self, meter: &mut Meter<'_>) -> Result<()> {
        let bytes = self.grammar.bytes() + self.ids.capacity() * 2 * size_of::<(String, NonterminalId)>();
        meter.account.charge(bytes.saturating_sub(self.charged))?;
        self.charged = bytes;
        meter.check_stop()
    }
}

/// What a type's name means outside a pattern.
pub(crate) fn plain_type(name: NamePattern) -> TypeName {
    with_inverse(name, &["_r"])
}

/// A type's name, which falls back to the name without one of `marks`, backwards: `x_r`, `x_{i}_r`, `x_r_{i}`.
pub(super) fn with_inverse(name: NamePattern, marks: &[&str]) -> TypeName {
    let without = |mark: &str| match &name {
        NamePattern::Exact(text) => {
            text.strip_suffix(mark).filter(|stem| !stem.is_empty()).map(|stem| NamePattern::Exact(stem.to_owned()))
        }
        NamePattern::Indexed { prefix, suffix } => match suffix.strip_suffix(mark) {
            Some(stem) => Some(NamePattern::Indexed { prefix: prefix.clone(), suffix: stem.to_owned() }),
            None => {
                let stem = prefix.strip_suffix('_')?.strip_suffix(mark).filter(|stem| !stem.is_empty())?;
                Some(NamePattern::Indexed { prefix: format!("{stem}_"), suffix: suffix.clone() })
            }
        },
        NamePattern::AllBut(_) => None,
    };
    let is_named = |pattern: &NamePattern| match pattern {
        NamePattern::Exact(_) | NamePattern::AllBut(_) => true,
        NamePattern::Indexed { prefix, suffix } => !prefix.is_empty() || !suffix.is_empty(),
    };
    let inverse = marks.iter().find_map(|mark| without(mark)).filter(is_named);
    TypeName { name, inverse }
}
