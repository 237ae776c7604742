//! A position in grammar text, and the words that all notations share.

use std::borrow::Cow;
use std::ops::Range;

use super::characters::{is_blank, is_line_end};
use super::diagnostic;
use crate::limits::Limit;
use crate::rsm::terminal::NamePattern;
use crate::text::spelling::cite;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor<'t> {
    pub text: &'t str,
    pub at: usize,
}

/// `name`, `` `any name` ``, or either with a variable in it: `load_{i}_r`.
#[derive(Clone, Debug, Default)]
pub(super) struct Name<'t> {
    /// The whole name, or what comes before its variable.
    pub text: Cow<'t, str>,
    pub index: Option<Box<Index<'t>>>,
}

#[derive(Clone, Debug)]
pub(super) struct Index<'t> {
    pub variable: &'t str,
    pub suffix: Cow<'t, str>,
}

impl Name<'_> {
    pub fn pattern(&self) -> NamePattern {
        match &self.index {
            None => NamePattern::Exact(self.text.to_string()),
            Some(index) => NamePattern::Indexed { prefix: self.text.to_string(), suffix: index.suffix.to_string() },
        }
    }
}

pub(super) fn is_name_character(character: char) -> bool {
    unicode_ident::is_xid_continue(character)
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, at: 0 }
    }

    pub fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn sees(&self, token: &str) -> bool {
        self.rest().starts_with(token)
    }

    pub fn at_line_end(&self) -> bool {
        self.peek().is_none_or(is_line_end)
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let seen = self.sees(token);
        if seen {
            self.at += token.len();
        }
        seen
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let length = rest.find(|character| !wanted(character)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Skips blanks and a comment, up to the line's end.
    pub fn skip_blanks(&mut self) {
        self.take_while(is_blank);
        if self.sees("#") || self.sees("//") {
            self.take_while(|character| !is_line_end(character));
        }
    }

    /// Skips blanks, comments and line ends.
    pub fn skip_space(&mut self) {
        self.skip_blanks();
        while !self.take_while(is_line_end).is_empty() {
            self.skip_blanks();
        }
    }

    /// Where [`Self::skip_space`] would leave it.
    pub fn past_space(mut self) -> Self {
        self.skip_space();
        self
    }

    /// Skips what lies between two rules or records.
    pub fn skip_separators(&mut self) {
        self.skip_space();
        while self.eat(";") {
            self.skip_space();
        }
    }

    /// Skips space and then `token`, which must be there.
    pub fn require(&mut self, token: &str) -> Result<()> {
        self.skip_space();
        if self.eat(token) { Ok(()) } else { Err(self.expected(&cite(token))) }
    }

    /// Letters of any script, digits and `_`. It may be empty.
    pub fn word(&mut self) -> &'t str {
        self.take_while(is_name_character)
    }

    /// A word that does not start with a digit.
    pub fn identifier(&mut self) -> Option<&'t str> {
        self.peek().filter(|&first| is_name_character(first) && !first.is_ascii_digit()).map(|_| self.word())
    }

    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let mut ahead = *self;
        let seen = ahead.word().eq_ignore_ascii_case(keyword);
        if seen {
            *self = ahead;
        }
        seen
    }

    /// The text between two of `quote`, in which a doubled one stands for itself. The cursor is at the first.
    pub fn quoted(&mut self, quote: &str) -> Result<Cow<'t, str>> {
        let open = self.at;
        let mut doubled = false;
        self.at += quote.len();
        loop {
            let Some(length) = self.rest().find(quote) else {
                return Err(self.error(open..open + 1, format!("this {quote} is never closed")));
            };
            self.at += length + quote.len();
            if !self.eat(quote) {
                break;
            }
            doubled = true;
        }
        let inner = &self.text[open + quote.len()..self.at - quote.len()];
        Ok(if doubled { inner.replace(&quote.repeat(2), quote).into() } else { inner.into() })
    }

    /// A word, which may end in primes, or any text in backticks. It may be empty.
    fn name_part(&mut self) -> Result<Cow<'t, str>> {
        if self.sees("`") {
            return self.quoted("`");
        }
        let start = self.at;
        if !self.word().is_empty() {
            self.take_while(|character| character == '\'');
        }
        Ok(self.text[start..self.at].into())
    }

    /// A name with no variable in it. `what` says what was expected, should there be none.
    pub fn plain_name(&mut self, what: &str) -> Result<Cow<'t, str>> {
        let start = *self;
        let name = self.name_part()?;
        if name.is_empty() { Err(start.expected(what)) } else { Ok(name) }
    }

    /// A name, if one starts here.
    pub fn name(&mut self) -> Result<Option<Name<'t>>> {
        let start = self.at;
        let text = self.name_part()?;
        let index = match self.variable() {
            Some(variable) => Some(Box::new(Index { variable, suffix: self.name_part()? })),
            None => None,
        };
        if self.at == start {
            return Ok(None);
        }
        if text.is_empty() && index.as_ref().is_none_or(|index| index.suffix.is_empty()) {
            let message = match index {
                Some(_) => "a variable stands inside a type's name, as in `load_{i}`; a repetition takes numbers",
                None => "a name cannot be empty",
            };
            return Err(self.error(start..self.at, message));
        }
        let end = self.at;
        if self.variable().is_some() {
            return Err(self.error(end..self.at, "a type's name can hold only one variable"));
        }
        Ok(Some(Name { text, index }))
    }

    /// `{i}`.
    pub fn variable(&mut self) -> Option<&'t str> {
        let mut ahead = *self;
        ahead.eat("{").then(|| ahead.take_while(is_blank))?;
        let variable = ahead.identifier()?;
        ahead.take_while(is_blank);
        ahead.eat("}").then(|| *self = ahead)?;
        Some(variable)
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        diagnostic::error_at(self.text, span, message)
    }

    /// An error about the word or the character at the cursor.
    pub fn error_here(&self, message: impl Into<String>) -> Error {
        self.error(self.at..self.at + self.token().len(), message)
    }

    pub fn expected(&self, what: &str) -> Error {
        self.expected_with_hint(what, "")
    }

    pub fn expected_with_hint(&self, what: &str, hint: &str) -> Error {
        let found = match self.peek() {
            None => "the end of the text".to_owned(),
            Some(next) if is_line_end(next) => "the end of the line".to_owned(),
            Some(next) if is_blank(next) => "a space".to_owned(),
            Some('`') => "a backtick".to_owned(),
            Some(next) if next.is_ascii_graphic() || is_name_character(next) => cite(self.token()),
            Some(next) => format!("{} (U+{:04X})", cite(self.token()), u32::from(next)),
        };
        self.error_here(format!("expected {what}, found {found}{}{hint}", if hint.is_empty() { "" } else { "; " }))
    }

    /// Fails at the cursor if `count` is past `limit`.
    pub fn check(&self, limit: Limit, count: usize) -> Result<()> {
        limit.check(count).map_err(|error| self.error_here(error.to_string()))
    }

    fn token(&self) -> &'t str {
        let word = { *self }.word();
        if word.is_empty() { &self.rest()[..self.peek().map_or(0, char::len_utf8)] } else { word }
    }
}
