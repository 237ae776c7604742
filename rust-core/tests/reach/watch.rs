//! Standing queries through seeded histories, judged after every batch by the naive solver on the whole graph.

use std::collections::BTreeSet;

use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, compile};
use cfpq_core::ids::{TerminalId, VertexId};
use cfpq_core::output::Watch;
use cfpq_core::solve::{Query, Run, Turn};
use cfpq_core::source::View;
use cfpq_judge::engine::{self, Store, Supply};
use cfpq_judge::graph::Graph;
use cfpq_judge::random::{self, Rng};
use cfpq_judge::{Ends, Pairs, naive};

const VERSIONS: usize = 3;

/// The pairs that were added, and those that were removed.
fn changes(watch: &mut Watch, since: u64) -> Option<[Pairs; 2]> {
    let (mut changes, mut found) = (watch.changes(since).unwrap()?, [Pairs::new(), Pairs::new()]);
    while watch.list(&mut changes).unwrap() && !changes.rows().is_empty() {
        for &(first, second, is_added) in changes.rows() {
            assert!(found[usize::from(!is_added)].insert((first.0, second.0)), "a row came twice");
        }
    }
    Some(found)
}

/// Replaces some edges and vertices by those of `donor`, or removes them.
fn edit(graph: &mut Graph, absent: &mut BTreeSet<u32>, donor: &Graph, rng: &mut Rng) {
    for _ in 0..if rng.u8(..8) == 0 { 40 } else { rng.usize(..3) } {
        let vertex = rng.u32(..graph.nodes.len() as u32);
        match rng.u8(..10) {
            0..=3 if !graph.edges.is_empty() => _ = graph.edges.swap_remove(rng.usize(..graph.edges.len())),
            4 => {
                graph.edges.retain(|edge| edge.tail != vertex && edge.head != vertex);
                graph.nodes.insert(vertex, Default::default());
                absent.insert(vertex);
            }
            5 => {
                graph.nodes.insert(vertex, donor.nodes[&rng.u32(..donor.nodes.len() as u32)].clone());
                absent.remove(&vertex);
            }
            _ => {
                let Some(edge) = rng.choice(&donor.edges) else { continue };
                absent.retain(|vertex| ![edge.tail, edge.head].contains(vertex));
                graph.add(edge.clone());
            }
        }
    }
}

fn touch_what_differs(watch: &mut Watch, old: &Graph, new: &Graph) {
    let [before, after] = [old, new].map(|graph| engine::relations(graph, watch.terminals(), false));
    for (terminal, (before, after)) in (0..).map(TerminalId).zip(before.iter().zip(&after)) {
        for vertex in new.nodes.keys().copied().map(VertexId) {
            let [before, after] = [before, after].map(|it| it.row(vertex).map(|row| (row.targets, row.values)));
            if before != after {
                watch.touch(terminal, vertex);
            }
        }
    }
}

fn follow(seed: u64, size: u32, batches: usize) {
    let rng = &mut Rng::with_seed(seed);
    let grammar = if seed % 4 == 3 { random::stratified(rng) } else { random::grammar(rng) };
    let (mut graph, donor) = (random::graph(rng, size), random::graph(rng, size + 2));
    let query = Query::new(compile(&grammar.to_string(), &CompileOptions::default()).unwrap());
    let ends = if rng.bool() { Ends::default() } else { random::ends(rng, &graph) };
    let (budget, supply) = (Budget::unlimited(), crate::SUPPLIES[rng.usize(..3)]);
    let mut watch = Watch::new(&query, Store::numbered(&graph).ends(&ends), VERSIONS, &[], &budget).unwrap();
    let (mut absent, mut answers) = (BTreeSet::new(), vec![Pairs::new()]);
    for batch in 0..batches {
        let old = graph.clone();
        edit(&mut graph, &mut absent, &donor, rng);
        // A vertex that is skipped would shift the ids of the later ones.
        for vertex in 0..*graph.nodes.keys().last().unwrap() {
            graph.nodes.entry(vertex).or_insert_with(|| {
                absent.insert(vertex);
                Default::default()
            });
        }
        touch_what_differs(&mut watch, &old, &graph);
        graph.nodes.keys().for_each(|vertex| watch.set_present(VertexId(*vertex), !absent.contains(vertex)).unwrap());
        watch.refresh();
        if rng.u8(..8) == 0 {
            // One turn, which lacks its rows unless there is nothing to read.
            let (before, relations) = (watch.standing(), engine::no_rows(watch.terminals()));
            let view = View { vertex_count: graph.nodes.len(), relations: &Vec::from_iter(&relations) };
            if watch.turn(view).unwrap() != Turn::Done {
                assert_eq!(watch.standing(), before, "seed {seed}");
                continue;
            }
        }
        Store::numbered(&graph).run(&mut watch, supply, |_, _| unreachable!("a watch has no rows")).unwrap();

        let mut pairs = ends.select(&naive::pairs(&grammar, &graph));
        pairs.retain(|pair| !absent.contains(&pair.0));
        let (last, standing) = (answers.last().unwrap(), watch.standing());
        let counts = [pairs.len(), (&pairs - last).len(), (last - &pairs).len()].map(|count| count as u64);
        let case = format!("seed {seed}, batch {batch}, {supply:?}, {ends:?}\n{grammar}");
        assert_eq!([standing.count, standing.added, standing.removed], counts, "{case}");
        if answers.len() == 1 || *last != pairs {
            answers.push(pairs.clone());
        }
        assert_eq!(standing.version as usize, answers.len() - 1, "{case}");
        for (since, then) in answers.iter().enumerate() {
            let is_kept = since == 0 || answers.len() - 1 - since <= VERSIONS;
            assert_eq!(changes(&mut watch, since as u64), is_kept.then(|| [&pairs - then, then - &pairs]), "{case}");
        }
        assert!(changes(&mut watch, standing.version + 1).is_none());
    }
    drop(watch);
    assert_eq!(budget.used(), 0);
}

#[test]
fn histories_of_small_graphs() {
    random::seeds(160).for_each(|seed| follow(seed, 3 + seed as u32 % 12, 12));
}

#[test]
fn histories_of_wide_graphs() {
    random::seeds(12).for_each(|seed| follow(seed, 130, 6));
}

/// Of 4,000 separate edges, one is removed. Only rows at its ends are read again.
#[test]
fn a_small_change_reads_little() {
    let query = Query::new(compile("S -> a S? ^a", &CompileOptions::default()).unwrap());
    let mut graph = Graph::of((0..4000).map(|at| (2 * at, "a", 2 * at + 1)));
    let mut watch = Watch::new(&query, Default::default(), 1, &[], &Budget::unlimited()).unwrap();
    watch.refresh();
    Store::numbered(&graph).run(&mut watch, Supply::Whole, |_, _| true).unwrap();
    let old = graph.clone();
    graph.edges.remove(7);
    touch_what_differs(&mut watch, &old, &graph);
    watch.refresh();
    let mut store = Store::numbered(&graph);
    store.run(&mut watch, Supply::Rows, |_, _| true).unwrap();
    assert_eq!(changes(&mut watch, 1), Some([Pairs::new(), Pairs::from([(14, 14)])]));
    assert!(store.rows_read < 10, "{} rows were read", store.rows_read);
}

#[test]
fn a_refresh_without_memory_leaves_the_last_version() {
    let query = Query::new(compile("a+", &CompileOptions::default()).unwrap());
    let chain = |length| Graph::of((0..length).map(|at| (at, "a", at + 1)));
    let budget = Budget::new(1 << 22, "the test's limit");
    let mut watch = Watch::new(&query, Default::default(), 1, &[], &budget).unwrap();
    let refresh = |watch: &mut Watch, graph: &Graph| {
        watch.touch_all();
        watch.refresh();
        Store::numbered(graph).run(watch, Supply::Whole, |_, _| true)
    };
    refresh(&mut watch, &chain(3)).unwrap();
    let taken = budget.booked(budget.available() * 15 / 16).unwrap();
    assert!(refresh(&mut watch, &chain(3000)).is_err());
    drop(taken);
    assert_eq!((watch.standing().version, changes(&mut watch, 0).unwrap()[0].len()), (1, 6));
    refresh(&mut watch, &chain(4)).unwrap();
    assert_eq!(changes(&mut watch, 1), Some([Pairs::from_iter((0..4).map(|first| (first, 4))), Pairs::new()]));
}
