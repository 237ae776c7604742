//! Cypher's relationship and node patterns.

use std::borrow::Cow;

use super::condition::{Conditions, PREVIOUS, Subject, property_key};
use super::cursor::{Cursor, Name};
use super::group::{Parted, Shared};
use super::labels::{LabelExpression, narrow_types, refuse_parameter};
use super::length::Length;
use super::parameters::Parameters;
use super::readings::Readings;
use super::syntax::Pattern;
use crate::Result;
use crate::limits::{Limits, Meter};
use crate::rsm::terminal::{Direction, EdgeTest, Filter, NodeTest, Terminal, TypeName};
use crate::text::spelling::cite;

/// Words that are values in a property map. Any other lone word there is a variable.
const LITERAL_WORDS: [&str; 6] = ["true", "false", "null", "nan", "inf", "infinity"];

/// Reads the patterns of one text.
pub(super) struct Patterns<'p> {
    pub params: Parameters<'p>,
    pub readings: Readings<'p>,
    /// RSM text has two more forms, to write any terminal: `x_r ELSE ^x`, and a part in a group's condition.
    pub is_rsm_text: bool,
}

impl<'p> Patterns<'p> {
    pub fn new(params: Parameters<'p>, readings: Readings<'p>) -> Self {
        Self { params, readings, is_rsm_text: false }
    }

    /// Whether the `(` at the cursor opens a node pattern, not a group. A lone `(name)` is left to the rules.
    pub fn sees_node(&mut self, mut cursor: Cursor<'_>, meter: &Meter<'_>) -> bool {
        cursor.at += 1;
        cursor.skip_space();
        let first = cursor;
        let named = sees_name(cursor) && cursor.plain_name("").is_ok();
        cursor.skip_space();
        if cursor.eat("{") {
            cursor.skip_space();
            let keyed = sees_name(cursor) && cursor.plain_name("").is_ok();
            cursor.skip_space();
            return cursor.sees(if keyed { ":" } else { "}" });
        }
        if (cursor.sees(":") && !cursor.sees("::=")) || (named && { cursor }.eat_keyword("WHERE")) {
            return true;
        }
        let keyword = [cursor, first].into_iter().find(|&place| named && sees_labels_after_is(place, "){", meter));
        keyword.is_some_and(|mut keyword| {
            !self.readings.is_symbol(cursor.text, keyword.word(), "Cypher's keyword", "for a label, write `(n:A)`")
        })
    }

    /// The pattern at the cursor, if one starts there, with the length in its brackets. A `(` must open a node pattern.
    pub fn read<'t>(
        &mut self,
        cursor: &mut Cursor<'t>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<(Pattern<'t>, Option<Length>)>> {
        let (start, mut ahead) = (cursor.at, *cursor);
        ahead.eat("<");
        let dashed = ahead.eat("-");
        ahead.skip_space();
        let (mut pattern, length) = if cursor.eat("(") {
            (self.node(cursor, meter)?, None)
        } else if dashed && (ahead.sees("[") || ahead.sees("-")) {
            self.relationship(cursor, meter)?
        } else {
            return Ok(None);
        };
        if self.is_rsm_text {
            self.membership(&mut pattern, cursor, meter)?;
        }
        meter.account.charge(size_of::<Pattern<'_>>() + 8 * (cursor.at - start))?;
        Ok(Some((pattern, length)))
    }

    fn node<'t>(&mut self, cursor: &mut Cursor<'t>, meter: &mut Meter<'_>) -> Result<Pattern<'t>> {
        let (mut pattern, mut labels) = (Pattern::any_node(own_name(cursor, meter)?), None);
        if cursor.eat(":") || cursor.eat_keyword("IS") {
            let read = LabelExpression::read(cursor, "a label", meter)?;
            match &mut pattern.terminal {
                Terminal::Node(test) if read.is_conjunction() => test.labels.extend(read.labels().map(str::to_owned)),
                _ => labels = Some(read),
            }
        }
        self.rest(pattern, labels, cursor, meter)
    }

    fn relationship<'t>(
        &mut self,
        cursor: &mut Cursor<'t>,
        meter: &mut Meter<'_>,
    ) -> Result<(Pattern<'t>, Option<Length>)> {
        let points_left = cursor.eat("<");
        cursor.require("-")?;
        cursor.skip_space();
        let mut test = EdgeTest { types: Vec::new(), direction: Direction::Both, filter: Filter::default() };
        let (mut variables, mut length, mut is_possible) = (Vec::new(), None, true);
        let mut pattern = if cursor.eat("[") {
            let name = own_name(cursor, meter)?;
            if cursor.eat(":") || cursor.eat_keyword("IS") {
                match self.listed_types(cursor, &mut variables, meter)? {
                    Some(types) => test.types = types,
                    None => is_possible = self.type_expression(&mut test, cursor, meter)?,
                }
            }
            cursor.skip_space();
            if cursor.sees("*") && !self.is_rsm_text {
                length = Some(Length::range(cursor, &mut self.params)?);
            }
            let pattern = Pattern { terminal: Terminal::Edge(test), variables, name };
            self.rest(pattern, None, cursor, meter)?
        } else {
            Pattern { terminal: Terminal::Edge(test), variables, name: None }
        };
        if !is_possible {
            pattern.forbid(&mut self.params, meter)?;
        }
        cursor.require("-")?;
        if let Terminal::Edge(test) = &mut pattern.terminal {
            test.direction = match (points_left, cursor.eat(">")) {
                (false, true) => Direction::Outgoing,
                (true, false) => Direction::Incoming,
                _ => Direction::Both,
            };
        }
        Ok((pattern, length))
    }

    /// Returns whether any type passes it.
    fn type_expression(&mut self, test: &mut EdgeTest, cursor: &mut Cursor<'_>, meter: &mut Meter<'_>) -> Result<bool> {
        let read = LabelExpression::read(cursor, "a relationship type", meter)?;
        if { *cursor }.variable().is_some() {
            return Err(cursor.error_here("a type with a variable cannot stand beside `!`, `&`, `%` or brackets"));
        }
        let mut conditions = Conditions::new(Subject::Element { name: None, is_node: false }, &mut self.params, meter);
        conditions.labels(read, cursor)?;
        let filter = conditions.finish();
        narrow_types(test, &filter, meter)
    }

    /// `A|B`, after the colon. Their variable, if they have one, becomes the first of `variables`.
    ///
    /// If there is any other operator, it reads nothing.
    fn listed_types<'t>(
        &self,
        end: &mut Cursor<'t>,
        variables: &mut Vec<Cow<'t, str>>,
        meter: &Meter<'_>,
    ) -> Result<Option<Vec<TypeName>>> {
        let (cursor, mut types) = (&mut { *end }, Vec::new());
        let mut first_variable = None;
        let mut type_name = |cursor: &mut Cursor<'t>| {
            cursor.skip_space();
            refuse_parameter(cursor)?;
            let start = *cursor;
            let name: Name<'t> = cursor.name()?.ok_or_else(|| start.expected("a relationship type"))?;
            let variable = name.index.as_ref().map(|index| index.variable);
            if *first_variable.get_or_insert(variable) != variable {
                let message = "the types of one pattern must all hold the same variable, or none; use two patterns";
                return Err(start.error(start.at..cursor.at, message));
            }
            cursor.skip_space();
            Ok(name.pattern())
        };
        loop {
            meter.check_stop()?;
            cursor.check(Limits::PATTERN_NAMES, types.len() + 1)?;
            if matches!(cursor.past_space().peek(), Some('!' | '%' | '(')) {
                return Ok(None);
            }
            let (name, mut inverse) = (type_name(cursor)?, None);
            if self.is_rsm_text && cursor.eat_keyword("ELSE") {
                cursor.require("^")?;
                inverse = Some(type_name(cursor)?);
            }
            types.push(TypeName { name, inverse });
            if !cursor.eat("|") {
                break;
            }
            cursor.skip_space();
            cursor.eat(":");
        }
        if cursor.sees("&") {
            return Ok(None);
        }
        *end = *cursor;
        variables.extend(first_variable.flatten().map(Cow::from));
        Ok(Some(types))
    }

    /// The property map, the `WHERE` and the bracket that closes the pattern. `labels` become a part of its condition.
    fn rest<'t>(
        &mut self,
        mut pattern: Pattern<'t>,
        labels: Option<LabelExpression<'t>>,
        cursor: &mut Cursor<'t>,
        meter: &mut Meter<'_>,
    ) -> Result<Pattern<'t>> {
        let (name, start) = (pattern.name.clone(), cursor.past_space());
        let subject = Subject::Element { name: name.as_deref(), is_node: !pattern.terminal.takes_step() };
        let mut conditions = Conditions::new(subject, &mut self.params, meter);
        labels.into_iter().try_for_each(|labels| conditions.labels(labels, cursor))?;
        *cursor = start;
        let variables = property_map(&mut conditions, cursor)?;
        let has_condition = cursor.eat_keyword("WHERE");
        let mut condition = *cursor;
        let tests_type = has_condition && conditions.condition(cursor)? && pattern.terminal.takes_step();
        *pattern.filter() = conditions.finish();
        cursor.require(if pattern.terminal.takes_step() { "]" } else { ")" })?;
        if tests_type {
            // A type is no property. It is read again, part by part.
            let mut conditions = Conditions::new(subject, &mut self.params, meter);
            property_map(&mut conditions, &mut { start })?;
            *pattern.filter() = conditions.finish();
            let name = name.as_deref().unwrap_or_default();
            let parted = Parted::read(&mut condition, name == PREVIOUS, &mut self.params, meter)?;
            pattern.require(name, &Vec::from_iter(parted.own.into_values().flatten()), &mut self.params, meter)?;
        }
        pattern.note_demanded_labels();
        for variable in variables {
            if self.params.get(variable).is_some() {
                let name = cite(variable);
                self.readings.warn(format!(
                    "{name} in a property map is a variable, which takes any value; the parameter is written {}",
                    cite(&format!("${variable}"))
                ));
            }
            pattern.variables.push(variable.into());
        }
        Ok(pattern)
    }

    /// `AS x IN variable WHERE x.t < y.t`.
    fn membership<'t>(
        &mut self,
        pattern: &mut Pattern<'t>,
        cursor: &mut Cursor<'t>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let word_after = |keyword: &str, cursor: &mut Cursor<'t>| {
            cursor.skip_space();
            cursor.eat_keyword(keyword).then(|| cursor.skip_space()).ok_or_else(|| cursor.expected(&cite(keyword)))
        };
        if !cursor.past_space().eat_keyword("AS") {
            return Ok(());
        }
        word_after("AS", cursor)?;
        let (place, name) = (*cursor, cursor.plain_name("an element's name")?);
        word_after("IN", cursor)?;
        let variable = cursor.identifier().ok_or_else(|| cursor.expected("a variable"))?;
        word_after("WHERE", cursor)?;
        let conjuncts =
            Conditions::new(Subject::Group { names_previous: true }, &mut self.params, meter).conjuncts(cursor)?;
        let shared = Shared::of(&conjuncts, &mut self.params, meter)?;
        let names = &shared.condition.names;
        let element = names.iter().position(|known| *known == name).filter(|_| names.len() > 1);
        let element = element.ok_or_else(|| place.error_here("the condition must read this element and another"))?;
        pattern.join(&shared, element, variable.into(), meter)
    }
}

impl<'t> Pattern<'t> {
    pub fn any_node(name: Option<Cow<'t, str>>) -> Self {
        let test = NodeTest { labels: Vec::new(), filter: Filter::default() };
        Self { terminal: Terminal::Node(test), variables: Vec::new(), name }
    }
}

/// Reads the map, if there is one, and the space after it. Returns its variables.
fn property_map<'t>(conditions: &mut Conditions<'t, '_, '_, '_>, cursor: &mut Cursor<'t>) -> Result<Vec<&'t str>> {
    let mut variables = Vec::new();
    if cursor.sees("$") {
        return Err(cursor.error_here("a parameter is a value, and cannot stand for a property map"));
    }
    if cursor.eat("{") {
        cursor.skip_space();
        while !cursor.eat("}") {
            let key = property_key(cursor)?;
            cursor.require(":")?;
            cursor.skip_space();
            match lone_variable(cursor) {
                Some(variable) => {
                    conditions.capture(&key, cursor)?;
                    variables.push(variable);
                }
                None => conditions.entry(&key, cursor)?,
            }
            cursor.skip_space();
            if !cursor.eat(",") && !cursor.sees("}") {
                return Err(cursor.expected("`,` or `}`"));
            }
            cursor.skip_space();
        }
    }
    cursor.skip_space();
    Ok(variables)
}

fn sees_name(cursor: Cursor<'_>) -> bool {
    cursor.sees("`") || { cursor }.identifier().is_some()
}

/// Whether `IS` and labels are at the cursor, and then `WHERE` or one of `ends`.
fn sees_labels_after_is(mut cursor: Cursor<'_>, ends: &str, meter: &Meter<'_>) -> bool {
    // An error costs a pass over the text before it, so the reader gets none of that.
    cursor = Cursor::new(cursor.rest());
    cursor.eat_keyword("IS")
        && !cursor.past_space().eat_keyword("WHERE")
        && LabelExpression::read(&mut cursor, "", meter).is_ok()
        && (cursor.past_space().peek().is_some_and(|next| ends.contains(next))
            || cursor.past_space().eat_keyword("WHERE"))
}

/// The name by which a `WHERE` knows the node or relationship.
fn own_name<'t>(cursor: &mut Cursor<'t>, meter: &Meter<'_>) -> Result<Option<Cow<'t, str>>> {
    cursor.skip_space();
    let is_named =
        sees_name(*cursor) && !{ *cursor }.eat_keyword("WHERE") && !sees_labels_after_is(*cursor, ")]{*", meter);
    let name = is_named.then(|| cursor.plain_name("a name")).transpose()?;
    cursor.skip_space();
    Ok(name)
}

/// A word that is all of a value in a property map.
fn lone_variable<'t>(cursor: &mut Cursor<'t>) -> Option<&'t str> {
    let mut ahead = *cursor;
    let word = ahead.identifier().filter(|word| !LITERAL_WORDS.iter().any(|known| word.eq_ignore_ascii_case(known)))?;
    ahead.skip_space();
    (ahead.sees(",") || ahead.sees("}")).then(|| *cursor = ahead)?;
    Some(word)
}
