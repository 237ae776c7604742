//! A condition on the properties of one node or relationship, in Cypher's three-valued logic.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::rsm::value::{Comparison, Value};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Predicate {
    /// The condition as Cypher, with parameters by name.
    pub(crate) text: String,
    /// In postfix order.
    pub(crate) operations: Vec<Operation>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Constant(Value),
    /// The value of the filter's key at this position.
    Property(usize),
    List(usize),
    Compare(Comparison),
    /// A comparison that leaves its right side for the next, as in `1 < x < 5`.
    CompareAndKeep(Comparison),
    In,
    /// `IN` a constant list, with its canonical members, so that a long list costs no more than a short one.
    InConstant(Value, FxHashSet<Value>),
    StartsWith,
    EndsWith,
    Contains,
    IsNull,
    Not,
    And,
    Xor,
    Or,
}

impl Hash for Predicate {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

impl Predicate {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Keys, each with a constant that its property equals wherever the condition is true. An index can seek those.
    pub fn equalities(&self) -> Vec<(usize, &Value)> {
        // For each operand: the operation that made it, and the equalities that follow from its truth.
        let mut stack: Vec<(&Operation, Vec<_>)> = Vec::new();
        for operation in &self.operations {
            let operands = match operation {
                Operation::Constant(_) | Operation::Property(_) => 0,
                Operation::List(len) => *len,
                Operation::InConstant(..) | Operation::IsNull | Operation::Not => 1,
                _ => 2,
            };
            let known = match (operation, &mut stack.split_off(stack.len() - operands)[..]) {
                (Operation::And, [(_, left), (_, right)]) => {
                    let (more, fewer) = if left.len() < right.len() { (right, left) } else { (left, right) };
                    more.append(fewer);
                    std::mem::take(more)
                }
                (
                    Operation::Compare(Comparison::Equal),
                    &mut [(Operation::Property(key), _), (Operation::Constant(value), _)]
                    | &mut [(Operation::Constant(value), _), (Operation::Property(key), _)],
                ) => vec![(*key, value)],
                _ => Vec::new(),
            };
            stack.extend(matches!(operation, Operation::CompareAndKeep(_)).then(|| (operation, Vec::new())));
            stack.push((operation, known));
        }
        stack.pop().map_or_else(Vec::new, |top| top.1)
    }

    /// Whether the condition is true, rather than false or null.
    pub fn holds(&self, properties: &[Value]) -> bool {
        let mut stack = SmallVec::<[Cow<'_, Value>; 8]>::new();
        for operation in &self.operations {
            let mut pop = || stack.pop().expect("the parser balances operands");
            let truth = match operation {
                Operation::Constant(value) => {
                    stack.push(Cow::Borrowed(value));
                    continue;
                }
                Operation::Property(at) => {
                    stack.push(Cow::Borrowed(&properties[*at]));
                    continue;
                }
                Operation::List(len) => {
                    let items = stack.drain(stack.len() - len..).map(Cow::into_owned).collect();
                    stack.push(Cow::Owned(Value::List(items)));
                    continue;
                }
                Operation::CompareAndKeep(comparison) => {
                    let (right, left) = (pop(), pop());
                    stack.extend([value_of(left.compare(*comparison, &right)), right]);
                    continue;
                }
                Operation::InConstant(list, members) => is_in_constant(&pop(), list, members),
                Operation::IsNull => Some(*pop() == Value::Null),
                Operation::Not => truth_of(&pop()).map(|truth| !truth),
                binary => {
                    let (right, left) = (pop(), pop());
                    apply(binary, &left, &right)
                }
            };
            stack.push(value_of(truth));
        }
        stack.last().and_then(|value| truth_of(value)) == Some(true)
    }
}

impl Operation {
    /// `IN` the constant `list`.
    pub(crate) fn in_constant(list: Value) -> Self {
        // Null stays as a member, to tell "no" from "unknown".
        let member = |item: &Value| if *item == Value::Null { Some(Value::Null) } else { item.canonical() };
        let members = items(&list).iter().filter_map(member).collect();
        Self::InConstant(list, members)
    }
}

fn apply(operation: &Operation, left: &Value, right: &Value) -> Option<bool> {
    let texts = || match (left, right) {
        (Value::String(left), Value::String(right)) => Some((&**left, &**right)),
        _ => None,
    };
    match (operation, truth_of(left), truth_of(right)) {
        (Operation::Compare(comparison), ..) => left.compare(*comparison, right),
        (Operation::In, ..) => is_in(left, right),
        (Operation::StartsWith, ..) => texts().map(|(text, part)| text.starts_with(part)),
        (Operation::EndsWith, ..) => texts().map(|(text, part)| text.ends_with(part)),
        (Operation::Contains, ..) => texts().map(|(text, part)| text.contains(part)),
        (Operation::And, Some(false), _) | (Operation::And, _, Some(false)) => Some(false),
        (Operation::Or, Some(true), _) | (Operation::Or, _, Some(true)) => Some(true),
        (Operation::Xor, left, right) => Some(left? != right?),
        // What is left of `AND` and `OR`: both sides agree, or one is null.
        (_, left, right) => left.and(right),
    }
}

fn is_in(value: &Value, list: &Value) -> Option<bool> {
    let mut outcome = Some(false);
    for item in items(list) {
        match value.equals(item) {
            Some(true) => return Some(true),
            Some(false) => {}
            None => outcome = None,
        }
    }
    outcome
}

fn is_in_constant(value: &Value, list: &Value, members: &FxHashSet<Value>) -> Option<bool> {
    match value {
        Value::Null => items(list).is_empty().then_some(false),
        Value::List(_) => is_in(value, list),
        _ if value.canonical().is_some_and(|value| members.contains(&value)) => Some(true),
        _ => (!members.contains(&Value::Null)).then_some(false),
    }
}

/// To `IN`, any other value is a list of one.
fn items(list: &Value) -> &[Value] {
    if let Value::List(items) = list { items } else { std::slice::from_ref(list) }
}

/// Where Cypher would stop with a type error, the truth is unknown.
fn truth_of(value: &Value) -> Option<bool> {
    if let Value::Boolean(truth) = value { Some(*truth) } else { None }
}

fn value_of(truth: Option<bool>) -> Cow<'static, Value> {
    Cow::Owned(truth.map_or(Value::Null, Value::Boolean))
}
