//! The entries of the path index.

use crate::ids::{CallId, EdgeId, MoveId, VertexId, dense_id};
use crate::plan::Place;
use crate::source::relation::Trace;

dense_id!(
    /// An item of a chart, or a further derivation of one.
    pub ItemId
);

impl ItemId {
    pub const NONE: Self = Self(u32::MAX);
}

/// A descriptor: a call has come to a place at a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub call: CallId,
    pub place: Place,
    pub vertex: VertexId,
}

impl Key {
    /// Within its call. Neighbouring vertices, which searches tend to meet together, share a cache line.
    #[inline(always)]
    pub fn hash(&self) -> u32 {
        let state =
            (u64::from(self.place.env.0) << 32 | u64::from(self.place.state.0)).wrapping_mul(0xff51_afd7_ed55_8ccd);
        let mixed = (state ^ state >> 32 ^ u64::from(self.vertex.0 >> 2)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((mixed >> 32) as u32).wrapping_add(self.vertex.0 % 4 * 2)
    }
}

/// A descriptor with one derivation of the path from its call's vertex to its own.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub key: Key,
    pub size: Size,
    pub pointer: BackPointer,
}

/// Both counts saturate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub steps: u32,
    /// The nodes of the tree if trees are wanted, else the checkpoints.
    pub notes: u32,
}

impl Size {
    pub const ZERO: Self = Self { steps: 0, notes: 0 };

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { steps: self.steps.saturating_add(other.steps), notes: self.notes.saturating_add(other.notes) }
    }
}

/// How an item arose: from the item `left` by one move, which used an edge, a callee's end or nothing.
#[derive(Clone, Copy, Debug)]
pub struct BackPointer {
    pub left: ItemId,
    /// The move, and in the top bit whether its edge is walked backwards.
    via: u32,
    right: u64,
}

const BACKWARD: u32 = 1 << 31;

impl BackPointer {
    /// The pointer of a call's first item.
    pub const BEGIN: Self = Self { left: ItemId::NONE, via: 0, right: 0 };

    #[inline(always)]
    pub fn by_edge(left: ItemId, via: MoveId, trace: Trace) -> Self {
        Self { left, via: via.0 | if trace.backward { BACKWARD } else { 0 }, right: trace.edge.0 }
    }

    #[inline(always)]
    pub fn by_end(left: ItemId, via: MoveId, end: ItemId) -> Self {
        Self { left, via: via.0, right: end.0.into() }
    }

    #[inline(always)]
    pub fn in_place(left: ItemId, via: MoveId) -> Self {
        Self { left, via: via.0, right: 0 }
    }

    pub fn after(self, left: ItemId) -> Self {
        Self { left, ..self }
    }

    pub fn is_begin(&self) -> bool {
        self.left == ItemId::NONE
    }

    pub fn via(&self) -> MoveId {
        MoveId(self.via & !BACKWARD)
    }

    /// For a step. The direction is that of the user's path, also in a backward search.
    #[inline(always)]
    pub fn trace(&self) -> Trace {
        Trace { edge: EdgeId(self.right), backward: self.via & BACKWARD != 0 }
    }

    /// For a call: the callee's item at its exit.
    pub fn end(&self) -> ItemId {
        ItemId(self.right as u32)
    }
}
