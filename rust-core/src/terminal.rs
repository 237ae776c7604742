//! Terminals: what a grammar asks of one edge or one vertex.
//!
//! A terminal describes itself fully, so a front end can turn it into a
//! [`crate::relation::Relation`] without seeing the grammar.

use std::sync::Arc;

use crate::Result;
use crate::ids::ValueId;
use crate::predicate::Predicate;
use crate::value::{Interner, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Terminal {
    /// One step along an edge.
    Edge(EdgeTest),
    /// A test of the current vertex. Its relation has a loop at each vertex that passes.
    Node(NodeTest),
    /// A test that only the front end can evaluate, such as a closure. `direction` is `None` for a vertex test.
    Custom { id: u32, direction: Option<Direction> },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EdgeTest {
    /// Any one of these; none means every type.
    pub types: Vec<TypeName>,
    pub direction: Direction,
    pub filter: Filter,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NodeTest {
    /// All of these.
    pub labels: Vec<String>,
    pub filter: Filter,
}

/// What a pattern asks of properties.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Filter {
    /// The distinct keys of the properties that it reads.
    pub keys: Vec<String>,
    /// The positions in `keys` of those whose values go to variables. An entity that lacks one does not match.
    pub captures: Vec<usize>,
    pub predicate: Option<Arc<Predicate>>,
}

impl Filter {
    /// Whether an entity with these values of `keys` matches. If it does, its captures have been pushed to `ids`.
    #[inline]
    pub fn admit(&self, properties: &[Value], values: &mut Interner, ids: &mut Vec<ValueId>) -> Result<bool> {
        if self.predicate.as_ref().is_some_and(|predicate| !predicate.holds(properties)) {
            return Ok(false);
        }
        let before = ids.len();
        for &key in &self.captures {
            let Some(id) = values.id(&properties[key])? else {
                ids.truncate(before);
                return Ok(false);
            };
            ids.push(id);
        }
        Ok(true)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TypeName {
    pub name: NamePattern,
    /// What to walk the other way when the graph has no edge of `name`: `x` for `x_r`.
    pub inverse: Option<NamePattern>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NamePattern {
    Exact(String),
    /// `load_{i}`: the text between the two parts, which is not empty, goes to a variable.
    Indexed {
        prefix: String,
        suffix: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Outgoing,
    Incoming,
    Both,
}

impl Terminal {
    /// How many values each edge of its relation carries: a type name's index first, then the captures.
    pub fn arity(&self) -> usize {
        match self {
            Self::Edge(test) => usize::from(test.is_indexed()) + test.filter.captures.len(),
            Self::Node(test) => test.filter.captures.len(),
            Self::Custom { .. } => 0,
        }
    }

    pub fn filter(&self) -> Option<&Filter> {
        match self {
            Self::Edge(EdgeTest { filter, .. }) | Self::Node(NodeTest { filter, .. }) => Some(filter),
            Self::Custom { .. } => None,
        }
    }

    /// Whether it walks an edge, and so adds one to a path's length.
    pub fn takes_step(&self) -> bool {
        matches!(self, Self::Edge(_) | Self::Custom { direction: Some(_), .. })
    }

    /// The terminal whose relation is the transpose of this one's.
    pub fn reversed(&self) -> Self {
        let mut reversed = self.clone();
        if let Self::Edge(EdgeTest { direction, .. }) | Self::Custom { direction: Some(direction), .. } = &mut reversed
        {
            *direction = direction.reversed();
        }
        reversed
    }
}

impl EdgeTest {
    /// Whether its type names hold a variable. Either all of them do or none does.
    pub fn is_indexed(&self) -> bool {
        self.types.iter().any(|name| matches!(name.name, NamePattern::Indexed { .. }))
    }
}

impl Direction {
    pub fn reversed(self) -> Self {
        match self {
            Self::Outgoing => Self::Incoming,
            Self::Incoming => Self::Outgoing,
            Self::Both => Self::Both,
        }
    }
}
