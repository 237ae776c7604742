//! The reader of solver CNF, the grammar files of POCR, CFPQ_PyAlgo and Graspan.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::arena::{Expr, ExprId, NonterminalId};
use super::characters::{is_blank, is_line_end};
use super::cursor::{Cursor, is_name_character};
use super::draft::{Draft, with_inverse};
use super::symbols::ARROWS;
use crate::Result;
use crate::ids::VarId;
use crate::limits::{Limits, Meter};
use crate::rsm::terminal::NamePattern;
use crate::text::spelling::{cite, hint};

const RULES: &str = "Production:";
const STARTS: &str = "Count:";
/// POCR's `Insert:` and `Follow:` list the symbols whose edges it stores, and those that it only passes on.
const SECTIONS: [&str; 4] = [RULES, STARTS, "Insert:", "Follow:"];
const INDEXED: &str = "_i";
/// POCR writes `abar` where others write `a_r`.
const INVERSE_MARKS: [&str; 2] = ["_r", "bar"];

/// Whether a line starts with `Count:` or `Production:`, and no rule with an arrow comes first.
pub(super) fn is_cnf(text: &str) -> bool {
    let starts_line = |at: usize| text[..at].trim_end_matches(is_blank).chars().next_back().is_none_or(is_line_end);
    let mut first = Cursor::new(text);
    first.skip_space();
    let first_line = first.take_while(|character| !is_line_end(character) && character != '#');
    !ARROWS.iter().any(|arrow| first_line.contains(arrow))
        && [STARTS, RULES].iter().any(|section| text.match_indices(section).any(|(at, _)| starts_line(at)))
}

/// Whether text with no section could be meant as CNF, as Graspan writes it, although it is taken for a query.
pub fn could_be_cnf(text: &str) -> bool {
    let (mut lines, mut count, mut is_like_rule) = (Lines::new(text), 0, false);
    let is_name = |word: &Word<'_>| {
        word.1.trim_start_matches('-').chars().all(is_name_character) && word.1.contains(is_name_character)
    };
    loop {
        match lines.next_rule() {
            Ok(Some(words)) if words.iter().all(is_name) => {
                let (place, head) = words[0];
                is_like_rule |= words.len() > 1 && text[place.at + head.len()..].starts_with('\t')
                    || words[1..].iter().any(|word| word.1 == head);
                count += 1;
            }
            Ok(None) => return !is_cnf(text) && (is_like_rule || count > 1),
            _ => return false,
        }
    }
}

/// An edge that carries a nonterminal's name is a match of it.
pub(super) fn read(text: &str, meter: &mut Meter<'_>) -> Result<Draft> {
    let mut draft = Draft::default();
    // Heads first: a name is a nonterminal if any line, however late, gives it a rule.
    let (mut lines, mut parts) = (Lines::new(text), 0);
    while let Some(words) = lines.next_rule()? {
        let (place, name) = words[0];
        parts += words.len();
        place.check(Limits::GRAMMAR_PARTS, parts)?;
        let is_new = draft.find(name).is_none();
        let head = draft.declare(name, place.at..place.at + name.len());
        let index = is_indexed(name).then(|| draft.variable(head, "i", place)).transpose()?;
        draft.grammar.nonterminals[head.index()].export = index;
        if is_new {
            let fact = draft.edge(with_inverse(pattern(name), &[]), index);
            draft.grammar.add_rule(head, fact);
        }
        draft.settle(meter)?;
    }
    if parts == 0 {
        return Err(lines.cursor.expected("a rule such as `S a b`"));
    }
    draft.start = lines.starts.map(|list| start_symbol(list, &mut draft)).transpose()?;
    let mut lines = Lines::new(text);
    while let Some(words) = lines.next_rule()? {
        add_rule(&mut draft, &words)?;
        draft.settle(meter)?;
    }
    Ok(draft)
}

type Word<'t> = (Cursor<'t>, &'t str);

struct Lines<'t> {
    cursor: Cursor<'t>,
    /// Where the list after `Count:` begins, once that has been passed.
    starts: Option<Cursor<'t>>,
}

impl<'t> Lines<'t> {
    fn new(text: &'t str) -> Self {
        Self { cursor: Cursor::new(text), starts: None }
    }

    /// The head and the body of the next rule.
    fn next_rule(&mut self) -> Result<Option<SmallVec<[Word<'t>; 3]>>> {
        self.skip_sections()?;
        let mut words = SmallVec::new();
        while !self.cursor.at_line_end() {
            let (place, word) = next_word(&mut self.cursor);
            let fault = match word {
                "->" | "::=" | "→" | "|" => "solver CNF, which this is read as, has no arrows and no `|`",
                _ if word.ends_with(':') => {
                    "expected a rule, `Production:`, `Insert:`, `Follow:` or `Count:`; solver CNF has no other sections"
                }
                _ if words.len() == 3 => "expected the end of the line; a rule of solver CNF is `A`, `A x` or `A x y`",
                _ => {
                    words.push((place, word));
                    continue;
                }
            };
            return Err(place.error(place.at..place.at + word.len(), fault));
        }
        Ok((!words.is_empty()).then_some(words))
    }

    /// Goes on to the next rule, or to the end.
    fn skip_sections(&mut self) -> Result<()> {
        loop {
            self.cursor.skip_space();
            let place = self.cursor;
            match SECTIONS.into_iter().find(|section| self.cursor.eat(section)) {
                None => return Ok(()),
                Some(RULES) => continue,
                Some(STARTS) if self.starts.replace(self.cursor).is_some() => {
                    return Err(place.error_here("a second `Count:`"));
                }
                Some(_) => while next_listed(&mut self.cursor).is_some() {},
            }
            if !is_at_section(self.cursor) {
                return Err(self.cursor.expected("the end of the text, a section or a comma after a listed symbol"));
            }
        }
    }
}

/// Whether a section or the text ends here.
fn is_at_section(cursor: Cursor<'_>) -> bool {
    cursor.peek().is_none() || SECTIONS.iter().any(|section| cursor.sees(section))
}

/// The next symbol of a list with commas.
fn next_listed<'t>(cursor: &mut Cursor<'t>) -> Option<Word<'t>> {
    let follows_mark = cursor.text[..cursor.at].ends_with([':', ',']);
    cursor.skip_space();
    let is_parted = cursor.eat(",") || follows_mark;
    cursor.skip_space();
    let is_listed = |character| !is_blank(character) && !is_line_end(character) && character != ',';
    (is_parted && !is_at_section(*cursor))
        .then(|| (*cursor, cursor.take_while(is_listed)))
        .filter(|word| !word.1.is_empty())
}

fn next_word<'t>(cursor: &mut Cursor<'t>) -> Word<'t> {
    let word = (*cursor, cursor.take_while(|character| !is_blank(character) && !is_line_end(character)));
    cursor.skip_blanks();
    word
}

/// Several symbols become the alternatives of a new start.
fn start_symbol(mut cursor: Cursor<'_>, draft: &mut Draft) -> Result<NonterminalId> {
    let (list, mut starts) = (cursor, BTreeSet::new());
    while let Some((place, name)) = next_listed(&mut cursor) {
        starts.insert(draft.find(name).ok_or_else(|| {
            let near = hint(name, draft.grammar.nonterminals.iter().map(|known| known.name.as_str()));
            place.error(place.at..place.at + name.len(), format!("the start symbol {} has no rule{near}", cite(name)))
        })?);
    }
    let &first = starts.first().ok_or_else(|| cursor.expected("the start symbol after `Count:`"))?;
    if starts.len() == 1 {
        return Ok(first);
    }
    let any = draft.declare(STARTS, list.at - STARTS.len()..list.at);
    for start in starts {
        let call = draft.grammar.call(start);
        draft.grammar.add_rule(any, call);
    }
    Ok(any)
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
    draft.edge(with_inverse(pattern(name), &INVERSE_MARKS), index)
}

fn pattern(name: &str) -> NamePattern {
    if is_indexed(name) {
        NamePattern::Indexed { prefix: name[..name.len() - 1].to_owned(), suffix: String::new() }
    } else {
        NamePattern::Exact(name.to_owned())
    }
}

fn is_indexed(name: &str) -> bool {
    name.len() > INDEXED.len() && name.ends_with(INDEXED)
}
