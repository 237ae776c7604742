//! The parser of rules and of queries with no rule. Open brackets wait on a stack of its own.

mod elements;

use std::borrow::Cow;
use std::collections::HashSet;

use self::elements::Elements;
use super::characters::is_line_end;
use super::clauses;
use super::cursor::{Cursor, Name, is_name_character};
use super::length::Length;
use super::pattern::Patterns;
use super::symbols::{EMPTY_WORDS, eat_arrow, head_at, symbol};
use super::syntax::{Kind, Node, Role, Rule, Tree};
use crate::limits::{Limits, Meter};
use crate::text::spelling::cite;
use crate::{Error, Result};

const OPERAND: &str = "a name, a pattern or `(`";

pub(super) fn parse<'t>(text: &'t str, patterns: &mut Patterns<'_>, meter: &mut Meter<'_>) -> Result<Tree<'t>> {
    let (cursor, tree) = (Cursor::new(text), Tree::default());
    let mut parser = Parser { cursor, tree, operands: Vec::new(), elements: Elements::default(), patterns, meter };
    parser.cursor.skip_separators();
    if parser.cursor.peek().is_none() {
        return Err(parser.cursor.error_here("the grammar is empty; expected a rule such as `S -> a S? b`"));
    }
    let header = Header::read(&mut parser.cursor);
    if sees_head(parser.cursor) {
        parser.rules()?;
    } else {
        parser.query()?;
    }
    if let Some(header) = header {
        parser.tree.header_start = Some(header.start(&parser.tree)?);
    }
    Ok(parser.tree)
}

struct Parser<'t, 'a, 'p, 'm> {
    cursor: Cursor<'t>,
    tree: Tree<'t>,
    /// For each open group: its finished alternatives, then the finished conjuncts and the parts of the one being read.
    operands: Vec<u32>,
    elements: Elements<'t>,
    patterns: &'a mut Patterns<'p>,
    meter: &'a mut Meter<'m>,
}

/// A body or a bracket that is being read.
#[derive(Clone, Copy, Default)]
struct Group {
    at: usize,
    /// Positions in [`Parser::operands`].
    alternatives: usize,
    conjuncts: usize,
    sequence: usize,
    /// How many patterns had been named before it.
    names: usize,
    /// Whether a `^`, `/` or `.` is waiting for its operand.
    needs_operand: bool,
    reverses_operand: bool,
    /// Where the `!` of the conjunct that is being read stands.
    negation: Option<usize>,
}

impl<'t> Parser<'t, '_, '_, '_> {
    fn rules(&mut self) -> Result<()> {
        while self.cursor.peek().is_some() {
            let start = self.cursor.at;
            let head = self.head()?;
            let span = start..self.cursor.at;
            self.cursor.skip_blanks();
            if !eat_arrow(&mut self.cursor) {
                let hint = "a rule goes on over a line end only inside brackets or before `|` or `&`";
                return Err(self.cursor.expected_with_hint(&format!("`->` after {}", cite(&head)), hint));
            }
            self.rule(Some(head), span)?;
        }
        Ok(())
    }

    fn query(&mut self) -> Result<()> {
        clauses::before_pattern(&mut self.cursor, &mut self.patterns.readings)?;
        self.rule(None, self.cursor.at..self.cursor.at)?;
        if self.cursor.peek().is_none() {
            return Ok(());
        }
        Err(self.cursor.error_here(
            "expected the end of the query, since the text does not begin with a rule; rules are written \
             `Head -> body`, and solver CNF ends with a line `Count:` and the start symbol",
        ))
    }

    fn head(&mut self) -> Result<Cow<'t, str>> {
        let start = self.cursor;
        let fault = match symbol(&mut self.cursor)? {
            None => return Err(start.expected("the name of a rule")),
            Some((Name { index: Some(_), .. }, _)) => "the name of a rule cannot hold a variable",
            Some((_, Role::Terminal)) => "a terminal cannot have a rule",
            Some(_) if EMPTY_WORDS.contains(&&start.text[start.at..self.cursor.at]) => {
                "this is the empty word; to name a rule so, use backticks"
            }
            Some((name, _)) => return Ok(name.text),
        };
        Err(start.error(start.at..self.cursor.at, fault))
    }

    fn rule(&mut self, head: Option<Cow<'t, str>>, span: std::ops::Range<usize>) -> Result<()> {
        let first = self.tree.nodes.len();
        self.body(head.is_none())?;
        self.cursor.skip_separators();
        self.meter.account.push(&mut self.tree.rules, Rule { head, span, nodes: first..self.tree.nodes.len() })
    }

    fn body(&mut self, is_query: bool) -> Result<()> {
        let mut outer: Vec<Group> = Vec::new();
        self.elements.forget_names(0);
        let mut group = Group { at: self.cursor.at, ..Group::default() };
        loop {
            self.meter.check_stop()?;
            let previous_end = self.cursor.at;
            self.cursor.skip_blanks();
            let at = self.cursor.at;
            match self.cursor.peek() {
                None | Some(';') if outer.is_empty() => break,
                None | Some(';') => return Err(self.unclosed(group)),
                Some(next) if is_line_end(next) => {
                    let mut ahead = self.cursor;
                    ahead.skip_space();
                    let goes_on = is_query && !self.parts_two_names(previous_end, ahead);
                    if outer.is_empty() && !ahead.sees("|") && !ahead.sees("&") && !goes_on {
                        break;
                    }
                    self.cursor = ahead;
                }
                Some('|') => {
                    self.end_alternative(&mut group)?;
                    self.elements.forget_names(group.names);
                    self.cursor.at += 1;
                }
                Some('&') if self.operands.len() > group.sequence => {
                    self.end_conjunct(&mut group)?;
                    self.elements.forget_names(group.names);
                    group.needs_operand = true;
                    self.cursor.at += 1;
                }
                Some('!')
                    if self.operands.len() == group.sequence && group.negation.is_none() && !group.reverses_operand =>
                {
                    (group.negation, group.needs_operand) = (Some(at), true);
                    self.cursor.at += 1;
                }
                Some('/' | '.') if !group.needs_operand && self.operands.len() > group.sequence => {
                    group.needs_operand = true;
                    self.cursor.at += 1;
                }
                Some('^') => {
                    (group.needs_operand, group.reverses_operand) = (true, !group.reverses_operand);
                    self.cursor.at += 1;
                }
                Some('(') if !self.patterns.sees_node(self.cursor, self.meter) => {
                    self.cursor.check(Limits::NESTING, outer.len() + 1)?;
                    outer.push(group);
                    let first = self.operands.len();
                    let names = self.elements.name_count();
                    group =
                        Group { at, alternatives: first, conjuncts: first, sequence: first, names, ..Group::default() };
                    self.cursor.at += 1;
                }
                Some(')') => {
                    let around = outer.pop().ok_or_else(|| self.cursor.error_here("this `)` closes no bracket"))?;
                    let opening = group.at;
                    let inside = self.end_group(std::mem::replace(&mut group, around))?;
                    self.note_brackets(inside, opening);
                    self.cursor.at += 1;
                    self.add_operand(inside, &mut group)?;
                }
                _ if eat_arrow(&mut { self.cursor }) && !outer.is_empty() => return Err(self.unclosed(group)),
                Some('W' | 'w') if !group.needs_operand && self.sees_where(group.sequence) => {
                    self.shared_condition(group.sequence)?;
                    let mut ahead = self.cursor;
                    ahead.skip_blanks();
                    if is_query && outer.is_empty() {
                        ahead.skip_space();
                        clauses::after_pattern(ahead, &mut self.patterns.readings)?;
                    }
                    if !ahead.at_line_end() && !matches!(ahead.peek(), Some(')' | '|' | '&' | ';')) {
                        return Err(ahead.expected("an operator or the end of the group"));
                    }
                }
                _ => {
                    if is_query && outer.is_empty() && self.is_all_cypher(previous_end) {
                        clauses::after_pattern(self.cursor, &mut self.patterns.readings)?;
                    }
                    let atom = self.atom()?;
                    self.add_operand(atom, &mut group)?;
                }
            }
        }
        self.end_group(group).map(drop)
    }

    /// A query may span lines, but lines of bare names are more likely rules that lack their arrows.
    fn parts_two_names(&self, previous_end: usize, next: Cursor<'_>) -> bool {
        let previous = self.cursor.text[..previous_end].chars().next_back();
        previous.is_some_and(is_name_character) && next.peek().is_some_and(is_name_character)
    }

    fn atom(&mut self) -> Result<u32> {
        let at = self.cursor.at;
        let Some((pattern, length)) = self.patterns.read(&mut self.cursor, self.meter)? else {
            let kind = self.word()?;
            return self.add(kind, at);
        };
        self.note_name(pattern.name.clone())?;
        let body = self.add(Kind::Pattern(Box::new(pattern)), at)?;
        length.map_or(Ok(body), |Length { min, max }| self.add(Kind::Repeat { body, min, max }, at))
    }

    fn word(&mut self) -> Result<Kind<'t>> {
        let start = self.cursor;
        if self.cursor.eat("@") {
            return Ok(Kind::Checkpoint(self.cursor.plain_name("a checkpoint's name after `@`")?));
        }
        if self.cursor.eat("$") {
            if self.cursor.word().is_empty() {
                return Ok(Kind::Sequence(0..0));
            }
            let message = "a parameter is a value, so it can stand only in a property map or after WHERE";
            return Err(start.error(start.at..self.cursor.at, message));
        }
        match symbol(&mut self.cursor)? {
            Some(_) if EMPTY_WORDS.contains(&&start.text[start.at..self.cursor.at]) => Ok(Kind::Sequence(0..0)),
            Some((name, role)) => Ok(Kind::Name(name, role)),
            None => Err(start.expected_with_hint(OPERAND, hint_for(start))),
        }
    }

    /// Applies the repetitions after an operand and the `^` before it.
    fn add_operand(&mut self, mut operand: u32, group: &mut Group) -> Result<()> {
        let at = self.tree.nodes[operand as usize].at as usize;
        while let Some(Length { min, max }) = self.repetition(operand)? {
            operand = self.add(Kind::Repeat { body: operand, min, max }, at)?;
        }
        if group.reverses_operand {
            operand = self.add(Kind::Reverse(operand), at)?;
        }
        (group.needs_operand, group.reverses_operand) = (false, false);
        self.meter.account.push(&mut self.operands, operand)
    }

    fn repetition(&mut self, operand: u32) -> Result<Option<Length>> {
        // As in Cypher, a space may part a quantifier from an arrow, or from a group that has one.
        if self.elements.has_arrow(operand) && Length::sees_quantifier(self.cursor.past_space()) {
            self.cursor.skip_space();
        }
        let mut ahead = self.cursor;
        if ahead.eat("*") {
            let digits = ahead.word();
            let is_range = digits.bytes().all(|digit| digit.is_ascii_digit())
                && (ahead.sees("..") || !digits.is_empty() && !self.is_counted_type(digits, ahead));
            if is_range {
                return Length::range(&mut self.cursor, &mut self.patterns.params).map(Some);
            }
        }
        Length::quantifier(&mut self.cursor, &mut self.patterns.params)
    }

    /// Whether the `digits` of `T*2` are a name. `after` stands behind them.
    fn is_counted_type(&mut self, digits: &str, mut after: Cursor<'_>) -> bool {
        after.sees("'")
            || after.variable().is_some()
            || self.patterns.readings.is_symbol(after.text, digits, "a length", "for that, write `T{2}`")
    }

    fn end_alternative(&mut self, group: &mut Group) -> Result<()> {
        self.end_conjunct(group)?;
        let mut conjuncts = self.operands[group.conjuncts..].iter().map(|&part| &self.tree.nodes[part as usize]);
        if conjuncts.clone().all(|node| matches!(node.kind, Kind::Negation(_))) {
            let place = Cursor { at: conjuncts.next().map_or(0, |node| node.at as usize), ..self.cursor };
            return Err(place.error_here(
                "this negation has nothing positive beside it to take pairs from, as in `A & !B`; \
                 every type but some is written as a pattern: -[:!a&!b]->",
            ));
        }
        let conjunction = self.join(group.conjuncts, Kind::Conjunction)?;
        self.meter.account.push(&mut self.operands, conjunction)?;
        (group.conjuncts, group.sequence) = (self.operands.len(), self.operands.len());
        Ok(())
    }

    fn end_conjunct(&mut self, group: &mut Group) -> Result<()> {
        if group.needs_operand {
            return Err(self.cursor.expected(OPERAND));
        }
        self.find_named_nodes(group.sequence, false)?;
        let mut sequence = self.join(group.sequence, Kind::Sequence)?;
        if let Some(at) = group.negation.take() {
            sequence = self.add(Kind::Negation(sequence), at)?;
        }
        self.meter.account.push(&mut self.operands, sequence)?;
        group.sequence = self.operands.len();
        Ok(())
    }

    fn end_group(&mut self, mut group: Group) -> Result<u32> {
        self.end_alternative(&mut group)?;
        self.join(group.alternatives, Kind::Choice)
    }

    /// Takes the operands from `first` on, as one node.
    fn join(&mut self, first: usize, kind: fn(std::ops::Range<u32>) -> Kind<'t>) -> Result<u32> {
        let operands = &self.operands[first..];
        let joined = if let &[only] = operands {
            only
        } else {
            let at = operands.first().map_or(self.cursor.at, |&part| self.tree.nodes[part as usize].at as usize);
            let start = self.tree.parts.len() as u32;
            self.meter.account.extend(&mut self.tree.parts, operands)?;
            self.add(kind(start..self.tree.parts.len() as u32), at)?
        };
        self.operands.truncate(first);
        Ok(joined)
    }

    fn add(&mut self, kind: Kind<'t>, at: usize) -> Result<u32> {
        self.meter.check_stop()?;
        self.cursor.check(Limits::GRAMMAR_PARTS, self.tree.nodes.len() + 1)?;
        self.elements.add(&kind, &self.tree, self.meter)?;
        self.meter.account.push(&mut self.tree.nodes, Node { kind, at: at as u32 })?;
        Ok(self.tree.nodes.len() as u32 - 1)
    }

    fn unclosed(&self, group: Group) -> Error {
        self.cursor.error(group.at..group.at + 1, "this `(` is never closed; expected `)` before the rule ends")
    }
}

fn sees_head(mut cursor: Cursor<'_>) -> bool {
    head_at(&mut cursor).is_some()
}

/// What the writer of something that cannot start an operand probably meant.
fn hint_for(cursor: Cursor<'_>) -> &'static str {
    let follows_name = cursor.text[..cursor.at].chars().next_back().is_some_and(is_name_character);
    match cursor.peek() {
        _ if eat_arrow(&mut { cursor }) => "a rule starts a line or follows `;`, and has one name before its arrow",
        Some('+') => "write `a | b` for a choice, or `a+`, with no space, for one or more",
        Some('*' | '?' | '{') => "a repetition is written against its operand, with no space: `a*`, `a{2,3}`",
        Some('"' | '\'' | '‘' | '“' | '<') => "a name with special characters goes in backticks",
        Some(':' | '-') if follows_name => "a name with special characters goes in backticks",
        Some(':' | '=') => "a rule is written `Head -> body`, and a type by its bare name",
        Some('[') => "an optional part is written `(a b)?`, and a relationship pattern -[:T]->",
        Some(',') => "the parts of a sequence are separated by spaces, and a grammar matches one path at a time",
        Some('!') => {
            "a negation goes after `&`, as in `A & !B`, and every type but some is written as a pattern: -[:!a&!b]->"
        }
        _ => "",
    }
}

/// CFPQ_Data's old header: a line of nonterminals, the start first, and a line of terminals.
struct Header<'t> {
    lines: [Vec<(Cursor<'t>, Cow<'t, str>)>; 2],
}

impl<'t> Header<'t> {
    fn read(cursor: &mut Cursor<'t>) -> Option<Self> {
        let mut ahead = *cursor;
        let mut lines = [Vec::new(), Vec::new()];
        for names in &mut lines {
            while !ahead.at_line_end() && names.len() < Limits::PATTERN_NAMES.max {
                let start = ahead;
                ahead.peek().filter(|&next| is_name_character(next))?;
                names.push((start, ahead.plain_name("").ok()?));
                ahead.skip_blanks();
            }
            ahead.at_line_end().then(|| ahead.skip_space())?;
        }
        sees_head(ahead).then(|| *cursor = ahead)?;
        Some(Self { lines })
    }

    /// Two rules that lack their arrows look like a header too, so it must agree with the rules.
    fn start(self, tree: &Tree<'t>) -> Result<Cow<'t, str>> {
        let heads: HashSet<&str> = tree.rules.iter().filter_map(|rule| rule.head.as_deref()).collect();
        for (names, are_heads) in self.lines.iter().zip([true, false]) {
            if let Some((place, name)) = names.iter().find(|(_, name)| heads.contains(&**name) != are_heads) {
                return Err(place.error_here(format!(
                    "expected `->` in this line; it is no header of nonterminals and terminals, since {} has {} rule",
                    cite(name),
                    if are_heads { "no" } else { "a" },
                )));
            }
        }
        Ok(self.lines[0][0].1.clone())
    }
}
