//! The JSON of APOC's export: a record for each node and each relationship. A vertex is named by its node's id.

use std::borrow::Cow;

use cfpq_core::budget::Account;
use cfpq_core::ids::VertexId;
use cfpq_core::rsm::value::Value;
use cfpq_core::text::spelling::cite;

use super::json::{self, Json};
use super::{Reader, Text};
use crate::error::{Result, refuse};
use crate::store::{Builder, Names, Properties};

pub fn read(text: &Text, reader: &Reader<'_>, builder: &mut Builder) -> Result<()> {
    let mut export =
        Export { builder, relationships: Names::new(text.content.len() / 16, reader.budget), left_out: None };
    json::records(text, reader.budget, &mut |record| export.add(record))?;
    if let Some(key) = export.left_out {
        reader.warn_in(text, &format!("a property that is a map or a point is left out, such as {key}"));
    }
    Ok(())
}

struct Export<'b> {
    builder: &'b mut Builder,
    /// The ids of those read so far. The rows of a query may repeat one.
    relationships: Names,
    /// The first property that has no value here.
    left_out: Option<String>,
}

impl Export<'_> {
    fn add(&mut self, record: &Json) -> Result<()> {
        let is_null = |column: &(String, Json)| matches!(column.1, Json::Scalar(Value::Null));
        if self.gather(record)? || !record.members().is_empty() && record.members().iter().all(is_null) {
            return Ok(());
        }
        refuse!(
            "this JSON is not an export of APOC, whose records have the `type` node or relationship; write other graphs as GraphML or as a table of edges"
        )
    }

    /// Returns whether `json` holds a node or a relationship. A query's row has them in columns, lists and paths.
    fn gather(&mut self, json: &Json) -> Result<bool> {
        match json.get("type").and_then(Json::text) {
            Some("node") => self.node(json).map(|_| true),
            Some("relationship") => self.relationship(json).map(|()| true),
            _ => {
                let mut parts = json.members().iter().map(|member| &member.1).chain(json.items());
                parts.try_fold(false, |has_any, part| Ok(self.gather(part)? || has_any))
            }
        }
    }

    /// A relationship's ends are nodes too, with as much as the export chose to repeat.
    fn node(&mut self, node: &Json) -> Result<VertexId> {
        let Some(id) = id(node) else { refuse!("a node has no `id`") };
        let vertex = self.builder.add_vertex(&id)?;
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
        if let Some(id) = id(record) {
            let known = self.relationships.len();
            if (self.relationships.intern(&id)? as usize) < known {
                return Ok(());
            }
        }
        let ends = [self.node(start)?, self.node(end)?];
        let edge = self.builder.join(ends, label)?;
        store(record, edge, &mut self.builder.edge_properties, &mut self.builder.account, &mut self.left_out)
    }
}

fn id(record: &Json) -> Option<Cow<'_, str>> {
    match record.get("id")? {
        Json::Scalar(Value::Integer(id)) => Some(id.to_string().into()),
        other => other.text().map(Cow::from),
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
