//! The mathematical functions: the domain of each, its exact cases, and its formula on balls.
//!
//! Each is written once for every precision. None has a tolerance: its decisions are the context's.

pub mod bessel;
pub mod binary;
pub mod bits;
pub mod constants;
pub mod exponential;
pub mod hyperbolic;
pub mod integer;
pub mod inverse_trig;
pub mod power;
pub mod primes;
pub mod special;
#[cfg(test)]
mod tests;
pub mod trig;

use std::cmp::Ordering;

use crate::number::ball::{Argument, Ball, Bound};
use crate::number::exact::MathError;
use crate::number::precision::{Context, Cost};
use crate::number::value::{MathResult, Number, Origin, POWERS_OF_TEN};

/// Below this binary exponent, a function that is 1 at zero keeps that 1 exact.
const NEAR_ZERO: i64 = -26;

/// Evaluates a function: NaN and the infinities by `libm`, and anything else by `finite`.
fn evaluate(x: &Number, libm: fn(f64) -> f64, finite: impl FnOnce() -> MathResult) -> MathResult {
    match x.special() {
        None => finite(),
        Some(special) if libm(special).is_nan() && !special.is_nan() => {
            Err(MathError::Domain("the function has no value at this infinity"))
        }
        Some(special) => Ok(libm(special).into()),
    }
}

/// The same, for a function that is 0 at zero.
fn through_origin(
    x: &Number,
    libm: fn(f64) -> f64,
    finite: impl FnOnce() -> MathResult,
) -> MathResult {
    if x.is_zero() { Ok(Number::ZERO) } else { evaluate(x, libm, finite) }
}

/// How a finite number compares with zero.
fn sign(x: &Number, context: &Context) -> Ordering {
    context.sign(x).unwrap_or(Ordering::Equal)
}

/// About the binary exponent of a finite number. It picks among formulas that are all right.
fn exponent(x: &Number) -> i64 {
    x.hybrid().origin.size.exponent()
}

/// Whether a finite number is between about 1/2 and 2 in size, where its distance from 1 matters.
fn is_near_one(x: &Number) -> bool {
    matches!(exponent(x), -1 | 0)
}

/// A function of balls, applied to a finite number.
fn apply(x: &Number, context: &Context, function: impl FnOnce(&Ball) -> Ball) -> MathResult {
    let call = Call::new(x, Cost::Elementary, context)?;
    Ok(call.gives(function(&call.argument.ball)))
}

/// A finite argument at the precision of the pass, and what its results inherit.
struct Call {
    argument: Argument,
    origin: Origin,
}

impl Call {
    fn new(x: &Number, work: Cost, context: &Context) -> MathResult<Self> {
        let mut call = Self::without_scale(x, work, context)?;
        // A function's series hides terms that are powers of its argument, or of the inverse.
        call.origin.span = call.origin.span.max(call.origin.size.exponent().unsigned_abs());
        Ok(call)
    }

    /// For logarithms and powers, in which the size of the argument hides nothing.
    fn without_scale(x: &Number, work: Cost, context: &Context) -> MathResult<Self> {
        context.pass.charge(work, 1)?;
        let (bits, hybrid) = (context.pass.precision, x.hybrid());
        let fraction = x.as_fraction().and_then(|small| {
            let power = POWERS_OF_TEN.get(usize::from(small.scale.unsigned_abs()))?;
            match small.scale {
                0.. => Some((small.num.checked_mul(*power)?, small.den)),
                _ => Some((small.num, small.den.checked_mul(*power)?)),
            }
        });
        Ok(Self {
            argument: Argument { ball: hybrid.ball(bits).at(bits), fraction },
            origin: hybrid.origin,
        })
    }

    /// Gives an exact or partly exact angle all the bits that it has before the point, too.
    fn of_angle(x: &Number, work: Cost, context: &Context) -> MathResult<Self> {
        /// Reducing an angle takes pi to as many bits as the angle has: here, about a second's work.
        const MOST_BITS: i64 = 3_400_000;
        let mut call = Self::new(x, work, context)?;
        match call.argument.ball.top() {
            MOST_BITS.. => {
                context.distrust_if_wide(x);
                return Err(MathError::TooMuchWork("an angle of 1,000,000 digits"));
            }
            whole @ 32.. => {
                call.argument.ball =
                    x.hybrid().ball(context.pass.precision + whole as u64).into_owned()
            }
            _ => {}
        }
        Ok(call)
    }

    /// A result. If it may be zero, it agrees with zero no better than the argument is known.
    fn gives(&self, value: Ball) -> Number {
        let radius = self.argument.ball.radius();
        let mut size = self.origin.size.min(Bound::ONE);
        if value.sign().is_none() && !radius.is_zero() {
            size = size.min(value.radius() * (self.origin.size / radius));
        }
        Number::of_parts(Number::ZERO, value, Origin { size, ..self.origin })
    }
}
