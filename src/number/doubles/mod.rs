//! Doubles with no limit on their exponent, and their decimal digits. Estimates and the formats
//! that show a double use them. No result is computed in them.

pub mod digits;
pub mod wide;
