//! Drives the three runs to their ends, over whole relations or row by row.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::BTreeSet;

use cfpq_core::Result;
use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, compile};
use cfpq_core::ids::{EdgeId, TerminalId, VertexId};
use cfpq_core::output::{
    Event, Export, Forest, ForestSearch, Format, Mark, Names, PathLimits, PathOptions, Paths, Reach, Step, Subgraph,
};
use cfpq_core::plan::Technique;
use cfpq_core::solve;
use cfpq_core::solve::{Query, Run};
use cfpq_core::source::lens::Fence;
use cfpq_judge::engine::{Store, Supply};
use cfpq_judge::graph::{Edge, Graph};
use cfpq_judge::{Ends, Pairs, engine};

use crate::walks::Walk;

pub const AWKWARD_LABELS: [&str; 9] =
    ["a\"]; x -> y [\"", "back\\N\\", "two\nlines", "&lt;b>", "`", "S", "eps", "a_r", "é {i}"];

/// A question about a graph whose vertices are numbered from 0 and whose edges have their positions as ids.
pub struct Asked {
    pub graph: Graph,
    pub query: Query,
    pub ends: Ends,
    pub denied: Vec<u32>,
    pub allowed: Option<Vec<u32>>,
    pub budget: Budget,
    pub row_by_row: bool,
    pub without: Vec<Technique>,
    pub rows_read: Cell<usize>,
}

#[derive(Debug)]
pub struct Found {
    pub start: VertexId,
    pub cost: f64,
    pub steps: Vec<Step>,
    pub checkpoints: Vec<Mark>,
    pub tree: Vec<Event>,
}

impl Found {
    pub fn walk(&self) -> Walk {
        Walk { start: self.start.0, edges: self.steps.iter().map(|step| step.edge.0 as usize).collect() }
    }
}

pub fn lengths(found: &[Found]) -> Vec<usize> {
    found.iter().map(|found| found.steps.len()).collect()
}

pub fn chain<'a>(labels: impl IntoIterator<Item = &'a str>) -> Graph {
    Graph::of((0..).zip(labels).map(|(tail, label)| (tail, label, tail + 1)))
}

impl Asked {
    /// `edges` is like `0-a-1 1-b-2`.
    pub fn new(edges: &str, grammar: &str) -> Self {
        let edges = edges.split_whitespace().map(|edge| Vec::from_iter(edge.split('-')));
        Self::of(Graph::of(edges.map(|it| (it[0].parse().unwrap(), it[1], it[2].parse().unwrap()))), grammar)
    }

    pub fn of(graph: Graph, grammar: &str) -> Self {
        let rsm = compile(grammar, &CompileOptions::default()).unwrap_or_else(|error| panic!("{error}"));
        let (ends, budget) = (Ends::default(), Budget::unlimited());
        Self {
            graph,
            query: Query::new(rsm),
            ends,
            denied: Vec::new(),
            allowed: None,
            budget,
            row_by_row: false,
            without: vec![],
            rows_read: Cell::new(0),
        }
    }

    pub fn between(self, start: u32, target: u32) -> Self {
        Self { ends: Ends { from: Some(vec![start]), to: Some(vec![target]) }, ..self }
    }

    pub fn paths(&self, options: &PathOptions, limit: usize) -> Result<Vec<Found>> {
        let (mut found, options) = (Vec::new(), &PathOptions { without: self.without.clone(), ..options.clone() });
        self.drive(&mut Paths::new(&self.query, self.run_ends(), options, &self.budget)?, |run| {
            found.extend(run.paths().map(|path| Found {
                start: path.start,
                cost: path.cost,
                steps: path.steps.to_vec(),
                checkpoints: path.checkpoints.to_vec(),
                tree: path.tree.to_vec(),
            }));
            found.len() < limit
        })?;
        found.truncate(limit);
        Ok(found)
    }

    pub fn pairs(&self, options: &solve::Options) -> Pairs {
        let mut pairs = Pairs::new();
        let run = &mut Reach::new(&self.query, self.run_ends(), options, &self.budget).unwrap();
        self.drive(run, |run| run.pairs().iter().all(|pair| pairs.insert((pair.0.0, pair.1.0)))).unwrap();
        assert_eq!(run.count(), pairs.len() as u64);
        pairs
    }

    pub fn subgraph(&self) -> Result<(BTreeSet<u32>, BTreeSet<usize>)> {
        let (mut vertices, mut edges) = (BTreeSet::new(), BTreeSet::new());
        self.drive(&mut Subgraph::new(&self.query, self.run_ends(), &self.without, &self.budget)?, |run| {
            assert!(run.vertices().iter().all(|vertex| vertices.insert(vertex.0)), "a vertex came twice");
            for found in run.edges() {
                let Edge { tail, head, .. } = self.graph.edges[found.id.0 as usize];
                assert_eq!((found.tail.0, found.head.0), (tail, head));
                assert!(edges.insert(found.id.0 as usize) && vertices.contains(&tail) && vertices.contains(&head));
            }
            true
        })?;
        Ok((vertices, edges))
    }

    pub fn forest(&self) -> Result<Forest> {
        self.forest_within(&PathLimits::default())
    }

    pub fn forest_within(&self, limits: &PathLimits) -> Result<Forest> {
        let mut run = ForestSearch::new(&self.query, self.run_ends(), limits, &self.budget)?;
        self.drive(&mut run, |_| unreachable!("a forest gives no rows"))?;
        Ok(run.take_forest().unwrap())
    }

    pub fn export(&self, format: Format) -> String {
        let (forest, mut export, mut text) = (self.forest().unwrap(), Export::new(format), String::new());
        while let Some(piece) = export.next_piece(&forest, self).unwrap() {
            text += piece;
        }
        text
    }

    /// Whether the terminal takes this edge from the vertex or, for a test, passes the vertex.
    pub fn relates(&self, terminal: TerminalId, vertex: u32, edge: Option<EdgeId>) -> bool {
        let relations = engine::relations(&self.graph, &self.query.rsm().terminals[terminal.index()..][..1], true);
        let row = relations[0].row(VertexId(vertex)).unwrap();
        edge.map_or(!row.targets.is_empty(), |edge| row.traces.iter().any(|trace| trace.edge == edge))
    }

    fn run_ends(&self) -> solve::Ends {
        let ids = |listed: &Vec<u32>| Vec::from_iter(listed.iter().copied().map(VertexId));
        let fence =
            || Fence::new(&ids(&self.denied), self.allowed.as_ref().map(ids).as_deref(), &self.budget).unwrap().into();
        solve::Ends { fence: (!self.denied.is_empty()).then(fence), ..Store::numbered(&self.graph).ends(&self.ends) }
    }

    /// Takes turns for as long as `on_rows` wants more.
    fn drive<R: Run>(&self, run: &mut R, mut on_rows: impl FnMut(&R) -> bool) -> Result<()> {
        let mut store = Store::numbered(&self.graph);
        let outcome = store.run(run, if self.row_by_row { Supply::Rows } else { Supply::Whole }, |run, _| on_rows(run));
        self.rows_read.set(self.rows_read.get() + store.rows_read);
        outcome
    }
}

impl Names for Asked {
    fn vertex(&self, vertex: VertexId) -> Cow<'_, str> {
        vertex.0.to_string().into()
    }

    fn label(&self, edge: EdgeId) -> Cow<'_, str> {
        Cow::Borrowed(&self.graph.edges[edge.0 as usize].label)
    }
}
