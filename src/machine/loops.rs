//! The words that run blocks: conditions, counted loops, loops over arrays, brackets and `solve`.

use std::borrow::Cow;

use super::stack::Outer;
use super::{Frame, Machine, NOWHERE};
use crate::array::{Array, Value, items, series};
use crate::error::{Error, Fault, MAX_SOLVES, MAX_VALUES};
use crate::number::{Context, MathError, MathResult, Number};
use crate::ops::Control;
use crate::program::Program;
use crate::solve::{self, Equation};

/// What was around a block that has a stack of its own.
#[derive(Clone, Debug)]
pub struct Enclosure {
    stack: Outer,
    was_in_function: bool,
}

/// A loop in progress.
#[derive(Clone, Debug)]
pub enum Loop {
    /// `times`, or `for` with the number that it pushes next.
    Counted {
        left: u64,
        next: Option<Number>,
    },
    Over(Box<Walk>),
}

/// `map`, `filter` or `fold`, part of the way through an array.
#[derive(Clone, Debug)]
pub struct Walk {
    pub control: Control,
    pub values: Value,
    pub started: usize,
    results: Vec<Number>,
}

impl Machine {
    pub(super) fn enclose(&mut self) {
        let was_in_function = std::mem::take(&mut self.is_in_function);
        self.enclosures.push(Enclosure { stack: self.stack.enclose(), was_in_function });
    }

    /// Ends the innermost block's stack. Returns whether there was one.
    pub(super) fn leave_enclosure(&mut self) -> bool {
        let Some(Enclosure { stack, was_in_function }) = self.enclosures.pop() else {
            return false;
        };
        self.stack.release(stack);
        self.is_in_function = was_in_function;
        true
    }

    /// The same, with a result in its place.
    fn release(&mut self, result: Value) {
        self.leave_enclosure();
        self.stack.push(result);
    }

    pub(super) fn pack(&mut self) -> Result<(), Fault> {
        items::pack(self.stack.held()).map(|array| self.release(array))
    }

    /// Pops the condition of `if` or `while`, and says whether it holds.
    #[inline(always)]
    pub(super) fn test(&mut self, program: &Program, here: usize) -> Result<bool, Error> {
        match self.stack.pop().map_err(|fault| fault.at(program.spans[here]))? {
            Value::Number(condition) if self.context.is_complex(&condition) => {
                Err(Fault::operand("a condition must be real, not complex").at(program.spans[here]))
            }
            Value::Number(condition) => Ok(self.context.holds(&condition)),
            Value::Array(_) => {
                let hint = "to choose for each element, use `x y cond ?` or `{ … } map`; \
                    to run on each row of a table, use --each";
                let fault = Fault::Shape("the condition must be one number, not an array".into());
                Err(fault.at(program.spans[here]).with_hint(hint.to_owned()))
            }
        }
    }

    /// Pops the operands of a loop.
    pub(super) fn begin(&mut self, control: Control) -> Result<(), Fault> {
        if self.loops.len() > MAX_VALUES {
            return Err(Fault::TooManyValues);
        }
        self.stack.require(control.pops())?;
        let top = self.stack.pop()?;
        let started = match control {
            Control::Times => {
                let count = top.as_number().and_then(|count| self.context.integer(count).ok());
                let count = count.filter(|count| *count >= 0.into()).ok_or_else(|| {
                    Fault::operand("`times` needs a count: one whole number that is not negative")
                })?;
                Loop::Counted { left: count.try_into().unwrap_or(u64::MAX), next: None }
            }
            Control::For => {
                let (first, left) =
                    series::start_and_length(&self.stack.pop()?, &top, &self.context)?;
                Loop::Counted { left, next: Some(first) }
            }
            _ => {
                let (values, start) = match control {
                    Control::Fold => (self.stack.pop()?, Some(top)),
                    _ => (top, None),
                };
                self.enclose();
                start.into_iter().for_each(|start| self.stack.push(start));
                Loop::Over(Box::new(Walk { control, values, started: 0, results: Vec::new() }))
            }
        };
        self.loops.push(started);
        Ok(())
    }

    /// Returns whether the innermost loop's block is to run again.
    #[inline(always)]
    pub(super) fn turn(&mut self) -> Result<bool, Fault> {
        self.count_turn()?;
        let Some(Loop::Counted { left: left @ 1.., next }) = self.loops.last_mut() else {
            return self.walk_on();
        };
        *left -= 1;
        if let Some(next) = next {
            let after = next.add(&Number::ONE);
            self.stack.push(self.context.admit(Ok(std::mem::replace(next, after)))?.into());
        }
        Ok(true)
    }

    fn walk_on(&mut self) -> Result<bool, Fault> {
        let Some(Loop::Over(mut walk)) = self.loops.pop() else { return Ok(false) };
        match (walk.started.checked_sub(1), walk.control) {
            (None, _) => {}
            (_, Control::Fold) => _ = self.only_value(Control::Fold)?,
            (_, Control::Map) => walk.results.push(self.take_number(Control::Map)?),
            (Some(last), control) => {
                let condition = self.take_number(control)?;
                if self.context.holds(&*self.context.real(&condition)?) {
                    walk.results.push(walk.values.elements()[last].clone());
                }
            }
        }
        if let Some(element) = walk.values.elements().get(walk.started) {
            self.stack.push(element.clone().into());
            walk.started += 1;
            self.loops.push(Loop::Over(walk));
            return Ok(true);
        }
        let result = match (walk.control, walk.values) {
            (Control::Fold, _) => self.stack.pop()?,
            (Control::Map, Value::Number(_)) => walk.results.swap_remove(0).into(),
            (Control::Map, values) => Array::shaped(values.shape().to_vec(), walk.results).into(),
            _ => Array::from_iter(walk.results).into(),
        };
        self.release(result);
        Ok(false)
    }

    /// The one value that a block must leave on a stack of its own.
    fn only_value(&self, control: Control) -> Result<&Value, Fault> {
        let [only] = self.stack.held() else {
            let (name, count) = (control.operator().name(), self.stack.held().len());
            let message = format!("the block of `{name}` must leave one value, and left {count}");
            return Err(Fault::Shape(message));
        };
        Ok(only)
    }

    fn take_number(&mut self, control: Control) -> Result<Number, Fault> {
        self.only_value(control)?;
        let Value::Number(number) = self.stack.pop()? else {
            let name = control.operator().name();
            let message = format!(
                "the block of `{name}` must leave one value that is a number, not an array"
            );
            return Err(Fault::Shape(message));
        };
        Ok(number)
    }

    /// Solves the block that starts at `block`.
    pub(super) fn solve(&mut self, program: &Program, block: Frame) -> Result<(), Error> {
        let placed = |fault: Fault| fault.at(program.spans[block.next - 1]);
        if self.solves == MAX_SOLVES {
            return Err(placed(Fault::TooManySolves));
        }
        self.stack.require(2).map_err(placed)?;
        let ends = (self.stack.pop().map_err(placed)?, self.stack.pop().map_err(placed)?);
        let (Value::Number(b), Value::Number(a)) = ends else {
            return Err(placed(Fault::Shape(
                "the ends of `solve` must be numbers, not arrays".into(),
            )));
        };
        self.enclose();
        self.solves += 1;
        let mut equation = Block { machine: self, program, start: block, error: None };
        let root = solve::root(&mut equation, &a, &b);
        let root = match (root, equation.error) {
            (Ok(root), _) => root,
            (Err(MathError::NoRoot(cause)), _) => {
                return Err(placed(MathError::NoRoot(cause).into()));
            }
            (Err(error), of_block) => return Err(of_block.unwrap_or_else(|| placed(error.into()))),
        };
        self.solves -= 1;
        self.release(root.into());
        Ok(())
    }
}

/// A block as the solver sees it. Its first error ends the search, and is kept with its place.
struct Block<'a> {
    machine: &'a mut Machine,
    program: &'a Program,
    start: Frame,
    error: Option<Error>,
}

impl Equation for Block<'_> {
    fn context(&self) -> &Context {
        &self.machine.context
    }

    fn at(&mut self, x: &Number) -> MathResult {
        let Self { machine, program, start, .. } = self;
        let placed = |fault: Fault| fault.at(program.spans[start.next - 1]);
        machine.stack.push(x.clone().into());
        let value = (machine.count_turn().map_err(placed))
            .and_then(|()| machine.execute(program, *start, NOWHERE, &mut |_, _, _| {}))
            .and_then(|()| machine.take_number(Control::Solve).map_err(placed))
            .and_then(|y| {
                machine.context.real(&y).map(Cow::into_owned).map_err(|error| placed(error.into()))
            });
        value.map_err(|error| match self.error.insert(error).fault() {
            Fault::Math(cause) => *cause,
            _ => MathError::Abandoned,
        })
    }
}
