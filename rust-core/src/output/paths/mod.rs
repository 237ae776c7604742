//! The run that lists paths.
//!
//! Walks take one *pass*: a search whose [`listing`] hands them over. Whether some trail or acyclic path matches is NP-hard,
//! so those take one of two ways:
//!
//! - **All of them** are the walks of the graph unfolded into a tree that repeats nothing. While that finds none, the matched
//!   subgraph is searched too, and the tree then keeps to it.
//! - **The best few** are picked from the best walks by a [`quota`]. A pair whose walks keep failing is put off. It gets passes
//!   of its own, each on a graph in which no walk can repeat what the earlier ones did.

mod listing;
mod options;
mod path;
mod quota;
mod speller;

use std::sync::Arc;

use self::listing::Pass;
pub use self::options::{PathMode, PathOptions, PerPair};
pub use self::path::{Event, Mark, Path, Step};
use self::quota::Deferred;
use super::Subgraph;
use crate::Result;
use crate::budget::Budget;
use crate::ids::VertexId;
use crate::rsm::terminal::Terminal;
use crate::solve::stage::{Stage, Stages};
use crate::solve::{Ends, Query, Run, Solver, Turn, Vertices};
use crate::source::lens::{Fence, Tracking, Unique};
use crate::source::{Needs, View};

/// The subgraph is searched once the tree has had so many turns without a path.
const FRUITLESS_TURNS: usize = 16;

/// One query for paths in progress. Each path comes once, however many derivations it has.
pub struct Paths(Passes);

#[allow(clippy::large_enum_variant, reason = "a query has one, and most have one pass")]
enum Passes {
    One(Pass),
    Several(Box<Several>),
}

struct Several {
    stages: Stages,
    pass: Stage<Pass>,
    subgraph: Option<Stage<Subgraph>>,
    fruitless_turns: usize,
    deferred: Vec<Deferred>,
    query: Query,
    fence: Option<Arc<Fence>>,
    options: PathOptions,
    budget: Budget,
}

impl Paths {
    pub fn new(query: &Query, ends: Ends, options: &PathOptions, budget: &Budget) -> Result<Self> {
        let unique = options.mode.unique();
        if unique.is_none() && !(options.has_ties() && options.weight.is_some()) {
            return Pass::new(query, ends, options, None, budget).map(|pass| Self(Passes::One(pass)));
        }
        let (mut stages, fence) = (Stages::new(budget), ends.fence.clone());
        let pass = stages.add(Pass::new(query, ends.clone(), options, None, budget)?);
        let (query, options, budget) = (query.clone(), options.clone(), budget.clone());
        let mut several = Several {
            stages,
            pass,
            subgraph: None,
            fruitless_turns: 0,
            deferred: Vec::new(),
            query,
            fence,
            options,
            budget,
        };
        if several.options.per_pair == PerPair::All {
            let subgraph = Subgraph::new(&several.query, ends, &several.options.without, &several.budget)?;
            several.subgraph = Some(several.stages.add(subgraph));
        } else {
            // Any such pass has the terminals that all will.
            several.pass_for(Deferred::new([VertexId(0); 2], &several.budget))?;
        }
        Ok(Self(Passes::Several(Box::new(several))))
    }

    /// After [`Turn::Rows`]: the new paths.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = Path<'_>> {
        let speller = &self.pass().output.leader.speller;
        (0..speller.path_count()).map(|index| speller.path(index).expect("the index is below the count"))
    }

    /// One of [`Self::paths`].
    pub fn path(&self, index: usize) -> Option<Path<'_>> {
        self.pass().output.leader.speller.path(index)
    }

    fn pass(&self) -> &Pass {
        match &self.0 {
            Passes::One(pass) => pass,
            Passes::Several(several) => &several.pass.run,
        }
    }
}

impl Several {
    fn turn(&mut self, view: View<'_>) -> Result<Turn> {
        if self.fruitless_turns > FRUITLESS_TURNS
            && let Some(subgraph) = &mut self.subgraph
        {
            match self.stages.turn(subgraph, view) {
                Ok(Turn::Need) => return Ok(Turn::Need),
                Ok(Turn::Rows | Turn::Paused) => {}
                Ok(Turn::Done) => {
                    self.pass.run.keep_to(subgraph.run.take_edges());
                    self.subgraph = None;
                }
                // It only saves work.
                Err(_) => self.subgraph = None,
            }
            self.fruitless_turns = FRUITLESS_TURNS;
            return Ok(Turn::Paused);
        }
        let turn = self.stages.turn(&mut self.pass, view)?;
        self.fruitless_turns += usize::from(turn == Turn::Paused);
        if turn != Turn::Done {
            return Ok(turn);
        }
        self.deferred.append(&mut self.pass.run.output.leader.take_deferred());
        let Some(pair) = self.deferred.pop() else { return Ok(Turn::Done) };
        self.pass = self.pass_for(pair)?;
        Ok(Turn::Paused)
    }

    fn pass_for(&mut self, pair: Deferred) -> Result<Stage<Pass>> {
        let [starts, targets] = pair.ends.map(|end| Vertices::Listed(vec![end]));
        let only = Some((Arc::new(pair.repeated.iter().copied().collect()), pair.ends[0]));
        let tracking = Tracking { unique: self.options.mode.unique().unwrap_or(Unique::FreeVertices), only };
        let ends = Ends { starts, targets, fence: self.fence.clone() };
        Ok(self.stages.add(Pass::new(&self.query, ends, &self.options, Some((pair, tracking)), &self.budget)?))
    }
}

impl Run for Paths {
    fn terminals(&self) -> &[Terminal] {
        match &self.0 {
            Passes::One(pass) => pass.terminals(),
            Passes::Several(several) => &several.stages.terminals,
        }
    }

    fn traced(&self) -> bool {
        true
    }

    fn turn(&mut self, view: View<'_>) -> Result<Turn> {
        match &mut self.0 {
            Passes::One(pass) => pass.turn(view),
            Passes::Several(several) => several.turn(view),
        }
    }

    fn needs(&self) -> &Needs {
        match &self.0 {
            Passes::One(pass) => pass.needs(),
            Passes::Several(several) => &several.stages.needs,
        }
    }

    fn solvers(&self) -> &[Solver] {
        &[Solver::Chart]
    }
}
