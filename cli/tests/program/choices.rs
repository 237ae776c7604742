//! The flags that choose among paths and pairs, and `cfpq refine`, with answers worked out on paper.

use crate::outcome::{Outcome, run};

/// From `a` to `d`: directly for 5, by `b` for 1 + 1.5, and by `c` for 2 + 0.5. Only the way by `b` rises in `km`.
const ROADS: &str = "from,to,type,km\na,d,R,5\na,b,R,1\nb,d,R,1.5\na,c,R,2\nc,d,R,0.5\n";

fn on_roads(command: &str, grammar: &str, flags: &[&str]) -> Outcome {
    run(&[("g.csv", ROADS.as_bytes()), ("some", b"a\nc\nd\n")], &[&[command, "g.csv", "-e", grammar], flags].concat())
}

#[test]
fn the_cheapest_paths_come_after_their_costs() {
    let between = |flags: &[&str]| on_roads("paths", "R+", &[&["--from=a", "--to=d", "--weight=km"], flags].concat());
    assert_eq!(between(&["--ties"]).rows(), ["2.5\ta\tR\tb\tR\td", "2.5\ta\tR\tc\tR\td"]);
    assert_eq!(between(&["--max-length=1"]).rows(), ["5\ta\tR\td"]);
    assert_eq!(between(&["--avoid=b", "--format=csv"]).rows(), ["2.5,a,R,c,R,d"]);
    assert!(between(&["--format=jsonl"]).out.contains("\"totalCost\":2.5"));
    on_roads("paths", "R+", &["--from=b", "--weight=miles"])
        .fails(1, "`miles` of the edge `R` from `b` to `d` is missing");
}

#[test]
fn a_mode_says_what_a_path_may_repeat() {
    let count = |mode| {
        on_roads("paths", "-[:R]-+", &["--from=b", "--to=b", "--paths-per-pair=all", "--path-mode", mode]).rows().len()
    };
    // Two cycles pass `b`, each in two directions. A simple path may also go there and back along either of its edges.
    assert_eq!(["TRAIL", "simple", "acyclic"].map(count), [4, 6, 0]);
}

#[test]
fn vertices_can_be_avoided_in_every_search() {
    assert_eq!(on_roads("reach", "R*", &["--avoid=a", "--avoid=c"]).rows(), ["b\tb", "b\td", "d\td"]);
    assert_eq!(on_roads("reach", "R*", &["--avoid-file=some", "--count"]).rows(), ["1"]);
    assert_eq!(on_roads("subgraph", "R R", &["--within-file=some"]).rows(), ["a c R", "c d R"]);
    on_roads("reach", "R", &["--avoid=z"]).fails(1, "--avoid: the graph has no vertex `z`");
}

#[test]
fn a_condition_can_read_the_edge_before() {
    let graph: &[(&str, &[u8])] = &[("g.csv", b"from,to,type,t\n1,2,T,5\n2,3,T,3\n2,4,T,7\n"), ("stdin", b"- 2 4 T\n")];
    let rising = "-[r WHERE r.t > previous.t]->+";
    assert_eq!(run(graph, &["reach", "g.csv", "-e", rising, "--from=1"]).rows(), ["1\t2", "1\t4"]);
    assert_eq!(run(graph, &["reach", "g.csv", "-e", rising, "--to=3"]).rows(), ["2\t3"]);
    assert_eq!(run(graph, &["watch", "g.csv", "-e", rising]).rows(), ["", "-\t1\t4", "-\t2\t4"]);
    assert_eq!(run(graph, &["watch", "g.csv", "-e", "T+", "--avoid=1", "--count"]).out, "2\n1\n");
}

/// From 0 to 3 one way has `a` first and another has `b` last, but none has both. From 4 to 6 one way has.
#[test]
fn refinement_asks_for_one_path_where_a_conjunction_takes_two() {
    let graph: &[(&str, &[u8])] = &[("g", b"0 1 a\n1 3 a\n0 2 b\n2 3 b\n4 5 a\n5 6 b\n")];
    assert_eq!(run(graph, &["reach", "g", "-e", "a (a | b) & (a | b) b"]).rows(), ["0\t3", "4\t6"]);
    let refine = |flags: &[&str]| run(graph, &[&["refine", "g", "-e", "a (a | b)", "-e", "(a | b) b"], flags].concat());
    assert_eq!(refine(&[]).rows(), ["4\t6\tpossible"]);
    assert_eq!(refine(&["--witness", "a b"]).rows(), ["4\t6\tcertain"]);
    assert_eq!(refine(&["--count", "--distinct-ends"]).rows(), ["1"]);
    run(graph, &["refine", "g", "-e", "a"]).fails(2, "two grammars or more");
    run(graph, &["refine", "g", "-e", "a", "-e", "b)"]).fails(1, "grammar 2");
    run(graph, &["paths", "g", "-e", "a & b"]).fails(1, "cfpq refine");
}

/// A chain of twenty steps, whose end leads back to a vertex near its start and to one far from it.
#[test]
fn a_long_path_repeats_nothing_from_any_depth() {
    let chain = String::from_iter((0..20).map(|tail| format!("{tail} {} a\n", tail + 1))) + "20 3 a\n20 12 a\n";
    let count = |mode| {
        let arguments = ["paths", "g.txt", "-e", "a+", "--from=0", "--paths-per-pair=all", "--path-mode", mode];
        run(&[("g.txt", chain.as_bytes())], &arguments).rows().len()
    };
    // Each beginning of the chain. A trail may also take either edge back, and then can go no further.
    assert_eq!(["trail", "acyclic"].map(count), [22, 20]);
}
