//! RDF/XML, Turtle and N-Triples: an edge from subject to object for each triple.

use anyhow::{Result, anyhow};
use oxrdf::Term;
use oxrdfio::{RdfFormat, RdfParser};
use rustc_hash::FxHashMap;

use super::Text;
use crate::args::GraphFormat;
use crate::graph::Builder;

/// Relative IRIs are resolved against this, and come back without it.
const BASE: &str = "file:///";

pub fn read(text: &Text, format: GraphFormat, builder: &mut Builder) -> Result<()> {
    let mut content = text.content.as_str();
    let mut lines_before = 0;
    // The text is UTF-8 by now, whatever its declaration says.
    if let Some((declaration, rest)) = content.split_once("?>").filter(|_| content.trim_start().starts_with("<?xml ")) {
        (lines_before, content) = (declaration.matches('\n').count(), rest);
    }
    let format = match format {
        GraphFormat::RdfXml => RdfFormat::RdfXml,
        GraphFormat::Ntriples => RdfFormat::NTriples,
        _ => RdfFormat::Turtle,
    };
    builder.has_iris = true;
    let mut anonymous = FxHashMap::default();
    let mut name = |term: Term| match term {
        Term::NamedNode(node) => {
            node.as_str().strip_prefix(BASE).filter(|rest| !rest.is_empty()).unwrap_or(node.as_str()).to_owned()
        }
        // The parser gives a node with no label a long random one; a number is the same in every run.
        Term::BlankNode(node)
            if node.as_str().len() >= 28 && node.as_str().bytes().all(|byte| byte.is_ascii_hexdigit()) =>
        {
            let next = anonymous.len() + 1;
            format!("_:[{}]", anonymous.entry(node).or_insert(next))
        }
        other => other.to_string(),
    };
    let mut source = CountingLines { rest: content.as_bytes(), lines: lines_before };
    let mut failure = None;
    for quad in RdfParser::from_format(format).with_base_iri(BASE)?.lenient().for_reader(&mut source) {
        match quad {
            Ok(quad) => {
                _ = builder.add_edge(&name(quad.subject.into()), &name(quad.object), quad.predicate.as_str())?
            }
            Err(error) => {
                failure = Some(error);
                break;
            }
        }
    }
    failure.map_or(Ok(()), |error| Err(anyhow!("line {}: not valid {format}: {error}", source.lines.max(1))))
}

/// Hands the parser a line at a time, since its errors in XML have no position.
struct CountingLines<'t> {
    rest: &'t [u8],
    lines: usize,
}

impl std::io::Read for CountingLines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let ahead = &self.rest[..self.rest.len().min(buffer.len())];
        let line_end = ahead.iter().position(|&byte| byte == b'\n');
        let (line, rest) = self.rest.split_at(line_end.map_or(ahead.len(), |at| at + 1));
        buffer[..line.len()].copy_from_slice(line);
        self.rest = rest;
        self.lines += usize::from(line_end.is_some());
        Ok(line.len())
    }
}
