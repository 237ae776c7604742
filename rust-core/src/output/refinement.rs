//! Bounds on the pairs that *one* path joins while it matches several grammars, which no algorithm can tell exactly.
//!
//! From above, by mutual refinement (Ding and Zhang, 2023): such a path lies in each grammar's matched subgraph. So the graph
//! is cut to those, one after the other, until no edge goes. The pairs that every grammar still joins are *possible*. From
//! below, by a *witness*: a grammar whose words match them all. Its pairs are *certain*.

use std::sync::Arc;

use super::{Reach, Subgraph};
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::rsm::Rsm;
use crate::rsm::terminal::Terminal;
use crate::sets::sharded_map::ShardedSet;
use crate::solve::stage::{Stage, Stages};
use crate::solve::{Ends, Goal, Options, Query, Run, Solver, Turn};
use crate::source::lens::Focus;
use crate::source::{Needs, View};
use crate::{Error, Result};

/// One refinement in progress.
pub struct Refinement {
    stages: Stages,
    phase: Phase,
    grammars: Vec<Query>,
    /// The next of those to cut by, and how many in a row the graph has not been cut by since.
    next: usize,
    stable: usize,
    /// What is still to be listed, last first: the grammars' conjunction, and perhaps the witness.
    listings: Vec<Query>,
    certain: ShardedSet<(VertexId, VertexId)>,
    ends: Ends,
    focus: Focus,
    options: Options,
    has_distinct_ends: bool,
    pairs: Vec<(VertexId, VertexId, bool)>,
    account: Account,
}

#[allow(clippy::large_enum_variant, reason = "a query has one")]
enum Phase {
    Cutting(Stage<Subgraph>),
    Listing(Stage<Reach>),
    Between,
}

impl Refinement {
    /// With `has_distinct_ends`, a path from a vertex to itself does not count.
    pub fn new(
        (grammars, witness): (&[&Query], Option<&Query>),
        ends: Ends,
        has_distinct_ends: bool,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self> {
        if grammars.len() < 2 {
            return Err(Error::Unsupported("refinement needs two grammars or more".into()));
        }
        let all = Rsm::conjunction_of(&Vec::from_iter(grammars.iter().map(|query| &**query.rsm())))?;
        let listings = Vec::from_iter([Query::new(all)].into_iter().chain(witness.cloned()));
        let (mut stages, options) =
            (Stages::new(budget), Options { goal: Goal::Pairs, summaries: None, ..options.clone() });
        let grammars = Vec::from_iter(grammars.iter().copied().cloned());
        // Their terminals do not depend on which edges are left.
        for query in &grammars {
            stages.add(Subgraph::new(query, ends.clone(), &options.without, budget)?);
        }
        for query in &listings {
            stages.add(Reach::new(query, ends.clone(), &options, budget)?);
        }
        Ok(Self {
            stages,
            phase: Phase::Between,
            grammars,
            next: 0,
            stable: 0,
            listings,
            ends,
            focus: Focus::default(),
            options,
            has_distinct_ends,
            pairs: Vec::new(),
            certain: ShardedSet::default(),
            account: budget.account(),
        })
    }

    /// After [`Turn::Rows`]: new pairs, at most [`Reach::MAX_ROWS`] of them, each with whether it is certain.
    pub fn pairs(&self) -> &[(VertexId, VertexId, bool)] {
        &self.pairs
    }

    /// Returns false if there is nothing left to do.
    fn begin_phase(&mut self) -> Result<bool> {
        let (ends, focus) = (self.ends.clone(), self.focus.clone());
        if self.stable < self.grammars.len() {
            let subgraph = Subgraph::focused(
                &self.grammars[self.next],
                (ends, self.has_distinct_ends),
                focus,
                &self.options.without,
                self.account.budget(),
            )?;
            (self.phase, self.next) =
                (Phase::Cutting(self.stages.add(subgraph)), (self.next + 1) % self.grammars.len());
        } else if let Some(query) = self.listings.pop() {
            let reach = Reach::focused(&query, ends, focus, &self.options, self.account.budget())?;
            self.phase = Phase::Listing(self.stages.add(reach));
        }
        Ok(!matches!(self.phase, Phase::Between))
    }
}

impl Run for Refinement {
    fn terminals(&self) -> &[Terminal] {
        &self.stages.terminals
    }

    fn traced(&self) -> bool {
        true
    }

    fn turn(&mut self, view: View<'_>) -> Result<Turn> {
        let turn = match &mut self.phase {
            Phase::Between => return Ok(if self.begin_phase()? { Turn::Paused } else { Turn::Done }),
            Phase::Cutting(subgraph) => self.stages.turn(subgraph, view)?,
            Phase::Listing(reach) => self.stages.turn(reach, view)?,
        };
        match (turn, &mut self.phase) {
            (Turn::Need, _) => return Ok(Turn::Need),
            (Turn::Rows, Phase::Listing(witness)) if !self.listings.is_empty() => {
                witness
                    .run
                    .pairs()
                    .iter()
                    .try_for_each(|&pair| self.certain.insert(pair, &mut self.account).map(drop))?;
            }
            (Turn::Rows, Phase::Listing(reach)) => {
                let pairs = reach.run.pairs().iter().filter(|pair| !self.has_distinct_ends || pair.0 != pair.1);
                self.pairs.clear();
                self.pairs.extend(pairs.map(|pair| (pair.0, pair.1, self.certain.get(pair).is_some())));
                return Ok(if self.pairs.is_empty() { Turn::Paused } else { Turn::Rows });
            }
            (Turn::Done, Phase::Cutting(subgraph)) => {
                // A grammar's subgraph is its own subgraph, so the one that has cut last need not run again.
                let edges = subgraph.run.take_edges();
                let is_uncut = self.focus.edges.as_ref().is_some_and(|known| known.count() == edges.count());
                self.stable = if is_uncut { self.stable + 1 } else { 1 };
                (self.focus.edges, self.phase) = (Some(Arc::new(edges)), Phase::Between);
            }
            (Turn::Done, _) => self.phase = Phase::Between,
            (Turn::Rows | Turn::Paused, _) => {}
        }
        Ok(Turn::Paused)
    }

    fn needs(&self) -> &Needs {
        &self.stages.needs
    }

    fn solvers(&self) -> &[Solver] {
        if let Phase::Listing(reach) = &self.phase { reach.run.solvers() } else { &[Solver::Gll] }
    }
}
