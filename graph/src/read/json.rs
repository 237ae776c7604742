//! JSON, read a record at a time and within the memory limit.

use std::fmt;

use cfpq_core::budget::{Account, Budget};
use cfpq_core::rsm::value::Value;
use serde_core::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::Text;
use super::limits::BRACKET_DEPTH;
use crate::{Error, ErrorKind, Result};

/// The keys of an outermost object that hold records.
const COLLECTIONS: [&str; 3] = ["nodes", "rels", "relationships"];

pub enum Json {
    Scalar(Value),
    List(Vec<Json>),
    Map(Vec<(String, Json)>),
}

/// Gives `take` each record: each outermost value, or the members of it if it is an array or has [`COLLECTIONS`].
pub fn records(text: &Text, budget: &Budget, take: &mut dyn FnMut(&Json) -> Result<()>) -> Result<()> {
    let mut parse = Parse { account: budget.account(), take, fault: None };
    // This pass finds where each outermost value ends, which the parser does not tell a reader that has a state.
    let (mut values, mut start) = (serde_json::Deserializer::from_str(&text.content).into_iter::<IgnoredAny>(), 0);
    while let Some(value) = values.next() {
        let end = if value.is_ok() { values.byte_offset() } else { text.content.len() };
        parse
            .run(&text.content[start..end], Place::Outermost)
            .map_err(|(error, line)| error.at(text.line_of(start) + line.max(1) - 1))?;
        value.map_err(|error| invalid(&error).at(error.line()))?;
        start = end;
    }
    Ok(())
}

/// The list that `text` is, if it is one.
pub fn list(text: &str, budget: &Budget) -> Result<Option<Value>> {
    if !(text.starts_with('[') && text.ends_with(']')) {
        return Ok(None);
    }
    match (Parse { account: budget.account(), take: &mut |_| Ok(()), fault: None }).run(text, Place::Inside) {
        Ok(json) => Ok(json.to_value()),
        Err((error, _)) if error.0.kind == ErrorKind::Input => Ok(None),
        Err((error, _)) => Err(error),
    }
}

fn invalid(error: &serde_json::Error) -> Error {
    let message = error.to_string();
    Error::input(format!("not valid JSON: {}", message.split(" at line ").next().unwrap_or_default()))
}

impl Json {
    pub fn get(&self, key: &str) -> Option<&Self> {
        self.members().iter().find(|member| member.0 == key).map(|member| &member.1)
    }

    pub fn members(&self) -> &[(String, Self)] {
        if let Self::Map(members) = self { members } else { &[] }
    }

    pub fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { &[] }
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Scalar(Value::String(text)) = self { Some(text) } else { None }
    }

    /// `None` if it holds a map, which no property does.
    pub fn to_value(&self) -> Option<Value> {
        match self {
            Self::Scalar(value) => Some(value.clone()),
            Self::List(items) => items.iter().map(Self::to_value).collect::<Option<_>>().map(Value::List),
            Self::Map(_) => None,
        }
    }
}

struct Parse<'a> {
    /// Holds the record that is being read.
    account: Account,
    take: &'a mut dyn FnMut(&Json) -> Result<()>,
    /// What stopped the parser, whose own errors are only text.
    fault: Option<Error>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Outermost,
    Collection,
    Inside,
}

/// Reads one value.
struct Part<'p, 'a> {
    parse: &'p mut Parse<'a>,
    place: Place,
    depth: usize,
}

impl Parse<'_> {
    /// An error comes with its line.
    fn run(&mut self, text: &str, place: Place) -> Result<Json, (Error, usize)> {
        let mut parser = serde_json::Deserializer::from_str(text);
        let outcome =
            Part { parse: self, place, depth: 0 }.deserialize(&mut parser).and_then(|json| parser.end().map(|()| json));
        outcome.map_err(|error| (self.fault.take().unwrap_or_else(|| invalid(&error)), error.line()))
    }

    fn attempt<E: de::Error>(&mut self, step: impl FnOnce(&mut Self) -> Result<()>) -> Result<(), E> {
        step(self).map_err(|fault| {
            self.fault = Some(fault);
            E::custom("stopped")
        })
    }

    fn hand_over<E: de::Error>(&mut self, record: Json) -> Result<(), E> {
        self.attempt(|parse| (parse.take)(&record))?;
        self.account.refund(self.account.bytes());
        Ok(())
    }
}

impl<'a> Part<'_, 'a> {
    fn inner(&mut self, place: Place) -> Part<'_, 'a> {
        Part { parse: self.parse, place, depth: self.depth + 1 }
    }

    fn enter<E: de::Error>(&mut self) -> Result<(), E> {
        let depth = self.depth + 1;
        self.parse.attempt(|_| Ok(BRACKET_DEPTH.check(depth)?))
    }

    fn scalar<E: de::Error>(self, value: Value) -> Result<Json, E> {
        self.parse.attempt(|parse| Ok(parse.account.charge(value.heap_bytes())?)).map(|()| Json::Scalar(value))
    }
}

impl<'de> DeserializeSeed<'de> for Part<'_, '_> {
    type Value = Json;

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> Result<Json, D::Error> {
        if self.place == Place::Outermost {
            parser.deserialize_any(Outermost(self))
        } else {
            parser.deserialize_any(self)
        }
    }
}

/// A [`Part`] that cannot be a scalar.
struct Outermost<'p, 'a>(Part<'p, 'a>);

impl<'de> Visitor<'de> for Outermost<'_, '_> {
    type Value = Json;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object or an array")
    }

    fn visit_str<E: de::Error>(self, _: &str) -> Result<Json, E> {
        Err(E::invalid_type(de::Unexpected::Other("string"), &self))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Json, A::Error> {
        self.0.visit_seq(items)
    }

    fn visit_map<A: MapAccess<'de>>(self, members: A) -> Result<Json, A::Error> {
        self.0.visit_map(members)
    }
}

impl<'de> Visitor<'de> for Part<'_, '_> {
    type Value = Json;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a value")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Json, E> {
        self.scalar(Value::Null)
    }

    fn visit_bool<E: de::Error>(self, truth: bool) -> Result<Json, E> {
        self.scalar(Value::Boolean(truth))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Json, E> {
        self.scalar(Value::Integer(number))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Json, E> {
        self.scalar(number.try_into().map_or(Value::float(number as f64), Value::Integer))
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Json, E> {
        self.scalar(Value::float(number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Json, E> {
        self.scalar(Value::String(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut source: A) -> Result<Json, A::Error> {
        self.enter()?;
        let mut items = Vec::new();
        while let Some(item) = source.next_element_seed(self.inner(Place::Inside))? {
            match self.place {
                Place::Inside => self.parse.attempt(|parse| Ok(parse.account.push(&mut items, item)?))?,
                _ => self.parse.hand_over(item)?,
            }
        }
        Ok(Json::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut source: A) -> Result<Json, A::Error> {
        self.enter()?;
        let (mut members, mut has_collections) = (Vec::new(), false);
        while let Some(key) = source.next_key::<String>()? {
            let is_collection = self.place == Place::Outermost && COLLECTIONS.contains(&&*key);
            let value =
                source.next_value_seed(self.inner(if is_collection { Place::Collection } else { Place::Inside }))?;
            has_collections |= is_collection;
            match self.place {
                Place::Collection => self.parse.hand_over(value)?,
                // Records in any other member would be lost, so it is judged as one.
                _ if has_collections && !value.items().is_empty() => self.parse.hand_over(value)?,
                _ if has_collections => {}
                _ => self.parse.attempt(|parse| {
                    parse.account.charge(key.len())?;
                    Ok(parse.account.push(&mut members, (key, value))?)
                })?,
            }
        }
        if self.place == Place::Outermost && !has_collections {
            self.parse.hand_over(Json::Map(std::mem::take(&mut members)))?;
        }
        Ok(Json::Map(members))
    }
}
