//! A cell as a number: a literal, dressed as spreadsheets and banks write it.
//!
//! Not every literal is one here: in data, `(5)` is a debit, `1;2` a list and `01/02` a date. What
//! could be read two ways is refused, with the option that settles it.

mod dress;

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;

use crate::lexer::{is_blank, to_ascii};
use crate::number::literal::{self, LiteralError};
use crate::number::{Context, Number, Short};
use dress::Dress;
pub use dress::{Shown, other_mark};

const MISSING: [&str; 11] =
    ["", "NA", "null", "NULL", "None", "n/a", "N/A", "#N/A", "-", "—", "\\N"];

/// What is known of the mark that starts a column's decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Marks {
    /// The user has said it, or a cell has shown it. The other mark then groups thousands.
    pub settled: Option<u8>,
    /// The file's habit, which settles only a cell that has this mark.
    pub usual: Option<u8>,
    /// Whether a cell that shows the other mark is read all the same.
    pub takes_either: bool,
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
    #[error("could have decimals or thousands")]
    EitherMark,
    #[error("is not a number with `{}` before its decimals", char::from(*.0))]
    OtherMark(u8),
    #[error("{}{}", if .0.remedy().is_some() { "" } else { "cannot be read: " }, .0)]
    Literal(LiteralError),
}

impl Refusal {
    pub fn remedy(self) -> Option<&'static str> {
        match self {
            Self::Text => Some("--skip-invalid takes such cells as missing"),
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
    /// The shortcut for a plain decimal.
    #[inline(always)]
    pub fn short(self, cell: &[u8]) -> Option<Short> {
        let (short, length) = literal::short_decimal(cell)?;
        let is_clear = self.marks.mark() == Some(b'.') || !cell.contains(&b'.');
        (length == cell.len() && is_clear && self.context.admits_small()).then_some(short)
    }

    /// The number, and its currency if it has one.
    pub fn number(self, cell: &[u8]) -> Result<(Number, Option<String>), Refusal> {
        if let Some(short) = self.short(cell) {
            return Ok((short.number(), None));
        }
        let text = text(cell);
        let text = to_ascii(&text);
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
        mark.map(|_| {
            (
                number.negated_if(matches!(dress.sign, Some('-' | '('))),
                dress.currency.map(String::from),
            )
        })
    }

    fn mark_for(self, shown: Shown, is_money: bool) -> Result<u8, Refusal> {
        let Marks { settled, usual, takes_either } = self.marks;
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
        let parsed = match literal::parse(text, self.context) {
            Err(LiteralError::Malformed) if self.has_fortran_exponents => {
                literal::parse(&text.replace(['D', 'd'], "e"), self.context)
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
            _ if is_word || Dress::of(&to_ascii(text)).is_fancy() => Self::Fancy,
            _ => Self::Plain,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Fancy | Self::Plain)
    }
}

/// What the marks of a cell show, if it is a number.
pub fn shown(text: &str) -> Option<Shown> {
    let shown = Dress::of(&to_ascii(text)).shown()?;
    (shown == Shown::Nothing || Kind::of(text).is_number()).then_some(shown)
}
