//! Reads the values that `Values.java` writes, and has the engine judge them.

use cfpq_core::ids::ValueId;
use cfpq_core::terminal::Terminal;
pub use cfpq_core::value::Interner;
use cfpq_core::value::{Float, MomentKind, Params, Value};

use crate::error::Result;
use crate::protocol::tag;
use crate::words::{MALFORMED, Reader};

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
