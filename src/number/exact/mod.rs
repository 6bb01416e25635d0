//! Exact values of any size: the algorithms on long integers, and fractions of them.

pub mod big;
mod decimal;
mod gcd;
pub mod held;
pub mod parallel;
pub mod quotient;
pub mod rational;
#[cfg(test)]
mod tests;
