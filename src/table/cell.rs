//! A cell as a number.
//!
//! Cells take fewer forms than a program's literals do: in data, `(5)` is a debit, `1;2` a list and
//! `01/02` a date. What could be read two ways is refused, with the option that settles it.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;

use crate::lexer::{is_blank, to_ascii};
use crate::number::literal::{self, LiteralError};
use crate::number::{Context, Number, Short};

/// Which mark starts the decimals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decimals {
    /// The user has said so, and the other mark then groups thousands.
    Stated(u8),
    /// A point, as outside semicolon files.
    Point,
    /// Either, as in semicolon files. The mark that the file was seen to use settles `1,234`.
    Either(Option<u8>),
}

impl Decimals {
    /// The mark to write in the file's own style.
    pub fn mark(self) -> u8 {
        match self {
            Self::Stated(mark) | Self::Either(Some(mark)) => mark,
            _ => b'.',
        }
    }
}

/// Why a cell is no number: what is wrong with it, and what to do.
pub struct Refusal(pub String, pub Option<&'static str>);

const SETTLE: &str = "say which mark starts the decimals, with --decimal-comma or --decimal-point";

/// A cell's text, in UTF-8 or else Windows-1252, with no padding.
pub fn text(cell: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(cell) {
        Ok(text) => Cow::Borrowed(text.trim_matches(is_blank)),
        Err(_) => Cow::Owned(WINDOWS_1252.decode(cell).0.trim_matches(is_blank).into()),
    }
}

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub decimals: Decimals,
    pub has_fortran_exponents: bool,
    pub context: &'a Context,
}

impl Reader<'_> {
    /// The shortcut for a plain decimal.
    #[inline(always)]
    pub fn short(self, cell: &[u8]) -> Option<Short> {
        let (short, length) = literal::short_decimal(cell)?;
        let is_clear = matches!(self.decimals, Decimals::Point | Decimals::Stated(b'.'))
            || !cell.contains(&b'.');
        (length == cell.len() && is_clear && self.context.admits_words()).then_some(short)
    }

    pub fn number(self, cell: &[u8]) -> Result<Number, Refusal> {
        self.short(cell)
            .map_or_else(|| self.unusual_number(&to_ascii(&text(cell))), |short| Ok(short.number()))
    }

    fn unusual_number(self, text: &str) -> Result<Number, Refusal> {
        if matches!(text, "" | "NA") {
            return Ok(Number::NAN);
        }
        let plain = self.with_point(text)?;
        let plain = if self.has_fortran_exponents && !plain.contains('x') {
            plain.replace(['D', 'd'], "e").into()
        } else {
            plain
        };
        let is_date = plain.contains('/')
            && plain.split('/').any(|part| part.len() > 1 && part.starts_with('0'));
        let is_literal = !is_date && !plain.contains(['(', ';', '_']) && plain != "π";
        match literal::parse(&plain, self.context)
            .and_then(|number| is_literal.then_some(number).ok_or(LiteralError::Malformed))
        {
            Ok(number) => Ok(number),
            Err(LiteralError::Malformed) => {
                Err(Refusal("is not a number".into(), is_marked_number(text).then_some(SETTLE)))
            }
            Err(error) => Err(Refusal(format!("cannot be read: {error}"), None)),
        }
    }

    /// The text with a point for its decimals, and nothing between its thousands.
    fn with_point(self, text: &str) -> Result<Cow<'_, str>, Refusal> {
        let two_ways = |mark| {
            is_grouped(text, mark) && text.len() < 9 && text.matches(char::from(mark)).count() == 1
        };
        let ambiguous = || Err(Refusal("could have decimals or thousands".into(), Some(SETTLE)));
        match self.decimals {
            Decimals::Stated(mark) => {
                let group = if mark == b',' { b'.' } else { b',' };
                let whole = text.split(char::from(mark)).next().unwrap_or(text);
                if text.contains(char::from(group)) && !is_grouped(whole, group) {
                    return Err(Refusal(
                        format!("is not a number with `{}` before its decimals", char::from(mark)),
                        None,
                    ));
                }
                Ok((whole.replace(char::from(group), "")
                    + &text[whole.len()..].replacen(',', ".", 1))
                    .into())
            }
            Decimals::Point if two_ways(b',') => ambiguous(),
            Decimals::Point => Ok(text.into()),
            Decimals::Either(seen)
                if [b',', b'.'].iter().any(|&mark| two_ways(mark) && seen != Some(mark)) =>
            {
                ambiguous()
            }
            Decimals::Either(_) => {
                Ok(if text.contains(',') { text.replace(',', ".").into() } else { text.into() })
            }
        }
    }
}

/// Whether text is a whole number with `mark` between its thousands, such as `-12,345`.
pub fn is_grouped(text: &str, mark: u8) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let Some((first, rest)) = text.trim_start_matches(['-', '+']).split_once(char::from(mark))
    else {
        return false;
    };
    (1..=3).contains(&first.len())
        && is_digits(first)
        && !first.starts_with('0')
        && rest.split(char::from(mark)).all(|group| group.len() == 3 && is_digits(group))
}

/// Whether text is digits with commas or points among them, and perhaps a sign and an exponent.
pub fn is_marked_number(text: &str) -> bool {
    let plain = to_ascii(text).replace([',', '.'], "");
    text.contains([',', '.'])
        && !text.ends_with(',')
        && !plain.contains(['n', 'N'])
        && plain.parse::<f64>().is_ok()
}

/// The mark that a cell shows to be the decimal one.
pub fn evident_mark(text: &str) -> Option<u8> {
    let text = to_ascii(text);
    let mark = text.bytes().rfind(|byte| matches!(byte, b',' | b'.'))?;
    let is_alone = text.matches(char::from(mark)).count() == 1;
    (is_alone && is_marked_number(&text) && !is_grouped(&text, mark)).then_some(mark)
}

/// Whether a cell holds a number in any style, or `NA`. This guides detection, and reads nothing.
pub fn looks_numeric(text: &str) -> bool {
    let reader = Reader {
        decimals: Decimals::Point,
        has_fortran_exponents: true,
        context: &Context::default(),
    };
    !text.is_empty() && (is_marked_number(text) || reader.number(text.as_bytes()).is_ok())
}
