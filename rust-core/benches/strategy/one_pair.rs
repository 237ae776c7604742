//! One pair under a grammar with calls, searched from both ends, beside the search from each end alone.

use std::time::Instant;

use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, compile};
use cfpq_core::ids::VertexId;
use cfpq_core::output::Reach;
use cfpq_core::plan::Technique;
use cfpq_core::solve::{Ends, Options, Query, Run, Turn, Vertices, drive};
use cfpq_core::source::View;
use cfpq_judge::graph::Graph;
use cfpq_judge::random::Rng;
use cfpq_judge::{data, engine};

const PAIRS: usize = 20;

pub fn with_calls() {
    println!(
        "| case | pairs | from the start, ms | from the target, ms | the cheaper of each, ms | both, ms | ratio (≤ 2.5) |"
    );
    println!("|---|---|---|---|---|---|---|");
    let cases = [
        ("bio/go", "same-layer", "S"),
        ("java/avrora", "points-to", "PointsTo"),
        ("spec-flow/x264", "value-flow", "A"),
        ("spec-alias/x264", "field-alias", "V"),
    ];
    for (name, query, start) in cases.into_iter().filter(|_| data::folder().is_some()) {
        let (graph, grammar) = data::read(name, query);
        let reverse = format!("Back -> ^{start}\n{grammar}");
        let from = |start| compile(&reverse, &CompileOptions { start: Some(start), ..CompileOptions::default() });
        let [forward, backward] = [start, "Back"].map(|start| Query::new(from(start).expect("the grammar is sound")));
        for (kind, pairs) in ["true", "false"].into_iter().zip(sample(&graph, &forward)) {
            let turned = Vec::from_iter(pairs.iter().map(|&[first, second]| [second, first]));
            let one_sided = [Technique::BothSides];
            let [both, start, target] =
                [(&forward, &pairs, &[][..]), (&forward, &pairs, &one_sided), (&backward, &turned, &one_sided)]
                    .map(|(query, pairs, without)| times(&graph, query, pairs, without, kind == "true"));
            let cheaper: f64 = start.iter().zip(&target).map(|(one, other)| one.min(*other)).sum();
            let [both, start, target] = [both, start, target].map(|times| times.iter().sum::<f64>());
            let ratio = both / cheaper;
            println!(
                "| {name}, {query} | {} {kind} | {start:.2} | {target:.2} | {cheaper:.2} | {both:.2} | {ratio:.2} |",
                pairs.len()
            );
        }
    }
}

/// Pairs that a path joins and pairs that none does, each of two vertices that are in some pair.
fn sample(graph: &Graph, query: &Query) -> [Vec<[VertexId; 2]>; 2] {
    let rng = &mut Rng::with_seed(1);
    let starts = Vec::from_iter((0..500).map(|_| VertexId::new(rng.usize(..graph.nodes.len()))));
    let ends = Ends { starts: Vertices::Listed(starts), ..Ends::default() };
    let mut run = Reach::new(query, ends, &Options::default(), &Budget::unlimited()).expect("there is no limit");
    let (relations, mut joined) = (engine::relations(graph, run.terminals(), false), Vec::new());
    let view = &mut View { vertex_count: graph.nodes.len(), relations: &Vec::from_iter(&relations) };
    while drive(&mut run, view, |_| true).expect("there is no limit") == Turn::Rows {
        joined.extend(run.pairs().iter().filter(|pair| pair.0 != pair.1).map(|&(first, second)| [first, second]));
    }
    joined.sort_unstable();
    let mut draw = || joined[rng.usize(..joined.len())];
    let true_pairs = Vec::from_iter((0..PAIRS).map(|_| draw()));
    let mixed = (0..100_000).map(|_| [draw()[0], draw()[1]]);
    [true_pairs, mixed.filter(|pair| pair[0] != pair[1] && joined.binary_search(pair).is_err()).take(PAIRS).collect()]
}

/// Milliseconds for each pair, without planning: the best of three runs.
fn times(graph: &Graph, query: &Query, pairs: &[[VertexId; 2]], without: &[Technique], are_joined: bool) -> Vec<f64> {
    let options = Options { without: without.to_vec(), threads: Some(1), ..Options::default() };
    let begin = |pair: &[VertexId; 2]| {
        let [starts, targets] = pair.map(|end| Vertices::Listed(vec![end]));
        Reach::new(query, Ends { starts, targets, fence: None }, &options, &Budget::unlimited())
            .expect("there is no limit")
    };
    let relations = pairs.first().map(|pair| engine::relations(graph, begin(pair).terminals(), false));
    let view = &mut View { vertex_count: graph.nodes.len(), relations: &Vec::from_iter(relations.iter().flatten()) };
    let mut time = |pair| {
        let (mut run, clock) = (begin(pair), Instant::now());
        while drive(&mut run, view, |_| true).expect("there is no limit") == Turn::Rows {}
        assert_eq!(run.count() == 1, are_joined);
        clock.elapsed().as_secs_f64() * 1e3
    };
    pairs.iter().map(|pair| (0..3).map(|_| time(pair)).fold(f64::INFINITY, f64::min)).collect()
}
