//! The exponential, and what is had from it by Newton's method: logarithms and roots.

use std::cmp::Ordering;
use std::f64::consts::{LN_2, LOG2_E};

use super::fixed_point::{self, KERNEL_BITS, Taylor};
use super::{Argument, Ball, Bound, Point, constants, series};

/// From here on, an argument is cut into bursts and not halved.
pub(super) const BURST_BITS: u64 = 25_000;
/// From `2^this` on, a power of `e` has an exponent that no word holds.
const BEYOND: i64 = 50;

/// How often to halve an argument, to balance the terms of its series against the doublings after.
pub(super) fn halvings(x: &Ball) -> i64 {
    let wanted =
        if x.precision() < BURST_BITS { libm::cbrt(x.precision() as f64) as i64 } else { 0 };
    (x.top() + wanted).max(0)
}

/// The magnitude of a midpoint below 1, in units of `2^-128` and within one of them.
pub(super) fn to_fixed_point(x: &Ball) -> u128 {
    u128::try_from(x.abs().mantissa_at(-128).0).unwrap_or(0)
}

/// A result of [`fixed_point::taylor`] as a ball.
pub(super) fn kernel(series: Taylor, z: u128, is_negative: bool, bits: u64) -> Ball {
    let sum = fixed_point::taylor(series, z, is_negative);
    Ball::new(sum >> 4, 4 - fixed_point::PLACES, bits).widened(Bound::two_to(-(KERNEL_BITS as i64)))
}

fn exp_series(x: &Point, bits: u64) -> Ball {
    series::sum(x, bits, |k| (1, k))
}

impl Ball {
    /// `|e^(m + t) - e^m| ≤ e^m (e^|t| - 1)`.
    pub fn exp(&self) -> Self {
        if self.top() > BEYOND {
            return self.exp_beyond_range();
        }
        let (midpoint, radius) = match self.precision() {
            ..=KERNEL_BITS => self.exp_inline(),
            _ => (self.exp_at_midpoint(), self.radius()),
        };
        let error = midpoint.upper_bound() * radius.exp_m1();
        midpoint.widened(error)
    }

    /// What is too small for an exponent is known only to be positive, and below `2^x` for the
    /// greatest `x` in the ball. With a relative radius under a half, that is below `-2^(BEYOND - 1)`.
    fn exp_beyond_range(&self) -> Self {
        match self.sign() {
            Some(Ordering::Less) if self.relative_radius().exponent() < -1 => {
                Self::below(-(1 << (BEYOND - 1)), self.precision())
            }
            _ => Self::unknown(self.precision()),
        }
    }

    /// `2^k e^r` at the midpoint of `r = x - k ln 2`, and the radius of `r`.
    fn exp_inline(&self) -> (Self, Bound) {
        let (mut rest, mut twos) = (self.clone(), 0);
        // A double's estimate of a huge `k` may be off by a few.
        while rest.size() > Bound::from(0.35) {
            twos += libm::round(rest.to_f64() * LOG2_E) as i64;
            rest = self - constants::ln_2(0) * twos;
        }
        let power = kernel(
            Taylor::Exp,
            to_fixed_point(&rest),
            rest.midpoint_sign().is_lt(),
            self.precision(),
        );
        (power.scaled(twos), rest.radius())
    }

    fn exp_at_midpoint(&self) -> Self {
        let halvings = halvings(self);
        // Each squaring doubles the relative error.
        let bits = self.precision() + halvings as u64 + 8;
        let small = self.midpoint().scaled(-halvings);
        let power = match bits < BURST_BITS || small.is_tiny() {
            true => exp_series(&Point::midpoint_of(&small), bits),
            false => {
                series::combined(&series::bursts(&small), &|x| exp_series(x, bits), |a, b| a * b)
            }
        };
        (0..halvings).fold(power, |power, _| power.square()).at(self.precision())
    }

    /// `e^x - 1`, with as many good bits near zero. There the slope is within `e^|x|`.
    pub fn exp_m1(&self) -> Self {
        if !self.is_tiny() {
            return (self.at(self.precision() + self.leading_zeros()).exp() - 1)
                .at(self.precision());
        }
        let ratio = series::sum(&Point::midpoint_of(self), self.precision(), |k| (1, k + 1));
        let slope = self.upper_bound().exp_m1() + Bound::ONE;
        (ratio.at(self.precision()) * self.midpoint()).widened(self.radius() * slope)
    }

    /// How many binary places before the first digit are zero.
    pub(super) fn leading_zeros(&self) -> u64 {
        self.top().min(0).unsigned_abs()
    }

    /// A rough value of a function, to start Newton's method from: `seed` for a short ball, and the
    /// function itself at a sixteenth of the precision for a long one.
    pub(super) fn first_guess(&self, function: fn(&Self) -> Self, seed: impl Fn() -> f64) -> Self {
        match self.precision() {
            ..=KERNEL_BITS => Self::of_double(seed(), self.precision()),
            bits => function(&self.at((bits / 16).max(64))).midpoint().at(bits),
        }
    }

    /// For any `y`, `ln x = y + 2 atanh((x - e^y) / (x + e^y))`, which is a short series when `y` is
    /// near. With `ρ` for the relative radius, `|ln(1 ± ρ)| ≤ ρ / (1 - ρ)`.
    pub fn ln(&self) -> Self {
        if self.midpoint_sign().is_le() {
            return Self::unknown(self.precision());
        }
        let excess = self.midpoint() - 1;
        let midpoint = if excess.is_tiny() {
            excess.ln_1p()
        } else {
            let x = self.midpoint().at(self.precision() + excess.leading_zeros());
            let guess = x.first_guess(Self::ln, || x.size().log2() * LN_2);
            let power = guess.exp();
            let step = series::odd_powers(&((&x - &power) / (&x + &power)), false);
            (guess + step.scaled(1)).at(self.precision())
        };
        midpoint.widened(self.relative_radius() * self.relative_radius().growth())
    }

    /// `ln(1 + x)`, with as many good bits near zero.
    pub fn ln_1p(&self) -> Self {
        if !self.is_tiny() {
            return (self.at(self.precision() + self.leading_zeros()) + 1)
                .ln()
                .at(self.precision());
        }
        let midpoint = self.midpoint();
        let logarithm = series::odd_powers(&(&midpoint / (&midpoint + 2)), false).scaled(1);
        logarithm.widened(self.radius() * self.upper_bound().growth())
    }

    /// The root of a positive ball. For any `y`, and `δ = x / yⁿ - 1`, the root is `y (1 + δ)^(1/n)`,
    /// and that power is within `δ²` of `1 + δ/n` while `|δ| ≤ 1/2`.
    pub fn root(&self, degree: u32) -> Self {
        if degree == 2 {
            return self.sqrt();
        }
        if self.precision() <= 4 * KERNEL_BITS {
            return (self.ln() / i64::from(degree)).exp();
        }
        let guess = self.at(self.precision() / 2 + 64).root(degree).midpoint().at(self.precision());
        let excess = self / guess.pow(degree.into()) - 1;
        let size = excess.upper_bound();
        let error = if size.exponent() < -1 { size * size } else { Bound::INFINITE };
        &guess + &guess * (excess / i64::from(degree)).widened(error)
    }
}

impl Argument {
    pub fn exp(&self) -> Ball {
        let bits = self.ball.precision();
        match self.short() {
            // A small result needs more places.
            Some(x) => exp_series(&x, bits + 100).at(bits),
            None => self.ball.exp(),
        }
    }

    /// For a short fraction `2^k · a/b`, with `a/b` near 1, it is `k ln 2 + 2 atanh((a - b)/(a + b))`.
    pub fn ln(&self) -> Ball {
        let bits = self.ball.precision();
        let is_short =
            |&(num, den): &(i64, i64)| bits > series::SPLITTING_BITS && num.max(den) < 1 << 16;
        let Some((num, den)) = self.fraction.filter(is_short) else { return self.ball.ln() };
        let twos = libm::round(self.ball.size().log2()) as i64;
        let (a, b) = (i128::from(num) << (-twos).max(0), i128::from(den) << twos.max(0));
        let common = num_integer::gcd(a - b, a + b);
        let near = constants::atanh_of((a - b) / common, (a + b) / common, bits).scaled(1);
        if twos == 0 { near.at(bits) } else { near.at(bits) + constants::ln_2(bits) * twos }
    }
}
