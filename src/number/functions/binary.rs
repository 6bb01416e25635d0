//! The functions of math.h that are about powers of two and the spacing of doubles.

use std::cmp::Ordering;
use std::f64::consts::LOG10_2;

use super::evaluate;
use crate::number::exact::MathError;
use crate::number::precision::Context;
use crate::number::value::{MathResult, Number};

/// The floor of the base-2 logarithm of a finite magnitude; `None` for zero.
fn exponent_of(x: &Number, context: &Context) -> MathResult<Option<i64>> {
    if !context.is_true(x) {
        return Ok(None);
    }
    context.check_shown(x)?;
    // The midpoint's exponent may be off by one, either way.
    let exponent = x.approximation().top() - 1;
    let is_below = |twos| i64::from(context.is_less(&x.abs(), &Number::dyadic(1, twos)));
    Ok(Some(exponent + 1 - is_below(exponent) - is_below(exponent + 1)))
}

/// The binary exponent, as `logb` and `ilogb` give it.
pub fn logb(x: &Number, context: &Context) -> MathResult {
    let pole = MathError::Pole { ieee: f64::NEG_INFINITY };
    evaluate(x, f64::abs, || exponent_of(x, context)?.map(Number::from).ok_or(pole))
}

/// The number scaled by a power of two into `[1, 2)`.
pub fn significand(x: &Number, context: &Context) -> MathResult {
    let scaled = |twos: i64| x.mul(&Number::dyadic(1, -twos));
    evaluate(x, |x| x, || Ok(exponent_of(x, context)?.map_or(Number::ZERO, scaled)))
}

/// The exponent that goes with half the significand, as `frexp` gives it.
pub fn frexp_exponent(x: &Number, context: &Context) -> MathResult {
    evaluate(x, |_| 0.0, || Ok(exponent_of(x, context)?.map_or(0, |twos| twos + 1).into()))
}

/// `x · 2^exponent`.
pub fn ldexp(x: &Number, exponent: &Number, context: &Context) -> MathResult {
    if let Some(special) = exponent.special() {
        return Ok(x.mul(&libm::exp2(special).into()));
    }
    let twos = context.integer(exponent)?;
    if x.special().is_some() || x.is_zero() {
        return Ok(x.clone());
    }
    let twos = i64::try_from(twos).map_err(|_| context.too_many_digits())?;
    // The power is written out, so it must be near the limit even where the product is within it.
    context.check_estimate(twos as f64 * LOG10_2 / 2.0)?;
    if context.is_true(x) {
        context.check_estimate(x.log10() + twos as f64 * LOG10_2)?;
    }
    Ok(x.mul(&Number::dyadic(1, twos)))
}

/// The double nearest to `x`.
fn to_double(x: &Number, context: &Context) -> MathResult<f64> {
    let double = context.nearest_f64(x);
    if double.is_infinite() && x.special().is_none() {
        return Err(MathError::Domain("the argument is beyond the range of doubles"));
    }
    Ok(double)
}

pub(super) fn exact_value(double: f64) -> Number {
    if double.is_finite() { Number::from(double).face_value() } else { double.into() }
}

/// The exact value of the double after `x` in the direction of `target`, itself taken as a double.
pub fn nextafter(x: &Number, target: &Number, context: &Context) -> MathResult {
    Ok(exact_value(libm::nextafter(to_double(x, context)?, context.nearest_f64(target))))
}

/// As [`nextafter`], but the target keeps all its digits.
pub fn nexttoward(x: &Number, target: &Number, context: &Context) -> MathResult {
    let double = to_double(x, context)?;
    if double.is_nan() || target.is_nan() {
        return Ok(Number::NAN);
    }
    Ok(exact_value(match context.compare(&exact_value(double), target) {
        Some(Ordering::Less) => double.next_up(),
        Some(Ordering::Greater) => double.next_down(),
        _ => double,
    }))
}
