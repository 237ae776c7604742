//! The characters that part words and lines in grammar text.

pub(super) fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Space within a line, with the invisible kinds that come with pasted text and saved files.
pub(super) fn is_blank(character: char) -> bool {
    (character.is_whitespace() && !is_line_end(character)) || matches!(character, '\u{feff}' | '\u{200b}')
}
