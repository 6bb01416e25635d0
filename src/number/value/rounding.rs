//! Rounding exact numbers to integers and to decimal places.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::{Number, POWERS_OF_TEN, Repr};
use crate::number::exact::{Rational, big};

/// Which way a value between two integers goes.
#[derive(Clone, Copy, Debug, PartialEq)]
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
    pub(crate) fn divide_i64(self, num: i64, den: i64) -> Option<i64> {
        let (quotient, rest) = (num.checked_div(den)?, (num % den).unsigned_abs());
        let negative = (num < 0) != (den < 0);
        let half = rest.cmp(&(den.unsigned_abs() - rest));
        let away = i64::from(rest != 0 && self.moves_away(negative, half, quotient.is_odd()));
        Some(if negative { quotient - away } else { quotient + away })
    }

    /// The same in two words, which takes several times as long.
    #[inline]
    pub(crate) fn divide_i128(self, num: i128, den: i128) -> Option<i128> {
        if let (Ok(num), Ok(den)) = (num.try_into(), den.try_into()) {
            return self.divide_i64(num, den).map(i128::from);
        }
        let quotient = num.checked_div(den)?;
        let (rest, negative) = ((num - quotient * den).unsigned_abs(), (num < 0) != (den < 0));
        let half = rest.cmp(&(den.unsigned_abs() - rest));
        let away = i128::from(rest != 0 && self.moves_away(negative, half, quotient.is_odd()));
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

    /// The rounding of a value on or just beside `halves / 2`.
    pub(crate) fn beside_half(self, halves: &Number, side: Ordering) -> Number {
        let quarters = halves.add(halves).add(&(side as i64).into());
        quarters.exact_quotient(&4.into(), self)
    }
}

impl Number {
    /// An exact number times `10^places`, rounded to an integer.
    #[inline]
    pub(crate) fn units_at(&self, places: i64, mode: Rounding) -> Self {
        self.i64_at(places, mode).map_or_else(|| self.long_units_at(places, mode), Self::from)
    }

    /// The same, if machine words are enough for it.
    #[inline(always)]
    pub(crate) fn i64_at(&self, places: i64, mode: Rounding) -> Option<i64> {
        let small = self.as_fraction()?;
        let power = |tens: i64| POWERS_OF_TEN.get(usize::try_from(tens).ok()?).copied();
        match places + i64::from(small.scale) {
            tens @ 0.. => mode.divide_i64(small.num.checked_mul(power(tens)?)?, small.den),
            tens => mode.divide_i64(small.num, small.den.checked_mul(power(-tens)?)?),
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

    /// The rounded quotient of exact numbers. Long ones are divided without being reduced first.
    #[inline(always)]
    pub(crate) fn exact_quotient(&self, divisor: &Self, mode: Rounding) -> Self {
        if let (Repr::Int(a), Repr::Int(b)) = (&self.0, &divisor.0)
            && let Some(quotient) = mode.divide_i64(*a, *b)
        {
            return quotient.into();
        }
        self.long_quotient(divisor, mode)
    }

    fn long_quotient(&self, divisor: &Self, mode: Rounding) -> Self {
        if self.as_fraction().is_some() && divisor.as_fraction().is_some() {
            return self.div_nonzero(divisor).units_at(0, mode);
        }
        // Everything below a quarter rounds alike.
        if self.is_zero() || self.log10() - divisor.log10() < -1.0 {
            return Self::integer(
                mode.divide(&(self.signum() * divisor.signum()).into(), &4.into()),
            );
        }
        let (a, b) = (self.to_rational(), divisor.to_rational());
        let a = a.at_scale(b.scale);
        Self::integer(mode.divide(&big::mul(a.num(), b.den()), &big::mul(a.den(), b.num())))
    }

    /// The remainder, where the quotient would have a great many digits. Taking even multiples of the divisor away
    /// changes neither the remainder nor how a tie goes, and the power of ten can be reduced alone.
    #[cold]
    pub(crate) fn far_remainder(&self, divisor: &Self, mode: Rounding) -> Self {
        let (a, b) = (self.to_rational(), divisor.to_rational());
        let (num, den) = (big::mul(a.num(), b.den()), big::mul(a.den(), b.num()));
        let (tens, period) = (a.scale.abs_diff(b.scale), den.magnitude() << 1u8);
        let power = big::modpow(&10u8.into(), &tens.into(), &period);
        let num = big::mul(&num, &power.map_or_else(|_| big::power_of_ten(tens), BigInt::from));
        let rest = &num - big::mul(&mode.divide(&num, &den), &den);
        let rest = Self::from(Rational::reduced(&rest, &big::mul(a.den(), b.den())));
        rest.times_ten_to(b.scale)
    }
}
