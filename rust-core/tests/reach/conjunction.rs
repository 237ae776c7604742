//! `&` and `& !`. The random ones are among the properties and the histories.

use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, compile, printer};
use cfpq_core::output::{PathOptions, Paths, Subgraph};
use cfpq_core::solve::{Options, Query};
use cfpq_judge::engine::{self, Store, Supply};
use cfpq_judge::graph::Graph;
use cfpq_judge::random::{self, Rng};
use cfpq_judge::{Ends, naive};

fn query(text: &str) -> Query {
    Query::new(compile(text, &CompileOptions::default()).unwrap_or_else(|error| panic!("{error}\n{text}")))
}

#[test]
fn stratified_grammars_agree_with_the_naive_solver() {
    let (routes, mut telling) = (crate::routes(), 0);
    for seed in random::seeds(160) {
        let rng = &mut Rng::with_seed(seed);
        let (grammar, graph) =
            (random::stratified(rng), if seed % 16 == 0 { random::wide_graph(rng) } else { random::tiny_graph(rng) });
        let (pairs, written) = (naive::pairs(&grammar, &graph), query(&grammar.to_string()));
        let printed = query(&printer::machine(written.rsm()));
        telling += usize::from(!pairs.is_empty() && written.rsm().has_conjunction());
        for query in [&written; 11].into_iter().chain([&printed]) {
            let (ends, route) = (random::ends(rng, &graph), &routes[rng.usize(..routes.len())]);
            if let Err(fault) = crate::check(query, &mut Store::new(&graph), &ends, route, &ends.select(&pairs)) {
                panic!("seed {seed}: {fault}\n{ends:?}\n{grammar}");
            }
        }
    }
    assert!(telling > 60, "{telling}");
}

#[test]
fn on_a_chain_it_is_a_conjunctive_grammar() {
    let query = query("S -> A c+ & a+ B; A -> a A? b; B -> b B? c");
    for counts in (0..64).map(|at| [1 + at % 4, 1 + at / 4 % 4, 1 + at / 16]) {
        let word = Vec::from_iter(["a", "b", "c"].iter().zip(counts).flat_map(|(letter, count)| vec![letter; count]));
        let graph = Graph::of((0..).zip(&word).map(|(at, letter)| (at, letter, at + 1)));
        let (ends, budget) = (Ends { from: Some(vec![0]), to: Some(vec![word.len() as u32]) }, Budget::unlimited());
        let solved = engine::solve(&query, &mut Store::new(&graph), &ends, &Options::default(), Supply::Rows, &budget);
        assert_eq!(solved.unwrap().count == 1, counts == [counts[0]; 3], "{counts:?}");
    }
}

#[test]
fn what_has_no_meaning_is_refused() {
    for (text, message) in [
        ("S -> a & !B; B -> b C; C -> S | c", "`S` negates itself: S → !B → C → S;"),
        ("S -> a & !(b S)", "`S` negates itself: S → !S;"),
        ("S -> !a", "nothing positive"),
        ("S -> b (!a & !c)", "nothing positive"),
        ("S -> a !b", "after `&`"),
        ("S -> a &", "expected a name"),
        ("S -> & a", "expected a name"),
        ("S -> a_{i} & b_{i}", "the variable `i`"),
        ("S -> a_{i} (b_{i} & c)", "the variable `i`"),
        ("S -> -[r WHERE r.t > previous.t]-> & a", "`previous` needs one path"),
    ] {
        let error = compile(text, &CompileOptions::default()).unwrap_err().to_string();
        assert!(error.contains(message) && error.contains("line 1"), "{text}: {error}");
    }
    let (query, budget) = (query("a & b"), Budget::unlimited());
    let errors = [
        Paths::new(&query, Default::default(), &PathOptions::default(), &budget).err(),
        Subgraph::new(&query, Default::default(), &[], &budget).err(),
    ];
    assert!(errors.iter().all(|error| error.as_ref().unwrap().to_string().contains("refine")));
}
