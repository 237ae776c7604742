//! The program's subcommands, their flags and formats, and its exit statuses.

use std::fs;
use std::io::{Read, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::program::{self, Folder, assert_extends};

/// Grigorev and Ragozina's two cycles, on which `a S? b` joins each of 0, 1 and 2 to 0 and to 3.
fn cycles() -> Folder {
    Folder::with(&[
        ("g", "0 1 a\n1 2 a\n2 0 a\n0 3 b\n3 0 b\n"),
        ("anbn", "S -> a S? b\nT -> b b\n"),
        ("starts", "id\n1\n2\n"),
        ("targets", "3\n"),
    ])
}

const PAIRS: [&str; 6] = ["0\t0", "0\t3", "1\t0", "1\t3", "2\t0", "2\t3"];

#[test]
fn reach_prints_pairs_in_each_format() {
    let folder = cycles();
    for format in ["", "--format text", "--format tsv"] {
        assert_eq!(folder.run(&format!("reach g anbn {format}")).rows(), PAIRS);
    }
    assert_eq!(folder.run("reach g anbn --count").out, "6\n");
    assert_eq!(folder.run("reach g anbn --from 1 --format csv").rows_under("first,second"), ["1,0", "1,3"]);
    assert_extends(
        &folder.run("reach g anbn --from 1 --to 3 --format jsonl").json(),
        json!({"first": "1", "second": "3"}),
    );
    let lines = folder.run("reach g anbn --format jsonl");
    assert_eq!(lines.lines().into_iter().filter(|line| serde_json::from_str::<Value>(line).is_ok()).count(), 6);
}

#[test]
fn a_grammar_is_a_file_or_text_with_a_start() {
    let folder = cycles();
    assert_eq!(folder.run(r#"reach g -e "S -> a S? b""#).rows(), PAIRS);
    assert_eq!(folder.run(r#"reach g --expression "S -> a S? b""#).rows(), PAIRS);
    assert_eq!(folder.run("reach g -e -[:b]->").rows(), ["0\t3", "3\t0"]);
    assert_eq!(folder.run("reach g anbn --start T").rows(), ["0\t0", "3\t3"]);
}

#[test]
fn ends_are_named_or_listed_in_files() {
    let folder = cycles();
    assert_eq!(folder.run("reach g anbn --from 0 --from 2 --to 3").rows(), ["0\t3", "2\t3"]);
    assert_eq!(folder.run("reach g anbn --from 1 --to 0 --to 3").rows(), ["1\t0", "1\t3"]);
    assert_eq!(folder.run("reach g anbn --from-file starts --to-file targets").rows(), ["1\t3", "2\t3"]);
    for header in ["id", "node", "vertex", "name"] {
        let folder = Folder::with(&[("g", "-1 2 a\n2 3 a\n"), ("f", &format!("{header}\n2\n"))]);
        assert_eq!(folder.run("reach g -e a --from-file f").rows(), ["2\t3"]);
        assert_eq!(folder.run("reach g -e a --from -1").rows(), ["-1\t2"]);
    }
}

#[test]
fn every_search_takes_the_shared_flags() {
    let folder = Folder::with(&[
        ("g", "A title\n0;a;1\n1;a;2\n"),
        ("nodes", "id,size\n0,1\n1,2\n2,3\n"),
        ("starts", "0\n1\n"),
        ("targets", "1\n2\n"),
    ]);
    let reading = "--nodes nodes --graph-format table --columns tail,label,head --separator semicolon --skip-rows 1 \
                   --encoding utf-8 --max-memory 512M";
    let grammar = r#"-e "S -> eps; T -> ({size: $size}) a" --start T --param size=2"#;
    for solver in ["--algorithm auto --threads 1", "--algorithm gll --threads 2", "--algorithm matrix --threads 2"] {
        for ends in ["--from 0 --from 1 --to 1 --to 2", "--from-file starts --to-file targets"] {
            let run = |command| folder.run(&format!("{command} g {grammar} {reading} {solver} {ends} --stats"));
            assert_eq!(run("reach").rows(), ["1\t2"]);
            assert_eq!(run("paths").rows(), ["1\ta\t2"]);
            assert_eq!(run("subgraph").rows(), ["1 2 a"]);
            assert_eq!(run("forest").json()["roots"].as_array().unwrap().len(), 1);
        }
    }
    assert_eq!(folder.run(&format!("explain --graph g {grammar} {reading} --format json")).json()["start"], "T");
    assert_eq!(folder.run(&format!("convert g --neo4j out {reading}")).lines().len(), 1);
    assert_eq!(fs::read_to_string(folder.path().join("out/relationships.csv")).unwrap().lines().count(), 3);
}

#[test]
fn a_parameter_is_a_literal_or_plain_text() {
    let header = "source,target,label,n:int,f:float,b:boolean,s:string,d:date";
    let rows = "0,1,a,7,0.5,true,7,2024-03-01\n0,2,a,8,1.5,false,plain text,2024-03-02";
    let folder = Folder::with(&[("g", format!("{header}\n{rows}\n"))]);
    for (condition, value, expected) in [
        ("r.n = $k", "7", &["0\t1"][..]),
        ("r.f = $k", "1.5", &["0\t2"]),
        ("r.b = $k", "true", &["0\t1"]),
        ("$k IS NULL", "null", &["0\t1", "0\t2"]),
        ("r.s = $k", "'7'", &["0\t1"]),
        ("r.s = $k", "7", &[]),
        ("r.n IN $k", "[1, 8]", &["0\t2"]),
        ("r.d = $k", "date('2024-03-01')", &["0\t1"]),
        ("r.s = $k", "plain text", &["0\t2"]),
    ] {
        let outcome = folder.run(&format!(r#"reach g -e "-[r:a WHERE {condition}]->" --param "k={value}""#));
        assert_eq!(outcome.rows(), expected, "{condition} with {value}");
    }
}

#[test]
fn paths_prints_steps_in_each_format() {
    let folder = cycles();
    assert_eq!(
        folder.run("paths g anbn --from 2").rows(),
        ["2\ta\t0\ta\t1\ta\t2\ta\t0\tb\t3\tb\t0\tb\t3\tb\t0", "2\ta\t0\tb\t3"]
    );
    let run = |format| folder.run(&format!(r#"paths g -e "^a @turn b" --from 1 --format {format}"#));
    assert_eq!(run("text").out, "1\t^a\t0\tb\t3\n");
    assert_eq!(run("csv").out, "1,^a,0,b,3\n");
    let steps = json!([
        {"label": "a", "backward": true, "from": "1", "to": "0"},
        {"label": "b", "backward": false, "from": "0", "to": "3"},
    ]);
    assert_extends(
        &run("jsonl").json(),
        json!({"first": "1", "second": "3", "steps": steps, "checkpoints": {"turn": ["0"]}}),
    );
}

/// From 0 to 3, n steps of each label need n to be an odd multiple of 3.
#[test]
fn paths_are_chosen_by_number_and_length() {
    let folder = cycles();
    let lengths = |flags| {
        let outcome = folder.run(&format!("paths g anbn --from 0 --to 3 {flags}"));
        Vec::from_iter(outcome.lines().iter().map(|path| path.matches('\t').count() / 2))
    };
    assert_eq!(lengths(""), [6]);
    assert_eq!(lengths("--paths-per-pair 2"), [6, 18]);
    assert_eq!(lengths("--paths-per-pair all --limit 3"), [6, 18, 30]);
    assert_eq!(lengths("--paths-per-pair -1 --limit 3"), [6, 18, 30]);
    assert_eq!(lengths("--paths-per-pair all --max-length 18"), [6, 18]);
    assert_eq!(lengths("--max-length 5"), [0; 0]);
}

#[test]
fn a_tree_is_json_in_the_last_cell() {
    let folder = Folder::with(&[("g", "0 1 a\n2 1 b\n"), ("nodes", "id,labels\n0,First\n")]);
    let run = |format| {
        folder
            .run(&format!(r#"paths g --nodes nodes -e "S -> (:First) a T; T -> @middle ^b" --tree --format {format}"#))
    };
    let tree = json!({"nonterminal": "S", "from": "0", "to": "2", "children": [
        {"test": true, "at": "0"},
        {"label": "a", "backward": false, "from": "0", "to": "1"},
        {"nonterminal": "T", "from": "1", "to": "2", "children": [
            {"checkpoint": "middle", "at": "1"},
            {"label": "b", "backward": true, "from": "1", "to": "2"},
        ]},
    ]});
    assert_extends(&run("jsonl").json()["tree"], tree.clone());
    let (text, csv) = (run("text").out, run("csv").out);
    let tabbed = text.strip_prefix("0\ta\t1\t^b\t2\t").unwrap().to_owned();
    let quoted = csv.strip_prefix("0,a,1,^b,2,\"").unwrap().strip_suffix("\"\n").unwrap().replace("\"\"", "\"");
    for cell in [tabbed, quoted] {
        assert_extends(&serde_json::from_str(&cell).unwrap(), tree.clone());
    }
}

#[test]
fn subgraph_prints_edges_in_each_format() {
    let folder = cycles();
    assert_eq!(folder.run(r#"subgraph g -e "a b""#).rows(), ["0 3 b", "2 0 a"]);
    assert_eq!(folder.run(r#"subgraph g -e "^a b" --format text"#).rows(), ["0 1 a", "0 3 b"]);
    assert_eq!(folder.run(r#"subgraph g -e "a b" --format csv"#).rows_under("tail,head,label"), ["0,3,b", "2,0,a"]);
    let edge = folder.run("subgraph g -e b --from 3 --format jsonl").json();
    assert_extends(&edge, json!({"tail": "3", "head": "0", "label": "b"}));
}

#[test]
fn a_forest_is_also_a_picture_or_a_grammar() {
    let folder = cycles();
    assert_eq!(folder.run("forest g anbn --format dot").lines()[0], "digraph forest {");
    // The words from 0 to 3 are those with 3, 9, 15, … steps of each label.
    let rules = folder.run("forest g anbn --from 0 --to 3 --format grammar").out;
    let word = "a".repeat(10) + &"b".repeat(10);
    let chain = String::from_iter(word.chars().enumerate().map(|(at, label)| format!("{at} {} {label}\n", at + 1)));
    assert_eq!(Folder::with(&[("g", chain), ("rules", rules)]).run("reach g rules").rows(), ["1\t19", "7\t13"]);
    assert_eq!(folder.run(r#"forest g -e "b a b" --format grammar"#).lines(), ["S -> S"]);
}

#[test]
fn an_explanation_is_a_grammar_or_a_picture() {
    let folder = cycles();
    for command in ["explain anbn", "explain anbn --format rsm", "explain --graph g anbn"] {
        let machine = folder.run(command).lines().join("\n");
        assert!(machine.contains("StartState("), "{machine}");
        assert_eq!(folder.run_each(["reach", "g", "-e", &machine]).rows(), PAIRS);
    }
    let counted = folder.run("explain --graph g anbn");
    assert!(["# a: 3", "# b: 2"].iter().all(|line| counted.lines().contains(line)), "{counted:?}");
    assert!(folder.run("explain anbn --format dot").lines()[0].starts_with("digraph"));
}

#[test]
fn convert_writes_the_importers_files() {
    let edges = "source,target,label,weight\nx,y,a,1\ny,x,b,2.5\n";
    let folder = Folder::with(&[("g", edges), ("nodes", "id,labels,name\nx,A;B,Ex\ny,,Why\n")]);
    let table = |file: &str| fs::read_to_string(folder.path().join(file)).unwrap().replace('"', "");

    let command = folder.run("convert g --neo4j plain").lines().join("\n");
    assert!(command.starts_with("neo4j-admin database import full"), "{command}");
    assert!(
        ["--nodes=", "nodes.csv", "--relationships=", "relationships.csv"].iter().all(|part| command.contains(part))
    );
    assert!(table("plain/nodes.csv").starts_with("name:ID,:LABEL\n"));
    assert!(table("plain/relationships.csv").starts_with(":START_ID,:END_ID,:TYPE,weight:double\n"));

    assert_eq!(folder.run("convert g --nodes nodes --neo4j named").status, Some(0));
    assert!(table("named/nodes.csv").starts_with("vertex:ID,:LABEL,"));
    let query = r#"-e "(:A:B) -[:a {weight: 1}]-> ({name: 'Why'}) -[:b {weight: 2.5}]->""#;
    assert_eq!(folder.run(&format!("reach named/relationships.csv --nodes named/nodes.csv {query}")).rows(), ["x\tx"]);
}

#[test]
fn it_describes_itself() {
    let folder = cycles();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(folder.run(&format!("completions {shell}")).lines().iter().any(|line| line.contains("paths-per-pair")));
    }
    for flag in ["--version", "-V"] {
        assert!(folder.run(flag).lines()[0].starts_with("cfpq "));
    }
    for line in ["--help", "-h", "help", "reach --help"] {
        assert!(folder.run(line).lines().iter().any(|line| line.contains("reach")));
    }
}

#[test]
fn names_stay_text() {
    let folder = Folder::with(&[("g", "from,to,type\n=1+1,\"a,\"\"b\"\"\tc\nd\",x\n")]);
    let name = "a,\"b\"\tc\nd";
    assert_eq!(folder.run("reach g -e x").out, "=1+1\ta,\"b\"\\tc\\nd\n");
    assert_eq!(folder.run("reach g -e x --format csv").out, "first,second\n\"'=1+1\",\"a,\"\"b\"\"\tc\nd\"\n");
    assert_extends(&folder.run("reach g -e x --format jsonl").json(), json!({"first": "=1+1", "second": name}));
    let again = Folder::with(&[("g", folder.run("subgraph g -e x").out)]);
    assert_extends(&again.run("reach g -e x --format jsonl").json(), json!({"first": "=1+1", "second": name}));
}

#[test]
fn stats_end_standard_error() {
    let folder = cycles();
    for (command, rows) in [("reach", 6), ("reach --count", 6), ("paths --limit 4", 4), ("subgraph", 5), ("forest", 6)]
    {
        let outcome = folder.run(&format!(r#"{command} g -e "S -> a S? b | absent" --stats"#));
        let (warnings, last) = outcome.err.trim_end().rsplit_once('\n').unwrap();
        assert!(warnings.contains("absent") && outcome.status == Some(0), "{outcome:?}");
        let stats: Value = serde_json::from_str(last).unwrap();
        assert_eq!(stats["pairs"], rows, "{command}");
        assert!(stats["peakBytes"].as_u64().unwrap() > 0);
        assert!(["loadSeconds", "solveSeconds"].iter().all(|key| stats[key].as_f64().unwrap() >= 0.0));
    }
}

#[test]
fn the_status_tells_no_results_from_bad_input_from_bad_usage() {
    let folder = cycles();
    assert!(folder.run(r#"reach g -e "b a b""#).rows().is_empty());
    assert_eq!(folder.run("reach g anbn --max-memory 4G").rows(), PAIRS);

    folder.run("reach g anbn --from nowhere").fails(1, "nowhere");
    folder.run("reach g anbn --to nowhere").fails(1, "nowhere");
    folder.run(r#"reach g -e "a (b""#).fails(1, "line 1");
    folder.run("reach missing anbn").fails(1, "missing");
    folder.run("reach g missing").fails(1, "missing");
    folder.run("reach g anbn --max-memory 16").fails(1, "--max-memory");

    for line in ["", "no-such-command", "reach g", "reach g anbn -e a", "reach g anbn --no-such-flag", "reach - -"] {
        folder.run(line).fails(2, "");
    }
    folder.run("reach g anbn --format no-such-format").fails(2, "--format");
    folder.run("reach g anbn --max-memory plenty").fails(2, "--max-memory");
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let mut command = Command::new(program::path());
    command.args(["paths", "-", "-e", "a*", "--paths-per-pair", "all"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"0 0 a\n").unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{output:?}");
}
