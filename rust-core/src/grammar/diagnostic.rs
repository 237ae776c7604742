//! An error in grammar text, shown under its line.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::characters::{is_blank, is_line_end};
use crate::error::{Error, GrammarError};

/// The most characters shown on either side of a fault, and of the fault itself.
const CONTEXT: usize = 60;

#[cold]
pub(super) fn error_at(text: &str, span: Range<usize>, message: impl Into<String>) -> Error {
    let (before, rest) = text.split_at(span.start);
    let line = 1 + before.matches(is_line_end).count() - before.matches("\r\n").count();
    let before = before.rsplit(is_line_end).next().unwrap_or_default().trim_start_matches('\u{feff}');
    let rest = rest.char_indices().nth(2 * CONTEXT + 1).map_or(rest, |(at, _)| &rest[..at]);
    let rest = rest.split(is_line_end).next().unwrap_or_default();
    let column = 1 + before.chars().count();

    let fault = first_characters(&rest[..span.len().min(rest.len())]);
    let after = first_characters(&rest[fault.len()..]);
    let shown_from = before.char_indices().nth_back(CONTEXT - 1).map_or(0, |(at, _)| at);
    let ellipsis = |is_cut: bool| if is_cut { "…" } else { "" };
    let lead = format!("  {}{}", ellipsis(shown_from > 0), printable(&before[shown_from..]));
    let tail = format!("{}{}", printable(after), ellipsis(fault.len() + after.len() < rest.len()));
    let fault = printable(fault);
    let excerpt = format!("{lead}{fault}{tail}\n{}{}", " ".repeat(lead.width()), "^".repeat(fault.width().max(1)));
    Error::Grammar(Box::new(GrammarError { message: message.into(), line, column, excerpt }))
}

/// Gives a fault in building a box its place in the text.
pub(super) fn locate(error: Error, text: &str, span: Range<usize>) -> Error {
    if matches!(error, Error::Limit { .. } | Error::Unsupported(_)) {
        error_at(text, span, error.to_string())
    } else {
        error
    }
}

fn first_characters(text: &str) -> &str {
    text.char_indices().nth(CONTEXT).map_or(text, |(at, _)| &text[..at])
}

fn printable(text: &str) -> String {
    let shown = |character: char| match character {
        _ if is_blank(character) => ' ',
        _ if character.is_control() => '\u{fffd}',
        _ => character,
    };
    text.chars().map(shown).collect()
}
