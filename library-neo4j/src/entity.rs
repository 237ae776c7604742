//! Nodes and relationships, copied out of the store.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use cfpq::{Error, Result};
use serde_json::Value;

/// A node as it was when it was read. Nodes are equal if their ids are.
#[derive(Clone, Debug)]
pub struct Node(pub(crate) Rc<Entity>);

/// A relationship as it was when it was read. To a text grammar it is its type.
#[derive(Clone, Debug)]
pub struct Relationship(pub(crate) Rc<Entity>);

#[derive(Debug)]
pub(crate) struct Entity {
    id: String,
    /// The labels, or the one type.
    names: Vec<String>,
    /// Each key, its value, and what Cypher's `valueType` says of that.
    properties: Vec<(String, Value, String)>,
}

impl Node {
    /// What Cypher's `elementId` gives.
    pub fn id(&self) -> &str {
        &self.0.id
    }

    /// Whether it has this label.
    pub fn has_label(&self, label: &str) -> bool {
        self.0.names.iter().any(|name| name == label)
    }

    pub(crate) fn has_any_label(&self) -> bool {
        !self.0.names.is_empty()
    }

    /// Points, temporal values and numbers that are not finite come as text.
    pub fn property(&self, key: &str) -> Option<&Value> {
        self.0.property(key)
    }
}

impl Relationship {
    /// What Cypher's `elementId` gives.
    pub fn id(&self) -> &str {
        &self.0.id
    }

    /// What Cypher's `type` gives.
    pub fn type_name(&self) -> &str {
        &self.0.names[0]
    }

    /// As [`Node::property`].
    pub fn property(&self, key: &str) -> Option<&Value> {
        self.0.property(key)
    }
}

impl Entity {
    /// The Cypher expression that [`Self::parse`] reads, for the entity `variable` with the list `names`.
    pub fn expression(variable: &str, names: &str) -> String {
        let value = format!("{variable}[key]");
        let plain = "BOOLEAN | STRING | INTEGER | FLOAT";
        format!(
            "[elementId({variable}), {names}, [key IN keys({variable}) | [key, CASE
                WHEN {value} IS :: {plain} THEN {value}
                WHEN {value} IS :: LIST<ANY> THEN
                    [item IN {value} | CASE WHEN item IS :: {plain} THEN item ELSE toString(item) END]
                ELSE toString({value}) END, valueType({value})]]]"
        )
    }

    pub fn parse(described: &mut Value) -> Result<Rc<Self>> {
        let (id, names, properties) = serde_json::from_value(described.take()).map_err(Error::new)?;
        Ok(Rc::new(Self { id, names, properties }))
    }

    /// A property as grammar text compares it.
    pub fn typed_property(&self, key: &str) -> Result<cfpq::Value> {
        let property = self.properties.iter().find(|property| property.0 == key);
        property.map_or(Ok(cfpq::Value::NULL), |(_, value, kind)| typed(value, kind))
    }

    fn property(&self, key: &str) -> Option<&Value> {
        self.properties.iter().find(|property| property.0 == key).map(|property| &property.1)
    }
}

/// Undoes what JSON made text of. `kind` is such as `DATE NOT NULL`, or `LIST<DATE NOT NULL> NOT NULL` for a list's items.
fn typed(value: &Value, kind: &str) -> Result<cfpq::Value> {
    let name = kind.trim_start_matches("LIST<").split(" NOT NULL").next().unwrap_or(kind);
    match (value, name) {
        (Value::Array(items), _) => {
            cfpq::Value::list(items.iter().map(|item| typed(item, kind)).collect::<Result<Vec<_>>>()?)
        }
        (Value::Bool(truth), _) => Ok((*truth).into()),
        (Value::Number(number), _) => Ok(match number.as_i64() {
            Some(integer) => integer.into(),
            None => number.as_f64().map_or(cfpq::Value::NULL, Into::into),
        }),
        (Value::String(text), "FLOAT") => text.parse::<f64>().map(Into::into).map_err(Error::new),
        (
            Value::String(text),
            "DATE" | "LOCAL TIME" | "ZONED TIME" | "LOCAL DATETIME" | "ZONED DATETIME" | "DURATION",
        ) => {
            let function = name.trim_start_matches("ZONED ").replace(' ', "").to_lowercase();
            format!("{function}('{text}')").parse().map_err(Error::new)
        }
        (Value::String(text), _) => Ok(text.as_str().into()),
        (Value::Null | Value::Object(_), _) => Ok(cfpq::Value::NULL),
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

impl AsRef<str> for Relationship {
    fn as_ref(&self) -> &str {
        self.type_name()
    }
}
