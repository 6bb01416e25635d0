//! Exponentials and logarithms.

use num_traits::One;

use super::{TINY, along_slope, evaluate, through_origin};
use crate::number::{Context, MathError, MathResult, Number, Wide};

/// Below this binary exponent `e^x` is kept as `1 + (e^x - 1)`, which a double would round away.
const NEAR_ONE: i64 = -26;

/// `e^x`, refused beforehand if its magnitude is beyond the limit.
pub fn exp_wide(x: Wide, context: &Context) -> MathResult<Wide> {
    context.check_estimate(x.to_f64() * std::f64::consts::LOG10_E)?;
    Ok(x.exp())
}

/// `e^x` as an inexact number, or exactly 1.
pub fn exp_of(x: Wide, context: &Context) -> MathResult {
    if x.is_zero() || x.exponent() < NEAR_ONE {
        return Ok(Number::corrected(Number::ONE, x + (x * x).scaled(-1)));
    }
    exp_wide(x, context).map(Number::from)
}

pub fn exp(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::exp, |x| exp_of(x.to_wide(), context))
}

pub fn expm1(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::expm1, |x| match x.to_wide() {
        x if x.to_f64() > 700.0 => exp_of(x, context),
        x => Ok(through_origin(x, libm::expm1, |_, value| value + 1.0).into()),
    })
}

/// The natural logarithm of a positive number, to full width.
pub fn ln_wide(x: &Number) -> Wide {
    let wide = x.to_wide();
    if is_near_one(wide) { x.sub(&Number::ONE).to_wide().ln_1p() } else { wide.ln() }
}

fn is_near_one(x: Wide) -> bool {
    (0.75..1.25).contains(&x.to_f64())
}

/// The logarithm whose base has the natural logarithm `ln_base`. `exact` finds a rational answer.
fn logarithm(
    x: &Number,
    libm: fn(f64) -> f64,
    ln_base: Wide,
    exact: fn(&Number) -> Option<i64>,
) -> MathResult {
    evaluate(x, libm, |x| {
        let wide = x.to_wide();
        match x.signum() {
            0 => Err(MathError::Pole { ieee: f64::NEG_INFINITY }),
            ..0 => Err(MathError::Domain("a negative number has no logarithm")),
            _ => Ok(match x.is_exact().then(|| exact(x)).flatten() {
                Some(power) => power.into(),
                None if is_near_one(wide) || wide.exponent().abs() > 900 => {
                    (ln_wide(x) / ln_base).into()
                }
                None => along_slope(wide, libm, |x, _| 1.0 / (x * ln_base.to_f64())).into(),
            }),
        }
    })
}

pub fn log(x: &Number) -> MathResult {
    logarithm(x, libm::log, Wide::ONE, |_| None)
}

pub fn log2(x: &Number) -> MathResult {
    logarithm(x, libm::log2, Wide::LN_2, |x| {
        let estimate = x.log10() * std::f64::consts::LOG2_10;
        let (num, den) = nearly_whole(estimate).map(|_| x.to_ratio())?;
        let twos =
            |n: &num_bigint::BigInt| n.magnitude().count_ones().is_one().then(|| n.bits() as i64);
        Some(twos(&num)? - twos(&den)?)
    })
}

pub fn log10(x: &Number) -> MathResult {
    logarithm(x, libm::log10, Wide::LN_10, |x| {
        nearly_whole(x.log10()).filter(|&tens| *x == Number::ONE.times_ten_to(tens))
    })
}

fn nearly_whole(estimate: f64) -> Option<i64> {
    let whole = libm::round(estimate);
    ((estimate - whole).abs() < 1e-4).then_some(whole as i64)
}

pub fn log1p(x: &Number) -> MathResult {
    evaluate(x, libm::log1p, |x| match x.to_wide() {
        wide if wide.exponent() < -1 => {
            Ok(through_origin(wide, libm::log1p, |x, _| 1.0 / (1.0 + x)).into())
        }
        wide if wide.exponent() > -2 * TINY => log(x),
        _ => log(&x.add(&Number::ONE)),
    })
}
