//! The exponential, and what is had from it by Newton's method: logarithms and roots.

use std::cmp::Ordering;
use std::f64::consts::{LN_2, LOG2_E};

use super::word::{self, KERNEL_BITS, Taylor};
use super::{Argument, Ball, Bound, Point, constants, series};

/// From here on, an argument is cut into bursts and not halved.
pub(super) const BURST_BITS: u64 = 25_000;
/// From `2^this` on, a power of `e` has an exponent that no word holds.
const BEYOND: i64 = 50;

/// How often to halve an argument, to balance the terms of its series against the doublings after.
pub(super) fn halvings(x: &Ball) -> i64 {
    let wanted = if x.bits() < BURST_BITS { libm::cbrt(x.bits() as f64) as i64 } else { 0 };
    (x.top() + wanted).max(0)
}

/// The magnitude of a midpoint below 1, in units of `2^-128` and within one of them.
pub(super) fn fraction_word(x: &Ball) -> u128 {
    u128::try_from(x.abs().units_at(-128).0).unwrap_or(0)
}

/// A result of [`word::taylor`] as a ball.
pub(super) fn kernel(series: Taylor, z: u128, is_negative: bool, bits: u64) -> Ball {
    let sum = word::taylor(series, z, is_negative);
    Ball::new(sum >> 4, 4 - word::PLACES, bits).widened(Bound::two_to(-(KERNEL_BITS as i64)))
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
        let (centre, radius) = match self.bits() {
            ..=KERNEL_BITS => self.exp_in_words(),
            _ => (self.exp_of_centre(), self.radius()),
        };
        let error = centre.reach() * radius.exp_m1();
        centre.widened(error)
    }

    /// What is too small for an exponent is still known to be positive. It stands for all such
    /// values: only its sign is ever used, since the limits refuse it as a result.
    fn exp_beyond_range(&self) -> Self {
        match self.sign() {
            Some(Ordering::Less) => {
                let twos = -(1 << (BEYOND - 1));
                Self::new(1, twos, self.bits()).widened(Bound::two_to(twos - 1))
            }
            _ => Self::unknown(self.bits()),
        }
    }

    /// `2^k e^r` at the midpoint of `r = x - k ln 2`, and the radius of `r`.
    fn exp_in_words(&self) -> (Self, Bound) {
        let (mut rest, mut twos) = (self.clone(), 0);
        // A double's estimate of a huge `k` may be off by a few.
        while rest.size() > Bound::from(0.35) {
            twos += libm::round(rest.to_f64() * LOG2_E) as i64;
            rest = self - constants::ln_2(0) * twos;
        }
        let power = kernel(Taylor::Exp, fraction_word(&rest), rest.leaning().is_lt(), self.bits());
        (power.scaled(twos), rest.radius())
    }

    fn exp_of_centre(&self) -> Self {
        let halvings = halvings(self);
        // Each squaring doubles the relative error.
        let bits = self.bits() + halvings as u64 + 8;
        let small = self.centre().scaled(-halvings);
        let power = match bits < BURST_BITS || small.is_tiny() {
            true => exp_series(&Point::centre_of(&small), bits),
            false => {
                series::combined(&series::bursts(&small), &|x| exp_series(x, bits), |a, b| a * b)
            }
        };
        (0..halvings).fold(power, |power, _| power.square()).at(self.bits())
    }

    /// `e^x - 1`, with as many good bits near zero. There the slope is within `e^|x|`.
    pub fn exp_m1(&self) -> Self {
        if !self.is_tiny() {
            return (self.at(self.bits() + self.leading_zeros()).exp() - 1).at(self.bits());
        }
        let ratio = series::sum(&Point::centre_of(self), self.bits(), |k| (1, k + 1));
        let slope = self.reach().exp_m1() + Bound::ONE;
        (ratio.at(self.bits()) * self.centre()).widened(self.radius() * slope)
    }

    /// How many binary places before the first digit are zero.
    pub(super) fn leading_zeros(&self) -> u64 {
        self.top().min(0).unsigned_abs()
    }

    /// A rough value of a function, to start Newton's method from: `seed` for a short ball, and the
    /// function itself at a sixth of the precision for a long one.
    pub(super) fn first_guess(&self, function: fn(&Self) -> Self, seed: impl Fn() -> f64) -> Self {
        match self.bits() {
            ..=KERNEL_BITS => Self::of_double(seed(), self.bits()),
            bits => function(&self.at((bits / 6).max(64))).centre().at(bits),
        }
    }

    /// For any `y`, `ln x = y + 2 atanh((x - e^y) / (x + e^y))`, which is a short series when `y` is
    /// near. With `ρ` for the spread, `|ln(1 ± ρ)| ≤ ρ / (1 - ρ)`.
    pub fn ln(&self) -> Self {
        if self.leaning().is_le() {
            return Self::unknown(self.bits());
        }
        let excess = self.centre() - 1;
        let centre = if excess.is_tiny() {
            excess.ln_1p()
        } else {
            let x = self.centre().at(self.bits() + excess.leading_zeros());
            let guess = x.first_guess(Self::ln, || x.size().log2() * LN_2);
            let power = guess.exp();
            let step = series::odd_powers(&((&x - &power) / (&x + &power)), false);
            (guess + step.scaled(1)).at(self.bits())
        };
        centre.widened(self.spread() * self.spread().growth())
    }

    /// `ln(1 + x)`, with as many good bits near zero.
    pub fn ln_1p(&self) -> Self {
        if !self.is_tiny() {
            return (self.at(self.bits() + self.leading_zeros()) + 1).ln().at(self.bits());
        }
        let centre = self.centre();
        let logarithm = series::odd_powers(&(&centre / (&centre + 2)), false).scaled(1);
        logarithm.widened(self.radius() * self.reach().growth())
    }

    /// The root of a positive ball. For any `y`, and `δ = x / yⁿ - 1`, the root is `y (1 + δ)^(1/n)`,
    /// and that power is within `δ²` of `1 + δ/n` while `|δ| ≤ 1/2`.
    pub fn root(&self, degree: u32) -> Self {
        if degree == 2 {
            return self.sqrt();
        }
        if self.bits() <= 4 * KERNEL_BITS {
            return (self.ln() / i64::from(degree)).exp();
        }
        let guess = self.at(self.bits() / 2 + 64).root(degree).centre().at(self.bits());
        let excess = self / guess.pow(degree.into()) - 1;
        let size = excess.reach();
        let error = if size.exponent() < -1 { size * size } else { Bound::INFINITE };
        &guess + &guess * (excess / i64::from(degree)).widened(error)
    }
}

impl Argument {
    pub fn exp(&self) -> Ball {
        let bits = self.ball.bits();
        match self.short() {
            // A small result needs more places.
            Some(x) => exp_series(&x, bits + 100).at(bits),
            None => self.ball.exp(),
        }
    }

    /// For a short fraction `2^k · a/b`, with `a/b` near 1, it is `k ln 2 + 2 atanh((a - b)/(a + b))`.
    pub fn ln(&self) -> Ball {
        let bits = self.ball.bits();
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
