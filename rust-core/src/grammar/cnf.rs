//! The reader of solver CNF, the grammar files of POCR and CFPQ_PyAlgo.

use smallvec::SmallVec;

use super::arena::{Expr, ExprId, NonterminalId};
use super::characters::{is_blank, is_line_end};
use super::cursor::Cursor;
use super::draft::{Draft, with_inverse};
use super::rules::ARROWS;
use crate::Result;
use crate::ids::VarId;
use crate::limits::{Limits, Meter};
use crate::rsm::terminal::NamePattern;
use crate::text::spelling::{cite, hint};

const END_OF_RULES: &str = "Count:";
const INDEXED: &str = "_i";
/// POCR writes `abar` where others write `a_r`.
const INVERSE_MARKS: [&str; 2] = ["_r", "bar"];

/// Whether a line starts with `Count:`, and no rule with an arrow comes first.
pub(super) fn is_cnf(text: &str) -> bool {
    let starts_line = |at: usize| text[..at].trim_end_matches(is_blank).chars().next_back().is_none_or(is_line_end);
    let mut first = Cursor::new(text);
    first.skip_space();
    let first_line = first.take_while(|character| !is_line_end(character) && character != '#');
    !ARROWS.iter().any(|arrow| first_line.contains(arrow))
        && text.match_indices(END_OF_RULES).any(|(at, _)| starts_line(at))
}

pub(super) fn read(text: &str, meter: &mut Meter<'_>) -> Result<Draft> {
    let mut draft = Draft::default();
    // Heads first: a name is a nonterminal if any line, however late, gives it a rule.
    let (mut cursor, mut parts) = (Cursor::new(text), 0);
    while let Some(words) = next_rule(&mut cursor)? {
        let (place, name) = words[0];
        parts += words.len();
        place.check(Limits::GRAMMAR_PARTS, parts)?;
        let head = draft.declare(name, place.at..place.at + name.len());
        if is_indexed(name) {
            draft.grammar.nonterminals[head.index()].export = Some(draft.variable(head, "i", place)?);
        }
        draft.settle(meter)?;
    }
    draft.start = Some(start_symbol(cursor, &draft)?);
    cursor.at = 0;
    while let Some(words) = next_rule(&mut cursor)? {
        add_rule(&mut draft, &words)?;
        draft.settle(meter)?;
    }
    Ok(draft)
}

type Word<'t> = (Cursor<'t>, &'t str);

/// The head and the body on the next line, or `None` after `Count:`.
fn next_rule<'t>(cursor: &mut Cursor<'t>) -> Result<Option<SmallVec<[Word<'t>; 3]>>> {
    cursor.skip_space();
    if cursor.eat(END_OF_RULES) {
        return Ok(None);
    }
    let mut words = SmallVec::new();
    while words.is_empty() || !cursor.at_line_end() {
        let (place, word) = next_word(cursor);
        let fault = match word {
            "" => "expected a line `Count:`",
            "->" | "::=" | "→" | "|" => "solver CNF, which this is by its line `Count:`, has no arrows and no `|`",
            _ if word.ends_with(':') => "expected a rule or `Count:`; solver CNF has no other sections",
            _ if words.len() == 3 => "expected the end of the line; a rule of solver CNF is `A`, `A x` or `A x y`",
            _ => {
                words.push((place, word));
                continue;
            }
        };
        return Err(place.error(place.at..place.at + word.len(), fault));
    }
    Ok(Some(words))
}

fn next_word<'t>(cursor: &mut Cursor<'t>) -> Word<'t> {
    let word = (*cursor, cursor.take_while(|character| !is_blank(character) && !is_line_end(character)));
    cursor.skip_blanks();
    word
}

fn start_symbol(mut cursor: Cursor<'_>, draft: &Draft) -> Result<NonterminalId> {
    cursor.skip_space();
    let (place, name) = next_word(&mut cursor);
    if name.is_empty() {
        return Err(place.expected("the start symbol after `Count:`"));
    }
    let start = draft.find(name).ok_or_else(|| {
        let near = hint(name, draft.grammar.nonterminals.iter().map(|known| known.name.as_str()));
        place.error(place.at..place.at + name.len(), format!("the start symbol {} has no rule{near}", cite(name)))
    })?;
    cursor.skip_space();
    cursor.peek().map_or(Ok(start), |_| Err(cursor.expected("the end of the text after the start symbol")))
}

fn add_rule(draft: &mut Draft, words: &[Word<'_>]) -> Result<()> {
    let ((_, head_name), body) = (words[0], &words[1..]);
    let head = draft.declare(head_name, 0..0);
    let indexed = |at: usize| is_indexed(body[at].1);
    // An indexed head keeps the index for its caller. Any other rule lets go of it after the last use.
    let scoped = |at: Option<usize>| at.filter(|_| !is_indexed(head_name));
    let (first, last) =
        (scoped((0..body.len()).find(|&at| indexed(at))), scoped((0..body.len()).rfind(|&at| indexed(at))));
    let mut parts = SmallVec::<[ExprId; 2]>::new();
    for (at, &(place, name)) in body.iter().enumerate() {
        let index = indexed(at).then(|| draft.variable(head, "i", place)).transpose()?;
        let part = symbol(draft, name, index);
        parts.push(draft.grammar.scope(part, u64::from(first == Some(at)), u64::from(last == Some(at))));
    }
    let body = draft.grammar.sequence(&parts);
    draft.grammar.add_rule(head, body);
    Ok(())
}

fn symbol(draft: &mut Draft, name: &str, index: Option<VarId>) -> ExprId {
    if let Some(callee) = draft.find(name) {
        return draft.grammar.add(Expr::Call(callee, index));
    }
    let pattern = match index {
        Some(_) => NamePattern::Indexed { prefix: name[..name.len() - 1].to_owned(), suffix: String::new() },
        None => NamePattern::Exact(name.to_owned()),
    };
    draft.edge(with_inverse(pattern, &INVERSE_MARKS), index)
}

fn is_indexed(name: &str) -> bool {
    name.len() > INDEXED.len() && name.ends_with(INDEXED)
}
