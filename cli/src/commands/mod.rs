//! The commands, and what they share: loading a graph and a grammar, and taking a run's turns.

mod convert;
mod explain;
mod paths;
mod reach;
mod structure;

use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, Compiled, compile_with_notes};
use cfpq_core::ids::VertexId;
use cfpq_core::pool;
use cfpq_core::solve::{Ends, Query, Run, Turn, Vertices};
use cfpq_core::source::View;
use cfpq_core::source::relation::Relation;
use cfpq_core::text::spelling::{cite, hint};
use clap::CommandFactory;
use clap::error::ErrorKind;

use crate::args::{Command, GrammarSource, Reading, Search};
use crate::graph::Graph;
use crate::input::{Reader, vertex_list};
use crate::progress::Progress;

type Out = BufWriter<StdoutLock<'static>>;

pub fn run(command: &Command) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let out = &mut out;
    match command {
        Command::Reach { search, count, format } => {
            solve(search, out, |job, ends, out| reach::print(job, ends, *count, *format, out))
        }
        Command::Paths { search, choice, format } => {
            solve(search, out, |job, ends, out| paths::print(job, ends, choice, *format, out))
        }
        Command::Subgraph { search, format } => {
            solve(search, out, |job, ends, out| structure::subgraph(job, ends, *format, out))
        }
        Command::Forest { search, format } => {
            solve(search, out, |job, ends, out| structure::forest(job, ends, *format, out))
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

/// The limits and the standard error of one command.
struct Session<'a> {
    reading: &'a Reading,
    budget: Budget,
    progress: Progress,
}

/// A query that is ready to run.
struct Job<'a> {
    session: &'a Session<'a>,
    search: &'a Search,
    graph: &'a Graph,
    query: Query,
    threads: usize,
}

/// `answer` prints the rows, and returns how many there were.
fn solve(search: &Search, out: &mut Out, answer: impl FnOnce(&Job<'_>, Ends, &mut Out) -> Result<u64>) -> Result<()> {
    let files = [
        Some(&search.graph),
        search.grammar.grammar_file.as_ref(),
        search.from_file.as_ref(),
        search.to_file.as_ref(),
        search.reading.nodes.as_ref(),
    ];
    if files.into_iter().flatten().filter(|&file| file == Path::new("-")).count() > 1 {
        Command::command().error(ErrorKind::ArgumentConflict, "only one file can be standard input").exit();
    }
    let (session, began) = (Session::new(&search.reading), Instant::now());
    // The grammar goes first, so that a slip in it does not wait for a long load.
    let compiled = session.grammar(&search.grammar)?;
    let compiling = began.elapsed();
    let graph = session.graph(&search.graph)?;
    let starts = session.vertices(&graph, &search.from, search.from_file.as_deref()).context("--from")?;
    let targets = session.vertices(&graph, &search.to, search.to_file.as_deref()).context("--to")?;
    let loading = began.elapsed() - compiling;

    explain::warnings(&compiled, &graph).iter().for_each(|warning| session.progress.warn(warning));
    let threads = search.threads.map_or_else(pool::default_threads, |threads| pool::usable_threads(threads.get()));
    let job = Job { session: &session, search, graph: &graph, query: Query::new(compiled.rsm), threads };
    let rows = answer(&job, Ends { starts, targets }, out)?;
    out.flush()?;
    session.progress.clear();
    if search.stats {
        let (load, solve) = (loading.as_secs_f64(), (began.elapsed() - loading).as_secs_f64());
        let stats = serde_json::json!({"loadSeconds": load, "solveSeconds": solve, "pairs": rows, "peakBytes": session.budget.peak()});
        session.progress.say(&stats.to_string());
    }
    Ok(())
}

impl<'a> Session<'a> {
    fn new(reading: &'a Reading) -> Self {
        let budget = Budget::new(reading.max_memory.unwrap_or(usize::MAX), "--max-memory");
        Self { reading, budget, progress: Progress::new() }
    }

    fn read<T>(&self, read: impl FnOnce(&Reader<'_>) -> Result<T>) -> Result<T> {
        read(&Reader { options: self.reading, budget: &self.budget, warn: &|warning| self.progress.warn(&warning) })
    }

    fn graph(&self, path: &Path) -> Result<Graph> {
        self.progress.loading();
        self.read(|reader| reader.graph(path))
    }

    fn grammar(&self, source: &GrammarSource) -> Result<Compiled> {
        let params = source.param.iter().cloned().collect();
        let options = CompileOptions {
            start: source.start.as_deref(),
            params: Some(&params),
            stop: None,
            budget: Some(&self.budget),
        };
        let Some(path) = &source.grammar_file else {
            return Ok(compile_with_notes(source.text.as_deref().unwrap_or_default(), &options)?);
        };
        let text = self.read(|reader| reader.text(path))?;
        compile_with_notes(&text.content, &options).context(text.name)
    }

    fn vertices(&self, graph: &Graph, names: &[String], file: Option<&Path>) -> Result<Vertices> {
        let mut listed = match file {
            Some(file) => self.read(|reader| vertex_list(&reader.text(file)?, graph, reader))?,
            None if names.is_empty() => return Ok(Vertices::All),
            None => Vec::new(),
        };
        for name in names {
            let unknown = || format!("the graph has no vertex {}{}", cite(name), hint(name, graph.vertices.iter()));
            listed.push(VertexId(graph.vertices.find(name).with_context(unknown)?));
        }
        Ok(Vertices::Listed(listed))
    }
}

impl Job<'_> {
    /// Takes the turns of `run`, and calls `visit` after each with whether there are rows, until that returns false.
    fn drive<R: Run>(&self, run: &mut R, mut visit: impl FnMut(&R, bool) -> Result<bool>) -> Result<()> {
        let relations = self.graph.relations(run.terminals(), run.traced(), self.threads, &self.session.budget)?;
        let relations: Vec<&Relation> = relations.iter().collect();
        let view = View { vertex_count: self.graph.vertices.len(), relations: &relations };
        loop {
            let turn = run.turn(view)?;
            if turn == Turn::Done || !visit(run, turn == Turn::Rows)? {
                return Ok(());
            }
        }
    }

    fn name(&self, vertex: VertexId) -> &str {
        self.graph.vertices.name(vertex.0)
    }
}
