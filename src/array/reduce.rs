//! Many numbers to one. Every reduction skips NaN.

use super::running::nothing_known;
pub use super::running::{Reduction, Running};
use super::{Value, statistics};
use crate::error::Fault;
use crate::interrupt;
use crate::number::{Context, Number};

impl Reduction {
    /// Reduces every number in some lists of values.
    pub fn of(self, lists: &[&[Value]], context: &Context) -> Result<Number, Fault> {
        let numbers = lists.iter().copied().flatten().flat_map(Value::elements);
        if self.streams() {
            return Running::over(self, numbers, context);
        }
        if context.complex
            && self != Self::Product
            && numbers.clone().any(|x| x.imaginary().is_some())
        {
            let reals = lists.iter().copied().flatten().map(|value| value.to_real(context));
            return self.of(&[&reals.collect::<Result<Vec<_>, _>>()?], context);
        }
        let mut known: Vec<_> = numbers.clone().filter(|number| !number.is_nan()).collect();
        match self {
            Self::Product => product(&known, context),
            _ if known.is_empty() => Ok(context.admit(nothing_known(numbers.count() > 0))?),
            _ => Ok(context.admit(Ok(statistics::median(&mut known, context)))?),
        }
    }
}

fn product(factors: &[&Number], context: &Context) -> Result<Number, Fault> {
    let infinite = factors.iter().filter(|factor| factor.special().is_some());
    if factors.iter().any(|factor| factor.imaginary().is_some()) {
        return balanced_product(factors, context);
    }
    if factors.iter().any(|factor| !context.is_true(factor)) {
        // What only ties with 0 keeps its bounds, and its uncertainty.
        if !factors.iter().any(|factor| factor.is_zero())
            || factors.iter().any(|factor| factor.is_compound())
        {
            return balanced_product(factors, context);
        }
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
