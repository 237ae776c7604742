//! `cfpq watch`, with changes worked out on paper.

use crate::outcome::{Outcome, run};

fn watch(graph: &str, grammar: &str, edits: &str, flags: &[&str]) -> Outcome {
    let files = [("g.txt", graph.as_bytes()), ("stdin", edits.as_bytes()), ("nodes.csv", b"id,age\n2,7\n")];
    run(&files, &[&["watch", "g.txt", "-e", grammar], flags].concat())
}

/// The sorted rows of each batch, joined by commas.
fn batches(outcome: &Outcome) -> Vec<String> {
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    let lines = Vec::from_iter(outcome.out.lines().map(|line| line.replace('\t', " ")));
    let sorted =
        |batch: &[String]| Vec::from_iter(std::collections::BTreeSet::from_iter(batch.iter().cloned())).join(",");
    lines.split_inclusive(String::is_empty).map(|batch| sorted(&batch[..batch.len() - 1])).collect()
}

#[test]
fn each_batch_prints_its_net_changes() {
    let edits = "+ 2 3 a\n\n+ 3 4 a\n- 3 4 a\n\n\n- 1 2 a\n";
    assert_eq!(batches(&watch("1 2 a\n", "a+", edits, &[])), ["+ 1 3,+ 2 3", "", "", "- 1 2,- 1 3"]);
    let counted = watch("1 2 a\n", "a+", edits, &["--count", "--stats"]);
    assert_eq!(counted.out, "1\n3\n3\n3\n1\n");
    let stats: serde_json::Value = serde_json::from_str(&counted.err).unwrap();
    assert_eq!(stats["updateSeconds"].as_array().unwrap().len(), 4);
    assert_eq!(batches(&watch("1 2 a\n", "a+", edits, &["--from", "1"])), ["+ 1 3", "", "", "- 1 2,- 1 3"]);
    assert_eq!(batches(&watch("1 2 a\n", "a+", edits, &["--to", "2"])), ["", "", "", "- 1 2"]);
}

#[test]
fn a_vertex_exists_while_it_has_an_edge_or_a_row() {
    let edits = "- 1 2 b\n\n- 1 2 b\n\n+ 1 5 b\n";
    assert_eq!(batches(&watch("1 2 b\n1 2 b\n", "a*", edits, &[])), ["", "- 1 1,- 2 2", "+ 1 1,+ 5 5"]);
    let listed = watch("1 2 b\n1 2 b\n", "a*", edits, &["--nodes", "nodes.csv"]);
    assert_eq!(batches(&listed), ["", "- 1 1", "+ 1 1,+ 5 5"]);
}

#[test]
fn new_types_are_matched_and_may_change_what_a_name_means() {
    let called = watch("1 2 call_1\n", "call_{i} ret_{i}", "+ 2 3 ret_2\n\n+ 2 4 ret_1\n\n+ 0 2 call_2\n", &[]);
    assert_eq!(batches(&called), ["", "+ 1 4", "+ 0 3"]);
    let reversed = watch("1 2 x\n", "x_r", "+ 7 8 x_r\n\n- 7 8 x_r\n", &[]);
    assert_eq!(batches(&reversed), ["+ 7 8,- 2 1", "+ 2 1,- 7 8"]);
}

#[test]
fn an_iri_and_its_local_name_are_one_type() {
    let graph = "<http://e/1> <http://e/p> <http://e/2> .\n";
    for grammar in ["p", "`http://e/p`"] {
        let edits = "- http://e/1 http://e/2 http://e/p\n\n+ x y p\n\n+ u v http://e/p\n";
        assert_eq!(watch(graph, grammar, edits, &["--count"]).out, "1\n0\n1\n2\n", "{grammar}");
    }
}

#[test]
fn edits_as_people_save_them() {
    let edits = "\u{feff}+\tNew York\tLA\ta\r\n# a note\r\n+  \"a \"\"b\"\"\"  c  a \r\n \r\n+ 8 9";
    assert_eq!(batches(&watch("1 2 a\n", "a", edits, &["--label", "a"])), ["+ New York LA,+ a \"b\" c", "+ 8 9"]);
}

#[test]
fn a_bad_line_is_named_and_earlier_batches_stand() {
    let outcome = watch("1 2 a\n", "a", "+ 2 3 a\n\n+ 3 4 a\n3 4 a\n", &["--count"]);
    outcome.fails(1, "standard input, line 4: expected `+` or `-`");
    assert_eq!(outcome.out, "1\n2\n");
    watch("1 2 a\n", "a", "+ New York LA a\n", &[]).fails(1, "found 4 cells");
    watch("1 2 a\n", "a", "- 1 2 b\n", &[]).warns("line 1: the graph has no such edge");
    run(&[], &["watch", "-", "-e", "a"]).fails(2, "standard input");
}
