//! RDF in its five syntaxes: an edge from subject to object for each distinct triple, whatever graph it is in.

mod doctype;
mod measure;

use std::fmt::Write;

use cfpq_core::budget::Account;
use oxrdf::{BlankNode, Term};
use oxrdfio::{RdfFormat, RdfParser};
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
    let head = &content.as_bytes()[..content.len().min(1 << 16)];
    let mut quads = parser(RdfFormat::TriG).for_slice(head).take(20).peekable();
    quads.peek().is_some() && quads.all(|quad| quad.is_ok())
}

/// Turtle, TriG and N-Quads may differ only in their last line, so each is tried. The error is that of the one that
/// got furthest.
pub fn read_any_text_syntax(text: &Text, builder: &mut Builder) -> Result<()> {
    let mut furthest: Option<Error> = None;
    for format in [Format::Turtle, Format::NQuads, Format::TriG] {
        match read(text, format, builder) {
            Err(error) if error.kind() == ErrorKind::Input => {
                *builder = Builder::new(text.content.len(), builder.account.budget());
                furthest = furthest.filter(|known| known.line() >= error.line()).or(Some(error));
            }
            outcome => return outcome,
        }
    }
    furthest.map_or(Ok(()), Err)
}

fn parser(format: RdfFormat) -> RdfParser {
    RdfParser::from_format(format).with_base_iri(BASE).expect("the base is an IRI").lenient()
}

pub fn read(text: &Text, format: Format, builder: &mut Builder) -> Result<()> {
    let mut content = text.content.as_str();
    let mut lines_before = 0;
    // The text is UTF-8 by now, whatever its declaration says.
    if let Some((declaration, rest)) = content.split_once("?>").filter(|_| content.trim_start().starts_with("<?xml ")) {
        (lines_before, content) = (declaration.matches('\n').count(), rest);
    }
    let format = match format {
        Format::RdfXml => RdfFormat::RdfXml,
        Format::NTriples => RdfFormat::NTriples,
        Format::NQuads => RdfFormat::NQuads,
        Format::TriG => RdfFormat::TriG,
        _ => RdfFormat::Turtle,
    };
    let mut copy = builder.account.budget().account();
    let requoted = if format == RdfFormat::RdfXml { doctype::with_double_quotes(content, &mut copy)? } else { None };
    let content = requoted.as_deref().unwrap_or(content);
    let mut expansion = Expansion::of(content);
    let mut account = builder.account.budget().booked(match format {
        RdfFormat::RdfXml => expansion.measure_xml(content, lines_before)?,
        RdfFormat::Turtle | RdfFormat::TriG => expansion.measure_turtle(content)?,
        _ => 0,
    })?;
    builder.has_iris = true;
    let mut anonymous = FxHashMap::default();
    let mut source = CountingLines { rest: content.as_bytes(), lines: lines_before };
    let outcome = parser(format).for_reader(&mut source).try_for_each(|quad| {
        let quad = quad.map_err(|error| Error::input(format!("not valid {format}: {error}")))?;
        let tail = name(quad.subject.into(), &mut anonymous, &mut account)?;
        let (head, label) = (name(quad.object, &mut anonymous, &mut account)?, quad.predicate.as_str());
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

impl std::io::Read for CountingLines<'_> {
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
