//! Seeded graphs of many shapes, with the labels `a`, `b` and `c`.

use cfpq_judge::graph::Graph;
use cfpq_judge::random::Rng;

/// The heads of the edges that leave a vertex, in a graph of the given size.
type Shape = fn(&mut Rng, u32, u32) -> Vec<u32>;

pub const SHAPES: [(&str, Shape); 6] = [
    ("sparse", |rng, _, size| vec![rng.u32(..size), rng.u32(..size)]),
    // The chance of a head falls with its number, so degrees follow a power law.
    ("scale-free", |rng, _, size| Vec::from_iter((0..2).map(|_| f64::from(size).powf(rng.f64()) as u32 - 1))),
    ("grid", |_, tail, size| {
        let side = size.isqrt();
        let right = Some(tail + 1).filter(|head| head % side != 0);
        Vec::from_iter(right.into_iter().chain([tail + side]).filter(|&head| head < size))
    }),
    ("layers", |rng, tail, size| {
        let (width, next) = (size / 20, (tail / (size / 20) + 1) * (size / 20));
        Vec::from_iter((0..3).map(|_| next + rng.u32(..width)).filter(|&head| head < size))
    }),
    ("ring", |_, tail, size| vec![(tail + 1) % size]),
    ("deep tree", |rng, tail, _| Vec::from_iter((tail > 0).then(|| rng.u32(tail.saturating_sub(8)..tail)))),
];

pub fn graph(shape: Shape, size: u32, labels: &[&'static str], rng: &mut Rng) -> Graph {
    let mut edges = Vec::new();
    for tail in 0..size {
        let heads = shape(rng, tail, size);
        edges.extend(heads.into_iter().map(|head| (tail, labels[rng.usize(..labels.len())], head)));
    }
    let mut graph = Graph::of(edges);
    (0..size).for_each(|vertex| _ = graph.nodes.entry(vertex).or_default());
    graph
}

pub fn named(name: &str, size: u32, labels: &[&'static str]) -> Graph {
    let shape = SHAPES.iter().find(|shape| shape.0 == name).expect("it is one of the shapes").1;
    graph(shape, size, labels, &mut Rng::with_seed(size.into()))
}

pub fn dense(size: u32, degree: u32) -> Graph {
    let rng = &mut Rng::with_seed(size.into());
    Graph::of((0..size * degree).map(|at| (at % size, if rng.bool() { "a" } else { "b" }, rng.u32(..size))))
}
