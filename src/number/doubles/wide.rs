//! A double with about 106 bits, and an exponent that cannot overflow.

use std::cmp::Ordering;
use std::f64::consts;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_bigint::{BigInt, Sign};
use num_traits::{ToPrimitive, Zero};

/// The finite value `(hi + lo) · 2^exp`. Either all are zero, or `hi` is the sum rounded to a
/// double and `1 ≤ |hi| < 2`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wide {
    hi: f64,
    lo: f64,
    exp: i64,
}

/// The rounded sum and its rounding error.
#[inline(always)]
pub fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// `2^k`, for `k` in the range of normal doubles.
#[inline(always)]
pub const fn two_to(k: i64) -> f64 {
    f64::from_bits(((1023 + k) as u64) << 52)
}

impl Wide {
    pub const ZERO: Self = Self { hi: 0.0, lo: 0.0, exp: 0 };
    pub const ONE: Self = Self { hi: 1.0, lo: 0.0, exp: 0 };

    fn new(hi: f64, lo: f64, exp: i64) -> Self {
        let (hi, lo) = two_sum(hi, lo);
        match ((hi.to_bits() >> 52) & 0x7ff) as i64 - 1023 {
            _ if hi == 0.0 => Self::ZERO,
            k @ -1022..=1022 => Self { hi: hi * two_to(-k), lo: lo * two_to(-k), exp: exp + k },
            _ => {
                let (fraction, k) = libm::frexp(hi);
                Self { hi: fraction * 2.0, lo: 0.0, exp: exp + i64::from(k) - 1 }
            }
        }
    }

    /// `num / den`. Only the leading bits are divided, so the cost does not grow with their length.
    pub fn quotient(num: &BigInt, den: &BigInt) -> Self {
        if num.is_zero() {
            return Self::ZERO;
        }
        let leading = |n: &BigInt, bits: i64| {
            let dropped = n.bits() as i64 - bits;
            let kept = match dropped {
                ..0 => n.magnitude() << -dropped,
                _ => n.magnitude() >> dropped,
            };
            (kept, dropped, n.trailing_zeros().is_some_and(|zeros| (zeros as i64) < dropped))
        };
        let (top, top_dropped, lossy) = leading(num, 256 + 125);
        let (bottom, bottom_dropped, _) = leading(den, 256);
        let (whole, rest) = num_integer::Integer::div_rem(&top, &bottom);
        // The last bit records that something follows, which decides a near tie.
        let whole = whole.to_i128().unwrap_or(0) | i128::from(lossy || !rest.is_zero());
        let value = Self::from(whole).scaled(top_dropped - bottom_dropped);
        if num.sign() * den.sign() == Sign::Minus { -value } else { value }
    }

    /// `self · 10^exponent`.
    pub fn times_ten_to(self, exponent: i64) -> Self {
        let (mut power, mut square) = (Self::ONE, Self::from(1e16));
        let mut rest = exponent.unsigned_abs() / 16;
        while rest > 0 {
            if rest % 2 == 1 {
                power = power * square;
            }
            square = square * square;
            rest /= 2;
        }
        let last = 10i64.pow(exponent.unsigned_abs() as u32 % 16) as f64;
        match exponent {
            0 => self,
            1.. => self * (power * last),
            _ => self / (power * last),
        }
    }

    /// `self · 2^exponent`.
    pub fn scaled(self, exponent: i64) -> Self {
        if self.is_zero() { self } else { Self { exp: self.exp + exponent, ..self } }
    }

    /// The nearest value with the 53 bits of a double.
    pub fn rounded(self) -> Self {
        Self { lo: 0.0, ..self }
    }

    /// The nearest double; infinite or zero beyond double range.
    pub fn to_f64(self) -> f64 {
        self.split().0
    }

    /// The nearest double, if it is a normal one.
    pub fn to_normal(self) -> Option<f64> {
        Some(self.to_f64()).filter(|double| double.is_normal())
    }

    /// The nearest double and what it leaves out.
    pub fn split(self) -> (f64, f64) {
        if (-1022..=1023).contains(&self.exp) {
            return (self.hi * two_to(self.exp), self.lo * two_to(self.exp));
        }
        (libm::scalbn(self.hi, self.exp.clamp(-5000, 5000) as i32), 0.0)
    }

    /// The nearest integer, for a value within the range of `i64`.
    pub fn to_nearest_integer(self) -> i64 {
        let whole = libm::rint(self.to_f64());
        whole as i64 + libm::rint((self - whole).to_f64()) as i64
    }

    /// The rounded value as an integer and the power of two that multiplies it.
    pub fn to_dyadic(self) -> (i64, i64) {
        ((self.hi * two_to(52)) as i64, self.exp - 52)
    }

    pub fn is_zero(self) -> bool {
        self.hi == 0.0
    }

    pub fn is_negative(self) -> bool {
        self.hi < 0.0
    }

    /// The binary exponent of the rounded value.
    pub fn exponent(self) -> i64 {
        self.exp
    }

    /// The base-10 logarithm of the magnitude, to double precision.
    pub fn log10(self) -> f64 {
        (libm::log2(self.hi.abs()) + self.exp as f64) * consts::LOG10_2
    }

    pub fn abs(self) -> Self {
        if self.is_negative() { -self } else { self }
    }
}

impl From<f64> for Wide {
    fn from(finite: f64) -> Self {
        Self::new(finite, 0.0, 0)
    }
}

impl From<i64> for Wide {
    fn from(integer: i64) -> Self {
        Self::new((integer >> 32 << 32) as f64, (integer & 0xffff_ffff) as f64, 0)
    }
}

impl From<i128> for Wide {
    /// For a magnitude below `2^126`.
    fn from(integer: i128) -> Self {
        let hi = Self::from(integer as f64);
        Self { lo: (integer - hi.to_f64() as i128) as f64 * two_to(-hi.exp), ..hi }
    }
}

impl Neg for Wide {
    type Output = Self;
    fn neg(self) -> Self {
        if self.is_zero() { self } else { Self { hi: -self.hi, lo: -self.lo, exp: self.exp } }
    }
}

impl<T: Into<Wide>> Add<T> for Wide {
    type Output = Self;
    fn add(self, other: T) -> Self {
        let other = other.into();
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let (large, small) = if self.exp < other.exp { (other, self) } else { (self, other) };
        if large.exp - small.exp > 500 {
            return large;
        }
        let align = two_to(small.exp - large.exp);
        let (hi, carry) = two_sum(large.hi, small.hi * align);
        let (lo, rest) = two_sum(large.lo, small.lo * align);
        let (hi, lo) = two_sum(hi, carry + lo);
        Self::new(hi, lo + rest, large.exp)
    }
}

impl<T: Into<Wide>> Sub<T> for Wide {
    type Output = Self;
    fn sub(self, other: T) -> Self {
        self + -other.into()
    }
}

impl<T: Into<Wide>> Mul<T> for Wide {
    type Output = Self;
    fn mul(self, other: T) -> Self {
        let other = other.into();
        let hi = self.hi * other.hi;
        let lo = libm::fma(self.hi, other.hi, -hi) + (self.hi * other.lo + self.lo * other.hi);
        Self::new(hi, lo, self.exp + other.exp)
    }
}

impl<T: Into<Wide>> Div<T> for Wide {
    type Output = Self;
    /// The divisor is not zero.
    fn div(self, other: T) -> Self {
        let other = other.into();
        let hi = self.hi / other.hi;
        let rest = libm::fma(-hi, other.hi, self.hi) + (self.lo - hi * other.lo);
        Self::new(hi, rest / other.hi, self.exp - other.exp)
    }
}

impl PartialOrd for Wide {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (*self - *other).hi.partial_cmp(&0.0)
    }
}
