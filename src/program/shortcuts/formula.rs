//! A program with no calls or choices as a list of steps, with its stack and variables resolved.

use std::collections::HashMap;

use crate::array::Value;
use crate::number::{Context, Number};
use crate::ops::{Action, Operator, Role};
use crate::program::{Instruction, Operand, Program, Slot};

/// A longer program is seldom a formula for each row.
const MOST_STEPS: usize = 200;

/// Each step gives one value, which later steps name by its index.
#[derive(Clone, Debug)]
pub enum Step {
    /// The input of this index.
    Input(usize),
    Constant(Number),
    /// An operator of one operand has it twice.
    Apply(&'static Operator, [usize; 2]),
}

#[derive(Clone, Debug, Default)]
pub struct Formula {
    pub steps: Vec<Step>,
    /// The operands of its diverted reductions or, if it has none, the stack that it leaves.
    pub outputs: Vec<usize>,
}

/// A step, or `None` for what is computed from a total, which no row knows.
type Place = Option<usize>;

impl Formula {
    fn push(&mut self, step: Step) -> Place {
        self.steps.push(step);
        Some(self.steps.len() - 1)
    }

    fn constant(&mut self, value: &Value) -> Option<Place> {
        Some(self.push(Step::Constant(value.as_number()?.clone())))
    }

    fn apply(
        &mut self,
        operator: &'static Operator,
        stack: &mut Vec<Place>,
        context: &Context,
    ) -> Option<()> {
        let operands = stack.split_off(stack.len().checked_sub(operator.action.pops())?);
        match (operator.action, &operands[..]) {
            (Action::Shuffle(_, order), _) => {
                stack.extend(order.iter().map(|&index| operands[index]))
            }
            _ if operator.role == Role::Random => return None,
            (Action::Constant(function), _) => {
                stack.push(self.constant(&function(context).ok()?.into())?)
            }
            _ if operands.contains(&None) => stack.extend(vec![None; operator.action.puts()]),
            (Action::Unary(_), &[x]) => stack.push(self.push(Step::Apply(operator, [x?, x?]))),
            (Action::Binary(_), &[x, y]) => stack.push(self.push(Step::Apply(operator, [x?, y?]))),
            _ => return None,
        }
        Some(())
    }
}

impl Program {
    /// The code at `entry` as a formula of some variables. `known` gives the values of the others.
    pub fn formula<'a>(
        &self,
        entry: usize,
        inputs: impl Iterator<Item = Slot>,
        known: impl Fn(Slot) -> Option<&'a Value>,
        context: &Context,
    ) -> Option<Formula> {
        let (mut formula, mut stack) = (Formula::default(), Vec::new());
        let mut variables: HashMap<_, _> = inputs
            .enumerate()
            .map(|(index, slot)| (slot.index(), formula.push(Step::Input(index))))
            .collect();
        for &instruction in self.code[entry..].iter().take(MOST_STEPS) {
            match instruction {
                Instruction::Push(Operand::Variable(slot)) => {
                    stack.push(match variables.get(&slot.index()) {
                        Some(&place) => place,
                        None => formula.constant(known(slot)?)?,
                    })
                }
                Instruction::Push(Operand::Constant(index)) => {
                    stack.push(formula.constant(&self.constants[index as usize])?)
                }
                Instruction::PushConstants { first, count } => {
                    for value in &self.constants[first as usize..][..count as usize] {
                        stack.push(formula.constant(value)?);
                    }
                }
                Instruction::Apply(operator) => formula.apply(operator, &mut stack, context)?,
                Instruction::Store { slot, keeps } => {
                    variables.insert(slot.index(), *stack.last()?);
                    stack.truncate(stack.len() - usize::from(!keeps));
                }
                Instruction::Exchange(_) => formula.outputs.push(stack.last_mut()?.take()?),
                Instruction::Return => {
                    if formula.outputs.is_empty() {
                        formula.outputs = stack.into_iter().collect::<Option<_>>()?;
                    }
                    return (self.admits_small && !formula.outputs.is_empty()).then_some(formula);
                }
                _ => return None,
            }
        }
        None
    }
}
