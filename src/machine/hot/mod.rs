//! Hot code, which runs as a [`Formula`]: the body of a loop, a recursive routine, or what is done to
//! the elements of a long array or the rows of a table.
//!
//! `translate` makes the formula from the instructions as they are bound at that moment. `turns` runs
//! loops and recursion, and `arrays` runs arrays in batches. A formula has no effects until its
//! outputs are written back, so the machine can take over at any turn, call or element.

mod arrays;
mod translate;
mod turns;

use super::Machine;
use crate::formula::{Formula, Register};
use crate::program::Program;
pub use translate::Source;
use translate::Translator;
pub use turns::Sites;

/// What a program does to one row of a table.
pub struct RowFormula {
    /// Its outputs are the operands of its totals or, if it has none, the stack that it leaves.
    pub formula: Formula,
    pub inputs: Vec<(Source, Register)>,
}

impl Machine {
    /// Whether every value that a formula can hold is a real number within the limits.
    fn suits_formulas(&self) -> bool {
        self.context.admits_small() && !self.context.complex && self.masks.is_empty()
    }

    /// The code at `entry`, on a stack of so many cells. The variables of the columns must be set.
    pub fn row_formula(&self, program: &Program, entry: usize, cells: usize) -> Option<RowFormula> {
        let mut translator = self.suits_formulas().then(|| Translator::new(self, program, None))?;
        translator.seal_over(cells)?;
        translator.walk(entry, usize::MAX)?;
        let outputs = match std::mem::take(&mut translator.totals) {
            totals if totals.is_empty() => {
                translator.state.stack.iter().map(|entry| entry.register).collect::<Option<_>>()?
            }
            totals => totals,
        };
        let formula = Formula { outputs, ..translator.formula.into_inner() };
        (!formula.outputs.is_empty()).then_some(RowFormula { formula, inputs: translator.inputs })
    }
}
