//! Matches braces and brackets, and gives each block to the word or the name after it.

use std::collections::BTreeMap;

use super::node::{Block, BlockId, Kind, Node, one_by_one};
use super::{Program, Slot};
use crate::error::{Error, Fault, MAX_NESTING};
use crate::lexer::{Bracket, Token};
use crate::ops::{Action, Control};
use crate::source::Span;

/// A brace or a bracket that is not closed yet, with the code around it as far as that was read.
struct Open {
    bracket: Bracket,
    span: Span,
    nodes: Vec<Node>,
    waiting: Vec<Block>,
}

#[derive(Default)]
pub struct Nesting {
    open: Vec<Open>,
    /// The blocks that have closed, and wait for their word.
    waiting: Vec<Block>,
}

impl Nesting {
    /// Returns whether the token was one of nesting. `nodes` is the innermost code so far.
    #[inline]
    pub fn takes(
        &mut self,
        token: &Token,
        span: Span,
        nodes: &mut Vec<Node>,
        program: &mut Program,
    ) -> Result<bool, Error> {
        match *token {
            _ if !self.waiting.is_empty() && *token != Token::Open(Bracket::Curly) => {
                nodes.push(Node { kind: self.hand_over(token, span, program)?, span })
            }
            Token::Open(_) if self.open.len() == MAX_NESTING => {
                return Err(Fault::TooMuchNesting.at(span));
            }
            Token::Open(bracket) => {
                let (nodes, waiting) = (std::mem::take(nodes), std::mem::take(&mut self.waiting));
                self.open.push(Open { bracket, span, nodes, waiting });
            }
            Token::Close(bracket) => self.close(bracket, span, nodes, program)?,
            Token::Define { .. } if !self.open.is_empty() => {
                let hint = "define it before the block, or make it a word: `{ dup * } =square`";
                let fault = Fault::syntax("a function cannot be defined in a block or in brackets");
                return Err(fault.at(span).with_hint(hint.to_owned()));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn close(
        &mut self,
        bracket: Bracket,
        span: Span,
        nodes: &mut Vec<Node>,
        program: &mut Program,
    ) -> Result<(), Error> {
        let Some(open) = self.open.pop_if(|open| open.bracket == bracket) else {
            let message = match (self.open.is_empty(), bracket) {
                (true, Bracket::Curly) => "this `}` closes no block",
                (true, Bracket::Square) => "this `]` closes no array",
                (false, Bracket::Curly) => "a `]` was expected before this `}`",
                (false, Bracket::Square) => "a `}` was expected before this `]`",
            };
            return Err(Fault::syntax(message).at(span));
        };
        let inner = std::mem::replace(nodes, open.nodes).into_iter().flat_map(one_by_one).collect();
        let block = Block { nodes: inner, span: open.span.to(span), ..Block::default() };
        self.waiting = open.waiting;
        match bracket {
            Bracket::Curly => self.waiting.push(block),
            Bracket::Square => {
                nodes.push(Node {
                    kind: Kind::Array(program.blocks.len() as BlockId),
                    span: block.span,
                });
                program.blocks.push(block);
            }
        }
        Ok(())
    }

    /// The node of the token after some blocks. Nothing but a word for blocks could be meant there,
    /// so no name of the user's hides one.
    fn hand_over(
        &mut self,
        token: &Token,
        span: Span,
        program: &mut Program,
    ) -> Result<Kind, Error> {
        let (first, count) = (program.blocks.len() as BlockId, self.waiting.len());
        let action = match token {
            Token::Word(word) => program.names.vocabulary.find(word).map(|row| row.action),
            _ => None,
        };
        let kind = match (token, action) {
            (Token::Store { name, keeps: false }, _) if count == 1 => {
                Kind::DefineWord { slot: program.names.slot(name), body: first }
            }
            (_, Some(Action::Control(control))) if control.blocks() == count => {
                Kind::Control { control, first }
            }
            (_, Some(Action::Control(control))) => return Err(needs_blocks(control, span)),
            _ => return Err(self.stray()),
        };
        program.blocks.append(&mut self.waiting);
        if let Kind::DefineWord { body, .. } = kind {
            localise(body, program);
        }
        Ok(kind)
    }

    fn stray(&self) -> Error {
        let expected = match self.waiting.len() {
            1 => {
                "this block must be followed by `=name`, or by a word that takes one, \
                  such as `if`, `for` or `map`"
            }
            2 => "these two blocks must be followed by `ifelse` or `while`",
            _ => "no word takes more than two blocks",
        };
        let span = self.waiting.iter().map(|block| block.span).reduce(Span::to).unwrap_or_default();
        let hint = "a block is no value: `{ dup * } =sq` names one, and `[1 2 3]` is an array";
        Fault::syntax(expected).at(span).with_hint(hint.to_owned())
    }

    pub fn finish(self) -> Result<(), Error> {
        match self.open.last() {
            Some(Open { bracket: Bracket::Curly, span, .. }) => Err(Fault::OpenBlock.at(*span)),
            Some(open) => Err(Fault::syntax("this `[` is never closed").at(open.span)),
            None if self.waiting.is_empty() => Ok(()),
            None => Err(self.stray()),
        }
    }
}

/// The error for a word that has too few blocks before it, or too many.
pub fn needs_blocks(control: Control, span: Span) -> Error {
    let operator = control.operator();
    let (name, count) = (operator.name(), ["one block", "two blocks"][control.blocks() - 1]);
    let example = operator.example.split(" => ").next().unwrap_or_default();
    Fault::Syntax(format!("`{name}` needs {count} right before it"))
        .at(span)
        .with_hint(format!("write `{} {name}`, as in `{example}`", operator.operands))
}

/// Gives each name that a word stores a slot of its own. Words within it have had theirs, so they
/// see the rest of its names, and no other code does.
fn localise(body: BlockId, program: &mut Program) {
    let mut locals = BTreeMap::new();
    for node in &program.blocks[body as usize].nodes {
        program.any_within(*node, &mut |kind| {
            if let Kind::Store { slot, .. } | Kind::DefineWord { slot, .. } = kind {
                locals.insert(slot, slot);
            }
            false
        });
    }
    program.blocks[body as usize].locals = (program.names.count() as u32, locals.len() as u32);
    locals.values_mut().for_each(|slot| *slot = program.names.local(*slot));
    let mut unvisited = vec![body as usize];
    let rename = |slot: &mut Slot| *slot = locals.get(slot).copied().unwrap_or(*slot);
    while let Some(block) = unvisited.pop() {
        for Node { kind, .. } in &mut program.blocks[block].nodes {
            match kind {
                Kind::Word(slot) | Kind::Store { slot, .. } => rename(slot),
                Kind::DefineWord { slot, body } => {
                    rename(slot);
                    unvisited.push(*body as usize);
                }
                _ => unvisited.extend(kind.blocks()),
            }
        }
    }
}
