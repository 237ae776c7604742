//! Tells a graph file's format by how it begins.

use quick_xml::events::{BytesStart, Event};

use super::table::facts;
use super::text::name_before;
use super::{Format, Reader, Text, dot, foreign, rdf};
use crate::Result;

/// So many lines tell a format.
const LINES: usize = 20;

/// [`Format::Turtle`] stands for all of RDF's syntaxes but XML. A format that is known and not read is an error.
pub fn format(text: &Text, reader: &Reader<'_>) -> Result<Format> {
    let content = text.content.trim_start();
    let lines = content.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')).take(LINES);
    let first = lines.clone().next().unwrap_or_default();
    let begins = |openings: &[&str]| {
        openings.iter().any(|opening| first.get(..opening.len()).is_some_and(|head| head.eq_ignore_ascii_case(opening)))
    };
    if facts::is_binary(text, reader) {
        return Ok(Format::Table);
    }
    let is_declared_xml = begins(&["<?xml", "<!", "<rdf:RDF", "<RDF"]);
    if let Some(root) = root(content).filter(|root| is_declared_xml || is_element(root, content)) {
        foreign::check_root(&root)?;
        return Ok(match root.local_name().as_ref() {
            b"graphml" => Format::GraphMl,
            b"RDF" => Format::RdfXml,
            _ => {
                if memchr::memmem::find(content.as_bytes(), b"22-rdf-syntax-ns#").is_none() {
                    reader.warn_in(text, "this XML does not name RDF's namespace, but is read as RDF/XML");
                }
                Format::RdfXml
            }
        });
    }
    foreign::check_text(content, first)?;
    let ends_triple = |line: &str| line.split(" #").next().is_some_and(|line| line.trim_end().ends_with('.'));
    let is_named_rdf = ["ttl", "nt", "nq", "trig"].iter().any(|ending| name_before(&text.name, ending).is_some());
    Ok(if begins(&["%%MatrixMarket"]) {
        Format::MatrixMarket
    } else if is_declared_xml {
        Format::RdfXml
    } else if foreign::is_json(content) {
        Format::ApocJson
    } else if is_obo(lines.clone()) {
        Format::Obo
    } else if begins(&["@prefix", "@base"])
        || begins(&["prefix ", "base "]) && first.contains('<')
        || (is_named_rdf || begins(&["<", "_:", "["])) && lines.clone().any(ends_triple)
        || begins(&["<", "_:", "[", "(", "{", "graph", "prefix", "base"]) && rdf::begins_with_triples(content)
    {
        Format::Turtle
    } else if dot::is_dot(content) {
        // After TriG, since `GRAPH <g> {` opens a graph in both.
        Format::Dot
    } else {
        Format::Table
    })
}

/// The first tag, if nothing but XML's prolog comes before it.
fn root(content: &str) -> Option<BytesStart<'_>> {
    let mut reader = content.starts_with('<').then(|| quick_xml::Reader::from_str(content))?;
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => return Some(tag),
            Event::Eof | Event::End(_) => return None,
            _ => {}
        }
    }
}

/// An IRI or a vertex's name in angle brackets looks like a tag too, but has no attribute and is not closed at the end.
fn is_element(tag: &BytesStart<'_>, content: &str) -> bool {
    let last = content.trim_end().strip_suffix('>').and_then(|content| content.rsplit_once("</"));
    tag.name().as_ref() == b"graphml"
        || tag.attributes().with_checks(false).next().is_some_and(|attribute| attribute.is_ok())
        || last.is_some_and(|(_, name)| name.as_bytes().eq_ignore_ascii_case(tag.name().as_ref()))
}

/// Lines of `tag: value`, which begin with the format's version or lead up to a stanza.
fn is_obo<'t>(lines: impl Iterator<Item = &'t str>) -> bool {
    let is_header = |line: &str| {
        let is_tag = |tag: &str| tag.bytes().all(|byte| byte.is_ascii_lowercase() || b"-_".contains(&byte));
        line.starts_with('!') || line.split_once(": ").is_some_and(|(tag, _)| is_tag(tag))
    };
    let mut lines = lines.skip_while(|line| is_header(line) && !line.starts_with("format-version:"));
    lines.next().is_some_and(|line| {
        line.starts_with("format-version:") || ["[Term]", "[Typedef]", "[Instance]"].contains(&line)
    })
}
