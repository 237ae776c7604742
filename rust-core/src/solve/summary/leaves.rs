//! Solves the suffixes that go no deeper, a list of vertices at a time, and keeps nothing of them.
//!
//! Most vertices of a hierarchy are such leaves. There the time goes to waiting for memory, so each
//! loop here is short and its loads do not depend on each other.

use crate::Result;
use crate::budget::Account;
use crate::ids::VertexId;
use crate::plan::State;
use crate::plan::look_ahead::{self, ANYTHING};
use crate::sets::SetId;
use crate::solve::Context;

/// So many edges are quicker to take again than to look up.
const FEW_EDGES: usize = 4;

#[derive(Default)]
pub struct Leaves {
    /// The ends from the leaves, with repeats.
    pub ends: Vec<VertexId>,
    /// The vertices that must be solved in full.
    pub others: Vec<VertexId>,
    leaves: Vec<VertexId>,
}

impl Leaves {
    pub fn sort_out(
        &mut self,
        state: &State,
        vertices: &[VertexId],
        context: Context<'_>,
        account: &mut Account,
    ) -> Result<()> {
        let Self { ends, others, leaves } = self;
        ends.clear();
        others.clear();
        if state.deeper == ANYTHING {
            return account.extend(others, vertices);
        }
        leaves.clear();
        account.extend(leaves, vertices)?;
        account.reserve(others, vertices.len())?;
        for relation in look_ahead::terminals(state.deeper).map(|terminal| context.view.relation(terminal)) {
            keep(
                leaves,
                others,
                #[inline(always)]
                |vertex| relation.has_no_edges(vertex),
            );
        }
        for relation in look_ahead::terminals(state.last).map(|terminal| context.view.relation(terminal)) {
            account.reserve(ends, FEW_EDGES * leaves.len())?;
            keep(
                leaves,
                others,
                #[inline(always)]
                |vertex| match relation.targets(vertex) {
                    Some(&[target]) => {
                        ends.push(target);
                        true
                    }
                    Some([]) => true,
                    Some(targets) if targets.len() <= FEW_EDGES => {
                        ends.extend_from_slice(targets);
                        true
                    }
                    _ => false,
                },
            );
        }
        if state.is_final { account.extend(ends, leaves) } else { Ok(()) }
    }
}

/// The ends from `vertex` at `state`, if it is a leaf with one end at most.
#[inline(always)]
pub fn lone_end(state: &State, vertex: VertexId, context: Context<'_>) -> Option<SetId> {
    if state.deeper == ANYTHING || !context.has_none(state.deeper, vertex) {
        return None;
    }
    let mut end = if state.is_final { SetId::of(vertex) } else { SetId::EMPTY };
    for terminal in look_ahead::terminals(state.last) {
        match context.view.relation(terminal).targets(vertex)? {
            [] => {}
            &[target] if end == SetId::EMPTY => end = SetId::of(target),
            _ => return None,
        }
    }
    Some(end)
}

/// Moves the `leaves` that fail to `others`.
#[inline(always)]
fn keep(leaves: &mut Vec<VertexId>, others: &mut Vec<VertexId>, mut passes: impl FnMut(VertexId) -> bool) {
    let (slice, mut kept) = (&mut leaves[..], 0);
    for at in 0..slice.len() {
        let vertex = slice[at];
        if passes(vertex) {
            slice[kept] = vertex;
            kept += 1;
        } else {
            others.push(vertex);
        }
    }
    leaves.truncate(kept);
}
