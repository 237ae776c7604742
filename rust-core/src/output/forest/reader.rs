//! Reads a forest from a path index, from its answers downwards.

use std::sync::Arc;

use super::{Forest, ForestNode, NodeId, NodeKind};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{self, EdgeId, NIL, VertexId};
use crate::output::limits::{Ceiling, PathLimits};
use crate::plan::{Action, Plan};
use crate::rsm::Rsm;
use crate::sets::GrowingSet;
use crate::sets::sharded_map::{ShardedMap, ShardedSet};
use crate::solve::Context;
use crate::solve::chart::{BackPointer, Chart, ItemId};

/// Nodes are made when first referred to, and get their children in the order in which they were made.
pub struct Reader {
    pub chart: Chart,
    answers: Vec<ItemId>,
    forest: Forest,
    /// By node.
    sources: Vec<Source>,
    /// By item: its nonterminal node and its range node, or [`UNMADE`].
    item_nodes: Vec<[NodeId; 2]>,
    leaves: ShardedMap<ForestNode, NodeId>,
    vertices: GrowingSet,
    edges: ShardedSet<EdgeId>,
    /// Within a node that has alternatives: the next to be read.
    alternative: Option<u32>,
    limits: PathLimits,
    account: Account,
}

const UNMADE: NodeId = NodeId(u32::MAX);

/// Where a node's children come from.
#[derive(Clone, Copy)]
enum Source {
    Leaf,
    Pointers(ItemId),
    /// An exit that the box can also leave again shares its pointers with its range node.
    Range(ItemId),
    Parts([NodeId; 2]),
}

impl Reader {
    pub fn new(chart: Chart, rsm: Arc<Rsm>, limits: PathLimits, budget: &Budget) -> Self {
        let (answers, sources, item_nodes, leaves, vertices, edges, alternative) = Default::default();
        let (forest, account) = (Forest::empty(rsm, budget), budget.account());
        Self { chart, answers, forest, sources, item_nodes, leaves, vertices, edges, alternative, limits, account }
    }

    pub fn add_root(&mut self, answer: ItemId, plan: &Plan) -> Result<()> {
        let root = self.nonterminal(answer, plan)?;
        self.account.push(&mut self.answers, answer)?;
        self.forest.account.push(&mut self.forest.roots, root)
    }

    /// A reader of the same chart and roots that has read nothing.
    pub fn restarted(self, plan: &Plan) -> Result<Self> {
        let mut fresh = Self::new(self.chart, self.forest.rsm, self.limits, self.account.budget());
        self.answers.iter().try_for_each(|&answer| fresh.add_root(answer, plan))?;
        Ok(fresh)
    }

    /// Adds children to the first unfinished node, and tells whether there was one.
    pub fn read(&mut self, context: Context<'_>) -> Result<bool> {
        let (plan, at) = (context.plan, self.forest.ends.len());
        let Some(&source) = self.sources.get(at) else { return Ok(false) };
        match source {
            Source::Leaf => self.register(self.forest.nodes[at], context)?,
            Source::Parts(parts) => self.forest.account.extend(&mut self.forest.children, &parts)?,
            Source::Range(item) => {
                let range = self.prefix(item, plan)?.map_or_else(|| self.epsilon(item), Ok)?;
                self.forest.account.push(&mut self.forest.children, range)?;
            }
            Source::Pointers(item) => {
                let (pointer, next) = match self.alternative {
                    None => (self.chart.item(item).pointer, self.chart.last_alternative(item)),
                    Some(at) => {
                        (self.chart.alternatives()[at as usize].pointer, self.chart.alternatives()[at as usize].next)
                    }
                };
                let child = self.pointer(item, pointer, plan)?;
                self.forest.account.push(&mut self.forest.children, child)?;
                self.alternative = (next != NIL).then_some(next);
            }
        }
        if self.alternative.is_none() {
            let end = ids::check(self.forest.children.len(), "links in the forest")?;
            self.forest.account.push(&mut self.forest.ends, end)?;
        }
        Ok(true)
    }

    /// Every vertex of the forest is an end of some leaf.
    fn register(&mut self, leaf: ForestNode, context: Context<'_>) -> Result<()> {
        if let NodeKind::Terminal { trace, .. } = leaf.kind
            && self.edges.insert(trace.edge, &mut self.account)?
        {
            self.forest.account.push(&mut self.forest.edges, trace.edge)?;
        }
        let ends = [leaf.from, leaf.to].map(|end| context.origin(end));
        self.vertices.extend(&ends, context.origin_count, &mut self.account)
    }

    pub fn finish(mut self, context: Context<'_>) -> Result<Forest> {
        for node in self.forest.nodes.iter_mut().filter(|_| context.remembers()) {
            (node.from, node.to) = (context.origin(node.from), context.origin(node.to));
            if let NodeKind::Intermediate { middle } = &mut node.kind {
                *middle = context.origin(*middle);
            }
        }
        self.forest.account.extend(&mut self.forest.vertices, self.vertices.pending())?;
        Ok(self.forest)
    }

    fn nonterminal(&mut self, item: ItemId, plan: &Plan) -> Result<NodeId> {
        let state = plan.state(self.chart.item(item).key.place.state);
        let kind = NodeKind::Nonterminal(plan.boxes[state.owner.index()].origin);
        let source = if state.moves().is_empty() { Source::Pointers(item) } else { Source::Range(item) };
        self.item_node(item, 0, kind, source, plan)
    }

    /// The node for all that leads up to an item, or `None` if that is nothing at all. One symbol needs no range.
    fn prefix(&mut self, item: ItemId, plan: &Plan) -> Result<Option<NodeId>> {
        let item = self.skip_back(item, plan);
        if let Some(pointer) = self.only_pointer(item) {
            if pointer.is_begin() {
                return Ok(None);
            }
            if self.is_bare(pointer.left, plan) {
                return self.symbol(item, pointer, plan);
            }
        }
        let state = plan.state(self.chart.item(item).key.place.state);
        let kind = NodeKind::Range { owner: plan.boxes[state.owner.index()].origin, state: state.origin };
        self.item_node(item, 1, kind, Source::Pointers(item), plan).map(Some)
    }

    fn pointer(&mut self, item: ItemId, pointer: BackPointer, plan: &Plan) -> Result<NodeId> {
        if pointer.is_begin() {
            return self.epsilon(item);
        }
        match (self.prefix(pointer.left, plan)?, self.symbol(item, pointer, plan)?) {
            (Some(prefix), Some(symbol)) => {
                let parts = if plan.backward { [symbol, prefix] } else { [prefix, symbol] };
                let kind = NodeKind::Intermediate { middle: self.vertex(pointer.left) };
                self.add(spanning(kind, self.origin(item), self.vertex(item), plan), Source::Parts(parts))
            }
            (Some(only), None) | (None, Some(only)) => Ok(only),
            (None, None) => self.epsilon(item),
        }
    }

    /// The node for the last move of a pointer, unless that stands for no symbol.
    fn symbol(&mut self, item: ItemId, pointer: BackPointer, plan: &Plan) -> Result<Option<NodeId>> {
        let kind = match plan.moves[pointer.via().index()].action {
            action @ Action::Test(_) if plan.is_silent(action) => return Ok(None),
            Action::Skip => return Ok(None),
            Action::Call(_) => return self.nonterminal(pointer.end(), plan).map(Some),
            Action::Step(terminal) => {
                NodeKind::Terminal { terminal: plan.terminal_origins[terminal.index()], trace: pointer.trace() }
            }
            Action::Test(terminal) => NodeKind::Test(plan.terminal_origins[terminal.index()]),
            Action::Checkpoint(checkpoint) => NodeKind::Checkpoint(checkpoint),
        };
        self.leaf(spanning(kind, self.vertex(pointer.left), self.vertex(item), plan)).map(Some)
    }

    fn epsilon(&mut self, item: ItemId) -> Result<NodeId> {
        self.leaf(ForestNode { kind: NodeKind::Epsilon, from: self.vertex(item), to: self.vertex(item) })
    }

    fn only_pointer(&self, item: ItemId) -> Option<BackPointer> {
        (self.chart.last_alternative(item) == NIL).then(|| self.chart.item(item).pointer)
    }

    /// The item that has the same derivations, without the moves at their end that stand for no symbol.
    fn skip_back(&self, mut item: ItemId, plan: &Plan) -> ItemId {
        let skips =
            |pointer: &BackPointer| !pointer.is_begin() && plan.is_silent(plan.moves[pointer.via().index()].action);
        while let Some(pointer) = self.only_pointer(item).filter(skips) {
            item = pointer.left;
        }
        item
    }

    fn is_bare(&self, item: ItemId, plan: &Plan) -> bool {
        self.only_pointer(self.skip_back(item, plan)).is_some_and(|pointer| pointer.is_begin())
    }

    fn item_node(&mut self, item: ItemId, slot: usize, kind: NodeKind, source: Source, plan: &Plan) -> Result<NodeId> {
        self.account.lengthen(&mut self.item_nodes, item.index() + 1, [UNMADE; 2])?;
        if self.item_nodes[item.index()][slot] == UNMADE {
            let node = spanning(kind, self.origin(item), self.vertex(item), plan);
            self.item_nodes[item.index()][slot] = self.add(node, source)?;
        }
        Ok(self.item_nodes[item.index()][slot])
    }

    fn leaf(&mut self, node: ForestNode) -> Result<NodeId> {
        let new = NodeId::new(self.sources.len());
        let id = *self.leaves.entry(node, new, &mut self.account)?;
        if id == new { self.add(node, Source::Leaf) } else { Ok(id) }
    }

    fn add(&mut self, node: ForestNode, source: Source) -> Result<NodeId> {
        let id = NodeId::checked(self.sources.len(), "nodes in the forest")?;
        Ceiling::FOREST_NODES.check(id.0 + 1, self.limits.forest_nodes)?;
        self.account.push(&mut self.sources, source)?;
        self.forest.account.push(&mut self.forest.nodes, node)?;
        Ok(id)
    }

    fn vertex(&self, item: ItemId) -> VertexId {
        self.chart.item(item).key.vertex
    }

    fn origin(&self, item: ItemId) -> VertexId {
        self.chart.call(self.chart.item(item).key.call).vertex
    }
}

/// A node over a stretch that the search entered at `first` and left at `last`.
fn spanning(kind: NodeKind, first: VertexId, last: VertexId, plan: &Plan) -> ForestNode {
    let (from, to) = if plan.backward { (last, first) } else { (first, last) };
    ForestNode { kind, from, to }
}
