//! Smoothing: RADS's boxcar and Gaussian filters, along a coordinate or along an axis.
//!
//! A boxcar is exact, and costs the same for any window. A Gaussian is computed in doubles, with a
//! bound on their error.

use std::ops::Range;

use super::{Array, Value};
use crate::error::Fault;
use crate::interrupt;
use crate::number::{Ball, Bound, Context, MathError, Number, Rounding, two_sum};

/// The most weights that a Gaussian filter may apply: some seconds of work.
const MOST_WEIGHTS: f64 = 2e9;
const TOO_WIDE: MathError = MathError::TooMuchWork("2,000,000,000 weights in a Gaussian filter");
/// Beyond this many sigmas a weight is below `NEGLIGIBLE_WEIGHT` of the one at the centre, and is left
/// out. What it could add goes into the error.
const NEGLIGIBLE_SIGMAS: f64 = 11.0;
const NEGLIGIBLE_WEIGHT: f64 = 6e-27;

type Filtered = Result<Vec<Number>, Fault>;

/// The weighting of a filter.
#[derive(Clone, Copy)]
pub enum Kernel {
    Boxcar,
    Gauss,
}

/// Smooths `x` along `along`, which is an array of coordinates or the number of an axis.
pub fn smooth(
    kernel: Kernel,
    [x, along, width]: [&Value; 3],
    context: &Context,
) -> Result<Value, Fault> {
    let Value::Array(array) = x else { return Ok(x.clone()) };
    let Some(width) = width.as_number().map(|width| context.settled(width)) else {
        return Err(Fault::Shape("the width of a filter must be a number, not an array".into()));
    };
    if width.special().is_some() || width.is_negative() {
        return Err(
            MathError::Domain("the width of a filter must be finite and not negative").into()
        );
    }
    if let Kernel::Gauss = kernel {
        // Its doubles are taken from midpoints, so those must be the nearest.
        let inputs = array.elements().iter().chain(along.elements()).chain([&*width]);
        inputs
            .filter(|input| input.is_refinable())
            .for_each(|input| _ = context.nearest_double(input));
    }
    let rank = array.shape().len();
    match along {
        Value::Number(axis) => {
            let axis = context
                .settled(axis)
                .to_i64()
                .filter(|axis| (-(rank as i64)..rank as i64).contains(axis));
            let missing =
                || Fault::Shape(format!("the shape {:?} has no such axis", array.shape()));
            let axis = axis.ok_or_else(missing)?.rem_euclid(rank as i64) as usize;
            each_line(array, axis, |line| match kernel {
                Kernel::Boxcar => boxcar_by_index(line, &width, context),
                Kernel::Gauss => gauss_by_index(line, width.to_f64(), context),
            })
        }
        Value::Array(coordinates) => {
            let places = rising(coordinates, array.shape()[rank - 1], context)?;
            each_line(array, rank - 1, |line| match kernel {
                Kernel::Gauss if !width.is_zero() => {
                    gauss_by_place(line, &places, &width.approximation(), context)
                }
                _ => boxcar_by_place(line, &places, &width, context),
            })
        }
    }
}

/// Filters each line of elements that runs along an axis.
fn each_line(
    array: &Array,
    axis: usize,
    filter: impl Fn(&[&Number]) -> Filtered,
) -> Result<Value, Fault> {
    let (length, stride) = (array.shape()[axis], array.shape()[axis + 1..].iter().product());
    let mut elements = array.elements().to_vec();
    for first in (0..elements.len()).filter(|index| index % (length * stride) < stride) {
        let line: Vec<_> = array.elements()[first..].iter().step_by(stride).take(length).collect();
        for (element, filtered) in elements[first..].iter_mut().step_by(stride).zip(filter(&line)?)
        {
            *element = filtered;
        }
    }
    Ok(Array::shaped(array.shape().to_vec(), elements).into())
}

/// Monotonic coordinates, negated if they fall.
fn rising(coordinates: &Array, length: usize, context: &Context) -> Result<Vec<Number>, Fault> {
    if coordinates.shape() != [length] {
        let shape = coordinates.shape();
        return Err(Fault::Shape(format!(
            "the coordinate has the shape {shape:?}, not [{length}]"
        )));
    }
    let places = coordinates.elements();
    let falls = length > 1 && context.is_less(&places[length - 1], &places[0]);
    let places: Vec<_> = places.iter().map(|place| place.negated_if(falls)).collect();
    if !places.is_sorted_by(|a, b| context.is_at_most(a, b))
        || places.iter().any(|place| place.special().is_some())
    {
        return Err(MathError::Domain("the coordinate must be finite and monotonic").into());
    }
    Ok(places)
}

/// A weighted sum of the samples that are not NaN, and the sum of their weights.
#[derive(Clone)]
struct Mean {
    sum: Number,
    weight: Number,
}

impl Mean {
    const EMPTY: Self = Self { sum: Number::ZERO, weight: Number::ZERO };

    fn of(sample: &Number, weight: Number) -> Self {
        if sample.is_nan() || weight.is_zero() {
            Self::EMPTY
        } else {
            Self { sum: sample.mul(&weight), weight }
        }
    }

    fn with(&self, other: &Self, context: &Context) -> Result<Self, Fault> {
        let sum = context.admit(Ok(self.sum.add(&other.sum)))?;
        Ok(Self { sum, weight: self.weight.add(&other.weight) })
    }

    fn value(&self, context: &Context) -> Result<Number, Fault> {
        Ok(if !context.is_true(&self.weight) {
            Number::NAN
        } else {
            context.admit(self.sum.div(&self.weight, context))?
        })
    }
}

/// The sum over a window whose ends only move forward. Samples that leave are never subtracted,
/// which would let a huge or infinite one spoil the rest: the older part of the window is kept as
/// sums to its end, and is refilled from the newer part when it runs out.
struct Window<'a> {
    samples: &'a [&'a Number],
    covered: Range<usize>,
    older: Vec<Mean>,
    newer: Mean,
}

impl<'a> Window<'a> {
    fn new(samples: &'a [&'a Number]) -> Self {
        Self { samples, covered: 0..0, older: Vec::new(), newer: Mean::EMPTY }
    }

    fn move_to(&mut self, range: Range<usize>, context: &Context) -> Result<Mean, Fault> {
        interrupt::poll()?;
        for sample in &self.samples[self.covered.end..range.end] {
            self.newer = self.newer.with(&Mean::of(sample, Number::ONE), context)?;
        }
        for leaving in self.covered.start..range.start {
            if self.older.is_empty() {
                self.newer = Mean::EMPTY;
                for sample in self.samples[leaving..range.end].iter().rev() {
                    let later = self.older.last().unwrap_or(&Mean::EMPTY);
                    self.older.push(later.with(&Mean::of(sample, Number::ONE), context)?);
                }
            }
            self.older.pop();
        }
        self.covered = range;
        self.newer.with(self.older.last().unwrap_or(&Mean::EMPTY), context)
    }
}

fn boxcar_by_place(
    samples: &[&Number],
    places: &[Number],
    width: &Number,
    context: &Context,
) -> Filtered {
    let (mut window, mut near, half) = (Window::new(samples), 0..0, width.half());
    let mean_at = |place: &Number| {
        let (low, high) = (place.sub(&half), place.add(&half));
        near.end +=
            places[near.end..].iter().take_while(|other| context.is_at_most(other, &high)).count();
        near.start +=
            places[near.clone()].iter().take_while(|other| context.is_less(other, &low)).count();
        window.move_to(near.clone(), context)?.value(context)
    };
    places.iter().map(mean_at).collect()
}

/// Each sample is weighted by how much of its unit cell the boxcar covers.
fn boxcar_by_index(samples: &[&Number], width: &Number, context: &Context) -> Filtered {
    let beyond_centre = if context.is_less(width, &Number::ONE) {
        Number::ZERO
    } else {
        width.sub(&Number::ONE).half()
    };
    let whole = beyond_centre.round(Rounding::Floor, context);
    let last = samples.len() - 1;
    let reach = whole.to_i64().map_or(last, |whole| last.min(whole as usize));
    let mut window = Window::new(samples);
    let mean_at = |index: usize| {
        let mut mean =
            window.move_to(index.saturating_sub(reach)..last.min(index + reach) + 1, context)?;
        let outer = [index.saturating_sub(reach + 1), last.min(index + reach + 1)];
        for (outer, room) in outer.into_iter().zip([index, last - index]) {
            // What the boxcar covers beyond the whole cells falls on one sample, perhaps the last.
            let weight = beyond_centre.sub(&(room.min(reach) as i64).into());
            mean = mean.with(&Mean::of(samples[outer], weight), context)?;
        }
        if samples[index].is_nan() { Ok(Number::NAN) } else { mean.value(context) }
    };
    (0..=last).map(mean_at).collect()
}

/// Samples as doubles, scaled by a power of two if any is near the end of double range.
struct Doubles {
    samples: Vec<f64>,
    twos: i64,
    /// How far the samples that are left out can move a mean.
    omitted: f64,
    /// The uncertainty of each about 0, if any has one.
    deviations: Vec<Number>,
}

impl Doubles {
    fn new(samples: &[&Number], least_weight: f64) -> Self {
        let sizable =
            samples.iter().filter(|sample| sample.special().is_none() && !sample.is_zero());
        let largest = sizable.map(|sample| sample.approximation().top() - 1).max();
        let twos = largest.filter(|twos| twos.abs() > 900).unwrap_or(0);
        let scaled = |sample: &&Number| {
            sample
                .special()
                .unwrap_or_else(|| sample.approximation().scaled(-twos).to_nearest_f64())
        };
        let is_measured = samples.iter().any(|sample| sample.is_measured());
        let measured = samples.iter().filter(|_| is_measured);
        let deviations = measured.map(|sample| sample.with_value(Number::ZERO)).collect();
        let samples: Vec<_> = samples.iter().map(scaled).collect();
        let sizes = samples.iter().filter(|sample| sample.is_finite()).map(|sample| sample.abs());
        Self { omitted: 2.0 * least_weight * sizes.sum::<f64>(), samples, twos, deviations }
    }

    /// The mean under weights that are given by index.
    fn mean(
        &self,
        weights: impl Iterator<Item = (usize, f64)> + Clone,
        context: &Context,
    ) -> Result<Number, Fault> {
        interrupt::poll()?;
        let known =
            weights.filter(|&(index, weight)| weight > 0.0 && !self.samples[index].is_nan());
        // The sums' own roundings are measured. A weight `e^(-s²/2)` errs by up to `2 + s²` halves of an
        // ulp, and `s²` is below twice its binary exponent. A sample and a product each add one more.
        let [mut sum, mut total, mut sum_lost, mut total_lost, mut doubt] = [0.0; 5];
        for (index, weight) in known.clone() {
            let (term, twos) =
                (weight * self.samples[index], 1023 - (weight.to_bits() >> 52) as i64);
            let ((next_sum, lost), (next_total, lost_weight)) =
                (two_sum(sum, term), two_sum(total, weight));
            (sum, total, sum_lost, total_lost) =
                (next_sum, next_total, sum_lost + lost, total_lost + lost_weight);
            doubt += term.abs() * (2 + twos.max(0)) as f64;
        }
        let mean: f64 = sum / total;
        if !mean.is_finite() {
            return Ok(mean.into());
        }
        let error = (sum_lost.abs() + (mean * total_lost).abs() + doubt * f64::EPSILON) / total
            + self.omitted;
        // Any given double has four to eight ulps of noise, which is all of it unless terms cancel.
        let beyond_noise = Some(error - 3.0 * f64::EPSILON * mean.abs())
            .filter(|error| error.is_normal() && *error > 0.0);
        let ball = Ball::of_double(mean, 0).widened(beyond_noise.map_or(Bound::ZERO, Bound::from));
        let mut mean = Number::given(Number::ZERO, &ball.scaled(self.twos));
        for (index, weight) in known.take_while(|_| !self.deviations.is_empty()) {
            mean.accumulate(&self.deviations[index].mul(&(weight / total).into()), context)?;
        }
        Ok(mean)
    }
}

fn bell(sigmas: f64) -> f64 {
    libm::exp(-0.5 * sigmas * sigmas)
}

fn gauss_by_index(samples: &[&Number], sigma: f64, context: &Context) -> Filtered {
    // Four sigmas, to the nearest sample.
    let reach = libm::ceil(4.0 * sigma - 0.5).max(0.0);
    let last = samples.len() - 1;
    if reach * 10.0 + reach.min(last as f64) * last as f64 > MOST_WEIGHTS {
        return Err(TOO_WIDE.into());
    }
    let inside = last.min(reach as usize);
    let weights: Vec<_> =
        (0..=inside).map(|k| if k == 0 { 1.0 } else { bell(k as f64 / sigma) }).collect();
    // `beyond[k]` is the weight of everything over `k` away, which falls on the sample at the end.
    let mut beyond =
        vec![(inside + 1..=reach as usize).rev().map(|k| bell(k as f64 / sigma)).sum(); inside + 1];
    for k in (0..inside).rev() {
        beyond[k] = beyond[k + 1] + weights[k + 1];
    }
    let doubles = Doubles::new(samples, 0.0);
    let mean_at = |index: usize| {
        if samples[index].is_nan() {
            return Ok(Number::NAN);
        }
        let near = index.saturating_sub(inside)..=last.min(index + inside);
        let ends =
            [0, last].map(|end| (end, beyond.get(index.abs_diff(end)).copied().unwrap_or(0.0)));
        doubles.mean(near.map(|other| (other, weights[index.abs_diff(other)])).chain(ends), context)
    };
    (0..=last).map(mean_at).collect()
}

fn gauss_by_place(
    samples: &[&Number],
    places: &[Number],
    sigma: &Ball,
    context: &Context,
) -> Filtered {
    let places: Vec<_> = places
        .iter()
        .map(|place| (place.sub(&places[0]).approximation() / sigma).to_double_double())
        .collect();
    let distance =
        |a: usize, b: usize| ((places[a].0 - places[b].0) + (places[a].1 - places[b].1)).abs();
    let known: Vec<_> = (0..samples.len()).filter(|&index| !samples[index].is_nan()).collect();
    // In a gap, the weights that matter are those that are not lost beside the nearest sample's.
    let near = |index: usize| {
        let (before, after) = known.split_at(known.partition_point(|&other| other < index));
        let nearest =
            before.last().into_iter().chain(after.first()).map(|&other| distance(index, other));
        let reach = libm::hypot(nearest.fold(f64::INFINITY, f64::min), NEGLIGIBLE_SIGMAS);
        let from = before.partition_point(|&other| distance(index, other) > reach);
        &known[from..before.len() + after.partition_point(|&other| distance(index, other) <= reach)]
    };
    if (0..samples.len()).map(|index| near(index).len() as f64).sum::<f64>() > MOST_WEIGHTS {
        return Err(TOO_WIDE.into());
    }
    let doubles = Doubles::new(samples, NEGLIGIBLE_WEIGHT);
    let weighted =
        |index| near(index).iter().map(move |&other| (other, bell(distance(index, other))));
    (0..samples.len()).map(|index| doubles.mean(weighted(index), context)).collect()
}
