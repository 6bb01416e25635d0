//! The machine that runs a compiled program.
//!
//! Calls keep their frames on the heap, and their arguments on the stack of values. A function's
//! body never reaches below its own values, which the compiler has made sure of.

mod apply;
mod masks;
mod shortcuts;
mod stack;

use crate::array::Value;
use crate::error::{Error, Fault, MAX_CALLS};
use crate::interrupt;
use crate::number::{Context, Number};
use crate::program::{Instruction, Operand, Program, Slot};
use crate::source::Span;
use masks::Masks;
pub use shortcuts::Registers;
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
pub type Tracer<'a> = &'a mut dyn FnMut(Span, &[Value], &Context);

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

    #[inline(always)]
    pub fn binding(&mut self, slot: Slot) -> &mut Binding {
        if slot.index() >= self.bindings.len() {
            self.bindings.resize(slot.index() + 1, Binding::Unset);
        }
        &mut self.bindings[slot.index()]
    }

    #[inline(always)]
    pub fn set(&mut self, slot: Slot, value: Value) {
        *self.binding(slot) = Binding::Value(value);
    }

    pub fn value(&self, slot: Slot) -> Option<&Value> {
        if let Binding::Value(value) = self.bindings.get(slot.index())? {
            Some(value)
        } else {
            None
        }
    }

    /// Whether a better pass could narrow any value on the stack or in a variable.
    pub fn holds_refinable(&self) -> bool {
        let variables = self.bindings.iter().filter_map(|binding| match binding {
            Binding::Value(value) => Some(value),
            _ => None,
        });
        self.stack
            .shown()
            .iter()
            .chain(variables)
            .flat_map(Value::elements)
            .any(Number::is_refinable)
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
        let code = &program.code[..];
        let (mut next, mut base) = (entry, 0);
        loop {
            let here = next;
            let span = move || program.spans[here];
            let placed = move |fault: Fault| fault.at(span());
            next += 1;
            match code[here] {
                Instruction::WithArgument { argument, other, function } => {
                    let word = |argument| self.stack.word(base + usize::from(argument));
                    next = self.shortcut(function, [word(argument), word(other)], code, next);
                }
                Instruction::Push(Operand::Argument(index)) => {
                    self.stack.push_again(base + index as usize)
                }
                Instruction::Push(Operand::Constant(index)) => {
                    self.stack.push_copy(&program.constants[index as usize])
                }
                Instruction::Push(Operand::Variable(slot)) => match &self.bindings[slot.index()] {
                    Binding::Value(value) => self.stack.push_copy(value),
                    _ => {
                        Frame { next, base } =
                            self.call_other(slot, 0, program, Frame { next, base })?
                    }
                },
                Instruction::PushConstants { first, count } => {
                    let values = &program.constants[first as usize..][..count as usize];
                    next = self.push_all(values, program, next)?;
                }
                Instruction::Apply(operator) => {
                    if !self.apply_quickly(operator) {
                        self.apply(operator, program, span())?;
                    }
                }
                Instruction::Store { slot, keeps } => self.store(slot, keeps).map_err(placed)?,
                Instruction::Exchange(slot) => self.exchange(slot).map_err(placed)?,
                Instruction::Bind { slot, arity, entry } => {
                    *self.binding(slot) = Binding::Function { entry, arity }
                }
                Instruction::WithInteger { .. }
                | Instruction::Call { .. }
                | Instruction::Return => next = here,
                Instruction::Jump(address) => next = address as usize,
                Instruction::Branch { then, otherwise } => {
                    match self.stack.pop_truth(&self.context) {
                        Some(holds) => next = if holds { then } else { otherwise } as usize,
                        None => next = self.branch_each([then, otherwise], next, program)?,
                    }
                }
                Instruction::EndArm(end)
                    if self.masks.is_open_at(self.callers.len(), Some(end as usize)) =>
                {
                    next = self.end_arm(span())?
                }
                Instruction::EndArm(end) => next = end as usize,
                Instruction::Trace => tracer(span(), self.stack.shown(), &self.context),
            }
            match self.run_common(program, Frame { next, base })? {
                Some(frame) => Frame { next, base } = frame,
                None => return Ok(()),
            }
        }
    }

    /// Runs the three commonest instructions for as long as they come: looking for them costs less
    /// than a jump table. Returns where another one stands, or `None` at the end of the run.
    #[inline(always)]
    fn run_common(&mut self, program: &Program, mut at: Frame) -> Result<Option<Frame>, Error> {
        let code = &program.code[..];
        loop {
            let Frame { next: here, base } = at;
            let placed = move |fault: Fault| fault.at(program.spans[here]);
            let after = Frame { next: here + 1, base };
            at = match code[here] {
                Instruction::WithInteger { argument, integer, function } => {
                    let x = self.stack.word(base + usize::from(argument));
                    let next = self.shortcut(function, [x, Some(integer.into())], code, after.next);
                    Frame { next, base }
                }
                Instruction::Call { slot, arity, is_last } => match self.bindings[slot.index()] {
                    Binding::Function { entry, arity: takes } if takes == arity => {
                        let base = self.enter(arity.into(), is_last, after).map_err(placed)?;
                        Frame { next: entry as usize, base }
                    }
                    _ => self.call_other(slot, arity.into(), program, after)?,
                },
                Instruction::Return if self.masks.is_open_at(self.callers.len(), None) => {
                    Frame { next: self.end_arm(program.spans[here])?, base }
                }
                Instruction::Return => {
                    let Some(caller) = self.callers.pop() else {
                        return self.stack.check_size().map(|()| None).map_err(placed);
                    };
                    self.stack.keep_result(base);
                    caller
                }
                _ => return Ok(Some(at)),
            };
        }
    }

    #[inline(never)]
    fn store(&mut self, slot: Slot, keeps: bool) -> Result<(), Fault> {
        let value = self.stack.pop()?;
        if keeps {
            self.stack.push_copy(&value);
        }
        self.set(slot, value);
        Ok(())
    }

    #[inline(never)]
    fn exchange(&mut self, slot: Slot) -> Result<(), Fault> {
        let value = Binding::Value(self.stack.pop()?);
        if let Binding::Value(held) = std::mem::replace(self.binding(slot), value) {
            self.stack.push(held);
        }
        Ok(())
    }

    /// Opens a frame for a call from `caller`, and returns the place of its first argument.
    #[inline(always)]
    fn enter(&mut self, arity: usize, is_last: bool, caller: Frame) -> Result<usize, Fault> {
        interrupt::poll()?;
        self.context.pass.call()?;
        if is_last && !self.masks.needs_frame(self.callers.len()) {
            self.stack.keep_last(arity, caller.base);
            return Ok(caller.base);
        }
        if self.callers.len() == MAX_CALLS {
            return Err(Fault::TooManyCalls);
        }
        self.stack.check_size()?;
        self.stack.require(arity)?;
        self.callers.push(caller);
        Ok(self.stack.held().len() - arity)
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
            .filter(|builtin| (builtin.action.pops(), builtin.action.puts()) == (given, 1));
        let mismatch = |takes| Fault::Arity { name: name.text.clone(), takes, given }.at(span);
        match (&self.bindings[slot.index()], builtin) {
            (&Binding::Function { entry, arity: 0 }, _) if given == 0 => {
                let base = self.enter(0, false, at).map_err(|fault| fault.at(span))?;
                return Ok(Frame { next: entry as usize, base });
            }
            (Binding::Value(value), _) if given == 0 => self.stack.push(value.clone()),
            (_, Some(builtin)) => self.apply(builtin, program, span)?,
            (Binding::Function { arity, .. }, None) => return Err(mismatch((*arity).into())),
            (Binding::Value(_), None) => return Err(mismatch(0)),
            (Binding::Unset, None) => return Err(program.names.unknown(slot, span)),
        }
        Ok(at)
    }
}
