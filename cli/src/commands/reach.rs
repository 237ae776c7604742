//! `cfpq reach`.

use std::borrow::Cow;
use std::io::Write;

use anyhow::Result;
use cfpq::Reservation;

use super::{Job, Out, Search};
use crate::args::RowFormat;
use crate::output;

pub(super) fn print(
    job: &Job<'_>,
    search: Search<'_>,
    only_count: bool,
    format: RowFormat,
    out: &mut Out,
) -> Result<u64> {
    job.show_progress(!only_count);
    if only_count {
        let count = search.count()?;
        job.session.progress.clear();
        writeln!(out, "{count}")?;
        return Ok(count);
    }
    let batches = search.pair_batches()?;
    let (escape, [before, between, after]): (fn(&str) -> Cow<'_, str>, _) = match format {
        RowFormat::Text => (output::tabbed, ["", "\t", "\n"]),
        RowFormat::Csv => (output::csv, ["", ",", "\n"]),
        RowFormat::Jsonl => (output::json, ["{\"first\":", ",\"second\":", "}\n"]),
    };
    if format == RowFormat::Csv {
        writeln!(out, "first,second")?;
    }
    // Each vertex is escaped once, as the second of a row with the row's end. Pairs come in runs of one first.
    let mut booked = job.session.memory.reserve(job.graph.vertex_count() * size_of::<(usize, usize)>())?;
    let mut places = vec![(0, 0); job.graph.vertex_count()];
    let (mut seconds, mut first, mut count) = (Vec::new(), (None, String::new()), 0);
    for batch in batches {
        let batch = batch?;
        for (from, to) in &batch {
            if first.0 != Some(*from) {
                first.0 = Some(*from);
                first.1.clear();
                first.1.extend([before, &escape(job.name(from)), between]);
            }
            let place = &mut places[to.index()];
            if place.1 == 0 {
                place.0 = seconds.len();
                append(&mut seconds, [&escape(job.name(to)), after], &mut booked)?;
                place.1 = seconds.len();
            }
            out.write_all(first.1.as_bytes())?;
            out.write_all(&seconds[place.0..place.1])?;
        }
        // The next batch may be long in coming.
        out.flush()?;
        count += batch.len() as u64;
    }
    Ok(count)
}

fn append(text: &mut Vec<u8>, parts: [&str; 2], booked: &mut Reservation) -> Result<()> {
    let len = parts[0].len() + parts[1].len();
    if text.capacity() - text.len() < len {
        let more = len.max(text.capacity());
        booked.grow(more)?;
        text.reserve_exact(text.capacity() - text.len() + more);
    }
    parts.iter().for_each(|part| text.extend_from_slice(part.as_bytes()));
    Ok(())
}
