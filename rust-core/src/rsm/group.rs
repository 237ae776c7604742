//! A condition that compares several elements of a group: `((x)-[:T]->(y) WHERE x.t < y.t)`.
//!
//! No one terminal can judge it. So each element's terminal is a [`Member`]: its edges carry the properties that the
//! condition reads of them. The members share a variable that gathers those, in whichever order a search meets them, and
//! the last one decides.

use std::sync::Arc;

use smallvec::SmallVec;

use super::predicate::Predicate;
use super::value::Value;
use crate::ids::ValueId;

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct GroupCondition {
    /// Of the elements that it reads.
    pub names: Vec<String>,
    /// For each of the predicate's properties, the element and, if that carries a list, the position there.
    pub reads: Vec<(usize, Option<usize>)>,
    pub predicate: Predicate,
}

/// A terminal's part in a condition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    pub condition: Arc<GroupCondition>,
    /// A position in [`GroupCondition::names`].
    pub element: usize,
    /// Positions in the terminal's keys.
    pub keys: Vec<usize>,
}

/// What the members that a search has passed have given, by element.
pub type Gathered = SmallVec<[Option<ValueId>; 3]>;

impl Member {
    /// What an edge with these properties carries: the one that is read, or a list of them.
    pub fn carried(&self, properties: &[Value]) -> Value {
        match self.keys[..] {
            [only] => properties[only].clone(),
            _ => Value::List(self.keys.iter().map(|&key| properties[key].clone()).collect()),
        }
    }
}

impl GroupCondition {
    /// `carried` gives what an element carries.
    pub fn holds<'a>(&'a self, carried: impl Fn(usize) -> Option<&'a Value>) -> bool {
        let property = |at: usize| {
            let (element, position) = self.reads[at];
            let value = carried(element);
            position.map_or(value, |position| value?.items().get(position)).unwrap_or(&Value::Null)
        };
        self.predicate.holds_for(property, None)
    }
}
