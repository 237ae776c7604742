//! A graph as the two files of `neo4j-admin database import`.

use std::io::{self, Result, Write};

use cfpq_core::ids::EdgeId;
use cfpq_core::rsm::value::{Float, Value};

use crate::store::{Graph, Properties};

/// A vertex's name is the property `name`, or `vertex` if a table of nodes has brought a `name` of its own.
pub fn nodes(graph: &Graph, file: &mut dyn Write) -> Result<()> {
    let is_free = |key: &String| graph.node_properties.column(key).is_none();
    let key =
        ["name".to_owned()].into_iter().chain((0..).map(|marks| format!("{}vertex", "_".repeat(marks)))).find(is_free);
    let (mut account, mut held) = (graph.account.budget().account(), Vec::new());
    account.reserve(&mut held, graph.node_labels.values().map(Vec::len).sum()).map_err(io::Error::other)?;
    for (label, holders) in &graph.node_labels {
        held.extend(holders.iter().map(|&vertex| (vertex.0, label)));
    }
    held.sort_unstable();
    let mut held = held.into_iter().peekable();
    let rows = (0..).zip(graph.vertices.iter()).map(|(vertex, name)| {
        let labels = Vec::from_iter(std::iter::from_fn(|| Some(held.next_if(|each| each.0 == vertex)?.1.as_str())));
        format!("{},{}", quoted(name), if labels.is_empty() { String::new() } else { quoted(&labels.join(";")) })
    });
    table(&format!("{}:ID,:LABEL", key.unwrap_or_default()), rows, &graph.node_properties, file)
}

pub fn relationships(graph: &Graph, file: &mut dyn Write) -> Result<()> {
    let rows = (0..).zip(graph.tails.iter().zip(&graph.heads)).map(|(edge, (tail, head))| {
        [graph.vertices.name(tail.0), graph.vertices.name(head.0), graph.label(EdgeId(edge))].map(quoted).join(",")
    });
    table(":START_ID,:END_ID,:TYPE", rows, &graph.edge_properties, file)
}

fn table(
    header: &str,
    rows: impl Iterator<Item = String>,
    properties: &Properties,
    file: &mut dyn Write,
) -> Result<()> {
    write!(file, "{header}")?;
    let columns = || properties.columns().iter().filter(|column| !column.repeats_labels);
    for column in columns() {
        write!(file, ",{}", quoted(&format!("{}:{}", column.key, column_type(column.values()))))?;
    }
    for (at, row) in rows.enumerate() {
        write!(file, "\n{row}")?;
        for column in columns() {
            write!(file, ",{}", column.get(at).and_then(cell).map_or(String::new(), |cell| quoted(&cell)))?;
        }
    }
    writeln!(file)
}

/// A column of the importer has one type, so mixed numbers become floats, and any other mixture text.
fn column_type<'v>(values: impl Iterator<Item = &'v Value>) -> String {
    let widen = |left: String, right: String| match [&*left, &*right] {
        _ if left == right => left,
        ["long" | "double", "long" | "double"] => "double".to_owned(),
        _ => "string".to_owned(),
    };
    values.filter_map(type_of).reduce(widen).unwrap_or("string".to_owned())
}

fn type_of(value: &Value) -> Option<String> {
    Some(match value {
        Value::Null => return None,
        Value::Boolean(_) => "boolean".to_owned(),
        Value::Integer(_) => "long".to_owned(),
        Value::Float(_) => "double".to_owned(),
        Value::List(items) => format!("{}[]", column_type(items.iter())),
        Value::Moment(moment) => format!("{:?}", moment.kind).to_lowercase(),
        Value::Duration(_) => "duration".to_owned(),
        _ => "string".to_owned(),
    })
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn cell(value: &Value) -> Option<String> {
    match value {
        Value::Boolean(value) => Some(value.to_string()),
        Value::Integer(value) => Some(value.to_string()),
        Value::Float(Float(value)) => Some(format!("{value:?}").replace("inf", "Infinity")),
        Value::String(text) => Some(text.to_string()),
        Value::List(items) => Some(Vec::from_iter(items.iter().filter_map(cell)).join(";")),
        other => other.temporal_text(),
    }
}
