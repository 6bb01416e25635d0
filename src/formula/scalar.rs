//! Runs a formula on one set of inputs, as a turn of a loop or a call needs. Only the arms that count
//! are run, and the first unknown value ends it.

use super::{Formula, Lane, Register, Step};

/// Deeper recursion is left to the machine, whose frames are on the heap. So many levels fit a thread's
/// stack even in a build that is not optimised.
const DEEPEST: usize = 400;

/// The most registers. Each is then one byte, and a level is an array that needs no check of bounds.
const WINDOW: usize = 256;

#[inline(always)]
fn byte(register: Register) -> usize {
    register % WINDOW
}

/// How a run came to its end.
pub enum Ending<'a> {
    /// The outputs are known.
    Done,
    /// By a tail call with these arguments, which is still to be made.
    Again(&'a [Register]),
}

pub struct Scalar<'a, T> {
    formula: &'a Formula,
    /// The registers of each level of recursion. A new level starts as a copy of the first, so the
    /// constants and the inputs that no call sets are written once.
    /// After the last level there is room for a whole window.
    values: Vec<T>,
}

impl<'a, T: Lane> Scalar<'a, T> {
    pub fn new(formula: &'a Formula, hides_scales: bool) -> Option<Self> {
        let mut values = formula.start(hides_scales).filter(|values| values.len() <= WINDOW)?;
        values.resize(WINDOW, T::UNKNOWN);
        Some(Self { formula, values })
    }

    #[inline(always)]
    pub fn get(&self, register: Register) -> T {
        self.values[register]
    }

    #[inline(always)]
    pub fn set(&mut self, register: Register, value: T) -> Option<()> {
        value.is_known().then(|| self.values[register] = value)
    }

    /// Gives the parameters the values of some registers, which are [apart](Formula::apart_from_parameters).
    #[inline(always)]
    pub fn carry(&mut self, arguments: &[Register]) {
        self.pass(arguments, 0, 0)
    }

    /// The same, from one level to another.
    #[inline(always)]
    fn pass(&mut self, arguments: &[Register], from: usize, to: usize) {
        let (values, parameters) = (&mut self.values[..], &self.formula.parameters);
        for (parameter, argument) in parameters.iter().zip(arguments) {
            values[to + parameter] = values[from + argument];
        }
    }

    /// `may_go_on` is asked before each recursive call.
    #[inline(always)]
    pub fn run(&mut self, may_go_on: &impl Fn() -> bool) -> Option<Ending<'a>> {
        self.run_at(0, may_go_on)
    }

    /// Runs the level whose registers start at `base`.
    #[inline(always)]
    fn run_at(&mut self, base: usize, may_go_on: &impl Fn() -> bool) -> Option<Ending<'a>> {
        let (steps, mut next) = (&self.formula.steps[..], 0);
        let mut values: &mut [T; WINDOW] = self.values[base..].first_chunk_mut()?;
        while let Some(step) = steps.get(next) {
            next += 1;
            match *step {
                Step::Apply { primitive, operands: [x, y, z], result } => {
                    let value = T::apply_once(
                        primitive,
                        [values[byte(x)], values[byte(y)], values[byte(z)]],
                    );
                    values[byte(result)] = value.is_known().then_some(value)?;
                }
                Step::Arm { condition, when, end } if values[byte(condition)].is_true() != when => {
                    next = end
                }
                Step::Arm { .. } => {}
                Step::Recur { ref arguments, is_tail: true, .. } => {
                    return Some(Ending::Again(arguments));
                }
                Step::Recur { ref arguments, result, .. } => {
                    let value = self.call(arguments, base, may_go_on)?;
                    values = self.values[base..].first_chunk_mut()?;
                    values[byte(result)] = value;
                }
            }
        }
        Some(Ending::Done)
    }

    #[inline(never)]
    fn call(
        &mut self,
        arguments: &[Register],
        caller: usize,
        may_go_on: &impl Fn() -> bool,
    ) -> Option<T> {
        let size = self.formula.registers.len();
        let base = caller + size;
        if base + WINDOW > self.values.len() {
            (base < DEEPEST * size).then(|| self.values.resize(base + WINDOW, T::UNKNOWN))?;
            self.values.copy_within(..size, base);
        }
        self.pass(arguments, caller, base);
        while may_go_on() {
            match self.run_at(base, may_go_on)? {
                Ending::Done => return Some(self.values[base + self.formula.outputs[0]]),
                Ending::Again(arguments) => self.pass(arguments, base, base),
            }
        }
        None
    }
}
