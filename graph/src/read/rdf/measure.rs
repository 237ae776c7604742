//! Bounds what the abbreviations of an RDF file stand for, and how deep it nests.
//!
//! The parser expands some abbreviations before it gives a triple, and cannot be stopped meanwhile. So those are
//! measured first, from lengths alone.

use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use crate::read::limits::{Expansion, MARKUP_DEPTH, ORDINARY_IRI};
use crate::read::text::line_at;
use crate::{Error, Result};

/// The parser holds a piece of XML as it was read, as it was expanded, and as the term that it becomes.
const COPIES: usize = 3;
/// A prefix's name, its IRI, and where the parts of that lie.
const PREFIX_ENTRY: usize = size_of::<([String; 2], [usize; 4])>();

/// About what the parser holds for each element or bracket that is open.
const LEVEL: usize = 256;

/// The length of each entity, once the entities in it are expanded.
#[derive(Default)]
struct Entities(FxHashMap<Box<[u8]>, usize>);

impl Expansion {
    /// Returns the most bytes that the parser will hold. Faults in the XML are left for the parser to report.
    pub fn measure_xml(&mut self, content: &str, lines_before: usize) -> Result<usize> {
        let mut reader = quick_xml::Reader::from_str(content);
        (reader.config_mut().check_end_names, reader.config_mut().allow_unmatched_ends) = (false, true);
        let (mut entities, mut inherited, mut declared, mut longest) = (Entities::default(), 0, 0, 0);
        let (mut depth, mut deepest) = (0usize, 0);
        while let Ok(event) = reader.read_event() {
            let len = match event {
                Event::Eof => break,
                Event::Start(_) | Event::Empty(_) | Event::Text(_) => entities.expanded(&event),
                _ => event.len(),
            };
            depth = (depth + usize::from(matches!(event, Event::Start(_))))
                .saturating_sub(usize::from(matches!(event, Event::End(_))));
            (longest, deepest) = (longest.max(len), deepest.max(depth));
            let counted = self.add(len.saturating_sub(event.len())).and_then(|()| match &event {
                Event::DocType(text) => self.declare(text, &mut entities).map(|bytes| declared += bytes),
                Event::Start(tag) | Event::Empty(tag) if len.max(inherited) > ORDINARY_IRI => {
                    self.measure_tag(tag, &entities, &mut inherited)
                }
                _ => Ok(()),
            });
            let line = || lines_before + line_at(&content.as_bytes()[..reader.buffer_position() as usize]);
            counted.and_then(|()| Ok(MARKUP_DEPTH.check(depth)?)).map_err(|error| error.at(line()))?;
        }
        Ok(declared + COPIES * longest + LEVEL * deepest)
    }

    /// Returns the bytes of the parser's stack and its table of prefixes.
    pub fn measure_turtle(&mut self, content: &str) -> Result<usize> {
        let stack = LEVEL * turtle_depth(content)?;
        let (mut base, mut longest, mut declared, mut prefixes) = (0, (0, 0), 0usize, 0usize);
        for (at, is_base, iri) in directives(content) {
            let has_scheme = iri.split_once(':').is_some_and(|(scheme, _)| !scheme.contains(['/', '?', '#']));
            let len = iri.len() + if has_scheme { 0 } else { base };
            if is_base {
                base = len;
            } else {
                (declared, prefixes) = (declared.saturating_add(len), prefixes + 1);
            }
            longest = longest.max((len, at));
        }
        if longest.0 > ORDINARY_IRI {
            // Each name that a prefix or the base may lengthen has one of these.
            let names = content.bytes().filter(|byte| matches!(byte, b':' | b'<')).count();
            self.repeat(longest.0, names).map_err(|error| error.at(line_at(&content.as_bytes()[..longest.1])))?;
        }
        // A hash table, which while it grows stands beside one of half its size.
        Ok(declared.saturating_add(stack + (prefixes * 8 / 7).next_power_of_two() * PREFIX_ENTRY * 3 / 2))
    }

    /// Returns the bytes of the entities that a document type declares.
    fn declare(&mut self, doctype: &[u8], entities: &mut Entities) -> Result<usize> {
        let mut bytes = 0;
        for declaration in String::from_utf8_lossy(doctype).split('<').filter_map(|part| part.strip_prefix("!ENTITY")) {
            let declaration = declaration.trim_start().strip_prefix('%').unwrap_or(declaration).trim_start();
            let Some((name, rest)) = declaration.split_once(|each: char| each.is_ascii_whitespace()) else { continue };
            let len = entities.expanded(rest.split('"').nth(1).unwrap_or_default().as_bytes());
            self.add(len)?;
            bytes += name.len() + len + size_of::<[String; 2]>();
            entities.0.insert(name.as_bytes().into(), len);
        }
        Ok(bytes)
    }

    /// A namespace, a base or a language is `inherited` by all that follows. A subject goes into each attribute's triple.
    fn measure_tag(&mut self, tag: &BytesStart<'_>, entities: &Entities, inherited: &mut usize) -> Result<()> {
        let (mut names, mut subject) = (1, 0);
        for attribute in tag.attributes().with_checks(false).map_while(Result::ok) {
            let len = entities.expanded(&attribute.value);
            if attribute.key.as_ref().starts_with(b"xml") {
                *inherited = len.max(*inherited);
            } else if matches!(attribute.key.local_name().as_ref(), b"about" | b"resource" | b"ID" | b"nodeID") {
                subject = len.max(subject);
            }
            names += 1;
        }
        self.repeat(inherited.saturating_add(subject), names)
    }
}

impl Entities {
    /// At least the length of `text` with its entities expanded.
    fn expanded(&self, text: &[u8]) -> usize {
        if self.0.is_empty() {
            return text.len();
        }
        let name = |at: usize| text[at + 1..].split(|&byte| byte == b';' || byte == b'&').next();
        let names = memchr::memchr_iter(b'&', text).filter_map(name);
        names.filter_map(|name| self.0.get(name)).fold(text.len(), |sum, &len| sum.saturating_add(len))
    }
}

/// The IRIs that follow the keyword `base` or a prefix's name, each with where it is and whether it is a base.
fn directives(content: &str) -> impl Iterator<Item = (usize, bool, &str)> {
    let mut before = "";
    stretches(content).filter_map(move |(words, verbatim)| {
        let words = content.get(words).unwrap_or_default().trim_end();
        before = if words.is_empty() { before } else { words };
        let first = content.as_bytes().get(verbatim.start);
        // A comment may stand inside a directive.
        let before = if first == Some(&b'#') { "" } else { std::mem::take(&mut before) };
        let word = before.rsplit([' ', '\t', '\n', '\r', '.', '@']).next().unwrap_or_default();
        let is_base = word.eq_ignore_ascii_case("base");
        let iri = content.get(verbatim.start + 1..verbatim.end.saturating_sub(1)).filter(|_| first == Some(&b'<'))?;
        (is_base || word.ends_with(':')).then_some((verbatim.start, is_base, iri))
    })
}

fn turtle_depth(content: &str) -> Result<usize> {
    let (bytes, mut depth, mut deepest) = (content.as_bytes(), 0usize, 0);
    if memchr::memchr2(b'[', b'(', bytes).is_none() {
        return Ok(0);
    }
    for at in stretches(content).flat_map(|(words, _)| words) {
        match bytes[at] {
            b'[' | b'(' => depth += 1,
            b']' | b')' => depth = depth.saturating_sub(1),
            _ => continue,
        }
        deepest = deepest.max(depth);
        MARKUP_DEPTH.check(depth).map_err(|error| Error::from(error).at(line_at(&bytes[..at])))?;
    }
    Ok(deepest)
}

/// Turtle, as stretches of words and marks, each with the IRI, string, comment or escape that follows it.
fn stretches(content: &str) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    let (bytes, mut at) = (content.as_bytes(), 0);
    std::iter::from_fn(move || {
        let (start, rest) = (at, bytes.get(at..).filter(|rest| !rest.is_empty())?);
        let words = rest.iter().position(|byte| matches!(byte, b'<' | b'#' | b'"' | b'\'' | b'\\'));
        let (mark, rest) = words.map_or((bytes.len(), &[][..]), |words| (start + words, &rest[words..]));
        let len = match rest {
            [] => None,
            [b'#', ..] => memchr::memchr2(b'\n', b'\r', rest),
            [b'<', b'<', ..] | [b'\\', ..] => Some(2),
            [b'<', ..] => memchr::memchr(b'>', rest).map(|end| end + 1),
            _ => string_len(rest),
        };
        at = mark + len.unwrap_or(rest.len());
        Some((start..mark, mark..at))
    })
}

/// The length of the Turtle string that `text` begins with, if that ends.
fn string_len(text: &[u8]) -> Option<usize> {
    let quotes = &text[..if text.starts_with(&[text[0]; 3]) { 3 } else { 1 }];
    let mut at = quotes.len();
    loop {
        at += text.get(at..)?.iter().position(|&byte| byte == quotes[0] || byte == b'\\')?;
        if text[at..].starts_with(quotes) {
            return Some(at + quotes.len());
        }
        at += 1 + usize::from(text[at] == b'\\');
    }
}
