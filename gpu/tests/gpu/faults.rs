//! What ends a query early: too little memory, a lost device, and a caller who stops.

use std::sync::Arc;

use cfpq_core::budget::Budget;
use cfpq_core::output::Reach;
use cfpq_core::solve::{Ends, Goal, Run, Turn, drive};
use cfpq_core::source::View;
use cfpq_core::{Error, Result};
use cfpq_gpu::{Gpu, Limits};
use cfpq_judge::engine;
use cfpq_judge::graph::Graph;

use crate::{Tests, on, query};

pub const TESTS: Tests = &[
    ("too_little_device_memory", too_little_device_memory),
    ("buffers_too_small_for_a_tile", buffers_too_small_for_a_tile),
    ("the_hosts_memory_is_charged", the_hosts_memory_is_charged),
    ("a_query_is_stopped_and_then_its_device_lost", a_query_is_stopped_and_then_its_device_lost),
];

/// Counts `a+` on a chain, which takes a round for each edge. Before each further turn, `goes_on` gets its number.
fn count_chain(
    gpu: &Arc<Gpu>,
    edges: u32,
    budget: &Budget,
    mut goes_on: impl FnMut(usize) -> bool,
) -> Result<Option<u64>> {
    let graph = Graph::of((0..edges).map(|tail| (tail, "a", tail + 1)));
    let mut reach = Reach::new(&query("a+"), Ends::default(), &on(gpu, Goal::Count), budget)?;
    let (relations, mut turns) = (engine::relations(&graph, reach.terminals(), false), 0);
    let mut view = View { vertex_count: graph.nodes.len(), relations: &Vec::from_iter(&relations) };
    let last = drive(&mut reach, &mut view, |_| {
        turns += 1;
        goes_on(turns)
    })?;
    Ok((last == Turn::Done).then(|| reach.count()))
}

#[track_caller]
fn fails<T: std::fmt::Debug>(outcome: Result<T>, cause: &str) {
    assert!(matches!(&outcome, Err(Error::Device(message)) if message.contains(cause)), "{outcome:?}");
}

fn too_little_device_memory() {
    let (gpu, budget) =
        (Gpu::open(Limits { memory: Some(200 << 10), ..Limits::default() }).unwrap(), Budget::unlimited());
    fails(count_chain(&gpu, 600, &budget, |_| true), &format!("{} has too little memory", gpu.name()));
    assert_eq!(budget.used(), 0);
    assert_eq!(count_chain(&gpu, 4, &budget, |_| true).unwrap(), Some(10));
}

fn buffers_too_small_for_a_tile() {
    fails(Gpu::open(Limits { binding: Some(4096), ..Limits::default() }), "4096 bytes are too small");
}

fn the_hosts_memory_is_charged() {
    let gpu = Gpu::shared().unwrap();
    // One tile of this graph is larger.
    let budget = Budget::new(64 << 10, "the test's limit");
    let outcome = count_chain(&gpu, 700, &budget, |_| true);
    assert!(matches!(outcome, Err(Error::Memory { .. })) && budget.used() == 0, "{outcome:?}");
    if gpu.is_software() {
        // The edges, the seeds, a state and the answer have a tile of 72 KiB each, and some a gain and a sum too.
        let budget = Budget::unlimited();
        assert_eq!(count_chain(&gpu, 700, &budget, |turn| turn < 20).unwrap(), None);
        assert!(budget.peak() > 10 * (72 << 10), "{} bytes", budget.peak());
    }
}

fn a_query_is_stopped_and_then_its_device_lost() {
    let (gpu, budget) = (Gpu::open(Limits::default()).unwrap(), Budget::unlimited());
    assert_eq!(count_chain(&gpu, 200, &budget, |turn| turn < 12).unwrap(), None);
    assert!((1..12).contains(&gpu.traffic().rounds), "{:?}", gpu.traffic());
    assert_eq!(count_chain(&gpu, 4, &budget, |_| true).unwrap(), Some(10));

    let loses = |turn| {
        if turn == 12 {
            gpu.close();
        }
        true
    };
    fails(count_chain(&gpu, 200, &budget, loses), "was lost");
    fails(count_chain(&gpu, 4, &budget, |_| true), "was lost");
    assert_eq!(budget.used(), 0);
}
