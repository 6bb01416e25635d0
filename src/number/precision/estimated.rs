//! Estimates: double-double balls that stand in for numbers, and when they may.
//!
//! An estimate is as proven as any ball, but cannot be refined and has lost its exact part. So only a
//! first pass has them, and `effort` runs that pass again without them if it leaves anything open.

use super::effort::Shows;
use super::{Context, Pass};
use crate::number::ball::{DoubleDoubleBall, INLINE_BITS};
use crate::number::value::{Number, Origin, Rounding, WideDecimal};

/// Every power of ten that is a double.
const DOUBLE_POWERS: [f64; 23] = {
    let (mut powers, mut index) = ([1.0; 23], 1);
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10.0;
        index += 1;
    }
    powers
};

/// A result in the form in which it was computed. Only a `Number` can own memory.
#[derive(Clone, Debug)]
pub enum Term {
    Decimal(WideDecimal),
    Estimate(DoubleDoubleBall),
    Number(Number),
}

impl Term {
    #[inline(always)]
    pub fn of(number: &Number, context: &Context) -> Self {
        let short = number.as_short().filter(|_| context.admits_small());
        short.map_or_else(|| Self::Number(number.clone()), |short| Self::Decimal(short.into()))
    }

    /// What a known ball stands for, unless that must be computed in full for what the output shows.
    #[inline(always)]
    pub fn of_ball(ball: DoubleDoubleBall, shows: Shows) -> Option<Self> {
        shows.admits(ball).then(|| {
            ball.integer().map_or(Self::Estimate(ball), |integer| Self::Decimal(integer.into()))
        })
    }

    #[inline]
    pub fn into_number(self, pass: &Pass) -> Number {
        match self {
            Self::Decimal(decimal) => decimal.number(),
            Self::Estimate(ball) => pass.number_of(ball),
            Self::Number(number) => number,
        }
    }
}

impl Shows {
    /// Whether a known ball has all that is shown of its value.
    #[inline(always)]
    pub fn admits(self, ball: DoubleDoubleBall) -> bool {
        (self == Self::Digits) | ((self == Self::Exactness) & (ball.is_inexact | ball.is_integer()))
    }
}

impl DoubleDoubleBall {
    /// The numerator and the denominator of a decimal, which are unknown if they are too long.
    #[inline(always)]
    pub fn terms_of(decimal: WideDecimal) -> [Self; 2] {
        let power = DOUBLE_POWERS.get(usize::from(decimal.places)).copied();
        [
            i64::try_from(decimal.units).map_or(Self::UNKNOWN, Self::from),
            Self::point(power.unwrap_or(f64::NAN)),
        ]
    }

    /// It is unknown for a number that is more than a real value.
    pub fn of_number(number: &Number) -> Self {
        if let Some(short) = number.as_short() {
            let [num, den] = Self::terms_of(short.into());
            return if short.places == 0 { num } else { num / den }.checked();
        }
        match number.special().is_none() && !number.has_own_error() && !number.is_compound() {
            true => Self::of_ball(&number.to_ball(INLINE_BITS), !number.is_exact()),
            false => Self::UNKNOWN,
        }
    }

    /// Rounded to an integer, or unknown if it does not all round alike.
    #[inline(always)]
    pub fn rounded(self, mode: Rounding) -> Self {
        let is_upwards =
            (mode == Rounding::Ceiling) | ((mode == Rounding::Truncate) & (self.hi < 0.0));
        let directed = Self::select(is_upwards, -(-self).floor(), self.floor());
        Self::select(
            matches!(mode, Rounding::HalfAway | Rounding::HalfEven),
            self.round(),
            directed,
        )
    }

    /// Rounded to so many decimal places, if it all rounds alike.
    #[inline]
    pub fn to_places(self, places: u8, mode: Rounding) -> Option<WideDecimal> {
        let units = rounded_product(self, *DOUBLE_POWERS.get(usize::from(places))?, mode)?;
        Some(WideDecimal { units: units.into(), places })
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn rounded_product(ball: DoubleDoubleBall, factor: f64, mode: Rounding) -> Option<i64> {
    let rounded = (ball * DoubleDoubleBall::point(factor)).rounded(mode);
    rounded.is_known().then_some(rounded.hi as i64)
}

impl Pass {
    /// Whether a number's scale can be dropped without the output showing it.
    pub fn hides_scales(&self) -> bool {
        self.shows != Shows::Parts
    }
    /// What an estimate must be able to show to stand in for a number in this pass. In a pass that has
    /// none, that is more than any can.
    pub fn asks_of_estimates(&self) -> Shows {
        if self.may_estimate { self.shows } else { Shows::Parts }
    }

    /// An estimate in place of a number that a later pass would compute in full.
    pub fn number_of(&self, estimate: DoubleDoubleBall) -> Number {
        self.estimated.set(true);
        let ball = estimate.to_ball(self.precision);
        let origin = Origin { size: ball.upper_bound(), ..Origin::CONSTANT };
        let number = Number::of_parts(Number::ZERO, ball, origin);
        // What may be a fraction is like one that was shortened.
        self.shortened.update(|before| before | !estimate.is_inexact);
        number
    }
}
