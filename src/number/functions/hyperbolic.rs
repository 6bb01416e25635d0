//! The hyperbolic functions and their inverses, in forms that cancel nothing near zero.

use std::cmp::Ordering;

use super::exponential::exp;
use super::{NEAR_ZERO, apply, evaluate, exponent, is_near_one, through_origin};
use crate::number::ball::Ball;
use crate::number::exact::MathError;
use crate::number::precision::Context;
use crate::number::value::{MathResult, Number};

/// With `u = e^x - 1`, `sinh x = (u + u / (u + 1)) / 2`.
fn small_sinh(x: &Ball) -> Ball {
    let excess = x.exp_m1();
    (&excess / (&excess + 1) + excess).scaled(-1)
}

/// `(e^x + e^-x) / 2`, or their difference.
fn half_sum(x: &Number, subtracts: bool, context: &Context) -> MathResult {
    let power = exp(&x.abs(), context)?;
    let sum = power.add(&Number::ONE.div_nonzero(&power).negated_if(subtracts));
    Ok(sum.half().negated_if(subtracts && x.is_negative()))
}

pub fn sinh(x: &Number, context: &Context) -> MathResult {
    through_origin(x, libm::sinh, || match exponent(x) {
        ..0 => apply(x, context, small_sinh),
        _ => half_sum(x, true, context),
    })
}

pub fn cosh(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::cosh, || match exponent(x) {
        _ if x.is_zero() => Ok(Number::ONE),
        ..NEAR_ZERO => {
            let excess =
                apply(x, context, |x| small_sinh(&x.clone().scaled(-1)).square().scaled(1))?;
            Ok(Number::ONE.add(&excess))
        }
        _ => half_sum(x, false, context),
    })
}

pub fn tanh(x: &Number, context: &Context) -> MathResult {
    through_origin(x, libm::tanh, || {
        if exponent(x) < 3 {
            return apply(x, context, |x| {
                let excess = x.clone().scaled(1).exp_m1();
                &excess / (&excess + 2)
            });
        }
        let shortfall = apply(&x.negated_if(x.is_negative()), context, |size| {
            let power = (-size.clone().scaled(1)).exp();
            (&power / (&power + 1)).scaled(1)
        })?;
        Ok(Number::ONE.sub(&shortfall).negated_if(x.is_negative()))
    })
}

pub fn asinh(x: &Number, context: &Context) -> MathResult {
    through_origin(x, libm::asinh, || {
        apply(x, context, |x| {
            let (size, square) = (x.abs(), x.square());
            (&square / ((&square + 1).sqrt() + 1) + size)
                .ln_1p()
                .negated_if(x.midpoint_sign().is_lt())
        })
    })
}

pub fn acosh(x: &Number, context: &Context) -> MathResult {
    let of_excess = |above: &Ball| ((above * (above + 2)).sqrt() + above).ln_1p();
    evaluate(x, libm::acosh, || match context.compare(x, &Number::ONE) {
        Some(Ordering::Less) => Err(MathError::Domain("the argument must be at least 1")),
        // `acosh(1 + t) ≤ √(2t)`.
        Some(Ordering::Equal) => Ok(x.sub(&Number::ONE).bounded_by(|size| size.scaled(1).sqrt())),
        _ if is_near_one(x) => apply(&x.sub(&Number::ONE), context, of_excess),
        _ => apply(x, context, |x| of_excess(&(x - 1))),
    })
}

pub fn atanh(x: &Number, context: &Context) -> MathResult {
    through_origin(x, libm::atanh, || match context.compare(&x.abs(), &Number::ONE) {
        Some(Ordering::Greater) => Err(MathError::Domain("the argument must be between -1 and 1")),
        Some(Ordering::Equal) => Err(MathError::Pole { ieee: x.signum() as f64 * f64::INFINITY }),
        _ if is_near_one(x) => {
            let size =
                apply(&Number::ONE.sub(&x.abs()), context, |gap| ((-gap.clone() + 2) / gap).ln())?;
            Ok(size.half().negated_if(x.is_negative()))
        }
        _ => apply(x, context, |x| (x / (-x.clone() + 1)).scaled(1).ln_1p().scaled(-1)),
    })
}
