//! The error function and its complement.

use std::f64::consts::{FRAC_2_SQRT_PI, LOG2_E};

use super::{Argument, Ball, Bound, Point, constants, series};

/// `erf x = 2x/√π · Σ (-x²)ᵏ / (k! (2k + 1))`, whose steps only fall.
fn erf_at(x: &Point, bits: u64) -> Ball {
    let sum = series::sum(&x.negated_square(), bits + 8, |k| (2 * k - 1, k * (2 * k + 1)));
    (sum.at(bits) * x.to_ball(bits)).scaled(1) / constants::pi(bits).sqrt()
}

/// For positive `x`. The asymptotic series `e^(-x²)/(x√π) · Σ (2k - 1)!! / (-2x²)ᵏ` errs by less
/// than the first term left out, and its terms fall by halves to below `2^(-x²)`.
fn erfc_at(x: &Point, bits: u64) -> Ball {
    let square = x.negated_square();
    let size = square.to_ball(0).size();
    if size.to_f64() < bits as f64 + 8.0 {
        return (-erf_at(x, bits + (size.to_f64() * LOG2_E) as u64 + 8) + 1).at(bits);
    }
    let sum = series::sum(&square.recip().scaled(-1), bits, |k| (2 * k - 1, 1));
    let bell = square.to_ball(bits + size.exponent().min(64) as u64).exp();
    (sum * bell).at(bits) / (x.to_ball(bits) * constants::pi(bits).sqrt())
}

/// What the radius can do: the slope of both functions is `2/√π · e^(-x²)` in size.
fn shift(x: &Argument, radius: Bound) -> Bound {
    if radius.is_zero() {
        return radius;
    }
    let bell = (-x.ball.at(64).square()).exp().upper_bound().min(Bound::ONE);
    (radius * bell * Bound::from(FRAC_2_SQRT_PI)).min(Bound::two_to(1))
}

/// For a moderate `x`; [`erfc_of_size`] serves the rest.
pub fn erf(x: &Argument) -> Ball {
    let (midpoint, radius) = x.split();
    erf_at(&midpoint, x.ball.precision()).widened(shift(x, radius))
}

/// `erfc` of the argument or its negative, whichever has the positive midpoint.
pub fn erfc_of_size(x: &Argument) -> Ball {
    let (midpoint, radius) = x.split();
    let value = erfc_at(&midpoint.abs(), x.ball.precision());
    // From `x = 2^26` on, `e^(-x²)` is below what an exponent holds, all across the ball.
    if x.ball.top() > 27 && x.ball.relative_radius().exponent() < -1 {
        (-x.ball.midpoint().scaled(-1).square()).exp()
    } else {
        value.widened(shift(x, radius))
    }
}
