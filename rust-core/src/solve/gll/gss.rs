//! The graph-structured stack (GSS), with the groups of descriptors of each of its nodes.
//!
//! A node is a call, and an edge leads from it to a caller that waits. A call's ends are its summary edges.

use smallvec::SmallVec;

use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{self, CallId, EnvId, MoveId, NIL, StateId, VertexId, dense_id};
use crate::plan::{Place, Plan};
use crate::sets::sharded_map::ShardedMap;
use crate::sets::{Flat, GrowingSet};

dense_id!(pub GroupId);

/// A call finds so many of its groups without hashing.
const SLOTS: u32 = 16;

#[derive(Default)]
pub struct Gss {
    nodes: Vec<GssNode>,
    node_ids: ShardedMap<(StateId, VertexId), CallId>,
    groups: Vec<Group>,
    /// For each node, its groups without bindings: of its ends, and then of its box's first states.
    slots: Vec<u32>,
    /// All other groups.
    group_ids: ShardedMap<(CallId, Place), GroupId>,
    account: Account,
}

pub struct GssNode {
    pub entry: StateId,
    pub origin: VertexId,
    /// Its ends are reported as they are found.
    pub is_watched: bool,
    pub edges: SmallVec<[GssEdge; 2]>,
    /// The first of its groups of ends. There is one, unless the box exports a value.
    pub ends: Option<GroupId>,
    slots: u32,
}

#[derive(Clone, Copy)]
pub struct GssEdge {
    pub via: MoveId,
    /// The group in which the caller goes on, or the caller's own if that depends on what the call exports.
    pub group: GroupId,
}

/// Invariant: the rules have been applied to the vertices that are not pending.
pub struct Group {
    pub call: CallId,
    pub place: Place,
    pub vertices: GrowingSet,
    /// For a group of ends: the next of its call, or [`NIL`].
    next: u32,
}

impl Gss {
    pub fn new(budget: &Budget) -> Self {
        Self { account: budget.account(), ..Self::default() }
    }

    pub fn node(&self, call: CallId) -> &GssNode {
        &self.nodes[call.index()]
    }

    pub fn group(&self, id: GroupId) -> &Group {
        &self.groups[id.index()]
    }

    pub fn group_count(&self) -> usize {
        self.groups.len()
    }

    pub fn watch(&mut self, call: CallId) {
        self.nodes[call.index()].is_watched = true;
    }

    /// The vertex of a group's call.
    pub fn origin(&self, group: GroupId) -> VertexId {
        self.node(self.group(group).call).origin
    }

    /// The groups of ends of the call of the box at `entry` at `origin`.
    pub fn ends_at(&self, entry: StateId, origin: VertexId) -> impl Iterator<Item = GroupId> {
        let first = self.node_ids.get(&(entry, origin)).and_then(|call| self.node(call).ends);
        std::iter::successors(first, |&ends| self.next_ends(ends))
    }

    pub fn next_ends(&self, ends: GroupId) -> Option<GroupId> {
        Some(GroupId(self.group(ends).next)).filter(|next| next.0 != NIL)
    }

    /// The call of the box at `entry` at `origin`, and whether it is new.
    pub fn node_at(&mut self, entry: StateId, origin: VertexId, plan: &Plan) -> Result<(CallId, bool)> {
        let new = CallId::new(self.nodes.len());
        let call = *self.node_ids.entry((entry, origin), new, &mut self.account)?;
        if call == new { self.add_node(entry, origin, plan).map(|call| (call, true)) } else { Ok((call, false)) }
    }

    /// A call that no caller can find.
    pub fn add_node(&mut self, entry: StateId, origin: VertexId, plan: &Plan) -> Result<CallId> {
        let slots = ids::check(self.slots.len(), "open calls")?;
        self.account.lengthen(&mut self.slots, (slots + SLOTS.min(1 + plan.owner(entry).state_count)) as usize, NIL)?;
        let node = GssNode { entry, origin, is_watched: false, edges: SmallVec::new(), ends: None, slots };
        self.account.push(&mut self.nodes, node).map(|()| CallId::new(self.nodes.len() - 1))
    }

    pub fn add_edge(&mut self, callee: CallId, edge: GssEdge) -> Result<()> {
        self.account.push_small(&mut self.nodes[callee.index()].edges, edge)
    }

    pub fn find(&self, call: CallId, place: Place, plan: &Plan) -> Option<GroupId> {
        match self.slot(call, place, plan) {
            Some(slot) => Some(GroupId(self.slots[slot])).filter(|group| group.0 != NIL),
            None => self.group_ids.get(&(call, place)),
        }
    }

    /// Makes the group if there is none.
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
            let next = if place.is_end() { self.nodes[call.index()].ends.replace(id) } else { None };
            let group = Group { call, place, vertices: GrowingSet::default(), next: next.map_or(NIL, |next| next.0) };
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

    /// Adds vertices that the rules have been applied to, whether or not they are pending.
    pub fn add_as_taken(&mut self, id: GroupId, vertices: &[VertexId], universe: usize) -> Result<()> {
        let set = &mut self.groups[id.index()].vertices;
        let before = std::mem::take(set);
        set.extend(vertices, universe, &mut self.account)?;
        set.take(set.pending().len(), &mut self.account);
        set.extend(before.pending(), universe, &mut self.account)?;
        self.account.refund(before.bytes());
        Ok(())
    }

    /// The rules have been applied to so many more of the group's vertices.
    #[inline(always)]
    pub fn take(&mut self, id: GroupId, count: usize) -> &Group {
        self.groups[id.index()].vertices.take(count, &mut self.account);
        self.group(id)
    }

    /// For a stack without edges. It keeps the room that it has.
    pub fn clear(&mut self) {
        self.account.refund(self.groups.drain(..).map(|group| group.vertices.bytes()).sum());
        self.nodes.clear();
        self.node_ids.clear();
        self.slots.clear();
        self.group_ids.clear();
    }
}
