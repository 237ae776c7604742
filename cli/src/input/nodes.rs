//! Files with a row for each vertex: labels and properties, or just a list.

use anyhow::{Context, Result, bail};
use cfpq_core::ids::VertexId;
use cfpq_core::text::spelling::{cite, hint};
use rustc_hash::FxHashSet;

use super::cells::PropertyColumns;
use super::columns::{self, NODE, NODE_LABELS};
use super::rows::{Cells, Rows};
use super::{Reader, Text};
use crate::args::Separator;
use crate::graph::{Builder, Graph};

pub fn read(text: &Text, reader: &Reader<'_>, builder: &mut Builder) -> Result<()> {
    let mut rows = Rows::new(&text.content, None, 2);
    let header =
        columns::header(&mut rows, text, reader, |cells| columns::find(cells, NODE).is_some())?.unwrap_or_default();
    let name =
        columns::find(&header, NODE).context("there is no header with a column named id, node, vertex or name")?;
    let labels = columns::find(&header, NODE_LABELS);
    // The name is a property too, under the key before Neo4j's mark: `title:ID`.
    let mut keys: Cells<'_> = header.clone();
    if let Some((key, _)) = header[name].split_once(':') {
        keys[name] = if key.is_empty() { "".into() } else { format!("{key}:string").into() };
    }
    let mut properties = PropertyColumns::new(&keys, labels.as_slice(), &mut builder.node_properties)?;
    let (mut cells, mut seen) = (Vec::new(), FxHashSet::default());
    while rows.read(&mut cells)? {
        let mut add = || {
            if cells.len() > header.len() {
                bail!("{} cells under a header of {}", cells.len(), header.len());
            }
            let name = cells.get(name).filter(|name| !name.is_empty()).context("the vertex's name is missing")?;
            let vertex = VertexId(builder.vertices.intern(name)?);
            if !seen.insert(vertex) {
                bail!("a second row for the vertex {}", cite(name));
            }
            let labels = labels.and_then(|at| cells.get(at)).map_or("", |cell| cell);
            for label in labels.split([';', ':']).map(str::trim).filter(|label| !label.is_empty()) {
                let holders = builder.node_labels.entry(label.to_owned()).or_default();
                if holders.last() != Some(&vertex) {
                    builder.account.push(holders, vertex)?;
                }
            }
            properties.store((rows.line, &cells), vertex.index(), &mut builder.node_properties, &mut builder.account)
        };
        add().with_context(|| format!("line {}", rows.line))?;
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
    let mut vertices = Vec::new();
    for (number, line) in lines.skip(first) {
        let split = |separator| {
            let (mut rows, mut cells) = (Rows::new(line, Some(separator), 1), Vec::new());
            rows.read(&mut cells).ok()?;
            cells.iter().filter(|cell| !cell.is_empty()).map(|cell| find(cell)).collect::<Option<Vec<_>>>()
        };
        let separators = [Separator::Tab, Separator::Comma, Separator::Semicolon, Separator::Space];
        let found = find(line).map(|vertex| vec![vertex]).or_else(|| separators.into_iter().find_map(split));
        vertices.extend(found.with_context(|| {
            format!(
                "{}: line {number}: the graph has no vertex {}{}",
                text.name,
                cite(line),
                hint(line, graph.vertices.iter())
            )
        })?);
    }
    Ok(vertices)
}
