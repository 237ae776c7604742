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
