//! The values of properties and parameters, compared as Cypher compares them.

mod arithmetic;
mod carried;
mod interner;
mod numbers;
mod temporal;
mod zone;

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

pub use arithmetic::Arithmetic;
pub use carried::CarriedValues;
pub use interner::Interner;
pub use numbers::order_numbers_as_on_java;
pub use temporal::{Moment, MomentKind};

pub type Params = BTreeMap<String, Value>;

/// `==` tells whether two values are written alike; [`Value::equals`] is Cypher's `=`.
///
/// Whoever makes a list bounds its depth, since the methods here recurse into it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Value {
    #[default]
    Null,
    Boolean(bool),
    Integer(i64),
    Float(Float),
    String(Arc<str>),
    List(Arc<[Value]>),
    Moment(Arc<Moment>),
    /// Months, days, seconds, and nanoseconds below a second.
    Duration(Arc<[i64; 4]>),
    /// The code of a reference system, and the coordinates.
    Point(i32, Arc<[Float]>),
    /// A value of some other kind. It equals those with the same text, and has no order.
    Opaque(Arc<str>),
}

/// A float that is equal to another with the same bits.
#[derive(Clone, Copy, Debug)]
pub struct Float(pub f64);

impl PartialEq for Float {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Float {}

impl Hash for Float {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    #[inline]
    fn holds(self, order: Ordering) -> bool {
        let [less, equal, greater] = match self {
            Self::Equal => [false, true, false],
            Self::Unequal => [true, false, true],
            Self::Less => [true, false, false],
            Self::AtMost => [true, true, false],
            Self::Greater => [false, false, true],
            Self::AtLeast => [false, true, true],
        };
        // Without a branch, since the order of a row's values is anyone's guess.
        less & order.is_lt() | equal & order.is_eq() | greater & order.is_gt()
    }
}

impl Value {
    pub fn float(number: f64) -> Self {
        Self::Float(Float(number))
    }

    /// The value of the text that a type's name gives a variable: `7` is the number, and `007` stays text.
    pub fn of_index(text: &str) -> Self {
        let digits = text.strip_prefix('-').unwrap_or(text);
        let is_canonical = text == "0" || digits.starts_with(|first: char| matches!(first, '1'..='9'));
        text.parse().ok().filter(|_| is_canonical).map_or_else(|| Self::String(text.into()), Self::Integer)
    }

    /// To `IN` and `+`, any value but a list is a list of one.
    pub fn items(&self) -> &[Value] {
        if let Self::List(items) = self { items } else { std::slice::from_ref(self) }
    }

    /// The truth of `self comparison other`; `None` is null.
    #[inline]
    pub fn compare(&self, comparison: Comparison, other: &Self) -> Option<bool> {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => Some(comparison.holds(left.cmp(right))),
            _ => self.compare_any(comparison, other),
        }
    }

    fn compare_any(&self, comparison: Comparison, other: &Self) -> Option<bool> {
        let holds = |order| comparison.holds(order);
        match comparison {
            Comparison::Equal => return self.equals(other),
            Comparison::Unequal => return self.equals(other).map(|equal| !equal),
            _ => {}
        }
        match self.order(other) {
            // Only NaN leaves two numbers without an order.
            None if self.is_number() && other.is_number() => Some(false),
            // Durations and points have no order, so `<=` holds only as `=` and `<` never does.
            Some(Ordering::Equal) if self.holds_unordered() => holds(Ordering::Equal).then_some(true),
            order => order.map(holds),
        }
    }

    pub fn equals(&self, other: &Self) -> Option<bool> {
        match (self, other) {
            (Self::Null, _) | (_, Self::Null) => None,
            (Self::List(left), Self::List(right)) if left.len() == right.len() => {
                let mut outcome = Some(true);
                for (left, right) in left.iter().zip(right.iter()) {
                    match left.equals(right) {
                        Some(true) => {}
                        Some(false) => return Some(false),
                        None => outcome = None,
                    }
                }
                outcome
            }
            _ if self.is_number() && other.is_number() => {
                Some(self.canonical().is_some_and(|number| Some(number) == other.canonical()))
            }
            (Self::Moment(left), Self::Moment(right)) => Some(left.on_the_clock() == right.on_the_clock()),
            _ => Some(self == other),
        }
    }

    fn order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Boolean(left), Self::Boolean(right)) => Some(left.cmp(right)),
            (Self::Integer(left), Self::Integer(right)) => Some(left.cmp(right)),
            // To Neo4j, -0.0 equals zero and yet is less.
            (Self::Float(left), Self::Float(right)) => left.0.partial_cmp(&right.0).map(|_| left.0.total_cmp(&right.0)),
            (Self::Integer(left), Self::Float(right)) => numbers::order(*left, right.0),
            (Self::Float(left), Self::Integer(right)) => numbers::order(*right, left.0).map(Ordering::reverse),
            // The order of UTF-8 bytes is that of code points.
            (Self::String(left), Self::String(right)) => Some(left.cmp(right)),
            (Self::Moment(left), Self::Moment(right)) if left.kind == right.kind => Some(left.cmp(right)),
            (Self::List(left), Self::List(right)) => {
                let mut orders = left.iter().zip(right.iter()).map(|(left, right)| left.order(right));
                orders.find(|&order| order != Some(Ordering::Equal)).unwrap_or(Some(left.len().cmp(&right.len())))
            }
            _ => (self.is_unordered() && self == other).then_some(Ordering::Equal),
        }
    }

    /// Values of one such kind are in a total order, which is [`Self::sorting`].
    pub fn ordered_kind(&self) -> Option<u8> {
        match self {
            Self::Integer(_) => Some(0),
            // Larger floats are compared with integers after rounding.
            Self::Float(number) if number.0.abs() < 2f64.powi(53) && number.0.to_bits() != (-0f64).to_bits() => Some(0),
            Self::String(_) => Some(1),
            Self::Moment(moment) => Some(2 + moment.kind as u8),
            _ => None,
        }
    }

    pub fn sorting(&self, other: &Self) -> Ordering {
        self.order(other).unwrap_or(Ordering::Equal)
    }

    fn is_number(&self) -> bool {
        matches!(self, Self::Integer(_) | Self::Float(_))
    }

    fn is_unordered(&self) -> bool {
        matches!(self, Self::Duration(_) | Self::Point(..) | Self::Opaque(_))
    }

    fn holds_unordered(&self) -> bool {
        if let Self::List(items) = self { items.iter().any(Self::holds_unordered) } else { self.is_unordered() }
    }

    /// One spelling for all values that equal this one, or `None` if it does not equal itself.
    pub fn canonical(&self) -> Option<Value> {
        match *self {
            Self::Null => None,
            Self::Float(Float(number)) if number.is_nan() => None,
            // As in Neo4j, the float 2^63 equals the largest integer, which rounds to it.
            Self::Float(Float(number)) if number as i64 as f64 == number => Some(Self::Integer(number as i64)),
            Self::List(ref items) => items.iter().map(Self::canonical).collect::<Option<_>>().map(Self::List),
            Self::Moment(ref moment) if !moment.zone.is_empty() => {
                let (kind, seconds, nanos, offset, zone) = moment.on_the_clock();
                Some(Self::moment(kind, seconds, nanos, offset, zone.to_owned()))
            }
            _ => Some(self.clone()),
        }
    }

    /// About what it holds on the heap.
    pub fn heap_bytes(&self) -> usize {
        const COUNTS: usize = 2 * size_of::<usize>();
        match self {
            Self::Null | Self::Boolean(_) | Self::Integer(_) | Self::Float(_) => 0,
            Self::String(text) | Self::Opaque(text) => COUNTS + text.len(),
            Self::List(items) => COUNTS + items.iter().map(|item| size_of::<Self>() + item.heap_bytes()).sum::<usize>(),
            Self::Moment(_) | Self::Duration(_) | Self::Point(..) => COUNTS + size_of::<Moment>(),
        }
    }
}
