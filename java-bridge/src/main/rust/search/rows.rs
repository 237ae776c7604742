//! Results as the words that `Pairs`, `Paths`, `Subgraph` and `Forest` read in Java, with the store's own ids.

use std::borrow::Cow;

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{EdgeId, VertexId};
use cfpq_core::output::{Event, Export, Forest, Format, Names, NodeId, NodeKind, Path, Subgraph};
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::protocol::{KIND_BITS, NONE, REQUEST_ITEMS, Reply, event};
use crate::vertex_map::VertexMap;
use crate::words::Write;

/// The forest's nodes go over in replies of about so many words.
const FOREST_WORDS: usize = 1 << 15;

pub fn write_pairs(pairs: &[(VertexId, VertexId)], vertices: &VertexMap, rows: &mut Vec<i64>) {
    rows.extend(pairs.iter().flat_map(|&(first, second)| [vertices.node(first), vertices.node(second)]));
}

pub fn write_verdicts(pairs: &[(VertexId, VertexId, bool)], vertices: &VertexMap, rows: &mut Vec<i64>) {
    rows.extend(pairs.iter().flat_map(|pair| [vertices.node(pair.0), vertices.node(pair.1), pair.2.into()]));
}

pub fn path_words(path: Path<'_>) -> usize {
    5 + 2 * (path.steps.len() + path.checkpoints.len()) + path.tree.len()
}

pub fn write_path(path: Path<'_>, vertices: &VertexMap, rows: &mut Vec<i64>) {
    rows.extend([vertices.node(path.start), path.cost.to_bits().cast_signed()]);
    rows.put_size(2 * path.steps.len());
    for step in path.steps {
        rows.put(if step.backward { !edge(step.edge) } else { edge(step.edge) });
        rows.put(vertices.node(step.to));
    }
    rows.put_size(2 * path.checkpoints.len());
    rows.extend(path.checkpoints.iter().flat_map(|mark| [mark.checkpoint.0.into(), vertices.node(mark.vertex)]));
    rows.put_size(path.tree.len());
    rows.extend(path.tree.iter().map(|event| {
        let (kind, symbol) = match *event {
            Event::Enter(nonterminal) => (event::ENTER, nonterminal.0),
            Event::Leave(_) => (event::LEAVE, 0),
            Event::Step(_) => (event::STEP, 0),
            Event::Test(_) => (event::TEST, 0),
            Event::Checkpoint(checkpoint) => (event::CHECKPOINT, checkpoint.0),
        };
        i64::from(symbol) << KIND_BITS | kind
    }));
}

/// Edges are told from nodes by being complemented.
pub fn write_subgraph(part: &Subgraph, vertices: &VertexMap, rows: &mut Vec<i64>) {
    rows.extend(part.vertices().iter().map(|&vertex| vertices.node(vertex)));
    rows.extend(part.edges().iter().map(|found| !edge(found.id)));
}

fn edge(id: EdgeId) -> i64 {
    id.0.cast_signed()
}

/// A finished forest on its way out.
pub struct ForestRows {
    forest: Forest,
    form: Form,
    account: Account,
}

enum Form {
    Nodes { next: usize, sorted_roots: Vec<NodeId> },
    Text { export: Export, names: ForestNames },
}

#[derive(Default)]
struct ForestNames {
    vertices: FxHashMap<VertexId, String>,
    labels: FxHashMap<EdgeId, String>,
}

impl ForestRows {
    pub fn new(forest: Forest, format: Option<Format>, budget: &Budget) -> Self {
        let form = match format {
            Some(format) => Form::Text { export: Export::new(format), names: ForestNames::default() },
            None => {
                let mut sorted_roots = forest.roots().to_vec();
                sorted_roots.sort_unstable();
                Form::Nodes { next: 0, sorted_roots }
            }
        };
        Self { forest, form, account: budget.account() }
    }

    /// `named` holds the answer to the last request for names.
    pub fn advance(&mut self, named: &mut Vec<String>, vertices: &VertexMap, body: &mut Vec<i64>) -> Result<Reply> {
        let forest = &self.forest;
        match &mut self.form {
            Form::Nodes { next, sorted_roots } => {
                while *next < forest.nodes().len() && body.len() < FOREST_WORDS {
                    let id = NodeId::new(*next);
                    write_node(forest, id, sorted_roots.binary_search(&id).is_ok(), vertices, body);
                    *next += 1;
                }
                Ok(if *next < forest.nodes().len() { Reply::Rows } else { Reply::LastRows })
            }
            Form::Text { export, names } => {
                names.learn(forest, named, &mut self.account)?;
                if names.request(forest, vertices, body) {
                    return Ok(Reply::NamesWanted);
                }
                let Some(piece) = export.next_piece(forest, names)? else { return Ok(Reply::LastRows) };
                body.put_str(piece);
                Ok(Reply::Rows)
            }
        }
    }
}

fn write_node(forest: &Forest, id: NodeId, is_root: bool, vertices: &VertexMap, rows: &mut Vec<i64>) {
    let node = forest.nodes()[id.index()];
    rows.put_str(node.kind.name());
    rows.put_str(forest.symbol(node.kind).unwrap_or_default());
    rows.extend([is_root.into(), vertices.node(node.from), vertices.node(node.to)]);
    rows.extend(match node.kind {
        NodeKind::Intermediate { middle } => [vertices.node(middle), NONE, 0],
        NodeKind::Terminal { trace, .. } => [NONE, edge(trace.edge), trace.backward.into()],
        _ => [NONE, NONE, 0],
    });
    rows.put_size(forest.children(id).len());
    rows.extend(forest.children(id).iter().map(|child| i64::from(child.0)));
}

impl ForestNames {
    /// Asks for the vertices' names in the forest's order, and then for the edges'.
    fn request(&self, forest: &Forest, vertices: &VertexMap, request: &mut Vec<i64>) -> bool {
        let (unnamed, unlabelled) = (&forest.vertices()[self.vertices.len()..], &forest.edges()[self.labels.len()..]);
        if !unnamed.is_empty() {
            request.put(true);
            request.extend(unnamed.iter().take(REQUEST_ITEMS).map(|&vertex| vertices.node(vertex)));
        } else if !unlabelled.is_empty() {
            request.put(false);
            request.extend(unlabelled.iter().take(REQUEST_ITEMS).map(|&id| edge(id)));
        }
        !unnamed.is_empty() || !unlabelled.is_empty()
    }

    fn learn(&mut self, forest: &Forest, named: &mut Vec<String>, account: &mut Account) -> Result<()> {
        for name in named.drain(..) {
            if let Some(&vertex) = forest.vertices().get(self.vertices.len()) {
                account.reserve_entry(&mut self.vertices)?;
                self.vertices.insert(vertex, name);
            } else {
                account.reserve_entry(&mut self.labels)?;
                self.labels.insert(forest.edges()[self.labels.len()], name);
            }
        }
        Ok(())
    }
}

impl Names for ForestNames {
    fn vertex(&self, vertex: VertexId) -> Cow<'_, str> {
        Cow::Borrowed(&self.vertices[&vertex])
    }

    fn label(&self, edge: EdgeId) -> Cow<'_, str> {
        Cow::Borrowed(&self.labels[&edge])
    }
}
