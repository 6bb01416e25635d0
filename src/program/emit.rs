//! Writes instructions. They keep the order of the text, so a lazy `?` is laid out as
//!
//! ```text
//! Jump to CONDITION;  THEN  EndArm;  OTHERWISE  EndArm;  CONDITION  Branch
//! ```

use std::cmp::Reverse;

use super::choice::Choice;
use super::node::{Kind, Node};
use super::{Instruction, Operand, Program};
use crate::source::Span;

/// A choice whose `Branch` is still to come, and the addresses of its `Jump` and two `EndArm`s.
struct Open {
    choice: Choice,
    jumps: Vec<usize>,
}

impl Program {
    fn write(&mut self, instruction: Instruction, span: Span) -> usize {
        self.code.push(instruction);
        self.spans.push(span);
        self.code.len() - 1
    }

    /// Writes the code of the nodes, and returns its address.
    pub(super) fn emit(&mut self, nodes: &[Node], mut choices: Vec<Choice>, traces: bool) -> usize {
        let entry = self.code.len();
        self.code.reserve(nodes.len() + 1);
        self.spans.reserve(nodes.len() + 1);
        choices.sort_by_key(|choice| (choice.then, Reverse(choice.operator)));
        let mut choices = choices.into_iter().peekable();
        let mut open: Vec<Open> = Vec::new();
        for (index, &Node { kind, span }) in nodes.iter().enumerate() {
            if let Some(Open { choice, jumps }) = open.last_mut()
                && (index == choice.otherwise || index == choice.condition)
            {
                jumps.push(self.write(Instruction::EndArm(0), span));
            }
            while let Some(choice) = choices.next_if(|choice| choice.then == index) {
                open.push(Open { choice, jumps: vec![self.write(Instruction::Jump(0), span)] });
            }
            match open.pop_if(|open| open.choice.operator == index) {
                Some(Open { jumps, .. }) => self.branch(&jumps, span),
                None => {
                    if let Some(shortcut) = self.shortcut(&nodes[index..]) {
                        self.write(shortcut, span);
                    }
                    self.instruction(kind, span);
                }
            }
            if traces {
                self.write(Instruction::Trace, span);
            }
        }
        self.write(Instruction::Return, nodes.last().map(|node| node.span).unwrap_or_default());
        entry
    }

    fn branch(&mut self, jumps: &[usize], span: Span) {
        let [then, otherwise, condition] = [0, 1, 2].map(|part| jumps[part] as u32 + 1);
        let end = self.write(Instruction::Branch { then, otherwise }, span) as u32 + 1;
        self.code[jumps[0]] = Instruction::Jump(condition);
        self.code[jumps[1]] = Instruction::EndArm(end);
        self.code[jumps[2]] = Instruction::EndArm(end);
    }

    fn instruction(&mut self, kind: Kind, span: Span) {
        let instruction = match kind {
            Kind::Constants { first, count: 1 } => Instruction::Push(Operand::Constant(first)),
            Kind::Constants { first, count } => Instruction::PushConstants { first, count },
            Kind::Argument(index) => Instruction::Push(Operand::Argument(index.into())),
            Kind::Word(slot) | Kind::Variable(slot) => Instruction::Push(Operand::Variable(slot)),
            Kind::Store { slot, keeps } => Instruction::Store { slot, keeps },
            Kind::Call { slot, arity } => {
                self.has_whole_operators |= self.names[slot]
                    .builtin
                    .is_some_and(|builtin| !builtin.action.is_elementwise());
                Instruction::Call { slot, arity, is_last: false }
            }
            Kind::Bind { slot, arity, entry } => Instruction::Bind { slot, arity, entry },
            Kind::Define { .. } => return,
            Kind::Operator(operator) | Kind::StackReduction(operator) => {
                self.has_whole_operators |= !operator.action.is_elementwise();
                Instruction::Apply(operator)
            }
        };
        self.write(instruction, span);
    }

    /// As [`Self::emit`], with all that comes last in the function made a tail call or a return.
    pub(super) fn emit_function(&mut self, nodes: &[Node], choices: Vec<Choice>) -> u32 {
        let entry = self.emit(nodes, choices, false);
        for at in (entry..self.code.len()).rev() {
            let returns = |address: usize| matches!(self.code[address], Instruction::Return);
            self.code[at] = match self.code[at] {
                Instruction::EndArm(end) if returns(end as usize) => Instruction::Return,
                Instruction::Call { slot, arity, .. } => {
                    Instruction::Call { slot, arity, is_last: returns(at + 1) }
                }
                other => other,
            };
        }
        match self.code[entry] {
            Instruction::Jump(condition) => condition,
            _ => entry as u32,
        }
    }
}
