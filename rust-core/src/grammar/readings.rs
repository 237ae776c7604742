//! Words that are a part of Cypher's syntax, unless they name a rule or one of the graph's types.
//!
//! `(a)-[:T]->(b)` is one step in Cypher, and three if `a` and `b` are types. `WHERE`, `IS`, `MATCH` and the `2` of `T*2`
//! can be types too. So a text with such words may be compiled twice: once to find them, and once the graph is known.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashSet};

use super::characters::is_line_end;
use super::cursor::Cursor;
use super::symbols::head_at;
use crate::text::spelling::cite;

const MOST_WARNINGS: usize = 20;

/// Which words the graph has as types.
#[derive(Clone, Copy)]
pub(super) enum Types<'a> {
    Listed(&'a [String]),
    Every,
}

pub(super) struct Readings<'a> {
    types: Option<HashSet<&'a str>>,
    /// Found when the first word is doubted.
    heads: Option<HashSet<String>>,
    /// The types whose presence would decide, or has decided, a reading.
    pub doubted: BTreeSet<String>,
    pub warnings: Vec<String>,
}

impl<'a> Readings<'a> {
    pub fn new(types: Types<'a>) -> Self {
        let types =
            if let Types::Listed(types) = types { Some(types.iter().map(String::as_str).collect()) } else { None };
        Self { types, heads: None, doubted: BTreeSet::new(), warnings: Vec::new() }
    }

    /// Whether `word` in `text` is a rule or a type. If so, it warns that it is not `what`, and gives the `rewrite`.
    pub fn is_symbol(&mut self, text: &str, word: &str, what: &str, rewrite: &str) -> bool {
        let heads = self.heads.get_or_insert_with(|| heads(text).map(Cow::into_owned).collect());
        let names = || [Some(word), word.strip_suffix("_r")].into_iter().flatten();
        let reading = if names().any(|name| heads.contains(name)) {
            "the rule of that name"
        } else {
            self.doubted.extend(names().map(str::to_owned));
            if !names().any(|name| self.types.as_ref().is_none_or(|types| types.contains(name))) {
                return false;
            }
            "a relationship type, since the graph has one of that name"
        };
        self.warn(format!("{} is read as {reading}, and not as {what}; {rewrite}", cite(word)));
        true
    }

    pub fn warn(&mut self, warning: String) {
        if self.warnings.len() < MOST_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

/// A rule may follow its use, so the parser cannot tell them yet.
fn heads(text: &str) -> impl Iterator<Item = Cow<'_, str>> {
    let mut cursor = Cursor::new(text);
    let statements = std::iter::from_fn(move || {
        cursor.skip_separators();
        cursor.peek()?;
        let head = head_at(&mut cursor);
        while !cursor.at_line_end() && !cursor.sees(";") {
            cursor.take_while(|next| !is_line_end(next) && !matches!(next, ';' | '#' | '/' | '`'));
            if cursor.sees("`") && cursor.quoted("`").is_err() {
                return None;
            }
            cursor.skip_blanks();
            cursor.eat("/");
        }
        Some(head)
    });
    statements.flatten()
}
