//! The forest as JSON, one node a line. `docs/paths.md` states the shape.

use std::fmt::{self, Write};

use super::{Names, Part};
use crate::output::{Forest, NodeId, NodeKind};

/// Rises when a key goes away or changes its meaning.
const VERSION: u32 = 1;

pub fn write(out: &mut String, part: Part, forest: &Forest, names: &dyn Names) -> fmt::Result {
    match part {
        Part::Head => {
            write!(out, r#"{{"format":"cfpq-forest","version":{VERSION}"#)?;
            text(out, "start", &forest.rsm().boxes[forest.rsm().start.index()].name)?;
            out.write_str(r#","roots":["#)
        }
        Part::Root { node, is_first } => write!(out, "{}{}", separator(is_first), node.0),
        Part::AfterRoots => out.write_str(r#"],"nodes":["#),
        Part::Node(id) => node(out, id, forest, names),
        Part::Tail => out.write_str("\n]}\n"),
    }
}

fn node(out: &mut String, id: NodeId, forest: &Forest, names: &dyn Names) -> fmt::Result {
    let node = forest.nodes()[id.index()];
    write!(out, "{}\n{{\"id\":{},\"kind\":\"{}\"", separator(id.0 == 0), id.0, node.kind.name())?;
    text(out, "from", &names.vertex(node.from))?;
    text(out, "to", &names.vertex(node.to))?;
    if let Some(symbol) = forest.symbol(node.kind) {
        text(out, "symbol", symbol)?;
    }
    match node.kind {
        NodeKind::Range { state, .. } => write!(out, r#","state":{}"#, state.0)?,
        NodeKind::Intermediate { middle } => text(out, "middle", &names.vertex(middle))?,
        NodeKind::Terminal { trace, .. } => {
            text(out, "label", &names.label(trace.edge))?;
            write!(out, r#","backward":{},"edge":{}"#, trace.backward, trace.edge.0)?;
        }
        NodeKind::Nonterminal(_) | NodeKind::Test(_) | NodeKind::Checkpoint(_) | NodeKind::Epsilon => {}
    }
    out.write_str(r#","children":["#)?;
    for (at, child) in forest.children(id).iter().enumerate() {
        write!(out, "{}{}", separator(at == 0), child.0)?;
    }
    out.write_str("]}")
}

fn text(out: &mut String, key: &str, value: &str) -> fmt::Result {
    write!(out, r#","{key}":{}"#, serde_json::to_string(value).map_err(|_| fmt::Error)?)
}

fn separator(is_first: bool) -> &'static str {
    if is_first { "" } else { "," }
}
