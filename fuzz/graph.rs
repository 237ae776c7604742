//! Any bytes are refused with a short message, or read as a graph whose vertices can be found by their names.
#![no_main]

use std::path::Path;

use cfpq::GraphFormat::*;
use cfpq::{Direction, Input, LoadedGraph, Loader, Memory, Result, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let loader = Loader::new().memory(&Memory::new(1 << 28));
    let stream = || Input::stream("input", bytes);
    if let Some(graph) = check(loader.graph(stream()))
        && let Ok(listed) = loader.vertices(stream(), &graph)
    {
        assert!(listed.iter().all(|vertex| vertex.index() < graph.vertex_count()));
    }
    check(loader.graph_with_nodes(Input::stream("edges", &b"0 1 a\n1 a b"[..]), stream()));

    // Content alone never brings some readers some bytes, so the length picks one more way to read them.
    let formats = [Table, RdfXml, Turtle, NTriples, NQuads, TriG, MatrixMarket, Obo, GraphMl, Dot, ApocJson];
    check(match bytes.len() % (formats.len() + 3) {
        0 => loader.graph(Input::stream("input.facts", bytes)),
        1 => loader.graph(folder_of_facts(bytes)),
        2 => loader.columns("tail,label,head,w:float").comments("%").skip_rows(1).graph(stream()),
        at => loader.format(formats[at - 3]).label("a").graph(stream()),
    });
});

fn folder_of_facts(bytes: &[u8]) -> impl AsRef<Path> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("target/facts-{}", std::process::id()));
    std::fs::create_dir_all(&folder).and_then(|()| std::fs::write(folder.join("a.facts"), bytes)).unwrap();
    folder
}

fn check(outcome: Result<LoadedGraph>) -> Option<LoadedGraph> {
    let graph = outcome.inspect_err(|error| assert!(error.to_string().len() < 8000, "{error}")).ok()?;
    let mut labels = Vec::new();
    let mut visit = |vertex| {
        assert_eq!(graph.vertex(graph.name(vertex)).unwrap(), vertex);
        graph.edges(&vertex, Direction::Outgoing, &mut |edge, _| labels.push(edge.label().len())).unwrap();
    };
    graph.vertices(&mut visit).unwrap();
    assert_eq!(labels.len(), graph.edge_count());
    graph.write_neo4j_nodes(std::io::sink()).unwrap();
    graph.write_neo4j_relationships(std::io::sink()).unwrap();
    Some(graph)
}
