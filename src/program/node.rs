//! Nodes: tokens with their text traded for slots and constants.

use super::nesting::Nesting;
use super::{Names, Options, Program, Slot, TextTest};
use crate::error::{Error, Fault, MAX_VALUES};
use crate::lexer::{Lexed, Token};
use crate::ops::{Control, Operator, Role};
use crate::source::Span;

/// The place of a [`Block`] in its program.
pub type BlockId = u32;

/// The code between braces or brackets.
#[derive(Clone, Debug, Default)]
pub struct Block {
    pub nodes: Vec<Node>,
    pub span: Span,
    /// The first of the slots that are its own, and their count, if it is the body of a word.
    pub locals: (u32, u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// Literals in a row. A million piped numbers are one node.
    Constants {
        first: u32,
        count: u32,
    },
    Argument(u16),
    Store {
        slot: Slot,
        keeps: bool,
    },
    /// A name that is not resolved yet or, in a block, is looked up each time that it runs.
    Word(Slot),
    /// Until its body is cut out.
    Define {
        slot: Slot,
        arity: u16,
        loops: bool,
    },
    Operator(&'static Operator),
    /// A reduction that is not known to have an array, and so may take the whole stack.
    StackReduction(&'static Operator),
    Variable(Slot),
    Call {
        slot: Slot,
        arity: u16,
    },
    /// A word's definition, until its body is compiled.
    DefineWord {
        slot: Slot,
        body: BlockId,
    },
    Bind {
        slot: Slot,
        routine: u32,
    },
    /// A word with its blocks. A second one has the next id.
    Control {
        control: Control,
        first: BlockId,
    },
    /// Code in square brackets.
    Array(BlockId),
}

impl Kind {
    /// The blocks that run where the node stands.
    pub fn blocks(self) -> std::ops::Range<usize> {
        match self {
            Self::Control { control, first } => first as usize..first as usize + control.blocks(),
            Self::Array(block) => block as usize..block as usize + 1,
            _ => 0..0,
        }
    }
}

impl Program {
    /// Whether a test holds for a node, or for any in the blocks that run where it stands.
    pub(super) fn any_within(&self, node: Node, test: &mut impl FnMut(Kind) -> bool) -> bool {
        let mut inner = self.blocks[node.kind.blocks()].iter().flat_map(|block| &block.nodes);
        test(node.kind) || inner.any(|&node| self.any_within(node, test))
    }

    /// The whole number that a literal pushes so many places below the top, if `nodes` end in one.
    pub(super) fn literal(&self, nodes: &[Node], mut below: u32) -> Option<i64> {
        for node in nodes.iter().rev() {
            let Kind::Constants { first, count } = node.kind else { break };
            if below < count {
                return self.constants[(first + count - 1 - below) as usize].as_number()?.to_i64();
            }
            below -= count;
        }
        None
    }
}

pub fn parse<'a>(
    mut tokens: impl Iterator<Item = Lexed<'a>>,
    program: &mut Program,
    options: Options,
) -> Result<Vec<Node>, Error> {
    let (mut nodes, mut nesting) = (Vec::<Node>::new(), Nesting::default());
    let mut has_structure = false;
    while let Some(token) = tokens.next() {
        let (token, mut span) = token?;
        if nesting.takes(&token, span, &mut nodes, program)? {
            continue;
        }
        let (names, first) = (&mut program.names, program.constants.len() as u32);
        let kind = match token {
            Token::Literal(value) => {
                program.constants.push(value);
                Kind::Constants { first, count: 1 }
            }
            Token::Literals(mut values) => {
                let count = values.len() as u32;
                // The longer vector stays where it is.
                if values.len() > program.constants.len() {
                    values.splice(..0, std::mem::take(&mut program.constants));
                    program.constants = values;
                } else {
                    program.constants.append(&mut values);
                }
                Kind::Constants { first, count }
            }
            Token::Word(word) => {
                let slot = names.slot(&word);
                has_structure |=
                    names[slot].builtin.is_some_and(|builtin| builtin.role == Role::Choice);
                Kind::Word(slot)
            }
            Token::Column(name) => Kind::Word(names.slot(&format!("${{{name}}}"))),
            Token::Text(text) => {
                let slot;
                (slot, span) =
                    text_test(nodes.pop(), text, span, tokens.next().transpose()?, names)?;
                Kind::Word(slot)
            }
            Token::Argument(index) => Kind::Argument(index as u16),
            Token::Open(_) | Token::Close(_) => continue,
            Token::Store { name, keeps } => Kind::Store { slot: names.slot(&name), keeps },
            Token::Define { name, arity, loops } => {
                has_structure = true;
                Kind::Define { slot: names.slot(&name), arity: arity as u16, loops }
            }
        };
        match (nodes.last_mut(), kind) {
            (
                Some(Node { kind: Kind::Constants { count, .. }, span: run }),
                Kind::Constants { count: more, .. },
            ) if !options.traces => {
                (*count, *run) = (*count + more, run.to(span));
                if *count as usize > MAX_VALUES {
                    return Err(Fault::TooManyValues.at(span));
                }
            }
            _ => nodes.push(Node { kind, span }),
        }
    }
    nesting.finish()?;
    Ok(if has_structure { nodes.into_iter().flat_map(one_by_one).collect() } else { nodes })
}

/// Makes one name of `COLUMN "text" ==`, whose value the table supplies.
fn text_test(
    before: Option<Node>,
    text: String,
    span: Span,
    after: Option<(Token, Span)>,
    names: &mut Names,
) -> Result<(Slot, Span), Error> {
    let column = before.and_then(|node| match node.kind {
        Kind::Word(slot) if names[slot].test.is_none() => {
            Some((names[slot].text.clone(), node.span))
        }
        Kind::Argument(position) => Some((format!("${position}"), node.span)),
        _ => None,
    });
    let comparison = after.and_then(|(token, span)| match token {
        Token::Word(word) => Some((names.vocabulary.find(&word)?.name(), span)),
        _ => None,
    });
    let (Some((column, first)), Some((sign @ ("==" | "!="), last))) = (column, comparison) else {
        let fault = Fault::syntax("a text can only be compared with a column of a table");
        return Err(fault
            .at(span)
            .with_hint(r#"write COLUMN "text" == or COLUMN "text" !="#.to_owned()));
    };
    let slot = names.slot(&format!("{column} {text:?} {sign}"));
    names[slot].test = Some(TextTest { column, text, is_equal: sign == "==" });
    Ok((slot, first.to(last)))
}

/// A run of literals as a node each, since a body or an arm may start between any two.
pub fn one_by_one(node: Node) -> impl Iterator<Item = Node> {
    let count = if let Kind::Constants { count, .. } = node.kind { count } else { 1 };
    (0..count).map(move |index| match node.kind {
        Kind::Constants { first, .. } => {
            Node { kind: Kind::Constants { first: first + index, count: 1 }, ..node }
        }
        _ => node,
    })
}
