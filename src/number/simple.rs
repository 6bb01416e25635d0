//! Simple fractions: those with a denominator below 1000, at their scale. The default format is
//! built on them, and an inexact value that ties with one is shown as that fraction.

use super::{Number, Wide};

const DENOMINATOR_BOUND: u64 = 1000;

/// A magnitude as `(num / den) · 10^scale`, with the scale a multiple of 3 and the whole part in
/// 1..=999.
#[derive(Clone, Copy, PartialEq)]
pub struct Engineering {
    pub num: i64,
    pub den: i64,
    pub scale: i64,
}

impl Engineering {
    /// The nearest such form with a simple fraction, and about how far off it is at that scale.
    pub fn nearest(value: Wide) -> (Self, f64) {
        let mut scale = (libm::floor(value.log10() - 1e-6) as i64).div_euclid(3) * 3;
        loop {
            let mantissa = value.abs().times_ten_to(-scale).to_f64();
            let (num, den) = nearest_fraction(mantissa);
            if num < 1000 * den {
                return (Self { num, den, scale }, mantissa - num as f64 / den as f64);
            }
            scale += 3;
        }
    }

    pub fn to_number(self, negative: bool) -> Number {
        Number::fraction(self.num, self.den).negated_if(negative).times_ten_to(self.scale)
    }
}

/// The simple fraction nearest to a small positive value: its last convergent within the bound,
/// or the semiconvergent after it.
pub(super) fn nearest_fraction(value: f64) -> (i64, i64) {
    const UNIT: u64 = 1 << 52;
    let whole = value as u64;
    let target = ((value - whole as f64) * UNIT as f64) as u64;
    let (mut before, mut last) = ((1, 0), (0, 1));
    let (mut dividend, mut divisor) = (UNIT, target);
    while let Some(term) = dividend.checked_div(divisor) {
        let allowed = (DENOMINATOR_BOUND - 1 - before.1) / last.1;
        let steps = term.min(allowed);
        let next = (before.0 + steps * last.0, before.1 + steps * last.1);
        if term > allowed {
            let gap = |(num, den): (u64, u64)| u128::from((num * UNIT).abs_diff(target * den));
            if steps > 0 && gap(next) * u128::from(last.1) < gap(last) * u128::from(next.1) {
                last = next;
            }
            break;
        }
        (before, last) = (last, next);
        (dividend, divisor) = (divisor, dividend % divisor);
    }
    ((whole * last.1 + last.0) as i64, last.1 as i64)
}
