//! Numbers that are more than a real value. Each is a [`Kind`](super::value::Kind) of compound number.

pub mod complex;
pub mod measured;
