//! `cfpq reach`. Pairs are found on one thread and printed on another, and the first helps with the text when it is ahead.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, TrySendError, sync_channel};

use anyhow::Result;

use super::pair_text::{Pair, PairText};
use super::{Job, Out, Search};
use crate::args::RowFormat;

/// The batches that may wait to be printed. The search stops while the reader of the rows does.
const QUEUE: usize = 8;

enum Batch {
    Pairs(Vec<Pair>),
    Text(Vec<u8>),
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
    let (mut batches, mut count) = (search.pair_batches()?, 0);
    if format == RowFormat::Csv {
        writeln!(out, "first,second")?;
        out.flush()?;
    }
    let new_text = || PairText::new(job.graph, format, &job.session.memory);
    let mut text = new_text()?;
    // A short answer is not worth a thread, and a second copy of the names must not be why memory runs out.
    let stays_alone = !job.may_use_threads() || job.session.reading.max_memory.is_some();
    while count < 1 << 12 || stays_alone {
        let Some(pairs) = batches.next().transpose()? else { return Ok(count) };
        text.write(&pairs, &mut io::stdout())?;
        count += pairs.len() as u64;
    }
    std::thread::scope(|scope| {
        let ((sender, receiver), mut own_text) = (sync_channel(QUEUE), new_text()?);
        let printer = scope.spawn(move || print_batches(&receiver, text));
        for pairs in batches {
            let pairs = pairs?;
            count += pairs.len() as u64;
            let is_sent = match sender.try_send(Batch::Pairs(pairs)) {
                Err(TrySendError::Full(Batch::Pairs(pairs))) => {
                    let mut rows = Vec::new();
                    own_text.write(&pairs, &mut rows)?;
                    sender.send(Batch::Text(rows)).is_ok()
                }
                outcome => outcome.is_ok(),
            };
            if !is_sent {
                break;
            }
        }
        drop(sender);
        printer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map(|()| count)
    })
}

fn print_batches(batches: &Receiver<Batch>, mut text: PairText<'_>) -> Result<()> {
    let out = &mut io::stdout().lock();
    batches.iter().try_for_each(|batch| match batch {
        Batch::Pairs(pairs) => text.write(&pairs, out),
        Batch::Text(rows) => Ok(out.write_all(&rows)?),
    })
}
