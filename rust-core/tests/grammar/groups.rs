//! A condition that compares the two ends of a random grammar's paths, against the naive solver's pairs.

use cfpq_core::budget::Budget;
use cfpq_core::plan::Technique;
use cfpq_core::solve::{Algorithm, Options, Query};
use cfpq_judge::engine::{self, Store, Supply};
use cfpq_judge::graph::Literal;
use cfpq_judge::{Pairs, naive, random};

use crate::words::machine;

#[test]
fn a_condition_holds_across_calls_loops_and_reversal() {
    for seed in random::seeds(150) {
        let rng = &mut random::Rng::with_seed(seed);
        let (rules, mut graph) = (random::grammar(rng), random::tiny_graph(rng));
        if rules.cnf {
            continue;
        }
        for node in graph.nodes.values_mut() {
            node.properties.extend((rng.u8(..5) > 0).then(|| ("t".to_owned(), Literal::Integer(rng.i64(0..4)))));
        }
        let time = |vertex| match graph.nodes[&vertex].properties.get("t") {
            Some(&Literal::Integer(time)) => Some(time),
            _ => None,
        };
        let mut once = naive::pairs(&rules, &graph);
        once.retain(|&(from, to)| time(from).zip(time(to)).is_some_and(|(from, to)| from <= to + 1));
        let mut repeated = once.clone();
        for _ in 0..graph.nodes.len() {
            let longer = repeated
                .iter()
                .flat_map(|&(from, at)| once.range((at, 0)..(at + 1, 0)).map(move |step| (from, step.1)));
            repeated.extend(Vec::from_iter(longer));
        }
        let reversed = Pairs::from_iter(repeated.iter().map(|&(from, to)| (to, from)));
        let inner = rules.to_string().replace('S', "Inner");
        for (start, pairs) in [("Step+", &repeated), ("^Step | S S", &reversed)] {
            let text = format!("S -> {start}\nStep -> (u) Inner (v) WHERE u.t <= v.t + 1\n{inner}");
            let (query, ends) = (Query::new(machine(&text)), random::ends(rng, &graph));
            for (algorithm, without, supply) in [
                (Algorithm::Auto, vec![], Supply::Rows),
                (Algorithm::Gll, vec![Technique::ForwardSearch], Supply::RowsThenWhole),
                (Algorithm::Matrix, vec![], Supply::Whole),
            ] {
                let options = Options { algorithm, without, ..Options::default() };
                let solved =
                    engine::solve(&query, &mut Store::new(&graph), &ends, &options, supply, &Budget::unlimited());
                assert_eq!(solved.unwrap().pairs, ends.select(pairs), "seed {seed}, {options:?}\n{text}\n{graph}");
            }
        }
    }
}
