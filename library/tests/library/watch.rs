//! A watch on a source whose edges, labels and properties change, judged by the naive solver.

use cfpq::{ErrorKind, Grammar, Monitor, Result};
use cfpq_judge::{Pairs, naive, random};

use crate::sources::Lazy;

#[test]
fn random_histories_agree_with_the_naive_solver() {
    for seed in random::seeds(120) {
        let rng = &mut random::Rng::with_seed(seed);
        let (rules, mut source, donor) = (random::grammar(rng), Lazy(random::graph(rng, 6)), random::graph(rng, 9));
        let mut watch = rules.to_string().parse::<Grammar>().unwrap().on(&source).watch(1).unwrap();
        let (mut known, mut version) = (Pairs::new(), 0);
        for _ in 0..12 {
            for (first, second, is_added) in watch.changes(version).unwrap().map(Result::unwrap) {
                assert!(if is_added { known.insert((first, second)) } else { known.remove(&(first, second)) });
            }
            assert_eq!(known, naive::pairs(&rules, &source.0), "seed {seed}\n{rules}{}", source.0);
            version = watch.standing().version;

            let (graph, vertex) = (&mut source.0, rng.u32(..9));
            let mut edges = Vec::from_iter(rng.choice(&donor.edges).filter(|_| rng.bool()).cloned());
            edges.iter().for_each(|edge| graph.add(edge.clone()));
            let is_removed = rng.u8(..6) == 0;
            let is_lost = |edge: &mut cfpq_judge::graph::Edge| {
                rng.u8(..12) == 0 || is_removed && [edge.tail, edge.head].contains(&vertex)
            };
            edges.extend(graph.edges.extract_if(.., is_lost));
            graph.nodes.insert(vertex, donor.nodes[&rng.u32(..9)].clone());
            edges
                .iter()
                .flat_map(|edge| [edge.tail, edge.head])
                .chain([vertex])
                .for_each(|it| watch.touch(it).unwrap());
            if is_removed {
                graph.nodes.remove(&vertex);
                watch.remove(vertex).unwrap();
            }
            watch.refresh(&source).unwrap();
        }
    }
}

#[test]
fn a_stopped_refresh_leaves_the_last_version_and_an_old_one_is_let_go() {
    let mut graph = cfpq::Graph::from_iter([(0, 'a', 1)]);
    let (monitor, query) = (Monitor::default(), cfpq::outgoing(|&edge| edge == 'a').at_least_once());
    let mut watch = query.on(&graph).monitor(&monitor).watch(1).unwrap();
    monitor.stop();
    for (head, count) in [(2, 3), (3, 6)] {
        graph.add_edge(head - 1, 'a', head);
        [head - 1, head].into_iter().for_each(|vertex| watch.touch(vertex).unwrap());
        watch.set_monitor(&monitor);
        assert_eq!(watch.refresh(&graph).unwrap_err().kind(), ErrorKind::Stopped);
        assert_eq!(watch.standing().version, head - 1);
        watch.set_monitor(&Monitor::default());
        assert_eq!(watch.refresh(&graph).unwrap().count, count);
    }
    assert!(watch.changes(1).err().unwrap().to_string().contains("begin again from 0"));
}
