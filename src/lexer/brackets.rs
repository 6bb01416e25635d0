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

impl Lexer<'_> {
    /// Reads `(909 +185/622 -8.271e-07)*pow(10,-3)  # 0.909297`, if a parenthesis opens here.
    pub(super) fn printed_number(&mut self) -> Result<Option<Number>, Error> {
        let rest = self.rest();
        if !rest.strip_prefix(['-', '−', '+']).unwrap_or(rest).starts_with('(') {
            return Ok(None);
        }
        let unclosed = || self.refuse(self.chunk(), Fault::syntax("this `(` is never closed"));
        let mut length = rest.find(')').ok_or_else(unclosed)? + 1;
        let power = rest[length..].trim_start_matches(is_blank_within_line).strip_prefix('*');
        if power
            .is_some_and(|power| power.trim_start_matches(is_blank_within_line).starts_with("pow("))
        {
            length += rest[length..].find(')').ok_or_else(unclosed)? + 1;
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
    }

    /// Reads the array that opens here.
    pub(super) fn array(&mut self) -> Result<Array, Error> {
        let opening = self.span(self.at, self.at + 1);
        let mut builder = Builder::default();
        loop {
            self.skip_blanks_and_comments();
            let from = self.at;
            let step = match self.rest().bytes().next() {
                None => return Err(Fault::syntax("this `[` is never closed").at(opening)),
                Some(bracket @ (b'[' | b']')) => {
                    self.at += 1;
                    if bracket == b'[' { builder.open() } else { builder.close() }
                }
                Some(_) => builder.push(self.element()?),
            };
            step.map_err(|fault| fault.at(self.span(from, self.at)))?;
            if builder.open_lengths.is_empty() {
                return Ok(Array::shaped(
                    builder.shape.into_iter().flatten().collect(),
                    builder.elements,
                ));
            }
        }
    }

    fn element(&mut self) -> Result<Number, Error> {
        if let Some(short) = self.short_number() {
            return Ok(short.number());
        }
        if let Some(number) = self.printed_number()? {
            return Ok(number);
        }
        let chunk = self.chunk();
        let number = self.number(chunk).map_err(|error| {
            let hint = "an array holds only numbers, with spaces between them: [1 2.5 1/3]; \
                for dc's macros use --dc";
            Fault::in_literal(chunk, error)
                .at(self.span(self.at, self.at + chunk.len()))
                .with_hint(hint.to_owned())
        })?;
        self.notice_after(chunk);
        self.at += chunk.len();
        if number.is_measured() {
            self.skip_approximation(true);
        }
        Ok(number)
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
    fn ragged() -> Fault {
        Fault::Shape("the array is not rectangular: its rows differ in shape".into())
    }

    fn count_item(&mut self) {
        if let Some(length) = self.open_lengths.last_mut() {
            *length += 1;
        }
    }

    fn open(&mut self) -> Result<(), Fault> {
        if self.open_lengths.len() == self.shape.len() {
            if !self.elements.is_empty() {
                return Err(Self::ragged());
            }
            if self.shape.len() == MAX_DIMENSIONS {
                return Err(Fault::TooManyDimensions);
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
        if length == expected { Ok(()) } else { Err(Self::ragged()) }
    }

    fn push(&mut self, element: Number) -> Result<(), Fault> {
        if self.open_lengths.len() < self.shape.len() {
            return Err(Self::ragged());
        }
        if self.elements.len() == MAX_VALUES {
            return Err(Fault::TooManyValues);
        }
        self.count_item();
        self.elements.push(element);
        Ok(())
    }
}
