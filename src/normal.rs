//! The standard normal distribution.

use std::cmp::Ordering;

use crate::number::functions::exponential::log;
use crate::number::functions::power::sqrt;
use crate::number::functions::special::{erf, erfc};
use crate::number::{Context, MathError, MathResult, Number};
use crate::solve::root_of;

fn root_half(context: &Context) -> MathResult {
    sqrt(&Number::fraction(1, 2), context)
}

pub fn cdf(x: &Number, context: &Context) -> MathResult {
    Ok(erfc(&x.neg().mul(&root_half(context)?), context)?.half())
}

pub fn quantile(p: &Number, context: &Context) -> MathResult {
    let Some(side) = context.compare(p, &Number::fraction(1, 2)) else { return Ok(Number::NAN) };
    let (tail, centre) =
        (if side.is_lt() { p.clone() } else { Number::ONE.sub(p) }, p.add(p).sub(&Number::ONE));
    let scale = root_half(context)?;
    let size = match context.sign(&tail) {
        // Its slope at the middle is √(2π) times that of `p`, and so under twice that of `centre`.
        _ if side.is_eq() => return Ok(centre.bounded_by(|size| size.scaled(1))),
        Some(Ordering::Less) => return Err(MathError::Domain("a probability is from 0 to 1")),
        Some(Ordering::Equal) => {
            return Err(MathError::Pole { ieee: f64::from(side as i8) * f64::INFINITY });
        }
        // Between the quartiles it is from 1.25 to 1.35 times the share that lies nearer the middle.
        _ if tail.log10() > -0.6 => {
            let share = centre.abs();
            let excess = |x: &Number| Ok(erf(&x.mul(&scale), context)?.sub(&share));
            root_of(excess, [&share, &share.add(&share)], context)?
        }
        // A tail is below `exp(-x²/2)`, and its logarithm is nearly a parabola, which secants like.
        _ => {
            let target = log(&tail.add(&tail), context)?;
            let beyond = Number::from(libm::sqrt(-5.0 * tail.log10()) as i64 + 1);
            let excess =
                |x: &Number| Ok(log(&erfc(&x.mul(&scale), context)?, context)?.sub(&target));
            root_of(excess, [&Number::ZERO, &beyond], context)?
        }
    };
    Ok(size.negated_if(side.is_lt()))
}
