//! Which solvers run, for each branch of the strategy. The counts are derived beside each test.

use std::sync::Arc;

use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, compile};
use cfpq_core::output::Reach;
use cfpq_core::plan::Technique;
use cfpq_core::solve::Solver::{Gll, KeptSummary, Matrix, ParallelSummary, Summary};
use cfpq_core::solve::{Algorithm, Goal, Options, Query, Run, Solver, SummaryCache, Turn, drive};
use cfpq_core::source::View;
use cfpq_judge::Ends;
use cfpq_judge::engine::{self, Store, Supply};
use cfpq_judge::graph::Graph;
use cfpq_judge::random::Rng;

const SAME_LEVEL: &str = "S -> a S? ^a";

fn query(grammar: &str) -> Query {
    Query::new(compile(grammar, &CompileOptions::default()).unwrap())
}

fn from(starts: impl IntoIterator<Item = u32>) -> Ends {
    Ends { from: Some(Vec::from_iter(starts)), to: None }
}

fn counting() -> Options {
    Options { goal: Goal::Count, threads: Some(1), ..Options::default() }
}

/// A full binary tree with edges to the parents. The vertices of a level reach each other, and those are `4^level` pairs.
fn tree(levels: u32) -> (Graph, u64) {
    let edges = (1..(1 << levels) - 1).map(|child| (child, "a", (child - 1) / 2));
    (Graph::of(edges), (1..levels).map(|level| 4u64.pow(level)).sum())
}

fn chain(length: u32) -> Graph {
    Graph::of((0..length).map(|tail| (tail, "a", tail + 1)))
}

fn solve_within(grammar: &str, graph: &Graph, ends: &Ends, options: &Options, budget: &Budget) -> (u64, Vec<Solver>) {
    let solved = engine::solve(&query(grammar), &mut Store::new(graph), ends, options, Supply::Whole, budget).unwrap();
    (solved.count, solved.solvers)
}

fn solve(grammar: &str, graph: &Graph, ends: &Ends, options: &Options) -> (u64, Vec<Solver>) {
    solve_within(grammar, graph, ends, options, &Budget::unlimited())
}

#[test]
fn one_start_stays_with_gll() {
    assert_eq!(solve(SAME_LEVEL, &tree(10).0, &from([1000]), &counting()), (512, vec![Gll]));
}

#[test]
fn counting_all_pairs_begins_with_summaries() {
    let (graph, pairs) = tree(10);
    assert_eq!(solve(SAME_LEVEL, &graph, &Ends::default(), &counting()), (pairs, vec![Summary]));
}

#[test]
fn listing_all_pairs_gives_gll_a_head_start() {
    let ((graph, pairs), options) = (tree(9), Options { goal: Goal::Pairs, ..counting() });
    assert_eq!(solve(SAME_LEVEL, &graph, &Ends::default(), &options), (pairs, vec![Gll, Summary]));
}

/// The start opens a call at each vertex of the chain, and each of those reaches all that lie beyond.
#[test]
fn one_start_with_many_calls_moves_on_to_summaries() {
    let grammar = "S -> a* T; T -> a+ T? b | a+";
    assert_eq!(solve(grammar, &chain(2000), &from([0]), &counting()), (2000, vec![Gll, Summary]));
}

/// Summaries would keep a set for each vertex of the chain.
#[test]
fn one_long_loop_stays_with_gll() {
    let label = |tail| match tail % 500 {
        100 => "b",
        103 => "c",
        _ => "a",
    };
    let graph = Graph::of((0..50_000).map(|tail| (tail, label(tail), tail + 1)));
    // Of each 500 vertices, three lie inside a bracket.
    assert_eq!(solve("S -> (a | b S c)*", &graph, &from([0]), &counting()), (50_001 - 300, vec![Gll]));
}

#[test]
fn an_indexed_rule_that_gives_no_value_does_not_keep_summaries_away() {
    let (graph, pairs) = tree(8);
    let plain = "S a U\nS a a_r\nU S a_r\nS X_i c_i\n";
    for rule in ["X_i X_i a", "X_i o_i S"] {
        let grammar = format!("{plain}{rule}\n\nCount:\nS\n");
        assert_eq!(solve(&grammar, &graph, &Ends::default(), &counting()), (pairs, vec![Summary]), "{rule}");
    }
}

/// Every row soon holds every vertex, and then all share one set.
#[test]
fn a_graph_that_fills_up_stays_with_summaries() {
    let rng = &mut Rng::with_seed(1);
    let random = Vec::from_iter((0..12_000).map(|at| (at % 1000, "a", rng.u32(..1000))));
    let graph = Graph::of(random.into_iter().chain((0..1000).map(|tail| (tail, "a", (tail + 1) % 1000))));
    assert_eq!(solve(SAME_LEVEL, &graph, &Ends::default(), &counting()), (1_000_000, vec![Summary]));
}

/// Each edge adds up to 11 to a vertex's number, round a ring. So each call has a set of its own, which grows by 22
/// vertices a level until it has them all.
#[test]
fn a_dense_graph_moves_on_to_matrices_unless_gll_is_asked_for() {
    let edges = |label| (0..600).flat_map(move |tail| (0..12).map(move |step| (tail, label, (tail + step) % 600)));
    let graph = Graph::of(edges("a").chain(edges("b")));
    let solvers = |algorithm| solve("S -> a S? b", &graph, &Ends::default(), &Options { algorithm, ..counting() });
    assert_eq!(solvers(Algorithm::Auto), (360_000, vec![Summary, Matrix]));
    assert_eq!(solvers(Algorithm::Gll), (360_000, vec![Summary]));
    assert_eq!(solvers(Algorithm::Matrix), (360_000, vec![Matrix]));
}

/// Cycles of `a` and of `b` edges that share vertex 0. Their lengths have no common factor, so each vertex of the
/// first is paired with each of the second.
fn two_cycles(length: u32) -> Vec<(u32, &'static str, u32)> {
    let second = |at| if at % length == 0 { 0 } else { length + at };
    let first = (0..=length).map(|at| (at, "a", (at + 1) % (length + 1)));
    Vec::from_iter(first.chain((0..length).map(|at| (second(at), "b", second(at + 1)))))
}

#[test]
fn gll_takes_over_a_fixpoint_that_gains_one_end_a_round() {
    let solved = solve("S -> a S? b", &Graph::of(two_cycles(200)), &Ends::default(), &counting());
    assert_eq!(solved, (201 * 200, vec![Summary, Gll]));
}

/// Each of 20,000 more vertices has an edge into the first cycle, and so the same ends. GLL would find those for each.
#[test]
fn summaries_go_on_when_gll_meets_many_more_calls() {
    let graph = Graph::of(two_cycles(100).into_iter().chain((200..20_200).map(|tail| (tail, "a", 1))));
    let solved = solve("S -> a S? b", &graph, &Ends::default(), &counting());
    assert_eq!(solved, (20_101 * 100, vec![Summary, Gll, Summary]));
}

#[test]
fn summaries_take_on_threads() {
    let (graph, pairs) = tree(10);
    let options = Options { threads: Some(2), without: vec![Technique::ForwardSearch], ..counting() };
    assert_eq!(solve(SAME_LEVEL, &graph, &Ends::default(), &options), (pairs, vec![Summary, ParallelSummary]));
}

/// Each vertex has an edge to a random earlier one, and so reaches as many as it is deep. There are too many to deal at once.
#[test]
fn threads_list_each_pair_of_a_hierarchy_once() {
    let rng = &mut Rng::with_seed(1);
    let parents = Vec::from_iter((0..20_000).map(|child| rng.u32(..child.max(1))));
    let graph = Graph::of((1..20_000).map(|child| (child, "a", parents[child as usize])));
    let up = |child: &u32| (*child > 0).then(|| parents[*child as usize]);
    let above = |child| std::iter::successors(up(&child), up).map(move |ancestor| (child, ancestor));
    let mut expected = Vec::from_iter((1..20_000).flat_map(above));
    expected.sort_unstable();

    let options = Options { threads: Some(2), without: vec![Technique::ForwardSearch], ..Options::default() };
    let (store, budget) = (&mut Store::new(&graph), &Budget::unlimited());
    let solved = engine::solve(&query("a+"), store, &Ends::default(), &options, Supply::Whole, budget).unwrap();
    assert_eq!((solved.count, solved.solvers), (expected.len() as u64, vec![Summary, ParallelSummary]));
    assert!(solved.pairs.into_iter().eq(expected));
}

/// Each of 20,000 starts has an edge to one of two hubs, and both have one to the same 2,000 vertices. Nearly all the work is listing.
#[test]
fn a_long_listing_takes_on_no_threads() {
    let starts = (3000..23_000).map(|start| (start, "a", start % 2));
    let graph = Graph::of(starts.chain((2..2002).flat_map(|end| [(0, "b", end), (1, "b", end)])));
    let options = Options { threads: Some(2), ..Options::default() };
    let mut run = Reach::new(&query("a b+"), Default::default(), &options, &Budget::unlimited()).unwrap();
    let relations = engine::relations(&graph, run.terminals(), false);
    let view = &mut View { vertex_count: graph.nodes.len(), relations: &Vec::from_iter(&relations) };
    while drive(&mut run, view, |_| true).unwrap() == Turn::Rows {}
    assert_eq!((run.count(), run.solvers()), (20_000 * 2000, &[Gll, Summary][..]));
}

#[test]
fn a_later_query_begins_with_the_summaries_that_an_earlier_one_left() {
    let (query, (graph, pairs)) = (query(SAME_LEVEL), tree(10));
    let options = Options { summaries: Some(Arc::new(SummaryCache::new(Budget::unlimited()))), ..counting() };
    let mut store = Store::new(&graph);
    for (ends, expected) in [(Ends::default(), (pairs, vec![Summary])), (from([1000]), (512, vec![KeptSummary]))] {
        let solved = engine::solve(&query, &mut store, &ends, &options, Supply::Whole, &Budget::unlimited()).unwrap();
        assert_eq!((solved.count, solved.solvers), expected);
    }
}

/// Each of 40,000 vertices but the last two reaches one. GLL needs room for a batch of them, and summaries for all.
#[test]
fn a_regular_query_goes_back_to_gll_when_summaries_find_no_room() {
    let (graph, limit) = (chain(39_999), Budget::new(300 << 10, "the test's limit"));
    let solved = solve_within("a a (b a)*", &graph, &Ends::default(), &counting(), &limit);
    assert_eq!(solved, (39_998, vec![Summary, Gll]));
}
