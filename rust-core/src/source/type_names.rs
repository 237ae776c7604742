//! Which of a graph's edge types a terminal walks.

use crate::rsm::terminal::{Direction, EdgeTest, NamePattern};

/// The names of a graph's edge types, indexed so that a terminal costs what it matches.
#[derive(Clone, Debug, Default)]
pub struct TypeNames {
    names: Vec<String>,
    /// Ids, in the order of their names.
    sorted: Vec<u32>,
}

/// One way in which a terminal walks the edges of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Walk<Index> {
    /// The type's position among the names given to [`TypeNames::new`].
    pub id: u32,
    pub direction: Direction,
    /// For an indexed terminal, the value of its variable: `7` for `load_{i}` and the type `load_7`.
    pub index: Option<Index>,
}

impl<Index: Copy + Ord> Walk<Index> {
    /// Sorts walks by type, and makes one of those that differ only in their direction.
    pub fn merge(walks: &mut Vec<Self>) {
        walks.sort_unstable_by_key(|walk| (walk.id, walk.index));
        walks.dedup_by(|later, kept| {
            let same = (later.id, later.index) == (kept.id, kept.index);
            if same && later.direction != kept.direction {
                kept.direction = Direction::Both;
            }
            same
        });
    }
}

impl TypeNames {
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        let mut sorted: Vec<u32> = (0..).zip(&names).map(|(id, _)| id).collect();
        sorted.sort_unstable_by_key(|&id| &names[id as usize]);
        Self { names, sorted }
    }

    /// By id.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn bytes(&self) -> usize {
        self.names.iter().map(|name| name.capacity() + size_of::<(String, u32)>()).sum()
    }

    /// The types that `test` walks, by id, each once for each index it has.
    ///
    /// A type may have a name and no edges. `has_edges` is asked only to choose between a name and its inverse.
    pub fn resolve(&self, test: &EdgeTest, mut has_edges: impl FnMut(u32) -> bool) -> Vec<Walk<&str>> {
        if test.types.is_empty() {
            let every = (0..).zip(&self.names);
            return every.map(|(id, _)| Walk { id, direction: test.direction, index: None }).collect();
        }
        let mut matches = Vec::new();
        for name in &test.types {
            let (pattern, direction) = match &name.inverse {
                Some(inverse) if !self.matching(&name.name).any(|(id, _)| has_edges(id)) => {
                    (inverse, test.direction.reversed())
                }
                _ => (&name.name, test.direction),
            };
            matches.extend(self.matching(pattern).map(|(id, index)| Walk { id, direction, index }));
        }
        Walk::merge(&mut matches);
        matches
    }

    /// The id and the index of each type that fits `pattern`.
    pub fn matching<'a>(&'a self, pattern: &NamePattern) -> impl Iterator<Item = (u32, Option<&'a str>)> {
        let prefix = match pattern {
            NamePattern::Exact(prefix) | NamePattern::Indexed { prefix, .. } => prefix.as_str(),
            NamePattern::AllBut(_) => "",
        };
        let name = |id: u32| self.names[id as usize].as_str();
        let first = self.sorted.partition_point(|&id| name(id) < prefix);
        let candidates = self.sorted[first..].iter().map_while(move |&id| {
            let rest = name(id).strip_prefix(prefix)?;
            (rest.is_empty() || !matches!(pattern, NamePattern::Exact(_))).then_some((id, rest))
        });
        candidates.filter_map(move |(id, rest)| match pattern {
            NamePattern::Exact(_) => Some((id, None)),
            NamePattern::AllBut(names) => {
                names.binary_search_by_key(&rest, String::as_str).is_err().then_some((id, None))
            }
            NamePattern::Indexed { suffix, .. } => {
                rest.strip_suffix(suffix.as_str()).filter(|index| is_index(index)).map(|index| (id, Some(index)))
            }
        })
    }
}

/// The field's graphs store the reverse of `load_7` as `load_r_7` or `load_7_r`. Neither is a `load_{i}`.
fn is_index(text: &str) -> bool {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    !text.is_empty() && !text.strip_prefix("r_").or_else(|| text.strip_suffix("_r")).is_some_and(is_number)
}
