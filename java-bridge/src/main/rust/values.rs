//! Reads the values that `Values.java` writes, and has the engine judge them.

use cfpq_core::ids::ValueId;
use cfpq_core::terminal::Terminal;
pub use cfpq_core::value::Interner;
use cfpq_core::value::{Float, MomentKind, Params, Value};

use crate::error::Result;
use crate::words::{MALFORMED, Reader};

const NULL: i64 = 0;
const BOOLEAN: i64 = 1;
const INTEGER: i64 = 2;
const FLOAT: i64 = 3;
const STRING: i64 = 4;
const LIST: i64 = 5;
const DATE: i64 = 6;
const LOCAL_TIME: i64 = 7;
const TIME: i64 = 8;
const LOCAL_DATE_TIME: i64 = 9;
const DATE_TIME: i64 = 10;
const DURATION: i64 = 11;
const POINT: i64 = 12;
const OPAQUE: i64 = 13;

/// Buffers for judging one node or edge after another.
#[derive(Default)]
pub struct Judge {
    properties: Vec<Value>,
    ids: Vec<ValueId>,
}

impl Judge {
    /// Reads a type's index, if the terminal has one, and the values of its keys.
    /// Returns what its variables get, or `None` if the entity does not match.
    #[inline]
    pub fn admit(
        &mut self,
        terminal: &Terminal,
        words: &mut Reader<'_>,
        values: &mut Interner,
    ) -> Result<Option<&[ValueId]>> {
        self.ids.clear();
        if matches!(terminal, Terminal::Edge(test) if test.is_indexed()) {
            self.ids.extend(values.id(&Value::of_index(&words.string()?))?);
        }
        let Some(filter) = terminal.filter() else { return Ok(Some(&self.ids)) };
        self.properties.clear();
        for _ in &filter.keys {
            self.properties.push(value(words)?);
        }
        Ok(filter.admit(&self.properties, values, &mut self.ids)?.then_some(&self.ids))
    }
}

pub fn keys(terminal: &Terminal) -> &[String] {
    terminal.filter().map_or(&[], |filter| &filter.keys)
}

pub fn params(words: &mut Reader<'_>) -> Result<Params> {
    Ok(words.list(|words| Ok((words.string()?, value(words)?)))?.into_iter().collect())
}

/// Java bounds the depth of lists.
fn value(words: &mut Reader<'_>) -> Result<Value> {
    let local = |kind, seconds, nanos| Value::moment(kind, seconds, nanos, 0, String::new());
    Ok(match words.word()? {
        NULL => Value::Null,
        BOOLEAN => Value::Boolean(words.flag()?),
        INTEGER => Value::Integer(words.word()?),
        FLOAT => Value::float(words.float()?),
        STRING => Value::String(words.string()?.into()),
        LIST => Value::List(words.list(value)?.into()),
        DATE => local(MomentKind::Date, words.word()?.saturating_mul(Value::SECONDS_A_DAY), 0),
        LOCAL_TIME => local(MomentKind::LocalTime, 0, words.word()?),
        TIME => {
            let (nanos, offset): (_, i32) = (words.word()?, words.number()?);
            Value::moment(MomentKind::Time, -i64::from(offset), nanos, offset, String::new())
        }
        LOCAL_DATE_TIME => local(MomentKind::LocalDateTime, words.word()?, words.word()?),
        DATE_TIME => {
            Value::moment(MomentKind::DateTime, words.word()?, words.word()?, words.number()?, words.string()?)
        }
        DURATION => Value::Duration([words.word()?, words.word()?, words.word()?, words.word()?].into()),
        POINT => Value::Point(words.number()?, words.list(|words| words.float().map(Float))?.into()),
        OPAQUE => Value::Opaque(words.string()?.into()),
        _ => return Err(MALFORMED),
    })
}
