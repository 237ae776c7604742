//! Two more rules, for the call of a conjunction `A & B & !C` at v. It opens (A, v), (B, v) and (C, v), and waits on the first two.
//!
//! 4. **Meet.** An end of (A, v) that is one of (B, v) too is an end of the call, or with a negation is *held*.
//! 5. **Release.** A held end that (C, v) lacks is an end of the call. That waits until no other rule applies, and goes by
//!    stratum, lowest first: then (C, v) has all the ends that it will ever have.

use super::gss::GssEdge;
use super::{BATCH, Gll, GroupId};
use crate::Result;
use crate::ids::{StateId, VertexId};
use crate::plan::{Conjunct, Move, Place};
use crate::sets::Flat;
use crate::solve::Work;

impl Gll {
    /// For the first group of a conjunction's call.
    pub(super) fn open_conjuncts(&mut self, group: GroupId, work: &mut Work<'_>) -> Result<()> {
        let (context, origin) = (work.context, self.gss.origin(group));
        let calls = || context.plan.numbered_moves(context.plan.state(self.gss.group(group).place.state).calls());
        let (calls, may_call) = (Vec::from_iter(calls()), |each: &Move| context.may_call(each.callee(), origin));
        if calls.iter().any(|(_, each)| each.conjunct == Conjunct::Positive && !may_call(each)) {
            return Ok(());
        }
        for (via, each) in calls.into_iter().filter(|(_, each)| may_call(each)) {
            let callee = self.open(each.callee(), origin, work)?;
            if each.conjunct == Conjunct::Positive {
                self.wait_on(callee, GssEdge { via, group }, work)?;
            }
        }
        Ok(())
    }

    /// Rule 4, for `some` of a conjunct's group of `ends`, or for all.
    pub(super) fn meet(
        &mut self,
        edge: GssEdge,
        ends: GroupId,
        some: Option<&[VertexId]>,
        work: &mut Work<'_>,
    ) -> Result<()> {
        let (call, entry) = (self.gss.group(edge.group).call, self.gss.group(edge.group).place.state);
        let mut met = std::mem::take(&mut self.allowed);
        met.clear();
        let returned = some.map_or(self.gss.group(ends).vertices.flat(), Flat::List);
        returned.try_for_each(|end| self.account.push(&mut met, end))?;
        self.keep_ends_of(Conjunct::Positive, (entry, self.gss.origin(edge.group)), &mut met, work);
        let calls = work.plan.moves(work.plan.state(entry).calls());
        match calls.iter().find(|each| each.conjunct == Conjunct::Negated) {
            _ if met.is_empty() => {}
            None => self.give(call, Place::at(StateId(entry.0 + 1)), &met, work)?,
            Some(negated) => {
                let held = self.gss.group_at(call, Place::at(negated.target), work.plan)?;
                let before = self.gss.add(held, Flat::List(&met), work.view.vertex_count)?;
                if before == 0 && !self.gss.group(held).vertices.pending().is_empty() {
                    self.worklist.hold(work.plan.owner(entry).stratum, held)?;
                }
            }
        }
        self.allowed = met;
        Ok(())
    }

    /// Rule 5, for some of the ends of one call. Returns their group, unless none can go.
    pub(super) fn release(&mut self, work: &mut Work<'_>) -> Result<Option<GroupId>> {
        let Some(held) = self.worklist.release() else { return Ok(None) };
        let (group, mut free) = (self.gss.group(held), std::mem::take(&mut self.allowed));
        let (call, owner, pending) = (group.call, work.plan.owner(group.place.state), group.vertices.pending());
        free.clear();
        self.account.extend(&mut free, &pending[..pending.len().min(16 * BATCH)])?;
        if !self.gss.take(held, free.len()).vertices.pending().is_empty() {
            self.worklist.hold(owner.stratum, held)?;
        }
        self.keep_ends_of(Conjunct::Negated, (owner.entry, self.gss.origin(held)), &mut free, work);
        self.give(call, Place::at(StateId(owner.entry.0 + 1)), &free, work)?;
        self.allowed = free;
        Ok(Some(held))
    }

    /// Keeps those of `ends` that pass each conjunct of this kind, in the call of the box at `entry` at `origin`.
    fn keep_ends_of(
        &self,
        kind: Conjunct,
        (entry, origin): (StateId, VertexId),
        ends: &mut Vec<VertexId>,
        work: &mut Work<'_>,
    ) {
        for each in work.plan.moves(work.plan.state(entry).calls()).iter().filter(|each| each.conjunct == kind) {
            work.burn(8 + 2 * ends.len());
            let groups = self.gss.ends_at(each.callee(), origin).map(|group| &self.gss.group(group).vertices);
            let groups = smallvec::SmallVec::<[_; 1]>::from_iter(groups);
            ends.retain(|&end| groups.iter().any(|group| group.contains(end)) == (kind == Conjunct::Positive));
        }
    }
}
