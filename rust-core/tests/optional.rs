//! Tests that need the real data or Graphviz. Without that, each is reported as ignored.
#![allow(dead_code, reason = "the rest of these modules serves the other tests")]

#[path = "paths/asking.rs"]
mod asking;
#[path = "paths/walks.rs"]
mod walks;
#[path = "grammar/words.rs"]
mod words;

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, ExitCode, Stdio};

use cfpq_core::output::Format;
use cfpq_core::rsm::terminal::{NamePattern, Terminal};
use cfpq_core::rsm::{Rsm, Symbol};
use cfpq_judge::data;
use libtest_mimic::{Arguments, Trial};
use serde_json::Value;

use self::asking::{AWKWARD_LABELS, Asked, chain};
use self::words::{check_reads_back, machine, words};

fn main() -> ExitCode {
    let trial = |name: &str, test: fn(), can_run: bool| {
        let passes = move || {
            test();
            Ok(())
        };
        Trial::test(name, passes).with_ignored_flag(!can_run)
    };
    let (has_data, has_dot) = (data::folder().is_some(), Command::new("dot").arg("-V").output().is_ok());
    let trials = vec![
        trial("the_fields_files_agree_with_their_twins", the_fields_files_agree_with_their_twins, has_data),
        trial("graphviz_shows_labels_as_they_are", graphviz_shows_labels_as_they_are, has_dot),
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// The words, with each way to write a backward step made `^x`.
fn plain_words(rsm: &Rsm, length: usize) -> BTreeSet<Vec<String>> {
    let plain = |step: &String| {
        let mark = ["_r", "_R", "bar"].into_iter().find(|mark| step.contains(mark));
        let step = mark.map_or_else(|| step.clone(), |mark| format!("^{}", step.replace(mark, "")));
        step.to_lowercase()
    };
    words(rsm, length).iter().map(|word| word.iter().map(plain).collect()).collect()
}

/// In CNF a box also matches an edge of its own name, which its twin in another notation does not.
fn without_facts(mut rsm: Rsm) -> Rsm {
    let name = |terminal: &Terminal| match terminal {
        Terminal::Edge(test) => test.types.first().map(|first| match &first.name {
            NamePattern::Exact(name) => name.clone(),
            NamePattern::Indexed { prefix, .. } => format!("{prefix}i"),
            NamePattern::AllBut(_) => unreachable!("CNF has no such name"),
        }),
        _ => None,
    };
    for state in rsm.states.iter_mut().filter(|_| rsm.has_facts) {
        let own = Some(rsm.boxes[state.owner.index()].name.clone());
        let is_fact = |symbol: &Symbol| matches!(symbol, Symbol::Terminal { terminal, .. } if name(&rsm.terminals[terminal.index()]) == own);
        state.transitions.retain(|each| !is_fact(&each.symbol));
    }
    rsm
}

fn the_fields_files_agree_with_their_twins() {
    let data = data::folder().expect("there are data");
    let load = |file: &str| without_facts(machine(&std::fs::read_to_string(data.join(file)).unwrap()));
    for (file, twin, length) in [
        ("rsm/g1.txt", "g1", 6),
        ("rsm/g2.txt", "g2", 6),
        ("rsm/geo.txt", "geo", 6),
        ("rsm/c_analysis.txt", "c-alias", 6),
        ("rsm-quoted/g1.txt", "g1", 6),
        ("rsm-quoted/c_analysis.txt", "c-alias", 6),
        ("cfg/c-alias.cfg", "c-alias", 6),
        ("cfg/alias-with-header.txt", "c-alias", 6),
        ("cnf/c_alias.cnf", "c-alias", 6),
        ("cnf/nested_parentheses_subClassOf_type.cnf", "g1", 6),
        ("cnf/aa.cnf", "field-alias", 4),
        ("cnf/pocr-aa.cfg", "field-alias", 4),
        ("cnf/vf.cnf", "value-flow", 4),
        ("cnf/pocr-vf.cfg", "value-flow", 4),
        ("cnf/java_points_to.cnf", "points-to", 6),
        ("cnf/java_points_to_rewritten.cnf", "points-to", 6),
    ] {
        let expected = plain_words(&load(&format!("queries/{twin}.cfg")), length);
        assert!(!expected.is_empty());
        assert_eq!(plain_words(&load(&format!("formats/{file}")), length), expected, "{file}");
    }
    for folder in ["queries", "formats/rsm", "formats/rsm-quoted", "formats/cfg", "formats/cnf"] {
        for entry in std::fs::read_dir(data.join(folder)).unwrap() {
            let rsm = machine(&std::fs::read_to_string(entry.unwrap().path()).unwrap());
            check_reads_back(&rsm, if rsm.has_facts { 2 } else { 4 });
        }
    }
}

fn graphviz_shows_labels_as_they_are() {
    let asked = Asked::of(chain(AWKWARD_LABELS), "(-->)+").between(0, 9);
    let mut dot = Command::new("dot").arg("-Tjson").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    dot.stdin.take().unwrap().write_all(asked.export(Format::Dot).as_bytes()).unwrap();
    let picture: Value = serde_json::from_slice(&dot.wait_with_output().unwrap().stdout).unwrap();
    let drawn = |node: &Value| {
        let lines = node["_ldraw_"].as_array().unwrap().iter().filter_map(|operation| operation["text"].as_str());
        Vec::from_iter(lines).join("\n")
    };
    let texts = Vec::from_iter(picture["objects"].as_array().unwrap().iter().map(drawn));
    assert_eq!(texts.len(), asked.forest().unwrap().nodes().len());
    for (at, label) in AWKWARD_LABELS.iter().enumerate() {
        assert!(texts.contains(&format!("{at}, {label}, {}", at + 1)), "{label:?} in {texts:?}");
    }
}
