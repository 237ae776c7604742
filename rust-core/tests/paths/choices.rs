//! Path modes, ties, weights, fences and conditions on the edge before: against listing walks and filtering them.

use std::collections::{BTreeMap, BTreeSet};

use cfpq_core::output::{PathMode, PathOptions, PerPair};
use cfpq_core::plan::Technique;
use cfpq_core::solve::Options;
use cfpq_judge::engine::{self, Store, Supply};
use cfpq_judge::graph::{Graph, Literal};
use cfpq_judge::random::{self, Rng, Variables};
use cfpq_judge::{Pairs, naive};

use crate::asking::{Asked, Found, chain, lengths};
use crate::walks::{self, Walk};

const MODES: [PathMode; 4] = [PathMode::Walk, PathMode::Trail, PathMode::Acyclic, PathMode::Simple];

fn obeys(mode: PathMode, walk: &Walk, graph: &Graph) -> bool {
    let vertices = walk.vertices(graph);
    let distinct = |of: &[u32]| BTreeSet::from_iter(of).len() == of.len();
    match mode {
        PathMode::Walk => true,
        PathMode::Trail => BTreeSet::from_iter(&walk.edges).len() == walk.edges.len(),
        PathMode::Acyclic => distinct(&vertices),
        PathMode::Simple => distinct(&vertices[1..]) && distinct(&vertices[..walk.edges.len()]),
    }
}

fn property(graph: &Graph, edge: usize, key: &str) -> Option<i64> {
    graph.edges[edge].properties.get(key).map(|value| if let Literal::Integer(value) = value { *value } else { 0 })
}

/// Up to five vertices, and edges with the weights `w`.
fn small_graph(rng: &mut Rng, least_weight: i64) -> Graph {
    let vertices = rng.u32(1..=5);
    let mut graph = random::graph(rng, vertices);
    rng.shuffle(&mut graph.edges);
    graph.edges.truncate(5.min(vertices as usize + 2));
    graph
        .edges
        .iter_mut()
        .for_each(|edge| _ = edge.properties.insert("w".into(), Literal::Integer(rng.i64(least_weight..4))));
    graph
}

/// `walks` are all that match, within `options.max_length`.
fn check_choice(asked: &Asked, options: &PathOptions, walks: &BTreeSet<Walk>) {
    let (graph, found) = (&asked.graph, asked.paths(options, usize::MAX).unwrap());
    let weight = |&edge: &usize| options.weight.as_ref().map_or(1, |key| property(graph, edge, key).unwrap());
    let length = |walk: &Walk| walk.edges.iter().map(weight).sum::<i64>();
    let by_pair = |walks: &mut dyn Iterator<Item = Walk>| {
        let mut lengths = BTreeMap::<_, Vec<i64>>::new();
        walks.for_each(|walk| lengths.entry(walk.pair(graph)).or_default().push(length(&walk)));
        lengths
    };
    let allowed = BTreeSet::from_iter(walks.iter().filter(|walk| obeys(options.mode, walk, graph)).cloned());
    let mut expected = by_pair(&mut allowed.iter().cloned());
    for lengths in expected.values_mut() {
        lengths.sort_unstable();
        if let PerPair::Shortest(count) = options.per_pair {
            let last = lengths[lengths.len().min(count as usize) - 1];
            let tied = if options.ties { lengths.partition_point(|&length| length <= last) } else { 0 };
            lengths.truncate(tied.max(count as usize));
        }
    }
    let distinct = BTreeSet::from_iter(found.iter().map(Found::walk));
    assert!(distinct.len() == found.len() && distinct.is_subset(&allowed), "{options:?}\n{distinct:?}");
    assert_eq!(by_pair(&mut found.iter().map(Found::walk)), expected, "{options:?}");
    assert!(options.per_pair != PerPair::All || found.is_sorted_by_key(|found| length(&found.walk())), "{options:?}");
    for found in &found {
        assert_eq!(Vec::from_iter(found.steps.iter().map(|step| step.to.0)), found.walk().vertices(graph)[1..]);
        assert!(options.weight.is_none() || found.cost == length(&found.walk()) as f64);
    }
}

fn random_options(rng: &mut Rng, longest: u64) -> PathOptions {
    let (mode, count) = (MODES[rng.usize(..4)], rng.u64(..4));
    PathOptions {
        per_pair: if count == 0 { PerPair::All } else { PerPair::Shortest(count) },
        ties: rng.bool(),
        mode,
        weight: rng.bool().then(|| "w".into()),
        // No trail is longer than the graph has edges.
        max_length: (mode == PathMode::Walk || rng.u8(..4) == 0).then_some(longest),
        trees: rng.u8(..4) == 0,
        ..PathOptions::default()
    }
}

#[test]
fn modes_ties_weights_and_fences_agree_with_brute_force() {
    for seed in random::seeds(250) {
        let rng = &mut Rng::with_seed(seed);
        let grammar = if seed % 2 == 0 { random::regular(rng) } else { random::grammar(rng) };
        let graph = small_graph(rng, seed as i64 % 2);
        let pairs = naive::pairs(&grammar, &graph);
        let ends = if rng.bool() { random::one_pair(rng, &graph, &pairs) } else { random::ends(rng, &graph) };
        let mut asked = Asked { ends, ..Asked::of(graph, &grammar.to_string()) };
        if rng.u8(..3) == 0 {
            asked.denied = vec![rng.u32(..asked.graph.nodes.len() as u32)];
            asked.allowed = rng.bool().then(|| asked.graph.nodes.keys().copied().filter(|_| rng.u8(..5) > 0).collect());
        }
        println!("seed {seed}\n{grammar}{}\n{:?} {:?} {:?}", asked.graph, asked.ends, asked.denied, asked.allowed);
        let is_open =
            |it: &u32| !asked.denied.contains(it) && asked.allowed.as_ref().is_none_or(|all| all.contains(it));
        // Short walks, trails, and simple paths there and back along one edge.
        let goes_on = |walk: &Walk| {
            let is_wanted = walk.edges.len() <= 3 || obeys(PathMode::Trail, walk, &asked.graph);
            is_wanted && walk.vertices(&asked.graph).iter().all(is_open)
        };
        let all = walks::matching_where(&grammar, &asked.graph, &asked.ends, goes_on);
        let mut fenced = asked.graph.clone();
        fenced.edges.retain(|edge| is_open(&edge.tail) && is_open(&edge.head));
        let mut pairs = asked.ends.select(&naive::pairs(&grammar, &fenced));
        pairs.retain(|pair| is_open(&pair.0));
        assert_eq!(asked.pairs(&Options::default()), pairs);
        for _ in 0..10 {
            let options = random_options(rng, 3);
            // Then ties leave out what goes round at no cost, which has a test of its own.
            if !(seed % 2 == 0 && options.ties && options.weight.is_some() && options.mode == PathMode::Walk) {
                asked.row_by_row = rng.bool();
                let within =
                    all.iter().filter(|walk| options.max_length.is_none_or(|most| walk.edges.len() as u64 <= most));
                check_choice(&asked, &options, &within.cloned().collect());
            }
        }
    }
}

/// Small graphs are searched through before the two ends meet. The test above judges the search from one end.
#[test]
fn one_pair_from_both_ends_gets_its_ties_and_its_cheapest() {
    let mut tied = 0;
    for seed in random::seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let (grammar, mut graph) = (random::regular(rng), random::graph(rng, 80));
        graph.edges.iter_mut().for_each(|it| _ = it.properties.insert("w".into(), Literal::Integer(rng.i64(1..4))));
        let (pairs, mut asked) = (naive::pairs(&grammar, &graph), Asked::of(graph, &grammar.to_string()));
        for round in 0..12 {
            (asked.ends, asked.row_by_row) = (random::one_pair(rng, &asked.graph, &pairs), rng.bool());
            asked.denied = Vec::from_iter(rng.bool().then(|| rng.u32(..asked.graph.nodes.len() as u32)));
            let ties = round % 4 > 0;
            let options = match round % 3 {
                0 => PathOptions { ties, weight: Some("w".into()), ..PathOptions::default() },
                1 => PathOptions { ties, ..PathOptions::default() },
                _ => PathOptions { ties, mode: MODES[rng.usize(1..4)], max_length: Some(6), ..PathOptions::default() },
            };
            let [found, one_sided] = [vec![], vec![Technique::BothSides]].map(|without| {
                asked.without = without;
                let length = |it: &Found| if options.weight.is_some() { it.cost as usize } else { it.steps.len() };
                Vec::from_iter(asked.paths(&options, 200).unwrap().iter().take(200).map(length))
            });
            assert_eq!(found, one_sided, "seed {seed}: {:?} {options:?}\n{grammar}", asked.ends);
            tied += usize::from(found.len() > 1);
        }
    }
    assert!(tied > 20, "only {tied} pairs had ties");
}

/// Edges labelled `a` get a condition on the edge before, which a missing `p` fails.
#[test]
fn conditions_on_the_edge_before_agree_with_brute_force() {
    type Holds = fn(i64, i64) -> bool;
    let conditions: [(&str, Holds); 4] = [
        ("r.p > previous.p", |own, before| own > before),
        ("previous.p >= r.p", |own, before| before >= own),
        ("r.p = previous.p", |own, before| own == before),
        ("r.p + 1 <> previous.p", |own, before| own + 1 != before),
    ];
    for seed in random::seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let (grammar, (condition, holds)) = (random::rules(rng, Variables::Brackets), conditions[rng.usize(..4)]);
        let plain = grammar.to_string().replace("a_r", "(^a)");
        if plain.contains("-[") {
            continue;
        }
        let is_letter = |it: char| it.is_alphanumeric() || it == '_';
        let words = plain.split_inclusive(|it| !is_letter(it)).map(|word| match word.strip_prefix('a') {
            Some(rest) if !rest.starts_with(is_letter) => format!("(-[r:a WHERE {condition}]->){rest}"),
            _ => word.to_owned(),
        });
        let mut graph = small_graph(rng, 1);
        graph.edges.iter_mut().filter(|_| rng.bool()).for_each(|edge| edge.label = "a".into());
        let (ends, text) = (random::ends(rng, &graph), String::from_iter(words));
        let asked = Asked { ends, row_by_row: rng.bool(), ..Asked::of(graph, &text) };
        println!("seed {seed}\n{text}{}\n{:?}", asked.graph, asked.ends);
        let graph = asked.graph.clone();
        let follows = |two: &[usize]| {
            let values = property(&graph, two[1], "p").zip(property(&graph, two[0], "p"));
            graph.edges[two[1]].label != "a" || values.is_some_and(|(own, before)| holds(own, before))
        };
        let goes_on = |walk: &Walk| walk.edges.len() <= 4 && walk.edges.windows(2).all(follows);
        let short = walks::matching_where(&grammar, &graph, &asked.ends, goes_on);
        for _ in 0..4 {
            check_choice(&asked, &PathOptions { max_length: Some(4), ..random_options(rng, 4) }, &short);
        }
        let shortest = asked.paths(&PathOptions::default(), usize::MAX).unwrap();
        assert!(shortest.iter().all(|found| found.walk().edges.windows(2).all(follows)));
        let pairs = Pairs::from_iter(shortest.iter().map(|found| found.walk().pair(&graph)));
        assert!(short.iter().all(|walk| pairs.contains(&walk.pair(&graph))));
        for without in engine::TECHNIQUES.iter().map(|&it| vec![it]).filter(|_| rng.bool()) {
            assert_eq!(asked.pairs(&Options { without, ..Options::default() }), pairs);
        }
        let (forest, (_, edges)) = (asked.forest().unwrap(), asked.subgraph().unwrap());
        let roots = forest.roots().iter().map(|root| forest.nodes()[root.index()]).map(|it| (it.from.0, it.to.0));
        assert_eq!((forest.roots().len(), Pairs::from_iter(roots)), (pairs.len(), pairs));
        assert_eq!(BTreeSet::from_iter(forest.edges().iter().map(|edge| edge.0 as usize)), edges);
        assert!(short.iter().flat_map(|walk| &walk.edges).all(|edge| edges.contains(edge)));
    }
}

/// A hub has its edges in a chain, which the small graphs above never need.
#[test]
fn conditions_on_the_edge_before_hold_at_a_hub() {
    let rng = &mut Rng::with_seed(1);
    let time =
        |rng: &mut Rng| if rng.u8(..8) == 0 { Literal::Text("late".into()) } else { Literal::Integer(rng.i64(0..9)) };
    let edges = Vec::from_iter((1..=40).map(|at| if at % 2 == 0 { (at, 0, time(rng)) } else { (0, at, time(rng)) }));
    for (sign, orders) in [("<", &[-1][..]), ("<=", &[-1, 0]), (">", &[1]), (">=", &[0, 1])] {
        let follows = |own: &Literal, before: &Literal| match (own, before) {
            (Literal::Integer(own), Literal::Integer(before)) => orders.contains(&(own - before).signum()),
            (Literal::Text(_), Literal::Text(_)) => orders.contains(&0),
            _ => false,
        };
        let steps = edges.iter().flat_map(|first| edges.iter().map(move |second| (first, second)));
        let expected = steps.filter(|(first, second)| first.1 == second.0 && follows(&second.2, &first.2));
        let asked = weighted(&edges, &format!("-[r WHERE r.w {sign} previous.w]->{{2}}"));
        assert_eq!(
            asked.pairs(&Options::default()),
            Pairs::from_iter(expected.map(|(first, second)| (first.0, second.1)))
        );
    }
}

fn weighted(edges: &[(u32, u32, Literal)], grammar: &str) -> Asked {
    let mut graph = Graph::of(edges.iter().map(|edge| (edge.0, "T", edge.1)));
    graph.edges.iter_mut().zip(edges).for_each(|(edge, given)| _ = edge.properties.insert("w".into(), given.2.clone()));
    Asked::of(graph, grammar)
}

fn count(asked: &Asked, mode: PathMode, per_pair: PerPair) -> usize {
    asked.paths(&PathOptions { mode, per_pair, ..PathOptions::default() }, 1000).unwrap().len()
}

#[test]
fn one_edge_and_a_triangle() {
    let (edge, triangle) =
        (Asked::new("0-T-1", "-[:T]-{2}").between(0, 0), Asked::new("0-T-1 1-T-2 2-T-0", "T+").between(0, 0));
    for per_pair in [PerPair::All, PerPair::Shortest(1), PerPair::Shortest(5)] {
        assert_eq!(MODES.map(|mode| count(&edge, mode, per_pair)), [1, 0, 0, 1]);
        assert_eq!([1, 2, 3].map(|at| count(&triangle, MODES[at], per_pair)), [1, 0, 1]);
    }
}

/// The clique has more trails than could ever be listed.
#[test]
fn a_clique_that_no_path_can_use_is_not_searched_through() {
    let clique = (2..14).flat_map(|tail| (2..14).filter(move |&head| head != tail).map(move |head| (tail, "T", head)));
    let graph = Graph::of([(0, "T", 1), (0, "T", 2)].into_iter().chain(clique));
    for mode in &MODES[1..] {
        assert_eq!(count(&Asked::of(graph.clone(), "T+").between(0, 1), *mode, PerPair::All), 1);
        assert_eq!(count(&Asked::of(graph.clone(), "-[:T]-+").between(0, 1), *mode, PerPair::Shortest(3)), 1);
    }
    assert_eq!(count(&Asked::of(graph, "-[:T]-+").between(1, 1), PathMode::Trail, PerPair::Shortest(1)), 0);
}

#[test]
fn a_long_trail_is_found() {
    let asked = Asked::of(chain(["a"; 20_000]), "a+").between(0, 20_000);
    let options = PathOptions { mode: PathMode::Trail, per_pair: PerPair::All, ..PathOptions::default() };
    assert_eq!(lengths(&asked.paths(&options, 2).unwrap()), [20_000]);
}

/// The cheapest ways from 0 to 1 are one edge and a chain of 40, and a walk can go round 0 → 41 → 0 for nothing.
#[test]
fn ties_end_on_a_cycle_of_weight_zero() {
    let mut edges = vec![(0, 1, 40), (0, 41, 0), (41, 0, 0), (0, 2, 1), (40, 1, 1), (0, 42, 0), (42, 0, 0)];
    edges.extend((2..40).map(|tail| (tail, tail + 1, 1)));
    let edges = Vec::from_iter(edges.into_iter().map(|(tail, head, weight)| (tail, head, Literal::Integer(weight))));
    let options = PathOptions { weight: Some("w".into()), ties: true, ..PathOptions::default() };
    assert_eq!(lengths(&weighted(&edges, "T+").between(0, 1).paths(&options, 100).unwrap()), [1, 40]);
}

#[test]
fn a_weight_must_be_a_number_of_zero_or_more() {
    let faults = [
        (Literal::Integer(-1), "negative"),
        (Literal::Float(f64::NAN), "not a number"),
        (Literal::Text("3".into()), "not a number"),
    ];
    for (weight, fault) in faults {
        let asked = weighted(&[(0, 1, Literal::Float(0.5)), (1, 2, weight)], "T+");
        let error = |key: &str| {
            asked.paths(&PathOptions { weight: Some(key.into()), ..PathOptions::default() }, 9).unwrap_err().to_string()
        };
        assert!(error("w").contains(&format!("with the id 1 is {fault}")), "{}", error("w"));
        assert!(error("km").contains("is missing"));
    }
}

/// A search that took each edge in with each edge out would need 9 million entries.
#[test]
fn rising_time_through_a_hub_is_linear() {
    let edges =
        (1..=3000).flat_map(|at| [(1, 0, Literal::Integer(at.into())), (0, at + 1, Literal::Integer(at.into()))]);
    let asked = weighted(&Vec::from_iter(edges), "-[r WHERE r.w > previous.w]->+");
    let (ends, budget) =
        (cfpq_judge::Ends { from: Some(vec![1]), to: None }, cfpq_core::budget::Budget::new(8 << 20, "it"));
    let solved =
        engine::solve(&asked.query, &mut Store::new(&asked.graph), &ends, &Options::default(), Supply::Whole, &budget);
    // The hub, and all that it reaches after the time 1.
    assert_eq!(solved.unwrap().count, 3000);
}
