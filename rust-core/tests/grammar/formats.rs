//! RSM text, solver CNF and pyformlang's files.

use crate::words::check;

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
fn cnf_has_the_sections_of_pocr() {
    check("Production:\nS\tS\tT\nS\ta\t\nT\tb\n\nInsert:\nS,\tT,\n\nFollow:\n\nCount:\nS", 2, "a, a b");
    check("Count: T\nFollow: S\nProduction:\nS a\nT b", 2, "b");
    check("Production:\nT b\nS a", 2, "b");
    check("S a\nT b\nU c\nCount:\nS, U", 2, "a, c");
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
