//! `cfpq paths`.

use std::io::{self, Write};

use anyhow::Result;
use cfpq::{LoadedEdge, LoadedVertex, TreeEvent};

use super::{Job, Out, Search};
use crate::args::{PathChoice, RowFormat};
use crate::output::{self, json};

type Path = cfpq::Path<LoadedVertex, LoadedEdge>;
type Step<'p> = cfpq::Step<'p, LoadedVertex, LoadedEdge>;

/// Steps tend to repeat their label, which then need not be escaped again.
#[derive(Default)]
struct LastLabel {
    is_backward: bool,
    /// With its `^`.
    written: String,
    /// Escaped, and between separators.
    cell: String,
}

pub(super) fn print(
    job: &Job<'_>,
    search: Search<'_>,
    choice: &PathChoice,
    format: RowFormat,
    out: &mut Out,
) -> Result<u64> {
    job.show_progress(true);
    let search = search.paths_per_pair(choice.paths_per_pair).trees(choice.tree);
    let search = choice.weight.iter().fold(search.path_mode(choice.path_mode).ties(choice.ties), Search::weight);
    let (mut paths, mut count) = (choice.max_length.into_iter().fold(search, Search::max_length).paths()?, 0);
    let mut last = LastLabel::default();
    while choice.limit != Some(count)
        && let Some(path) = paths.next().transpose()?
    {
        if format == RowFormat::Jsonl {
            write_object(job, &path, out)?
        } else {
            write_row(job, &path, format, &mut last, out)?
        }
        count += 1;
        // The next path may be long in coming, unless it is at hand.
        if paths.size_hint().0 == 0 {
            out.flush()?;
        }
    }
    Ok(count)
}

/// A tree, if there is one, is the last cell.
fn write_row(job: &Job<'_>, path: &Path, format: RowFormat, last: &mut LastLabel, out: &mut Out) -> io::Result<()> {
    let (escape, separator) = if format == RowFormat::Csv {
        (output::csv as fn(&str) -> std::borrow::Cow<'_, str>, ",")
    } else {
        (output::tabbed as _, "\t")
    };
    path.cost().map_or(Ok(()), |cost| write!(out, "{cost}{separator}"))?;
    out.write_all(escape(job.name(path.first())).as_bytes())?;
    for step in path.steps() {
        let label = step.edge.label();
        if last.cell.is_empty()
            || last.is_backward != step.is_backward
            || last.written[usize::from(last.is_backward)..] != *label
        {
            last.written.clear();
            last.written.extend([if step.is_backward { "^" } else { "" }, label]);
            last.is_backward = step.is_backward;
            last.cell.clear();
            last.cell.extend([separator, &escape(&last.written), separator]);
        }
        out.write_all(last.cell.as_bytes())?;
        out.write_all(escape(job.name(step.to)).as_bytes())?;
    }
    if path.tree().len() > 0 {
        let mut tree = Vec::new();
        write_tree(job, path, &mut tree)?;
        write!(out, "{separator}{}", escape(&String::from_utf8_lossy(&tree)))?;
    }
    writeln!(out)
}

fn write_object(job: &Job<'_>, path: &Path, out: &mut Out) -> io::Result<()> {
    write!(out, "{{\"first\":{},\"second\":{},\"steps\":[", json(job.name(path.first())), json(job.name(path.last())))?;
    for (at, step) in path.steps().enumerate() {
        out.write_all(if at > 0 { b"," } else { b"" })?;
        write_step(job, &step, out)?;
    }
    let mut checkpoints = serde_json::Map::new();
    for name in job.grammars[0].checkpoints() {
        let marks = path.checkpoints().filter(|mark| mark.0 == name);
        checkpoints.insert(name.to_owned(), marks.map(|mark| job.name(mark.1)).collect());
    }
    write!(out, "],\"checkpoints\":{}", serde_json::Value::Object(checkpoints))?;
    path.cost().map_or(Ok(()), |cost| write!(out, ",\"totalCost\":{}", serde_json::Value::from(cost)))?;
    if path.tree().len() > 0 {
        write!(out, ",\"tree\":")?;
        write_tree(job, path, out)?;
    }
    writeln!(out, "}}")
}

fn write_step(job: &Job<'_>, step: &Step<'_>, out: &mut impl Write) -> io::Result<()> {
    let [label, from, to] = [step.edge.label(), job.name(step.from), job.name(step.to)].map(json);
    write!(out, "{{\"label\":{label},\"backward\":{},\"from\":{from},\"to\":{to}}}", step.is_backward)
}

/// Nested JSON, written event by event, so that its depth costs no stack.
fn write_tree(job: &Job<'_>, path: &Path, out: &mut impl Write) -> io::Result<()> {
    let (here, mut is_first) = (|vertex| json(job.name(vertex)), true);
    for event in path.tree() {
        if !is_first && !matches!(event, TreeEvent::Leave(..)) {
            out.write_all(b",")?;
        }
        is_first = matches!(event, TreeEvent::Enter(..));
        match event {
            TreeEvent::Enter(name, at) => {
                write!(out, "{{\"nonterminal\":{},\"from\":{},\"children\":[", json(name), here(at))?
            }
            TreeEvent::Leave(_, at) => write!(out, "],\"to\":{}}}", here(at))?,
            TreeEvent::Test(at) => write!(out, "{{\"test\":true,\"at\":{}}}", here(at))?,
            TreeEvent::Checkpoint(name, at) => write!(out, "{{\"checkpoint\":{},\"at\":{}}}", json(name), here(at))?,
            TreeEvent::Step(step) => write_step(job, &step, out)?,
            _ => return Err(io::Error::other("a derivation has a part that this version cannot print")),
        }
    }
    Ok(())
}
