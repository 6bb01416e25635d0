//! The hyperbolic functions and their inverses.

use super::exponential::exp_wide;
use super::{along_slope, evaluate, through_origin};
use crate::number::{Context, MathError, MathResult, Number, Wide};

/// From here on `e^-x` is lost beside `e^x`.
const ONE_SIDED: f64 = 40.0;

fn half_exp(x: &Number, context: &Context) -> MathResult {
    Ok(exp_wide(x.to_wide().abs(), context)?.scaled(-1).into())
}

pub fn sinh(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::sinh, |x| match x.to_wide() {
        wide if wide.to_f64().abs() > ONE_SIDED => {
            Ok(half_exp(x, context)?.negated_if(x.is_negative()))
        }
        wide => Ok(through_origin(wide, libm::sinh, |x, _| libm::cosh(x)).into()),
    })
}

pub fn cosh(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::cosh, |x| match x.to_wide() {
        wide if wide.is_zero() => Ok(Number::ONE),
        wide if wide.to_f64().abs() > ONE_SIDED => half_exp(x, context),
        wide => Ok(along_slope(wide, libm::cosh, |x, _| libm::sinh(x)).into()),
    })
}

pub fn tanh(x: &Number) -> MathResult {
    evaluate(x, libm::tanh, |x| {
        Ok(through_origin(x.to_wide(), libm::tanh, |_, value| 1.0 - value * value).into())
    })
}

/// `ln(1 + excess)`, for any `excess` above -1.
fn ln_above_one(excess: Wide) -> Wide {
    if excess.exponent() < -2 { excess.ln_1p() } else { (excess + 1.0).ln() }
}

pub fn asinh(x: &Number) -> MathResult {
    evaluate(x, libm::asinh, |x| {
        let size = x.to_wide().abs();
        let excess = size + size * size / ((size * size + 1.0).sqrt() + 1.0);
        Ok(Number::from(ln_above_one(excess)).negated_if(x.is_negative()))
    })
}

pub fn acosh(x: &Number) -> MathResult {
    evaluate(x, libm::acosh, |x| {
        let above = match x.to_wide() {
            wide if wide.exponent() == 0 => x.sub(&Number::ONE).to_wide(),
            wide => wide - 1.0,
        };
        if above.is_negative() {
            return Err(MathError::Domain("the argument must be at least 1"));
        }
        Ok(ln_above_one(above + (above * (above + 2.0)).sqrt()).into())
    })
}

pub fn atanh(x: &Number) -> MathResult {
    evaluate(x, libm::atanh, |x| {
        let size = x.to_wide().abs();
        let gap = if matches!(size.exponent(), -1 | 0) {
            Number::ONE.sub(&x.abs()).to_wide()
        } else {
            Wide::ONE - size
        };
        if gap.is_zero() {
            return Err(MathError::Pole { ieee: x.signum() as f64 * f64::INFINITY });
        }
        if gap.is_negative() {
            return Err(MathError::Domain("the argument must be between -1 and 1"));
        }
        Ok(Number::from(ln_above_one(size.scaled(1) / gap).scaled(-1)).negated_if(x.is_negative()))
    })
}
