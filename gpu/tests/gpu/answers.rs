//! The case files, and the naive solver on random grammars and on sizes around each edge of the layout.

use std::sync::Arc;

use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, compile};
use cfpq_core::plan::Technique;
use cfpq_core::solve::{Goal, Options, Query, Solver};
use cfpq_core::{Error, Result};
use cfpq_gpu::{Gpu, Limits};
use cfpq_judge::cases::{self, Expected};
use cfpq_judge::engine::{self, Store, Supply};
use cfpq_judge::graph::Graph;
use cfpq_judge::random::{self, Rng, Variables};
use cfpq_judge::syntax::{Expr, Grammar, Nonterminal, Rule};
use cfpq_judge::{Ends, Pairs, naive};

use crate::{Tests, on, query};

pub const TESTS: Tests = &[
    ("the_case_files", the_case_files),
    ("random_grammars", random_grammars),
    ("sizes_around_words_and_blocks", sizes_around_words_and_blocks),
    ("low_limits_force_several_tiles", low_limits_force_several_tiles),
    ("the_largest_tiles", the_largest_tiles),
    ("rows_that_fill_up", rows_that_fill_up),
    ("only_new_blocks_are_multiplied", only_new_blocks_are_multiplied),
];

const SUPPLIES: [Supply; 3] = [Supply::Whole, Supply::Rows, Supply::RowsThenWhole];

/// Panics at a wrong answer.
fn check(
    query: &Query,
    graph: &Graph,
    ends: &Ends,
    route: (&Options, Supply),
    expected: &Pairs,
    name: &str,
) -> Result<()> {
    let ((options, supply), budget) = (route, Budget::unlimited());
    let solved = engine::solve(query, &mut Store::new(graph), ends, options, supply, &budget)?;
    let name = format!("{name}, {:?}, {supply:?}", options.goal);
    if options.goal == Goal::Pairs {
        let differences = Vec::from_iter(solved.pairs.symmetric_difference(expected).take(10));
        assert!(differences.is_empty(), "{name}: missing or wrong are {differences:?}");
    }
    assert_eq!((solved.count, solved.solvers, budget.used()), (expected.len() as u64, vec![Solver::Gpu], 0), "{name}");
    Ok(())
}

fn the_case_files() {
    let (options, mut answered, mut refused) = (on(&Gpu::shared().unwrap(), Goal::Pairs), 0, 0);
    for (case, supply) in cases::all().into_iter().zip(SUPPLIES.into_iter().cycle()) {
        let Expected::Pairs(pairs) = &case.expected else { continue };
        let params = case.params.iter().map(|(name, value)| (name.clone(), engine::value(value))).collect();
        let types = Vec::from_iter(case.graph.edges.iter().map(|edge| edge.label.clone()));
        let (start, params, types) = (case.start.as_deref(), Some(&params), Some(&types[..]));
        let rsm = compile(&case.grammar, &CompileOptions { start, params, types, ..Default::default() }).unwrap();
        let may_be_refused = ["{", "_i", "&", "WHERE"].iter().any(|mark| case.grammar.contains(mark));
        match check(&Query::new(rsm), &case.graph, &case.ends, (&options, supply), pairs, &case.name) {
            Ok(()) => answered += 1,
            Err(Error::Unsupported(_)) if may_be_refused => refused += 1,
            Err(error) => panic!("{}: {error}", case.name),
        }
    }
    assert!(answered > 2 * refused, "{answered} cases were answered, and {refused} refused");
}

fn random_grammars() {
    let gpu = Gpu::shared().unwrap();
    for seed in random::seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let (grammar, graph) = (random::rules(rng, Variables::None), random::tiny_graph(rng));
        let (mut options, ends) = (on(&gpu, [Goal::Pairs, Goal::Count][rng.usize(..3) / 2]), random::ends(rng, &graph));
        if rng.bool() {
            // The rewrites leave few calls between boxes.
            options.without = vec![Technique::Inlining, Technique::Loops];
        }
        let (route, expected) = ((&options, SUPPLIES[rng.usize(..3)]), ends.select(&naive::pairs(&grammar, &graph)));
        check(&query(&grammar.to_string()), &graph, &ends, route, &expected, &format!("seed {seed}")).unwrap();
    }
}

fn sizes_around_words_and_blocks() {
    let gpu = Gpu::shared().unwrap();
    [31, 32, 33, 63, 64, 65, 128, 129, 255, 256, 257].into_iter().for_each(|size| check_size(&gpu, size));
}

fn low_limits_force_several_tiles() {
    // A block has 8 KiB, so these hold one, and two by two.
    for (binding, tile_rows, sizes) in [(9 << 10, 256, &[256, 257, 513][..]), (33 << 10, 512, &[512, 513, 1023])] {
        let gpu = Gpu::open(Limits { binding: Some(binding), ..Limits::default() }).unwrap();
        for &size in sizes {
            check_size(&gpu, size);
            assert_eq!(gpu.traffic().tile_rows, tile_rows);
        }
    }
}

/// A small graph is spread thinly over the matrix, since software is too slow for full tiles of this size.
fn the_largest_tiles() {
    let (gpu, grammar, small) =
        (Gpu::open(Limits { binding: Some(4 << 20), memory: None }).unwrap(), brackets(), levels(24));
    let (query, pairs) = (query(&grammar.to_string()), naive::pairs(&grammar, &small));
    for (size, tile_rows) in [(4096, 4096), (4097, 2304)] {
        let spread = |vertex| vertex * (size - 1) / 23;
        let mut graph = Graph::of(small.edges.iter().map(|edge| (spread(edge.tail), &edge.label, spread(edge.head))));
        (0..size).for_each(|vertex| _ = graph.nodes.entry(vertex).or_default());
        let ends = Ends { from: Some(Vec::from_iter([0, 6, 12, 18, 23].map(spread))), to: None };
        let expected = ends.select(&pairs.iter().map(|&(first, second)| (spread(first), spread(second))).collect());
        check(&query, &graph, &ends, (&on(&gpu, Goal::Pairs), Supply::Whole), &expected, "a thin graph").unwrap();
        assert!(expected.len() > 5 && gpu.traffic().tile_rows == tile_rows, "{expected:?}, {:?}", gpu.traffic());
    }
}

/// All pairs, and those from and to the vertices at both ends of the matrix, which needs calls in other tiles.
fn check_size(gpu: &Arc<Gpu>, size: u32) {
    let (grammar, graph) = (brackets(), levels(size));
    let (query, pairs) = (query(&grammar.to_string()), naive::pairs(&grammar, &graph));
    let outermost = Some(vec![0, size - 2, size - 1]);
    let some =
        if size.is_multiple_of(2) { Ends { from: None, to: outermost } } else { Ends { from: outermost, to: None } };
    for ends in [Ends::default(), some] {
        let expected = ends.select(&pairs);
        assert!(!expected.is_empty() && pairs.len() < size.pow(2) as usize / 2, "the answer tells nothing at {size}");
        let route = (&on(gpu, Goal::Pairs), Supply::Whole);
        check(&query, &graph, &ends, route, &expected, &format!("{size} vertices")).unwrap();
    }
}

/// `S -> a S? b S?`, which multiplies two matrices that both grow.
fn brackets() -> Grammar {
    let head = Nonterminal { id: 0, indexed: false };
    let [a, b] = ["a", "b"].map(|name| Expr::Label { name, inverse: false });
    let inner = Expr::Repeat { body: Box::new(Expr::Call(head)), min: 0, max: Some(1) };
    Grammar { rules: vec![Rule { head, body: Expr::Sequence(vec![a, inner.clone(), b, inner]) }], cnf: false }
}

/// Vertices on six levels by their remainders. An `a` leads one level on, and so does a `b`, so that there are few rounds.
fn levels(size: u32) -> Graph {
    let (rng, mut edges) = (&mut Rng::with_seed(size.into()), Vec::new());
    for tail in (0..size).filter(|tail| tail % 6 < 5) {
        let next = Vec::from_iter((tail % 6 + 1..size).step_by(6));
        edges.extend(["a", "b"].map(|label| (tail, label, next[rng.usize(..next.len())])));
    }
    // Whatever its level, the last vertex begins a match and ends one.
    edges.extend(["a", "b"].map(|label| (size - 1, label, size - 1)));
    let mut graph = Graph::of(edges);
    (0..size).for_each(|vertex| _ = graph.nodes.entry(vertex).or_default());
    graph
}

/// The kernel leaves a row alone once it is full. Here the first block of each row fills, and the second never does.
fn rows_that_fill_up() {
    let hubs = [(0, 0..200), (70, 200..256), (290, 256..299)];
    let edges = hubs.into_iter().flat_map(|(hub, heads)| {
        (0..300).map(move |tail| (tail, "a", hub)).chain(heads.map(move |head| (hub, "b", head)))
    });
    let expected = Pairs::from_iter((0..300).flat_map(|first| (0..299).map(move |second| (first, second))));
    let route = (&on(&Gpu::shared().unwrap(), Goal::Pairs), Supply::Whole);
    check(&query("a b"), &Graph::of(edges), &Ends::default(), route, &expected, "hubs").unwrap();
}

/// From one start along a chain, a round has one new bit. So it multiplies one block, by at most two of the edges'.
fn only_new_blocks_are_multiplied() {
    let gpu = Gpu::open(Limits::default()).unwrap();
    let graph = Graph::of((0..999).map(|tail| (tail, "a", tail + 1)));
    let (ends, expected) =
        (Ends { from: Some(vec![750]), to: None }, Pairs::from_iter((751..1000).map(|end| (750, end))));
    check(&query("a+"), &graph, &ends, (&on(&gpu, Goal::Pairs), Supply::Whole), &expected, "a chain").unwrap();
    let (traffic, block_words) = (gpu.traffic(), 256 * 256 / 32);
    assert!((249..255).contains(&traffic.rounds), "{traffic:?}");
    assert!(traffic.words_read <= traffic.rounds * 2 * 3 * block_words, "{traffic:?}");
    assert!(
        traffic.dispatches <= 4 * traffic.rounds && traffic.bytes_of_changes <= 128 * traffic.rounds,
        "{traffic:?}"
    );
}
