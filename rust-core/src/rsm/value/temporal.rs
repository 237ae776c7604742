//! Cypher's dates, times and durations, and their ISO 8601 text.

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveTime, Timelike};

use super::Value;
use super::zone::Zone;

pub(super) const NANOS: i64 = 1_000_000_000;

/// A date or a time. Two of one kind are ordered by their fields, as Cypher orders them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Moment {
    pub kind: MomentKind,
    /// In UTC, since 1970 or, for a time, since midnight.
    pub seconds: i64,
    pub nanos: i64,
    /// Seconds ahead of UTC.
    pub offset: i32,
    /// The name of the time zone, if it has more than an offset.
    pub zone: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum MomentKind {
    Date,
    LocalTime,
    Time,
    LocalDateTime,
    DateTime,
}

impl Moment {
    /// What `=` compares. In a named zone that is what the clocks show, so the two half past twos of the night when they
    /// go back are equal, although one is less.
    pub(super) fn on_the_clock(&self) -> (MomentKind, i64, i64, i32, &str) {
        let offset = if self.zone.is_empty() { self.offset } else { 0 };
        (self.kind, self.seconds.saturating_add((self.offset - offset).into()), self.nanos, offset, &self.zone)
    }
}

impl Value {
    /// The text that [`Self::temporal`] reads, for a date, a time or a duration.
    pub fn temporal_text(&self) -> Option<String> {
        if let Self::Duration(parts) = self {
            let nanos = i128::from(parts[2]) * i128::from(NANOS) + i128::from(parts[3]);
            let (sign, seconds, nanos) =
                (if nanos < 0 { "-" } else { "" }, nanos.abs() / i128::from(NANOS), nanos.abs() % i128::from(NANOS));
            return Some(format!("P{}M{}DT{sign}{seconds}.{nanos:09}S", parts[0], parts[1]));
        }
        let Self::Moment(moment) = self else { return None };
        let local =
            DateTime::from_timestamp(moment.seconds + i64::from(moment.offset), moment.nanos as u32)?.naive_utc();
        let (date, time, offset) = (local.date(), local.time(), FixedOffset::east_opt(moment.offset)?);
        Some(match moment.kind {
            MomentKind::Date => date.to_string(),
            MomentKind::LocalTime => time.to_string(),
            MomentKind::Time => format!("{time}{offset}"),
            MomentKind::LocalDateTime => format!("{date}T{time}"),
            MomentKind::DateTime if moment.zone.is_empty() => format!("{date}T{time}{offset}"),
            MomentKind::DateTime => format!("{date}T{time}{offset}[{}]", moment.zone),
        })
    }
    pub const SECONDS_A_DAY: i64 = 86_400;

    /// `nanos` may be more than a second.
    pub fn moment(kind: MomentKind, seconds: i64, nanos: i64, offset: i32, zone: String) -> Self {
        let (seconds, nanos) = (seconds.saturating_add(nanos.div_euclid(NANOS)), nanos.rem_euclid(NANOS));
        Self::Moment(Moment { kind, seconds, nanos, offset, zone }.into())
    }

    /// What Cypher's function of that name, in lower case, makes of ISO 8601 text.
    pub fn temporal(function: &str, text: &str) -> Option<Self> {
        let kind = match function {
            "date" => MomentKind::Date,
            "localtime" => MomentKind::LocalTime,
            "time" => MomentKind::Time,
            "localdatetime" => MomentKind::LocalDateTime,
            "datetime" => MomentKind::DateTime,
            _ => return duration(text).filter(|_| function == "duration"),
        };
        let (date, time) = match kind {
            MomentKind::Date => (text, "00:00"),
            MomentKind::LocalTime | MomentKind::Time => ("1970-01-01", text),
            _ => text.split_once('T').unwrap_or((text, "00:00")),
        };
        let (time, rest) = time.split_at(time.find(['Z', '+', '-', '[']).unwrap_or(time.len()));
        let (offset, zone) = rest.strip_suffix(']').and_then(|rest| rest.split_once('[')).unwrap_or((rest, ""));
        let local = date.parse::<NaiveDate>().ok()?.and_time(time.parse::<NaiveTime>().ok()?).and_utc();
        let offset = match (kind, offset, zone) {
            (_, "", "") => 0,
            (MomentKind::DateTime, "", _) => {
                let zone = Zone::named(zone)?;
                let (instant, nanos) = (zone.instant_of(local.timestamp(), None)?, local.nanosecond().into());
                return Some(Self::moment(kind, instant, nanos, zone.offset_at(instant)?, zone.name.into()));
            }
            (MomentKind::Time, "Z", "") | (MomentKind::DateTime, "Z", _) => 0,
            (MomentKind::Time, _, "") | (MomentKind::DateTime, _, _) => {
                offset.parse::<FixedOffset>().ok()?.local_minus_utc()
            }
            _ => return None,
        };
        Some(Self::moment(kind, local.timestamp() - i64::from(offset), local.nanosecond().into(), offset, zone.into()))
    }
}

/// `P1Y2M3W4DT5H6M7.5S`, in which only the seconds may have a fraction.
fn duration(text: &str) -> Option<Value> {
    let text = text.strip_prefix('P').filter(|rest| !rest.is_empty())?;
    let (date, time) = text.split_once('T').unwrap_or((text, ""));
    let (mut months, mut days, mut nanos) = (0i128, 0i128, 0i128);
    for part in date.split_inclusive(char::is_alphabetic) {
        let (number, unit) = part.split_at_checked(part.len() - 1)?;
        let number = i128::from(number.parse::<i64>().ok()?);
        match unit {
            "Y" => months += 12 * number,
            "M" => months += number,
            "W" => days += 7 * number,
            "D" => days += number,
            _ => return None,
        }
    }
    for part in time.split_inclusive(char::is_alphabetic) {
        let (number, unit) = part.split_at_checked(part.len() - 1)?;
        let (whole, fraction) = number.split_once('.').filter(|_| unit == "S").unwrap_or((number, ""));
        let seconds = [("H", 3600), ("M", 60), ("S", 1)].into_iter().find(|known| known.0 == unit)?.1;
        let fraction = i128::from(format!("{fraction:0<9}").parse::<u32>().ok().filter(|_| fraction.len() <= 9)?);
        nanos += i128::from(whole.parse::<i64>().ok()?) * seconds * i128::from(NANOS);
        nanos += if whole.starts_with('-') { -fraction } else { fraction };
    }
    let parts = [months, days, nanos.div_euclid(NANOS.into()), nanos.rem_euclid(NANOS.into())]
        .map(|part| i64::try_from(part).ok());
    Some(Value::Duration([parts[0]?, parts[1]?, parts[2]?, parts[3]?].into()))
}
