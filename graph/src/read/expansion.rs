//! Bounds what the abbreviations of an RDF file stand for: entities, prefixes, bases and repeated subjects.
//!
//! The parser expands some of them before it gives a triple, and cannot be stopped meanwhile. So those are measured
//! first, from lengths alone.

use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::text::line_at;
use crate::{Error, ErrorKind, Result};

/// Any file may grow by so much, and by [`TIMES_SIZE`] times its size.
const ANY_FILE: usize = 8 << 20;
const TIMES_SIZE: usize = 20;
/// Repeating an IRI of up to so many bytes is what the formats are for, and does not count.
const ORDINARY_IRI: usize = 512;
/// The parser holds a piece of XML as it was read, as it was expanded, and as the term that it becomes.
const COPIES: usize = 3;
/// A prefix's name, its IRI, and where the parts of that lie.
const PREFIX_ENTRY: usize = size_of::<([String; 2], [usize; 4])>();

/// The bytes that a file has grown by so far.
pub struct Expansion {
    bytes: usize,
    limit: usize,
}

/// The length of each entity, once the entities in it are expanded.
#[derive(Default)]
struct Entities(FxHashMap<Box<[u8]>, usize>);

impl Expansion {
    pub fn of(content: &str) -> Self {
        Self { bytes: 0, limit: content.len().saturating_mul(TIMES_SIZE).saturating_add(ANY_FILE) }
    }

    /// Counts `times` uses of a name of `len` bytes.
    #[inline]
    pub fn repeat(&mut self, len: usize, times: usize) -> Result<()> {
        self.add(len.saturating_sub(ORDINARY_IRI).saturating_mul(times))
    }

    /// Returns the most bytes that the parser will hold. Faults in the XML are left for the parser to report.
    pub fn measure_xml(&mut self, content: &str, lines_before: usize) -> Result<usize> {
        let mut reader = quick_xml::Reader::from_str(content);
        (reader.config_mut().check_end_names, reader.config_mut().allow_unmatched_ends) = (false, true);
        let (mut entities, mut inherited, mut declared, mut longest) = (Entities::default(), 0, 0, 0);
        while let Ok(event) = reader.read_event() {
            let len = match event {
                Event::Eof => break,
                Event::Start(_) | Event::Empty(_) | Event::Text(_) => entities.expanded(&event),
                _ => event.len(),
            };
            longest = longest.max(len);
            let counted = self.add(len.saturating_sub(event.len())).and_then(|()| match &event {
                Event::DocType(text) => self.declare(text, &mut entities).map(|bytes| declared += bytes),
                Event::Start(tag) | Event::Empty(tag) if len.max(inherited) > ORDINARY_IRI => {
                    self.measure_tag(tag, &entities, &mut inherited)
                }
                _ => Ok(()),
            });
            let line = || lines_before + line_at(&content.as_bytes()[..reader.buffer_position() as usize]);
            counted.map_err(|error| error.at(line()))?;
        }
        Ok(declared + COPIES * longest)
    }

    /// Returns the bytes of the parser's table of prefixes.
    pub fn measure_turtle(&mut self, content: &str) -> Result<usize> {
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
        Ok(declared.saturating_add((prefixes * 8 / 7).next_power_of_two() * PREFIX_ENTRY * 3 / 2))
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

    #[inline]
    fn add(&mut self, bytes: usize) -> Result<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes <= self.limit { Ok(()) } else { Err(too_much()) }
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
    let (bytes, mut at, mut before) = (content.as_bytes(), 0, "");
    std::iter::from_fn(move || {
        loop {
            let mark =
                at + bytes.get(at..)?.iter().position(|byte| matches!(byte, b'<' | b'#' | b'"' | b'\'' | b'\\'))?;
            let words = content.get(at..mark).unwrap_or_default().trim_end();
            before = if words.is_empty() { before } else { words };
            let rest = &content[mark..];
            at = mark
                + match bytes[mark] {
                    b'#' => rest.find(['\n', '\r'])?,
                    b'<' if !rest.starts_with("<<") => rest.find('>')? + 1,
                    b'<' | b'\\' => 2,
                    _ => string_len(rest.as_bytes())?,
                };
            // A comment may stand inside a directive.
            let before = if bytes[mark] == b'#' { "" } else { std::mem::take(&mut before) };
            let word = before.rsplit([' ', '\t', '\n', '\r', '.', '@']).next().unwrap_or_default();
            let is_base = word.eq_ignore_ascii_case("base");
            if (is_base || word.ends_with(':')) && rest.starts_with('<') {
                return Some((mark, is_base, &content[mark + 1..at - 1]));
            }
        }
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

#[cold]
fn too_much() -> Error {
    let limit = format!("{} MiB and {TIMES_SIZE} times the file's size", ANY_FILE >> 20);
    let message = format!("entities, prefixes or repeated IRIs expand to too much text: the limit is {limit}");
    Error::new(ErrorKind::Limit, message + "; write them out, or shorten them")
}
