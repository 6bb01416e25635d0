//! Ball arithmetic, as in Arb: real numbers between proven bounds, at any precision.
//!
//! A [`Ball`] is a midpoint and a radius, and every operation gives a ball that holds the true
//! result for each value in its operands. A formula of such operations is therefore right as it
//! stands. Only the ends of series, and the step from a midpoint to its whole ball, need an argument,
//! and it stands beside each.
//!
//! The midpoint is computed however wide the ball is, so it stays the best guess. Nothing here
//! knows of programs, decides a tie, or fails: what cannot be bounded has an infinite radius.

mod arithmetic;
pub mod bessel;
mod bound;
mod circular;
pub mod constants;
mod double_double;
pub mod erf;
mod exponential;
mod fixed_point;
pub mod gamma;
mod newton;
mod point;
mod series;
#[cfg(test)]
mod tests;

pub use arithmetic::{Ball, INLINE_BITS};
pub use bound::Bound;
pub use double_double::{DoubleDoubleBall, two_sum};
pub use point::{Argument, Point};
