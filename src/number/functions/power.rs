//! Powers and roots, exact whenever the answer is rational and not too long.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};

use super::evaluate;
use super::exponential::{exp_of, ln_wide};
use crate::number::{Context, MathError, MathResult, Number, Rational, Rounding, Wide, big};

const EVEN_ROOT: MathError = MathError::Domain("a negative number has no even or irrational root");

pub fn sqrt(x: &Number) -> MathResult {
    evaluate(x, libm::sqrt, |x| match x.is_negative() {
        true => Err(MathError::Domain("a negative number has no square root")),
        false => Ok(exact_root(x, 2).unwrap_or_else(|| x.to_wide().sqrt().into())),
    })
}

pub fn cbrt(x: &Number) -> MathResult {
    evaluate(x, libm::cbrt, |x| {
        let exact = exact_root(&x.abs(), 3).map(|root| root.negated_if(x.is_negative()));
        Ok(exact.unwrap_or_else(|| {
            let wide = x.to_wide();
            let third = wide.exponent().div_euclid(3);
            let guess = Wide::from(libm::cbrt(wide.scaled(-3 * third).to_f64())).scaled(third);
            ((guess.scaled(1) + wide / (guess * guess)) / 3.0).into()
        }))
    })
}

pub fn hypot(x: &Number, y: &Number) -> MathResult {
    if x.special().is_some() || y.special().is_some() {
        return Ok(libm::hypot(x.special().unwrap_or(0.0), y.special().unwrap_or(0.0)).into());
    }
    sqrt(&x.mul(x).add(&y.mul(y)))
}

/// The `degree`th root of a number that is not negative, if both are exact.
fn exact_root(x: &Number, degree: u64) -> Option<Number> {
    if !x.is_exact() {
        return None;
    }
    if let Some(units) = x.as_word().filter(|_| degree == 2) {
        return (units.isqrt().pow(2) == units).then(|| units.isqrt().into());
    }
    let value = x.to_rational();
    let tens = value.scale / i64::try_from(degree).ok()?;
    let value = value.at_scale(tens * degree as i64);
    let den = big::exact_root(value.den(), degree)?;
    let root = Number::from(Rational::raw(big::exact_root(value.num(), degree)?, den, tens));
    Some(if x.scale() == 0 { root } else { at_engineering_scale(&root) })
}

/// An exact number with the scale that it would have as a literal with an exponent.
fn at_engineering_scale(x: &Number) -> Number {
    x.at_scale((libm::floor(x.log10() + 1e-7) as i64).div_euclid(3) * 3)
}

/// `base^exponent`. A negative base has a real power when the exponent's denominator is odd.
pub fn pow(base: &Number, exponent: &Number, context: &Context) -> MathResult {
    let (base, exponent) = (base.settled(), exponent.settled());
    if exponent.is_zero() || (base.is_exact() && *base == Number::ONE) {
        return Ok(Number::ONE);
    }
    if base.special().is_some() || exponent.special().is_some() {
        return Ok(special_pow(&base, &exponent));
    }
    if base.is_zero() {
        let pole = MathError::DivisionByZero { ieee: f64::INFINITY };
        return if exponent.is_negative() { Err(pole) } else { Ok(Number::ZERO) };
    }
    let size = base.abs();
    if size != Number::ONE {
        check_magnitude(&size, &exponent, context)?;
    }
    let ratio = exponent.is_exact().then(|| exponent.to_ratio());
    let negative = match &ratio {
        _ if !base.is_negative() => false,
        Some((num, den)) if den.is_odd() => num.is_odd(),
        _ => return Err(EVEN_ROOT),
    };
    let root = ratio.filter(|_| size.is_exact()).and_then(|(num, den)| match den.is_one() {
        true => Some((size.clone(), num)),
        false => Some((exact_root(&size, den.to_u64()?)?, num)),
    });
    let exact = root.map(|(root, times)| exact_pow(&root, &times, context)).transpose()?.flatten();
    let power = exact.map_or_else(|| inexact_pow(&size, &exponent, context), Ok)?;
    Ok(power.negated_if(negative))
}

/// `base` to the integer part of `exponent`.
pub fn integer_pow(base: &Number, exponent: &Number, context: &Context) -> MathResult {
    pow(base, &exponent.round(Rounding::Truncate), context)
}

fn check_magnitude(size: &Number, exponent: &Number, context: &Context) -> MathResult<()> {
    let plainly_small = (size.log10().abs() + 1e-6) * exponent.to_wide().to_f64().abs() < 1e6;
    if plainly_small {
        return Ok(());
    }
    context.check_estimate((ln_wide(size) * exponent.to_wide() / Wide::LN_10).to_f64())
}

/// The exact power of a positive number, unless its denominator would be too long.
fn exact_pow(base: &Number, times: &BigInt, context: &Context) -> MathResult<Option<Number>> {
    if *base == Number::ONE {
        return Ok(Some(Number::ONE));
    }
    let base = if times.is_negative() { Number::ONE.div_nonzero(base) } else { base.clone() };
    let count = times.magnitude().to_u64().unwrap_or(u64::MAX);
    if count <= 4 && base.as_short().is_some() {
        return Ok(Some((1..count).fold(base.clone(), |power, _| power.mul(&base))));
    }
    let value = base.to_rational();
    // A scale that leaves the fraction long may have nothing to do with the value: 1.5e3 is 1500.
    let is_short = |value: &Rational| {
        let fits = context.check_estimate(big::log10(value.num()) * count as f64 / 2.0).is_ok();
        context.keeps_exact(value.denominator_digits() * count as f64).map(|keeps| keeps && fits)
    };
    if is_short(&value)? {
        return Ok(Some(value.pow(count).into()));
    }
    let plain = value.at_scale(0);
    let keeps = context.keeps_exact(plain.denominator_digits() * count as f64)?;
    Ok(keeps.then(|| plain.pow(count).into()))
}

fn inexact_pow(size: &Number, exponent: &Number, context: &Context) -> MathResult {
    let (base, exponent) = (size.to_wide(), exponent.to_wide());
    if base.is_double() && exponent.is_double() {
        let power = libm::pow(base.to_f64(), exponent.to_f64());
        if power.is_normal() && (power - 1.0).abs() > 1e-8 {
            return Ok(power.into());
        }
    }
    exp_of(ln_wide(size) * exponent, context)
}

/// C's rules for NaN and the infinities, where only size against 1, sign and parity matter.
fn special_pow(base: &Number, exponent: &Number) -> Number {
    let base_like = base.special().unwrap_or_else(|| {
        base.signum() as f64 * libm::exp2(f64::from(base.abs().total_cmp(&Number::ONE) as i8))
    });
    let exponent_like = exponent.special().unwrap_or_else(|| {
        let odd = exponent.to_integer().is_some_and(|integer| integer.is_odd());
        exponent.signum() as f64 * if odd { 1.0 } else { 2.0 }
    });
    libm::pow(base_like, exponent_like).into()
}
