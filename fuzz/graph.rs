//! Any bytes are refused with a short message, or read as a graph whose vertices can be found by their names.
#![no_main]

use cfpq_core::ids::EdgeId;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let graph = match cfpq_cli::input::graph_from_bytes(bytes) {
        Ok(graph) => graph,
        Err(error) => return assert!(format!("{error:#}").len() < 8000, "{error:#}"),
    };
    for (edge, ends) in (0..).zip(graph.tails.iter().zip(&graph.heads)) {
        graph.label(EdgeId(edge));
        for end in [ends.0, ends.1] {
            assert_eq!(graph.vertices.find(graph.vertices.name(end.0)), Some(end.0));
        }
    }
});
