//! Lazy `?` with an array as its condition.
//!
//! Each arm runs once, on whole arrays, under a mask of the elements that want it. An arm that no
//! element wants does not run, which is what ends recursion. Under a mask an element's error is not
//! raised but becomes a marked NaN, and is raised only if that element is picked or reduced.

use std::mem::discriminant;

use super::Machine;
use crate::array::{Value, broadcast};
use crate::error::{Error, Fault, MAX_VALUES};
use crate::number::{Context, MathError, MathResult, Number};
use crate::program::{Instruction, Program};
use crate::source::Span;

/// The mark of an element that was not computed at all.
const SKIPPED: u32 = u32::MAX;
/// About how many arrays of its size a choice in progress keeps alive.
const ARRAYS_HELD: usize = 4;

/// The code of an arm, and for each element whether it is wanted.
#[derive(Clone, Debug)]
struct Arm {
    address: usize,
    wanted: Value,
}

/// A choice in progress.
#[derive(Clone, Debug)]
struct Choice {
    /// How many calls were in progress at its `Branch`, and the instruction after that.
    depth: usize,
    end: usize,
    /// The arms still to finish, the running one last.
    arms: Vec<Arm>,
    /// The elements picked so far.
    picked: Value,
    /// How many elements this choice and those around it keep alive.
    held: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Masks {
    choices: Vec<Choice>,
    /// The errors that marks refer to.
    deferred: Vec<(MathError, Span)>,
}

impl Masks {
    pub fn is_empty(&self) -> bool {
        self.choices.is_empty()
    }

    /// Whether the innermost choice is in the running function, and ends at `end` if that is given.
    #[inline(always)]
    pub fn is_open_at(&self, depth: usize, end: Option<usize>) -> bool {
        self.choices
            .last()
            .is_some_and(|choice| choice.depth == depth && end.is_none_or(|end| end == choice.end))
    }

    /// Whether an arm that is still to run needs the running function's arguments.
    #[inline(always)]
    pub fn needs_frame(&self, depth: usize) -> bool {
        self.choices
            .iter()
            .rev()
            .take_while(|choice| choice.depth == depth)
            .any(|choice| choice.arms.len() > 1)
    }

    fn wanted(&self) -> Option<&Value> {
        Some(&self.choices.last()?.arms.last()?.wanted)
    }

    /// As [`broadcast::map`], with errors deferred.
    pub fn map<const N: usize>(
        &mut self,
        operands: [&Value; N],
        may_skip: bool,
        span: Span,
        context: &Context,
        compute: impl Fn([&Number; N]) -> MathResult,
    ) -> Result<Value, Fault> {
        let shape = broadcast::common_shape(&operands)?;
        let wanted = self.wanted().filter(|wanted| may_skip && wanted.shape() == shape).cloned();
        broadcast::map_within_limits(operands, context, |numbers, index| {
            if wanted.as_ref().is_some_and(|wanted| wanted.elements()[index].is_zero()) {
                return Ok(Number::marked_nan(SKIPPED));
            }
            Ok(match numbers.iter().find_map(|number| number.mark()) {
                Some(mark) => Number::marked_nan(mark),
                None => match compute(numbers) {
                    Err(error @ (MathError::Abandoned | MathError::TooManyHeld(_))) => {
                        return Err(error.into());
                    }
                    outcome => outcome.unwrap_or_else(|error| self.defer(error, span)),
                },
            })
        })
    }

    fn defer(&mut self, error: MathError, span: Span) -> Number {
        let is_same = |(known, at): &(MathError, Span)| {
            *at == span && discriminant(known) == discriminant(&error)
        };
        let mark = self.deferred.iter().position(is_same).unwrap_or_else(|| {
            self.deferred.push((error, span));
            self.deferred.len() - 1
        });
        Number::marked_nan(mark as u32)
    }

    /// Raises the deferred error of any element of values that are needed whole.
    pub fn check_computed(&self, values: &[Value], span: Span) -> Result<(), Error> {
        if self.is_empty() { Ok(()) } else { self.raise(values, span) }
    }

    fn raise(&self, values: &[Value], span: Span) -> Result<(), Error> {
        let elements = || values.iter().flat_map(Value::elements);
        let Some((index, mark)) =
            elements().enumerate().find_map(|(index, number)| Some((index, number.mark()?)))
        else {
            return Ok(());
        };
        Err(match self.deferred.get(mark as usize) {
            Some(&(error, span)) => {
                Fault::from(error).at(span).in_element(Some((index, elements().count())))
            }
            None => Fault::Shape("this needs elements that an outer `?` left uncomputed".into())
                .at(span)
                .with_hint("compute it before the `?`, and store it in a variable".to_owned()),
        })
    }
}

impl Machine {
    /// Starts a choice on the array on top of the stack, and returns where to go on.
    #[cold]
    pub(super) fn branch_each(
        &mut self,
        arms: [u32; 2],
        end: usize,
        program: &Program,
    ) -> Result<usize, Error> {
        let arms = arms.map(|arm| arm as usize);
        let span = program.spans[end - 1];
        self.open_choice(arms, end, program).map_err(|fault| fault.at(span))?;
        self.next_arm(span)
    }

    fn open_choice(
        &mut self,
        [then, otherwise]: [usize; 2],
        end: usize,
        program: &Program,
    ) -> Result<(), Fault> {
        let condition =
            self.stack.pop()?.to_real(&self.context).map_err(|fault| fault.in_word("?"))?;
        let depth = self.calls.len();
        let fits = |wanted: &&Value| broadcast::common_shape(&[wanted, &condition]).is_ok();
        let outer = self.masks.wanted().filter(fits).cloned().unwrap_or(Number::ONE.into());
        // A choice that ends the last arm of another takes its place, so a loop needs no memory.
        let is_last = matches!(program.code[end], Instruction::Return);
        let replaced = self
            .masks
            .choices
            .pop_if(|outer| is_last && outer.depth == depth && outer.arms.len() == 1);
        let before = replaced.map_or(Number::marked_nan(SKIPPED).into(), |outer| outer.picked);
        let picked =
            broadcast::map([&outer, &condition, &before], |[outer, condition, before], _| {
                Ok(if !outer.is_zero() && condition.mark().is_some() { condition } else { before }
                    .clone())
            })?;
        let mut arms = Vec::new();
        for (address, holds) in [(then, true), (otherwise, false)] {
            let wanted = broadcast::map([&outer, &condition], |[outer, condition], _| {
                Ok(Number::truth(
                    !outer.is_zero()
                        && condition.mark().is_none()
                        && self.context.is_true(condition) == holds,
                ))
            })?;
            if wanted.elements().iter().any(|wanted| !wanted.is_zero()) {
                arms.push(Arm { address, wanted });
            }
        }
        if program.code[otherwise..end]
            .iter()
            .any(|instruction| matches!(instruction, Instruction::Call { is_last: true, .. }))
        {
            arms.reverse();
        }
        let held = self
            .masks
            .choices
            .last()
            .map_or(0, |outer| outer.held + ARRAYS_HELD * picked.elements().len());
        if held > MAX_VALUES {
            return Err(Fault::TooManyValues);
        }
        self.masks.choices.push(Choice { depth, end, arms, picked, held });
        Ok(())
    }

    /// Takes the wanted elements of the running arm's value, and returns where to go on.
    #[cold]
    pub(super) fn end_arm(&mut self, span: Span) -> Result<usize, Error> {
        let value = self.stack.pop().map_err(|fault| fault.at(span))?;
        if let Some(choice) = self.masks.choices.last_mut()
            && let Some(arm) = choice.arms.pop()
        {
            let picked =
                broadcast::map([&arm.wanted, &value, &choice.picked], |[wanted, new, old], _| {
                    Ok(if !wanted.is_zero() { new } else { old }.clone())
                });
            choice.picked = picked.map_err(|fault| fault.at(span))?;
        }
        self.next_arm(span)
    }

    fn next_arm(&mut self, span: Span) -> Result<usize, Error> {
        let Some(choice) = self.masks.choices.pop_if(|choice| choice.arms.is_empty()) else {
            let running = self.masks.choices.last().and_then(|choice| choice.arms.last());
            return Ok(running.map_or(0, |arm| arm.address));
        };
        if self.masks.is_empty() {
            self.masks.raise(std::slice::from_ref(&choice.picked), span)?;
        }
        self.stack.push(choice.picked);
        Ok(choice.end)
    }
}
