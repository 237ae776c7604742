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

const EDGES: usize = 20_000;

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
    let files: [(&str, Vec<u8>, Option<String>); 14] = [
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
