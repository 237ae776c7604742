//! Splits a table's text into rows of cells.
//!
//! The `csv` crate does not do the quoting, because it reports no fault in it: a quote that is never closed takes the
//! rest of the file into one cell, and `"a"b` becomes `ab`. It also keeps the quotes of `a, "b"`, knows one quote
//! character at a time, and cannot part cells by runs of spaces.

use std::borrow::Cow;
use std::ops::Range;

use cfpq_core::budget::Account;
use cfpq_core::limits::Limit;

use crate::error::{Result, refuse};

/// How many rows tell a file's separator and columns.
pub const SAMPLE: usize = 1000;
/// A cell takes many times the room of its text. This keeps a row, and a sample, too small to need booking.
const CELLS: Limit = Limit { what: "cells in one row", max: 1 << 16, remedy: "put each row on a line of its own" };
/// About what a column takes in the header, the sample and the layout together.
const COLUMN_BYTES: usize = 256;

pub type Cells<'t> = Vec<Cow<'t, str>>;

/// Rows, each with its line.
pub type Sample<'t> = [(usize, Cells<'t>)];

/// How a table is written.
#[derive(Clone, Copy)]
pub struct Dialect<'t> {
    /// `None` for runs of spaces and tabs.
    pub separator: Option<u8>,
    /// The characters that may enclose a cell.
    pub quotes: &'static [u8],
    /// The characters that begin a comment line. `None` is `#` and `//`, unless the line turns out to be a row.
    pub comments: Option<&'t str>,
}

#[derive(Clone)]
pub struct Rows<'t> {
    rest: &'t str,
    pub dialect: Dialect<'t>,
    most_cells: usize,
    /// The line on which the last row began, and the line of `rest`.
    pub line: usize,
    next_line: usize,
    /// The empty cells that the last row ended in.
    pub trimmed: usize,
    /// A line with so many cells, and with no space after its `#` or `//`, looks like a row.
    row_widths: Range<usize>,
    is_under_header: bool,
    first_marked_row: Option<usize>,
}

impl Dialect<'_> {
    pub fn parted_by(separator: Option<u8>) -> Self {
        Self { separator, quotes: b"\"", comments: None }
    }
}

impl<'t> Rows<'t> {
    pub fn new(rest: &'t str, first_line: usize, dialect: Dialect<'t>) -> Self {
        Self {
            rest,
            dialect,
            most_cells: CELLS.max,
            line: 0,
            next_line: first_line,
            trimmed: 0,
            row_widths: 0..0,
            is_under_header: false,
            first_marked_row: None,
        }
    }

    /// A list on one line may be of any length, so the caller books its cells.
    pub fn of_list(line: &'t str, separator: Option<u8>) -> Self {
        Self { most_cells: usize::MAX, ..Self::new(line, 1, Dialect::parted_by(separator)) }
    }

    /// Lifts the limit on cells to the width of a first line with a cell that `names_column`, and books the room.
    pub fn widen(&mut self, names_column: impl Fn(&str) -> bool, account: &mut Account) -> Result<()> {
        let long = self.rest.lines().take(SAMPLE).filter(|line| line.len() >= CELLS.max);
        let parted = long.map(|line| line.split([' ', '\t', ',', ';', '|']));
        let most = parted.filter(|cells| cells.clone().any(&names_column)).map(Iterator::count).max();
        if let Some(most) = most.filter(|&most| most > CELLS.max) {
            account.charge(most.saturating_mul(COLUMN_BYTES))?;
            self.most_cells = most;
        }
        Ok(())
    }

    /// From here on rows have `widths` cells. Under a header, a comment that fits is taken for a row.
    pub fn expect(&mut self, widths: Range<usize>, is_under_header: bool) {
        (self.row_widths, self.is_under_header) = (widths, is_under_header);
    }

    /// The first line that could be a comment or a row, and how it was read.
    pub fn doubt(&self) -> Option<(usize, &'static str)> {
        let message = if self.is_under_header {
            "this begins like a comment but fits the header, and is read as a row; --comments '#' or --comments none settles it"
        } else {
            "this is read as a comment; if it is a row, give --comments none, or put its first name in double quotes"
        };
        self.first_marked_row.map(|line| (line, message))
    }

    /// The next rows, up to the first that cannot be read.
    pub fn sample(&self) -> Vec<(usize, Cells<'t>)> {
        let mut sample = Vec::new();
        self.preview(|line, cells| sample.push((line, cells.clone())));
        sample
    }

    /// Shows `visit` the rows of [`Self::sample`].
    pub fn preview(&self, mut visit: impl FnMut(usize, &Cells<'t>)) {
        let (mut rows, mut cells, mut count, mut held) = (self.clone(), Vec::new(), 0, 0);
        while count < SAMPLE && held < CELLS.max && rows.read(&mut cells).unwrap_or(false) {
            (count, held) = (count + 1, held + cells.len());
            visit(rows.line, &cells);
        }
    }

    /// Reads the next row that is neither empty nor a comment, without its trailing empty cells.
    #[inline]
    pub fn read(&mut self, cells: &mut Cells<'t>) -> Result<bool> {
        if self.read_plain(cells) { Ok(true) } else { self.read_any(cells) }
    }

    fn read_any(&mut self, cells: &mut Cells<'t>) -> Result<bool> {
        cells.clear();
        while cells.is_empty() && !self.rest.is_empty() {
            self.line = self.next_line;
            self.skip_blanks();
            if self.is_at_comment() {
                self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
            } else {
                self.read_cells(cells)?;
            }
            self.next_line += 1;
        }
        Ok(!cells.is_empty())
    }

    fn is_at_comment(&mut self) -> bool {
        if let Some(marks) = self.dialect.comments {
            return self.rest.starts_with(|first| marks.contains(first));
        }
        if !self.rest.starts_with('#') && !self.rest.starts_with("//") {
            return false;
        }
        let line = self.rest.lines().next().unwrap_or_default();
        let is_blank = |next: char| next.is_whitespace() && Some(next) != self.dialect.separator.map(char::from);
        if self.row_widths.is_empty() || line.trim_start_matches(['#', '/']).starts_with(is_blank) {
            return true;
        }
        let (mut alone, mut cells) = (Rows::new(line, 1, self.dialect), Vec::new());
        let is_row = alone.read_cells(&mut cells).is_ok()
            && (self.row_widths.contains(&cells.len())
                || cells.len() > 1 && self.row_widths.contains(&(cells.len() + alone.trimmed)));
        if is_row {
            self.first_marked_row.get_or_insert(self.line);
        }
        !(is_row && self.is_under_header)
    }

    /// Most lines are cells of ordinary characters with one separator between. Returns false for any other.
    #[inline]
    fn read_plain(&mut self, cells: &mut Cells<'t>) -> bool {
        cells.clear();
        if self.dialect.comments.is_some_and(|marks| self.rest.starts_with(|first| marks.contains(first))) {
            return false;
        }
        let (separator, mut start) = (self.dialect.separator.unwrap_or(b' '), 0);
        for (at, &byte) in self.rest.as_bytes().iter().enumerate() {
            if byte == separator || byte == b'\n' {
                if at == start || cells.len() == self.most_cells {
                    return false;
                }
                cells.push(self.rest[start..at].into());
                start = at + 1;
                if byte == b'\n' {
                    self.end_plain(start);
                    return true;
                }
            } else if !(b'0'..=b'z').contains(&byte) && (at == 0 || !(b'('..=b'~').contains(&byte)) {
                let is_last = at > start && cells.len() < self.most_cells && self.rest[at..].starts_with("\r\n");
                if is_last {
                    cells.push(self.rest[start..at].into());
                    self.end_plain(at + 2);
                }
                return is_last;
            }
        }
        false
    }

    #[inline]
    fn end_plain(&mut self, len: usize) {
        (self.rest, self.line, self.next_line) = (&self.rest[len..], self.next_line, self.next_line + 1);
        self.trimmed = 0;
    }

    #[inline]
    fn read_cells(&mut self, cells: &mut Cells<'t>) -> Result<()> {
        loop {
            let cell = match self.rest.bytes().next() {
                Some(quote @ (b'"' | b'\'')) if self.dialect.quotes.contains(&quote) => self.quoted(quote.into())?,
                _ => self.bare().into(),
            };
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
                next if next == self.dialect.separator => self.rest = &self.rest[1..],
                _ if self.dialect.separator.is_none() && self.rest.len() < before => continue,
                _ => refuse!(at self.next_line, "text follows a closing quote; a quote inside a cell is written twice"),
            }
            self.skip_blanks();
        }
        self.trimmed = std::iter::from_fn(|| cells.pop_if(|cell| cell.is_empty())).count();
        Ok(())
    }

    #[inline]
    fn bare(&mut self) -> &'t str {
        let bytes = self.rest.as_bytes();
        let end = match self.dialect.separator {
            Some(separator) => bytes.iter().position(|&byte| byte == separator || byte == b'\n'),
            None => {
                (0..bytes.len()).find(|&at| bytes[at].is_ascii_whitespace() || bytes[at..].starts_with(NO_BREAK_SPACE))
            }
        };
        let (cell, rest) = self.rest.split_at(end.unwrap_or(bytes.len()));
        self.rest = rest;
        if self.dialect.separator.is_some() { cell.trim_end() } else { cell }
    }

    fn quoted(&mut self, quote: char) -> Result<Cow<'t, str>> {
        let mut end = 1;
        loop {
            let Some(length) = self.rest[end..].find(quote) else {
                refuse!(at self.next_line, "this quote is never closed")
            };
            end += length + 1;
            if !self.rest[end..].starts_with(quote) {
                break;
            }
            end += 1;
        }
        let cell = &self.rest[1..end - 1];
        self.rest = &self.rest[end..];
        self.next_line += cell.matches('\n').count();
        Ok(if cell.contains([quote, '\r']) {
            cell.replace(&String::from_iter([quote; 2]), &quote.to_string()).replace("\r\n", "\n").into()
        } else {
            cell.into()
        })
    }

    #[inline]
    fn skip_blanks(&mut self) {
        loop {
            let length = match *self.rest.as_bytes() {
                [blank, ..]
                    if blank.is_ascii_whitespace() && blank != b'\n' && Some(blank) != self.dialect.separator =>
                {
                    1
                }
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
