//! Exponentials and logarithms.

use std::cmp::Ordering;
use std::f64::consts::{LOG2_10, LOG10_E};

use num_traits::One;

use super::power::pow;
use super::{
    Call, NEAR_ZERO, apply, constants, evaluate, exponent, is_near_one, sign, through_origin,
};
use crate::number::ball::Ball;
use crate::number::exact::MathError;
use crate::number::precision::{Context, Cost, simplest_within};
use crate::number::value::{MathResult, Number};

/// Refuses `e^x` beforehand, if it is too large.
pub(super) fn check_power(x: &Number, context: &Context) -> MathResult<()> {
    if exponent(x) < 0 {
        return Ok(());
    }
    context
        .check_estimate(x.to_ball(0).to_f64().max(0.0) * LOG10_E)
        .inspect_err(|_| context.distrust_if_wide(x))
}

pub fn exp(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::exp, || {
        if exponent(x) < NEAR_ZERO {
            return Ok(Number::ONE.add(&expm1(x, context)?));
        }
        check_power(x, context)?;
        let call = Call::new(x, Cost::Elementary, context)?;
        Ok(call.gives(call.argument.exp()))
    })
}

pub fn expm1(x: &Number, context: &Context) -> MathResult {
    through_origin(x, libm::expm1, || match exponent(x) {
        ..4 => apply(x, context, Ball::exp_m1),

        _ => Ok(exp(x, context)?.sub(&Number::ONE)),
    })
}

pub fn log(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::log, || match sign(x, context) {
        Ordering::Less => Err(MathError::Domain("a negative number has no logarithm")),
        Ordering::Equal => Err(MathError::Pole { ieee: f64::NEG_INFINITY }),
        _ if is_near_one(x) && !x.hybrid().exact.is_zero() => match x.sub(&Number::ONE) {
            excess if exponent(&excess) < -8 => log1p(&excess, context),
            _ => plain_log(x, context),
        },
        _ => plain_log(x, context),
    })
}

fn plain_log(x: &Number, context: &Context) -> MathResult {
    let call = Call::without_scale(x, Cost::Elementary, context)?;
    Ok(call.gives(call.argument.ln()))
}

pub fn log1p(x: &Number, context: &Context) -> MathResult {
    through_origin(x, libm::log1p, || match context.compare(x, &Number::fraction(-1, 2)) {
        Some(Ordering::Less) if exponent(x) > 1 => log(x, context),
        Some(Ordering::Less) => log(&x.add(&Number::ONE), context),
        _ => apply(x, context, Ball::ln_1p),
    })
}

/// A logarithm to another base. `power` finds a rational answer for a positive exact number.
fn log_to_base(
    x: &Number,
    ln_base: fn(&Context) -> MathResult,
    power: fn(&Number) -> Option<i64>,
    context: &Context,
) -> MathResult {
    match (x.is_exact() && x.signum() > 0).then(|| power(x)).flatten() {
        Some(power) => Ok(power.into()),
        None => Ok(log(x, context)?.div_nonzero(&ln_base(context)?)),
    }
}

pub fn log2(x: &Number, context: &Context) -> MathResult {
    let power = |x: &Number| {
        let (num, den) = nearly_whole(x.log10() * LOG2_10).map(|_| x.to_ratio())?;
        let twos =
            |n: &num_bigint::BigInt| n.magnitude().count_ones().is_one().then(|| n.bits() as i64);
        Some(twos(&num)? - twos(&den)?)
    };
    log_to_base(x, constants::ln_2, power, context)
}

pub fn log10(x: &Number, context: &Context) -> MathResult {
    let power = |x: &Number| {
        nearly_whole(x.log10()).filter(|&tens| x.total_cmp(&Number::ONE.times_ten_to(tens)).is_eq())
    };
    log_to_base(x, constants::ln_10, power, context)
}

/// The logarithm to any base. A fraction that it seems to be is tried as a power.
pub fn log_base(x: &Number, base: &Number, context: &Context) -> MathResult {
    let ratio = log(x, context)?.div(&log(base, context)?, context)?;
    let fraction = (x.is_exact() && base.is_exact()).then(|| simplest_within(&ratio.to_ball(0)));
    let gives_x = |fraction: &Number| {
        pow(base, fraction, context)
            .is_ok_and(|power| power.is_exact() && power.total_cmp(x).is_eq())
    };
    Ok(fraction.flatten().filter(gives_x).unwrap_or(ratio))
}

fn nearly_whole(estimate: f64) -> Option<i64> {
    let whole = libm::round(estimate);
    ((estimate - whole).abs() < 1e-4).then_some(whole as i64)
}
