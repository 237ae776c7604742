//! `cfpq subgraph` and `cfpq forest`.

use std::borrow::Cow;
use std::io::Write;

use anyhow::{Context, Result};
use cfpq_core::ids::{EdgeId, VertexId};
use cfpq_core::output::{Export, ForestSearch, Format, Names, PathLimits, Subgraph};
use cfpq_core::solve::Ends;

use super::{Job, Out};
use crate::args::{ForestFormat, RowFormat};
use crate::output;

pub(super) fn subgraph(job: &Job<'_>, ends: Ends, format: RowFormat, out: &mut Out) -> Result<u64> {
    let (mut run, mut count) = (Subgraph::new(&job.query, ends, &job.session.budget)?, 0);
    job.session.progress.solving(true);
    if format == RowFormat::Csv {
        writeln!(out, "tail,head,label")?;
    }
    job.drive(&mut run, |run, has_rows| {
        for edge in run.edges().iter().filter(|_| has_rows) {
            let cells = [job.name(edge.tail), job.name(edge.head), job.graph.label(edge.id)];
            match format {
                RowFormat::Text => writeln!(out, "{}", cells.map(output::spaced).join(" "))?,
                RowFormat::Csv => writeln!(out, "{}", cells.map(output::csv).join(","))?,
                RowFormat::Jsonl => {
                    let [tail, head, label] = cells.map(output::json);
                    writeln!(out, "{{\"tail\":{tail},\"head\":{head},\"label\":{label}}}")?;
                }
            }
            count += 1;
        }
        job.session.progress.found(count);
        Ok(true)
    })?;
    Ok(count)
}

pub(super) fn forest(job: &Job<'_>, ends: Ends, format: ForestFormat, out: &mut Out) -> Result<u64> {
    let mut run = ForestSearch::new(&job.query, ends, &PathLimits::default(), &job.session.budget)?;
    job.session.progress.solving(false);
    job.drive(&mut run, |_, _| Ok(true))?;
    job.session.progress.clear();
    let forest = run.take_forest().context("the search ended with no forest")?;
    let mut export = Export::new(match format {
        ForestFormat::Json => Format::Json,
        ForestFormat::Dot => Format::Dot,
        ForestFormat::Grammar => Format::Grammar,
    });
    while let Some(piece) = export.next_piece(&forest, job)? {
        out.write_all(piece.as_bytes())?;
    }
    Ok(forest.roots().len() as u64)
}

impl Names for Job<'_> {
    fn vertex(&self, vertex: VertexId) -> Cow<'_, str> {
        self.name(vertex).into()
    }

    fn label(&self, edge: EdgeId) -> Cow<'_, str> {
        self.graph.label(edge).into()
    }
}
