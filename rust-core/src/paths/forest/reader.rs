//! Reads a forest from a path index, from its answers downwards.

use std::sync::Arc;

use super::{Forest, ForestNode, NodeId, NodeKind};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{self, EdgeId, VertexId};
use crate::paths::PathLimits;
use crate::paths::chart::{Chart, ItemId, NIL, Way};
use crate::paths::machine::{Action, Machine, MoveId};
use crate::paths::question::Scene;
use crate::rsm::Rsm;
use crate::sets::GrowingSet;
use crate::sharded_map::{ShardedMap, ShardedSet};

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
    /// The ways over a loop that may be listed once for each direction.
    loops: ShardedSet<(ItemId, ItemId, MoveId, EdgeId)>,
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
    Ways(ItemId),
    /// An exit that the box can also leave again shares its ways with its range node.
    Range(ItemId),
    Parts([NodeId; 2]),
}

impl Reader {
    pub fn new(chart: Chart, rsm: Arc<Rsm>, limits: PathLimits, budget: &Budget) -> Self {
        let (answers, sources, item_nodes, leaves, loops, vertices, edges) = Default::default();
        let (forest, alternative, account) = (Forest::empty(rsm, budget), None, budget.account());
        Self {
            chart,
            answers,
            forest,
            sources,
            item_nodes,
            leaves,
            loops,
            vertices,
            edges,
            alternative,
            limits,
            account,
        }
    }

    pub fn add_root(&mut self, answer: ItemId, machine: &Machine) -> Result<()> {
        let root = self.nonterminal(answer, machine)?;
        self.account.push(&mut self.answers, answer)?;
        self.forest.account.push(&mut self.forest.roots, root)
    }

    /// A reader of the same chart and roots that has read nothing.
    pub fn restarted(self, machine: &Machine) -> Result<Self> {
        let mut fresh = Self::new(self.chart, self.forest.rsm, self.limits, self.account.budget());
        self.answers.iter().try_for_each(|&answer| fresh.add_root(answer, machine))?;
        Ok(fresh)
    }

    /// Adds children to the first unfinished node, and tells whether there was one.
    pub fn read(&mut self, scene: &Scene<'_>) -> Result<bool> {
        let (machine, at) = (scene.machine, self.forest.ends.len());
        let Some(&source) = self.sources.get(at) else { return Ok(false) };
        match source {
            Source::Leaf => self.register(self.forest.nodes[at], scene)?,
            Source::Parts(parts) => self.forest.account.extend(&mut self.forest.children, &parts)?,
            Source::Range(item) => {
                let range = self.prefix(item, machine)?.map_or_else(|| self.epsilon(item), Ok)?;
                self.forest.account.push(&mut self.forest.children, range)?;
            }
            Source::Ways(item) => {
                let (way, next) = match self.alternative {
                    None => (self.chart.item(item).way, self.chart.last_alternative(item)),
                    Some(at) => {
                        (self.chart.alternatives()[at as usize].way, self.chart.alternatives()[at as usize].next)
                    }
                };
                if !self.repeats_loop(item, way, machine)? {
                    let child = self.way(item, way, machine)?;
                    self.forest.account.push(&mut self.forest.children, child)?;
                }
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
    fn register(&mut self, leaf: ForestNode, scene: &Scene<'_>) -> Result<()> {
        if let NodeKind::Terminal { trace, .. } = leaf.kind
            && self.edges.insert(trace.edge, &mut self.account)?
        {
            self.forest.account.push(&mut self.forest.edges, trace.edge)?;
        }
        self.vertices.extend(&[leaf.from, leaf.to], scene.vertex_count, &mut self.account)
    }

    pub fn finish(mut self) -> Result<Forest> {
        self.forest.account.extend(&mut self.forest.vertices, self.vertices.members())?;
        Ok(self.forest)
    }

    fn repeats_loop(&mut self, item: ItemId, way: Way, machine: &Machine) -> Result<bool> {
        if way.is_begin() || !machine.moves[way.via().index()].undirected || self.vertex(way.left) != self.vertex(item)
        {
            return Ok(false);
        }
        Ok(!self.loops.insert((item, way.left, way.via(), way.trace().edge), &mut self.account)?)
    }

    fn nonterminal(&mut self, item: ItemId, machine: &Machine) -> Result<NodeId> {
        let place = &machine.places[self.chart.item(item).key.place.index()];
        let kind = NodeKind::Nonterminal(machine.boxes[place.owner.index()].origin);
        let source = if place.moves().is_empty() { Source::Ways(item) } else { Source::Range(item) };
        self.item_node(item, 0, kind, source, machine)
    }

    /// The node for all that leads up to an item, or `None` if that is nothing at all. One symbol needs no range.
    fn prefix(&mut self, item: ItemId, machine: &Machine) -> Result<Option<NodeId>> {
        let item = self.skip_back(item, machine);
        if let Some(way) = self.only_way(item) {
            if way.is_begin() {
                return Ok(None);
            }
            if self.is_bare(way.left, machine) {
                return self.symbol(item, way, machine);
            }
        }
        let place = &machine.places[self.chart.item(item).key.place.index()];
        let kind = NodeKind::Range { owner: machine.boxes[place.owner.index()].origin, state: place.state };
        self.item_node(item, 1, kind, Source::Ways(item), machine).map(Some)
    }

    fn way(&mut self, item: ItemId, way: Way, machine: &Machine) -> Result<NodeId> {
        if way.is_begin() {
            return self.epsilon(item);
        }
        match (self.prefix(way.left, machine)?, self.symbol(item, way, machine)?) {
            (Some(prefix), Some(symbol)) => {
                let parts = if machine.backward { [symbol, prefix] } else { [prefix, symbol] };
                let kind = NodeKind::Intermediate { middle: self.vertex(way.left) };
                self.add(spanning(kind, self.origin(item), self.vertex(item), machine), Source::Parts(parts))
            }
            (Some(only), None) | (None, Some(only)) => Ok(only),
            (None, None) => self.epsilon(item),
        }
    }

    /// The node for the last move of a way, unless that stands for no symbol.
    fn symbol(&mut self, item: ItemId, way: Way, machine: &Machine) -> Result<Option<NodeId>> {
        let kind = match machine.moves[way.via().index()].action {
            Action::Skip => return Ok(None),
            Action::Call(_) => return self.nonterminal(way.end(), machine).map(Some),
            Action::Step(terminal) => NodeKind::Terminal { terminal, trace: way.trace() },
            Action::Test(terminal) => NodeKind::Test(terminal),
            Action::Checkpoint(checkpoint) => NodeKind::Checkpoint(checkpoint),
        };
        self.leaf(spanning(kind, self.vertex(way.left), self.vertex(item), machine)).map(Some)
    }

    fn epsilon(&mut self, item: ItemId) -> Result<NodeId> {
        self.leaf(ForestNode { kind: NodeKind::Epsilon, from: self.vertex(item), to: self.vertex(item) })
    }

    fn only_way(&self, item: ItemId) -> Option<Way> {
        (self.chart.last_alternative(item) == NIL).then(|| self.chart.item(item).way)
    }

    /// The item that has the same derivations, without the moves at their end that stand for no symbol.
    fn skip_back(&self, mut item: ItemId, machine: &Machine) -> ItemId {
        let skips = |way: &Way| !way.is_begin() && machine.moves[way.via().index()].action == Action::Skip;
        while let Some(way) = self.only_way(item).filter(skips) {
            item = way.left;
        }
        item
    }

    fn is_bare(&self, item: ItemId, machine: &Machine) -> bool {
        self.only_way(self.skip_back(item, machine)).is_some_and(|way| way.is_begin())
    }

    fn item_node(
        &mut self,
        item: ItemId,
        slot: usize,
        kind: NodeKind,
        source: Source,
        machine: &Machine,
    ) -> Result<NodeId> {
        if let Some(missing) = (item.index() + 1).checked_sub(self.item_nodes.len()) {
            self.account.reserve(&mut self.item_nodes, missing)?;
            self.item_nodes.resize(item.index() + 1, [UNMADE; 2]);
        }
        if self.item_nodes[item.index()][slot] == UNMADE {
            let node = spanning(kind, self.origin(item), self.vertex(item), machine);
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
        self.limits.check_forest_nodes(id.0 + 1)?;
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
fn spanning(kind: NodeKind, first: VertexId, last: VertexId, machine: &Machine) -> ForestNode {
    let (from, to) = if machine.backward { (last, first) } else { (first, last) };
    ForestNode { kind, from, to }
}
