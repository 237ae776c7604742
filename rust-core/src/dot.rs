//! Users' text in Graphviz's DOT language.

/// A quoted DOT string that shows `text` as it is. A line feed breaks the line.
pub fn quoted(text: &str) -> String {
    /// Graphviz refuses a longer run of text, but joins strings with `+`.
    const PIECE: usize = 4096;
    let mut out = String::from('"');
    let mut piece_start = 0;
    for character in text.chars() {
        if out.len() - piece_start > PIECE {
            out.push_str("\" + \"");
            piece_start = out.len();
        }
        match character {
            '"' => out.push_str("\\\""),
            '\\' => out.push_str("\\\\"),
            '\n' => out.push_str("\\n"),
            // Graphviz reads HTML entities in plain strings too.
            '&' => out.push_str("&amp;"),
            _ if character.is_control() => out.push('\u{fffd}'),
            _ => out.push(character),
        }
    }
    out.push('"');
    out
}
