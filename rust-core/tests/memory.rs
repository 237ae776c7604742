//! What every solver and output books, against what it really allocates. The allocator counts for the whole process, so
//! this file has one test.

use cfpq_core::Result;
use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, compile};
use cfpq_core::output::{ForestSearch, PathLimits, PathOptions, Paths, PerPair, Reach, Subgraph};
use cfpq_core::plan::Technique::{ForwardSearch, SharedSuffixes};
use cfpq_core::solve::{Algorithm, Ends, Goal, Options, Query, Run, Turn};
use cfpq_core::source::View;
use cfpq_judge::allocator::Counting;
use cfpq_judge::engine::{self, Store};
use cfpq_judge::graph::Graph;
use cfpq_judge::random::{self, Rng};

#[global_allocator]
static ALLOCATOR: Counting = Counting::new();

/// What a run has whatever its input: its own fields, and what each account draws ahead of need.
const ALLOWANCE: usize = 32 << 10;
/// A sample that stays below this proves little.
const LARGE: usize = 8 * ALLOWANCE;
/// A run is followed for so many turns.
const TURNS: usize = 24;

type Begin = fn(&Query, Ends, &Budget) -> Result<Box<dyn Run>>;

const RUNS: [(&str, Begin); 11] = [
    ("auto", |query, ends, budget| pairs(query, ends, Options::default(), budget)),
    ("gll", |query, ends, budget| pairs(query, ends, counting(Algorithm::Gll, &[SharedSuffixes], 1), budget)),
    ("summary", |query, ends, budget| pairs(query, ends, counting(Algorithm::Gll, &[ForwardSearch], 1), budget)),
    ("summary, two threads", |query, ends, budget| {
        pairs(query, ends, counting(Algorithm::Gll, &[ForwardSearch], 2), budget)
    }),
    ("matrix", |query, ends, budget| pairs(query, ends, counting(Algorithm::Matrix, &[], 1), budget)),
    ("matrix, two threads", |query, ends, budget| pairs(query, ends, counting(Algorithm::Matrix, &[], 2), budget)),
    ("shortest paths", |query, ends, budget| paths(query, ends, PerPair::Shortest(1), false, budget)),
    ("three trees", |query, ends, budget| paths(query, ends, PerPair::Shortest(3), true, budget)),
    ("all paths", |query, ends, budget| paths(query, ends, PerPair::All, false, budget)),
    ("subgraph", |query, ends, budget| Ok(Box::new(Subgraph::new(query, ends, &[], budget)?))),
    ("forest", |query, ends, budget| Ok(Box::new(ForestSearch::new(query, ends, &PathLimits::default(), budget)?))),
];

fn counting(algorithm: Algorithm, without: &[cfpq_core::plan::Technique], threads: usize) -> Options {
    Options { goal: Goal::Count, algorithm, threads: Some(threads), without: without.to_vec(), ..Options::default() }
}

fn pairs(query: &Query, ends: Ends, options: Options, budget: &Budget) -> Result<Box<dyn Run>> {
    Ok(Box::new(Reach::new(query, ends, &options, budget)?))
}

fn paths(query: &Query, ends: Ends, per_pair: PerPair, trees: bool, budget: &Budget) -> Result<Box<dyn Run>> {
    Ok(Box::new(Paths::new(query, ends, &PathOptions { per_pair, trees, ..PathOptions::default() }, budget)?))
}

/// Returns the most that was booked, or the first miss.
fn audit(begin: Begin, grammar: &str, graph: &Graph, ends: &Ends) -> Result<usize, String> {
    let rsm = compile(grammar, &CompileOptions::default()).unwrap();
    let probe = begin(&Query::new(rsm.clone()), ends.clone(), &Budget::unlimited()).unwrap();
    let relations = engine::relations(graph, probe.terminals(), probe.traced());
    let view = View { vertex_count: graph.nodes.len(), relations: &Vec::from_iter(&relations) };

    let audit = ALLOCATOR.audit();
    let query = Query::new(rsm.clone());
    let mut run = begin(&query, ends.clone(), &audit.budget).unwrap();
    for turn in 0..TURNS {
        let outcome = run.turn(view);
        audit.miss(ALLOWANCE).map_or(Ok(()), |miss| Err(format!("in turn {turn}, {miss}")))?;
        if !matches!(outcome, Ok(Turn::Rows | Turn::Paused)) {
            break;
        }
    }
    Ok(audit.budget.peak())
}

#[test]
fn every_run_books_what_it_allocates_within_a_quarter() {
    cfpq_core::pool::fork(&mut [(); 2], |()| {});
    let mut samples = Vec::from_iter(random::seeds(24).map(|seed| {
        let rng = &mut Rng::with_seed(seed);
        let (grammar, graph) = (random::grammar(rng).to_string(), random::graph(rng, 1500));
        let ends = if seed % 3 == 0 { random::ends(rng, &graph) } else { Default::default() };
        (format!("seed {seed}"), grammar, Store::numbered(&graph).ends(&ends), graph)
    }));
    let fan = (0..600).map(|at| (0, format!("a_{at}"), 1)).chain((2..6000).map(|head| (1, "b".into(), head)));
    let fan = Graph::of(fan.chain((2..6000).map(|tail| (tail, "c_0".into(), 0))));
    let (long, rules) =
        ("S -> A B; A -> a{5000}; B -> b{5000}", (0..2000).map(|at| format!("N{at} -> a N{}? b;", at + 1)));
    samples.extend([
        ("a set for each value".into(), "a_{i} b c_{i}".into(), Ends::default(), fan),
        ("long rules".into(), long.into(), Ends::default(), Graph::of([(0, "a", 1)])),
        ("many rules".into(), String::from_iter(rules) + "N2000 -> a", Ends::default(), Graph::of([(0, "a", 1)])),
    ]);

    let mut misses = Vec::new();
    for (name, begin) in RUNS {
        let mut large = 0;
        for (sample, grammar, ends, graph) in &samples {
            match audit(begin, grammar, graph, ends) {
                Ok(booked) => large += usize::from(booked > LARGE),
                Err(miss) => misses.push(format!("{name}, {sample}: {miss}")),
            }
        }
        misses.extend((large < samples.len() / 5).then(|| format!("{name}: only {large} samples are large")));
    }
    assert!(misses.is_empty(), "{misses:#?}");
}
