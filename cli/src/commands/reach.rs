//! `cfpq reach`.

use std::borrow::Cow;
use std::io::Write;

use anyhow::Result;
use cfpq::{LoadedVertex, Reservation};

use super::{Job, Out, Search};
use crate::args::RowFormat;
use crate::output;

/// Text of up to so many bytes is copied as exactly so many, which takes no call. What follows overwrites the excess.
const SHORT: usize = 16;

type Pair = (LoadedVertex, LoadedVertex);

/// The two halves of a row. Each vertex is escaped once as a second, and pairs come in runs of one first.
struct Halves {
    first_vertex: Option<LoadedVertex>,
    /// With [`SHORT`] bytes to spare.
    first: Vec<u8>,
    /// By vertex, the start and length of its half in `seconds`. The length is zero until it is there.
    places: Vec<(usize, usize)>,
    seconds: Vec<u8>,
    booked: Reservation,
}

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
    let booked = job.session.memory.reserve(job.graph.vertex_count() * size_of::<(usize, usize)>())?;
    let places = vec![(0, 0); job.graph.vertex_count()];
    let mut halves = Halves { first_vertex: None, first: Vec::new(), places, seconds: Vec::new(), booked };
    let (mut rows, mut count) = (vec![0; out.capacity()], 0);
    for batch in batches {
        let batch = batch?;
        let (mut rest, mut filled) = (&batch[..], 0);
        while let Some((from, to)) = rest.first() {
            if halves.first_vertex != Some(*from) {
                halves.set_first(*from, [before, &escape(job.name(from)), between]);
            }
            if halves.places[to.index()].1 == 0 {
                halves.add_second(*to, [&escape(job.name(to)), after])?;
            }
            let room = halves.first.len() + halves.places[to.index()].1;
            if rows.len() - filled < room {
                out.write_all(&rows[..std::mem::take(&mut filled)])?;
                rows.resize(rows.len().max(room), 0);
            }
            (rest, filled) = halves.join(rest, &mut rows, filled);
        }
        // The next batch may be long in coming.
        out.flush()?;
        out.get_mut().write_all(&rows[..filled])?;
        count += batch.len() as u64;
    }
    Ok(count)
}

impl Halves {
    fn set_first(&mut self, vertex: LoadedVertex, parts: [&str; 3]) {
        self.first_vertex = Some(vertex);
        self.first.clear();
        parts.iter().for_each(|part| self.first.extend_from_slice(part.as_bytes()));
        self.first.extend([0; SHORT]);
    }

    fn add_second(&mut self, vertex: LoadedVertex, parts: [&str; 2]) -> Result<()> {
        let (seconds, len) = (&mut self.seconds, parts[0].len() + parts[1].len());
        if seconds.capacity() - seconds.len() < len {
            let more = len.max(seconds.capacity());
            self.booked.grow(more)?;
            seconds.reserve_exact(seconds.capacity() - seconds.len() + more);
        }
        self.places[vertex.index()] = (seconds.len(), len);
        parts.iter().for_each(|part| seconds.extend_from_slice(part.as_bytes()));
        Ok(())
    }

    /// Writes rows from `filled` on, while their halves are here and they fit. Returns the other pairs, and the new end.
    #[inline(never)]
    fn join<'p>(&self, mut pairs: &'p [Pair], rows: &mut [u8], mut filled: usize) -> (&'p [Pair], usize) {
        let (first, first_len) = (&self.first[..], self.first.len() - SHORT);
        while let [(from, to), rest @ ..] = pairs
            && self.first_vertex == Some(*from)
            && let (start, len @ 1..) = self.places[to.index()]
            && let Some(row) = rows.get_mut(filled..filled + first.len() + len)
        {
            copy(first, first_len, row);
            copy(&self.seconds[start..], len, &mut row[first_len..]);
            (pairs, filled) = (rest, filled + first_len + len);
        }
        (pairs, filled)
    }
}

/// Copies at least the first `len` bytes of `text`.
#[inline(always)]
fn copy(text: &[u8], len: usize, row: &mut [u8]) {
    match (text.first_chunk::<SHORT>(), row.first_chunk_mut()) {
        (Some(text), Some(row)) if len <= SHORT => *row = *text,
        _ => row[..len].copy_from_slice(&text[..len]),
    }
}
