//! Exact values of any size: the algorithms on long integers, and fractions of them.

pub mod big;
pub mod census;
mod digits;
mod error;
mod gcd;
pub mod parallel;
pub mod quotient;
mod rational;
#[cfg(test)]
mod tests;

pub use error::{MathError, grouped};
pub use rational::{Rational, scale_of_sum};
