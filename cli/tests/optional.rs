//! Tests that need the real graphs of `CFPQ_DATA`, or a GPU. Without that, each is reported as ignored.

#[expect(dead_code, reason = "the rest serves the program's other tests")]
#[path = "program/outcome.rs"]
mod outcome;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::ExitCode;

use cfpq_judge::data;
use libtest_mimic::{Arguments, Failed, Trial};

use self::outcome::run;

fn main() -> ExitCode {
    let folder = data::folder();
    let trial = |name: &str, test: fn(&Path)| {
        let (is_ignored, folder) = (folder.is_none(), folder.clone());
        Trial::test(name, move || folder.map(|folder| test(&folder)).ok_or("there are no data".into()))
            .with_ignored_flag(is_ignored)
    };
    let trials = vec![
        trial("the_quick_published_counts_and_digests", the_quick_published_counts_and_digests),
        trial("the_quick_published_bounds_of_taint", the_quick_published_bounds_of_taint),
        trial("the_solver_cnf_cases", the_solver_cnf_cases),
        trial(
            "the_fields_graph_files_give_the_counts_of_their_twins",
            the_fields_graph_files_give_the_counts_of_their_twins,
        ),
        Trial::test("the_stats_name_the_adapter", the_stats_name_the_adapter)
            .with_ignored_flag(cfpq::Gpu::find().is_err()),
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn the_stats_name_the_adapter() -> Result<(), Failed> {
    let (gpu, graph) = (cfpq::Gpu::find()?, b"0 1 a\n1 2 a\n2 3 b\n3 4 b\n");
    let outcome = run(&[("g", graph)], &["reach", "g", "-e", "S -> a S? b", "--algorithm", "gpu", "--stats"]);
    assert_eq!(outcome.rows(), ["0\t4", "1\t3"]);
    let stats: serde_json::Value = serde_json::from_str(outcome.err.lines().last().unwrap_or_default())?;
    assert_eq!((&stats["adapter"], &stats["solver"]), (&gpu.name().into(), &["gpu"].into()));
    assert_eq!(outcome.err.contains(&format!("warning: the adapter {} is software", gpu.name())), gpu.is_software());
    Ok(())
}

fn the_quick_published_counts_and_digests(folder: &Path) {
    let is_quick = |row: &data::Row| row.pairs < 400_000 && fs::metadata(&row.graph_file).unwrap().len() < 1_000_000;
    for row in data::rows(folder).into_iter().filter(is_quick) {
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

/// The benchmark checks the others.
fn the_quick_published_bounds_of_taint(folder: &Path) {
    let [calls, fields, nested] =
        ["calls", "fields", "nested"].map(|name| folder.join(format!("queries/taint-{name}.cfg")));
    for row in fs::read_to_string(folder.join("taint.tsv")).unwrap().lines().skip(1).take(11) {
        let [name, certain, possible] = Vec::from_iter(row.split('\t'))[..] else { panic!("{row}") };
        let graph = folder.join(format!("graphs/taint/{name}.txt"));
        let flags = ["--witness-file", text(&nested), "--distinct-ends"];
        let outcome = run(&[], &[&["refine", text(&graph), text(&calls), text(&fields)][..], &flags].concat());
        let found = [outcome.out.matches("certain").count(), outcome.rows().len()].map(|count| count.to_string());
        assert_eq!(found, [certain, possible], "{name}");
    }
}

fn the_solver_cnf_cases(folder: &Path) {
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

fn the_fields_graph_files_give_the_counts_of_their_twins(folder: &Path) {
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

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}
