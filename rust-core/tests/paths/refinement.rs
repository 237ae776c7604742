//! Refinement, against listing walks and against cutting the graph by brute force.

use cfpq_core::output::Refinement;
use cfpq_core::solve::Options;
use cfpq_judge::engine::{Store, Supply};
use cfpq_judge::random::{self, Rng};
use cfpq_judge::{Pairs, naive};

use crate::asking::Asked;
use crate::walks;

#[test]
fn no_true_pair_is_dropped_and_no_more_are_kept_than_cutting_leaves() {
    let (mut true_pairs, mut dropped) = (0, 0);
    for seed in random::seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let grammars = Vec::from_iter(
            (0..rng.usize(2..=3)).map(|at| if at == 0 { random::grammar(rng) } else { random::regular(rng) }),
        );
        let (witness, mut graph) = (rng.bool().then(|| random::regular(rng)), random::graph(rng, 4));
        graph.edges.truncate(8);
        graph.edges.iter_mut().for_each(|edge| edge.label = ["a", "a", "b"][rng.usize(..3)].into());
        let (ends, is_distinct) =
            (if seed % 3 == 0 { random::ends(rng, &graph) } else { Default::default() }, rng.bool());
        let queries =
            Vec::from_iter(grammars.iter().chain(&witness).map(|it| Asked::of(graph.clone(), &it.to_string())));
        let queries = Vec::from_iter(queries.iter().map(|asked| &asked.query));
        let (mut store, mut found) = (Store::numbered(&graph), [Pairs::new(), Pairs::new()]);
        let asked = (&queries[..grammars.len()], queries.get(grammars.len()).copied());
        let run = Refinement::new(
            asked,
            store.ends(&ends),
            is_distinct,
            &Options::default(),
            &cfpq_core::budget::Budget::unlimited(),
        );
        let take = |run: &Refinement, _: &[u32]| {
            run.pairs().iter().all(|pair| found[usize::from(pair.2)].insert((pair.0.0, pair.1.0)))
        };
        store.run(&mut run.unwrap(), if rng.bool() { Supply::Rows } else { Supply::Whole }, take).unwrap();

        let mut cut = graph.clone();
        for grammar in grammars.iter().cycle().take(grammars.len() * 9) {
            let mut is_kept = Vec::from_iter((0..cut.edges.len()).map(|at| {
                walks::pairs_through(at, grammar, &cut, &ends).iter().any(|it| !is_distinct || it.0 != it.1)
            }))
            .into_iter();
            cut.edges.retain(|_| is_kept.next().unwrap());
        }
        let joined = |graph| {
            let each = grammars.iter().map(|grammar| ends.select(&naive::pairs(grammar, graph)));
            Pairs::from_iter(
                each.reduce(|all, own| &all & &own).unwrap().into_iter().filter(|it| !is_distinct || it.0 != it.1),
            )
        };
        let possible = joined(&cut);
        let certain = witness.map_or(Pairs::new(), |witness| &possible & &naive::pairs(&witness, &cut));
        assert_eq!(found, [&possible - &certain, certain], "seed {seed}");
        let each = grammars.iter().map(|grammar| walks::matching(grammar, &graph, &ends, 3));
        for pair in each.reduce(|all, own| &all & &own).unwrap().iter().map(|walk| walk.pair(&graph)) {
            assert!(possible.contains(&pair) || is_distinct && pair.0 == pair.1, "seed {seed}");
            true_pairs += 1;
        }
        dropped += joined(&graph).len() - possible.len();
    }
    assert!(true_pairs > 30 && dropped > 10, "{true_pairs} true, {dropped} dropped");
}
