//! RDF in its five syntaxes: an edge from subject to object for each distinct triple, whatever graph it is in.

mod doctype;
mod measure;

use std::fmt::{Display, Write};
use std::io::Read;

use cfpq_core::budget::Account;
use oxrdf::{BlankNode, Term, Triple};
use oxrdfxml::RdfXmlParser;
use oxttl::{NQuadsParser, NTriplesParser, TriGParser, TurtleParser};
use rustc_hash::FxHashMap;

use super::Text;
use super::limits::Expansion;
use super::options::Format;
use crate::error::{Error, ErrorKind, Result};
use crate::store::Builder;

/// Relative IRIs are resolved against this, and come back without it.
const BASE: &str = "file:///";

/// Whether `content` begins with statements in Turtle or TriG.
pub fn begins_with_triples(content: &str) -> bool {
    let mut head = &content.as_bytes()[..content.len().min(1 << 16)];
    let mut first = triples(Format::TriG, &mut head).take(20).peekable();
    first.peek().is_some() && first.all(|triple| triple.is_ok())
}

/// Turtle, TriG and N-Quads may differ only in their last line, so each is tried. The error is that of the one that
/// got furthest.
pub fn read_any_text_syntax(text: &Text, builder: &mut Builder) -> Result<()> {
    let mut furthest: Option<Error> = None;
    for format in [Format::Turtle, Format::NQuads, Format::TriG] {
        match read(text, format, builder) {
            Err(error) if error.0.kind == ErrorKind::Input => {
                *builder = Builder::new(text.content.len(), builder.account.budget());
                furthest = furthest.filter(|known| known.0.line >= error.0.line).or(Some(error));
            }
            outcome => return outcome,
        }
    }
    furthest.map_or(Ok(()), Err)
}

type Triples<'s> = Box<dyn Iterator<Item = Result<Triple>> + 's>;

fn triples(format: Format, source: &mut dyn Read) -> Triples<'_> {
    fn of<'s>(
        syntax: &'s str,
        parser: impl Iterator<Item = Result<impl Into<Triple>, impl Display>> + 's,
    ) -> Triples<'s> {
        let invalid = move |error| Error::input(format!("not valid {syntax}: {error}"));
        Box::new(parser.map(move |statement| statement.map(Into::into).map_err(invalid)))
    }
    const IRI: &str = "the base is an IRI";
    match format {
        Format::RdfXml => {
            of("RDF/XML", RdfXmlParser::new().with_base_iri(BASE).expect(IRI).lenient().for_reader(source))
        }
        Format::NTriples => of("N-Triples", NTriplesParser::new().lenient().for_reader(source)),
        Format::NQuads => of("N-Quads", NQuadsParser::new().lenient().for_reader(source)),
        Format::TriG => of("TriG", TriGParser::new().with_base_iri(BASE).expect(IRI).lenient().for_reader(source)),
        _ => of("Turtle", TurtleParser::new().with_base_iri(BASE).expect(IRI).lenient().for_reader(source)),
    }
}

pub fn read(text: &Text, format: Format, builder: &mut Builder) -> Result<()> {
    let mut content = text.content.as_str();
    let mut lines_before = 0;
    // The text is UTF-8 by now, whatever its declaration says.
    if let Some((declaration, rest)) = content.split_once("?>").filter(|_| content.trim_start().starts_with("<?xml ")) {
        (lines_before, content) = (declaration.matches('\n').count(), rest);
    }
    let mut copy = builder.account.budget().account();
    let requoted = if format == Format::RdfXml { doctype::with_double_quotes(content, &mut copy)? } else { None };
    let content = requoted.as_deref().unwrap_or(content);
    let mut expansion = Expansion::of(content);
    let mut account = builder.account.budget().booked(match format {
        Format::RdfXml => expansion.measure_xml(content, lines_before)?,
        Format::Turtle | Format::TriG => expansion.measure_turtle(content)?,
        _ => 0,
    })?;
    builder.has_iris = true;
    let mut anonymous = FxHashMap::default();
    let mut source = CountingLines { rest: content.as_bytes(), lines: lines_before };
    let outcome = triples(format, &mut source).try_for_each(|triple| {
        let triple = triple?;
        let tail = name(triple.subject.into(), &mut anonymous, &mut account)?;
        let (head, label) = (name(triple.object, &mut anonymous, &mut account)?, triple.predicate.as_str());
        [&tail, &head, label].into_iter().try_for_each(|name| expansion.repeat(name.len(), 1))?;
        builder.add_edge(&tail, &head, label)?;
        Ok(())
    });
    outcome.map_err(|error: Error| error.at(source.lines.max(1)))?;
    Ok(builder.drop_repeats()?)
}

fn name(term: Term, anonymous: &mut FxHashMap<BlankNode, usize>, account: &mut Account) -> Result<String> {
    Ok(match term {
        Term::NamedNode(node) => match node.as_str().strip_prefix(BASE) {
            Some(relative) if !relative.is_empty() => relative.to_owned(),
            _ => node.into_string(),
        },
        // The parser gives a node with no label a long random one; a number is the same in every run.
        Term::BlankNode(node)
            if node.as_str().len() >= 28 && node.as_str().bytes().all(|byte| byte.is_ascii_hexdigit()) =>
        {
            let next = anonymous.len() + 1;
            account.reserve_entry(anonymous)?;
            format!("_:[{}]", anonymous.entry(node).or_insert(next))
        }
        other => {
            // With room for most literals, which are written a character at a time.
            let mut text = String::with_capacity(128);
            write!(text, "{other}").expect("a string takes any text");
            text
        }
    })
}

/// Hands the parser a line at a time, since its errors in XML have no position.
struct CountingLines<'t> {
    rest: &'t [u8],
    lines: usize,
}

impl Read for CountingLines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let ahead = &self.rest[..self.rest.len().min(buffer.len())];
        let line_end = memchr::memchr(b'\n', ahead);
        let (line, rest) = self.rest.split_at(line_end.map_or(ahead.len(), |at| at + 1));
        buffer[..line.len()].copy_from_slice(line);
        self.rest = rest;
        self.lines += usize::from(line_end.is_some());
        Ok(line.len())
    }
}
