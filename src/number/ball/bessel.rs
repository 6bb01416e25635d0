//! Bessel functions of whole order, at a positive argument.
//!
//! Small arguments take the power series. Large ones take Hankel's expansion at orders 0 and 1,
//! and the recurrence from there. The formulas are those of the NIST handbook, chapter 10.

use std::ops::Range;

use super::{Argument, Ball, Bound, Point, constants, gamma, series};
use crate::interrupt;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    First,
    Second,
}

/// The values at two orders in a row.
type Pair = [Ball; 2];

/// The function of the argument or its negative, whichever has the positive midpoint.
///
/// The values `u` at this order and the next obey `u' = [n/x, -1; 1, -(n + 1)/x] u`, so by
/// Grönwall's inequality a move by `r` changes them by at most `max|u| (e^(Lr) - 1)`, where
/// `L = 1 + (n + 1)/x`.
pub fn bessel(kind: Kind, order: u64, x: &Argument, bits: u64) -> Ball {
    let (midpoint, radius) = x.split();
    let midpoint = midpoint.abs();
    let value = at(kind, order, &midpoint, bits).at(bits);
    if radius.is_zero() {
        return value;
    }
    let spread = x.ball.relative_radius();
    let rate = radius + Bound::from((order + 1) as f64) * spread * spread.growth();
    let error =
        value.upper_bound().max(at(kind, order + 1, &midpoint, 32).upper_bound()) * rate.exp_m1();
    // The first kind never has a slope above 1.
    value.widened(if kind == Kind::First { error.min(radius) } else { error })
}

/// `J₀ - 1`, for a ball within ±1. The slope `J₁` is there at most `|x|`.
pub fn first_below_one(x: &Ball) -> Ball {
    let z = Point::midpoint_of(x).scaled(-1).negated_square();
    let ratio = series::sum(&z, x.precision(), |k| (1, (k + 1) * (k + 1)));
    (ratio.at(x.precision()) * z.to_ball(x.precision())).widened(x.radius() * x.upper_bound())
}

fn at(kind: Kind, order: u64, x: &Point, bits: u64) -> Ball {
    let bits = bits + 4 * u64::from(order.max(1).ilog2());
    let size = x.to_ball(0).to_f64();
    let is_large = size > bits as f64 / 2.0 + 8.0;
    let start = |kind, order| match kind {
        _ if is_large => hankel(kind, order, x, bits),
        Kind::First => first_by_series(order, x, bits),
        Kind::Second => second_by_series(order, x, bits),
    };
    if order <= 1 || (kind == Kind::First && !is_large) {
        return start(kind, order);
    }
    let step = x.recip().scaled(1).to_ball(bits);
    let climb = |kind| applied(&recurrence(1..order + 1, &step), &[start(kind, 0), start(kind, 1)]);
    if kind == Kind::Second || order as f64 <= size * (1.0 + 1e-9) {
        let [value, _] = climb(kind);
        return value;
    }
    // Above `x` the first kind falls, and the recurrence would drown it. The Wronskian gives it.
    let [y, next_y] = climb(Kind::Second);
    &step / (constants::pi(bits) * (falling_ratio(order, &step) * y - next_y))
}

/// `Jₙ = (x/2)ⁿ / n! · Σ (-x²/4)ᵏ / (k! (n + 1) … (n + k))`.
fn first_by_series(order: u64, x: &Point, bits: u64) -> Ball {
    let (half, n) = (x.clone().scaled(-1), i128::from(order));
    // The factor before the sum is below `e^(x/2)`, and the sum is as much smaller.
    let goal = bits + 8 + if order > 1 { half.to_ball(0).to_f64() as u64 * 2 } else { 8 };
    let sum = series::sum(&half.negated_square(), goal, |k| (1, k * (n + k)));
    sum.at(bits) * half.to_ball(bits).pow(order) / factorial(order, bits)
}

fn factorial(n: u64, bits: u64) -> Ball {
    if n <= bits {
        return (2..=n as i64).fold(Ball::new(1, 0, bits), |product, k| product * k);
    }
    let next = n as i64 + 1;
    let gamma =
        gamma::gamma(&Argument { ball: Ball::new(next, 0, bits), fraction: Some((next, 1)) });
    gamma.exponent.exp() * gamma.factor
}

/// For orders 0 and 1, with `tₖ` the terms of `Jₙ` and `H` the harmonic numbers:
/// `π Yₙ = 2 (ln(x/2) + γ) Jₙ - Σ (Hₖ + Hₙ₊ₖ) tₖ - 2n/x`.
fn second_by_series(order: u64, x: &Point, bits: u64) -> Ball {
    let (half, n) = (x.clone().scaled(-1), i128::from(order));
    let (plain, weighted) = series::weighted_sums(
        &half.negated_square(),
        bits + 16,
        |k| (1, k * (n + k)),
        |k| (2 * k + n, k * (n + k)),
    );
    let (half, n) = (half.to_ball(bits), order as i64);
    let logarithm = (half.ln() + constants::euler(bits)).scaled(1) - n;
    let sums = logarithm * plain.at(bits) - weighted.at(bits);
    (sums * half.pow(order) - half.recip() * n) / constants::pi(bits)
}

/// For orders 0 and 1: `√(2/πx) (P cos ω - Q sin ω)`, and `P sin ω + Q cos ω` for the second kind,
/// with `ω = x - nπ/2 - π/4`. Each of `P` and `Q` errs by less than the first term left out, and
/// their terms fall by halves to below `2^(-2x)`.
fn hankel(kind: Kind, order: u64, x: &Point, bits: u64) -> Ball {
    let (inverse, mu) = (x.recip().scaled(-3), 4 * i128::from(order));
    let factor = move |k: i128| mu - (2 * k - 1) * (2 * k - 1);
    let [p, q] = [0, 1].map(|odd| {
        let steps =
            |k| (factor(2 * k + odd - 1) * factor(2 * k + odd), (2 * k + odd - 1) * (2 * k + odd));
        series::sum(&inverse.negated_square(), bits, steps).at(bits)
    });
    let q = q * inverse.to_ball(bits) * factor(1) as i64;
    let rough = x.to_ball(bits);
    let whole_bits = (rough.top().max(0) as u64).saturating_sub(12);
    let (sin, cos) = x.to_ball(bits + whole_bits).sin_cos_to(bits);
    // These are `√2` times the sine and the cosine of `x - π/4`. The second kind lags by a quarter.
    let lag = order as u8 + u8::from(kind == Kind::Second);
    let (sin, cos) = Ball::turned((&sin - &cos, sin + cos), 4 - lag);
    (p * cos - q * sin) / (constants::pi(bits) * rough).sqrt()
}

/// The columns of the matrix that takes the pair at `orders.start - 1` to that at `orders.end - 1`,
/// by `uₖ₊₁ = k · step · uₖ - uₖ₋₁`. Step by step, the radii would grow even where the values do not.
fn recurrence(orders: Range<u64>, step: &Ball) -> [Pair; 2] {
    if orders.end - orders.start <= 8 || interrupt::is_requested() {
        return [[1, 0], [0, 1]].map(|unit| {
            let start = unit.map(Ball::from);
            orders.clone().take(8).fold(start, |[below, at], k| {
                let next = &at * step * k as i64 - below;
                [at, next]
            })
        });
    }
    let middle = orders.start.midpoint(orders.end);
    let later = recurrence(middle..orders.end, step);
    recurrence(orders.start..middle, step).map(|column| applied(&later, &column))
}

fn applied([left, right]: &[Pair; 2], [x, y]: &Pair) -> Pair {
    [0, 1].map(|row| &left[row] * x + &right[row] * y)
}

/// `Jₙ₊₁ / Jₙ`, for an order above `x`. Every such ratio is between 0 and 1, and going down from a
/// high order shrinks that doubt by the square of the ratio at each step.
fn falling_ratio(order: u64, step: &Ball) -> Ball {
    let (mut last, mut gained, rough) = (order, 0.0, step.to_f64() / 2.0);
    while gained < step.precision() as f64 {
        last += 1;
        gained += 2.0 * libm::acosh((last as f64 * rough).max(1.0)) * std::f64::consts::LOG2_E;
    }
    // Each ratio rises with the next, so the true one lies between those that 0 and 1 lead to.
    let [low, high] = [0, 1].map(|end| {
        (order + 1..=last + 8)
            .rev()
            .fold(Ball::from(end), |ratio, k| (step * k as i64 - ratio).recip())
    });
    let gap = (high - &low).upper_bound();
    low.widened(gap)
}
