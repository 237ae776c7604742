//! Deals the seeds out to *lanes*, one for each thread, so that the lanes lead to different calls as far as that is easy to see.
//!
//! Neighbours by id tend to share their calls, and so do seeds whose first edges lead to the same vertex. So a sample of
//! the seeds goes to the lanes by position, each with the vertices that first edges lead to from it. Any other seed joins
//! the first of those that it comes to. In a hierarchy the sample takes the top, and each subtree below stays in one lane.

use std::ops::Range;

use smallvec::SmallVec;

use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::plan::{Plan, look_ahead};
use crate::solve::Context;

/// One seed in so many is in the sample.
const STRIDE: usize = 128;
const LONGEST_WALK: usize = 64;
const NO_LANE: u8 = u8::MAX;

pub struct Lanes {
    /// By lane, the positions of its seeds, in order.
    pub positions: Vec<Vec<u32>>,
    by_vertex: Vec<u8>,
    seeds: Range<usize>,
    /// What is left to do.
    unsampled: Range<usize>,
    undealt: Range<usize>,
    /// The vertices that it has looked at.
    walked: usize,
    account: Account,
}

impl Lanes {
    pub fn new(threads: usize, seeds: Range<usize>, context: Context<'_>, budget: &Budget) -> Result<Self> {
        let (count, mut account) = (threads.min(NO_LANE.into()), budget.account());
        let (positions, by_vertex) = (vec![Vec::new(); count], account.filled(NO_LANE, context.view.vertex_count)?);
        let unsampled = 0..count * (seeds.len() / count).div_ceil(STRIDE);
        Ok(Self { positions, by_vertex, undealt: seeds.clone(), seeds, unsampled, walked: 0, account })
    }

    /// Looks at about so many `vertices`, and returns whether all seeds are dealt.
    pub fn deal(&mut self, context: Context<'_>, vertices: usize) -> Result<bool> {
        let (count, Range { start, end }) = (self.positions.len(), self.seeds.clone());
        let pause = self.walked + vertices;
        while self.walked < pause {
            // The lanes take turns, or the first would get all that the sample has in common.
            if let Some(sample) = self.unsampled.next() {
                let lane = sample % count;
                self.walk(start + lane * ((end - start) / count) + sample / count * STRIDE, |_| lane, context);
            } else if let Some(position) = self.undealt.next() {
                let by_position = || (position - start) * count / (end - start);
                let lane = self.walk(position, |met| met.unwrap_or_else(by_position), context);
                self.account.push(&mut self.positions[lane], position as u32)?;
            } else {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Once it is dealt.
    pub fn of(&self, seed: VertexId) -> usize {
        self.by_vertex[seed.index()].into()
    }

    /// Follows first edges from a seed until it meets a vertex with a lane, and gives those before it the lane that is chosen.
    #[inline]
    fn walk(&mut self, position: usize, choose: impl FnOnce(Option<usize>) -> usize, context: Context<'_>) -> usize {
        let (mut walked, mut next) = (SmallVec::<[VertexId; LONGEST_WALK]>::new(), Some(context.seeds.get(position)));
        let first = context.plan.state(Plan::START).ahead;
        while let Some(vertex) = next.filter(|it| self.by_vertex[it.index()] == NO_LANE && walked.len() < LONGEST_WALK)
        {
            walked.push(vertex);
            next =
                look_ahead::terminals(first).find_map(|it| context.view.relation(it).targets(vertex)?.first().copied());
        }
        let lane = choose(next.map(|met| self.of(met)).filter(|&met| met != usize::from(NO_LANE)));
        walked.iter().for_each(|vertex| self.by_vertex[vertex.index()] = lane as u8);
        self.walked += 1 + walked.len();
        lane
    }
}
