//! A search that has begun: the one way from any source, through the engine, to any result.

use cfpq_core::solve::{Run, Turn, drive};

use crate::error::Outcome;
use crate::reader::Reader;
use crate::{Monitor, Result, Source};

pub(crate) struct Running<'s, S: Source + ?Sized, R> {
    pub reader: Reader<'s, S>,
    pub run: R,
    pub monitor: Monitor,
    /// For a run that counts what it finds. Otherwise that is the rows.
    pub count: Option<fn(&R) -> u64>,
    pub rows: u64,
}

/// The rows of a run, each made when it is taken. An error is the last.
struct Rows<'s, S: Source + ?Sized, R, Make> {
    running: Option<Running<'s, S, R>>,
    /// How many rows the run holds after a turn.
    ready: fn(&R) -> usize,
    make: Make,
    untaken: std::ops::Range<usize>,
}

impl<'s, S: Source + ?Sized, R: Run> Running<'s, S, R> {
    /// Works until the run has rows (`true`) or is done.
    pub fn advance(&mut self) -> Outcome<bool> {
        let Self { reader, run, monitor, count, rows } = self;
        let goes_on = |run: &R| monitor.report(count.map_or(*rows, |count| count(run)), run.solvers());
        let turn = if goes_on(run) { drive(run, reader, goes_on)? } else { Turn::Paused };
        goes_on(run);
        match turn {
            Turn::Rows | Turn::Done => Ok(turn == Turn::Rows),
            Turn::Paused | Turn::Need => Err(cfpq_core::Error::Stopped.into()),
        }
    }

    /// For a run whose result is not in its rows.
    pub fn finish(mut self) -> Outcome<Self> {
        while self.advance()? {}
        Ok(self)
    }

    /// `make` gives the row at a position below `ready`.
    pub fn rows<T>(
        self,
        ready: fn(&R) -> usize,
        make: impl FnMut(&Reader<'s, S>, &R, usize) -> Outcome<T>,
    ) -> impl Iterator<Item = Result<T>> {
        Rows { running: Some(self), ready, make, untaken: 0..0 }
    }
}

impl<'s, S: Source + ?Sized, R: Run, T, Make> Iterator for Rows<'s, S, R, Make>
where
    Make: FnMut(&Reader<'s, S>, &R, usize) -> Outcome<T>,
{
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        let running = self.running.as_mut()?;
        let row = loop {
            if let Some(at) = self.untaken.next() {
                break Some((self.make)(&running.reader, &running.run, at));
            }
            match running.advance() {
                Ok(true) => self.untaken = 0..(self.ready)(&running.run),
                Ok(false) => break None,
                Err(fault) => break Some(Err(fault)),
            }
            running.rows += self.untaken.len() as u64;
        };
        if !matches!(row, Some(Ok(_))) {
            (self.running, self.untaken) = (None, 0..0);
        }
        row.map(|row| Ok(row?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        // Making a row may fail, which ends the rest, so only the next is certain.
        (self.untaken.len().min(1), None)
    }
}
