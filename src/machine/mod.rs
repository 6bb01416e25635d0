//! The machine that runs a compiled program.
//!
//! One loop runs all the code. Calls and loops keep their state on the heap, so only `solve`, which
//! runs its block for the solver, recurses. Where a loop, a recursion or a long array makes code
//! `hot`, the machine hands it to a formula for as long as that knows the answers.

mod apply;
mod calls;
mod hot;
mod loops;
mod masks;
mod stack;

use crate::array::Value;
use crate::error::{Error, Fault};
use crate::number::{Context, Number};
use crate::ops::{Action, Operator};
use crate::program::{Instruction, Operand, Program, Slot};
use crate::source::Span;
use calls::Call;
pub use hot::Source;
use loops::{Enclosure, Loop};
use masks::Masks;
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

/// An address that is never reached.
const NOWHERE: usize = usize::MAX;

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
    sites: hot::Sites,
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
            sites: hot::Sites::default(),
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

    /// What each name that the program may change stands for now.
    pub fn assigned_bindings(&mut self, program: &Program) -> Vec<(Slot, Binding)> {
        program
            .assigned_slots()
            .into_iter()
            .map(|slot| (slot, self.binding(slot).clone()))
            .collect()
    }

    /// Empties the stack and puts those back, for another run of the same program.
    #[inline]
    pub fn start_afresh(&mut self, bindings: &[(Slot, Binding)]) {
        bindings.iter().for_each(|(slot, binding)| self.binding(*slot).clone_from(binding));
        self.stack.clear();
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
        self.execute(program, Frame { next: entry, base: 0 }, NOWHERE, tracer).map_err(|error| {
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

    /// Runs to the end of the code or of a block for the solver, or until it is at `stop` outside any call.
    fn execute(
        &mut self,
        program: &Program,
        start: Frame,
        stop: usize,
        tracer: Tracer,
    ) -> Result<(), Error> {
        let code = &program.code[..];
        let Frame { mut next, mut base } = start;
        while next != stop || !self.calls.is_empty() {
            let here = next;
            let span = move || program.spans[here];
            let placed = move |fault: Fault| fault.at(span());
            next += 1;
            match code[here] {
                Instruction::Apply(operator) if self.apply_to_shorts(operator) => {}
                instruction @ (Instruction::Apply(_)
                | Instruction::Call { .. }
                | Instruction::Begin { .. })
                    if let Some(end) =
                        self.run_in_batches(instruction, program, Frame { next: here, base }) =>
                {
                    next = end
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
                Instruction::Apply(operator) => self.apply(operator, program, span())?,
                Instruction::Store { slot, keeps } => self.store(slot, keeps).map_err(placed)?,
                Instruction::Exchange { slots, pops, puts } => {
                    self.exchange(&slots[..pops.into()], puts.into()).map_err(placed)?
                }
                Instruction::Bind { slot, routine } => {
                    *self.binding(slot) = Binding::Routine(routine)
                }
                Instruction::Call { slot, given, is_last } => {
                    Frame { next, base } =
                        self.call(slot, (given, is_last), program, Frame { next, base })?
                }
                Instruction::Return if self.masks.is_open_at(self.calls.len(), None) => {
                    next = self.end_arm(span())?
                }
                Instruction::Return => match self.leave(base).map_err(placed)? {
                    Some(back) => Frame { next, base } = back,
                    None => break,
                },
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
                    self.run_hot_loop(program, top as usize..here, base);
                    next = self.count_turn().map(|()| top as usize).map_err(placed)?
                }
                Instruction::Begin { control, turn } => {
                    if control.encloses() {
                        self.masks.check_computed(self.stack.top(control.pops()), span())?;
                    }
                    next = self.begin(control).map(|()| turn as usize).map_err(placed)?
                }
                Instruction::Turn { body } => {
                    self.run_hot_loop(program, body as usize..here, base);
                    if self.turn().map_err(placed)? {
                        next = body as usize;
                    }
                }
                Instruction::Enclose => self.enclose(),
                Instruction::Pack => self.pack().map_err(placed)?,
                Instruction::Solve { end } => {
                    next = self.solve(program, Frame { next, base }).map(|()| end as usize)?
                }
                Instruction::Yield => break,
                Instruction::Trace => tracer(span(), self.stack.shown(), &self.context),
            }
        }
        Ok(())
    }

    /// Pushes literals, and returns where to go on. A column that is reduced at once is not copied.
    fn push_all(
        &mut self,
        values: &[Value],
        program: &Program,
        next: usize,
    ) -> Result<usize, Error> {
        match (values.last(), program.code[next]) {
            (
                Some(Value::Number(_)),
                Instruction::Apply(&Operator { action: Action::Reduce(reduction), .. }),
            ) if !self.is_in_function => self
                .reduce_stack(reduction, values)
                .map(|()| next + 1)
                .map_err(|fault| fault.at(program.spans[next])),
            _ => self
                .stack
                .extend(values)
                .map(|()| next)
                .map_err(|fault| fault.at(program.spans[next - 1])),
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
    fn exchange(&mut self, slots: &[Slot], puts: usize) -> Result<(), Fault> {
        let mut held = [Binding::Unset, Binding::Unset];
        for (index, &slot) in slots.iter().enumerate().rev() {
            let operand = Binding::Value(self.stack.pop()?);
            held[index] = std::mem::replace(self.binding(slot), operand);
        }
        for result in held.into_iter().take(puts) {
            if let Binding::Value(result) = result {
                self.stack.push(result);
            }
        }
        Ok(())
    }
}
