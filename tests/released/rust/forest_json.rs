//! Version 1 of the forest's JSON. Nodes are compared by what they stand for, never by their numbers.

use serde_json::{Value, json};

use crate::program::{Folder, assert_extends, sorted};

struct Forest(Value);

impl Forest {
    fn of(folder: &Folder, arguments: &str) -> Self {
        let forest = Self(folder.run(&format!("forest {arguments}")).json());
        assert_extends(&forest.0, json!({"format": "cfpq-forest", "version": 1, "start": "S"}));
        for (at, node) in forest.nodes().iter().enumerate() {
            assert_eq!(node["id"], at);
        }
        forest
    }

    fn nodes(&self) -> &[Value] {
        self.0["nodes"].as_array().unwrap()
    }

    fn at(&self, ids: &Value) -> Vec<&Value> {
        ids.as_array().unwrap().iter().map(|id| &self.nodes()[id.as_u64().unwrap() as usize]).collect()
    }

    /// The derivations of all roots, in an acyclic forest.
    fn trees(&self) -> Vec<String> {
        sorted(self.at(&self.0["roots"]).into_iter().flat_map(|root| self.derivations(root)))
    }

    fn derivations(&self, node: &Value) -> Vec<String> {
        let children = self.at(&node["children"]);
        let alternatives = || children.iter().flat_map(|child| self.derivations(child));
        match (text(node, "kind"), &children[..]) {
            ("nonterminal", [_, ..]) => alternatives().map(|inside| format!("{}[{inside}]", caption(node))).collect(),
            ("range", [_, ..]) => alternatives().collect(),
            ("intermediate", [first, second]) => {
                let ends = [&first["from"], &first["to"], &second["from"], &second["to"]];
                assert_eq!(ends, [&node["from"], &node["middle"], &node["middle"], &node["to"]]);
                let (firsts, seconds) = (self.derivations(first), self.derivations(second));
                firsts.iter().flat_map(|first| seconds.iter().map(move |second| format!("{first} {second}"))).collect()
            }
            ("terminal" | "test" | "checkpoint" | "epsilon", []) => vec![caption(node)],
            _ => panic!("not a node of version 1: {node}"),
        }
    }
}

fn text<'a>(node: &'a Value, key: &str) -> &'a str {
    node[key].as_str().unwrap_or_else(|| panic!("no string `{key}` in {node}"))
}

fn caption(node: &Value) -> String {
    let what = match text(node, "kind") {
        "nonterminal" => text(node, "symbol").to_owned(),
        "range" => format!("range:{}", text(node, "symbol")),
        "intermediate" => format!("via:{}", text(node, "middle")),
        "terminal" => format!("{}{}", if node["backward"].as_bool().unwrap() { "^" } else { "" }, text(node, "label")),
        "checkpoint" => format!("@{}", text(node, "symbol")),
        kind => kind.to_owned(),
    };
    format!("{what}({},{})", text(node, "from"), text(node, "to"))
}

#[test]
fn the_manuals_forest() {
    let folder = Folder::with(&[("g", "0 0 a\n0 1 b\n1 1 b\n"), ("rules", "S -> a S? b")]);
    let forest = Forest::of(&folder, "g rules --from 0 --to 1 --format json");
    let described = forest.nodes().iter().map(|node| {
        let mut children = Vec::from_iter(forest.at(&node["children"]).into_iter().map(caption));
        if node["kind"] != "intermediate" {
            children.sort();
        }
        format!("{}: {}", caption(node), children.join(" "))
    });
    assert_eq!(
        sorted(described),
        [
            "S(0,1): via:0(0,1) via:1(0,1)",
            "a(0,0): ",
            "b(0,1): ",
            "b(1,1): ",
            "range:S(0,1): via:0(0,1)",
            "via:0(0,1): a(0,0) S(0,1)",
            "via:0(0,1): a(0,0) b(0,1)",
            "via:1(0,1): range:S(0,1) b(1,1)",
        ]
    );
    assert_eq!(Vec::from_iter(forest.at(&forest.0["roots"]).into_iter().map(caption)), ["S(0,1)"]);

    // The range is `a S`, so its state is the one that `explain` has after the call.
    let range = forest.nodes().iter().find(|node| node["kind"] == "range").unwrap();
    let explanation = folder.run("explain rules --format json").json();
    let transitions = explanation["boxes"][0]["transitions"].as_array().unwrap();
    assert_eq!(range["state"].as_u64().unwrap(), transitions.iter().find(|each| each["symbol"] == "S").unwrap()["to"]);
}

#[test]
fn it_has_the_users_own_derivations_from_either_end() {
    let folder = Folder::with(&[("g", "0 1 a\n1 2 a\n2 3 a\n"), ("rules", "S -> S S | a")]);
    let [one, two, three] = ["S(0,1)[a(0,1)]", "S(1,2)[a(1,2)]", "S(2,3)[a(2,3)]"];
    for ends in ["--from 0 --to 3", "--from 0 --from 3 --to 3"] {
        assert_eq!(
            Forest::of(&folder, &format!("g rules {ends}")).trees(),
            [format!("S(0,3)[{one} S(1,3)[{two} {three}]]"), format!("S(0,3)[S(0,2)[{one} {two}] {three}]"),]
        );
    }
}

#[test]
fn every_kind_of_leaf() {
    let folder = Folder::with(&[("g", "0 1 a\n2 1 b\n"), ("nodes", "id,labels\n0,First\n")]);
    let forest = Forest::of(&folder, r#"g --nodes nodes -e "S -> (:First) a @middle E ^b; E -> eps""#);
    assert_eq!(forest.trees(), ["S(0,2)[test(0,0) a(0,1) @middle(1,1) E(1,1)[epsilon(1,1)] ^b(1,2)]"]);
}

#[test]
fn each_pair_has_a_root_and_each_parallel_edge_a_number() {
    let folder = Folder::with(&[("g", "0 1 a\n0 1 a\n1 2 a\n")]);
    let forest = Forest::of(&folder, r#"g -e "S -> a""#);
    assert_eq!(forest.at(&forest.0["roots"]).len(), 2);
    assert_eq!(forest.trees(), ["S(0,1)[a(0,1)]", "S(0,1)[a(0,1)]", "S(1,2)[a(1,2)]"]);
    let mut edges = sorted(forest.nodes().iter().filter_map(|node| node["edge"].as_u64()));
    edges.dedup();
    assert_eq!(edges.len(), 3);

    assert_extends(&Forest::of(&folder, r#"g -e "S -> a a a""#).0, json!({"roots": [], "nodes": []}));
}
