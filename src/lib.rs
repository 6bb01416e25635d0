//! An RPN calculator that keeps exact what can be exact.
//!
//! This is the library behind the `rpnc` command. Parse an [`Expression`], and evaluate it against
//! an [`Environment`] of [`Number`]s and [`Array`]s:
//!
//! ```
//! use rpnc::{Environment, Expression};
//!
//! let total: Expression = "price qty * sum".parse()?;
//! let environment = Environment::from([
//!     ("price".into(), "[1.10 2.20]".parse()?),
//!     ("qty".into(), "[3 1]".parse()?),
//! ]);
//! assert_eq!(total.evaluate(&environment)?.to_string(), "5.5");
//! # Ok::<(), rpnc::Error>(())
//! ```

mod array;
mod calendar;
#[cfg(any(test, fuzzing))]
pub mod checks;
mod cli;
mod dc;
mod dialect;
mod error;
mod expression;
mod format;
mod formula;
mod interrupt;
mod lexer;
mod machine;
mod normal;
mod number;
mod ops;
mod plot;
mod program;
mod session;
mod solve;
mod source;
mod table;

pub use array::{Array, Value};
/// The command itself, for the binary. It is not part of the library's API.
#[doc(hidden)]
pub use cli::main as run_command;
pub use error::{Error, ErrorKind};
pub use expression::{Dialect, Environment, Expression};
pub use number::Number;
