//! Splits a table's text into rows of cells. The `csv` crate cannot part cells by runs of spaces or skip comments,
//! and it takes a quote that is never closed for a long cell.

use std::borrow::Cow;

use cfpq_core::limits::Limit;

use super::options::Separator;
use crate::error::{Result, refuse};

/// How many rows tell a file's separator and columns.
pub const SAMPLE: usize = 1000;
/// A cell takes many times the room of its text. This keeps a row, and a sample, too small to need booking.
const CELLS: Limit = Limit { what: "cells in one row", max: 1 << 16, remedy: "put each row on a line of its own" };

pub type Cells<'t> = Vec<Cow<'t, str>>;

#[derive(Clone)]
pub struct Rows<'t> {
    rest: &'t str,
    /// `None` for runs of spaces and tabs.
    separator: Option<u8>,
    most_cells: usize,
    /// The line on which the last row began, and the line of `rest`.
    pub line: usize,
    next_line: usize,
    /// The first comment that has no space after its mark, and so might be a row.
    pub doubtful_comment: Option<(usize, &'t str)>,
}

impl<'t> Rows<'t> {
    /// Unless one is `chosen`, the separator is that which gives the most rows of `least` cells.
    pub fn new(content: &'t str, chosen: Option<Separator>, least: usize) -> Self {
        let with = |separator| Self::with(content, separator);
        if let Some((hint, rest)) = content.split_once('\n')
            && let Some(&[separator]) = hint.trim_end_matches('\r').strip_prefix("sep=").map(str::as_bytes)
        {
            return Self { rest, next_line: 2, ..with(Some(separator)) };
        }
        let score = |rows: &Self| {
            let is_full = |cells: &&Cells<'_>| cells.iter().filter(|cell| !cell.is_empty()).count() >= least;
            // Among equals, the last wins.
            rows.sample().iter().map(|row| &row.1).filter(is_full).count()
        };
        let all = [Separator::Space, Separator::Pipe, Separator::Semicolon, Separator::Comma, Separator::Tab];
        let candidates = all.into_iter().filter(|&each| chosen.is_none_or(|chosen| chosen == each));
        let best = candidates.map(|each| with(each.byte())).max_by_key(score).unwrap_or(with(None));
        // Tabs that line cells up leave empty cells between them.
        let is_aligned = |row: &(usize, Cells<'_>)| row.1.iter().take(least).any(|cell| cell.is_empty());
        let is_spaced =
            chosen.is_none() && best.separator == Some(b'\t') && best.sample().first().is_some_and(is_aligned);
        if is_spaced && score(&with(None)) == score(&best) { with(None) } else { best }
    }

    /// A list on one line may be of any length, so the caller books its cells.
    pub fn of_list(line: &'t str, separator: Separator) -> Self {
        Self { most_cells: usize::MAX, ..Self::with(line, separator.byte()) }
    }

    fn with(rest: &'t str, separator: Option<u8>) -> Self {
        Self { rest, separator, most_cells: CELLS.max, line: 0, next_line: 1, doubtful_comment: None }
    }

    /// The next rows with their lines, up to the first that cannot be read.
    pub fn sample(&self) -> Vec<(usize, Cells<'t>)> {
        let (mut rows, mut cells, mut sample) = (self.clone(), Vec::new(), Vec::new());
        let mut held = 0;
        while sample.len() < SAMPLE && held < CELLS.max && rows.read(&mut cells).unwrap_or(false) {
            held += cells.len();
            sample.push((rows.line, cells.clone()));
        }
        sample
    }

    pub fn split<'l>(&self, line: &'l str) -> Cells<'l> {
        Rows::with(line, self.separator).sample().pop().unwrap_or_default().1
    }

    /// Reads the next row that is neither empty nor a comment, without its trailing empty cells.
    #[inline]
    pub fn read(&mut self, cells: &mut Cells<'t>) -> Result<bool> {
        if self.read_plain(cells) {
            return Ok(true);
        }
        cells.clear();
        while cells.is_empty() && !self.rest.is_empty() {
            self.line = self.next_line;
            self.skip_blanks();
            if self.rest.starts_with('#') || self.rest.starts_with("//") {
                let (comment, rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
                if !comment.trim_start_matches(['#', '/']).starts_with(char::is_whitespace) {
                    self.doubtful_comment.get_or_insert((self.line, comment.trim_start_matches(['#', '/'])));
                }
                self.rest = rest;
            } else {
                self.read_cells(cells)?;
            }
            self.next_line += 1;
        }
        Ok(!cells.is_empty())
    }

    /// Most lines are cells of ordinary characters with one separator between. Returns false for any other.
    #[inline]
    fn read_plain(&mut self, cells: &mut Cells<'t>) -> bool {
        cells.clear();
        let (separator, mut start) = (self.separator.unwrap_or(b' '), 0);
        for (at, &byte) in self.rest.as_bytes().iter().enumerate() {
            if byte == separator || byte == b'\n' {
                if at == start || cells.len() == self.most_cells {
                    return false;
                }
                cells.push(self.rest[start..at].into());
                start = at + 1;
                if byte == b'\n' {
                    (self.rest, self.line, self.next_line) = (&self.rest[start..], self.next_line, self.next_line + 1);
                    return true;
                }
            } else if !(b'0'..=b'z').contains(&byte) {
                return false;
            }
        }
        false
    }

    #[inline]
    fn read_cells(&mut self, cells: &mut Cells<'t>) -> Result<()> {
        loop {
            let cell = if self.rest.starts_with('"') { self.quoted()? } else { self.bare().into() };
            if cells.len() < self.most_cells {
                cells.push(cell);
            } else if !cell.is_empty() {
                return Err(crate::Error::from(CELLS.error()).at(self.line));
            }
            let before = self.rest.len();
            self.skip_blanks();
            match self.rest.bytes().next() {
                None => break,
                Some(b'\n') => break self.rest = &self.rest[1..],
                next if next == self.separator => self.rest = &self.rest[1..],
                _ if self.separator.is_none() && self.rest.len() < before => continue,
                _ => refuse!(at self.next_line, "text follows a closing quote; a quote inside a cell is written twice"),
            }
            self.skip_blanks();
        }
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Ok(())
    }

    #[inline]
    fn bare(&mut self) -> &'t str {
        let bytes = self.rest.as_bytes();
        let end = match self.separator {
            Some(separator) => bytes.iter().position(|&byte| byte == separator || byte == b'\n'),
            None => {
                (0..bytes.len()).find(|&at| bytes[at].is_ascii_whitespace() || bytes[at..].starts_with(NO_BREAK_SPACE))
            }
        };
        let (cell, rest) = self.rest.split_at(end.unwrap_or(bytes.len()));
        self.rest = rest;
        if self.separator.is_some() { cell.trim_end() } else { cell }
    }

    fn quoted(&mut self) -> Result<Cow<'t, str>> {
        let mut end = 1;
        loop {
            let Some(length) = self.rest[end..].find('"') else {
                refuse!(at self.next_line, "this quote is never closed")
            };
            end += length + 1;
            if !self.rest[end..].starts_with('"') {
                break;
            }
            end += 1;
        }
        let cell = &self.rest[1..end - 1];
        self.rest = &self.rest[end..];
        self.next_line += cell.matches('\n').count();
        Ok(if cell.contains(['"', '\r']) {
            cell.replace("\"\"", "\"").replace("\r\n", "\n").into()
        } else {
            cell.into()
        })
    }

    #[inline]
    fn skip_blanks(&mut self) {
        loop {
            let length = match *self.rest.as_bytes() {
                [blank, ..] if blank.is_ascii_whitespace() && blank != b'\n' && Some(blank) != self.separator => 1,
                [0xc2, 0xa0, ..] => NO_BREAK_SPACE.len(),
                // A byte-order mark, where two files were joined.
                [0xef, 0xbb, 0xbf, ..] => 3,
                _ => return,
            };
            self.rest = &self.rest[length..];
        }
    }
}

const NO_BREAK_SPACE: &[u8] = "\u{a0}".as_bytes();
