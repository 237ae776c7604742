//! Huge and hostile grammars are answered or refused, on a small stack and in bounded memory.

use std::sync::atomic::{AtomicBool, Ordering};

use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, Grammar, compile, printer};
use cfpq_core::{Error, Result};

fn on_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let builder = std::thread::Builder::new().stack_size(256 << 10);
    std::thread::scope(|scope| builder.spawn_scoped(scope, work).unwrap().join().unwrap())
}

fn state_count(grammar: &str) -> Result<usize> {
    let budget = Budget::new(400 << 20, "the test's budget");
    let options = CompileOptions { budget: Some(&budget), ..Default::default() };
    let count = on_small_stack(|| compile(grammar, &options).map(|rsm| rsm.states.len()));
    assert_eq!(budget.used(), 0);
    count
}

#[test]
fn what_is_past_a_limit_is_refused_by_name() {
    let variables: String = (0..65).map(|at| format!("a{{v{at}}} ")).collect();
    for (grammar, limit) in [
        (format!("{}a{}", "(".repeat(200_000), ")".repeat(200_000)), "nested brackets: the limit is 10000"),
        ("((a{1000}){1000}){1000}".into(), "written out: the limit is 2000000"),
        ("((eps{1000}){1000}){1000}".into(), "written out"),
        ("(a|b)* a (a|b){40}".into(), "too many"),
        ("(a{1000}){300}".into(), "automaton states for one nonterminal: the limit is 250000"),
        ("(a?){50000}".into(), "steps"),
        ("a{99999999999999999999}".into(), "repetitions: the limit is 100000"),
        (variables, "variables in the rules of one nonterminal: the limit is 64"),
        (" ".repeat((64 << 20) + 1), "bytes of grammar text"),
    ] {
        let message = state_count(&grammar).unwrap_err().to_string();
        assert!(message.contains(limit), "{message}");
    }
}

#[test]
fn depth_needs_no_stack() {
    assert_eq!(state_count(&format!("{}b_{{i}}{}", "(a ".repeat(10_000), ")?".repeat(10_000))).unwrap(), 10_003);
    assert_eq!(state_count(&format!("{}a{}", "^".repeat(200_000), "*".repeat(200_000))).unwrap(), 1);
    on_small_stack(|| {
        let mut grammar = Grammar::new();
        let (start, mark) = (grammar.nonterminal("S"), grammar.checkpoint("mark"));
        let body = (0..200_000).fold(mark, |inner, _| grammar.reverse(inner));
        grammar.add_rule(start, body);
        assert_eq!(grammar.clone().to_rsm(start).unwrap().states.len(), 2);
        let doubled = (0..100).fold(mark, |half, _| grammar.sequence(&[half, half]));
        grammar.add_rule(start, doubled);
        assert!(matches!(grammar.to_rsm(start), Err(Error::Limit { .. })));
    });
}

#[test]
fn a_hundred_thousand_small_rules_compile() {
    const RULES: usize = 100_000;
    let mut grammar: String = (0..RULES).map(|at| format!("S -> `({at}, N)`\n")).collect();
    grammar.extend((0..RULES).map(|at| format!("`({at}, N)` -> a `({}, N)` | b\n", (at + 1) % RULES)));
    assert_eq!(state_count(&grammar).unwrap(), 2 + 3 * RULES);
    let chain = printer::machine(&compile("a{50000}", &CompileOptions::default()).unwrap());
    assert_eq!(state_count(&chain).unwrap(), 50_001);
}

#[test]
fn another_thread_can_stop_a_compilation() {
    let (stop, budget) = (AtomicBool::new(false), Budget::unlimited());
    let options = CompileOptions { stop: Some(&stop), budget: Some(&budget), ..Default::default() };
    std::thread::scope(|scope| {
        // A compilation that ends before the flag is set is simply begun again.
        let compiling = scope.spawn(|| while !matches!(compile("(a?){50000}", &options), Err(Error::Stopped)) {});
        while budget.used() < 1 << 20 {
            std::thread::yield_now();
        }
        stop.store(true, Ordering::Relaxed);
        compiling.join().unwrap();
    });
    assert_eq!(budget.used(), 0);
}

#[test]
fn a_compilation_keeps_to_its_budget() {
    let budget = Budget::new(1 << 20, "the test's budget");
    let options = CompileOptions { budget: Some(&budget), ..Default::default() };
    assert!(matches!(compile("(a|b)* a (a|b){40}", &options), Err(Error::Memory { .. })));
    assert!(compile("S -> a S? b", &options).is_ok());
}
