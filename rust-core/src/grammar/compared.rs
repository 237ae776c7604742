//! The constants that a condition compares properties with.

use crate::rsm::predicate::Operation::{
    Compare, CompareAndKeep, Constant, Contains, EndsWith, InConstant, Property, StartsWith,
};
use crate::rsm::predicate::Predicate;
use crate::rsm::value::Value;

impl Predicate {
    /// Each with the position of the property's key. Only a property that stands by itself counts.
    pub fn compared_constants(&self) -> impl Iterator<Item = (usize, &Value)> {
        (0..self.operations.len()).flat_map(|at| {
            let (key, constants) = match &self.operations[at..] {
                [Property(key), InConstant(Value::List(items), _), ..] => (*key, &items[..]),
                [
                    Property(key),
                    Constant(value),
                    Compare(_) | CompareAndKeep(_) | StartsWith | EndsWith | Contains,
                    ..,
                ]
                | [Constant(value), Property(key), Compare(_) | CompareAndKeep(_), ..] => {
                    (*key, std::slice::from_ref(value))
                }
                _ => (0, &[][..]),
            };
            constants.iter().map(move |constant| (key, constant))
        })
    }
}
