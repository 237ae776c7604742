//! Counts the pairs of a query with `ascent`, and prints its time and count as `cfpq --stats` does.

mod rules;

use std::env;
use std::time::Instant;

use cfpq_peers::{Edge, Index, Names, Result, Vertex};

const USAGE: &str = "usage: ascent-peer QUERY GRAPH THREADS";

fn main() -> Result<()> {
    let [query, path, threads] = &Vec::from_iter(env::args().skip(1))[..] else { return Err(USAGE.into()) };
    let solve = rules::named(query).ok_or_else(|| format!("no rules for the query {query}"))?;
    let threads = threads.parse()?;
    if threads > 1 {
        ascent::rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
    }
    let mut names = Names::default();
    let graph = Graph { edges: names.read(path)?, names };

    let began = Instant::now();
    let pairs = solve(&graph, threads > 1);
    println!("{{\"solveSeconds\":{},\"pairs\":{pairs}}}", began.elapsed().as_secs_f64());
    Ok(())
}

/// Gives relations in whichever collection the serial or the parallel program keeps them.
struct Graph {
    edges: Vec<Edge>,
    names: Names,
}

impl Graph {
    fn vertices<R: FromIterator<(Vertex,)>>(&self) -> R {
        (0..self.names.vertices.count()).map(|vertex| (vertex,)).collect()
    }

    fn plain<R: FromIterator<(Vertex, Vertex)>>(&self, label: &str) -> R {
        self.labelled(label).map(|edge| (edge.tail, edge.head)).collect()
    }

    fn indexed<R: FromIterator<(Vertex, Vertex, Index)>>(&self, label: &str) -> R {
        self.labelled(label).map(|edge| (edge.tail, edge.head, edge.index)).collect()
    }

    fn labelled(&self, label: &str) -> impl Iterator<Item = &Edge> {
        let label = self.names.labels.get(label);
        self.edges.iter().filter(move |edge| Some(edge.label) == label)
    }
}
