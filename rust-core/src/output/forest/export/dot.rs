//! The forest as a Graphviz picture.

use std::fmt::{self, Write};

use super::{Names, Part};
use crate::output::{Forest, NodeId, NodeKind};
use crate::text::dot::quoted;

const HEAD: &str = r##"digraph forest {
  graph [ordering=out, ranksep=0.3, nodesep=0.25];
  node [fontname="Helvetica", fontsize=11, style=filled, height=0.3, width=0.3, margin="0.08,0.03"];
  edge [arrowsize=0.6, color="#555555"];
"##;

pub fn write(out: &mut String, part: Part, forest: &Forest, names: &dyn Names) -> fmt::Result {
    match part {
        Part::Head => out.write_str(HEAD),
        Part::Root { node, .. } => writeln!(out, "  n{} [peripheries=2];", node.0),
        Part::AfterRoots => Ok(()),
        Part::Node(id) => node(out, id, forest, names),
        Part::Tail => out.write_str("}\n"),
    }
}

fn node(out: &mut String, id: NodeId, forest: &Forest, names: &dyn Names) -> fmt::Result {
    let node = forest.nodes()[id.index()];
    let (from, to, symbol) =
        (names.vertex(node.from), names.vertex(node.to), forest.symbol(node.kind).unwrap_or_default());
    let (label, shape, colour) = match node.kind {
        NodeKind::Nonterminal(_) => (format!("{from}, {symbol}, {to}"), "ellipse", "#cfe2ff"),
        NodeKind::Range { state, .. } => (format!("{from}, {symbol}:{}, {to}", state.0), "box", "#f0f0f0"),
        NodeKind::Intermediate { middle } => (names.vertex(middle).into_owned(), "diamond", "#ffffff"),
        NodeKind::Terminal { trace, .. } => {
            let (mark, label) = (if trace.backward { "^" } else { "" }, names.label(trace.edge));
            (format!("{from}, {mark}{label}, {to}"), "box", "#d1f0d1")
        }
        NodeKind::Test(_) => (format!("test at {from}"), "note", "#fff2c2"),
        NodeKind::Checkpoint(_) => (format!("@{symbol} at {from}"), "note", "#fff2c2"),
        NodeKind::Epsilon => (format!("ε at {from}"), "plaintext", "#ffffff"),
    };
    writeln!(out, r#"  n{} [label={}, shape={shape}, fillcolor="{colour}"];"#, id.0, quoted(&label))?;
    let style = if forest.children(id).len() > 1 && !matches!(node.kind, NodeKind::Intermediate { .. }) {
        " [style=dashed]"
    } else {
        ""
    };
    forest.children(id).iter().try_for_each(|child| writeln!(out, "  n{} -> n{}{style};", id.0, child.0))
}
