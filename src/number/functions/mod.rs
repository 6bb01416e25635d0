//! The mathematical functions.
//!
//! Each gives a rational answer exactly. Otherwise it is accurate for its argument as given, not
//! for the nearest double: `libm` supplies the value at that double, and the function corrects for
//! the rest by its slope, or first subtracts exactly where the answer hangs on a small difference.

pub mod bessel;
pub mod binary;
pub mod exponential;
pub mod hyperbolic;
pub mod integer;
pub mod inverse_trig;
mod pi;
pub mod power;
pub mod special;
pub mod trig;

use super::{MathError, MathResult, Number, Wide};

/// Below this binary exponent, the second term of a function's series is lost in rounding.
const TINY: i64 = -60;

/// Evaluates a function: NaN and the infinities by `libm`, anything else settled and by `finite`.
fn evaluate(
    x: &Number,
    libm: fn(f64) -> f64,
    finite: impl FnOnce(&Number) -> MathResult,
) -> MathResult {
    match x.special() {
        None => finite(&x.settled()),
        Some(special) if libm(special).is_nan() && !special.is_nan() => {
            Err(MathError::Domain("the function has no value at this infinity"))
        }
        Some(special) => Ok(libm(special).into()),
    }
}

/// `function(x)` from its value and its slope at the nearest double. The slope is given that
/// double and the value.
fn along_slope(x: Wide, function: fn(f64) -> f64, slope: impl FnOnce(f64, f64) -> f64) -> Wide {
    let (double, rest) = x.split();
    let value = function(double);
    if rest == 0.0 { value.into() } else { Wide::from(value) + slope(double, value) * rest }
}

/// As [`along_slope`], for a function that is `x` itself near zero, even below double range.
fn through_origin(x: Wide, function: fn(f64) -> f64, slope: impl FnOnce(f64, f64) -> f64) -> Wide {
    if x.exponent() < TINY { x } else { along_slope(x, function, slope) }
}

/// The integer that a number is, within noise.
fn integer_of(x: &Number) -> MathResult<num_bigint::BigInt> {
    x.settled().to_integer().ok_or(MathError::NotInteger)
}
