//! Rules and queries, with their words derived by hand.

use cfpq_core::grammar::{CompileOptions, Grammar, compile};
use cfpq_core::rsm::Symbol;
use cfpq_core::rsm::terminal::{Direction, Terminal};

use crate::words::{check, machine, words};

#[test]
fn rules_are_written_in_several_ways() {
    for grammar in [
        "S -> a S? b",
        "S ::= a b; S → a S b;",
        "S->a/S/b|a.b",
        "# a comment\nS -> a b // another\n\n  # between\n  | a S b\n",
        "S -> a (\n  S # inside\n)? b",
        "X -> a X? b",
        "Other -> c\nS -> a S? b",
        "s' -> a s'? b",
        "\u{feff}S\u{a0}->\u{a0}a b\r\n\t| a\u{202f}S b\u{200b}\r\n",
        "S -> a b\rS -> a S b",
        "`the rule` -> `a` `the rule`? b",
        "S -> \"TER:a\" \"VAR:a\"? b\n\"VAR:a\" -> S",
    ] {
        check(grammar, 5, "a b, a a b b");
    }
}

#[test]
fn the_start_can_be_chosen() {
    let rsm = compile("S -> a T\nT -> b", &CompileOptions { start: Some("T"), ..Default::default() }).unwrap();
    assert_eq!(words(&rsm, 2), [vec!["b".to_owned()]].into());
}

#[test]
fn the_empty_word_has_many_spellings() {
    for empty in ["eps", "epsilon", "ε", "$", "()", "( )", "", "a{0}"] {
        check(&format!("S -> a | {empty}"), 2, "a, ε");
        check(&format!("S -> {empty} | a"), 2, "a, ε");
    }
    check("S -> `eps` | Epsilon", 1, "`eps`, Epsilon");
}

#[test]
fn operators_bind_as_documented() {
    check("a b | c", 3, "a b, c");
    check("a b*", 3, "a, a b, a b b");
    check("(a b)+ c?", 4, "a b, a b c, a b a b");
    check("a+b", 3, "a b, a a b");
    check("a{2} | b{2,} | c{1,2} | d{,1}", 3, "a a, b b, b b b, c, c c, d, ε");
    check("a{2}?", 4, "ε, a a");
    check("a_{2}", 4, "a_ a_");
    check("S a", 2, "S a");
    check("a\n| b c\n  (d)", 3, "a, b c d");
}

#[test]
fn names_may_use_any_script() {
    check("Путь -> 道路 सड़क Путь?", 4, "道路 सड़क, 道路 सड़क 道路 सड़क");
    check("`a b` `x``y` `(` 0", 4, "`a b` `x``y` `(` `0`");
}

#[test]
fn anything_can_be_walked_backwards() {
    check("^a ^^b ^(c ^d)", 4, "^a b d ^c");
    check("S -> ^T\nT -> a T b | c", 3, "^c, ^b ^c ^a");
    check("S -> T_r\nT -> a b", 2, "^b ^a");
    check("S -> a ^S | b", 3, "b, a ^b, a b ^a");
    check("^(a @here (:L) -[:b]- <--)", 5, "--> -[:b]- (:L) @here ^a");
    check("S -> ^T `^T`\nT -> a\n`^T` -> b", 2, "^a b");
}

#[test]
fn any_context_free_grammar_is_taken_as_written() {
    check("S -> S S | a | eps", 2, "ε, a, a a");
    check("S -> E S a | b\nE -> eps", 3, "b, b a, b a a");
    check("S -> S | T\nT -> S", 3, "");
}

#[test]
fn a_variable_lives_in_the_smallest_part_that_holds_its_uses() {
    check("o_{i} c_{i}", 2, "o_{1} c_{1}, o_{2} c_{2}");
    check("a_{i}+", 2, "a_{1}, a_{2}, a_{1} a_{1}, a_{1} a_{2}, a_{2} a_{1}, a_{2} a_{2}");
    check("a_{i}+ b_{i}", 3, "a_{1} b_{1}, a_{2} b_{2}, a_{1} a_{1} b_{1}, a_{2} a_{2} b_{2}");
    check("a_{i}{2} | b_{i}", 2, "a_{1} a_{1}, a_{2} a_{2}, b_{1}, b_{2}");
    check("^(a_{i} b {i}_c)", 3, "^{1}_c ^b ^a_{1}, ^{2}_c ^b ^a_{2}");
    check(
        "S -> o_{i} S? c_{i}",
        4,
        "o_{1} c_{1}, o_{2} c_{2}, o_{1} o_{1} c_{1} c_{1}, o_{1} o_{2} c_{2} c_{1},
         o_{2} o_{1} c_{1} c_{2}, o_{2} o_{2} c_{2} c_{2}",
    );
    check("-[:C {site: s}]-> (:N {at: s})", 2, "-[:C {site: 1}]-> (:N {at: 1}), -[:C {site: 2}]-> (:N {at: 2})");
    check("-[:a_{i}|b_{i}]-> `c `{i}", 2, "-[:a_{1}|b_{1}]-> `c `{1}, -[:a_{2}|b_{2}]-> `c `{2}");
}

#[test]
fn a_variable_is_released_right_after_its_last_use() {
    let rsm = machine("o_{i} c_{i} tail");
    let symbols: Vec<_> = rsm.states.iter().flat_map(|state| &state.transitions).map(|step| &step.symbol).collect();
    assert!(matches!(symbols[..], [_, _, Symbol::Release(_), Symbol::Terminal { .. }]));
}

#[test]
fn patterns_are_cyphers() {
    check("-[:A]-> | <-[:B]- | -[r:C|:D]- | <-[:E]->", 1, "A, ^B, -[:C|D]-, -[:E]-");
    check("S -> --> <-- -- -[]-> - [ r ] ->", 5, "--> <-- -- --> -->");
    check("(:A:B)-[:R]->+(n:`C d`&E)", 3, "(:A:B) R (:`C d`:E)");
    check("(a) ({}) ()", 2, "a ({})");
    check("(:User)\n  -[:x_r]->\n  (:Movie)", 3, "(:User) -[:x_r]-> (:Movie)");
    check("C -> p (C | @top) ^p", 5, "p @top ^p, p p @top ^p ^p");
}

#[test]
fn boxes_are_minimal() {
    for (grammar, states) in [("S -> a S? b", 4), ("(a | b)* | a*", 1), ("a a* | a+", 2), ("(a|b)* a (a|b){5}", 64)] {
        assert_eq!(machine(grammar).states.len(), states, "{grammar}");
    }
    assert_eq!(machine("-[:a]-> | a | ^<-[:a]-").terminals.len(), 1);
}

#[test]
fn a_grammar_can_be_built_by_a_program() {
    let mut grammar = Grammar::new();
    let start = grammar.nonterminal("S");
    let step = grammar.terminal(Terminal::Custom { id: 7, direction: Some(Direction::Outgoing) });
    let (call, back) = (grammar.call(start), grammar.reverse(step));
    let inner = grammar.repeat(call, 0, Some(1));
    let body = grammar.sequence(&[step, inner, back]);
    let never = grammar.repeat(step, 2, Some(1));
    grammar.add_rule(start, body);
    grammar.add_rule(start, never);
    let found: Vec<_> = words(&grammar.to_rsm(start).unwrap(), 4).iter().map(|word| word.join(" ")).collect();
    assert_eq!(found, ["<test 7> <test 7> ^<test 7> ^<test 7>", "<test 7> ^<test 7>"]);
}

#[test]
fn the_empty_path_is_seen_through_calls_and_checkpoints() {
    let check = |text| cfpq_core::grammar::compile(text, &Default::default()).unwrap().matches_empty_path();
    assert!(check("a*"));
    assert!(check("S -> A @here B; A -> B B | a; B -> b?"));
    assert!(!check("S -> A a; A -> eps"));
    assert!(!check("S -> S S | a"));
    assert!(!check("(:Person)"));
}
