//! Property maps and what follows `WHERE`, to a [`Filter`].

mod expression;

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::expression::Level;
use super::characters::is_line_end;
use super::cursor::Cursor;
use super::labels::{LabelExpression, Part};
use super::parameters::Parameters;
use super::symbols::{head_at, written_name};
use crate::Result;
use crate::limits::{Limits, Meter};
use crate::rsm::predicate::{Operation, Predicate};
use crate::rsm::terminal::{Filter, label_key, tested_label};
use crate::rsm::value::{Comparison, Value};
use crate::text::spelling::cite;

pub(super) const PREVIOUS: &str = "previous";

/// What a condition is about.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    /// One node or relationship, which the predicate's text calls `n` or `r`.
    Element { name: Option<&'a str>, is_node: bool },
    /// Whatever elements it names.
    Group { names_previous: bool },
}

/// A part of a condition's top-level `AND`.
pub(super) struct Conjunct<'t> {
    /// At its start, in a text that ends with it.
    pub text: Cursor<'t>,
    /// The distinct elements that it reads, each with its first place.
    pub names: Vec<(Cow<'t, str>, Cursor<'t>)>,
    pub tests_labels: bool,
    pub reads_properties: bool,
    pub reads_previous: bool,
    /// Whether it has `OR` or `XOR` outside all brackets.
    is_loose: bool,
}

/// A condition, as far as it has been read.
pub(super) struct Conditions<'t, 'a, 'p, 'm> {
    subject: Subject<'a>,
    params: &'a mut Parameters<'p>,
    meter: &'a mut Meter<'m>,
    /// Of a group's elements.
    names: FxHashMap<Cow<'t, str>, usize>,
    /// By element and key, the position among the predicate's properties.
    keys: FxHashMap<(usize, String), usize>,
    /// All but its keys and its predicate.
    filter: Filter,
    predicate: Predicate,
    /// Operators that wait for their right side; `None` is an open bracket.
    pending: Vec<(Level, Option<Operation>)>,
    calculations: usize,
    /// Those of the last expression. The last one is being read.
    conjuncts: Vec<Conjunct<'t>>,
}

/// The value of a literal that is all of `text`.
pub fn parse_value(text: &str) -> Result<Value> {
    let (mut cursor, mut params, mut meter) = (Cursor::new(text), Parameters::default(), Meter::default());
    let mut conditions = Conditions::new(Subject::Element { name: None, is_node: true }, &mut params, &mut meter);
    conditions.operand(&mut cursor, 0)?;
    cursor.skip_space();
    match conditions.predicate.operations.pop() {
        Some(Operation::Constant(value)) if cursor.peek().is_none() => Ok(value),
        _ => Err(cursor.expected("the end of the value")),
    }
}

impl<'t> Conjunct<'t> {
    fn at(text: Cursor<'t>) -> Self {
        let (names, tests_labels, reads_properties, reads_previous, is_loose) = Default::default();
        Self { text: text.past_space(), names, tests_labels, reads_properties, reads_previous, is_loose }
    }
}

impl<'t, 'a, 'p, 'm> Conditions<'t, 'a, 'p, 'm> {
    pub fn new(subject: Subject<'a>, params: &'a mut Parameters<'p>, meter: &'a mut Meter<'m>) -> Self {
        let (names, keys, filter, predicate, pending, calculations, conjuncts) = Default::default();
        Self { subject, params, meter, names, keys, filter, predicate, pending, calculations, conjuncts }
    }

    /// Goes on with a filter that [`Self::finish`] has made.
    pub fn resume(
        mut filter: Filter,
        subject: Subject<'a>,
        params: &'a mut Parameters<'p>,
        meter: &'a mut Meter<'m>,
    ) -> Result<Self> {
        let mut predicate = filter.predicate.take().and_then(Arc::into_inner).unwrap_or_default();
        meter.spend(filter.keys.len() + predicate.operations.len())?;
        if matches!(predicate.operations.last(), Some(Operation::Or | Operation::Xor)) {
            predicate.text = format!("({})", predicate.text);
        }
        let keys = filter.keys.drain(..).enumerate().map(|(at, key)| ((0, key), at)).collect();
        let calculations = predicate.operations.iter().filter(|it| matches!(it, Operation::Calculate(_))).count();
        Ok(Self { keys, filter, predicate, calculations, ..Self::new(subject, params, meter) })
    }

    pub fn finish(mut self) -> Filter {
        let filter = std::mem::take(&mut self.filter);
        let (_, keys, mut predicate) = self.finish_group();
        if !predicate.previous_keys.is_empty() {
            predicate.first_parts = predicate.conjuncts();
            let is_previous = |operation: &Operation| matches!(operation, Operation::Previous(_));
            predicate.first_parts.retain(|part| !predicate.operations[part.clone()].iter().any(is_previous));
        }
        let predicate = (!predicate.operations.is_empty()).then(|| Arc::new(predicate));
        Filter { keys: keys.into_iter().map(|key| key.1).collect(), predicate, ..filter }
    }

    /// The names of the elements, the element and the key of each of the predicate's properties, and the predicate.
    pub fn finish_group(self) -> (Vec<String>, Vec<(usize, String)>, Predicate) {
        (in_order(self.names).into_iter().map(Cow::into_owned).collect(), in_order(self.keys), self.predicate)
    }

    /// `key: variable`, after the variable.
    pub fn capture(&mut self, key: &str, cursor: &Cursor<'_>) -> Result<()> {
        cursor.check(Limits::PATTERN_NAMES, self.filter.captures.len() + 1)?;
        let key = self.key(0, key, cursor)?;
        self.filter.captures.push(key);
        Ok(())
    }

    /// `key: value`, before the value.
    pub fn entry(&mut self, key: &str, cursor: &mut Cursor<'t>) -> Result<()> {
        let follows = self.begin_conjunct();
        self.write(self.own_name());
        self.property(0, key, cursor)?;
        self.write(" = ");
        let value = self.predicate.text.len();
        self.expression(cursor)?;
        if !matches!(self.predicate.operations.last(), Some(Operation::Constant(_) | Operation::Property(_))) {
            self.predicate.text.insert(value, '(');
            self.write(")");
        }
        self.emit(Operation::Compare(Comparison::Equal))?;
        if follows { self.emit(Operation::And) } else { Ok(()) }
    }

    /// The labels or types that follow the pattern's name.
    pub fn labels(&mut self, labels: LabelExpression<'t>, cursor: &Cursor<'_>) -> Result<()> {
        self.write(self.own_name());
        self.test_labels(0, labels, cursor)
    }

    /// What follows `WHERE`, up to the first thing that is no part of it. Returns whether it tests a label or a type.
    pub fn condition(&mut self, cursor: &mut Cursor<'t>) -> Result<bool> {
        self.add(cursor, true)?;
        Ok(self.conjuncts.iter().any(|conjunct| conjunct.tests_labels))
    }

    /// Reads what follows `WHERE` only to part it. [`Self::conjunct`] takes the parts.
    pub fn conjuncts(mut self, cursor: &mut Cursor<'t>) -> Result<Vec<Conjunct<'t>>> {
        self.expression(cursor)?;
        if !self.conjuncts.iter().any(|conjunct| conjunct.is_loose) {
            return Ok(self.conjuncts);
        }
        // `a AND b OR c` is one part.
        let text = Cursor { text: &cursor.text[..cursor.at], at: self.conjuncts[0].text.at };
        let mut whole = Conjunct { is_loose: true, ..Conjunct::at(text) };
        for part in self.conjuncts {
            whole.names.extend(part.names);
            whole.tests_labels |= part.tests_labels;
            whole.reads_properties |= part.reads_properties;
            whole.reads_previous |= part.reads_previous;
        }
        whole.names.sort_by(|left, right| left.0.cmp(&right.0));
        whole.names.dedup_by(|later, kept| later.0 == kept.0);
        Ok(vec![whole])
    }

    pub fn conjunct(&mut self, conjunct: &Conjunct<'t>) -> Result<()> {
        self.add(&mut { conjunct.text }, conjunct.is_loose)
    }

    /// Makes the condition false.
    pub fn never(&mut self) -> Result<()> {
        self.add(&mut Cursor::new("false"), false)
    }

    fn add(&mut self, cursor: &mut Cursor<'t>, may_be_loose: bool) -> Result<()> {
        let follows = self.begin_conjunct();
        self.write(if follows && may_be_loose { "(" } else { "" });
        self.expression(cursor)?;
        self.write(if follows && may_be_loose { ")" } else { "" });
        if follows { self.emit(Operation::And) } else { Ok(()) }
    }

    fn begin_conjunct(&mut self) -> bool {
        let follows = !self.predicate.operations.is_empty();
        self.write(if follows { " AND " } else { "" });
        follows
    }

    /// The number of a group's element.
    fn element(&mut self, name: Cow<'t, str>, place: Cursor<'t>) -> Result<usize> {
        self.write(&written_name(&name));
        if let Some(last) = self.conjuncts.last_mut() {
            self.meter.spend(last.names.len())?;
            if last.names.iter().all(|known| known.0 != name) {
                self.meter.account.push(&mut last.names, (name.clone(), place))?;
            }
        }
        let next = self.names.len();
        Ok(*self.names.entry(name).or_insert(next))
    }

    /// After the word.
    fn previous(&mut self, cursor: &mut Cursor<'t>) -> Result<()> {
        cursor.require(".")?;
        cursor.skip_space();
        let key = property_key(cursor)?;
        self.write(&format!("{PREVIOUS}.{}", written_name(&key)));
        self.conjuncts.last_mut().into_iter().for_each(|last| last.reads_previous = true);
        let keys = &mut self.predicate.previous_keys;
        self.meter.spend(keys.len())?;
        let position = keys.iter().position(|known| *known == key).unwrap_or(keys.len());
        keys.extend((position == keys.len()).then(|| key.into_owned()));
        self.emit(Operation::Previous(position))
    }

    fn test_labels(&mut self, element: usize, labels: LabelExpression<'t>, cursor: &Cursor<'_>) -> Result<()> {
        self.write(&format!(":{}", labels.text));
        self.conjuncts.last_mut().into_iter().for_each(|last| last.tests_labels = true);
        labels.parts.into_iter().try_for_each(|part| {
            let operation = match part {
                Part::Label(label) => Operation::Property(self.key(element, &label_key(&label), cursor)?),
                Part::Operator(operation) => operation,
            };
            self.emit(operation)
        })
    }

    fn own_name(&self) -> &'static str {
        if matches!(self.subject, Subject::Element { is_node: true, .. }) { "n" } else { "r" }
    }

    fn property(&mut self, element: usize, key: &str, cursor: &Cursor<'_>) -> Result<()> {
        self.write(&format!(".{}", written_name(key)));
        let key = self.key(element, key, cursor)?;
        self.emit(Operation::Property(key))
    }

    fn key(&mut self, element: usize, key: &str, cursor: &Cursor<'_>) -> Result<usize> {
        let next = self.keys.len();
        cursor.check(Limits::PATTERN_NAMES, next)?;
        Ok(*self.keys.entry((element, key.to_owned())).or_insert(next))
    }

    fn emit(&mut self, operation: Operation) -> Result<()> {
        self.meter.spend(16)?;
        self.meter.account.push(&mut self.predicate.operations, operation)
    }

    fn write(&mut self, text: &str) {
        self.predicate.text.push_str(text);
    }
}

pub(super) fn property_key<'t>(cursor: &mut Cursor<'t>) -> Result<Cow<'t, str>> {
    let start = *cursor;
    let key = cursor.plain_name("a property key")?;
    if tested_label(&key).is_some() {
        Err(start.error_here("a property key cannot begin with U+0000"))
    } else {
        Ok(key)
    }
}

/// Past the space after an operand, unless a rule begins there, whose name may be that of an operator.
fn next_token(cursor: Cursor<'_>) -> Cursor<'_> {
    let next = cursor.past_space();
    let begins_rule = cursor.text[cursor.at..next.at].contains(is_line_end) && head_at(&mut { next }).is_some();
    if begins_rule { cursor } else { next }
}

fn unknown(name: &str, own: Option<&str>) -> String {
    let advice = match own {
        _ if name == PREVIOUS => "only the condition of a relationship can read the relationship before".to_owned(),
        None => "give the pattern a name, as in `(n WHERE n.age > 3)`".to_owned(),
        Some(own) => format!(
            "a pattern's own condition sees only {}. To compare two elements, put the `WHERE` after them: \
             ((x)-[:T]->(y) WHERE x.t < y.t)",
            cite(own)
        ),
    };
    format!("{} is not known here; {advice}", cite(name))
}

/// The keys of a map whose values number them.
fn in_order<K>(numbered: FxHashMap<K, usize>) -> Vec<K> {
    let mut entries = Vec::from_iter(numbered);
    entries.sort_unstable_by_key(|entry| entry.1);
    entries.into_iter().map(|entry| entry.0).collect()
}
