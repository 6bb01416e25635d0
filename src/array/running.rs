//! Reductions in constant memory. A streamed column and an array both go through these, and so give
//! the same answer.

use crate::error::Fault;
use crate::interrupt;
use crate::number::{Context, MathError, MathResult, Number};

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
}

impl Running {
    pub fn new(reduction: Reduction) -> Self {
        Self { reduction, value: Number::ZERO, count: 0, saw_nan: false }
    }

    pub fn over<'a>(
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
