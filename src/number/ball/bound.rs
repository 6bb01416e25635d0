//! Upper bounds on magnitudes: a double's digits, and an exponent that saturates.

use std::f64::consts::LOG2_E;
use std::ops::{Add, Div, Mul};

const INFINITE_EXPONENT: i64 = 1 << 60;
/// Every result is raised by this, which is more than the few roundings of a double that made it.
const SLACK: f64 = 1.0 + 4.0 * f64::EPSILON;

/// The value `lead · 2^exp`, with `lead` in `1..2`, or zero.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Bound {
    exp: i64,
    lead: f64,
}

impl Bound {
    pub const ZERO: Self = Self { exp: -INFINITE_EXPONENT, lead: 0.0 };
    pub const ONE: Self = Self { exp: 0, lead: 1.0 };
    pub const INFINITE: Self = Self { exp: INFINITE_EXPONENT, lead: 1.0 };

    /// At least `size · 2^exp`, where `size` is zero or a positive normal double.
    #[inline]
    pub fn new(size: f64, exp: i64) -> Self {
        if size == 0.0 {
            return Self::ZERO;
        }
        let bits = (size * SLACK).to_bits();
        let lead = f64::from_bits(bits & ((1 << 52) - 1) | 1f64.to_bits());
        Self { exp: (bits >> 52) as i64 - 1023, lead }.scaled(exp)
    }

    #[inline]
    pub fn two_to(exp: i64) -> Self {
        Self::ONE.scaled(exp)
    }

    /// `self · 2^twos`. The least exponent is too small to bring an infinite bound back.
    #[inline]
    pub fn scaled(self, twos: i64) -> Self {
        match self.exp + twos {
            _ if self.is_zero() => self,
            exp if exp >= INFINITE_EXPONENT / 2 => Self::INFINITE,
            exp => Self { exp: exp.max(-INFINITE_EXPONENT / 4), ..self },
        }
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.lead == 0.0
    }

    pub fn is_infinite(self) -> bool {
        self.exp == INFINITE_EXPONENT
    }

    /// The floor of the base-2 logarithm; hugely negative for zero.
    #[inline]
    pub fn exponent(self) -> i64 {
        self.exp
    }

    pub fn log2(self) -> f64 {
        libm::log2(self.lead) + self.exp as f64
    }

    /// As a double, which is still a bound: it never underflows.
    pub fn to_f64(self) -> f64 {
        libm::scalbn(self.lead, self.exp.clamp(-1000, 2000) as i32)
    }

    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    pub fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    pub fn sqrt(self) -> Self {
        match self.is_infinite() {
            true => self,
            false => Self::new(libm::sqrt(self.lead * (1 + (self.exp & 1)) as f64), self.exp >> 1),
        }
    }

    /// `1 / (1 - self)`: how far a quotient can grow when its divisor loses this share.
    #[inline]
    pub fn growth(self) -> Self {
        match self.exp {
            ..-60 => Self::new(1.0, 0),
            0.. => Self::INFINITE,
            _ => Self::new(1.0 / (1.0 - self.to_f64()), 0),
        }
    }

    /// `e^self - 1`, which is at most `x + x²` for `x ≤ 1`.
    #[inline]
    pub fn exp_m1(self) -> Self {
        match self.exp {
            ..0 => self + self * self,
            40.. => Self::INFINITE,
            _ => Self::two_to((self.to_f64() * LOG2_E) as i64 + 2),
        }
    }
}

impl From<f64> for Bound {
    #[inline]
    fn from(value: f64) -> Self {
        Self::new(value.abs(), 0)
    }
}

impl Add for Bound {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.exp < other.exp { (other, self) } else { (self, other) };
        let align = f64::from_bits(((1023 - (large.exp - small.exp).min(100)) as u64) << 52);
        Self::new(large.lead + small.lead * align, large.exp)
    }
}

impl Mul for Bound {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.lead * other.lead, self.exp + other.exp)
    }
}

impl Div for Bound {
    type Output = Self;
    /// The divisor is itself too large, so this is a bound only if that is by one or two steps of
    /// slack, as for the size of a midpoint.
    #[inline]
    fn div(self, other: Self) -> Self {
        match other.is_zero() {
            true => Self::INFINITE,
            false => Self::new(self.lead / other.lead * (1.0 + 1e-14), self.exp - other.exp),
        }
    }
}
