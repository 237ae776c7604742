//! A case's graph as files. The program's tests use this too.

use std::collections::BTreeSet;

use cfpq_judge::graph::{Graph, Literal, Properties};

/// The table of edges and that of nodes, if tables can hold the graph.
pub fn tables(graph: &Graph) -> Option<[String; 2]> {
    // A cell cannot be empty text, and a column of a table cannot mix numbers with text that looks like them.
    let is_unwritable =
        |value: &Literal| matches!(value, Literal::Text(text) if text.is_empty() || text.parse::<f64>().is_ok());
    let edges = graph
        .edges
        .iter()
        .map(|edge| (format!("{},{},\"{}\"", edge.tail, edge.head, edge.label.replace('"', "\"\"")), &edge.properties));
    let nodes =
        graph.nodes.iter().map(|(vertex, node)| (format!("{vertex},{}", node.labels.join(";")), &node.properties));
    let fits = !edges.clone().chain(nodes.clone()).flat_map(|row| row.1.values()).any(is_unwritable);
    fits.then(|| [table(":START_ID,:END_ID,:TYPE", edges.collect()), table(":ID,:LABEL", nodes.collect())])
}

/// A table of the rows' leading cells and their properties.
fn table(header: &str, rows: Vec<(String, &Properties)>) -> String {
    let keys: BTreeSet<&String> = rows.iter().flat_map(|row| row.1.keys()).collect();
    let mut table = keys.iter().fold(header.to_owned(), |header, key| format!("{header},{key}"));
    for (cells, properties) in &rows {
        table += &format!("\n{cells}");
        for &key in &keys {
            table += &match properties.get(key) {
                Some(Literal::Text(value)) => format!(",\"{value}\""),
                other => format!(",{}", other.map(Literal::to_string).unwrap_or_default()),
            };
        }
    }
    table
}
