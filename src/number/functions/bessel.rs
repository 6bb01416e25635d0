//! Bessel functions of integer order: orders 0 and 1 directly, the others by recurrence.

use std::f64::consts::FRAC_2_PI;

use num_traits::ToPrimitive;

use super::special::EULER_GAMMA;
use super::trig::Angle;
use super::{TINY, along_slope, evaluate, integer_of};
use crate::number::{MathError, MathResult, Number, Wide};

/// The recurrence takes a step for each order.
const HIGHEST_ORDER: u64 = 1_000_000;
/// From this binary exponent on, the phase needs exact reduction and two terms of Hankel's
/// expansion are enough.
const HANKEL_EXPONENT: i64 = 20;

/// The values at orders 0 and 1, or at any two orders in a row.
type Pair = (Wide, Wide);

/// `J` at orders 0 and 1, for positive `x`.
fn first_kind(x: &Number) -> MathResult<Pair> {
    Ok(match x.to_wide() {
        x if x.exponent() < TINY => (Wide::ONE, x.scaled(-1)),
        wide if wide.exponent() >= HANKEL_EXPONENT => hankel(x)?.0,
        x => pair_from_libm(x, libm::j0, libm::j1),
    })
}

/// `Y` at orders 0 and 1, for positive `x`.
fn second_kind(x: &Number) -> MathResult<Pair> {
    Ok(match x.to_wide() {
        x if x.exponent() < TINY => {
            ((x.scaled(-1).ln() + EULER_GAMMA) * FRAC_2_PI, Wide::from(-FRAC_2_PI) / x)
        }
        wide if wide.exponent() >= HANKEL_EXPONENT => hankel(x)?.1,
        x => pair_from_libm(x, libm::y0, libm::y1),
    })
}

fn pair_from_libm(x: Wide, zeroth: fn(f64) -> f64, first: fn(f64) -> f64) -> Pair {
    (
        along_slope(x, zeroth, |x, _| -first(x)),
        along_slope(x, first, |x, value| zeroth(x) - value / x),
    )
}

/// Both kinds at orders 0 and 1, for large `x`.
fn hankel(x: &Number) -> MathResult<(Pair, Pair)> {
    let angle = Angle::from_radians(x)?;
    let (sin, cos, x) = (angle.sin().to_wide(), angle.cos().to_wide(), x.to_wide());
    let (sum, difference, root) = (sin + cos, sin - cos, (Wide::PI * x).sqrt());
    let step = 0.125 / x.to_f64();
    let (p0, q0, p1, q1) = (1.0 - 4.5 * step * step, -step, 1.0 + 7.5 * step * step, 3.0 * step);
    Ok((
        ((sum * p0 - difference * q0) / root, (difference * p1 + sum * q1) / root),
        ((difference * p0 + sum * q0) / root, (difference * q1 - sum * p1) / root),
    ))
}

/// From orders 0 and 1 to `order` and the next.
fn recur(start: Pair, order: u64, x: Wide) -> Pair {
    let step = Wide::from(2.0) / x;
    (1..=order).fold(start, |(below, at), k| (at, at * step * k as f64 - below))
}

/// `J` at an order above `x`, where upward recurrence is unstable: the ratio to the next order by
/// its continued fraction, and the value from the Wronskian with `Y`.
fn first_kind_above(order: u64, x: &Number) -> MathResult<Wide> {
    let wide = x.to_wide();
    let depth = 30 + (12.0 * libm::cbrt(order as f64)) as u64;
    let ratio = (order + 1..=order + depth)
        .rev()
        .fold(Wide::ZERO, |ratio, k| Wide::ONE / (Wide::from(2.0 * k as f64) / wide - ratio));
    let (y, next_y) = recur(second_kind(x)?, order, wide);
    Ok(Wide::from(2.0) / (Wide::PI * wide * (ratio * y - next_y)))
}

/// Evaluates a function of an order's size, and gives it the sign of an odd negative order.
fn of_order(order: &Number, function: impl FnOnce(u64) -> MathResult) -> MathResult {
    if order.is_nan() {
        return Ok(Number::NAN);
    }
    let size = integer_of(order)?.magnitude().to_u64().filter(|&size| size <= HIGHEST_ORDER);
    let size = size.ok_or(MathError::TooMuchWork("an order of 1,000,000"))?;
    Ok(function(size)?.negated_if(order.is_negative() && size % 2 == 1))
}

pub fn jn(order: &Number, x: &Number) -> MathResult {
    of_order(order, |order| {
        evaluate(x, libm::j0, |x| {
            if x.is_zero() {
                return Ok(Number::truth(order == 0));
            }
            let size = x.abs();
            let value = match order > 1 && size < Number::integer(order) {
                true => first_kind_above(order, &size)?,
                false => recur(first_kind(&size)?, order, size.to_wide()).0,
            };
            Ok(Number::from(value).negated_if(x.is_negative() && order % 2 == 1))
        })
    })
}

pub fn yn(order: &Number, x: &Number) -> MathResult {
    of_order(order, |order| {
        evaluate(x, libm::y0, |x| match x.signum() {
            0 => Err(MathError::Pole { ieee: f64::NEG_INFINITY }),
            ..0 => Err(MathError::Domain("the argument must be positive")),
            _ => Ok(recur(second_kind(x)?, order, x.to_wide()).0.into()),
        })
    })
}
