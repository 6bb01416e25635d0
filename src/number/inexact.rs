//! Numbers that have a correction, and arithmetic on them.
//!
//! Exact parts are combined exactly, so a correction keeps its own precision however small it is
//! beside them. One that is no longer small beside its value takes in the exact part.

use std::borrow::Cow;
use std::f64::consts::LOG2_10;
use std::sync::Arc;

use super::bounds::{Ball, Bound, WORD_BITS};
use super::pass::FIRST_BITS;
use super::{Held, Number, Repr, Rounding, Wide, big, measured};

/// An inexact value keeps an exact part only while its denominator has at most this many digits.
const DENOMINATOR_DIGITS: f64 = 20.0;
/// A product keeps an exact part only while it reaches at most this far below the correction.
const GUARD_BITS: i64 = 256;
/// The error of a double that was given: four to eight units in its last place.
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
    /// About its magnitude or, if it may be zero, that of the terms which cancelled.
    pub size: Bound,
    /// How many bits its sources span: the length of an exact operand, the distance between the terms
    /// of a sum, or that of a function's argument from 1. Terms so far apart may hide in it.
    pub span: u64,
    /// Whether part of its radius is an error of its own, which no precision shrinks.
    pub is_given: bool,
}

impl Origin {
    pub const CONSTANT: Self = Self { size: Bound::ONE, span: 0, is_given: false };

    pub fn with(self, other: Self, size: Bound) -> Self {
        Self { size, span: self.span.max(other.span), is_given: self.is_given || other.is_given }
    }
}

impl Hybrid {
    /// The whole value, with at least so many bits of the exact part.
    #[inline]
    pub fn ball(&self, bits: u64) -> Cow<'_, Ball> {
        match self.exact.is_zero() {
            true => Cow::Borrowed(&self.correction),
            false => {
                Cow::Owned(self.exact.to_ball(bits.max(self.correction.bits())) + &self.correction)
            }
        }
    }
}

impl From<Hybrid> for Number {
    #[inline]
    fn from(hybrid: Hybrid) -> Self {
        let bits = hybrid.correction.bits();
        Self(Repr::Hybrid(Arc::new(Held::new(hybrid, bits))))
    }
}

/// A number as one correction, if its correction is over `2^twos` times its value.
#[inline]
fn merged_above(x: &Number, twos: i64) -> Cow<'_, Hybrid> {
    let x = x.hybrid();
    if x.exact.is_zero() || x.correction.size() <= x.origin.size.scaled(twos) {
        return x;
    }
    Cow::Owned(Hybrid { exact: Number::ZERO, correction: x.ball(0).into_owned(), origin: x.origin })
}

impl Number {
    /// `exact + correction`. The size in `origin` stands only if that may be zero.
    pub(super) fn of_parts(exact: Self, correction: Ball, origin: Origin) -> Self {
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

    /// An exact value plus a correction that was given as a double, and so brings its own error.
    pub(crate) fn corrected(exact: Self, correction: Wide) -> Self {
        match correction.to_normal() {
            Some(float) if exact.is_zero() => Self(Repr::Float(float)),
            _ => {
                let Hybrid { correction, origin, .. } = given(correction);
                Self::of_parts(exact, correction, origin)
            }
        }
    }

    /// A finite number with no exact part.
    pub(super) fn as_inexact(&self, bits: u64) -> Self {
        Self::of_parts(Self::ZERO, self.to_ball(bits), self.hybrid().origin)
    }

    /// The same value, but that no later pass will refine it.
    pub(crate) fn detached(&self) -> Self {
        let Repr::Hybrid(hybrid) = &self.nominal().0 else { return self.clone() };
        let origin = Origin { is_given: true, ..hybrid.origin };
        self.with_value(Hybrid { origin, ..Hybrid::clone(hybrid) }.into())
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
        matches!(self.0, Repr::Hybrid(_) | Repr::Measured(_))
    }

    /// Any finite number in the form of an inexact one.
    #[inline]
    pub(super) fn hybrid(&self) -> Cow<'_, Hybrid> {
        Cow::Owned(match &self.0 {
            Repr::Hybrid(hybrid) => return Cow::Borrowed(hybrid),
            Repr::Float(float) => given(Wide::from(*float)),
            Repr::Measured(measured) => return measured.value.hybrid(),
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
        Origin { size, span, is_given: false }
    }

    /// A finite number between bounds, with its exact part to so many bits.
    pub(super) fn to_ball(&self, bits: u64) -> Ball {
        let fraction = match (&self.0, self.as_fraction()) {
            (_, Some(small)) => Ball::fraction(small.num, small.den, bits),
            (Repr::Big(big), _) => {
                let [num, den] =
                    [big.num(), big.den()].map(|term| Ball::new(big::lend_signed(term), 0, bits));
                if big.ratio.is_integer() { num } else { num / den }
            }
            (Repr::Measured(measured), _) => return measured.value.to_ball(bits),
            _ => return self.hybrid().ball(bits).into_owned(),
        };
        fraction.times_power(10, self.scale())
    }

    /// A ball times this exact number. A short fraction takes no long product.
    fn times_ball(&self, ball: &Ball) -> Ball {
        match self.as_fraction() {
            _ if self.is_zero() || ball.is_zero() => Ball::ZERO,
            Some(small) if ball.bits() > WORD_BITS && small.den > 1 => {
                (ball * small.num / small.den).times_power(10, small.scale.into())
            }
            _ => ball * self.to_ball(ball.bits()),
        }
    }
}

fn given(double: Wide) -> Hybrid {
    let centre = Ball::of_double(double, FIRST_BITS);
    let origin = Origin { size: centre.size(), span: 0, is_given: true };
    Hybrid { exact: Number::ZERO, correction: centre.widened(origin.size * NOISE.into()), origin }
}

pub fn add(a: &Number, b: &Number) -> Number {
    if a.is_measured() || b.is_measured() {
        return measured::add(a, b);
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
    if a.is_measured() || b.is_measured() {
        return measured::mul(a, b);
    }
    if a.special().is_some() || b.special().is_some() {
        return (stand_in(a) * stand_in(b)).into();
    }
    let (a, b) = (merged_above(a, -2), merged_above(b, -2));
    let origin = a.origin.with(b.origin, a.origin.size * b.origin.size);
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
    if a.is_measured() || b.is_measured() {
        return measured::div(a, b);
    }
    if a.special().is_some() || b.special().is_some() {
        return (stand_in(a) / stand_in(b)).into();
    }
    if b.is_exact() {
        return mul(a, &Number::ONE.div_nonzero(b));
    }
    let (a, b) = (merged_above(a, -2), merged_above(b, -2));
    let (origin, divisor) = (a.origin.with(b.origin, a.origin.size / b.origin.size), b.ball(0));
    if a.exact.is_zero() || b.exact.is_zero() {
        return Number::of_parts(Number::ZERO, &*a.ball(divisor.bits()) / &*divisor, origin);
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
    let rest = exact.sub(&whole).to_ball(correction.bits()) + correction;
    match rest.top() < -32 {
        true => Number::of_parts(Number::ZERO, whole.to_ball(rest.bits()) + rest, origin),
        false => Number::of_parts(whole, rest, origin),
    }
}

/// As [`with_short_part`], but drops an exact part whose digits are mostly below the correction.
/// Repeated products would otherwise double its length for nothing.
fn trimmed(exact: Number, correction: Ball, origin: Origin) -> Number {
    if let Repr::Big(rational) = &exact.0
        && !correction.is_zero()
        && rational.num().bits() as i64
            > origin.size.exponent() - correction.reach().exponent() + GUARD_BITS
    {
        return Number::of_parts(
            Number::ZERO,
            exact.to_ball(correction.bits()) + correction,
            origin,
        );
    }
    with_short_part(exact, correction, origin)
}

/// A double that acts as `x` does in a product with NaN or an infinity. What may be zero is.
fn stand_in(x: &Number) -> f64 {
    x.special().unwrap_or_else(|| x.to_ball(0).sign().map_or(0.0, |sign| f64::from(sign as i8)))
}
