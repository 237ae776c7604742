//! How often something repeats: `{2,5}`, and Cypher's older `*2..5`.

use super::characters::is_blank;
use super::cursor::Cursor;
use super::parameters::Parameters;
use crate::Result;
use crate::limits::Limits;
use crate::rsm::value::Value;

#[derive(Clone, Copy, Debug)]
pub(super) struct Length {
    pub min: u32,
    pub max: Option<u32>,
}

impl Length {
    /// `*`, `+`, `?` or `{m,n}`, if one is at the cursor.
    pub fn quantifier(cursor: &mut Cursor<'_>, params: &mut Parameters<'_>) -> Result<Option<Self>> {
        for (operator, min, max) in [("*", 0, None), ("+", 1, None), ("?", 0, Some(1))] {
            if cursor.eat(operator) {
                return Ok(Some(Self { min, max }));
            }
        }
        let start = cursor.at;
        if !cursor.eat("{") {
            return Ok(None);
        }
        let min = spaced_count(cursor, params)?;
        let max = if cursor.eat(",") { spaced_count(cursor, params)? } else { min };
        if min.or(max).is_none() {
            let hint = "a repetition is `{m}`, `{m,}` or `{m,n}`, and properties go in a pattern: -[:T {key: 1}]->";
            return Err(cursor.expected_with_hint("a number", hint));
        }
        if !cursor.eat("}") {
            return Err(cursor.expected("`}`"));
        }
        Self::checked(min.unwrap_or(0), max, cursor, start).map(Some)
    }

    /// Whether a quantifier is at the cursor, and no name such as `{i}_x`.
    pub fn sees_quantifier(mut cursor: Cursor<'_>) -> bool {
        matches!(cursor.peek(), Some('*' | '+' | '?'))
            || cursor.eat("{") && cursor.past_space().peek().is_some_and(|next| matches!(next, '0'..='9' | ',' | '$'))
    }

    /// `*`, `*2`, `*2..`, `*..5` or `*2..5`, at the cursor. With no least number, that is one.
    pub fn range(cursor: &mut Cursor<'_>, params: &mut Parameters<'_>) -> Result<Self> {
        let start = cursor.at;
        cursor.require("*")?;
        let min = count(cursor, params)?;
        let mut ahead = *cursor;
        ahead.take_while(is_blank);
        let mut max = min;
        if ahead.eat("..") {
            *cursor = ahead;
            max = count(cursor, params)?;
        }
        Self::checked(min.unwrap_or(1), max, cursor, start)
    }

    fn checked(min: u32, max: Option<u32>, cursor: &Cursor<'_>, start: usize) -> Result<Self> {
        if max.is_some_and(|max| max < min) {
            return Err(cursor.error(start..cursor.at, "the least number of repetitions is above the most"));
        }
        Ok(Self { min, max })
    }
}

fn spaced_count(cursor: &mut Cursor<'_>, params: &mut Parameters<'_>) -> Result<Option<u32>> {
    let count = count(cursor, params)?;
    cursor.take_while(is_blank);
    Ok(count)
}

/// Digits or a parameter. The cursor moves only if there is one.
fn count(cursor: &mut Cursor<'_>, params: &mut Parameters<'_>) -> Result<Option<u32>> {
    let mut ahead = *cursor;
    ahead.take_while(is_blank);
    let start = ahead;
    let count = if ahead.sees("$") {
        // Drivers for JavaScript send every number as a float.
        match params.read(&mut ahead)?.canonical() {
            Some(Value::Integer(count @ 0..)) => count.try_into().unwrap_or(u32::MAX),
            _ => {
                return Err(start.error(start.at..ahead.at, "a number of repetitions must be an integer, zero or more"));
            }
        }
    } else {
        match ahead.take_while(|character| character.is_ascii_digit()) {
            "" => return Ok(None),
            digits => digits.parse().unwrap_or(u32::MAX),
        }
    };
    *cursor = ahead;
    start.check(Limits::REPETITIONS, count as usize).map(|()| Some(count))
}
