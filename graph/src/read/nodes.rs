//! Files with a row for each vertex: labels and properties, or just a list.

use std::borrow::Cow;

use cfpq_core::ids::VertexId;
use cfpq_core::text::spelling::cite;

use super::cells::PropertyColumns;
use super::columns::{self, NODE, NODE_LABELS};
use super::options::Separator;
use super::rows::{Cells, Rows};
use super::{Reader, Text};
use crate::error::{Error, Result, refuse};
use crate::store::{Builder, Graph};

pub fn read(text: &Text, reader: &Reader<'_>, builder: &mut Builder) -> Result<()> {
    let mut rows = Rows::new(&text.content, None, 2);
    let header =
        columns::header(&mut rows, text, reader, |cells| columns::find(cells, NODE).is_some())?.unwrap_or_default();
    let Some(name) = columns::find(&header, NODE) else {
        refuse!("there is no header with a column named id, node, vertex or name")
    };
    let labels = columns::find(&header, NODE_LABELS);
    // The name is a property too, under the key before Neo4j's mark: `title:ID`.
    let mut keys: Cells<'_> = header.clone();
    if let Some((key, _)) = header[name].split_once(':') {
        keys[name] = if key.is_empty() { "".into() } else { format!("{key}:string").into() };
    }
    let mut properties = PropertyColumns::new(&keys, labels.as_slice(), &mut builder.node_properties)?;
    let (mut cells, mut has_row, mut account) = (Vec::new(), Vec::new(), reader.budget.account());
    while rows.read(&mut cells)? {
        let mut add = || {
            if cells.len() > header.len() {
                refuse!("{} cells under a header of {}", cells.len(), header.len());
            }
            let name = cells
                .get(name)
                .filter(|name| !name.is_empty())
                .ok_or_else(|| Error::input("the vertex's name is missing"))?;
            let vertex = VertexId(builder.vertices.intern(name)?);
            account.lengthen(&mut has_row, vertex.index() + 1, false)?;
            if std::mem::replace(&mut has_row[vertex.index()], true) {
                refuse!("a second row for the vertex {}", cite(name));
            }
            let labels = labels.and_then(|at| cells.get(at)).map_or("", |cell| cell);
            for label in labels.split([';', ':']).map(str::trim).filter(|label| !label.is_empty()) {
                builder.add_label(vertex, label)?;
            }
            properties.store((rows.line, &cells), vertex.index(), &mut builder.node_properties, &mut builder.account)
        };
        add().map_err(|error| error.at(rows.line))?;
    }
    properties.doubt.inspect(|(line, doubt)| reader.warn_at(text, *line, doubt));
    Ok(())
}

/// The vertices that a file names: one a line, or several with any of the usual separators, perhaps under a header.
pub fn vertex_list(text: &Text, graph: &Graph, reader: &Reader<'_>) -> Result<Vec<VertexId>> {
    let find = |name: &str| graph.vertices.find(name).map(VertexId);
    let is_header = |line: &str| find(line).is_none() && columns::find(&vec![line.into()], NODE).is_some();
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
        let split = |separator| {
            let (mut rows, mut cells) = (Rows::of_list(line, separator), Vec::with_capacity(most_cells));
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
