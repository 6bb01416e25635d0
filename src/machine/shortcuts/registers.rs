//! Runs a [`Formula`] on short decimals, or on estimates, with no stack and no allocation.

use crate::number::{Context, DoubleDoubleBall, Short};
use crate::program::{Formula, Step};

/// The values of a formula's steps. The constants among them are set once.
pub struct Registers<'a, T> {
    formula: &'a Formula,
    values: Vec<T>,
}

impl<'a, T: Copy + From<Short>> Registers<'a, T> {
    /// `first` gives the value of a constant, and any value for another step that can be run.
    fn new(formula: &'a Formula, first: impl Fn(&Step) -> Option<T>) -> Option<Self> {
        Some(Self { formula, values: formula.steps.iter().map(first).collect::<Option<_>>()? })
    }

    #[inline(always)]
    pub fn outputs(&self) -> impl Iterator<Item = T> + Clone {
        self.formula.outputs.iter().map(|&index| self.values[index])
    }
}

impl<'a> Registers<'a, Short> {
    pub fn exact(formula: &'a Formula) -> Option<Self> {
        Self::new(formula, |step| match step {
            Step::Constant(number) => number.as_short(),
            Step::Apply(operator, _) if operator.quick.is_none() => None,
            _ => Some(Short { units: 0, places: 0 }),
        })
    }

    #[inline(always)]
    pub fn run(&mut self, input: impl Fn(usize) -> Option<Short>, context: &Context) -> Option<()> {
        for (index, step) in self.formula.steps.iter().enumerate() {
            self.values[index] = match *step {
                Step::Input(index) => input(index)?,
                Step::Constant(_) => continue,
                Step::Apply(operator, [x, y]) => {
                    (operator.quick?.on_shorts)(self.values[x], self.values[y], context)?
                }
            };
        }
        Some(())
    }
}

impl<'a> Registers<'a, DoubleDoubleBall> {
    pub fn estimated(formula: &'a Formula) -> Option<Self> {
        Self::new(formula, |step| match step {
            Step::Constant(number) => {
                DoubleDoubleBall::of(number).filter(|constant| constant.is_usable())
            }
            Step::Apply(operator, _) if operator.estimate.is_none() => None,
            _ => Some(DoubleDoubleBall::default()),
        })
    }

    /// Gives up at a value that may be zero, since poles, the ends of domains and exact cases are
    /// found there.
    #[inline(always)]
    pub fn run(&mut self, input: impl Fn(usize) -> Option<Short>) -> Option<()> {
        for (index, step) in self.formula.steps.iter().enumerate() {
            let value = match *step {
                Step::Input(index) => input(index)?.into(),
                Step::Constant(_) => continue,
                Step::Apply(operator, [x, y]) => operator.estimate?(self.values[x], self.values[y]),
            };
            self.values[index] = Some(value).filter(|value| value.is_usable())?;
        }
        Some(())
    }
}
