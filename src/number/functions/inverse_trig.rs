//! Inverse sine, cosine and tangent, in radians and in degrees.

use std::cmp::Ordering;

use super::constants::pi;
use super::trig::to_degrees;
use super::{apply, evaluate, is_near_one, sign, through_origin};
use crate::number::ball::Ball;
use crate::number::exact::MathError;
use crate::number::precision::Context;
use crate::number::value::{MathResult, Number};

/// `acos |x|` from the exact distance to 1, if `x` is near enough for that to matter.
fn angle_from_axis(x: &Number, context: &Context) -> MathResult<Option<Number>> {
    match context.compare(&x.abs(), &Number::ONE) {
        Some(Ordering::Greater) => Err(MathError::Domain("the argument must be between -1 and 1")),
        // `acos(1 - t) ≤ 2√t`, as far as `t = 1`.
        Some(Ordering::Equal) => {
            Ok(Some(x.abs().sub(&Number::ONE).bounded_by(|size| size.sqrt().scaled(1))))
        }
        _ if is_near_one(x) && x.to_ball(0).sign().is_some() => {
            let angle = |gap: &Ball| (gap / (-gap.clone() + 2)).sqrt().atan().scaled(1);
            apply(&Number::ONE.sub(&x.abs()), context, angle).map(Some)
        }
        _ => Ok(None),
    }
}

pub fn asin(x: &Number, context: &Context) -> MathResult {
    through_origin(x, libm::asin, || match angle_from_axis(x, context)? {
        Some(angle) => Ok(pi(context)?.half().sub(&angle).negated_if(x.is_negative())),
        None => apply(x, context, |x| (x / (-x.square() + 1).sqrt()).atan()),
    })
}

pub fn acos(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::acos, || match angle_from_axis(x, context)? {
        Some(angle) if x.is_negative() => Ok(pi(context)?.sub(&angle)),
        Some(angle) => Ok(angle),
        None => Ok(pi(context)?.half().sub(&asin(x, context)?)),
    })
}

pub fn atan(x: &Number, context: &Context) -> MathResult {
    match x.special() {
        Some(_) => atan2(x, &Number::ONE, context),
        None => through_origin(x, libm::atan, || apply(x, context, Ball::atan)),
    }
}

/// The angle of the point `(x, y)`.
pub fn atan2(y: &Number, x: &Number, context: &Context) -> MathResult {
    if y.is_nan() || x.is_nan() {
        return Ok(Number::NAN);
    }
    let is_finite = y.special().is_none() && x.special().is_none();
    if is_finite && sign(x, context).is_gt() {
        return atan(&y.div_nonzero(x), context);
    }
    let (up, right) = (sign(y, context), sign(x, context));
    if is_finite && right.is_ne() {
        return Ok(atan(&y.div_nonzero(x), context)?.add(&pi(context)?.negated_if(up.is_lt())));
    }
    if is_finite && up.is_ne() {
        return Ok(pi(context)?
            .half()
            .negated_if(up.is_lt())
            .sub(&atan(&x.div_nonzero(y), context)?));
    }
    // At the origin or at an infinity it is a whole number of eighths of a turn.
    let like = |n: &Number, sign: Ordering| n.special().unwrap_or(f64::from(sign as i8));
    let eighths = libm::atan2(like(y, up), like(x, right)) / std::f64::consts::FRAC_PI_4;
    Ok(pi(context)?.mul(&Number::fraction(libm::round(eighths) as i64, 4)))
}

/// The angle in degrees. It is rational only where twice the argument is one of `halves` (Niven's
/// theorem), and then it is whole.
fn in_degrees(radians: &Number, x: &Number, halves: &[i64], context: &Context) -> MathResult {
    let degrees = to_degrees(radians, context)?;
    let is_whole = x.special().is_some_and(f64::is_infinite)
        || x.add(x).to_i64().is_some_and(|twice| halves.contains(&twice.saturating_abs()));
    Ok(if is_whole { Number::of_lent(degrees.to_ball(0).nearest_integer()) } else { degrees })
}

pub fn asind(x: &Number, context: &Context) -> MathResult {
    in_degrees(&asin(x, context)?, x, &[0, 1, 2], context)
}

pub fn acosd(x: &Number, context: &Context) -> MathResult {
    in_degrees(&acos(x, context)?, x, &[0, 1, 2], context)
}

pub fn atand(x: &Number, context: &Context) -> MathResult {
    in_degrees(&atan(x, context)?, x, &[0, 2], context)
}
