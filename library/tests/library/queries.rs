//! Combinators and text against answers that are worked out apart from the engine.

use std::cell::Cell;
use std::collections::BTreeSet;

use cfpq::{Direction, Error, Grammar, Graph, Query, Result, Source, empty, incoming, outgoing, recursive};

type Label = &'static str;

fn step<V>(label: Label) -> Query<V, Label, Label> {
    outgoing(move |&edge| edge == label)
}

#[test]
fn both_forms_agree_with_a_naive_fixpoint() {
    let combinators = recursive(|inner| inner.optional().between(&step("a"), &incoming(|&edge| edge == "b")).map(drop));
    let text: Grammar = "S -> a S? b_r".parse().unwrap();
    for seed in 0..200 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let edges: Vec<_> =
            (0..rng.usize(1..14)).map(|_| (rng.u8(..7), ["a", "b"][rng.usize(..2)], rng.u8(..7))).collect();
        let mut expected = BTreeSet::new();
        for _ in 0..49 {
            for (up, down) in edges.iter().flat_map(|up| edges.iter().map(move |down| (up, down))) {
                if (up.1, down.1) == ("a", "b") && (up.2 == down.2 || expected.contains(&(up.2, down.2))) {
                    expected.insert((up.0, down.0));
                }
            }
        }
        let graph = Graph::from_iter(edges);
        assert_eq!(
            combinators.on(&graph).pairs().unwrap().collect::<Result<BTreeSet<_>>>().unwrap(),
            expected,
            "seed {seed}"
        );
        expected.retain(|pair| pair.1 == 3);
        assert_eq!(
            text.on(&graph).to([3]).pairs().unwrap().collect::<Result<BTreeSet<_>>>().unwrap(),
            expected,
            "seed {seed}"
        );
    }
}

#[test]
fn mutual_recursion_gives_endless_values_shortest_first() {
    let even = recursive(|even: Query<_, _, u32>| {
        let odd = recursive(|_| even.then(&step("a")).map(|(steps, _)| steps + 1));
        odd.then(&step("a")).map(|(steps, _)| steps + 1).or(&empty().map(|()| 0))
    });
    let graph = Graph::from_iter([(0, "a", 0)]);
    assert_eq!(even.on(&graph).values().unwrap().take(3).collect::<Result<Vec<_>>>().unwrap(), [0, 2, 4]);
}

#[test]
fn values_are_in_the_order_of_the_path_when_the_search_runs_backwards() {
    let words = outgoing(|_| true).at_least_once().map(String::from_iter::<Vec<char>>);
    assert_eq!(words.on(&['x', 'y'][..]).to([2]).values().unwrap().collect::<Result<Vec<_>>>().unwrap(), ["y", "xy"]);
}

/// An endless chain that counts its reads, and fails at one vertex.
struct Chain(Cell<u32>, u32);

impl Source for Chain {
    type Vertex = u32;
    type Edge = Label;

    fn vertices(&self, _: &mut dyn FnMut(u32)) -> Result<()> {
        Err(Error::new("there is no end to them"))
    }

    fn edges(&self, &vertex: &u32, _: Direction, visit: &mut dyn FnMut(Label, u32)) -> Result<()> {
        self.0.set(self.0.get() + 1);
        visit("a", vertex + 1);
        if vertex == self.1 { Err(Error::new("the disk is gone")) } else { Ok(()) }
    }
}

#[test]
fn a_source_is_read_lazily_and_may_fail() {
    let (query, chain) = (step("a").many(), Chain(Cell::new(0), 5000));
    assert_eq!(query.on(&chain).from([0]).pairs().unwrap().take(10).flatten().count(), 10);
    assert!(chain.0.get() < 100, "{} reads", chain.0.get());
    let last =
        |bytes| query.on(&chain).from([0]).max_memory(bytes).pairs().unwrap().last().unwrap().unwrap_err().to_string();
    assert_eq!(last(usize::MAX), "the disk is gone");
    assert!(last(20_000).contains("max_memory"));
}

#[test]
fn a_deep_query_needs_no_stack() {
    let run = || {
        let deep = (0..20_000).fold(step("a").map(|_| 0), |query, _| query.map(|depth| depth + 1));
        deep.on(&["a"][..]).pairs().unwrap().collect::<Result<Vec<_>>>().unwrap()
    };
    assert_eq!(std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap(), [(0, 1)]);
}

#[cfg(feature = "petgraph")]
#[test]
fn a_petgraph_is_a_source() {
    let graph = petgraph::graph::DiGraph::<(), Label>::from_edges([(0, 1, "a"), (2, 1, "b")]);
    let pairs = "a ^b".parse::<Grammar>().unwrap().on(&graph).pairs().unwrap();
    assert_eq!(pairs.collect::<Result<Vec<_>>>().unwrap(), [(0.into(), 2.into())]);
}

/// A name is letters and then a digit, unless it is the keyword `if1`.
#[test]
fn combinators_conjoin_and_negate() {
    let token = |test: fn(&char) -> bool| outgoing::<usize, char>(test);
    let (letters, any) = (token(char::is_ascii_alphabetic).at_least_once(), token(|_| true).many());
    let keyword = token(|&it| it == 'i').then(&token(|&it| it == 'f')).then(&token(|&it| it == '1'));
    let name = letters.then(&token(|_| true)).and(&any.then(&token(char::is_ascii_digit))).and_not(&keyword);
    let is_name = |text: &str| name.on(&Vec::from_iter(text.chars())[..]).is_reachable(0, text.len()).unwrap();
    assert_eq!(["if2", "if1", "ifs", "1f1"].map(is_name), [true, false, false, false]);
    assert_eq!(name.on(&['a'][..]).values().err().unwrap().kind(), cfpq::ErrorKind::Unsupported);
    let paradox = cfpq::recursive(|own| token(|_| true).and_not(&own));
    assert!(paradox.on(&['a'][..]).count().unwrap_err().to_string().contains("negates itself"));
}
