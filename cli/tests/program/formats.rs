//! The formats that are not plain tables, as their tools write them.

use crate::outcome::{check_edges, run};

#[track_caller]
fn check_pairs(content: &str, query: &str, pairs: &[&str]) {
    let outcome = run(&[("g", content.as_bytes())], &["reach", "g", "-e", query]);
    assert_eq!(outcome.rows(), pairs, "{content}\n{}", outcome.err);
}

#[test]
fn a_folder_of_facts_has_edges_and_node_labels() {
    let files: &[(&str, &[u8])] = &[
        ("g/Assign.facts", b"#x\t<A: void f(int, int)>\n\"s\tsource\n"),
        ("g/Input.facts", b"#x\n"),
        ("g/Empty.facts", b""),
        ("g/Load.facts", b"i\t#x\ty\n"),
    ];
    let outcome = run(files, &["reach", "g", "-e", "(:Input) Assign"]);
    assert_eq!(outcome.rows(), ["#x\t<A: void f(int, int)>"]);
    outcome.warns("Load.facts: this relation has 3 columns");
    let outcome = run(files, &["reach", "g", "-e", "^Load Assign", "--columns", "at,tail,head"]);
    assert_eq!(outcome.rows(), ["y\t<A: void f(int, int)>"]);
}

#[test]
fn networkx_writes_python_dictionaries() {
    let list =
        "a b {'w': np.float64(0.5), 'type': \"it's\", 'tags': ['x, y', 'z'], 'at': {'k': 1}, 'ok': True}\nb c {}\n";
    check_edges("g", list, &["--label", "r"], &["a b it's", "b c r"], "");
    check_pairs(list, "-[{w: 0.5, tags: ['x, y', 'z'], ok: true}]->", &["a\tb"]);
    check_edges("g", "New York,b,{'label': '\\xe9', 'p': 0.1}\n", &[], &["\"New York\" b é"], "");
    run(&[("g", b"a b {}\nb c {'x': 'y}\n")], &["reach", "g", "-e", "g"]).fails(1, "line 2");
}

#[test]
fn rdf_is_one_set_of_triples_in_every_syntax() {
    let late_quad = "<urn:a> <urn:p> <urn:b> .\n".repeat(100) + "<urn:a> <urn:p> <urn:b> <urn:g> .";
    let xml = r#"<!DOCTYPE r [<!-- it's --><!ENTITY u 'urn:'> <!ENTITY a '&u;a'>]>
        <r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:">
        <r:Description r:about="&a;"><p r:resource="&u;b"/></r:Description></r:RDF>"#;
    for content in
        [&late_quad, "GRAPH <urn:g> { <urn:a> <urn:p> <urn:b> }", "{ <urn:a> <urn:p> <urn:b>, <urn:b> }", xml]
    {
        check_edges("g", content, &[], &["urn:a urn:b p"], "");
    }
    check_pairs("<a> <b> r\n<b> <c> r\n", "r r", &["<a>\t<c>"]);
    run(&[("g", (late_quad + "\n<urn:a> .\n").as_bytes())], &["reach", "g", "-e", "p"])
        .fails(1, "line 102: not valid N-Quads");
}

#[test]
fn obo_has_parents_and_relationships() {
    let terms = "ontology: x\n\n[Term]\nid: X:2\nname: a\\, {b} ! note\nis_a: X:1 {by=\"y\"} ! one\nrelationship: part_of X:3 ! three\n\n\
                 [Typedef]\nid: part_of\nis_a: overlaps\n";
    check_edges("g", terms, &[], &["X:2 X:1 is_a", "X:2 X:3 part_of"], "");
    check_pairs(terms, "(:Term {name: 'a, {b}'}) is_a", &["X:2\tX:1"]);
    run(&[("g", b"[Term]\nid: X:1\nrelationship: X:2\n")], &["reach", "g", "-e", "p"]).fails(1, "line 3");
}

#[test]
fn graphml_has_types_defaults_and_directions() {
    let document = r#"<graphml xmlns:y="urn:y"><key id="w" for="edge" attr.name="w" attr.type="int"><default>1</default></key>
        <key id="z" for="node" attr.name="zip" attr.type="string"/><graph edgedefault="undirected">
        <node id="a&amp;" labels=":P:Q"><data key="z">7</data><graph edgedefault="directed">
          <edge source="b" target="c"><data key="d"><y:Line><y:EdgeLabel>s<y:Model/></y:EdgeLabel></y:Line></data></edge>
        </graph></node>
        <edge source="a&amp;" target="b"><data key="labelE"><![CDATA[r]]></data><data key="w">2</data></edge>
        <edge source="c" target="d" directed="true" label="t"/></graph></graphml>"#;
    check_edges("g", document, &[], &["a& b r", "b a& r", "b c s", "c d t"], "");
    check_pairs(document, "(:P:Q {zip: '7'}) -[{w: 2}]-> -[{w: 1}]->", &["a&\tc"]);
    for (broken, message) in [
        (document.replace("</graph></graphml>", ""), "cut short"),
        (document.replace(">2<", ">x<"), "line 6: `x` of the key `w`"),
        (document.replace("<edge source=\"c\"", "<hyperedge"), "line 7: a hyperedge"),
    ] {
        run(&[("g", broken.as_bytes())], &["reach", "g", "-e", "r"]).fails(1, message);
    }
}

#[test]
fn in_graphml_a_stated_label_and_the_first_caption_hold() {
    let graph = |body: &str| format!(r#"<graphml><graph edgedefault="directed">{body}</graph></graphml>"#);
    let property = r#"<data key="label">best</data></edge>"#;
    for edge in [
        r#"<edge source="a" target="b" label="KNOWS"><data key="label">KNOWS</data>"#,
        r#"<edge source="a" target="b"><data key="labelE">KNOWS</data>"#,
    ] {
        check_pairs(&graph(&(edge.to_owned() + property)), "-[:KNOWS {label: 'best'}]->", &["a\tb"]);
        check_edges("g", &graph(&(edge.to_owned() + "</edge>")), &[], &["a b KNOWS"], "");
    }
    let captions = "<y:NodeLabel> </y:NodeLabel><y:NodeLabel>Order</y:NodeLabel><y:NodeLabel>id: int</y:NodeLabel>";
    check_pairs(
        &graph(&format!(r#"<node id="a"><data key="d">{captions}</data></node>"#)),
        "({label: 'Order'})",
        &["a\ta"],
    );
}

#[test]
fn dot_has_chains_subgraphs_and_defaults() {
    let graph = "/* a */ DiGraph \"G\" { rankdir=LR; edge [label=r]\n# 1\n007:p:n -> é -> { x y x } // b\n\
                 subgraph s { edge [label=\"s\" + \"t\"]; node [n=1] x -> \"q\\\"\" }\n y, <<b>h</b>> -> -1.5 [w=2][color=red] }";
    check_edges("g", graph, &[], &["\"<b>h</b>\" -1.5 r", "007 é r", "x q\" st", "y -1.5 r", "é x r", "é y r"], "");
    check_pairs(graph, "--> ({n: 1})", &["x\tq\""]);
    check_pairs(graph, "r -[{w: 2}]->", &["é\t-1.5"]);
    check_edges("g", "strict graph { a -- b; b -- a [label=r]; a -- a }", &[], &["a a g", "a b r", "b a r"], "--label");
    for (broken, message) in [
        ("digraph {\na -- b }", "line 2: the edges"),
        ("digraph { 1a }", "`1a`"),
        ("digraph { a -> b", "end of the file"),
    ] {
        run(&[("g", broken.as_bytes())], &["reach", "g", "-e", "r"]).fails(1, message);
    }
}

#[test]
fn apoc_exports_have_labels_and_properties() {
    let node = r#"{"type":"node","id":"0","labels":["P","Q"],"properties":{"n":1,"tags":["x"]}}"#;
    let edge = r#"{"id":"0","type":"relationship","label":"R","properties":{"n":2},"start":{"id":"0"},"end":{"id":"1","labels":["P"]}}"#;
    for export in [
        format!("{node}\n{edge}"),
        format!("[{node},\n{edge}]"),
        format!(r#"{{"nodes":[{node}],"rels":[{edge}]}}"#),
        format!(r#"{{"nodes":{{"0":{node}}},"rels":{{"0":{edge}}}}}"#),
        format!(r#"{{"a":{node},"r":{edge}}}"#),
        format!(r#"{{"a":{node},"rs":[{edge}],"type":"R"}} {{"a":null}}"#),
        format!(r#"{{"p":{{"length":1,"rels":[{edge}],"nodes":[{node}]}}}}"#),
        "_id:id,_labels:label,n:long,tags,_start:id,_end:id,_type:label,n\n0,:P:Q,1,\"[\"\"x\"\"]\",,,,\n1,:P,,,,,,\n,,,,0,1,R,2".to_owned(),
    ] {
        check_pairs(&export, "(:P:Q {n: 1, tags: ['x']}) -[:R {n: 2}]-> (:P)", &["0\t1"]);
    }
    run(&[("g", format!("{node}\n\n{}", &edge[..40]).as_bytes())], &["reach", "g", "-e", "R"])
        .fails(1, "line 3: not valid JSON");
    check_edges("g", &format!(r#"{{"r":{edge}}}"#).repeat(2), &[], &["0 1 R"], "");
    run(&[("g", b"_id,_labels,_start,_end,_type,note\n0,:P,,,,x\n")], &["reach", "g", "-e", "R"])
        .fails(1, "line 2: the column `note`");
}

#[test]
fn a_format_that_is_not_read_is_named() {
    for (content, message) in [
        (&b"<?xml version='1.0'?><gexf><graph/></gexf>"[..], "GEXF"),
        (b"<!DOCTYPE html>\n<html lang=en><body><br>", "web page"),
        (b"<html><body>404</body></html>", "web page"),
        (b"{\n \"@context\": {}, \"@id\": \"urn:a\" }", "JSON-LD"),
        (b"{\"nodes\": [{\"id\": 1}], \"links\": []}", "not an export of APOC"),
        (
            br#""r"
"{""id"":0,""type"":""R"",""start"":0,""end"":1}""#,
            "apoc.export.json.query",
        ),
        (b"PK\x03\x04\0xl/workbook.xml", "Excel"),
        (b"graph [\n node [\n id 0\n ]\n]", "GML"),
        (b"*Vertices 2\n*Arcs\n1 2\n", "Pajek"),
        (b"Prefix(:=<urn:x>)\n", "functional syntax"),
        (b"version https://git-lfs.github.com/spec/v1\nsize 12\n", "git lfs pull"),
    ] {
        run(&[("g", content)], &["reach", "g", "-e", "r"]).fails(1, message);
    }
}

#[test]
fn in_cnf_an_edge_may_be_a_fact_of_a_nonterminal() {
    let outcome = run(&[("g", b"0 1 T\n1 2 b\n3 1 a\n")], &["reach", "g", "-e", "S T b\nT a\nCount:\nS"]);
    assert_eq!(outcome.rows(), ["0\t2", "3\t2"]);
    outcome.warns("");
}

#[test]
fn cnf_with_no_start_needs_its_format_named() {
    let files: &[(&str, &[u8])] = &[
        ("g", b"0 1 T_i 7\n1 2 b_i 7\n1 3 b_i 8\n4 5 S\n6 1 a_i 8\n"),
        ("cnf", b"S\tT_i\tb_i\nT_i\ta_i\n"),
        ("query", b"S S_r\n"),
    ];
    run(files, &["reach", "g", "cnf"]).fails(1, "--grammar-format cnf");
    assert_eq!(run(files, &["reach", "g", "cnf", "--grammar-format", "cnf"]).rows(), ["0\t2", "4\t5", "6\t3"]);
    assert_eq!(
        run(files, &["reach", "g", "cnf", "--grammar-format", "cnf", "--start", "T_i"]).rows(),
        ["0\t1", "6\t1"]
    );
    run(files, &["reach", "g", "query"]).warns("");
    run(files, &["reach", "g", "query", "--grammar-format", "rsm"]).fails(1, "line 1");
}
