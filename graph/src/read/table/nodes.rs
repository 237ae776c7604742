//! A table with a row for each vertex: its labels and properties.

use cfpq_core::text::spelling::cite;

use super::Table;
use super::cells::PropertyColumns;
use super::columns::{self, NODE, NODE_LABELS};
use super::header::TITLE_ROWS;
use super::rows::{Cells, Sample};
use crate::error::{Error, Result, refuse};
use crate::read::{Reader, Text};
use crate::store::Builder;

pub fn read(text: &Text, reader: &Reader<'_>, builder: &mut Builder) -> Result<()> {
    let mut table = Table::open(text, reader, None, 2)?;
    let sample = table.rows.sample();
    let mut top = sample.iter().take(TITLE_ROWS).enumerate();
    let Some((above, name)) = top.find_map(|(at, row)| Some((at, columns::find(&row.1, NODE)?))) else {
        refuse!("there is no header with a column named id, node, vertex or name")
    };
    let header = table.take_header(above)?;
    let labels = columns::find(&header, NODE_LABELS);
    // The name is a property too, under the key before Neo4j's mark: `title:ID`.
    let mut keys: Cells<'_> = header.clone();
    if let Some((key, _)) = header[name].split_once(':') {
        keys[name] = if key.is_empty() { "".into() } else { format!("{key}:string").into() };
    }
    // So is a column `Label`, which for Gephi is a caption, unless another property has that key.
    let caption = labels.map(|at| &*header[at]).filter(|&key| {
        key.eq_ignore_ascii_case("label")
            && builder.node_properties.column(key).is_none()
            && keys.iter().filter(|other| other.split(':').next() == Some(key)).count() == 1
    });
    let is_property = |column: usize| Some(column) != labels || caption.is_some();
    let mut properties = PropertyColumns::new(&keys, is_property, &mut builder.node_properties, &mut builder.account)?;
    caption.inspect(|key| builder.node_properties.mark_as_labels(key));
    properties.may_group_by_points = table.has_semicolons();
    let remedy = other_column(&header, &sample[above + 1..], builder);
    drop(sample);

    let (mut has_row, mut account, known) = (Vec::new(), reader.budget.account(), builder.vertices.len());
    table.rows.expect(2..header.len() + 1, true);
    table.for_each_row(Some(&header), header.len(), |line, cells| {
        if cells.len() > header.len() {
            refuse!("{} cells under a header of {}", cells.len(), header.len());
        }
        let name = cells
            .get(name)
            .filter(|name| !name.is_empty())
            .ok_or_else(|| Error::input("the vertex's name is missing"))?;
        let vertex = builder.declare(name)?;
        account.lengthen(&mut has_row, vertex.index() + 1, false)?;
        if std::mem::replace(&mut has_row[vertex.index()], true) {
            refuse!("a second row for the vertex {}", cite(name));
        }
        builder.add_labels(vertex, labels.and_then(|at| cells.get(at)).map_or("", |cell| cell))?;
        properties.store((line, cells), vertex.index(), &mut builder.node_properties, &mut builder.account)
    })?;
    table.warn_of(&properties);
    if known > 0 && !has_row.is_empty() && !has_row.iter().take(known).any(|&has| has) {
        let remedy =
            remedy.unwrap_or_else(|| format!("the edges have names such as {}", cite(builder.vertices.name(0))));
        reader.warn_in(
            text,
            &format!("no name in the column {} is a vertex of the graph; {remedy}", cite(&header[name])),
        );
    }
    Ok(())
}

/// Advice to use the first column that holds vertices of the graph, if one does.
fn other_column(header: &Cells<'_>, rows: &Sample<'_>, builder: &Builder) -> Option<String> {
    let is_vertex = |cell: &str| builder.vertices.find(cell).is_some();
    let column = rows.iter().filter_map(|row| row.1.iter().position(|cell| is_vertex(cell))).min()?;
    let key = header.get(column)?.split(':').next()?;
    Some(format!(
        "{} has some, and the header {} makes that the column of names",
        cite(key),
        cite(&format!("{key}:ID"))
    ))
}
