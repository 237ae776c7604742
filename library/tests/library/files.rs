//! Loading files, and their limits. The program's tests have the many ways in which a table is saved.

use std::sync::Mutex;

use cfpq::{Compiler, ErrorKind, Grammar, Input, LoadedEdge, LoadedGraph, Loader, Memory, Result, Separator, Source};

fn load(text: &str) -> Result<LoadedGraph> {
    Loader::new().graph(Input::stream("g", text.as_bytes()))
}

fn rdf(entities: &str, attributes: &str, body: &str) -> String {
    let names = r#"xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:""#;
    format!("<?xml version=\"1.0\"?>\n<!DOCTYPE rdf:RDF [{entities}]>\n<rdf:RDF {names} {attributes}>{body}</rdf:RDF>")
}

fn numbered(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

#[test]
fn options_settle_a_table() -> Result<()> {
    let loader = Loader::new().skip_rows(1).separator(Separator::Pipe).columns("label,head,tail,cost");
    let graph = loader.encoding("windows-1251".parse()?).graph(Input::stream("g", &b"x\nr|\xe0,1|b|7\n"[..]))?;
    let cheap = cfpq::outgoing(|edge: &LoadedEdge| edge.property("cost").as_i64() == Some(7));
    assert_eq!(cheap.on(&graph).pairs()?.collect::<Result<Vec<_>>>()?, [(graph.vertex("b")?, graph.vertex("а,1")?)]);
    Ok(())
}

#[test]
fn warnings_are_told_and_kept() -> Result<()> {
    let told = Mutex::new(Vec::new());
    let loader = Loader::new().on_warning(|warning| told.lock().unwrap().push(warning.to_owned()));
    let graph = loader.graph(Input::stream("g", &b"x y z"[..]))?;
    assert!(graph.warnings()[0].contains("two orders") && graph.warnings() == *told.lock().unwrap());
    Ok(())
}

#[test]
fn errors_have_a_kind_and_a_place() -> Result<()> {
    let graph = load("1 2 a\n2 3 a")?;
    let loader = Loader::new();
    for (error, kind, file, line) in [
        (load("1 2 a\n\n2 3\n").unwrap_err(), ErrorKind::Input, Some("g"), Some(3)),
        (load(&format!("1 2 a\n{}", "1 ".repeat(100_000))).unwrap_err(), ErrorKind::Limit, Some("g"), Some(2)),
        (loader.graph("no such file").unwrap_err(), ErrorKind::Io, Some("no such file"), None),
        (loader.vertices(Input::stream("f", &b"1\n4"[..]), &graph).unwrap_err(), ErrorKind::Name, Some("f"), Some(2)),
        (
            loader.grammar(Input::stream("q", &b"(a"[..]), &Compiler::new()).unwrap_err(),
            ErrorKind::Grammar,
            Some("q"),
            Some(1),
        ),
        (load("1 1 a")?.vertex_has_label(&graph.vertex("3")?, "A").unwrap_err(), ErrorKind::Name, None, None),
    ] {
        assert_eq!((error.kind(), error.file(), error.line()), (kind, file, line), "{error}");
    }
    Ok(())
}

#[test]
fn abbreviations_that_expand_to_gigabytes_are_refused() {
    let long = "x".repeat(100_000);
    let about = |content: &str| format!(r#"<rdf:Description rdf:about="urn:1">{content}</rdf:Description>"#);
    let levels = numbered(8, |level| format!("<!ENTITY e{} \"{}\">", level + 1, format!("&e{level};").repeat(10)));
    let large = format!("<!ENTITY e \"{long}\">");
    let nested = format!("{}{}", "<n><p>".repeat(10_000), "</p></n>".repeat(10_000));
    let attributes = numbered(10_000, |at| format!(" p{at}=\"1\""));
    for (name, text) in [
        ("levels", rdf(&format!("<!ENTITY e0 \"xxx\">{levels}"), "", &about("<p>&e8;</p>"))),
        ("one entity in text", rdf(&large, "", &about(&format!("<p>{}</p>", "&e;".repeat(10_000))))),
        ("one entity in attributes", rdf(&large, "", &about(&r#"<p rdf:resource="urn:&e;"/>"#.repeat(10_000)))),
        ("xml:base", rdf("", &format!("xml:base=\"urn:{long}\""), &nested)),
        ("a subject of attributes", rdf("", "", &format!("<n rdf:about=\"urn:{long}\"{attributes}/>"))),
        ("a subject of elements", rdf("", "", &format!("<n rdf:about=\"urn:{long}\">{}</n>", "<p/>".repeat(10_000)))),
        ("a prefix", format!("@prefix p: <urn:{long}> .\n{}", numbered(10_000, |at| format!("p:{at} p:p 1 .\n")))),
        (
            "a base of prefixes",
            format!("@base # a\n<urn:/{long}/> . {}", numbered(10_000, |at| format!("PREFIX p{at}:<a>"))),
        ),
        ("bases", "@base <aaaaaaaaaa/> .\n".repeat(20_000)),
        ("a subject of objects", format!("<urn:{long}> <urn:p> {}1 .", "1,".repeat(10_000))),
    ] {
        for limit in [16 << 20, usize::MAX] {
            let memory = Memory::new(limit);
            let error = Loader::new().memory(&memory).graph(Input::stream("g", text.as_bytes())).unwrap_err();
            assert!(error.kind() == ErrorKind::Limit && error.line().is_some(), "{name}: {error}");
            assert!(error.to_string().contains("the limit is 8 MiB and 20 times the file's size"), "{name}: {error}");
        }
    }
}

#[test]
fn ordinary_abbreviations_load() -> Result<()> {
    let entities = r#"<!ENTITY site "http://example.org/"><!ENTITY obo "&site;obo/">"#;
    let terms = numbered(20_000, |at| {
        format!(r#"<rdf:Description rdf:about="&obo;{at}"><p rdf:resource="&obo;0"/></rdf:Description>"#)
    });
    let graph = load(&rdf(entities, "", &terms))?;
    assert_eq!((graph.edge_count(), graph.vertex("http://example.org/obo/19999").is_ok()), (20_000, true));

    // Words and long IRIs that only look like directives.
    let long = "x".repeat(10_000);
    let triples = numbered(20_000, |at| format!("<#{at}> :base <a/{at}> ; :p 'base <b/>' . # base <c/>\n"));
    let graph =
        load(&format!("@prefix : <urn:x:> .\n:s :database <urn:{long}>, \"\"\"@base <{long}>\"\"\" .\n{triples}"))?;
    assert_eq!(graph.edge_count(), 40_002);
    Ok(())
}

#[test]
fn a_label_test_takes_memory_for_what_it_matches() -> Result<()> {
    let (vertices, labels, memory) = (300_000, 200, Memory::new(128 << 20));
    let edges = numbered(vertices - 1, |at| format!("{at} {} a\n", at + 1));
    let nodes = "id,labels\n".to_owned() + &numbered(vertices, |at| format!("{at},L{}\n", at % labels));
    let (edges, nodes) = (Input::stream("edges", edges.as_bytes()), Input::stream("nodes", nodes.as_bytes()));
    let graph = Loader::new().memory(&memory).graph_with_nodes(edges, nodes)?;
    let tests = Vec::from_iter((0..labels).map(|label| format!("(:L{label})"))).join(" | ");
    // Each vertex has one of the labels, so every edge is a pair.
    assert_eq!(format!("({tests}) a").parse::<Grammar>()?.on(&graph).memory(&memory).count()?, vertices as u64 - 1);
    Ok(())
}
