//! The commands, and what they share: a search of the files that the arguments name.

mod convert;
mod explain;
mod pair_text;
mod paths;
mod reach;
mod refine;
mod session;
mod structure;
mod watch;

use std::io::{self, BufWriter, Stdout, Write};
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use cfpq::{Algorithm, Gpu, Grammar, LoadedGraph, LoadedVertex, Monitor, Source};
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
            // Before the graph, so that a missing GPU does not wait for a long load.
            let gpu = (search.scope.algorithm == Algorithm::Gpu).then(Gpu::find).transpose()?;
            solve(search.into(), out, |job, out| {
                gpu.iter().for_each(|gpu| job.report(gpu));
                reach::print(job, job.search(job.graph), *count, *format, out)
            })
        }
        Command::Paths { search, choice, format } => {
            solve(search.into(), out, |job, out| paths::print(job, job.search(job.graph), choice, *format, out))
        }
        Command::Subgraph { search, format } => {
            solve(search.into(), out, |job, out| structure::subgraph(job, job.search(job.graph), *format, out))
        }
        Command::Forest { search, format } => {
            solve(search.into(), out, |job, out| structure::forest(job, job.search(job.graph), *format, out))
        }
        Command::Refine { refining } => {
            let mut sources = refining.grammars();
            if sources.len() < 2 {
                Command::command().error(ErrorKind::TooFewValues, "refine needs two grammars or more").exit();
            }
            sources.extend(refining.witness());
            let asked = Asked { graph: &refining.graph, grammars: &sources, scope: &refining.scope };
            solve(asked, out, |job, out| refine::print(job, refining, out))
        }
        Command::Watch { search, count } => {
            Asked::from(search).check_standard_input(1);
            solve(search.into(), out, |job, out| {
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
    args: &'a args::Scope,
    session: &'a Session<'a>,
    graph: &'a LoadedGraph,
    /// One, except in refinement.
    grammars: &'a [Grammar],
    starts: Option<Vec<LoadedVertex>>,
    targets: Option<Vec<LoadedVertex>>,
    denied: Option<Vec<LoadedVertex>>,
    allowed: Option<Vec<LoadedVertex>>,
    monitor: Monitor,
    /// What the command adds to `--stats`.
    stats: serde_json::Map<String, serde_json::Value>,
}

#[derive(Clone, Copy)]
struct Asked<'a> {
    graph: &'a PathBuf,
    grammars: &'a [args::GrammarSource],
    scope: &'a args::Scope,
}

impl<'a> From<&'a args::Search> for Asked<'a> {
    fn from(search: &'a args::Search) -> Self {
        Self { graph: &search.graph, grammars: std::slice::from_ref(&search.grammar), scope: &search.scope }
    }
}

impl Asked<'_> {
    /// The command itself reads standard input `own` times.
    fn check_standard_input(self, own: usize) {
        let args::Scope { from_file, to_file, avoid_file, within_file, reading, .. } = self.scope;
        let files = [from_file, to_file, avoid_file, within_file, &reading.nodes].into_iter();
        let files = files.chain(self.grammars.iter().map(|source| &source.grammar_file)).flatten().chain([self.graph]);
        if own + files.filter(|file| file.as_os_str() == STANDARD_INPUT).count() > 1 {
            let message = if own > 0 { "the edits are standard input" } else { "only one file can be standard input" };
            Command::command().error(ErrorKind::ArgumentConflict, message).exit();
        }
    }
}

/// `answer` prints the rows, and returns how many there were.
fn solve(asked: Asked<'_>, out: &mut Out, answer: impl FnOnce(&mut Job<'_>, &mut Out) -> Result<u64>) -> Result<()> {
    asked.check_standard_input(0);
    let search = asked.scope;
    let (session, began) = (Session::new(&search.reading), Instant::now());
    // The grammar goes first, so that a slip in it does not wait for a long load.
    let mut grammars = Vec::new();
    for (number, source) in (1..).zip(asked.grammars) {
        let grammar = session.grammar(source);
        grammars.push(if asked.grammars.len() > 1 {
            grammar.with_context(|| format!("grammar {number}"))?
        } else {
            grammar?
        });
    }
    let compiling = began.elapsed();
    let graph = session.graph(asked.graph)?;
    let starts = session.vertices(&graph, &search.from, search.from_file.as_deref()).context("--from")?;
    let targets = session.vertices(&graph, &search.to, search.to_file.as_deref()).context("--to")?;
    let denied = session.vertices(&graph, &search.avoid, search.avoid_file.as_deref()).context("--avoid")?;
    let allowed = session.vertices(&graph, &[], search.within_file.as_deref()).context("--within-file")?;
    let loading = began.elapsed() - compiling;

    for grammar in &grammars {
        grammar.warnings_on(&graph)?.iter().for_each(|warning| session.progress.warn(warning));
    }
    let (monitor, stats) = Default::default();
    let mut job = Job {
        args: search,
        session: &session,
        graph: &graph,
        grammars: &grammars,
        starts,
        targets,
        denied,
        allowed,
        monitor,
        stats,
    };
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
        let search = self.grammars[0].on(graph).algorithm(self.args.algorithm);
        let mut search = search.memory(&self.session.memory).monitor(&self.monitor);
        search = self.starts.iter().cloned().fold(search, cfpq::Search::from);
        search = self.targets.iter().cloned().fold(search, cfpq::Search::to);
        search = self.denied.iter().cloned().fold(search, cfpq::Search::avoid);
        search = self.allowed.iter().cloned().fold(search, cfpq::Search::within);
        self.args.threads.into_iter().map(usize::from).fold(search, cfpq::Search::threads)
    }

    fn report(&mut self, gpu: &Gpu) {
        self.stats.insert("adapter".to_owned(), gpu.name().into());
        if gpu.is_software() {
            let warning = format!("the adapter {} is software that runs on the processor, and no GPU", gpu.name());
            self.session.progress.warn(&warning);
        }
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
