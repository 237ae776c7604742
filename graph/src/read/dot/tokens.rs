//! The words and marks of DOT.

use std::borrow::Cow;

use cfpq_core::text::spelling::cite;

use crate::error::{Result, refuse};

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];
const MARKS: [&str; 10] = ["->", "--", "{", "}", "[", "]", "=", ";", ",", ":"];

#[derive(PartialEq, Eq)]
pub enum Token<'t> {
    Name(Cow<'t, str>),
    /// A keyword in lower case, or a mark.
    Fixed(&'static str),
    End,
}

pub struct Tokens<'t> {
    /// What follows `next`.
    pub rest: &'t str,
    pub next: Token<'t>,
}

impl<'t> Tokens<'t> {
    /// The first call of [`Self::advance`] brings the first token.
    pub fn before(text: &'t str) -> Self {
        Self { rest: text, next: Token::End }
    }

    /// Returns the token that was next.
    pub fn advance(&mut self) -> Result<Token<'t>> {
        let next = self.read()?;
        Ok(std::mem::replace(&mut self.next, next))
    }

    pub fn sees(&self, fixed: &'static str) -> bool {
        self.next == Token::Fixed(fixed)
    }

    pub fn eat(&mut self, fixed: &'static str) -> Result<bool> {
        if self.sees(fixed) { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub fn require(&mut self, fixed: &'static str) -> Result<()> {
        if self.eat(fixed)? { Ok(()) } else { self.expected(&cite(fixed)) }
    }

    pub fn eat_name(&mut self) -> Result<Option<Cow<'t, str>>> {
        let Token::Name(name) = &mut self.next else { return Ok(None) };
        let name = std::mem::take(name);
        self.advance().map(|_| Some(name))
    }

    pub fn name(&mut self) -> Result<Cow<'t, str>> {
        self.eat_name()?.map_or_else(|| self.expected("a name"), Ok)
    }

    pub fn expected<T>(&self, what: &str) -> Result<T> {
        match &self.next {
            Token::Name(name) => refuse!("expected {what}, found {}", cite(name)),
            Token::Fixed(fixed) => refuse!("expected {what}, found `{fixed}`"),
            Token::End => refuse!("expected {what}, found the end of the file"),
        }
    }

    fn read(&mut self) -> Result<Token<'t>> {
        self.skip_space()?;
        let is_letter =
            |each: char| each.is_ascii_alphanumeric() || each == '_' || !each.is_ascii() && !each.is_whitespace();
        let Some(first) = self.rest.chars().next() else { return Ok(Token::End) };
        if let Some(mark) = MARKS.into_iter().find(|mark| self.rest.starts_with(mark)) {
            self.take(mark.len());
            return Ok(Token::Fixed(mark));
        }
        Ok(match first {
            '"' => Token::Name(self.joined_strings()?),
            '<' => Token::Name(self.html()?.into()),
            '-' | '.' | '0'..='9' => {
                let len =
                    1 + self.rest[1..].find(|each| !is_letter(each) && each != '.').unwrap_or(self.rest.len() - 1);
                let word = self.take(len);
                // Graphviz would make two names of `1a`, which is never meant.
                if word.parse::<f64>().is_err() {
                    refuse!("{} is no number, so it goes in double quotes", cite(word));
                }
                Token::Name(word.into())
            }
            _ if is_letter(first) => {
                let word = self.take(self.rest.find(|each| !is_letter(each)).unwrap_or(self.rest.len()));
                KEYWORDS
                    .into_iter()
                    .find(|known| known.eq_ignore_ascii_case(word))
                    .map_or(Token::Name(word.into()), Token::Fixed)
            }
            _ => refuse!("{} stands only in a name in double quotes", cite(&first.to_string())),
        })
    }

    fn take(&mut self, len: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(len);
        self.rest = rest;
        taken
    }

    fn skip_space(&mut self) -> Result<()> {
        loop {
            self.rest = self.rest.trim_start_matches(|each: char| each.is_whitespace() || each == '\u{feff}');
            if self.rest.starts_with('#') || self.rest.starts_with("//") {
                self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let Some((_, rest)) = comment.split_once("*/") else { refuse!("this comment is never closed") };
                self.rest = rest;
            } else {
                return Ok(());
            }
        }
    }

    /// `"a" + "b"`.
    fn joined_strings(&mut self) -> Result<Cow<'t, str>> {
        let mut text = self.string()?;
        while let Some(rest) =
            self.rest.trim_start().strip_prefix('+').map(str::trim_start).filter(|rest| rest.starts_with('"'))
        {
            self.rest = rest;
            text.to_mut().push_str(&self.string()?);
        }
        Ok(text)
    }

    /// A backslash escapes a quote or a line end. Any other is for whatever draws the text, and stays.
    fn string(&mut self) -> Result<Cow<'t, str>> {
        let (mut text, mut start, mut at) = (String::new(), 1, 1);
        loop {
            let found = self.rest.as_bytes().get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest));
            let Some(length) = found else { refuse!("this quote is never closed") };
            at += length;
            let (dropped, passed) = match self.rest.as_bytes()[at..] {
                [b'"', ..] => break,
                [_, b'"', ..] => (1, 2),
                [_, b'\n', ..] => (2, 2),
                [_, b'\r', b'\n', ..] => (3, 3),
                _ => (0, 2),
            };
            if dropped > 0 {
                text += &self.rest[start..at];
                start = at + dropped;
            }
            at += passed;
        }
        let last = &self.take(at + 1)[start..at];
        Ok(if text.is_empty() { last.into() } else { (text + last).into() })
    }

    fn html(&mut self) -> Result<&'t str> {
        let mut depth = 0usize;
        for at in memchr::memchr2_iter(b'<', b'>', self.rest.as_bytes()) {
            depth = if self.rest.as_bytes()[at] == b'<' { depth + 1 } else { depth - 1 };
            if depth == 0 {
                return Ok(&self.take(at + 1)[1..at]);
            }
        }
        refuse!("this `<` is never closed")
    }
}
