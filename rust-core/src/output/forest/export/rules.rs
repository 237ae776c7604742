//! The forest as the grammar of the intersection: its words are the labels along the matching paths.

use std::fmt::{self, Write};

use super::{Names, Part};
use crate::grammar::written_name;
use crate::output::{Forest, NodeId, NodeKind};

pub fn write(out: &mut String, part: Part, forest: &Forest, names: &dyn Names) -> fmt::Result {
    match part {
        // A rule that derives nothing: the language of no path at all.
        Part::Head if forest.roots().is_empty() => out.write_str("S -> S\n"),
        Part::Root { node, .. } => {
            out.write_str("S ->")?;
            symbol(out, node, forest, names)?;
            out.write_char('\n')
        }
        Part::Node(id) => rule(out, id, forest, names),
        Part::Head | Part::AfterRoots | Part::Tail => Ok(()),
    }
}

fn rule(out: &mut String, id: NodeId, forest: &Forest, names: &dyn Names) -> fmt::Result {
    let Some(head) = head(id, forest, names) else { return Ok(()) };
    write!(out, "{} ->", written_name(&head))?;
    for (at, &child) in forest.children(id).iter().enumerate() {
        if at > 0 {
            out.write_str("\n    |")?;
        }
        symbol(out, child, forest, names)?;
    }
    out.write_char('\n')
}

/// The name of a node that has a rule. It ends in the node's id, as variables and odd names can make the rest equal.
fn head(id: NodeId, forest: &Forest, names: &dyn Names) -> Option<String> {
    let node = forest.nodes()[id.index()];
    let state = match node.kind {
        NodeKind::Nonterminal(_) => String::new(),
        NodeKind::Range { state, .. } => format!(":{}", state.0),
        _ => return None,
    };
    let (from, to, symbol) = (names.vertex(node.from), names.vertex(node.to), forest.symbol(node.kind)?);
    Some(format!("({from}, {symbol}{state}, {to}) {}", id.0).replace(char::is_control, " "))
}

/// Recurses once at most: the children of an intermediate node are never intermediate.
fn symbol(out: &mut String, id: NodeId, forest: &Forest, names: &dyn Names) -> fmt::Result {
    match forest.nodes()[id.index()].kind {
        NodeKind::Nonterminal(_) | NodeKind::Range { .. } => {
            write!(out, " {}", written_name(&head(id, forest, names).unwrap_or_default()))
        }
        NodeKind::Intermediate { .. } => {
            forest.children(id).iter().try_for_each(|&part| symbol(out, part, forest, names))
        }
        NodeKind::Terminal { trace, .. } => step(out, &names.label(trace.edge), trace.backward),
        kind @ NodeKind::Checkpoint(_) => write!(out, " @{}", written_name(forest.symbol(kind).unwrap_or_default())),
        NodeKind::Test(_) | NodeKind::Epsilon => out.write_str(" eps"),
    }
}

/// A name that could be taken for a nonterminal or for a reverse is written as a pattern, where it is always a type.
fn step(out: &mut String, label: &str, backward: bool) -> fmt::Result {
    let name = written_name(label);
    match (name == label && label != "S" && !label.ends_with("_r"), backward) {
        (true, false) => write!(out, " {name}"),
        (true, true) => write!(out, " ^{name}"),
        (false, false) => write!(out, " -[:{name}]->"),
        (false, true) => write!(out, " <-[:{name}]-"),
    }
}
