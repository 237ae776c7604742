//! A condition on the properties of one node or relationship, in Cypher's three-valued logic.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::rsm::value::{Arithmetic, Comparison, Value};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Predicate {
    /// The condition as Cypher, with parameters by name.
    pub(crate) text: String,
    /// In postfix order.
    pub(crate) operations: Vec<Operation>,
    /// The distinct keys that it reads as `previous.key`.
    pub(crate) previous_keys: Vec<String>,
    /// The parts of its top-level `AND` that do not name `previous`, if some part does.
    pub(crate) first_parts: Vec<Range<usize>>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Constant(Value),
    /// The value of the filter's key at this position.
    Property(usize),
    /// The value, in the relationship before, of the key at this position of [`Predicate::previous_keys`].
    Previous(usize),
    List(usize),
    Calculate(Arithmetic),
    Negate,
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

    /// The keys that it reads of the relationship before.
    pub fn previous_keys(&self) -> &[String] {
        &self.previous_keys
    }

    /// The operations of each part of the top-level `AND`, whatever brackets stand around them. `a < b < c` is one part.
    pub(crate) fn conjuncts(&self) -> Vec<Range<usize>> {
        // Where the operand that each operation completes begins, and the same for the operands on the stack.
        // The kept side of a comparison has no beginning of its own.
        let (mut begins, mut stack) = (Vec::new(), Vec::<Option<usize>>::new());
        for (at, operation) in self.operations.iter().enumerate() {
            let first = stack.len() - operation.operands();
            let begin = stack.drain(first..).next().unwrap_or(Some(at));
            stack.push(begin);
            stack.extend(matches!(operation, Operation::CompareAndKeep(_)).then_some(None));
            begins.push(begin);
        }
        let (mut parts, mut pending) = (Vec::new(), Vec::from_iter((!begins.is_empty()).then_some(0..begins.len())));
        while let Some(Range { start, end }) = pending.pop() {
            match (self.operations[end - 1] == Operation::And).then(|| begins[end - 2]).flatten() {
                Some(middle) => pending.extend([middle..end - 1, start..middle]),
                None => parts.push(start..end),
            }
        }
        parts
    }

    /// If all that it asks of the relationship before is that one of its own keys is less or greater: that key, and how.
    pub fn lone_order(&self) -> Option<(usize, Comparison)> {
        use Comparison::{AtLeast, AtMost, Greater, Less};
        use Operation::{Compare, Previous, Property};
        let parts = self.conjuncts().into_iter().map(|part| &self.operations[part]);
        let mut parts = parts.filter(|part| part.iter().any(|operation| matches!(operation, Previous(_))));
        let orders = [Less, AtMost, AtLeast, Greater];
        let position = |how| orders.iter().position(|order| order == how);
        match (parts.next()?, parts.next()) {
            ([Property(key), Previous(_), Compare(how)], None) => Some((*key, orders[position(how)?])),
            ([Previous(_), Property(key), Compare(how)], None) => Some((*key, orders[3 - position(how)?])),
            _ => None,
        }
    }

    /// Keys, each with a constant that its property equals wherever the condition is true. An index can seek those.
    pub fn equalities(&self) -> Vec<(usize, &Value)> {
        // For each operand: the operation that made it, and the equalities that follow from its truth.
        let mut stack: Vec<(&Operation, Vec<_>)> = Vec::new();
        for operation in &self.operations {
            let known = match (operation, &mut stack.split_off(stack.len() - operation.operands())[..]) {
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

    /// Whether the condition is true, rather than false or null, where no relationship has come before.
    #[inline]
    pub fn holds(&self, properties: &[Value]) -> bool {
        self.holds_for(|at| &properties[at], None)
    }

    /// `previous` has a value for each of [`Self::previous_keys`]. With none, the parts that name it are skipped.
    pub fn holds_for<'a>(&'a self, property: impl Fn(usize) -> &'a Value, previous: Option<&'a [Value]>) -> bool {
        if previous.is_none() && !self.previous_keys.is_empty() {
            return self.first_parts.iter().all(|part| Self::is_true(&self.operations[part.clone()], &property, &[]));
        }
        Self::is_true(&self.operations, &property, previous.unwrap_or_default())
    }

    fn is_true<'a>(operations: &'a [Operation], property: &impl Fn(usize) -> &'a Value, previous: &'a [Value]) -> bool {
        let mut stack = SmallVec::<[Cow<'_, Value>; 8]>::new();
        for operation in operations {
            let mut pop = || stack.pop().expect("the parser balances operands");
            let truth = match operation {
                Operation::Constant(value) => {
                    stack.push(Cow::Borrowed(value));
                    continue;
                }
                Operation::Property(at) => {
                    stack.push(Cow::Borrowed(property(*at)));
                    continue;
                }
                Operation::Previous(at) => {
                    stack.push(Cow::Borrowed(&previous[*at]));
                    continue;
                }
                Operation::Calculate(arithmetic) => {
                    let (right, left) = (pop(), pop());
                    stack.push(Cow::Owned(arithmetic.apply(&left, &right)));
                    continue;
                }
                Operation::Negate => {
                    let negated = Arithmetic::Subtract.apply(&Value::Integer(0), &pop());
                    stack.push(Cow::Owned(negated));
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
    fn operands(&self) -> usize {
        match self {
            Self::Constant(_) | Self::Property(_) | Self::Previous(_) => 0,
            Self::List(len) => *len,
            Self::InConstant(..) | Self::IsNull | Self::Not | Self::Negate => 1,
            _ => 2,
        }
    }

    /// `IN` the constant `list`.
    pub(crate) fn in_constant(list: Value) -> Self {
        // Null stays as a member, to tell "no" from "unknown".
        let member = |item: &Value| if *item == Value::Null { Some(Value::Null) } else { item.canonical() };
        let members = list.items().iter().filter_map(member).collect();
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
    for item in list.items() {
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
        Value::Null => list.items().is_empty().then_some(false),
        Value::List(_) => is_in(value, list),
        _ if value.canonical().is_some_and(|value| members.contains(&value)) => Some(true),
        _ => (!members.contains(&Value::Null)).then_some(false),
    }
}

/// Where Cypher would stop with a type error, the truth is unknown.
fn truth_of(value: &Value) -> Option<bool> {
    if let Value::Boolean(truth) = value { Some(*truth) } else { None }
}

fn value_of(truth: Option<bool>) -> Cow<'static, Value> {
    Cow::Owned(truth.map_or(Value::Null, Value::Boolean))
}
