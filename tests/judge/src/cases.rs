//! The case files of `tests/cases`, whose README has the format.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::graph::{Edge, Graph, Literal, Properties};
use crate::{Ends, Pairs};

#[derive(Clone, Debug, Default)]
pub struct Case {
    pub name: String,
    pub graph: Graph,
    pub grammar: String,
    pub params: Properties,
    pub start: Option<String>,
    pub ends: Ends,
    pub expected: Expected,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Expected {
    /// Only while a case is being read.
    #[default]
    Unstated,
    Pairs(Pairs),
    /// A part of the message.
    Error(String),
}

/// Every case of every file. Panics on a line that it cannot read.
pub fn all() -> Vec<Case> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../cases");
    let files = fs::read_dir(folder).expect("tests/cases is readable").map(|entry| entry.expect("an entry").path());
    let mut cases = Vec::new();
    for file in BTreeSet::from_iter(files.filter(|file| file.extension().is_some_and(|ending| ending == "cases"))) {
        for (at, line) in fs::read_to_string(&file).expect("a case file is UTF-8").lines().enumerate() {
            read_line(line, &mut cases)
                .unwrap_or_else(|| panic!("{}:{}: cannot read {line:?}", file.display(), at + 1));
        }
    }
    let mut names = BTreeSet::new();
    for case in &cases {
        assert!(names.insert(&case.name), "two cases are named {}", case.name);
        assert_ne!(case.expected, Expected::Unstated, "{} states no answer", case.name);
    }
    cases
}

fn read_line(line: &str, cases: &mut Vec<Case>) -> Option<()> {
    if line.is_empty() || line.starts_with('#') {
        return Some(());
    }
    let (keyword, value) = line.split_once(' ').unwrap_or((line, ""));
    if keyword == "case" {
        cases.push(Case { name: value.to_owned(), ..Case::default() });
        return Some(());
    }
    let case = cases.last_mut()?;
    let items = || value.split(',').map(str::trim).filter(|item| !item.is_empty());
    let numbers = || value.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<u32>>>();
    match keyword {
        "edges" => items().try_for_each(|item| read_edge(item).map(|edge| case.graph.add(edge)))?,
        "nodes" => items().try_for_each(|item| read_node(item, &mut case.graph))?,
        "grammar" => case.grammar.extend([if case.grammar.is_empty() { "" } else { "\n" }, value]),
        "params" => case.params.extend(read_properties(items())?),
        "start" => case.start = Some(value.to_owned()),
        "from" => case.ends.from.get_or_insert_default().extend(numbers()?),
        "to" => case.ends.to.get_or_insert_default().extend(numbers()?),
        "error" => case.expected = Expected::Error(value.to_owned()),
        "pairs" => {
            let mut pairs = value.split_whitespace().map(read_pair).collect::<Option<Pairs>>()?;
            if let Expected::Pairs(earlier) = &mut case.expected {
                pairs.append(earlier);
            }
            case.expected = Expected::Pairs(pairs);
        }
        _ => return None,
    }
    Some(())
}

fn read_pair(word: &str) -> Option<(u32, u32)> {
    let (first, second) = word.split_once('-')?;
    Some((first.parse().ok()?, second.parse().ok()?))
}

fn read_edge(item: &str) -> Option<Edge> {
    let mut parts = item.split(';');
    let (tail, rest) = parts.next()?.split_once('-')?;
    let (label, head) = rest.rsplit_once('-')?;
    let properties = read_properties(parts)?;
    Some(Edge { tail: tail.parse().ok()?, label: label.to_owned(), head: head.parse().ok()?, properties })
}

fn read_node(item: &str, graph: &mut Graph) -> Option<()> {
    let mut parts = item.split(';');
    let mut names = parts.next()?.split(':');
    let node = graph.nodes.entry(names.next()?.parse().ok()?).or_default();
    node.labels.extend(names.map(str::to_owned));
    node.properties.extend(read_properties(parts)?);
    Some(())
}

fn read_properties<'a>(parts: impl Iterator<Item = &'a str>) -> Option<Properties> {
    let read = |part: &str| {
        let (key, text) = part.split_once('=')?;
        let value = match text.strip_prefix('\'') {
            Some(rest) => Literal::Text(rest.strip_suffix('\'')?.to_owned()),
            None => (text.parse().map(Literal::Boolean).ok())
                .or_else(|| text.parse().map(Literal::Integer).ok())
                .or_else(|| text.parse().map(Literal::Float).ok())?,
        };
        Some((key.to_owned(), value))
    };
    parts.map(read).collect()
}
