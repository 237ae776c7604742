//! The strategy's choice of solver, beside each solver forced. Arguments select sections by their names.
//!
//! Times are of counting on one thread, over relations that are already built. Counts that differ are an error.

mod one_pair;
mod shapes;

use std::time::{Duration, Instant};

use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, compile};
use cfpq_core::ids::VertexId;
use cfpq_core::output::Reach;
use cfpq_core::plan::Technique::{ForwardSearch, SharedSuffixes};
use cfpq_core::solve::{Algorithm, Ends, Goal, Options, Query, Run, Solver, Turn, Vertices, drive};
use cfpq_core::source::View;
use cfpq_judge::graph::Graph;
use cfpq_judge::random::{self, Rng, Variables};
use cfpq_judge::{data, engine};

/// A run is given up after this long, or at this much memory.
const PATIENCE: Duration = Duration::from_secs(2);
const MEMORY: usize = 2 << 30;

fn main() {
    let wanted = Vec::from_iter(std::env::args().skip(1).filter(|argument| !argument.starts_with('-')));
    let sections: [(&str, fn()); 4] = [
        ("pair", one_pair::with_calls),
        ("thresholds", thresholds),
        ("planning", planning),
        ("random", random_grammars),
    ];
    for (name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("\n### {name}\n");
            section();
        }
    }
}

/// Seconds for `auto`, and then for GLL, summaries and matrices. One that was given up has infinitely many.
struct Times {
    seconds: [f64; 4],
    solvers: String,
}

const HEADER: &str =
    "| case | gll, ms | summary, ms | matrix, ms | auto, ms | auto ran | to the best |\n|---|---|---|---|---|---|---|";

impl Times {
    /// `starts` is 0 for all. With `is_brief`, a forced solver is given up once it has lost to `auto`.
    fn measure(graph: &Graph, grammar: &str, starts: usize, is_brief: bool) -> Self {
        let (query, size) = (query(grammar), graph.nodes.len());
        let rng = &mut Rng::with_seed(starts as u64);
        let listed = Vec::from_iter((0..starts).map(|_| VertexId::new(rng.usize(..size))));
        let ends =
            Ends { starts: if starts == 0 { Vertices::All } else { Vertices::Listed(listed) }, ..Ends::default() };
        let (mut times, mut counts) = (Self { seconds: [f64::INFINITY; 4], solvers: String::new() }, Vec::new());
        let routes: [(_, &[_]); 4] = [
            (Algorithm::Auto, &[]),
            (Algorithm::Gll, &[SharedSuffixes]),
            (Algorithm::Gll, &[ForwardSearch]),
            (Algorithm::Matrix, &[]),
        ];
        for (at, (algorithm, without)) in routes.into_iter().enumerate() {
            let options = Options {
                goal: Goal::Count,
                algorithm,
                threads: Some(1),
                without: without.into(),
                ..Options::default()
            };
            let begin =
                || Reach::new(&query, ends.clone(), &options, &Budget::new(MEMORY, "MEMORY")).expect("a plan fits");
            let relations = engine::relations(graph, begin().terminals(), false);
            let mut view = View { vertex_count: size, relations: &Vec::from_iter(&relations) };
            let patience = PATIENCE.as_secs_f64().min(if is_brief { times.seconds[0] } else { f64::INFINITY });
            let began = Instant::now();
            for _ in (0..5).take_while(|&run| run == 0 || began.elapsed().as_millis() < 60) {
                // Planning is left out, since only a plan with all techniques is kept between runs.
                let (mut run, clock) = (begin(), Instant::now());
                if let Ok(Turn::Done) = drive(&mut run, &mut view, |_| clock.elapsed().as_secs_f64() < patience) {
                    times.seconds[at] = times.seconds[at].min(clock.elapsed().as_secs_f64());
                    counts.push(run.count());
                }
                if at == 0 {
                    times.solvers = Solver::names(run.solvers()).join(", ");
                }
            }
        }
        assert!(counts.iter().all(|count| *count == counts[0]), "{counts:?} for\n{grammar}");
        times
    }

    fn best_forced(&self) -> f64 {
        self.seconds[1..].iter().copied().fold(f64::INFINITY, f64::min)
    }

    fn print(&self, case: &str) {
        let [auto, gll, summary, matrix] = self.seconds.map(|seconds| match seconds * 1e3 {
            f64::INFINITY => "given up".to_owned(),
            time => format!("{time:.*}", if time < 1.0 { 3 } else { usize::from(time < 100.0) }),
        });
        let (case, ratio) = (case.replace('|', "\\|"), self.seconds[0] / self.best_forced());
        println!("| {case} | {gll} | {summary} | {matrix} | {auto} | {} | {ratio:.2} |", self.solvers);
    }
}

fn query(grammar: &str) -> Query {
    Query::new(compile(grammar, &CompileOptions::default()).expect("the grammar is sound"))
}

/// A case on each side of each of the strategy's tests.
fn thresholds() {
    println!("{HEADER}");
    let row = |name: &str, graph: &Graph, grammar: &str, starts: usize| {
        let from = if starts == 0 { "all".to_owned() } else { starts.to_string() };
        Times::measure(graph, grammar, starts, false).print(&format!("{name}, from {from}"));
    };
    if data::folder().is_some() {
        for (graph, query, starts) in [
            ("bio/go", "g1", &[1, 32, 1000, 0][..]),
            ("bio/go", "ancestors", &[32, 1000, 0]),
            ("spec-alias/x264", "field-alias", &[1, 32]),
        ] {
            let (read, grammar) = data::read(graph, query);
            starts.iter().for_each(|&starts| row(&format!("{graph}, {query}"), &read, &grammar, starts));
        }
    }
    let label = |tail: u32| ["a", "b", "c"][(tail % 100).saturating_sub(97) as usize];
    let chain = Graph::of((0..100_000).map(|tail| (tail, label(tail), tail + 1)));
    row("chain of 100,000, `S -> (a | b S c)*`", &chain, "S -> (a | b S c)*", 1);
    let cycle = |label, first: u32, length: u32| {
        (0..length)
            .map(move |at| [at, (at + 1) % length].map(|at| if at == 0 { 0 } else { first + at }))
            .map(move |[tail, head]| (tail, label, head))
    };
    let cycles = Graph::of(cycle("a", 0, 513).chain(cycle("b", 512, 512)));
    row("two cycles of 512, `S -> a S? b`", &cycles, "S -> a S? b", 0);
    let band = |label| (0..24_000).map(move |at| (at / 12, label, (at / 12 + at % 12) % 2000));
    row("ring of 2,000, edges to the next 12, `S -> a S? b`", &Graph::of(band("a").chain(band("b"))), "S -> a S? b", 0);
    for (degree, grammar) in [(20, "S -> a S? b"), (5, "S -> a S b S | eps")] {
        row(&format!("4,000 vertices of degree {degree}, `{grammar}`"), &shapes::dense(4000, degree), grammar, 0);
    }
}

/// From text to a run that can begin.
fn planning() {
    let time = |grammar: &str| {
        let once = |_| {
            let clock = Instant::now();
            Reach::new(&query(grammar), Ends::default(), &Options::default(), &Budget::unlimited()).expect("it fits");
            clock.elapsed().as_secs_f64() * 1e3
        };
        (0..3).map(once).fold(f64::INFINITY, f64::min)
    };
    let nested = "S -> A? | b a S; A -> ((A*)*)* | b?";
    let grammars = random::seeds(2000).map(|seed| random::grammar(&mut Rng::with_seed(seed)).to_string());
    let mut times = Vec::from_iter(grammars.map(|grammar| (time(&grammar), grammar)));
    times.sort_by(|one, other| one.0.total_cmp(&other.0));
    let [median, most, worst] = [50, 99, 100].map(|percent| &times[(times.len() - 1) * percent / 100]);
    println!("`{nested}`: {:.3} ms", time(nested));
    println!(
        "{} random grammars: median {:.3} ms, 99th percentile {:.3} ms, worst {:.3} ms:",
        times.len(),
        median.0,
        most.0,
        worst.0
    );
    println!("```\n{}```", worst.1);
}

/// Prints the cases in which `auto` takes over twice the best forced solver, and more than a moment longer.
fn random_grammars() {
    const MOMENT: f64 = 0.001;
    println!("{HEADER}");
    let cliff = "S -> ^b (B | ^a* | S | b | ^b) ^a* | B ^a S; B -> (a b)+ | eps | ^a";
    Times::measure(&shapes::named("ring", 3000, &["a", "b"]), cliff, 50, false)
        .print(&format!("ring, from 50, `{cliff}`"));
    let (mut cases, mut misses, mut unfinished) = (0, 0, 0);
    for seed in random::seeds(20) {
        let rng = &mut Rng::with_seed(seed);
        let grammar = random::rules(rng, Variables::None).to_string();
        for (name, shape) in shapes::SHAPES {
            let graph = shapes::graph(shape, 2000, &["a", "a", "b", "b", "c"], rng);
            for starts in [1, 50, 0] {
                let times = Times::measure(&graph, &grammar, starts, true);
                let is_miss = times.seconds[0] > 2.0 * times.best_forced() + MOMENT;
                if is_miss {
                    times.print(&format!("seed {seed}, {name}, {starts} starts"));
                }
                (cases, misses) = (cases + 1, misses + usize::from(is_miss));
                unfinished += usize::from(times.seconds[0].min(times.best_forced()).is_infinite());
            }
        }
    }
    println!("\nOf {cases} cases, {misses} are over twice the best, and in {unfinished} every solver was given up.");
}
