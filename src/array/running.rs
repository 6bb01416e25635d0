//! Reductions in constant memory. A streamed column and an array both go through these, and so give
//! the same answer.

use std::cmp::Ordering;

use super::moments::Moments;
use super::sum::Sum;
use crate::error::Fault;
use crate::interrupt;
use crate::number::{Context, MathError, MathResult, Number, Term};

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
        !matches!(self, Self::Product | Self::Median)
    }
}

/// NaN in gives NaN out, but no values at all is an error.
pub fn nothing_known(saw_nan: bool) -> MathResult {
    if saw_nan { Ok(Number::NAN) } else { Err(MathError::Domain("there are no values")) }
}

/// A reduction in progress.
pub struct Running {
    reduction: Reduction,
    count: i64,
    saw_nan: bool,
    state: State,
}

enum State {
    Count,
    Sum(Sum),
    /// The value that is so beside every other.
    Extreme(Ordering, Option<Number>),
    Moments(Box<Moments<1>>),
}

impl Running {
    /// One of many holds little back.
    pub fn new(reduction: Reduction, is_one_of_many: bool) -> Self {
        let state = match reduction {
            Reduction::Sum | Reduction::Mean => State::Sum(Sum::new(is_one_of_many)),
            Reduction::Minimum => State::Extreme(Ordering::Less, None),
            Reduction::Maximum => State::Extreme(Ordering::Greater, None),
            Reduction::Variance | Reduction::Deviation => {
                State::Moments(Moments::new(is_one_of_many).into())
            }
            Reduction::Count | Reduction::Product | Reduction::Median => State::Count,
        };
        Self { reduction, count: 0, saw_nan: false, state }
    }

    pub fn over<'a>(
        reduction: Reduction,
        numbers: impl Iterator<Item = &'a Number>,
        context: &Context,
    ) -> Result<Number, Fault> {
        let mut running = Self::new(reduction, false);
        for number in numbers {
            interrupt::poll()?;
            running.add_term(&Term::of(number, context), context)?;
        }
        Ok(running.finish(context)?)
    }

    #[inline(always)]
    pub fn add_term(&mut self, term: &Term, context: &Context) -> MathResult<()> {
        if matches!(term, Term::Number(number) if number.is_nan()) {
            self.saw_nan = true;
            return Ok(());
        }
        self.count += 1;
        match &mut self.state {
            State::Count => Ok(()),
            State::Sum(sum) => sum.add_term(term, context),
            State::Moments(moments) => moments.add([term], context),
            State::Extreme(order, extreme) => {
                let number = term.clone().into_number(&context.pass);
                let number = context.real(&number)?;
                *extreme = Some(match extreme {
                    Some(extreme) => context.extreme(extreme, &number, *order),
                    None => number.into_owned(),
                });
                Ok(())
            }
        }
    }

    pub fn finish(self, context: &Context) -> MathResult {
        context.admit(match (self.state, self.reduction) {
            (State::Count, _) => Ok(self.count.into()),
            (State::Sum(sum), Reduction::Sum) => sum.finish(context),
            _ if self.count == 0 => nothing_known(self.saw_nan),
            (State::Sum(sum), _) => sum.finish(context)?.div(&self.count.into(), context),
            (State::Extreme(_, extreme), _) => Ok(extreme.unwrap_or(Number::NAN)),
            (State::Moments(moments), Reduction::Variance) => {
                moments.finish(context)?.variance(context)
            }
            (State::Moments(moments), _) => moments.finish(context)?.deviation(context),
        })
    }
}
