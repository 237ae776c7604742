//! The parser's part for Cypher's path patterns: nodes that have only a name, and a `WHERE` after several patterns.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::Parser;
use crate::Result;
use crate::grammar::condition::PREVIOUS;
use crate::grammar::cursor::{Cursor, Name};
use crate::grammar::group::{Parted, Shared};
use crate::grammar::syntax::{Kind, Pattern, Role, Tree};
use crate::limits::Meter;
use crate::text::spelling::cite;

#[derive(Default)]
pub(super) struct Elements<'t> {
    /// For each node of the tree.
    traits: Vec<Traits>,
    /// The names of the patterns that lie on one path with the next, in order and as a set.
    names: Vec<Cow<'t, str>>,
    name_set: HashSet<Cow<'t, str>>,
    /// How many names are known to be no nodes.
    symbols: usize,
    /// How many conditions compare several elements.
    conditions: usize,
}

#[derive(Clone, Copy, Default)]
struct Traits {
    /// It is a relationship pattern, or holds one.
    has_arrow: bool,
    /// It is `(name)`.
    may_be_node: bool,
}

impl<'t> Elements<'t> {
    pub fn add(&mut self, kind: &Kind<'_>, tree: &Tree<'_>, meter: &mut Meter<'_>) -> Result<()> {
        let has_arrow = matches!(kind, Kind::Pattern(pattern) if pattern.terminal.takes_step())
            || tree.parts_of(kind).iter().any(|&part| self.has_arrow(part));
        self.symbols += usize::from(matches!(kind, Kind::Name(..)));
        meter.account.push(&mut self.traits, Traits { has_arrow, may_be_node: false })
    }

    pub fn has_arrow(&self, node: u32) -> bool {
        self.traits[node as usize].has_arrow
    }

    pub fn name_count(&self) -> usize {
        self.names.len()
    }

    /// Keeps the first `count`: the others are of another alternative or rule.
    pub fn forget_names(&mut self, count: usize) {
        self.names.drain(count..).for_each(|name| _ = self.name_set.remove(&name));
    }
}

impl<'t> Parser<'t, '_, '_, '_> {
    /// The group that opens at the byte `opening` has ended, and `inside` is all that it holds.
    pub(super) fn note_brackets(&mut self, inside: u32, opening: usize) {
        let node = &self.tree.nodes[inside as usize];
        if matches!(node.kind, Kind::Name(Name { index: None, .. }, Role::Either)) {
            let first = Cursor { at: opening + 1, ..self.cursor }.past_space();
            let is_name = first.at == node.at as usize && first.peek().is_some_and(|next| !next.is_ascii_digit());
            let traits = &mut self.elements.traits[inside as usize];
            self.elements.symbols += usize::from(traits.may_be_node);
            self.elements.symbols -= usize::from(is_name);
            traits.may_be_node = is_name;
        }
    }

    pub(super) fn note_name(&mut self, name: Option<Cow<'t, str>>) -> Result<()> {
        let Some(name) = name else { return Ok(()) };
        if self.elements.name_set.insert(name.clone()) {
            self.meter.account.charge(2 * size_of::<Cow<'_, str>>())?;
            return self.meter.account.push(&mut self.elements.names, name);
        }
        self.patterns.readings.warn(format!(
            "{} names two patterns, which unlike in Cypher need not match the same node or relationship; \
             to tie them, give both a variable over a unique property: ({{id: i}})",
            cite(&name)
        ));
        Ok(())
    }

    /// Whether the query so far is a Cypher pattern, and ends in a node before the byte `end`.
    pub(super) fn is_all_cypher(&self, end: usize) -> bool {
        self.elements.symbols == 0
            && self.cursor.peek().is_some_and(char::is_alphabetic)
            && self.cursor.text[..end].trim_end().ends_with(')')
            && self.operands.iter().rev().take(2).any(|&operand| self.elements.has_arrow(operand))
    }

    /// Whether a condition on the sequence from the operand `first` on begins at the cursor.
    pub(super) fn sees_where(&mut self, first: usize) -> bool {
        let mut ahead = self.cursor;
        let word = ahead.word();
        let is_element = |&operand: &u32| {
            let traits = self.elements.traits[operand as usize];
            traits.has_arrow || traits.may_be_node || matches!(self.tree.nodes[operand as usize].kind, Kind::Pattern(_))
        };
        let rewrite = "for a condition, write the keyword in another letter case";
        word.eq_ignore_ascii_case("WHERE")
            && (ahead.sees("(") || ahead.past_space().at > ahead.at)
            && ahead.past_space().peek().is_some_and(|next| !matches!(next, ')' | '|' | '&' | ';'))
            && self.operands[first..].iter().rev().take(2).any(is_element)
            && !self.patterns.readings.is_symbol(ahead.text, word, "Cypher's keyword", rewrite)
    }

    /// Makes a node of each `(name)` from the operand `first` on that touches an arrow, or with `are_all` of every one.
    pub(super) fn find_named_nodes(&mut self, first: usize, are_all: bool) -> Result<()> {
        for at in first..self.operands.len() {
            let operand = self.operands[at] as usize;
            let mut around =
                self.operands[first.max(at.saturating_sub(1))..].iter().take(if at == first { 2 } else { 3 });
            if !self.elements.traits[operand].may_be_node || !(are_all || around.any(|&it| self.elements.has_arrow(it)))
            {
                continue;
            }
            self.elements.traits[operand].may_be_node = false;
            let Kind::Name(Name { text: name, .. }, _) = &self.tree.nodes[operand].kind else { continue };
            let (name, rewrite) = (name.clone(), "for any node, write `()` or another name");
            if self.patterns.readings.is_symbol(self.cursor.text, &name, "a node", rewrite) {
                self.elements.symbols += 1;
                continue;
            }
            self.meter.account.charge(size_of::<Pattern<'_>>())?;
            self.tree.nodes[operand].kind = Kind::NamedNode(name.clone());
            self.note_name(Some(name))?;
        }
        Ok(())
    }

    /// `WHERE` and its condition, on the sequence from the operand `first` on.
    pub(super) fn shared_condition(&mut self, first: usize) -> Result<()> {
        self.find_named_nodes(first, true)?;
        let (keyword, elements) = (self.cursor, self.named_elements(first)?);
        self.cursor.word();
        let params = &mut self.patterns.params;
        let mut parted = Parted::read(&mut self.cursor, elements.contains_key(PREVIOUS), params, self.meter)?;
        for (name, place) in parted.names() {
            let fault = match elements.get(name) {
                Some(Some(_)) => continue,
                Some(None) => "names two patterns here; give each a name of its own",
                None => {
                    "is not known here; a `WHERE` sees the named patterns of its own group, but none that is repeated \
                     or in a choice. For those, move the condition inside: (-[r:T WHERE r.ok]->)+"
                }
            };
            return Err(place.error_here(format!("{} {fault}", cite(name))));
        }
        let node_of = |name: &str| elements.get(name).copied().flatten().expect("the names were checked");
        if let Some(constants) = parted.own.remove("") {
            let mut test = Pattern::any_node(None);
            test.require("", &constants, &mut self.patterns.params, self.meter)?;
            let test = self.add(Kind::Pattern(Box::new(test)), keyword.at)?;
            self.meter.account.push(&mut self.operands, test)?;
        }
        for (name, conjuncts) in &parted.own {
            self.tree.pattern_at(node_of(name)).require(name, conjuncts, &mut self.patterns.params, self.meter)?;
        }
        if !parted.shared.is_empty() {
            let shared = Shared::of(&parted.shared, &mut self.patterns.params, self.meter)?;
            self.elements.conditions += 1;
            // The dot may be a part of a name, and is on no common keyboard.
            let variable = format!("where·{}", self.elements.conditions);
            for (element, name) in shared.condition.names.iter().enumerate() {
                self.tree.pattern_at(node_of(name)).join(&shared, element, variable.clone().into(), self.meter)?;
            }
        }
        Ok(())
    }

    /// The patterns that each match of a sequence passes just once, by name. A name that two of them have gives `None`.
    fn named_elements(&mut self, first: usize) -> Result<HashMap<Cow<'t, str>, Option<u32>>> {
        let (mut elements, mut pending) = (HashMap::new(), self.operands[first..].to_vec());
        while let Some(node) = pending.pop() {
            self.meter.spend(4)?;
            let name = match &self.tree.nodes[node as usize].kind {
                Kind::Pattern(pattern) => pattern.name.clone(),
                Kind::NamedNode(name) => Some(name.clone()),
                kind @ (Kind::Sequence(_) | Kind::Reverse(_)) => {
                    pending.extend(self.tree.parts_of(kind));
                    None
                }
                _ => None,
            };
            name.into_iter()
                .for_each(|name| _ = elements.entry(name).and_modify(|it| *it = None).or_insert(Some(node)));
        }
        Ok(elements)
    }
}

impl<'t> Tree<'t> {
    /// A node that had only a name becomes a pattern, since it is about to be tested.
    fn pattern_at(&mut self, node: u32) -> &mut Pattern<'t> {
        let kind = &mut self.nodes[node as usize].kind;
        if let Kind::NamedNode(name) = kind {
            *kind = Kind::Pattern(Box::new(Pattern::any_node(Some(name.clone()))));
        }
        let Kind::Pattern(pattern) = kind else { unreachable!("only patterns have names") };
        pattern
    }
}
