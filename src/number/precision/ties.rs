//! The sign and the order of inexact values. Rounding and all other decisions come down to these.
//!
//! Bounds that lie on one side of a boundary decide. Bounds that hold the boundary and are narrow
//! enough make a tie, which is the one thing that is assumed and not proved. Anything else is a
//! guess, and the pass is told so. A tie decides, but never narrows a value: what was taken for zero
//! keeps its bounds.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use super::Context;
use super::pass::Doubts;
use crate::number::ball::Ball;
use crate::number::exact::MathError;
use crate::number::value::{MathResult, Number, Origin, Repr};

/// A value with an error of its own ties at this much agreement: its noise, some hundred times over.
pub(super) const GIVEN_TIE_BITS: i64 = 42;
/// With fewer bits than these, about six digits, such a value is not shown or decided on in silence.
const GIVEN_LEAST_BITS: u64 = 20;
/// From this much agreement on, half of a first pass's bits, a tie is a better guess than the side
/// that the midpoint is on. The guess only steers a pass that will be run again.
const LIKELY_TIE_BITS: i64 = 48;

impl Context {
    /// How a gap compares with zero. `value` is the ball that the decision is about.
    pub(super) fn judge(&self, gap: &Ball, origin: Origin, value: &Ball) -> Ordering {
        if let Some(sign) = gap.sign() {
            return sign;
        }
        // The gap is at most twice its radius.
        let agreement = origin.size.exponent() - gap.radius().exponent() - 1;
        if origin.is_given && agreement >= GIVEN_TIE_BITS {
            return Ordering::Equal;
        }
        let tie_bits = self.pass.tie_bits(origin.span);
        let missing_bits = tie_bits.saturating_add_signed(-agreement);
        if missing_bits == 0 {
            self.pass.note_tie(agreement as u64);
            return Ordering::Equal;
        }
        self.doubt(origin, value, Doubts { missing_bits, tie_bits, ..Doubts::default() });
        if agreement >= LIKELY_TIE_BITS { Ordering::Equal } else { gap.midpoint_sign() }
    }

    pub(super) fn doubt(&self, origin: Origin, value: &Ball, doubts: Doubts) {
        let proved_bits = (-value.relative_radius().exponent() - 2).max(0) as u64;
        // What is still wide at the precision of a tie is wide by its own error, which no pass shrinks.
        if origin.is_given && self.pass.precision >= self.pass.tie_bits(origin.span) {
            self.pass.overstates.update(|before| before || proved_bits < GIVEN_LEAST_BITS);
        } else {
            self.pass.doubt(Doubts { proved_bits, ..doubts });
        }
    }

    /// Makes the pass a guess if nothing is known of `x`, whose midpoint is about to be refused.
    pub fn distrust_if_wide(&self, x: &Number) {
        let ball = x.to_ball(0);
        if ball.sign().is_none() {
            self.pass.distrust(ball.radius().exponent().max(0) as u64);
        }
    }

    /// `a`, unless `b` compares with it as `beats` says, or is NaN. If they tie, it holds them both.
    #[inline]
    pub fn extreme(&self, a: &Number, b: &Number, beats: Ordering) -> Number {
        match self.compare(b, a) {
            Some(Ordering::Equal) if a.is_refinable() || b.is_refinable() => a.covering(b),
            order if order == Some(beats) || b.is_nan() => b.clone(),
            _ => a.clone(),
        }
    }

    /// How the number compares with zero; `None` for NaN.
    #[inline]
    pub fn sign(&self, x: &Number) -> Option<Ordering> {
        match &x.nominal().0 {
            Repr::Int(integer) => Some(integer.cmp(&0)),
            Repr::Hybrid(hybrid) => {
                let ball = hybrid.ball(0);
                Some(self.judge(&ball, hybrid.origin, &ball))
            }
            _ => (!x.is_nan()).then(|| x.signum().cmp(&0)),
        }
    }

    /// Whether the number counts as true in a condition: anything but zero.
    #[inline(always)]
    pub fn is_true(&self, x: &Number) -> bool {
        match x.0 {
            Repr::Int(integer) => integer != 0,
            _ => self.sign(x) != Some(Ordering::Equal) || self.is_complex(x),
        }
    }

    /// Whether the number has an imaginary part that is not zero.
    #[inline]
    pub fn is_complex(&self, x: &Number) -> bool {
        x.imaginary().is_some_and(|part| self.sign(part) != Some(Ordering::Equal))
    }

    /// The number, for a use that needs a real one. An imaginary part that ties with 0 widens it.
    #[inline]
    pub fn real<'a>(&self, x: &'a Number) -> MathResult<Cow<'a, Number>> {
        match x.imaginary() {
            None => Ok(Cow::Borrowed(x)),
            Some(_) if self.is_complex(x) => Err(MathError::NotReal),
            Some(tiny) => Ok(Cow::Owned(x.nominal().add(&tiny.bounded_by(|size| size)))),
        }
    }

    /// Whether the number passes a test: it is neither zero nor NaN.
    #[inline]
    pub fn holds(&self, x: &Number) -> bool {
        self.is_true(x) && !x.is_nan()
    }

    /// The order of two numbers; `None` if either is NaN, or their imaginary parts differ.
    #[inline(always)]
    pub fn compare(&self, a: &Number, b: &Number) -> Option<Ordering> {
        match (&a.0, &b.0) {
            (Repr::Int(a), Repr::Int(b)) => Some(a.cmp(b)),
            _ => self.compare_others(a, b),
        }
    }

    fn compare_others(&self, a: &Number, b: &Number) -> Option<Ordering> {
        if a.is_compound() || b.is_compound() {
            let [x, y] = [a, b].map(|x| x.imaginary().unwrap_or(&Number::ZERO));
            return self.is_equal(x, y).then(|| self.compare(a.nominal(), b.nominal()))?;
        }
        if a.is_nan() || b.is_nan() {
            return None;
        }
        if (a.is_exact() && b.is_exact()) || a.special().is_some() || b.special().is_some() {
            return Some(a.total_cmp(b));
        }
        if matches!((&a.0, &b.0), (Repr::Hybrid(a), Repr::Hybrid(b)) if Arc::ptr_eq(a, b)) {
            return Some(Ordering::Equal);
        }
        let (a, b) = (a.hybrid(), b.hybrid());
        let bits = a.correction.precision().max(b.correction.precision());
        let value = a.ball(bits);
        let mut between = &*value - &*b.ball(bits);
        if between.sign().is_none() && !a.exact.is_zero() && !b.exact.is_zero() {
            between = a.exact.sub(&b.exact).to_ball(bits) + (&a.correction - &b.correction);
        }
        let origin = a.origin.with(b.origin, a.origin.size.max(b.origin.size));
        Some(self.judge(&between, origin, &value))
    }

    #[inline(always)]
    pub fn is_less(&self, a: &Number, b: &Number) -> bool {
        self.compare(a, b) == Some(Ordering::Less)
    }

    #[inline(always)]
    pub fn is_at_most(&self, a: &Number, b: &Number) -> bool {
        self.compare(a, b).is_some_and(Ordering::is_le)
    }

    #[inline(always)]
    pub fn is_equal(&self, a: &Number, b: &Number) -> bool {
        self.compare(a, b) == Some(Ordering::Equal)
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let context = Context::default();
        context.compare(self, other).filter(|order| order.is_eq() || !context.is_complex(self))
    }
}
