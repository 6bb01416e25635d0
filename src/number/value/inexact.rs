//! Numbers that have a correction, and arithmetic on them.
//!
//! Exact parts are combined exactly, so a correction keeps its own precision however small it is
//! beside them. One that is no longer small beside its value takes in the exact part.

use std::borrow::Cow;
use std::f64::consts::LOG2_10;
use std::sync::Arc;

use super::compound::common_kind;
use super::{Number, Repr, Rounding};
use crate::number::ball::{Ball, Bound, INLINE_BITS};
use crate::number::exact::big;
use crate::number::exact::census::Counted;

/// An inexact value keeps an exact part only while its denominator has at most this many digits.
const DENOMINATOR_DIGITS: f64 = 20.0;
/// A product keeps an exact part only while it reaches at most this far below the correction.
const OVERHANG_BITS: i64 = 256;
/// What is left beside an integer is tiny below this power of two: a loop is then closing in on it.
const CLOSING_IN: i64 = -32;
/// The error of a double that was given: four to eight units in its last place (ulps).
pub const NOISE: f64 = 4.0 * f64::EPSILON;

/// The value `exact + correction`. The correction is not scaled.
#[derive(Clone, Debug)]
pub struct Hybrid {
    pub exact: Number,
    pub correction: Ball,
    pub origin: Origin,
}

/// What a tie needs to know of where a value came from.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    /// About its magnitude or, if it may be zero, that of the terms which cancelled. Magnifying such a
    /// value does not raise this, so a tie with zero must then be shown again.
    pub size: Bound,
    /// How many bits its sources span: the length of an exact operand, the distance between the terms
    /// of a sum, or that of a function's argument from 1. Terms so far apart may hide in it.
    pub span: u64,
    /// Whether part of its radius is an error of its own, which no precision shrinks.
    pub is_given: bool,
    /// How many times that error the written digits of a pasted correction leave open.
    pub coarseness: f32,
}

impl Origin {
    pub const CONSTANT: Self = Self { size: Bound::ONE, span: 0, is_given: false, coarseness: 1.0 };

    pub fn with(self, other: Self, size: Bound) -> Self {
        let (span, coarseness) = (self.span.max(other.span), self.coarseness.max(other.coarseness));
        Self { size, span, is_given: self.is_given || other.is_given, coarseness }
    }
}

impl Hybrid {
    /// `self - exact`, with no digits lost to cancellation.
    pub fn less(&self, exact: &Number) -> Ball {
        self.exact.sub(exact).to_ball(self.correction.precision()) + &self.correction
    }

    /// The size of a result, which stays that of this operand if that may be zero and is magnified.
    fn unmagnified(&self, size: Bound) -> Bound {
        let may_be_zero = || self.exact.is_zero() && self.correction.sign().is_none();
        if size > self.origin.size && !self.origin.is_given && may_be_zero() {
            self.origin.size
        } else {
            size
        }
    }

    /// The whole value, with at least so many bits of the exact part.
    #[inline]
    pub fn ball(&self, bits: u64) -> Cow<'_, Ball> {
        match self.exact.is_zero() {
            true => Cow::Borrowed(&self.correction),
            false => Cow::Owned(
                self.exact.to_ball(bits.max(self.correction.precision())) + &self.correction,
            ),
        }
    }
}

impl From<Hybrid> for Number {
    #[inline]
    fn from(hybrid: Hybrid) -> Self {
        let bits = hybrid.correction.precision();
        Self(Repr::Hybrid(Arc::new(Counted::new(hybrid, bits))))
    }
}

/// A number as one correction, if its correction is over `2^twos` times its value.
#[inline]
fn merged_above(x: &Number, twos: i64) -> Cow<'_, Hybrid> {
    let x = x.hybrid();
    let is_small = x.correction.size() <= x.origin.size.scaled(twos);
    // Parts that cancel are no small correction, whatever the size of the terms was.
    if x.exact.is_zero()
        || (is_small && (twos > 0 || x.correction.is_zero() || x.ball(0).sign().is_some()))
    {
        return x;
    }
    Cow::Owned(Hybrid { exact: Number::ZERO, correction: x.ball(0).into_owned(), origin: x.origin })
}

impl Number {
    /// `exact + correction`. The size in `origin` stands only if that may be zero.
    pub(crate) fn of_parts(exact: Self, correction: Ball, origin: Origin) -> Self {
        if correction.is_zero() {
            return exact;
        }
        let mut hybrid = Hybrid { exact, correction, origin };
        let whole = hybrid.ball(0);
        hybrid.origin.size = if whole.sign().is_some() { whole.size() } else { origin.size };
        hybrid.into()
    }

    /// A value that was computed from nothing inexact, as a constant is.
    pub(crate) fn bounded(ball: Ball) -> Self {
        Self::of_parts(Self::ZERO, ball, Origin::CONSTANT)
    }

    /// An exact value plus a correction that was given as a double, and so brings its own error. Its
    /// radius, if it has one, is more error of the same kind.
    pub(crate) fn given(exact: Self, correction: &Ball) -> Self {
        let float = correction.to_nearest_f64();
        if exact.is_zero() && float.is_normal() && correction.radius().is_zero() {
            return Self(Repr::Float(float));
        }
        let Hybrid { correction, origin, .. } =
            given(correction.nearest_double().widened(correction.radius()));
        Self::of_parts(exact, correction, origin)
    }

    /// A given number whose correction was written to no finer a place than `10^tens`.
    pub(crate) fn written_to(&self, tens: i64) -> Self {
        let Hybrid { exact, correction, origin } = self.hybrid().into_owned();
        // A double is taken to have 16 digits.
        let coarseness = libm::exp10(tens as f64 - correction.log10() + 16.0).max(1.0) as f32;
        Self::of_parts(exact, correction, Origin { coarseness, ..origin })
    }

    /// The same finite number, widened to hold another that it ties with.
    pub(crate) fn covering(&self, other: &Self) -> Self {
        let gap = other.nominal().sub(self.nominal());
        self.add(&gap.bounded_by(|size| size))
    }

    /// A number around 0 that holds a function of this one, which ties with 0. `most` gives the
    /// greatest size of that function for an argument up to some size.
    pub(crate) fn bounded_by(&self, most: impl Fn(Bound) -> Bound) -> Self {
        // What a number was given with is noise, and hides nothing.
        if self.is_zero() || self.has_own_error() {
            return Self::ZERO;
        }
        let (ball, origin) = (self.to_ball(0), self.hybrid().origin);
        let around_zero = Ball::ZERO.at(ball.precision()).widened(most(ball.upper_bound()));
        let size = most(origin.size).min(origin.size.max(Bound::ONE));
        Self::of_parts(Self::ZERO, around_zero, Origin { size, ..origin })
    }

    /// A finite number with no exact part.
    pub(crate) fn as_inexact(&self, bits: u64) -> Self {
        Self::of_parts(Self::ZERO, self.to_ball(bits), self.hybrid().origin)
    }

    /// The same value, but that no later pass will refine it.
    pub(crate) fn detached(&self) -> Self {
        let Repr::Hybrid(hybrid) = &self.nominal().0 else { return self.clone() };
        let origin = Origin { is_given: true, ..hybrid.origin };
        self.with_value(Hybrid { origin, ..Hybrid::clone(hybrid) }.into())
    }

    /// The same midpoint, as if it had no error.
    pub(crate) fn as_written(&self) -> Self {
        let hybrid = self.hybrid();
        Self::of_parts(hybrid.exact.clone(), hybrid.correction.midpoint(), Origin::CONSTANT)
    }

    /// The same midpoint, with no bound on its error.
    pub(crate) fn unbounded(&self) -> Self {
        let Hybrid { exact, correction, origin } = self.hybrid().into_owned();
        let origin = Origin { is_given: true, ..origin };
        self.with_value(Self::of_parts(exact, correction.widened(Bound::INFINITE), origin))
    }

    /// Whether it is inexact by an error that it was given with.
    pub(crate) fn has_own_error(&self) -> bool {
        self.special().is_none() && self.hybrid().origin.is_given
    }

    /// Whether its own error, if it has one, leaves its units known.
    pub(crate) fn has_units(&self) -> bool {
        !self.has_own_error() || self.hybrid().correction.radius() < Bound::ONE
    }

    /// The exact part of a finite number, and its correction.
    pub(crate) fn parts(&self) -> (Self, Self) {
        let Hybrid { exact, correction, origin } = self.hybrid().into_owned();
        (exact, Self::of_parts(Self::ZERO, correction, origin))
    }

    /// `self - exact`, where `exact` only serves to write it and is none of its sources.
    pub(crate) fn less(&self, exact: &Self) -> Self {
        let x = self.hybrid();
        Self::of_parts(x.exact.sub(exact), x.correction.clone(), x.origin)
    }

    /// Whether a better pass could narrow it.
    #[inline]
    pub(crate) fn is_refinable(&self) -> bool {
        matches!(self.0, Repr::Hybrid(_) | Repr::Compound(_))
    }

    /// Any finite number in the form of an inexact one.
    #[inline]
    pub(crate) fn hybrid(&self) -> Cow<'_, Hybrid> {
        Cow::Owned(match &self.0 {
            Repr::Hybrid(hybrid) => return Cow::Borrowed(hybrid),
            Repr::Float(float) => given(Ball::of_double(*float, 0)),
            Repr::Compound(compound) => return compound.value.hybrid(),
            _ => {
                Hybrid { exact: self.clone(), correction: Ball::ZERO, origin: self.exact_origin() }
            }
        })
    }

    fn exact_origin(&self) -> Origin {
        let length = |word: i64| u64::from(64 - word.unsigned_abs().leading_zeros());
        let small = self.as_fraction();
        let size = match small.filter(|small| small.scale == 0) {
            Some(small) => Bound::from(small.num as f64 / small.den as f64),
            None => {
                let twos = self.log10() * LOG2_10;
                Bound::new(libm::exp2(twos - libm::floor(twos)), libm::floor(twos) as i64)
            }
        };
        let span = match (&self.0, small) {
            (Repr::Big(big), _) => big.num().bits().max(big.den().bits()),
            (_, small) => small.map_or(0, |small| length(small.num).max(length(small.den))),
        };
        Origin { size, span, ..Origin::CONSTANT }
    }

    /// A finite number between bounds, with its exact part to so many bits.
    pub(crate) fn to_ball(&self, bits: u64) -> Ball {
        let fraction = match (&self.0, self.as_fraction()) {
            (_, Some(small)) => Ball::fraction(small.num, small.den, bits),
            (Repr::Big(big), _) => {
                let [num, den] =
                    [big.num(), big.den()].map(|term| Ball::new(big::lend_signed(term), 0, bits));
                if big.ratio.is_integer() { num } else { num / den }
            }
            (Repr::Compound(compound), _) => return compound.value.to_ball(bits),
            _ => return self.hybrid().ball(bits).into_owned(),
        };
        fraction.times_power(10, self.scale())
    }

    /// A ball times this exact number. A short fraction takes no long product.
    fn times_ball(&self, ball: &Ball) -> Ball {
        match self.as_fraction() {
            _ if self.is_zero() || ball.is_zero() => Ball::ZERO,
            Some(small) if ball.precision() > INLINE_BITS && small.den > 1 => {
                (ball * small.num / small.den).times_power(10, small.scale.into())
            }
            _ => ball * self.to_ball(ball.precision()),
        }
    }
}

fn given(double: Ball) -> Hybrid {
    let origin = Origin { size: double.size(), is_given: true, ..Origin::CONSTANT };
    let correction = double.at(INLINE_BITS).widened(origin.size * NOISE.into());
    Hybrid { exact: Number::ZERO, correction, origin }
}

pub fn add(a: &Number, b: &Number) -> Number {
    if let Some(kind) = common_kind(a, b) {
        return kind.add(a, b);
    }
    if a.special().is_some() || b.special().is_some() {
        return (a.special().unwrap_or(0.0) + b.special().unwrap_or(0.0)).into();
    }
    // Adding an exact value rounds nothing, so parts that cancel can stay apart.
    let rounds = !a.is_exact() && !b.is_exact();
    let [a, b] = [a, b].map(|x| if rounds { merged_above(x, 1) } else { x.hybrid() });
    let (size_a, size_b) = (a.origin.size, b.origin.size);
    let mut origin = a.origin.with(b.origin, size_a.max(size_b));
    origin.span = origin.span.max(size_a.exponent().abs_diff(size_b.exponent()));
    with_short_part(a.exact.add(&b.exact), &a.correction + &b.correction, origin)
}

pub fn mul(a: &Number, b: &Number) -> Number {
    if let Some(kind) = common_kind(a, b) {
        return kind.mul(a, b);
    }
    if a.special().is_some() || b.special().is_some() {
        return (stand_in(a) * stand_in(b)).into();
    }
    let (a, b) = (merged_above(a, -2), merged_above(b, -2));
    let origin =
        a.origin.with(b.origin, a.unmagnified(b.unmagnified(a.origin.size * b.origin.size)));
    let correction = match (a.correction.is_zero(), b.correction.is_zero()) {
        (true, _) => a.exact.times_ball(&b.correction),
        (_, true) => b.exact.times_ball(&a.correction),
        _ if a.exact.is_zero() => &a.correction * &*b.ball(0),
        _ => a.exact.times_ball(&b.correction) + &a.correction * &*b.ball(0),
    };
    trimmed(a.exact.mul(&b.exact), correction, origin)
}

/// The divisor is not zero, as far as can be told.
pub fn div(a: &Number, b: &Number) -> Number {
    if let Some(kind) = common_kind(a, b) {
        return kind.div(a, b);
    }
    if a.special().is_some() || b.special().is_some() {
        return (stand_in(a) / stand_in(b)).into();
    }
    if b.is_exact() {
        return mul(a, &Number::ONE.div_nonzero(b));
    }
    let (a, b) = (merged_above(a, -2), merged_above(b, -2));
    let (origin, divisor) =
        (a.origin.with(b.origin, a.unmagnified(a.origin.size / b.origin.size)), b.ball(0));
    if a.exact.is_zero() || b.exact.is_zero() {
        return Number::of_parts(Number::ZERO, &*a.ball(divisor.precision()) / &*divisor, origin);
    }
    let exact = a.exact.div_nonzero(&b.exact);
    let correction = (&a.correction - exact.times_ball(&b.correction)) / &*divisor;
    trimmed(exact, correction, origin)
}

/// `exact + correction`, with a long fraction moved into the correction.
fn with_short_part(exact: Number, correction: Ball, origin: Origin) -> Number {
    match &exact.0 {
        Repr::Big(big)
            if !correction.is_zero() && big.denominator_digits() > DENOMINATOR_DIGITS =>
        {
            split_at_integer(&exact, correction, origin)
        }
        _ => Number::of_parts(exact, correction, origin),
    }
}

/// An exact number as an inexact one, with so many bits.
pub fn approximated(exact: &Number, bits: u64) -> Number {
    split_at_integer(exact, Ball::ZERO.at(bits), exact.exact_origin())
}

/// `exact + correction`, with only the nearest integer kept exact. Not even that is if the rest is
/// tiny: a loop that closes in on an integer could then never reach it.
fn split_at_integer(exact: &Number, correction: Ball, origin: Origin) -> Number {
    let origin = origin.with(exact.exact_origin(), origin.size);
    let whole = exact.units_at(0, Rounding::HalfEven);
    let rest = exact.sub(&whole).to_ball(correction.precision()) + correction;
    match rest.top() < CLOSING_IN {
        true => Number::of_parts(Number::ZERO, whole.to_ball(rest.precision()) + rest, origin),
        false => Number::of_parts(whole, rest, origin),
    }
}

/// As [`with_short_part`], but drops an exact part whose digits are mostly below the correction.
/// Repeated products would otherwise double its length for nothing.
fn trimmed(exact: Number, correction: Ball, origin: Origin) -> Number {
    if let Repr::Big(rational) = &exact.0
        && !correction.is_zero()
        && rational.num().bits() as i64
            > origin.size.exponent() - correction.upper_bound().exponent() + OVERHANG_BITS
    {
        return Number::of_parts(
            Number::ZERO,
            exact.to_ball(correction.precision()) + correction,
            origin,
        );
    }
    with_short_part(exact, correction, origin)
}

/// A double that acts as `x` does in a product with NaN or an infinity. What may be zero is.
fn stand_in(x: &Number) -> f64 {
    x.special().unwrap_or_else(|| x.to_ball(0).sign().map_or(0.0, |sign| f64::from(sign as i8)))
}
