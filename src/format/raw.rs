//! The lossless format: `A;n;d;E`, and `;f` if there is a correction. The correction is the nearest double.

use super::digits::Digits;
use super::{decimal, write_integer};
use crate::number::{Context, Number, big};

/// A correction within this many powers of ten of its scale is a double as it is written.
const DOUBLE_RANGE: i64 = 300;

pub fn write(out: &mut Vec<u8>, number: &Number, context: &Context) {
    let (exact, correction) = number.parts();
    let correction = super::shown_correction(&correction, context);
    // A leading minus negates the whole, correction and all.
    let negative =
        if exact.is_zero() { correction.midpoint_sign().is_lt() } else { exact.is_negative() };
    let digits =
        (!correction.is_zero()).then(|| Digits::shortest(&correction.negated_if(negative)));
    let scale = match digits.map(Digits::leading_exponent) {
        Some(leading) if exact.is_zero() && leading.abs() > DOUBLE_RANGE => {
            leading.div_euclid(3) * 3
        }
        _ => exact.scale(),
    };
    let size = exact.abs();
    let value = size.to_rational();
    let (whole, rest) = big::div_rem(value.num(), value.den());
    out.extend(negative.then_some(b'-'));
    for field in [&whole, &rest, value.den()] {
        write_integer(out, field);
        out.push(b';');
    }
    out.extend(scale.to_string().bytes());
    if let Some(digits) = digits {
        out.push(b';');
        decimal::write_shortest(out, digits.shifted(-scale));
    }
}
