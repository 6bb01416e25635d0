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
            Value::Text(text) => self.emit(&text.bytes)?,
            Value::Number(number) => {
                let text =
                    spelled(number, self.output_base, self.bsd().settings().has_leading_zero);
                let lines = wrapped(&text, self.bsd().column, self.settings.line_length, ends_line);
                self.emit(&lines)?
            }
        }
        if ends_line { self.emit(b"\n") } else { Ok(()) }
    }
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

/// Where a newline follows, the last digit of a number or of its mantissa is never left alone on a
/// line of its own.
fn wrapped(text: &[u8], mut column: usize, line_length: usize, ends_line: bool) -> Vec<u8> {
    let width = line_length.checked_sub(1).unwrap_or(usize::MAX);
    let mut lines = Vec::with_capacity(text.len());
    for (index, &byte) in text.iter().enumerate() {
        let stays =
            || ends_line && index > 0 && matches!(text[index..], [_] | [b'e', ..] | [_, b'e', ..]);
        if column >= width && !stays() {
            lines.extend(b"\\\n");
            column = 0;
        }
        lines.push(byte);
        column += 1;
    }
    lines
}
