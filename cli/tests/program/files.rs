//! One graph, saved in many ways.

use std::io::Write;

use flate2::write::GzEncoder;

use crate::outcome::{check_edges, run, run_in};

const CLEAN: &str = "007 7 a\n7 é b\né 007 a\n";
const PAIRS: [&str; 1] = ["007\té"];

fn utf16(text: &str, mark: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("{mark}{text}").encode_utf16().flat_map(order).collect()
}

#[test]
fn every_way_of_saving_a_table_gives_the_same_pairs() {
    let mut zipped = GzEncoder::new(Vec::new(), Default::default());
    zipped.write_all(CLEAN.as_bytes()).unwrap();
    let texts = [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(" a\n", "\r a\n"),
        "from,to,type,note\r007,7,a,\"two\nlines\"\r7,é,b,\r".to_owned(),
        CLEAN.replace(' ', ","),
        CLEAN.replace(' ', " ; "),
        CLEAN.replace(' ', "\t\t"),
        CLEAN.replace(' ', "  \u{a0}"),
        format!("# edges\n\n{CLEAN}\n\n"),
        "007 a 7\n7 b é\né a 007".to_owned(),
        "My graph\n\nLabel,TARGET,Source\n\"a\",\"7\",\"007\"\n,,\nb,é,7,\na,007,é\n".to_owned(),
        "sep=;\nx:START_ID;:TYPE;x:END_ID;w:int\n007;a;7;1\n7;b;é;\n".to_owned(),
    ];
    let bytes = [
        utf16(CLEAN, "\u{feff}", u16::to_be_bytes),
        utf16(CLEAN, "", u16::to_le_bytes),
        b"007 7 a\n7 \xe9 b\n\xe9 007 a".to_vec(),
        zipped.finish().unwrap(),
    ];
    for content in texts.map(String::into_bytes).into_iter().chain(bytes) {
        let grammar = utf16("S ->\u{a0}a b\r\n", "\u{feff}", u16::to_le_bytes);
        let outcome = run(&[("stdin", &content), ("grammar", &grammar)], &["reach", "-", "grammar"]);
        assert_eq!(outcome.rows(), PAIRS, "{}", String::from_utf8_lossy(&content));
    }
}

#[test]
fn a_bad_line_is_named() {
    for (content, message) in [
        ("1 2 a\n\n2 3\n", "g: line 3: an edge needs"),
        ("1 2 a\n2 3 a b\n", "g: line 2: 4 cells where 3"),
        ("1,2,a\n2,\"3,a\n", "g: line 2: this quote is never closed"),
        ("von nach art\n1 2 a\n2 3 a\n", "line 1: this looks like a title"),
        ("from,to,type\n1,2,\n", "--label"),
        ("1 2\n2 3\n3 4 a\n", "line 3: 3 cells where 2"),
        ("from,to,type,w:int\n1,2,a,x\n", "line 2: `x` in the column `w`"),
        ("@prefix : <urn:x:> .\n:a :b .\n", "line 2: not valid Turtle"),
    ] {
        run(&[("g", content.as_bytes())], &["reach", "g", "-e", "a"]).fails(1, message);
    }
}

#[test]
fn a_file_that_reads_two_ways_names_the_flag() {
    let files: &[(&str, &[u8])] = &[("g", b"x y z\n"), ("russian", b"1 2 \xe0\n")];
    assert!(run(files, &["reach", "g", "-e", "y"]).err.contains("--columns tail,label,head"));
    assert_eq!(run(files, &["reach", "g", "-e", "y", "--columns", "tail,label,head"]).rows(), ["x\tz"]);
    assert!(run(files, &["reach", "russian", "-e", "а"]).err.contains("--encoding"));
    assert_eq!(run(files, &["reach", "russian", "-e", "а", "--encoding", "windows-1251"]).rows(), ["1\t2"]);
}

#[test]
fn letters_above_longer_names_are_a_header() {
    check_edges("g", "u v label\ncat Cat label\n", &[], &["cat Cat label"], "read as a header");
    check_edges("g", "s,p,o\no,is,b\n", &[], &["o b is"], "read as a header");
}

#[test]
fn an_index_column_completes_the_label() {
    let graph = b"0 1 o_i 7\n0 1 o_i 8\n1 2 c_i 7\n1 3 c_i 8\n1 4 c_i 9\n";
    assert_eq!(run(&[("g", graph)], &["reach", "g", "-e", "S -> o_{i} c_{i}"]).rows(), ["0\t2", "0\t3"]);
}

#[test]
fn a_predicate_matches_by_its_iri_or_its_local_name() {
    let files: &[(&str, &[u8])] = &[("g", b"<urn:1> <http://a/x#p> <urn:2> .\n<urn:2> <http://b/p> \"two\" .\n")];
    let by_name = run(files, &["reach", "g", "-e", "p"]);
    assert_eq!(by_name.rows(), ["urn:1\turn:2", "urn:2\t\"two\""]);
    assert!(by_name.err.contains("http://a/x#p, http://b/p"));
    assert_eq!(run(files, &["reach", "g", "-e", "`http://a/x#p`"]).rows(), ["urn:1\turn:2"]);
}

#[test]
fn a_folder_has_a_matrix_for_each_label() {
    let a = b"%%MatrixMarket matrix coordinate pattern general\n% note\n3 3 1\n0 1\n";
    let b = b"%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n2 1 0.5\n";
    assert_eq!(run(&[("g/a.mtx", a), ("g/b_7.mtx", b)], &["reach", "g", "-e", "a b_{i}"]).rows(), ["0\t2"]);
    run(&[("g/a.mtx", &a[..a.len() - 4])], &["reach", "g", "-e", "a"]).fails(1, "announces 1 entries, and 0 follow");
}

#[test]
fn a_vertex_list_may_have_a_header_and_separators() {
    for list in ["007", "\u{feff}Vertex\r\n\"007\"\r\n\r\n", "# starts\n7, 007;\n".trim_end_matches([';', '\n'])] {
        assert_eq!(
            run(&[("g", CLEAN.as_bytes()), ("f", list.as_bytes())], &["reach", "g", "-e", "a b", "--from-file", "f"])
                .rows(),
            PAIRS
        );
    }
    run(&[("g", CLEAN.as_bytes()), ("f", b"7\n07\n")], &["reach", "g", "-e", "a", "--from-file", "f"])
        .fails(1, "f: line 2: the graph has no vertex `07`");
}

#[test]
fn convert_writes_a_column_label_as_labels_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    std::fs::write(path("g"), "1 2 a\n").unwrap();
    for (table, written) in [
        ("id,label,age\n1,P,30\n", "name:ID,:LABEL,\"id:long\",\"age:long\"\n\"1\",\"P\",\"1\",\"30\"\n\"2\",,,\n"),
        (":ID,labels,label\n1,P,x\n", "name:ID,:LABEL,\"label:string\"\n\"1\",\"P\",\"x\"\n\"2\",,\n"),
        (":ID,label,label:int\n1,P,3\n", "name:ID,:LABEL,\"label:long\"\n\"1\",\"P\",\"3\"\n\"2\",,\n"),
    ] {
        std::fs::write(path("n"), table).unwrap();
        run_in(folder.path(), &["convert", "g", "--nodes", "n", "--neo4j", "."]).warns("");
        assert_eq!(std::fs::read_to_string(path("nodes.csv")).unwrap(), written);
    }
}

#[test]
fn a_table_is_as_wide_as_its_header_and_the_memory_allow() {
    let header = String::from_iter((0..70_000).map(|at| format!(",k{at}")));
    let table = format!("from,to,type{header}\n1,2,a{},7\n", ",0".repeat(69_999));
    let (files, query) = ([("g", table.as_bytes())], ["reach", "g", "-e", "-[{k69999: 7}]->"]);
    assert_eq!(run(&files, &query).rows(), ["1\t2"]);
    run(&files, &[&query[..], &["--max-memory", "4M"]].concat()).fails(1, "--max-memory");
    run(&[("g", format!("1 2 a\n{}", "1 ".repeat(70_000)).as_bytes())], &query).fails(1, "line 2: too many cells");
}

#[test]
fn a_failed_export_and_grouped_digits_get_a_warning() {
    run(&[("g", b"")], &["convert", "g", "--neo4j", "."]).warns("g: the file is empty");
    let table = "from,to,type,km\n1,2,a,900\n2,3,a,1\u{a0}200\n";
    run(&[("g", table.as_bytes())], &["reach", "g", "-e", "a"]).warns("in the column `km` is read as text");
}
