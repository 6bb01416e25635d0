//! Applies an operator's action to the stack, in the general way: numbers or arrays alike.

use super::Machine;
use crate::array::{Value, broadcast};
use crate::error::{Error, Fault};
use crate::interrupt;
use crate::number::{Context, MathResult, Number};
use crate::ops::Action;
use crate::program::Program;
use crate::source::Span;

impl Machine {
    pub(super) fn apply(
        &mut self,
        action: Action,
        program: &Program,
        span: Span,
    ) -> Result<(), Error> {
        let placed = |fault: Fault| fault.at(span);
        interrupt::poll().map_err(placed)?;
        if let Action::Reduce(reduction) = action
            && self.callers.is_empty()
            && self.stack.shown().last().is_some_and(|top| top.as_number().is_some())
        {
            // The ghost was never pushed, so it is not counted.
            let numbers = self.stack.held().iter().flat_map(Value::elements);
            let result = reduction.of(numbers, &self.context).map_err(placed)?;
            self.stack.clear();
            self.stack.push(result.into());
            return Ok(());
        }
        self.stack.require(action.pops()).map_err(placed)?;
        let lowest = self.stack.held().len() - action.pops();
        if !action.is_elementwise() {
            self.masks.check_computed(&self.stack.held()[lowest..], span)?;
        }
        let site = Site { lowest, span, may_skip: !program.has_whole_operators };
        self.push_results(action, site).map_err(placed)?;
        if action.puts() > 0 {
            self.stack.keep_last(action.puts(), lowest);
        }
        Ok(())
    }

    /// Pushes an action's results above its operands.
    fn push_results(&mut self, action: Action, site: Site) -> Result<(), Fault> {
        let operands = &self.stack.held()[site.lowest..];
        let result = match action {
            Action::Constant(function) => function(&self.context).into(),
            Action::Unary(function) => self.each(site, |[x], context| function(x, context))?,
            Action::Binary(function) => {
                self.each(site, |[x, y], context| function(x, y, context))?
            }
            Action::Ternary(function) => {
                self.each(site, |[x, y, z], context| function(x, y, z, context))?
            }
            Action::UnaryPair(pair) => {
                return pair
                    .into_iter()
                    .try_for_each(|half| self.push_results(Action::Unary(half), site));
            }
            Action::BinaryPair(pair) => {
                return pair
                    .into_iter()
                    .try_for_each(|half| self.push_results(Action::Binary(half), site));
            }
            Action::Shuffle(_, []) => return self.stack.pop().map(drop),
            Action::Shuffle(_, order) => {
                for index in order {
                    self.stack.push(self.stack.held()[site.lowest + index].clone());
                }
                return Ok(());
            }
            Action::Whole(_, function) => function(operands, &self.context)?,
            Action::Reduce(reduction) => {
                reduction.of(operands[0].elements().iter(), &self.context)?.into()
            }
        };
        self.stack.push(result);
        Ok(())
    }

    /// Applies a function of numbers to each element of the operands.
    fn each<const N: usize>(
        &mut self,
        site: Site,
        function: impl Fn([&Number; N], &Context) -> MathResult,
    ) -> Result<Value, Fault> {
        let operands = std::array::from_fn(|index| &self.stack.held()[site.lowest + index]);
        let compute = |numbers: [&Number; N]| self.context.admit(function(numbers, &self.context));
        if operands.iter().all(|operand| operand.as_number().is_some()) {
            return Ok(compute(operands.map(|operand| &operand.elements()[0]))?.into());
        }
        if self.masks.is_empty() {
            return broadcast::map(operands, |numbers, _| Ok(compute(numbers)?));
        }
        self.masks.map(operands, site.may_skip, site.span, compute)
    }
}

/// The circumstances of one application.
#[derive(Clone, Copy)]
struct Site {
    /// The place on the stack of the first operand.
    lowest: usize,
    span: Span,
    /// Whether an element that `?` will not pick can be of no other use.
    may_skip: bool,
}
