//! Rows of pairs as text. Each vertex is escaped once as a second, and pairs come in runs of one first.

use std::borrow::Cow;
use std::io::Write;

use anyhow::Result;
use cfpq::{LoadedGraph, LoadedVertex, Memory, Reservation};

use crate::args::RowFormat;
use crate::output;

pub type Pair = (LoadedVertex, LoadedVertex);

/// Halves of up to so many bytes are copied as exactly so many, which takes no call. What follows overwrites the excess.
const FIRST: usize = 32;
const SECOND: usize = 16;
/// In a slot's last byte, in place of a length: the slot holds where the text lies in `long`.
const LONG: u8 = u8::MAX;
const BUFFER: usize = 1 << 17;

pub struct PairText<'g> {
    graph: &'g LoadedGraph,
    escape: fn(&str) -> Cow<'_, str>,
    /// What comes before, between and after the two.
    marks: [&'static str; 3],
    first: Vec<u8>,
    /// By vertex, its half as a second and in the last byte the length, which is zero until it is there.
    slots: Vec<[u8; SECOND]>,
    long: Vec<u8>,
    rows: Vec<u8>,
    booked: Reservation,
}

impl<'g> PairText<'g> {
    pub fn new(graph: &'g LoadedGraph, format: RowFormat, memory: &Memory) -> Result<Self> {
        let (escape, marks): (fn(&str) -> Cow<'_, str>, _) = match format {
            RowFormat::Text => (output::tabbed, ["", "\t", "\n"]),
            RowFormat::Csv => (output::csv, ["", ",", "\n"]),
            RowFormat::Jsonl => (output::json, ["{\"first\":", ",\"second\":", "}\n"]),
        };
        let (booked, slots) = (memory.reserve(graph.vertex_count() * SECOND)?, vec![[0; SECOND]; graph.vertex_count()]);
        Ok(Self { graph, escape, marks, first: Vec::new(), slots, long: Vec::new(), rows: vec![0; BUFFER], booked })
    }

    pub fn write(&mut self, mut pairs: &[Pair], out: &mut impl Write) -> Result<()> {
        let (mut filled, mut current, mut first_len) = (0, None, 0);
        while let Some(&(from, to)) = pairs.first() {
            if current.replace(from) != Some(from) {
                first_len = self.set_first(from);
            }
            if self.slots[to.index()][SECOND - 1] == 0 {
                self.add_second(to)?;
            }
            let second = half(&self.slots[to.index()], &self.long);
            let room = first_len + second.len() + FIRST + SECOND;
            if self.rows.len() - filled < room {
                out.write_all(&self.rows[..std::mem::take(&mut filled)])?;
                self.rows.resize(self.rows.len().max(room), 0);
            }
            if first_len <= FIRST && second.len() < SECOND {
                let first = self.first.first_chunk().expect("it is padded");
                (pairs, filled) = join(pairs, (first, first_len), &self.slots, &mut self.rows, filled);
            } else {
                for half in [&self.first[..first_len], second] {
                    self.rows[filled..][..half.len()].copy_from_slice(half);
                    filled += half.len();
                }
                pairs = &pairs[1..];
            }
        }
        Ok(out.write_all(&self.rows[..filled])?)
    }

    /// Returns its length without the padding.
    fn set_first(&mut self, vertex: LoadedVertex) -> usize {
        self.first.clear();
        for part in [self.marks[0], &(self.escape)(self.graph.name(vertex)), self.marks[1]] {
            self.first.extend_from_slice(part.as_bytes());
        }
        self.first.extend_from_slice(&[0; FIRST]);
        self.first.len() - FIRST
    }

    fn add_second(&mut self, vertex: LoadedVertex) -> Result<()> {
        let (name, after) = ((self.escape)(self.graph.name(vertex)), self.marks[2].as_bytes());
        let (slot, long, len) = (&mut self.slots[vertex.index()], &mut self.long, name.len() + after.len());
        if len < SECOND {
            slot[..name.len()].copy_from_slice(name.as_bytes());
            slot[name.len()..len].copy_from_slice(after);
            slot[SECOND - 1] = len as u8;
            return Ok(());
        }
        if long.capacity() - long.len() < len {
            let more = len.max(long.capacity());
            self.booked.grow(more)?;
            long.reserve_exact(long.capacity() - long.len() + more);
        }
        *slot = (long.len() as u128 | (len as u128) << 64 | u128::from(LONG) << 120).to_le_bytes();
        long.extend_from_slice(name.as_bytes());
        long.extend_from_slice(after);
        Ok(())
    }
}

fn half<'a>(slot: &'a [u8; SECOND], long: &'a [u8]) -> &'a [u8] {
    let place = u128::from_le_bytes(*slot);
    match slot[SECOND - 1] {
        LONG => &long[place as u64 as usize..][..((place << 8 >> 72) as usize)],
        len => &slot[..len.into()],
    }
}

/// Writes rows from `filled` on, while they have the same first and a short second, and fit. Returns the other pairs, and
/// the new end.
#[inline(never)]
fn join<'p>(
    pairs: &'p [Pair],
    (first, first_len): (&[u8; FIRST], usize),
    slots: &[[u8; SECOND]],
    rows: &mut [u8],
    mut filled: usize,
) -> (&'p [Pair], usize) {
    let (vertex, first, first_len) = (pairs[0].0, *first, first_len.min(FIRST));
    for (at, (from, to)) in pairs.iter().enumerate() {
        let slot = &slots[to.index()];
        let len = usize::from(slot[SECOND - 1]);
        let row = rows.get_mut(filled..).and_then(|rest| rest.first_chunk_mut::<{ FIRST + SECOND }>());
        let Some(row) = row.filter(|_| *from == vertex && (1..SECOND).contains(&len)) else {
            return (&pairs[at..], filled);
        };
        row[..FIRST].copy_from_slice(&first);
        row[first_len..first_len + SECOND].copy_from_slice(slot);
        filled += first_len + len;
    }
    (&[], filled)
}
