//! Correct rounding of any finite number: to a grid, to significant digits, or to a double.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::Context;
use super::pass::Doubts;
use super::ties::GIVEN_TIE_BITS;
use crate::number::ball::{Ball, Bound};
use crate::number::exact::{MathError, Rational, big};
use crate::number::value::inexact::NOISE;
use crate::number::value::{Hybrid, MathResult, Number, Origin, Rounding};

/// A ball whose radius is below this power of two, in steps, is near one boundary at most.
const NARROW: i64 = -4;
/// The exact part of a value is taken to so many bits below a step, and a wide one asks for as many.
const BITS_BELOW_STEP: i64 = 32;
/// Digits are overstated when the radius is more steps than the noise of a double is in its 16th digit.
const OVERSTATED_STEPS: f64 = 1e16 * NOISE;

/// The multiples of `base^-places`.
#[derive(Clone, Copy)]
pub struct Grid {
    pub base: u32,
    pub places: i64,
}

impl Grid {
    pub const INTEGERS: Self = Self::decimal(0);

    pub const fn decimal(places: i64) -> Self {
        Self { base: 10, places }
    }

    /// An exact count of steps as a value.
    pub fn value(self, steps: &Number) -> Number {
        if self.base == 10 {
            return steps.times_ten_to(-self.places);
        }
        let power =
            Rational::raw(big::pow(&self.base.into(), self.places.unsigned_abs()), 1.into(), 0);
        steps.mul(&if self.places > 0 { power.recip() } else { power }.into())
    }

    /// About how many binary places a step has.
    fn bits(self) -> i64 {
        (self.places as f64 * libm::log2(self.base.into())) as i64
    }
}

impl Context {
    /// A finite number as an exact count of a grid's steps. All rounding is done here.
    #[inline]
    pub fn steps(&self, x: &Number, grid: Grid, mode: Rounding) -> Number {
        let x = x.nominal();
        match x.is_exact() {
            true if grid.base == 10 => x.units_at(grid.places, mode),
            true => Grid { places: -grid.places, ..grid }.value(x).units_at(0, mode),
            false => self.inexact_steps(x, grid, mode),
        }
    }

    /// A finite number rounded to `count` significant digits: those digits as an integer, and the
    /// power of ten of the first.
    pub fn significant(&self, x: &Number, count: u32, mode: Rounding) -> (Number, i64) {
        if !self.is_true(x) {
            return (Number::ZERO, 0);
        }
        // From a power that is too high the digits would look right, so the search starts below, by
        // more than the error of the logarithm.
        let mut leading = libm::floor(x.log10() - 1e-6) as i64;
        let too_many = Number::ONE.times_ten_to(count.into());
        loop {
            let steps = self.steps(x, Grid::decimal(i64::from(count) - 1 - leading), mode);
            if steps.abs().total_cmp(&too_many).is_lt() {
                return (steps, leading);
            }
            leading += 1;
        }
    }

    fn inexact_steps(&self, x: &Number, grid: Grid, mode: Rounding) -> Number {
        let hybrid = x.hybrid();
        let Origin { is_given, coarseness, .. } = hybrid.origin;
        if is_given && let Some(fraction) = self.simple_value(x) {
            return self.steps(&fraction, grid, mode);
        }
        let (steps, radius) = self.count_steps(&hybrid, grid, mode);
        if is_given
            && self.pass.is_showing.get()
            && radius * f64::from(coarseness).into() > Bound::from(OVERSTATED_STEPS * 1.01)
        {
            self.pass.overstates.set(true);
        }
        steps
    }

    /// The count, and the radius in steps.
    fn count_steps(&self, x: &Hybrid, grid: Grid, mode: Rounding) -> (Number, Bound) {
        let length = if x.exact.is_zero() {
            0
        } else {
            x.origin.size.exponent() + grid.bits() + BITS_BELOW_STEP
        };
        let value = x.ball(length.max(0) as u64).into_owned().times_power(grid.base, grid.places);
        // The boundaries are the integers, or are once half a step is added.
        let is_half = matches!(mode, Rounding::HalfAway | Rounding::HalfEven);
        let shifted = if is_half { &value + Ball::new(1, -1, 0) } else { value.clone() };
        let boundary = shifted.nearest_integer();
        let gap = &shifted - Ball::new(boundary.clone(), 0, shifted.precision());
        let halves = Number::of_lent((boundary << 1) - u8::from(is_half));
        let side = match gap.sign() {
            _ if gap.radius().exponent() >= NARROW => self.guess_side(x.origin, &value, &gap),
            Some(side) => side,
            None => {
                // A tie counts from the places that were asked for, however large the value is.
                let unit = Bound::two_to(self.pass.asked as i64 - grid.bits());
                let origin = Origin { size: x.origin.size.min(unit), ..x.origin };
                match x.exact.is_zero() {
                    true => self.judge(&gap.scaled(-grid.bits()), origin, &value),
                    false => self.judge(&x.less(&grid.value(&halves.half())), origin, &value),
                }
            }
        };
        (mode.beside_half(&halves, side), value.radius())
    }

    /// The side of a boundary that a ball is on, when it is too wide to be near just one.
    fn guess_side(&self, origin: Origin, value: &Ball, gap: &Ball) -> Ordering {
        if !(origin.is_given && value.relative_radius().exponent() < -GIVEN_TIE_BITS) {
            let missing_bits = (gap.radius().exponent() - 2 * NARROW) as u64;
            let shown_bits = if value.sign().is_some() { value.top().max(0) as u64 } else { 0 };
            let surely_missing_bits = if shown_bits > 0 { missing_bits } else { 0 };
            self.doubt(
                origin,
                value,
                Doubts { missing_bits, surely_missing_bits, shown_bits, ..Doubts::default() },
            );
        }
        gap.midpoint_sign()
    }

    /// The value with 53 bits that is nearest to a finite number, at any magnitude.
    pub fn nearest_double(&self, x: &Number) -> Ball {
        self.nearest_float(x, f64::MANTISSA_DIGITS, i64::MAX)
    }

    /// The nearest value that has at most so many significant bits, and so many binary places.
    pub fn nearest_float(&self, x: &Number, bits: u32, most_places: i64) -> Ball {
        let (x, mode) = (x.nominal(), Rounding::HalfEven);
        if !self.is_true(x) {
            return Ball::ZERO;
        }
        let ball = x.to_ball(0);
        let grid = Grid { base: 2, places: most_places.min(i64::from(bits) - ball.top()) };
        if !x.is_exact() {
            return self
                .count_steps(&x.hybrid(), grid, mode)
                .0
                .approximation()
                .scaled(-grid.places);
        }
        // An exact number may be long, so it is divided out only beside a half-way point.
        let scaled = ball.scaled(grid.places);
        let nearest = Ball::new(scaled.nearest_integer(), 0, 0);
        let is_plain = (&scaled - &nearest).upper_bound().exponent() < -1;
        if is_plain { nearest } else { self.steps(x, grid, mode).approximation() }
            .scaled(-grid.places)
    }

    /// The double nearest to a number. A subnormal one is rounded once, to the places that it has.
    pub fn nearest_f64(&self, x: &Number) -> f64 {
        const MOST_PLACES: i64 = 1074;
        x.special().unwrap_or_else(|| {
            self.nearest_float(x, f64::MANTISSA_DIGITS, MOST_PLACES).to_nearest_f64()
        })
    }

    /// The integer that a number is.
    pub fn integer(&self, x: &Number) -> MathResult<BigInt> {
        let x = self.real(x)?;
        let x = x.nominal();
        if x.is_exact() || x.special().is_some() {
            return x.to_integer().ok_or(MathError::NotInteger);
        }
        let nearest = self.steps(x, Grid::INTEGERS, Rounding::HalfEven);
        let is_known = x.hybrid().correction.radius().exponent() < NARROW || self.pass.is_open();
        nearest
            .to_integer()
            .filter(|_| self.ties_with(x, &nearest) && is_known)
            .ok_or(MathError::NotInteger)
    }

    /// The same, if it fits an `i64`.
    pub fn whole(&self, x: &Number) -> Option<i64> {
        x.as_i64().or_else(|| self.integer(x).ok()?.try_into().ok())
    }
}

impl Number {
    /// The nearest double. Beyond double range that is an infinity or zero. A complex number gives NaN.
    pub fn to_f64(&self) -> f64 {
        let context = Context::default();
        if context.is_complex(self) {
            return f64::NAN;
        }
        context.nearest_f64(&context.settled(self))
    }
}
