//! How an inexact value becomes true digits and true decisions.
//!
//! A program runs in a `pass` at one precision. Whatever it must decide about a ball goes through
//! `ties`, which notes a guess where the bounds leave the answer open. `effort` then runs it again at a
//! higher precision, which is Ziv's strategy. docs/how-it-works.md follows one program through this.

mod context;
pub mod effort;
mod estimated;
mod operations;
mod pass;
mod rounding;
mod simple;
#[cfg(test)]
mod tests;
mod ties;

pub use context::{Clock, Context, Conventions, DEFAULT_MAX_DIGITS, DateOrder, Sizes};
pub use estimated::Term;
pub use pass::{Cost, Pass};
pub use rounding::Grid;
pub use simple::{Engineering, simplest_within};
