//! `cfpq reach`.

use std::borrow::Cow;
use std::io::Write;

use anyhow::Result;
use cfpq_core::output::Reach;
use cfpq_core::solve;
use cfpq_core::solve::{Ends, Goal, Options};

use super::{Job, Out};
use crate::args::{Algorithm, RowFormat};
use crate::output;

pub(super) fn print(job: &Job<'_>, ends: Ends, only_count: bool, format: RowFormat, out: &mut Out) -> Result<u64> {
    let algorithm = match job.search.algorithm {
        Algorithm::Auto => solve::Algorithm::Auto,
        Algorithm::Gll => solve::Algorithm::Gll,
        Algorithm::Matrix => solve::Algorithm::Matrix,
    };
    let goal = if only_count { Goal::Count } else { Goal::Pairs };
    let options = Options { goal, algorithm, threads: Some(job.threads), ..Options::default() };
    let mut run = Reach::new(&job.query, ends, &options, &job.session.budget)?;
    job.session.progress.solving(!only_count);

    let (escape, [before, between, after]): (fn(&str) -> Cow<'_, str>, _) = match format {
        RowFormat::Text => (output::tabbed, ["", "\t", "\n"]),
        RowFormat::Csv => (output::csv, ["", ",", "\n"]),
        RowFormat::Jsonl => (output::json, ["{\"first\":", ",\"second\":", "}\n"]),
    };
    if format == RowFormat::Csv && !only_count {
        writeln!(out, "first,second")?;
    }
    // Each vertex is escaped once, as the second of a row with the row's end. Pairs come in runs of one first.
    let mut account = job.session.budget.account();
    let mut places = account.filled((0, 0), if only_count { 0 } else { job.graph.vertices.len() })?;
    let (mut seconds, mut first) = (Vec::new(), (None, String::new()));
    job.drive(&mut run, |run, has_rows| {
        for &(from, to) in if has_rows { run.pairs() } else { &[] } {
            if first.0 != Some(from) {
                first.0 = Some(from);
                first.1.clear();
                first.1.extend([before, &escape(job.name(from)), between]);
            }
            let place = &mut places[to.index()];
            if place.1 == 0 {
                place.0 = seconds.len();
                account.extend(&mut seconds, escape(job.name(to)).as_bytes())?;
                account.extend(&mut seconds, after.as_bytes())?;
                place.1 = seconds.len();
            }
            out.write_all(first.1.as_bytes())?;
            out.write_all(&seconds[place.0..place.1])?;
        }
        if run.pairs().len() < Reach::MAX_ROWS {
            out.flush()?;
        }
        job.session.progress.found(run.count());
        Ok(true)
    })?;
    if only_count {
        job.session.progress.clear();
        writeln!(out, "{}", run.count())?;
    }
    Ok(run.count())
}
