//! `--format`: C's printf, rounding the true value and not a double.
//!
//! Integers have no width to wrap at, so `%x` of a negative number has a minus sign.

use std::iter::repeat_n;
use std::str::FromStr;

use super::{Places, decimal, name_of, trim_zeros};
use crate::error::Fault;
use crate::number::{Context, DEFAULT_MAX_DIGITS, Grid, Number, Rounding, big, grouped};
use crate::source::excerpt;

const DEFAULT_PRECISION: u32 = 6;

/// Conversions, of which there is at least one, with text around them.
#[derive(Clone, Debug, PartialEq)]
pub struct Template {
    /// Each conversion, after the text before it.
    parts: Vec<(String, Conversion)>,
    tail: String,
    pub mode: Rounding,
    /// The decimal mark. The other of point and comma groups thousands.
    pub mark: u8,
}

#[derive(Clone, Debug, PartialEq)]
struct Conversion {
    flags: String,
    width: usize,
    precision: Option<u32>,
    letter: char,
}

impl FromStr for Template {
    type Err = String;

    fn from_str(mut rest: &str) -> Result<Self, String> {
        let (mut parts, mut text) = (Vec::new(), String::new());
        while let Some(at) = rest.find(['%', '\\']) {
            text += &rest[..at];
            rest = &rest[at..];
            let escapes = [("%%", '%'), ("\\n", '\n'), ("\\t", '\t'), ("\\\\", '\\')];
            if let Some((_, meant)) = escapes.iter().find(|(escape, _)| rest.starts_with(escape)) {
                text.push(*meant);
                rest = &rest[2..];
            } else if rest.starts_with('\\') {
                return Err(r"the escapes are \n, \t and \\".into());
            } else {
                parts.push((std::mem::take(&mut text), Conversion::take(&mut rest)?));
            }
        }
        text += rest;
        // Each use ends its line, whether or not the format does.
        let tail = text.strip_suffix('\n').unwrap_or(&text).into();
        match parts.is_empty() {
            true => Err("it has no conversion, such as %d or %.2f".into()),
            false => Ok(Self { parts, tail, mode: Rounding::HalfAway, mark: b'.' }),
        }
    }
}

impl Template {
    pub(super) fn general(digits: u32) -> Self {
        let conversion =
            Conversion { flags: String::new(), width: 0, precision: Some(digits), letter: 'g' };
        Self {
            parts: vec![(String::new(), conversion)],
            tail: String::new(),
            mode: Rounding::HalfAway,
            mark: b'.',
        }
    }

    /// How many values one use takes.
    pub fn takes(&self) -> usize {
        self.parts.len()
    }

    /// All the text around the conversions.
    pub fn text(&self) -> String {
        self.parts.iter().map(|part| part.0.as_str()).chain([self.tail.as_str()]).collect()
    }

    pub(super) fn most_digits(&self) -> u32 {
        let digits = self.parts.iter().map(|part| part.1.precision.unwrap_or(DEFAULT_PRECISION));
        digits.max().unwrap_or(0)
    }

    /// Uses the format once, with no end of line.
    pub fn write_use<'a>(
        &self,
        out: &mut Vec<u8>,
        numbers: &mut impl Iterator<Item = &'a Number>,
        context: &Context,
    ) -> Result<(), Fault> {
        for (left, (text, conversion)) in self.parts.iter().enumerate() {
            let number = numbers.next().ok_or(Fault::TooFewValues { takes: self.takes(), left })?;
            if context.is_complex(number) {
                return Err(Fault::NotShown);
            }
            out.extend(text.bytes());
            if "eEgG".contains(conversion.letter) {
                context.check_shown(number)?;
            }
            context.pass.showing(|| conversion.write(out, number.nominal(), self, context));
        }
        out.extend(self.tail.bytes());
        Ok(())
    }

    /// Uses the format while values remain, a line each time.
    pub fn write_lines<'a>(
        &self,
        out: &mut Vec<u8>,
        numbers: impl Iterator<Item = &'a Number>,
        context: &Context,
    ) -> Result<(), Fault> {
        let mut numbers = numbers.peekable();
        while numbers.peek().is_some() {
            self.write_use(out, &mut numbers, context)?;
            out.push(b'\n');
        }
        Ok(())
    }
}

impl Conversion {
    /// Reads the conversion whose `%` starts the text.
    fn take(text: &mut &str) -> Result<Self, String> {
        let mut rest = &text[1..];
        let mut run = |members: &str| {
            let (run, after) =
                rest.split_at(rest.find(|c| !members.contains(c)).unwrap_or(rest.len()));
            rest = after;
            run
        };
        let (flags, width, point) = (run("-+0 #'"), run("0123456789"), run("."));
        // C needs the length of an integer's type, and people bring the habit with them.
        let (precision, _) = (run("0123456789"), run("lL"));
        let letter = rest.chars().next().unwrap_or(' ');
        let length = (text.len() - rest.len() + letter.len_utf8()).min(text.len());
        if !"diufFeEgGxXob".contains(letter) || point.len() > 1 {
            return Err(format!(
                "`{}` is none of %d %i %f %e %E %g %G %x %X %o %b %%",
                excerpt(&text[..length])
            ));
        }
        let count = |digits: &str| {
            let count = format!("0{digits}").parse().ok();
            count.filter(|&count| u64::from(count) <= DEFAULT_MAX_DIGITS).ok_or_else(|| {
                format!("the limit of a width or a precision is {}", grouped(DEFAULT_MAX_DIGITS))
            })
        };
        let precision: Option<u32> = (!point.is_empty()).then(|| count(precision)).transpose()?;
        *text = &text[length..];
        Ok(Self { flags: flags.into(), width: count(width)? as usize, precision, letter })
    }

    fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    fn radix(&self) -> Option<(u32, &'static str)> {
        match self.letter {
            'd' | 'i' | 'u' => Some((10, "")),
            'x' | 'X' => Some((16, "0x")),
            'o' => Some((8, "")),
            'b' => Some((2, "0b")),
            _ => None,
        }
    }

    fn write(&self, out: &mut Vec<u8>, number: &Number, template: &Template, context: &Context) {
        let (mut body, mut prefix) = (Vec::new(), "");
        let is_negative = match (number.special(), self.radix()) {
            (Some(special), _) => {
                body.extend(name_of(special.abs()).bytes());
                special < 0.0
            }
            (None, Some((radix, marker))) => {
                let integer = context.steps(number, Grid::INTEGERS, template.mode);
                prefix = if self.has('#') && !integer.is_zero() { marker } else { "" };
                self.write_integer(&mut body, &integer, radix);
                integer.is_negative()
            }
            (None, None) => {
                self.write_real(&mut body, number, template.mode, context);
                body.drain(..usize::from(body[0] == b'-'));
                context.is_less(number, &Number::ZERO)
            }
        };
        if self.radix().is_none_or(|(radix, _)| radix == 10) {
            self.punctuate(&mut body, template.mark);
        }
        let flagged = ['+', ' '].into_iter().find(|&flag| self.has(flag));
        let sign = if is_negative { Some('-') } else { flagged };
        let length = usize::from(sign.is_some()) + prefix.len() + body.len();
        let (padding, start) = (self.width.saturating_sub(length), out.len());
        let has_zeros = self.has('0')
            && number.special().is_none()
            && (self.radix().is_none() || self.precision.is_none());
        let [before, zeros, after] = match (self.has('-'), has_zeros) {
            (true, _) => [0, 0, padding],
            (_, true) => [0, padding, 0],
            _ => [padding, 0, 0],
        };
        out.extend(repeat_n(b' ', before).chain(sign.map(|sign| sign as u8)).chain(prefix.bytes()));
        out.extend(repeat_n(b'0', zeros).chain(body).chain(repeat_n(b' ', after)));
        if self.letter.is_ascii_uppercase() {
            out[start..].make_ascii_uppercase();
        }
    }

    fn write_integer(&self, out: &mut Vec<u8>, integer: &Number, radix: u32) {
        let digits = big::to_digits(&integer.to_ratio().0, radix);
        let digits = digits.trim_start_matches('0');
        let zeros = (self.precision.unwrap_or(1) as usize).saturating_sub(digits.len());
        let zeros = zeros.max(usize::from(radix == 8 && self.has('#')));
        out.extend(repeat_n(b'0', zeros).chain(digits.bytes()));
    }

    fn write_real(&self, out: &mut Vec<u8>, number: &Number, mode: Rounding, context: &Context) {
        let precision = self.precision.unwrap_or(DEFAULT_PRECISION);
        let letter = self.letter.to_ascii_lowercase();
        let mut exponent = None;
        if letter == 'f' {
            decimal::write_places(out, number, Places { count: precision, mode }, context);
        } else {
            let count = if letter == 'e' { precision + 1 } else { precision.max(1) };
            let (steps, leading) = context.significant(number, count, mode);
            let is_plain = letter == 'g' && (-4..count.into()).contains(&leading);
            exponent = (!is_plain).then_some(leading);
            decimal::write_steps(
                out,
                &steps,
                i64::from(count) - 1 - if is_plain { leading } else { 0 },
            );
        }
        match (out.contains(&b'.'), self.has('#')) {
            (false, true) => out.push(b'.'),
            (true, false) if letter == 'g' => trim_zeros(out),
            _ => {}
        }
        out.extend(exponent.into_iter().flat_map(|tens| format!("e{tens:+03}").into_bytes()));
    }

    /// Puts in the decimal mark, and the marks between thousands if they are asked for.
    fn punctuate(&self, body: &mut Vec<u8>, mark: u8) {
        let whole = body.iter().take_while(|byte| byte.is_ascii_digit()).count();
        if let Some(point @ b'.') = body.get_mut(whole) {
            *point = mark;
        }
        if self.has('\'') {
            let between = if mark == b'.' { b',' } else { b'.' };
            let groups: Vec<_> = body[..whole].rchunks(3).rev().collect();
            *body = [&groups.join(&between), &body[whole..]].concat();
        }
    }
}
