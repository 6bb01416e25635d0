//! A ball whose midpoint is a double-double (Dekker): the unevaluated sum of two doubles. It is for
//! formulas that run a million times.
//!
//! It is good to 100 bits in arithmetic and to 80 in functions, and allocates nothing. No operation
//! branches, so a loop over many balls compiles to vector instructions. Each is an IEEE operation with
//! one rounding, so the results are the same on every processor.
//!
//! An operation takes balls that have been [checked](DoubleDoubleBall::checked), and its result is
//! sound once it has been checked too. What cannot be bounded is then unknown, and the caller computes
//! it with a [`Ball`].

mod functions;
#[cfg(test)]
mod tests;

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Ball;

/// Twice the most that one rounding changes a double, as a share of it.
const EPSILON: f64 = f64::EPSILON;
/// The radius of a checked ball is at most this share of its midpoint,
const WIDEST: f64 = two_to(-40);
/// and, unless it is 0, at least this one. With the range below, no error term underflows to 0.
const NARROWEST: f64 = two_to(-110);
/// The least size of a checked ball that is not 0, and the greatest. No product of two overflows.
const LEAST: f64 = 1e-100;
const GREATEST: f64 = 1e100;
/// Each radius is raised by this factor. It covers the roundings of the radius itself, and the use of
/// `hi` in place of any value in a checked ball.
const SLACK: f64 = 1.0 + 16.0 * WIDEST;
/// Adding this to a smaller double rounds it to an integer, which stands in the last bits of the sum.
const INTEGER_SHIFT: f64 = 1.5 * two_to(52);
/// Below this size that rounding is right, with room for four times the integer in a double.
const WHOLE_LIMIT: f64 = two_to(50);

/// The reals within `radius` of `hi + lo`, where `hi` is that sum rounded. `hi` is NaN if it is unknown.
#[derive(Clone, Copy, Debug, Default)]
pub struct DoubleDoubleBall {
    pub hi: f64,
    pub lo: f64,
    pub radius: f64,
    /// Whether the same formula on numbers is sure to give an inexact one.
    pub is_inexact: bool,
}

/// `2^k`, for `k` in the range of normal doubles.
#[inline(always)]
const fn two_to(k: i64) -> f64 {
    f64::from_bits(((1023 + k) as u64) << 52)
}

/// The rounded sum and its rounding error (Knuth's TwoSum).
#[inline(always)]
pub fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// The same where `|a| ≥ |b|` (Dekker's Fast2Sum).
#[inline(always)]
fn fast_two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    (sum, b - (sum - a))
}

/// The rounded product and its rounding error.
#[inline(always)]
fn two_product(a: f64, b: f64) -> (f64, f64) {
    let product = a * b;
    (product, a.mul_add(b, -product))
}

/// The nearest integer, with ties to even, to a value below [`WHOLE_LIMIT`].
#[inline(always)]
fn nearest(x: f64) -> f64 {
    (x + INTEGER_SHIFT) - INTEGER_SHIFT
}

impl DoubleDoubleBall {
    pub const UNKNOWN: Self = Self::point(f64::NAN);

    /// Exactly this double.
    #[inline(always)]
    pub const fn point(hi: f64) -> Self {
        Self { hi, lo: 0.0, radius: 0.0, is_inexact: false }
    }

    #[inline(always)]
    fn new((hi, lo): (f64, f64), radius: f64, is_inexact: bool) -> Self {
        Self { hi, lo, radius: radius * SLACK, is_inexact }
    }

    pub fn of_ball(ball: &Ball, is_inexact: bool) -> Self {
        let (hi, lo) = ball.to_double_double();
        // More than is lost in cutting the midpoint to two doubles.
        let cut = hi.abs() * two_to(-100);
        Self::new(two_sum(hi, lo), ball.radius().to_f64() + cut, is_inexact).checked()
    }

    pub fn to_ball(self, bits: u64) -> Ball {
        (Ball::of_double(self.hi, bits) + Ball::of_double(self.lo, bits))
            .widened(self.radius.into())
    }

    /// The same ball if it is exactly 0, or else narrow and of moderate size. Any other is unknown:
    /// poles, the ends of domains and exact cases are found where a value may be 0.
    #[inline(always)]
    pub fn checked(self) -> Self {
        let (size, is_point) = (self.hi.abs(), (self.radius == 0.0) & (self.lo == 0.0));
        let least = if is_point { 0.0 } else { size * NARROWEST };
        let radius = if self.radius < least { least } else { self.radius };
        let is_moderate = (size < GREATEST) & ((size > LEAST) | (size == 0.0));
        Self { radius, is_inexact: self.is_inexact & !is_point, ..self }
            .known_if(is_moderate & (radius <= size * WIDEST))
    }

    #[inline(always)]
    pub fn known_if(self, holds: bool) -> Self {
        Self { hi: if holds { self.hi } else { f64::NAN }, ..self }
    }

    #[inline(always)]
    pub fn is_known(self) -> bool {
        !self.hi.is_nan()
    }

    /// One of two balls, with no branch.
    #[inline(always)]
    pub fn select(holds: bool, then: Self, otherwise: Self) -> Self {
        Self {
            hi: if holds { then.hi } else { otherwise.hi },
            lo: if holds { then.lo } else { otherwise.lo },
            radius: if holds { then.radius } else { otherwise.radius },
            is_inexact: (holds & then.is_inexact) | (!holds & otherwise.is_inexact),
        }
    }

    #[inline(always)]
    fn negated_if(self, negate: bool) -> Self {
        Self::select(negate, -self, self)
    }

    /// Whether all of it has the sign of `hi`, which may be that of 0.
    #[inline(always)]
    pub fn has_sign(self) -> bool {
        self.hi.abs() >= 2.0 * self.radius
    }

    /// The nearest integer to `hi`, and how far the midpoint is above that.
    #[inline(always)]
    fn whole_and_rest(self) -> (f64, f64) {
        let whole = if self.hi.abs() < WHOLE_LIMIT { nearest(self.hi) } else { f64::NAN };
        (whole, (self.hi - whole) + self.lo)
    }

    /// Whether a checked ball is exactly an integer, and not a very large one.
    #[inline(always)]
    pub fn is_integer(self) -> bool {
        (self.radius == 0.0) & (self.whole_and_rest().1 == 0.0)
    }

    #[inline(always)]
    pub fn integer(self) -> Option<i64> {
        self.is_integer().then_some(self.hi as i64)
    }

    #[inline(always)]
    pub fn holds_no_integer(self) -> bool {
        self.whole_and_rest().1.abs() > 2.0 * self.radius
    }

    /// The integer at or below all of it, if there is one such.
    #[inline(always)]
    pub fn floor(self) -> Self {
        let (whole, rest) = self.whole_and_rest();
        Self::point(if rest < 0.0 { whole - 1.0 } else { whole })
            .known_if(rest.abs() >= 2.0 * self.radius)
    }

    /// The nearest integer, if no part of it is near a tie.
    #[inline(always)]
    pub fn round(self) -> Self {
        let (whole, rest) = self.whole_and_rest();
        Self::point(whole).known_if(rest.abs() + 2.0 * self.radius < 0.5 - EPSILON)
    }

    /// The nearest double, if that is the same throughout a checked ball.
    #[inline]
    pub fn nearest_double(self) -> Option<f64> {
        let reach = 2.0 * (self.radius + EPSILON * self.lo.abs());
        [self.lo - reach, self.lo + reach]
            .iter()
            .all(|end| self.hi + end == self.hi)
            .then_some(self.hi)
    }

    /// With `s = √hi` rounded and `d = x - s²`, the root is within `d² / s³` of `s + d / 2s`. That and
    /// three roundings are each under an ulp of the second term.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let root = self.hi.sqrt();
        let rest = (-root).mul_add(root, self.hi) + self.lo;
        let slope = if self.hi == 0.0 { 0.0 } else { 0.5 / root };
        let radius = (self.radius + 4.0 * EPSILON * rest.abs()) * slope;
        // The root of a double is a shorter double, or else irrational.
        let is_irrational = (self.radius == 0.0) & (rest != 0.0);
        Self::new(fast_two_sum(root, rest * slope), radius, self.is_inexact | is_irrational)
    }
}

impl From<i64> for DoubleDoubleBall {
    #[inline(always)]
    fn from(integer: i64) -> Self {
        let halves = ((integer >> 32 << 32) as f64, (integer & 0xffff_ffff) as f64);
        Self::new(two_sum(halves.0, halves.1), 0.0, false)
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
    /// Only the two sums of lower parts are rounded. The operands need not be checked.
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let ((hi, carry), lower) = (two_sum(self.hi, other.hi), self.lo + other.lo);
        let lo = carry + lower;
        let radius = self.radius + other.radius + EPSILON * (lower.abs() + lo.abs());
        Self::new(two_sum(hi, lo), radius, self.is_inexact | other.is_inexact)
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
    /// `|(a + s)(b + t) - ab| ≤ |s|(|b| + |t|) + |a||t|`, for any balls. Three lower terms are rounded,
    /// and the product of the lower parts, which is left out, is no more than the rounding of the first.
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let ((hi, carry), first) = (two_product(self.hi, other.hi), self.hi * other.lo);
        let cross = self.lo.mul_add(other.hi, first);
        let lo = carry + cross;
        let spread = self.radius * (other.hi.abs() + other.radius) + self.hi.abs() * other.radius;
        let radius = spread + EPSILON * (first.abs() + cross.abs() + lo.abs());
        Self::new(fast_two_sum(hi, lo), radius, self.is_inexact | other.is_inexact)
    }
}

impl Div for DoubleDoubleBall {
    type Output = Self;
    /// `a / b = q + (a - qb) / b` for any `q`. The remainder of the upper parts is exact, the lower
    /// parts add two roundings, and dividing by `b.hi` in doubles adds three more. The divisor must be
    /// as narrow as a checked ball, and the dividend need not be.
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let (quotient, inverse) = (self.hi / other.hi, 1.0 / other.hi);
        let upper = (-quotient).mul_add(other.hi, self.hi) + self.lo;
        let rest = (-quotient).mul_add(other.lo, upper);
        let spread = self.radius + quotient.abs() * other.radius;
        let radius = (spread + EPSILON * (upper.abs() + 3.0 * rest.abs())) * inverse.abs();
        Self::new(
            fast_two_sum(quotient, rest * inverse),
            radius,
            self.is_inexact | other.is_inexact,
        )
    }
}
