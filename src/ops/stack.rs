//! Rearranging the stack.

use super::Action::{Shuffle, Stack};
use super::{Operator, row};

/// A word whose effect on the stack is not fixed by its row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StackWord {
    Depth,
    Clear,
    Pick,
    Roll,
    Unpack,
}

impl StackWord {
    pub fn pops(self) -> usize {
        usize::from(!matches!(self, Self::Depth | Self::Clear))
    }
}

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
    row("dup DUP", "x", "x twice", "7 dup => 7 7",
        Shuffle(1, &[0, 0])),
    row("drop POP", "x", "nothing", "1 2 drop => 1",
        Shuffle(1, &[])),
    row("swap EXCH", "x y", "y, then x", "1 2 swap => 2 1",
        Shuffle(2, &[1, 0])),
    row("over", "x y", "x, y, then x again", "1 2 over => 1 2 1",
        Shuffle(2, &[0, 1, 0])),
    row("rot", "x y z", "y, z, then x", "1 2 3 rot => 2 3 1",
        Shuffle(3, &[1, 2, 0])),
    row("nip", "x y", "y alone", "1 2 nip => 2",
        Shuffle(2, &[1])),
    row("tuck", "x y", "y, x, then y again", "1 2 tuck => 2 1 2",
        Shuffle(2, &[1, 0, 1])),
    row("dup2", "x y", "x and y, twice", "1 2 dup2 => 1 2 1 2",
        Shuffle(2, &[0, 1, 0, 1])),
    row("pick", "n", "a copy of level n; the top is level 1", "7 8 9 3 pick => 7 8 9 7",
        Stack(StackWord::Pick)),
    row("roll", "n", "level n moved to the top; -n moves the top down to there", "7 8 9 3 roll => 8 9 7",
        Stack(StackWord::Roll)),
    row("depth", "", "how many values the stack holds", "7 8 depth => 7 8 2",
        Stack(StackWord::Depth)),
    row("clear", "", "nothing: it empties the stack", "7 8 clear 9 => 9",
        Stack(StackWord::Clear)),
];
