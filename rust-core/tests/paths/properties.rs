//! Seeded grammars, graphs and ends, against brute force.

use std::collections::{BTreeMap, BTreeSet};

use cfpq_core::ids::StateId;
use cfpq_core::output::{Event, Forest, Format, NodeId, NodeKind, PathOptions, PerPair};
use cfpq_core::plan::Technique;
use cfpq_core::rsm::{Rsm, Symbol};
use cfpq_judge::engine::TECHNIQUES;
use cfpq_judge::graph::Graph;
use cfpq_judge::random::{self, Rng};
use cfpq_judge::syntax::Grammar;
use cfpq_judge::{Pairs, naive};

use crate::asking::{Asked, Found, lengths};
use crate::walks::{self, LONGEST, Spans, Walk};

/// Brute force goes this far.
const DEPTH: usize = 4;

fn draw(seed: u64, graph: impl Fn(&mut Rng) -> Graph) -> (Grammar, Asked) {
    let rng = &mut Rng::with_seed(seed);
    let (grammar, graph) = (random::grammar(rng), graph(rng));
    let ends = random::ends(rng, &graph);
    let without = TECHNIQUES.get(rng.usize(..2 * TECHNIQUES.len())).into_iter().copied().collect();
    let asked = Asked { ends, without, row_by_row: rng.bool(), ..Asked::of(graph, &grammar.to_string()) };
    println!("seed {seed}\n{grammar}{}\n{:?}", asked.graph, asked.ends);
    (grammar, asked)
}

fn few_edges(rng: &mut Rng) -> Graph {
    let vertices = rng.u32(1..=4);
    let mut graph = random::graph(rng, vertices);
    rng.shuffle(&mut graph.edges);
    graph.edges.truncate(vertices as usize + 2);
    graph
}

#[test]
fn paths_and_forests_agree_with_brute_force() {
    let mut walk_count = 0;
    for seed in random::seeds(600) {
        let (grammar, asked) = draw(seed, few_edges);
        let expected = walks::matching(&grammar, &asked.graph, &asked.ends, DEPTH);
        walk_count += expected.len();
        check_all_paths(&grammar, &asked, &expected);
        for count in [1, 2, 5] {
            check_shortest_paths(&grammar, &asked, &expected, count, None);
            check_shortest_paths(&grammar, &asked, &expected, count, Some(seed as usize % DEPTH));
        }
        check_forest(&grammar, &asked, &expected);
    }
    assert!(walk_count > 1000, "only {walk_count} walks matched");
}

/// The lengths come from a search from the start alone, which the test above judges.
#[test]
fn one_pair_from_both_ends_gets_its_shortest_paths() {
    let mut long_paths = 0;
    for seed in random::seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let grammar = if seed % 3 > 0 { random::regular(rng) } else { random::grammar(rng) };
        let graph = random::graph(rng, if seed % 3 > 0 { 80 } else { 30 });
        let (pairs, mut asked) = (naive::pairs(&grammar, &graph), Asked::of(graph, &grammar.to_string()));
        for round in 0..10 {
            (asked.ends, asked.row_by_row) = (random::one_pair(rng, &asked.graph, &pairs), rng.bool());
            let (per_pair, max_length) = (PerPair::Shortest(1 + round / 8), (round % 4 == 3).then(|| rng.u64(..9)));
            let options = PathOptions { per_pair, max_length, trees: round == 0, ..PathOptions::default() };
            let [found, one_sided] = [vec![], vec![Technique::BothSides]].map(|without| {
                asked.without = without;
                asked.paths(&options, usize::MAX).unwrap()
            });
            assert_eq!(lengths(&found), lengths(&one_sided), "seed {seed}: {:?}\n{grammar}", asked.ends);
            for found in &found {
                check_derivation(&grammar, &asked, found);
                let (walk, wanted) = (found.walk(), asked.ends.select(&pairs));
                assert!(wanted.contains(&walk.pair(&asked.graph)), "seed {seed}");
                let vertices = walk.vertices(&asked.graph);
                assert!(found.checkpoints.iter().all(|mark| vertices.contains(&mark.vertex.0)), "seed {seed}");
                long_paths += usize::from(found.steps.len() > 3);
            }
        }
    }
    assert!(long_paths > 100, "only {long_paths} paths were long");
}

fn check_all_paths(grammar: &Grammar, asked: &Asked, expected: &BTreeSet<Walk>) {
    let options = PathOptions { per_pair: PerPair::All, trees: true, ..PathOptions::default() };
    let bounded = asked.paths(&PathOptions { max_length: Some(DEPTH as u64), ..options.clone() }, usize::MAX).unwrap();
    let mut unbounded = asked.paths(&options, expected.len() + 3).unwrap();
    unbounded.iter().step_by(3).for_each(|found| check_derivation(grammar, asked, found));
    assert!(unbounded.is_sorted_by_key(|found| found.steps.len()));
    unbounded.retain(|found| found.steps.len() <= DEPTH);
    for found in [bounded, unbounded] {
        assert!(found.is_sorted_by_key(|found| found.steps.len()));
        assert_eq!(found.len(), expected.len());
        assert_eq!(&BTreeSet::from_iter(found.iter().map(Found::walk)), expected);
    }
}

fn check_shortest_paths(
    grammar: &Grammar,
    asked: &Asked,
    short: &BTreeSet<Walk>,
    count: usize,
    longest: Option<usize>,
) {
    let options = PathOptions {
        per_pair: PerPair::Shortest(count as u64),
        max_length: longest.map(|length| length as u64),
        trees: count != 2,
        ..PathOptions::default()
    };
    let found = asked.paths(&options, usize::MAX).unwrap();
    found.iter().for_each(|found| check_derivation(grammar, asked, found));
    assert_eq!(BTreeSet::from_iter(found.iter().map(Found::walk)).len(), found.len(), "a path came twice");
    let by_pair = |walks: Vec<Walk>| {
        let mut lengths = BTreeMap::<_, Vec<usize>>::new();
        walks.iter().for_each(|walk| lengths.entry(walk.pair(&asked.graph)).or_default().push(walk.edges.len()));
        lengths
    };
    let mut lengths = by_pair(found.iter().map(Found::walk).collect());
    if longest.is_none() {
        assert_eq!(Pairs::from_iter(lengths.keys().copied()), asked.ends.select(&naive::pairs(grammar, &asked.graph)));
        assert!(lengths.values().all(|lengths| lengths.len() <= count && lengths.is_sorted()));
        lengths.values_mut().for_each(|lengths| lengths.retain(|&length| length <= DEPTH));
        lengths.retain(|_, lengths| !lengths.is_empty());
    }
    let mut expected =
        by_pair(short.iter().filter(|walk| walk.edges.len() <= longest.unwrap_or(DEPTH)).cloned().collect());
    for lengths in expected.values_mut() {
        lengths.sort_unstable();
        lengths.truncate(count);
    }
    assert_eq!(lengths, expected);
}

/// The path matches, and its tree, if it has one, spells it and follows the rules.
fn check_derivation(grammar: &Grammar, asked: &Asked, found: &Found) {
    let (walk, rsm) = (found.walk(), asked.query.rsm());
    let vertices = walk.vertices(&asked.graph);
    for (step, pair) in found.steps.iter().zip(vertices.windows(2)) {
        let edge = &asked.graph.edges[step.edge.0 as usize];
        assert_eq!(if step.backward { [edge.head, edge.tail] } else { [edge.tail, edge.head] }, pair);
        assert_eq!(step.to.0, pair[1]);
    }
    if walk.edges.len() > LONGEST {
        return;
    }
    let spans = Spans::of(grammar, &asked.graph, &walk);
    assert!(spans.derives(0, false, 0, walk.edges.len()), "{walk:?} does not match");
    if found.tree.is_empty() {
        return;
    }
    let (mut position, mut open, mut marks) = (0, Vec::<(usize, StateSet)>::new(), Vec::new());
    assert_eq!((found.tree[0], found.tree.last()), (Event::Enter(rsm.start), Some(&Event::Leave(rsm.start))));
    for &event in &found.tree {
        match event {
            Event::Enter(entered) => {
                open.push((position, released(rsm, [rsm.boxes[entered.index()].start].into())));
                continue;
            }
            Event::Leave(left) => {
                let (begin, states) = open.pop().unwrap();
                assert!(
                    states.iter().map(|state| &rsm.states[state.index()]).any(|it| it.is_final && it.owner == left)
                );
                let name = &rsm.boxes[left.index()].name;
                let number = name.trim_matches(|letter: char| !letter.is_ascii_digit()).parse().unwrap_or(0);
                assert!(spans.derives(number, name.starts_with('^'), begin, position), "{name} in {found:?}");
            }
            Event::Step(terminal) => {
                assert!(asked.relates(terminal, vertices[position], Some(found.steps[position].edge)));
                position += 1;
            }
            Event::Test(terminal) => assert!(asked.relates(terminal, vertices[position], None)),
            Event::Checkpoint(checkpoint) => marks.push((checkpoint, vertices[position])),
        }
        if let Some((_, states)) = open.last_mut() {
            *states = released(rsm, follow(rsm, states, |symbol| is_symbol_of(event, symbol)));
        }
    }
    assert_eq!((position, open.len()), (walk.edges.len(), 0));
    assert_eq!(marks, Vec::from_iter(found.checkpoints.iter().map(|mark| (mark.checkpoint, mark.vertex.0))));
}

type StateSet = BTreeSet<StateId>;

fn is_symbol_of(event: Event, symbol: &Symbol) -> bool {
    match (event, symbol) {
        (Event::Leave(left), Symbol::Call { callee, .. }) => left == *callee,
        (Event::Step(used) | Event::Test(used), Symbol::Terminal { terminal, .. }) => used == *terminal,
        (Event::Checkpoint(passed), Symbol::Checkpoint(checkpoint)) => passed == *checkpoint,
        _ => false,
    }
}

fn follow(rsm: &Rsm, states: &StateSet, fits: impl Fn(&Symbol) -> bool) -> StateSet {
    let transitions = states.iter().flat_map(|state| &rsm.states[state.index()].transitions);
    transitions.filter(|transition| fits(&transition.symbol)).map(|transition| transition.target).collect()
}

/// A tree does not show where the scope of a variable ends.
fn released(rsm: &Rsm, mut states: StateSet) -> StateSet {
    loop {
        let more = follow(rsm, &states, |symbol| matches!(symbol, Symbol::Release(_)));
        if more.is_subset(&states) {
            return states;
        }
        states.extend(more);
    }
}

fn check_forest(grammar: &Grammar, asked: &Asked, expected: &BTreeSet<Walk>) {
    let forest = asked.forest().unwrap();
    let node = |id: &NodeId| forest.nodes()[id.index()];
    let pairs = Vec::from_iter(forest.roots().iter().map(|root| (node(root).from.0, node(root).to.0)));
    assert_eq!(Pairs::from_iter(pairs.clone()), asked.ends.select(&naive::pairs(grammar, &asked.graph)));
    assert_eq!(Pairs::from_iter(pairs.clone()).len(), pairs.len());

    let yields = short_yields(&forest);
    let walks = forest.roots().iter().flat_map(|root| {
        yields[root.index()].iter().map(|edges| Walk { start: node(root).from.0, edges: edges.clone() })
    });
    assert_eq!(&BTreeSet::from_iter(walks), expected);

    let (mut under_roots, mut open) = (BTreeSet::new(), forest.roots().to_vec());
    while let Some(id) = open.pop() {
        if under_roots.insert(id) {
            open.extend(forest.children(id));
        }
    }
    assert_eq!(under_roots.len(), forest.nodes().len());
    for (at, parent) in forest.nodes().iter().enumerate() {
        let children = forest.children(NodeId::new(at));
        let spans = Vec::from_iter(children.iter().map(|child| (node(child).from, node(child).to)));
        match parent.kind {
            NodeKind::Intermediate { middle } => assert_eq!(spans, [(parent.from, middle), (middle, parent.to)]),
            _ => assert!(spans.iter().all(|&span| span == (parent.from, parent.to))),
        }
    }
    let (vertices, edges) = asked.subgraph().unwrap();
    assert_eq!(BTreeSet::from_iter(forest.edges().iter().map(|edge| edge.0 as usize)), edges);
    assert_eq!(BTreeSet::from_iter(forest.vertices().iter().map(|vertex| vertex.0)), vertices);

    // The exported grammar keeps labels alone, so it matches more where the original looks at nodes or properties.
    let exported = Asked { ends: asked.ends.clone(), ..Asked::of(asked.graph.clone(), &asked.export(Format::Grammar)) };
    let options = PathOptions { per_pair: PerPair::All, max_length: Some(DEPTH as u64), ..PathOptions::default() };
    let again = BTreeSet::from_iter(exported.paths(&options, usize::MAX).unwrap().iter().map(Found::walk));
    let text = grammar.to_string();
    assert!(if text.contains("(:") || text.contains("{p") { again.is_superset(expected) } else { again == *expected });
}

/// For each node, the sequences of at most [`DEPTH`] edges that it derives.
fn short_yields(forest: &Forest) -> Vec<BTreeSet<Vec<usize>>> {
    let mut yields = vec![BTreeSet::<Vec<usize>>::new(); forest.nodes().len()];
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (at, node) in forest.nodes().iter().enumerate().rev() {
            let children = Vec::from_iter(forest.children(NodeId::new(at)).iter().map(|child| &yields[child.index()]));
            let now: BTreeSet<_> = match node.kind {
                NodeKind::Terminal { trace, .. } => [vec![trace.edge.0 as usize]].into(),
                NodeKind::Test(_) | NodeKind::Checkpoint(_) | NodeKind::Epsilon => [vec![]].into(),
                NodeKind::Nonterminal(_) | NodeKind::Range { .. } => children.into_iter().flatten().cloned().collect(),
                NodeKind::Intermediate { .. } => {
                    let splits = children[0].iter().flat_map(|left| children[1].iter().map(move |right| (left, right)));
                    let short = splits.filter(|(left, right)| left.len() + right.len() <= DEPTH);
                    short.map(|(left, right)| [&left[..], right].concat()).collect()
                }
            };
            grew |= now.len() > yields[at].len();
            yields[at] = now;
        }
    }
    yields
}

#[test]
fn the_subgraph_holds_exactly_what_lies_on_a_path() {
    for seed in random::seeds(300) {
        let (grammar, asked) = draw(seed, random::tiny_graph);
        let (graph, ends) = (&asked.graph, &asked.ends);
        let edges = BTreeSet::from_iter(
            (0..graph.edges.len()).filter(|&at| !walks::pairs_through(at, &grammar, graph, ends).is_empty()),
        );
        let mut vertices =
            BTreeSet::from_iter(edges.iter().flat_map(|&at| [graph.edges[at].tail, graph.edges[at].head]));
        vertices.extend(walks::matching(&grammar, graph, ends, 0).iter().map(|walk| walk.start));
        assert_eq!(asked.subgraph().unwrap(), (vertices, edges));
    }
}

/// Here sets turn dense, and seeds come in several batches.
#[test]
fn the_three_runs_agree_on_wider_graphs() {
    for seed in random::seeds(120) {
        let (grammar, asked) = draw(seed, |rng| random::graph(rng, 40));
        let found = asked.paths(&PathOptions::default(), usize::MAX).unwrap();
        let pairs = Pairs::from_iter(found.iter().map(|found| found.walk().pair(&asked.graph)));
        assert_eq!((found.len(), &pairs), (pairs.len(), &asked.ends.select(&naive::pairs(&grammar, &asked.graph))));
        let (forest, (vertices, edges)) = (asked.forest().unwrap(), asked.subgraph().unwrap());
        assert_eq!(BTreeSet::from_iter(forest.edges().iter().map(|edge| edge.0 as usize)), edges);
        assert_eq!(BTreeSet::from_iter(forest.vertices().iter().map(|vertex| vertex.0)), vertices);
    }
}
