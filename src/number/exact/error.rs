//! What arithmetic can refuse. These errors have no position; the machine adds one.

use std::fmt::Display;

use thiserror::Error;

/// Why an operation on numbers has no result.
#[derive(Clone, Copy, Debug, Error, PartialEq)]
pub enum MathError {
    #[error("division by zero")]
    DivisionByZero { ieee: f64 },
    #[error("the argument is at a pole, where the function is infinite")]
    Pole { ieee: f64 },
    #[error("outside the domain: {0}")]
    Domain(&'static str),
    #[error("no root was found: {0}")]
    NoRoot(&'static str),
    #[error("the operand must be an integer")]
    NotInteger,
    #[error("{0}")]
    Operand(&'static str),
    #[error("the operand must be real, not complex")]
    NotReal,
    #[error("the function has no derivative here, so the uncertainty has no first-order value")]
    NoSlope,
    #[error("the number would pass the limit of {} digits (--max-digits)", grouped(.0))]
    TooManyDigits(u64),
    #[error("too many digits are held at once: the limit is {}", grouped(.0))]
    TooManyHeld(u64),
    #[error("too much work: the limit is {0}")]
    TooMuchWork(&'static str),
    /// The pass is given up for a better one. No user sees this.
    #[error("the computation was abandoned")]
    Abandoned,
}

impl MathError {
    /// The value that IEEE 754 gives in place of this error, if it has one.
    pub fn ieee_value(self) -> Option<f64> {
        match self {
            Self::DivisionByZero { ieee } | Self::Pole { ieee } => Some(ieee),
            Self::Domain(_) => Some(f64::NAN),
            _ => None,
        }
    }
}

/// A count with commas between its thousands, as limits are written in messages.
pub fn grouped(count: impl Display) -> String {
    let mut text = count.to_string();
    for index in (1..text.len()).rev().skip(2).step_by(3) {
        text.insert(index, ',');
    }
    text
}
