//! RSM text, solver CNF and pyformlang's files.

use std::collections::BTreeSet;
use std::path::PathBuf;

use cfpq_core::rsm::Rsm;

use crate::words::{check, check_reads_back, machine, words};

#[test]
fn rsm_text_ignores_order_and_spaces() {
    let records = [
        "StartState(id=0,nonterminal=Nonterminal(S),isStart=true,isFinal=false)",
        "State(id=0,nonterminal=Nonterminal(\"S\"),isStart=true,isFinal=false)",
        "State( id = 71, isFinal = true, isStart = false, nonterminal = Nonterminal( S ) )",
        "State(id=2,nonterminal=Nonterminal(S),isStart=false,isFinal=false)",
        "TerminalEdge(tail=0,head=71,terminal=Terminal(\"(\"))",
        "TerminalEdge(tail=0,head=2,terminal=Terminal(\"(\"))",
        "TerminalEdge(tail=2,head=71,terminal=Terminal(rdf:is-a))",
        "NonterminalEdge(tail=71,head=71,nonterminal=Nonterminal(S))",
    ];
    let reversed: Vec<_> = records.iter().rev().copied().collect();
    for text in [records.join(";"), reversed.join("\n"), format!("\u{feff}# saved\r\n{};\r\n", records.join(";\r\n"))] {
        check(&text, 2, "`(`, `(` `(`, `(` `rdf:is-a`");
    }
}

#[test]
fn cnf_names_its_start_last() {
    check("Sb S b\nS\ta\tSb\r\nS  a b # short\n\nCount:\nS", 4, "a b, a a b b");
    check("\u{feff}A\nA ( A\nS b\nCount: A\n", 2, "ε, `(`, `(` `(`");
}

#[test]
fn cnf_shares_an_index_within_a_rule() {
    check("AB_i a_i b_i\nS AB_i c_i\nCount:\nS", 3, "a_{1} b_{1} c_{1}, a_{2} b_{2} c_{2}");
    check("A a_i\nS A b_i\nCount:\nS", 2, "a_{1} b_{1}, a_{1} b_{2}, a_{2} b_{1}, a_{2} b_{2}");
    check("S A_i b_i\nA_i x\nA_i a_i\nCount:\nS", 2, "x b_{1}, x b_{2}, a_{1} b_{1}, a_{2} b_{2}");
    check("S_i a_i S_i\nS_i\nCount:\nS_i", 2, "ε, a_{1}, a_{2}, a_{1} a_{1}, a_{2} a_{2}");
    check("S fbar_i dbar\nCount:\nS", 2, "fbar_{1} dbar, fbar_{2} dbar");
}

#[test]
fn a_header_names_the_start() {
    check("s S\nA B\nS -> B\ns -> A S?", 2, "A, A B");
}

fn data() -> Option<PathBuf> {
    let default = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../shared/data");
    let folder = std::env::var_os("CFPQ_DATA").map_or_else(default, PathBuf::from);
    folder.is_dir().then_some(folder).or_else(|| {
        eprintln!("skipped: set CFPQ_DATA to the folder of graphs and grammars");
        None
    })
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

#[test]
fn the_fields_files_agree_with_their_twins() {
    let Some(data) = data() else { return };
    let load = |file: &str| machine(&std::fs::read_to_string(data.join(file)).unwrap());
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
            check_reads_back(&machine(&std::fs::read_to_string(entry.unwrap().path()).unwrap()), 4);
        }
    }
}
