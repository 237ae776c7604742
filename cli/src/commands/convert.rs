//! `cfpq convert --neo4j`: the files of `neo4j-admin database import`.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use cfpq_core::ids::EdgeId;
use cfpq_core::rsm::value::{Float, Value};

use super::{Out, Session};
use crate::graph::{Graph, Properties};
use crate::output::quoted;

pub(super) fn write(session: &Session<'_>, source: &Path, folder: &Path, out: &mut Out) -> Result<()> {
    let graph = session.graph(source)?;
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let mut command = "neo4j-admin database import full neo4j --multiline-fields=true".to_owned();
    for (kind, rows) in [("nodes", nodes as fn(&Graph, &mut dyn Write) -> Result<()>), ("relationships", relationships)]
    {
        // The importer needs absolute paths.
        let path = std::path::absolute(folder.join(format!("{kind}.csv")))?;
        let write = || {
            let inputs = [Some(source), session.reading.nodes.as_deref()].into_iter().flatten();
            let is_input =
                path.canonicalize().is_ok_and(|path| inputs.flat_map(Path::canonicalize).any(|input| input == path));
            anyhow::ensure!(!is_input, "it is an input of this command; choose another folder");
            let mut file = BufWriter::new(File::create(&path)?);
            rows(&graph, &mut file)?;
            Ok(file.flush()?)
        };
        write().with_context(|| format!("cannot write {}", path.display()))?;
        command += &format!(" '--{kind}={}'", path.display().to_string().replace('\'', r"'\''"));
    }
    session.progress.clear();
    Ok(writeln!(out, "{command}")?)
}

/// A vertex's name is the property `name`, or `vertex` if a table of nodes has brought a `name` of its own.
fn nodes(graph: &Graph, file: &mut dyn Write) -> Result<()> {
    let is_free = |key: &String| graph.node_properties.0.iter().all(|column| column.0 != *key);
    let key =
        ["name".to_owned()].into_iter().chain((0..).map(|marks| format!("{}vertex", "_".repeat(marks)))).find(is_free);
    let mut labels = vec![Vec::new(); graph.vertices.len()];
    for (label, holders) in &graph.node_labels {
        holders.iter().for_each(|vertex| labels[vertex.index()].push(label.as_str()));
    }
    let rows = graph.vertices.iter().zip(&labels).map(|(name, labels)| {
        format!("{},{}", quoted(name), if labels.is_empty() { String::new() } else { quoted(&labels.join(";")) })
    });
    table(&format!("{}:ID,:LABEL", key.unwrap_or_default()), rows, &graph.node_properties, file)
}

fn relationships(graph: &Graph, file: &mut dyn Write) -> Result<()> {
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
    for (key, values) in &properties.0 {
        write!(file, ",{}", quoted(&format!("{key}:{}", column_type(values))))?;
    }
    for (at, row) in rows.enumerate() {
        write!(file, "\n{row}")?;
        for (_, values) in &properties.0 {
            write!(file, ",{}", values.get(at).and_then(cell).map_or(String::new(), |cell| quoted(&cell)))?;
        }
    }
    Ok(writeln!(file)?)
}

/// A column of the importer has one type, so mixed numbers become floats, and any other mixture text.
fn column_type(values: &[Value]) -> String {
    let widen = |left: String, right: String| match [&*left, &*right] {
        _ if left == right => left,
        ["long" | "double", "long" | "double"] => "double".to_owned(),
        _ => "string".to_owned(),
    };
    values.iter().filter_map(type_of).reduce(widen).unwrap_or("string".to_owned())
}

fn type_of(value: &Value) -> Option<String> {
    Some(match value {
        Value::Null => return None,
        Value::Boolean(_) => "boolean".to_owned(),
        Value::Integer(_) => "long".to_owned(),
        Value::Float(_) => "double".to_owned(),
        Value::List(items) => format!("{}[]", column_type(items)),
        Value::Moment(moment) => format!("{:?}", moment.kind).to_lowercase(),
        Value::Duration(_) => "duration".to_owned(),
        _ => "string".to_owned(),
    })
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
