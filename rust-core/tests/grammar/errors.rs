//! Faulty text gets a message with its place.

use cfpq_core::Error;
use cfpq_core::error::GrammarError;
use cfpq_core::grammar::{CompileOptions, compile};

#[track_caller]
fn fault(grammar: &str) -> GrammarError {
    match compile(grammar, &CompileOptions::default()) {
        Err(Error::Grammar(error)) => *error,
        other => panic!("{grammar}: {other:?}"),
    }
}

/// `‸` marks where the fault is.
#[track_caller]
fn check(marked: &str, part_of_message: &str) {
    let before = marked.split('‸').next().unwrap();
    let place = (before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1);
    let error = fault(&marked.replace('‸', ""));
    assert_eq!((error.line, error.column), place, "{error}");
    assert!(error.message.contains(part_of_message), "{error}");
}

#[test]
fn the_message_shows_the_line_and_a_caret() {
    assert_eq!(
        fault("\u{feff}# first\r\n\t道 -> a + b\r\n").to_string(),
        "grammar error at line 2, column 9: expected a name, a pattern or `(`, found `+`; \
         write `a | b` for a choice, or `a+`, with no space, for one or more\n   道 -> a + b\n           ^"
    );
}

#[test]
fn a_huge_line_is_cut_around_the_fault() {
    let error = fault(&format!("{0}% {0}", "name ".repeat(100_000)));
    assert_eq!(error.column, 500_001);
    let (line, carets) = error.excerpt.split_once('\n').unwrap();
    assert_eq!(line.chars().position(|shown| shown == '%'), carets.find('^'));
    assert!(error.to_string().len() < 500);
    assert!(fault(&format!("S -> a\n{}", "n".repeat(100_000))).to_string().len() < 700);
}

#[test]
fn faults_in_rules() {
    check("‸", "empty");
    check("# nothing\n‸", "empty");
    check("S -> a ‸(b c\nT -> d", "never closed");
    check("S -> ‸(a (b)", "never closed");
    check("S -> a‸) b", "closes no bracket");
    check("S -> a ‸* b", "against its operand");
    check("S -> ‸* a", "expected a name");
    check("S -> a ^‸", "found the end of the text");
    check("S -> a /‸\nT -> b", "found the end of the line");
    check("S -> a / ‸| b", "found `|`");
    check("S -> a\n  b ‸c", "expected `->` after `b`");
    check("S -> a T ‸-> b", "starts a line");
    check("S T ‸-> b", "one name before its arrow");
    check("S ‸= a", "Head -> body");
    check("S -> a\n‸-> b", "the name of a rule");
    check("‸eps -> a", "empty word");
    check("‸A_{i} -> a", "cannot hold a variable");
    check("S -> rdf‸:type", "backticks");
    check("S -> is‸-a", "backticks");
    check("S -> ‸'a'", "backticks");
    check("S -> a ‸`b", "never closed");
    check("S -> ‸``", "empty");
    check("S -> a‸{3,2}", "above");
    check("S -> a{2 ‸b", "expected `}`");
    check("S -> a{‸k: 1}", "properties go in a pattern");
    check("S -> a_{i}_‸{j}", "only one variable");
    check("S -> a @‸ b", "checkpoint's name");
    check("S -> a ‸$p", "parameter");
    check("S -> a ‸\0", "U+0000");
    check("S a b\n‸S c", "Count:");
    check("‸T a\nU b\nS -> c", "`T` has no rule");
    check("S\n‸S b\nS -> c", "`S` has a rule");
}

#[test]
fn faults_in_patterns() {
    check("-[:A‸*3..1]->", "above");
    check("-[:A ‸B]->", "found `B`");
    check("-[:‸]->", "a relationship type");
    check("-[:A]‸>", "expected `-`");
    check("-[:!‸]->", "a relationship type");
    check("-[:!a_‸{i}]->", "variable");
    check("-[:‸$type]->", "parameter");
    check("-[:a_{i}|‸b]->", "same variable");
    check("-[:a_r ‸ELSE ^a]->", "found `ELSE`");
    check("(:A‸:B|C)", "write `&`");
    check("(:(A|B ‸{k: 1})", "`)`");
    check("(x)-->(y WHERE ‸x.t < y.t)", "put the `WHERE` after them");
    check("(x)-->(y) WHERE x ‸<> y", "cannot compare nodes");
    check("(x:A)-->(x:B) WHERE ‸x.t > 1", "names two patterns");
    check("((x)-->(y) WHERE x.t < y.t)-->(z) WHERE ‸x.t < z.t", "make one condition");
    check("((x)-->(y) WHERE y.ok ‸T)", "an operator");
    check("(n WHERE ‸previous.t > 1)", "only the condition of a relationship");
    check("MATCH ‸SHORTEST 2 GROUPS (a)-->+(b)", "pathsPerPair");
    check("‸shortestPath((a)-[*]->(b))", "pathsPerPair");
    check("(:A {k ‸1})", "expected `:`");
    check("(:A‸", "`)`");
}

#[test]
fn faults_in_rsm_text() {
    let start = "StartState(id=0,nonterminal=Nonterminal(S),isStart=true,isFinal=false)";
    let other = "State(id=1,nonterminal=Nonterminal(T),isStart=false,isFinal=true)";
    for (records, message) in [
        ("‸TerminalEgde(tail=0,head=0,terminal=Terminal(a))", "did you mean `TerminalEdge`"),
        ("TerminalEdge(tail=0,head=‸7,terminal=Terminal(a))", "state 7 is not declared"),
        ("TerminalEdge(tail=0,head=‸1,terminal=Terminal(a))", "another box"),
        ("TerminalEdge(tail=0,‸haed=0,terminal=Terminal(a))", "did you mean `head`"),
        ("TerminalEdge(tail=0,‸tail=0,terminal=Terminal(a))", "twice"),
        ("TerminalEdge(tail=0,head=0‸)", "the field `terminal`"),
        ("TerminalEdge(tail=‸x,head=0,terminal=Terminal(a))", "number"),
        ("TerminalEdge(tail=0,head=0,terminal=Terminal(‸())", "double quotes"),
        ("TerminalEdge(tail=0,head=0,terminal=Terminal(a)) ‸extra", "line end"),
        ("NonterminalEdge(tail=0,head=0,nonterminal=Nonterminal(‸T))", "no start state"),
        ("NonterminalEdge(tail=0,head=0,nonterminal=Nonterminal(‸U))", "no start state"),
        ("State(id=‸0,nonterminal=Nonterminal(S),isStart=true,isFinal=true)", "declared before"),
        ("State(id=2,nonterminal=Nonterminal(S),isStart=‸yes,isFinal=true)", "`true` or `false`"),
        ("‸StartState(id=2,nonterminal=Nonterminal(T),isStart=true,isFinal=true)", "only one box"),
    ] {
        check(&format!("{start};{other}\n{records}"), message);
    }
    check(&format!("‸{other}"), "StartState");
}

#[test]
fn faults_in_cnf() {
    check("S a b ‸c\nCount:\nS", "`A x y`");
    check("S a\nS ‸-> b\nCount:\nS", "no arrows");
    check("S a\nCount:\n‸", "start symbol");
    check("Start a\nCount:\n‸Strat", "did you mean `Start`");
    check("S a\nCount:\nS\n‸T b", "the end of the text");
    check("‸Rules:\nS a\nCount:\nS", "no other sections");
}

#[test]
fn an_unknown_start_is_named() {
    let message = |start| {
        compile("Alias -> a", &CompileOptions { start: Some(start), ..Default::default() }).unwrap_err().to_string()
    };
    assert_eq!(message("alias"), "the start nonterminal `alias` has no rule; did you mean `Alias`?");
    assert_eq!(message("S"), "the start nonterminal `S` has no rule; the grammar has `Alias`");
}
