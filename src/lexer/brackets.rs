//! The literals that have spaces in them: printed lines and arrays.

use super::{Lexer, is_blank, is_symbol};
use crate::array::Array;
use crate::error::{Error, Fault, MAX_DIMENSIONS, MAX_VALUES};
use crate::number::Number;
use crate::number::literal;
use crate::source::ARGUMENT_BREAK;

fn is_blank_within_line(c: char) -> bool {
    is_blank(c) && !matches!(c, '\n' | '\r')
}

/// The length of the parenthesis that starts the text, with any `*pow(10,3)` after it.
fn printed_length(text: &str) -> Option<usize> {
    let length = text.find(')')? + 1;
    let power = text[length..].trim_start_matches(is_blank_within_line).strip_prefix('*');
    match power
        .is_some_and(|power| power.trim_start_matches(is_blank_within_line).starts_with("pow("))
    {
        true => Some(length + text[length..].find(')')? + 1),
        false => Some(length),
    }
}

impl Lexer<'_> {
    /// Reads `(909 +185/622 -8.271e-07)*pow(10,-3)  # 0.909297`, if a parenthesis opens here.
    pub(super) fn printed_number(&mut self) -> Result<Option<Number>, Error> {
        let rest = self.rest();
        if !rest.strip_prefix(['-', '−', '+']).unwrap_or(rest).starts_with('(') {
            return Ok(None);
        }
        let unclosed = || self.refuse(self.chunk(), Fault::syntax("this `(` is never closed"));
        let mut length = printed_length(rest).ok_or_else(unclosed)?;
        let has_second = rest[length..].starts_with("+(") || rest[length..].starts_with("-(");
        let second = has_second.then(|| printed_length(&rest[length..])).flatten().unwrap_or(0);
        if rest[length + second..].starts_with(['i', 'j']) {
            length += second + 1;
        }
        let text = rest[..length].replace(ARGUMENT_BREAK, " ");
        let tail =
            &rest[length..length + rest[length..].find(is_blank).unwrap_or(rest.len() - length)];
        let number = self.number(&text).map_err(|error| {
            self.refuse(&rest[..length + tail.len()], Fault::in_literal(&text, error))
        })?;
        self.notice_parentheses(&rest[..length]);
        self.at += length;
        if !self.chunk().chars().all(is_symbol) && !self.chunk().starts_with('(') {
            self.at -= length;
            let fault = Fault::syntax("a space must follow the parenthesis");
            return Err(self.refuse(&rest[..length + tail.len()], fault));
        }
        self.skip_approximation(false);
        Ok(Some(number))
    }

    /// Skips the `# 0.909297` of a printed line, or the `# 12 +/- 0.1` of a measured one. It is no
    /// comment: the program goes on after it.
    pub(super) fn skip_approximation(&mut self, is_measured: bool) {
        let before = self.at;
        if !self.skip_figure("#") || (is_measured && !self.skip_figure("+/-")) {
            self.at = before;
        }
    }

    /// Skips a sign and the number after it. Returns whether both were there.
    fn skip_figure(&mut self, sign: &str) -> bool {
        let Some(after) = self.rest().trim_start_matches(is_blank_within_line).strip_prefix(sign)
        else {
            return false;
        };
        self.at = self.text.len() - after.trim_start_matches(is_blank_within_line).len();
        let figure = self.chunk().trim_end_matches(is_symbol);
        let plain = super::to_ascii(figure);
        self.at += figure.len();
        literal::special(plain.trim_start_matches('-')).is_some()
            || (plain.contains(|c: char| c.is_ascii_digit()) && plain.parse::<f64>().is_ok())
            || (plain.ends_with('i') && self.number(&plain).is_ok_and(|z| z.imaginary().is_some()))
    }

    /// Reads the array that opens here, unless it has code in it.
    pub(super) fn array(&mut self) -> Result<Option<Array>, Error> {
        let opening = self.at;
        let (mut builder, mut depth, mut misshapen) = (Builder::default(), 0, None);
        loop {
            self.skip_blanks_and_comments();
            let from = self.at;
            let (item, change) = match self.rest().bytes().next() {
                None => {
                    let fault = Fault::syntax("this `[` is never closed");
                    return Err(fault.at(self.span(opening, opening + 1)));
                }
                Some(b'[') => (None, 1),
                Some(b']') => (None, -1),
                Some(_) => match self.element() {
                    None => {
                        self.at = opening;
                        return Ok(None);
                    }
                    number => (number, 0),
                },
            };
            self.at += usize::from(item.is_none());
            depth += change;
            if depth > MAX_DIMENSIONS as isize {
                return Err(Fault::TooManyDimensions.at(self.span(from, self.at)));
            }
            // Code may follow, as in `[1 [2 3] sum]`, so a wrong shape is no error before the end.
            if misshapen.is_none() {
                let step = match item {
                    Some(number) => builder.push(number),
                    None if change > 0 => builder.open(),
                    None => builder.close(),
                };
                misshapen = step.err().map(|fault| fault.at(self.span(from, self.at)));
            }
            if depth == 0 {
                let shape = builder.shape.into_iter().flatten().collect();
                return misshapen
                    .map_or_else(|| Ok(Some(Array::shaped(shape, builder.elements))), Err);
            }
        }
    }

    /// `None` for anything but a number. If that is no token either, it is refused as code.
    fn element(&mut self) -> Option<Number> {
        if let Some(short) = self.short_number() {
            return Some(short.number());
        }
        if let Some(number) = self.printed_number().ok()? {
            return Some(number);
        }
        let chunk = self.chunk();
        let number = self.number(chunk).ok()?;
        self.notice_after(chunk);
        self.at += chunk.len();
        if number.is_measured() {
            self.skip_approximation(true);
        }
        Some(number)
    }
}

/// An array as far as it has been read.
#[derive(Default)]
struct Builder {
    elements: Vec<Number>,
    /// The length of each dimension, once one of its rows has closed.
    shape: Vec<Option<usize>>,
    /// The lengths so far of the rows that are open, outermost first.
    open_lengths: Vec<usize>,
}

impl Builder {
    fn count_item(&mut self) {
        if let Some(length) = self.open_lengths.last_mut() {
            *length += 1;
        }
    }

    fn open(&mut self) -> Result<(), Fault> {
        if self.open_lengths.len() == self.shape.len() {
            if !self.elements.is_empty() {
                return Err(Fault::ragged());
            }

            self.shape.push(None);
        }
        self.count_item();
        self.open_lengths.push(0);
        Ok(())
    }

    fn close(&mut self) -> Result<(), Fault> {
        let length = self.open_lengths.pop().unwrap_or(0);
        let expected = *self.shape[self.open_lengths.len()].get_or_insert(length);
        if length == expected { Ok(()) } else { Err(Fault::ragged()) }
    }

    fn push(&mut self, element: Number) -> Result<(), Fault> {
        if self.open_lengths.len() < self.shape.len() {
            return Err(Fault::ragged());
        }
        if self.elements.len() == MAX_VALUES {
            return Err(Fault::TooManyValues);
        }
        self.count_item();
        self.elements.push(element);
        Ok(())
    }
}
