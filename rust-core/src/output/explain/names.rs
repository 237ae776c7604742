//! The types, labels and property keys that a grammar names and a graph lacks.

use std::collections::{BTreeSet, HashSet};

use super::capped;
use crate::grammar::printer;
use crate::rsm::Rsm;
use crate::rsm::terminal::{ANY_LABEL, NamePattern, Terminal, TypeName, tested_label};
use crate::source::type_names::TypeNames;
use crate::text::spelling::{cite, hint};
use crate::{Error, Result};

/// The names in a graph.
#[derive(Clone, Copy)]
pub struct Schema<'a> {
    pub types: &'a TypeNames,
    /// By a type's id. A database keeps a type's name after its last relationship is gone.
    pub has_edges: &'a dyn Fn(u32) -> bool,
    pub labels: &'a [String],
    /// Of nodes and of relationships.
    pub keys: &'a [String],
}

/// A warning, with near spellings, for each name that matches nothing.
pub fn unknown_names(rsm: &Rsm, schema: &Schema<'_>) -> Vec<String> {
    capped(missing(rsm, schema), "names match nothing", |name| name.message(rsm, schema))
}

/// Fails if the graph has never heard of a name. A known type that has no edges just now is no misspelling.
pub fn check_strict(rsm: &Rsm, schema: &Schema<'_>) -> Result<()> {
    let messages = unknown_names(rsm, &Schema { has_edges: &|_| true, ..*schema });
    if messages.is_empty() { Ok(()) } else { Err(Error::Name(messages.join("\n"))) }
}

pub(super) fn has_all_names(terminal: &Terminal, schema: &Schema<'_>) -> bool {
    names(terminal).into_iter().all(|name| name.is_in(schema))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name<'a> {
    Type(&'a TypeName),
    /// The `A` of `!A`.
    Excluded(&'a str),
    Label(&'a str),
    Key(&'a str),
}

fn missing<'a>(rsm: &'a Rsm, schema: &Schema<'_>) -> impl Iterator<Item = Name<'a>> {
    let mut seen = HashSet::new();
    let facts: HashSet<_> = rsm.boxes.iter().filter(|_| rsm.has_facts).map(|each| each.name.as_str()).collect();
    let is_fact = move |name: Name<'_>| match name {
        Name::Type(TypeName { name: NamePattern::Exact(name), .. }) => facts.contains(&**name),
        Name::Type(TypeName { name: NamePattern::Indexed { prefix, .. }, .. }) => {
            facts.contains(&*format!("{prefix}i"))
        }
        _ => false,
    };
    rsm.terminals.iter().flat_map(names).filter(move |&name| seen.insert(name) && !is_fact(name) && !name.is_in(schema))
}

fn names(terminal: &Terminal) -> Vec<Name<'_>> {
    let (mut names, filter): (Vec<_>, _) = match terminal {
        Terminal::Edge(test) if test.excluded_types().is_some() => {
            (test.excluded_types().into_iter().flatten().map(|name| Name::Excluded(name)).collect(), &test.filter)
        }
        Terminal::Edge(test) => (test.types.iter().map(Name::Type).collect(), &test.filter),
        Terminal::Node(test) => (test.labels.iter().map(|label| Name::Label(label)).collect(), &test.filter),
        Terminal::Custom { .. } => return Vec::new(),
    };
    let tested = filter.keys.iter().map(|key| tested_label(key).map_or(Name::Key(key), Name::Label));
    names.extend(tested.filter(|&name| name != Name::Label(ANY_LABEL)));
    names.extend(filter.predicate.iter().flat_map(|predicate| predicate.previous_keys()).map(|key| Name::Key(key)));
    names
}

impl Name<'_> {
    fn is_in(self, schema: &Schema<'_>) -> bool {
        match self {
            Self::Type(TypeName { name, inverse }) => {
                let mut patterns = std::iter::once(name).chain(inverse);
                patterns.any(|pattern| schema.types.matching(pattern).any(|(id, _)| (schema.has_edges)(id)))
            }
            Self::Excluded(name) => Name::Type(&exactly(name)).is_in(schema),
            Self::Label(label) => schema.labels.iter().any(|known| known == label),
            Self::Key(key) => schema.keys.iter().any(|known| known == key),
        }
    }

    fn message(self, rsm: &Rsm, schema: &Schema<'_>) -> String {
        let lacks = |what: &str, name: &str, known: &[String]| {
            format!("the graph has no {what} {}{}", cite(name), hint(name, known.iter().map(String::as_str)))
        };
        match self {
            Self::Type(name) => type_message(name, rsm, schema),
            Self::Excluded(name) => type_message(&exactly(name), rsm, schema),
            Self::Label(label) => lacks("label", label, schema.labels),
            Self::Key(key) => lacks("property key", key, schema.keys),
        }
    }
}

fn exactly(name: &str) -> TypeName {
    TypeName { name: NamePattern::Exact(name.to_owned()), inverse: None }
}

/// A name that was read as a type may be a mistyped type, family of types, nonterminal or empty word.
fn type_message(TypeName { name, inverse }: &TypeName, rsm: &Rsm, schema: &Schema<'_>) -> String {
    let shown = |pattern: &NamePattern| match pattern {
        NamePattern::Exact(name) => name.clone(),
        NamePattern::Indexed { .. } | NamePattern::AllBut(_) => printer::type_name(pattern, "i"),
    };
    let types = schema.types.names().iter().map(String::as_str);
    let stems: BTreeSet<_> = types.clone().filter_map(numbered_stem).collect();
    let families: Vec<_> = stems.into_iter().map(|stem| format!("{stem}{{i}}")).collect();
    let is_indexed = matches!(name, NamePattern::Indexed { .. });
    let plain = types.chain(rsm.boxes.iter().map(|each| each.name.as_str())).chain(["eps", "epsilon"]);
    let candidates = plain.filter(|_| !is_indexed).chain(families.iter().map(String::as_str));
    let advice = hint(&shown(inverse.as_ref().unwrap_or(name)), candidates);
    let or_inverse = inverse.as_ref().map_or_else(String::new, |inverse| format!(" or {}", cite(&shown(inverse))));
    format!("the graph has no relationship of type {}{or_inverse}{advice}", cite(&shown(name)))
}

/// `load_` of `load_7`.
fn numbered_stem(name: &str) -> Option<&str> {
    let stem = name.trim_end_matches(|character: char| character.is_ascii_digit());
    (!stem.is_empty() && stem.len() < name.len()).then_some(stem)
}
