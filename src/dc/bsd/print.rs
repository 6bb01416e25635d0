//! How BSD's dc prints. It breaks a number by the column that the output has reached, whatever was
//! printed before it.

use std::io;

use crate::dc::decimal::FixedPoint;
use crate::dc::input::Console;
use crate::dc::interpreter::Interpreter;
use crate::dc::radix;
use crate::dc::value::Value;
use crate::number::big;

/// The output bases that stand for notations.
const SCIENTIFIC: u32 = 0;
const ENGINEERING: u32 = 1;

impl<C: Console> Interpreter<C> {
    pub(super) fn emit(&mut self, bytes: &[u8]) -> io::Result<()> {
        let column = &mut self.bsd().column;
        *column =
            bytes.iter().rev().position(|&byte| byte == b'\n').unwrap_or(*column + bytes.len());
        self.console.write(bytes)
    }

    pub(super) fn show(&mut self, value: &Value, ends_line: bool) -> io::Result<()> {
        match value {
            Value::Text(text) if text.bytes.is_empty() => self.emit(b"\0")?,
            Value::Text(text) => self.emit(&unescaped(&text.bytes))?,
            Value::Number(number) => {
                let text =
                    spelled(number, self.output_base, self.bsd().settings().has_leading_zero);
                let tail = ends_line.then(|| Tail::of(number, self.output_base));
                let lines = wrapped(&text, self.bsd().column, self.settings.line_length, tail);
                self.emit(&lines)?
            }
        }
        if ends_line { self.emit(b"\n") } else { Ok(()) }
    }
}

/// A string as `p`, `n` and `f` print it. A backslash that starts no escape is kept.
fn unescaped(mut bytes: &[u8]) -> Vec<u8> {
    const LETTERS: &[u8] = br"ab\efnqrt";
    const MEANINGS: &[u8] = b"\x07\x08\\\\\x0c\n\"\r\t";
    let mut text = Vec::with_capacity(bytes.len());
    while let Some(&byte) = bytes.split_off_first() {
        let escape =
            LETTERS.iter().position(|letter| byte == b'\\' && bytes.first() == Some(letter));
        bytes = &bytes[usize::from(escape.is_some())..];
        text.push(escape.map_or(byte, |escape| MEANINGS[escape]));
    }
    text
}

fn spelled(number: &FixedPoint, base: u32, has_leading_zero: bool) -> Vec<u8> {
    let mut text = Vec::new();
    match base {
        _ if number.is_zero() => text.push(b'0'),
        SCIENTIFIC => write_with_exponent(&mut text, number, 1),
        ENGINEERING => write_with_exponent(&mut text, number, 3),
        _ => radix::write(&mut text, number, base),
    }
    let start = usize::from(number.is_negative());
    if has_leading_zero && text[start] == b'.' {
        text.insert(start, b'0');
    }
    text
}

/// Writes every digit that the number has, and an exponent that is a multiple of `step`.
fn write_with_exponent(out: &mut Vec<u8>, number: &FixedPoint, step: i64) {
    let digits = big::to_digits(&number.units(), 10);
    let tens = digits.len() as i64 - 1 - i64::from(number.scale());
    let width = 1 + tens.rem_euclid(step) as usize;
    let (whole, fraction) = digits.split_at(width.min(digits.len()));
    let sign = if number.is_negative() { "-" } else { "" };
    let point = if fraction.is_empty() { "" } else { "." };
    let exponent = tens - tens.rem_euclid(step);
    out.extend(format!("{sign}{whole:0<width$}{point}{fraction}e{exponent}").bytes());
}

/// The last digits of a number. Where a newline follows, the line is not broken before them.
#[derive(Clone, Copy)]
struct Tail {
    digits: usize,
    /// The characters of each. Only the last of these is spared a break.
    width: usize,
}

impl Tail {
    /// Of a fraction in another base, they are those that its last decimal place adds.
    fn of(number: &FixedPoint, base: u32) -> Self {
        let count = |places: u32| radix::digits_to_reach(&big::power_of_ten(places.into()), base);
        let digits = match (base, number.scale()) {
            (SCIENTIFIC | ENGINEERING | 10, _) | (_, 0) => 1,
            (_, scale) => count(scale) - count(scale - 1),
        };
        let width = if base > 16 { (base - 1).ilog10() + 2 } else { 1 };
        Self { digits: digits as usize, width: width as usize }
    }

    /// Whether the first of these bytes, which are the rest of a number, is spared.
    fn spares(self, rest: &[u8]) -> bool {
        let after = rest.len() - 1;
        let is_spared = after.is_multiple_of(self.width) && after / self.width < self.digits;
        (is_spared && rest[0] != b'.') || matches!(rest, [b'e', ..] | [_, b'e', ..])
    }
}

fn wrapped(text: &[u8], mut column: usize, line_length: usize, tail: Option<Tail>) -> Vec<u8> {
    let width = line_length.checked_sub(1).unwrap_or(usize::MAX);
    let mut lines = Vec::with_capacity(text.len());
    for (index, &byte) in text.iter().enumerate() {
        let stays = || index > 0 && tail.is_some_and(|tail| tail.spares(&text[index..]));
        if column >= width && !stays() {
            lines.extend(b"\\\n");
            column = 0;
        }
        lines.push(byte);
        column += 1;
    }
    lines
}
