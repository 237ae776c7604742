//! The CSV of APOC's export: nodes and relationships in one table, each with columns of its own.

use cfpq_core::text::spelling::cite;

use super::Table;
use super::cells::PropertyColumns;
use super::rows::Cells;
use crate::error::{Result, refuse};
use crate::store::Builder;

/// A node's properties follow `_labels`, and a relationship's follow `_type`. The two may have the same keys.
const COLUMNS: [&str; 5] = ["_id", "_labels", "_start", "_end", "_type"];

pub fn is_header(cells: &Cells<'_>) -> bool {
    positions(cells).is_some()
}

/// With `useTypes` the names have endings, as in `_id:id`.
fn positions(header: &Cells<'_>) -> Option<[usize; 5]> {
    let found = COLUMNS.map(|wanted| {
        header.iter().position(|name| name.split(':').next().is_some_and(|name| name.eq_ignore_ascii_case(wanted)))
    });
    found.iter().all(Option::is_some).then(|| found.map(Option::unwrap_or_default))
}

pub(super) fn read(mut table: Table<'_>, header: &Cells<'_>, builder: &mut Builder) -> Result<()> {
    let fixed @ [id, labels, start, end, kind] = positions(header).unwrap_or_default();
    let mut columns = |of_nodes: bool| {
        let properties = if of_nodes { &mut builder.node_properties } else { &mut builder.edge_properties };
        let wanted = |column| !fixed.contains(&column) && (column < start) == of_nodes;
        let mut columns = PropertyColumns::new(header, wanted, properties, &mut builder.account)
            .map_err(|error| error.at(table.rows.line))?;
        (columns.has_json_lists, columns.may_group_by_points) = (true, table.has_semicolons());
        Result::<_>::Ok(columns)
    };
    let (mut nodes, mut relationships) = (columns(true)?, columns(false)?);
    table.for_each_row(Some(header), start, |line, cells| {
        let cell = |at: usize| cells.get(at).map(|cell| &**cell).filter(|cell| !cell.is_empty());
        let is_edge = cell(start).is_some();
        if let Some(stray) = (0..cells.len().min(header.len())).find(|&at| (at < start) == is_edge && cell(at).is_some() && !fixed.contains(&at)) {
            refuse!(
                "the column {} has a value in the wrong kind of row; a node's properties stand before `_start`, and a relationship's after it",
                cite(&header[stray])
            );
        }
        match [id, start, end, kind].map(cell) {
            _ if cells.len() > header.len() => refuse!("{} cells under a header of {}", cells.len(), header.len()),
            [_, Some(tail), Some(head), Some(label)] => {
                let edge = builder.add_edge(tail, head, label)?;
                relationships.store((line, cells), edge, &mut builder.edge_properties, &mut builder.account)
            }
            [Some(name), None, None, None] => {
                let vertex = builder.add_vertex(name)?;
                builder.add_labels(vertex, cell(labels).unwrap_or_default())?;
                nodes.store((line, cells), vertex.index(), &mut builder.node_properties, &mut builder.account)
            }
            _ => refuse!("a row needs an `_id`, or else a `_start`, an `_end` and a `_type`"),
        }
    })?;
    [nodes, relationships].iter().for_each(|columns| table.warn_of(columns));
    Ok(())
}
