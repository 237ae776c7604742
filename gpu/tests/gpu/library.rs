//! `Algorithm::Gpu` as a user of the crate `cfpq` meets it.

use cfpq::{Algorithm, Direction, ErrorKind, Grammar, Graph, Monitor, Result, Source, outgoing, recursive, vertex};

use crate::Tests;

pub const TESTS: Tests = &[
    ("combinators_between_starts_and_targets", combinators_between_starts_and_targets),
    ("a_fence_bounds_what_is_read", a_fence_bounds_what_is_read),
    ("grammars_are_refused_by_name", grammars_are_refused_by_name),
    ("a_monitor_stops_it", a_monitor_stops_it),
    ("auto_never_picks_it", auto_never_picks_it),
];

fn sorted<T: Ord>(pairs: Result<impl Iterator<Item = Result<T>>>) -> Vec<T> {
    let mut pairs = pairs.unwrap().collect::<Result<Vec<_>>>().unwrap();
    pairs.sort_unstable();
    pairs
}

fn combinators_between_starts_and_targets() {
    let word = ['a', 'a', 'b', 'b', 'a', 'b'];
    let [a, b] = ['a', 'b'].map(|letter| outgoing(move |&edge| edge == letter));
    let nested = recursive(|nested| nested.optional().between(&a, &b).map(drop));
    let monitor = Monitor::default();
    let search = || nested.on(&word[..]).algorithm(Algorithm::Gpu).monitor(&monitor);
    assert_eq!(sorted(search().pairs()), [(0, 4), (1, 3), (4, 6)]);
    assert_eq!(sorted(search().from([0, 1]).to([3, 6]).pairs()), [(1, 3)]);
    assert_eq!(sorted(search().avoid([2]).pairs()), [(4, 6)]);
    assert_eq!([(0, 4), (0, 3)].map(|(from, to)| search().is_reachable(from, to).unwrap()), [true, false]);
    assert_eq!(monitor.solvers(), ["gpu"]);
    let to_even = nested.then(&vertex(|at| at % 2 == 0));
    assert_eq!(sorted(to_even.on(&word[..]).algorithm(Algorithm::Gpu).pairs()), [(0, 4), (4, 6)]);
}

/// Each number leads to the next.
struct Numbers;

impl Source for Numbers {
    type Vertex = u32;
    type Edge = &'static str;

    fn vertices(&self, _: &mut dyn FnMut(u32)) -> Result<()> {
        Err(cfpq::Error::new("they have no end"))
    }

    fn edges(&self, &at: &u32, direction: Direction, visit: &mut dyn FnMut(&'static str, u32)) -> Result<()> {
        assert!(at < 10, "{at} lies far beyond the fence");
        if direction == Direction::Outgoing { Some(at + 1) } else { at.checked_sub(1) }
            .into_iter()
            .for_each(|far| visit("a", far));
        Ok(())
    }
}

fn a_fence_bounds_what_is_read() {
    let grammar: Grammar = "a+".parse().unwrap();
    let search = grammar.on(&Numbers).algorithm(Algorithm::Gpu).from([1]).within(0..4);
    assert_eq!(sorted(search.pairs()), [(1, 2), (1, 3)]);
}

fn grammars_are_refused_by_name() {
    let graph = Graph::from_iter([(0, "a", 1), (1, "o_1", 2), (2, "s_1", 3)]);
    for (grammar, form) in [
        ("o_{i} s_{i}", "variables"),
        ("S -> a+ & a a", "`&`"),
        ("-[r:a WHERE r.t > previous.t]->+", "`previous`"),
        ("(x)-[:a]->(y) WHERE x.t < y.t", "a condition on several elements"),
    ] {
        let error = grammar.parse::<Grammar>().unwrap().on(&graph).algorithm(Algorithm::Gpu).count().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported, "{error}");
        assert!(error.to_string().contains(&format!("cannot run a grammar with {form}")), "{error}");
    }
}

fn star(leaves: u32) -> (Graph<u32, &'static str>, Grammar) {
    (Graph::from_iter((1..=leaves).map(|leaf| (leaf, "a", 0))), "a ^a".parse().unwrap())
}

fn a_monitor_stops_it() {
    let ((graph, grammar), monitor) = (star(200), Monitor::default());
    let mut pairs = grammar.on(&graph).algorithm(Algorithm::Gpu).monitor(&monitor).pairs().unwrap();
    pairs.next().unwrap().unwrap();
    monitor.stop();
    assert_eq!(pairs.last().unwrap().unwrap_err().kind(), ErrorKind::Stopped);
    assert!(monitor.found() < 200 * 200);
}

fn auto_never_picks_it() {
    let ((graph, grammar), monitor) = (star(200), Monitor::default());
    cfpq::Gpu::find().unwrap();
    assert_eq!(grammar.on(&graph).monitor(&monitor).count().unwrap(), 200 * 200);
    assert!(!monitor.solvers().contains(&"gpu"));
}
