//! The commands, and what they share: a search of the files that the arguments name.

mod convert;
mod explain;
mod pair_text;
mod paths;
mod reach;
mod session;
mod structure;

use std::io::{self, BufWriter, Stdout, Write};
use std::time::Instant;

use anyhow::{Context, Result};
use cfpq::{Grammar, LoadedGraph, LoadedVertex, Monitor};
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
            solve(search, out, |job, search, out| reach::print(job, search, *count, *format, out))
        }
        Command::Paths { search, choice, format } => {
            solve(search, out, |job, search, out| paths::print(job, search, choice, *format, out))
        }
        Command::Subgraph { search, format } => {
            solve(search, out, |job, search, out| structure::subgraph(job, search, *format, out))
        }
        Command::Forest { search, format } => {
            solve(search, out, |job, search, out| structure::forest(job, search, *format, out))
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

/// What a search's rows are printed with.
struct Job<'a> {
    session: &'a Session<'a>,
    graph: &'a LoadedGraph,
    grammar: &'a Grammar,
    monitor: Monitor,
    /// Whether a second thread may be used.
    has_threads: bool,
}

/// `answer` prints the rows, and returns how many there were.
fn solve(
    search: &args::Search,
    out: &mut Out,
    answer: impl FnOnce(&Job<'_>, Search<'_>, &mut Out) -> Result<u64>,
) -> Result<()> {
    let files = [
        Some(&search.graph),
        search.grammar.grammar_file.as_ref(),
        search.from_file.as_ref(),
        search.to_file.as_ref(),
        search.reading.nodes.as_ref(),
    ];
    if files.into_iter().flatten().filter(|&file| file.as_os_str() == STANDARD_INPUT).count() > 1 {
        Command::command().error(ErrorKind::ArgumentConflict, "only one file can be standard input").exit();
    }
    let (session, began) = (Session::new(&search.reading), Instant::now());
    // The grammar goes first, so that a slip in it does not wait for a long load.
    let grammar = session.grammar(&search.grammar)?;
    let compiling = began.elapsed();
    let graph = session.graph(&search.graph)?;
    let starts = session.vertices(&graph, &search.from, search.from_file.as_deref()).context("--from")?;
    let targets = session.vertices(&graph, &search.to, search.to_file.as_deref()).context("--to")?;
    let loading = began.elapsed() - compiling;

    grammar.warnings_on(&graph)?.iter().for_each(|warning| session.progress.warn(warning));
    let has_threads =
        search.threads.or_else(|| std::thread::available_parallelism().ok()).is_some_and(|it| it.get() > 1);
    let job = Job { session: &session, graph: &graph, grammar: &grammar, monitor: Monitor::default(), has_threads };
    let mut asked = grammar.on(&graph).algorithm(search.algorithm).memory(&session.memory).monitor(&job.monitor);
    asked = starts.into_iter().fold(asked, Search::from);
    asked = targets.into_iter().fold(asked, Search::to);
    asked = search.threads.into_iter().map(usize::from).fold(asked, Search::threads);
    let rows = answer(&job, asked, out)?;
    out.flush()?;
    session.progress.clear();
    if search.stats {
        let (load, solve) = (loading.as_secs_f64(), (began.elapsed() - loading).as_secs_f64());
        let stats = serde_json::json!({
            "loadSeconds": load,
            "solveSeconds": solve,
            "pairs": rows,
            "peakBytes": session.memory.peak(),
            "solver": job.monitor.solvers(),
        });
        session.progress.say(&stats.to_string());
    }
    Ok(())
}

impl<'a> Job<'a> {
    fn show_progress(&self, prints_rows: bool) {
        self.session.progress.solving(prints_rows, &self.monitor);
    }

    fn name(&self, vertex: &LoadedVertex) -> &'a str {
        self.graph.name(*vertex)
    }
}
