//! Values to text. Every format but JSON is ASCII that reads back as a literal.

mod decimal;
mod mixed;
mod raw;

use std::fmt;
use std::io::{self, Write};

use crate::array::{Array, Value};
use crate::error::Fault;
use crate::number::digits::Digits;
use crate::number::{Number, big};
use crate::source::excerpt;
pub use decimal::scientific;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Format {
    /// `(0 +2/3)`, a tab, `# 0.666667`
    #[default]
    Mixed,
    Decimal,
    Places(u32),
    Raw,
    Fraction,
    /// The number of bits in a digit: 1, 3 or 4.
    Base(u32),
    Json,
}

impl Format {
    /// Refuses a value that the format cannot show. Writing it after this cannot fail.
    #[inline(always)]
    pub fn check(self, value: &Value) -> Result<(), Fault> {
        let Self::Base(_) = self else { return Ok(()) };
        let is_integer = |number: &&Number| number.settled().to_integer().is_some();
        let other = value.elements().iter().find(|number| !is_integer(number));
        other.map_or(Ok(()), |number| Err(Fault::NoBase(excerpt(&number.to_string()))))
    }

    /// Whether the format asks for more digits than an inexact element of the value has.
    #[inline]
    pub fn overstates(self, value: &Value) -> bool {
        let Self::Places(places) = self else { return false };
        value
            .elements()
            .iter()
            .any(|number| !number.is_exact() && decimal::lacks_places(number, places))
    }

    /// Appends a number, with no comment after it.
    #[inline]
    pub fn write_number(self, out: &mut Vec<u8>, number: &Number) {
        match (self, number.special()) {
            (Self::Mixed, _) => _ = mixed::write(out, number),
            (Self::Json, Some(_)) => out.extend(b"null"),
            (_, Some(special)) => out.extend(name_of(special).bytes()),
            (Self::Decimal | Self::Json, _) => decimal::write(out, &number.settled()),
            (Self::Places(places), _) => decimal::write_places(out, number, places),
            (Self::Raw, _) => raw::write(out, number),
            (Self::Fraction, _) => write_fraction(out, &number.settled()),
            (Self::Base(bits), _) => write_in_base(out, &number.settled(), bits),
        }
    }

    /// Writes a value as it stands on a line of its own, without the end of the line.
    pub fn write_value(self, out: &mut impl Write, value: &Value) -> io::Result<()> {
        let mut text = Vec::new();
        match value {
            Value::Number(number) if self == Self::Mixed => mixed::write_line(&mut text, number),
            _ => self.write_nested(out, &mut text, value.shape(), value.elements())?,
        }
        out.write_all(&text)
    }

    /// The depth of this recursion is the number of dimensions, which is limited.
    fn write_nested(
        self,
        out: &mut impl Write,
        text: &mut Vec<u8>,
        shape: &[usize],
        elements: &[Number],
    ) -> io::Result<()> {
        let Some((&length, inner)) = shape.split_first() else {
            self.write_number(text, &elements[0]);
            return out.write_all(text).map(|()| text.clear());
        };
        text.push(b'[');
        for index in 0..length {
            if index > 0 {
                text.push(if self == Self::Json { b',' } else { b' ' });
            }
            self.write_nested(
                out,
                text,
                inner,
                &elements[index * (elements.len() / length)..][..elements.len() / length],
            )?;
        }
        text.push(b']');
        Ok(())
    }

    /// Writes a whole stack, bottom first.
    pub fn write_stack(self, out: &mut impl Write, values: &[Value]) -> io::Result<()> {
        if self == Self::Json {
            return writeln!(out, "[{}]", self.join(values, ","));
        }
        values
            .iter()
            .try_for_each(|value| self.write_value(out, value).and_then(|()| out.write_all(b"\n")))
    }

    /// Values on one line.
    pub fn join(self, values: &[Value], separator: &str) -> String {
        let mut text = Vec::new();
        for (index, value) in values.iter().enumerate() {
            text.extend(separator.bytes().filter(|_| index > 0));
            // Writing to memory does not fail.
            _ = self.write_value(&mut text, value);
        }
        String::from_utf8_lossy(&text).into_owned()
    }
}

fn name_of(special: f64) -> &'static str {
    match special {
        f64::INFINITY => "inf",
        f64::NEG_INFINITY => "-inf",
        _ => "nan",
    }
}

fn write_integer(out: &mut Vec<u8>, integer: &num_bigint::BigInt) {
    out.extend((integer.sign() == num_bigint::Sign::Minus).then_some(b'-'));
    out.extend(big::to_digits(integer, 10).bytes());
}

fn write_fraction(out: &mut Vec<u8>, number: &Number) {
    if !number.is_exact() {
        return decimal::write(out, number);
    }
    let (num, den) = number.to_ratio();
    write_integer(out, &num);
    if den != 1.into() {
        out.push(b'/');
        write_integer(out, &den);
    }
}

fn write_in_base(out: &mut Vec<u8>, number: &Number, bits: u32) {
    out.extend(number.is_negative().then_some(b'-'));
    out.extend(match bits {
        1 => b"0b",
        3 => b"0o",
        _ => b"0x",
    });
    out.extend(big::to_digits(&number.to_ratio().0, 1 << bits).bytes());
}

/// Writes digits as C's `%g` would with that many significant ones.
fn write_general(out: &mut Vec<u8>, digits: Digits, significant: usize) {
    match digits.leading_exponent() {
        leading if (-4..significant as i64).contains(&leading) => {
            decimal::write_plain(out, digits.trimmed())
        }
        leading => out.extend(format!("{}e{leading:+03}", decimal::mantissa(digits)).bytes()),
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&Format::Decimal.join(std::slice::from_ref(self), ""))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        Value::from(self.clone()).fmt(formatter)
    }
}

impl fmt::Display for Array {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        Value::from(self.clone()).fmt(formatter)
    }
}
