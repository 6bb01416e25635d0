//! Exact arithmetic in machine words. Each operation gives `None` where it would overflow, and the
//! caller moves on to the next wider form.

use std::cmp::Ordering;

use num_integer::Integer;

use super::{Number, POWERS_OF_TEN, Repr};
use crate::number::exact::scale_of_sum;

/// `units / 10^places · 10^scale`, not reduced, so that sums and products need no gcd.
#[derive(Clone, Copy)]
pub struct ScaledDecimal {
    pub units: i64,
    pub places: u8,
    pub scale: i16,
}

/// The commonest number, `units / 10^places`, in registers. Hot paths carry this and not a
/// [`Number`]: moving all sixteen bytes of one that was just written stalls the processor.
#[derive(Clone, Copy)]
pub struct Short {
    pub units: i64,
    pub places: u8,
}

impl Short {
    #[inline(always)]
    pub fn number(self) -> Number {
        let Self { units, places } = self;
        Number(if places == 0 {
            Repr::Int(units)
        } else {
            Repr::ScaledDecimal { units, places, scale: 0 }
        })
    }
}

/// `num / den · 10^scale`, with `den` positive and not necessarily reduced.
#[derive(Clone, Copy)]
pub struct Fraction {
    pub num: i64,
    pub den: i64,
    pub scale: i16,
}

impl ScaledDecimal {
    #[inline]
    pub fn pack(self) -> Option<Number> {
        let Self { units, places, scale } = self;
        if units == 0 || (places == 0 && scale == 0) {
            return Some(Number::from(units));
        }
        (usize::from(places) < POWERS_OF_TEN.len()).then_some(Number(Repr::ScaledDecimal {
            units,
            places,
            scale,
        }))
    }

    #[inline]
    fn units_at(self, places: u8) -> Option<i64> {
        self.units.checked_mul(*POWERS_OF_TEN.get(usize::from(places - self.places))?)
    }

    #[inline]
    pub fn add(self, other: Self) -> Option<Self> {
        if self.scale != other.scale {
            return None;
        }
        let places = self.places.max(other.places);
        let units = self.units_at(places)?.checked_add(other.units_at(places)?)?;
        Some(Self { units, places, scale: self.scale })
    }

    #[inline]
    pub fn mul(self, other: Self) -> Option<Number> {
        let units = self.units.checked_mul(other.units)?;
        let scale = self.scale.checked_add(other.scale)?;
        Self { units, places: self.places + other.places, scale }.pack()
    }
}

impl Fraction {
    /// The smallest form that holds `num / den · 10^scale`. `den` is positive.
    pub fn pack(num: i128, den: i128, scale: i16) -> Option<Number> {
        let (num, den) = match (i64::try_from(num), i64::try_from(den)) {
            (Ok(num), Ok(den)) => {
                let common = (num % den).gcd(&den);
                (num / common, den / common)
            }
            _ => {
                let common = num.gcd(&den);
                (i64::try_from(num / common).ok()?, i64::try_from(den / common).ok()?)
            }
        };
        match u32::try_from(den) {
            Ok(1) => ScaledDecimal { units: num, places: 0, scale }.pack(),
            Ok(den) => Some(Number(Repr::Fraction { num, den, scale })),
            Err(_) => {
                let places = POWERS_OF_TEN.iter().position(|power| power % den == 0)?;
                let units = num.checked_mul(POWERS_OF_TEN[places] / den)?;
                ScaledDecimal { units, places: places as u8, scale }.pack()
            }
        }
    }

    /// The same value, written with another scale.
    pub fn at_scale(self, scale: i16) -> Option<Self> {
        let power = *POWERS_OF_TEN.get(usize::from(self.scale.abs_diff(scale)))?;
        Some(if self.scale > scale {
            Self { num: self.num.checked_mul(power)?, scale, ..self }
        } else {
            Self { den: self.den.checked_mul(power)?, scale, ..self }
        })
    }

    /// Both numerators over the product of the denominators, at the scale of their sum.
    fn aligned(self, other: Self) -> Option<(i128, i128, i128, i16)> {
        let scale = scale_of_sum(self.scale.into(), other.scale.into()) as i16;
        let (a, b) = (self.at_scale(scale)?, other.at_scale(scale)?);
        let wide = |x: i64, y: i64| i128::from(x) * i128::from(y);
        Some((wide(a.num, b.den), wide(b.num, a.den), wide(a.den, b.den), scale))
    }

    /// The sum of two values that are not zero.
    pub fn add(self, other: Self) -> Option<Number> {
        let (a, b, den, scale) = self.aligned(other)?;
        Self::pack(a + b, den, scale)
    }

    pub fn mul(self, other: Self) -> Option<Number> {
        let num = i128::from(self.num) * i128::from(other.num);
        let den = i128::from(self.den) * i128::from(other.den);
        Self::pack(num, den, self.scale.checked_add(other.scale)?)
    }

    /// The reciprocal of a value that is not zero.
    pub fn recip(self) -> Option<Self> {
        let (num, den) = (self.den * self.num.signum(), self.num.checked_abs()?);
        Some(Self { num, den, scale: self.scale.checked_neg()? })
    }

    pub fn compare(self, other: Self) -> Option<Ordering> {
        self.aligned(other).map(|(a, b, ..)| a.cmp(&b))
    }
}
