//! The functions of math.h that are about powers of two and the spacing of doubles.

use std::cmp::Ordering;
use std::f64::consts::LOG10_2;

use super::evaluate;
use crate::number::{Context, MathError, MathResult, Number, Wide};

/// The floor of the base-2 logarithm of a finite magnitude that is not zero.
fn exponent_of(x: &Number) -> i64 {
    // Rounding to 53 bits may have carried the value up to the next power of two.
    let exponent = x.to_wide().exponent();
    exponent - i64::from(x.abs().total_cmp(&Number::dyadic(1, exponent)).is_lt())
}

fn times_two_to(x: &Number, exponent: i64) -> Number {
    match x.parts() {
        (exact, correction) if exact.is_zero() => correction.scaled(exponent).into(),
        _ => x.mul(&Number::dyadic(1, exponent)),
    }
}

/// The binary exponent, as `logb` and `ilogb` give it.
pub fn logb(x: &Number) -> MathResult {
    evaluate(x, f64::abs, |x| match x.is_zero() {
        true => Err(MathError::Pole { ieee: f64::NEG_INFINITY }),
        false => Ok(exponent_of(x).into()),
    })
}

/// The number scaled by a power of two into `[1, 2)`.
pub fn significand(x: &Number) -> MathResult {
    evaluate(
        x,
        |x| x,
        |x| Ok(if x.is_zero() { Number::ZERO } else { times_two_to(x, -exponent_of(x)) }),
    )
}

/// The exponent that goes with half the significand, as `frexp` gives it.
pub fn frexp_exponent(x: &Number) -> MathResult {
    evaluate(
        x,
        |_| 0.0,
        |x| Ok(if x.is_zero() { Number::ZERO } else { (exponent_of(x) + 1).into() }),
    )
}

/// `x · 2^exponent`.
pub fn ldexp(x: &Number, exponent: &Number, context: &Context) -> MathResult {
    if let Some(special) = exponent.special() {
        return Ok(x.mul(&libm::exp2(special).into()));
    }
    let twos = super::integer_of(exponent)?;
    if x.is_zero() || x.special().is_some() {
        return Ok(x.clone());
    }
    let twos = i64::try_from(twos).map_err(|_| context.too_many_digits())?;
    context.check_estimate(x.log10() + twos as f64 * LOG10_2)?;
    Ok(times_two_to(x, twos))
}

/// The double nearest to `x`.
fn to_double(x: &Number) -> MathResult<f64> {
    let double = x.special().unwrap_or_else(|| x.to_wide().to_f64());
    if double.is_infinite() && x.special().is_none() {
        return Err(MathError::Domain("the argument is beyond the range of doubles"));
    }
    Ok(double)
}

fn exact_value(double: f64) -> Number {
    if double.is_finite() { Number::from(Wide::from(double)).face_value() } else { double.into() }
}

/// The exact value of the double after `x` in the direction of `target`, itself taken as a double.
pub fn nextafter(x: &Number, target: &Number) -> MathResult {
    let target = target.special().unwrap_or_else(|| target.to_wide().to_f64());
    Ok(exact_value(libm::nextafter(to_double(x)?, target)))
}

/// As [`nextafter`], but the target keeps all its digits.
pub fn nexttoward(x: &Number, target: &Number) -> MathResult {
    let double = to_double(x)?;
    if double.is_nan() || target.is_nan() {
        return Ok(Number::NAN);
    }
    Ok(exact_value(match exact_value(double).total_cmp(target) {
        Ordering::Less => double.next_up(),
        Ordering::Equal => double,
        Ordering::Greater => double.next_down(),
    }))
}
