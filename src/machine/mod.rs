//! The machine that runs a compiled program.
//!
//! One loop runs all the code. Calls and loops keep their state on the heap, so only `solve`, which
//! runs its block for the solver, recurses.

mod apply;
mod calls;
mod loops;
mod masks;
mod shortcuts;
mod stack;

use crate::array::Value;
use crate::error::{Error, Fault};
use crate::number::{Context, Number};
use crate::program::{Instruction, Operand, Program, Slot};
use crate::source::Span;
use calls::Call;
use loops::{Enclosure, Loop};
use masks::Masks;
pub use shortcuts::Registers;
pub use stack::Stack;

/// What a name stands for while the program runs.
#[derive(Clone, Debug, Default)]
pub enum Binding {
    #[default]
    Unset,
    Value(Value),
    /// Its place among the program's routines.
    Routine(u32),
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
    /// Operators, by their places, whose last operand the caller wants to see.
    pub watched: Vec<(Span, Option<Value>)>,
    bindings: Vec<Binding>,
    calls: Vec<Call>,
    /// What the names of the words that are running stood for before each call.
    set_aside: Vec<Binding>,
    loops: Vec<Loop>,
    enclosures: Vec<Enclosure>,
    solves: usize,
    /// Whether a reduction of a number takes that number alone, and not the whole stack.
    is_in_function: bool,
    masks: Masks,
}

impl Machine {
    /// With `strict`, the stack can be empty.
    pub fn new(context: Context, strict: bool) -> Self {
        Self {
            stack: Stack::new(strict),
            context,
            watched: Vec::new(),
            bindings: Vec::new(),
            calls: Vec::new(),
            set_aside: Vec::new(),
            loops: Vec::new(),
            enclosures: Vec::new(),
            solves: 0,
            is_in_function: false,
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

    /// Runs the code at `entry`. After an error the stack and the names hold whatever was being worked on.
    pub fn run(&mut self, program: &Program, entry: usize, tracer: Tracer) -> Result<(), Error> {
        if self.bindings.len() < program.names.count() {
            self.bindings.resize(program.names.count(), Binding::Unset);
        }
        self.context.complex |= program.is_complex;
        self.execute(program, Frame { next: entry, base: 0 }, tracer).map_err(|error| {
            let error = error.in_calls(self.callers(program));
            self.unwind();
            error
        })
    }

    /// Ends all that was in progress.
    fn unwind(&mut self) {
        while self.leave_enclosure() {}
        (self.calls, self.set_aside, self.loops, self.masks) = Default::default();
        (self.solves, self.is_in_function) = (0, false);
    }

    fn execute(&mut self, program: &Program, start: Frame, tracer: Tracer) -> Result<(), Error> {
        let code = &program.code[..];
        let Frame { mut next, mut base } = start;
        loop {
            let here = next;
            let span = move || program.spans[here];
            let placed = move |fault: Fault| fault.at(span());
            next += 1;
            match code[here] {
                Instruction::WithArgument { argument, other, function } => {
                    let word = |argument| self.stack.integer(base + usize::from(argument));
                    next = self.shortcut(function, [word(argument), word(other)], code, next);
                }
                Instruction::Push(Operand::Argument(index))
                    if base + index as usize >= self.stack.height() =>
                {
                    return Err(placed(Fault::Unbalanced));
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
                            self.call(slot, (Some(0), false), program, Frame { next, base })?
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
                Instruction::Bind { slot, routine } => {
                    *self.binding(slot) = Binding::Routine(routine)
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
                    if self.masks.is_open_at(self.calls.len(), Some(end as usize)) =>
                {
                    next = self.end_arm(span())?
                }
                Instruction::EndArm(end) => next = end as usize,
                Instruction::Test { otherwise } => {
                    if !self.test(program, here)? {
                        next = otherwise as usize;
                    }
                }
                Instruction::Repeat(top) => {
                    next = self.count_turn().map(|()| top as usize).map_err(placed)?
                }
                Instruction::Begin { control, turn } => {
                    if control.encloses() {
                        self.masks.check_computed(self.stack.top(control.pops()), span())?;
                    }
                    next = self.begin(control).map(|()| turn as usize).map_err(placed)?
                }
                Instruction::Turn { body } => {
                    if self.turn().map_err(placed)? {
                        next = body as usize;
                    }
                }
                Instruction::Enclose => self.enclose(),
                Instruction::Pack => self.pack().map_err(placed)?,
                Instruction::Solve { end } => {
                    next = self.solve(program, Frame { next, base }).map(|()| end as usize)?
                }
                Instruction::Yield => return Ok(()),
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
                    let x = self.stack.integer(base + usize::from(argument));
                    let next = self.shortcut(function, [x, Some(integer.into())], code, after.next);
                    Frame { next, base }
                }
                Instruction::Call { slot, given, is_last } => {
                    self.call(slot, (given, is_last), program, after)?
                }
                Instruction::Return if self.masks.is_open_at(self.calls.len(), None) => {
                    Frame { next: self.end_arm(program.spans[here])?, base }
                }
                Instruction::Return => match self.leave(base).map_err(placed)? {
                    Some(back) => back,
                    None => return Ok(None),
                },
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
}
