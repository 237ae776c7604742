//! The other side of `Values.java`.

pub use cfpq_core::rsm::value::Interner;
use cfpq_core::rsm::value::{Float, MomentKind, Params, Value};

use crate::error::Result;
use crate::protocol::tag;
use crate::words::{MALFORMED, Reader, Write};

pub fn params(words: &mut Reader<'_>) -> Result<Params> {
    Ok(words.list(|words| Ok((words.string()?, value(words)?)))?.into_iter().collect())
}

/// The words of a boolean, a number or a string.
pub fn simple(value: &Value) -> Option<Vec<i64>> {
    Some(match value {
        Value::Boolean(truth) => vec![tag::BOOLEAN, (*truth).into()],
        Value::Integer(number) => vec![tag::INTEGER, *number],
        Value::Float(Float(number)) => vec![tag::FLOAT, number.to_bits().cast_signed()],
        Value::String(text) => {
            let mut words = vec![tag::STRING];
            words.put_str(text);
            words
        }
        _ => return None,
    })
}

/// Java bounds the depth of lists.
pub fn value(words: &mut Reader<'_>) -> Result<Value> {
    let local = |kind, seconds, nanos| Value::moment(kind, seconds, nanos, 0, String::new());
    Ok(match words.word()? {
        tag::NULL => Value::Null,
        tag::BOOLEAN => Value::Boolean(words.flag()?),
        tag::INTEGER => Value::Integer(words.word()?),
        tag::FLOAT => Value::float(words.float()?),
        tag::STRING => Value::String(words.string()?.into()),
        tag::LIST => Value::List(words.list(value)?.into()),
        tag::DATE => local(MomentKind::Date, words.word()?.saturating_mul(Value::SECONDS_A_DAY), 0),
        tag::LOCAL_TIME => local(MomentKind::LocalTime, 0, words.word()?),
        tag::TIME => {
            let (nanos, offset): (_, i32) = (words.word()?, words.number()?);
            Value::moment(MomentKind::Time, -i64::from(offset), nanos, offset, String::new())
        }
        tag::LOCAL_DATE_TIME => local(MomentKind::LocalDateTime, words.word()?, words.word()?),
        tag::DATE_TIME => {
            Value::moment(MomentKind::DateTime, words.word()?, words.word()?, words.number()?, words.string()?)
        }
        tag::DURATION => Value::Duration([words.word()?, words.word()?, words.word()?, words.word()?].into()),
        tag::POINT => Value::Point(words.number()?, words.list(|words| words.float().map(Float))?.into()),
        tag::OPAQUE => Value::Opaque(words.string()?.into()),
        _ => return Err(MALFORMED),
    })
}
