//! What a run is asked: a machine, the seeds where its search begins, and the goals where it may end.
//!
//! Seeds are the starts and goals the targets, or the other way round when the targets are fewer.

use std::ops::Range;

use super::machine::{Action, Ahead, Machine, OTHER_TERMINAL, PATH_END};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::relation::Relation;
use crate::rsm::Rsm;
use crate::run::{Ends, Needs, Vertices, View};
use crate::sets::GrowingSet;

#[derive(Debug)]
pub struct Question {
    pub machine: Machine,
    /// `None` for every vertex.
    seeds: Option<GrowingSet>,
    goals: Option<GrowingSet>,
    _account: Account,
}

impl Question {
    pub fn new(rsm: &Rsm, ends: Ends, own_root: bool, budget: &Budget) -> Result<Self> {
        let mut account = budget.account();
        let (starts, targets) = (distinct(ends.starts, &mut account)?, distinct(ends.targets, &mut account)?);
        let size = |set: &Option<GrowingSet>| set.as_ref().map_or(usize::MAX, GrowingSet::len);
        let backward = size(&targets) < size(&starts);
        let (seeds, goals) = if backward { (targets, starts) } else { (starts, targets) };
        Ok(Self { machine: Machine::new(rsm, backward, own_root, budget)?, seeds, goals, _account: account })
    }

    pub fn seeds_all(&self) -> bool {
        self.seeds.is_none()
    }

    pub fn goal_count(&self) -> Option<usize> {
        self.goals.as_ref().map(GrowingSet::len)
    }

    pub fn scene<'a>(&'a self, view: View<'a>) -> Scene<'a> {
        Scene {
            machine: &self.machine,
            relations: view.relations,
            vertex_count: view.vertex_count,
            is_whole: view.relations.iter().all(|relation| relation.is_whole()),
            seeds: self.seeds.as_ref().map(GrowingSet::members),
            goals: self.goals.as_ref(),
            certain: if self.goals.is_none() { OTHER_TERMINAL | PATH_END } else { OTHER_TERMINAL },
        }
    }
}

fn distinct(vertices: Vertices, account: &mut Account) -> Result<Option<GrowingSet>> {
    let Vertices::Listed(listed) = vertices else { return Ok(None) };
    let mut set = GrowingSet::default();
    set.extend(&listed, listed.iter().max().map_or(0, |last| last.index() + 1), account)?;
    Ok(Some(set))
}

/// The question and the graph, during one turn.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub machine: &'a Machine,
    pub relations: &'a [&'a Relation],
    pub vertex_count: usize,
    pub is_whole: bool,
    seeds: Option<&'a [VertexId]>,
    goals: Option<&'a GrowingSet>,
    /// What counts as possible at every vertex.
    certain: Ahead,
}

impl Scene<'_> {
    pub fn seed(&self, position: usize) -> Option<VertexId> {
        match self.seeds {
            Some(listed) => listed.get(position).copied(),
            None => (position < self.vertex_count).then(|| VertexId::new(position)),
        }
    }

    /// Asks for the rows that `moves` lack at `vertex`, and tells whether there are any.
    pub fn ask_for_rows(&self, moves: Range<u32>, vertex: VertexId, needs: &mut Needs) -> Result<bool> {
        let mut lacks = false;
        for (_, step) in self.machine.moves_in(moves) {
            if let Action::Step(terminal) | Action::Test(terminal) = step.action
                && self.relations[terminal.index()].targets(vertex).is_none()
            {
                needs.ask(terminal, vertex)?;
                lacks = true;
            }
        }
        Ok(lacks)
    }

    /// Whether one of `ahead` may come at `vertex`. A row that has not been read may hold anything.
    #[inline(always)]
    pub fn allows(&self, ahead: Ahead, vertex: VertexId) -> bool {
        if ahead & self.certain != 0 {
            return true;
        }
        // A plain loop, because `any` is not inlined here.
        for bit in bits(ahead) {
            if self.has(bit, vertex) {
                return true;
            }
        }
        false
    }

    /// Those of `ahead` that may come at `vertex`.
    #[inline(always)]
    pub fn allowed(&self, ahead: Ahead, vertex: VertexId) -> Ahead {
        bits(ahead & !self.certain)
            .fold(ahead & self.certain, |allowed, bit| allowed | Ahead::from(self.has(bit, vertex)) << bit)
    }

    #[inline(always)]
    fn has(&self, bit: u32, vertex: VertexId) -> bool {
        if bit == PATH_END.ilog2() {
            self.goals.is_none_or(|goals| goals.contains(vertex))
        } else {
            self.relations[bit as usize].targets(vertex).is_none_or(|row| !row.is_empty())
        }
    }
}

#[inline(always)]
fn bits(mut mask: Ahead) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros())?;
        mask &= mask - 1;
        Some(bit)
    })
}

/// What is left of a turn, in units of about one table look-up.
#[derive(Debug)]
pub struct Fuel(isize);

impl Fuel {
    pub const TURN: usize = 1 << 15;

    pub fn new(units: usize) -> Self {
        Self(units as isize)
    }

    #[inline(always)]
    pub fn burn(&mut self, units: usize) {
        self.0 -= units as isize;
    }

    #[inline(always)]
    pub fn is_left(&self) -> bool {
        self.0 > 0
    }
}
