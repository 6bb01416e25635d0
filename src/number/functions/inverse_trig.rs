//! Inverse sine, cosine and tangent, in radians and in degrees.

use super::{TINY, along_slope, evaluate, through_origin};
use crate::number::{MathError, MathResult, Number, Wide};

/// The angle of the point `(x, y)`.
fn angle_of(y: Wide, x: Wide) -> Wide {
    if y.is_zero() || x.is_zero() {
        let sign = |value: Wide| value.to_dyadic().0.signum() as f64;
        return libm::atan2(sign(y), sign(x)).into();
    }
    let ratio = y / x;
    let angle = through_origin(ratio, libm::atan, |x, _| 1.0 / (1.0 + x * x));
    match (x.is_negative(), y.is_negative()) {
        (false, _) => angle,
        (true, false) => angle + Wide::PI,
        (true, true) => angle - Wide::PI,
    }
}

/// `sqrt(1 - x²)`, from the exact distances to ±1.
fn other_leg(x: &Number) -> MathResult<Wide> {
    let square = Number::ONE.sub(x).to_wide() * Number::ONE.add(x).to_wide();
    if square.is_negative() {
        return Err(MathError::Domain("the argument must be between -1 and 1"));
    }
    Ok(square.sqrt())
}

/// Whether the slope is still gentle enough to correct along.
fn is_central(x: Wide) -> bool {
    x.to_f64().abs() < 0.99
}

fn arcsine(x: &Number) -> MathResult<Wide> {
    match x.to_wide() {
        wide if is_central(wide) => {
            Ok(through_origin(wide, libm::asin, |x, _| 1.0 / libm::sqrt(1.0 - x * x)))
        }
        wide => Ok(angle_of(wide, other_leg(x)?)),
    }
}

fn arccosine(x: &Number) -> MathResult<Wide> {
    match x.to_wide() {
        wide if wide.exponent() < TINY => Ok(Wide::PI.scaled(-1)),
        wide if is_central(wide) => {
            Ok(along_slope(wide, libm::acos, |x, _| -1.0 / libm::sqrt(1.0 - x * x)))
        }
        wide => Ok(angle_of(other_leg(x)?, wide)),
    }
}

fn arctangent(x: &Number) -> Wide {
    angle_of(x.to_wide(), Wide::ONE)
}

pub fn asin(x: &Number) -> MathResult {
    evaluate(x, libm::asin, |x| arcsine(x).map(Number::from))
}

pub fn acos(x: &Number) -> MathResult {
    evaluate(x, libm::acos, |x| arccosine(x).map(Number::from))
}

pub fn atan(x: &Number) -> MathResult {
    evaluate(x, libm::atan, |x| Ok(arctangent(x).into()))
}

pub fn atan2(y: &Number, x: &Number) -> Number {
    let (y, x) = (y.settled(), x.settled());
    if y.special().is_some() || x.special().is_some() {
        let like = |n: &Number| n.special().unwrap_or(n.signum() as f64);
        return libm::atan2(like(&y), like(&x)).into();
    }
    angle_of(y.to_wide(), x.to_wide()).into()
}

/// The angle in degrees. It is rational only where twice the argument is one of `halves` (Niven's
/// theorem), and then it is whole.
fn in_degrees(radians: Wide, x: &Number, halves: &[i64]) -> Number {
    let degrees = radians * 180.0 / Wide::PI;
    match x.add(x).to_i64() {
        Some(twice) if halves.contains(&twice.saturating_abs()) => {
            degrees.to_nearest_integer().into()
        }
        _ => degrees.into(),
    }
}

pub fn asind(x: &Number) -> MathResult {
    evaluate(x, libm::asin, |x| Ok(in_degrees(arcsine(x)?, x, &[0, 1, 2])))
}

pub fn acosd(x: &Number) -> MathResult {
    evaluate(x, libm::acos, |x| Ok(in_degrees(arccosine(x)?, x, &[0, 1, 2])))
}

pub fn atand(x: &Number) -> MathResult {
    evaluate(x, |x| libm::atan(x).to_degrees(), |x| Ok(in_degrees(arctangent(x), x, &[0, 2])))
}
