//! The backward pass: marks the descriptors from which a goal is reached, and the edges between them.
//!
//! A descriptor is *useful* if it is an end of the root at a goal, or if a useful one arises from it. A group with useful
//! vertices *scans* what flows into it. Groups are visited latest first, so most are scanned once. For those that come
//! back, as in a loop, plain steps are followed backwards from what is new. Calls and steps with variables are scanned
//! again only when nothing else is left, and listed by their far ends once that is the cheaper, which keeps this pass linear.

use std::collections::{BinaryHeap, VecDeque};

use super::findings::Findings;
use super::inflows::{Inflow, Inflows, Over};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{self, NIL, TerminalId, VertexId};
use crate::plan::look_ahead::{self, Ahead, PATH_END};
use crate::sets::GrowingSet;
use crate::sets::sharded_map::ShardedMap;
use crate::solve::gll::{BATCH, GroupId, Gss};
use crate::solve::image::Transposes;
use crate::solve::{Progress, Work};

/// What listing one far end costs, where scanning it, or a word of them, costs 1.
const LISTING: usize = 16;

#[derive(Default)]
pub struct Marking {
    /// By group.
    marks: Vec<Marks>,
    /// The groups that wait for their first visit, by their time; for a later one; and for a scan of calls and bound steps.
    unvisited: BinaryHeap<(u32, GroupId)>,
    revisits: Vec<GroupId>,
    rescans: VecDeque<GroupId>,
    scan: Scan,
    /// The vertices that a later visit is about, and those that its current inflow has not come to.
    new: Vec<VertexId>,
    unscanned: Vec<VertexId>,
    transposes: Transposes,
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
    is_queued: bool,
    awaits_scan: bool,
    has_listed: bool,
    scans: u32,
}

#[derive(Clone, Copy, Default)]
struct Scan {
    group: GroupId,
    /// The inflow that it is at, and the list that follows.
    next: u32,
    then: u32,
    /// Whether it goes from `new` along a transpose.
    is_backward: bool,
    /// What its calls and bound steps cost to scan, and how many far ends they have.
    cost: usize,
    ends: usize,
}

impl Scan {
    fn of(group: GroupId, [first, second]: [u32; 2]) -> Self {
        let (next, then) = if first == NIL { (second, NIL) } else { (first, second) };
        Self { group, next, then, ..Self::default() }
    }
}

/// What each step of the pass reads and writes besides the marks.
pub struct Pass<'a, 'c> {
    pub gss: &'a Gss,
    pub times: &'a [u32],
    pub inflows: &'a Inflows,
    pub findings: &'a mut Findings,
    pub work: &'a mut Work<'c>,
}

impl Marking {
    pub fn new(budget: &Budget) -> Self {
        Self { scan: Scan::of(GroupId(0), [NIL; 2]), account: budget.account(), ..Self::default() }
    }

    /// Returns whether it has marks for all groups, and the turn has fuel left.
    pub fn make_room(&mut self, pass: &mut Pass<'_, '_>) -> Result<bool> {
        let count = pass.gss.group_count();
        let missing = count - self.marks.len();
        self.account.reserve(&mut self.marks, missing)?;
        while self.marks.len() < count && pass.work.is_left() {
            pass.work.burn(BATCH);
            self.marks.resize_with(count.min(self.marks.len() + BATCH), Marks::default);
        }
        Ok(pass.work.is_left())
    }

    /// Marks the goals among a root's `ends`, but for the vertex `except`.
    pub fn mark_goals(&mut self, ends: GroupId, except: Option<VertexId>, pass: &mut Pass<'_, '_>) -> Result<()> {
        self.select(PATH_END, &pass.gss.group(ends).vertices, pass)?;
        std::mem::swap(&mut self.unscanned, &mut self.found);
        self.found.retain(|&goal| Some(goal) != except);
        pass.work.look_up(1 + self.found.len() / 8);
        // The ends of any other path come with its edges.
        if except.is_none() {
            pass.findings.add_vertices(&self.found, pass.work)?;
        }
        self.mark_found(ends, pass)
    }

    /// Goes back from the goals.
    pub fn advance(&mut self, pass: &mut Pass<'_, '_>) -> Result<Progress> {
        // The search has read every row that matters, so relations need not be whole.
        self.transposes.provide(pass.work.view, |_| true, self.account.budget())?;
        while pass.work.is_left() {
            pass.work.look_up(1);
            if let Some(inflow) = pass.inflows.get(self.scan.next) {
                self.scan(inflow, pass)?;
                if self.scan.next == NIL {
                    self.end_list(pass);
                }
            } else if let Some(group) = self.revisits.pop().or_else(|| self.unvisited.pop().map(|next| next.1)) {
                self.visit(group, pass)?;
            } else if let Some(group) = self.rescans.pop_front() {
                self.marks[group.index()].awaits_scan = false;
                self.scan = Scan::of(group, [pass.inflows.heads(group)[1], NIL]);
            } else {
                return Ok(Progress::Finished);
            }
        }
        Ok(Progress::Paused)
    }

    fn visit(&mut self, group: GroupId, pass: &mut Pass<'_, '_>) -> Result<()> {
        let (marks, [reversible, others]) = (&mut self.marks[group.index()], pass.inflows.heads(group));
        let is_first = marks.scans == 0;
        // A loop first spreads its marks along its steps, since its calls would otherwise be scanned for each.
        let place = pass.gss.group(group).place;
        let scans_now =
            is_first && (place.is_end() || reversible == NIL || !pass.work.plan.state(place.state).is_loop_head);
        self.scan = Scan::of(group, [reversible, if scans_now { others } else { NIL }]);
        self.new.clear();
        self.account.extend(&mut self.new, if is_first { &[] } else { marks.useful.pending() })?;
        marks.useful.take(marks.useful.pending().len(), &mut self.account);
        (marks.is_queued, marks.scans) = (false, marks.scans.max(1));
        if marks.has_listed {
            for at in 0..self.new.len() {
                let mut next = self.heads.get(&(group, self.new[at])).unwrap_or(NIL);
                while let Some(&inflow) = self.listed.get(next as usize) {
                    pass.work.look_up(1);
                    self.mark_inflow(inflow, self.new[at], pass)?;
                    next = inflow.next;
                }
            }
        } else if !scans_now && others != NIL && !std::mem::replace(&mut marks.awaits_scan, true) {
            self.account.push_back(&mut self.rescans, group)?;
        }
        Ok(())
    }

    /// Scans some more of an inflow, and goes on to the next when it is through.
    fn scan(&mut self, inflow: Inflow, pass: &mut Pass<'_, '_>) -> Result<()> {
        let reached = &pass.gss.group(inflow.source).vertices;
        let has_few_new = (1..reached.len()).contains(&self.new.len());
        match inflow.over {
            Over::Nothing if has_few_new => {
                self.account.extend(&mut self.found, &self.new)?;
                self.found.retain(|&vertex| reached.contains(vertex));
            }
            Over::Nothing => _ = self.find_useful(inflow.source, pass)?,
            Over::Rows(terminal) => {
                if self.unscanned.is_empty() {
                    self.scan.is_backward = has_few_new && self.transposes.get(terminal).is_some();
                    if self.scan.is_backward {
                        self.account.extend(&mut self.unscanned, &self.new)?;
                    } else {
                        self.select(look_ahead::bit(terminal), reached, pass)?;
                        self.transposes.miss(terminal, if has_few_new { 4 * reached.len() } else { 0 });
                    }
                }
                self.scan_rows(terminal, reached, pass)?;
            }
            Over::Calls { entry } => {
                if self.unscanned.is_empty() {
                    self.select(pass.work.plan.state(entry).ahead, reached, pass)?;
                    self.scan.cost += reached.flat().extent();
                }
                while pass.work.is_left()
                    && let Some(origin) = self.unscanned.pop()
                {
                    pass.work.burn(4);
                    pass.gss.ends_at(entry, origin).try_for_each(|ends| self.scan_call(inflow.source, ends, pass))?;
                }
            }
            Over::Call { ends } => self.scan_call(inflow.source, ends, pass)?,
            Over::Step { to, .. } => {
                (self.scan.cost, self.scan.ends) = (self.scan.cost + 1, self.scan.ends + 1);
                self.scan_end(inflow, to, pass)?;
            }
        }
        self.mark_found(inflow.source, pass)?;
        if self.unscanned.is_empty() {
            self.scan.next = inflow.next;
        }
        Ok(())
    }

    fn select(&mut self, ahead: Ahead, set: &GrowingSet, pass: &mut Pass<'_, '_>) -> Result<()> {
        pass.work.burn(set.flat().extent());
        pass.work.select(ahead, set.flat(), &mut self.unscanned, &mut self.account)
    }

    /// After the list of inflows that can be followed backwards comes the other. That is listed once it has cost enough.
    fn end_list(&mut self, pass: &Pass<'_, '_>) {
        let Scan { group, then, cost, ends, .. } = self.scan;
        let marks = &mut self.marks[group.index()];
        marks.scans += u32::from(cost > 0);
        let lists = !marks.has_listed && marks.scans as usize * cost > LISTING * (ends + cost / 4);
        marks.has_listed |= lists;
        self.scan = Scan::of(group, [if lists { pass.inflows.heads(group)[1] } else { then }, NIL]);
    }

    /// Takes some more of a terminal's rows: forwards from vertices of `source`, or backwards from new useful ones.
    fn scan_rows(&mut self, terminal: TerminalId, source: &GrowingSet, pass: &mut Pass<'_, '_>) -> Result<()> {
        let (view, is_step) = (pass.work.view, pass.work.plan.terminals[terminal.index()].takes_step());
        let (relation, wanted) = match self.transposes.get(terminal).filter(|_| self.scan.is_backward) {
            Some(transpose) => (transpose, source),
            None => (view.relation(terminal), useful(&self.marks, self.scan.group, pass.gss)),
        };
        while pass.work.is_left()
            && let Some(near) = self.unscanned.pop()
        {
            let row = relation.row(near).unwrap_or_default();
            pass.work.burn(2 + 4 * row.targets.len());
            for (&far, &trace) in row.targets.iter().zip(row.traces).filter(|edge| wanted.contains(*edge.0)) {
                let (from, to) = if self.scan.is_backward { (far, near) } else { (near, far) };
                if self.found.last() != Some(&from) {
                    self.account.push(&mut self.found, from)?;
                }
                pass.findings.add_step(from, is_step.then_some(trace), to, pass.work)?;
            }
        }
        Ok(())
    }

    fn scan_call(&mut self, source: GroupId, ends: GroupId, pass: &mut Pass<'_, '_>) -> Result<()> {
        let brought = &pass.gss.group(ends).vertices;
        (self.scan.cost, self.scan.ends) =
            (self.scan.cost + 1 + brought.flat().extent(), self.scan.ends + brought.len());
        if self.marks[self.scan.group.index()].has_listed {
            pass.work.look_up(brought.len());
            let inflow = Inflow { source, over: Over::Call { ends }, next: NIL };
            return brought.flat().try_for_each(|to| self.scan_end(inflow, to, pass));
        }
        if !self.find_useful(ends, pass)? {
            return Ok(());
        }
        self.mark_found(ends, pass)?;
        self.mark(source, &[pass.gss.origin(ends)], pass)
    }

    /// Puts those of the group `set` that are useful in the scan's group into `found`, and tells whether there are any.
    fn find_useful(&mut self, set: GroupId, pass: &mut Pass<'_, '_>) -> Result<bool> {
        let [wanted, known] = [self.scan.group, set].map(|group| useful(&self.marks, group, pass.gss));
        let brought = &pass.gss.group(set).vertices;
        pass.work.burn(2 * brought.flat().extent());
        brought.common(wanted, known, &mut self.found, &mut self.account)
    }

    /// If the far end `to` is not useful yet, a group that lists keeps the inflow for when it becomes so.
    fn scan_end(&mut self, inflow: Inflow, to: VertexId, pass: &mut Pass<'_, '_>) -> Result<()> {
        let group = self.scan.group;
        if useful(&self.marks, group, pass.gss).contains(to) {
            return self.mark_inflow(inflow, to, pass);
        }
        if self.marks[group.index()].has_listed {
            let at = ids::check(self.listed.len(), "links between descriptors")?;
            let next = std::mem::replace(self.heads.entry((group, to), NIL, &mut self.account)?, at);
            self.account.push(&mut self.listed, Inflow { next, ..inflow })?;
        }
        Ok(())
    }

    /// Marks what the useful vertex `to` has come from.
    fn mark_inflow(&mut self, inflow: Inflow, to: VertexId, pass: &mut Pass<'_, '_>) -> Result<()> {
        if let Over::Step { from, trace, .. } = inflow.over {
            pass.findings.add_step(from, trace, to, pass.work)?;
            return self.mark(inflow.source, &[from], pass);
        }
        let Over::Call { ends } = inflow.over else { unreachable!("it is made by one vertex") };
        self.mark(ends, &[to], pass)?;
        self.mark(inflow.source, &[pass.gss.origin(ends)], pass)
    }

    fn mark_found(&mut self, group: GroupId, pass: &Pass<'_, '_>) -> Result<()> {
        let mut found = std::mem::take(&mut self.found);
        self.mark(group, &found, pass)?;
        found.clear();
        self.found = found;
        Ok(())
    }

    /// `vertices` are members of the group, and distinct unless the scan goes backwards.
    fn mark(&mut self, group: GroupId, vertices: &[VertexId], pass: &Pass<'_, '_>) -> Result<()> {
        let marks = &mut self.marks[group.index()];
        if marks.is_all || vertices.is_empty() {
            return Ok(());
        }
        marks.is_all =
            marks.scans == 0 && !self.scan.is_backward && vertices.len() == pass.gss.group(group).vertices.len();
        if !marks.is_all {
            marks.useful.extend(vertices, pass.work.view.vertex_count, &mut self.account)?;
        }
        if (!marks.is_all && marks.useful.pending().is_empty()) || std::mem::replace(&mut marks.is_queued, true) {
            Ok(())
        } else if marks.scans == 0 {
            self.account.push_heap(&mut self.unvisited, (pass.times.get(group.index()).copied().unwrap_or(0), group))
        } else {
            self.account.push(&mut self.revisits, group)
        }
    }
}

#[inline(always)]
fn useful<'a>(marks: &'a [Marks], group: GroupId, gss: &'a Gss) -> &'a GrowingSet {
    let marks = &marks[group.index()];
    if marks.is_all { &gss.group(group).vertices } else { &marks.useful }
}
