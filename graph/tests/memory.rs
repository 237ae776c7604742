//! What each reader books, against what it really allocates.
//!
//! The allocator counts for the whole process, so this file has one test.

use std::fs;
use std::io::Write;

use cfpq_graph::read::{Input, Options, Reader};
use cfpq_judge::allocator::Counting;
use flate2::write::GzEncoder;

#[global_allocator]
static ALLOCATOR: Counting = Counting::new();

const EDGES: usize = 5_000;

fn rows(header: &str, row: impl Fn(usize) -> String) -> String {
    (0..EDGES).map(row).fold(header.to_owned(), |text, row| text + &row + "\n")
}

#[test]
fn each_reader_books_what_it_allocates_within_a_quarter() {
    let numbered = rows("", |at| format!("{at} {} {}", at / 2, ["a", "b"][at % 2]));
    let named = rows("", |at| format!("org.example.Class{at}\torg.example.Class{}\tcalls", at / 2));
    let mut zipped = GzEncoder::new(Vec::new(), Default::default());
    zipped.write_all(named.as_bytes()).unwrap();
    let utf16: Vec<u8> = named.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let properties = rows("from,to,type,cost,note,tags:string[],since:date\n", |at| {
        format!("{at},{},{},{at}.5,note {at},x;y,2020-02-29", at / 2, ["a", "b"][at % 2])
    });
    let xml = r#"<?xml version="1.0"?><!DOCTYPE r [<!ENTITY e "http://example.org/">]>
        <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:">"#;
    let xml = rows(xml, |at| format!(r#"<n rdf:about="&e;{at}"><p><n/></p></n>"#)) + "</rdf:RDF>";
    let market = format!("%%MatrixMarket matrix coordinate pattern general\n{EDGES} {EDGES} {EDGES}\n");
    let graphml = r#"<graphml><key id="w" attr.name="weight" attr.type="double"/><graph edgedefault="undirected">"#;
    let graphml = rows(graphml, |at| {
        format!(
            r#"<node id="n{at}" labels=":A"/><edge source="n{at}" target="n{}" label="a"><data key="w">1.5</data></edge>"#,
            at / 2
        )
    }) + "</graph></graphml>";
    let dot = rows("strict digraph { node [shape=box]\n", |at| {
        format!("n{at} -> {{ n{} m }} [label=a{}, weight={at}]", at / 2, at % 2)
    }) + "}";
    let json = |at: usize| {
        format!(
            r#"{{"type":"relationship","id":"{at}","label":"a","properties":{{"w":{at}}},"start":{{"id":"{at}","labels":["A"]}},"end":{{"id":"0"}}}}"#
        )
    };
    let files: [(&str, Vec<u8>, Option<String>); _] = [
        ("pairs", rows("", |at| format!("{at}\t{}", at / 2)).into(), None),
        ("a.facts", rows("", |at| format!("<C: void f{at}()>\t<C: void f{}()>", at / 2)).into(), None),
        ("networkx", rows("", |at| format!("{at} {} {{'label': 'a{}', 'w': {at}}}", at / 2, at % 2)).into(), None),
        ("a key for each edge", rows("", |at| format!("{at} 0 {{'label': 'a{}', 'k{at}': 1}}", at % 2)).into(), None),
        (
            "apoc csv",
            rows("_id,_labels,name,_start,_end,_type,w\n", |at| format!("{at},:A,v{at},,,,\n,,,{at},0,a,1")).into(),
            None,
        ),
        ("apoc json", rows("", json).into(), None),
        ("one json array", (rows("[", |at| json(at) + ",") + &json(0) + "]").into(), None),
        ("graphml", graphml.into(), None),
        ("dot", dot.into(), None),
        ("obo", rows("", |at| format!("[Term]\nid: X:{at}\nname: term {at}\nis_a: X:{}", at / 2)).into(), None),
        ("n-quads", rows("", |at| format!("<urn:{at}> <urn:p> <urn:{}> <urn:g> .", at / 2)).into(), None),
        ("trig", rows("@prefix : <urn:x:> .\n", |at| format!(":g{at} {{ :s{at} :p :o }}")).into(), None),
        ("single-quoted entities", xml.replace("\"http://example.org/\"", "'http://example.org/'").into(), None),
        ("numbered", numbered.clone().into(), None),
        ("gzipped", zipped.finish().unwrap(), None),
        ("utf-16", utf16, None),
        ("carriage returns", named.replace('\n', "\r").into(), None),
        ("named", named.into(), None),
        ("a label for each edge", rows("", |at| format!("{at} {} load_i {at}", at / 2)).into(), None),
        ("properties", properties.into(), None),
        ("nodes", numbered.clone().into(), Some(rows("id,labels,name\n", |at| format!("{at},A;L{},v{at}", at % 200)))),
        ("a label for each node", numbered.into(), Some(rows("id,labels\n", |at| format!("{at},L{at}")))),
        ("rdf/xml", xml.into(), None),
        (
            "turtle",
            rows("@prefix : <http://example.org/> .\n", |at| format!(":s{at} :p [ :q 'v{at}' ] .")).into(),
            None,
        ),
        ("prefixes", rows("", |at| format!("@prefix p{at}: <http://example.org/{at}#> .")).into(), None),
        ("n-triples", rows("", |at| format!("<urn:{at}> <http://example.org/p{at}> <urn:{}> .", at / 2)).into(), None),
        ("a.mtx", rows(&market, |at| format!("{at} {}", at / 2)).into(), None),
    ];
    let (folder, mut misses) = (tempfile::tempdir().unwrap(), Vec::new());
    for (name, edges, nodes) in files {
        let file = |name: &str, content: &[u8]| {
            let path = folder.path().join(name.replace('/', "-"));
            fs::write(&path, content).map(|()| Input::Path(path)).unwrap()
        };
        let (edges_file, nodes_file) = (file(name, &edges), nodes.as_ref().map(|text| file("table", text.as_bytes())));
        let audit = ALLOCATOR.audit();
        let reader = Reader { options: &Options::default(), budget: &audit.budget, warn: &drop };
        let _graph = reader.graph(edges_file, nodes_file).unwrap();
        misses.extend(audit.miss(8192).map(|miss| format!("{name}: {miss}")));
    }
    assert!(misses.is_empty(), "{misses:#?}");
}
