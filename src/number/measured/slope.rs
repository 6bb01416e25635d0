//! Uncertainty through a curved function, whose derivative is taken from the function itself.
//!
//! The function is sampled at two steps on each side. With a step of `2^(-p/3)`, a central
//! difference is good to two thirds of the pass's `p` bits, and its error goes into the slope's
//! radius. So a pass that is too short for a digit of σ is run again, as for any other digit.

use std::cmp::Ordering;

use super::joined;
use crate::number::bounds::{Ball, Bound};
use crate::number::inexact::Origin;
use crate::number::{Context, MathError, MathResult, Number};

/// However little is known of an operand, a step is this many bits shorter than it.
const SHORTEST_REACH: i64 = 8;

impl Context {
    /// Applies a function that knows nothing of uncertainty to operands that may have one.
    #[inline]
    pub fn through<const N: usize>(
        &self,
        operands: [&Number; N],
        function: impl Fn([&Number; N]) -> MathResult,
    ) -> MathResult {
        match operands.iter().any(|operand| operand.is_measured()) {
            true => self.propagate(operands, &function),
            false => function(operands),
        }
    }

    #[cold]
    fn propagate<const N: usize>(
        &self,
        operands: [&Number; N],
        function: &dyn Fn([&Number; N]) -> MathResult,
    ) -> MathResult {
        let values = operands.map(Number::nominal);
        let value = function(values)?;
        if value.special().is_some() {
            return Ok(value);
        }
        let finite = || values.into_iter().filter(|value| value.special().is_none());
        let bits = finite().map(known_bits).fold(self.pass.bits as i64, i64::min);
        let origin =
            finite().fold(value.hybrid().origin, |all, x| all.with(x.hybrid().origin, all.size));
        let mut deviation = super::Deviation::NONE;
        for (index, operand) in operands.iter().enumerate().filter(|(_, x)| x.is_measured()) {
            let curve = Curve {
                at: values[index],
                value: &value,
                function: &|moved| {
                    let mut moved_values = values;
                    moved_values[index] = moved;
                    function(moved_values)
                },
            };
            let slope = curve.slope((bits / 3).max(SHORTEST_REACH), origin, self)?;
            deviation = deviation.plus(&operand.deviation().times(&slope));
        }
        Ok(joined(value, deviation))
    }
}

/// The power of two that steps from a number are measured against: its size, but at most 1.
fn unit(x: &Number) -> i64 {
    let ball = x.to_ball(64);
    if ball.sign().is_some_and(Ordering::is_ne) { ball.size().exponent().min(0) } else { 0 }
}

/// To how many bits below its unit a number is known.
fn known_bits(x: &Number) -> i64 {
    if x.is_exact() { i64::MAX } else { unit(x) - x.hybrid().correction.radius().exponent() }
}

/// A function of one operand, near a point.
struct Curve<'a> {
    at: &'a Number,
    value: &'a Number,
    function: &'a dyn Fn(&Number) -> MathResult,
}

impl Curve<'_> {
    /// The slope of the chord to the point that is `sign · 2^twos` away.
    fn chord(&self, sign: i64, twos: i64) -> MathResult {
        let step = Number::dyadic(sign, twos);
        match (self.function)(&self.at.add(&step)) {
            Ok(there) if there.special().is_none() => Ok(there.sub(self.value).div_nonzero(&step)),
            Err(error) if error != MathError::NotInteger && error.ieee_value().is_none() => {
                Err(error)
            }
            _ => Err(MathError::NoSlope),
        }
    }

    fn slope(&self, reach: i64, origin: Origin, context: &Context) -> MathResult {
        let exponent = self.at.hybrid().origin.size.exponent();
        let exponent = if context.is_true(self.at) { exponent } else { 0 };
        // A slope that may be zero is compared with the one that the value and the operand suggest.
        let height = if context.is_true(self.value) { origin.size } else { Bound::ONE };
        let span = origin.span.max(exponent.unsigned_abs());
        let origin = Origin { size: height.scaled(-exponent.max(0)), span, ..origin };
        let slope = self.estimate(reach, origin, context.pass.bits);
        // A shorter step may find the function smooth, or stay within its domain.
        if matches!(slope, Err(MathError::NoSlope))
            && context.pass.bits < context.pass.tie_bits(span)
        {
            context.pass.distrust(0);
        }
        slope
    }

    fn estimate(&self, reach: i64, origin: Origin, bits: u64) -> MathResult {
        let twos = unit(self.at) - reach;
        let [left, right] = [self.chord(-1, twos)?, self.chord(1, twos)?];
        let [far_left, far_right] = [self.chord(-1, twos + 1)?, self.chord(1, twos + 1)?];
        let slope = left.add(&right).half();
        // On a smooth curve the error of a central difference goes as the square of the step, so
        // `drift` is three times that of `slope`. The two chords part in proportion to the step, so
        // `kink` is of third order, where at a corner it is the angle.
        let drift = far_left.add(&far_right).half().sub(&slope);
        let kink = right.sub(&left).sub(&far_right.sub(&far_left).half());
        if [&slope, &drift, &kink].iter().all(|x| x.is_exact()) && drift.is_zero() && kink.is_zero()
        {
            return Ok(slope);
        }
        let [slope, drift, kink] = [slope, drift, kink].map(|x| x.to_ball(bits));
        let is_large =
            |gap: &Ball| gap.size() > (gap.radius() + slope.reach().scaled(-reach / 2)).scaled(1);
        if !is_large(&drift) && !is_large(&kink) {
            return Ok(Number::of_parts(Number::ZERO, slope.widened(drift.reach()), origin));
        }
        // Chords that flatten as they shorten, as those of x³ do at 0, close in on a slope of 0.
        let steepest =
            |a: &Number, b: &Number| a.to_ball(bits).reach().max(b.to_ball(bits).reach());
        let near = steepest(&left, &right);
        match near < steepest(&far_left, &far_right) * Bound::from(0.95) {
            true => Ok(Number::of_parts(Number::ZERO, Ball::ZERO.at(bits).widened(near), origin)),
            false => Err(MathError::NoSlope),
        }
    }
}
