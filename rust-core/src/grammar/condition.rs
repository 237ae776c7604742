//! The property map and the `WHERE` of one pattern, to a [`Filter`].
//!
//! Conditions are read by operator precedence, with a stack of their own, so brackets may nest deeply.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::literal::literal;
use super::written_name;
use crate::Result;
use crate::limits::{Limits, Meter};
use crate::rsm::predicate::{Operation, Predicate};
use crate::rsm::terminal::Filter;
use crate::rsm::value::{Comparison, Params, Value};
use crate::text::spelling::{cite, hint};

const COMPARISONS: [(&str, Comparison); 6] = [
    ("<=", Comparison::AtMost),
    (">=", Comparison::AtLeast),
    ("<>", Comparison::Unequal),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
    ("=", Comparison::Equal),
];

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Bracket,
    Or,
    Xor,
    And,
    Not,
    Comparison,
    Membership,
}

/// The filter of a pattern, as far as it has been read.
pub(super) struct Conditions<'a, 'm> {
    /// The pattern's name in the text, and the name that it gets in the predicate's text.
    name: Option<&'a str>,
    new_name: &'static str,
    params: Option<&'a Params>,
    meter: &'a mut Meter<'m>,
    pub uses_params: bool,
    keys: FxHashMap<String, usize>,
    captures: Vec<usize>,
    predicate: Predicate,
    /// Operators that wait for their right side; `None` is an open bracket.
    pending: Vec<(Level, Option<Operation>)>,
}

/// The value of a literal that is all of `text`.
pub fn parse_value(text: &str) -> Result<Value> {
    let (mut cursor, mut meter) = (Cursor::new(text), Meter::default());
    let mut conditions = Conditions::new(None, "", None, &mut meter);
    conditions.operand(&mut cursor, 0)?;
    cursor.skip_space();
    match conditions.predicate.operations.pop() {
        Some(Operation::Constant(value)) if cursor.peek().is_none() => Ok(value),
        _ => Err(cursor.expected("the end of the value")),
    }
}

impl<'a, 'm> Conditions<'a, 'm> {
    pub fn new(
        name: Option<&'a str>,
        new_name: &'static str,
        params: Option<&'a Params>,
        meter: &'a mut Meter<'m>,
    ) -> Self {
        let (keys, captures, predicate, pending) = Default::default();
        Self { name, new_name, params, meter, uses_params: false, keys, captures, predicate, pending }
    }

    pub fn finish(self) -> Filter {
        let mut keys = vec![String::new(); self.keys.len()];
        self.keys.into_iter().for_each(|(key, at)| keys[at] = key);
        let predicate = (!self.predicate.operations.is_empty()).then(|| Arc::new(self.predicate));
        Filter { keys, captures: self.captures, predicate }
    }

    /// `key: variable`, after the variable.
    pub fn capture(&mut self, key: &str, cursor: &Cursor<'_>) -> Result<()> {
        cursor.check(Limits::PATTERN_NAMES, self.captures.len() + 1)?;
        let key = self.key(key, cursor)?;
        self.captures.push(key);
        Ok(())
    }

    /// `key: value`, before the value.
    pub fn entry(&mut self, key: &str, cursor: &mut Cursor<'_>) -> Result<()> {
        let follows = self.begin_conjunct();
        self.property(key, cursor)?;
        self.write(" = ");
        self.operand(cursor, 0)?;
        self.emit(Operation::Compare(Comparison::Equal))?;
        if follows { self.emit(Operation::And) } else { Ok(()) }
    }

    /// What follows `WHERE`, up to the first thing that is no part of it.
    pub fn condition(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let follows = self.begin_conjunct();
        self.write(if follows { "(" } else { "" });
        let mut brackets = 0;
        loop {
            brackets += self.prefixes(cursor)?;
            self.operand(cursor, 0)?;
            brackets -= self.suffixes(cursor, brackets)?;
            if !self.infix(cursor)? {
                break;
            }
        }
        if brackets > 0 {
            return Err(cursor.expected("an operator or `)`"));
        }
        self.reduce(Level::Or)?;
        self.write(if follows { ")" } else { "" });
        if follows { self.emit(Operation::And) } else { Ok(()) }
    }

    fn begin_conjunct(&mut self) -> bool {
        let follows = !self.predicate.operations.is_empty();
        self.write(if follows { " AND " } else { "" });
        follows
    }

    /// `NOT`s and opening brackets. Returns how many brackets there were.
    fn prefixes(&mut self, cursor: &mut Cursor<'_>) -> Result<usize> {
        let mut brackets = 0;
        loop {
            cursor.skip_space();
            cursor.check(Limits::NESTING, self.pending.len())?;
            if cursor.eat_keyword("NOT") {
                self.write("NOT ");
                self.pending.push((Level::Not, Some(Operation::Not)));
            } else if cursor.eat("(") {
                self.write("(");
                self.pending.push((Level::Bracket, None));
                brackets += 1;
            } else {
                return Ok(brackets);
            }
        }
    }

    /// Tests for null, and at most `open` closing brackets. Returns how many of those there were.
    fn suffixes(&mut self, cursor: &mut Cursor<'_>, open: usize) -> Result<usize> {
        let mut brackets = 0;
        loop {
            cursor.skip_space();
            if cursor.eat_keyword("IS") {
                cursor.skip_space();
                let is_negated = cursor.eat_keyword("NOT");
                require_keyword(cursor, "NULL")?;
                self.reduce(Level::Membership)?;
                self.emit(Operation::IsNull)?;
                self.write(if is_negated { " IS NOT NULL" } else { " IS NULL" });
                if is_negated {
                    self.emit(Operation::Not)?;
                }
            } else if brackets < open && cursor.eat(")") {
                self.reduce(Level::Or)?;
                self.pending.pop();
                self.write(")");
                brackets += 1;
            } else {
                return Ok(brackets);
            }
        }
    }

    /// Returns whether there was an operator.
    fn infix(&mut self, cursor: &mut Cursor<'_>) -> Result<bool> {
        if cursor.sees("!=") {
            return Err(cursor.error(cursor.at..cursor.at + 2, "Cypher writes this as `<>`"));
        }
        if cursor.sees("=~") || matches!(cursor.peek(), Some('+' | '-' | '*' | '/' | '%' | '^' | '[' | '.' | ':' | '|'))
        {
            return Err(cursor.error_here(
                "this operator is not supported; a condition compares properties, literals and parameters",
            ));
        }
        if let Some(&(text, comparison)) = COMPARISONS.iter().find(|known| cursor.eat(known.0)) {
            self.reduce(Level::Membership)?;
            // `a < b < c` is `a < b AND b < c`.
            if let Some((Level::Comparison, earlier)) = self.pending.last_mut()
                && let Some(Operation::Compare(earlier)) = earlier.replace(Operation::And)
            {
                self.emit(Operation::CompareAndKeep(earlier))?;
            }
            self.pending.push((Level::Comparison, Some(Operation::Compare(comparison))));
            self.write(&format!(" {text} "));
            return Ok(true);
        }
        let operators = [
            ("OR", Level::Or, Operation::Or),
            ("XOR", Level::Xor, Operation::Xor),
            ("AND", Level::And, Operation::And),
            ("IN", Level::Membership, Operation::In),
            ("CONTAINS", Level::Membership, Operation::Contains),
            ("STARTS", Level::Membership, Operation::StartsWith),
            ("ENDS", Level::Membership, Operation::EndsWith),
        ];
        let Some((word, level, operation)) = operators.into_iter().find(|known| cursor.eat_keyword(known.0)) else {
            return Ok(false);
        };
        self.write(&format!(" {word} "));
        if matches!(operation, Operation::StartsWith | Operation::EndsWith) {
            require_keyword(cursor, "WITH")?;
            self.write("WITH ");
        }
        self.reduce(level)?;
        self.pending.push((level, Some(operation)));
        Ok(true)
    }

    /// Emits the pending operators that bind at least as tightly as `level`.
    fn reduce(&mut self, level: Level) -> Result<()> {
        while let Some((_, Some(operation))) = self.pending.pop_if(|top| top.0 >= level) {
            let is_constant =
                |last: &mut Operation| operation == Operation::In && matches!(last, Operation::Constant(_));
            match self.predicate.operations.pop_if(is_constant) {
                Some(Operation::Constant(list)) => {
                    self.meter.account.charge(2 * list.heap_bytes())?;
                    self.meter.spend(list.heap_bytes() / size_of::<Value>())?;
                    self.emit(Operation::in_constant(list))?;
                }
                _ => self.emit(operation)?,
            }
        }
        Ok(())
    }

    /// A literal, a parameter, a property, or a list of them within `depth` others.
    fn operand(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Result<()> {
        cursor.skip_space();
        let start = *cursor;
        if cursor.sees("[") {
            return self.list(cursor, depth);
        }
        let constant = if cursor.eat("$") { Some(self.parameter(cursor)?) } else { literal(cursor)? };
        if let Some(value) = constant {
            self.write(&cursor.text[start.at..cursor.at]);
            return self.emit(Operation::Constant(value));
        }
        let name = cursor.plain_name("a property, a literal or a parameter")?;
        let span = start.at..cursor.at;
        cursor.skip_space();
        if cursor.sees("(") || cursor.sees("{") {
            return Err(cursor.error(span, "functions and subqueries are not supported in a pattern"));
        }
        if self.name != Some(&name) {
            let own = self.name.map_or("give the pattern a name, as in `(n WHERE n.age > 3)`".to_owned(), |own| {
                format!("a condition sees only the properties of its own pattern, {}", cite(own))
            });
            return Err(cursor.error(span, format!("{} is not known here; {own}", cite(&name))));
        }
        cursor.require(".")?;
        cursor.skip_space();
        let key = cursor.plain_name("a property key")?;
        self.property(&key, cursor)
    }

    fn list(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Result<()> {
        cursor.check(Limits::LIST_DEPTH, depth + 1)?;
        cursor.require("[")?;
        self.write("[");
        let (first, mut len) = (self.predicate.operations.len(), 0);
        cursor.skip_space();
        while !cursor.eat("]") {
            if len > 0 && !cursor.eat(",") {
                return Err(cursor.expected("`,` or `]`"));
            }
            self.write(if len > 0 { ", " } else { "" });
            self.operand(cursor, depth + 1)?;
            len += 1;
            cursor.skip_space();
        }
        self.write("]");
        let constant =
            |item: &Operation| if let Operation::Constant(value) = item { Some(value.clone()) } else { None };
        let Some(items) = self.predicate.operations[first..].iter().map(constant).collect() else {
            return self.emit(Operation::List(len));
        };
        self.predicate.operations.truncate(first);
        self.emit(Operation::Constant(Value::List(items)))
    }

    /// After the `$`.
    fn parameter(&mut self, cursor: &mut Cursor<'_>) -> Result<Value> {
        let start = cursor.at - 1;
        let name = cursor.plain_name("a parameter's name")?;
        self.uses_params = true;
        self.params.and_then(|params| params.get(&*name)).cloned().ok_or_else(|| {
            let advice = hint(&name, self.params.into_iter().flat_map(|params| params.keys().map(String::as_str)));
            cursor.error(start..cursor.at, format!("no value was given for the parameter {}{advice}", cite(&name)))
        })
    }

    fn property(&mut self, key: &str, cursor: &Cursor<'_>) -> Result<()> {
        self.write(&format!("{}.{}", self.new_name, written_name(key)));
        let key = self.key(key, cursor)?;
        self.emit(Operation::Property(key))
    }

    fn key(&mut self, key: &str, cursor: &Cursor<'_>) -> Result<usize> {
        let next = self.keys.len();
        cursor.check(Limits::PATTERN_NAMES, next)?;
        Ok(*self.keys.entry(key.to_owned()).or_insert(next))
    }

    fn emit(&mut self, operation: Operation) -> Result<()> {
        self.meter.spend(16)?;
        self.meter.account.push(&mut self.predicate.operations, operation)
    }

    fn write(&mut self, text: &str) {
        self.predicate.text.push_str(text);
    }
}

fn require_keyword(cursor: &mut Cursor<'_>, keyword: &str) -> Result<()> {
    cursor.skip_space();
    if cursor.eat_keyword(keyword) { Ok(()) } else { Err(cursor.expected(&cite(keyword))) }
}
