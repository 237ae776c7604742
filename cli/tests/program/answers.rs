//! Answers that are published or worked out apart from the engine.

use std::collections::BTreeSet;
use std::fs;

use cfpq_judge::cases::{self, Expected};
use cfpq_judge::graph::{Literal, Properties};
use cfpq_judge::{Pairs, data};

use crate::{run, text};

/// A table of the rows' leading cells and their properties.
fn table(header: &str, rows: Vec<(String, &Properties)>) -> String {
    let keys: BTreeSet<&String> = rows.iter().flat_map(|row| row.1.keys()).collect();
    let mut table = keys.iter().fold(header.to_owned(), |header, key| format!("{header},{key}"));
    for (cells, properties) in &rows {
        table += &format!("\n{cells}");
        for &key in &keys {
            table += &match properties.get(key) {
                Some(Literal::Text(value)) => format!(",\"{value}\""),
                other => format!(",{}", other.map(Literal::to_string).unwrap_or_default()),
            };
        }
    }
    table
}

#[test]
fn every_case_file() {
    // A cell cannot be empty text, and a column of a table cannot mix numbers with text that looks like them.
    let is_unwritable =
        |value: &Literal| matches!(value, Literal::Text(text) if text.is_empty() || text.parse::<f64>().is_ok());
    for case in cases::all() {
        let edges = case.graph.edges.iter().map(|edge| {
            (format!("{},{},\"{}\"", edge.tail, edge.head, edge.label.replace('"', "\"\"")), &edge.properties)
        });
        let nodes = case
            .graph
            .nodes
            .iter()
            .map(|(vertex, node)| (format!("{vertex},{}", node.labels.join(";")), &node.properties));
        if edges.clone().chain(nodes.clone()).flat_map(|row| row.1.values()).any(is_unwritable) {
            continue;
        }
        let list =
            |listed: &Option<Vec<u32>>| listed.iter().flatten().map(|vertex| format!("{vertex}\n")).collect::<String>();
        let contents = [
            table(":START_ID,:END_ID,:TYPE", edges.collect()),
            table(":ID,:LABEL", nodes.collect()),
            case.grammar.clone(),
            list(&case.ends.from),
            list(&case.ends.to),
        ];
        let files: Vec<_> = ["edges", "nodes", "grammar", "from", "to"]
            .into_iter()
            .zip(contents.iter().map(String::as_bytes))
            .collect();
        let mut flags: Vec<String> =
            case.params.iter().map(|(name, value)| format!("--param={name}={value}")).collect();
        flags.extend(case.start.iter().map(|start| format!("--start={start}")));
        flags.extend(case.ends.from.iter().map(|_| "--from-file=from".to_owned()));
        flags.extend(case.ends.to.iter().map(|_| "--to-file=to".to_owned()));
        let outcome = run(
            &files,
            &Vec::from_iter(
                ["reach", "edges", "grammar", "--nodes=nodes"].into_iter().chain(flags.iter().map(String::as_str)),
            ),
        );
        match &case.expected {
            Expected::Pairs(pairs) => {
                assert_eq!(&outcome.pairs().collect::<Pairs>(), pairs, "{}", case.name);
                assert_eq!(outcome.rows().len(), pairs.len(), "{}", case.name);
            }
            Expected::Error(message) => outcome.fails(1, message),
            Expected::Unstated => panic!("{} has no answer", case.name),
        }
    }
}

#[test]
fn the_quick_published_counts_and_digests() {
    let Some(folder) = data::folder() else { return };
    let is_quick = |row: &data::Row| row.pairs < 400_000 && fs::metadata(&row.graph_file).unwrap().len() < 1_000_000;
    for row in data::rows(&folder).into_iter().filter(is_quick) {
        let graph = fs::read_to_string(&row.graph_file).unwrap();
        let vertices = graph.lines().flat_map(|line| line.split(' ').take(2));
        let starts: BTreeSet<_> = vertices.filter(|vertex| vertex.parse::<u64>().unwrap() % row.step == 0).collect();
        let starts = Vec::from_iter(starts).join("\n");
        let arguments = ["reach", text(&row.graph_file), text(&row.query_file), "--from-file=starts"];
        let outcome = run(&[("starts", starts.as_bytes())], &arguments[..if row.step == 1 { 3 } else { 4 }]);
        assert_eq!(
            (outcome.out.lines().count() as u64, data::digest(outcome.pairs())),
            (row.pairs, row.digest),
            "{row:?}"
        );
    }
}

#[test]
fn the_solver_cnf_cases() {
    let Some(folder) = data::folder() else { return };
    for case in folder.join("formats/cnf-cases").read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let expected = fs::read_to_string(case.join("pairs.txt")).unwrap();
        let mut expected: Vec<_> = expected
            .lines()
            .filter(|line| !line.trim().is_empty())
            .map(|line| Vec::from_iter(line.split_whitespace()).join("\t"))
            .collect();
        expected.sort_unstable();
        assert_eq!(
            run(&[], &["reach", text(&case.join("graph.g")), text(&case.join("grammar.cnf"))]).rows(),
            expected,
            "{case:?}"
        );
    }
}

#[test]
fn the_fields_graph_files_give_the_counts_of_their_twins() {
    let Some(folder) = data::folder() else { return };
    let (layers, alias) = (folder.join("queries/same-layer.cfg"), "--expression=M -> DR V D; V -> (M? AR)* M? (A M?)*");
    for (file, query, count) in [
        ("rdf/skos.rdf", text(&layers), "810"),
        ("rdf/generations.owl", text(&layers), "2164"),
        ("rdf/univ-bench.owl", text(&layers), "2540"),
        ("rdf/foaf.rdf", text(&layers), "4118"),
        ("rdf/pizza.owl", text(&layers), "56195"),
        ("rdf/wine.rdf", text(&layers), "66572"),
        ("graphs/core-edges.csv", text(&layers), "97894"),
        ("graphs/wc-tail-label-head.txt", alias, "156"),
    ] {
        assert_eq!(
            run(&[], &["reach", text(&folder.join("formats").join(file)), query, "--count"]).rows(),
            [count],
            "{file}"
        );
    }
}
