//! The settings that arithmetic runs under, and the one gate that every result passes.

use std::cell::Cell;

use super::effort::Goal;
use super::pass::{Cost, FIRST_PRECISION, Pass};
use crate::number::ball::Ball;
use crate::number::exact::{MathError, census};
use crate::number::value::{Limits, MathResult, Number, Repr, inexact};

/// The default of `--max-digits`.
pub const DEFAULT_MAX_DIGITS: u64 = 10_000_000;
/// All the numbers held may have the digits of so many of the longest.
const HELD_NUMBERS: u64 = 100;
/// A result with a longer denominator becomes inexact.
const EXACT_DENOMINATOR_DIGITS: f64 = 50_000.0;
/// Where a pass may shorten fractions, one does that is this much longer than thrice the precision.
const SHORTENED_DIGITS: f64 = 200.0;
/// Where nothing may be approximated, a longer denominator is refused: its gcds are out of reach.
const REDUCIBLE_DIGITS: f64 = 1_000_000.0;
/// No number in machine words reaches this magnitude, whatever its scale.
const SMALL_DIGITS: u64 = 33_000;

/// Below this power of two an inexact value keeps only its sign, so that no exponent overflows.
const LEAST_EXPONENT: i64 = -(1 << 52);
/// About the work of making one bit of a long exact number.
const WORK_PER_BIT: u64 = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sizes {
    Si = 1000,
    Iec = 1024,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Clock {
    HoursMinutes,
    MinutesSeconds,
}

/// Which comes first in a date such as `01/02/2026`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// What the user has said of the literals that could mean two things.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conventions {
    pub sizes: Option<Sizes>,
    pub clock: Option<Clock>,
    pub date_order: Option<DateOrder>,
}

/// Limits and modes for arithmetic.
#[derive(Clone, Debug)]
pub struct Context {
    pub max_digits: u64,
    /// Whether a long fraction may become inexact.
    pub approximate: bool,
    /// Whether poles and domain errors give infinities and NaN.
    pub ieee: bool,
    /// Whether a function with no real answer gives a complex one. Without this there are no complex
    /// numbers, so nothing need look for them.
    pub complex: bool,
    pub conventions: Conventions,
    /// The state of the random generator. A pass that starts from a copy draws the same numbers.
    pub random: Cell<u64>,
    /// When the run began, in seconds since 1970.
    pub now: i64,
    /// The most calls in a pass, for callers that cannot trust a program to end.
    pub most_calls: u64,
    pub pass: Pass,
}

impl Default for Context {
    fn default() -> Self {
        Self {
            max_digits: DEFAULT_MAX_DIGITS,
            approximate: true,
            ieee: false,
            complex: false,
            conventions: Conventions::default(),
            random: Cell::new(0),
            now: 0,
            most_calls: u64::MAX,
            pass: Pass::new(FIRST_PRECISION, Goal::DOUBLE.bits),
        }
    }
}

impl Limits for Context {
    fn admit(&self, outcome: MathResult) -> MathResult {
        self.admit(outcome)
    }

    fn precision(&self) -> u64 {
        self.pass.precision
    }
}

impl Context {
    /// The same for a run that begins now, with a random generator that is seeded so, or by chance.
    pub fn started(self, seed: Option<u64>) -> Self {
        let now = std::time::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() as i64);
        Self { random: seed.unwrap_or_else(|| fastrand::u64(..)).into(), now, ..self }
    }

    pub fn begin(&mut self, pass: Pass) {
        pass.limit(u64::MAX, self.most_calls);
        self.pass = pass;
    }

    /// Applies the modes and limits to the outcome of an operation.
    #[inline]
    pub fn admit(&self, outcome: MathResult) -> MathResult {
        match outcome {
            Ok(number) if self.is_plainly_admitted(&number) => Ok(number),
            outcome => self.admit_with_care(outcome),
        }
    }

    /// Whether [`Self::admit`] would let the number through without a closer look.
    #[inline]
    pub fn is_plainly_admitted(&self, number: &Number) -> bool {
        !matches!(number.0, Repr::Big(_) | Repr::Hybrid(_) | Repr::Compound(_))
            && self.admits_small()
    }

    /// Whether every number that is held in machine words is within the limits.
    #[inline]
    pub fn admits_small(&self) -> bool {
        self.max_digits >= SMALL_DIGITS
    }

    fn admit_with_care(&self, outcome: MathResult) -> MathResult {
        let number = match outcome {
            Ok(number) => number,
            Err(error) => {
                return error.ieee_value().filter(|_| self.ieee).map(Number::from).ok_or(error);
            }
        };
        if let Repr::Compound(compound) = &number.0 {
            return compound.rest.admitted(&compound.value, self);
        }
        if number.long_bits() > 0 {
            self.check_room(0.0)?;
        }
        if let Repr::Hybrid(hybrid) = &number.0 {
            self.pass.charge(Cost::Step, 1)?;
            let extremes = [hybrid.correction.top(), hybrid.origin.size.exponent()];
            let is_moderate = extremes.iter().all(|twos| twos.unsigned_abs() < 3 * self.max_digits);
            return if is_moderate { Ok(number) } else { self.admit_extreme(number) };
        }
        self.check_size(&number)?;
        let Repr::Big(big) = &number.0 else { return Ok(number) };
        self.pass.note_exact_work(WORK_PER_BIT * number.long_bits());
        if self.keeps_exact(big.denominator_digits())? {
            return Ok(number);
        }
        if big.scale > 0 {
            // The scale may cancel the denominator, as in 1.5e3 to a high power.
            return self.admit_with_care(Ok(number.at_scale(0)));
        }
        self.pass.charge(Cost::Step, 1)?;
        Ok(inexact::approximated(&number, self.pass.precision))
    }

    /// A tiny ball costs nothing, and rounds to 0 like any other, so only showing its digits is refused.
    fn admit_extreme(&self, number: Number) -> MathResult {
        let (hybrid, ball) = (number.hybrid(), number.to_ball(0));
        if hybrid.correction.top() < LEAST_EXPONENT && hybrid.correction.midpoint_sign().is_ne() {
            let (tiny, precision) = (&hybrid.correction, hybrid.correction.precision());
            let kept = match tiny.sign() {
                Some(sign) => Ball::below(LEAST_EXPONENT + 2, precision).negated_if(sign.is_lt()),
                None => Ball::ZERO.at(precision).widened(tiny.upper_bound()),
            };
            return Ok(Number::of_parts(hybrid.exact.clone(), kept, hybrid.origin));
        }
        if ball.top() < 0 {
            return Ok(number);
        }
        self.check_size(&number).inspect_err(|_| self.distrust_if_wide(&number))?;
        Ok(number)
    }

    /// Whether a result stays exact, given the base-10 logarithm of its denominator.
    pub fn keeps_exact(&self, log10: f64) -> MathResult<bool> {
        match self.approximate {
            true if self.pass.shortens && log10 > SHORTENED_DIGITS + self.pass.precision as f64 => {
                self.pass.shortened.set(true);
                Ok(false)
            }
            // The margin puts a power of ten on the right side, whichever way its logarithm rounds.
            true => Ok(log10 < EXACT_DENOMINATOR_DIGITS - 1e-9),
            false if log10 < REDUCIBLE_DIGITS => Ok(true),
            false => Err(MathError::TooMuchWork("a denominator of 1,000,000 digits")),
        }
    }

    /// Refuses a result by an estimate of the base-10 logarithm of its magnitude.
    pub fn check_estimate(&self, log10: f64) -> MathResult<()> {
        if log10.abs() <= self.max_digits as f64 + 0.5 {
            Ok(())
        } else {
            Err(self.too_many_digits())
        }
    }

    /// Refuses to show the digits of a number that is too small to be read back.
    pub fn check_shown(&self, number: &Number) -> MathResult<()> {
        let is_tiny = number.is_refinable()
            && number.hybrid().origin.size.exponent() < -(self.max_digits as i64);
        if is_tiny && self.is_true(number) { self.check_size(number) } else { Ok(()) }
    }

    /// Refuses to go on if all the long numbers, and so many more bits, are too many together.
    #[inline]
    pub fn check_room(&self, more_bits: f64) -> MathResult<()> {
        let limit = HELD_NUMBERS * self.max_digits.max(DEFAULT_MAX_DIGITS);
        match (census::bits() as f64 + more_bits) * std::f64::consts::LOG10_2 <= limit as f64 {
            true => Ok(()),
            false => Err(MathError::TooManyHeld(limit)),
        }
    }

    pub fn is_half_full(&self) -> bool {
        self.check_room(census::bits() as f64).is_err()
    }

    /// Refuses a number whose magnitude is outside `10^-max_digits..10^max_digits`.
    pub fn check_size(&self, number: &Number) -> MathResult<()> {
        let number = number.nominal();
        if self.is_plainly_admitted(number) || number.special().is_some() {
            return Ok(());
        }
        let limit = self.max_digits as i64;
        let log10 = number.log10();
        if log10.abs() < limit as f64 - 0.5 || log10 == f64::NEG_INFINITY {
            return Ok(());
        }
        self.check_estimate(log10)?;
        let bound = |tens| number.abs().total_cmp(&Number::ONE.times_ten_to(tens));
        if bound(limit).is_lt() && bound(-limit).is_ge() {
            Ok(())
        } else {
            Err(self.too_many_digits())
        }
    }

    /// Refuses a product of long numbers before it is computed.
    #[inline]
    pub fn check_product(&self, a: &Number, b: &Number) -> MathResult<()> {
        match (&a.nominal().0, &b.nominal().0) {
            (Repr::Big(a), Repr::Big(b)) => self.check_estimate(a.log10() + b.log10()),
            _ => Ok(()),
        }
    }

    pub fn too_many_digits(&self) -> MathError {
        MathError::TooManyDigits(self.max_digits)
    }

    /// Lends out the random generator.
    pub fn with_random<T>(&self, draw: impl FnOnce(&mut fastrand::Rng) -> T) -> T {
        let mut generator = fastrand::Rng::with_seed(self.random.get());
        let drawn = draw(&mut generator);
        self.random.set(generator.get_seed());
        drawn
    }
}
