//! Names and arrows as rules write them.

use std::borrow::Cow;

use super::characters::is_line_end;
use super::cursor::{Cursor, Name};
use super::syntax::Role;
use crate::Result;

pub(super) const ARROWS: [&str; 3] = ["->", "::=", "→"];
/// The last two are pyformlang's.
pub(super) const EMPTY_WORDS: [&str; 5] = ["eps", "epsilon", "ε", "ϵ", "Є"];

/// `name` as rules write it: bare where that reads back the same, and otherwise in backticks.
pub fn written_name(name: &str) -> Cow<'_, str> {
    let is_keyword = EMPTY_WORDS.contains(&name) || name.eq_ignore_ascii_case("WHERE");
    let is_bare = Cursor::new(name).identifier() == Some(name) && !is_keyword;
    if is_bare { name.into() } else { format!("`{}`", name.replace('`', "``")).into() }
}

/// A name, or pyformlang's `"VAR:x"` or `"TER:x"`.
pub(super) fn symbol<'t>(cursor: &mut Cursor<'t>) -> Result<Option<(Name<'t>, Role)>> {
    let start = cursor.at;
    for (opening, role) in [("\"VAR:", Role::Nonterminal), ("\"TER:", Role::Terminal)] {
        if cursor.eat(opening) {
            let text = cursor.take_while(|character| character != '"' && !is_line_end(character));
            if text.is_empty() || !cursor.eat("\"") {
                return Err(cursor.error(start..cursor.at, format!("expected a name and `\"` after {opening}")));
            }
            return Ok(Some((Name { text: text.into(), index: None }, role)));
        }
    }
    Ok(cursor.name()?.map(|name| (name, Role::Either)))
}

pub(super) fn eat_arrow(cursor: &mut Cursor<'_>) -> bool {
    ARROWS.iter().any(|arrow| cursor.eat(arrow))
}

/// Reads a rule's head and its arrow, or as much as looks like them.
pub(super) fn head_at<'t>(cursor: &mut Cursor<'t>) -> Option<Cow<'t, str>> {
    // An error costs a pass over the text before it, so the reader gets none of that.
    let mut ahead = Cursor::new(cursor.rest());
    let name = symbol(&mut ahead).ok().flatten();
    ahead.skip_blanks();
    let is_head = eat_arrow(&mut ahead);
    cursor.at += ahead.at;
    name.filter(|_| is_head).map(|name| name.0.text)
}
