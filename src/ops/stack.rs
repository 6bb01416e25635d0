//! Rearranging the stack.

use super::Action::Shuffle;
use super::{Operator, row};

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
];
