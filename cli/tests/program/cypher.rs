//! What a user who comes from Cypher or another tool is told.

use crate::outcome::run;

#[test]
fn a_flag_is_not_corrected_to_its_opposite() {
    for (flag, advice, misleading) in
        [("--min-length", "a{2,}", "--max-length"), ("--target-file", "--to-file", "--start")]
    {
        let outcome = run(&[], &["paths", "g.txt", "-e", "a", flag, "2"]);
        assert_eq!(outcome.status, 2);
        assert!(outcome.err.contains(advice) && !outcome.err.contains(misleading), "{}", outcome.err);
    }
}

#[test]
fn a_node_that_is_read_as_a_type_gives_a_warning() {
    let files: &[(&str, &[u8])] = &[("g.txt", b"0 1 a\n1 2 T\n")];
    let kept = run(files, &["reach", "g.txt", "-e", "(a)-[:T]->(b)"]);
    assert_eq!(kept.rows(), ["0\t2"]);
    kept.warns("`a` is read as a relationship type");
    let pasted = run(files, &["reach", "g.txt", "-e", "(x)-[:T]->(b)"]);
    assert_eq!(pasted.rows(), ["1\t2"]);
    pasted.warns("");
}

#[test]
fn a_predicate_is_left_out_under_either_of_its_names() {
    let files: &[(&str, &[u8])] = &[("g.nt", b"<e:s> <http://e/p> <e:o> .\n<e:o> <http://e/q> <e:s> .\n")];
    for grammar in ["-[:!p]->", "-[:!`http://e/p`]->"] {
        assert_eq!(run(files, &["reach", "g.nt", "-e", grammar, "--count"]).out, "1\n");
    }
}
