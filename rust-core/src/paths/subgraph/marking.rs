//! The backward pass: marks the descriptors from which a goal is reached, and the edges between them.
//!
//! A descriptor is *useful* if it is at the root's exit and at a goal, or if it takes part in a way to a useful one.
//! The forward pass kept no single ways, so a group with new useful vertices *scans* what flows into it. Groups are
//! visited latest first, and most are scanned once. One that keeps coming back, as in a loop, lists its remaining ways
//! by their far ends, which keeps the whole pass linear in the forward one.

use std::collections::BinaryHeap;

use super::Findings;
use super::groups::{Group, GroupId, GroupKey, Groups, Inflow, Over, ROOT_CALL};
use super::pending_set::PendingSet;
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{self, EnvId, TerminalId, VertexId};
use crate::paths::chart::{NIL, push_heap};
use crate::paths::machine::{Action, Move, PATH_END};
use crate::paths::question::{Fuel, Scene};
use crate::paths::rows::PIECE;
use crate::sharded_map::ShardedMap;

#[derive(Debug)]
pub struct Marking {
    /// By group.
    marks: Vec<Marks>,
    queue: BinaryHeap<(u32, GroupId)>,
    /// The vertices at the root's exit that are still to be looked at, once they are listed.
    root_ends: Option<Vec<VertexId>>,
    scan: Option<Scan>,
    /// The vertices of the source that the scan has not come to.
    unscanned: Vec<VertexId>,
    /// For a vertex of a group that has listed its ways: the head of the list in `ways`.
    listed: ShardedMap<(GroupId, VertexId), u32>,
    ways: Vec<Inflow>,
    found: Vec<VertexId>,
    account: Account,
}

#[derive(Debug, Default)]
struct Marks {
    /// Not kept up once `is_all` is set, as it often is at the first mark.
    useful: PendingSet,
    is_all: bool,
    scans: u8,
    has_listed: bool,
    is_queued: bool,
}

#[derive(Clone, Copy, Debug)]
struct Scan {
    group: GroupId,
    /// Whether it lists the ways to vertices that are not useful yet.
    lists: bool,
    inflows: u32,
    /// How many of the moves into the group's place it has begun, and the source of the last.
    moves: usize,
    source: GroupId,
}

impl Marks {
    #[inline(always)]
    fn useful<'a>(&'a self, group: &'a Group) -> &'a PendingSet {
        if self.is_all { &group.reached } else { &self.useful }
    }
}

/// Listing the ways into a dense set takes far more memory than the set, so it is put off for longer.
const SCANS_OF_SPARSE: u8 = 2;
const SCANS_OF_DENSE: u8 = 8;

/// What each step of the pass reads and writes besides the marks.
pub struct Pass<'a> {
    pub groups: &'a Groups,
    pub scene: &'a Scene<'a>,
    pub findings: &'a mut Findings,
    pub fuel: &'a mut Fuel,
}

impl Marking {
    pub fn new(budget: &Budget) -> Self {
        let (marks, queue, unscanned, listed, ways, found) = Default::default();
        Self { marks, queue, root_ends: None, scan: None, unscanned, listed, ways, found, account: budget.account() }
    }

    /// Tells whether the pass is complete.
    pub fn advance(&mut self, pass: &mut Pass<'_>) -> Result<bool> {
        while pass.fuel.is_left() {
            pass.fuel.burn(2);
            let missing = pass.groups.groups.len() - self.marks.len();
            if missing > 0 {
                pass.fuel.burn(PIECE / 4);
                self.account.reserve(&mut self.marks, missing)?;
                self.marks.resize_with(self.marks.len() + missing.min(PIECE), Marks::default);
            } else if self.root_ends.as_ref().is_none_or(|ends| !ends.is_empty()) {
                self.mark_goals(pass)?;
            } else if let Some(scan) = self.scan {
                self.scan = self.continue_scan(scan, pass)?;
            } else if let Some((_, group)) = self.queue.pop() {
                self.visit(group, pass)?;
            } else {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn mark_goals(&mut self, pass: &mut Pass<'_>) -> Result<()> {
        let (machine, scene) = (pass.scene.machine, pass.scene);
        let key = GroupKey { call: ROOT_CALL, place: machine.boxes[machine.root.index()].exit, env: EnvId::EMPTY };
        let is_first = self.root_ends.is_none();
        let ends = self.root_ends.get_or_insert_default();
        let Some(exit) = pass.groups.find(key, machine) else { return Ok(()) };
        if is_first {
            let reached = &pass.groups.groups[exit.index()].reached;
            reached.select(|end| scene.allows(PATH_END, end), ends, &mut self.account)?;
        }
        let piece = ends.split_off(ends.len().saturating_sub(PIECE));
        pass.fuel.burn(piece.len());
        pass.findings.add_vertices(&piece, scene)?;
        self.mark(exit, &piece, pass)
    }

    fn visit(&mut self, group: GroupId, pass: &mut Pass<'_>) -> Result<()> {
        let (marks, state) = (&mut self.marks[group.index()], &pass.groups.groups[group.index()]);
        marks.is_queued = false;
        if marks.has_listed {
            marks.useful.take(1, &mut self.found, &mut self.account);
            let to = self.found[0];
            let mut ways = self.listed.get(&(group, to)).unwrap_or(NIL);
            while let Some(&way) = self.ways.get(ways as usize) {
                pass.fuel.burn(2);
                self.mark_way(way, to, pass)?;
                ways = way.next;
            }
            return self.mark(group, &[], pass);
        }
        marks.useful.take_all(&mut self.account);
        marks.scans += 1;
        marks.has_listed = marks.scans >= if state.reached.is_dense() { SCANS_OF_DENSE } else { SCANS_OF_SPARSE };
        let lists = marks.has_listed && marks.useful(state).len() < state.reached.len();
        self.scan = Some(Scan { group, lists, inflows: state.inflows, moves: 0, source: group });
        Ok(())
    }

    fn continue_scan(&mut self, mut scan: Scan, pass: &mut Pass<'_>) -> Result<Option<Scan>> {
        let (machine, key) = (pass.scene.machine, pass.groups.groups[scan.group.index()].key);
        let moves = machine.moves_into(key.place);
        if !self.unscanned.is_empty() {
            self.scan_move(scan, &machine.moves[moves[scan.moves - 1].index()], pass)?;
        } else if let Some(&inflow) = pass.groups.inflows.get(scan.inflows as usize) {
            self.scan_inflow(scan, inflow, pass)?;
            scan.inflows = inflow.next;
        } else if let Some(via) = moves.get(scan.moves) {
            scan.moves += 1;
            let step = &machine.moves[via.index()];
            if !step.changes_env
                && !matches!(step.action, Action::Call(_))
                && let Some(source) = pass.groups.find(GroupKey { place: step.source, ..key }, machine)
            {
                scan.source = source;
                pass.groups.groups[source.index()].reached.select(|_| true, &mut self.unscanned, &mut self.account)?;
            }
        } else {
            return Ok(None);
        }
        Ok(Some(scan))
    }

    /// Makes a move that keeps the bindings again, from some of the source's vertices.
    fn scan_move(&mut self, scan: Scan, step: &Move, pass: &mut Pass<'_>) -> Result<()> {
        let mut found = std::mem::take(&mut self.found);
        found.clear();
        while pass.fuel.is_left()
            && let Some(from) = self.unscanned.pop()
        {
            pass.fuel.burn(1);
            let way = Inflow { source: scan.source, from, over: Over::Nothing, next: NIL };
            let row = |terminal: TerminalId| pass.scene.relations[terminal.index()].row(from).unwrap_or_default();
            let mut is_useful = false;
            match step.action {
                Action::Step(terminal) => {
                    let row = row(terminal);
                    pass.fuel.burn(row.targets.len());
                    for (&to, &trace) in row.targets.iter().zip(row.traces) {
                        if self.leads_on(scan, Inflow { over: Over::Edge { trace, to }, ..way }, to, pass)? {
                            pass.findings.add_edge(from, trace, to, pass.scene)?;
                            is_useful = true;
                        }
                    }
                }
                Action::Test(terminal) if row(terminal).targets.is_empty() => {}
                _ => is_useful = self.leads_on(scan, way, from, pass)?,
            }
            if is_useful {
                self.account.push(&mut found, from)?;
            }
        }
        self.mark(scan.source, &found, pass)?;
        self.found = found;
        Ok(())
    }

    fn scan_inflow(&mut self, scan: Scan, inflow: Inflow, pass: &mut Pass<'_>) -> Result<()> {
        let exit = match inflow.over {
            Over::Nothing => return self.scan_way(scan, inflow, inflow.from, pass),
            Over::Edge { to, .. } => return self.scan_way(scan, inflow, to, pass),
            Over::Call { exit } => exit,
        };
        let (ends, mut found) = (&pass.groups.groups[exit.index()].reached, std::mem::take(&mut self.found));
        if scan.lists {
            pass.fuel.burn(ends.len());
            ends.select(|_| true, &mut found, &mut self.account)?;
            found.iter().try_for_each(|&to| self.scan_way(scan, inflow, to, pass))?;
        } else {
            pass.fuel.burn(ends.len() / 4);
            let [useful, known] =
                [scan.group, exit].map(|id| self.marks[id.index()].useful(&pass.groups.groups[id.index()]));
            if ends.common(useful, known, &mut found, &mut self.account)? {
                self.mark(exit, &found, pass)?;
                self.mark(inflow.source, &[inflow.from], pass)?;
            }
        }
        self.found = found;
        Ok(())
    }

    fn scan_way(&mut self, scan: Scan, way: Inflow, to: VertexId, pass: &mut Pass<'_>) -> Result<()> {
        if self.leads_on(scan, way, to, pass)? { self.mark_way(way, to, pass) } else { Ok(()) }
    }

    /// Whether the way's far end is useful. If not, a scan that lists keeps the way for when it becomes so.
    #[inline(always)]
    fn leads_on(&mut self, scan: Scan, way: Inflow, to: VertexId, pass: &Pass<'_>) -> Result<bool> {
        let group = &pass.groups.groups[scan.group.index()];
        let is_useful = self.marks[scan.group.index()].useful(group).contains(to);
        if !is_useful && scan.lists && group.reached.contains(to) {
            let at = ids::check(self.ways.len(), "links between descriptors")?;
            let next = std::mem::replace(self.listed.entry((scan.group, to), NIL, &mut self.account)?, at);
            self.account.push(&mut self.ways, Inflow { next, ..way })?;
        }
        Ok(is_useful)
    }

    /// Marks the parts of a way to the useful vertex `to`.
    #[inline(always)]
    fn mark_way(&mut self, way: Inflow, to: VertexId, pass: &mut Pass<'_>) -> Result<()> {
        match way.over {
            Over::Nothing => {}
            Over::Call { exit } => self.mark(exit, &[to], pass)?,
            Over::Edge { trace, .. } => pass.findings.add_edge(way.from, trace, to, pass.scene)?,
        }
        self.mark(way.source, &[way.from], pass)
    }

    /// `vertices` are distinct members of the group.
    #[inline]
    fn mark(&mut self, group: GroupId, vertices: &[VertexId], pass: &Pass<'_>) -> Result<()> {
        let (marks, state) = (&mut self.marks[group.index()], &pass.groups.groups[group.index()]);
        if marks.is_all {
            return Ok(());
        }
        marks.is_all = marks.scans == 0 && vertices.len() == state.reached.len();
        if !marks.is_all {
            marks.useful.extend(vertices, pass.scene.vertex_count, &mut self.account)?;
        }
        if marks.is_queued || (!marks.is_all && marks.useful.pending().is_empty()) {
            return Ok(());
        }
        marks.is_queued = true;
        push_heap(&mut self.queue, (state.time, group), &mut self.account)
    }
}
