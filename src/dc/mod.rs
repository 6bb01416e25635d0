//! dc: one interpreter, which runs the language of GNU's dc or of BSD's. What belongs to one of them
//! alone is in its folder.
//!
//! It has numbers and a machine of its own, since dc truncates where rpnc is exact. Only the
//! big-integer algorithms and the limits are shared.

mod bsd;
mod command;
mod decimal;
mod gnu;
mod input;
mod interpreter;
mod operations;
mod radix;
mod value;

pub use bsd::BsdSettings;
pub use input::Console;
pub use interpreter::{Flow, Interpreter, Offence, Settings};
