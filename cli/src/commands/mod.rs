//! The commands, and what they share: a search of the files that the arguments name.

mod convert;
mod explain;
mod pair_text;
mod paths;
mod reach;
mod session;
mod structure;
mod watch;

use std::io::{self, BufWriter, Stdout, Write};
use std::time::Instant;

use anyhow::{Context, Result};
use cfpq::{Grammar, LoadedGraph, LoadedVertex, Monitor, Source};
use clap::CommandFactory;
use clap::error::ErrorKind;

use self::session::{STANDARD_INPUT, Session};
use crate::args::{self, Command};

type Out = BufWriter<Stdout>;
type Search<'g> = cfpq::Search<'g, LoadedGraph, ()>;

pub fn run(command: &Command) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 18, io::stdout());
    let out = &mut out;
    match command {
        Command::Reach { search, count, format } => {
            solve(search, out, |job, out| reach::print(job, job.search(job.graph), *count, *format, out))
        }
        Command::Paths { search, choice, format } => {
            solve(search, out, |job, out| paths::print(job, job.search(job.graph), choice, *format, out))
        }
        Command::Subgraph { search, format } => {
            solve(search, out, |job, out| structure::subgraph(job, job.search(job.graph), *format, out))
        }
        Command::Forest { search, format } => {
            solve(search, out, |job, out| structure::forest(job, job.search(job.graph), *format, out))
        }
        Command::Watch { search, count } => {
            check_standard_input(search, 1);
            solve(search, out, |job, out| {
                let (pairs, seconds) = watch::follow(job, *count, out)?;
                job.stats.insert("updateSeconds".to_owned(), seconds.into());
                Ok(pairs)
            })
        }
        Command::Explain { graph, grammar, format, reading } => {
            explain::print(&Session::new(reading), graph.as_deref(), grammar, *format, out)
        }
        Command::Convert { graph, neo4j, reading } => convert::write(&Session::new(reading), graph, neo4j, out),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Command::command(), "cfpq", &mut script);
            Ok(out.write_all(&script)?)
        }
    }?;
    Ok(out.flush()?)
}

/// A search that the arguments ask for, and what its rows are printed with.
struct Job<'a> {
    args: &'a args::Search,
    session: &'a Session<'a>,
    graph: &'a LoadedGraph,
    grammar: &'a Grammar,
    starts: Option<Vec<LoadedVertex>>,
    targets: Option<Vec<LoadedVertex>>,
    monitor: Monitor,
    /// What the command adds to `--stats`.
    stats: serde_json::Map<String, serde_json::Value>,
}

/// The command itself reads standard input `own` times.
fn check_standard_input(search: &args::Search, own: usize) {
    let files = [
        Some(&search.graph),
        search.grammar.grammar_file.as_ref(),
        search.from_file.as_ref(),
        search.to_file.as_ref(),
        search.reading.nodes.as_ref(),
    ];
    if own + files.into_iter().flatten().filter(|&file| file.as_os_str() == STANDARD_INPUT).count() > 1 {
        let message = if own > 0 { "the edits are standard input" } else { "only one file can be standard input" };
        Command::command().error(ErrorKind::ArgumentConflict, message).exit();
    }
}

/// `answer` prints the rows, and returns how many there were.
fn solve(
    search: &args::Search,
    out: &mut Out,
    answer: impl FnOnce(&mut Job<'_>, &mut Out) -> Result<u64>,
) -> Result<()> {
    check_standard_input(search, 0);
    let (session, began) = (Session::new(&search.reading), Instant::now());
    // The grammar goes first, so that a slip in it does not wait for a long load.
    let grammar = session.grammar(&search.grammar)?;
    let compiling = began.elapsed();
    let graph = session.graph(&search.graph)?;
    let starts = session.vertices(&graph, &search.from, search.from_file.as_deref()).context("--from")?;
    let targets = session.vertices(&graph, &search.to, search.to_file.as_deref()).context("--to")?;
    let loading = began.elapsed() - compiling;

    grammar.warnings_on(&graph)?.iter().for_each(|warning| session.progress.warn(warning));
    let (monitor, stats) = Default::default();
    let mut job =
        Job { args: search, session: &session, graph: &graph, grammar: &grammar, starts, targets, monitor, stats };
    let rows = answer(&mut job, out)?;
    out.flush()?;
    session.progress.clear();
    if search.stats {
        let (load, solve) = (loading.as_secs_f64(), (began.elapsed() - loading).as_secs_f64());
        let mut stats = serde_json::json!({
            "loadSeconds": load,
            "solveSeconds": solve,
            "pairs": rows,
            "peakBytes": session.memory.peak(),
            "solver": job.monitor.solvers(),
        });
        job.stats.into_iter().for_each(|(key, value)| stats[key] = value);
        session.progress.say(&stats.to_string());
    }
    Ok(())
}

impl<'a> Job<'a> {
    fn search<'g, S: Source<Vertex = LoadedVertex, Edge: AsRef<str>>>(&self, graph: &'g S) -> cfpq::Search<'g, S, ()> {
        let search = self.grammar.on(graph).algorithm(self.args.algorithm);
        let mut search = search.memory(&self.session.memory).monitor(&self.monitor);
        search = self.starts.iter().cloned().fold(search, cfpq::Search::from);
        search = self.targets.iter().cloned().fold(search, cfpq::Search::to);
        self.args.threads.into_iter().map(usize::from).fold(search, cfpq::Search::threads)
    }

    fn may_use_threads(&self) -> bool {
        self.args.threads.or_else(|| std::thread::available_parallelism().ok()).is_some_and(|threads| threads.get() > 1)
    }

    fn show_progress(&self, prints_rows: bool) {
        self.session.progress.solving(prints_rows, &self.monitor);
    }

    fn name(&self, vertex: &LoadedVertex) -> &'a str {
        self.graph.name(*vertex)
    }
}
