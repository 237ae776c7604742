//! Reads an expression by operator precedence, with a stack of its own, so brackets may nest deeply.

use super::{Conditions, Conjunct, PREVIOUS, Subject, next_token, property_key, unknown};
use crate::Result;
use crate::grammar::cursor::Cursor;
use crate::grammar::labels::LabelExpression;
use crate::grammar::literal::literal;
use crate::limits::Limits;
use crate::rsm::predicate::Operation;
use crate::rsm::value::{Arithmetic, Comparison, Value};
use crate::text::spelling::cite;

const ARITHMETIC: [(&str, Level, Arithmetic); 5] = [
    ("+", Level::Sum, Arithmetic::Add),
    ("-", Level::Sum, Arithmetic::Subtract),
    ("*", Level::Product, Arithmetic::Multiply),
    ("/", Level::Product, Arithmetic::Divide),
    ("%", Level::Product, Arithmetic::Remainder),
];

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
pub(super) enum Level {
    Bracket,
    Or,
    Xor,
    And,
    Not,
    Comparison,
    Membership,
    Sum,
    Product,
    Sign,
}

impl<'t> Conditions<'t, '_, '_, '_> {
    /// The cursor stays right after its last character.
    pub(super) fn expression(&mut self, cursor: &mut Cursor<'t>) -> Result<()> {
        self.conjuncts.clear();
        self.conjuncts.push(Conjunct::at(*cursor));
        let mut brackets = 0;
        loop {
            brackets += self.prefixes(cursor)?;
            self.operand(cursor, 0)?;
            brackets -= self.suffixes(cursor, brackets)?;
            let mut ahead = next_token(*cursor);
            let level = self.infix(&mut ahead)?;
            if let Some(last) = self.conjuncts.last_mut().filter(|_| brackets == 0) {
                last.text.text = &cursor.text[..cursor.at];
                last.is_loose |= matches!(level, Some(Level::Or | Level::Xor));
            }
            match level {
                None if brackets > 0 => return Err(ahead.expected("an operator or `)`")),
                None => return self.reduce(Level::Or),
                Some(Level::And) if brackets == 0 && matches!(self.subject, Subject::Group { .. }) => {
                    self.meter.account.push(&mut self.conjuncts, Conjunct::at(ahead))?;
                }
                Some(_) => {}
            }
            *cursor = ahead;
        }
    }

    /// `NOT`s, signs and opening brackets. Returns how many brackets there were.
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
            } else if matches!(cursor.peek(), Some('-' | '+')) && literal(&mut { *cursor })?.is_none() {
                if cursor.sees("-") {
                    self.write("-");
                    self.pending.push((Level::Sign, Some(Operation::Negate)));
                }
                cursor.at += 1;
            } else {
                return Ok(brackets);
            }
        }
    }

    /// Tests for null, and at most `open` closing brackets. Returns how many of those there were.
    fn suffixes(&mut self, end: &mut Cursor<'_>, open: usize) -> Result<usize> {
        let mut brackets = 0;
        loop {
            let cursor = &mut next_token(*end);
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
            *end = *cursor;
        }
    }

    /// The level of the operator, if there is one.
    fn infix(&mut self, cursor: &mut Cursor<'_>) -> Result<Option<Level>> {
        if cursor.sees("!=") {
            return Err(cursor.error(cursor.at..cursor.at + 2, "Cypher writes this as `<>`"));
        }
        if cursor.sees("=~") || cursor.sees("||") || matches!(cursor.peek(), Some('^' | '[' | '.' | ':')) {
            return Err(cursor.error_here(
                "this operator is not supported; a condition compares properties, literals and parameters, \
                 and calculates with `+`, `-`, `*`, `/` and `%`",
            ));
        }
        if let Some(&(text, level, arithmetic)) = ARITHMETIC.iter().find(|known| cursor.sees(known.0)) {
            self.calculations += 1;
            cursor.check(Limits::ARITHMETIC, self.calculations)?;
            cursor.at += text.len();
            self.reduce(level)?;
            self.pending.push((level, Some(Operation::Calculate(arithmetic))));
            self.write(&format!(" {text} "));
            return Ok(Some(level));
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
            return Ok(Some(Level::Comparison));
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
            return Ok(None);
        };
        self.write(&format!(" {word} "));
        if matches!(operation, Operation::StartsWith | Operation::EndsWith) {
            require_keyword(cursor, "WITH")?;
            self.write("WITH ");
        }
        self.reduce(level)?;
        self.pending.push((level, Some(operation)));
        Ok(Some(level))
    }

    /// Emits the pending operators that bind at least as tightly as `level`.
    fn reduce(&mut self, level: Level) -> Result<()> {
        while let Some((_, Some(operation))) = self.pending.pop_if(|top| top.0 >= level) {
            if let (Operation::Calculate(arithmetic), [.., Operation::Constant(left), Operation::Constant(right)]) =
                (&operation, &self.predicate.operations[..])
            {
                let result = arithmetic.apply(left, right);
                self.meter.account.charge(result.heap_bytes())?;
                self.predicate.operations.truncate(self.predicate.operations.len() - 2);
                self.emit(Operation::Constant(result))?;
                continue;
            }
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

    /// A literal, a parameter, a property, a test of labels, or a list of them within `depth` others.
    pub(super) fn operand(&mut self, cursor: &mut Cursor<'t>, depth: usize) -> Result<()> {
        cursor.skip_space();
        let start = *cursor;
        if cursor.sees("[") {
            return self.list(cursor, depth);
        }
        let constant = if cursor.sees("$") { Some(self.params.read(cursor)?) } else { literal(cursor)? };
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
        let element = match self.subject {
            Subject::Element { name: own, .. } if own == Some(&name) => {
                self.write(self.own_name());
                0
            }
            Subject::Element { is_node: false, .. } | Subject::Group { names_previous: false } if name == PREVIOUS => {
                return self.previous(cursor);
            }
            Subject::Element { name: own, .. } => return Err(cursor.error(span, unknown(&name, own))),
            Subject::Group { .. } => self.element(name, start)?,
        };
        let mut ahead = *cursor;
        let is_test =
            ahead.eat_keyword("IS") && !["NULL", "NOT"].iter().any(|word| ahead.past_space().eat_keyword(word));
        if is_test || cursor.sees(":") {
            *cursor = if is_test { ahead } else { Cursor { at: cursor.at + 1, ..*cursor } };
            let labels = LabelExpression::read(cursor, "a label or a type", self.meter)?;
            return self.test_labels(element, labels, cursor);
        }
        if !cursor.eat(".") {
            let hint = "a condition reads properties and labels, and cannot compare nodes or relationships themselves";
            return Err(cursor.expected_with_hint("`.`", hint));
        }
        cursor.skip_space();
        let key = property_key(cursor)?;
        self.conjuncts.last_mut().into_iter().for_each(|last| last.reads_properties = true);
        self.property(element, &key, cursor)
    }

    fn list(&mut self, cursor: &mut Cursor<'t>, depth: usize) -> Result<()> {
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
}

fn require_keyword(cursor: &mut Cursor<'_>, keyword: &str) -> Result<()> {
    cursor.skip_space();
    if cursor.eat_keyword(keyword) { Ok(()) } else { Err(cursor.expected(&cite(keyword))) }
}
