//! Queries on a real store.

use std::path::Path;

use cfpq::{Grammar, Result, outgoing, vertex};
use cfpq_neo4j::{Database, Node, Relationship};
use serde_json::json;

fn name(node: &Node) -> String {
    node.property("name").unwrap().as_str().unwrap().to_owned()
}

#[test]
fn a_reopened_store_answers_text_and_combinators() -> Result<()> {
    let listing = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/neo4j/5.26.30.classpath");
    let listing = std::fs::read_to_string(listing).expect("`make test-rust` fetches Neo4j");
    let home = tempfile::Builder::new().prefix("cfpq store").tempdir().unwrap();
    let open = || Database::open(&home, std::env::split_paths(listing.trim()));
    open()?.execute(
        "CREATE (:Taxon {name: 'lion', seen: [date('2020-02-29')], legs: 4})-[:IS_A {sure: true}]->(cat {name: 'cat'}),
                (:Taxon {name: 'tigre 🐅'})-[:IS_A {sure: false}]->(cat), (cat)-[:IS_A {sure: true}]->({name: 'beast'})",
    )?;
    let database = open()?;
    let lion = database.nodes("MATCH (node {name: 'lion'}) RETURN node")?;
    assert_eq!([lion[0].property("seen"), lion[0].property("legs")], [Some(&json!(["2020-02-29"])), Some(&json!(4))]);

    let same_rank: Grammar = "S -> IS_A S? ^IS_A".parse()?;
    let mut names =
        same_rank.on(&database).from(lion).pairs()?.map(|pair| Ok(name(&pair?.1))).collect::<Result<Vec<_>>>()?;
    names.sort();
    assert_eq!(names, ["lion", "tigre 🐅"]);

    let sure = outgoing(|edge: &Relationship| edge.property("sure") == Some(&json!(true)));
    let taxon = vertex(|node: &Node| node.has_label("Taxon"));
    let ancestors = taxon.then(&sure.at_least_once()).then(&vertex(|_| true));
    let found = ancestors.map(|((first, steps), last)| format!("{} {} {}", name(&first), steps.len(), name(&last)));
    assert_eq!(found.on(&database).values()?.collect::<Result<Vec<_>>>()?, ["lion 1 cat", "lion 2 beast"]);

    let count = |text: &str| text.parse::<Grammar>()?.on(&database).count();
    assert_eq!([count("(:Taxon) -[:IS_A {sure: true}]->+")?, count("(:Taxon) IS_A+")?], [2, 4]);
    for literal in [
        "2.5",
        "[date('2020-02-29')]",
        "localtime('12:30')",
        "time('12:30:15+01:00')",
        "localdatetime('2020-02-29T12:30')",
        "datetime('2020-02-29T12:30:15.5+01:00[Europe/Paris]')",
        "duration('P1Y2DT3.5S')",
        "'2020-02-29'",
    ] {
        database.execute(&format!("MATCH (cat {{name: 'cat'}}) SET cat.mark = {literal}"))?;
        assert_eq!(count(&format!("(n WHERE n.mark = {literal})"))?, 1, "{literal}");
    }
    database.execute("MATCH (cat {name: 'cat'}) SET cat.mark = 1.0 / 0.0")?;
    assert_eq!(count("(n WHERE n.mark > 1e300)")?, 1);

    let error = database.execute("CREATE (").unwrap_err().to_string();
    assert!(error.contains("Invalid input") && !error.contains("\tat "), "{error}");
    Ok(())
}
