//! Files that nest too deep, or stand for far more than they hold.

use crate::outcome::run;

#[track_caller]
fn refused(content: &str, flags: &[&str], message: &str) {
    run(&[("g", content.as_bytes())], &[&["reach", "g", "-e", "r"], flags].concat()).fails(1, message);
}

#[test]
fn nesting_has_a_limit() {
    let rdf = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:">"#;
    for (opening, level) in [
        (rdf, "<n><p>"),
        ("<graphml>", "<graph><node id='a'>"),
        ("@prefix : <urn:x:> . :s :p ", "[ :p "),
        ("@prefix : <urn:x:> . :g { :s :p ", "("),
        ("digraph ", "{"),
        (r#"{"type": "#, "["),
    ] {
        refused(&(opening.to_owned() + &level.repeat(100_000)), &[], "nested");
    }
}

#[test]
fn defaults_and_subgraphs_may_not_stand_for_gigabytes() {
    let (long, names) = ("x".repeat(100_000), String::from_iter((0..20_000).map(|at| format!("n{at} "))));
    let nodes = "<node id='a'/>".repeat(20_000);
    for content in [
        format!("digraph {{ {{ {names} }} -> {{ {names} }} }}"),
        format!("digraph {{ node [note={long}] {names} }}"),
        format!("<graphml><key id='k'><default>{long}</default></key><graph>{nodes}</graph></graphml>"),
    ] {
        refused(&content, &[], "too much text");
    }
}

#[test]
fn one_record_obeys_the_memory_limit() {
    let items = "1,".repeat(200_000);
    for content in
        [format!(r#"{{"type":"node","id":"0","properties":{{"k":[{items}1]}}}}"#), format!("a b {{'k': [{items}]}}")]
    {
        refused(&content, &["--max-memory", "2M"], "--max-memory");
    }
}
