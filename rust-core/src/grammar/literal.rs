//! Cypher's literals, but for lists.

use super::cursor::Cursor;
use crate::Result;
use crate::rsm::value::Value;

const TEMPORAL_FUNCTIONS: [(&str, &str); 6] = [
    ("date", "2024-03-01"),
    ("localtime", "12:30:00"),
    ("time", "12:30:00+01:00"),
    ("localdatetime", "2024-03-01T12:30:00"),
    ("datetime", "2024-03-01T12:30:00+01:00"),
    ("duration", "P1DT12H"),
];

/// The literal at the cursor, if one starts there.
pub(super) fn literal(cursor: &mut Cursor<'_>) -> Result<Option<Value>> {
    let mut ahead = *cursor;
    if matches!(ahead.peek(), Some('\'' | '"')) {
        return string(cursor).map(|text| Some(Value::String(text.into())));
    }
    let is_negative = ahead.eat("-");
    let is_signed = is_negative || ahead.eat("+");
    ahead.skip_space();
    let digits = ahead.rest().strip_prefix('.').unwrap_or(ahead.rest());
    let value = if digits.starts_with(|first: char| first.is_ascii_digit()) {
        number(&mut ahead, is_negative)?
    } else {
        match ahead.word().to_ascii_lowercase().as_str() {
            // A pattern may have any name, also one of these.
            _ if ahead.sees(".") || ahead.sees(":") => return Ok(None),
            "inf" | "infinity" => Value::float(if is_negative { f64::NEG_INFINITY } else { f64::INFINITY }),
            "nan" => Value::float(f64::NAN),
            _ if is_signed => return Ok(None),
            "true" => Value::Boolean(true),
            "false" => Value::Boolean(false),
            "null" => Value::Null,
            word => match TEMPORAL_FUNCTIONS.iter().find(|function| function.0 == word) {
                Some(&(function, example)) if ahead.past_space().sees("(") => temporal(&mut ahead, function, example)?,
                _ => return Ok(None),
            },
        }
    };
    *cursor = ahead;
    Ok(Some(value))
}

fn number(cursor: &mut Cursor<'_>, is_negative: bool) -> Result<Value> {
    let start = cursor.at;
    let radix = [("0x", 16), ("0o", 8)].into_iter().find(|prefix| cursor.sees(prefix.0)).map_or(10, |prefix| prefix.1);
    let part = |cursor: &mut Cursor<'_>| {
        cursor.take_while(|next| next.is_ascii_alphanumeric() || next == '_').ends_with(['e', 'E'])
    };
    let mut ends_in_e = part(cursor);
    if radix == 10 && cursor.eat(".") {
        ends_in_e = part(cursor);
    }
    if radix == 10 && ends_in_e && (cursor.eat("-") || cursor.eat("+")) {
        part(cursor);
    }
    let digits = &cursor.text[start + if radix == 10 { 0 } else { 2 }..cursor.at];
    let text = format!("{}{}", if is_negative { "-" } else { "" }, digits.replace('_', ""));
    let value = if radix == 10 && text.contains(['.', 'e', 'E']) {
        text.parse().ok().filter(|number: &f64| number.is_finite()).map(Value::float)
    } else {
        i64::from_str_radix(&text, radix).ok().map(Value::Integer)
    };
    value.ok_or_else(|| cursor.error(start..cursor.at, "this is not a number that fits in 64 bits"))
}

fn string(cursor: &mut Cursor<'_>) -> Result<String> {
    let (open, quote) = (cursor.at, &cursor.text[cursor.at..=cursor.at]);
    cursor.at += 1;
    let mut text = String::new();
    loop {
        text.push_str(cursor.take_while(|next| next != '\\' && !quote.starts_with(next)));
        if cursor.eat(quote) {
            return Ok(text);
        }
        let start = cursor.at;
        if !cursor.eat("\\") {
            return Err(cursor.error(open..open + 1, format!("this {quote} is never closed")));
        }
        let message = r#"unknown escape; a string may hold \\, \', \", \t, \n, \r, \b, \f and \u0041"#;
        text.push(escape(cursor).ok_or_else(|| cursor.error(start..cursor.at, message))?);
    }
}

/// What follows a backslash.
fn escape(cursor: &mut Cursor<'_>) -> Option<char> {
    let next = cursor.peek()?;
    cursor.at += next.len_utf8();
    let unit = |cursor: &mut Cursor<'_>| {
        let digits = cursor.rest().get(..4).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
        cursor.at += 4;
        u16::from_str_radix(digits, 16).ok()
    };
    match next {
        '\\' | '\'' | '"' => Some(next),
        'u' => {
            let first = unit(cursor)?;
            let second = ((0xd800..0xdc00).contains(&first) && cursor.eat("\\u")).then(|| unit(cursor)).flatten();
            char::decode_utf16([first].into_iter().chain(second)).next()?.ok()
        }
        _ => "tnrbf".find(next).map(|at| ['\t', '\n', '\r', '\u{8}', '\u{c}'][at]),
    }
}

fn temporal(cursor: &mut Cursor<'_>, function: &str, example: &str) -> Result<Value> {
    cursor.require("(")?;
    cursor.skip_space();
    let start = cursor.at;
    let text = if matches!(cursor.peek(), Some('\'' | '"')) { string(cursor)? } else { String::new() };
    let message = || format!("expected text such as {function}('{example}'); pass any other form as a parameter");
    let value = Value::temporal(function, &text).ok_or_else(|| cursor.error(start..cursor.at, message()))?;
    cursor.require(")")?;
    Ok(value)
}
