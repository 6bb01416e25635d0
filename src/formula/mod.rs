//! Formulas: the one form that hot code takes, however it was spelt.
//!
//! A formula is a list of steps on registers, in static single assignment form. It has no stack, no
//! names and no calls but of itself. Its steps are a few [`Primitive`]s, of which each operator's row
//! says how that operator is made (`symbol`). It runs on values in machine words (`lane`), either
//! for many rows at once (`batch`) or for one set of inputs (`scalar`).
//!
//! A formula never has a meaning of its own. It gives what the machine would, or says that it does not
//! know, and the machine then does the work. So it has no errors.

mod batch;
mod lane;
mod scalar;
mod symbol;

use std::cmp::Ordering;

use crate::number::{Number, Rounding};
pub use batch::{Batch, ROWS};
pub use lane::Lane;
pub use scalar::{Ending, Scalar};
pub use symbol::{Lowering, Symbol};

/// The place of a value in a formula.
pub type Register = usize;

/// Which of less, equal and greater make a comparison hold, as bits.
#[derive(Clone, Copy, Debug)]
pub struct Relation(u8);

impl Relation {
    const LESS: u8 = 1;
    const EQUAL: u8 = 2;
    const GREATER: u8 = 4;

    #[inline(always)]
    fn truth(self, order: Ordering) -> i64 {
        (self.0 >> (order as i8 + 1) & 1).into()
    }
}

/// A function of up to three values. Those that it does not take are given as its first.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub enum Primitive {
    Negate,
    Add,
    Multiply,
    Divide,
    Power,
    /// The quotient, rounded to an integer, and what that leaves.
    Quotient(Rounding),
    Remainder(Rounding),
    OfIntegers(fn(i64, i64) -> Option<i64>),
    Compare(Relation),
    /// The first operand unless the third is 0, and else the second.
    Select,
    /// Its operand, which is unknown if it is 0.
    Require,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Atan,
    /// The first operand, which is not sure to be inexact where the second may be an integer.
    ExactAt,
}

#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Step {
    Apply {
        primitive: Primitive,
        operands: [Register; 3],
        result: Register,
    },
    /// The steps before `end` are an arm, which counts only if the condition's truth is `when`.
    Arm {
        condition: Register,
        when: bool,
        end: usize,
    },
    /// The whole formula, with other values for its parameters. If it is a tail call, there is no return.
    Recur {
        arguments: Vec<Register>,
        result: Register,
        is_tail: bool,
    },
}

/// Where the value of a register comes from.
#[derive(Clone, Debug)]
pub enum Content {
    Input,
    Constant(Number),
    Computed,
}

#[derive(Clone, Debug, Default)]
pub struct Formula {
    pub registers: Vec<Content>,
    pub steps: Vec<Step>,
    /// The inputs that a recursive call sets.
    pub parameters: Vec<Register>,
    pub outputs: Vec<Register>,
}

impl Formula {
    pub fn register(&mut self, content: Content) -> Register {
        self.registers.push(content);
        self.registers.len() - 1
    }

    pub fn apply(&mut self, primitive: Primitive, operands: [Register; 3]) -> Register {
        let result = self.register(Content::Computed);
        self.steps.push(Step::Apply { primitive, operands, result });
        result
    }

    /// Registers with the same values, which can be given to the parameters one by one: none of them is
    /// a parameter but its own.
    pub fn apart_from_parameters(&mut self, arguments: &[Register]) -> Vec<Register> {
        let apart = |(index, &argument): (usize, &Register)| match self
            .parameters
            .iter()
            .position(|&parameter| parameter == argument)
        {
            Some(place) if place != index => self.apply(Primitive::Select, [argument; 3]),
            _ => argument,
        };
        arguments.iter().enumerate().map(apart).collect()
    }

    /// Whether every step has a meaning in a lane.
    pub fn suits<T: Lane>(&self) -> bool {
        self.steps
            .iter()
            .all(|step| !matches!(*step, Step::Apply { primitive, .. } if !T::has(primitive)))
    }

    /// A number as the value of a register. A lane has no scales, so the number may lose its own only
    /// where that cannot be seen: if `hides_scales`, or if the formula does nothing but compare it.
    #[inline]
    pub fn load<T: Lane>(&self, register: Register, number: &Number, hides_scales: bool) -> T {
        /// No number with a greater scale is in the range of a lane.
        const LARGEST_SCALE: i64 = 120;
        let is_only_compared = |step: &Step| match step {
            Step::Apply { primitive: Primitive::Compare(_), .. } | Step::Arm { .. } => true,
            Step::Apply { operands, .. } => !operands.contains(&register),
            Step::Recur { arguments, .. } => !arguments.contains(&register),
        };
        match number.scale().abs() {
            0 => T::of(number),
            LARGEST_SCALE.. => T::UNKNOWN,
            _ if hides_scales
                || (!self.outputs.contains(&register)
                    && self.steps.iter().all(is_only_compared)) =>
            {
                T::of(&number.at_scale(0))
            }
            _ => T::UNKNOWN,
        }
    }

    /// The registers before the first step, or `None` if the formula cannot run in the lane.
    fn start<T: Lane>(&self, hides_scales: bool) -> Option<Vec<T>> {
        let first = |(register, content): (Register, &Content)| match content {
            Content::Constant(number) => Some(self.load::<T>(register, number, hides_scales))
                .filter(|value| value.is_known()),
            _ => Some(T::from(0)),
        };
        self.suits::<T>().then(|| self.registers.iter().enumerate().map(first).collect())?
    }
}
