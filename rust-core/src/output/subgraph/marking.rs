//! The backward pass: marks the descriptors from which a goal is reached, and the edges between them.
//!
//! A descriptor is *useful* if it is an end of the root at a goal, or if a useful one arises from it. A group with new
//! useful vertices *scans* what flows into it. Groups are visited latest first, and most are scanned once. One that keeps
//! coming back, as in a loop, lists what is left of its inflows by vertex, which keeps this pass linear in the forward one.

use std::collections::BinaryHeap;

use super::findings::Findings;
use super::inflows::{Inflow, Inflows, Over};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{self, NIL, VertexId};
use crate::plan::{Action, Move};
use crate::sets::sharded_map::ShardedMap;
use crate::sets::{Flat, GrowingSet};
use crate::solve::gll::{BATCH, GroupId, Gss};
use crate::solve::{Context, Fuel, Progress};

/// Listing the inflows of a dense set takes far more memory than the set, so it is put off for longer.
const SCANS_OF_SPARSE: u8 = 2;
const SCANS_OF_DENSE: u8 = 8;

pub struct Marking {
    /// By group.
    marks: Vec<Marks>,
    queue: BinaryHeap<(u32, GroupId)>,
    scan: Option<Scan>,
    /// The vertices of the inflow's source that the scan has not come to.
    unscanned: Vec<VertexId>,
    /// For a vertex of a group that has listed its inflows: the head of its list in `listed`.
    heads: ShardedMap<(GroupId, VertexId), u32>,
    listed: Vec<Inflow>,
    found: Vec<VertexId>,
    account: Account,
}

#[derive(Default)]
struct Marks {
    /// Not kept up once `is_all` is set, as it often is at the first mark.
    useful: GrowingSet,
    is_all: bool,
    scans: u8,
    has_listed: bool,
    is_queued: bool,
}

#[derive(Clone, Copy)]
struct Scan {
    group: GroupId,
    /// Whether it lists the inflows of vertices that are not useful yet.
    lists: bool,
    /// The inflow that it is at.
    inflow: u32,
}

/// What each step of the pass reads and writes besides the marks.
pub struct Pass<'a, 'c> {
    pub gss: &'a Gss,
    pub times: &'a [u32],
    pub inflows: &'a Inflows,
    pub context: Context<'c>,
    pub findings: &'a mut Findings,
    pub fuel: &'a mut Fuel,
}

impl Marking {
    pub fn new(budget: &Budget) -> Self {
        let (marks, queue, unscanned, heads, listed, found) = Default::default();
        Self { marks, queue, scan: None, unscanned, heads, listed, found, account: budget.account() }
    }

    /// Goes back from the goals among the root's `ends`.
    pub fn advance(&mut self, ends: GroupId, pass: &mut Pass<'_, '_>) -> Result<Progress> {
        while pass.fuel.is_left() {
            pass.fuel.look_up(1);
            let missing = pass.gss.group_count() - self.marks.len();
            if missing > 0 {
                pass.fuel.burn(BATCH);
                self.account.reserve(&mut self.marks, missing)?;
                self.marks.resize_with(self.marks.len() + missing.min(BATCH), Marks::default);
                if missing <= BATCH {
                    self.mark_goals(ends, pass)?;
                }
            } else if let Some(scan) = self.scan {
                self.scan = self.continue_scan(scan, pass)?;
            } else if let Some((_, group)) = self.queue.pop() {
                self.visit(group, pass)?;
            } else {
                return Ok(Progress::Finished);
            }
        }
        Ok(Progress::Paused)
    }

    fn mark_goals(&mut self, ends: GroupId, pass: &mut Pass<'_, '_>) -> Result<()> {
        let mut goals = std::mem::take(&mut self.found);
        list(&pass.gss.group(ends).vertices, &mut goals, &mut self.account)?;
        pass.fuel.burn(goals.len());
        goals.retain(|&end| pass.context.is_goal(end));
        pass.findings.add_vertices(&goals, pass.context.view.vertex_count)?;
        self.mark(ends, &goals, pass).map(|()| self.found = goals)
    }

    fn visit(&mut self, group: GroupId, pass: &mut Pass<'_, '_>) -> Result<()> {
        let (marks, reached) = (&mut self.marks[group.index()], &pass.gss.group(group).vertices);
        marks.is_queued = false;
        if marks.has_listed {
            let to = marks.useful.pending()[0];
            marks.useful.take(1, &mut self.account);
            let mut next = self.heads.get(&(group, to)).unwrap_or(NIL);
            while let Some(&inflow) = self.listed.get(next as usize) {
                pass.fuel.look_up(1);
                self.mark_inflow(inflow, to, pass)?;
                next = inflow.next;
            }
            return self.mark(group, &[], pass);
        }
        marks.useful.take(marks.useful.pending().len(), &mut self.account);
        marks.scans += 1;
        let is_dense = reached.len() > BATCH / 64 && matches!(reached.flat(), Flat::Bitmap(_));
        marks.has_listed = marks.scans >= if is_dense { SCANS_OF_DENSE } else { SCANS_OF_SPARSE };
        let lists = marks.has_listed && self.useful(group, pass.gss).len() < reached.len();
        self.scan = Some(Scan { group, lists, inflow: pass.inflows.head(group) });
        Ok(())
    }

    fn continue_scan(&mut self, scan: Scan, pass: &mut Pass<'_, '_>) -> Result<Option<Scan>> {
        let Some(inflow) = pass.inflows.get(scan.inflow) else { return Ok(None) };
        match inflow.over {
            Over::Nothing => self.scan_set(scan, inflow, inflow.source, pass)?,
            Over::Call { ends } => self.scan_set(scan, inflow, ends, pass)?,
            Over::Edge { to, .. } => self.scan_one(scan, inflow, to, pass)?,
            Over::Rows(via) => self.scan_rows(scan, inflow.source, &pass.context.plan.moves[via.index()], pass)?,
        }
        Ok(Some(if self.unscanned.is_empty() { Scan { inflow: inflow.next, ..scan } } else { scan }))
    }

    /// Makes a move that compares no values again, from some more of the source's vertices.
    fn scan_rows(&mut self, scan: Scan, source: GroupId, step: &Move, pass: &mut Pass<'_, '_>) -> Result<()> {
        if self.unscanned.is_empty() {
            list(&pass.gss.group(source).vertices, &mut self.unscanned, &mut self.account)?;
        }
        let (relation, is_step) = (pass.context.view.relation(step.terminal()), matches!(step.action, Action::Step(_)));
        let mut found = std::mem::take(&mut self.found);
        found.clear();
        while pass.fuel.is_left()
            && let Some(from) = self.unscanned.pop()
        {
            let (row, mut is_useful) = (relation.row(from).unwrap_or_default(), false);
            pass.fuel.burn(2 + 4 * row.targets.len());
            for (&to, &trace) in row.targets.iter().zip(row.traces) {
                let over = Over::Edge { from, trace: is_step.then_some(trace), to };
                if self.leads_on(scan, Inflow { source, over, next: NIL }, to, pass)? {
                    is_useful = true;
                    if is_step {
                        pass.findings.add_edge(from, trace, to, pass.context.view.vertex_count)?;
                    }
                }
            }
            if is_useful {
                self.account.push(&mut found, from)?;
            }
        }
        self.mark(source, &found, pass).map(|()| self.found = found)
    }

    /// Scans an inflow that brings all vertices of the group `set`.
    fn scan_set(&mut self, scan: Scan, inflow: Inflow, set: GroupId, pass: &mut Pass<'_, '_>) -> Result<()> {
        let (brought, mut found) = (&pass.gss.group(set).vertices, std::mem::take(&mut self.found));
        if scan.lists {
            pass.fuel.look_up(brought.len());
            brought.flat().try_for_each(|to| self.scan_one(scan, inflow, to, pass))?;
        } else {
            pass.fuel.burn(2 * brought.flat().extent());
            let [useful, known] = [scan.group, set].map(|group| useful(&self.marks, group, pass.gss));
            if brought.common(useful, known, &mut found, &mut self.account)? {
                self.mark(set, &found, pass)?;
                self.mark_caller(inflow, pass)?;
            }
        }
        self.found = found;
        Ok(())
    }

    fn scan_one(&mut self, scan: Scan, inflow: Inflow, to: VertexId, pass: &mut Pass<'_, '_>) -> Result<()> {
        if self.leads_on(scan, inflow, to, pass)? { self.mark_inflow(inflow, to, pass) } else { Ok(()) }
    }

    /// Whether `to` is useful. If not, a scan that lists keeps its inflow for when it becomes so.
    #[inline(always)]
    fn leads_on(&mut self, scan: Scan, inflow: Inflow, to: VertexId, pass: &Pass<'_, '_>) -> Result<bool> {
        let is_useful = self.useful(scan.group, pass.gss).contains(to);
        if !is_useful && scan.lists {
            let at = ids::check(self.listed.len(), "links between descriptors")?;
            let next = std::mem::replace(self.heads.entry((scan.group, to), NIL, &mut self.account)?, at);
            self.account.push(&mut self.listed, Inflow { next, ..inflow })?;
        }
        Ok(is_useful)
    }

    /// Marks what the useful vertex `to` has come from.
    #[inline(always)]
    fn mark_inflow(&mut self, inflow: Inflow, to: VertexId, pass: &mut Pass<'_, '_>) -> Result<()> {
        match inflow.over {
            Over::Nothing => self.mark(inflow.source, &[to], pass),
            Over::Call { ends } => self.mark(ends, &[to], pass).and_then(|()| self.mark_caller(inflow, pass)),
            Over::Edge { from, trace, .. } => {
                trace
                    .map_or(Ok(()), |trace| pass.findings.add_edge(from, trace, to, pass.context.view.vertex_count))?;
                self.mark(inflow.source, &[from], pass)
            }
            Over::Rows(_) => unreachable!("rows are listed edge by edge"),
        }
    }

    #[inline]
    fn mark_caller(&mut self, inflow: Inflow, pass: &Pass<'_, '_>) -> Result<()> {
        let Over::Call { ends } = inflow.over else { return Ok(()) };
        self.mark(inflow.source, &[pass.gss.node(pass.gss.group(ends).call).origin], pass)
    }

    /// `vertices` are distinct members of the group.
    #[inline]
    fn mark(&mut self, group: GroupId, vertices: &[VertexId], pass: &Pass<'_, '_>) -> Result<()> {
        let marks = &mut self.marks[group.index()];
        if marks.is_all {
            return Ok(());
        }
        marks.is_all = marks.scans == 0 && vertices.len() == pass.gss.group(group).vertices.len();
        if !marks.is_all {
            marks.useful.extend(vertices, pass.context.view.vertex_count, &mut self.account)?;
        }
        if marks.is_queued || (!marks.is_all && marks.useful.pending().is_empty()) {
            return Ok(());
        }
        marks.is_queued = true;
        self.account.push_heap(&mut self.queue, (pass.times.get(group.index()).copied().unwrap_or(0), group))
    }

    #[inline(always)]
    fn useful<'a>(&'a self, group: GroupId, gss: &'a Gss) -> &'a GrowingSet {
        useful(&self.marks, group, gss)
    }
}

#[inline(always)]
fn useful<'a>(marks: &'a [Marks], group: GroupId, gss: &'a Gss) -> &'a GrowingSet {
    let marks = &marks[group.index()];
    if marks.is_all { &gss.group(group).vertices } else { &marks.useful }
}

/// Puts the members of `set` in `into`, in place of what it held.
fn list(set: &GrowingSet, into: &mut Vec<VertexId>, account: &mut Account) -> Result<()> {
    into.clear();
    account.reserve(into, set.len())?;
    set.flat().for_each(|vertex| into.push(vertex));
    Ok(())
}
