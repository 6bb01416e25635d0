//! The ball, and its algebra.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_int::ops::{BitTest, SquareRootRem, UnsignedAbs};
use dashu_int::{IBig, Sign, Word};

use super::{Bound, word};
use crate::number::doubles::wide::Wide;
use crate::number::exact::quotient;

/// A ball of at most this precision has this one, and is computed with in machine words.
pub const WORD_BITS: u64 = 124;

/// The reals within `radius` of `units · 2^twos`. A result has the greater precision of its
/// operands: its midpoint is cut to so many `bits`, and what is cut goes into the radius.
#[derive(Clone, Debug)]
pub struct Ball {
    units: IBig,
    twos: i64,
    radius: Bound,
    bits: u64,
}

impl Ball {
    pub const ZERO: Self = Self { units: IBig::ZERO, twos: 0, radius: Bound::ZERO, bits: 0 };

    pub fn new(units: impl Into<IBig>, twos: i64, bits: u64) -> Self {
        let units: IBig = units.into();
        match units.bit_len().saturating_sub(bits.max(WORD_BITS) as usize) {
            0 => Self { units, twos, radius: Bound::ZERO, bits },
            excess => {
                let twos = twos + excess as i64;
                let radius = lost(units.trailing_zeros() < Some(excess), twos);
                Self { units: units >> excess, twos, radius, bits }
            }
        }
    }

    /// As [`Self::new`], for a magnitude of at most [`WORD_BITS`] and one.
    #[inline]
    fn of_word(is_negative: bool, size: u128, twos: i64, radius: Bound, bits: u64) -> Self {
        let units = if is_negative { -(size as i128) } else { size as i128 };
        Self { units: units.into(), twos, radius, bits }
    }

    /// Any real at all.
    pub fn unknown(bits: u64) -> Self {
        Self { radius: Bound::INFINITE, bits, ..Self::ZERO }
    }

    /// `num / den`, for a positive `den`.
    pub fn fraction(num: i64, den: i64, bits: u64) -> Self {
        if den == 1 || num == 0 {
            return Self::new(num, 0, bits);
        }
        if bits > WORD_BITS {
            return Self::new(num, 0, bits) / den;
        }
        // Both are shifted until the quotient is between a quarter and one.
        let (up, down) = (num.unsigned_abs().leading_zeros(), den.leading_zeros());
        let (top, bottom) = (num.unsigned_abs() << up >> 1, (den as u64) << down);
        if up == 0 {
            return Self::new(num, 0, bits) / den;
        }
        let (quotient, has_rest) = word::divide(top, bottom);
        let twos = i64::from(down) - i64::from(up) + 1 - WORD_BITS as i64;
        Self::of_word(
            num < 0,
            quotient >> 4,
            twos,
            lost(has_rest || quotient & 15 != 0, twos),
            bits,
        )
    }

    /// The 53 leading bits of a wide double, with no error.
    pub fn of_double(double: impl Into<Wide>, bits: u64) -> Self {
        let (units, twos) = double.into().to_dyadic();
        Self::new(units, twos, bits)
    }

    #[inline]
    pub fn bits(&self) -> u64 {
        self.bits
    }

    #[inline]
    pub fn radius(&self) -> Bound {
        self.radius
    }

    /// The midpoint, as an integer and the power of two that multiplies it.
    pub fn dyadic(&self) -> (&IBig, i64) {
        (&self.units, self.twos)
    }

    #[inline]
    pub fn widened(self, error: Bound) -> Self {
        if error.is_zero() { self } else { Self { radius: self.radius + error, ..self } }
    }

    /// The midpoint alone.
    #[inline]
    pub fn centre(&self) -> Self {
        Self { radius: Bound::ZERO, ..self.clone() }
    }

    /// The same ball, to be computed with at another precision.
    #[inline]
    pub fn at(&self, bits: u64) -> Self {
        if bits.max(WORD_BITS) >= self.bits {
            return Self { bits, ..self.clone() };
        }
        let excess = (self.units.bit_len() as u64).saturating_sub(bits.max(WORD_BITS));
        let twos = self.twos + excess as i64;
        let (units, error) = self.units_at(twos);
        Self { units, twos, radius: self.radius, bits }.widened(error)
    }

    /// `self · 2^twos`.
    #[inline]
    pub fn scaled(self, twos: i64) -> Self {
        Self { twos: self.twos + twos, radius: self.radius.scaled(twos), ..self }
    }

    /// The midpoint in units of `2^twos`, rounded down, and a bound on what that drops.
    pub fn units_at(&self, twos: i64) -> (IBig, Bound) {
        let shift = usize::try_from(twos.abs_diff(self.twos)).unwrap_or(usize::MAX);
        match self.units.trailing_zeros() {
            None => (IBig::ZERO, Bound::ZERO),
            _ if twos <= self.twos => (&self.units << shift, Bound::ZERO),
            Some(zeros) => (&self.units >> shift, lost(zeros < shift, twos)),
        }
    }

    /// The integer nearest to the midpoint.
    pub fn nearest_integer(&self) -> IBig {
        (self.units_at(-1).0 + IBig::ONE) >> 1
    }

    /// The magnitude of the midpoint.
    #[inline]
    pub fn size(&self) -> Bound {
        const BASE: f64 = (1u128 << Word::BITS) as f64;
        let words = self.units.as_sign_words().1;
        let below = words.len().saturating_sub(128 / Word::BITS as usize);
        let lead = words[below..].iter().rev().fold(0.0, |lead, &word| lead * BASE + word as f64);
        Bound::new(lead, self.twos + below as i64 * i64::from(Word::BITS))
    }

    /// The greatest magnitude in the ball.
    pub fn reach(&self) -> Bound {
        self.size() + self.radius
    }

    /// The radius as a share of the midpoint.
    #[inline]
    pub fn spread(&self) -> Bound {
        if self.radius.is_zero() { Bound::ZERO } else { self.radius / self.size() }
    }

    /// The least power of two above the midpoint; hugely negative for zero.
    #[inline]
    pub fn top(&self) -> i64 {
        if self.units.is_zero() { i64::MIN / 4 } else { self.twos + self.units.bit_len() as i64 }
    }

    /// How the midpoint compares with zero.
    #[inline]
    pub fn leaning(&self) -> Ordering {
        match self.units.sign() {
            Sign::Negative => Ordering::Less,
            _ if self.units.is_zero() => Ordering::Equal,
            _ => Ordering::Greater,
        }
    }

    /// How everything in the ball compares with zero, if it all does alike.
    #[inline]
    pub fn sign(&self) -> Option<Ordering> {
        let is_clear = self.radius.exponent() < self.top() - 1 || self.spread() < Bound::ONE;
        is_clear.then(|| self.leaning())
    }

    /// Whether the ball is zero and nothing else.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.units.is_zero() && self.radius.is_zero()
    }

    /// Whether a series in it reaches the precision within a handful of terms.
    pub fn is_tiny(&self) -> bool {
        self.top() < -(self.bits.max(64) as i64) / 8
    }

    pub fn abs(&self) -> Self {
        self.clone().negated_if(self.leaning().is_lt())
    }

    pub fn negated_if(self, negate: bool) -> Self {
        if negate { -self } else { self }
    }

    /// The midpoint to about 106 bits.
    pub fn to_wide(&self) -> Wide {
        let twos = self.top() - WORD_BITS as i64;
        if self.units.is_zero() {
            return Wide::ZERO;
        }
        Wide::from(i128::try_from(self.units_at(twos).0).unwrap_or(0)).scaled(twos)
    }

    /// The midpoint to about 50 bits.
    pub fn to_f64(&self) -> f64 {
        self.size().to_f64() * f64::from(self.leaning() as i8)
    }

    /// The midpoint's units, for a ball of at most [`WORD_BITS`].
    #[inline]
    fn word(&self) -> i128 {
        i128::try_from(&self.units).unwrap_or(0)
    }

    fn sum(&self, other: &Self, subtracts: bool) -> Self {
        let (bits, radius) = (self.bits.max(other.bits), self.radius + other.radius);
        if other.units.is_zero() {
            return Self { radius, bits, ..self.clone() };
        }
        if self.units.is_zero() {
            return Self { radius, bits, ..other.clone() }.negated_if(subtracts);
        }
        // One bit is left for a carry.
        let lowest = self.top().max(other.top()) + 1 - bits.max(WORD_BITS) as i64;
        let twos = lowest.max(self.twos.min(other.twos));
        if bits <= WORD_BITS {
            let aligned = |ball: &Self| match (ball.word(), twos - ball.twos) {
                (word, shift @ ..=0) => (word << -shift, false),
                (word, shift) => (word >> shift.min(127), i64::from(word.trailing_zeros()) < shift),
            };
            let ((a, cuts_a), (b, cuts_b)) = (aligned(self), aligned(other));
            let units = IBig::from(if subtracts { a - b } else { a + b });
            return Self { units, twos, radius, bits }.widened(lost(cuts_a || cuts_b, twos + 1));
        }
        let ((a, error_a), (b, error_b)) = (self.units_at(twos), other.units_at(twos));
        let units = if subtracts { a - b } else { a + b };
        Self { units, twos, radius, bits }.widened(error_a + error_b)
    }

    /// `|(a + s)(b + t) - ab| ≤ |s|(|b| + |t|) + |a||t|`.
    fn product(&self, other: &Self) -> Self {
        let (bits, twos) = (self.bits.max(other.bits), self.twos + other.twos);
        let radius = match (self.radius.is_zero(), other.radius.is_zero()) {
            (true, true) => Bound::ZERO,
            (false, true) => self.radius * other.size(),
            _ => self.radius * other.reach() + self.size() * other.radius,
        };
        if bits > WORD_BITS {
            let is_square = std::ptr::eq(self, other);
            let units =
                if is_square { self.units.sqr().into() } else { &self.units * &other.units };
            return Self::new(units, twos, bits).widened(radius);
        }
        let (a, b) = (self.word(), other.word());
        let (high, low) = word::multiply(a.unsigned_abs(), b.unsigned_abs());
        let length = 256 - if high == 0 { 128 + low.leading_zeros() } else { high.leading_zeros() };
        let excess = length.saturating_sub(WORD_BITS as u32);
        let size = if excess == 0 { low } else { high << (128 - excess) | low >> excess };
        let twos = twos + i64::from(excess);
        let error = lost(low.trailing_zeros() < excess, twos);
        Self::of_word((a < 0) != (b < 0), size, twos, radius, bits).widened(error)
    }

    /// `|(a + s)/(b + t) - a/b| ≤ (|s| + |a/b||t|) / (|b| - |t|)`.
    fn quotient(&self, other: &Self) -> Self {
        let bits = self.bits.max(other.bits);
        if other.units.is_zero() {
            return Self::unknown(bits);
        }
        let shift = (bits.max(WORD_BITS) as usize + other.units.bit_len())
            .saturating_sub(self.units.bit_len() + 1);
        let (size, rest) = quotient::div_rem(
            &(&self.units << shift).unsigned_abs(),
            &(&other.units).unsigned_abs(),
        );
        let units = IBig::from_parts(self.units.sign() * other.units.sign(), size);
        let twos = self.twos - other.twos - shift as i64;
        let centre = Self::new(units, twos, bits).widened(lost(!rest.is_zero(), twos));
        let reach = self.radius + centre.reach() * other.radius;
        centre.widened(reach / other.size() * other.spread().growth())
    }

    pub fn square(&self) -> Self {
        self.product(self)
    }

    pub fn recip(&self) -> Self {
        Self::from(1) / self
    }

    /// The root of the part that is not negative. With `ρ` for the spread, `1 - √(1 - ρ)` is at most
    /// `ρ / (2 - ρ)`. A ball that reaches zero has its roots between 0 and that of its reach.
    pub fn sqrt(&self) -> Self {
        if self.leaning().is_le() {
            return Self { radius: self.reach().sqrt(), bits: self.bits, ..Self::ZERO };
        }
        let twos = (self.top() >> 1) + 1 - self.bits.max(WORD_BITS) as i64;
        let (root, rest) = self.units_at(2 * twos).0.unsigned_abs().sqrt_rem();
        let centre = Self::new(root, twos, self.bits).widened(lost(!rest.is_zero(), twos));
        let half = self.spread().scaled(-1);
        let error = match self.sign() {
            Some(_) => centre.reach() * half * half.growth(),
            None => self.reach().sqrt(),
        };
        centre.widened(error)
    }

    pub fn pow(&self, exponent: u64) -> Self {
        let Some(highest) = exponent.checked_ilog2() else { return Self::new(1, 0, self.bits) };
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
            None => Self::new(odd, 0, self.bits + u64::from(count.ilog2())).pow(count),
        };
        let product = if exponent < 0 { &self / power } else { &self * power };
        Self { bits: self.bits, ..product.at(self.bits) }.scaled(exponent * i64::from(twos))
    }
}

/// The error of a midpoint that may have been cut at `2^twos`.
#[inline]
fn lost(is_cut: bool, twos: i64) -> Bound {
    if is_cut { Bound::two_to(twos) } else { Bound::ZERO }
}

impl From<i64> for Ball {
    #[inline]
    fn from(integer: i64) -> Self {
        Self { units: integer.into(), ..Self::ZERO }
    }
}

impl Neg for Ball {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { units: -self.units, ..self }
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

operator!(Add, add, |a, b| a.sum(b, false));
operator!(Sub, sub, |a, b| a.sum(b, true));
operator!(Mul, mul, Ball::product);
operator!(Div, div, Ball::quotient);
