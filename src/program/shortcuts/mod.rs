//! All the quicker ways through a program that the compiler finds. None has a meaning of its own:
//! each gives what the plain instructions would, or does nothing and leaves the work to them.

mod formula;

use super::node::{Kind, Node};
use super::{Instruction, Program};
use crate::ops::Operator;
pub use formula::{Formula, Step};

impl Program {
    /// An instruction to stand before those of the first nodes, and skip them if it can.
    pub(super) fn shortcut(&self, nodes: &[Node]) -> Option<Instruction> {
        let [
            Kind::Argument(argument),
            second,
            Kind::Operator(&Operator { quick: Some(quick), .. }),
        ] = nodes.first_chunk().filter(|_| self.admits_small)?.map(|node| node.kind)
        else {
            return None;
        };
        let function = quick.on_integers;
        match second {
            Kind::Argument(other) => Some(Instruction::WithArgument { argument, other, function }),
            Kind::Constants { first, .. } => {
                let integer =
                    self.constants[first as usize].as_number()?.as_i64()?.try_into().ok()?;
                Some(Instruction::WithInteger { argument, integer, function })
            }
            _ => None,
        }
    }
}
