//! The order of an integer and a float, as Neo4j has it.
//!
//! Neo4j compares the integer with the decimal number that Java prints for the float. Up to 2^53 that is the exact order.
//! Beyond, 2^60 is printed as 1152921504606847000, so the integer 2^60 both equals the float and is less.

use std::cmp::Ordering;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Every float of this size or more is whole, and has integers as neighbours that are no floats.
const SPARSE: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
const BEYOND_INTEGERS: f64 = (1u64 << 63) as f64;

static HOST_PRINTS_MORE_DIGITS: AtomicBool = AtomicBool::new(false);

/// Makes this process agree with a Neo4j on that release of Java. Before 19, Java printed more than the fewest digits.
pub fn order_numbers_as_on_java(release: u32) {
    HOST_PRINTS_MORE_DIGITS.store(release < 19, Relaxed);
}

pub(super) fn order(integer: i64, float: f64) -> Option<Ordering> {
    if float.abs() >= BEYOND_INTEGERS {
        return 0.0.partial_cmp(&float);
    }
    if float.abs() >= SPARSE {
        return Some(i128::from(integer).cmp(&(printed(float.abs()) * float.signum() as i128)));
    }
    let whole = float.trunc();
    let by_fraction = 0.0.partial_cmp(&(float - whole))?;
    let by_sign = if float == 0.0 { 0.0_f64.total_cmp(&float) } else { Ordering::Equal };
    Some(integer.cmp(&(whole as i64)).then(by_fraction).then(by_sign))
}

fn printed(float: f64) -> i128 {
    let exact = float as i128;
    if !HOST_PRINTS_MORE_DIGITS.load(Relaxed) {
        return float.to_string().parse().unwrap_or(exact);
    }
    // It is rounded to the greatest power of ten within a quarter of the distance to the next float.
    let quarter = (1i128 << exact.ilog2() >> (f64::MANTISSA_DIGITS + 1)).max(1);
    let unit = 10i128.pow(quarter.ilog10());
    (exact + unit / 2) / unit * unit
}
