//! The facts of Soufflé and Doop: a file for each relation, with tabs, and with no header, quotes or comments.

use super::rows::{Dialect, Rows};
use super::{Table, edges};
use crate::error::{Result, refuse};
use crate::read::text::name_before;
use crate::read::{Reader, Separator, Text};
use crate::store::Builder;

pub const ENDING: &str = "facts";

/// Whether it is a file of facts with two columns. By itself, any other is read as tables are.
pub fn is_binary(text: &Text, reader: &Reader<'_>) -> bool {
    name_before(&text.name, ENDING).is_some()
        && reader.options.separator.is_none_or(|separator| separator == Separator::Tab)
        && reader.options.columns.as_ref().is_none_or(|names| names.split(',').count() == 2)
        && width(text) == 2
}

pub fn read_file(text: &Text, reader: &Reader<'_>, builder: &mut Builder) -> Result<()> {
    let relation = reader.options.label.as_deref().or(name_before(&text.name, ENDING));
    read_relation(text, relation.unwrap_or_default(), reader, builder)
}

/// One column gives vertices a label, and two give edges. Which of more are the ends, only the user knows.
pub fn read_relation(text: &Text, relation: &str, reader: &Reader<'_>, builder: &mut Builder) -> Result<()> {
    let dialect =
        Dialect { separator: Some(b'\t'), quotes: b"", comments: reader.options.comments.as_deref().or(Some("")) };
    let mut table =
        Table { text, reader, rows: Rows::new(&text.content, 1, dialect), _wide_rows: reader.budget.account() };
    table.skip(reader.options.skip_rows)?;
    let width = width(text);
    match (width, reader.options.columns.as_deref().filter(|names| names.split(',').count() == width)) {
        (..=1, _) => table.for_each_row(None, 1, |_, cells| {
            let [name] = &cells[..] else { refuse!("{} cells, where the first row has one", cells.len()) };
            let vertex = builder.add_vertex(name)?;
            Ok(builder.add_label(vertex, relation)?)
        }),
        (_, Some(names)) => edges::read_named(table, names, Some(relation), builder),
        (2, None) => edges::read_named(table, ":START_ID,:END_ID", Some(relation), builder),
        (_, None) => {
            reader.warn_in(text, &format!("this relation has {width} columns and is left out; --columns with {width} names, among them tail and head, reads it"));
            Ok(())
        }
    }
}

/// The cells in the first row.
fn width(text: &Text) -> usize {
    text.content.lines().find(|line| !line.trim().is_empty()).map_or(0, |line| line.trim_end().split('\t').count())
}
