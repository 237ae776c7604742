//! A graph and a query, and the timed runs over them.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::time::Instant;

use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, compile};
use cfpq_core::ids::VertexId;
use cfpq_core::output::{ForestSearch, PathLimits, PathOptions, Paths, Reach, Subgraph};
use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::solve::{Ends, Goal, Options, Query, Run, Turn, Vertices, drive};
use cfpq_core::source::View;
use cfpq_core::source::relation::Relation;
use cfpq_judge::graph::Graph;
use cfpq_judge::{data, engine, textbook};

/// By the terminals, and whether they are traced.
type Built = HashMap<(Vec<Terminal>, bool), Rc<[Relation]>>;

pub struct Workload {
    graph: Graph,
    query: Query,
    relations: RefCell<Built>,
}

#[derive(Default)]
pub struct Listed {
    pub paths: u64,
    pub steps: u64,
    pub peak_bytes: usize,
}

pub fn between(start: u32, target: u32) -> Ends {
    let [starts, targets] = [start, target].map(|end| Vertices::Listed(vec![VertexId(end)]));
    Ends { starts, targets, fence: None }
}

pub fn milliseconds(seconds: f64) -> String {
    format!("{:.*} ms", if seconds < 0.01 { 3 } else { 1 }, seconds * 1e3)
}

impl Workload {
    pub fn new<'a>(edges: impl IntoIterator<Item = (u32, &'a str, u32)>, grammar: &str) -> Self {
        Self::of(Graph::of(edges), grammar)
    }

    pub fn from_data(graph: &str, query: &str) -> Self {
        let (graph, grammar) = data::read(graph, query);
        Self::of(graph, &grammar)
    }

    fn of(graph: Graph, grammar: &str) -> Self {
        let rsm = compile(grammar, &CompileOptions::default()).expect("the grammar is sound");
        Self { graph, query: Query::new(rsm), relations: RefCell::default() }
    }

    pub fn vertex_count(&self) -> usize {
        self.graph.nodes.len()
    }

    /// A vertex at which every terminal has an edge.
    pub fn shared_vertex(&self) -> u32 {
        let relations = self.relations(&self.query.rsm().terminals, false);
        let has_all = |&vertex: &u32| relations.iter().all(|relation| relation.targets(VertexId(vertex)) != Some(&[]));
        (0..self.vertex_count() as u32).find(has_all).expect("the cycles meet")
    }

    pub fn naive_pairs(&self) -> (f64, u64) {
        let rsm = self.query.rsm();
        self.time(&rsm.terminals, false, |view| textbook::pairs(rsm, view, &Ends::default()).len() as u64)
    }

    pub fn count(&self) -> (f64, u64) {
        let options = Options { goal: Goal::Count, ..Options::default() };
        let begin = |budget: &Budget| Reach::new(&self.query, Ends::default(), &options, budget);
        self.time_run(begin, |run, view, _| {
            while more(run, view) {}
            run.count()
        })
    }

    pub fn last_target(&self, start: u32) -> (f64, Option<u32>) {
        let ends = Ends { targets: Vertices::All, ..between(start, start) };
        let begin = |budget: &Budget| Reach::new(&self.query, ends.clone(), &Options::default(), budget);
        self.time_run(begin, |run, view, _| {
            std::iter::from_fn(|| more(run, view).then(|| run.pairs().last().map(|pair| pair.1.0))).flatten().last()
        })
    }

    pub fn paths(&self, ends: &Ends, options: &PathOptions, limit: u64) -> (f64, Listed) {
        let begin = |budget: &Budget| Paths::new(&self.query, ends.clone(), options, budget);
        self.time_run(begin, |run, view, budget| {
            let mut listed = Listed::default();
            while listed.paths < limit && more(run, view) {
                listed.paths += run.paths().len() as u64;
                listed.steps += run.paths().map(|path| path.steps.len() as u64).sum::<u64>();
            }
            Listed { peak_bytes: budget.peak(), ..listed }
        })
    }

    /// The time and the edges.
    pub fn subgraph(&self) -> (f64, usize) {
        let begin = |budget: &Budget| Subgraph::new(&self.query, Ends::default(), &[], budget);
        self.time_run(begin, |run, view, _| std::iter::from_fn(|| more(run, view).then(|| run.edges().len())).sum())
    }

    /// The time and the nodes.
    pub fn forest(&self) -> (f64, usize) {
        let begin = |budget: &Budget| ForestSearch::new(&self.query, Ends::default(), &PathLimits::default(), budget);
        self.time_run(begin, |run, view, _| {
            while more(run, view) {}
            run.take_forest().expect("the run is done").nodes().len()
        })
    }

    /// Making the run and dropping it are part of its time.
    fn time_run<R: Run, T>(
        &self,
        begin: impl Fn(&Budget) -> cfpq_core::Result<R>,
        finish: impl Fn(&mut R, View<'_>, &Budget) -> T,
    ) -> (f64, T) {
        let begin = |budget: &Budget| begin(budget).expect("the budget is unlimited");
        let sample = begin(&Budget::unlimited());
        self.time(sample.terminals(), sample.traced(), |view| {
            let budget = Budget::unlimited();
            finish(&mut begin(&budget), view, &budget)
        })
    }

    /// The best of seven runs, or of as many as begin within two seconds.
    fn time<T>(&self, terminals: &[Terminal], traced: bool, work: impl Fn(View<'_>) -> T) -> (f64, T) {
        let relations = self.relations(terminals, traced);
        let relations = Vec::from_iter(relations.iter());
        let (view, began) = (View { vertex_count: self.vertex_count(), relations: &relations }, Instant::now());
        let runs = (0..7).take_while(|&run| run == 0 || began.elapsed().as_secs() < 2).map(|_| {
            let clock = Instant::now();
            let outcome = work(view);
            (clock.elapsed().as_secs_f64(), outcome)
        });
        runs.min_by(|one, other| one.0.total_cmp(&other.0)).expect("there is a first run")
    }

    fn relations(&self, terminals: &[Terminal], traced: bool) -> Rc<[Relation]> {
        let build = || engine::relations(&self.graph, terminals, traced).into();
        self.relations.borrow_mut().entry((terminals.to_vec(), traced)).or_insert_with(build).clone()
    }
}

fn more(run: &mut impl Run, mut view: View<'_>) -> bool {
    drive(run, &mut view, |_| true).expect("no limit is reached") == Turn::Rows
}
