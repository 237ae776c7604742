//! Random grammars, graphs and ends against the naive solver. `CFPQ_SEEDS=N` or `FIRST..END` picks the seeds.

use std::collections::BTreeSet;
use std::sync::Arc;

use cfpq_core::Error;
use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, compile};
use cfpq_core::output::partition::Placement;
use cfpq_core::plan::Technique;
use cfpq_core::solve::{Goal, Options, Query, SummaryCache};
use cfpq_core::source::View;
use cfpq_judge::engine::Store;
use cfpq_judge::graph::Graph;
use cfpq_judge::partitions::Cluster;
use cfpq_judge::random::{self, Rng};
use cfpq_judge::syntax::Grammar;
use cfpq_judge::{Pairs, engine, naive, textbook};

struct Sample {
    seed: u64,
    rng: Rng,
    grammar: Grammar,
    graph: Graph,
    query: Query,
    pairs: Pairs,
}

impl Sample {
    fn new(seed: u64, graph: fn(&mut Rng) -> Graph) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (grammar, graph) = (random::grammar(&mut rng), graph(&mut rng));
        let rsm = compile(&grammar.to_string(), &CompileOptions::default());
        let query = Query::new(rsm.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{grammar}")));
        Self { seed, rng, pairs: naive::pairs(&grammar, &graph), grammar, graph, query }
    }
}

/// Takes `routes` routes for each seed, each with ends of its own.
fn agree_with_the_naive_solver(seeds: u64, routes: usize, graph: fn(&mut Rng) -> Graph) {
    let all_routes = crate::routes();
    for seed in random::seeds(seeds) {
        let Sample { mut rng, grammar, graph, query, pairs, .. } = Sample::new(seed, graph);
        for _ in 0..routes {
            let (ends, route) = (random::ends(&mut rng, &graph), &all_routes[rng.usize(0..all_routes.len())]);
            if let Err(fault) = crate::check(&query, &mut Store::new(&graph), &ends, route, &ends.select(&pairs)) {
                let graph = if graph.nodes.len() < 20 { graph.to_string() } else { String::new() };
                panic!("seed {seed}: {fault}\n{ends:?}\n{grammar}{graph}");
            }
        }
    }
}

#[test]
fn tiny_graphs() {
    agree_with_the_naive_solver(300, 24, random::tiny_graph);
}

#[test]
fn wide_graphs() {
    agree_with_the_naive_solver(100, 10, random::wide_graph);
}

#[test]
fn graphs_in_partitions() {
    for seed in random::seeds(300) {
        let size = if seed % 10 == 0 { |rng: &mut Rng| random::graph(rng, 40) } else { random::tiny_graph };
        let Sample { mut rng, grammar, graph, query, pairs, .. } = Sample::new(seed, size);
        let (placement, is_backward) = (Placement { count: rng.u32(1..5), shift: rng.u32(0..3) }, rng.bool());
        let seeds = BTreeSet::from_iter(graph.nodes.keys().copied().filter(|_| seed % 2 == 0 || rng.bool()));
        let found = Cluster { query: &query, graph: &graph, placement, is_backward }.pairs(&seeds, &mut rng).unwrap();
        let expected = pairs.into_iter().filter(|pair| seeds.contains(if is_backward { &pair.1 } else { &pair.0 }));
        assert_eq!(found, Pairs::from_iter(expected), "seed {seed}: {placement:?}\n{grammar}");
    }
}

#[test]
fn one_pair_from_both_ends() {
    for seed in random::seeds(120) {
        let rng = &mut Rng::with_seed(seed);
        let grammar = if seed % 2 == 0 { random::regular(rng) } else { random::grammar(rng) };
        let (graph, query) = (random::graph(rng, 60), compile(&grammar.to_string(), &CompileOptions::default()));
        let (pairs, query) = (naive::pairs(&grammar, &graph), Query::new(query.unwrap()));
        for supply in crate::SUPPLIES.into_iter().cycle().take(12) {
            let (ends, goal) =
                (random::one_pair(rng, &graph, &pairs), if rng.bool() { Goal::Pairs } else { Goal::Count });
            let route = (Options { goal, ..Options::default() }, supply);
            if let Err(fault) = crate::check(&query, &mut Store::new(&graph), &ends, &route, &ends.select(&pairs)) {
                panic!("seed {seed}: {fault}\n{ends:?}\n{grammar}");
            }
        }
    }
}

/// Some queries fail for want of memory, and some summaries find no room.
#[test]
fn later_queries_go_on_from_the_summaries_of_earlier_ones() {
    let mut kept_for = 0;
    for seed in random::seeds(160) {
        let size = if seed % 2 == 0 { random::tiny_graph } else { random::wide_graph };
        let Sample { mut rng, graph, query, pairs, .. } = Sample::new(seed, size);
        let (mut store, room) = (Store::new(&graph), Budget::new(1 << rng.u8(14..24), "the test's room"));
        let summaries = Some(Arc::new(SummaryCache::new(room.clone())));
        let without = if rng.bool() { vec![Technique::ForwardSearch] } else { vec![] };
        let options = Options { summaries, without, ..Options::default() };
        let mut route = (options, crate::SUPPLIES[rng.usize(..3)]);
        for _ in 0..8 {
            route.0.goal = if rng.bool() { Goal::Pairs } else { Goal::Count };
            let ends = random::ends(&mut rng, &graph);
            if rng.u8(..4) == 0 {
                let short = Budget::new(1 << rng.u8(12..18), "the test's limit");
                _ = engine::solve(&query, &mut store, &ends, &route.0, route.1, &short);
                assert_eq!(short.used(), 0, "seed {seed}");
            } else if let Err(fault) = crate::check(&query, &mut store, &ends, &route, &ends.select(&pairs)) {
                panic!("seed {seed}: {fault}\n{ends:?}");
            }
        }
        kept_for += usize::from(room.used() > 4096);
        drop(route);
        assert_eq!(room.used(), 0, "seed {seed}");
    }
    assert!(kept_for > 10, "summaries were kept for {kept_for} samples");
}

/// This judges the compiler without the solvers, and the baseline of the benchmarks.
#[test]
fn the_textbook_solver_agrees() {
    for Sample { seed, grammar, graph, query, pairs, .. } in
        random::seeds(500).map(|seed| Sample::new(seed, random::tiny_graph))
    {
        let relations = engine::relations(&graph, &query.rsm().terminals, false);
        let view = View { vertex_count: graph.nodes.len(), relations: &Vec::from_iter(&relations) };
        let found = textbook::pairs(query.rsm(), view, &Default::default());
        let found = Pairs::from_iter(found.iter().map(|(first, second)| (first.0, second.0)));
        assert_eq!(found, pairs, "seed {seed}\n{grammar}{graph}");
    }
}

#[test]
fn a_short_budget_gives_an_error_or_the_right_answer() {
    let routes = crate::routes();
    let mut refusals = 0;
    for Sample { seed, mut rng, graph, query, pairs, .. } in
        random::seeds(30).map(|seed| Sample::new(seed, |rng| random::graph(rng, 70)))
    {
        for _ in 0..12 {
            let (ends, (options, supply)) = (random::ends(&mut rng, &graph), &routes[rng.usize(0..routes.len())]);
            let budget = Budget::new(rng.usize(512..1024) << rng.u8(0..9), "the test's limit");
            match engine::solve(&query, &mut Store::new(&graph), &ends, options, *supply, &budget) {
                Ok(solved) => assert_eq!(solved.count, ends.select(&pairs).len() as u64, "seed {seed}: {options:?}"),
                Err(Error::Memory { .. }) => refusals += 1,
                Err(other) => panic!("seed {seed}: {other}"),
            }
            assert_eq!(budget.used(), 0, "seed {seed}: {options:?}");
        }
    }
    assert!(refusals > 0);
}

/// Samples whose answer is no pair, the empty word's, or every pair would pass with a broken solver.
#[test]
fn most_samples_have_a_telling_answer() {
    let is_telling = |Sample { graph, pairs, .. }: &Sample| {
        pairs.iter().any(|(first, second)| first != second) && pairs.len() < graph.nodes.len().pow(2)
    };
    let telling = (0..200).map(|seed| Sample::new(seed, |rng| random::graph(rng, 8))).filter(is_telling).count();
    assert!(telling > 120, "{telling} of 200");
}
