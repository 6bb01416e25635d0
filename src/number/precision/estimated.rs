//! Numbers to double-double balls, and back.

use super::Pass;
use super::pass::FIRST_PRECISION;
use crate::number::ball::{DoubleDoubleBall, INLINE_BITS};
use crate::number::value::{Number, Origin, POWERS_OF_TEN, Rounding, Short};

impl From<Short> for DoubleDoubleBall {
    #[inline(always)]
    fn from(Short { units, places }: Short) -> Self {
        match places {
            0 => units.into(),
            _ => Self::from(units) / (POWERS_OF_TEN[usize::from(places)] as f64).into(),
        }
    }
}

impl DoubleDoubleBall {
    /// `None` for a number that is more than a real value.
    pub fn of(number: &Number) -> Option<Self> {
        let is_plain =
            number.special().is_none() && !number.has_own_error() && !number.is_compound();
        is_plain.then(|| Self::of_ball(&number.to_ball(INLINE_BITS), !number.is_exact()))
    }

    /// Rounded to so many decimal places, if it all rounds alike.
    #[inline]
    pub fn rounded(self, places: u32, mode: Rounding) -> Option<Short> {
        let halves = self * (2.0 * *POWERS_OF_TEN.get(places as usize)? as f64).into();
        let (halves, side) = halves.beside_integer()?;
        let is_boundary =
            matches!(mode, Rounding::HalfAway | Rounding::HalfEven) == (halves % 2 != 0);
        let side = if is_boundary { side? as i64 } else { 0 };
        let units = mode.divide_i64(2 * halves + side, 4)?;
        Some(Short { units, places: if units == 0 { 0 } else { places as u8 } })
    }
}

impl Pass {
    /// To how many binary places the terms of a sum must be known, if they may be estimates. That is
    /// so only in a first pass, and for output that does not show whether the sum is exact.
    pub fn places_of_estimates(&self) -> Option<u64> {
        /// A million terms still leave the last digit open only once in a thousand times.
        const SPARE_BITS: u64 = 30;
        (self.shortens && self.precision == FIRST_PRECISION).then_some(self.asked + SPARE_BITS)
    }

    /// An estimate in place of a number that a later pass would compute in full.
    pub fn shortened_to(&self, estimate: DoubleDoubleBall) -> Number {
        self.shortened.set(true);
        let ball = estimate.to_ball(self.precision);
        let origin = Origin { size: ball.upper_bound(), ..Origin::CONSTANT };
        Number::of_parts(Number::ZERO, ball, origin)
    }
}
