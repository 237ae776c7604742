//! The files that the program reads, and the flags that settle how.

use std::io::Write;

use flate2::write::GzEncoder;

use crate::program::Folder;

/// `a b` joins 007 to 8 here, and `b a` nothing.
const PLAIN: &str = "007 7 a\n7 8 b\n";

#[track_caller]
fn check(content: impl AsRef<[u8]>, flags: &str) {
    let shown = String::from_utf8_lossy(content.as_ref());
    let folder = Folder::with(&[("g", &content), ("stdin", &content)]);
    for file in ["g", "-"] {
        assert_eq!(folder.run(&format!(r#"reach {file} -e "a b | b a" {flags}"#)).rows(), ["007\t8"], "{shown}");
    }
}

#[test]
fn a_table_is_told_by_its_content() {
    check(PLAIN, "");
    check("007 a 7\n7 b 8\n", "");
    check("# a comment\n\n007   7 a\r\n// another\n\"7\" 8 \"b\"", "");
    check("source,target,label,weight\n007,7,a,1\n7,8,b,2\n", "");
    check("A title\nTYPE,To,From\na,7,007\nb,8,7\n", "");
    check("subject,predicate,object\n007,a,7\n7,b,8\n", "");
    check(":START_ID,:END_ID,:TYPE,weight:float\n007,7,a,1\n7,8,b,\n", "");
}

#[test]
fn cells_are_parted_in_five_ways() {
    for (name, separator) in [("space", " "), ("tab", "\t"), ("comma", ","), ("semicolon", ";"), ("pipe", "|")] {
        check(PLAIN.replace(' ', separator), "");
        check(PLAIN.replace(' ', separator), &format!("--separator {name} --graph-format table"));
    }
}

#[test]
fn a_file_may_be_gzipped_or_in_another_encoding() {
    let mut zipped = GzEncoder::new(Vec::new(), Default::default());
    zipped.write_all(PLAIN.as_bytes()).unwrap();
    check(zipped.finish().unwrap(), "");
    check(format!("\u{feff}{PLAIN}"), "");
    check(Vec::from_iter(format!("\u{feff}{PLAIN}").encode_utf16().flat_map(u16::to_le_bytes)), "");

    let folder = Folder::with(&[("g", b"1 2 \xe0\n")]);
    assert_eq!(folder.run("reach g -e à").rows(), ["1\t2"]);
    assert_eq!(folder.run("reach g -e а --encoding windows-1251").rows(), ["1\t2"]);
}

#[test]
fn flags_settle_what_a_file_leaves_open() {
    let folder = Folder::with(&[("words", "x y z\n"), ("titled", "von nach art\n1 2 a\n2 3 a\n")]);
    assert_eq!(folder.run("reach words -e z").rows(), ["x\ty"]);
    assert_eq!(folder.run("reach words -e y --columns tail,label,head").rows(), ["x\tz"]);
    assert_eq!(folder.run("reach titled -e a --skip-rows 1").rows(), ["1\t2", "2\t3"]);
}

#[test]
fn a_bad_line_is_an_error_with_its_number() {
    Folder::with(&[("g", "1 2 a\n\n2 3 a\n3\n")]).run("reach g -e a").fails(1, "line 4");
}

#[test]
fn an_index_column_completes_the_label() {
    let folder = Folder::with(&[("g", "0 1 load_i 7\n1 2 store_i 7\n1 3 store_i 8\n")]);
    assert_eq!(folder.run("reach g -e load_7").rows(), ["0\t1"]);
    assert_eq!(folder.run(r#"reach g -e "load_{i} store_{i}""#).rows(), ["0\t2"]);
}

#[test]
fn cells_are_typed_by_their_look_or_their_header() {
    let edges = "source,target,label,n,f,b,s,zip:string,since:date,tags:string[]\n\
                 0,1,a,7,0.5,true,007,75001,2024-03-01,x;y\n0,2,a,,,,,,,\n";
    let folder = Folder::with(&[("g", edges)]);
    let tests =
        ["n: 7", "f: 0.5", "b: true", "s: '007'", "zip: '75001'", "since: date('2024-03-01')", "tags: ['x', 'y']"];
    for test in tests {
        assert_eq!(folder.run(&format!(r#"reach g -e "-[:a {{{test}}}]->""#)).rows(), ["0\t1"], "{test}");
    }
    assert_eq!(folder.run(r#"reach g -e "-[r:a WHERE r.s IS NULL]->""#).rows(), ["0\t2"]);
}

#[test]
fn a_table_of_vertices_gives_labels_and_properties() {
    for header in ["id,labels", "node,labels", "vertex,labels", "name,labels", ":ID,:LABEL"] {
        let nodes = format!("{header},country\nLyon,City;Old,FR\nRome,City,IT\nNice,City;Old,FR\n");
        let folder = Folder::with(&[("g", "Lyon Rome road\n"), ("nodes", &nodes)]);
        let outcome = folder.run(r#"reach g --nodes nodes -e "(:City:Old {country: 'FR'}) road?""#);
        assert_eq!(outcome.rows(), ["Lyon\tLyon", "Lyon\tRome", "Nice\tNice"], "{header}");
    }
}

#[test]
fn rdf_comes_in_three_syntaxes() {
    let ntriples = "<urn:1> <http://x.example/ns#p> <urn:2> .\n<urn:2> <http://x.example/ns#q> \"two\"@en .\n";
    let turtle = "@prefix x: <http://x.example/ns#> .\n<urn:1> x:p <urn:2> .\n<urn:2> x:q \"two\"@en .\n";
    let xml = r#"<?xml version="1.0"?>
        <!DOCTYPE rdf:RDF [<!ENTITY x "http://x.example/ns#">]>
        <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:x="&x;">
          <rdf:Description rdf:about="urn:1"><x:p rdf:resource="urn:2"/></rdf:Description>
          <rdf:Description rdf:about="urn:2"><x:q xml:lang="en">two</x:q></rdf:Description>
        </rdf:RDF>"#;
    for (format, content) in [("ntriples", ntriples), ("turtle", turtle), ("rdf-xml", xml)] {
        for flags in [String::new(), format!("--graph-format {format}")] {
            let outcome =
                Folder::with(&[("g", content)]).run(&format!(r#"reach g -e "p `http://x.example/ns#q`" {flags}"#));
            assert_eq!(outcome.rows(), ["urn:1\t\"two\"@en"], "{format}");
        }
    }
}

#[test]
fn a_local_name_matches_every_predicate_that_has_it() {
    let folder = Folder::with(&[("g", "_:b <http://x.example/p> <urn:1> .\n[] <http://y.example/p> <urn:2> .\n")]);
    assert_eq!(folder.run("reach g -e p --graph-format turtle").rows(), ["_:[1]\turn:2", "_:b\turn:1"]);
    assert_eq!(folder.run("reach g -e `http://x.example/p` --graph-format turtle").rows(), ["_:b\turn:1"]);
}

#[test]
fn a_folder_has_a_matrix_for_each_label() {
    let folder = Folder::with(&[
        ("g/a.mtx", "%%MatrixMarket matrix coordinate pattern general\n% a comment\n3 3 1\n1 2\n"),
        ("g/load_7.mtx", "%%MatrixMarket matrix coordinate real general\n3 3 1\n2 3 0.0\n"),
    ]);
    for flags in ["", "--graph-format mtx"] {
        assert_eq!(folder.run(&format!(r#"reach g -e "a load_{{i}}" {flags}"#)).rows(), ["1\t3"]);
    }
}
