//! Every published count with its digest, and how fast the program loads and prints.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use cfpq::{Compiler, Loader, Source};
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
    let loader = Loader::new();
    let (graph, grammar) = (loader.graph(&row.graph_file)?, loader.grammar(&row.query_file, &Compiler::new())?);
    let mut vertices = Vec::new();
    graph.vertices(&mut |vertex| vertices.push(vertex))?;
    let numbers: Vec<u64> = vertices.iter().map(|&vertex| graph.name(vertex).parse()).collect::<Result<_, _>>()?;
    vertices.retain(|vertex| numbers[vertex.index()].is_multiple_of(row.step));
    grammar.on(&graph).from(vertices).pair_batches()?.try_fold((0, 0u64), |(count, digest), batch| {
        let batch = batch?;
        let pairs = batch.iter().map(|pair| (numbers[pair.0.index()], numbers[pair.1.index()]));
        Ok((count + batch.len() as u64, digest.wrapping_add(data::digest(pairs))))
    })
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
