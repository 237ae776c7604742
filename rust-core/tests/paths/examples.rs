//! Published examples, and cases where other engines went wrong.

use std::collections::BTreeSet;

use cfpq_core::budget::Budget;
use cfpq_core::output::{Event, PathOptions, PerPair};
use cfpq_judge::Pairs;

use crate::asking::{Asked, Found, chain, lengths};

/// Grigorev and Ragozina, "Context-Free Path Querying with Structural Representation of Result".
pub fn two_cycles() -> Asked {
    Asked::new("0-a-1 1-a-2 2-a-0 0-b-3 3-b-0", "S -> a (S | @middle) b")
}

pub fn all() -> PathOptions {
    PathOptions { per_pair: PerPair::All, ..PathOptions::default() }
}

#[test]
fn the_worked_example_has_six_pairs_that_turn_at_the_shared_vertex() {
    let asked = two_cycles();
    let found = asked.paths(&PathOptions::default(), usize::MAX).unwrap();
    let pairs = Pairs::from_iter(found.iter().map(|found| found.walk().pair(&asked.graph)));
    assert_eq!((found.len(), pairs), (6, [(0, 0), (0, 3), (1, 0), (1, 3), (2, 0), (2, 3)].into()));
    for found in asked.paths(&all(), 30).unwrap() {
        assert_eq!(Vec::from_iter(found.checkpoints.iter().map(|mark| mark.vertex.0)), [0]);
    }
    assert_eq!(lengths(&asked.between(0, 3).paths(&all(), 4).unwrap()), [6, 18, 30, 42]);
}

#[test]
fn a_star_on_a_loop_counts_up() {
    assert_eq!(lengths(&Asked::new("0-a-0", "a*").paths(&all(), 3).unwrap()), [0, 1, 2]);
}

#[test]
fn a_diamond_and_parallel_edges_give_two_paths() {
    for graph in ["0-a-1 0-a-2 1-a-3 2-a-3", "0-a-1 0-a-1 1-a-2"] {
        let asked = Asked::new(graph, "a a");
        assert_eq!(lengths(&asked.paths(&PathOptions::default(), usize::MAX).unwrap()), [2]);
        let found = asked.paths(&all(), usize::MAX).unwrap();
        assert_eq!((lengths(&found), found[0].walk() == found[1].walk()), (vec![2, 2], false));
    }
}

#[test]
fn twenty_of_a_trillion_paths_take_little_memory() {
    let diamond = |top: u32| format!("{top}-a-{0} {top}-a-{1} {0}-a-{2} {1}-a-{2} ", top + 1, top + 2, top + 3);
    for grammar in ["a*", "S -> S S | a"] {
        let asked = Asked::new(&String::from_iter((0..40).map(|at| diamond(3 * at))), grammar).between(0, 120);
        let budget = Budget::new(if grammar == "a*" { 1 << 20 } else { 64 << 20 }, "the test");
        let found = Asked { budget, ..asked }.paths(&all(), 20).unwrap();
        assert_eq!((lengths(&found), BTreeSet::from_iter(found.iter().map(Found::walk)).len()), (vec![80; 20], 20));
    }
}

#[test]
fn an_endlessly_ambiguous_grammar_gives_each_path_once() {
    let grammar = "S -> S S | S | a | eps";
    let found = Asked::new("0-a-1 1-a-2 2-a-0", grammar).paths(&all(), 90).unwrap();
    assert_eq!(lengths(&found), Vec::from_iter((0..90).map(|at| at / 3)));
    assert_eq!(BTreeSet::from_iter(found.iter().map(Found::walk)).len(), 90);
    assert_eq!(lengths(&Asked::new("0-a-1 1-a-2", grammar).paths(&all(), usize::MAX).unwrap()), [0, 0, 0, 1, 1, 2]);
}

#[test]
fn a_loop_is_one_path_whichever_way_it_is_walked() {
    for grammar in ["-[:a]-", "a | ^a"] {
        assert_eq!(lengths(&Asked::new("0-a-0", grammar).paths(&all(), usize::MAX).unwrap()), [1]);
    }
    assert_eq!(Asked::new("0-a-0", "-[:a]-").forest().unwrap().nodes().len(), 2);
}

#[test]
fn the_first_paths_read_only_the_edges_near_their_start() {
    let mut asked = Asked { row_by_row: true, ..Asked::of(chain(["a"; 5000]), "S -> a S | a") };
    for (from, to, options) in [(Some(vec![0]), None, all()), (None, Some(vec![5000]), PathOptions::default())] {
        (asked.ends.from, asked.ends.to) = (from, to);
        asked.rows_read.set(0);
        assert_eq!(lengths(&asked.paths(&options, 10).unwrap()), Vec::from_iter(1..=10));
        assert!(asked.rows_read.get() < 20, "{} rows", asked.rows_read.get());
    }
}

#[test]
fn a_hub_is_walked_over_several_turns() {
    let spokes = String::from_iter((1..=3000).map(|at| format!("0-a-{at} {at}-b-3001 3001-c-{} ", 3001 + at)));
    let asked = Asked::new(&spokes, "S -> a B \n B -> b C \n C -> c").between(0, 6001);
    assert_eq!(asked.paths(&all(), usize::MAX).unwrap().len(), 3000);
    assert_eq!(asked.subgraph().unwrap().1.len(), 6001);
    // The call at the hub gets 3,000 ends, which later starts find ready.
    let mut asked = Asked::new(&spokes, "S -> b S | c");
    asked.ends.from = Some(vec![1, 2, 3001]);
    assert_eq!(asked.paths(&PathOptions::default(), usize::MAX).unwrap().len(), 9000);
    // Here it gets 3,000 callers.
    let asked = Asked::new(&spokes, "S -> a C; C -> b H; H -> c").between(0, 6001);
    assert_eq!(asked.paths(&PathOptions { per_pair: PerPair::Shortest(5000), ..all() }, 9999).unwrap().len(), 3000);
}

#[test]
fn parsing_an_unambiguous_expression_takes_linear_memory() {
    let left = "E -> E plus T | T \n T -> T times F | F \n F -> n | open E shut";
    let right = "E -> T plus E | T \n T -> F times T | F \n F -> n | open E shut";
    for grammar in [left, right] {
        let peak = |terms: usize| {
            let term = ["plus", "n", "times", "open", "n", "plus", "n", "shut"];
            let tokens = ["n"].into_iter().chain(term.into_iter().cycle().take(8 * terms));
            let asked = Asked::of(chain(tokens), grammar).between(0, 8 * terms as u32 + 1);
            let found = asked.paths(&PathOptions { trees: true, ..all() }, usize::MAX).unwrap();
            assert_eq!(lengths(&found), [8 * terms + 1]);
            asked.budget.peak()
        };
        assert!(peak(4096) < 6 * peak(1024));
    }
}

#[test]
fn a_deep_derivation_needs_no_deep_stack() {
    let cycle = |label: &str, first: u32, size: u32| {
        let vertex = move |at: u32| if at.is_multiple_of(size) { 0 } else { first + at };
        String::from_iter((0..size).map(|at| format!("{}-{label}-{} ", vertex(at), vertex(at + 1))))
    };
    let graph = cycle("a", 0, 257) + &cycle("b", 256, 256);
    let work = move || {
        let asked = Asked::new(&graph, "S -> a S? b").between(0, 0);
        let found = asked.paths(&PathOptions { trees: true, ..all() }, 2).unwrap();
        assert_eq!(lengths(&found), [2 * 257 * 256, 4 * 257 * 256]);
        assert_eq!(found[0].tree.iter().filter(|event| matches!(event, Event::Enter(_))).count(), 257 * 256);
        assert_eq!((asked.forest().unwrap().edges().len(), asked.subgraph().unwrap().1.len()), (513, 513));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_self_loop_walked_either_way_is_one_path() {
    let options = PathOptions { per_pair: PerPair::All, ..PathOptions::default() };
    assert_eq!(lengths(&Asked::new("0-a-0", "-[:a]-").paths(&options, 9).unwrap()), [1]);
}
