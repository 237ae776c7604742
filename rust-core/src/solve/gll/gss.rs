//! The graph-structured stack (GSS), with the groups of descriptors of each of its nodes.
//!
//! A node is a call, and an edge leads from it to a caller that waits. Lists are linked through arenas, as most are short.

use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{self, CallId, EnvId, MoveId, NIL, StateId, VertexId, dense_id};
use crate::plan::{Place, Plan};
use crate::sets::sharded_map::ShardedMap;
use crate::sets::{Flat, GrowingSet};

dense_id!(pub GroupId);

/// A call finds so many of its groups without hashing.
const SLOTS: u32 = 16;
/// In place of the list of returns, before the first has been made.
const UNJOINED: u32 = NIL - 1;

pub struct Gss {
    nodes: Vec<GssNode>,
    node_ids: ShardedMap<(StateId, VertexId), CallId>,
    edges: Vec<GssEdge>,
    returns: Vec<Return>,
    groups: Vec<Group>,
    /// For each node, its groups without bindings: of its ends, and then of its box's first states.
    slots: Vec<u32>,
    /// All other groups.
    group_ids: ShardedMap<(CallId, Place), GroupId>,
    account: Account,
}

pub struct GssNode {
    pub origin: VertexId,
    /// Its ends are reported as they are found.
    pub is_watched: bool,
    pub callers: u32,
    /// The list of its groups of ends, as the `from` of returns. There is one, unless the box exports a value.
    pub ends: u32,
    edges: u32,
    slots: u32,
}

#[derive(Clone, Copy)]
pub struct GssEdge {
    pub caller: GroupId,
    pub via: MoveId,
    next: u32,
}

/// The summary edges of one call and one caller: what is in the group of ends `from` goes to the group `to`.
#[derive(Clone, Copy)]
pub struct Return {
    pub from: GroupId,
    pub to: GroupId,
    next: u32,
}

/// Invariant: the rules have been applied to the vertices that are not pending.
pub struct Group {
    pub call: CallId,
    pub place: Place,
    pub vertices: GrowingSet,
    /// For a group of ends: the list of where they go, with each caller as the `from`.
    pub returns: u32,
}

impl Gss {
    pub fn new(budget: &Budget) -> Self {
        let (nodes, node_ids, edges, returns, groups, slots, group_ids) = Default::default();
        Self { nodes, node_ids, edges, returns, groups, slots, group_ids, account: budget.account() }
    }

    #[inline(always)]
    pub fn node(&self, call: CallId) -> &GssNode {
        &self.nodes[call.index()]
    }

    #[inline(always)]
    pub fn group(&self, id: GroupId) -> &Group {
        &self.groups[id.index()]
    }

    pub fn group_count(&self) -> usize {
        self.groups.len()
    }

    pub fn watch(&mut self, call: CallId) {
        self.nodes[call.index()].is_watched = true;
    }

    /// The call of the box at `entry` at `origin`, and whether it is new.
    #[inline]
    pub fn node_at(&mut self, entry: StateId, origin: VertexId, plan: &Plan) -> Result<(CallId, bool)> {
        let new = CallId::new(self.nodes.len());
        let call = *self.node_ids.entry((entry, origin), new, &mut self.account)?;
        if call == new { self.add_node(entry, origin, plan).map(|call| (call, true)) } else { Ok((call, false)) }
    }

    /// A call that no caller can find.
    pub fn add_node(&mut self, entry: StateId, origin: VertexId, plan: &Plan) -> Result<CallId> {
        let slots = ids::check(self.slots.len(), "open calls")?;
        self.account.lengthen(&mut self.slots, (slots + SLOTS.min(1 + plan.owner(entry).state_count)) as usize, NIL)?;
        let node = GssNode { origin, is_watched: false, callers: 0, ends: NIL, edges: NIL, slots };
        self.account.push(&mut self.nodes, node).map(|()| CallId::new(self.nodes.len() - 1))
    }

    #[inline]
    pub fn find(&self, call: CallId, place: Place, plan: &Plan) -> Option<GroupId> {
        match self.slot(call, place, plan) {
            Some(slot) => Some(GroupId(self.slots[slot])).filter(|group| group.0 != NIL),
            None => self.group_ids.get(&(call, place)),
        }
    }

    /// Makes the group if there is none.
    #[inline]
    pub fn group_at(&mut self, call: CallId, place: Place, plan: &Plan) -> Result<GroupId> {
        let new = GroupId::checked(self.groups.len(), "groups of descriptors")?;
        let id = match self.slot(call, place, plan) {
            Some(slot) => {
                self.slots[slot] = self.slots[slot].min(new.0);
                GroupId(self.slots[slot])
            }
            None => *self.group_ids.entry((call, place), new, &mut self.account)?,
        };
        if id == new {
            let group = Group { call, place, vertices: GrowingSet::default(), returns: UNJOINED };
            self.account.push(&mut self.groups, group)?;
        }
        Ok(id)
    }

    #[inline(always)]
    fn slot(&self, call: CallId, place: Place, plan: &Plan) -> Option<usize> {
        let rank = if place.is_end() { 0 } else { 1 + place.state.0 - plan.owner(place.state).entry.0 };
        (place.env == EnvId::EMPTY && rank < SLOTS).then(|| (self.node(call).slots + rank) as usize)
    }

    /// Returns how many vertices of the group were pending before.
    #[inline(always)]
    pub fn add(&mut self, id: GroupId, vertices: Flat<'_>, universe: usize) -> Result<usize> {
        let set = &mut self.groups[id.index()].vertices;
        let before = set.pending().len();
        set.absorb(vertices, universe, &mut self.account).map(|()| before)
    }

    /// [`Self::add`] for the vertices of the group `from`.
    pub fn add_all(&mut self, id: GroupId, from: GroupId, universe: usize) -> Result<usize> {
        let before = self.group(id).vertices.pending().len();
        if let Ok([group, from]) = self.groups.get_disjoint_mut([id.index(), from.index()]) {
            group.vertices.absorb(from.vertices.flat(), universe, &mut self.account)?;
        }
        Ok(before)
    }

    /// The rules have been applied to so many more of the group's vertices.
    #[inline]
    pub fn take(&mut self, id: GroupId, count: usize) -> &Group {
        self.groups[id.index()].vertices.take(count, &mut self.account);
        self.group(id)
    }

    #[inline]
    pub fn add_edge(&mut self, callee: CallId, caller: GroupId, via: MoveId) -> Result<GssEdge> {
        let (node, at) = (&mut self.nodes[callee.index()], ids::check(self.edges.len(), "waiting calls")?);
        let edge = GssEdge { caller, via, next: std::mem::replace(&mut node.edges, at) };
        node.callers += 1;
        self.account.push(&mut self.edges, edge).map(|()| edge)
    }

    /// If a group of ends is new to its call, returns the list of the call's edges, which are to be joined with it.
    #[inline]
    pub fn add_ends(&mut self, ends: GroupId) -> Result<Option<u32>> {
        let Group { call, returns: returns @ UNJOINED, .. } = &mut self.groups[ends.index()] else { return Ok(None) };
        let (node, at) = (&mut self.nodes[call.index()], ids::check(self.returns.len(), "waiting calls")?);
        *returns = NIL;
        self.account
            .push(&mut self.returns, Return { from: ends, to: ends, next: std::mem::replace(&mut node.ends, at) })?;
        Ok(Some(node.edges))
    }

    #[inline]
    pub fn add_return(&mut self, ends: GroupId, caller: GroupId, to: GroupId) -> Result<()> {
        let at = ids::check(self.returns.len(), "waiting calls")?;
        let next = std::mem::replace(&mut self.groups[ends.index()].returns, at);
        self.account.push(&mut self.returns, Return { from: caller, to, next })
    }

    /// Takes the head off a list.
    #[inline]
    pub fn next_edge(&self, list: &mut u32) -> Option<GssEdge> {
        self.edges.get(*list as usize).copied().inspect(|edge| *list = edge.next)
    }

    /// Takes the head off a list.
    #[inline]
    pub fn next_return(&self, list: &mut u32) -> Option<Return> {
        self.returns.get(*list as usize).copied().inspect(|each| *list = each.next)
    }

    /// Keeps the room that it has.
    pub fn clear(&mut self) {
        self.account.refund(self.groups.drain(..).map(|group| group.vertices.bytes()).sum());
        self.nodes.clear();
        self.node_ids.clear();
        self.edges.clear();
        self.returns.clear();
        self.slots.clear();
        self.group_ids.clear();
    }
}
