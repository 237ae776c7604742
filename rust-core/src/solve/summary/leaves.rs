//! Solves the suffixes that go no deeper, a list of vertices at a time, and keeps nothing of them.
//!
//! Most vertices of a hierarchy are such leaves. There the time goes to waiting for memory, so each
//! loop here is short and its loads do not depend on each other.

use smallvec::SmallVec;

use crate::Result;
use crate::budget::Account;
use crate::ids::VertexId;
use crate::plan::look_ahead::{self, ANYTHING};
use crate::plan::{Plan, State};
use crate::sets::SetId;
use crate::sets::kernels::WORD_BITS;
use crate::solve::Context;
use crate::solve::answers::Answers;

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

/// Answers the seeds that are leaves a word of them at a time, where every vertex is a seed.
pub struct LeafSeeds<'a> {
    /// The vertices from which the start goes deeper, and those from which it ends after one edge.
    deeper: SmallVec<[&'a [u64]; 4]>,
    last: SmallVec<[&'a [u64]; 4]>,
    state: &'a State,
}

impl<'a> LeafSeeds<'a> {
    pub fn of(context: Context<'a>) -> Option<Self> {
        let state = context.plan.state(Plan::START);
        let bits = |ahead| look_ahead::terminals(ahead).map(|it| context.view.relation(it).source_bits()).collect();
        let (deeper, last): (Option<_>, Option<_>) = (bits(state.deeper), bits(state.last));
        let is_usable = context.seeds.listed().is_none() && state.deeper != ANYTHING && !state.is_final;
        is_usable.then_some(Self { deeper: deeper?, last: last?, state })
    }

    /// Goes as far as the end of the word, or the first seed that must be solved. Returns the work done.
    #[inline(always)]
    pub fn answer(&self, answers: &mut Answers, context: Context<'_>) -> Result<usize> {
        let first = answers.answered;
        let word = |of: &[&[u64]]| {
            of.iter().fold(0, |any, bits| any | bits.get(first / WORD_BITS).unwrap_or(&0)) >> (first % WORD_BITS)
        };
        let count = (word(&self.deeper).trailing_zeros() as usize).min(WORD_BITS - first % WORD_BITS);
        let (end, mut with_ends) = ((first + count).min(context.seeds.len), word(&self.last));
        while first + (with_ends.trailing_zeros() as usize) < end {
            answers.answered = first + with_ends.trailing_zeros() as usize;
            let seed = VertexId::new(answers.answered);
            let Some(only) = last_end(self.state, seed, context).and_then(SetId::single) else { return Ok(1) };
            answers.offer_one(seed, only, context)?;
            with_ends &= with_ends - 1;
        }
        answers.answered = end;
        Ok(1 + count)
    }
}

/// The ends from `vertex` at `state`, if it is a leaf with one end at most.
#[inline(always)]
pub fn lone_end(state: &State, vertex: VertexId, context: Context<'_>) -> Option<SetId> {
    if state.deeper == ANYTHING || !context.has_none(state.deeper, vertex) {
        return None;
    }
    last_end(state, vertex, context)
}

#[inline(always)]
fn last_end(state: &State, vertex: VertexId, context: Context<'_>) -> Option<SetId> {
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
