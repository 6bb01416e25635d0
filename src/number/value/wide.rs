//! An exact decimal in two machine words, which holds the product of two cells of 18 digits. Each
//! operation gives `None` where the result would not fit, or is no decimal.

use std::cmp::Ordering;

use super::{Number, POWERS_OF_TEN, Rounding, Short};

/// Every power of ten that fits an `i128`.
const WIDE_POWERS: [i128; 39] = {
    let (mut powers, mut index) = ([1; 39], 1);
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// `units / 10^places`, not reduced. It is packed so that it takes three words and not four.
#[derive(Clone, Copy, Debug, Default)]
#[repr(Rust, packed(8))]
pub struct WideDecimal {
    pub units: i128,
    pub places: u8,
}

/// Factors that each fit one word need no check, which takes longer than their product.
#[inline(always)]
fn product(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    }
}

impl WideDecimal {
    /// An exact number that has no scale, and whose terms and decimals fit.
    #[inline(always)]
    pub fn of(number: &Number) -> Option<Self> {
        number.as_short().map(Self::from).or_else(|| {
            let (num, den) = number.as_plain_fraction()?;
            Self::from(num).div(i64::from(den).into())
        })
    }

    #[inline(always)]
    pub fn short(self) -> Option<Short> {
        let (units, places) =
            (self.units.try_into().ok()?, if { self.units } == 0 { 0 } else { self.places });
        (usize::from(places) < POWERS_OF_TEN.len()).then_some(Short { units, places })
    }

    #[inline(always)]
    pub fn number(self) -> Number {
        self.short().map_or_else(|| self.long_number(), Short::number)
    }

    #[cold]
    fn long_number(self) -> Number {
        Number::integer(self.units).times_ten_to(-i64::from(self.places)).at_scale(0)
    }

    /// Its units at so many places, which are no fewer than it has.
    #[inline(always)]
    pub fn units_at(self, places: u8) -> Option<i128> {
        product(self.units, *WIDE_POWERS.get(usize::from(places.checked_sub(self.places)?))?)
    }

    /// The units of both at the same places, and those places.
    #[inline(always)]
    fn aligned(self, other: Self) -> Option<(i128, i128, u8)> {
        if self.places == other.places {
            return Some((self.units, other.units, self.places));
        }
        let places = self.places.max(other.places);
        Some((self.units_at(places)?, other.units_at(places)?, places))
    }

    #[inline(always)]
    pub fn neg(self) -> Option<Self> {
        Some(Self { units: self.units.checked_neg()?, ..self })
    }

    #[inline(always)]
    pub fn add(self, other: Self) -> Option<Self> {
        let (a, b, places) = self.aligned(other)?;
        Some(Self { units: a.checked_add(b)?, places })
    }

    #[inline(always)]
    pub fn mul(self, other: Self) -> Option<Self> {
        Some(Self {
            units: product(self.units, other.units)?,
            places: self.places.checked_add(other.places)?,
        })
    }

    /// The quotient is a decimal if the dividend has every factor of the divisor but its twos and fives.
    pub fn div(self, other: Self) -> Option<Self> {
        let divisor = i64::try_from(other.units).ok().filter(|&divisor| divisor != 0)?;
        let (twos, mut fives) = (divisor.trailing_zeros(), 0);
        let mut rest = divisor >> twos;
        while rest % 5 == 0 {
            (rest, fives) = (rest / 5, fives + 1);
        }
        let units = Rounding::Truncate.divide_i128(self.units, rest.into())?;
        (units * i128::from(rest) == { self.units }).then_some(())?;
        let tens = twos.max(fives);
        let units = product(units, 5i128.checked_pow(tens - fives)? << (tens - twos))?;
        let places = self.places.checked_add(tens as u8)?;
        let units = Self { units, places }.units_at(places.max(other.places))?;
        Some(Self { units, places: places.saturating_sub(other.places) })
    }

    /// To the power of a positive integer.
    pub fn pow(self, exponent: Self) -> Option<Self> {
        let count = u8::try_from(exponent.integer()?).ok().filter(|&count| count > 0)?;
        Some(Self {
            units: self.units.checked_pow(count.into())?,
            places: self.places.checked_mul(count)?,
        })
    }

    #[inline(always)]
    pub fn compare(self, other: Self) -> Option<Ordering> {
        self.aligned(other).map(|(a, b, _)| a.cmp(&b))
    }

    /// The quotient, rounded to an integer.
    #[inline(always)]
    pub fn quotient(self, divisor: Self, mode: Rounding) -> Option<Self> {
        let (a, b, _) = self.aligned(divisor)?;
        Some(Self { units: mode.divide_i128(a, b)?, places: 0 })
    }

    /// With at most so many places.
    #[inline(always)]
    pub fn rounded(self, places: u8, mode: Rounding) -> Option<Self> {
        let Some(dropped @ 1..) = self.places.checked_sub(places) else { return Some(self) };
        Some(Self {
            units: mode.divide_i128(self.units, *WIDE_POWERS.get(usize::from(dropped))?)?,
            places,
        })
    }

    /// Its value, if that is an integer in one word.
    #[inline]
    pub fn integer(self) -> Option<i64> {
        let whole = self.rounded(0, Rounding::Truncate)?;
        whole.compare(self)?.is_eq().then(|| whole.units.try_into().ok())?
    }
}

impl From<Short> for WideDecimal {
    #[inline(always)]
    fn from(Short { units, places }: Short) -> Self {
        Self { units: units.into(), places }
    }
}

impl From<i64> for WideDecimal {
    #[inline(always)]
    fn from(integer: i64) -> Self {
        Self { units: integer.into(), places: 0 }
    }
}
