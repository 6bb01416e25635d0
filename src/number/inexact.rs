//! Arithmetic where an operand has a correction.
//!
//! The exact parts are combined exactly and the corrections are rounded once, so a result is never
//! worse than with plain doubles, provided that no correction is much larger than the value it
//! belongs to. An operand whose parts cancel is therefore merged into one correction first.

use std::borrow::Cow;

use super::{Number, Repr, Rounding, Wide, big, noise};

/// An inexact value keeps an exact part only while its denominator has at most this many digits.
const DENOMINATOR_DIGITS: f64 = 20.0;
/// A product keeps an exact part only while it reaches at most this far below the correction.
const GUARD_BITS: i64 = 256;

pub fn add(a: &Number, b: &Number) -> Number {
    if a.special().is_some() || b.special().is_some() {
        return (a.special().unwrap_or(0.0) + b.special().unwrap_or(0.0)).into();
    }
    if let (Repr::Float(a), Repr::Float(b)) = (&a.0, &b.0)
        && (a + b).is_normal()
        && (a + b).abs() > noise::TOLERANCE * a.abs().max(b.abs())
    {
        return (a + b).into();
    }
    // Adding an exact value rounds nothing, so parts that cancel can stay apart.
    let rounds = !a.is_exact() && !b.is_exact();
    let [a, b] = [a, b].map(|x| if rounds { merged_above(x, 1) } else { Cow::Borrowed(x) });
    let ((exact_a, loose_a), (exact_b, loose_b)) = (a.parts(), b.parts());
    bounded(exact_a.add(exact_b), noise::sum(loose_a, loose_b))
}

pub fn mul(a: &Number, b: &Number) -> Number {
    if a.special().is_some() || b.special().is_some() {
        return (stand_in(a) * stand_in(b)).into();
    }
    if let (Repr::Float(a), Repr::Float(b)) = (&a.0, &b.0)
        && (a * b).is_normal()
    {
        return (a * b).into();
    }
    let (a, b) = (merged_above(a, -2), merged_above(b, -2));
    let ((exact_a, loose_a), (exact_b, loose_b)) = (a.parts(), b.parts());
    let correction = exact_a.to_wide() * loose_b + loose_a * b.to_wide();
    trimmed(exact_a.mul(exact_b), correction)
}

/// The divisor is not zero, nor noise around it.
pub fn div(a: &Number, b: &Number) -> Number {
    if a.special().is_some() || b.special().is_some() {
        return (stand_in(a) / stand_in(b)).into();
    }
    let (a, b) = (merged_above(a, -2), merged_above(b, -2));
    let ((exact_a, loose_a), (exact_b, loose_b)) = (a.parts(), b.parts());
    if exact_a.is_zero() || exact_b.is_zero() {
        return (a.to_wide() / b.to_wide()).into();
    }
    let exact = exact_a.div_nonzero(exact_b);
    let correction = (loose_a - exact.to_wide() * loose_b) / b.to_wide();
    trimmed(exact, correction)
}

/// `exact + correction`, with a long fraction moved into the correction.
pub fn bounded(exact: Number, correction: Wide) -> Number {
    match &exact.0 {
        Repr::Big(big)
            if !correction.is_zero() && big.denominator_digits() > DENOMINATOR_DIGITS =>
        {
            approximated(&exact, correction)
        }
        _ => Number::corrected(exact, correction),
    }
}

/// `exact + correction`, with only the nearest integer kept exact.
pub fn approximated(exact: &Number, correction: Wide) -> Number {
    let whole = exact.round(Rounding::HalfEven);
    let rest = exact.sub(&whole).to_wide();
    Number::corrected(whole, rest + correction)
}

/// As [`bounded`], but drops an exact part whose digits are mostly below the correction's error.
/// Repeated products would otherwise double its length for nothing.
fn trimmed(exact: Number, correction: Wide) -> Number {
    if let Repr::Big(rational) = &exact.0
        && !correction.is_zero()
        && big::log2(rational.num()) as i64
            > exact.to_wide().exponent() - correction.exponent() + GUARD_BITS
    {
        return (exact.to_wide() + correction).into();
    }
    bounded(exact, correction)
}

/// The number as one correction, if its correction is over `2^twos` times its value.
fn merged_above(x: &Number, twos: i64) -> Cow<'_, Number> {
    let Repr::Hybrid(hybrid) = &x.0 else { return Cow::Borrowed(x) };
    let (value, correction) = (x.to_wide(), hybrid.correction.abs());
    if correction <= value.abs().scaled(twos) {
        return Cow::Borrowed(x);
    }
    // Merging forgets how large the noise is, so this is the last chance to recognise it.
    let settled = (correction > value.abs().scaled(1)).then(|| noise::simple_fraction(x));
    Cow::Owned(settled.flatten().unwrap_or_else(|| value.into()))
}

/// A double that acts as `x` does in a product with NaN or an infinity.
fn stand_in(x: &Number) -> f64 {
    x.special().unwrap_or_else(|| x.settled().signum() as f64)
}
