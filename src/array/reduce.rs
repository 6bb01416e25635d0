//! Many numbers to one. Every reduction skips NaN.
//!
//! Those that can run in constant memory are computed by [`Running`] alone, so a streamed column
//! and an array give the same answer.

use super::Value;
use crate::error::Fault;
use crate::interrupt;
use crate::number::functions::power;
use crate::number::{Context, MathError, MathResult, Number};

const NO_VALUES: MathError = MathError::Domain("there are no values");

/// A way to make one number of many.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reduction {
    Sum,
    Mean,
    Count,
    Minimum,
    Maximum,
    Product,
    Median,
    Deviation,
}

impl Reduction {
    /// Whether [`Running`] can compute it.
    pub fn streams(self) -> bool {
        !matches!(self, Self::Product | Self::Median | Self::Deviation)
    }

    /// Reduces every number in some lists of values.
    pub fn of(self, lists: &[&[Value]], context: &Context) -> Result<Number, Fault> {
        let numbers = lists.iter().copied().flatten().flat_map(Value::elements);
        if self.streams() {
            return Running::over(self, numbers, context);
        }
        let mut known: Vec<_> = numbers.clone().filter(|number| !number.is_nan()).collect();
        match self {
            Self::Product => product(&known, context),
            _ if known.is_empty() => Ok(context.admit(nothing_known(numbers.count() > 0))?),
            Self::Median => Ok(context.admit(Ok(median(&mut known, context)))?),
            _ => deviation(&known, context),
        }
    }
}

/// NaN in gives NaN out, but no values at all is an error.
fn nothing_known(saw_nan: bool) -> MathResult {
    if saw_nan { Ok(Number::NAN) } else { Err(NO_VALUES) }
}

/// A reduction in progress.
pub struct Running {
    reduction: Reduction,
    value: Number,
    count: i64,
    saw_nan: bool,
}

impl Running {
    pub fn new(reduction: Reduction) -> Self {
        Self { reduction, value: Number::ZERO, count: 0, saw_nan: false }
    }

    fn over<'a>(
        reduction: Reduction,
        numbers: impl Iterator<Item = &'a Number>,
        context: &Context,
    ) -> Result<Number, Fault> {
        let mut running = Self::new(reduction);
        for number in numbers {
            interrupt::poll()?;
            running.add(number, context)?;
        }
        Ok(running.finish(context)?)
    }

    #[inline(always)]
    pub fn add(&mut self, number: &Number, context: &Context) -> MathResult<()> {
        if number.is_nan() {
            self.saw_nan = true;
            return Ok(());
        }
        self.take(number, 1, context)
    }

    /// Adds all that another has been given.
    pub fn merge(&mut self, later: &Self, context: &Context) -> MathResult<()> {
        self.saw_nan |= later.saw_nan;
        if later.count == 0 { Ok(()) } else { self.take(&later.value, later.count, context) }
    }

    /// Takes in the result of so many numbers.
    #[inline(always)]
    fn take(&mut self, number: &Number, count: i64, context: &Context) -> MathResult<()> {
        self.count += count;
        match self.reduction {
            Reduction::Sum | Reduction::Mean => self.value.accumulate(number, context)?,
            Reduction::Minimum if self.count == count || context.is_less(number, &self.value) => {
                self.value = number.clone()
            }
            Reduction::Maximum if self.count == count || context.is_less(&self.value, number) => {
                self.value = number.clone()
            }
            _ => {}
        }
        Ok(())
    }

    pub fn finish(self, context: &Context) -> MathResult {
        context.admit(match self.reduction {
            Reduction::Sum => Ok(self.value),
            Reduction::Count => Ok(self.count.into()),
            _ if self.count == 0 => nothing_known(self.saw_nan),
            Reduction::Mean => self.value.div(&self.count.into(), context),
            _ => Ok(self.value),
        })
    }
}

fn product(factors: &[&Number], context: &Context) -> Result<Number, Fault> {
    let infinite = factors.iter().filter(|factor| factor.special().is_some());
    if factors.iter().any(|factor| !context.is_true(factor)) {
        return Ok(if infinite.count() == 0 { Number::ZERO } else { Number::NAN });
    }
    if infinite.count() == 0 {
        context.check_estimate(factors.iter().map(|factor| factor.log10()).sum())?;
    }
    balanced_product(factors, context)
}

/// Multiplies in halves, which keeps long operands of a length and the work near linear.
fn balanced_product(factors: &[&Number], context: &Context) -> Result<Number, Fault> {
    interrupt::poll()?;
    match factors {
        [] => Ok(Number::ONE),
        [only] => Ok((*only).clone()),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            let (left, right) =
                (balanced_product(left, context)?, balanced_product(right, context)?);
            context.check_product(&left, &right)?;
            Ok(context.admit(Ok(left.mul(&right)))?)
        }
    }
}

/// The number of a rank from the least, which is 0. Midpoints find it, and the context confirms it.
pub fn ranked<'a>(numbers: &mut [&'a Number], rank: usize, context: &Context) -> &'a Number {
    let found = *numbers.select_nth_unstable_by(rank, |a, b| a.total_cmp(b)).1;
    let unsure = numbers.iter().filter(|other| other.is_refinable() || found.is_refinable());
    unsure.for_each(|other| _ = context.compare(other, found));
    found
}

fn median(numbers: &mut [&Number], context: &Context) -> Number {
    let middle = numbers.len() / 2;
    let upper = ranked(numbers, middle, context);
    match numbers.len() % 2 {
        0 => ranked(&mut numbers[..middle], middle - 1, context).add(upper).half(),
        _ => upper.clone(),
    }
}

/// The sample standard deviation, from the distances to a centre. Any centre is right for exact
/// values, and one of the values keeps their arithmetic short; inexact values need their mean.
fn deviation(numbers: &[&Number], context: &Context) -> Result<Number, Fault> {
    if numbers.len() == 1 {
        return Ok(context.admit(Err(MathError::Domain("a sample's deviation needs two values")))?);
    }
    let centre = match numbers.iter().all(|number| number.is_exact()) {
        true => numbers[0].clone(),
        false => Running::over(Reduction::Mean, numbers.iter().copied(), context)?,
    };
    let (mut sum, mut squares) = (Number::ZERO, Number::ZERO);
    for number in numbers {
        interrupt::poll()?;
        let distance = number.sub(&centre);
        sum.accumulate(&distance, context)?;
        squares.accumulate(&distance.mul(&distance), context)?;
    }
    let count = numbers.len() as i64;
    let spread = squares.sub(&sum.mul(&sum).div_nonzero(&count.into()));
    Ok(context.admit(power::sqrt(&spread.abs().div_nonzero(&(count - 1).into()), context))?)
}
