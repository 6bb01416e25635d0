//! The ball, and its algebra.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_int::ops::{BitTest, SquareRootRem, UnsignedAbs};
use dashu_int::{IBig, Sign, Word as Limb};

use super::newton::NEWTON_BITS;
use super::{Bound, fixed_point};
use crate::number::exact::{parallel, quotient};

/// A ball of at most this precision has this one, and is computed with in 128-bit integers, with no
/// allocation. Four bits are spare, for a sign and carries.
pub const INLINE_BITS: u64 = 124;

/// The reals within `radius` of `mantissa · 2^exponent`. A result has the greater precision of its
/// operands: its midpoint is cut to `precision` bits, and what is cut goes into the radius.
#[derive(Clone, Debug)]
pub struct Ball {
    mantissa: IBig,
    exponent: i64,
    radius: Bound,
    precision: u64,
    /// Whether all that it stands for has the sign of the midpoint, though the radius reaches zero.
    excludes_zero: bool,
}

impl Ball {
    pub const ZERO: Self = Self {
        mantissa: IBig::ZERO,
        exponent: 0,
        radius: Bound::ZERO,
        precision: 0,
        excludes_zero: false,
    };

    pub fn new(mantissa: impl Into<IBig>, exponent: i64, precision: u64) -> Self {
        let mantissa: IBig = mantissa.into();
        match mantissa.bit_len().saturating_sub(precision.max(INLINE_BITS) as usize) {
            0 => Self { mantissa, exponent, precision, ..Self::ZERO },
            excess => {
                let exponent = exponent + excess as i64;
                let radius = lost(mantissa.trailing_zeros() < Some(excess), exponent);
                Self {
                    mantissa: mantissa >> excess,
                    exponent,
                    radius,
                    precision,
                    excludes_zero: false,
                }
            }
        }
    }

    /// As [`Self::new`], for a magnitude of at most [`INLINE_BITS`] and one.
    #[inline]
    fn inline(is_negative: bool, size: u128, exponent: i64, radius: Bound, precision: u64) -> Self {
        let mantissa = if is_negative { -(size as i128) } else { size as i128 };
        Self { mantissa: mantissa.into(), exponent, radius, precision, excludes_zero: false }
    }

    /// Any real at all.
    pub fn unknown(precision: u64) -> Self {
        Self { radius: Bound::INFINITE, precision, ..Self::ZERO }
    }

    /// A positive number of which nothing is known but that it is at most `2^exponent`.
    pub fn below(exponent: i64, precision: u64) -> Self {
        let half = Self::new(1, exponent - 1, precision).widened(Bound::two_to(exponent - 1));
        Self { excludes_zero: true, ..half }
    }

    /// `num / den`, for a positive `den`.
    pub fn fraction(num: i64, den: i64, precision: u64) -> Self {
        if den == 1 || num == 0 {
            return Self::new(num, 0, precision);
        }
        if precision > INLINE_BITS {
            return Self::new(num, 0, precision) / den;
        }
        // Both are shifted until the quotient is between a quarter and one.
        let (up, down) = (num.unsigned_abs().leading_zeros(), den.leading_zeros());
        let (top, bottom) = (num.unsigned_abs() << up >> 1, (den as u64) << down);
        if up == 0 {
            return Self::new(num, 0, precision) / den;
        }
        let (quotient, has_rest) = fixed_point::divide(top, bottom);
        let exponent = i64::from(down) - i64::from(up) + 1 - INLINE_BITS as i64;
        Self::inline(
            num < 0,
            quotient >> 4,
            exponent,
            lost(has_rest || quotient & 15 != 0, exponent),
            precision,
        )
    }

    /// A finite double, with no error.
    pub fn of_double(double: f64, precision: u64) -> Self {
        let (fraction, exponent) = libm::frexp(double);
        Self::new(libm::scalbn(fraction, 53) as i64, i64::from(exponent) - 53, precision)
    }

    #[inline]
    pub fn precision(&self) -> u64 {
        self.precision
    }

    #[inline]
    pub fn radius(&self) -> Bound {
        self.radius
    }

    /// The midpoint, as an integer and the power of two that multiplies it.
    pub fn dyadic(&self) -> (&IBig, i64) {
        (&self.mantissa, self.exponent)
    }

    #[inline]
    pub fn widened(self, error: Bound) -> Self {
        if error.is_zero() {
            self
        } else {
            Self { radius: self.radius + error, excludes_zero: false, ..self }
        }
    }

    /// The midpoint alone.
    #[inline]
    pub fn midpoint(&self) -> Self {
        Self { radius: Bound::ZERO, excludes_zero: false, ..self.clone() }
    }

    /// The same ball, to be computed with at another precision.
    #[inline]
    pub fn at(&self, precision: u64) -> Self {
        if precision.max(INLINE_BITS) >= self.precision {
            return Self { precision, ..self.clone() };
        }
        let excess = (self.mantissa.bit_len() as u64).saturating_sub(precision.max(INLINE_BITS));
        let exponent = self.exponent + excess as i64;
        let (mantissa, error) = self.mantissa_at(exponent);
        let radius = if error.is_zero() { self.radius } else { self.radius + error };
        Self { mantissa, exponent, radius, precision, ..*self }
    }

    /// `self · 2^exponent`.
    #[inline]
    pub fn scaled(self, exponent: i64) -> Self {
        Self { exponent: self.exponent + exponent, radius: self.radius.scaled(exponent), ..self }
    }

    /// The midpoint in units of `2^exponent`, rounded down, and a bound on what that drops.
    pub fn mantissa_at(&self, exponent: i64) -> (IBig, Bound) {
        let shift = usize::try_from(exponent.abs_diff(self.exponent)).unwrap_or(usize::MAX);
        match self.mantissa.trailing_zeros() {
            None => (IBig::ZERO, Bound::ZERO),
            _ if exponent <= self.exponent => (&self.mantissa << shift, Bound::ZERO),
            Some(zeros) => (&self.mantissa >> shift, lost(zeros < shift, exponent)),
        }
    }

    /// The integer nearest to the midpoint.
    pub fn nearest_integer(&self) -> IBig {
        (self.mantissa_at(-1).0 + IBig::ONE) >> 1
    }

    /// The magnitude of the midpoint.
    #[inline]
    pub fn size(&self) -> Bound {
        const BASE: f64 = (1u128 << Limb::BITS) as f64;
        let words = self.mantissa.as_sign_words().1;
        let below = words.len().saturating_sub(128 / Limb::BITS as usize);
        let lead = words[below..].iter().rev().fold(0.0, |lead, &word| lead * BASE + word as f64);
        Bound::new(lead, self.exponent + below as i64 * i64::from(Limb::BITS))
    }

    /// The greatest magnitude in the ball.
    pub fn upper_bound(&self) -> Bound {
        self.size() + self.radius
    }

    /// The radius as a share of the midpoint.
    #[inline]
    pub fn relative_radius(&self) -> Bound {
        if self.radius.is_zero() { Bound::ZERO } else { self.radius / self.size() }
    }

    /// The least power of two above the midpoint; hugely negative for zero.
    #[inline]
    pub fn top(&self) -> i64 {
        if self.mantissa.is_zero() {
            i64::MIN / 4
        } else {
            self.exponent + self.mantissa.bit_len() as i64
        }
    }

    /// How the midpoint compares with zero.
    #[inline]
    pub fn midpoint_sign(&self) -> Ordering {
        match self.mantissa.sign() {
            Sign::Negative => Ordering::Less,
            _ if self.mantissa.is_zero() => Ordering::Equal,
            _ => Ordering::Greater,
        }
    }

    /// How everything in the ball compares with zero, if it all does alike.
    #[inline]
    pub fn sign(&self) -> Option<Ordering> {
        let is_clear =
            self.radius.exponent() < self.top() - 1 || self.relative_radius() < Bound::ONE;
        (is_clear || self.excludes_zero).then(|| self.midpoint_sign())
    }

    /// Whether the ball is zero and nothing else.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero() && self.radius.is_zero()
    }

    /// Whether a series in it reaches the precision within a handful of terms.
    pub fn is_tiny(&self) -> bool {
        self.top() < -(self.precision.max(64) as i64) / 8
    }

    pub fn abs(&self) -> Self {
        self.clone().negated_if(self.midpoint_sign().is_lt())
    }

    pub fn negated_if(self, negate: bool) -> Self {
        if negate { -self } else { self }
    }

    /// The midpoint rounded to the 53 bits of a double, ties to even, at any magnitude.
    pub fn nearest_double(&self) -> Self {
        let exponent = self.top() - INLINE_BITS as i64;
        let (leading, dropped) = self.mantissa_at(exponent);
        // The last bit is sticky: it records that something follows, which decides a near tie.
        let leading = i128::try_from(leading).unwrap_or(0) | i128::from(!dropped.is_zero());
        if leading == 0 { Self::ZERO } else { Self::of_double(leading as f64, 0).scaled(exponent) }
    }

    /// The double nearest to the midpoint; infinite or zero beyond their range.
    pub fn to_nearest_f64(&self) -> f64 {
        let rounded = self.nearest_double();
        libm::scalbn(rounded.inline_mantissa() as f64, rounded.exponent.clamp(-5000, 5000) as i32)
    }

    /// The same, and what it leaves out.
    pub fn to_double_double(&self) -> (f64, f64) {
        (self.to_nearest_f64(), (self.at(0) - self.nearest_double()).to_nearest_f64())
    }

    /// The base-10 logarithm of the magnitude of the midpoint, to double precision.
    pub fn log10(&self) -> f64 {
        self.size().log2() * std::f64::consts::LOG10_2
    }

    /// The midpoint to about 50 bits.
    pub fn to_f64(&self) -> f64 {
        self.size().to_f64() * f64::from(self.midpoint_sign() as i8)
    }

    /// The midpoint's mantissa, for a ball of at most [`INLINE_BITS`].
    #[inline]
    fn inline_mantissa(&self) -> i128 {
        i128::try_from(&self.mantissa).unwrap_or(0)
    }

    /// A result, with the sign that the operands give it if one of them [is tiny](Self::below).
    #[inline]
    fn signed_by(self, a: &Self, b: &Self, is_sure: fn(Ordering, Ordering) -> bool) -> Self {
        let is_sure = || a.sign().zip(b.sign()).is_some_and(|(a, b)| is_sure(a, b));
        Self { excludes_zero: (a.excludes_zero || b.excludes_zero) && is_sure(), ..self }
    }

    fn sum(&self, other: &Self, subtracts: bool) -> Self {
        let (precision, radius) = (self.precision.max(other.precision), self.radius + other.radius);
        if other.mantissa.is_zero() {
            return Self { radius, precision, ..self.clone() };
        }
        if self.mantissa.is_zero() {
            return Self { radius, precision, ..other.clone() }.negated_if(subtracts);
        }
        // One bit is left for a carry.
        let lowest = self.top().max(other.top()) + 1 - precision.max(INLINE_BITS) as i64;
        let exponent = lowest.max(self.exponent.min(other.exponent));
        if precision <= INLINE_BITS {
            let aligned = |ball: &Self| match (ball.inline_mantissa(), exponent - ball.exponent) {
                (word, shift @ ..=0) => (word << -shift, false),
                (word, shift) => (word >> shift.min(127), i64::from(word.trailing_zeros()) < shift),
            };
            let ((a, cuts_a), (b, cuts_b)) = (aligned(self), aligned(other));
            let mantissa = IBig::from(if subtracts { a - b } else { a + b });
            return Self { mantissa, exponent, radius, precision, excludes_zero: false }
                .widened(lost(cuts_a || cuts_b, exponent + 1));
        }
        let ((a, error_a), (b, error_b)) =
            (self.mantissa_at(exponent), other.mantissa_at(exponent));
        let mantissa = if subtracts { a - b } else { a + b };
        Self { mantissa, exponent, radius, precision, excludes_zero: false }
            .widened(error_a + error_b)
    }

    /// `|(a + s)(b + t) - ab| ≤ |s|(|b| + |t|) + |a||t|`.
    fn product(&self, other: &Self) -> Self {
        let (precision, exponent) =
            (self.precision.max(other.precision), self.exponent + other.exponent);
        let radius = match (self.radius.is_zero(), other.radius.is_zero()) {
            (true, true) => Bound::ZERO,
            (false, true) => self.radius * other.size(),
            _ => self.radius * other.upper_bound() + self.size() * other.radius,
        };
        if precision > INLINE_BITS {
            let is_square = std::ptr::eq(self, other);
            let mantissa = if is_square {
                self.mantissa.sqr().into()
            } else {
                parallel::signed_mul(&self.mantissa, &other.mantissa)
            };
            return Self::new(mantissa, exponent, precision).widened(radius);
        }
        let (a, b) = (self.inline_mantissa(), other.inline_mantissa());
        let (high, low) = fixed_point::multiply(a.unsigned_abs(), b.unsigned_abs());
        let length = 256 - if high == 0 { 128 + low.leading_zeros() } else { high.leading_zeros() };
        let excess = length.saturating_sub(INLINE_BITS as u32);
        let size = if excess == 0 { low } else { high << (128 - excess) | low >> excess };
        let exponent = exponent + i64::from(excess);
        let error = lost(low.trailing_zeros() < excess, exponent);
        Self::inline((a < 0) != (b < 0), size, exponent, radius, precision).widened(error)
    }

    /// `|(a + s)/(b + t) - a/b| ≤ (|s| + |a/b||t|) / (|b| - |t|)`.
    fn quotient(&self, other: &Self) -> Self {
        let precision = self.precision.max(other.precision);
        if other.mantissa.is_zero() {
            return Self::unknown(precision);
        }
        let midpoint = match precision.min(2 * other.mantissa.bit_len() as u64) >= NEWTON_BITS {
            true => self.midpoint().long_quotient(&other.midpoint(), precision),
            false => self.integer_quotient(other, precision),
        };
        let reach = self.radius + midpoint.upper_bound() * other.radius;
        midpoint.widened(reach / other.size() * other.relative_radius().growth())
    }

    /// The quotient of the midpoints.
    fn integer_quotient(&self, other: &Self, precision: u64) -> Self {
        let shift = (precision.max(INLINE_BITS) as usize + other.mantissa.bit_len())
            .saturating_sub(self.mantissa.bit_len() + 1);
        let (size, rest) = quotient::div_rem(
            &(&self.mantissa << shift).unsigned_abs(),
            &(&other.mantissa).unsigned_abs(),
        );
        let mantissa = IBig::from_parts(self.mantissa.sign() * other.mantissa.sign(), size);
        let exponent = self.exponent - other.exponent - shift as i64;
        Self::new(mantissa, exponent, precision).widened(lost(!rest.is_zero(), exponent))
    }

    pub fn square(&self) -> Self {
        self.product(self)
    }

    pub fn recip(&self) -> Self {
        Self::from(1) / self
    }

    /// The root of the part that is not negative. With `ρ` for the relative radius, `1 - √(1 - ρ)` is at most
    /// `ρ / (2 - ρ)`. A ball that reaches zero has its roots between 0 and that of its reach.
    pub fn sqrt(&self) -> Self {
        if self.midpoint_sign().is_le() {
            return Self {
                radius: self.upper_bound().sqrt(),
                precision: self.precision,
                ..Self::ZERO
            };
        }
        let midpoint = if self.precision >= NEWTON_BITS {
            self.midpoint().long_root()
        } else {
            let exponent = (self.top() >> 1) + 1 - self.precision.max(INLINE_BITS) as i64;
            let (root, rest) = self.mantissa_at(2 * exponent).0.unsigned_abs().sqrt_rem();
            Self::new(root, exponent, self.precision).widened(lost(!rest.is_zero(), exponent))
        };
        let half = self.relative_radius().scaled(-1);
        let error = match self.sign() {
            Some(_) => midpoint.upper_bound() * half * half.growth(),
            None => self.upper_bound().sqrt(),
        };
        midpoint.widened(error)
    }

    pub fn pow(&self, exponent: u64) -> Self {
        let Some(highest) = exponent.checked_ilog2() else {
            return Self::new(1, 0, self.precision);
        };
        (0..highest).rev().fold(self.clone(), |power, bit| match exponent >> bit & 1 {
            0 => power.square(),
            _ => power.square() * self,
        })
    }

    /// `self · base^exponent`.
    pub fn times_power(self, base: u32, exponent: i64) -> Self {
        let twos = base.trailing_zeros();
        if exponent == 0 || base >> twos == 1 {
            return self.scaled(exponent * i64::from(twos));
        }
        let (odd, count) = (i64::from(base >> twos), exponent.unsigned_abs());
        let power = match u32::try_from(count).ok().and_then(|count| odd.checked_pow(count)) {
            Some(word) => word.into(),
            // The power magnifies its first rounding by `count`.
            None => Self::new(odd, 0, self.precision + u64::from(count.ilog2())).pow(count),
        };
        let product = if exponent < 0 { &self / power } else { &self * power };
        Self { precision: self.precision, ..product.at(self.precision) }
            .scaled(exponent * i64::from(twos))
    }
}

/// The error of a midpoint that may have been cut at `2^exponent`.
#[inline]
fn lost(is_cut: bool, exponent: i64) -> Bound {
    if is_cut { Bound::two_to(exponent) } else { Bound::ZERO }
}

impl From<i64> for Ball {
    #[inline]
    fn from(integer: i64) -> Self {
        Self { mantissa: integer.into(), ..Self::ZERO }
    }
}

impl Neg for Ball {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

/// An operator between balls, owned or borrowed, or with an integer on the right.
macro_rules! operator {
    ($trait:ident, $method:ident, $body:expr) => {
        operator!($trait, $method, $body, Ball);
        operator!($trait, $method, $body, &Ball);
    };
    ($trait:ident, $method:ident, $body:expr, $left:ty) => {
        impl $trait<&Ball> for $left {
            type Output = Ball;
            #[inline]
            fn $method(self, other: &Ball) -> Ball {
                let body: fn(&Ball, &Ball) -> Ball = $body;
                body(&self, other)
            }
        }
        impl<T: Into<Ball>> $trait<T> for $left {
            type Output = Ball;
            #[inline]
            fn $method(self, other: T) -> Ball {
                self.$method(&other.into())
            }
        }
    };
}

operator!(Add, add, |a, b| a.sum(b, false).signed_by(a, b, |a, b| a != b.reverse()));
operator!(Sub, sub, |a, b| a.sum(b, true).signed_by(a, b, |a, b| a != b));
operator!(Mul, mul, |a, b| a.product(b).signed_by(a, b, |a, b| a.is_ne() && b.is_ne()));
operator!(Div, div, |a, b| a.quotient(b).signed_by(a, b, |a, b| a.is_ne() && b.is_ne()));
