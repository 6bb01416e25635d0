//! Rounding to integers and to decimal places, and division with a remainder.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::{MathError, MathResult, Number, POWERS_OF_TEN, Repr, big, noise};

/// Missing an integer by noise would cost a whole unit, so rounding believes in one more readily.
const CHANCE_OF_INTEGER: f64 = 0.05;
/// From this binary exponent on, a correction has no bits left for a fraction.
const NO_FRACTION_EXPONENT: i64 = 53;

/// Which way a value between two integers goes.
#[derive(Clone, Copy, PartialEq)]
pub enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    HalfAway,
    HalfEven,
}

impl Rounding {
    /// Whether a truncated quotient that left a remainder moves away from zero. `half` compares
    /// twice the remainder with the divisor.
    #[inline]
    fn moves_away(self, negative: bool, half: Ordering, odd: bool) -> bool {
        match self {
            Self::Floor => negative,
            Self::Ceiling => !negative,
            Self::Truncate => false,
            Self::HalfAway => half.is_ge(),
            Self::HalfEven => half.is_gt() || (half.is_eq() && odd),
        }
    }

    /// `num / den`, rounded; `None` on overflow.
    #[inline]
    fn divide_words(self, num: i64, den: i64) -> Option<i64> {
        let (quotient, rest) = (num.checked_div(den)?, (num % den).unsigned_abs());
        let negative = (num < 0) != (den < 0);
        let half = rest.cmp(&(den.unsigned_abs() - rest));
        let away = i64::from(rest != 0 && self.moves_away(negative, half, quotient.is_odd()));
        Some(if negative { quotient - away } else { quotient + away })
    }

    /// `num / den`, rounded. `den` is not zero.
    fn divide(self, num: &BigInt, den: &BigInt) -> BigInt {
        let (quotient, rest) = big::div_rem(num, den);
        let negative = num.is_negative() != den.is_negative();
        let half = (rest.magnitude() << 1u8).cmp(den.magnitude());
        match !rest.is_zero() && self.moves_away(negative, half, quotient.is_odd()) {
            true if negative => quotient - 1,
            true => quotient + 1,
            false => quotient,
        }
    }
}

impl Number {
    /// The neighbouring integer. It is exact, unless the number is too large to have known units.
    pub(crate) fn round(&self, mode: Rounding) -> Self {
        if matches!(self.0, Repr::Int(_)) || self.special().is_some() {
            return self.clone();
        }
        let x = self.settled();
        if x.is_exact() {
            return if x.scale() > 0 && x.to_rational().ratio.is_integer() {
                x.into_owned()
            } else {
                x.units_at(0, mode)
            };
        }
        if x.parts().1.exponent() >= NO_FRACTION_EXPONENT {
            return x.into_owned();
        }
        noise::unit_fraction(&x, CHANCE_OF_INTEGER).as_ref().unwrap_or(&x).units_at(0, mode)
    }

    /// A finite number times `10^places`, taken at face value and rounded to an exact integer.
    #[inline]
    pub(crate) fn units_at(&self, places: i64, mode: Rounding) -> Self {
        self.word_at(places, mode).map_or_else(|| self.long_units_at(places, mode), Self::from)
    }

    /// The same, if machine words are enough for it.
    #[inline(always)]
    pub(crate) fn word_at(&self, places: i64, mode: Rounding) -> Option<i64> {
        let small = self.as_fraction()?;
        let power = |tens: i64| POWERS_OF_TEN.get(usize::try_from(tens).ok()?).copied();
        match places + i64::from(small.scale) {
            tens @ 0.. => mode.divide_words(small.num.checked_mul(power(tens)?)?, small.den),
            tens => mode.divide_words(small.num, small.den.checked_mul(power(-tens)?)?),
        }
    }

    fn long_units_at(&self, places: i64, mode: Rounding) -> Self {
        // Everything below a quarter rounds alike, and may be very long to write out.
        if self.is_zero() || self.log10() + (places as f64) < -1.0 {
            return Self::integer(mode.divide(&self.signum().into(), &4.into()));
        }
        let value = self.to_rational();
        let tens = value.scale + places;
        let num = big::mul(value.num(), &big::power_of_ten(tens.max(0).unsigned_abs()));
        let den = big::mul(value.den(), &big::power_of_ten(tens.min(0).unsigned_abs()));
        Self::integer(mode.divide(&num, &den))
    }

    /// `self / divisor`, rounded to an integer.
    #[inline]
    pub(crate) fn quotient(&self, divisor: &Self, mode: Rounding) -> MathResult {
        if let (Repr::Int(a), Repr::Int(b)) = (&self.0, &divisor.0)
            && let Some(quotient) = mode.divide_words(*a, *b)
        {
            return Ok(quotient.into());
        }
        if self.is_exact() && divisor.is_exact() && !divisor.is_zero() {
            return Ok(self.exact_quotient(divisor, mode));
        }
        Ok(self.div(divisor)?.round(mode))
    }

    /// The rounded quotient of exact numbers. Long ones are divided without being reduced first.
    fn exact_quotient(&self, divisor: &Self, mode: Rounding) -> Self {
        if self.as_fraction().is_some() && divisor.as_fraction().is_some() {
            return self.div_nonzero(divisor).units_at(0, mode);
        }
        let (a, b) = (self.to_rational(), divisor.to_rational());
        let a = a.at_scale(b.scale);
        Self::integer(mode.divide(&big::mul(a.num(), b.den()), &big::mul(a.den(), b.num())))
    }

    /// What is left of `self` after taking away `divisor` times their rounded quotient.
    #[inline]
    pub(crate) fn remainder(&self, divisor: &Self, mode: Rounding) -> MathResult {
        if self.is_exact() && divisor.is_exact() && !divisor.is_zero() {
            return Ok(self.sub(&self.quotient(divisor, mode)?.mul(divisor)));
        }
        self.settled().inexact_remainder(&divisor.settled(), mode)
    }

    fn inexact_remainder(&self, divisor: &Self, mode: Rounding) -> MathResult {
        if self.is_nan() || divisor.is_nan() {
            return Ok(Self::NAN);
        }
        if divisor.is_zero() {
            return Err(MathError::DivisionByZero { ieee: f64::NAN });
        }
        if self.special().is_some() {
            return Err(MathError::Domain("an infinity has no remainder"));
        }
        if divisor.special().is_some() {
            let wraps = mode == Rounding::Floor && self.signum() == -divisor.signum();
            return Ok(if wraps { divisor.clone() } else { self.clone() });
        }
        let rest = self.face_value().remainder(&divisor.face_value(), mode)?;
        if self.is_exact() && divisor.is_exact() {
            return Ok(rest);
        }
        let divides = self.div_nonzero(divisor).settled().to_i64().is_some_and(|q| q != 0);
        Ok(if divides { Self::ZERO } else { rest.to_wide().into() })
    }
}
