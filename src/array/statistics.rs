//! Order statistics, spread and regression. They skip NaN, in pairs where there are two arrays.

use super::running::{Reduction, Running, nothing_known};
use super::{Array, Value, broadcast};
use crate::error::Fault;
use crate::interrupt;
use crate::number::functions::power;
use crate::number::{Context, MathError, Number, Rounding};

fn known(values: &Value) -> Vec<&Number> {
    values.elements().iter().filter(|number| !number.is_nan()).collect()
}

/// The number of a rank from the least, which is 0. Midpoints find it, and the context confirms it.
fn ranked(numbers: &mut [&Number], rank: usize, context: &Context) -> Number {
    let found = *numbers.select_nth_unstable_by(rank, |a, b| a.total_cmp(b)).1;
    let unsure = numbers.iter().filter(|other| other.is_refinable() || found.is_refinable());
    unsure.fold(found.clone(), |so_far, other| covering_tie(so_far, found, other, context))
}

/// Widens what stands for `x` to hold `other` too, if the two tie: either could be in its place.
fn covering_tie(so_far: Number, x: &Number, other: &Number, context: &Context) -> Number {
    if !std::ptr::eq(x, other) && context.is_equal(x, other) {
        return so_far.add(&other.nominal().sub(x.nominal()).bounded_by(|size| size));
    }
    so_far
}

pub fn median(numbers: &mut [&Number], context: &Context) -> Number {
    let middle = numbers.len() / 2;
    let upper = ranked(numbers, middle, context);
    match numbers.len() % 2 {
        0 => ranked(&mut numbers[..middle], middle - 1, context).add(&upper).half(),
        _ => upper,
    }
}

/// Linear between ranks, as NumPy's. There is one for each percentage.
pub fn percentile(values: &Value, percentages: &Value, context: &Context) -> Result<Value, Fault> {
    let mut numbers = known(values);
    broadcast::map([percentages], |[p], _| {
        if !context.is_at_most(&Number::ZERO, p) || !context.is_at_most(p, &100.into()) {
            return Ok(context.admit(Err(MathError::Domain("a percentile is from 0 to 100")))?);
        }
        let Some(last) = numbers.len().checked_sub(1) else {
            return Ok(context.admit(nothing_known(!values.elements().is_empty()))?);
        };
        let place = p.mul(&Number::fraction(last as i64, 100));
        let whole = place.round(Rounding::Floor, context);
        // The top rank is the end of the last interval, so that it has a slope too.
        let rank = (whole.to_i64().unwrap_or(0).max(0) as usize).min(last.saturating_sub(1));
        let (share, below) =
            (place.sub(&(rank as i64).into()), ranked(&mut numbers, rank, context));
        if last == 0 || share.is_zero() {
            return Ok(below);
        }
        let above = ranked(&mut numbers[rank + 1..], 0, context);
        if share.as_i64() == Some(1) {
            return Ok(above);
        }
        Ok(context.admit(Ok(below.mul(&Number::ONE.sub(&share)).add(&above.mul(&share))))?)
    })
}

pub fn sort(values: &Value, context: &Context) -> Value {
    let mut numbers = known(values);
    numbers.sort_by(|a, b| a.total_cmp(b));
    let place = |(index, &x): (usize, &&Number)| {
        let beside = numbers[index.saturating_sub(1)..].iter().take(3 - usize::from(index == 0));
        let unsure = beside.filter(|other| other.is_refinable() || x.is_refinable());
        unsure.fold(x.clone(), |so_far, other| covering_tie(so_far, x, other, context))
    };
    numbers.iter().enumerate().map(place).collect::<Array>().into()
}

/// The sum of the products of the distances from the two means.
fn comoment(xs: &[&Number], ys: &[&Number], context: &Context) -> Result<Number, Fault> {
    // Any centre is right for exact values, and one of them keeps the arithmetic short. Inexact
    // values need their mean, but not its uncertainty.
    let centre = |numbers: &[&Number]| match numbers.iter().all(|number| number.is_exact()) {
        true => Ok(numbers[0].clone()),
        false => {
            Running::over(Reduction::Mean, numbers.iter().map(|number| number.nominal()), context)
        }
    };
    let (x_centre, y_centre) = (centre(xs)?, centre(ys)?);
    let [mut x_sum, mut y_sum, mut products] = [Number::ZERO; 3];
    for (x, y) in xs.iter().zip(ys) {
        interrupt::poll()?;
        let (x, y) = (x.sub(&x_centre), y.sub(&y_centre));
        x_sum.accumulate(&x, context)?;
        y_sum.accumulate(&y, context)?;
        products.accumulate(&x.mul(&y), context)?;
    }
    Ok(products.sub(&x_sum.mul(&y_sum).div_nonzero(&(xs.len() as i64).into())))
}

/// The variance of a sample, which is not empty.
pub fn variance(numbers: &[&Number], context: &Context) -> Result<Number, Fault> {
    Ok(context.admit(match numbers.len() as i64 {
        1 => Err(MathError::Domain("a sample's deviation needs two values")),
        count => Ok(comoment(numbers, numbers, context)?.abs().div_nonzero(&(count - 1).into())),
    })?)
}

pub fn root(square: &Number, context: &Context) -> Result<Number, Fault> {
    Ok(context.admit(context.through([square], |[square]| power::sqrt(square, context)))?)
}

/// The pairs in which neither is NaN.
pub struct Pairs<'a> {
    xs: Vec<&'a Number>,
    ys: Vec<&'a Number>,
    context: &'a Context,
}

impl<'a> Pairs<'a> {
    pub fn new(xs: &'a Value, ys: &'a Value, context: &'a Context) -> Result<Self, Fault> {
        if xs.shape() != ys.shape() || xs.as_array().is_none() {
            let (xs, ys) = (xs.shape(), ys.shape());
            return Err(Fault::Shape(format!(
                "this needs two arrays of one shape, not {xs:?} and {ys:?}"
            )));
        }
        let pairs = xs.elements().iter().zip(ys.elements());
        let (xs, ys) = pairs.filter(|(x, y)| !x.is_nan() && !y.is_nan()).unzip();
        Ok(Self { xs, ys, context })
    }

    /// The comoment of the two arrays, divided by a function of those of each with itself.
    fn over(&self, divisor: impl FnOnce() -> Result<Number, Fault>) -> Result<Number, Fault> {
        let divisor = if self.xs.is_empty() { Number::ZERO } else { divisor()? };
        Ok(self.context.admit(match self.context.is_true(&divisor) {
            true => Ok(comoment(&self.xs, &self.ys, self.context)?.div_nonzero(&divisor)),
            false => {
                Err(MathError::Domain("there must be two pairs or more, and the values must vary"))
            }
        })?)
    }

    pub fn correlation(&self) -> Result<Number, Fault> {
        let spread = |numbers| comoment(numbers, numbers, self.context);
        self.over(|| root(&spread(&self.xs)?.mul(&spread(&self.ys)?).abs(), self.context))
    }

    pub fn slope(&self) -> Result<Number, Fault> {
        self.over(|| comoment(&self.xs, &self.xs, self.context))
    }

    pub fn intercept(&self) -> Result<Number, Fault> {
        let mean = |numbers: &[&Number]| {
            Running::over(Reduction::Mean, numbers.iter().copied(), self.context)
        };
        let slope = self.slope()?;
        Ok(self.context.admit(Ok(mean(&self.ys)?.sub(&slope.mul(&mean(&self.xs)?))))?)
    }
}
