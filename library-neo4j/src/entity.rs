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
    properties: Vec<(String, Value)>,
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
                ELSE toString({value}) END]]]"
        )
    }

    pub fn parse(described: &mut Value) -> Result<Rc<Self>> {
        let (id, names, properties) = serde_json::from_value(described.take()).map_err(Error::new)?;
        Ok(Rc::new(Self { id, names, properties }))
    }

    fn property(&self, key: &str) -> Option<&Value> {
        self.properties.iter().find(|property| property.0 == key).map(|property| &property.1)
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
