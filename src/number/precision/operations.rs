//! The arithmetic that needs a context, because it decides something or has a limit: running sums,
//! division, and rounding to an integer with its remainder.

use super::{Context, Grid};
use crate::number::ball::Bound;
use crate::number::exact::MathError;
use crate::number::value::{MathResult, Number, Origin, Rounding};

/// Scales that are further apart than this are not written out where that can be helped. It is
/// more than the digits of an exact denominator.
const FAR_TENS: i64 = 100_000;
/// From a radius of this power of two on, rounding only widens a value: finding its units would take
/// 100,000 more digits, which is left until something needs them.
const NO_UNITS_EXPONENT: i64 = 332_193;
/// The same for a value with an error of its own, whose units no pass will find.
const GIVEN_NO_UNITS_EXPONENT: i64 = 3;

impl Context {
    /// `a + b`. A term so small that the sum could not stay exact is not written out.
    #[inline(always)]
    pub fn sum(&self, a: &Number, b: &Number) -> Number {
        if a.scale().min(b.scale()) < -FAR_TENS { self.far_sum(a, b) } else { a.add(b) }
    }

    #[inline(always)]
    pub fn difference(&self, a: &Number, b: &Number) -> Number {
        if a.scale().min(b.scale()) < -FAR_TENS { self.far_sum(a, &b.neg()) } else { a.sub(b) }
    }

    #[cold]
    fn far_sum(&self, a: &Number, b: &Number) -> Number {
        let (small, large) = if a.scale() < b.scale() { (a, b) } else { (b, a) };
        // Their own digits could cancel no more places than they have bits.
        let places = large.scale().min(0) - small.scale() - (a.long_bits() + b.long_bits()) as i64;
        match places > FAR_TENS && large.is_exact() && !large.is_zero() {
            true => large.add(&small.as_inexact(self.pass.precision)),
            false => a.add(b),
        }
    }
}

impl Number {
    /// Adds to a running total in place, under the limits.
    #[inline(always)]
    pub(crate) fn accumulate(&mut self, other: &Self, context: &Context) -> MathResult<()> {
        match self.short_sum(other) {
            Some(sum) if context.is_plainly_admitted(&sum) => *self = sum,
            _ => *self = context.admit(Ok(context.sum(self, other)))?,
        }
        Ok(())
    }

    pub(crate) fn div(&self, other: &Self, context: &Context) -> MathResult {
        if self.is_nan() {
            return Ok(Self::NAN);
        }
        if !context.is_true(other) {
            let sign = context.sign(self).map_or(0, |sign| sign as i8);
            return Err(MathError::DivisionByZero { ieee: f64::from(sign) * f64::INFINITY });
        }
        Ok(self.div_nonzero(other))
    }

    /// The neighbouring integer.
    pub(crate) fn round(&self, mode: Rounding, context: &Context) -> Self {
        let x = self.nominal();
        if x.as_i64().is_some() || x.special().is_some() {
            return x.clone();
        }
        if x.is_exact() {
            let is_whole = x.scale() > 0 && x.to_rational().ratio.is_integer();
            return if is_whole { x.clone() } else { x.units_at(0, mode) };
        }
        let hybrid = x.hybrid();
        let (correction, origin) = (&hybrid.correction, hybrid.origin);
        let least = if origin.is_given { GIVEN_NO_UNITS_EXPONENT } else { NO_UNITS_EXPONENT };
        if correction.radius().exponent() < least || correction.sign().is_none() {
            return context.steps(x, Grid::INTEGERS, mode);
        }
        // The fraction that it drops is a term as far below it as it is long, and no tie may hide that.
        let origin = Origin { span: origin.span.max(correction.top().unsigned_abs()), ..origin };
        Self::of_parts(hybrid.exact.clone(), correction.clone().widened(Bound::ONE), origin)
    }

    /// `self / divisor`, rounded to an integer.
    #[inline]
    pub(crate) fn quotient(&self, divisor: &Self, mode: Rounding, context: &Context) -> MathResult {
        if self.is_exact() && divisor.is_exact() && !divisor.is_zero() {
            if self.scale() - divisor.scale() > FAR_TENS && !self.is_zero() {
                context.check_estimate((self.log10() - divisor.log10()).max(0.0))?;
            }
            return Ok(self.exact_quotient(divisor, mode));
        }
        Ok(self.div(divisor, context)?.round(mode, context))
    }

    /// What is left of `self` after taking away `divisor` times their rounded quotient.
    #[inline]
    pub(crate) fn remainder(
        &self,
        divisor: &Self,
        mode: Rounding,
        context: &Context,
    ) -> MathResult {
        if self.is_exact() && divisor.is_exact() && !divisor.is_zero() {
            if self.scale() - divisor.scale() > FAR_TENS {
                return Ok(self.far_remainder(divisor, mode));
            }
            return Ok(context.difference(self, &self.exact_quotient(divisor, mode).mul(divisor)));
        }
        self.inexact_remainder(divisor, mode, context)
    }

    fn inexact_remainder(&self, divisor: &Self, mode: Rounding, context: &Context) -> MathResult {
        if self.is_nan() || divisor.is_nan() {
            return Ok(Self::NAN);
        }
        if !context.is_true(divisor) {
            return Err(MathError::DivisionByZero { ieee: f64::NAN });
        }
        if self.special().is_some() {
            return Err(MathError::Domain("an infinity has no remainder"));
        }
        if divisor.special().is_some() {
            let wraps =
                mode == Rounding::Floor && context.sign(self) == context.sign(&divisor.neg());
            return Ok(if wraps { divisor.clone() } else { self.clone() });
        }
        let quotient = context.admit(Ok(self.div_nonzero(divisor)))?;
        Ok(self.sub(&context.steps(&quotient, Grid::INTEGERS, mode).mul(divisor)))
    }
}
