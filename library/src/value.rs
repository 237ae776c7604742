//! The values of properties and parameters.

use std::str::FromStr;

use cfpq_core::grammar::parse_value;
use cfpq_core::limits::Limits;
use cfpq_core::rsm::value::{self, Float};

use crate::{Error, Result};

/// A property or a parameter, which conditions compare as Cypher does.
///
/// It converts from booleans, numbers and text, and parses from a Cypher literal. `==` tells `1` from `1.0`.
///
/// ```
/// use cfpq::Value;
///
/// assert_eq!("[1, 'two']".parse::<Value>()?, Value::list([1.into(), "two".into()])?);
/// assert!("date('2024-02-30')".parse::<Value>().is_err());
/// # Ok::<(), cfpq::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Value(pub(crate) value::Value);

impl Value {
    /// No value: what a missing property has.
    pub const NULL: Self = Self(value::Value::Null);

    /// As a table's cell is read: a number or a boolean if it is plainly one, else text. `007` is text.
    pub fn infer(text: &str) -> Self {
        Self(cfpq_graph::read::infer_value(text))
    }

    /// Fails if lists nest deeper than a grammar may write them.
    pub fn list(items: impl IntoIterator<Item = Self>) -> Result<Self> {
        let list = value::Value::List(items.into_iter().map(|item| item.0).collect());
        Limits::LIST_DEPTH.check(depth(&list)).map(|()| Self(list)).map_err(Error::engine)
    }

    /// The boolean, if it is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let value::Value::Boolean(truth) = self.0 { Some(truth) } else { None }
    }

    /// The integer, if it is one.
    pub fn as_i64(&self) -> Option<i64> {
        if let value::Value::Integer(number) = self.0 { Some(number) } else { None }
    }

    /// The number, if it is a float or an integer.
    pub fn as_f64(&self) -> Option<f64> {
        if let value::Value::Float(Float(number)) = self.0 { Some(number) } else { Some(self.as_i64()? as f64) }
    }

    /// The text, if it is a string.
    pub fn as_str(&self) -> Option<&str> {
        if let value::Value::String(text) = &self.0 { Some(text) } else { None }
    }
}

/// The items are within the limit already, which bounds the recursion.
fn depth(value: &value::Value) -> usize {
    if let value::Value::List(items) = value { 1 + items.iter().map(depth).max().unwrap_or(0) } else { 0 }
}

impl FromStr for Value {
    type Err = Error;

    fn from_str(literal: &str) -> Result<Self> {
        parse_value(literal).map(Self).map_err(Error::engine)
    }
}

macro_rules! convert {
    ($($plain:ty => $make:ident),*) => {$(
        impl From<$plain> for Value {
            fn from(plain: $plain) -> Self {
                Self(value::Value::$make(plain.into()))
            }
        }
    )*};
}

convert!(bool => Boolean, i32 => Integer, u32 => Integer, i64 => Integer, f64 => float, &str => String, String => String);
