//! Cypher's `+`, `-`, `*`, `/` and `%`.

use chrono::{DateTime, Months};

use super::temporal::NANOS;
use super::zone::Zone;
use super::{Float, Moment, MomentKind, Value};

/// A condition can join a value to itself many times over.
const MOST_JOINED_BYTES: usize = 1 << 20;
/// A twelfth of the Gregorian year, which is what Cypher makes of a fraction of a month.
const SECONDS_A_MONTH: i64 = 2_629_746;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Arithmetic {
    /// Null where Cypher would stop with an error: on an overflow, a division by zero, or operands of the wrong kinds.
    pub fn apply(self, left: &Value, right: &Value) -> Value {
        self.try_apply(left, right).unwrap_or_default()
    }

    fn try_apply(self, left: &Value, right: &Value) -> Option<Value> {
        use Value::{Duration, Integer, List, Moment, Null, String};
        let sign = if self == Self::Subtract { -1 } else { 1 };
        match (left, self, right) {
            (Null, ..) | (.., Null) | (_, Self::Divide, Integer(0)) => None,
            (Integer(left), _, Integer(right)) => self.of_integers(*left, *right).map(Integer),
            (List(_), Self::Add, _)
            | (_, Self::Add, List(_))
            | (String(_), Self::Add, _)
            | (_, Self::Add, String(_)) => join(left, right),
            (Moment(moment), Self::Add | Self::Subtract, Duration(span))
            | (Duration(span), Self::Add, Moment(moment)) => {
                moment.shifted(each(span, |_, part| part.checked_mul(sign))?)
            }
            (Duration(left), Self::Add | Self::Subtract, Duration(right)) => {
                duration(each(left, |at, part| self.of_integers(part, right[at]))?)
            }
            (Duration(span), Self::Multiply, Integer(factor)) | (Integer(factor), Self::Multiply, Duration(span)) => {
                duration(each(span, |_, part| part.checked_mul(*factor))?)
            }
            (Duration(span), Self::Multiply | Self::Divide, number) | (number, Self::Multiply, Duration(span)) => {
                let number = float_of(number)?;
                fractional_duration(span.map(|part| self.of_floats(part as f64, number)))
            }
            _ => Some(Value::float(self.of_floats(float_of(left)?, float_of(right)?))),
        }
    }

    fn of_integers(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => (right != 0).then(|| left.wrapping_div(right)),
            Self::Remainder => (right != 0).then(|| left.wrapping_rem(right)),
        }
    }

    fn of_floats(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Remainder => left % right,
        }
    }
}

impl Moment {
    /// Months and days move the calendar, one after the other, and seconds then move the clock.
    fn shifted(&self, [months, days, seconds, nanos]: [i64; 4]) -> Option<Value> {
        const DAY: i64 = Value::SECONDS_A_DAY;
        let (mut instant, mut offset) = (self.seconds, self.offset);
        let (carry, new_nanos) = ((self.nanos + nanos).div_euclid(NANOS), (self.nanos + nanos).rem_euclid(NANOS));
        let moment = |seconds, nanos, offset| Some(Value::moment(self.kind, seconds, nanos, offset, self.zone.clone()));
        if matches!(self.kind, MomentKind::LocalTime | MomentKind::Time) {
            let local = (instant + i64::from(offset) + seconds % DAY + carry).rem_euclid(DAY);
            return moment(local - i64::from(offset), new_nanos, offset);
        }
        let zone = Some(&*self.zone).filter(|name| !name.is_empty()).and_then(Zone::named);
        for (months, days) in [(months, 0), (0, days)].into_iter().filter(|&step| step != (0, 0)) {
            let local = add_months(instant.checked_add(offset.into())?, months)?.checked_add(days.checked_mul(DAY)?)?;
            instant = zone.map_or(local.checked_sub(offset.into()), |zone| zone.instant_of(local, Some(offset)))?;
            offset = zone.map_or(Some(offset), |zone| zone.offset_at(instant))?;
        }
        if self.kind == MomentKind::Date {
            return moment(instant.checked_add(seconds / DAY * DAY)?, 0, 0);
        }
        instant = instant.checked_add(seconds)?.checked_add(carry)?;
        moment(instant, new_nanos, zone.map_or(Some(offset), |zone| zone.offset_at(instant))?)
    }
}

/// A day that the month lacks becomes its last.
fn add_months(local: i64, months: i64) -> Option<i64> {
    if months == 0 {
        return Some(local);
    }
    let (time, count) = (DateTime::from_timestamp(local, 0)?, Months::new(months.unsigned_abs().try_into().ok()?));
    Some(if months < 0 { time.checked_sub_months(count) } else { time.checked_add_months(count) }?.timestamp())
}

fn each(parts: &[i64; 4], change: impl Fn(usize, i64) -> Option<i64>) -> Option<[i64; 4]> {
    Some([change(0, parts[0])?, change(1, parts[1])?, change(2, parts[2])?, change(3, parts[3])?])
}

fn duration([months, days, seconds, nanos]: [i64; 4]) -> Option<Value> {
    let seconds = seconds.checked_add(nanos.div_euclid(NANOS))?;
    Some(Value::Duration([months, days, seconds, nanos.rem_euclid(NANOS)].into()))
}

/// Each unit's fraction goes to the next. It passes through nanoseconds, which gives Cypher's rounding.
fn fractional_duration(parts: [f64; 4]) -> Option<Value> {
    let nanos_in = [SECONDS_A_MONTH * NANOS, Value::SECONDS_A_DAY * NANOS, NANOS, 1];
    let (mut whole, mut left_over) = ([0; 4], 0.0);
    for (at, unit) in nanos_in.into_iter().enumerate() {
        let amount = Some(parts[at] + left_over / unit as f64).filter(|amount| amount.abs() < i64::MAX as f64)?;
        whole[at] = amount as i64;
        left_over = unit as f64 * amount.fract();
    }
    duration(whole)
}

fn float_of(value: &Value) -> Option<f64> {
    match *value {
        Value::Integer(number) => Some(number as f64),
        Value::Float(Float(number)) => Some(number),
        _ => None,
    }
}

/// `+` with a list or a string on either side.
fn join(left: &Value, right: &Value) -> Option<Value> {
    if left.heap_bytes() + right.heap_bytes() > MOST_JOINED_BYTES {
        return None;
    }
    if matches!(left, Value::List(_)) || matches!(right, Value::List(_)) {
        return Some(Value::List(left.items().iter().chain(right.items()).cloned().collect()));
    }
    Some(Value::String((text_of(left)? + &text_of(right)?).into()))
}

fn text_of(value: &Value) -> Option<String> {
    Some(match *value {
        Value::String(ref text) => text.to_string(),
        Value::Boolean(truth) => truth.to_string(),
        Value::Integer(number) => number.to_string(),
        Value::Float(Float(number)) if number.is_infinite() => number.to_string().replace("inf", "Infinity"),
        Value::Float(Float(number)) if number.is_nan() || number == 0.0 || (1e-3..1e7).contains(&number.abs()) => {
            format!("{number:?}")
        }
        Value::Float(Float(number)) => {
            let text = format!("{number:E}");
            if text.contains('.') { text } else { text.replace('E', ".0E") }
        }
        _ => return None,
    })
}
