//! Users' text in Graphviz's DOT language.

/// Graphviz cannot lay out a much wider label.
const MAX_SHOWN: usize = 1000;

/// A quoted DOT string that shows `text` as it is, or its beginning if it is huge. A line feed breaks the line.
pub fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    let mut characters = text.chars();
    for character in characters.by_ref().take(MAX_SHOWN) {
        match character {
            '"' | '\\' => out.extend(['\\', character]),
            '\n' => out.push_str("\\n"),
            // Graphviz reads HTML entities in plain strings too.
            '&' => out.push_str("&amp;"),
            _ if character.is_control() => out.push('\u{fffd}'),
            _ => out.push(character),
        }
    }
    out + if characters.next().is_some() { "…\"" } else { "\"" }
}
