//! What Cypher writes around a pattern, and is pasted along with it: `MATCH`, `SHORTEST 1`, `RETURN`.

use super::cursor::Cursor;
use super::readings::Readings;
use crate::Result;

const AS_KEYWORD: (&str, &str) = ("Cypher's keyword", "a grammar is only the pattern");

const SELECTOR: &str = "a grammar is only the pattern, and does not choose among its paths; leave this out, and ask for \
     paths: `pathsPerPair` gives the shortest so many of each pair, and `ties` all that are as short";
const MODE: &str = "a grammar is only the pattern; leave this out, and ask for paths with the option `pathMode`";
const CLAUSE: &str = "a grammar is only the pattern; leave out the clauses around it";

/// The words that may stand before a pattern, each with the reason to refuse it. `MATCH` changes nothing.
const BEFORE: [(&str, Option<&str>); 13] = [
    ("MATCH", None),
    ("OPTIONAL", Some(CLAUSE)),
    ("EXISTS", Some(CLAUSE)),
    ("SHORTEST", Some(SELECTOR)),
    ("shortestPath", Some(SELECTOR)),
    ("allShortestPaths", Some(SELECTOR)),
    ("ANY", Some(SELECTOR)),
    ("ALL", Some(SELECTOR)),
    ("WALK", Some(MODE)),
    ("TRAIL", Some(MODE)),
    ("ACYCLIC", Some(MODE)),
    ("REPEATABLE", Some(MODE)),
    ("DIFFERENT", Some(MODE)),
];
/// These count only after one of those, as a number does.
const TAILS: [&str; 6] = ["PATH", "PATHS", "GROUP", "GROUPS", "ELEMENTS", "RELATIONSHIPS"];
const AFTER: [&str; 9] = ["RETURN", "WITH", "MATCH", "OPTIONAL", "UNWIND", "ORDER", "LIMIT", "SET", "DELETE"];
/// More than Cypher ever has before a pattern.
const MOST_WORDS: usize = 8;

/// At the start of a query: passes over `MATCH`, and refuses the words that would change the answer.
pub(super) fn before_pattern(cursor: &mut Cursor<'_>, readings: &mut Readings<'_>) -> Result<()> {
    let (mut ahead, mut words) = (*cursor, Vec::new());
    while !ahead.sees("(") {
        let start = ahead;
        let word = ahead.word();
        ahead.skip_space();
        let is_count = !words.is_empty() && (word.parse::<u64>().is_ok() || start.sees("$") && ahead.eat("$"));
        match BEFORE.iter().find(|known| known.0.eq_ignore_ascii_case(word)) {
            _ if words.len() == MOST_WORDS => return Ok(()),
            _ if !word.is_empty() && ahead.sees("=") && ahead.rest().contains('(') && has_arrow(ahead) => {
                return Err(start.error_here("a grammar is only the pattern, and its path has no name; leave this out"));
            }
            Some(known) => words.push((start, word, known.1)),
            None if is_count && word.is_empty() => {
                ahead.word();
                ahead.skip_space();
            }
            None if is_count => {}
            None if words.last().is_some_and(|last| last.2.is_some())
                && TAILS.iter().any(|it| it.eq_ignore_ascii_case(word)) => {}
            None => return Ok(()),
        }
    }
    let is_lone_match = matches!(words[..], [(_, _, None)]) && ahead.rest().contains(':');
    if words.is_empty()
        || !(is_lone_match || has_arrow(ahead))
        || words.iter().any(|word| readings.is_symbol(cursor.text, word.1, AS_KEYWORD.0, AS_KEYWORD.1))
    {
        return Ok(());
    }
    if let Some((place, reason)) = words.iter().find_map(|word| Some((word.0, word.2?))) {
        return Err(place.error_here(reason));
    }
    *cursor = ahead;
    Ok(())
}

/// After a node, in a query that is all Cypher so far: refuses the word at the cursor if it begins a clause.
pub(super) fn after_pattern(cursor: Cursor<'_>, readings: &mut Readings<'_>) -> Result<()> {
    let mut ahead = cursor;
    let word = ahead.word();
    let is_clause = AFTER.iter().any(|known| known.eq_ignore_ascii_case(word))
        && ahead.past_space().at > ahead.at
        && ahead.past_space().peek().is_some_and(|next| !matches!(next, '|' | '&' | ';' | ')'));
    match is_clause && !readings.is_symbol(cursor.text, word, AS_KEYWORD.0, AS_KEYWORD.1) {
        true => Err(cursor.error_here(CLAUSE)),
        false => Ok(()),
    }
}

fn has_arrow(cursor: Cursor<'_>) -> bool {
    ["-[", "--"].iter().any(|arrow| cursor.rest().contains(arrow))
}
