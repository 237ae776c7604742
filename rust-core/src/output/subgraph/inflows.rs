//! For each group of a finished search, where its vertices came from. GLL keeps no record of that, so it is worked out here.

use crate::budget::{Account, Budget};
use crate::ids::{self, NIL, StateId, TerminalId, VertexId};
use crate::plan::{Action, Place};
use crate::solve::Work;
use crate::solve::gll::{Gll, Group, GroupId};
use crate::source::relation::Trace;
use crate::{Error, Result};

#[derive(Default)]
pub struct Inflows {
    /// By group, the heads of two lists: of the inflows that can be followed backwards from a vertex, and of the rest.
    heads: Vec<[u32; 2]>,
    inflows: Vec<Inflow>,
    /// The groups before this one have had their moves turned round.
    gathered: usize,
    account: Account,
}

#[derive(Clone, Copy)]
pub struct Inflow {
    pub source: GroupId,
    pub over: Over,
    pub next: u32,
}

/// The first three are made by every vertex of the source, and the others by one.
#[derive(Clone, Copy)]
pub enum Over {
    Nothing,
    Rows(TerminalId),
    Calls {
        entry: StateId,
    },
    Call {
        ends: GroupId,
    },
    /// With no trace it is a test.
    Step {
        from: VertexId,
        trace: Option<Trace>,
        to: VertexId,
    },
}

impl Inflows {
    pub fn new(budget: &Budget) -> Self {
        Self { account: budget.account(), ..Self::default() }
    }

    pub fn heads(&self, group: GroupId) -> [u32; 2] {
        self.heads[group.index()]
    }

    pub fn get(&self, at: u32) -> Option<Inflow> {
        self.inflows.get(at as usize).copied()
    }

    /// Returns whether it has gone through all groups.
    pub fn gather(&mut self, gll: &mut Gll, work: &mut Work<'_>) -> Result<bool> {
        self.account.lengthen(&mut self.heads, gll.gss.group_count(), [NIL; 2])?;
        while self.gathered < self.heads.len() && work.is_left() {
            let before = self.inflows.len();
            self.gather_from(GroupId::new(self.gathered), gll, work)?;
            work.look_up(1 + self.inflows.len() - before);
            self.gathered += 1;
        }
        Ok(self.gathered == self.heads.len())
    }

    fn gather_from(&mut self, source: GroupId, Gll { gss, envs, .. }: &mut Gll, work: &mut Work<'_>) -> Result<()> {
        let (Group { call, place, vertices, .. }, plan) = (gss.group(source), work.plan);
        if place.is_end() || vertices.is_empty() {
            return Ok(());
        }
        if plan.state(place.state).is_final {
            self.add(gss.find(*call, place.end(plan, envs)?, plan), source, Over::Nothing)?;
        }
        let find = |next: Option<Place>, envs: &mut _| match next {
            Some(next) => Ok::<_, Error>(gss.find(*call, next.or_end(plan, envs)?, plan)),
            None => Ok(None),
        };
        for each in plan.moves(plan.state(place.state).moves()) {
            if each.vars.is_empty() {
                let over = match each.action {
                    Action::Step(terminal) | Action::Test(terminal) => Over::Rows(terminal),
                    Action::Call(entry) => Over::Calls { entry },
                    Action::Checkpoint(_) | Action::Skip => Over::Nothing,
                };
                self.add(find(Some(each.pass(place.env, envs)?), envs)?, source, over)?;
                continue;
            }
            // Each value may lead to a group of its own.
            work.burn(4 * vertices.len());
            vertices.flat().try_for_each(|from| {
                if let Action::Call(entry) = each.action {
                    return gss.ends_at(entry, from).try_for_each(|ends| {
                        let next = each.resume(gss.group(ends).place.env, place.env, envs)?;
                        self.add(find(next, envs)?, source, Over::Call { ends })
                    });
                }
                let row = each.row(work.view, from, place.env, envs);
                row.targets.iter().enumerate().try_for_each(|(at, &to)| {
                    let trace = matches!(each.action, Action::Step(_)).then(|| row.traces[at]);
                    self.add(find(each.cross(row, at, place.env, envs)?, envs)?, source, Over::Step { from, trace, to })
                })
            })?;
        }
        Ok(())
    }

    fn add(&mut self, target: Option<GroupId>, source: GroupId, over: Over) -> Result<()> {
        let Some(target) = target else { return Ok(()) };
        let head = &mut self.heads[target.index()][usize::from(!matches!(over, Over::Nothing | Over::Rows(_)))];
        let next = std::mem::replace(head, ids::check(self.inflows.len(), "links between descriptors")?);
        self.account.push(&mut self.inflows, Inflow { source, over, next })
    }
}
