//! Files that list vertices of a graph.

use std::borrow::Cow;

use cfpq_core::ids::VertexId;

use super::Table;
use super::columns::{self, NODE};
use super::header::TITLE_ROWS;
use super::rows::{Rows, Sample};
use crate::read::{Reader, Separator, Text};
use crate::store::Graph;
use crate::{Error, ErrorKind, Result};

/// The vertices that a file names: in all its cells, or else in one column of a table.
pub fn vertex_list(text: &Text, graph: &Graph, reader: &Reader<'_>) -> Result<Vec<VertexId>> {
    lines(text, graph, reader).or_else(|error| match error.0.kind {
        ErrorKind::Name => column(text, graph, reader).map_err(|error| error.in_file(&text.name))?.ok_or(error),
        _ => Err(error),
    })
}

/// One name a line, or several with any of the usual separators, perhaps under a header.
fn lines(text: &Text, graph: &Graph, reader: &Reader<'_>) -> Result<Vec<VertexId>> {
    let unquoted = |name: &str| graph.vertices.find(name.strip_prefix('\'')?.strip_suffix('\'')?);
    let find = |name: &str| graph.vertices.find(name).or_else(|| unquoted(name)).map(VertexId);
    let is_header = |line: &str| find(line).is_none() && columns::rank(line, NODE).is_some();
    let lines = (1..).zip(text.content.lines().map(str::trim));
    let header = lines.clone().take(10).take_while(|(_, line)| find(line).is_none()).find(|(_, line)| is_header(line));
    let first: usize = header.map_or(0, |(number, _)| number);
    if let Some((number, _)) =
        lines.clone().take(first.saturating_sub(1)).find(|(_, line)| !line.is_empty() && !line.starts_with('#'))
    {
        reader.warn_at(text, number, "this stands above the header, and is read as a title");
    }
    let (mut vertices, mut account) = (Vec::new(), reader.budget.account());
    for (number, line) in lines.skip(first) {
        if let Some(vertex) = find(line) {
            account.push(&mut vertices, vertex)?;
            continue;
        }
        let most_cells = 1 + line.bytes().filter(|byte| b"\t,; \xa0".contains(byte)).count();
        let _cells = reader.budget.booked(most_cells * size_of::<(Cow<'_, str>, VertexId)>())?;
        let split = |separator: Separator| {
            let (mut rows, mut cells) = (Rows::of_list(line, separator.byte()), Vec::with_capacity(most_cells));
            rows.read(&mut cells).ok()?;
            cells.iter().filter(|cell| !cell.is_empty()).map(|cell| find(cell)).collect::<Option<Vec<_>>>()
        };
        let separators = [Separator::Tab, Separator::Comma, Separator::Semicolon, Separator::Space];
        let found = separators.into_iter().find_map(split);
        let found = found.ok_or_else(|| graph.no_vertex(line).at(number).in_file(&text.name))?;
        account.extend(&mut vertices, &found)?;
    }
    Ok(vertices)
}

/// `None` if the file is no table with a column of vertices.
fn column(text: &Text, graph: &Graph, reader: &Reader<'_>) -> Result<Option<Vec<VertexId>>> {
    let mut table = Table::open(text, reader, None, 2)?;
    let sample = table.rows.sample();
    let known = |rows: &Sample<'_>, column: usize| {
        rows.iter().filter_map(|row| graph.vertices.find(row.1.get(column)?)).count()
    };
    let above = sample.iter().take(TITLE_ROWS).position(|row| row.1.len() > 1 && columns::find(&row.1, NODE).is_some());
    let (header, column) = if let Some(above) = above {
        let header = table.take_header(above)?;
        table.rows.expect(2..header.len() + 1, true);
        // Of `id` and `name`, the graph may use either.
        let candidates = columns::candidates(&header, NODE).into_iter().take(TITLE_ROWS);
        let column = candidates.rev().max_by_key(|&column| known(&sample[above + 1..], column));
        (Some(header), column.unwrap_or_default())
    } else if sample.len() > 1
        && sample.iter().all(|row| row.1.len() > 1)
        && known(&sample, 0) == sample.len()
        && known(&sample, 1) == 0
    {
        reader.warn_in(text, "only the first column is read as vertices; a header that names one `id` settles it");
        (None, 0)
    } else {
        return Ok(None);
    };
    let (mut vertices, mut account) = (Vec::new(), reader.budget.account());
    table.for_each_row(header.as_ref(), 0, |_, cells| {
        let name = cells
            .get(column)
            .filter(|name| !name.is_empty())
            .ok_or_else(|| Error::input("the vertex's name is missing"))?;
        Ok(account.push(&mut vertices, VertexId(graph.vertices.find(name).ok_or_else(|| graph.no_vertex(name))?))?)
    })?;
    Ok(Some(vertices))
}
