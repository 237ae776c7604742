//! Keeps the count of a query with `differential-dataflow`, on one worker, as `cfpq watch --count --stats` does.
//!
//! It reads the same batches of edits and prints the same counts and times. After SECONDS it stops, with the times of
//! the batches that it has finished.

mod rules;

use std::cell::Cell;
use std::io::{self, BufRead};
use std::rc::Rc;
use std::time::{Duration, Instant};
use std::{env, process};

use cfpq_peers::{Edge, Names, Result};
use differential_dataflow::input::{Input, InputSession};
use timely::dataflow::ProbeHandle;
use timely::worker::Worker;

use crate::rules::{Diff, Edges, Query, Row, Time};

const USAGE: &str = "usage: differential-peer QUERY GRAPH SECONDS < EDITS";

fn main() -> Result<()> {
    let [query, path, limit] = &Vec::from_iter(env::args().skip(1))[..] else { return Err(USAGE.into()) };
    let query = rules::named(query).ok_or_else(|| format!("no rules for the query {query}"))?;
    let (path, deadline) = (path.clone(), Instant::now() + Duration::try_from_secs_f64(limit.parse()?)?);
    timely::execute_directly(move |worker| {
        follow(worker, query, &path, deadline)?;
        // To return would finish a batch that was given up.
        process::exit(0)
    })
}

fn follow(worker: &mut Worker, query: Query, path: &str, deadline: Instant) -> Result<()> {
    let mut names = Names::default();
    let edges = names.read(path)?;

    let began = Instant::now();
    let mut standing = Standing::new(worker, query, &mut names);
    edges.into_iter().for_each(|edge| standing.update(edge, 1));
    let is_solved = standing.settle(worker, deadline);
    let (solving, mut updates, mut input) = (began.elapsed().as_secs_f64(), Vec::new(), io::stdin().lock());
    while is_solved && let Some(batch) = read_batch(&mut input)? {
        let began = Instant::now();
        for line in &batch {
            match line.split_at_checked(2) {
                Some(("+ ", edge)) => standing.update(names.edge(edge)?, 1),
                Some(("- ", edge)) => standing.update(names.edge(edge)?, -1),
                _ => return Err(format!("expected `+` or `-`, and an edge: {line}").into()),
            }
        }
        if !standing.settle(worker, deadline) {
            break;
        }
        updates.push(began.elapsed().as_secs_f64());
    }
    eprintln!("{{\"solveSeconds\":{solving},\"pairs\":{},\"updateSeconds\":{updates:?}}}", standing.count.get());
    Ok(())
}

fn read_batch(input: &mut impl BufRead) -> Result<Option<Vec<String>>> {
    let lines = input.lines().take_while(|line| !line.as_ref().is_ok_and(String::is_empty));
    Ok(Some(lines.collect::<io::Result<Vec<_>>>()?).filter(|batch| !batch.is_empty()))
}

struct Standing {
    edges: InputSession<Time, Row, Diff>,
    probe: ProbeHandle<Time>,
    count: Rc<Cell<i64>>,
}

impl Standing {
    fn new(worker: &mut Worker, query: Query, names: &mut Names) -> Self {
        let (probe, count) = (ProbeHandle::new(), Rc::new(Cell::new(0)));
        let edges = worker.dataflow(|scope| {
            let ((edges, rows), count) = (scope.new_collection(), Rc::clone(&count));
            query(&mut Edges { rows, labels: &mut names.labels })
                .inspect(move |&(_, _, diff)| count.set(count.get() + i64::from(diff)))
                .probe_with(&probe);
            edges
        });
        Self { edges, probe, count }
    }

    fn update(&mut self, Edge { tail, head, label, index }: Edge, diff: Diff) {
        self.edges.update((label, tail, head, index), diff);
    }

    /// Ends the batch and prints the new count, unless the deadline comes first.
    fn settle(&mut self, worker: &mut Worker, deadline: Instant) -> bool {
        let next = self.edges.time() + 1;
        self.edges.advance_to(next);
        self.edges.flush();
        worker.step_while(|| self.probe.less_than(&next) && Instant::now() < deadline);
        let is_settled = !self.probe.less_than(&next);
        if is_settled {
            println!("{}", self.count.get());
        }
        is_settled
    }
}
