//! `cfpq refine`.

use std::io::Write;

use anyhow::Result;

use super::{Job, Out};
use crate::args::{Refining, RowFormat};
use crate::output;

pub(super) fn print(job: &Job<'_>, refining: &Refining, out: &mut Out) -> Result<u64> {
    job.show_progress(!refining.count);
    let (others, witness) = job.grammars[1..].split_at(refining.grammars().len() - 1);
    let (rows, mut count) = (job.search(job.graph).refine(others, witness.first(), refining.distinct_ends)?, 0);
    if refining.format == RowFormat::Csv && !refining.count {
        writeln!(out, "first,second,verdict")?;
    }
    for row in rows {
        let (first, second, is_certain) = row?;
        let (names, verdict) = ([job.name(&first), job.name(&second)], if is_certain { "certain" } else { "possible" });
        match refining.format {
            _ if refining.count => {}
            RowFormat::Text => writeln!(out, "{}\t{verdict}", names.map(output::tabbed).join("\t"))?,
            RowFormat::Csv => writeln!(out, "{},{verdict}", names.map(output::csv).join(","))?,
            RowFormat::Jsonl => {
                let [first, second] = names.map(output::json);
                writeln!(out, "{{\"first\":{first},\"second\":{second},\"certain\":{is_certain}}}")?;
            }
        }
        count += 1;
    }
    if refining.count {
        job.session.progress.clear();
        writeln!(out, "{count}")?;
    }
    Ok(count)
}
