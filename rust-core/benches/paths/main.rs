//! The speed targets of paths, subgraphs and forests, as a Markdown table. Arguments select rows by their names.
//!
//! Each time is the best of several runs over relations that are already built, so every ratio compares searches.

mod workload;

use cfpq_core::output::{PathOptions, PerPair};
use cfpq_core::solve::Ends;

use crate::workload::{Workload, between, milliseconds};

fn main() {
    let wanted = Vec::from_iter(std::env::args().skip(1).filter(|argument| !argument.starts_with('-')));
    println!("| measure | case | time | against | ratio | target | met |\n|---|---|---|---|---|---|---|");
    let sections: [(&str, fn()); 3] = [("forest", forest_growth), ("parse", parse_growth), ("diamonds", diamonds)];
    let data_sections: [(&str, fn()); 5] = [
        ("shortest", every_pair),
        ("explain", one_pair),
        ("subgraph", subgraph),
        ("first", first_paths),
        ("long", long_path),
    ];
    let has_data = cfpq_judge::data::folder().is_some();
    for (name, section) in data_sections.into_iter().filter(|_| has_data).chain(sections) {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            section();
        }
    }
}

/// `most` is the highest ratio that meets the target, if there is one.
fn row(measure: &str, case: &str, seconds: f64, against: &str, ratio: f64, most: Option<f64>) {
    let (target, met) =
        most.map_or_else(Default::default, |most| (format!("≤ {most}"), if ratio <= most { "yes" } else { "**no**" }));
    println!("| {measure} | {case} | {} | {against} | {ratio:.3} | {target} | {met} |", milliseconds(seconds));
}

fn every_pair() {
    for (graph, query) in [("bio/go", "g1"), ("rdf/wine", "same-layer"), ("spec-flow/xz", "value-flow")] {
        let workload = Workload::from_data(graph, query);
        let (naive, pairs) = workload.naive_pairs();
        let (seconds, listed) = workload.paths(&Ends::default(), &PathOptions::default(), u64::MAX);
        assert_eq!(listed.paths, pairs);
        let case = format!("{graph}, {query}: {pairs} paths, {} steps", listed.steps);
        let against = format!("naive solver, pairs alone: {}", milliseconds(naive));
        row("a shortest path for every pair", &case, seconds, &against, seconds / naive, Some(0.5));
    }
}

/// Each of an even sample of starts is explained with the last target that its reachability query gives.
fn one_pair() {
    for query in ["g1", "g2", "ancestors"] {
        let workload = Workload::from_data("bio/taxonomy", query);
        let (mut starts, mut explaining, mut reaching, mut worst) = (0, 0.0, 0.0, 0.0f64);
        for start in (0..workload.vertex_count() as u32).step_by(2003) {
            let (reach, Some(target)) = workload.last_target(start) else { continue };
            let (explain, listed) = workload.paths(&between(start, target), &PathOptions::default(), u64::MAX);
            assert_eq!(listed.paths, 1);
            (starts, explaining, reaching, worst) =
                (starts + 1, explaining + explain, reaching + reach, worst.max(explain / reach));
        }
        let against = format!("their reachability: {} (worst start: {worst:.1})", milliseconds(reaching));
        let case = format!("bio/taxonomy, {query}: {starts} starts");
        row("explaining one pair", &case, explaining, &against, explaining / reaching, Some(10.0));
    }
}

fn subgraph() {
    let cases = [
        ("bio/go", "g1", Some(10.0)),
        ("spec-flow/leela", "value-flow", Some(10.0)),
        ("spec-flow/leela", "value-flow-bnf", None),
        ("rdf/pathways", "same-layer", None),
        ("spec-alias/xz", "field-alias", None),
    ];
    for (graph, query, most) in cases {
        let workload = Workload::from_data(graph, query);
        let ((seconds, edges), (counting, pairs)) = (workload.subgraph(), workload.count());
        let against = format!("counting {pairs} pairs: {}", milliseconds(counting));
        row(
            "the subgraph of all pairs",
            &format!("{graph}, {query}: {edges} edges"),
            seconds,
            &against,
            seconds / counting,
            most,
        );
    }
}

fn first_paths() {
    let workload = Workload::from_data("rdf/pathways", "same-layer");
    let (whole, listed) = workload.paths(&Ends::default(), &PathOptions::default(), u64::MAX);
    let against = format!("a path for each of {} pairs: {}", listed.paths, milliseconds(whole));
    for (name, per_pair) in
        [("shortest", PerPair::Shortest(1)), ("3 shortest", PerPair::Shortest(3)), ("all", PerPair::All)]
    {
        let (seconds, _) = workload.paths(&Ends::default(), &PathOptions { per_pair, ..PathOptions::default() }, 10);
        row(
            "the first 10 paths",
            &format!("rdf/pathways, same-layer, {name}"),
            seconds,
            &against,
            seconds / whole,
            Some(0.02),
        );
    }
}

fn long_path() {
    let workload = Workload::from_data("synthetic/two-cycles-1024", "anbn");
    let shared = workload.shared_vertex();
    let (bare, _) = workload.paths(&between(shared, shared), &PathOptions::default(), u64::MAX);
    let options = PathOptions { trees: true, ..PathOptions::default() };
    let (seconds, listed) = workload.paths(&between(shared, shared), &options, u64::MAX);
    assert_eq!((listed.paths, listed.steps), (1, 2 * 1025 * 1024));
    let case = format!("two-cycles-1024: {} steps, {} MiB", listed.steps, listed.peak_bytes >> 20);
    row(
        "one long path with its tree",
        &case,
        seconds,
        &format!("without the tree: {}", milliseconds(bare)),
        seconds / bare,
        None,
    );
}

/// Growth is the exponent that leads from the smallest size to each larger one. The small forests fit in the
/// processor's cache and in memory that the allocator has at hand, and the large ones do not, which shows in the time.
fn forest_growth() {
    for grammar in ["S -> a S b S | eps", "S -> S S | a S b | eps"] {
        let measure = |size: u32| {
            let edges =
                (0..size).flat_map(|tail| (0..size).flat_map(move |head| [(tail, "a", head), (tail, "b", head)]));
            Workload::new(edges, grammar).forest()
        };
        let (first_seconds, first_nodes) = measure(10);
        for size in [20, 50, 100] {
            let (seconds, nodes) = measure(size);
            let exponent = |ratio: f64| ratio.log(f64::from(size) / 10.0);
            let case = format!("`{}`, complete graph of {size}: {nodes} nodes", grammar.replace('|', "\\|"));
            let against = format!("that of 10: {first_nodes} nodes, {}", milliseconds(first_seconds));
            row(
                "forest size, exponent",
                &case,
                seconds,
                &against,
                exponent(nodes as f64 / first_nodes as f64),
                Some(3.0),
            );
            row("forest time, exponent", &case, seconds, &against, exponent(seconds / first_seconds), Some(3.0));
        }
    }
}

fn parse_growth() {
    let grammars = [
        ("left", "E -> E plus T | T; T -> T times F | F; F -> n | open E shut"),
        ("right", "E -> T plus E | T; T -> F times T | F; F -> n | open E shut"),
    ];
    for (side, grammar) in grammars {
        let measure = |length: u32| {
            let term = ["plus", "n", "times", "open", "n", "plus", "n", "shut"];
            let tokens = ["n"].into_iter().chain(term.into_iter().cycle().take(length as usize));
            let workload = Workload::new((0..).zip(tokens).map(|(at, token)| (at, token, at + 1)), grammar);
            let options = PathOptions { per_pair: PerPair::All, trees: true, ..PathOptions::default() };
            workload.paths(&between(0, length + 1), &options, u64::MAX)
        };
        let ((small, _), (large, listed)) = (measure(100_000), measure(1_000_000));
        assert_eq!(listed.steps, 1_000_001);
        let case = format!("{side}-recursive expressions, a million tokens, {} MiB", listed.peak_bytes >> 20);
        row(
            "parse time, exponent",
            &case,
            large,
            &format!("a tenth: {}", milliseconds(small)),
            (large / small).log10(),
            None,
        );
    }
}

fn diamonds() {
    let edges =
        (0..120).step_by(3).flat_map(|top| [1, 2].map(|side| [(top, "a", top + side), (top + side, "a", top + 3)]));
    let workload = Workload::new(edges.flatten(), "a*");
    let (first, _) = workload.paths(&between(0, 120), &PathOptions::default(), 1);
    let (seconds, listed) =
        workload.paths(&between(0, 120), &PathOptions { per_pair: PerPair::All, ..PathOptions::default() }, 20);
    let case = format!("40 diamonds, {} KiB", listed.peak_bytes >> 10);
    row("20 of 2⁴⁰ paths", &case, seconds, &format!("one path: {}", milliseconds(first)), seconds / first, None);
}
