//! OBO ontologies: a vertex for each term or instance, and an edge for each of its parents and relationships.

use cfpq_core::ids::VertexId;
use cfpq_core::rsm::value::Value;
use cfpq_core::text::spelling::cite;

use super::Text;
use crate::error::{Result, refuse};
use crate::store::Builder;

#[derive(Clone, Copy)]
enum Place<'t> {
    /// In the header, or in a stanza that is no vertex, such as `[Typedef]`.
    Outside,
    /// Before the `id` of a stanza of this kind.
    Opening(&'t str),
    Inside(VertexId),
}

pub fn read(text: &Text, builder: &mut Builder) -> Result<()> {
    let mut place = Place::Outside;
    for (number, line) in (1..).zip(text.content.lines().map(str::trim)) {
        if !line.is_empty() && !line.starts_with(['!', '#']) {
            place = read_line(line, place, builder).map_err(|error| error.at(number))?;
        }
    }
    Ok(builder.drop_repeats()?)
}

fn read_line<'t>(line: &'t str, place: Place<'t>, builder: &mut Builder) -> Result<Place<'t>> {
    if let Some((kind, _)) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        return Ok(if matches!(kind, "Term" | "Instance") { Place::Opening(kind) } else { Place::Outside });
    }
    let Some((tag, rest)) = line.split_once(':') else {
        refuse!("expected `tag: value` or a stanza such as `[Term]`, found {}", cite(line))
    };
    let (vertex, tag) = match (place, tag.trim_end()) {
        (Place::Outside, _) => return Ok(place),
        (Place::Opening(kind), "id") if !value(rest).is_empty() => {
            let vertex = builder.add_vertex(&value(rest))?;
            builder.add_label(vertex, kind)?;
            (vertex, "id")
        }
        (Place::Opening(_), _) => refuse!("a stanza begins with its `id`, not with {}", cite(line)),
        (Place::Inside(_), "id") => refuse!("a second `id` in one stanza; is a line `[Term]` missing?"),
        (Place::Inside(vertex), tag) => (vertex, tag),
    };
    match tag {
        "is_a" | "instance_of" | "relationship" => {
            let value = value(rest);
            let mut words = (tag != "relationship").then_some(tag).into_iter().chain(value.split_whitespace());
            let (Some(label), Some(head)) = (words.next(), words.next()) else {
                refuse!("expected `is_a: ID` or `relationship: TYPE ID`, found {}", cite(line))
            };
            let head = builder.add_vertex(head)?;
            builder.join([vertex, head], label)?;
        }
        "id" | "name" | "namespace" | "is_obsolete" => {
            let value = value(rest);
            let value =
                if tag == "is_obsolete" { Value::Boolean(value == "true") } else { Value::String(value.into()) };
            let column = builder.node_properties.intern(tag, &mut builder.account)?;
            builder.node_properties.set(column, vertex.index(), value, &mut builder.account)?;
        }
        _ => {}
    }
    Ok(Place::Inside(vertex))
}

/// Without its escapes, and without a trailing `{modifier=…}` or `! comment`.
fn value(written: &str) -> String {
    let (mut value, mut characters, mut brace) = (String::new(), written.trim_start().chars(), None);
    while let Some(character) = characters.next() {
        match character {
            '\\' => value.extend(characters.next().map(|escaped| match escaped {
                'n' => '\n',
                't' => '\t',
                'W' => ' ',
                other => other,
            })),
            '!' => break,
            _ => {
                // Chemical names have bare braces, but none after a space with `=` inside.
                if character == '{' && value.ends_with([' ', '\t']) {
                    brace = brace.or(Some(value.len()));
                }
                value.push(character);
            }
        }
    }
    let modifiers = brace.filter(|&at| value[at..].contains('=') && value.trim_end().ends_with('}'));
    value.truncate(value[..modifiers.unwrap_or(value.len())].trim_end().len());
    value
}
