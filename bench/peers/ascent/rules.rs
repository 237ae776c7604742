//! The benchmark's queries in Datalog, as someone who knows the engine would write them.
//!
//! `ascent` joins a rule's first two clauses through indexes, and looks the others up in order. So the recursive clause
//! is among the first two, closures are linear, and a middle result has a relation where that removes many duplicates.

#![allow(clippy::clone_on_copy, clippy::collapsible_if, clippy::unit_arg, reason = "in the code that ascent writes")]

use std::mem::ManuallyDrop;

use ascent::{ascent_run, ascent_run_par};
use cfpq_peers::{Index, Vertex};

use crate::Graph;

/// A function that counts the pairs, in parallel if it is given `true`.
pub fn named(query: &str) -> Option<fn(&Graph, bool) -> usize> {
    Some(match query {
        "g1" => g1,
        "g2" => g2,
        "geo" => geo,
        "same-layer" => same_layer,
        "points-to" => points_to,
        "value-flow" => value_flow,
        "field-alias" => field_alias,
        "cousins" => cousins,
        "one-way-flow" => one_way_flow,
        "twins" => twins,
        _ => return None,
    })
}

/// Compiles the rules twice, and counts the relation `s`. Nothing is freed, so that only solving is timed.
macro_rules! query {
    ($name:ident($graph:ident) { $($rules:tt)* }) => {
        fn $name($graph: &Graph, is_parallel: bool) -> usize {
            if is_parallel {
                ManuallyDrop::new(ascent_run_par! { relation s(Vertex, Vertex); $($rules)* }).s.len()
            } else {
                ManuallyDrop::new(ascent_run! { relation s(Vertex, Vertex); $($rules)* }).s.len()
            }
        }
    };
}

// S -> ^subClassOf S? subClassOf | ^type S? type
query!(g1(graph) {
    relation class(Vertex, Vertex) = graph.plain("subClassOf");
    relation kind(Vertex, Vertex) = graph.plain("type");
    relation in_class(Vertex, Vertex);
    relation in_kind(Vertex, Vertex);

    s(x, y) <-- class(u, x), class(u, y);
    s(x, y) <-- kind(u, x), kind(u, y);
    in_class(x, w) <-- s(u, w), class(u, x);
    in_kind(x, w) <-- s(u, w), kind(u, x);
    s(x, y) <-- in_class(x, w), class(w, y);
    s(x, y) <-- in_kind(x, w), kind(w, y);
});

// S -> ^subClassOf S subClassOf | subClassOf
query!(g2(graph) {
    relation class(Vertex, Vertex) = graph.plain("subClassOf");
    relation in_class(Vertex, Vertex);

    s(x, y) <-- class(x, y);
    in_class(x, w) <-- s(u, w), class(u, x);
    s(x, y) <-- in_class(x, w), class(w, y);
});

// S -> broaderTransitive S? ^broaderTransitive
query!(geo(graph) {
    relation broader(Vertex, Vertex) = graph.plain("broaderTransitive");
    relation up(Vertex, Vertex);

    up(x, w) <-- broader(x, w);
    up(x, w) <-- s(u, w), broader(x, u);
    s(x, y) <-- up(x, w), broader(y, w);
});

// S -> subClassOf S? ^subClassOf | type S? ^type
query!(same_layer(graph) {
    relation class(Vertex, Vertex) = graph.plain("subClassOf");
    relation kind(Vertex, Vertex) = graph.plain("type");
    relation up_class(Vertex, Vertex);
    relation up_kind(Vertex, Vertex);

    up_class(x, w) <-- class(x, w);
    up_kind(x, w) <-- kind(x, w);
    up_class(x, w) <-- s(u, w), class(x, u);
    up_kind(x, w) <-- s(u, w), kind(x, u);
    s(x, y) <-- up_class(x, w), class(y, w);
    s(x, y) <-- up_kind(x, w), kind(y, w);
});

// Andersen's analysis. A load and a store meet at an object's field, so the grammar's `Alias` is never built.
query!(points_to(graph) {
    relation alloc(Vertex, Vertex) = graph.plain("alloc");
    relation assign(Vertex, Vertex) = graph.plain("assign");
    relation load(Vertex, Vertex, Index) = graph.indexed("load");
    relation store(Vertex, Vertex, Index) = graph.indexed("store");
    relation reads(Vertex, Index, Vertex);
    relation holds(Vertex, Index, Vertex);
    relation writes(Vertex, Index, Vertex);

    s(x, object) <-- alloc(x, object);
    s(x, object) <-- s(y, object), assign(x, y);
    reads(base, i, x) <-- s(p, base), load(x, p, i);
    writes(base, i, y) <-- s(q, base), store(q, y, i);
    holds(base, i, object) <-- s(y, object), writes(base, i, y);
    s(x, object) <-- holds(base, i, object), reads(base, i, x);
});

// A -> (a | call_{i} A ret_{i})*
query!(value_flow(graph) {
    relation vertex(Vertex) = graph.vertices();
    relation step(Vertex, Vertex) = graph.plain("a");
    relation call(Vertex, Vertex, Index) = graph.indexed("call");
    relation ret(Vertex, Vertex, Index) = graph.indexed("ret");

    s(x, x) <-- vertex(x);
    s(x, z) <-- s(x, y), step(y, z);
    step(x, y) <-- s(u, w), ret(w, y, i), call(x, u, i);
});

// V -> (M? ^a)* (M | ^f_{i} V f_{i})? (a M?)*; M -> ^d V d
// V is symmetric, so it is extended at one end only and then mirrored, which halves the joins.
query!(field_alias(graph) {
    relation vertex(Vertex) = graph.vertices();
    relation a(Vertex, Vertex) = graph.plain("a");
    relation d(Vertex, Vertex) = graph.plain("d");
    relation f(Vertex, Vertex, Index) = graph.indexed("f");
    relation m(Vertex, Vertex);
    relation step(Vertex, Vertex) = graph.plain("a");

    s(x, x) <-- vertex(x);
    m(x, y), s(x, y) <-- s(u, w), d(u, x), d(w, y);
    s(x, y) <-- s(u, w), f(u, x, i), f(w, y, i);
    step(x, z) <-- m(y, z), a(x, y);
    s(z, x) <-- s(y, x), step(y, z);
    s(y, x) <-- s(x, y);
});

// S -> Rank & !(subClassOf ^subClassOf); Rank -> subClassOf Rank? ^subClassOf
query!(cousins(graph) {
    relation class(Vertex, Vertex) = graph.plain("subClassOf");
    relation up(Vertex, Vertex);
    relation rank(Vertex, Vertex);
    relation siblings(Vertex, Vertex);

    up(x, w) <-- class(x, w);
    up(x, w) <-- rank(u, w), class(x, u);
    rank(x, y) <-- up(x, w), class(y, w);
    siblings(x, y) <-- class(x, w), class(y, w);
    s(x, y) <-- rank(x, y), !siblings(x, y);
});

// S -> Flow & !^Flow, with value flow as above. One relation serves both directions.
query!(one_way_flow(graph) {
    relation vertex(Vertex) = graph.vertices();
    relation step(Vertex, Vertex) = graph.plain("a");
    relation call(Vertex, Vertex, Index) = graph.indexed("call");
    relation ret(Vertex, Vertex, Index) = graph.indexed("ret");
    relation flow(Vertex, Vertex);

    flow(x, x) <-- vertex(x);
    flow(x, z) <-- flow(x, y), step(y, z);
    step(x, y) <-- flow(u, w), ret(w, y, i), call(x, u, i);
    s(x, y) <-- flow(x, y), !flow(y, x);
});

// S -> part_of S? ^part_of & subClassOf S? ^subClassOf
// The first conjunct is much the smaller, so the second is only tested on its pairs.
query!(twins(graph) {
    relation class(Vertex, Vertex) = graph.plain("subClassOf");
    relation part(Vertex, Vertex) = graph.plain("part_of");
    relation by_part(Vertex, Vertex);

    by_part(x, y) <-- part(x, w), part(y, w);
    by_part(x, y) <-- s(u, w), part(x, u), part(y, w);
    s(x, y) <-- by_part(x, y), class(x, w), class(y, w);
    s(x, y) <-- by_part(x, y), class(x, u), class(y, w), s(u, w);
});
