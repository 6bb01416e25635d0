//! Numbers that are exact where they can be, and have proven bounds where they cannot.
//!
//! The folders are floors, and each imports only those below it:
//!
//! | floor | holds |
//! |---|---|
//! | `literal` | reading numbers from text |
//! | `kinds` | numbers that are more than a real value: measured and complex ones |
//! | `functions` | the functions of math.h and others, each with its domain and its exact cases |
//! | `precision` | decisions on inexact values, and when to compute again with more digits |
//! | `value` | the [`Number`]: an exact part plus a ball, and its four operations |
//! | `ball` | ball arithmetic: a midpoint and a radius that holds the true value |
//! | `exact` | integers and fractions of any size |

mod ball;
mod exact;
pub mod functions;
pub mod kinds;
pub mod literal;
mod precision;
mod value;

pub use ball::{Ball, Bound, DoubleDoubleBall, two_sum};
pub use exact::census::{Counted, bits as held_bits};
pub use exact::{MathError, Rational, big, grouped, parallel};
pub use precision::{
    Clock, Context, Conventions, Cost, DEFAULT_MAX_DIGITS, DateOrder, Engineering, Grid, Pass,
    Sizes, Term, effort, simplest_within,
};
pub use value::{MathResult, Number, POWERS_OF_TEN, Rounding, Short, WideDecimal};
