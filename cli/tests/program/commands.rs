//! What each command prints, and how the program ends.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::outcome::run;

/// The worked example of Grigorev and Ragozina.
const CYCLES: &[(&str, &[u8])] = &[("g", b"0 1 a\n1 2 a\n2 0 a\n0 3 b\n3 0 b\n")];
const ANBN: &str = "S -> a (S | @middle) b";

#[test]
fn paths_come_shortest_first() {
    let outcome =
        run(CYCLES, &["paths", "g", "-e", ANBN, "--from", "0", "--to", "3", "--paths-per-pair", "all", "--limit", "3"]);
    assert_eq!(Vec::from_iter(outcome.out.lines().map(|path| path.matches('\t').count() / 2)), [6, 18, 30]);
    assert_eq!(run(CYCLES, &["paths", "g", "-e", "^a b", "--from", "1"]).rows(), ["1\t^a\t0\tb\t3"]);
}

#[test]
fn a_tree_is_json() {
    let outcome = run(CYCLES, &["paths", "g", "-e", ANBN, "--from", "2", "--to", "3", "--tree", "--format", "jsonl"]);
    let path: Value = serde_json::from_str(&outcome.out).unwrap();
    let step = |label, from, to| json!({"label": label, "backward": false, "from": from, "to": to});
    let children = [step("a", "2", "0"), json!({"checkpoint": "middle", "at": "0"}), step("b", "0", "3")];
    assert_eq!(path["tree"], json!({"nonterminal": "S", "from": "2", "to": "3", "children": children}));
    assert_eq!(path["checkpoints"], json!({"middle": ["0"]}));
}

#[test]
fn a_subgraph_and_a_forest_read_back() {
    assert_eq!(run(CYCLES, &["subgraph", "g", "-e", "a b"]).rows(), ["0 3 b", "2 0 a"]);
    let forest = run(CYCLES, &["forest", "g", "-e", "a b", "--format", "grammar"]).out;
    assert_eq!(run(CYCLES, &["reach", "g", "-e", &forest]).rows(), ["2\t3"]);
}

#[test]
fn an_explanation_is_a_grammar_with_edge_counts() {
    let machine = run(CYCLES, &["explain", "--graph", "g", "-e", ANBN]).out;
    assert!(machine.ends_with("# a: 3\n# b: 2\n"), "{machine}");
    assert_eq!(run(CYCLES, &["reach", "g", "-e", &machine, "--count"]).rows(), ["6"]);
}

#[test]
fn names_stay_text() {
    let files: &[(&str, &[u8])] = &[("g", b"from,to,type\n=1+1,\"a,\"\"b\"\"\tc\",x\n")];
    let print = |format| run(files, &["reach", "g", "-e", "x", "--format", format]).out;
    assert_eq!(print("text"), "=1+1\ta,\"b\"\\tc\n");
    assert_eq!(print("csv"), "first,second\n\"'=1+1\",\"a,\"\"b\"\"\tc\"\n");
    assert_eq!(
        serde_json::from_str::<Value>(&print("jsonl")).unwrap(),
        json!({"first": "=1+1", "second": "a,\"b\"\tc"})
    );
}

#[test]
fn a_terminal_with_no_edges_is_a_warning() {
    let outcome = run(CYCLES, &["reach", "g", "-e", "S -> Epsilon | a S b", "--stats"]);
    assert!(outcome.rows().is_empty() && outcome.err.contains("Epsilon"), "{}", outcome.err);
    let stats: Value = serde_json::from_str(outcome.err.lines().last().unwrap()).unwrap();
    assert!(
        stats["pairs"] == 0 && ["loadSeconds", "solveSeconds", "peakBytes"].iter().all(|key| stats[key].is_number())
    );
}

#[test]
fn the_status_tells_bad_input_from_bad_usage() {
    run(CYCLES, &["reach", "g", "-e", "a", "--from", "9"]).fails(1, "no vertex `9`");
    run(CYCLES, &["reach", "g", "-e", "a +"]).fails(1, "line 1, column 3");
    run(CYCLES, &["reach", "missing", "-e", "a"]).fails(1, "cannot open missing");
    run(CYCLES, &["reach", "g", "-e", "a", "--max-memory", "2k"]).fails(1, "raise --max-memory");
    run(CYCLES, &["reach", "g"]).fails(2, "GRAMMAR_FILE");
    run(CYCLES, &["reach", "-", "-"]).fails(2, "standard input");
    run(&[("nodes.csv", b"1 2 a")], &["convert", "nodes.csv", "--neo4j", "."]).fails(1, "is an input");
    assert!(run(&[], &["completions", "bash"]).out.contains("--paths-per-pair"));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cfpq"));
    command.args(["paths", "-", "-e", "a*", "--paths-per-pair", "all"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"0 0 a\n").unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn the_stats_name_the_solvers() {
    let solvers = |arguments: &[&str]| {
        let outcome = run(CYCLES, &[arguments, &["g", "-e", ANBN, "--stats"]].concat());
        serde_json::from_str::<Value>(&outcome.err).unwrap()["solver"].take()
    };
    assert_eq!(solvers(&["reach", "--algorithm", "matrix"]), json!(["matrix"]));
    assert_eq!(solvers(&["reach", "--algorithm", "matrix", "--count"]), json!(["matrix"]));
    assert_eq!(solvers(&["subgraph"]), json!(["gll"]));
    assert_eq!([solvers(&["paths"]), solvers(&["forest"])], [json!(["chart"]), json!(["chart"])]);
}

#[test]
fn pairs_are_printed_whole_whatever_the_length_of_their_names() {
    let names = Vec::from_iter((1..40).chain([100_000, 300_000]).map(|len| "n".repeat(len)));
    let edges = String::from_iter(names.iter().map(|name| format!("{name} hub a\n")));
    let outcome = run(&[("g", edges.as_bytes())], &["reach", "g", "-e", "a ^a", "--columns=tail,head,label"]);
    let expected = names.iter().flat_map(|first| names.iter().map(move |second| format!("{first}\t{second}")));
    assert!(outcome.rows().into_iter().eq(expected), "the rows differ");
}
