//! The vertices and edges that lie on some matching path, found without a path or a forest.

mod groups;
mod marking;
mod pending_set;

use self::groups::Groups;
use self::marking::{Marking, Pass};
use super::chart::Progress;
use super::question::{Fuel, Question, Scene};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{EdgeId, VertexId};
use crate::reach::Query;
use crate::relation::Trace;
use crate::run::{Ends, Needs, Run, Turn, View};
use crate::sets::GrowingSet;
use crate::sharded_map::ShardedMap;
use crate::terminal::Terminal;

/// One query for a subgraph in progress.
///
/// It counts through the view's vertices only when starts and targets are both `All`.
pub struct Subgraph {
    question: Question,
    groups: Groups,
    marking: Marking,
    findings: Findings,
    needs: Needs,
    is_searched: bool,
}

/// An edge, in the graph's own direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SubgraphEdge {
    pub edge: EdgeId,
    pub tail: VertexId,
    pub head: VertexId,
}

struct Findings {
    vertices: GrowingSet,
    /// How many vertices earlier turns have handed over.
    old_vertices: usize,
    /// A bit for each edge, in words of 64 consecutive ids.
    edges: ShardedMap<u64, u64>,
    new_edges: Vec<SubgraphEdge>,
    account: Account,
}

impl Subgraph {
    pub fn new(query: &Query, ends: Ends, budget: &Budget) -> Result<Self> {
        let question = Question::new(query.rsm(), ends, true, budget)?;
        let (vertices, old_vertices, edges, new_edges) = Default::default();
        Ok(Self {
            groups: Groups::new(&question.machine, budget)?,
            question,
            marking: Marking::new(budget),
            findings: Findings { vertices, old_vertices, edges, new_edges, account: budget.account() },
            needs: Needs::new(budget),
            is_searched: false,
        })
    }

    /// After [`Turn::Rows`]: more vertices. Each comes once, and no later than its edges.
    pub fn vertices(&self) -> &[VertexId] {
        &self.findings.vertices.members()[self.findings.old_vertices..]
    }

    /// After [`Turn::Rows`]: more edges. Each comes once.
    pub fn edges(&self) -> &[SubgraphEdge] {
        &self.findings.new_edges
    }
}

impl Run for Subgraph {
    fn terminals(&self) -> &[Terminal] {
        &self.question.machine.terminals
    }

    fn traced(&self) -> bool {
        true
    }

    fn turn(&mut self, view: View<'_>) -> Result<Turn> {
        let (scene, mut fuel) = (self.question.scene(view), Fuel::new(2 * Fuel::TURN));
        self.findings.old_vertices = self.findings.vertices.len();
        self.findings.new_edges.clear();
        if !self.is_searched {
            match self.groups.advance(&scene, &mut self.needs, &mut fuel)? {
                Progress::Going => return Ok(Turn::Paused),
                Progress::Blocked => return Ok(self.needs.send()),
                Progress::Drained => self.is_searched = true,
            }
        }
        let mut pass = Pass { groups: &self.groups, scene: &scene, findings: &mut self.findings, fuel: &mut fuel };
        let is_complete = self.marking.advance(&mut pass)?;
        Ok(match (self.vertices().is_empty() && self.edges().is_empty(), is_complete) {
            (false, _) => Turn::Rows,
            (true, false) => Turn::Paused,
            (true, true) => Turn::Done,
        })
    }

    fn needs(&self) -> &Needs {
        &self.needs
    }
}

impl Findings {
    fn add_vertices(&mut self, vertices: &[VertexId], scene: &Scene<'_>) -> Result<()> {
        self.vertices.extend(vertices, scene.vertex_count, &mut self.account)
    }

    #[inline]
    fn add_edge(&mut self, from: VertexId, trace: Trace, to: VertexId, scene: &Scene<'_>) -> Result<()> {
        let (word, bit) = (trace.edge.0 / 64, 1 << (trace.edge.0 % 64));
        let known = self.edges.entry(word, 0, &mut self.account)?;
        if *known & bit != 0 {
            return Ok(());
        }
        *known |= bit;
        let (tail, head) = if trace.backward { (to, from) } else { (from, to) };
        self.account.push(&mut self.new_edges, SubgraphEdge { edge: trace.edge, tail, head })?;
        self.add_vertices(&[tail, head], scene)
    }
}
