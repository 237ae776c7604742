//! Terminals: what a grammar asks of one edge or one vertex.
//!
//! A terminal describes itself fully, so a front end can read its edges without seeing the grammar.

use std::sync::Arc;

use super::group::Member;
use super::predicate::Predicate;
use crate::ids::TerminalId;
use crate::{Error, Result};

/// Begins a key that stands for a test of a label. No property's key can hold it.
const LABEL_MARK: char = '\0';
/// The label that a vertex has if it has any: `%`. No label's name is empty.
pub const ANY_LABEL: &str = "";

/// The key whose value is whether a vertex has `label`.
pub fn label_key(label: &str) -> String {
    format!("{LABEL_MARK}{label}")
}

/// The label that `key` tests, unless it is a property's.
#[inline]
pub fn tested_label(key: &str) -> Option<&str> {
    key.strip_prefix(LABEL_MARK)
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Terminal {
    /// One step along an edge.
    Edge(EdgeTest),
    /// A test of the current vertex. Its relation has a loop at each vertex that passes.
    Node(NodeTest),
    /// A test that only the front end can evaluate, such as a closure. `direction` is `None` for a vertex test.
    Custom { id: u32, direction: Option<Direction> },
}

/// A test that a plan has for its lens, and that no front end sees. It leads to another of the lens's vertices for the same
/// one of the graph's. It is written as a custom terminal, with an id of [`HIDDEN`] or more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hidden {
    Forget,
    /// Along the edges of this terminal of the grammar.
    Slide(TerminalId),
}

const HIDDEN: u32 = 1 << 31;

impl From<Hidden> for Terminal {
    fn from(hidden: Hidden) -> Self {
        let id = if let Hidden::Slide(along) = hidden { HIDDEN + along.0 } else { u32::MAX };
        Self::Custom { id, direction: None }
    }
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
    /// The distinct keys of the properties that it reads. Those of a vertex may include a [`label_key`].
    pub keys: Vec<String>,
    /// The positions in `keys` of those whose values go to variables. An entity that lacks one does not match.
    pub captures: Vec<usize>,
    pub predicate: Option<Arc<Predicate>>,
    /// Its part in a condition on several elements.
    pub member: Option<Arc<Member>>,
    /// The positions in `keys` of those whose values a lens reads.
    pub carried: Vec<usize>,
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
    /// `!A&!B`: every type but these, which are sorted. It is the only name of its terminal.
    AllBut(Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Outgoing,
    Incoming,
    Both,
}

impl Terminal {
    /// How many values each edge of its relation carries: a type name's index first, then the captures.
    /// A [`Member`] has one more, and then come those that are carried: all ids of [`CarriedValues`](super::value::CarriedValues).
    pub fn arity(&self) -> usize {
        let captures = self.filter().map_or(0, |filter| filter.captures.len());
        usize::from(self.is_indexed())
            + captures
            + usize::from(self.member().is_some())
            + self.filter().map_or(0, |filter| filter.carried.len())
    }

    /// Has each edge carry its value of `key`, and returns the position of that among the edge's values.
    pub fn carry(&mut self, key: &str) -> Result<usize> {
        let arity = self.arity();
        let Self::Edge(EdgeTest { filter: Filter { keys, carried, .. }, .. }) = self else {
            return Err(Error::Unsupported(
                "combinators see no properties; use grammar text for cheapest paths".into(),
            ));
        };
        let at = keys.iter().position(|known| known == key).unwrap_or(keys.len());
        keys.extend((at == keys.len()).then(|| key.to_owned()));
        let (first, slot) =
            (arity - carried.len(), carried.iter().position(|&known| known == at).unwrap_or(carried.len()));
        carried.extend((slot == carried.len()).then_some(at));
        Ok(first + slot)
    }

    pub fn reads_previous(&self) -> bool {
        self.filter().and_then(|filter| filter.predicate.as_ref()).is_some_and(|it| !it.previous_keys().is_empty())
    }

    #[inline]
    pub fn hidden(&self) -> Option<Hidden> {
        match *self {
            Self::Custom { id: u32::MAX, .. } => Some(Hidden::Forget),
            Self::Custom { id: id @ HIDDEN.., .. } => Some(Hidden::Slide(TerminalId(id - HIDDEN))),
            _ => None,
        }
    }

    #[inline]
    pub fn member(&self) -> Option<&Arc<Member>> {
        self.filter()?.member.as_ref()
    }

    pub fn filter(&self) -> Option<&Filter> {
        match self {
            Self::Edge(EdgeTest { filter, .. }) | Self::Node(NodeTest { filter, .. }) => Some(filter),
            Self::Custom { .. } => None,
        }
    }

    /// Whether it gives the index in a type's name to a variable.
    pub fn is_indexed(&self) -> bool {
        matches!(self, Self::Edge(test) if test.is_indexed())
    }

    /// The keys of the properties that it reads.
    pub fn keys(&self) -> &[String] {
        self.filter().map_or(&[], |filter| &filter.keys)
    }

    /// The labels that a vertex must have.
    pub fn labels(&self) -> &[String] {
        if let Self::Node(test) = self { &test.labels } else { &[] }
    }

    /// What a copy of it holds on the heap. Copies share their condition.
    pub fn heap_bytes(&self) -> usize {
        let text = |name: &NamePattern| match name {
            NamePattern::Exact(name) => name.len(),
            NamePattern::Indexed { prefix, suffix } => prefix.len() + suffix.len(),
            NamePattern::AllBut(names) => names.iter().map(|name| size_of::<String>() + name.len()).sum(),
        };
        let types = if let Self::Edge(test) = self { &test.types[..] } else { &[] };
        let types =
            types.iter().map(|each| size_of::<TypeName>() + text(&each.name) + each.inverse.as_ref().map_or(0, text));
        let words = self.labels().iter().chain(self.keys()).map(|word| size_of::<String>() + word.len());
        types.chain(words).sum::<usize>() + self.filter().map_or(0, |filter| size_of_val(&*filter.captures))
    }

    /// The direction of its step, or `None` for a test of a vertex.
    pub fn direction(&self) -> Option<Direction> {
        match *self {
            Self::Edge(EdgeTest { direction, .. }) => Some(direction),
            Self::Custom { direction, .. } => direction,
            Self::Node(_) => None,
        }
    }

    /// Whether it walks an edge, and so adds one to a path's length.
    pub fn takes_step(&self) -> bool {
        self.direction().is_some()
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
    /// The types that it leaves out, if it walks all others.
    pub fn excluded_types(&self) -> Option<&[String]> {
        match &self.types[..] {
            [TypeName { name: NamePattern::AllBut(names), .. }] => Some(names),
            _ => None,
        }
    }

    /// Whether it may walk a type that it does not spell out.
    pub fn is_open(&self) -> bool {
        self.types.is_empty() || self.is_indexed() || self.excluded_types().is_some()
    }

    /// Whether its type names hold a variable. Either all of them do or none does.
    pub fn is_indexed(&self) -> bool {
        self.types.iter().any(|name| matches!(name.name, NamePattern::Indexed { .. }))
    }
}

impl NamePattern {
    /// The name, if it is just one.
    pub fn exact(&self) -> Option<&str> {
        if let Self::Exact(name) = self { Some(name) } else { None }
    }
}

impl Direction {
    /// Whether it walks edges backwards, or else forwards.
    #[inline]
    pub fn goes(self, backward: bool) -> bool {
        self != if backward { Self::Outgoing } else { Self::Incoming }
    }

    pub fn reversed(self) -> Self {
        match self {
            Self::Outgoing => Self::Incoming,
            Self::Incoming => Self::Outgoing,
            Self::Both => Self::Both,
        }
    }
}
