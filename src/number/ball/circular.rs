//! Sine and cosine, and the arctangent from them by Newton's method.

use super::exponential::{BURST_BITS, halvings, kernel, to_fixed_point};
use super::fixed_point::{self, KERNEL_BITS, Taylor};
use super::{Argument, Ball, Bound, INLINE_BITS, Point, constants, series};
use crate::number::exact::parallel::join;

fn sin_series(x: &Point, bits: u64) -> Ball {
    series::sum(&x.negated_square(), bits, |k| (1, 2 * k * (2 * k + 1))) * x.to_ball(bits)
}

/// `1 - cos x`.
fn versine_series(x: &Point, bits: u64) -> Ball {
    let square = x.negated_square();
    let ratio = series::sum(&square, bits, |k| (1, (2 * k + 1) * (2 * k + 2)));
    -(ratio * square.to_ball(bits)).scaled(-1)
}

impl Ball {
    pub fn sin_cos(&self) -> (Self, Self) {
        self.sin_cos_to(self.precision())
    }

    /// The sine and the cosine, at less precision than a huge angle has. Moving by `t` changes either by at most `|t|` times the greatest
    /// size of the other, which is within `|t|` of its size here, and never above 1.
    pub fn sin_cos_to(&self, bits: u64) -> (Self, Self) {
        if self.radius() > Bound::ONE && self.top() > self.precision() as i64 {
            let anything = Self::ZERO.at(bits).widened(Bound::ONE);
            return (anything.clone(), anything);
        }
        let (rest, quarters) = self.within_an_eighth(bits);
        let rest = rest.at(bits);
        let (sin, cos) = rest.sin_cos_at_midpoint();
        let shift = |other: &Self| {
            let slope = (other.upper_bound() + rest.radius()).min(Bound::ONE);
            (rest.radius() * slope).min(Bound::two_to(1))
        };
        let (sin_error, cos_error) = (shift(&cos), shift(&sin));
        Self::turned((sin.widened(sin_error), cos.widened(cos_error)), quarters)
    }

    /// A sine and a cosine, so many quarter turns on.
    pub fn turned((sin, cos): (Self, Self), quarters: u8) -> (Self, Self) {
        match quarters % 4 {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        }
    }

    /// The angle less its nearest quarter turns, which leaves a midpoint below 0.8, and their count.
    fn within_an_eighth(&self, bits: u64) -> (Self, u8) {
        if self.size() < Bound::from(0.79) {
            return (self.clone(), 0);
        }
        if self.precision() <= INLINE_BITS && self.top() <= 30 {
            let quarters = libm::round(self.to_f64() * std::f64::consts::FRAC_2_PI) as i64;
            return (self - constants::pi(0).scaled(-1) * quarters, quarters.rem_euclid(4) as u8);
        }
        let whole_bits = self.top().max(0) as u64 + 16;
        let quarter = constants::pi(bits + whole_bits).scaled(-1);
        let quarters = (self.at(whole_bits) / quarter.at(whole_bits)).nearest_integer();
        let rest = self - quarter * Self::new(quarters.clone(), 0, whole_bits);
        // Only an interrupted pi leaves more.
        (if rest.top() > 0 { Self::unknown(bits) } else { rest }, quarters & 3u8)
    }

    /// For a midpoint below 0.8.
    fn sin_cos_at_midpoint(&self) -> (Self, Self) {
        let x = self.midpoint();
        if self.precision() <= KERNEL_BITS {
            let size = to_fixed_point(&x);
            let [sinc, cos] = [Taylor::Sinc, Taylor::Cos].map(|series| {
                kernel(series, fixed_point::multiply(size, size).0, true, self.precision())
            });
            return (sinc * x, cos);
        }
        let is_short = self.precision() < BURST_BITS || x.is_tiny();
        // Gauss's product loses the leading zeros of a small sine.
        let bits = self.precision() + 16 + if is_short { 0 } else { x.leading_zeros() + 16 };
        let (sin, cos) = if is_short {
            // With `v = 1 - cos x`, `sin² x = v (2 - v)`, and twice that is `1 - cos 2x`.
            let squared_sine = |versine: &Self| versine.clone().scaled(1) - versine.square();
            let halvings = halvings(&x);
            let small = versine_series(&Point::midpoint_of(&x).scaled(-halvings), bits);
            let versine = (0..halvings).fold(small, |versine, _| squared_sine(&versine).scaled(1));
            (squared_sine(&versine).sqrt().negated_if(x.midpoint_sign().is_lt()), -versine + 1)
        } else {
            let both = |x: &Point| {
                let sin = sin_series(x, bits);
                let cos = (-sin.square() + 1).sqrt();
                (sin, cos)
            };
            series::combined(&series::bursts(&x), &both, |(sin, cos), (next_sin, next_cos)| {
                // The product of two points on the circle, in three products and not four (Gauss).
                let ((cosines, sines), mixed) = join(
                    true,
                    || join(true, || &cos * &next_cos, || &sin * &next_sin),
                    || (&sin + &cos) * (&next_sin + &next_cos),
                );
                (mixed - &cosines - &sines, cosines - sines)
            })
        };
        (sin.at(self.precision()), cos.at(self.precision()))
    }

    /// For any `y` near the answer, `atan x = y + atan((x cos y - sin y) / (cos y + x sin y))`. The
    /// slope is `1 / (1 + x²)` at most, at the least `|x|` in the ball.
    pub fn atan(&self) -> Self {
        let x = self.midpoint();
        if x.top() > 1 && self.sign().is_some() {
            let quarter =
                constants::pi(self.precision()).scaled(-1).negated_if(x.midpoint_sign().is_lt());
            return quarter - self.recip().atan();
        }
        let midpoint = if x.is_tiny() {
            series::odd_powers(&x, true)
        } else if x.top() > 1 {
            x.atan()
        } else {
            let guess = x.first_guess(Self::atan, || libm::atan(x.to_f64()));
            let (sin, cos) = guess.sin_cos();
            guess + series::odd_powers(&((&x * &cos - &sin) / (cos + &x * sin)), true)
        };
        let least = (x.size().to_f64().min(2.0) * (1.0 - 1e-9) - self.radius().to_f64()).max(0.0);
        midpoint.widened(
            (self.radius() * Bound::from(1.0 / (1.0 + least * least))).min(Bound::two_to(2)),
        )
    }
}

impl Argument {
    pub fn sin(&self, bits: u64) -> Ball {
        self.short().map_or_else(|| self.ball.sin_cos_to(bits).0, |x| sin_series(&x, bits).at(bits))
    }

    pub fn cos(&self, bits: u64) -> Ball {
        let by_series = |x| -versine_series(&x, bits + 12).at(bits) + 1;
        self.short().map_or_else(|| self.ball.sin_cos_to(bits).1, by_series)
    }
}
