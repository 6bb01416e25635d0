//! Powers and roots, exact whenever the answer is rational and not too long.

use std::cmp::Ordering;
use std::f64::consts::LOG10_E;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};

use super::exponential::{exp, log};
use super::{Call, evaluate, exponent, is_near_one, sign};
use crate::number::ball::Bound;
use crate::number::exact::{MathError, Rational, big};
use crate::number::precision::{Context, Cost};
use crate::number::value::{MathResult, Number, Rounding};

const EVEN_ROOT: MathError = MathError::Domain("a negative number has no even or irrational root");
/// Up to this degree, Newton's method finds a root sooner than a logarithm does.
const NEWTON_DEGREE: u32 = 1000;

pub fn sqrt(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::sqrt, || match sign(x, context) {
        Ordering::Less => Err(MathError::Domain("a negative number has no square root")),
        Ordering::Equal => Ok(x.bounded_by(Bound::sqrt)),
        Ordering::Greater => root(x, 2, context),
    })
}

pub fn cbrt(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::cbrt, || match sign(x, context) {
        Ordering::Equal => Ok(power_of_zero(x, &Number::fraction(1, 3))),
        sign => Ok(root(&x.abs(), 3, context)?.negated_if(sign.is_lt())),
    })
}

/// A positive power of what ties with 0.
fn power_of_zero(x: &Number, exponent: &Number) -> Number {
    let exponent = exponent.to_ball(0);
    // The slack is far more than the roundings of these doubles.
    let doubt = exponent.radius().to_f64() + exponent.to_f64() * 1e-9;
    x.bounded_by(|size| {
        let twos = size.log2() * exponent.to_f64() + size.log2().abs() * doubt;
        Bound::two_to(twos.clamp(-1e17, 1e18) as i64 + 1)
    })
}

/// The root of a positive number.
fn root(x: &Number, degree: u32, context: &Context) -> MathResult {
    if let Some(root) = exact_root(x, degree.into()) {
        return Ok(root);
    }
    context.pass.charge(Cost::Step, 2 * u64::from(degree.ilog2()))?;
    let call = Call::without_scale(x, Cost::Step, context)?;
    Ok(call.gives(call.argument.ball.root(degree)))
}

pub fn hypot(x: &Number, y: &Number, context: &Context) -> MathResult {
    if x.special().is_some() || y.special().is_some() {
        return Ok(libm::hypot(x.special().unwrap_or(0.0), y.special().unwrap_or(0.0)).into());
    }
    if x.is_zero() || y.is_zero() {
        return Ok(x.add(y).abs());
    }
    // The exact sum of squares would be as long as they are far apart. No triple is so lopsided
    // unless a side is about as long as that.
    let (a, b) = (x.hybrid().origin, y.hybrid().origin);
    let is_lopsided = a.size.exponent().abs_diff(b.size.exponent()) > 1024 + 4 * a.span.max(b.span);
    if !is_lopsided {
        return sqrt(&x.mul(x).add(&y.mul(y)), context);
    }
    // `√(L² + s²) = L + s² / (L + √(L² + s²))`, which keeps the long side exact.
    let (long, short) = if a.size > b.size { (x.abs(), y) } else { (y.abs(), x) };
    let square = |x: &Number| x.as_inexact(context.pass.precision).mul(x);
    let root = sqrt(&square(x).add(&square(y)), context)?;
    Ok(long.add(&square(short).div_nonzero(&root.add(&long.as_inexact(context.pass.precision)))))
}

/// The `degree`th root of a number that is not negative, if both are exact.
fn exact_root(x: &Number, degree: u64) -> Option<Number> {
    if !x.is_exact() {
        return None;
    }
    if let Some(small) = x.as_fraction().filter(|small| degree == 2 && small.scale == 0) {
        let product = small.num as u128 * small.den as u128;
        let root = product.isqrt();
        return (root * root == product).then(|| Number::fraction(root as i64, small.den));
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
    let is_one = |x: &Number| x.is_exact() && x.total_cmp(&Number::ONE).is_eq();
    if exponent.is_zero() || is_one(base) {
        return Ok(Number::ONE);
    }
    if base.special().is_some() || exponent.special().is_some() {
        return Ok(special_pow(base, exponent, context));
    }
    if let Some(times @ 1..=4) = exponent.as_i64().filter(|_| !base.is_exact()) {
        return Ok((1..times).fold(base.clone(), |power, _| power.mul(base)));
    }
    let is_negative = match sign(base, context) {
        Ordering::Equal => {
            return match sign(exponent, context) {
                Ordering::Less => Err(MathError::DivisionByZero { ieee: f64::INFINITY }),
                Ordering::Equal => Ok(Number::ONE),
                Ordering::Greater => Ok(power_of_zero(base, exponent)),
            };
        }
        sign => sign.is_lt(),
    };
    let size = base.abs();
    if !is_one(&size) {
        check_magnitude(&size, exponent, context)?;
    }
    // A tie of the exponent with a fraction decides the sign, but the size keeps its bounds.
    if is_negative && exponent.is_refinable() {
        let sign = pow(&(-1).into(), &fraction_of(exponent, context).ok_or(EVEN_ROOT)?, context)?;
        return Ok(pow(&size, exponent, context)?.mul(&sign));
    }
    let exponent =
        is_negative.then(|| fraction_of(exponent, context)).flatten().unwrap_or(exponent.clone());
    let is_short = super::exponent(&exponent).abs() < 1000;
    let ratio = (exponent.is_exact() && (is_short || is_negative)).then(|| exponent.to_ratio());
    let negates = match &ratio {
        _ if !is_negative => false,
        Some((num, den)) if den.is_odd() => num.is_odd(),
        _ => return Err(EVEN_ROOT),
    };
    let power = match ratio {
        _ if is_one(&size) => Some(Number::ONE),
        Some((num, den)) => rational_pow(&size, &num, &den, context)?,
        None => None,
    };
    let general = || exp(&log(&size, context)?.mul(&exponent), context);
    Ok(power.map_or_else(general, Ok)?.negated_if(negates))
}

/// The fraction or the integer that an exponent is.
fn fraction_of(exponent: &Number, context: &Context) -> Option<Number> {
    let settled = Some(context.settled(exponent).into_owned()).filter(Number::is_exact);
    settled.or_else(|| context.integer(exponent).ok().map(Number::integer))
}

/// The power of a positive number by a root and products, where that is exact or quick.
fn rational_pow(
    base: &Number,
    num: &BigInt,
    den: &BigInt,
    context: &Context,
) -> MathResult<Option<Number>> {
    let exact = if den.is_one() {
        base.is_exact().then(|| base.clone())
    } else {
        den.to_u64().and_then(|den| exact_root(base, den))
    };
    if let Some(power) = exact.map(|root| exact_pow(&root, num, context)).transpose()?.flatten() {
        return Ok(Some(power));
    }
    // A base beside 1 keeps its distance from 1 only through its logarithm.
    let is_beside_one = is_near_one(base) && exponent(&base.sub(&Number::ONE)) < -26;
    let is_quick = |&(times, degree): &(u32, u32)| {
        degree <= NEWTON_DEGREE && times < 1 << 24 && !is_beside_one
    };
    let Some((times, degree)) = num.magnitude().to_u32().zip(den.to_u32()).filter(is_quick) else {
        return Ok(None);
    };
    context.pass.charge(Cost::Step, 2 * u64::from(times.ilog2() + degree.ilog2()))?;
    let call = Call::without_scale(base, Cost::Step, context)?;
    let root =
        if degree == 1 { call.argument.ball.clone() } else { call.argument.ball.root(degree) };
    let power = root.pow(times.into());
    Ok(Some(call.gives(if num.is_negative() { power.recip() } else { power })))
}

/// `base` to the integer part of `exponent`.
pub fn integer_pow(base: &Number, exponent: &Number, context: &Context) -> MathResult {
    pow(base, &exponent.round(Rounding::Truncate, context), context)
}

fn check_magnitude(size: &Number, exponent: &Number, context: &Context) -> MathResult<()> {
    let plainly_small = (size.log10().abs() + 1e-6) * exponent.to_ball(0).to_f64().abs() < 1e6;
    if plainly_small {
        return Ok(());
    }
    let logarithm = log(size, &Context::default())?.mul(exponent);
    // A tiny power costs nothing, where it may be inexact.
    let least = if context.approximate { 0.0 } else { f64::NEG_INFINITY };
    context
        .check_estimate(least.max(logarithm.to_ball(0).to_f64()) * LOG10_E)
        .inspect_err(|_| context.distrust_if_wide(&logarithm))
}

/// The exact power of a positive number, unless its denominator would be too long.
fn exact_pow(base: &Number, times: &BigInt, context: &Context) -> MathResult<Option<Number>> {
    let base = if times.is_negative() { Number::ONE.div_nonzero(base) } else { base.clone() };
    let count = times.magnitude().to_u64().unwrap_or(u64::MAX);
    if count <= 4 && base.as_short().is_some() {
        return Ok(Some((1..count).fold(base.clone(), |power, _| power.mul(&base))));
    }
    let value = base.to_rational();
    // A scale that leaves the fraction long may have nothing to do with the value: 1.5e3 is 1500.
    let is_short = |value: &Rational| {
        let sizes = [big::log10(value.num()) / 2.0, value.log10()];
        let fits = sizes.iter().all(|size| context.check_estimate(size * count as f64).is_ok());
        context.keeps_exact(value.denominator_digits() * count as f64).map(|keeps| keeps && fits)
    };
    if is_short(&value)? {
        return Ok(Some(value.pow(count).into()));
    }
    let plain = value.at_scale(0);
    let keeps = context.keeps_exact(plain.denominator_digits() * count as f64)?;
    Ok(keeps.then(|| plain.pow(count).into()))
}

/// C's rules for NaN and the infinities, where only size against 1, sign and parity matter.
fn special_pow(base: &Number, exponent: &Number, context: &Context) -> Number {
    let base_like = base.special().unwrap_or_else(|| {
        let size = context.compare(&base.abs(), &Number::ONE).map_or(0, |order| order as i8);
        f64::from(sign(base, context) as i8) * libm::exp2(size.into())
    });
    let exponent_like = exponent.special().unwrap_or_else(|| {
        let odd = context.integer(exponent).is_ok_and(|integer| integer.is_odd());
        f64::from(sign(exponent, context) as i8) * if odd { 1.0 } else { 2.0 }
    });
    libm::pow(base_like, exponent_like).into()
}
