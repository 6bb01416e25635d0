//! The leading decimal digits of a value, as C and Rust print a double, but at any magnitude.

use std::io::{Cursor, Write};

use crate::number::{Ball, literal};

/// The value `units · 10^exponent`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Digits {
    pub units: i64,
    pub exponent: i64,
}

impl Digits {
    /// The value, rounded to a double and then to `count` significant digits, at most 17.
    pub fn rounded(value: &Ball, count: usize) -> Self {
        if value.is_zero() {
            return Self { units: 0, exponent: 0 };
        }
        if let Some(double) = Some(value.to_nearest_f64()).filter(|double| double.is_normal()) {
            return Self::from_scientific(&format!("{double:.*e}", count - 1));
        }
        let mut exponent = libm::floor(value.log10() - 1e-6) as i64 + 1 - count as i64;
        loop {
            let units = value
                .nearest_double()
                .times_power(10, -exponent)
                .nearest_integer()
                .try_into()
                .unwrap_or(i64::MAX);
            if units.abs() < 10i64.pow(count as u32) {
                return Self { units, exponent };
            }
            exponent += 1;
        }
    }

    /// The fewest digits that read back as the same 53 bits.
    pub fn shortest(value: &Ball) -> Self {
        if let Some(double) = Some(value.to_nearest_f64()).filter(|double| double.is_normal()) {
            return Self::of_double(double);
        }
        let reads_back =
            |digits: &Self| (digits.trimmed().to_double() - value.nearest_double()).is_zero();
        let short = (15..17).map(|count| Self::rounded(value, count)).find(reads_back);
        short.unwrap_or_else(|| Self::rounded(value, 17)).trimmed()
    }

    /// The same for a normal double, with no allocation.
    pub fn of_double(double: f64) -> Self {
        let mut text = Cursor::new([0; 32]);
        _ = write!(text, "{double:e}");
        let written = &text.get_ref()[..text.position() as usize];
        Self::from_scientific(str::from_utf8(written).unwrap_or_default())
    }

    /// Reads what Rust's `{:e}` writes.
    fn from_scientific(text: &str) -> Self {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i64);
        let digits = mantissa.bytes().filter(u8::is_ascii_digit);
        let units = digits.fold(0, |units, digit| units * 10 + i64::from(digit - b'0'));
        Self {
            units: if text.starts_with('-') { -units } else { units },
            exponent: exponent.parse::<i64>().unwrap_or(0) - places,
        }
    }

    /// The same value with no trailing zeros.
    pub fn trimmed(mut self) -> Self {
        while self.units != 0 && self.units % 10 == 0 {
            self = Self { units: self.units / 10, exponent: self.exponent + 1 };
        }
        self
    }

    /// The value times `10^tens`.
    pub fn shifted(self, tens: i64) -> Self {
        Self { exponent: self.exponent + tens, ..self }
    }

    /// The power of ten of the first digit.
    pub fn leading_exponent(self) -> i64 {
        self.exponent + i64::from(self.units.unsigned_abs().checked_ilog10().unwrap_or(0))
    }

    /// The nearest value with 53 bits, as a literal reads it.
    pub fn to_double(self) -> Ball {
        literal::nearest_double(self.units, self.exponent)
    }
}
