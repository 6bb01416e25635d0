//! Uncertainty through a curved function, whose derivative is taken from the function itself.
//!
//! The function is sampled at two steps on each side. With a step of `2^(-p/3)`, a central
//! difference is good to two thirds of the pass's `p` bits, and its error goes into the slope's
//! radius. So a pass that is too short for a digit of σ is run again, as for any other digit.
//!
//! The step is measured against the length over which the function bends. That is not known, so the
//! lengths that the operands suggest are tried, from the shortest, until the slope stands out of the noise.

use std::cmp::Ordering;

use super::joined;
use crate::number::ball::{Ball, Bound};
use crate::number::exact::MathError;
use crate::number::precision::Context;
use crate::number::value::{MathResult, Number, Origin};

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
        let sizes = finite().filter(|x| x.to_ball(0).sign().is_some_and(Ordering::is_ne));
        let sizes: Vec<_> = sizes.map(|x| x.to_ball(0).size().exponent()).collect();
        let mut lengths: Vec<_> = sizes
            .iter()
            .map(|size| -size.abs())
            .filter(|_| N > 1)
            .chain(sizes.clone())
            .chain([0])
            .collect();
        lengths.sort_unstable();
        lengths.dedup();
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
            let slope = curve.slope(&lengths, origin, self)?;
            deviation = deviation.plus(&operand.deviation().times(&slope));
        }
        Ok(joined(value, deviation))
    }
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
        // A step so far from 1 is too long a number to write out.
        let is_far = twos.unsigned_abs() > 1 << 16;
        let step = if is_far {
            Number::bounded(Ball::new(sign, twos, 0))
        } else {
            Number::dyadic(sign, twos)
        };
        match (self.function)(&self.at.add(&step)) {
            Ok(there) if there.special().is_none() => Ok(there.sub(self.value).div_nonzero(&step)),
            Err(error) if error != MathError::NotInteger && error.ieee_value().is_none() => {
                Err(error)
            }
            _ => Err(MathError::NoSlope),
        }
    }

    fn slope(&self, lengths: &[i64], origin: Origin, context: &Context) -> MathResult {
        let exponent = self.at.hybrid().origin.size.exponent();
        let exponent = if context.is_true(self.at) { exponent } else { 0 };
        // A slope that may be zero is compared with the one that the value and the operand suggest.
        let height = if context.is_true(self.value) { origin.size } else { Bound::ONE };
        let span = origin.span.max(exponent.unsigned_abs());
        let origin = Origin { size: height.scaled(-exponent.max(0)), span, ..origin };
        let (precision, error) =
            (context.pass.precision, self.at.hybrid().correction.radius().exponent());
        let mut slope = Err(MathError::NoSlope);
        for (index, &length) in lengths.iter().enumerate() {
            // A step must stand out of the operand's own error.
            let reach = (length - error).min(precision as i64) / 3;
            if reach < SHORTEST_REACH && index + 1 < lengths.len() {
                continue;
            }
            let reach = reach.max(SHORTEST_REACH);
            let next = self.estimate(length - reach, reach, origin, precision);
            // A longer step must agree with the shorter ones, since it may stride over a bend.
            let improves = |old: &Number, new: &Number| {
                let [old, new] = [old, new].map(|x| x.to_ball(precision));
                new.radius() < old.radius() && (old - &new).sign().is_none() && new.sign().is_some()
            };
            match (&slope, next) {
                (Ok(old), Ok(new)) if improves(old, &new) => slope = Ok(new),
                (Ok(_), _) => {}
                (Err(_), next) => {
                    slope = Ok(next.inspect_err(|error| self.distrust(error, span, context))?)
                }
            }
            if slope.iter().all(|slope| {
                slope.is_exact() || slope.to_ball(0).relative_radius().exponent() < -reach
            }) {
                break;
            }
        }
        slope
    }

    fn distrust(&self, error: &MathError, span: u64, context: &Context) {
        // A shorter step may find the function smooth, or stay within its domain.
        if *error == MathError::NoSlope && context.pass.precision < context.pass.tie_bits(span) {
            context.pass.distrust(0);
        }
    }

    /// With steps of `2^twos`, which is `reach` bits shorter than the length of a bend.
    fn estimate(&self, twos: i64, reach: i64, origin: Origin, bits: u64) -> MathResult {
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
        let is_large = |gap: &Ball| {
            gap.size() > (gap.radius() + slope.upper_bound().scaled(-reach / 2)).scaled(1)
        };
        if !is_large(&drift) && !is_large(&kink) {
            return Ok(Number::of_parts(Number::ZERO, slope.widened(drift.upper_bound()), origin));
        }
        // Chords that flatten as they shorten, as those of x³ do at 0, close in on a slope of 0.
        let steepest = |a: &Number, b: &Number| {
            a.to_ball(bits).upper_bound().max(b.to_ball(bits).upper_bound())
        };
        let near = steepest(&left, &right);
        match near < steepest(&far_left, &far_right) * Bound::from(0.95) {
            true => Ok(Number::of_parts(Number::ZERO, Ball::ZERO.at(bits).widened(near), origin)),
            false => Err(MathError::NoSlope),
        }
    }
}
