//! The JSON of APOC's export: a record for each node and each relationship. A vertex is named by its node's id.

use cfpq_core::budget::Account;
use cfpq_core::ids::VertexId;
use cfpq_core::rsm::value::Value;
use cfpq_core::text::spelling::cite;

use super::json::{self, Json};
use super::{Reader, Text};
use crate::error::{Result, refuse};
use crate::store::{Builder, Properties};

pub fn read(text: &Text, reader: &Reader<'_>, builder: &mut Builder) -> Result<()> {
    let mut export = Export { builder, left_out: None };
    json::records(text, reader.budget, &mut |record| export.add(record))?;
    if let Some(key) = export.left_out {
        reader.warn_in(text, &format!("a property that is a map or a point is left out, such as {key}"));
    }
    Ok(())
}

struct Export<'b> {
    builder: &'b mut Builder,
    /// The first property that has no value here.
    left_out: Option<String>,
}

impl Export<'_> {
    fn add(&mut self, record: &Json) -> Result<()> {
        match record.get("type").and_then(Json::text) {
            Some("node") => self.node(record).map(drop),
            Some("relationship") => self.relationship(record),
            // The export of a query has its nodes and relationships in columns.
            None if !record.members().is_empty()
                && record.members().iter().all(|column| column.1.get("type").is_some()) =>
            {
                record.members().iter().try_for_each(|column| self.add(&column.1))
            }
            _ => refuse!(
                "this JSON is not an export of APOC, whose records have the `type` node or relationship; write other graphs as GraphML or as a table of edges"
            ),
        }
    }

    /// A relationship's ends are nodes too, with as much as the export chose to repeat.
    fn node(&mut self, node: &Json) -> Result<VertexId> {
        let vertex = match node.get("id") {
            Some(Json::Scalar(Value::String(id))) => self.builder.add_vertex(id)?,
            Some(Json::Scalar(Value::Integer(id))) => self.builder.add_vertex(&id.to_string())?,
            _ => refuse!("a node has no `id`"),
        };
        for label in node.get("labels").map_or(&[][..], Json::items).iter().filter_map(Json::text) {
            self.builder.add_label(vertex, label)?;
        }
        let Builder { node_properties, account, .. } = self.builder;
        store(node, vertex.index(), node_properties, account, &mut self.left_out).map(|()| vertex)
    }

    fn relationship(&mut self, record: &Json) -> Result<()> {
        let (Some(start), Some(end), Some(label)) =
            (record.get("start"), record.get("end"), record.get("label").and_then(Json::text))
        else {
            refuse!("a relationship needs a `start`, an `end` and a `label`")
        };
        let ends = [self.node(start)?, self.node(end)?];
        let edge = self.builder.join(ends, label)?;
        store(record, edge, &mut self.builder.edge_properties, &mut self.builder.account, &mut self.left_out)
    }
}

fn store(
    record: &Json,
    at: usize,
    properties: &mut Properties,
    account: &mut Account,
    left_out: &mut Option<String>,
) -> Result<()> {
    for (key, json) in record.get("properties").map_or(&[][..], Json::members) {
        match json.to_value() {
            Some(Value::Null) => {}
            Some(value) => {
                let column = properties.intern(key, account)?;
                properties.set(column, at, value, account)?;
            }
            None => *left_out = left_out.take().or_else(|| Some(cite(key))),
        }
    }
    Ok(())
}
