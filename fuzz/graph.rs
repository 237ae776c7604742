//! Any bytes are refused with a short message, or read as a graph whose vertices can be found by their names.
#![no_main]

use cfpq::{Direction, Input, Loader, Memory, Source};

// The content chooses among the readers, but for that of facts, which goes by the file's name.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ["input", "input.facts"].into_iter().for_each(|name| read(name, bytes)));

fn read(name: &str, bytes: &[u8]) {
    let loader = Loader::new().memory(&Memory::new(1 << 28));
    if let Err(error) =
        loader.graph_with_nodes(Input::stream("edges", &b"0 1 a\n1 a b"[..]), Input::stream(name, bytes))
    {
        assert!(error.to_string().len() < 8000, "{error}");
    }
    let graph = match loader.graph(Input::stream(name, bytes)) {
        Ok(graph) => graph,
        Err(error) => return assert!(error.to_string().len() < 8000, "{error}"),
    };
    let mut labels = Vec::new();
    let mut check = |vertex| {
        assert_eq!(graph.vertex(graph.name(vertex)).unwrap(), vertex);
        graph.edges(&vertex, Direction::Outgoing, &mut |edge, _| labels.push(edge.label().len())).unwrap();
    };
    graph.vertices(&mut check).unwrap();
    assert_eq!(labels.len(), graph.edge_count());
    if let Ok(listed) = loader.vertices(Input::stream(name, bytes), &graph) {
        assert!(listed.iter().all(|vertex| vertex.index() < graph.vertex_count()));
    }
}
