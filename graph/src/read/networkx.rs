//! NetworkX's edge lists: a tail, a head and a Python dictionary on each line.

use std::borrow::Cow;

use cfpq_core::budget::Budget;
use cfpq_core::rsm::value::Value;
use cfpq_core::text::spelling::cite;

use super::attributes::{Attributes, Labeller};
use super::{Reader, Text, infer_value};
use crate::error::{Error, Result, refuse};
use crate::store::Builder;

const SEPARATORS: [char; 5] = [' ', '\t', ',', ';', '|'];

pub fn is_edge_list(text: &Text, reader: &Reader<'_>) -> bool {
    reader.options.columns.is_none() && lines(text, reader).next().is_some_and(|(_, line)| parts(line).is_some())
}

pub fn read(text: &Text, reader: &Reader<'_>, builder: &mut Builder) -> Result<()> {
    let mut labeller = Labeller::new(text, reader);
    for (number, line) in lines(text, reader) {
        let mut add = || {
            let Some([tail, head, entries]) = parts(line) else {
                refuse!("expected a tail, a head and attributes in braces, found {}", cite(line))
            };
            let ends = [builder.add_vertex(tail)?, builder.add_vertex(head)?];
            labeller.add(ends, &attributes(entries, reader.budget)?, builder)
        };
        add().map_err(|error| error.at(number))?;
    }
    Ok(())
}

/// A line that begins with `#` and has the shape of an edge is one, unless the user says what begins a comment.
fn lines<'t>(text: &'t Text, reader: &'t Reader<'_>) -> impl Iterator<Item = (usize, &'t str)> {
    let is_comment = |line: &str| match &reader.options.comments {
        Some(marks) => line.starts_with(|first| marks.contains(first)),
        None => line.starts_with("# ") || (line.starts_with('#') || line.starts_with("//")) && parts(line).is_none(),
    };
    let lines = (1..).zip(text.content.lines().map(str::trim));
    lines.filter(move |(_, line)| !line.is_empty() && !is_comment(line)).skip(reader.options.skip_rows)
}

/// The tail, the head, and what is between the braces. What stands before the brace parts the two names as well.
fn parts(line: &str) -> Option<[&str; 3]> {
    let line = line.strip_suffix('}')?;
    let opens = |at: &usize| {
        line[..*at].ends_with(SEPARATORS) && matches!(line.as_bytes().get(at + 1), None | Some(b'\'' | b'"'))
    };
    let brace = memchr::memchr_iter(b'{', line.as_bytes()).find(opens)?;
    let ends = line[..brace].trim_end_matches(' ');
    let separator = ends.chars().next_back().filter(|last| SEPARATORS.contains(last)).unwrap_or(' ');
    let mut names = ends.split(separator).map(str::trim).filter(|name| !name.is_empty());
    let (tail, head) = (names.next()?, names.next()?);
    names.next().is_none().then_some([tail, head, &line[brace + 1..]])
}

fn attributes(mut entries: &str, budget: &Budget) -> Result<Attributes> {
    let mut attributes = Attributes::new(budget);
    while !entries.trim().is_empty() {
        let fault = || Error::input(format!("expected `'key': value`, found {}", cite(entries.trim())));
        let (entry, rest) = split(entries, b',').ok_or_else(fault)?;
        let (key, written) = split(entry, b':').filter(|(_, value)| !value.trim().is_empty()).ok_or_else(fault)?;
        let (key, written) = (key.trim(), written.trim());
        let text = string(written).unwrap_or(written.into());
        attributes.set(&string(key).unwrap_or(key.into()), &text, value(written, budget)?)?;
        entries = rest;
    }
    Ok(attributes)
}

/// What is no number, string, boolean or list of those stays the text that it is.
fn value(written: &str, budget: &Budget) -> Result<Value> {
    let inside = |open, close| written.strip_prefix(open)?.strip_suffix(close);
    let Some(mut rest) = inside('[', ']').or(inside('(', ')')) else { return Ok(scalar(written)) };
    let (mut items, mut account) = (Vec::new(), budget.account());
    while let Some((item, after)) = split(rest, b',').filter(|_| !rest.trim().is_empty()) {
        let item = scalar(item.trim());
        account.charge(item.heap_bytes() + size_of::<Value>())?;
        account.push(&mut items, item)?;
        rest = after;
    }
    Ok(Value::List(items.into()))
}

fn scalar(written: &str) -> Value {
    // NumPy 2 writes its scalars as `np.float64(0.5)`.
    let unwrapped = written.strip_prefix("np.").and_then(|call| call.strip_suffix(')')?.split_once('('));
    match unwrapped.map_or(written, |(_, argument)| argument) {
        "None" | "null" => Value::Null,
        "inf" => Value::float(f64::INFINITY),
        "-inf" => Value::float(f64::NEG_INFINITY),
        "nan" => Value::float(f64::NAN),
        "np.True_" => Value::Boolean(true),
        "np.False_" => Value::Boolean(false),
        other => string(other).map_or_else(|| infer_value(other), |text| Value::String(text.into())),
    }
}

/// At the first `mark` outside strings and brackets, or else at the end. `None` if one of those is left open.
fn split(text: &str, mark: u8) -> Option<(&str, &str)> {
    let (mut bytes, mut quote, mut depth) = (text.bytes().enumerate(), None, 0usize);
    while let Some((at, byte)) = bytes.next() {
        match (quote, byte) {
            (Some(_), b'\\') => drop(bytes.next()),
            (Some(_), _) => quote = quote.filter(|&open| open != byte),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.checked_sub(1)?,
            _ if byte == mark && depth == 0 => return Some((&text[..at], &text[at + 1..])),
            _ => {}
        }
    }
    (quote.is_none() && depth == 0).then_some((text, ""))
}

/// The text of a string as Python's `repr` writes it.
fn string(written: &str) -> Option<Cow<'_, str>> {
    let inside = ['\'', '"'].into_iter().find_map(|quote| written.strip_prefix(quote)?.strip_suffix(quote))?;
    if !inside.contains('\\') {
        return Some(inside.into());
    }
    let (mut text, mut characters) = (String::new(), inside.chars());
    while let Some(character) = characters.next() {
        let escaped = if character == '\\' { characters.next() } else { None };
        let mut code = |digits| {
            char::from_u32(u32::from_str_radix(&String::from_iter(characters.by_ref().take(digits)), 16).ok()?)
        };
        text.push(match escaped {
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('x') => code(2)?,
            Some('u') => code(4)?,
            Some('U') => code(8)?,
            other => other.unwrap_or(character),
        });
    }
    Some(text.into())
}
