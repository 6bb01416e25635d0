//! All the machine's quicker ways. Each takes the commonest cases, and leaves everything else,
//! errors included, to the general way.

mod registers;

use super::Machine;
use crate::array::Value;
use crate::error::Error;
use crate::number::Number;
use crate::ops::{Action, OnIntegers, Operator};
use crate::program::{Instruction, Program};
pub use registers::Registers;

impl Machine {
    /// Returns whether it has applied the operator.
    #[inline(always)]
    pub(super) fn apply_quickly(&mut self, operator: &Operator) -> bool {
        let context = &self.context;
        operator.quick.as_ref().filter(|_| context.admits_small()).is_some_and(|quick| {
            self.stack.merge_integers(|x, y| (quick.on_integers)(x, y, context))
                || self.stack.merge_shorts(|x, y| (quick.on_shorts)(x, y, context))
        })
    }

    /// Tries a shortcut, and returns where to go on. A condition goes straight to its `Branch`.
    #[inline(always)]
    pub(super) fn shortcut(
        &mut self,
        function: OnIntegers,
        operands: [Option<i64>; 2],
        code: &[Instruction],
        next: usize,
    ) -> usize {
        let [Some(x), Some(y)] = operands else { return next };
        let Some(result) = function(x, y, &self.context) else { return next };
        if let Instruction::Branch { then, otherwise } = code[next + 3] {
            return if result != 0 { then } else { otherwise } as usize;
        }
        self.stack.push(Number::from(result).into());
        next + 3
    }

    /// Pushes literals, and returns where to go on. A column that is reduced at once is not copied.
    pub(super) fn push_all(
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
}
