//! GNU dc 1.4.1, as its manual describes it and as it is seen to behave.
//!
//! It has numbers and a machine of its own, since dc truncates where rpnc is exact. Only the
//! big-integer algorithms and the limits are shared.

mod command;
mod decimal;
mod interpreter;
mod operations;
mod radix;
mod value;

pub use interpreter::{Console, Flow, Interpreter, Settings};
