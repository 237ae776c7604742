//! Version 1 of the JSON of `cfpq explain`. States are compared by the words that lead to them, never by number.

use serde_json::{Value, json};

use crate::program::{Folder, assert_extends, sorted};

fn explain(arguments: &str) -> Value {
    let folder = Folder::with(&[("g", "0 1 a\n1 2 a\n2 3 b\n3 4 f_1\n3 4 f_2\n"), ("nodes", "id,labels\n0,First\n")]);
    let explanation = folder.run(&format!("explain {arguments} --format json")).json();
    assert_eq!(explanation["version"], 1);
    explanation
}

fn list<'a>(object: &'a Value, key: &str) -> &'a [Value] {
    object[key].as_array().unwrap_or_else(|| panic!("no list `{key}` in {object}"))
}

fn find<'a>(explanation: &'a Value, among: &str, key: &str, name: &str) -> &'a Value {
    list(explanation, among).iter().find(|each| each[key] == name).unwrap_or_else(|| panic!("no {name}: {explanation}"))
}

/// A box with its states numbered breadth first, in the order of the symbols. That is unique for a minimal automaton.
fn automaton(explanation: &Value, name: &str) -> Vec<String> {
    let own = find(explanation, "boxes", "name", name);
    let (mut states, mut lines, mut at) = (vec![&own["start"]], Vec::new(), 0);
    while let Some(&state) = states.get(at) {
        let mut leaving = Vec::from_iter(list(own, "transitions").iter().filter(|each| each["from"] == *state));
        leaving.sort_by_key(|each| each["symbol"].as_str());
        for each in leaving {
            if !states.contains(&&each["to"]) {
                states.push(&each["to"]);
            }
            let to = states.iter().position(|&known| *known == each["to"]).unwrap();
            lines.push(format!("{at} {} {} {to}", each["kind"].as_str().unwrap(), each["symbol"].as_str().unwrap()));
        }
        lines.extend(list(own, "finals").contains(state).then(|| format!("{at} final")));
        at += 1;
    }
    let number = |state: &Value| state.as_u64().unwrap();
    assert_eq!(sorted(list(own, "states").iter().map(number)), sorted(states.into_iter().map(number)));
    lines
}

#[test]
fn boxes_are_the_minimal_automata_of_the_rules_as_written() {
    let explanation = explain(r#"-e "Top -> a Top? Rest; Rest -> @here ^b+""#);
    assert_extends(&explanation, json!({"start": "Top", "warnings": []}));
    assert_eq!(list(&explanation, "boxes").len(), 2);
    assert_eq!(
        automaton(&explanation, "Top"),
        ["0 terminal a 1", "1 nonterminal Rest 2", "1 nonterminal Top 3", "2 final", "3 nonterminal Rest 2"]
    );
    assert_eq!(
        automaton(&explanation, "Rest"),
        ["0 checkpoint @here 1", "1 terminal ^b 2", "2 terminal ^b 2", "2 final"]
    );
}

#[test]
fn a_reversed_rule_has_a_box_and_a_scope_an_end() {
    let explanation = explain(r#"-e "S -> (f_{i} ^N f_{i})+; N -> a b""#);
    assert_eq!(automaton(&explanation, "^N"), ["0 terminal ^b 1", "1 terminal ^a 2", "2 final"]);
    assert!(automaton(&explanation, "S").iter().any(|line| line.contains(" release ")), "{explanation}");
}

#[test]
fn terminals_are_counted_in_a_graph() {
    let grammar = r#"-e "(:First) a ^b f_{i}""#;
    let explanation = explain(&format!("--graph g --nodes nodes {grammar}"));
    assert_eq!(list(&explanation, "terminals").len(), 4);
    for (terminal, kind, types, edges) in [
        ("(:First)", "node", &[][..], 1),
        ("a", "relationship", &["a"], 2),
        ("^b", "relationship", &["b"], 1),
        ("f_{i}", "relationship", &["f_1", "f_2"], 2),
    ] {
        let found = find(&explanation, "terminals", "terminal", terminal);
        assert_extends(found, json!({"kind": kind, "typeCount": types.len(), "edges": edges}));
        assert_eq!(sorted(list(found, "types").iter().map(|name| name.as_str().unwrap())), types);
    }
    assert_extends(find(&explain(grammar), "terminals", "terminal", "a"), json!({"edges": null}));
}

#[test]
fn warnings_are_strings() {
    let explanation = explain(r#"--graph g -e "S -> a | absent; Spare -> b""#);
    for name in ["absent", "Spare"] {
        assert!(
            list(&explanation, "warnings").iter().any(|each| each.as_str().unwrap().contains(name)),
            "{explanation}"
        );
    }
}
