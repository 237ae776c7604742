//! `cfpq subgraph` and `cfpq forest`.

use std::io::Write;

use anyhow::Result;
use cfpq::{Element, ForestFormat};

use super::{Job, Out, Search};
use crate::args::RowFormat;
use crate::output;

pub(super) fn subgraph(job: &Job<'_>, search: Search<'_>, format: RowFormat, out: &mut Out) -> Result<u64> {
    job.show_progress(true);
    let (elements, mut count) = (search.subgraph()?, 0);
    if format == RowFormat::Csv {
        writeln!(out, "tail,head,label")?;
    }
    for element in elements {
        let Element::Edge(tail, edge, head) = element? else { continue };
        let cells = [job.name(&tail), job.name(&head), edge.label()];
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
    Ok(count)
}

pub(super) fn forest(job: &Job<'_>, search: Search<'_>, format: ForestFormat, out: &mut Out) -> Result<u64> {
    job.show_progress(false);
    let forest = search.forest()?;
    job.session.progress.clear();
    forest.write(format, |vertex| job.name(vertex), out)?;
    Ok(forest.roots().len() as u64)
}
