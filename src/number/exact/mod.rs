//! Exact values of any size: the algorithms on long integers, and fractions of them.

pub mod big;
pub mod parallel;
pub mod rational;
