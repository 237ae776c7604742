//! `cfpq watch`: batches of edits from standard input, and after each the pairs that have changed.

use std::io::{self, BufRead, Read, Write};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use cfpq::{EditedEdge, EditedGraph, LoadedVertex, Watch};

use super::{Job, Out};
use crate::output::tabbed;

const LONGEST_LINE: u64 = 1 << 20;

struct Edit {
    line: usize,
    is_added: bool,
    /// Tail, head and label.
    cells: [String; 3],
}

/// Returns the last count, and the seconds that each batch took.
pub(super) fn follow(job: &Job<'_>, only_count: bool, out: &mut Out) -> Result<(u64, Vec<f64>)> {
    job.show_progress(false);
    let mut graph = EditedGraph::new(job.graph, &job.session.memory);
    let mut watch = job.search(&graph).watch(1)?;
    job.session.progress.clear();
    if only_count {
        writeln!(out, "{}", watch.standing().count)?;
        out.flush()?;
    }
    let (mut input, mut line, mut seconds) = (io::stdin().lock(), 0, Vec::new());
    while let Some(batch) =
        read_batch(job, &mut input, &mut line).with_context(|| format!("standard input, line {line}"))?
    {
        let (began, before) = (Instant::now(), watch.standing().version);
        apply(job, &batch, &mut graph, &mut watch)?;
        let count = watch.refresh(&graph)?.count;
        if only_count {
            write!(out, "{count}")?;
        } else {
            for change in watch.changes(before)? {
                let (first, second, is_added) = change?;
                let [first, second] = [first, second].map(|vertex| tabbed(graph.name(vertex)));
                writeln!(out, "{}\t{first}\t{second}", if is_added { '+' } else { '-' })?;
            }
        }
        writeln!(out)?;
        out.flush()?;
        seconds.extend(job.args.stats.then(|| began.elapsed().as_secs_f64()));
    }
    Ok((watch.standing().count, seconds))
}

fn apply(
    job: &Job<'_>,
    batch: &[Edit],
    graph: &mut EditedGraph,
    watch: &mut Watch<LoadedVertex, EditedEdge>,
) -> Result<()> {
    let _list = job.session.memory.reserve(2 * batch.len() * size_of::<LoadedVertex>())?;
    let mut touched = Vec::with_capacity(2 * batch.len());
    for Edit { line, is_added, cells: [tail, head, label] } in batch {
        let ends =
            if *is_added { Some(graph.add_edge(tail, label, head)?) } else { graph.remove_edge(tail, label, head)? };
        if ends.is_none() {
            job.session.progress.warn(&format!("standard input, line {line}: the graph has no such edge to remove"));
        }
        touched.extend(ends.into_iter().flatten());
    }
    // In this order the vertices' edges lie side by side.
    touched.sort_unstable();
    touched.dedup();
    for vertex in touched {
        if graph.contains(vertex)? { watch.touch(vertex) } else { watch.remove(vertex) }?;
    }
    Ok(())
}

/// Up to an empty line, or to the end of the input if any edit comes before that. `line` counts the lines that were read.
fn read_batch(job: &Job<'_>, input: &mut impl BufRead, line: &mut usize) -> Result<Option<Vec<Edit>>> {
    let (mut batch, mut bytes, mut booked) = (Vec::new(), Vec::new(), job.session.memory.reserve(0)?);
    loop {
        bytes.clear();
        *line += 1;
        if input.take(LONGEST_LINE).read_until(b'\n', &mut bytes)? == 0 {
            return Ok(Some(batch).filter(|batch| !batch.is_empty()));
        }
        ensure!((bytes.len() as u64) < LONGEST_LINE, "the line is longer than the limit of {LONGEST_LINE} bytes");
        let text = str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0'));
        let text = text.context("the line is not UTF-8; save the edits in that encoding")?;
        let text = text.trim_start_matches('\u{feff}').trim();
        ensure!(!text.contains('\r'), "its lines end in CR alone; save the edits with LF or CR LF");
        if text.is_empty() {
            return Ok(Some(batch));
        }
        if !text.starts_with('#') {
            booked.grow(2 * size_of::<Edit>() + text.len())?;
            batch.push(edit(text, *line, job.session.reading.label.as_deref())?);
        }
    }
}

fn edit(text: &str, line: usize, label: Option<&str>) -> Result<Edit> {
    let (is_added, rest) = match text.split_at_checked(1) {
        Some((sign @ ("+" | "-"), rest)) if rest.starts_with(char::is_whitespace) => (sign == "+", rest.trim_start()),
        _ => bail!("expected `+` or `-`, a space, and then a tail, a head and a label"),
    };
    let mut cells = cells(rest)?;
    cells.extend(label.filter(|_| cells.len() == 2).map(str::to_owned));
    match cells.try_into() {
        Ok(cells) => Ok(Edit { line, is_added, cells }),
        Err(cells) => {
            bail!("expected a tail, a head and a label, and found {} cells; quote a name with spaces", cells.len())
        }
    }
}

/// Parted by tabs if there are any, and else by spaces. A cell may be in double quotes, which are doubled inside it.
fn cells(mut text: &str) -> Result<Vec<String>> {
    let (has_tabs, mut cells) = (text.contains('\t'), Vec::new());
    while !text.is_empty() {
        let mut cell = String::new();
        while let Some(quoted) = text.strip_prefix('"') {
            let (part, rest) = quoted.split_once('"').context("a quote is not closed")?;
            cell.extend([part, if rest.starts_with('"') { "\"" } else { "" }]);
            text = rest;
        }
        let (bare, rest) =
            text.split_once(|it: char| it == '\t' || !has_tabs && it.is_whitespace()).unwrap_or((text, ""));
        cells.push(cell + bare.trim_end());
        text = rest.trim_start();
    }
    Ok(cells)
}
