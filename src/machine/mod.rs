//! The machine that runs a compiled program.
//!
//! Calls keep their frames on the heap, and their arguments on the stack of values. A function's
//! body never reaches below its own values, which the compiler has made sure of.

mod apply;
mod masks;
mod stack;

use crate::array::Value;
use crate::error::{Error, Fault, MAX_CALLS};
use crate::interrupt;
use crate::number::{Context, Number};
use crate::ops::{Action, Binary};
use crate::program::{Instruction, Operand, Program, Slot};
use crate::source::Span;
use masks::Masks;
pub use stack::Stack;

/// What a name stands for while the program runs.
#[derive(Clone, Debug, Default)]
pub enum Binding {
    #[default]
    Unset,
    Value(Value),
    Function {
        entry: u32,
        arity: u16,
    },
}

/// Where the machine is: the next instruction, and the first argument of the running function.
#[derive(Clone, Copy, Debug)]
struct Frame {
    next: usize,
    base: usize,
}

/// Is told the token and the stack at each `Trace` instruction.
pub type Tracer<'a> = &'a mut dyn FnMut(Span, &[Value]);

#[derive(Clone, Debug)]
pub struct Machine {
    pub stack: Stack,
    pub context: Context,
    bindings: Vec<Binding>,
    callers: Vec<Frame>,
    masks: Masks,
}

impl Machine {
    /// With `strict`, the stack can be empty.
    pub fn new(context: Context, strict: bool) -> Self {
        Self {
            stack: Stack::new(strict),
            context,
            bindings: Vec::new(),
            callers: Vec::new(),
            masks: Masks::default(),
        }
    }

    #[inline]
    pub fn binding(&mut self, slot: Slot) -> &mut Binding {
        if slot.index() >= self.bindings.len() {
            self.bindings.resize(slot.index() + 1, Binding::Unset);
        }
        &mut self.bindings[slot.index()]
    }

    #[inline]
    pub fn set(&mut self, slot: Slot, value: Value) {
        *self.binding(slot) = Binding::Value(value);
    }

    /// Runs the code at `entry`. After an error the stack holds whatever was being worked on.
    pub fn run(&mut self, program: &Program, entry: usize, tracer: Tracer) -> Result<(), Error> {
        if self.bindings.len() < program.names.count() {
            self.bindings.resize(program.names.count(), Binding::Unset);
        }
        let outcome = self.execute(program, entry, tracer);
        if outcome.is_err() {
            (self.callers, self.masks) = Default::default();
        }
        outcome
    }

    fn execute(&mut self, program: &Program, entry: usize, tracer: Tracer) -> Result<(), Error> {
        let mut at = Frame { next: entry, base: 0 };
        loop {
            let here = at.next;
            let span = || program.spans[here];
            let placed = |fault: Fault| fault.at(span());
            at.next += 1;
            match program.code[here] {
                Instruction::Push(operand) => at = self.push(operand, program, at)?,
                Instruction::PushConstants { first, count } => {
                    self.stack
                        .extend(&program.constants[first as usize..][..count as usize])
                        .map_err(placed)?;
                }
                Instruction::Binary(function) => {
                    if let [.., Value::Number(x), Value::Number(y)] = self.stack.held()
                        && let Some(result) = self.plain_result(function, x, y)
                    {
                        self.stack.replace::<2>(result);
                    } else {
                        self.apply(Action::Binary(function), program, span())?;
                    }
                }
                Instruction::Apply(operator) => self.apply(operator.action, program, span())?,
                Instruction::Store { slot, keeps } => {
                    let value = self.stack.pop().map_err(placed)?;
                    if keeps {
                        self.stack.push(value.clone());
                    }
                    self.set(slot, value);
                }
                Instruction::Exchange(slot) => {
                    let value = self.stack.pop().map_err(placed)?;
                    if let Binding::Value(held) =
                        std::mem::replace(self.binding(slot), Binding::Value(value))
                    {
                        self.stack.push(held);
                    }
                }
                Instruction::Bind { slot, arity, entry } => {
                    *self.binding(slot) = Binding::Function { entry, arity }
                }
                Instruction::Call { slot, arity } => {
                    at = self.call(slot, arity, false, program, at)?
                }
                Instruction::TailCall { slot, arity } => {
                    let in_place = !self.masks.needs_frame(self.callers.len());
                    at = self.call(slot, arity, in_place, program, at)?;
                }
                Instruction::Return if self.masks.is_open_at(self.callers.len(), None) => {
                    at.next = self.end_arm(span())?;
                }
                Instruction::Return => {
                    let Some(caller) = self.callers.pop() else {
                        return self.stack.check_size().map_err(placed);
                    };
                    self.stack.keep_last(1, at.base);
                    at = caller;
                }
                Instruction::Jump(address) => at.next = address as usize,
                Instruction::Branch { then, otherwise } => match self.stack.pop_truth() {
                    Some(holds) => at.next = if holds { then } else { otherwise } as usize,
                    None => {
                        at.next = self.branch_each(
                            [then, otherwise].map(|arm| arm as usize),
                            at.next,
                            program,
                        )?
                    }
                },
                Instruction::EndArm(end)
                    if self.masks.is_open_at(self.callers.len(), Some(end as usize)) =>
                {
                    at.next = self.end_arm(span())?;
                }
                Instruction::EndArm(end) => at.next = end as usize,
                Instruction::Trace => tracer(span(), self.stack.shown()),
            }
        }
    }

    /// The value of an operand, unless it is a name that holds none.
    #[inline(always)]
    fn value<'a>(
        &'a self,
        operand: Operand,
        program: &'a Program,
        base: usize,
    ) -> Option<&'a Value> {
        match operand {
            Operand::Constant(index) => program.constants.get(index as usize),
            Operand::Argument(index) => self.stack.held().get(base + index as usize),
            Operand::Variable(slot) => match self.bindings.get(slot.index()) {
                Some(Binding::Value(value)) => Some(value),
                _ => None,
            },
        }
    }

    /// The result of a function, or `None` to leave an error to the general way.
    #[inline(always)]
    fn plain_result(&self, function: Binary, x: &Number, y: &Number) -> Option<Number> {
        self.context.admit(function(x, y, &self.context)).ok()
    }

    /// Pushes an operand. If a binary operator is about to take it, gives it straight to that.
    #[inline(always)]
    fn push(&mut self, operand: Operand, program: &Program, at: Frame) -> Result<Frame, Error> {
        let value = match (self.value(operand, program, at.base), operand) {
            (Some(value), _) => value,
            (None, Operand::Variable(slot)) => return self.call_other(slot, 0, program, at),
            (None, _) => {
                return Err(Fault::Underflow { needs: 1, holds: 0 }.at(program.spans[at.next - 1]));
            }
        };
        match (value, &program.code[at.next..]) {
            (Value::Number(y), [Instruction::Binary(function), ..]) => {
                if let [.., Value::Number(x)] = self.stack.held()
                    && let Some(result) = self.plain_result(*function, x, y)
                {
                    self.stack.replace::<1>(result);
                    return Ok(Frame { next: at.next + 1, ..at });
                }
            }
            (Value::Number(x), [Instruction::Push(second), Instruction::Binary(function), ..]) => {
                if let Some(Value::Number(y)) = self.value(*second, program, at.base)
                    && let Some(result) = self.plain_result(*function, x, y)
                {
                    self.stack.push(result.into());
                    return Ok(Frame { next: at.next + 2, ..at });
                }
            }
            _ => {}
        }
        self.stack.push(value.clone());
        Ok(at)
    }

    /// Calls what a name stands for. `in_place` lets the call take over the running function's frame.
    #[inline(always)]
    fn call(
        &mut self,
        slot: Slot,
        arity: u16,
        in_place: bool,
        program: &Program,
        at: Frame,
    ) -> Result<Frame, Error> {
        match self.bindings[slot.index()] {
            Binding::Function { entry, arity: takes } if takes == arity => self
                .enter(entry, arity.into(), in_place, at)
                .map_err(|fault| fault.at(program.spans[at.next - 1])),
            _ => self.call_other(slot, arity.into(), program, at),
        }
    }

    #[inline(always)]
    fn enter(
        &mut self,
        entry: u32,
        arity: usize,
        in_place: bool,
        at: Frame,
    ) -> Result<Frame, Fault> {
        interrupt::poll()?;
        if in_place {
            self.stack.keep_last(arity, at.base);
            return Ok(Frame { next: entry as usize, ..at });
        }
        if self.callers.len() == MAX_CALLS {
            return Err(Fault::TooManyCalls);
        }
        self.stack.check_size()?;
        self.stack.require(arity)?;
        self.callers.push(at);
        Ok(Frame { next: entry as usize, base: self.stack.held().len() - arity })
    }

    /// Uses a name that no longer is, or is not yet, what the compiler took it for.
    #[cold]
    fn call_other(
        &mut self,
        slot: Slot,
        given: usize,
        program: &Program,
        at: Frame,
    ) -> Result<Frame, Error> {
        let (name, span) = (&program.names[slot], program.spans[at.next - 1]);
        let builtin = name
            .builtin
            .map(|builtin| builtin.action)
            .filter(|action| (action.pops(), action.puts()) == (given, 1));
        let mismatch = |takes| Fault::Arity { name: name.text.clone(), takes, given }.at(span);
        match (&self.bindings[slot.index()], builtin) {
            (&Binding::Function { entry, arity: 0 }, _) if given == 0 => {
                return self.enter(entry, 0, false, at).map_err(|fault| fault.at(span));
            }
            (Binding::Value(value), _) if given == 0 => self.stack.push(value.clone()),
            (_, Some(action)) => self.apply(action, program, span)?,
            (Binding::Function { arity, .. }, None) => return Err(mismatch((*arity).into())),
            (Binding::Value(_), None) => return Err(mismatch(0)),
            (Binding::Unset, None) => return Err(program.names.unknown(slot, span)),
        }
        Ok(at)
    }
}
