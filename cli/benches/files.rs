//! Every published count with its digest, and how fast the program loads and prints.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use cfpq_cli::args::Reading;
use cfpq_cli::input::Reader;
use cfpq_core::budget::Budget;
use cfpq_core::grammar::compile;
use cfpq_core::ids::VertexId;
use cfpq_core::output::Reach;
use cfpq_core::solve::{Ends, Options, Query, Run, Turn, Vertices, drive};
use cfpq_core::source::View;
use cfpq_judge::data::{self, Row};
use serde_json::Value;

const RUNS: usize = 5;

fn main() -> Result<()> {
    let Some(folder) = data::folder() else { return Ok(()) };
    let rows = data::rows(&folder);
    for row in &rows {
        ensure!(answer(row)? == (row.pairs, row.digest), "a wrong answer for {row:?}");
    }
    println!("All {} rows of cases.tsv give their counts and digests.\n", rows.len());
    rates(&folder)
}

fn answer(row: &Row) -> Result<(u64, u64)> {
    let budget = &Budget::unlimited();
    let graph = Reader { options: &Reading::default(), budget, warn: &drop }.graph(&row.graph_file)?;
    let numbers: Vec<u64> = graph.vertices.iter().map(str::parse).collect::<Result<_, _>>()?;
    let starts = (0..numbers.len()).filter(|&vertex| numbers[vertex].is_multiple_of(row.step)).map(VertexId::new);
    let ends = Ends { starts: Vertices::Listed(starts.collect()), targets: Vertices::All };
    let query = Query::new(compile(&fs::read_to_string(&row.query_file)?, &Default::default())?);
    let mut run = Reach::new(&query, ends, &Options::default(), budget)?;
    let relations = graph.relations(run.terminals(), false, 1, budget)?;
    let (view, mut digest) = (View { vertex_count: numbers.len(), relations: &Vec::from_iter(&relations) }, 0u64);
    while drive(&mut run, &mut { view }, |_| true)? == Turn::Rows {
        digest = digest.wrapping_add(data::digest(
            run.pairs().iter().map(|pair| (numbers[pair.0.index()], numbers[pair.1.index()])),
        ));
    }
    Ok((run.count(), digest))
}

fn rates(folder: &Path) -> Result<()> {
    let (scratch, taxonomy) = (tempfile::tempdir()?, folder.join("graphs/bio/taxonomy.txt"));
    let (tenfold, pairs) = (scratch.path().join("tenfold.txt"), scratch.path().join("pairs.txt"));
    let edges = write_copies(&taxonomy, 10, &tenfold)?;
    println!(
        "| work | seconds | millions a second | target | peak MB | `wc` on the same bytes, s |\n|---|---|---|---|---|---|"
    );
    let report = |work: &str, [seconds, peak]: [f64; 2], items: usize, target: u32, file: &Path| -> Result<()> {
        let began = Instant::now();
        ensure!(Command::new("wc").arg(file).stdout(Stdio::null()).status()?.success());
        let (rate, wc) = (items as f64 / seconds / 1e6, began.elapsed().as_secs_f64());
        println!("| {work} | {seconds:.3} | {rate:.1} | {target} | {:.0} | {wc:.3} |", peak / 1e6);
        Ok(())
    };
    for (work, file, copies) in [("load bio/taxonomy", &taxonomy, 1), ("load ten copies of it", &tenfold, 10)] {
        report(work, best("loadSeconds", || reach(file, &["-e", "eps", "--from", "1"]))?, copies * edges, 5, file)?;
    }
    let print =
        || reach(&folder.join("graphs/rdf/enzyme.txt"), &["-e", "S -> broaderTransitive S? ^broaderTransitive"]);
    let listed = print().stdout(File::create(&pairs)?).output()?;
    ensure!(listed.status.success());
    report(
        "print the pairs of rdf/enzyme, `geo`",
        best("solveSeconds", print)?,
        fs::read_to_string(&pairs)?.lines().count(),
        20,
        &pairs,
    )
}

/// Writes disjoint copies of an edge list, and returns the edges of one.
fn write_copies(source: &Path, copies: usize, target: &Path) -> Result<usize> {
    let (text, mut out) = (fs::read_to_string(source)?, BufWriter::new(File::create(target)?));
    let edges = text.lines().count();
    for offset in (0..copies).map(|copy| copy * (edges + 1)) {
        for line in text.lines() {
            let [tail, head, label] = Vec::from_iter(line.split(' '))[..] else { anyhow::bail!("not an edge: {line}") };
            writeln!(out, "{} {} {label}", tail.parse::<usize>()? + offset, head.parse::<usize>()? + offset)?;
        }
    }
    out.flush()?;
    Ok(edges)
}

fn reach(graph: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cfpq"));
    command.arg("reach").arg(graph).args(arguments).arg("--stats").stdout(Stdio::null());
    command
}

/// The least of `key` over several runs, and the peak bytes.
fn best(key: &str, command: impl Fn() -> Command) -> Result<[f64; 2]> {
    let mut best = [f64::MAX, 0.0];
    for _ in 0..RUNS {
        let errors = String::from_utf8(command().output()?.stderr)?;
        let stats: Value = serde_json::from_str(errors.lines().last().unwrap_or_default()).context(errors.clone())?;
        best = [best[0].min(stats[key].as_f64().context("no time")?), stats["peakBytes"].as_f64().context("no peak")?];
    }
    Ok(best)
}
