//! Which classes of an ontology are on one level? The query is a value that a function builds.

use cfpq::{Graph, Query, Result, choice, incoming, outgoing, recursive};

type Name = &'static str;
type Walk<T> = Query<Name, Name, T>;

/// Opens any number of brackets, and closes each with its own partner.
fn same_generation(brackets: &[(Walk<Name>, Walk<Name>)]) -> Walk<()> {
    recursive(|inner| choice(brackets.iter().map(|(open, close)| inner.optional().between(open, close).map(drop))))
}

pub fn main() -> Result<()> {
    let ontology = Graph::from_iter([
        ("Merlot", "subClassOf", "RedWine"),
        ("Riesling", "subClassOf", "WhiteWine"),
        ("RedWine", "subClassOf", "Wine"),
        ("WhiteWine", "subClassOf", "Wine"),
        ("bottle 1", "type", "Merlot"),
        ("bottle 2", "type", "Riesling"),
    ]);
    let brackets =
        ["subClassOf", "type"].map(|name| (outgoing(move |&edge| edge == name), incoming(move |&edge| edge == name)));
    let mut pairs: Vec<_> = same_generation(&brackets).on(&ontology).pairs()?.collect::<Result<_>>()?;
    pairs.sort_unstable();
    pairs.iter().filter(|(first, second)| first < second).for_each(|(first, second)| println!("{first} ~ {second}"));
    Ok(())
}
