//! Decimals: in full or shortest for `-d`, and to a number of places for `-p`.

use std::iter::repeat_n;

use super::Places;
use super::digits::Digits;
use crate::number::{Context, Grid, Number, Short, big};

/// The powers of ten at which an approximation needs no exponent.
const PLAIN: std::ops::Range<i64> = -7..21;
/// The magnitudes at which a double would put wrong digits before the point.
const WHOLE: std::ops::Range<f64> = 9_007_199_254_740_992.0..1e21;
/// The magnitudes at which a simple fraction has the digits of its double.
const MODERATE: std::ops::Range<f64> = 1e-7..1e12;

/// Writes a finite number: whole if its decimals end, and otherwise as the nearest double.
#[inline]
pub fn write(out: &mut Vec<u8>, number: &Number, context: &Context) {
    match number.as_short() {
        Some(Short { units, places }) => {
            write_plain(out, Digits { units, exponent: -i64::from(places) }.trimmed())
        }
        None => write_long(out, number, context),
    }
}

/// The nearest double to a short fraction whose decimals do not end. Its terms are doubles, so that is
/// their quotient.
fn recurring_double(number: &Number) -> Option<f64> {
    let (num, den) =
        number.as_plain_fraction().filter(|&(num, _)| (num.unsigned_abs() as f64) < WHOLE.start)?;
    // Every power of 5 in 32 bits divides this one.
    let recurs = !5u32.pow(13).is_multiple_of(den >> den.trailing_zeros());
    Some(num as f64 / f64::from(den)).filter(|_| recurs)
}

fn write_long(out: &mut Vec<u8>, number: &Number, context: &Context) {
    if let Some(double) = recurring_double(number) {
        return write_shortest(out, Digits::of_double(double));
    }
    if let Some((units, tens)) = number.to_terminating() {
        let digits = big::to_digits(&units, 10);
        let kept = digits.trim_end_matches('0');
        return write_digits(
            out,
            number.is_negative(),
            kept,
            tens + (digits.len() - kept.len()) as i64,
        );
    }
    let double = context.nearest_double(number);
    let size = double.to_nearest_f64().abs();
    // At a moderate size a tie need not be proved.
    if !number.is_exact() && (number.has_own_error() || !MODERATE.contains(&size)) {
        let settled = context.settled(number);
        if settled.is_exact() {
            return write(out, &settled, context);
        }
    }
    match WHOLE.contains(&size) && number.has_units() {
        true => write_places(out, number, Places::nearest(0), context),
        false => write_shortest(out, Digits::shortest(&double)),
    }
}

/// The decimal that is written for an inexact number with this nearest double.
pub fn stand_in(double: f64) -> Option<Number> {
    let Digits { units, exponent } =
        MODERATE.contains(&double.abs()).then(|| Digits::of_double(double))?;
    Some(match exponent {
        -18..=0 => Short { units, places: -exponent as u8 }.number(),
        _ => Number::from(units).times_ten_to(exponent),
    })
}

/// Writes digits with an exponent only if they are very large or very small.
pub fn write_shortest(out: &mut Vec<u8>, digits: Digits) {
    match digits.leading_exponent() {
        leading if PLAIN.contains(&leading) => write_plain(out, digits),
        leading => out.extend(format!("{}e{leading:+}", mantissa(digits)).bytes()),
    }
}

/// Writes a finite number rounded to so many places.
#[inline]
pub fn write_places(out: &mut Vec<u8>, number: &Number, places: Places, context: &Context) {
    let count = i64::from(places.count);
    match number.i64_at(count, places.mode) {
        Some(units) => write_plain(out, Digits { units, exponent: -count }),
        None => write_steps(out, &context.steps(number, Grid::decimal(count), places.mode), count),
    }
}

/// Writes an integer with the point so many places from its end.
pub fn write_steps(out: &mut Vec<u8>, steps: &Number, places: i64) {
    match steps.as_i64() {
        Some(units) => write_plain(out, Digits { units, exponent: -places }),
        None => {
            let digits = big::to_digits(&steps.to_ratio().0, 10);
            write_digits(out, steps.is_negative(), &digits, -places)
        }
    }
}

/// Writes every digit, with no exponent.
#[inline]
pub fn write_plain(out: &mut Vec<u8>, digits: Digits) {
    let exponent = if digits.units == 0 { digits.exponent.min(0) } else { digits.exponent };
    write_digits(
        out,
        digits.units < 0,
        itoa::Buffer::new().format(digits.units.unsigned_abs()),
        exponent,
    );
}

/// Writes `digits · 10^tens`.
#[inline(always)]
pub fn write_digits(out: &mut Vec<u8>, negative: bool, digits: &str, tens: i64) {
    if negative {
        out.push(b'-');
    }
    let (digits, places) = (digits.as_bytes(), tens.unsigned_abs() as usize);
    if tens >= 0 {
        out.extend_from_slice(digits);
        return out.extend(repeat_n(b'0', places));
    }
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
    out.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
    out.push(b'.');
    out.extend(repeat_n(b'0', places - fraction.len()));
    out.extend_from_slice(fraction);
}

/// The digits with the point after the first, and no zeros at the end.
pub fn mantissa(digits: Digits) -> String {
    let mut text = Vec::new();
    write_plain(&mut text, digits.shifted(-digits.leading_exponent()).trimmed());
    String::from_utf8_lossy(&text).into_owned()
}

/// A finite number as the nearest double, always with an exponent: `3.333333333333333e-1`.
pub fn scientific(number: &Number) -> String {
    let digits = Digits::shortest(&Context::default().nearest_double(number));
    format!("{}e{}", mantissa(digits), digits.leading_exponent())
}
