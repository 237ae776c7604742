//! `cfpq paths`.

use std::io::{self, Write};

use anyhow::Result;
use cfpq_core::output::{Event, Path, PathOptions, Paths, Step};
use cfpq_core::solve::Ends;

use super::{Job, Out};
use crate::args::{PathChoice, RowFormat};
use crate::output::{self, json};

pub(super) fn print(job: &Job<'_>, ends: Ends, choice: &PathChoice, format: RowFormat, out: &mut Out) -> Result<u64> {
    let options = PathOptions {
        per_pair: choice.paths_per_pair,
        max_length: choice.max_length,
        trees: choice.tree,
        ..PathOptions::default()
    };
    let mut run = Paths::new(&job.query, ends, &options, &job.session.budget)?;
    job.session.progress.solving(true);
    let (mut count, limit) = (0, choice.limit.unwrap_or(u64::MAX));
    job.drive(&mut run, |run, has_rows| {
        for path in run.paths().filter(|_| has_rows).take(usize::try_from(limit - count).unwrap_or(usize::MAX)) {
            if format == RowFormat::Jsonl {
                write_object(job, path, out)?
            } else {
                write_row(job, path, format, out)?
            }
            count += 1;
        }
        out.flush()?;
        job.session.progress.found(count);
        Ok(count < limit)
    })?;
    Ok(count)
}

/// A tree, if there is one, is the last cell.
fn write_row(job: &Job<'_>, path: Path<'_>, format: RowFormat, out: &mut Out) -> io::Result<()> {
    let (escape, separator) = if format == RowFormat::Csv {
        (output::csv as fn(&str) -> std::borrow::Cow<'_, str>, ",")
    } else {
        (output::tabbed as _, "\t")
    };
    out.write_all(escape(job.name(path.start)).as_bytes())?;
    let mut label = String::new();
    for step in path.steps {
        label.clear();
        label.extend([if step.backward { "^" } else { "" }, job.graph.label(step.edge)]);
        for part in [separator, &escape(&label), separator, &escape(job.name(step.to))] {
            out.write_all(part.as_bytes())?;
        }
    }
    if !path.tree.is_empty() {
        let mut tree = Vec::new();
        write_tree(job, path, &mut tree)?;
        write!(out, "{separator}{}", escape(&String::from_utf8_lossy(&tree)))?;
    }
    writeln!(out)
}

fn write_object(job: &Job<'_>, path: Path<'_>, out: &mut Out) -> io::Result<()> {
    write!(out, "{{\"first\":{},\"second\":{},\"steps\":[", json(job.name(path.start)), json(job.name(path.end())))?;
    for (at, step) in path.steps.iter().enumerate() {
        out.write_all(if at > 0 { b"," } else { b"" })?;
        write_step(job, path, at, step, out)?;
    }
    let mut checkpoints = serde_json::Map::new();
    for (id, name) in job.query.rsm().checkpoints.iter().enumerate() {
        let marks = path.checkpoints.iter().filter(|mark| mark.checkpoint.index() == id);
        checkpoints.insert(name.clone(), marks.map(|mark| job.name(mark.vertex)).collect());
    }
    write!(out, "],\"checkpoints\":{}", serde_json::Value::Object(checkpoints))?;
    if !path.tree.is_empty() {
        write!(out, ",\"tree\":")?;
        write_tree(job, path, out)?;
    }
    writeln!(out, "}}")
}

fn write_step(job: &Job<'_>, path: Path<'_>, at: usize, step: &Step, out: &mut impl Write) -> io::Result<()> {
    let [label, from, to] = [job.graph.label(step.edge), job.name(path.vertex(at)), job.name(step.to)].map(json);
    write!(out, "{{\"label\":{label},\"backward\":{},\"from\":{from},\"to\":{to}}}", step.backward)
}

/// Nested JSON, written event by event, so that its depth costs no stack.
fn write_tree(job: &Job<'_>, path: Path<'_>, out: &mut impl Write) -> io::Result<()> {
    let (rsm, mut steps, mut is_first) = (job.query.rsm(), 0, true);
    for &event in path.tree {
        if !is_first && !matches!(event, Event::Leave(_)) {
            out.write_all(b",")?;
        }
        is_first = matches!(event, Event::Enter(_));
        let here = json(job.name(path.vertex(steps)));
        match event {
            Event::Enter(id) => {
                write!(out, "{{\"nonterminal\":{},\"from\":{here},\"children\":[", json(&rsm.boxes[id.index()].name))?
            }
            Event::Leave(_) => write!(out, "],\"to\":{here}}}")?,
            Event::Test(_) => write!(out, "{{\"test\":true,\"at\":{here}}}")?,
            Event::Checkpoint(id) => {
                write!(out, "{{\"checkpoint\":{},\"at\":{here}}}", json(&rsm.checkpoints[id.index()]))?
            }
            Event::Step(_) => {
                write_step(job, path, steps, &path.steps[steps], out)?;
                steps += 1;
            }
        }
    }
    Ok(())
}
