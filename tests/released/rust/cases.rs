//! The case files, through the program and the library. `tests/cases/README.md` has their format.

use std::collections::BTreeSet;
use std::fs;

use cfpq::{Grammar, Graph, Result};

use crate::program::{Folder, sorted};

/// Keywords and their values.
struct Case(Vec<(String, String)>);

/// A node or an edge: the cells that begin its row in a table, and its properties as they are written.
struct Entity<'a> {
    cells: Vec<&'a str>,
    properties: Vec<(&'a str, &'a str)>,
}

fn all() -> Vec<Case> {
    let mut cases = Vec::new();
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/cases")).unwrap() {
        let text = fs::read_to_string(file.unwrap().path()).unwrap();
        for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            let (keyword, value) = line.split_once(' ').unwrap_or((line, ""));
            if keyword == "case" {
                cases.push(Case(Vec::new()));
            }
            cases.last_mut().unwrap().0.push((keyword.to_owned(), value.to_owned()));
        }
    }
    cases
}

impl Case {
    fn values(&self, keyword: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |line| line.0 == keyword).map(|line| line.1.as_str())
    }

    fn text(&self, keyword: &str) -> Option<String> {
        self.values(keyword).next().map(|_| Vec::from_iter(self.values(keyword)).join("\n"))
    }

    fn items(&self, keyword: &str, separator: char) -> Vec<&str> {
        let items = self.values(keyword).flat_map(|value| value.split(separator));
        items.map(str::trim).filter(|item| !item.is_empty()).collect()
    }

    /// Tail, head and type.
    fn edges(&self) -> Vec<Entity<'_>> {
        self.entities("edges", |edge| {
            let (tail, rest) = edge.split_once('-').unwrap();
            let (label, head) = rest.rsplit_once('-').unwrap();
            vec![tail, head, label]
        })
    }

    /// The vertex, and its labels with `:` between them.
    fn nodes(&self) -> Vec<Entity<'_>> {
        self.entities("nodes", |node| <[&str; 2]>::from(node.split_once(':').unwrap_or((node, ""))).into())
    }

    fn entities<'a>(&'a self, keyword: &str, cells: fn(&str) -> Vec<&str>) -> Vec<Entity<'a>> {
        let read = |item: &'a str| {
            let mut parts = item.split(';');
            let cells = cells(parts.next().unwrap());
            Entity { cells, properties: parts.map(|part| part.split_once('=').unwrap()).collect() }
        };
        self.items(keyword, ',').into_iter().map(read).collect()
    }
}

fn table(header: &str, entities: &[Entity<'_>], cell: fn(&str) -> String) -> String {
    let keys = BTreeSet::from_iter(entities.iter().flat_map(|each| &each.properties).map(|property| property.0));
    let mut lines = vec![Vec::from_iter([header].into_iter().chain(keys.iter().copied())).join(",")];
    for entity in entities {
        let value =
            |key| entity.properties.iter().find(|each| each.0 == key).map_or("", |each| each.1.trim_matches('\''));
        let cells = entity.cells.iter().map(|text| cell(text)).chain(keys.iter().map(|&key| value(key).to_owned()));
        lines.push(Vec::from_iter(cells.map(|text| format!("\"{}\"", text.replace('"', "\"\"")))).join(","));
    }
    lines.join("\n")
}

/// A column of a table cannot mix numbers with text that looks like them. Such cases run in Neo4j alone.
fn fits_a_table(case: &Case) -> bool {
    let mut properties = case.edges().into_iter().chain(case.nodes()).flat_map(|each| each.properties);
    !properties.any(|(_, value)| value.starts_with('\'') && value.trim_matches('\'').parse::<f64>().is_ok())
}

#[test]
fn through_the_program() {
    let cases = Vec::from_iter(all().into_iter().filter(fits_a_table));
    assert!(cases.len() >= 158, "{} cases", cases.len());
    for case in cases {
        let folder = Folder::with(&[
            ("edges", table(":START_ID,:END_ID,:TYPE", &case.edges(), str::to_owned)),
            ("nodes", table(":ID,:LABEL", &case.nodes(), |cell| cell.replace(':', ";"))),
            ("grammar", case.text("grammar").unwrap()),
            ("from", case.items("from", ' ').join("\n")),
            ("to", case.items("to", ' ').join("\n")),
        ]);
        let mut flags = Vec::from_iter(case.items("params", ',').iter().map(|param| format!("--param={param}")));
        flags.extend(case.text("start").map(|start| format!("--start={start}")));
        flags.extend(["from", "to"].iter().filter_map(|end| case.text(end).map(|_| format!("--{end}-file={end}"))));
        for command in ["reach", "paths"] {
            let fixed = [command, "edges", "grammar", "--nodes=nodes"];
            let outcome = folder.run_each(fixed.into_iter().chain(flags.iter().map(String::as_str)));
            if let Some(message) = case.text("error") {
                outcome.fails(1, &message);
                continue;
            }
            let ends = outcome.lines().into_iter().map(|row| Vec::from_iter(row.split('\t')));
            let pairs = sorted(ends.map(|cells| format!("{}-{}", cells[0], cells[cells.len() - 1])));
            assert_eq!(pairs, sorted(case.items("pairs", ' ')), "{command} of {:?}", case.text("case"));
        }
    }
}

/// A `Graph` has only the types of its edges, and `parse` takes no options.
fn needs_only_types(case: &Case) -> bool {
    let mut entities = case.edges().into_iter().chain(case.nodes());
    entities.all(|each| each.properties.is_empty())
        && case.nodes().iter().all(|node| node.cells[1].is_empty())
        && ["params", "start"].iter().all(|keyword| case.text(keyword).is_none())
}

#[test]
fn through_the_library() {
    let cases = Vec::from_iter(all().into_iter().filter(needs_only_types));
    assert!(cases.len() >= 120, "{} cases", cases.len());
    let vertex = |name: &str| name.parse::<u32>().unwrap();
    for case in cases {
        let edges = case.edges().into_iter().map(|edge| edge.cells);
        let mut graph = Graph::from_iter(edges.map(|cells| (vertex(cells[0]), cells[2].to_owned(), vertex(cells[1]))));
        case.nodes().iter().for_each(|node| graph.add_vertex(vertex(node.cells[0])));
        let pairs = || -> Result<Vec<_>> {
            let mut search = case.text("grammar").unwrap().parse::<Grammar>()?.on(&graph);
            if case.text("from").is_some() {
                search = search.from(case.items("from", ' ').into_iter().map(vertex));
            }
            if case.text("to").is_some() {
                search = search.to(case.items("to", ' ').into_iter().map(vertex));
            }
            search.pairs()?.map(|pair| pair.map(|(first, second)| format!("{first}-{second}"))).collect()
        };
        match (pairs(), case.text("error")) {
            (Ok(pairs), None) => assert_eq!(sorted(pairs), sorted(case.items("pairs", ' ')), "{:?}", case.text("case")),
            (Err(error), Some(message)) if error.to_string().contains(&message) => {}
            (outcome, _) => panic!("{:?} gave {outcome:?}", case.text("case")),
        }
    }
}
