//! Any bytes are refused with a short message, or read as a graph whose vertices can be found by their names.
#![no_main]

use cfpq::{Direction, Input, Loader, Memory, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let graph = match Loader::new().memory(&Memory::new(1 << 28)).graph(Input::stream("input", bytes)) {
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
});
