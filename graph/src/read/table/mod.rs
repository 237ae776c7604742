//! Files with a row for each edge or vertex: edge lists, CSV, TSV and Datalog facts.

mod apoc;
pub mod cells;
pub mod columns;
mod dialect;
pub mod edges;
pub mod facts;
mod header;
mod list;
pub mod nodes;
mod rows;

use cfpq_core::budget::Account;

use self::cells::PropertyColumns;
pub use self::cells::infer_value;
pub use self::list::vertex_list;
use self::rows::{Cells, Rows};
use super::{Reader, Text};
use crate::Result;

/// A table that is being read.
struct Table<'t> {
    text: &'t Text,
    reader: &'t Reader<'t>,
    rows: Rows<'t>,
    _wide_rows: Account,
}

impl<'t> Table<'t> {
    /// Passes over `count` rows.
    fn skip(&mut self, count: usize) -> Result<()> {
        let mut cells = Vec::new();
        for _ in 0..count {
            if !self.rows.read(&mut cells)? {
                break;
            }
        }
        Ok(())
    }

    /// Reads the header, which has so many rows `above` it.
    fn take_header(&mut self, above: usize) -> Result<Cells<'t>> {
        let mut cells = Vec::new();
        for _ in 0..above {
            self.rows.read(&mut cells)?;
            self.warn(self.rows.line, "this stands above the header, and is read as a title");
        }
        self.rows.read(&mut cells).map(|_| cells)
    }

    /// Gives `add` each further row, with its line. One with fewer than `least` cells may have lost any of them.
    #[inline]
    fn for_each_row(
        &mut self,
        header: Option<&Cells<'_>>,
        least: usize,
        mut add: impl FnMut(usize, &Cells<'t>) -> Result<()>,
    ) -> Result<()> {
        let (mut cells, mut first_short, mut short_rows) = (Vec::new(), None, 0usize);
        while self.rows.read(&mut cells)? {
            let line = self.rows.line;
            if let Some(header) = header {
                if *header == cells {
                    self.warn(line, "this repeats the header, and is not read as a row");
                    continue;
                }
                if cells.len() + self.rows.trimmed < least {
                    first_short.get_or_insert((line, cells.len() + self.rows.trimmed));
                    short_rows += 1;
                }
            }
            add(line, &cells).map_err(|error| error.at(line))?;
        }
        if let Some((line, count)) = first_short {
            let others = if short_rows > 1 { format!(" ({short_rows} rows are short)") } else { String::new() };
            self.warn(
                line,
                &format!(
                    "{count} cells where {least} were expected{others}; the last columns are taken to be the empty ones"
                ),
            );
        }
        self.rows.doubt().inspect(|(line, doubt)| self.warn(*line, doubt));
        Ok(())
    }

    fn warn_of(&self, properties: &PropertyColumns) {
        properties.doubts().for_each(|(line, doubt)| self.warn(line, doubt));
    }

    fn warn(&self, line: usize, message: &str) {
        self.reader.warn_at(self.text, line, message);
    }

    fn has_semicolons(&self) -> bool {
        self.rows.dialect.separator == Some(b';')
    }
}
