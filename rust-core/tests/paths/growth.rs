//! Spellings and directions that once cost far more than their twins. What a run books stands for its work.

use cfpq_core::output::PathOptions;
use cfpq_judge::Ends;
use cfpq_judge::graph::Graph;

use crate::asking::{Asked, chain, lengths};

#[test]
fn paths_and_subgraphs_get_the_rewrites() {
    let costs = |grammar| {
        let ask = || Asked::of(chain(["a"; 1200]), grammar).between(0, 1200);
        let (paths, subgraph) = (ask(), ask());
        assert_eq!(lengths(&paths.paths(&PathOptions::default(), 2).unwrap()), [1200]);
        assert_eq!(subgraph.subgraph().unwrap().1.len(), 1200);
        [paths.budget.peak(), subgraph.budget.peak()]
    };
    let twin = costs("a+");
    for grammar in ["S -> S S | a", "S -> a S | a", "S -> S a | a", "S -> A S | a; A -> a"] {
        assert!(costs(grammar).iter().zip(twin).all(|(&cost, twin)| cost <= 3 * twin), "{grammar}");
    }
}

/// One loop of `a` edges, with a bracket across each. Every edge lies on a path between any two vertices.
#[test]
fn a_subgraph_costs_about_the_same_from_either_end() {
    let ring = |label: &'static str| (0..600).map(move |tail| (tail, label, (tail + 1) % 600));
    let graph = Graph::of(ring("a").chain(ring("b").step_by(2)).chain(ring("c").step_by(3)));
    let cost = |from, to| {
        let asked = Asked { ends: Ends { from, to }, ..Asked::of(graph.clone(), "S -> eps | a S | b S c S") };
        assert_eq!(asked.subgraph().unwrap().1.len(), graph.edges.len());
        asked.budget.peak()
    };
    let half = || Some(Vec::from_iter(0..300));
    let (forwards, backwards) = (cost(half(), None), cost(None, half()));
    assert!(forwards.max(backwards) <= 3 * forwards.min(backwards), "{forwards} and {backwards} bytes");
}

/// A binary tree that fans out, and its mirror image that fans in again. From one end a search reads all of both.
#[test]
fn one_pair_reads_little_more_than_its_two_ends_need_to_meet() {
    let (size, mirror) = (1 << 9, |vertex| (1 << 10) - vertex);
    let edges = (2..size).flat_map(|child| [(child / 2, "a", child), (mirror(child), "a", mirror(child / 2))]);
    let graph = Graph::of(edges.chain([(0, "b", size), (8, "a", mirror(8))]));
    let asked = Asked { row_by_row: true, ..Asked::of(graph, "a @first a+ @last a").between(1, mirror(1)) };
    let found = asked.paths(&PathOptions::default(), 2).unwrap();
    let vertices = Vec::from_iter(found[0].steps.iter().map(|step| step.to.0));
    assert_eq!(vertices, [2, 4, 8, mirror(8), mirror(4), mirror(2), mirror(1)]);
    assert_eq!(Vec::from_iter(found[0].checkpoints.iter().map(|mark| mark.vertex.0)), [2, mirror(2)]);
    assert!(asked.rows_read.get() <= 30, "{} rows", asked.rows_read.get());
}

/// The start leads into a long chain and the target is an end of one edge, so the answer is no.
#[test]
fn with_calls_the_cheaper_end_decides() {
    for (grammar, start, target) in [("S -> a S? b", 0, 5001), ("S -> ^b S? ^a", 5001, 0)] {
        let graph = Graph::of((0..4999).map(|tail| (tail, "a", tail + 1)).chain([(5000, "b", 5001)]));
        let asked = Asked { row_by_row: true, ..Asked::of(graph, grammar).between(start, target) };
        assert!(asked.paths(&PathOptions::default(), 1).unwrap().is_empty());
        assert!(asked.rows_read.get() <= 20, "{} rows", asked.rows_read.get());
    }
}
