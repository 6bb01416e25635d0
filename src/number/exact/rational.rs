//! Exact values of any size: a reduced fraction and a decimal scale.
//!
//! `BigRational`'s own operators reduce by one gcd of the full results. These take gcds of the
//! operands instead (Knuth, TAOCP 4.5.1), which is cheap whenever one operand is short.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::big;

/// The value `ratio · 10^scale`.
#[derive(Clone, Debug, PartialEq)]
pub struct Rational {
    pub ratio: BigRational,
    pub scale: i64,
}

/// The scale of a sum of two values that are not zero: the one nearer 0, or 0 if the signs differ.
pub fn scale_of_sum(a: i64, b: i64) -> i64 {
    0.clamp(a.min(b), a.max(b))
}

/// The gcd for reducing a fraction. One that is out of reach leaves a denominator of over a million
/// digits unreduced, which `Context::admit` never lets through as an exact result.
fn common_factor(a: &BigInt, b: &BigInt) -> BigInt {
    big::gcd(a, b).unwrap_or_else(BigInt::one)
}

fn without<'a>(n: &'a BigInt, factor: &BigInt) -> Cow<'a, BigInt> {
    if factor.is_one() { Cow::Borrowed(n) } else { Cow::Owned(big::div(n, factor)) }
}

impl Rational {
    /// `num / den` in lowest terms. `den` is not zero.
    pub fn reduced(num: &BigInt, den: &BigInt) -> Self {
        let common = common_factor(num, den) * den.signum();
        Self::raw(big::div(num, &common), big::div(den, &common), 0)
    }

    /// A fraction that is known to be in lowest terms, with a positive denominator.
    pub fn raw(num: BigInt, den: BigInt, scale: i64) -> Self {
        Self { ratio: BigRational::new_raw(num, den), scale }
    }

    pub fn num(&self) -> &BigInt {
        self.ratio.numer()
    }

    pub fn den(&self) -> &BigInt {
        self.ratio.denom()
    }

    /// The same value, written with another scale.
    pub fn at_scale(&self, scale: i64) -> Cow<'_, Self> {
        if scale == self.scale {
            return Cow::Borrowed(self);
        }
        let tens = self.scale.abs_diff(scale);
        let (num, den) = if self.num().is_zero() {
            (BigInt::zero(), BigInt::one())
        } else if self.scale > scale {
            shift(self.num(), self.den(), tens)
        } else {
            let (den, num) = shift(self.den(), self.num(), tens);
            (num, den)
        };
        Cow::Owned(Self::raw(num, den, scale))
    }

    /// The sum of two values that are not zero.
    pub fn add(&self, other: &Self) -> Self {
        let scale = scale_of_sum(self.scale, other.scale);
        let (a, b) = (self.at_scale(scale), other.at_scale(scale));
        if a.den().is_one() && b.den().is_one() {
            return Self::raw(a.num() + b.num(), BigInt::one(), scale);
        }
        let (long, short) = if a.den().bits() < b.den().bits() { (b, a) } else { (a, b) };
        // One division gives both the gcd of the denominators and the long one's cofactor.
        let (quotient, rest) = big::div_rem(long.den(), short.den());
        let common = common_factor(short.den(), &rest);
        let short_part = big::div(short.den(), &common);
        let long_part = times(quotient, &short_part) + big::div(&rest, &common);
        let num = times(long_part.clone(), short.num()) + big::mul(long.num(), &short_part);
        let cancelled = common_factor(&num, &common);
        let den = times(long_part, &without(short.den(), &cancelled));
        Self::raw(if cancelled.is_one() { num } else { big::div(&num, &cancelled) }, den, scale)
    }

    pub fn mul(&self, other: &Self) -> Self {
        let left = common_factor(self.num(), other.den());
        let right = common_factor(other.num(), self.den());
        Self::raw(
            big::mul(&without(self.num(), &left), &without(other.num(), &right)),
            big::mul(&without(self.den(), &right), &without(other.den(), &left)),
            self.scale + other.scale,
        )
    }

    /// The reciprocal of a value that is not zero.
    pub fn recip(&self) -> Self {
        Self::raw(self.den() * self.num().signum(), self.num().abs(), -self.scale)
    }

    /// The caller has checked the size of the result.
    pub fn pow(&self, exponent: u64) -> Self {
        let scale = self.scale * exponent as i64;
        Self::raw(big::pow(self.num(), exponent), big::pow(self.den(), exponent), scale)
    }

    /// The base-10 logarithm of the magnitude, to double precision.
    pub fn log10(&self) -> f64 {
        big::log10(self.num()) - big::log10(self.den()) + self.scale as f64
    }

    /// About how many digits the denominator has. A negative scale counts as far as the numerator
    /// has digits for it to divide: `1e-60000` is short, sixty thousand decimals are not.
    pub fn denominator_digits(&self) -> f64 {
        match self.scale {
            0.. => big::log10(self.den()),
            _ => big::log10(self.den()) + big::log10(self.num()).min(-self.scale as f64),
        }
    }
}

/// `n · factor`, in place when the factor is one word.
fn times(n: BigInt, factor: &BigInt) -> BigInt {
    match i64::try_from(factor) {
        Ok(1) => n,
        Ok(word) => n * word,
        Err(_) => big::mul(&n, factor),
    }
}

/// `(up · 10^tens) / down` in lowest terms. Only twos and fives can cancel, so no gcd is needed.
fn shift(up: &BigInt, down: &BigInt, tens: u64) -> (BigInt, BigInt) {
    let twos = down.trailing_zeros().unwrap_or(0).min(tens);
    let (down, fives) = big::remove_fives(&(down >> twos), tens);
    (big::mul(up, &big::pow(&5.into(), tens - fives)) << (tens - twos), down)
}
