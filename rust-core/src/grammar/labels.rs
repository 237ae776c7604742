//! Cypher's label and type expressions: `A|B`, `!A`, `A&!(B|C)`, `%`.

use std::borrow::Cow;
use std::ops::Range;

use super::cursor::Cursor;
use super::symbols::written_name;
use crate::Result;
use crate::limits::{Limits, Meter};
use crate::rsm::predicate::Operation;
use crate::rsm::terminal::{ANY_LABEL, EdgeTest, Filter, NamePattern, TypeName, tested_label};
use crate::rsm::value::Value;

#[derive(Default)]
pub(super) struct LabelExpression<'t> {
    /// In postfix order.
    pub parts: Vec<Part<'t>>,
    pub text: String,
}

pub(super) enum Part<'t> {
    Label(Cow<'t, str>),
    Operator(Operation),
}

/// In the order of how tightly they bind.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Operator {
    Bracket,
    Or,
    And,
    Not,
}

impl<'t> LabelExpression<'t> {
    /// What follows `:` or `IS`. The cursor stays right after its last character.
    pub fn read(cursor: &mut Cursor<'t>, what: &str, meter: &Meter<'_>) -> Result<Self> {
        let (mut read, mut pending, mut brackets) = (Self::default(), Vec::new(), 0);
        let (mut colon, mut names) = (None, 0);
        loop {
            cursor.skip_space();
            meter.check_stop()?;
            cursor.check(Limits::NESTING, pending.len())?;
            if let Some(&(text, operator)) =
                [("!", Operator::Not), ("(", Operator::Bracket)].iter().find(|it| cursor.eat(it.0))
            {
                brackets += usize::from(operator == Operator::Bracket);
                read.text.push_str(text);
                pending.push(operator);
                continue;
            }
            names += 1;
            cursor.check(Limits::PATTERN_NAMES, names)?;
            read.label(cursor, what)?;
            let mut ahead = cursor.past_space();
            while brackets > 0 && ahead.eat(")") {
                read.reduce(&mut pending, Operator::Or);
                pending.pop();
                read.text.push(')');
                (brackets, *cursor, ahead) = (brackets - 1, ahead, ahead.past_space());
            }
            colon = colon.or(ahead.sees(":").then_some(ahead));
            let (text, operator) = if ahead.eat("|") {
                ahead.skip_space();
                ahead.eat(":");
                ('|', Operator::Or)
            } else if ahead.eat("&") || ahead.eat(":") {
                ('&', Operator::And)
            } else if brackets > 0 {
                return Err(ahead.expected("`|`, `&` or `)`"));
            } else {
                break;
            };
            *cursor = ahead;
            read.reduce(&mut pending, operator);
            read.text.push(text);
            pending.push(operator);
        }
        read.reduce(&mut pending, Operator::Or);
        match colon {
            Some(colon) if !read.is_conjunction() => {
                Err(colon.error_here("beside `|`, `!` or `%`, write `&` for this `:`"))
            }
            _ => Ok(read),
        }
    }

    /// Whether it only lists labels that must all be there.
    pub fn is_conjunction(&self) -> bool {
        self.parts.iter().all(|part| match part {
            Part::Label(label) => label != ANY_LABEL,
            Part::Operator(operation) => *operation == Operation::And,
        })
    }

    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.parts.iter().filter_map(|part| if let Part::Label(label) = part { Some(&**label) } else { None })
    }

    fn label(&mut self, cursor: &mut Cursor<'t>, what: &str) -> Result<()> {
        refuse_parameter(cursor)?;
        let label = if cursor.eat("%") { ANY_LABEL.into() } else { cursor.plain_name(what)? };
        self.text.push_str(&if label == ANY_LABEL { "%".into() } else { written_name(&label) });
        self.parts.push(Part::Label(label));
        Ok(())
    }

    fn reduce(&mut self, pending: &mut Vec<Operator>, loosest: Operator) {
        while let Some(operator) = pending.pop_if(|top| *top >= loosest) {
            self.parts.push(Part::Operator(match operator {
                Operator::Not => Operation::Not,
                Operator::And => Operation::And,
                Operator::Or | Operator::Bracket => Operation::Or,
            }));
        }
    }
}

pub(super) fn refuse_parameter(cursor: &Cursor<'_>) -> Result<()> {
    match cursor.sees("$") {
        true => Err(cursor.error_here("a parameter is a value, and cannot stand for a label or a type")),
        false => Ok(()),
    }
}

/// The labels without which the condition of `filter` is never true. A store can find the vertices that have those.
pub(super) fn demanded_labels(filter: &Filter) -> Vec<&str> {
    let Some(predicate) = filter.predicate.as_ref() else { return Vec::new() };
    let demanded = |part: Range<usize>| match predicate.operations[part] {
        [Operation::Property(key)] => tested_label(&filter.keys[key]).filter(|&label| label != ANY_LABEL),
        _ => None,
    };
    predicate.conjuncts().into_iter().filter_map(demanded).collect()
}

/// Leaves `test` those of its types that pass `filter`, whose keys are all tests of types. Its names have no variable.
///
/// A relationship has one type. So it is enough to try each type that is named, and one that is not.
/// Returns false, and changes nothing, if no type is left.
pub(super) fn narrow_types(test: &mut EdgeTest, filter: &Filter, meter: &mut Meter<'_>) -> Result<bool> {
    let Some(predicate) = &filter.predicate else { return Ok(true) };
    let tested = Vec::from_iter(filter.keys.iter().filter_map(|key| tested_label(key)));
    let mut passes = |name: &str| {
        meter.spend(predicate.operations.len())?;
        let truths = tested.iter().map(|&tested| Value::Boolean(tested == name || tested == ANY_LABEL));
        Ok(predicate.holds(&Vec::from_iter(truths)))
    };
    let excluded = test.excluded_types().unwrap_or_default();
    let takes_others = test.is_open() && passes(ANY_LABEL)?;
    let candidates = match test.is_open() {
        true => Vec::from_iter(tested.iter().copied().filter(|&name| name != ANY_LABEL)),
        false => Vec::from_iter(test.types.iter().filter_map(|each| each.name.exact())),
    };
    let mut listed = if takes_others { excluded.to_vec() } else { Vec::new() };
    for name in candidates {
        if excluded.binary_search_by_key(&name, String::as_str).is_err() && passes(name)? != takes_others {
            listed.push(name.to_owned());
        }
    }
    let names = match (takes_others, listed.is_empty()) {
        (false, true) => return Ok(false),
        (true, false) => {
            listed.sort_unstable();
            vec![NamePattern::AllBut(listed)]
        }
        _ => listed.into_iter().map(NamePattern::Exact).collect(),
    };
    test.types = names.into_iter().map(|name| TypeName { name, inverse: None }).collect();
    Ok(true)
}
