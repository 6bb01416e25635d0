//! The words that take blocks. The compiler lays each block out in line, between jumps.

use super::{Action, Operator, Role, row};

/// How a word runs its blocks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    If,
    IfElse,
    Times,
    For,
    While,
    Map,
    Filter,
    Fold,
    Solve,
}

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
    row("if", "cond {…}", "runs the block if cond is neither 0 nor NaN", "-4 dup 0 < { neg } if => 4",
        Action::Control(Control::If)),
    row("ifelse", "cond {…} {…}", "runs the first block if cond is neither 0 nor NaN, else the second", "0 { 1 } { 2 } ifelse => 2",
        Action::Control(Control::IfElse)),
    row("times", "n {…}", "runs the block n times", "1 10 { 2 * } times => 1024",
        Action::Control(Control::Times)),
    row("for", "a b {…}", "runs the block with a, a+1, ... b pushed", "0 1 100 { + } for => 5050",
        Action::Control(Control::For)),
    row("while", "{cond} {…}", "runs the second block for as long as the first holds", "1 { dup 99 < } { 3 * } while => 243",
        Action::Control(Control::While)),
    row("map", "array {…}", "each element replaced by what the block makes of it", "[1 2 3] { dup * } map => [1 4 9]",
        Action::Control(Control::Map)),
    row("filter", "array {cond}", "the elements for which the block holds", "[1 2 3] { 2 mod } filter => [1 3]",
        Action::Control(Control::Filter)).with_role(Role::Reorders),
    row("fold", "array start {…}", "start, joined with each element in turn by the block", "[1 2 3] 0 { swap 10 * + } fold => 123",
        Action::Control(Control::Fold)),
    row("solve", "a b {…}", "a root: an x from a to b at which the block gives 0", "0 2 { sqr 2 sub } solve => 1.4142135623730951",
        Action::Control(Control::Solve)),
];

impl Control {
    pub fn blocks(self) -> usize {
        if matches!(self, Self::IfElse | Self::While) { 2 } else { 1 }
    }

    /// The values that it takes before its blocks run.
    pub fn pops(self) -> usize {
        match self {
            Self::While => 0,
            Self::If | Self::IfElse | Self::Times | Self::Map | Self::Filter => 1,
            Self::For | Self::Fold | Self::Solve => 2,
        }
    }

    /// Whether its block runs on a stack of its own, and so the word leaves just one value.
    pub fn encloses(self) -> bool {
        matches!(self, Self::Map | Self::Filter | Self::Fold | Self::Solve)
    }

    pub fn operator(self) -> &'static Operator {
        &ROWS[self as usize]
    }
}
