//! The three texts of a forest.

use cfpq_core::output::{Format, PathOptions};
use serde_json::{Value, json};

use crate::asking::{AWKWARD_LABELS, Asked, chain, lengths};
use crate::examples::{all, two_cycles};

#[test]
fn json_has_its_documented_shape() {
    let text = Asked::new("0-a-1 2-b-1", "S -> a @m ^b").export(Format::Json);
    let expected = json!({"format": "cfpq-forest", "version": 1, "start": "S", "roots": [0], "nodes": [
        {"id": 0, "kind": "nonterminal", "from": "0", "to": "2", "symbol": "S", "children": [3]},
        {"id": 1, "kind": "range", "from": "0", "to": "1", "symbol": "S", "state": 2, "children": [6]},
        {"id": 2, "kind": "terminal", "from": "1", "to": "2", "label": "b", "backward": true, "edge": 1, "children": []},
        {"id": 3, "kind": "intermediate", "from": "0", "to": "2", "middle": "1", "children": [1, 2]},
        {"id": 4, "kind": "terminal", "from": "0", "to": "1", "label": "a", "backward": false, "edge": 0, "children": []},
        {"id": 5, "kind": "checkpoint", "from": "1", "to": "1", "symbol": "m", "children": []},
        {"id": 6, "kind": "intermediate", "from": "0", "to": "1", "middle": "1", "children": [4, 5]},
    ]});
    assert_eq!(serde_json::from_str::<Value>(&text).unwrap(), expected);
}

#[test]
fn an_empty_forest_exports_as_well() {
    let asked = Asked::new("0-a-1", "b");
    assert_eq!(serde_json::from_str::<Value>(&asked.export(Format::Json)).unwrap()["nodes"], json!([]));
    assert!(Asked::new("0-S-0", &asked.export(Format::Grammar)).paths(&all(), 1).unwrap().is_empty());
}

#[test]
fn the_exported_grammar_has_the_words_of_the_paths_and_no_others() {
    let rules = two_cycles().between(0, 3).export(Format::Grammar);
    assert_eq!(lengths(&Asked::new("0-a-0 0-b-0", &rules).paths(&all(), 3).unwrap()), [6, 18, 30]);
}

#[test]
fn labels_stay_text_in_json_and_in_the_grammar() {
    let asked = Asked::of(chain(AWKWARD_LABELS), "`\"\\` -> (-->)+").between(0, 9);
    let forest: Value = serde_json::from_str(&asked.export(Format::Json)).unwrap();
    let mut labels =
        Vec::from_iter(forest["nodes"].as_array().unwrap().iter().filter_map(|node| node["label"].as_str()));
    labels.sort_by_key(|label| AWKWARD_LABELS.iter().position(|known| known == label));
    assert_eq!((&labels[..], &forest["start"]), (&AWKWARD_LABELS[..], &json!("\"\\")));
    let again = Asked::of(chain(AWKWARD_LABELS), &asked.export(Format::Grammar));
    assert_eq!(lengths(&again.paths(&PathOptions::default(), usize::MAX).unwrap()), [9]);
}
