//! Every decision on an inexact value: its sign, its order, how it rounds, whether it is a fraction.
//!
//! Bounds that lie on one side of a boundary decide. Bounds that hold the boundary and are narrow
//! enough make a tie, which is the one thing that is assumed and not proved. Anything else is a
//! guess, and the pass is told so.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::f64::consts::LOG2_10;
use std::sync::Arc;

use num_bigint::BigInt;

use super::bounds::{Ball, Bound};
use super::inexact::{Hybrid, NOISE, Origin};
use super::pass::Doubts;
use super::simple::{self, Engineering};
use super::{Context, MathError, MathResult, Number, Rational, Repr, Rounding, Wide, big};

/// A value with an error of its own ties at this much agreement: its noise, some hundred times over.
const GIVEN_TIE_BITS: i64 = 42;
/// Large values are always near some fraction, by chance. One with an error of its own is taken for
/// a fraction only if chance would put it so near less often than this.
const CHANCE: f64 = 1e-4;

/// The multiples of `base^-places`.
#[derive(Clone, Copy)]
pub struct Grid {
    pub base: u32,
    pub places: i64,
}

impl Grid {
    pub const INTEGERS: Self = Self::decimal(0);

    pub const fn decimal(places: i64) -> Self {
        Self { base: 10, places }
    }

    /// An exact count of steps as a value.
    pub fn value(self, steps: &Number) -> Number {
        if self.base == 10 {
            return steps.times_ten_to(-self.places);
        }
        let power =
            Rational::raw(big::pow(&self.base.into(), self.places.unsigned_abs()), 1.into(), 0);
        steps.mul(&if self.places > 0 { power.recip() } else { power }.into())
    }

    fn inverse(self) -> Self {
        Self { places: -self.places, ..self }
    }
}

/// `x - exact`, with no digits lost to cancellation.
fn gap(x: &Hybrid, exact: &Number) -> Ball {
    x.exact.sub(exact).to_ball(x.correction.bits()) + &x.correction
}

impl Context {
    /// How a gap compares with zero. `value` is the ball that the decision is about.
    fn judge(&self, gap: &Ball, origin: Origin, value: &Ball) -> Ordering {
        if let Some(sign) = gap.sign() {
            return sign;
        }
        let agreed = origin.size.exponent() - gap.radius().exponent() - 1;
        let tie_bits = self.pass.tie_bits(origin.span);
        let missing = (tie_bits.min(1 << 60) as i64).saturating_sub(agreed);
        if missing <= 0 || (origin.is_given && agreed >= GIVEN_TIE_BITS) {
            return Ordering::Equal;
        }
        let guess = if agreed >= 48 { Ordering::Equal } else { gap.leaning() };
        self.doubt(
            origin,
            value,
            Doubts {
                missing_bits: missing as u64,
                tie_bits,
                shown_bits: 0,
                proved_bits: 0,
                only_wide: guess.is_ne(),
            },
        );
        guess
    }

    fn doubt(&self, origin: Origin, value: &Ball, doubts: Doubts) {
        // What is still wide at the precision of a tie is wide by its own error.
        if origin.is_given && self.pass.bits >= self.pass.tie_bits(origin.span) {
            return;
        }
        // A midpoint can have lost whole terms if the precision does not cover their span.
        let covers_span = self.pass.bits / 2 > origin.span.saturating_add(self.pass.asked);
        self.pass.doubt(Doubts {
            proved_bits: (-value.spread().exponent() - 2).max(0) as u64,
            only_wide: doubts.only_wide && covers_span && value.leaning().is_ne(),
            ..doubts
        });
    }

    /// Makes the pass a guess if nothing is known of `x`, whose midpoint is about to be refused.
    pub(super) fn distrust_if_wide(&self, x: &Number) {
        let ball = x.to_ball(0);
        if ball.sign().is_none() {
            self.pass.distrust(ball.radius().exponent().max(0) as u64);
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
            _ => self.sign(x) != Some(Ordering::Equal),
        }
    }

    /// Whether the number passes a test: it is neither zero nor NaN.
    #[inline]
    pub fn holds(&self, x: &Number) -> bool {
        self.is_true(x) && !x.is_nan()
    }

    /// The order of two numbers; `None` if either is NaN.
    #[inline(always)]
    pub fn compare(&self, a: &Number, b: &Number) -> Option<Ordering> {
        match (&a.0, &b.0) {
            (Repr::Int(a), Repr::Int(b)) => Some(a.cmp(b)),
            _ => self.compare_others(a, b),
        }
    }

    fn compare_others(&self, a: &Number, b: &Number) -> Option<Ordering> {
        let (a, b) = (a.nominal(), b.nominal());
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
        let bits = a.correction.bits().max(b.correction.bits());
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

    /// A finite number as an exact count of a grid's steps. All rounding is done here.
    #[inline]
    pub fn steps(&self, x: &Number, grid: Grid, mode: Rounding) -> Number {
        let x = x.nominal();
        match x.is_exact() {
            true if grid.base == 10 => x.units_at(grid.places, mode),
            true => grid.inverse().value(x).units_at(0, mode),
            false => self.inexact_steps(x, grid, mode),
        }
    }

    /// A finite number rounded to `count` significant digits: those digits as an integer, and the
    /// power of ten of the first.
    pub fn significant(&self, x: &Number, count: u32, mode: Rounding) -> (Number, i64) {
        if !self.is_true(x) {
            return (Number::ZERO, 0);
        }
        // From a power that is too high the digits would look right, so the search starts below.
        let mut leading = libm::floor(x.log10() - 1e-6) as i64;
        let too_many = Number::ONE.times_ten_to(count.into());
        loop {
            let steps = self.steps(x, Grid::decimal(i64::from(count) - 1 - leading), mode);
            if steps.abs().total_cmp(&too_many).is_lt() {
                return (steps, leading);
            }
            leading += 1;
        }
    }

    fn inexact_steps(&self, x: &Number, grid: Grid, mode: Rounding) -> Number {
        let hybrid = x.hybrid();
        if hybrid.origin.is_given
            && let Some(fraction) = self.simple_value(x)
        {
            return self.steps(&fraction, grid, mode);
        }
        let (steps, spread) = self.count_steps(&hybrid, grid, mode);
        // The radius of a given double is 8.9 times what its last digit is worth.
        if hybrid.origin.is_given && spread > Bound::from(1e16 * NOISE) {
            self.pass.overstate();
        }
        steps
    }

    /// The count, and the radius in steps.
    fn count_steps(&self, x: &Hybrid, grid: Grid, mode: Rounding) -> (Number, Bound) {
        let step_bits = match grid.base {
            2 => grid.places,
            10 => (grid.places as f64 * LOG2_10) as i64,
            base => (grid.places as f64 * libm::log2(base.into())) as i64,
        };
        let length = if x.exact.is_zero() { 0 } else { x.origin.size.exponent() + step_bits + 32 };
        let value = x.ball(length.max(0) as u64).into_owned().times_power(grid.base, grid.places);
        // The boundaries are the integers, or are once half a step is added.
        let is_half = matches!(mode, Rounding::HalfAway | Rounding::HalfEven);
        let shifted = if is_half { &value + Ball::new(1, -1, 0) } else { value.clone() };
        let boundary = shifted.nearest_integer();
        let between = &shifted - Ball::new(boundary.clone(), 0, shifted.bits());
        let halves = Number::of_lent((boundary << 1) - u8::from(is_half));
        let side = match between.sign() {
            // A midpoint that has no units left cannot be moved by half of one either.
            _ if between.radius().exponent() > -5 => self.guess_side(x.origin, &value, &between),
            Some(side) => side,
            None => {
                let unit = Bound::two_to(self.pass.asked as i64 - step_bits);
                let origin = Origin { size: x.origin.size.min(unit), ..x.origin };
                match x.exact.is_zero() {
                    true => self.judge(&between.scaled(-step_bits), origin, &value),
                    false => self.judge(&gap(x, &grid.value(&halves.half())), origin, &value),
                }
            }
        };
        (mode.beside_half(&halves, side), value.radius())
    }

    /// The side of a boundary that a ball is on, when it is too wide to be near just one.
    fn guess_side(&self, origin: Origin, value: &Ball, between: &Ball) -> Ordering {
        let is_noise = origin.is_given && value.spread().exponent() < -GIVEN_TIE_BITS;
        if !is_noise {
            let is_known = value.sign().is_some();
            self.doubt(
                origin,
                value,
                Doubts {
                    missing_bits: (between.radius().exponent() + 8) as u64,
                    tie_bits: 0,
                    shown_bits: if is_known { value.top().max(0) as u64 } else { 0 },
                    proved_bits: 0,
                    only_wide: between.leaning().is_ne(),
                },
            );
        }
        between.leaning()
    }

    /// The value with 53 bits that is nearest to a finite number, at any magnitude.
    pub fn nearest_double(&self, x: &Number) -> Wide {
        match &x.nominal().0 {
            Repr::Hybrid(hybrid) if self.is_true(x) => {
                let places = 53 - hybrid.ball(0).top();
                let steps =
                    self.count_steps(hybrid, Grid { base: 2, places }, Rounding::HalfEven).0;
                steps.to_wide().scaled(-places)
            }
            Repr::Hybrid(_) => Wide::ZERO,
            _ => x.to_wide().rounded(),
        }
    }

    /// The integer that a number is.
    pub fn integer(&self, x: &Number) -> MathResult<BigInt> {
        let x = x.nominal();
        if x.is_exact() || x.special().is_some() {
            return x.to_integer().ok_or(MathError::NotInteger);
        }
        let nearest = self.steps(x, Grid::INTEGERS, Rounding::HalfEven);
        let is_known = x.hybrid().correction.radius().exponent() < -4 || self.pass.is_open();
        nearest
            .to_integer()
            .filter(|_| self.ties_with(x, &nearest) && is_known)
            .ok_or(MathError::NotInteger)
    }

    /// The integer that a number is, if that fits a word.
    pub fn whole(&self, x: &Number) -> Option<i64> {
        x.as_word().or_else(|| self.integer(x).ok()?.try_into().ok())
    }

    /// Whether an inexact number is an exact one. That one is no source of it, and adds no span.
    fn ties_with(&self, x: &Number, exact: &Number) -> bool {
        let x = x.hybrid();
        self.judge(&gap(&x, exact), x.origin, &x.ball(0)).is_eq()
    }

    /// Zero, or the simple fraction at engineering scale, that a finite inexact number is.
    pub fn simple_fraction(&self, x: &Number) -> Option<Number> {
        if !self.is_true(x) {
            return Some(Number::ZERO);
        }
        let ball = x.to_ball(0);
        let value = ball.to_wide();
        let (nearest, distance) = Engineering::nearest(value);
        if distance.abs() > 1e-9 + 2000.0 * ball.spread().to_f64() {
            return None;
        }
        Some(nearest.to_number(value.is_negative())).filter(|fraction| self.ties_with(x, fraction))
    }

    /// The simple fraction at the unit scale, such as 1234567, that a large inexact number is.
    fn unit_fraction(&self, x: &Number) -> Option<Number> {
        let hybrid = x.hybrid();
        if !(9..70).contains(&hybrid.origin.size.exponent()) {
            return None;
        }
        let ball = hybrid.ball(0);
        let whole = ball.units_at(0).0;
        let rest = (&*ball - Ball::new(whole.clone(), 0, 0)).to_wide().to_f64();
        let (num, den) = simple::nearest_fraction(rest);
        let odds = ball.radius().to_f64() * (den * den) as f64;
        let fraction = Number::of_lent(whole).add(&Number::fraction(num, den));
        (!(hybrid.origin.is_given && odds > CHANCE) && self.ties_with(x, &fraction))
            .then_some(fraction)
    }

    fn simple_value(&self, x: &Number) -> Option<Number> {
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
        if self.pass.has_shortened() {
            // It may be a fraction that was shortened.
            self.pass.distrust(0);
        }
        self.simple_value(x).map_or(Cow::Borrowed(x), Cow::Owned)
    }
}
