//! For each group of a finished search, where its vertices came from. GLL keeps no record of that, so it is worked out here.

use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{self, MoveId, NIL, VertexId};
use crate::plan::{Action, Move, Place};
use crate::solve::gll::{Gll, Group, GroupId};
use crate::solve::{Context, Fuel};
use crate::source::relation::Trace;

pub struct Inflows {
    /// By group: the head of its list.
    heads: Vec<u32>,
    inflows: Vec<Inflow>,
    /// The groups before this one have had their moves turned round.
    gathered: usize,
    account: Account,
}

#[derive(Clone, Copy, Debug)]
pub struct Inflow {
    pub source: GroupId,
    pub over: Over,
    pub next: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum Over {
    /// From each vertex of the source to itself.
    Nothing,
    /// From each vertex of the source along its row.
    Rows(MoveId),
    /// From the vertex of a call to each vertex of a group of its ends.
    Call { ends: GroupId },
    /// One step, or with no trace one test.
    Edge { from: VertexId, trace: Option<Trace>, to: VertexId },
}

impl Inflows {
    pub fn new(budget: &Budget) -> Self {
        Self { heads: Vec::new(), inflows: Vec::new(), gathered: 0, account: budget.account() }
    }

    pub fn head(&self, group: GroupId) -> u32 {
        self.heads[group.index()]
    }

    pub fn get(&self, at: u32) -> Option<Inflow> {
        self.inflows.get(at as usize).copied()
    }

    /// Returns whether it has gone through all groups.
    pub fn gather(&mut self, gll: &mut Gll, context: Context<'_>, fuel: &mut Fuel) -> Result<bool> {
        self.account.lengthen(&mut self.heads, gll.gss.group_count(), NIL)?;
        while self.gathered < self.heads.len() && fuel.is_left() {
            let before = self.inflows.len();
            self.gather_from(GroupId::new(self.gathered), gll, context, fuel)?;
            fuel.look_up(1 + self.inflows.len() - before);
            self.gathered += 1;
        }
        Ok(self.gathered == self.heads.len())
    }

    fn gather_from(&mut self, source: GroupId, gll: &mut Gll, context: Context<'_>, fuel: &mut Fuel) -> Result<()> {
        let (Gll { gss, envs, .. }, plan) = (gll, context.plan);
        let Group { call, place, ref vertices, mut returns } = *gss.group(source);
        if place.is_end() {
            while let Some(each) = gss.next_return(&mut returns) {
                self.add(Some(each.to), each.from, Over::Call { ends: source })?;
            }
            return Ok(());
        }
        let state = plan.state(place.state);
        if state.is_final {
            self.add(gss.find(call, place.end(plan, envs)?, plan), source, Over::Nothing)?;
        }
        let find = |next: Place, envs: &mut _| Ok::<_, crate::Error>(gss.find(call, next.or_end(plan, envs)?, plan));
        for (via, each @ Move { action, vars, .. }) in plan.numbered_moves(state.moves()) {
            let over = match action {
                Action::Call(_) => continue,
                Action::Step(_) | Action::Test(_) => Over::Rows(via),
                Action::Checkpoint(_) | Action::Skip => Over::Nothing,
            };
            if vars.is_empty() {
                self.add(find(each.pass(place.env, envs)?, envs)?, source, over)?;
                continue;
            }
            // Each edge may lead to a group of its own.
            fuel.burn(2 * vertices.len());
            vertices.flat().try_for_each(|from| {
                let row = each.row(context.view, from, place.env, envs);
                for (at, &to) in row.targets.iter().enumerate() {
                    if let Some(next) = each.cross(row, at, place.env, envs)? {
                        let trace = matches!(action, Action::Step(_)).then(|| row.traces[at]);
                        self.add(find(next, envs)?, source, Over::Edge { from, trace, to })?;
                    }
                }
                Ok::<_, crate::Error>(())
            })?;
        }
        Ok(())
    }

    fn add(&mut self, target: Option<GroupId>, source: GroupId, over: Over) -> Result<()> {
        let Some(target) = target else { return Ok(()) };
        let at = ids::check(self.inflows.len(), "links between sets of descriptors")?;
        let next = std::mem::replace(&mut self.heads[target.index()], at);
        self.account.push(&mut self.inflows, Inflow { source, over, next })
    }
}
