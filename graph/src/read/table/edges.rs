//! Edge lists, CSV and TSV: a row for each edge.

use std::borrow::Cow;

use cfpq_core::text::spelling::cite;

use super::cells::PropertyColumns;
use super::columns::{self, TAIL};
use super::header::{self, Roles};
use super::rows::{Cells, Sample};
use super::{Table, apoc};
use crate::error::{Error, Result, refuse};
use crate::read::{Reader, Text};
use crate::store::Builder;

/// The column that completes a label such as `load_i`.
const INDEX: columns::Spellings = &["index"];

struct Layout<'t> {
    roles: Roles,
    /// The label of a row that has none.
    default: Option<&'t str>,
    index: Option<usize>,
    /// The cells in a row, but for an index that no header names.
    width: usize,
    properties: PropertyColumns,
}

pub fn read(text: &Text, reader: &Reader<'_>, builder: &mut Builder) -> Result<()> {
    let mut table = Table::open(text, reader, reader.options.separator, 3)?;
    table.skip(reader.options.skip_rows)?;
    let sample = table.rows.sample();
    if let Some(names) = &reader.options.columns {
        let is_spelled_out = |cells: &Cells<'_>| columns::ends(cells).is_some_and(|ends| cells[ends[0]].len() > 1);
        if let Some((line, _)) = sample.first().filter(|first| is_spelled_out(&first.1) && first.1 != split(names)) {
            table.warn(*line, "this looks like a header, and is read as an edge; --skip-rows 1 passes over it");
        }
        return read_named(table, names, None, builder);
    }
    if let Some(above) = sample.iter().take(header::TITLE_ROWS).position(|row| apoc::is_header(&row.1)) {
        let header = table.take_header(above)?;
        return apoc::read(table, &header, builder);
    }
    match header::read(&mut table, &sample)? {
        Some((header, roles)) => {
            let layout =
                Layout::named(&table, &header, roles, None, builder).map_err(|error| error.at(table.rows.line))?;
            table.rows.expect(layout.least()..header.len() + 1, true);
            layout.read(table, Some(&header), builder)
        }
        None => {
            let layout = Layout::inferred(&table, &sample);
            drop(sample);
            table.rows.expect(layout.width..layout.width + 1, false);
            layout.read(table, None, builder)
        }
    }
}

/// Reads rows whose columns have these `names`, as `--columns` lists them. `label` is for when they name none.
pub(super) fn read_named<'t>(
    mut table: Table<'t>,
    names: &str,
    label: Option<&'t str>,
    builder: &mut Builder,
) -> Result<()> {
    let header = split(names);
    let missing = if columns::find(&header, TAIL).is_none() { "tail (or source)" } else { "head (or target)" };
    let layout = columns::ends(&header)
        .ok_or_else(|| Error::input(format!("no column is named as the {missing} of an edge")))
        .map(|ends| Roles { ends, label: columns::labels(&header, ends).first().copied() })
        .and_then(|roles| Layout::named(&table, &header, roles, label, builder))
        .map_err(|error| error.within("--columns"))?;
    table.rows.expect(layout.least()..header.len() + 1, false);
    layout.read(table, Some(&header), builder)
}

fn split(names: &str) -> Cells<'_> {
    names.split(',').map(|name| Cow::from(name.trim())).collect()
}

impl<'t> Layout<'t> {
    fn named(
        table: &Table<'t>,
        header: &Cells<'_>,
        roles: Roles,
        label: Option<&'t str>,
        builder: &mut Builder,
    ) -> Result<Self> {
        let [tails, heads] = roles.ends.map(|end| header[end].split_once("_ID(").map(|(_, space)| space));
        if tails != heads {
            refuse!(
                "the two ends are in different ID spaces, where one name may mean two nodes; if none does, read it with --skip-rows 1 and --columns"
            );
        }
        let is_property = |column| !roles.ends.contains(&column) && roles.label != Some(column);
        let mut properties =
            PropertyColumns::new(header, is_property, &mut builder.edge_properties, &mut builder.account)?;
        properties.may_group_by_points = table.has_semicolons();
        let default = label.or_else(|| default_label(table, roles));
        Ok(Self { roles, default, index: columns::find(header, INDEX), width: header.len(), properties })
    }

    fn inferred(table: &Table<'t>, sample: &Sample<'_>) -> Self {
        let warn = |message| table.reader.warn_in(table.text, message);
        let are_pairs = 2 * sample.iter().filter(|row| row.1.len() == 2).count() > sample.len();
        let is_label_second = !are_pairs && columns::is_label_second(sample).unwrap_or_else(|| {
            warn("the columns could be in two orders, and are read as tail, head, label; --columns tail,head,label or --columns tail,label,head settles it");
            false
        });
        let roles = if is_label_second {
            Roles { ends: [0, 2], label: Some(1) }
        } else {
            Roles { ends: [0, 1], label: (!are_pairs || table.reader.options.label.is_some()).then_some(2) }
        };
        let is_numeric = |cells: &Cells<'_>| cells.len() == 3 && cells[2].parse::<f64>().is_ok();
        if !is_label_second && !sample.is_empty() && sample.iter().all(|row| is_numeric(&row.1)) {
            warn(
                "the numbers in the third column are read as labels; if they are weights or times, give --columns tail,head,weight",
            );
        }
        let width = 2 + usize::from(roles.label.is_some());
        Self {
            roles,
            default: default_label(table, roles),
            index: Some(3),
            width,
            properties: PropertyColumns::default(),
        }
    }

    /// The cells up to the last that an edge needs.
    fn least(&self) -> usize {
        1 + self.roles.ends.into_iter().chain(self.roles.label).max().unwrap_or(0)
    }

    fn read(mut self, mut table: Table<'t>, header: Option<&Cells<'_>>, builder: &mut Builder) -> Result<()> {
        // Only some labels have an index.
        let whole = self.width - usize::from(self.index == Some(self.width - 1));
        table.for_each_row(header, whole, |line, cells| self.add(line, cells, builder))?;
        table.warn_of(&self.properties);
        Ok(())
    }

    #[inline]
    fn add(&mut self, line: usize, cells: &Cells<'_>, builder: &mut Builder) -> Result<()> {
        let cell = |at: usize| cells.get(at).map(|cell| &**cell).filter(|cell| !cell.is_empty());
        let Roles { ends: [tail, head], label } = self.roles;
        let (Some(tail), Some(head), Some(label)) = (cell(tail), cell(head), label.and_then(cell).or(self.default))
        else {
            return Err(self.lacking(cells));
        };
        let indexed =
            self.index.and_then(cell).and_then(|index| Some(format!("{}_{index}", label.strip_suffix("_i")?)));
        if cells.len() > self.width
            && (cells.len() > self.width + 1 || indexed.is_none() || self.index != Some(self.width))
        {
            refuse!(
                "{} cells where {} were expected; quote a name that holds the separator, and name further columns in a header or with --columns",
                cells.len(),
                self.width
            );
        }
        let edge = builder.add_edge(tail, head, indexed.as_deref().unwrap_or(label))?;
        self.properties.store((line, cells), edge, &mut builder.edge_properties, &mut builder.account)
    }

    #[cold]
    fn lacking(&self, cells: &Cells<'_>) -> Error {
        let has_ends = self.roles.ends.iter().all(|&end| cells.get(end).is_some_and(|cell| !cell.is_empty()));
        let needs = if self.default.is_some() { "a tail and a head" } else { "a tail, a head and a label" };
        let remedy = if has_ends { "; --label names the label of edges that have none" } else { "" };
        Error::input(format!("an edge needs {needs}, but the line has only {}{remedy}", cite(&cells.join(" "))))
    }
}

/// Where labels have a column, an empty one is a fault unless the user has said what it means.
fn default_label<'t>(table: &Table<'t>, roles: Roles) -> Option<&'t str> {
    if roles.label.is_some() {
        table.reader.options.label.as_deref()
    } else {
        Some(table.reader.default_label(table.text))
    }
}
