//! Long arrays, which go through as many instructions as make one formula in batches and on two cores.
//! No array is built for a value in between, nor for one that is reduced at once.
//!
//! A copy of the machine runs those instructions on each element that the formula does not know. It
//! also runs them on the last, which leaves every number that is no array as it should be.

use std::ops::Range;

use super::translate::{Entry, Source, State, Translator};
use crate::array::reduce::{Reduction, Running};
use crate::array::{Array, Value};
use crate::formula::{Batch, Content, Formula, Lane, ROWS, Register};
use crate::interrupt;
use crate::machine::{Frame, Machine};
use crate::number::effort::Shows;
use crate::number::{Number, Term, WideDecimal, parallel};
use crate::ops::{Action, Control, Operator};
use crate::program::{Instruction, Program, Slot};

/// A shorter array takes the machine less time than translating its code would.
const FEWEST_ELEMENTS: usize = 2 * ROWS;
/// Each core takes so many elements at a time: far more work than waking it, and results that fit its cache.
const SHARE: usize = 64 * ROWS;

/// Where an array that was computed is to stand.
#[derive(Clone, Copy)]
enum Place {
    /// Among the values that the code leaves, from the lowest.
    Stack(usize),
    Variable(Slot),
}

/// Some instructions in a row, as a formula of the elements of arrays that have one shape.
struct Stretch {
    start: Frame,
    end: usize,
    formula: Formula,
    shape: Vec<usize>,
    /// Each input as it is at the start, and the registers of those that are arrays.
    inputs: Vec<(Source, Value)>,
    arrays: Vec<(Register, Array)>,
    state: State,
    /// The places of the formula's outputs, and of the arrays that were only moved.
    computed: Vec<Place>,
    moved: Vec<(Place, Value)>,
}

/// What becomes of the elements of an output.
enum Sink {
    Array(Vec<Number>),
    Total(Running),
}

impl Machine {
    /// Runs the code from `at` on in batches, if it starts on a long array. Returns where to go on.
    #[inline(always)]
    pub(in crate::machine) fn run_in_batches(
        &mut self,
        first: Instruction,
        program: &Program,
        at: Frame,
    ) -> Option<usize> {
        let operands = match first {
            Instruction::Apply(operator) if operator.lowerings[0].is_some() => {
                operator.action.pops()
            }
            Instruction::Call { given, .. } => given.map_or(1, usize::from),
            Instruction::Begin { control: Control::Map, .. } => 1,
            _ => 0,
        };
        let is_long = |value: &Value| value.elements().len() >= FEWEST_ELEMENTS;
        self.stack.top(operands).iter().any(is_long).then(|| self.run_stretch(program, at))?
    }

    #[inline(never)]
    fn run_stretch(&mut self, program: &Program, start: Frame) -> Option<usize> {
        let stretch = self.suits_formulas().then(|| self.stretch(program, start))??;
        let reduction = self.reduction_after(&stretch, program);
        let sink = |index: usize| match reduction.filter(|_| index + 1 == stretch.computed.len()) {
            Some(reduction) => Some(Sink::Total(Running::new(reduction, false))),
            None => {
                let mut elements = Vec::new();
                elements
                    .try_reserve_exact(stretch.shape.iter().product())
                    .ok()
                    .map(|()| Sink::Array(elements))
            }
        };
        let mut sinks = (0..stretch.computed.len()).map(sink).collect::<Option<Vec<_>>>()?;
        let mut copy = self.clone();
        copy.calls.clear();
        copy.stack.split_off(stretch.state.taken);
        stretch.run(&mut copy, program, &mut sinks)?;
        let mut results = stretch.moved;
        for (place, sink) in stretch.computed.into_iter().zip(sinks) {
            results.push((
                place,
                match sink {
                    Sink::Array(elements) => Array::shaped(stretch.shape.clone(), elements).into(),
                    Sink::Total(running) => running.finish(&copy.context).ok()?.into(),
                },
            ));
        }
        let mut stack = copy.stack.split_off(stretch.state.stack.len());
        for (place, value) in results {
            match place {
                Place::Stack(index) => stack[index] = value,
                Place::Variable(slot) => copy.set(slot, value),
            }
        }
        stack.into_iter().for_each(|value| copy.stack.push(value));
        *self = Self { calls: std::mem::take(&mut self.calls), ..copy };
        Some(stretch.end + usize::from(reduction.is_some()))
    }

    /// The reduction that takes the last output at once, if there is one.
    fn reduction_after(&self, stretch: &Stretch, program: &Program) -> Option<Reduction> {
        let Instruction::Apply(&Operator { action: Action::Reduce(reduction), .. }) =
            program.code[stretch.end]
        else {
            return None;
        };
        let is_on_top = matches!(stretch.computed.last()?, Place::Stack(index) if index + 1 == stretch.state.stack.len());
        (is_on_top && reduction.streams() && self.watched.is_empty()).then_some(reduction)
    }

    /// The furthest that a formula can go from `start`, with a stack that is not empty there.
    fn end_of_stretch(&self, program: &Program, start: Frame) -> Option<usize> {
        let mut translator = Translator::new(self, program, Some(start.base));
        let (mut next, mut end, held) = (start.next, None, self.stack.held().len());
        let may_estimate = self.context.pass.asks_of_estimates() != Shows::Parts;
        while let Some(after) = translator.step(next) {
            let values = translator.inputs.iter().map(|input| self.input(input.0, start.base));
            let mut shapes =
                values.map(|value| value.map(Value::shape)).filter(|shape| *shape != Some(&[]));
            let first = shapes.next().flatten();
            let is_alike = first.is_some() && shapes.all(|shape| shape == first);
            if !is_alike
                || !translator.totals.is_empty()
                || !(may_estimate || translator.formula.get_mut().suits::<WideDecimal>())
            {
                break;
            }
            next = after;
            if held + translator.state.stack.len() > translator.state.taken {
                end = Some(next);
            }
        }
        end
    }

    fn stretch(&self, program: &Program, start: Frame) -> Option<Stretch> {
        let end = self.end_of_stretch(program, start)?;
        let mut translator = Translator::new(self, program, Some(start.base));
        let mut next = start.next;
        while next != end {
            next = translator.step(next)?;
        }
        let Translator { formula, inputs: sources, state, .. } = translator;
        let (mut formula, mut inputs, mut arrays) = (formula.into_inner(), Vec::new(), Vec::new());
        for (source, register) in sources {
            let value = self.separate_input(source, start.base, state.taken)?;
            match value {
                Value::Number(number) => {
                    formula.registers[register] = Content::Constant(number.clone())
                }
                Value::Array(array) => arrays.push((register, array.clone())),
            }
            inputs.push((source, value.clone()));
        }
        let variables = state
            .variables
            .iter()
            .filter_map(|(&slot, entry)| Some((Place::Variable(slot), (*entry)?)));
        let stack =
            state.stack.iter().enumerate().map(|(index, &entry)| (Place::Stack(index), entry));
        let (mut computed, mut moved) = (Vec::new(), Vec::new());
        for (place, Entry { register, .. }) in
            variables.chain(stack).filter(|(_, entry)| entry.is_array)
        {
            match arrays.iter().find(|array| Some(array.0) == register) {
                Some((_, array)) => moved.push((place, array.clone().into())),
                None => {
                    formula.outputs.push(register?);
                    computed.push(place);
                }
            }
        }
        let shape = arrays.first().filter(|_| !computed.is_empty())?.1.shape().to_vec();
        Some(Stretch { start, end, formula, shape, inputs, arrays, state, computed, moved })
    }
}

impl Stretch {
    /// Hands each element's outputs to the sinks, in order. It gives up if the machine meets an error,
    /// or has most of the work.
    fn run(&self, machine: &mut Machine, program: &Program, sinks: &mut [Sink]) -> Option<()> {
        let (pass, size) = (&machine.context.pass, self.arrays[0].1.elements().len());
        let registers: Vec<_> = self.arrays.iter().map(|array| array.0).collect();
        let batch =
            Batch::new(&self.formula, &registers, pass.hides_scales(), pass.asks_of_estimates())?;
        let mut halves = [(batch.clone(), Vec::new()), (batch, Vec::new())];
        let (height, mut unknown) = (machine.stack.height(), 0);
        for first in (0..size).step_by(2 * SHARE) {
            interrupt::poll().ok()?;
            let [middle, end] = [first + SHARE, first + 2 * SHARE].map(|end| end.min(size));
            let [lower, upper] = &mut halves;
            parallel::join(
                end - middle == SHARE,
                || self.compute(first..middle, lower),
                || self.compute(middle..end, upper),
            );
            let outputs =
                halves.iter().flat_map(|(_, terms)| terms.chunks(sinks.len())).collect::<Vec<_>>();
            unknown += outputs.iter().filter(|terms| matches!(terms[0], Term::Number(_))).count();
            (2 * unknown <= size.min(end + SHARE)).then_some(())?;
            for (index, terms) in (first..).zip(outputs) {
                let by_machine: Vec<_>;
                let terms = if let Term::Number(_) = terms[0] {
                    self.run_element(machine, program, index)?;
                    by_machine = self
                        .computed
                        .iter()
                        .map(|&place| self.result(machine, place, height))
                        .collect::<Option<_>>()?;
                    machine.stack.split_off(self.state.stack.len());
                    &by_machine
                } else {
                    terms
                };
                sinks
                    .iter_mut()
                    .zip(terms)
                    .try_for_each(|(sink, term)| sink.take(term, machine))?;
            }
        }
        self.run_element(machine, program, size - 1)
    }

    /// The outputs of some elements, one element after another. Those that are unknown are NaN.
    fn compute(&self, elements: Range<usize>, (batch, terms): &mut (Batch, Vec<Term>)) {
        terms.clear();
        let mut columns = vec![Vec::new(); self.arrays.len()];
        for first in elements.clone().step_by(ROWS) {
            let rows = ROWS.min(elements.end - first);
            let number = |input: usize, row: usize| &self.arrays[input].1.elements()[first + row];
            for (column, (_, array)) in columns.iter_mut().zip(&self.arrays) {
                column.clear();
                column.extend(
                    array.elements()[first..][..rows].iter().map(<WideDecimal as Lane>::of),
                );
            }
            batch.run(
                rows,
                &columns.iter().map(Vec::as_slice).collect::<Vec<_>>(),
                |input, row| Some(number(input, row)),
            );
            for row in 0..rows {
                for output in 0..self.computed.len() {
                    terms.push(if batch.has(row) {
                        batch.output(output, row)
                    } else {
                        Term::Number(Number::NAN)
                    });
                }
            }
        }
    }

    /// Runs the instructions on one element, and puts back the arrays that they only read.
    fn run_element(&self, machine: &mut Machine, program: &Program, index: usize) -> Option<()> {
        let element = |value: &Value| {
            value
                .as_array()
                .map_or_else(|| value.clone(), |array| array.elements()[index].clone().into())
        };
        let mut levels = vec![Value::from(Number::NAN); self.state.taken];
        for (source, value) in &self.inputs {
            match *source {
                Source::Level(level) => levels[self.state.taken - 1 - level] = element(value),
                Source::Variable(slot) => machine.set(slot, element(value)),
                Source::Argument(argument) => {
                    machine.stack.set(self.start.base + argument as usize, element(value))
                }
                Source::Element => {}
            }
        }
        machine.stack.extend(&levels).ok()?;
        machine.execute(program, self.start, self.end, &mut |_, _, _| {}).ok()?;
        for (source, value) in &self.inputs {
            match *source {
                Source::Variable(slot) if !self.state.variables.contains_key(&slot) => {
                    machine.set(slot, value.clone())
                }
                Source::Argument(argument) => {
                    machine.stack.set(self.start.base + argument as usize, value.clone())
                }
                _ => {}
            }
        }
        Some(())
    }

    fn result(&self, machine: &Machine, place: Place, height: usize) -> Option<Term> {
        let value = match place {
            Place::Stack(index) => machine.stack.from(height).get(index),
            Place::Variable(slot) => machine.value(slot),
        };
        Some(Term::Number(value?.as_number()?.clone()))
    }
}

impl Sink {
    #[inline(always)]
    fn take(&mut self, term: &Term, machine: &Machine) -> Option<()> {
        match self {
            Self::Array(elements) => {
                elements.push(term.clone().into_number(&machine.context.pass));
                Some(())
            }
            Self::Total(running) => running.add_term(term, &machine.context).ok(),
        }
    }
}
