//! Numbers and values as bytes. A number is LEB128. Only what was written here is read, so a fault is a panic.

use crate::rsm::value::{Float, MomentKind, Value};

const MOMENT_KINDS: [MomentKind; 5] =
    [MomentKind::Date, MomentKind::LocalTime, MomentKind::Time, MomentKind::LocalDateTime, MomentKind::DateTime];

pub struct Reader<'a>(pub &'a [u8]);

pub fn put(mut number: u64, into: &mut Vec<u8>) {
    while number >= 0x80 {
        into.push(number as u8 | 0x80);
        number >>= 7;
    }
    into.push(number as u8);
}

/// The bytes that [`put`] takes.
pub fn width(number: u64) -> u64 {
    u64::from((number | 1).ilog2() / 7 + 1)
}

pub fn put_slice(bytes: &[u8], into: &mut Vec<u8>) {
    put(bytes.len() as u64, into);
    into.extend_from_slice(bytes);
}

/// A tag, some signed numbers, and for some kinds a text or further values.
pub fn put_value(value: &Value, into: &mut Vec<u8>) {
    let mut numbers = |numbers: &[i64]| numbers.iter().for_each(|number| put(number.cast_unsigned(), into));
    match value {
        Value::Null => numbers(&[0]),
        Value::Boolean(truth) => numbers(&[1, (*truth).into()]),
        Value::Integer(number) => numbers(&[2, *number]),
        Value::Float(Float(number)) => numbers(&[3, number.to_bits().cast_signed()]),
        Value::String(text) | Value::Opaque(text) => {
            numbers(&[if matches!(value, Value::String(_)) { 4 } else { 5 }]);
            put_slice(text.as_bytes(), into);
        }
        Value::List(items) => {
            numbers(&[6, items.len() as i64]);
            items.iter().for_each(|item| put_value(item, into));
        }
        Value::Moment(moment) => {
            numbers(&[7, moment.kind as i64, moment.seconds, moment.nanos, moment.offset.into()]);
            put_slice(moment.zone.as_bytes(), into);
        }
        Value::Duration(parts) => numbers(&[8, parts[0], parts[1], parts[2], parts[3]]),
        Value::Point(system, coordinates) => {
            numbers(&[9, (*system).into(), coordinates.len() as i64]);
            coordinates.iter().for_each(|Float(number)| put(number.to_bits(), into));
        }
    }
}

impl<'a> Reader<'a> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn number(&mut self) -> u64 {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = *self.0.split_off_first().expect("a number has a last byte");
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return number;
            }
            shift += 7;
        }
    }

    pub fn slice(&mut self) -> &'a [u8] {
        let len = self.number() as usize;
        self.0.split_off(..len).expect("a slice is as long as it says")
    }

    pub fn value(&mut self) -> Value {
        match self.number() {
            0 => Value::Null,
            1 => Value::Boolean(self.number() != 0),
            2 => Value::Integer(self.signed()),
            3 => Value::Float(self.float()),
            4 => Value::String(self.text().into()),
            5 => Value::Opaque(self.text().into()),
            6 => Value::List((0..self.number()).map(|_| self.value()).collect()),
            7 => {
                let kind = MOMENT_KINDS[self.number() as usize];
                Value::moment(kind, self.signed(), self.signed(), self.signed() as i32, self.text().into())
            }
            8 => Value::Duration([(); 4].map(|()| self.signed()).into()),
            _ => Value::Point(self.signed() as i32, (0..self.number()).map(|_| self.float()).collect()),
        }
    }

    fn signed(&mut self) -> i64 {
        self.number().cast_signed()
    }

    fn float(&mut self) -> Float {
        Float(f64::from_bits(self.number()))
    }

    fn text(&mut self) -> &'a str {
        str::from_utf8(self.slice()).expect("a text was written")
    }
}
