//! Patterns pasted from Cypher: their machines, and the words that a graph decides. `tests/cases` has their answers.

use cfpq_core::grammar::{CompileOptions, Compiled, compile, compile_with_notes, printer};
use cfpq_core::output::explain::misreadings;
use cfpq_core::rsm::value::{Params, Value};

use crate::words::machine;

fn read(grammar: &str, types: Option<&[&str]>) -> Compiled {
    let types = types.map(|types| Vec::from_iter(types.iter().map(|&name| name.to_owned())));
    let params = Params::from([("line".to_owned(), Value::Integer(1))]);
    let options = CompileOptions { types: types.as_deref(), params: Some(&params), ..Default::default() };
    compile_with_notes(grammar, &options).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn what_needs_no_new_kind_of_test_costs_nothing_more() {
    for (pasted, plain) in [
        ("MATCH (a)-[:T]->(b)", "T"),
        ("(a)-[:T*2..5]->(b)", "T{2,5}"),
        ("(a) ((x)-[r:T]->(y)) + (b)", "T+"),
        ("(n IS A&B)", "(:A:B)"),
        ("-[:(A|B|C)&!C]->", "-[:A|B]->"),
        ("-[r WHERE r:A]->", "A"),
        ("-[:%]->", "-->"),
        ("((x)-[r:T]->(y) WHERE y.ok AND r.w > 1)+", "(-[r:T WHERE r.w > 1]-> (n WHERE n.ok))+"),
    ] {
        assert_eq!(machine(pasted), machine(plain), "{pasted}");
    }
    assert_eq!(machine("(:!B&A)").terminals[0].labels(), ["A"]);
}

#[test]
fn rsm_text_reads_back() {
    for grammar in [
        "(:A&!(B|`c d`)) (n:A|B {k: v} WHERE n.w = 1 OR n:C) (:%) (:!%)",
        "-[:!A&!`b c`]-> <-[:A&B]- -[r:!A WHERE r.w > 1 AND NOT r:B]-",
        "((x:A)-[r:T {k: v}]->(y WHERE y.a OR y.b) WHERE y.ok AND x.t < y.t - -r.d * 2 AND (x:B OR y.u = x.u))+",
        "({a: 1 + 2, b: 1 < 2}) (n WHERE -(n.a + 1) % 2 = - -1)",
    ] {
        let written = printer::machine(&machine(grammar));
        assert_eq!(printer::machine(&machine(&written)), written);
    }
}

#[test]
fn the_graph_is_asked_only_about_words_that_could_be_types() {
    for (grammar, doubted) in [
        ("S -> (a) S? (b) | a* 2 | (:A)-[r:T]->(n:B) | MATCH", ""),
        ("GROUP (:A)-->()", ""),
        ("(a)-[:T]->(b_r)", "a b b_r"),
        ("((:A)-->(y:B) WHERE y.ok)+ (n is A) T*2", "2 WHERE is"),
        ("S -> (X)-->(); X -> a", ""),
    ] {
        assert_eq!(read(grammar, None).doubted_types.join(" "), doubted, "{grammar}");
    }
}

#[test]
fn a_refusal_waits_for_the_graph_if_a_type_could_avert_it() {
    let grammar = "SHORTEST 1 ()-[:T]->()";
    assert!(read(grammar, None).refusal.is_some_and(|error| error.to_string().contains("pathsPerPair")));
    assert_eq!(*read(grammar, Some(&["SHORTEST"])).rsm, machine("`SHORTEST` 1 T"));
    assert!(compile(grammar, &CompileOptions::default()).is_err());
    assert!(compile_with_notes("SHORTEST 1 (a)-[:T]->(", &CompileOptions::default()).is_err());
}

#[test]
fn what_keeps_another_meaning_than_cyphers_gives_a_warning() {
    for (grammar, types, expected) in [
        ("(a)-[:T]->(b)", &[][..], &[][..]),
        ("(a)-[:T]->(b)", &["b"], &["`b` is read as a relationship type"]),
        ("S -> (S)-[:T]->(b) | eps", &[], &["`S` is read as the rule"]),
        ("(n IS A)", &["IS"], &["`IS` is read as a relationship type"]),
        ("(a)-[:T]->+(a:A)", &[], &["`a` names two patterns"]),
        ("S -> (n:A) | (n:B) T; T -> (n:C)", &[], &[]),
        ("-[{line: line}]-> -[{line: line}]->", &[], &["the parameter is written `$line`"]),
        ("-[{site: site}]-> -[{site: site}]->", &[], &[]),
        ("-[{site: site}]->+", &[], &["a parameter its `$`"]),
    ] {
        let warnings = misreadings(&read(grammar, Some(types)));
        assert_eq!(warnings.len(), expected.len(), "{grammar}: {warnings:?}");
        warnings.iter().zip(expected).for_each(|(warning, part)| assert!(warning.contains(part), "{warning}"));
    }
}

#[test]
fn deep_and_long_expressions_need_no_stack() {
    let refuse = || {
        [
            format!("(:{}A)", "!(".repeat(200_000)),
            format!("(n WHERE {}n.a)", "-".repeat(200_000)),
            format!("(n WHERE {}1)", "n.a + ".repeat(200_000)),
            format!("-[:{}!A]->", String::from_iter((0..20_000).map(|at| format!("!T{at}&")))),
        ]
        .map(|grammar| compile(&grammar, &CompileOptions::default()).unwrap_err().to_string())
    };
    let errors = std::thread::Builder::new().stack_size(256 << 10).spawn(refuse).unwrap().join().unwrap();
    assert!(errors.iter().all(|error| error.contains("too many")), "{errors:?}");
}
