//! Simple fractions: those with a denominator below 1000, at their scale. The default format is
//! built on them, and an inexact value that ties with one is shown as that fraction.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;

use super::Context;
use super::pass::THOROUGH_TIE_BITS;
use crate::number::ball::Ball;
use crate::number::exact::Rational;
use crate::number::value::{Number, Origin};

const DENOMINATOR_BOUND: u64 = 1000;
/// Large values are always near some fraction, by chance. One with an error of its own is taken for
/// a fraction only if chance would put it so near less often than this.
const CHANCE: f64 = 1e-4;
/// The binary exponents of the numbers whose digits before the point the engineering form hides,
/// and `-d` shows: from 1000 to 1e21.
const LARGE: std::ops::Range<i64> = 9..70;

/// A magnitude as `(num / den) · 10^scale`, with the scale a multiple of 3 and the whole part in
/// 1..=999.
#[derive(Clone, Copy, PartialEq)]
pub struct Engineering {
    pub num: i64,
    pub den: i64,
    pub scale: i64,
}

impl Engineering {
    /// The nearest such form with a simple fraction, and about how far off it is at that scale.
    pub fn nearest(value: &Ball) -> (Self, f64) {
        // The search starts below, by more than the error of the logarithm. Zero has none.
        let mut scale = (libm::floor(value.log10().max(-1e18) - 1e-6) as i64).div_euclid(3) * 3;
        loop {
            let mantissa = value
                .abs()
                .times_power(10, if value.is_zero() { 0 } else { -scale })
                .to_nearest_f64();
            let (num, den) = nearest_fraction(mantissa.min(1e3));
            if num < 1000 * den {
                return (Self { num, den, scale }, mantissa - num as f64 / den as f64);
            }
            scale += 3;
        }
    }

    pub fn to_number(self, negative: bool) -> Number {
        Number::fraction(self.num, self.den).negated_if(negative).times_ten_to(self.scale)
    }
}

/// The convergents of the continued fraction of `num / den`, each as its two terms.
fn convergents<T: Clone + Integer>(mut num: T, mut den: T) -> impl Iterator<Item = (T, T)> {
    let (mut before, mut last) = ((T::zero(), T::one()), (T::one(), T::zero()));
    std::iter::from_fn(move || {
        let (term, rest) = (!den.is_zero()).then(|| num.div_mod_floor(&den))?;
        let next = (
            term.clone() * last.0.clone() + before.0.clone(),
            term * last.1.clone() + before.1.clone(),
        );
        (num, den, before, last) = (den.clone(), rest, last.clone(), next.clone());
        Some(next)
    })
}

/// The simple fraction nearest to a small positive value: its last convergent within the bound,
/// or the semiconvergent after it.
fn nearest_fraction(value: f64) -> (i64, i64) {
    const UNIT: u64 = 1 << 52;
    let whole = value as u64;
    let target = ((value - whole as f64) * UNIT as f64) as u64;
    let within = convergents(target, UNIT).take_while(|&(_, den)| den < DENOMINATOR_BOUND);
    let (before, last) = within.fold(((0, 1), (1, 0)), |(_, last), next| (last, next));
    let steps = (DENOMINATOR_BOUND - 1 - before.1) / last.1;
    let next = (before.0 + steps * last.0, before.1 + steps * last.1);
    let gap = |(num, den): (u64, u64)| u128::from((num * UNIT).abs_diff(target * den));
    let is_nearer = steps > 0 && gap(next) * u128::from(last.1) < gap(last) * u128::from(next.1);
    let (num, den) = if is_nearer { next } else { last };
    ((whole * den + num) as i64, den as i64)
}

impl Context {
    /// Whether an inexact number is an exact one. That one is no source of it, and adds no span.
    pub(super) fn ties_with(&self, x: &Number, exact: &Number) -> bool {
        let (x, mut origin): (_, Origin) = (x.hybrid(), x.hybrid().origin);
        // Where that picks only the form in which it is shown, no digit hangs on a longer span.
        if self.pass.is_showing.get()
            && self.pass.tie_bits(origin.span) > self.pass.asked + THOROUGH_TIE_BITS
        {
            let is_near = x.less(exact).radius().exponent()
                < origin.size.exponent() - (self.pass.asked + THOROUGH_TIE_BITS) as i64;
            origin.span = if is_near { 0 } else { origin.span };
        }
        self.judge(&x.less(exact), origin, &x.ball(0)).is_eq()
    }

    /// Zero, or the simple fraction at engineering scale, that a finite inexact number is.
    pub fn simple_fraction(&self, x: &Number) -> Option<Number> {
        if !self.is_true(x) {
            return Some(Number::ZERO);
        }
        let (nearest, distance) = Engineering::nearest(&x.approximation());
        // The distance is in doubles, of a mantissa that is below 1000.
        if distance.abs() > 1e-9 + 2000.0 * x.to_ball(0).relative_radius().to_f64() {
            return None;
        }
        Some(nearest.to_number(x.is_negative())).filter(|fraction| self.ties_with(x, fraction))
    }

    /// The simple fraction at the unit scale, such as 1234567, that a large inexact number is.
    fn unit_fraction(&self, x: &Number) -> Option<Number> {
        let hybrid =
            Some(x.hybrid()).filter(|hybrid| LARGE.contains(&hybrid.origin.size.exponent()))?;
        let ball = hybrid.ball(0);
        let whole = ball.mantissa_at(0).0;
        let (num, den) = nearest_fraction(
            (&*ball - Ball::new(whole.clone(), 0, 0)).to_nearest_f64().clamp(0.0, 1.0),
        );
        let odds = ball.radius().to_f64() * (den * den) as f64;
        let fraction = Number::of_lent(whole).add(&Number::fraction(num, den));
        (!(hybrid.origin.is_given && odds > CHANCE) && self.ties_with(x, &fraction))
            .then_some(fraction)
    }

    pub(super) fn simple_value(&self, x: &Number) -> Option<Number> {
        let fraction = self.simple_fraction(x).or_else(|| self.unit_fraction(x))?;
        // The engineering scale served to find the fraction; only extreme values need to keep it.
        Some(if (-9..=18).contains(&fraction.scale()) { fraction.at_scale(0) } else { fraction })
    }

    /// The simple fraction that a number's value is, or else that value.
    #[inline]
    pub fn settled<'a>(&self, x: &'a Number) -> Cow<'a, Number> {
        let x = x.nominal();
        if x.is_exact() || x.special().is_some() {
            return Cow::Borrowed(x);
        }
        if self.pass.shortened.get() {
            // It may be a fraction that was shortened.
            self.pass.distrust(0);
        }
        self.simple_value(x)
            .filter(|fraction| self.check_size(fraction).is_ok())
            .map_or(Cow::Borrowed(x), Cow::Owned)
    }
}

/// A fraction in the ball that is too short to be there by chance: a convergent of its midpoint.
pub fn simplest_within(ball: &Ball) -> Option<Number> {
    /// Its terms have at most this many bits, so that looking for it costs little at any precision.
    const FRACTION_BITS: u64 = 256;
    if ball.sign().is_none_or(Ordering::is_eq) {
        return Some(Number::ZERO);
    }
    if ball.top().unsigned_abs() > FRACTION_BITS {
        return None;
    }
    // By chance the terms would have as many bits between them as are known of the ball.
    let known = ball.relative_radius().exponent().unsigned_abs().min(2 * FRACTION_BITS);
    let (num, den) = Number::bounded(ball.at(known + 64).midpoint()).to_ratio();
    let is_short = |(num, den): &(BigInt, BigInt)| num.bits() + den.bits() + 16 <= known;
    let (num, den) = convergents(num, den).take_while(is_short).last()?;
    let fraction = Number::from(Rational::raw(num, den, 0));
    (fraction.to_ball(ball.precision() + 64) - ball)
        .sign()
        .is_none_or(Ordering::is_eq)
        .then_some(fraction)
}
