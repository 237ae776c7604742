//! Keeps paths from repeating edges or vertices.
//!
//! Tracking all of them unfolds the graph into a tree, with a vertex for each path. Tracking only some merges the paths
//! that have used the same of those, and lets the rest repeat.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{self, EdgeId, NIL, VertexId};
use crate::sets::sharded_map::ShardedMap;

/// What a path must not repeat. An *element* is the id of such an edge or vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unique {
    Edges,
    Vertices,
    /// The last may be the first.
    InnerVertices,
    /// Only within a stretch of edges of weight zero.
    FreeVertices,
}

#[derive(Clone, Debug)]
pub struct Tracking {
    pub unique: Unique,
    /// The elements that are tracked, and the one vertex where the search begins; or `None` for all.
    pub only: Option<(Arc<FxHashSet<u64>>, VertexId)>,
}

#[derive(Debug)]
pub struct Tracker {
    tracking: Tracking,
    /// Whether only one terminal takes steps, and each edge once. No path is then met twice.
    pub is_unambiguous: bool,
    /// Where all are tracked: the tree, each node by its parent and its edge, and how near the root each element occurs
    /// below the shallow nodes.
    nodes: Vec<Node>,
    children: ShardedMap<(u32, u64), u32>,
    least_depths: ShardedMap<u64, u32>,
    /// Where some are: the sorted sets of them.
    sets: Vec<Arc<[u64]>>,
    numbers: FxHashMap<Arc<[u64]>, u32>,
    account: Account,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    element: u64,
    parent: u32,
    depth: u32,
    seed: VertexId,
    /// Its deepest shallow ancestor, unless it is shallow itself.
    anchor: u32,
}

/// Down to this depth, reading a path is quicker than a look-up.
const SHALLOW: u32 = 8;

impl Tracker {
    pub fn new(tracking: Tracking, is_unambiguous: bool, budget: &Budget) -> Self {
        let (nodes, children, least_depths, sets, numbers) = Default::default();
        Self { tracking, is_unambiguous, nodes, children, least_depths, sets, numbers, account: budget.account() }
    }

    /// What a path that has `used` so much has used after one more step, unless it may not take that.
    pub fn cross(&mut self, used: u32, step: (VertexId, EdgeId, VertexId), is_free: bool) -> Result<Option<u32>> {
        let Some((only, seed)) = &self.tracking.only else { return self.branch(used, step) };
        let (set, (from, edge, to)) = (self.sets.get(used as usize).map_or(&[][..], |set| set), step);
        let has = |element: u64| set.binary_search(&element).is_ok();
        // A vertex is used when it is left.
        let element = if self.tracking.unique == Unique::Edges { edge.0 } else { from.0.into() };
        let is_tracked = only.contains(&element);
        let comes_back = has(to.0.into()) || is_tracked && to == from;
        match self.tracking.unique {
            Unique::FreeVertices if !is_free => return Ok(Some(NIL)),
            _ if has(element) => return Ok(None),
            Unique::InnerVertices if to == *seed => {}
            Unique::Vertices | Unique::InnerVertices | Unique::FreeVertices if comes_back => return Ok(None),
            _ => {}
        }
        if !is_tracked {
            return Ok(Some(used));
        }
        let (before, after) = set.split_at(set.partition_point(|&other| other < element));
        let set = Arc::from([before, &[element], after].concat());
        if let Some(&known) = self.numbers.get(&set) {
            return Ok(Some(known));
        }
        let number = ids::check(self.sets.len(), "beginnings of paths")?;
        self.account.charge(16 + size_of_val(&*set))?;
        self.account.reserve_entry(&mut self.numbers)?;
        self.account.push(&mut self.sets, set.clone())?;
        self.numbers.insert(set, number);
        Ok(Some(number))
    }

    fn branch(&mut self, mut parent: u32, (from, edge, to): (VertexId, EdgeId, VertexId)) -> Result<Option<u32>> {
        let unique = self.tracking.unique;
        if parent == NIL {
            let element = if unique == Unique::Edges { u64::MAX } else { from.0.into() };
            parent = self.node(Node { element, parent, depth: 0, seed: from, anchor: NIL }, from.0.into())?;
        }
        let Node { depth, seed, anchor, .. } = self.nodes[parent as usize];
        let element = if unique == Unique::Edges { edge.0 } else { to.0.into() };
        let is_allowed = match unique {
            Unique::InnerVertices if from == seed && depth > 0 => false,
            Unique::InnerVertices if to == seed => true,
            _ => !self.has_used(parent, element),
        };
        let anchor = if depth == SHALLOW { parent } else { anchor };
        is_allowed.then(|| self.node(Node { element, parent, depth: depth + 1, seed, anchor }, edge.0)).transpose()
    }

    /// It looks no nearer the root than the element has ever been, so that a long path is not read at each step.
    fn has_used(&self, last: u32, element: u64) -> bool {
        let path = |from: u32| {
            std::iter::successors(self.nodes.get(from as usize), |node| self.nodes.get(node.parent as usize))
        };
        let (anchor, has_it) = (self.nodes[last as usize].anchor, |node: &Node| node.element == element);
        if anchor == NIL {
            return path(last).any(has_it);
        }
        let is_deep = |least| path(last).take_while(|node| node.depth >= least).any(has_it);
        path(anchor).any(has_it) || self.least_depths.get(&element).is_some_and(is_deep)
    }

    fn node(&mut self, node: Node, key: u64) -> Result<u32> {
        let new = ids::check(self.nodes.len(), "beginnings of paths")?;
        if !self.is_unambiguous || node.depth == 0 {
            let number = *self.children.entry((node.parent, key), new, &mut self.account)?;
            if number != new {
                return Ok(number);
            }
        }
        self.account.push(&mut self.nodes, node)?;
        if node.depth > SHALLOW {
            let least = self.least_depths.entry(node.element, node.depth, &mut self.account)?;
            *least = node.depth.min(*least);
        }
        Ok(new)
    }
}
