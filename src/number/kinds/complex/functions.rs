//! The principal values of the elementary functions, from the real ones.
//!
//! The inverse functions follow Kahan, "Branch cuts for complex elementary functions" (1987), whose
//! formulas cancel nothing. A part that is 0 counts as +0, so a point on a cut takes the value from
//! above it, or from its right.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::number::exact::MathError;
use crate::number::functions::inverse_trig::atan2;
use crate::number::functions::{exponential, hyperbolic, power, trig};
use crate::number::precision::Context;
use crate::number::value::{MathResult, Number};

/// `y + xi`, or `i·conj z`. It turns an odd circular function into its hyperbolic twin, cuts and all.
fn swapped(z: &Number) -> Number {
    let (x, y) = z.re_im();
    Number::complex(y.clone(), x.clone())
}

pub fn abs(z: &Number, context: &Context) -> MathResult {
    let (x, y) = z.re_im();
    power::hypot(x, y, context)
}

pub fn arg(z: &Number, context: &Context) -> MathResult {
    let (x, y) = z.re_im();
    atan2(y, x, context)
}

pub fn cis(angle: &Number, context: &Context) -> MathResult {
    Ok(Number::complex(trig::cos(angle, context)?, trig::sin(angle, context)?))
}

pub fn exp(z: &Number, context: &Context) -> MathResult {
    let (x, y) = z.re_im();
    Ok(exponential::exp(x, context)?.mul(&cis(y, context)?))
}

pub fn log(z: &Number, context: &Context) -> MathResult {
    Ok(Number::complex(exponential::log(&abs(z, context)?, context)?, arg(z, context)?))
}

pub fn log_to_base(z: &Number, base: &Number, context: &Context) -> MathResult {
    log(z, context)?.div(&log(base, context)?, context)
}

pub fn sqrt(z: &Number, context: &Context) -> MathResult {
    let (x, y) = z.re_im();
    let larger = power::sqrt(&abs(z, context)?.add(&x.abs()).half(), context)?;
    if !context.is_true(z) {
        return Ok(Number::complex(larger.clone(), larger));
    }
    let is_below = context.is_less(y, &Number::ZERO);
    let smaller = y.half().div_nonzero(&larger);
    Ok(match x.is_negative() {
        true => Number::complex(smaller.negated_if(is_below), larger.negated_if(is_below)),
        false => Number::complex(larger, smaller),
    })
}

pub fn pow(base: &Number, exponent: &Number, context: &Context) -> MathResult {
    let is_zero = !context.is_true(base);
    // A real answer stays, though the principal value of a negative number's odd root is another.
    if let (Ok(x), Ok(y)) = (context.real(base), context.real(exponent))
        && (is_zero || context.is_less(&x, &Number::ZERO))
        && !(base.is_compound() && y.to_i64().is_some_and(i64::is_positive))
    {
        match power::pow(&x, &y, context) {
            Err(MathError::Domain(_)) => {}
            outcome => return outcome,
        }
    }
    if is_zero && context.is_complex(exponent) {
        return match context.is_less(&Number::ZERO, exponent.nominal()) {
            true => power::pow(&abs(base, context)?, exponent.nominal(), context),
            false => Err(MathError::DivisionByZero { ieee: f64::NAN }),
        };
    }
    // Square roots and products keep exact what can be.
    let is_short = exponent.is_exact() && (exponent.is_zero() || exponent.log10().abs() < 100.0);
    if let Some((num, den)) = is_short.then(|| exponent.to_ratio())
        && let Some(degree @ (1 | 2 | 4)) = den.to_u32()
    {
        let root = (0..degree.ilog2()).try_fold(base.clone(), |z, _| sqrt(&z, context))?;
        return whole_power(&root, &num, context);
    }
    exp(&log(base, context)?.mul(exponent), context)
}

/// By repeated squaring.
fn whole_power(base: &Number, times: &BigInt, context: &Context) -> MathResult {
    let base = if times.is_negative() { Number::ONE.div(base, context)? } else { base.clone() };
    if context.is_true(&base) {
        let digits = abs(&base, context)?.log10() * times.abs().to_f64().unwrap_or(f64::MAX);
        // Beside the unit circle a logarithm in doubles is all error, and each step is checked anyway.
        context.check_estimate(if times.bits() < 40 { digits.max(0.0) } else { 0.0 })?;
    }
    (0..times.bits()).rev().try_fold(Number::ONE, |power, bit| {
        let square = context.admit(Ok(power.mul(&power)))?;
        context.admit(Ok(if times.magnitude().bit(bit) { square.mul(&base) } else { square }))
    })
}

pub fn sin(z: &Number, context: &Context) -> MathResult {
    let (x, y) = z.re_im();
    let re = trig::sin(x, context)?.mul(&hyperbolic::cosh(y, context)?);
    Ok(Number::complex(re, trig::cos(x, context)?.mul(&hyperbolic::sinh(y, context)?)))
}

pub fn cos(z: &Number, context: &Context) -> MathResult {
    let (x, y) = z.re_im();
    let re = trig::cos(x, context)?.mul(&hyperbolic::cosh(y, context)?);
    Ok(Number::complex(re, trig::sin(x, context)?.mul(&hyperbolic::sinh(y, context)?).neg()))
}

/// With `t = tanh y` and `s = 1 - t²`, it is `(s sin x cos x + ti) / (s cos² x + t²)`, in which
/// nothing grows with `y`.
pub fn tan(z: &Number, context: &Context) -> MathResult {
    let (x, y) = z.re_im();
    let (t, cos) = (hyperbolic::tanh(y, context)?, trig::cos(x, context)?);
    let s_cos = Number::ONE.sub(&t).mul(&Number::ONE.add(&t)).mul(&cos);
    let divisor = s_cos.mul(&cos).add(&t.mul(&t));
    Number::complex(s_cos.mul(&trig::sin(x, context)?), t).div(&divisor, context)
}

pub fn sinh(z: &Number, context: &Context) -> MathResult {
    Ok(swapped(&sin(&swapped(z), context)?))
}

pub fn cosh(z: &Number, context: &Context) -> MathResult {
    Ok(cos(&swapped(z), context)?.conj())
}

pub fn tanh(z: &Number, context: &Context) -> MathResult {
    Ok(swapped(&tan(&swapped(z), context)?))
}

/// `√(1 - z)` and `√(1 + z)`. The first is taken from below the cut, where `z` is above it.
fn roots_beside_one(z: &Number, context: &Context) -> MathResult<[Number; 2]> {
    Ok([sqrt(&Number::ONE.sub(&z.conj()), context)?.conj(), sqrt(&Number::ONE.add(z), context)?])
}

pub fn asin(z: &Number, context: &Context) -> MathResult {
    let [less, more] = roots_beside_one(z, context)?;
    let re = atan2(z.re_im().0, less.mul(&more).re_im().0, context)?;
    Ok(Number::complex(re, hyperbolic::asinh(less.conj().mul(&more).re_im().1, context)?))
}

pub fn acos(z: &Number, context: &Context) -> MathResult {
    let [less, more] = roots_beside_one(z, context)?;
    let half = atan2(less.re_im().0, more.re_im().0, context)?;
    Ok(Number::complex(
        half.add(&half),
        hyperbolic::asinh(more.conj().mul(&less).re_im().1, context)?,
    ))
}

pub fn acosh(z: &Number, context: &Context) -> MathResult {
    let (less, more) = (sqrt(&z.sub(&Number::ONE), context)?, sqrt(&z.add(&Number::ONE), context)?);
    let half = atan2(less.re_im().1, more.re_im().0, context)?;
    Ok(Number::complex(
        hyperbolic::asinh(less.conj().mul(&more).re_im().0, context)?,
        half.add(&half),
    ))
}

/// `¼ log1p(4x / |1 - z|²) + ½ i atan2(2y, 1 - |z|²)`.
pub fn atanh(z: &Number, context: &Context) -> MathResult {
    let (x, y) = z.re_im();
    let (size, y_squared) = (x.abs(), y.mul(y));
    let gap = Number::ONE.sub(&size);
    let ratio = size.mul(&4.into()).div(&gap.mul(&gap).add(&y_squared), context);
    let re = exponential::log1p(&ratio.map_err(|_| MathError::Pole { ieee: f64::NAN })?, context)?;
    let im = atan2(&y.add(y), &gap.mul(&Number::ONE.add(&size)).sub(&y_squared), context)?;
    Ok(Number::complex(re.half().half().negated_if(x.is_negative()), im.half()))
}

pub fn asinh(z: &Number, context: &Context) -> MathResult {
    Ok(swapped(&asin(&swapped(z), context)?))
}

pub fn atan(z: &Number, context: &Context) -> MathResult {
    Ok(swapped(&atanh(&swapped(z), context)?))
}
