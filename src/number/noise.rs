//! The noise rule: an inexact value within rounding error of a simple fraction is that fraction.
//!
//! A correction carries an error of a few units in its last place, whatever the exact part is, so
//! the tolerance is relative to the correction. It is as wide as it can be while a value that it
//! moves stays within the promised 1e-15. Exact values are never adjusted.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::{Number, Repr, Rounding, Wide};

/// Four to eight units in the last place, depending on the leading digits.
pub const TOLERANCE: f64 = 4.0 * f64::EPSILON;
/// A simple fraction has a denominator below this.
const DENOMINATOR_BOUND: u64 = 1000;
/// Large values are always near some fraction, by chance. One at the unit scale is believed only
/// when chance would put a value so near it less often than this.
const CHANCE: f64 = 1e-4;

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
fn nearest_fraction(value: f64) -> (i64, i64) {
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

/// How far from its true value a finite number may be.
pub fn tolerance(x: &Number) -> Wide {
    x.parts().1.abs() * TOLERANCE
}

/// `x - exact`, with no digits lost to cancellation.
pub fn residual(x: &Number, exact: &Number) -> Wide {
    let (part, correction) = x.parts();
    part.sub(exact).to_wide() + correction
}

/// The sum of two corrections; zero if only noise is left.
pub fn sum(a: Wide, b: Wide) -> Wide {
    let sum = a + b;
    if sum.abs() <= a.abs() * TOLERANCE { Wide::ZERO } else { sum }
}

/// Zero, or the simple fraction at engineering scale, that a finite inexact number is.
pub fn simple_fraction(x: &Number) -> Option<Number> {
    let (value, tolerance) = (x.to_wide(), tolerance(x));
    if value.abs() <= tolerance {
        return Some(Number::ZERO);
    }
    let (nearest, gap) = Engineering::nearest(value);
    if gap.abs() > 1000.0 * ((tolerance / value).to_f64().abs() + TOLERANCE) {
        return None;
    }
    let fraction = nearest.to_number(value.is_negative());
    (residual(x, &fraction).abs() <= tolerance).then_some(fraction)
}

/// The simple fraction at the unit scale that a finite inexact number is, such as 1234567, if
/// chance would not put it there more often than `chance`.
pub fn unit_fraction(x: &Number, chance: f64) -> Option<Number> {
    let tolerance = tolerance(x);
    let (exact, correction) = x.parts();
    let width = tolerance.to_f64();
    if width > chance || x.to_wide().exponent() < 9 {
        return None;
    }
    let whole = exact.round(Rounding::Floor);
    let rest = exact.sub(&whole).to_wide() + correction;
    let units = libm::floor(rest.to_f64());
    let (num, den) = nearest_fraction((rest - units).to_f64().max(0.0));
    if width * (den * den) as f64 > chance {
        return None;
    }
    let fraction = whole.add(&(units as i64).into()).add(&Number::fraction(num, den));
    (residual(x, &fraction).abs() <= tolerance).then_some(fraction)
}

/// How the number compares with zero.
#[inline]
pub fn sign(x: &Number) -> Option<Ordering> {
    match &x.0 {
        Repr::Int(integer) => Some(integer.cmp(&0)),
        Repr::Hybrid(_) if x.to_wide().abs() <= tolerance(x) => Some(Ordering::Equal),
        _ => (!x.is_nan()).then(|| x.signum().cmp(&0)),
    }
}

/// Compares two numbers as the fractions they are, or else by the sign of their difference.
pub fn compare(a: &Number, b: &Number) -> Option<Ordering> {
    if a.is_nan() || b.is_nan() {
        return None;
    }
    if (a.is_exact() && b.is_exact()) || a.special().is_some() || b.special().is_some() {
        return Some(a.total_cmp(b));
    }
    let (wide_a, wide_b) = (a.to_wide(), b.to_wide());
    if (wide_a - wide_b).abs() > (tolerance(a) + tolerance(b) + wide_a.abs().scaled(-60)).scaled(1)
    {
        return wide_a.partial_cmp(&wide_b);
    }
    let (a, b) = (a.settled(), b.settled());
    let ((exact_a, loose_a), (exact_b, loose_b)) = (a.parts(), b.parts());
    let gap = exact_a.sub(exact_b).to_wide() + (loose_a - loose_b);
    if gap.abs() <= tolerance(&a) || gap.abs() <= tolerance(&b) {
        return Some(Ordering::Equal);
    }
    gap.partial_cmp(&Wide::ZERO)
}

impl Number {
    /// The exact fraction that this number is within noise, or else the number itself.
    #[inline]
    pub(crate) fn settled(&self) -> Cow<'_, Self> {
        if self.is_exact() || self.special().is_some() {
            return Cow::Borrowed(self);
        }
        let fraction = simple_fraction(self).or_else(|| unit_fraction(self, CHANCE));
        // The engineering scale served to find the fraction; only extreme values need to keep it.
        fraction.map_or(Cow::Borrowed(self), |fraction| match fraction.scale() {
            -9..=18 => Cow::Owned(fraction.at_scale(0)),
            _ => Cow::Owned(fraction),
        })
    }

    /// Whether the number counts as true in a condition: anything but zero.
    #[inline(always)]
    pub(crate) fn is_true(&self) -> bool {
        match self.0 {
            Repr::Int(integer) => integer != 0,
            _ => sign(self) != Some(Ordering::Equal),
        }
    }
}
