//! Reductions in constant memory. A streamed column and an array both go through these, and so give
//! the same answer.

use std::cmp::Ordering;
use std::ops::Add;

use super::fractions::Fractions;
use crate::error::Fault;
use crate::interrupt;
use crate::number::{Context, DoubleDoubleBall, MathError, MathResult, Number};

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
    Variance,
    Deviation,
}

impl Reduction {
    /// Whether [`Running`] can compute it.
    pub fn streams(self) -> bool {
        !matches!(self, Self::Product | Self::Median | Self::Variance | Self::Deviation)
    }
}

/// NaN in gives NaN out, but no values at all is an error.
pub fn nothing_known(saw_nan: bool) -> MathResult {
    if saw_nan { Ok(Number::NAN) } else { Err(MathError::Domain("there are no values")) }
}

/// A reduction in progress.
pub struct Running {
    reduction: Reduction,
    value: Number,
    count: i64,
    saw_nan: bool,
    /// Terms of a sum that are not yet in `value`.
    fractions: Fractions,
    estimate: Option<DoubleDoubleBall>,
}

impl Running {
    /// One of many holds little back.
    pub fn new(reduction: Reduction, is_one_of_many: bool) -> Self {
        let fractions = Fractions::new(if is_one_of_many { 1 << 8 } else { 1 << 17 });
        Self { reduction, value: Number::ZERO, count: 0, saw_nan: false, fractions, estimate: None }
    }

    pub fn over<'a>(
        reduction: Reduction,
        numbers: impl Iterator<Item = &'a Number>,
        context: &Context,
    ) -> Result<Number, Fault> {
        let mut running = Self::new(reduction, false);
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

    /// Adds a term to a sum or a mean, in a pass that allows estimates.
    #[inline(always)]
    pub fn add_estimate(&mut self, term: DoubleDoubleBall) {
        self.count += 1;
        self.estimate = Some(self.estimate.unwrap_or_default() + term);
    }

    /// Adds all that another has been given.
    pub fn merge(&mut self, later: &Self, context: &Context) -> MathResult<()> {
        self.saw_nan |= later.saw_nan;
        self.estimate =
            self.estimate.into_iter().chain(later.estimate).reduce(DoubleDoubleBall::add);
        self.fractions.merge(&later.fractions, &mut self.value, context)?;
        if later.count == 0 { Ok(()) } else { self.take(&later.value, later.count, context) }
    }

    /// Takes in the result of so many numbers.
    #[inline(always)]
    fn take(&mut self, number: &Number, count: i64, context: &Context) -> MathResult<()> {
        self.count += count;
        match self.reduction {
            Reduction::Sum | Reduction::Mean => {
                self.fractions.add(number, &mut self.value, context)?
            }
            Reduction::Minimum | Reduction::Maximum if self.count == count => {
                self.value = context.real(number)?.into_owned()
            }
            Reduction::Minimum => {
                self.value = context.extreme(&self.value, &*context.real(number)?, Ordering::Less)
            }
            Reduction::Maximum => {
                self.value =
                    context.extreme(&self.value, &*context.real(number)?, Ordering::Greater)
            }
            _ => {}
        }
        Ok(())
    }

    pub fn finish(mut self, context: &Context) -> MathResult {
        self.fractions.settle(&mut self.value, context)?;
        if let Some(estimate) = self.estimate {
            self.value.accumulate(&context.pass.shortened_to(estimate), context)?;
        }
        context.admit(match self.reduction {
            Reduction::Sum => Ok(self.value),
            Reduction::Count => Ok(self.count.into()),
            _ if self.count == 0 => nothing_known(self.saw_nan),
            Reduction::Mean => self.value.div(&self.count.into(), context),
            _ => Ok(self.value),
        })
    }
}
