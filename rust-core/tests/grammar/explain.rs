//! Explanations, warnings and the strict check.

use cfpq_core::Error;
use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, Compiled, compile_with_notes};
use cfpq_core::output::explain::{Explanation, Schema, check_strict};
use cfpq_core::source::type_names::TypeNames;
use serde_json::json;

fn compiled(grammar: &str) -> Compiled {
    compile_with_notes(grammar, &CompileOptions::default()).unwrap()
}

fn explained(compiled: &Compiled, schema: Option<&Schema<'_>>, counts: Option<&[u64]>) -> Explanation {
    Explanation::new(compiled, schema, counts, &Budget::unlimited()).unwrap()
}

/// The type `gone` has no edges.
fn with_schema<T>(work: impl FnOnce(&Schema<'_>) -> T) -> T {
    let types = TypeNames::new(["gone", "subClassOf", "a", "load_1", "load_2"]);
    work(&Schema { types: &types, has_edges: &|id| id != 0, labels: &["Person".into()], keys: &["name".into()] })
}

#[track_caller]
fn check_warnings(grammar: &str, expected: &[&str]) {
    let warnings = with_schema(|schema| explained(&compiled(grammar), Some(schema), None).warnings);
    assert_eq!(warnings.len(), expected.len(), "{warnings:?}");
    warnings.iter().zip(expected).for_each(|(warning, part)| assert!(warning.contains(part), "{warning}"));
}

#[test]
fn a_sound_grammar_has_no_warning() {
    check_warnings("S -> a_r ^T load_{i} (:Person {name: n}) ({name: n}) -->\nT -> subClassOf T?", &[]);
}

#[test]
fn useless_rules_are_reported() {
    check_warnings("S -> a | Loop\nLoop -> a Loop\nAside -> a", &["`Aside` is unreachable", "`Loop` is unproductive"]);
    check_warnings("S -> \"VAR:x\"", &["`S` is unproductive", "`x` is unproductive"]);
    check_warnings("({name: Alice})", &["`Alice` is used once"]);
}

#[test]
fn names_that_match_nothing_come_with_near_spellings() {
    check_warnings("S -> Epsilon | a S a", &["`Epsilon`; did you mean `epsilon`?"]);
    check_warnings("subclassOf ^subclassOf", &["`subclassOf`; did you mean `subClassOf`?"]);
    check_warnings("subclassOf_r", &["`subclassOf_r` or `subclassOf`; did you mean `subClassOf`?"]);
    check_warnings("Alias -> a Alais?", &["did you mean `Alias`?"]);
    check_warnings("laod_{i}", &["`laod_{i}`; did you mean `load_{i}`?"]);
    check_warnings("(:Persn {nam: n}) ({nam: n})", &["label `Persn`; did you mean `Person`?", "key `nam`; did"]);
    check_warnings("gone", &["no relationship of type `gone`"]);
    let many: String = (0..25).map(|at| format!("x{at} ")).collect();
    check_warnings(&many, &[&["no relationship"; 20][..], &["5 more"]].concat());
}

#[test]
fn strict_refuses_only_unknown_names() {
    let strict = |grammar| with_schema(|schema| check_strict(&compiled(grammar).rsm, schema));
    assert!(strict("gone a_r load_{i} (:Person)").is_ok());
    let message = strict("-[:a|A]->").unwrap_err().to_string();
    assert_eq!(message, "the graph has no relationship of type `A`; did you mean `a`?");
}

#[test]
fn plain_types_are_written_in_the_published_notation() {
    assert_eq!(
        explained(&compiled("S -> `(` S*"), None, None).rsm_text(),
        "StartState(id=0,nonterminal=Nonterminal(S),isStart=true,isFinal=false);\n\
         State(id=1,nonterminal=Nonterminal(S),isStart=false,isFinal=true);\n\
         TerminalEdge(tail=0,head=1,terminal=Terminal(\"(\"));\n\
         NonterminalEdge(tail=1,head=1,nonterminal=Nonterminal(S))"
    );
}

#[test]
fn json_has_the_boxes_and_the_counts() {
    let grammar = compiled("^load_{f} (:Person)");
    assert_eq!(
        with_schema(|schema| explained(&grammar, Some(schema), Some(&[5, 0])).json()),
        json!({
            "version": 1,
            "start": "S",
            "boxes": [{ "name": "S", "states": [0, 1, 2, 3], "start": 0, "finals": [3], "transitions": [
                { "from": 0, "to": 1, "kind": "terminal", "symbol": "^load_{f}" },
                { "from": 1, "to": 2, "kind": "release", "symbol": "end f" },
                { "from": 2, "to": 3, "kind": "terminal", "symbol": "(:Person)" },
            ] }],
            "terminals": [
                { "terminal": "^load_{f}", "kind": "relationship", "types": ["load_1", "load_2"], "typeCount": 2, "edges": 5 },
                { "terminal": "(:Person)", "kind": "node", "types": [], "typeCount": 0, "edges": 0 },
            ],
            "warnings": ["`(:Person)` matches no node"],
        })
    );
}

#[test]
fn names_stay_text_in_dot() {
    let dot = explained(&compiled("`\"]; x` -> `\\N&lt;`"), None, None).dot();
    assert!(dot.contains(r#"label="\"]; x";"#), "{dot}");
    assert!(dot.contains(r#"0 -> 1 [label="`\\N&amp;lt;`", style=solid];"#), "{dot}");
}

#[test]
fn a_huge_explanation_is_refused() {
    let long_names = compiled(&format!("`-{}`{{10000}}", "a".repeat(100_000)));
    assert!(matches!(Explanation::new(&long_names, None, None, &Budget::unlimited()), Err(Error::Limit { .. })));
    let budget = Budget::new(1 << 20, "the test's budget");
    assert!(matches!(Explanation::new(&compiled("a{10000}"), None, None, &budget), Err(Error::Memory { .. })));
}
