//! A ball whose midpoint is a double-double (Dekker): the unevaluated sum of two doubles. It is for
//! formulas that run a million times.
//!
//! It is good to 100 bits in arithmetic and to 60 in functions, and allocates nothing. It decides
//! only what is plain. Whatever it cannot do gives a result that is not [usable](DoubleDoubleBall::is_usable),
//! and the caller then computes with a [`Ball`].

use std::cmp::Ordering;
use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LN_2, LOG2_E};
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Ball;
use super::fixed_point::{self, SHORT_KERNEL_BITS, Taylor};

/// More than the few roundings in the lower double of a sum or a product, as a share of its terms.
const ROUNDING: f64 = two_to(-100);
/// The radius of a usable value is at most this share of it.
const SPREAD: f64 = two_to(-20);
/// Each radius is raised by this, which covers its own roundings and all that is of the order of
/// [`SPREAD`] beside it.
const SLACK: f64 = 1.001;

const LOG_OF_TWO: DoubleDoubleBall = DoubleDoubleBall::constant(LN_2, 2.319_046_813_846_299_6e-17);
const QUARTER_TURN: DoubleDoubleBall =
    DoubleDoubleBall::constant(FRAC_PI_2, 6.123_233_995_736_766e-17);

/// The reals within `radius` of `hi + lo`, where `hi` is that sum rounded.
#[derive(Clone, Copy, Debug, Default)]
pub struct DoubleDoubleBall {
    hi: f64,
    lo: f64,
    radius: f64,
    /// Whether the same formula on numbers is sure to give an inexact one.
    pub is_inexact: bool,
}

/// The rounded sum and its rounding error (Knuth).
#[inline(always)]
pub fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// `2^k`, for `k` in the range of normal doubles.
#[inline(always)]
const fn two_to(k: i64) -> f64 {
    f64::from_bits(((1023 + k) as u64) << 52)
}

/// The rounded product and its rounding error, by Dekker's splitting.
#[inline(always)]
fn two_product(a: f64, b: f64) -> (f64, f64) {
    let halves = |x: f64| {
        let spread = x * (two_to(27) + 1.0);
        let high = spread - (spread - x);
        (high, x - high)
    };
    let (product, (a1, a2), (b1, b2)) = (a * b, halves(a), halves(b));
    (product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2)
}

/// The nearest integer to a value below `2^51`.
#[inline(always)]
fn nearest(x: f64) -> f64 {
    const SHIFT: f64 = 1.5 * two_to(52);
    (x + SHIFT) - SHIFT
}

impl DoubleDoubleBall {
    const UNKNOWN: Self = Self { hi: f64::NAN, lo: 0.0, radius: f64::INFINITY, is_inexact: false };

    const fn constant(hi: f64, lo: f64) -> Self {
        Self { hi, lo, radius: ROUNDING, is_inexact: false }
    }

    #[inline(always)]
    fn new(hi: f64, lo: f64, radius: f64, is_inexact: bool) -> Self {
        let (hi, lo) = two_sum(hi, lo);
        Self { hi, lo, radius: radius * SLACK, is_inexact }
    }

    pub fn of_ball(ball: &Ball, is_inexact: bool) -> Self {
        let (hi, lo) = ball.to_double_double();
        Self::new(hi, lo, ball.radius().to_f64() + hi.abs() * ROUNDING, is_inexact)
    }

    pub fn to_ball(self, bits: u64) -> Ball {
        (Ball::of_double(self.hi, bits) + Ball::of_double(self.lo, bits))
            .widened(self.radius.into())
    }

    /// Whether it is narrow, and so far from zero and from overflow that no product reaches either.
    #[inline(always)]
    pub fn is_usable(self) -> bool {
        (1e-100..1e100).contains(&self.hi.abs()) && self.radius < self.hi.abs() * SPREAD
    }

    /// Whether it is known to so many binary places.
    #[inline(always)]
    pub fn has_places(self, places: u64) -> bool {
        self.radius < two_to(-(places.min(1000) as i64))
    }

    /// The nearest double, if that is the same throughout.
    #[inline]
    pub fn nearest_double(self) -> Option<f64> {
        let ends = [self.lo - 1.1 * self.radius, self.lo + 1.1 * self.radius];
        ends.iter().all(|end| self.hi + end == self.hi).then_some(self.hi)
    }

    /// The nearest integer, which is within 3/4 throughout, and the side of it that all is on.
    #[inline]
    pub fn beside_integer(self) -> Option<(i64, Option<Ordering>)> {
        let whole = nearest(self.hi);
        let gap = (self.hi - whole) + self.lo;
        let side = gap.partial_cmp(&0.0).filter(|_| gap.abs() > self.radius * SLACK);
        (self.hi.abs() < two_to(49) && self.radius < 0.1).then_some((whole as i64, side))
    }

    pub fn abs(self) -> Self {
        if self.hi < 0.0 { -self } else { self }
    }

    /// For any `r`, and `d = x - r²`, the root is within `d² / r³` of `r + d / 2r`.
    pub fn sqrt(self) -> Self {
        let root = Self::from(self.hi.sqrt());
        let rest = self - root * root;
        let share = (rest.hi.abs() + rest.radius) / self.hi;
        (root + rest / (root + root)).widened(share * share * root.hi)
    }

    fn widened(self, error: f64) -> Self {
        Self { radius: (self.radius + error) * SLACK, ..self }
    }

    /// The value of a transcendental function. By Lindemann's theorem it is irrational, unless the
    /// argument may be zero.
    fn of_function(self, argument: Self) -> Self {
        Self { is_inexact: argument.is_usable(), ..self }
    }

    /// A series in `self`, which is within the range that the series asks for. No slope there is
    /// over 3/2.
    #[inline(always)]
    fn series(self, series: Taylor) -> Self {
        let size = self.abs();
        let z =
            ((size.hi * two_to(64)) as u64).saturating_add_signed((size.lo * two_to(64)) as i64);
        let sum = fixed_point::short_taylor(series, z, self.hi < 0.0);
        let [hi, lo] = [sum >> 11 << 10, sum & 0x7ff].map(|part| part as i64 as f64);
        let radius = if self.radius < SPREAD { 1.5 * self.radius } else { f64::INFINITY };
        Self::new(hi * two_to(-62), lo * two_to(-63), radius + two_to(-SHORT_KERNEL_BITS), false)
    }

    pub fn exp(self) -> Self {
        let twos = nearest(self.hi * LOG2_E);
        if !(-300.0..300.0).contains(&twos) {
            return Self::UNKNOWN;
        }
        let Self { hi, lo, radius, .. } = (self - LOG_OF_TWO * twos.into()).series(Taylor::Exp);
        let power = two_to(twos as i64);
        Self::new(hi * power, lo * power, radius * power, false).of_function(self)
    }

    /// The sine of the angle that is so many quarter turns on.
    #[inline(always)]
    fn sine_after(self, quarters: i64) -> Self {
        let turned = nearest(self.hi * FRAC_2_PI);
        if !(-1e9..1e9).contains(&turned) {
            return Self::UNKNOWN;
        }
        let (rest, quarters) = (self - QUARTER_TURN * turned.into(), quarters + turned as i64);
        let square = -(rest * rest);
        let sine = match quarters & 1 {
            0 => rest * square.series(Taylor::Sinc),
            _ => square.series(Taylor::Cos),
        };
        if quarters & 2 == 0 { sine } else { -sine }.of_function(self)
    }

    pub fn sin(self) -> Self {
        self.sine_after(0)
    }

    pub fn cos(self) -> Self {
        self.sine_after(1)
    }

    /// `guess + f(step)`, for a function that is within `step²` of `step` while that is small.
    fn corrected(guess: Self, step: Self) -> Self {
        let size = step.hi.abs() + step.radius;
        (guess + step).widened(if size < 0.5 { size * size } else { f64::INFINITY })
    }

    /// `ln x = y + ln(1 + (x e^-y - 1))`, for any `y`.
    pub fn ln(self) -> Self {
        let guess = Self::from(libm::log(self.hi));
        let logarithm = Self::corrected(guess, self * (-guess).exp() - 1.0.into());
        logarithm.of_function(logarithm)
    }

    /// `atan x = y + atan((x cos y - sin y) / (cos y + x sin y))`, for any `y` near it.
    pub fn atan(self) -> Self {
        let guess = Self::from(libm::atan(self.hi));
        let (sin, cos) = (guess.sin(), guess.cos());
        Self::corrected(guess, (self * cos - sin) / (cos + self * sin)).of_function(self)
    }

    /// For a positive base. A power of exact numbers may be exact.
    pub fn pow(self, exponent: Self) -> Self {
        let power = (self.ln() * exponent).exp();
        Self { is_inexact: power.is_inexact && (self.is_inexact || exponent.is_inexact), ..power }
    }
}

impl From<f64> for DoubleDoubleBall {
    #[inline(always)]
    fn from(hi: f64) -> Self {
        Self { hi, ..Self::default() }
    }
}

impl From<i64> for DoubleDoubleBall {
    #[inline(always)]
    fn from(integer: i64) -> Self {
        Self::new((integer >> 32 << 32) as f64, (integer & 0xffff_ffff) as f64, 0.0, false)
    }
}

impl Neg for DoubleDoubleBall {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { hi: -self.hi, lo: -self.lo, ..self }
    }
}

impl Add for DoubleDoubleBall {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (hi, carry) = two_sum(self.hi, other.hi);
        let radius = self.radius + other.radius + (self.hi.abs() + other.hi.abs()) * ROUNDING;
        // A long sum would compound the slack, and needs none but for its own roundings.
        let sum =
            Self::new(hi, carry + (self.lo + other.lo), 0.0, self.is_inexact || other.is_inexact);
        Self { radius: radius * (1.0 + 4.0 * f64::EPSILON), ..sum }
    }
}

impl Sub for DoubleDoubleBall {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for DoubleDoubleBall {
    type Output = Self;
    /// `|(a + s)(b + t) - ab| ≤ |s|(|b| + |t|) + |a||t|`.
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (hi, carry) = two_product(self.hi, other.hi);
        let lo = carry + (self.hi * other.lo + self.lo * other.hi);
        let radius = self.radius * (other.hi.abs() + other.radius) + self.hi.abs() * other.radius;
        Self::new(hi, lo, radius + hi.abs() * ROUNDING, self.is_inexact || other.is_inexact)
    }
}

impl Div for DoubleDoubleBall {
    type Output = Self;
    /// `a / b = q + (a - qb) / b` for any `q`. The last quotient is taken in doubles, so it errs by
    /// their roundings and by the relative radius of `b`.
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        if !other.is_usable() {
            return Self::UNKNOWN;
        }
        let inverse = 1.0 / other.hi;
        let hi = self.hi * inverse;
        let rest = self - other * hi.into();
        let share = 4.0 * f64::EPSILON + other.radius * inverse.abs();
        let radius = (rest.radius + rest.hi.abs() * share) * inverse.abs();
        Self::new(hi, rest.hi * inverse, radius, rest.is_inexact)
    }
}
