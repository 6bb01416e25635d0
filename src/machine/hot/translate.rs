//! Instructions to a formula, by symbolic execution: the code runs on a stack of registers.
//!
//! Words, functions and `map` are inlined, and both arms of a choice are followed and then merged.
//! Anything else that a formula cannot do gives `None`, and the machine then runs the code itself.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::array::Value;
use crate::formula::{Content, Formula, Primitive, Register, Step, Symbol};
use crate::machine::{Binding, Machine};
use crate::number::Number;
use crate::ops::{Action, Control, Operator, Role};
use crate::program::{Instruction, Operand, Program, Routine, Slot};

/// The most instructions that are followed, with all that is inlined. Longer code is seldom hot.
const MOST_INSTRUCTIONS: usize = 1000;
/// The most blocks and calls that are open at once, each of which takes a frame of Rust's stack.
const DEEPEST: usize = 50;

/// Where the machine holds an input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    /// On the stack, with so many values above it.
    Level(usize),
    Argument(u32),
    Variable(Slot),
    /// It is what a loop pushes at the start of each turn.
    Element,
}

/// A value on the stack or in a variable.
#[derive(Clone, Copy, PartialEq)]
pub struct Entry {
    /// `None` for what is computed from a table's totals, which no row knows.
    pub register: Option<Register>,
    /// Whether the register holds the elements of an array, one by one.
    pub is_array: bool,
}

#[derive(Clone, Default)]
pub struct State {
    pub stack: Vec<Entry>,
    /// How many of the machine's values that stack stands in place of.
    pub taken: usize,
    /// The variables that have been stored, or `None` for those that must not be read.
    pub variables: BTreeMap<Slot, Option<Entry>>,
}

pub struct Translator<'a> {
    machine: &'a Machine,
    program: &'a Program,
    /// Where the running function's arguments start, if the machine's stack is that of this code.
    base: Option<usize>,
    pub formula: RefCell<Formula>,
    pub inputs: Vec<(Source, Register)>,
    pub state: State,
    /// Whether the code may not reach beneath its stack.
    is_sealed: bool,
    /// Those of the innermost function or word, unless that is one that the machine is running.
    arguments: Option<Vec<Entry>>,
    /// The routines that are being followed. The first may call itself if the formula has parameters.
    routines: Vec<u32>,
    /// Whether a call that is last in its routine is last in the first of them too.
    is_tail: bool,
    /// The address after the `while` whose turn this is.
    pub exit: Option<usize>,
    /// The names that were taken for a routine, or with `None` for a built-in word.
    pub assumed: Vec<(Slot, Option<u32>)>,
    defined: BTreeMap<Slot, Binding>,
    /// The operands of the reductions that were diverted.
    pub totals: Vec<Register>,
    followed: usize,
    depth: usize,
}

impl Machine {
    /// The value of an input, if the function whose arguments start at `base` is running.
    pub(super) fn input(&self, source: Source, base: usize) -> Option<&Value> {
        match source {
            Source::Level(level) => self.stack.held().iter().nth_back(level),
            Source::Argument(index) => self.stack.from(0).get(base + index as usize),
            Source::Variable(slot) => self.value(slot),
            Source::Element => None,
        }
    }

    /// The same, unless it is an argument among the `taken` values on top, and so is in two registers.
    pub(super) fn separate_input(
        &self,
        source: Source,
        base: usize,
        taken: usize,
    ) -> Option<&Value> {
        match source {
            Source::Argument(index) if base + index as usize + taken >= self.stack.height() => None,
            _ => self.input(source, base),
        }
    }
}

impl<'a> Translator<'a> {
    pub fn new(machine: &'a Machine, program: &'a Program, base: Option<usize>) -> Self {
        Self {
            machine,
            program,
            base,
            formula: RefCell::default(),
            inputs: Vec::new(),
            state: State::default(),
            is_sealed: false,
            arguments: None,
            routines: Vec::new(),
            is_tail: false,
            exit: None,
            assumed: Vec::new(),
            defined: BTreeMap::new(),
            totals: Vec::new(),
            followed: 0,
            depth: 0,
        }
    }

    pub fn input(&mut self, source: Source) -> Entry {
        let known = self.inputs.iter().find(|input| input.0 == source).map(|input| input.1);
        let register = known.unwrap_or_else(|| self.formula.get_mut().register(Content::Input));
        self.inputs.extend(known.is_none().then_some((source, register)));
        let value = self.base.and_then(|base| self.machine.input(source, base));
        Entry {
            register: Some(register),
            is_array: value.is_some_and(|value| value.as_array().is_some()),
        }
    }

    fn constant(&mut self, number: &Number) {
        let register = self.formula.get_mut().register(Content::Constant(number.clone()));
        self.state.stack.push(Entry { register: Some(register), is_array: false });
    }

    /// Makes sure that the stack has so many entries, by taking more of the machine's values.
    pub fn require(&mut self, count: usize) -> Option<()> {
        while self.state.stack.len() < count {
            let entry = (!self.is_sealed).then(|| self.input(Source::Level(self.state.taken)))?;
            self.state.stack.insert(0, entry);
            self.state.taken += 1;
        }
        Some(())
    }

    /// Takes so many of the machine's values, and never any more.
    pub fn seal_over(&mut self, count: usize) -> Option<()> {
        (count < MOST_INSTRUCTIONS).then(|| self.require(count))??;
        self.is_sealed = true;
        Some(())
    }

    fn pop_many(&mut self, count: usize) -> Option<Vec<Entry>> {
        self.require(count)?;
        Some(self.state.stack.split_off(self.state.stack.len() - count))
    }

    fn pop(&mut self) -> Option<Entry> {
        self.pop_many(1)?.pop()
    }

    /// Follows the code up to `end` or to the end of its routine or arm, and returns where it has got to.
    pub fn walk(&mut self, mut next: usize, end: usize) -> Option<usize> {
        self.depth = Some(self.depth + 1).filter(|&depth| depth <= DEEPEST)?;
        while next < end
            && !matches!(self.program.code[next], Instruction::Return | Instruction::EndArm(_))
        {
            next = self.step(next)?;
        }
        self.depth -= 1;
        Some(next)
    }

    /// Follows one instruction with all the code that it runs, and returns the address after that.
    pub fn step(&mut self, here: usize) -> Option<usize> {
        self.followed = Some(self.followed + 1).filter(|&count| count <= MOST_INSTRUCTIONS)?;
        let Program { code, constants, .. } = self.program;
        match code[here] {
            Instruction::Push(Operand::Constant(index)) => {
                self.constant(constants[index as usize].as_number()?)
            }
            Instruction::PushConstants { first, count } if count as usize <= MOST_INSTRUCTIONS => {
                for value in &constants[first as usize..][..count as usize] {
                    self.constant(value.as_number()?);
                }
            }
            Instruction::Push(Operand::Argument(index)) => {
                let entry = match &self.arguments {
                    Some(arguments) => *arguments.get(index as usize)?,
                    None => self.base.map(|_| self.input(Source::Argument(index)))?,
                };
                self.state.stack.push(entry);
            }
            Instruction::Push(Operand::Variable(slot)) => self.name(slot, Some(0), false)?,
            Instruction::Call { slot, given, is_last } => self.name(slot, given, is_last)?,
            Instruction::Apply(operator) => self.apply(operator)?,
            Instruction::Store { slot, keeps } => {
                let entry = self.pop()?;
                self.state.stack.extend(keeps.then_some(entry));
                self.state.variables.insert(slot, Some(entry));
            }
            // Only a row's program can define a name, since it leaves nothing behind.
            Instruction::Bind { slot, routine }
                if self.base.is_none() && self.routines.is_empty() && self.depth == 1 =>
            {
                self.defined.insert(slot, Binding::Routine(routine));
                self.state.variables.remove(&slot);
            }
            Instruction::Exchange { pops, puts, .. } => {
                for operand in self.pop_many(pops.into())? {
                    self.totals.push(operand.register?);
                }
                self.state
                    .stack
                    .extend((0..puts).map(|_| Entry { register: None, is_array: false }));
            }
            Instruction::Jump(address) => return Some(address as usize),
            Instruction::Branch { then, otherwise } => {
                let condition = self.pop()?;
                self.choose(condition, [then as usize, otherwise as usize], usize::MAX)?;
            }
            Instruction::Test { otherwise } => {
                let condition = self.pop().filter(|condition| !condition.is_array)?;
                if self.exit != Some(otherwise as usize) {
                    return self.choose(
                        condition,
                        [here + 1, otherwise as usize],
                        otherwise as usize,
                    );
                }
                self.formula.get_mut().apply(Primitive::Require, [condition.register?; 3]);
            }
            Instruction::Begin { control: Control::Map, turn } => {
                return self.map(here + 1, turn as usize).map(|()| turn as usize + 1);
            }
            _ => return None,
        }
        Some(here + 1)
    }

    fn apply(&mut self, operator: &Operator) -> Option<()> {
        let operands = self.pop_many(operator.action.pops())?;
        let is_array = operands.iter().any(|operand| operand.is_array);
        let registers: Option<Vec<_>> = operands.iter().map(|operand| operand.register).collect();
        match (operator.action, registers) {
            (Action::Shuffle(_, order), _) => {
                self.state.stack.extend(order.iter().map(|&index| operands[index]))
            }
            _ if operator.role == Role::Random || !operator.action.is_elementwise() => return None,
            (Action::Constant(function), _) => {
                self.constant(&function(&self.machine.context).ok()?)
            }
            (action, None) => self
                .state
                .stack
                .extend((0..action.puts()).map(|_| Entry { register: None, is_array })),
            (action, Some(registers)) => {
                let symbol = |index: usize| Symbol {
                    formula: &self.formula,
                    register: *registers.get(index).unwrap_or(&registers[0]),
                };
                for result in 0..action.puts() {
                    let register =
                        (*operator.lowerings.get(result)?)?([0, 1, 2].map(symbol)).register;
                    self.state.stack.push(Entry { register: Some(register), is_array });
                }
            }
        }
        Some(())
    }

    /// Does what a name stands for, as [`Machine::call`] does.
    fn name(&mut self, slot: Slot, given: Option<u16>, is_last: bool) -> Option<()> {
        let binding = self.defined.get(&slot).or(self.machine.bindings.get(slot.index()));
        match (self.state.variables.get(&slot), binding.unwrap_or(&Binding::Unset)) {
            (Some(_), _) | (_, Binding::Value(_)) => {
                let entry = self.variable(slot).filter(|_| given.is_none_or(|given| given == 0))?;
                self.state.stack.push(entry);
                Some(())
            }
            (_, &Binding::Routine(index)) => {
                self.assumed.push((slot, Some(index)));
                self.program.routines[index as usize].takes(given).then_some(())?;
                match self.routines.iter().position(|&open| open == index) {
                    None => self.inline(index, is_last),
                    Some(0) => self.recur(is_last && self.is_tail),
                    Some(_) => None,
                }
            }
            (_, Binding::Unset) => {
                self.assumed.push((slot, None));
                let fits = |action: Action| {
                    given.is_none_or(|given| (action.pops(), action.puts()) == (given.into(), 1))
                };
                self.apply(
                    self.program.names[slot].builtin.filter(|operator| fits(operator.action))?,
                )
            }
        }
    }

    fn variable(&mut self, slot: Slot) -> Option<Entry> {
        self.state
            .variables
            .get(&slot)
            .copied()
            .unwrap_or_else(|| Some(self.input(Source::Variable(slot))))
    }

    /// Follows the body of a routine that may call itself, and whose operands are all of the stack.
    /// Returns the address of its end.
    pub fn recursive(&mut self, index: u32) -> Option<usize> {
        self.formula.get_mut().parameters =
            self.state.stack.iter().map(|entry| entry.register).collect::<Option<_>>()?;
        self.is_tail = true;
        self.routine(index, true)
    }

    fn inline(&mut self, index: u32, is_last: bool) -> Option<()> {
        // A function has a stack of its own, so a tail call in it would not see what is left beneath.
        let stays_tail = is_last && self.program.routines[index as usize].arity.is_none();
        self.routine(index, stays_tail).map(drop)
    }

    fn routine(&mut self, index: u32, stays_tail: bool) -> Option<usize> {
        let Routine { entry, arity, locals, .. } = self.program.routines[index as usize];
        let locals = || Slot::range(locals.0, locals.1);
        let set_aside: Vec<_> =
            locals().map(|slot| self.state.variables.insert(slot, None)).collect();
        let arguments = self.pop_many(arity.map_or(0, usize::from))?;
        let outer = (self.arguments.replace(arguments), self.is_tail);
        self.is_tail &= stays_tail;
        self.routines.push(index);
        let end = match arity {
            Some(_) => self.enclosed(None, |body| body.walk(entry as usize, usize::MAX))?,
            None => self.walk(entry as usize, usize::MAX)?,
        };
        self.routines.pop();
        (self.arguments, self.is_tail) = outer;
        for (slot, before) in locals().zip(set_aside) {
            self.state.variables.remove(&slot);
            self.state.variables.extend(before.map(|before| (slot, before)));
        }
        Some(end)
    }

    fn recur(&mut self, is_last: bool) -> Option<()> {
        let count = Some(self.formula.get_mut().parameters.len()).filter(|&count| count > 0)?;
        let arguments: Vec<_> =
            self.pop_many(count)?.iter().map(|entry| entry.register).collect::<Option<_>>()?;
        let formula = self.formula.get_mut();
        let arguments = formula.apart_from_parameters(&arguments);
        let result = formula.register(Content::Computed);
        formula.steps.push(Step::Recur {
            arguments,
            result,
            is_tail: is_last && self.state.stack.is_empty(),
        });
        self.state.stack.push(Entry { register: Some(result), is_array: false });
        Some(())
    }

    /// Follows code that has a stack of its own and must leave one value there, which is then pushed.
    fn enclosed(
        &mut self,
        given: Option<Entry>,
        follow: impl FnOnce(&mut Self) -> Option<usize>,
    ) -> Option<usize> {
        let outer = std::mem::replace(&mut self.state.stack, Vec::from_iter(given));
        let was_sealed = std::mem::replace(&mut self.is_sealed, true);
        let end = follow(self)?;
        let [result] = std::mem::replace(&mut self.state.stack, outer)[..] else { return None };
        self.is_sealed = was_sealed;
        self.state.stack.push(result);
        Some(end)
    }

    /// The elements of an array go through the block one after another, and here side by side. So a
    /// variable that the block stores must be stored on every path, before it is read, and is of no use
    /// after it.
    fn map(&mut self, body: usize, turn: usize) -> Option<()> {
        let values = self.pop()?;
        let follow = |translator: &mut Self| {
            translator.enclosed(Some(Entry { is_array: false, ..values }), |block| {
                block.walk(body, turn)
            })?;
            translator.pop().filter(|result| !result.is_array)
        };
        let before = self.state.variables.clone();
        let steps = self.formula.get_mut().steps.len();
        let mut result = follow(self)?;
        let changed =
            self.state.variables.iter().filter(|(slot, entry)| before.get(slot) != Some(entry));
        let unreadable: Vec<_> = changed.map(|(&slot, _)| (slot, None)).collect();
        if values.is_array && !unreadable.is_empty() {
            self.formula.get_mut().steps.truncate(steps);
            self.state.variables.extend(unreadable.clone());
            result = follow(self)?;
            unreadable.iter().all(|(slot, _)| self.state.variables[slot].is_some()).then_some(())?;
            self.state.variables.extend(unreadable);
        }
        self.state.stack.push(Entry { is_array: values.is_array, ..result });
        Some(())
    }

    /// Follows the two arms of a choice, and returns the address after both. The first ends at or
    /// jumps past `first_end`.
    fn choose(
        &mut self,
        condition: Entry,
        [then, otherwise]: [usize; 2],
        first_end: usize,
    ) -> Option<usize> {
        let before = self.state.clone();
        let end = self.arm(condition.register?, true, then, first_end)?;
        let mut first = std::mem::replace(&mut self.state, before);
        // A `Return` may stand in place of the jump to the end, which is then a `Return` too.
        let is_return =
            matches!(self.program.code[end], Instruction::Return | Instruction::EndArm(_));
        self.arm(
            condition.register?,
            false,
            otherwise,
            if is_return && end < otherwise { usize::MAX } else { end },
        )?;
        for _ in 0..2 {
            self.require(self.state.stack.len() + first.taken.saturating_sub(self.state.taken))?;
            std::mem::swap(&mut first, &mut self.state);
        }
        self.merge(condition, first).map(|()| end)
    }

    fn arm(&mut self, condition: Register, when: bool, start: usize, end: usize) -> Option<usize> {
        let steps = &mut self.formula.get_mut().steps;
        let opening = steps.len();
        steps.push(Step::Arm { condition, when, end: 0 });
        let reached = self.walk(start, end)?;
        let steps = &mut self.formula.get_mut().steps;
        steps[opening] = Step::Arm { condition, when, end: steps.len() };
        steps.truncate(if steps.len() == opening + 1 { opening } else { steps.len() });
        Some(reached)
    }

    /// Makes the state that of `then` where the condition holds.
    fn merge(&mut self, condition: Entry, then: State) -> Option<()> {
        let pick = |translator: &mut Self, then: Entry, otherwise: Entry| {
            if then == otherwise {
                return Some(then);
            }
            // Of an array and a number, one condition picks one or the other, and an array of them a mixture.
            (condition.is_array || then.is_array == otherwise.is_array).then_some(())?;
            let operands = [then.register?, otherwise.register?, condition.register?];
            let register = Some(translator.formula.get_mut().apply(Primitive::Select, operands));
            Some(Entry { register, is_array: then.is_array || condition.is_array })
        };
        (then.stack.len() == self.state.stack.len()).then_some(())?;
        for (index, &entry) in then.stack.iter().enumerate() {
            self.state.stack[index] = pick(self, entry, self.state.stack[index])?;
        }
        if condition.is_array {
            self.state.stack.last_mut()?.is_array = true;
            return (then.variables == self.state.variables).then_some(());
        }
        let slots: Vec<_> =
            then.variables.keys().chain(self.state.variables.keys()).copied().collect();
        let mut merged = BTreeMap::new();
        for slot in slots {
            if merged.contains_key(&slot) {
                continue;
            }
            let first = then
                .variables
                .get(&slot)
                .copied()
                .unwrap_or_else(|| Some(self.input(Source::Variable(slot))));
            let entry = match first.zip(self.variable(slot)) {
                Some((first, second)) => Some(pick(self, first, second)?),
                None => None,
            };
            merged.insert(slot, entry);
        }
        self.state.variables = merged;
        Some(())
    }
}
