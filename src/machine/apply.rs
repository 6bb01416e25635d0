//! Applies an operator to the stack, in the general way that serves numbers and arrays alike.

use std::borrow::Cow;
use std::cell::Cell;

use super::Machine;
use crate::array::moments::Moments;
use crate::array::reduce::Reduction;
use crate::array::{Value, broadcast};
use crate::error::{Error, Fault};
use crate::interrupt;
use crate::number::{Context, MathError, MathResult, Number};
use crate::ops::{Action, Operator, Role};
use crate::program::{Program, needs_blocks};
use crate::source::Span;

/// About the work of making one exact element of an array.
const ELEMENT_WORK: u64 = 20;

impl Machine {
    /// The commonest case: arithmetic or a comparison on two short decimals, whose result is short too.
    /// Returns whether it was that.
    #[inline(always)]
    pub(super) fn apply_to_shorts(&mut self, operator: &Operator) -> bool {
        let (Action::Binary(function), Role::Plain, context) =
            (operator.action, operator.role, &self.context)
        else {
            return false;
        };
        let is_plain = operator.lowerings[0].is_some() && context.admits_small();
        is_plain
            && self.stack.merge_shorts(
                #[inline(always)]
                |x, y| function(x, y, context).as_ref().ok()?.as_short(),
            )
    }

    #[inline(never)]
    pub(super) fn apply(
        &mut self,
        operator: &Operator,
        program: &Program,
        span: Span,
    ) -> Result<(), Error> {
        let Operator { action, role, complex, .. } = *operator;
        let placed = |fault: Fault| fault.in_word(operator.name()).at(span);
        interrupt::poll().map_err(|stop| placed(stop.into()))?;
        if let Action::Control(control) = action {
            return Err(needs_blocks(control, span));
        }
        if let Action::Stack(word) = action {
            self.masks.check_computed(self.stack.top(word.pops()), span)?;
            return self.stack.rearrange(word, &self.context).map_err(placed);
        }
        if let Action::Reduce(reduction) = action
            && !self.is_in_function
            && self.stack.shown().last().is_some_and(|top| top.as_number().is_some())
        {
            return self.reduce_stack(reduction, &[]).map_err(placed);
        }
        self.stack.require(action.pops()).map_err(placed)?;
        if let Action::Gather(pops, _) = action
            && !self.is_in_function
        {
            self.stack.gather(pops - 1);
        }
        let lowest = self.stack.height() - action.pops();
        if let Some((_, seen)) = self.watched.iter_mut().find(|watched| watched.0 == span) {
            *seen = self.stack.from(lowest).first().cloned();
        }
        if !action.is_elementwise() {
            self.masks.check_computed(self.stack.from(lowest), span)?;
        }
        if self.context.complex && complex.is_none() && action.takes_arrays() {
            self.stack.make_real(lowest, &self.context).map_err(placed)?;
        }
        let (failed, has_complex_answer) = Default::default();
        let may_skip = !program.has_whole_operators;
        let site = Site {
            lowest,
            span,
            role,
            complex,
            may_skip,
            failed: &failed,
            has_complex_answer: &has_complex_answer,
        };
        self.push_results(action, site).map_err(|fault| {
            let hint =
                has_complex_answer.get().then(|| "--complex gives the complex answer".to_owned());
            placed(fault).in_element(failed.get()).with_hint(hint)
        })?;
        if action.puts() > 0 {
            self.stack.keep_last(action.puts(), lowest);
        }
        Ok(())
    }

    /// Reduces the stack and some values above it. The ghost was never pushed, so it is left out.
    pub(super) fn reduce_stack(
        &mut self,
        reduction: Reduction,
        above: &[Value],
    ) -> Result<(), Fault> {
        let result = reduction.of(&[self.stack.held(), above], &self.context)?;
        self.stack.clear();
        self.stack.push(result.into());
        Ok(())
    }

    /// Pushes an action's results above its operands.
    fn push_results(&mut self, action: Action, site: Site) -> Result<(), Fault> {
        let operands = self.stack.from(site.lowest);
        let result = match action {
            Action::Constant(function) => self.context.admit(function(&self.context))?.into(),
            Action::Unary(function) => self.each(site, |[x], context| function(x, context))?,
            Action::Binary(function) => {
                self.each(site, |[x, y], context| function(x, y, context))?
            }
            Action::Ternary(function) => {
                self.each(site, |[x, y, z], context| function(x, y, z, context))?
            }
            Action::UnaryMany(parts) => {
                let twins =
                    if let Some(Action::UnaryMany(twins)) = site.complex { twins } else { &[] };
                return parts.iter().enumerate().try_for_each(|(index, &part)| {
                    let complex = twins.get(index).copied().map(Action::Unary);
                    self.push_results(Action::Unary(part), Site { complex, ..site })
                });
            }
            Action::BinaryPair(pair) => {
                return pair
                    .into_iter()
                    .try_for_each(|half| self.push_results(Action::Binary(half), site));
            }
            Action::Shuffle(_, []) => return self.stack.pop().map(drop),
            Action::Shuffle(_, order) => {
                for index in order {
                    self.stack.push_again(site.lowest + index);
                }
                return Ok(());
            }
            Action::Whole(_, function) | Action::Gather(_, function) => {
                function(operands, &self.context)?
            }
            Action::Paired(functions) => {
                let pairs = Moments::of_pairs(&operands[0], &operands[1], &self.context)?
                    .finish(&self.context)?;
                let results = functions
                    .iter()
                    .map(|function| function(&pairs, &self.context).map(Value::from));
                return self.stack.extend(&results.collect::<Result<Vec<_>, _>>()?);
            }
            Action::Reduce(reduction) => reduction.of(&[operands], &self.context)?.into(),
            // These have no fixed results, and do not come here.
            Action::Stack(_) | Action::Control(_) => return Ok(()),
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
        let operands = std::array::from_fn(|index| &self.stack.from(site.lowest)[index]);
        let context = &self.context;
        let real = |numbers: [&Number; N]| match site.role {
            Role::Curved => context.through(numbers, |numbers| function(numbers, context)),
            _ => function(numbers, context),
        };
        let compute = |numbers: [&Number; N]| {
            context.admit(match context.complex {
                true => with_complex(site, numbers, real, context),
                false => real(numbers).inspect_err(|error| {
                    site.has_complex_answer.set(site.could_answer(error, &numbers))
                }),
            })
        };
        if operands.iter().all(|operand| operand.as_number().is_some()) {
            return Ok(compute(operands.map(|operand| &operand.elements()[0]))?.into());
        }
        let size = operands.iter().map(|operand| operand.elements().len()).max().unwrap_or(0);
        context.pass.note_exact_work(ELEMENT_WORK * size as u64);
        let mut shared = operands.map(Value::clone);
        for operand in &mut shared {
            if let Value::Number(number) = operand {
                *number = context.for_sharing(number)?;
            }
        }
        let operands = shared.each_ref();
        if self.masks.is_empty() {
            return broadcast::map_within_limits(operands, context, |numbers, index| {
                Ok(compute(numbers).inspect_err(|_| site.failed.set(Some((index, size))))?)
            });
        }
        self.masks.map(operands, site.may_skip, site.span, context, compute)
    }
}

/// Applies a row's complex form if an operand is complex, or its real form finds no answer.
fn with_complex<const N: usize>(
    site: Site,
    numbers: [&Number; N],
    real: impl Fn([&Number; N]) -> MathResult,
    context: &Context,
) -> MathResult {
    let Some(complex) = site.complex else {
        let mut reals = numbers.map(Cow::Borrowed);
        // A choice only hands on its first two operands.
        for index in if site.role == Role::Choice { 2 } else { 0 }..N {
            reals[index] = context.real(numbers[index])?;
        }
        return real(reals.each_ref().map(|number| &**number));
    };
    if numbers.iter().all(|number| number.imaginary().is_none()) {
        match real(numbers) {
            Err(error) if site.could_answer(&error, &numbers) => {}
            outcome => return outcome,
        }
    }
    match site.role {
        Role::Curved => context.on_complex(&numbers, || complex.of_numbers(&numbers, context)),
        _ => complex.of_numbers(&numbers, context),
    }
}

/// The circumstances of one application.
#[derive(Clone, Copy)]
struct Site<'a> {
    /// The place on the stack of the first operand.
    lowest: usize,
    span: Span,
    role: Role,
    complex: Option<Action>,
    /// Whether an element that `?` will not pick can be of no other use.
    may_skip: bool,
    /// Is told the index of an element that fails, and how many there are.
    failed: &'a Cell<Option<(usize, usize)>>,
    /// Is told whether that failure was only for want of complex numbers.
    has_complex_answer: &'a Cell<bool>,
}

impl Site<'_> {
    /// Whether the row's complex form has an answer where its real form has failed so.
    fn could_answer(self, error: &MathError, operands: &[&Number]) -> bool {
        matches!(error, MathError::Domain(_))
            && self.complex.is_some()
            && operands.iter().all(|x| x.special().is_none() && !x.is_measured())
    }
}
