//! Hot loops and recursive routines, which run as formulas on one set of values at a time.
//!
//! Each lane is tried in turn, from the quickest. A loop stays in a lane until a turn is unknown there,
//! and the machine runs that turn. It also runs the last one, and so leaves the stack as it would have.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::translate::{Source, Translator};
use crate::array::Value;
use crate::error::MAX_VALUES;
use crate::formula::{Ending, Formula, Lane, Register, Scalar, Step};
use crate::machine::loops::Loop;
use crate::machine::{Binding, Machine};
use crate::number::{DoubleDoubleBall, Number, WideDecimal};
use crate::ops::Control;
use crate::program::{Instruction, Program, Slot};

/// The machine runs so many turns or calls in about the time that it takes to translate them.
const HOT: i32 = 32;
/// A formula that runs fewer turns than this has not paid for loading and storing its values.
const FEWEST_TURNS: u64 = 4;
/// After each failure a site waits twice as many turns, up to this many.
const LONGEST_WAIT: i32 = 1 << 20;
/// The most values that a recursive word may take. How many it does is found by trial.
const MOST_OPERANDS: usize = 6;

/// What is known of the places where code may be hot: the ends of loops, and the starts of routines.
#[derive(Clone, Debug, Default)]
pub struct Sites {
    /// By address, the turns so far, less those that a failure makes it wait.
    heat: Vec<i32>,
    known: HashMap<usize, Site, foldhash::fast::FixedState>,
}

#[derive(Clone, Debug)]
struct Site {
    body: Option<Arc<Body>>,
    wait: i32,
}

/// A turn of a loop, or a call.
#[derive(Debug)]
struct Body {
    /// A loop's outputs are the next values of its parameters, and then what it leaves on the stack.
    formula: Formula,
    inputs: Vec<(Source, Register)>,
    /// How many values it takes from the stack.
    taken: usize,
    assumed: Vec<(Slot, Option<u32>)>,
    /// Where a routine returns.
    end: usize,
}

impl Sites {
    /// Counts a turn, and says whether a formula is to be tried.
    #[inline(always)]
    fn is_hot(&mut self, address: usize) -> bool {
        if address >= self.heat.len() {
            self.heat.resize(address + 1, 0);
        }
        self.heat[address] = (self.heat[address] + 1).min(HOT);
        self.heat[address] == HOT
    }
}

impl Machine {
    /// Runs what it can of the loop with this body, and leaves it at the end of a turn.
    #[inline(always)]
    pub(in crate::machine) fn run_hot_loop(
        &mut self,
        program: &Program,
        body: Range<usize>,
        base: usize,
    ) {
        if self.sites.is_hot(body.end) {
            let translate = |machine: &Self| machine.translate_loop(program, body.clone(), base);
            let is_counted = matches!(program.code[body.end], Instruction::Turn { .. });
            self.try_site(body.end, translate, |machine, body| {
                (machine.run_turns::<i64>(body, is_counted, base))
                    .or_else(|| machine.run_turns::<WideDecimal>(body, is_counted, base))
                    .or_else(|| machine.run_turns::<DoubleDoubleBall>(body, is_counted, base))
                    .filter(|&turns| turns >= FEWEST_TURNS)
            });
        }
    }

    /// Runs what it can of a routine that has just been entered, and returns where to go on.
    #[inline(always)]
    pub(in crate::machine) fn run_hot_routine(
        &mut self,
        program: &Program,
        index: u32,
    ) -> Option<usize> {
        let routine = &program.routines[index as usize];
        let translate = |machine: &Self| match routine.arity {
            Some(arity) => machine.translate_routine(program, index, arity.into()),
            None => (1..=MOST_OPERANDS)
                .find_map(|operands| machine.translate_routine(program, index, operands)),
        };
        self.sites.is_hot(routine.entry as usize).then_some(())?;
        let keeps_operands = routine.arity.is_some();
        self.try_site(routine.entry as usize, translate, |machine, body| {
            let is_done = (machine.run_call::<i64>(body, keeps_operands))
                .or_else(|| machine.run_call::<WideDecimal>(body, keeps_operands))
                .or_else(|| machine.run_call::<DoubleDoubleBall>(body, keeps_operands))?;
            Some(if is_done { body.end } else { routine.entry as usize })
        })
    }

    /// Runs the formula of a site, which is translated first if its names have changed their meanings.
    #[inline(never)]
    fn try_site<R>(
        &mut self,
        address: usize,
        translate: impl FnOnce(&Self) -> Option<Body>,
        run: impl FnOnce(&mut Self, &Body) -> Option<R>,
    ) -> Option<R> {
        let Site { body, wait } =
            self.sites.known.remove(&address).unwrap_or(Site { body: None, wait: HOT });
        let holds = |&(slot, routine): &(Slot, Option<u32>)| match self.bindings[slot.index()] {
            Binding::Routine(bound) => routine == Some(bound),
            Binding::Unset => routine.is_none(),
            Binding::Value(_) => false,
        };
        let body = body
            .filter(|body| body.assumed.iter().all(holds))
            .or_else(|| translate(self).map(Arc::new));
        let outcome =
            body.as_ref().filter(|_| self.suits_formulas()).and_then(|body| run(self, body));
        if outcome.is_none() {
            self.sites.heat[address] = -wait;
        }
        let wait = if outcome.is_some() { HOT } else { LONGEST_WAIT.min(2 * wait) };
        self.sites.known.insert(address, Site { body, wait });
        outcome
    }

    fn translate_loop(&self, program: &Program, code: Range<usize>, base: usize) -> Option<Body> {
        let mut translator = Translator::new(self, program, Some(base));
        match (program.code[code.end], self.loops.last()) {
            (Instruction::Repeat(_), _) => translator.exit = Some(code.end + 1),
            (_, Some(Loop::Counted { next: None, .. })) => {}
            (_, Some(Loop::Over(walk))) if walk.control != Control::Fold => return None,
            _ => {
                let element = translator.input(Source::Element);
                translator.state.stack.push(element);
            }
        }
        (translator.walk(code.start, code.end)? == code.end).then_some(())?;
        let state = std::mem::take(&mut translator.state);
        let stack: Vec<_> =
            state.stack.iter().map(|entry| entry.register).collect::<Option<_>>()?;
        let (left, kept) = stack.split_at(stack.len().checked_sub(state.taken)?);
        let mut carried = Vec::new();
        for (level, &register) in kept.iter().rev().enumerate() {
            carried.push((translator.input(Source::Level(level)).register?, register));
        }
        for (&slot, entry) in &state.variables {
            translator.assumed.iter().all(|assumed| assumed.0 != slot).then_some(())?;
            carried.push((translator.input(Source::Variable(slot)).register?, (*entry)?.register?));
        }
        let (parameters, next): (Vec<_>, Vec<_>) =
            carried.into_iter().filter(|(from, to)| from != to).unzip();
        let Translator { formula, inputs, assumed, .. } = translator;
        let mut formula = Formula { parameters, ..formula.into_inner() };
        formula.outputs = [&formula.apart_from_parameters(&next), left].concat();
        Some(Body { formula, inputs, taken: state.taken, assumed, end: code.end })
    }

    /// `None` unless it calls itself, makes one value of so many, and stores no name but its own.
    fn translate_routine(&self, program: &Program, index: u32, operands: usize) -> Option<Body> {
        let mut translator = Translator::new(self, program, None);
        translator.seal_over(operands)?;
        let end = translator.recursive(index)?;
        let Translator { formula, inputs, assumed, state, .. } = translator;
        let [result] = state.stack[..] else { return None };
        let formula = Formula { outputs: vec![result.register?], ..formula.into_inner() };
        let recurs = formula.steps.iter().any(|step| matches!(step, Step::Recur { .. }));
        (recurs && state.variables.is_empty()).then_some(Body {
            formula,
            inputs,
            taken: operands,
            assumed,
            end,
        })
    }

    /// The formula with its inputs loaded, if they all suit the lane.
    fn load<'a, T: Lane>(&self, body: &'a Body, base: usize) -> Option<Scalar<'a, T>> {
        let hides_scales = self.context.pass.hides_scales();
        T::from(0).term(self.context.pass.asks_of_estimates())?;
        let mut scalar = Scalar::new(&body.formula, hides_scales)?;
        for &(source, register) in body.inputs.iter().filter(|input| input.0 != Source::Element) {
            let number = self.separate_input(source, base, body.taken)?.as_number()?;
            scalar.set(register, body.formula.load(register, number, hides_scales))?;
        }
        Some(scalar)
    }

    /// Whether the values of some registers can be written back.
    #[inline(always)]
    fn can_store<T: Lane>(&self, scalar: &Scalar<T>, registers: &[Register]) -> bool {
        registers.iter().all(|&register| {
            scalar.get(register).term(self.context.pass.asks_of_estimates()).is_some()
        })
    }

    fn value_of<T: Lane>(&self, value: T) -> Value {
        let term = value.term(self.context.pass.asks_of_estimates());
        term.map_or(Number::NAN, |term| term.into_number(&self.context.pass)).into()
    }

    /// Writes the parameters back to where they came from, with some values beneath those on the stack.
    fn store_parameters<T: Lane>(&mut self, body: &Body, scalar: &Scalar<T>, beneath: Vec<Value>) {
        let mut stack = self.stack.split_off(body.taken);
        for &(source, register) in
            body.inputs.iter().filter(|input| body.formula.parameters.contains(&input.1))
        {
            let value = self.value_of(scalar.get(register));
            match source {
                Source::Variable(slot) => self.set(slot, value),
                Source::Level(level) => stack[body.taken - 1 - level] = value,
                Source::Argument(_) | Source::Element => {}
            }
        }
        beneath.into_iter().chain(stack).for_each(|value| self.stack.push(value));
    }

    /// Runs turns of the innermost loop in one lane, and returns how many unless there were none.
    fn run_turns<T: Lane>(&mut self, body: &Body, is_counted: bool, base: usize) -> Option<u64> {
        let mut scalar = self.load::<T>(body, base)?;
        let (carried, left_over) = body.formula.outputs.split_at(body.formula.parameters.len());
        let element =
            body.inputs.iter().find(|input| input.0 == Source::Element).map(|input| input.1);
        let (most, first, elements) = match self.loops.last().filter(|_| is_counted) {
            None => (u64::MAX, 0, &[][..]),
            Some(Loop::Counted { left, next }) => {
                (*left, next.as_ref().map_or(Some(0), Number::as_i64)?, &[][..])
            }
            Some(Loop::Over(walk)) => {
                (left_over.is_empty() && self.stack.held().len() == 1).then_some(())?;
                let rest = &walk.values.elements()[walk.started..];
                (rest.len() as u64, 0, rest)
            }
        };
        let (mut turns, mut beneath) = (0, Vec::new());
        let mut turn = |turns: u64| {
            if let Some(register) = element {
                let value = match elements.get(turns as usize) {
                    Some(number) => body.formula.load(register, number, false),
                    None => first.checked_add_unsigned(turns)?.into(),
                };
                scalar.set(register, value)?;
            }
            scalar.run(&|| false)?;
            (self.can_store(&scalar, &body.formula.outputs) && beneath.len() < MAX_VALUES)
                .then_some(())?;
            left_over
                .iter()
                .for_each(|&register| beneath.push(self.value_of(scalar.get(register))));
            scalar.carry(carried);
            Some(())
        };
        while turns + 1 < most && self.count_turn().is_ok() && turn(turns).is_some() {
            turns += 1;
        }
        (turns > 0).then(|| self.store_parameters(body, &scalar, beneath))?;
        match self.loops.last_mut().filter(|_| is_counted) {
            Some(Loop::Counted { left, next }) => {
                *left -= turns;
                next.iter_mut().for_each(|next| *next = next.add(&(turns as i64).into()));
            }
            Some(Loop::Over(walk)) => walk.started += turns as usize,
            None => {}
        }
        Some(turns)
    }

    /// Runs a routine in one lane, and returns whether it is done. If not, it has made some tail calls,
    /// whose last arguments are now on the stack.
    fn run_call<T: Lane>(&mut self, body: &Body, keeps_operands: bool) -> Option<bool> {
        let (mut scalar, mut turns) = (self.load::<T>(body, 0)?, 0);
        let may_go_on = || self.count_turn().is_ok();
        loop {
            match scalar.run(&may_go_on) {
                Some(Ending::Done) if self.can_store(&scalar, &body.formula.outputs) => break,
                Some(Ending::Again(arguments))
                    if self.can_store(&scalar, arguments) && may_go_on() =>
                {
                    scalar.carry(arguments)
                }
                _ => {
                    return (turns >= FEWEST_TURNS)
                        .then(|| self.store_parameters(body, &scalar, Vec::new()))
                        .map(|()| false);
                }
            }
            turns += 1;
        }
        self.stack.split_off(if keeps_operands { 0 } else { body.taken });
        self.stack.push(self.value_of(scalar.get(body.formula.outputs[0])));
        Some(true)
    }
}
