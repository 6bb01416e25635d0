//! The hybrid number: an exact rational with a decimal scale, plus an optional correction.
//!
//! A number is inexact exactly when it has a correction, which is a ball: it carries a proven bound
//! on its error. Exact values take the smallest form that holds them; the constructors here do all
//! promoting and shrinking. Zero is always `Int(0)`.

mod arithmetic;
mod compound;
pub mod inexact;
mod rounding;
mod small;
mod wide;

use std::borrow::Cow;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::number::ball::Ball;
use crate::number::exact::census::Counted;
use crate::number::exact::{MathError, Rational, big};
pub use compound::{Compound, Kind, Limits, Refused};
pub use inexact::{Hybrid, Origin};
pub use rounding::Rounding;
pub use small::{Fraction, ScaledDecimal, Short};
pub use wide::WideDecimal;

/// The result of arithmetic.
pub type MathResult<T = Number> = Result<T, MathError>;

/// Every power of ten that fits an `i64`.
pub const POWERS_OF_TEN: [i64; 19] = {
    let mut powers = [1; 19];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// The upper half of the bits of a marked NaN.
const MARKED_NAN: u64 = 0x7ffc_0000;

/// A number of any size that is exact wherever it can be.
///
/// Make one with `From` or [`str::parse`], which reads every literal of the language. It displays
/// as `rpnc -d` prints it, and compares as the words `==` and `<` do.
///
/// ```
/// use rpnc::Number;
///
/// let third: Number = "1/3".parse()?;
/// assert!(third.is_exact());
/// assert!(third < Number::from(1));
/// assert_eq!(third.to_string(), "0.3333333333333333");
/// # Ok::<(), rpnc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Number(pub(super) Repr);

#[derive(Clone, Debug)]
pub(super) enum Repr {
    Int(i64),
    /// See [`ScaledDecimal`].
    ScaledDecimal {
        units: i64,
        places: u8,
        scale: i16,
    },
    /// In lowest terms, with `den > 1`.
    Fraction {
        num: i64,
        den: u32,
        scale: i16,
    },
    Big(Arc<Counted<Rational>>),
    /// A correction alone that was given as a normal double; or NaN or an infinity.
    Float(f64),
    Hybrid(Arc<Counted<Hybrid>>),
    Compound(Arc<Compound>),
}

impl Number {
    pub(crate) const ZERO: Self = Self(Repr::Int(0));
    pub(crate) const ONE: Self = Self(Repr::Int(1));
    pub(crate) const NAN: Self = Self(Repr::Float(f64::NAN));

    /// Whether the number is a rational known without error. NaN, the infinities, measured
    /// values and complex numbers are not.
    #[inline]
    pub fn is_exact(&self) -> bool {
        !matches!(self.0, Repr::Float(_) | Repr::Hybrid(_) | Repr::Compound(_))
    }

    /// Whether the number is NaN.
    #[inline]
    pub fn is_nan(&self) -> bool {
        matches!(self.0, Repr::Float(float) if float.is_nan())
    }

    /// Whether its digits can be relied on. It is `false` only for a result whose evaluation ran out
    /// of effort, which is then a best guess, and for what is computed from such a result.
    pub fn is_confirmed(&self) -> bool {
        !matches!(&self.nominal().0, Repr::Hybrid(hybrid) if hybrid.correction.radius().is_infinite())
    }

    pub(super) fn of_lent(integer: dashu_int::IBig) -> Self {
        i64::try_from(&integer)
            .map_or_else(|_| Self::integer(big::take_back_signed(integer)), Self::from)
    }

    /// Not a `From`, which would make the big-integer crate part of the public API.
    pub(crate) fn integer(integer: impl Into<BigInt>) -> Self {
        Rational::raw(integer.into(), BigInt::one(), 0).into()
    }

    /// 1 for true, 0 for false.
    #[inline]
    pub(crate) fn truth(holds: bool) -> Self {
        Self(Repr::Int(holds.into()))
    }

    /// `num / den`, where `den` is positive.
    pub(crate) fn fraction(num: i64, den: i64) -> Self {
        Fraction::pack(num.into(), den.into(), 0)
            .unwrap_or_else(|| Rational::reduced(&num.into(), &den.into()).into())
    }

    /// The value of NaN or an infinity; `None` for a finite number.
    #[inline]
    pub(crate) fn special(&self) -> Option<f64> {
        match self.0 {
            Repr::Float(float) if !float.is_finite() => Some(float),
            _ => None,
        }
    }

    /// Whether this is the exact zero.
    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Int(0))
    }

    /// -1, 0 or 1 by the sign of the midpoint, which decides nothing. NaN gives 0.
    pub(crate) fn signum(&self) -> i64 {
        match &self.0 {
            Repr::Int(num)
            | Repr::ScaledDecimal { units: num, .. }
            | Repr::Fraction { num, .. } => num.signum(),
            Repr::Big(big) => 1 - 2 * i64::from(big.num().is_negative()),
            Repr::Float(float) => float.signum() as i64,
            Repr::Hybrid(hybrid) => hybrid.ball(0).midpoint_sign() as i64,
            Repr::Compound(compound) => compound.value.signum(),
        }
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.signum() < 0
    }

    /// How many bits it takes, if it is not held in machine words.
    #[inline]
    pub(crate) fn long_bits(&self) -> u64 {
        match &self.0 {
            Repr::Big(big) => big.num().bits() + big.den().bits(),
            Repr::Hybrid(hybrid) => hybrid.exact.long_bits() + hybrid.correction.precision(),
            Repr::Compound(compound) => compound.value.long_bits(),
            _ => 0,
        }
    }

    /// A NaN that carries a mark, which no literal or arithmetic on unmarked numbers produces.
    pub(crate) fn marked_nan(mark: u32) -> Self {
        Self(Repr::Float(f64::from_bits(MARKED_NAN << 32 | u64::from(mark))))
    }

    /// The mark of a number made by [`Self::marked_nan`].
    pub(crate) fn mark(&self) -> Option<u32> {
        let bits = self.special()?.to_bits();
        (bits >> 32 == MARKED_NAN).then_some(bits as u32)
    }

    /// The decimal scale of an exact number.
    #[inline(always)]
    pub(crate) fn scale(&self) -> i64 {
        match &self.0 {
            Repr::ScaledDecimal { scale, .. } | Repr::Fraction { scale, .. } => (*scale).into(),
            Repr::Big(big) => big.scale,
            _ => 0,
        }
    }

    /// An exact number times `10^exponent`, by changing only its scale.
    pub(crate) fn times_ten_to(&self, exponent: i64) -> Self {
        let scale = self.scale() + exponent;
        let small = self.as_fraction().zip(i16::try_from(scale).ok());
        small
            .and_then(|(small, scale)| Fraction::pack(small.num.into(), small.den.into(), scale))
            .unwrap_or_else(|| Rational { scale, ..self.to_rational().into_owned() }.into())
    }

    /// An exact number, written with another scale.
    pub(crate) fn at_scale(&self, scale: i64) -> Self {
        if self.scale() == scale {
            return self.clone();
        }
        let small = || {
            let small = self.as_fraction()?.at_scale(scale.try_into().ok()?)?;
            Fraction::pack(small.num.into(), small.den.into(), small.scale)
        };
        small().unwrap_or_else(|| self.to_rational().at_scale(scale).into_owned().into())
    }

    #[inline]
    fn as_decimal(&self) -> Option<ScaledDecimal> {
        match self.0 {
            Repr::Int(units) => Some(ScaledDecimal { units, places: 0, scale: 0 }),
            Repr::ScaledDecimal { units, places, scale } => {
                Some(ScaledDecimal { units, places, scale })
            }
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn as_fraction(&self) -> Option<Fraction> {
        match self.0 {
            Repr::Int(num) => Some(Fraction { num, den: 1, scale: 0 }),
            Repr::ScaledDecimal { units, places, scale } => {
                Some(Fraction { num: units, den: POWERS_OF_TEN[usize::from(places)], scale })
            }
            Repr::Fraction { num, den, scale } => Some(Fraction { num, den: den.into(), scale }),
            _ => None,
        }
    }

    /// The terms of a short fraction that has no scale, and is no decimal.
    #[inline(always)]
    pub(crate) fn as_plain_fraction(&self) -> Option<(i64, u32)> {
        if let Repr::Fraction { num, den, scale: 0 } = self.0 { Some((num, den)) } else { None }
    }

    /// A short decimal that has no scale, as its fields.
    #[inline(always)]
    pub(crate) fn as_short(&self) -> Option<Short> {
        let decimal = self.as_decimal().filter(|decimal| decimal.scale == 0)?;
        Some(Short { units: decimal.units, places: decimal.places })
    }

    /// The value of a plain integer, if it is held in a word.
    #[inline(always)]
    pub(crate) fn as_i64(&self) -> Option<i64> {
        if let Repr::Int(integer) = self.0 { Some(integer) } else { None }
    }

    /// The value of an exact integer that fits a word.
    #[inline]
    pub(crate) fn to_i64(&self) -> Option<i64> {
        match &self.0 {
            Repr::Int(integer) => Some(*integer),
            Repr::Float(_) | Repr::Hybrid(_) | Repr::Compound(_) => None,
            _ if self.log10().abs() > 20.0 => None,
            _ => self.to_integer()?.to_i64(),
        }
    }

    /// The value of an exact integer.
    pub(crate) fn to_integer(&self) -> Option<BigInt> {
        if !self.is_exact() || (!self.is_zero() && self.log10() < -1.0) {
            return None;
        }
        let (num, den) = self.to_ratio();
        den.is_one().then_some(num)
    }

    /// An exact number whose decimals end, as an integer and the power of ten that multiplies it.
    pub(crate) fn to_terminating(&self) -> Option<(BigInt, i64)> {
        let value = self.is_exact().then(|| self.to_rational())?;
        let twos = value.den().trailing_zeros()?;
        let (rest, fives) = big::remove_fives(&(value.den() >> twos), u64::MAX);
        let places = twos.max(fives);
        let units =
            || big::mul(value.num(), &big::pow(&5.into(), places - fives)) << (places - twos);
        rest.is_one().then(|| (units(), value.scale - places as i64))
    }

    /// The numerator and denominator of a finite number, in lowest terms.
    pub(crate) fn to_ratio(&self) -> (BigInt, BigInt) {
        self.to_rational().at_scale(0).into_owned().ratio.into_raw()
    }

    /// A finite number as a rational, its correction taken at its midpoint.
    pub(crate) fn to_rational(&self) -> Cow<'_, Rational> {
        if let Repr::Big(big) = &self.0 {
            return Cow::Borrowed(big);
        }
        Cow::Owned(match self.as_fraction() {
            Some(Fraction { num, den, scale }) => {
                let common = if den == 1 { 1 } else { num_integer::gcd(num % den, den) };
                Rational::raw((num / common).into(), (den / common).into(), scale.into())
            }
            None => self.face_value().to_rational().into_owned(),
        })
    }

    /// The exact number that a finite number would be if its correction had no error.
    pub(crate) fn face_value(&self) -> Self {
        let hybrid = self.hybrid();
        let (units, twos) = hybrid.correction.dyadic();
        match units.is_zero() {
            true => hybrid.exact.clone(),
            false => hybrid.exact.add(&Self::of_lent(units.clone()).mul(&Self::dyadic(1, twos))),
        }
    }

    /// An exact number within 1/256 of the midpoint, however tiny the correction is.
    pub(crate) fn rough_value(&self) -> Self {
        let hybrid = self.hybrid();
        hybrid
            .exact
            .add(&Self::of_lent(hybrid.correction.mantissa_at(-8).0).mul(&Self::fraction(1, 256)))
    }

    /// The exact value `units · 2^twos`, where `units` is not zero.
    pub(crate) fn dyadic(units: i64, twos: i64) -> Self {
        let zeros = units.trailing_zeros();
        let (odd, twos) = (BigInt::from(units >> zeros), twos + i64::from(zeros));
        Rational::raw(odd << twos.max(0), BigInt::one() << (-twos).max(0), 0).into()
    }

    /// The midpoint of a finite number, to the 124 bits that need no allocation.
    pub(crate) fn approximation(&self) -> Ball {
        self.to_ball(0).at(0).midpoint()
    }

    /// The base-10 logarithm of the magnitude of a finite number, to double precision.
    pub(crate) fn log10(&self) -> f64 {
        match &self.0 {
            Repr::Int(integer) => libm::log10(integer.unsigned_abs() as f64),
            Repr::Big(big) => big.log10(),
            _ => match self.as_fraction() {
                Some(Fraction { num, den, scale }) => {
                    libm::log10((num as f64 / den as f64).abs()) + f64::from(scale)
                }
                None => self.to_ball(0).log10(),
            },
        }
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(integer: i64) -> Self {
        Self(Repr::Int(integer))
    }
}

impl From<i32> for Number {
    fn from(integer: i32) -> Self {
        Self(Repr::Int(integer.into()))
    }
}

/// A double becomes an inexact number, whose last few units are noise. Parse a decimal's text to
/// keep it exact.
impl From<f64> for Number {
    #[inline]
    fn from(float: f64) -> Self {
        if float == 0.0 || float.is_subnormal() {
            return Self::given(Self::ZERO, &Ball::of_double(float, 0));
        }
        Self(Repr::Float(float))
    }
}

impl From<Rational> for Number {
    fn from(value: Rational) -> Self {
        if value.num().is_zero() {
            return Self::ZERO;
        }
        let small = || {
            let (num, den) = (value.num().to_i64()?, value.den().to_i64()?);
            Fraction::pack(num.into(), den.into(), value.scale.try_into().ok()?)
        };
        small().unwrap_or_else(|| {
            let bits = value.num().bits() + value.den().bits();
            Self(Repr::Big(Arc::new(Counted::new(value, bits))))
        })
    }
}
