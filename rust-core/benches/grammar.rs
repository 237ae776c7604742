//! How fast grammars compile, are refused and stop: `cargo bench -p cfpq-core --bench grammar`.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cfpq_core::Error;
use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, compile};

const RUNS: usize = 3;
/// The flag is set at each of these fractions of a compilation's time.
const STOP_POINTS: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];

fn main() {
    println!("| grammar | outcome | ms (refusal: under 1000) | ms to stop (under 100) | MB charged |");
    println!("|---|---|---|---|---|");
    let nested = |open: &str, inner: &str, close: &str| [&open.repeat(200_000), inner, &close.repeat(200_000)].concat();
    report("200,000 nested brackets", &nested("(", "a", ")"));
    report("200,000 `NOT`s", &format!("(n WHERE {})", nested("NOT ", "n.a", "")));
    for grammar in ["((a{1000}){1000}){1000}", "(a|b)* a (a|b){40}", "(a?){50000}", "(a{1000}){240}"] {
        report(&format!("`{}`", grammar.replace('|', "\\|")), grammar);
    }
    report("5 million names", &"a ".repeat(5_000_000));
    let (small, large) = (report("30,000 rules", &rules(30_000)), report("300,000 rules", &rules(300_000)));
    println!("\nTen times the rules take {:.1} times as long (linear: about 10).", large.div_duration_f64(small));
}

/// Rules like those of an exported forest.
fn rules(count: usize) -> String {
    let name = |at: usize| format!("`({}, S, {})`", at % count, at % count + 1);
    (0..count).map(|at| format!("{} -> a {} b | {} | a b\n", name(at), name(at + 1), name(7 * at))).collect()
}

fn report(title: &str, grammar: &str) -> Duration {
    let budget = Budget::unlimited();
    let timed = |_| {
        let started = Instant::now();
        let outcome = compile(grammar, &CompileOptions { budget: Some(&budget), ..Default::default() });
        (started.elapsed(), if outcome.is_ok() { "compiled" } else { "refused" })
    };
    let (time, outcome) = (0..RUNS).map(timed).min().expect("there is a run");
    let stop = STOP_POINTS.iter().filter_map(|&point| time_to_stop(grammar, time.mul_f64(point))).max();
    let milliseconds = |time: Duration| format!("{:.1}", time.as_secs_f64() * 1e3);
    let stop = stop.map_or("ended first".to_owned(), milliseconds);
    println!("| {title} | {outcome} | {} | {stop} | {} |", milliseconds(time), budget.peak() / 1_000_000);
    time
}

/// From setting the flag to the return of `compile`, with its memory freed.
fn time_to_stop(grammar: &str, delay: Duration) -> Option<Duration> {
    let stop = AtomicBool::new(false);
    std::thread::scope(|scope| {
        let compiling = scope.spawn(|| {
            let outcome = compile(grammar, &CompileOptions { stop: Some(&stop), ..Default::default() });
            (Instant::now(), matches!(outcome, Err(Error::Stopped)))
        });
        std::thread::sleep(delay);
        stop.store(true, Ordering::Relaxed);
        let flagged = Instant::now();
        let (returned, was_stopped) = compiling.join().expect("compiling does not panic");
        // One that ignored the flag to its end counts too.
        (was_stopped || returned > flagged).then(|| returned.saturating_duration_since(flagged))
    })
}
