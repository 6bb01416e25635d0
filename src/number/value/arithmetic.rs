//! The four operations and comparison. Each tries integers, short decimals, short fractions and
//! big rationals in turn, and hands anything inexact to `inexact`.
//!
//! No result is more than a few times the size of its operands, so none needs a limit beforehand.

use std::cmp::Ordering;

use super::{Fraction, Hybrid, Number, Repr, ScaledDecimal, inexact};
use crate::number::exact::Rational;

impl Number {
    #[inline(always)]
    pub(crate) fn add(&self, other: &Self) -> Self {
        if let (Repr::Int(a), Repr::Int(b)) = (&self.0, &other.0)
            && let Some(sum) = a.checked_add(*b)
        {
            return sum.into();
        }
        self.short_sum(other).unwrap_or_else(|| self.add_fractions(other))
    }

    #[inline(always)]
    pub(crate) fn short_sum(&self, other: &Self) -> Option<Self> {
        self.as_decimal()?.add(other.as_decimal()?)?.pack()
    }

    fn add_fractions(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other.clone() } else { self.clone() };
        }
        if !self.is_exact() || !other.is_exact() {
            return inexact::add(self, other);
        }
        let short = self.as_fraction().zip(other.as_fraction()).and_then(|(a, b)| a.add(b));
        short.unwrap_or_else(|| self.to_rational().add(&other.to_rational()).into())
    }

    #[inline(always)]
    pub(crate) fn sub(&self, other: &Self) -> Self {
        if let (Repr::Int(a), Repr::Int(b)) = (&self.0, &other.0)
            && let Some(difference) = a.checked_sub(*b)
        {
            return difference.into();
        }
        self.add(&other.neg())
    }

    #[inline(always)]
    pub(crate) fn mul(&self, other: &Self) -> Self {
        let short = self.as_decimal().zip(other.as_decimal()).and_then(|(a, b)| a.mul(b));
        short.unwrap_or_else(|| self.mul_fractions(other))
    }

    fn mul_fractions(&self, other: &Self) -> Self {
        if !self.is_exact() || !other.is_exact() {
            return inexact::mul(self, other);
        }
        let short = self.as_fraction().zip(other.as_fraction()).and_then(|(a, b)| a.mul(b));
        short.unwrap_or_else(|| self.to_rational().mul(&other.to_rational()).into())
    }

    /// The quotient by a number that is known not to be zero.
    pub(crate) fn div_nonzero(&self, other: &Self) -> Self {
        if !self.is_exact() || !other.is_exact() {
            return inexact::div(self, other);
        }
        let short = || self.as_fraction()?.mul(other.as_fraction()?.recip()?);
        short().unwrap_or_else(|| self.to_rational().mul(&other.to_rational().recip()).into())
    }

    pub(crate) fn half(&self) -> Self {
        self.mul(&Self::fraction(1, 2))
    }

    pub(crate) fn neg(&self) -> Self {
        let short = match self.0 {
            Repr::Int(integer) => integer.checked_neg().map(Self::from),
            Repr::ScaledDecimal { units, places, scale } => {
                units.checked_neg().and_then(|units| ScaledDecimal { units, places, scale }.pack())
            }
            Repr::Fraction { num, den, scale } => {
                Fraction::pack(-i128::from(num), den.into(), scale)
            }
            Repr::Float(float) => Some(Self(Repr::Float(-float))),
            Repr::Hybrid(ref hybrid) => {
                let (exact, correction) = (hybrid.exact.neg(), -hybrid.correction.clone());
                Some(Hybrid { exact, correction, origin: hybrid.origin }.into())
            }
            Repr::Compound(_) => Some(self.mul(&(-1).into())),
            Repr::Big(_) => None,
        };
        short.unwrap_or_else(|| {
            let value = self.to_rational();
            Rational { ratio: -&value.ratio, scale: value.scale }.into()
        })
    }

    /// This needs no decision: a ball around a positive midpoint holds the size of all that it holds.
    pub(crate) fn abs(&self) -> Self {
        self.negated_if(self.is_negative())
    }

    pub(crate) fn negated_if(&self, negate: bool) -> Self {
        if negate { self.neg() } else { self.clone() }
    }

    /// A total order of numbers other than NaN, by their midpoints. It is for sorting: ties are not
    /// transitive.
    pub(crate) fn total_cmp(&self, other: &Self) -> Ordering {
        let short = self.as_fraction().zip(other.as_fraction()).and_then(|(a, b)| a.compare(b));
        short.unwrap_or_else(|| {
            if self.is_compound() || other.is_compound() {
                return self.nominal().total_cmp(other.nominal());
            }
            if self.special().is_some() || other.special().is_some() {
                return self.special().unwrap_or(0.0).total_cmp(&other.special().unwrap_or(0.0));
            }
            if let Some(order) = (self.to_ball(0) - other.to_ball(0)).sign() {
                return order;
            }
            let (a, b) = (self.hybrid(), other.hybrid());
            let corrections = a.correction.midpoint() - b.correction.midpoint();
            (a.exact.sub(&b.exact).to_ball(corrections.precision()) + corrections).midpoint_sign()
        })
    }
}
