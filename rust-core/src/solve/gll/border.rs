//! What GLL needs when it works on one partition of a graph, for one round.
//!
//! The rules are applied to a descriptor only by the partition that owns its vertex, and to an end by the one that owns
//! its call's vertex. So a call's ends and its waiting callers meet in one place. What earlier rounds have found at a
//! call is *stored*, and is read only once this round comes to that call.
//!
//! Which descriptors come about must not depend on the order of the work, since a round may be run again and must then
//! send the same. Look-ahead therefore waits for the rows that it judges by.

use super::gss::GssEdge;
use super::{Gll, GroupId, Gss};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{CallId, VertexId};
use crate::plan::look_ahead;
use crate::sets::Flat;
use crate::solve::Work;

/// One half of what is stored for the calls at a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stored {
    /// With their ends.
    Descriptors,
    Callers,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Reading {
    #[default]
    Unasked,
    Asked,
    Done,
}

#[derive(Clone, Copy, Default)]
struct Known {
    is_foreign: bool,
    /// By [`Stored`].
    stored: [Reading; 2],
}

/// Some new vertices of a group, as a range of [`Border::vertices`].
pub struct Piece {
    pub group: GroupId,
    pub range: std::ops::Range<usize>,
}

#[derive(Default)]
pub struct Border {
    /// By vertex.
    known: Vec<Known>,
    /// What must be restored before the next turn.
    pub wanted: Vec<(VertexId, Stored)>,
    /// What this round has found, for whichever partition.
    pub pieces: Vec<Piece>,
    pub vertices: Vec<VertexId>,
    pub waits: Vec<(CallId, GssEdge)>,
    /// Restored ends that callers of this round have not been given.
    unreturned: Vec<GroupId>,
    account: Account,
}

impl Border {
    pub fn vertex_count(&self) -> usize {
        self.known.len()
    }

    pub fn add_vertex(&mut self, is_foreign: bool) -> Result<()> {
        self.account.push(&mut self.known, Known { is_foreign, ..Known::default() })
    }

    /// All that was wanted has been restored.
    pub fn forget_wanted(&mut self) {
        for (origin, part) in self.wanted.drain(..) {
            self.known[origin.index()].stored[part as usize] = Reading::Done;
        }
    }

    /// Notes the new vertices of a group, and leaves those that the rules apply to here. Returns false, having asked for
    /// it, if something must be read first.
    #[inline(never)]
    pub(super) fn sift(
        &mut self,
        id: GroupId,
        gss: &Gss,
        new: &mut Vec<VertexId>,
        work: &mut Work<'_>,
    ) -> Result<bool> {
        let (place, origin) = (gss.group(id).place, gss.origin(id));
        work.burn(new.len());
        if place.is_end() {
            let is_own = !self.is_foreign(origin);
            if is_own && !(self.has(origin, Stored::Descriptors)? && self.has(origin, Stored::Callers)?) {
                return Ok(false);
            }
            self.note(id, new)?;
            new.truncate(if is_own { new.len() } else { 0 });
            return Ok(true);
        }
        let (state, asked) = (work.context.plan.state(place.state), work.needs.len());
        for &vertex in new.iter().filter(|&&vertex| !self.is_foreign(vertex)) {
            let read = work.context.plan.moves(state.reads()).iter().map(|each| each.terminal());
            let unnamed = read.filter(|&terminal| look_ahead::bit(terminal) == look_ahead::ANYTHING);
            for terminal in look_ahead::terminals(state.ahead).chain(unnamed) {
                if work.view.relation(terminal).targets(vertex).is_none() {
                    work.needs.ask(terminal, vertex)?;
                }
            }
        }
        if work.needs.len() > asked {
            return Ok(false);
        }
        new.retain(|&vertex| self.is_foreign(vertex) || work.allows(state.ahead, vertex));
        if new.iter().any(|&vertex| !self.is_foreign(vertex)) && !self.has(origin, Stored::Descriptors)? {
            return Ok(false);
        }
        self.note(id, new)?;
        new.retain(|&vertex| !self.is_foreign(vertex));
        Ok(true)
    }

    /// The callee may be known only as a caller of some other call, and then has stored ends to return.
    #[inline(never)]
    pub(super) fn note_wait(&mut self, callee: CallId, origin: VertexId, edge: GssEdge) -> Result<()> {
        self.has(origin, Stored::Descriptors)?;
        self.account.push(&mut self.waits, (callee, edge))
    }

    fn is_foreign(&self, vertex: VertexId) -> bool {
        self.known[vertex.index()].is_foreign
    }

    /// Whether that has been restored. If not, it is wanted.
    fn has(&mut self, origin: VertexId, part: Stored) -> Result<bool> {
        let reading = &mut self.known[origin.index()].stored[part as usize];
        if *reading == Reading::Unasked {
            *reading = Reading::Asked;
            self.account.push(&mut self.wanted, (origin, part))?;
        }
        Ok(*reading == Reading::Done)
    }

    fn note(&mut self, group: GroupId, new: &[VertexId]) -> Result<()> {
        let from = self.vertices.len();
        self.account.extend(&mut self.vertices, new)?;
        match self.pieces.last_mut() {
            _ if new.is_empty() => {}
            Some(last) if last.group == group => last.range.end += new.len(),
            _ => self.account.push(&mut self.pieces, Piece { group, range: from..from + new.len() })?,
        }
        Ok(())
    }
}

impl Gll {
    pub fn bordered(budget: &Budget) -> Self {
        Self {
            border: Some(Box::new(Border { account: budget.account(), ..Border::default() })),
            ..Self::patient(budget)
        }
    }

    pub fn border(&self) -> &Border {
        self.border.as_ref().expect("it was made with a border")
    }

    pub fn border_mut(&mut self) -> &mut Border {
        self.border.as_mut().expect("it was made with a border")
    }

    /// Adds what another partition has found.
    pub fn receive(&mut self, id: GroupId, vertices: &[VertexId], universe: usize) -> Result<()> {
        let before = self.gss.add(id, Flat::List(vertices), universe)?;
        let is_due = before == 0 && !self.gss.group(id).vertices.pending().is_empty();
        if is_due { self.worklist.add(id, self.gss.group(id)) } else { Ok(()) }
    }

    /// Adds all that a group has stored. The rules have been applied to that, also where this round has found it again.
    pub fn restore(&mut self, id: GroupId, vertices: &[VertexId], universe: usize) -> Result<()> {
        self.gss.add_as_taken(id, vertices, universe)?;
        let group = self.gss.group(id);
        if group.place.is_end() && !self.gss.node(group.call).edges.is_empty() {
            let border = self.border_mut();
            border.account.push(&mut border.unreturned, id)?;
        }
        Ok(())
    }

    /// Before other work, so that stored callers are not given the stored ends again.
    pub fn return_restored_ends(&mut self, work: &mut Work<'_>) -> Result<()> {
        while let Some(ends) = self.border_mut().unreturned.pop() {
            self.return_ends(ends, None, work)?;
        }
        Ok(())
    }
}
