//! Edge lists, CSV and TSV: a row for each edge.

use std::borrow::Cow;

use cfpq_core::text::spelling::cite;

use super::cells::PropertyColumns;
use super::columns::{self, HEAD, LABEL, TAIL};
use super::rows::{Cells, Rows};
use super::{Reader, Text};
use crate::error::{Error, Result, refuse};
use crate::store::Builder;

/// The column that completes a label such as `load_i`.
const INDEX: columns::Spellings = &["index"];

struct Layout {
    /// The columns of the tail, the head and the label.
    parts: [usize; 3],
    index: Option<usize>,
    /// The cells in the header, if there is one.
    width: Option<usize>,
    properties: PropertyColumns,
}

pub fn read(text: &Text, reader: &Reader<'_>, builder: &mut Builder) -> Result<()> {
    let (mut rows, mut cells) = (Rows::new(&text.content, reader.options.separator, 3), Vec::new());
    for _ in 0..reader.options.skip_rows {
        if !rows.read(&mut cells)? {
            break;
        }
    }
    let header = match &reader.options.columns {
        Some(names) => Some(names.split(',').map(|name| Cow::from(name.trim())).collect()),
        None => columns::header(&mut rows, text, reader, |cells| {
            // Single letters are as likely to be vertices, unless all three columns are named.
            let [tail, head, label] = [TAIL, HEAD, LABEL].map(|spellings| columns::find(cells, spellings));
            tail.is_some_and(|tail| {
                head.is_some() && (label.is_some() || cells.len() == 2 || cells[tail].contains(':'))
            })
        })?,
    };
    let mut layout = match &header {
        Some(header) => Layout::named(header, builder).map_err(|error| {
            if reader.options.columns.is_some() { error.within("--columns") } else { error.at(rows.line) }
        })?,
        None => Layout::inferred(&rows, text, reader)?,
    };
    while rows.read(&mut cells)? {
        if header.as_ref() == Some(&cells) {
            reader.warn_at(text, rows.line, "this repeats the header, and is not read as an edge");
        } else {
            layout.add(rows.line, &cells, builder).map_err(|error| error.at(rows.line))?;
        }
    }
    if let Some((line, _)) =
        rows.doubtful_comment.filter(|comment| rows.split(comment.1).len() == layout.width.unwrap_or(3))
    {
        reader.warn_at(text, line, "this is read as a comment; put a name that begins with # or // in double quotes");
    }
    layout.properties.doubt.inspect(|(line, doubt)| reader.warn_at(text, *line, doubt));
    Ok(())
}

impl Layout {
    fn named(header: &Cells<'_>, builder: &mut Builder) -> Result<Self> {
        let column = |spellings, what| {
            columns::find(header, spellings)
                .ok_or_else(|| Error::input(format!("no column is named as the {what} of an edge")))
        };
        let parts =
            [column(TAIL, "tail (or source)")?, column(HEAD, "head (or target)")?, column(LABEL, "label (or type)")?];
        let [tails, heads] = [0, 1].map(|end| header[parts[end]].split_once("_ID(").map(|(_, space)| space));
        if tails != heads {
            refuse!(
                "the two ends are in different ID spaces, where one name may mean two nodes; if none does, read it with --skip-rows 1 and --columns"
            );
        }
        let properties = PropertyColumns::new(header, &parts, &mut builder.edge_properties)?;
        Ok(Self { parts, index: columns::find(header, INDEX), width: Some(header.len()), properties })
    }

    fn inferred(rows: &Rows<'_>, text: &Text, reader: &Reader<'_>) -> Result<Self> {
        let is_label_second = columns::is_label_second(&rows.sample())?.unwrap_or_else(|| {
            (reader.warn)(format!("{}: the columns could be in two orders, and are read as tail, head, label; --columns tail,head,label or --columns tail,label,head settles it", text.name));
            false
        });
        let parts = if is_label_second { [0, 2, 1] } else { [0, 1, 2] };
        Ok(Self { parts, index: Some(3), width: None, properties: PropertyColumns::default() })
    }

    #[inline]
    fn add(&mut self, line: usize, cells: &Cells<'_>, builder: &mut Builder) -> Result<()> {
        let cell = |at: usize| cells.get(at).map(|cell| &**cell).filter(|cell| !cell.is_empty());
        let (Some(tail), Some(head), Some(label)) = (cell(self.parts[0]), cell(self.parts[1]), cell(self.parts[2]))
        else {
            refuse!("an edge needs a tail, a head and a label, but the line has only {}", cite(&cells.join(" ")));
        };
        let indexed =
            self.index.and_then(cell).and_then(|index| Some(format!("{}_{index}", label.strip_suffix("_i")?)));
        let width = self.width.unwrap_or(3 + usize::from(indexed.is_some()));
        if cells.len() > width {
            refuse!(
                "{} cells where {width} were expected; quote a name that holds the separator, and name further columns in a header or with --columns",
                cells.len()
            );
        }
        let edge = builder.add_edge(tail, head, indexed.as_deref().unwrap_or(label))?;
        self.properties.store((line, cells), edge, &mut builder.edge_properties, &mut builder.account)
    }
}
