//! Results that are too large are refused, with the limit and the remedy.

use cfpq_core::Error;
use cfpq_core::budget::Budget;
use cfpq_core::output::{PathLimits, PathOptions, PerPair};

use crate::asking::{Asked, lengths};
use crate::examples::{all, two_cycles};

/// `leaf`, 2 to the power of `levels` times.
fn doubling(levels: usize, leaf: &str) -> String {
    String::from_iter((0..levels).map(|at| format!("N{at} -> N{0} N{0}\n", at + 1))) + &format!("N{levels} -> {leaf}")
}

fn refusal<T>(outcome: Result<T, Error>) -> String {
    outcome.err().expect("it is refused").to_string()
}

#[test]
fn an_exponentially_long_path_is_refused_and_its_subgraph_is_not() {
    for levels in [25, 32, 33, 64, 200] {
        let asked = Asked::new("0-a-0", &doubling(levels, "a"));
        for options in [PathOptions::default(), all()] {
            let message = refusal(asked.paths(&options, 1));
            assert!(message.contains("steps in one path: the limit is 20000000; set a maximum length"), "{message}");
            assert!(asked.paths(&PathOptions { max_length: Some(1000), ..options }, 1).unwrap().is_empty());
        }
        assert_eq!(asked.subgraph().unwrap().1.len(), 1);
        assert_eq!(asked.forest().unwrap().nodes().len(), 2 * levels + 2);
    }
}

#[test]
fn a_short_path_is_found_beside_an_exponentially_long_one() {
    let asked = Asked::new("0-a-0 0-b-0", &format!("S -> N0 | b b b\n{}", doubling(100, "a")));
    assert_eq!(lengths(&asked.paths(&PathOptions::default(), usize::MAX).unwrap()), [3]);
    assert_eq!(lengths(&asked.paths(&all(), 1).unwrap()), [3]);
    assert!(refusal(asked.paths(&all(), 2)).contains("steps in one path"));
}

#[test]
fn an_exponential_derivation_of_nothing_costs_only_when_it_is_asked_for() {
    let asked = Asked::new("0-a-1", &format!("S -> N0 a\n{}", doubling(100, "eps")));
    assert_eq!(lengths(&asked.paths(&all(), usize::MAX).unwrap()), [1]);
    assert!(refusal(asked.paths(&PathOptions { trees: true, ..all() }, 1)).contains("nodes in one derivation tree"));
    let marked = Asked::new("0-a-1", &format!("S -> N0 a\n{}", doubling(100, "@here")));
    assert!(refusal(marked.paths(&all(), 1)).contains("checkpoints on one path"));
}

#[test]
fn each_limit_admits_its_own_value_and_no_more() {
    // a a a b b b: three nonterminals, six steps and a checkpoint.
    let asked = two_cycles().between(0, 3);
    let exact = PathLimits { path_steps: 6, tree_nodes: 10, tree_depth: 3, forest_nodes: 0 };
    let ask = |limits| asked.paths(&PathOptions { trees: true, limits, ..PathOptions::default() }, 1);
    assert_eq!(lengths(&ask(exact).unwrap()), [6]);
    assert!(refusal(ask(PathLimits { path_steps: 5, ..exact })).contains("steps in one path: the limit is 5"));
    assert!(refusal(ask(PathLimits { tree_nodes: 9, ..exact })).contains("tree: the limit is 9"));
    assert!(refusal(ask(PathLimits { tree_depth: 2, ..exact })).contains("levels in one derivation tree"));
    let forest_nodes = asked.forest().unwrap().nodes().len() as u32;
    assert!(asked.forest_within(&PathLimits { forest_nodes, ..exact }).is_ok());
    assert!(refusal(asked.forest_within(&PathLimits { forest_nodes: forest_nodes - 1, ..exact })).contains("forest"));
}

#[test]
fn a_forest_far_over_its_limit_is_refused_before_its_search_is_finished() {
    // The whole search would keep 200³ ways, in about 200 MB.
    let edges = String::from_iter((0..200).map(|at| format!("{at}-a-{} ", (at + 1) % 200)));
    let asked = Asked { budget: Budget::new(16 << 20, "the test"), ..Asked::new(&edges, "S -> S S | a").between(0, 0) };
    let message = refusal(asked.forest_within(&PathLimits { forest_nodes: 10_000, ..PathLimits::default() }));
    assert!(message.contains("nodes in the forest: the limit is 10000"), "{message}");
}

#[test]
fn a_small_forest_passes_its_limit_after_a_large_search() {
    let edges = String::from_iter((0..50).map(|at| format!("{at}-a-{} ", (at + 1) % 50))) + "0-b-50";
    let asked = Asked::new(&edges, "S -> A c | b; A -> A A | a").between(0, 50);
    let asked = Asked { row_by_row: true, ..asked };
    assert_eq!(asked.forest_within(&PathLimits { forest_nodes: 2, ..PathLimits::default() }).unwrap().nodes().len(), 2);
}

#[test]
fn every_run_stops_at_the_memory_limit_and_gives_all_back() {
    let edges = String::from_iter((0..900).map(|at| format!("{}-a-{} ", at / 30, at % 30)));
    let asked = Asked { budget: Budget::new(24 << 10, "the test"), ..Asked::new(&edges, "S -> a S a S | a") };
    let many = PathOptions { per_pair: PerPair::Shortest(1000), ..PathOptions::default() };
    for message in [refusal(asked.paths(&many, usize::MAX)), refusal(asked.forest()), refusal(asked.subgraph())] {
        assert!(message.contains("memory limit"), "{message}");
    }
    assert_eq!(asked.budget.used(), 0);
}
