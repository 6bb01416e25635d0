//! Writes instructions. They keep the order of the text, so a block stands in line between jumps,
//! and a lazy `?` is laid out as
//!
//! ```text
//! Jump to CONDITION;  THEN  EndArm;  OTHERWISE  EndArm;  CONDITION  Branch
//! ```

use std::cmp::Reverse;

use super::choice::{self, Choice, Place};
use super::node::{BlockId, Kind, Node};
use super::{Instruction, Meaning, Operand, Program, Slot};
use crate::ops::{Control, Role};
use crate::source::Span;

/// A choice whose `Branch` is still to come, and the addresses of its `Jump` and two `EndArm`s.
struct Open {
    choice: Choice,
    jumps: Vec<usize>,
}

pub struct Emitter<'a> {
    pub program: &'a mut Program,
    /// What each name will mean when the code runs.
    pub meanings: &'a [Option<Meaning>],
    pub place: Place,
    pub traces: bool,
}

impl Emitter<'_> {
    fn write(&mut self, instruction: Instruction, span: Span) -> usize {
        self.program.code.push(instruction);
        self.program.spans.push(span);
        self.program.code.len() - 1
    }

    /// The address of the next instruction.
    fn here(&self) -> u32 {
        self.program.code.len() as u32
    }

    /// Writes the code of a whole program, function or word, and returns its address. A loop brings
    /// the choice that it is made of.
    pub fn routine(&mut self, nodes: &[Node], of_loop: Option<Choice>) -> usize {
        let entry = self.program.code.len();
        self.program.code.reserve(nodes.len() + 1);
        self.program.spans.reserve(nodes.len() + 1);
        let searched = &nodes[..nodes.len() - usize::from(of_loop.is_some())];
        let mut choices = choice::find(searched, self.place, self.program, self.meanings);
        choices.extend(of_loop);
        self.nodes(nodes, choices);
        self.write(Instruction::Return, nodes.last().map(|node| node.span).unwrap_or_default());
        if self.place == Place::Main {
            return entry;
        }
        self.mark_tail_calls(entry);
        match self.program.code[entry] {
            Instruction::Jump(condition) => condition as usize,
            _ => entry,
        }
    }

    fn nodes(&mut self, nodes: &[Node], mut choices: Vec<Choice>) {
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
                None => self.instruction(kind, span),
            }
            if self.traces {
                self.write(Instruction::Trace, span);
            }
        }
    }

    fn block(&mut self, block: BlockId, is_enclosed: bool) {
        let nodes = self.program.blocks[block as usize].nodes.clone();
        let outer = self.place;
        if outer == Place::Main || is_enclosed {
            self.place = Place::Block;
        }
        self.nodes(&nodes, choice::find(&nodes, self.place, self.program, self.meanings));
        self.place = outer;
    }

    fn branch(&mut self, jumps: &[usize], span: Span) {
        let [then, otherwise, condition] = [0, 1, 2].map(|part| jumps[part] as u32 + 1);
        let end = self.write(Instruction::Branch { then, otherwise }, span) as u32 + 1;
        self.program.code[jumps[0]] = Instruction::Jump(condition);
        self.program.code[jumps[1]] = Instruction::EndArm(end);
        self.program.code[jumps[2]] = Instruction::EndArm(end);
    }

    fn instruction(&mut self, kind: Kind, span: Span) {
        let instruction = match kind {
            Kind::Constants { first, count: 1 } => Instruction::Push(Operand::Constant(first)),
            Kind::Constants { first, count } => Instruction::PushConstants { first, count },
            Kind::Argument(index) => Instruction::Push(Operand::Argument(index.into())),
            Kind::Variable(slot) => Instruction::Push(Operand::Variable(slot)),
            Kind::Store { slot, keeps } => Instruction::Store { slot, keeps },
            Kind::Word(slot) => self.call(slot, None),
            Kind::Call { slot, arity } => self.call(slot, Some(arity)),
            Kind::Bind { slot, routine } => Instruction::Bind { slot, routine },
            Kind::Define { .. } | Kind::DefineWord { .. } => return,
            Kind::Operator(operator) | Kind::StackReduction(operator) => {
                self.program.has_whole_operators |= !operator.action.is_elementwise();
                self.program.reorders |= operator.role == Role::Reorders;
                self.program.is_complex |= operator.role == Role::MakesComplex;
                Instruction::Apply(operator)
            }
            Kind::Array(block) => {
                self.program.has_whole_operators = true;
                self.write(Instruction::Enclose, span);
                self.block(block, true);
                Instruction::Pack
            }
            Kind::Control { control, first } => return self.control(control, first, span),
        };
        self.write(instruction, span);
    }

    fn call(&mut self, slot: Slot, given: Option<u16>) -> Instruction {
        let builtin = self.program.names[slot].builtin;
        self.program.has_whole_operators |= builtin.is_some_and(|row| !row.action.is_elementwise());
        let is_builtin = self.meanings.get(slot.index()).is_none_or(Option::is_none);
        self.program.is_complex |=
            is_builtin && builtin.is_some_and(|row| row.role == Role::MakesComplex);
        Instruction::Call { slot, given, is_last: false }
    }

    /// Each word starts with one instruction that jumps forwards, which is written last.
    fn control(&mut self, control: Control, first: BlockId, span: Span) {
        self.program.has_whole_operators |= control.encloses();
        self.program.reorders |= control.operator().role == Role::Reorders;
        let top = self.here();
        if control == Control::While {
            self.block(first, false);
        }
        let opening = self.write(Instruction::Jump(0), span);
        // A trace of `solve` would be of the precision, and not of the program.
        let traces = self.traces;
        self.traces &= control != Control::Solve;
        self.block(first + u32::from(control == Control::While), control.encloses());
        self.traces = traces;
        self.program.code[opening] = match control {
            Control::If => Instruction::Test { otherwise: self.here() },
            Control::IfElse => {
                let skip = self.write(Instruction::Jump(0), span);
                self.block(first + 1, false);
                self.program.code[skip] = Instruction::Jump(self.here());
                Instruction::Test { otherwise: skip as u32 + 1 }
            }
            Control::While => Instruction::Test {
                otherwise: self.write(Instruction::Repeat(top), span) as u32 + 1,
            },
            Control::Solve => {
                Instruction::Solve { end: self.write(Instruction::Yield, span) as u32 + 1 }
            }
            _ => {
                let turn = self.write(Instruction::Turn { body: opening as u32 + 1 }, span) as u32;
                Instruction::Begin { control, turn }
            }
        };
    }

    /// Makes all that comes last in a routine a tail call or a return.
    fn mark_tail_calls(&mut self, entry: usize) {
        let code = &mut self.program.code;
        for at in (entry..code.len()).rev() {
            let returns = |address: usize| matches!(code[address], Instruction::Return);
            code[at] = match code[at] {
                Instruction::EndArm(end) | Instruction::Jump(end) if returns(end as usize) => {
                    Instruction::Return
                }
                Instruction::Call { slot, given, .. } => {
                    Instruction::Call { slot, given, is_last: returns(at + 1) }
                }
                other => other,
            };
        }
    }
}
