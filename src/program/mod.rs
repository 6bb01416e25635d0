//! The compiler: tokens to instructions.
//!
//! It makes nodes of the tokens (`node`) and blocks of the nodes (`nesting`), cuts out function bodies
//! and settles what each word means (`resolve`), follows the stack through the rest (`flow`, by each
//! node's `effect`), finds the arms of each `?` (`choice`) and writes the code (`emit`).
//! Only blocks make a pass recurse, and their nesting has a limit.
//!
//! A [`Program`] only grows: each line at the prompt adds to it.

mod choice;
mod effect;
mod emit;
mod flow;
mod hints;
mod names;
mod nesting;
mod node;
mod resolve;

use crate::array::Value;
use crate::array::reduce::Reduction;
use crate::error::Error;
use crate::lexer::{Lexed, Slip};
use crate::ops::{Action, Control, Operator, Pitfall, Vocabulary};
use crate::source::Span;
use choice::Place;
use emit::Emitter;
use node::{Block, BlockId};

pub use effect::Effect;
pub use flow::{JointTotal, Shortage, Summary};
pub use names::{Input, Meaning, Names, Slot, TextTest};
pub use nesting::needs_blocks;

/// Where a pushed value comes from.
#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Constant(u32),
    Argument(u32),
    Variable(Slot),
}

/// One step of the machine. Addresses are indexes into [`Program::code`].
#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    Push(Operand),
    PushConstants {
        first: u32,
        count: u32,
    },
    Apply(&'static Operator),
    Store {
        slot: Slot,
        keeps: bool,
    },
    /// Stands for a reduction: moves its operands to variables, and pushes what those held as its results.
    Exchange {
        slots: [Slot; 2],
        pops: u8,
        puts: u8,
    },
    Bind {
        slot: Slot,
        routine: u32,
    },
    /// Does whatever a name now stands for. Where a function was cut out by its arity, that must
    /// still be the number of values `given`. If it is last in its routine, it takes over that frame.
    Call {
        slot: Slot,
        given: Option<u16>,
        is_last: bool,
    },
    /// Ends a routine or, outside any, the run.
    Return,
    Jump(u32),
    /// Pops a condition and runs an arm. The arms stand before it, and both go on after it.
    Branch {
        then: u32,
        otherwise: u32,
    },
    /// Ends an arm, by going to the instruction after its `Branch`.
    EndArm(u32),
    /// Pops the condition of `if`, `ifelse` or `while`, and jumps unless it holds.
    Test {
        otherwise: u32,
    },
    /// Jumps back to the condition of `while`.
    Repeat(u32),
    /// Pops the operands of a counted loop, and goes to its `Turn`.
    Begin {
        control: Control,
        turn: u32,
    },
    /// Takes the result of the innermost loop's block, and runs it again unless the loop is done.
    Turn {
        body: u32,
    },
    /// Starts a stack for the code in brackets.
    Enclose,
    /// Ends that stack, and leaves it as an array.
    Pack,
    /// Runs the block after it at each point that the solver asks for.
    Solve {
        end: u32,
    },
    /// Ends that block.
    Yield,
    Trace,
}

/// The code of a word, a function or a `name@N` loop.
#[derive(Clone, Copy, Debug)]
pub struct Routine {
    pub entry: u32,
    /// That of a function, whose result takes the place of its arguments. A word has none.
    pub arity: Option<u16>,
    /// The first of the slots that each call has to itself, and their count.
    pub locals: (u32, u32),
    meaning: Meaning,
}

impl Routine {
    /// Whether it can be called with so many values, if the call says how many.
    #[inline(always)]
    pub fn takes(&self, given: Option<u16>) -> bool {
        self.arity == given || self.arity.is_none() || given.is_none()
    }
}

/// What a word is taken for if it has no meaning.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Unknown {
    /// A mistake.
    #[default]
    Refused,
    /// A variable that the caller will set.
    Input,
    /// A column of a table, as `$1` outside a function also is.
    Column,
    /// The same, where the program runs on one row at a time.
    Cell,
    /// A name that may be defined later, and so may any built-in word.
    Later,
}

impl Unknown {
    fn has_columns(self) -> bool {
        matches!(self, Self::Column | Self::Cell)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub unknown: Unknown,
    /// Whether to report the stack after each token outside functions.
    pub traces: bool,
}

/// What [`Program::compile`] added.
#[derive(Clone, Debug)]
pub struct Compiled {
    /// Where its code starts, which is that of its functions, and where a run does.
    pub start: usize,
    pub entry: usize,
    pub summary: Summary,
    /// The first places where it pops more than it has pushed.
    pub shortages: Vec<Shortage>,
    /// The text that was read otherwise than it may have been meant.
    pub slips: Vec<(Slip, Span)>,
    /// The first place of each likely mistake in the use of a word.
    pub pitfalls: Vec<(&'static Pitfall, Span)>,
    pub joint_totals: Vec<JointTotal>,
    /// The inputs that it reads, each with its first use.
    pub inputs: Vec<(Slot, Span)>,
}

/// A reduction that was diverted, with the variables that stand for its operands and its results.
#[derive(Clone, Copy, Debug)]
pub struct Total {
    pub action: Action,
    pub slots: [Slot; 2],
    pub span: Span,
}

impl Total {
    pub fn operands(&self) -> &[Slot] {
        &self.slots[..self.action.pops()]
    }
}

#[derive(Clone, Debug)]
pub struct Program {
    pub code: Vec<Instruction>,
    /// The token that each instruction came from.
    pub spans: Vec<Span>,
    pub constants: Vec<Value>,
    pub names: Names,
    pub routines: Vec<Routine>,
    blocks: Vec<Block>,
    /// Whether any operator in it moves the elements of an array.
    pub reorders: bool,
    /// Whether any operator in it works on whole arrays.
    pub has_whole_operators: bool,
    /// Whether it has a complex literal, or a word that makes one.
    pub is_complex: bool,
}

impl Program {
    pub fn new(vocabulary: Vocabulary) -> Self {
        let names = Names::new(vocabulary);
        Self {
            code: Vec::new(),
            spans: Vec::new(),
            constants: Vec::new(),
            names,
            routines: Vec::new(),
            blocks: Vec::new(),
            reorders: false,
            is_complex: false,
            has_whole_operators: false,
        }
    }

    pub fn compile<'a>(
        &mut self,
        tokens: impl Iterator<Item = Lexed<'a>>,
        options: Options,
    ) -> Result<Compiled, Error> {
        let (start, first_constant) = (self.code.len(), self.constants.len());
        let mut nodes = node::parse(tokens, self, options)?;
        let mut literals = self.constants[first_constant..].iter().flat_map(Value::elements);
        self.is_complex |= literals.any(|number| number.imaginary().is_some());
        let resolved = resolve::resolve(&mut nodes, self, options.unknown)?;
        let flow = flow::follow(&mut nodes, &resolved, self);
        let (meanings, traces) = (&resolved.meanings, options.traces);
        let entry =
            Emitter { program: self, meanings, place: Place::Main, traces }.routine(&nodes, None);
        Ok(Compiled {
            start,
            entry,
            summary: flow.summary,
            shortages: flow.shortages,
            slips: Vec::new(),
            pitfalls: [resolved.pitfalls, flow.pitfalls].concat(),
            joint_totals: flow.joint_totals,
            inputs: resolved.inputs,
        })
    }

    /// Where the block of a word is written.
    pub fn span_of(&self, body: BlockId) -> Span {
        self.blocks[body as usize].span
    }

    /// Turns each reduction in the code from `entry` on into an exchange with a new variable. The
    /// caller can then collect the operands row by row, and supply the results afterwards.
    pub fn divert_reductions(&mut self, entry: usize) -> Vec<Total> {
        let mut diverted = Vec::new();
        for (instruction, &span) in self.code.iter_mut().zip(&self.spans).skip(entry) {
            if let Instruction::Apply(&Operator {
                action: action @ (Action::Reduce(_) | Action::Paired(_)),
                ..
            }) = *instruction
            {
                let slots =
                    [0, 1].map(|part| self.names.slot(&format!("#{}", 2 * diverted.len() + part)));
                *instruction = Instruction::Exchange {
                    slots,
                    pops: action.pops() as u8,
                    puts: action.puts() as u8,
                };
                diverted.push(Total { action, slots, span });
            }
        }
        diverted
    }

    /// Makes each read of `slot` that is only counted, in the code from `start` on, a read of a new
    /// variable. Returns that variable if there was such a read, and whether any other remains.
    pub fn divert_counts(&mut self, start: usize, slot: Slot) -> (Option<Slot>, bool) {
        let (mut counted, mut is_read, is_assigned) =
            (None, false, self.assigned_slots().contains(&slot));
        for at in start..self.code.len() {
            if !matches!(self.code[at], Instruction::Push(Operand::Variable(read)) if read == slot)
            {
                continue;
            }
            match self.code[at + 1..].iter().find(|next| !matches!(next, Instruction::Trace)) {
                Some(Instruction::Apply(Operator {
                    action: Action::Reduce(Reduction::Count),
                    ..
                })) if !is_assigned => {
                    let new = self.names.slot(&format!("#{}", self.names[slot].text));
                    (self.code[at], counted) =
                        (Instruction::Push(Operand::Variable(new)), Some(new));
                }
                _ => is_read = true,
            }
        }
        (counted, is_read)
    }

    /// Every name that running the code may give a new meaning.
    pub fn assigned_slots(&self) -> Vec<Slot> {
        fn assigned(instruction: &Instruction) -> &[Slot] {
            match instruction {
                Instruction::Store { slot, .. } | Instruction::Bind { slot, .. } => {
                    std::slice::from_ref(slot)
                }
                Instruction::Exchange { slots, pops, .. } => &slots[..usize::from(*pops)],
                _ => &[],
            }
        }
        self.code.iter().flat_map(assigned).copied().collect()
    }
}
