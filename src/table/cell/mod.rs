//! A cell as a number: a literal, dressed as spreadsheets and banks write it.
//!
//! Not every literal is one here: in data, `(5)` is a debit, `1;2` a list and `01/02` a date. What
//! could be read two ways is refused, with the option that settles it.

pub mod date;
mod dress;

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;
use unicode_normalization::UnicodeNormalization;

use crate::lexer::{is_blank, to_ascii};
use crate::number::literal::{self, LiteralError};
use crate::number::{Context, DateOrder, Number, WideDecimal};
use dress::{Dress, plain};
pub use dress::{Shown, other_mark};

const MISSING: [&str; 11] =
    ["", "NA", "null", "NULL", "None", "n/a", "N/A", "#N/A", "-", "—", "\\N"];

/// What is known of how a column is written: above all, the mark that starts its decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Marks {
    /// The user has said it, or a cell has shown it. The other mark then groups thousands.
    pub settled: Option<u8>,
    /// The file's habit, which settles only a cell that has this mark.
    pub usual: Option<u8>,
    /// Whether a cell that shows the other mark is read all the same.
    pub takes_either: bool,
    pub dates: Dates,
}

/// Whether a column holds dates. One among numbers, or a number among dates, is a cell out of place.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Dates {
    #[default]
    Never,
    /// It had no values in the first rows.
    Maybe,
    Only(Option<DateOrder>),
}

impl Marks {
    pub fn mark(self) -> Option<u8> {
        self.settled.or(self.usual)
    }
}

/// Why a cell is no number.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("is not a number")]
    Text,
    #[error("is not a real number")]
    Complex,
    #[error("could have decimals or thousands")]
    EitherMark,
    #[error("is not a number with `{}` before its decimals", char::from(*.0))]
    OtherMark(u8),
    #[error("is not a date, as the rest of its column is")]
    NoDate,
    #[error("could have the day or the month first")]
    EitherOrder,
    #[error("has the day and the month in another order than its column")]
    OtherOrder,
    #[error("{}{}", if .0.remedy().is_some() { "" } else { "cannot be read: " }, .0)]
    Literal(LiteralError),
}

impl Refusal {
    pub fn remedy(self) -> Option<&'static str> {
        match self {
            Self::EitherOrder | Self::OtherOrder => {
                Some("say which comes first, with --from dmy or --from mdy")
            }
            Self::Complex => Some("--complex reads complex numbers"),
            Self::Text | Self::NoDate => Some("--skip-invalid takes such cells as missing"),
            Self::EitherMark | Self::OtherMark(_) => {
                Some("say which mark starts the decimals, with --decimal-comma or --decimal-point")
            }
            Self::Literal(error) => error.remedy(),
        }
    }
}

/// A cell's text, in UTF-8 or else Windows-1252, with no padding.
pub fn text(cell: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(cell) {
        Ok(text) => Cow::Borrowed(text.trim_matches(is_blank)),
        Err(_) => Cow::Owned(WINDOWS_1252.decode(cell).0.trim_matches(is_blank).into()),
    }
}

/// Text with its accents composed (NFC), as keyboards type them, so that equal texts have equal bytes.
pub fn composed(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.is_ascii() || unicode_normalization::is_nfc(&text) {
        text
    } else {
        text.nfc().collect::<String>().into()
    }
}

/// A cell as it is compared with a text: with the blanks that its quotes kept.
pub fn exact_text(cell: &[u8]) -> Cow<'_, str> {
    composed(std::str::from_utf8(cell).map_or_else(|_| WINDOWS_1252.decode(cell).0, Cow::Borrowed))
}

/// Whether a cell is a date or a duration. Detection takes these for text, as they can head columns.
pub fn is_time(text: &str) -> bool {
    let is_duration = || {
        let text = text.trim_start_matches('-').replace(is_blank, "");
        literal::dates::duration(&text, &Context::default()).is_some()
    };
    text.contains(|c: char| c.is_ascii_digit())
        && (date::Written::of(text).is_some() || is_duration())
}

pub fn is_missing(text: &str) -> bool {
    MISSING.contains(&&*to_ascii(text)) || literal::special(text).is_some_and(f64::is_nan)
}

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub marks: Marks,
    pub has_fortran_exponents: bool,
    pub context: &'a Context,
}

impl Reader<'_> {
    /// The value of a cell that is a plain decimal, as nearly all are.
    #[inline(always)]
    pub fn plain(self, cell: &[u8]) -> Option<WideDecimal> {
        self.plain_at_start(cell, cell.len())
    }

    /// The same for a cell of so many bytes. It is read more quickly with those that follow it.
    #[inline(always)]
    pub fn plain_at_start(self, bytes: &[u8], length: usize) -> Option<WideDecimal> {
        let (decimal, _) = literal::plain_decimal(bytes).filter(|read| read.1 == length)?;
        let is_clear = self.marks.mark() == Some(b'.') || !bytes[..length].contains(&b'.');
        (is_clear && !matches!(self.marks.dates, Dates::Only(_)) && self.context.admits_small())
            .then_some(decimal)
    }

    /// The number, and its currency if it has one.
    pub fn number(self, cell: &[u8]) -> Result<(Number, Option<String>), Refusal> {
        if let Some(decimal) = self.plain(cell) {
            return Ok((decimal.number(), None));
        }
        let text = text(cell);
        let text = plain(&text);
        match (self.marks.dates, date::Written::of(&text)) {
            (Dates::Never, Some(_)) => return Err(Refusal::Text),
            (dates, Some(date)) => {
                let order = if let Dates::Only(order) = dates { order } else { None };
                return Ok((
                    date.seconds(self.context.conventions.date_order.or(order), self.context)?,
                    None,
                ));
            }
            (Dates::Only(_), None) if !is_missing(&text) => return Err(Refusal::NoDate),
            _ => {}
        }
        if text.ends_with(['i', 'j'])
            && let Ok(number) = literal::parse(&text, self.context)
            && number.imaginary().is_some()
        {
            return if self.context.complex { Ok((number, None)) } else { Err(Refusal::Complex) };
        }
        let dress = Dress::of(&text);
        // Accountants write nothing as a dash beside the currency.
        let is_dash = dress.sign == Some('-') && dress.digits.is_empty() && dress.tail.is_empty();
        if is_dash || is_missing(&text) {
            return Ok((Number::NAN, None));
        }
        let shown = dress.shown().ok_or(Refusal::Text)?;
        let mark = self.mark_for(shown, dress.currency.is_some());
        let fallback =
            if let Shown::Mark(mark) | Shown::Either(mark) = shown { mark } else { b'.' };
        let number = self.literal(&dress.literal(mark.unwrap_or(fallback)), &dress)?;
        let number = if dress.is_percent { number.div_nonzero(&100.into()) } else { number };
        let number =
            if dress.tens > 0 { number.mul(&10i64.pow(dress.tens as u32).into()) } else { number };
        mark.map(|_| {
            (
                number.negated_if(matches!(dress.sign, Some('-' | '('))),
                dress.currency.map(String::from),
            )
        })
    }

    fn mark_for(self, shown: Shown, is_money: bool) -> Result<u8, Refusal> {
        let Marks { settled, usual, takes_either, .. } = self.marks;
        match (shown, self.marks.mark()) {
            (Shown::Nothing, mark) => Ok(mark.unwrap_or(b'.')),
            (Shown::Mark(mark), Some(known)) if mark != known && !takes_either => {
                Err(Refusal::OtherMark(known))
            }
            (Shown::Mark(mark), _) => Ok(mark),
            // Money seldom has three decimals, so a habit does not settle it.
            (Shown::Either(mark), _) => settled
                .or(usual.filter(|&usual| usual == mark && !is_money))
                .ok_or(Refusal::EitherMark),
        }
    }

    fn literal(self, text: &str, dress: &Dress) -> Result<Number, Refusal> {
        let is_date = text.contains('/')
            && !text.contains("+/-")
            && (dress.is_fancy()
                || text.split('/').any(|part| part.len() > 1 && part.starts_with('0')));
        if is_date || text.starts_with(['(', '-', '+']) || text.contains([';', '_']) {
            return Err(Refusal::Text);
        }
        let parsed = match literal::real(text, self.context) {
            Err(LiteralError::Malformed) if self.has_fortran_exponents => {
                literal::real(&text.replace(['D', 'd'], "e"), self.context)
            }
            parsed => parsed,
        };
        parsed.map_err(|error| match error {
            LiteralError::Malformed => Refusal::Text,
            error => Refusal::Literal(error),
        })
    }
}

/// What a cell looks like. This guides detection, and reads nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Empty,
    Text,
    /// A number with a currency, a unit or the like, or a word for a missing one. A name may look so.
    Fancy,
    Plain,
}

impl Kind {
    pub fn of(text: &str) -> Self {
        let marks = Marks { takes_either: true, ..Marks::default() };
        let reader = Reader { marks, has_fortran_exponents: true, context: &Context::default() };
        let is_word = is_missing(text) && !matches!(text, "NA" | "nan" | "NaN");
        match reader.number(text.as_bytes()) {
            _ if text.is_empty() => Self::Empty,
            Err(Refusal::Text) => Self::Text,
            Err(Refusal::Complex) => Self::Fancy,
            _ if is_time(text) => Self::Text,
            _ if is_word || Dress::of(&plain(text)).is_fancy() => Self::Fancy,
            _ => Self::Plain,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Fancy | Self::Plain)
    }
}

/// What the marks of a cell show, if it is a number.
pub fn shown(text: &str) -> Option<Shown> {
    let shown = Dress::of(&plain(text)).shown()?;
    (shown == Shown::Nothing || Kind::of(text).is_number()).then_some(shown)
}
