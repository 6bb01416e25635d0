//! dc's numbers: an integer count of units, and a scale that says how many places a unit is.
//!
//! Every result is truncated towards zero, at a scale that each operation's rule gives. Units that
//! fit a machine word are always kept in one.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::f64::consts::LOG2_10;
use std::rc::Rc;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use crate::number::{Context, Counted, MathError, MathResult, POWERS_OF_TEN, big};

#[derive(Clone, Debug)]
pub enum FixedPoint {
    Small {
        units: i64,
        scale: u32,
    },
    Big {
        units: Rc<Counted<BigInt>>,
        scale: u32,
    },
    /// GNU dc keeps the sign of a power that is truncated to nothing. It prints as `-0`.
    NegativeZero {
        scale: u32,
    },
}

impl From<i64> for FixedPoint {
    #[inline]
    fn from(units: i64) -> Self {
        Self::Small { units, scale: 0 }
    }
}

/// `units` with so many zeros added or, if `tens` is negative, digits dropped.
fn shifted(units: Cow<BigInt>, tens: i64) -> Cow<BigInt> {
    let power = || big::power_of_ten(tens.unsigned_abs());
    match tens {
        _ if tens == 0 || units.sign() == Sign::NoSign => units,
        1.. => Cow::Owned(big::mul(&units, &power())),
        _ if big::log10(&units) + (tens as f64) < -1.0 => Cow::Owned(BigInt::ZERO),
        _ => Cow::Owned(big::div(&units, &power())),
    }
}

fn shifted_word(units: i64, tens: i64) -> Option<i64> {
    let power = POWERS_OF_TEN.get(tens.unsigned_abs() as usize)?;
    if tens < 0 { Some(units / power) } else { units.checked_mul(*power) }
}

impl FixedPoint {
    pub fn new(units: BigInt, scale: u32) -> Self {
        match units.to_i64() {
            Some(units) => Self::Small { units, scale },
            None => {
                let bits = units.bits();
                Self::Big { units: Rc::new(Counted::new(units, bits)), scale }
            }
        }
    }

    #[inline]
    pub fn scale(&self) -> u32 {
        let (Self::Small { scale, .. } | Self::Big { scale, .. } | Self::NegativeZero { scale }) =
            self;
        *scale
    }

    pub fn units(&self) -> Cow<'_, BigInt> {
        match self {
            Self::Small { units, .. } => Cow::Owned((*units).into()),
            Self::Big { units, .. } => Cow::Borrowed(units),
            Self::NegativeZero { .. } => Cow::Owned(BigInt::ZERO),
        }
    }

    pub fn units_at(&self, scale: u32) -> Cow<'_, BigInt> {
        shifted(self.units(), i64::from(scale) - i64::from(self.scale()))
    }

    #[inline]
    pub fn word_at(&self, wanted: u32) -> Option<i64> {
        match *self {
            Self::Small { units, scale } if scale == wanted => Some(units),
            Self::Small { units, scale } => {
                shifted_word(units, i64::from(wanted) - i64::from(scale))
            }
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small { units: 0, .. } | Self::NegativeZero { .. })
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Self::Small { units, .. } => *units < 0,
            Self::Big { units, .. } => units.is_negative(),
            Self::NegativeZero { .. } => true,
        }
    }

    /// How many digits the units have.
    pub fn digit_count(&self) -> u64 {
        big::digit_count(&self.units())
    }

    /// The base-10 logarithm of the magnitude, or of 1 if that is more.
    pub fn whole_digits(&self) -> f64 {
        (big::log10(&self.units()) - f64::from(self.scale())).max(0.0)
    }

    #[inline(always)]
    pub fn compare(&self, other: &Self) -> Ordering {
        let scale = self.scale().max(other.scale());
        match self.word_at(scale).zip(other.word_at(scale)) {
            Some((a, b)) => a.cmp(&b),
            None => other
                .is_negative()
                .cmp(&self.is_negative())
                .then_with(|| self.units_at(scale).cmp(&other.units_at(scale))),
        }
    }

    #[inline]
    pub fn add(&self, other: &Self, limits: &Context) -> MathResult<Self> {
        let scale = self.scale().max(other.scale());
        match self.word_at(scale).zip(other.word_at(scale)).and_then(|(a, b)| a.checked_add(b)) {
            Some(units) => Ok(Self::Small { units, scale }),
            None => self.long_sum(other, false, limits),
        }
    }

    #[inline]
    pub fn sub(&self, other: &Self, limits: &Context) -> MathResult<Self> {
        let scale = self.scale().max(other.scale());
        match self.word_at(scale).zip(other.word_at(scale)).and_then(|(a, b)| a.checked_sub(b)) {
            Some(units) => Ok(Self::Small { units, scale }),
            None => self.long_sum(other, true, limits),
        }
    }

    fn long_sum(&self, other: &Self, subtracts: bool, limits: &Context) -> MathResult<Self> {
        let scale = self.scale().max(other.scale());
        if self.is_zero()
            && other.is_zero()
            && self.is_negative()
            && other.is_negative() != subtracts
        {
            return Ok(Self::NegativeZero { scale });
        }
        limits.check_estimate(self.whole_digits().max(other.whole_digits()) + f64::from(scale))?;
        let (a, b) = (self.units_at(scale), other.units_at(scale));
        Ok(Self::new(if subtracts { &*a - &*b } else { &*a + &*b }, scale))
    }

    #[inline]
    pub fn mul(&self, other: &Self, precision: u32, limits: &Context) -> MathResult<Self> {
        let full = i64::from(self.scale()) + i64::from(other.scale());
        let scale = full.min(precision.max(self.scale()).max(other.scale()).into());
        if let (Self::Small { units: a, .. }, Self::Small { units: b, .. }, ..=18) =
            (self, other, scale)
            && let Some(units) =
                a.checked_mul(*b).and_then(|product| shifted_word(product, scale - full))
        {
            return Ok(Self::Small { units, scale: scale as u32 });
        }
        limits.check_estimate(self.whole_digits() + other.whole_digits() + scale as f64)?;
        let product = Cow::Owned(big::mul(&self.units(), &other.units()));
        Ok(Self::new(shifted(product, scale - full).into_owned(), scale as u32))
    }

    #[inline]
    pub fn div(&self, other: &Self, scale: u32, limits: &Context) -> MathResult<Self> {
        if other.is_zero() {
            return Err(MathError::DivisionByZero { ieee: f64::NAN });
        }
        let tens = i64::from(scale) + i64::from(other.scale()) - i64::from(self.scale());
        if let (Self::Small { units: a, .. }, Self::Small { units: b, .. }, ..=18) =
            (self, other, scale)
            && let Some(units) = shifted_word(*a, tens).and_then(|a| a.checked_div(*b))
        {
            return Ok(Self::Small { units, scale });
        }
        let digits = big::log10(&self.units()) - big::log10(&other.units()) + tens as f64;
        limits.check_estimate(digits.max(scale.into()))?;
        Ok(Self::new(big::div(&shifted(self.units(), tens), &other.units()), scale))
    }

    /// The quotient at `precision`, and exactly what it leaves.
    pub fn div_rem(
        &self,
        other: &Self,
        precision: u32,
        limits: &Context,
    ) -> MathResult<(Self, Self)> {
        let quotient = self.div(other, precision, limits)?;
        let rest = self.sub(&quotient.mul(other, u32::MAX, limits)?, limits)?;
        Ok((quotient, rest))
    }

    #[inline]
    pub fn rem(&self, other: &Self, precision: u32, limits: &Context) -> MathResult<Self> {
        if let (Self::Small { units: a, scale: 0 }, Self::Small { units: b, scale: 0 }, 0) =
            (self, other, precision)
            && let Some(rest) = a.checked_rem(*b)
        {
            return Ok(rest.into());
        }
        self.div_rem(other, precision, limits).map(|(_, rest)| rest)
    }

    pub fn pow(&self, exponent: i64, precision: u32, limits: &Context) -> MathResult<Self> {
        let times = exponent.unsigned_abs();
        let full = i64::from(self.scale()) * times as i64;
        let scale = if exponent < 0 {
            precision
        } else {
            full.min(precision.max(self.scale()).into()) as u32
        };
        if self.is_zero() && exponent != 0 {
            return Ok(match exponent {
                ..=0 => 0.into(),
                1 => self.clone(),
                _ => Self::Small { units: 0, scale },
            });
        }
        let units = self.units();
        limits.check_estimate(
            if times == 0 { 0.0 } else { big::log10(&units) * times as f64 }.max(scale.into()),
        )?;
        let power = big::pow(&units, times);
        if exponent < 0 {
            let tens = full + i64::from(scale);
            limits.check_estimate((tens as f64 - big::log10(&power)).max(0.0))?;
            return Ok(Self::new(big::div(&big::power_of_ten(tens as u64), &power), scale));
        }
        let negative = power.is_negative();
        let kept =
            Self::new(shifted(Cow::Owned(power), i64::from(scale) - full).into_owned(), scale);
        Ok(if negative && kept.is_zero() { Self::NegativeZero { scale } } else { kept })
    }

    /// `self^exponent % modulus`, squaring and reducing at `precision` on the way.
    pub fn pow_mod(
        &self,
        exponent: &BigInt,
        modulus: &Self,
        precision: u32,
        limits: &Context,
    ) -> MathResult<Self> {
        if (precision, self.scale(), modulus.scale()) == (0, 0, 0) && exponent.is_positive() {
            let size = big::modpow(
                self.units().magnitude(),
                exponent.magnitude(),
                modulus.units().magnitude(),
            );
            let sign =
                if self.is_negative() && exponent.is_odd() { Sign::Minus } else { Sign::Plus };
            return Ok(Self::new(BigInt::from_biguint(sign, size?), 0));
        }
        let digits = modulus.whole_digits()
            + f64::from(modulus.scale())
            + f64::from(precision.max(self.scale()));
        big::check_modpow(exponent.bits(), (digits * LOG2_10) as u64 * 2, 16)?;
        let times =
            |a: &Self, b: &Self| a.mul(b, precision, limits)?.rem(modulus, precision, limits);
        let (mut result, mut square) = (Self::from(1), self.clone());
        for bit in 0..exponent.bits() {
            if exponent.bit(bit) {
                result = times(&result, &square)?;
            }
            square = times(&square, &square)?;
        }
        Ok(result)
    }

    /// The root of a number that is not negative. Those of 0 and 1 have no places.
    pub fn sqrt(&self, precision: u32, limits: &Context) -> MathResult<Self> {
        if self.is_zero() || self.compare(&1.into()).is_eq() {
            return Ok(i64::from(!self.is_zero()).into());
        }
        let scale = precision.max(self.scale());
        limits.check_estimate(self.whole_digits() / 2.0 + f64::from(scale))?;
        let tens = 2 * i64::from(scale) - i64::from(self.scale());
        Ok(Self::new(big::sqrt(&shifted(self.units(), tens)), scale))
    }
}
