//! What is said of a table that could be read otherwise, while the run goes on.

use std::fmt;
use std::mem::discriminant;

use super::records::Separator;
use crate::number::grouped;
use crate::session::{Caveat, Mistake};

#[derive(Debug, PartialEq)]
pub enum Warning {
    /// With the line that it is about.
    Doubt(Doubt, Option<u64>),
    Mistake(Mistake),
    Digits(Caveat),
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Doubt {
    #[error("the column `{0}` hides the built-in word of that name")]
    HidesWord(String),
    #[error("{0}")]
    Rival(Rival),
    #[error("`{0}` was taken for a name in the header; --no-header makes its line a row")]
    HeaderMayBeRow(String),
    #[error("this was read as a row, but may be a header; say which with --header or --no-header")]
    RowMayBeHeader,
    #[error("`{0}` was taken for a title; move it below the header, or use --no-header")]
    TitleMayBeRow(String),
    #[error("this comment was taken for the header, but reads as prose; count columns as $1, $2")]
    ProseHeader,
    #[error("`{0}` was taken for a comment; say which with --comments or --no-comments")]
    CommentMayBeRow(String),
    #[error(
        "a line that starts with `#` was read as a row; a space after the `#` makes it a comment"
    )]
    HashRow,
    #[error(
        "this row looks like a total, and counts like any other; --skip-totals leaves such rows out"
    )]
    TotalRow,
    #[error(
        "a total skips this row, in which only some of its cells are missing; rows like it: {}; \
         --missing 0 reads such cells as 0",
        grouped(.0)
    )]
    PartlyMissing(usize),
    #[error("no row has \"{text}\" in {column}; {near}")]
    NoMatch { text: String, column: String, near: String },
    #[error(
        "`{0}` was read with a decimal point, but another column has decimal commas; \
         say which with --decimal-comma or --decimal-point"
    )]
    PointMayGroup(String),
    #[error(
        "a total in --where is that of the whole table, and not of each group; \
         for a group's, use `filter` in the program"
    )]
    WholeTableTotal,
    #[error(
        "the row has {0} cells, but most have {1}; put quotes round a cell with a separator in it"
    )]
    Ragged(usize, usize),
    #[error(
        "quotes join several full lines into one row; write a quote in a cell twice, inside quotes"
    )]
    JoinedLines,
    #[error("cells that were no numbers, and were taken as missing: {}", grouped(.0))]
    Skipped(usize),
}

/// A reading that fits as well as the one that was taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rival {
    Separator(Separator),
    /// In these each line is one number.
    DecimalCommas,
    Thousands,
    SpacedNumbers,
}

impl fmt::Display for Rival {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let name = match self {
            Self::Separator(Separator::Blanks) => "blanks".into(),
            Self::Separator(Separator::Byte(b'\t')) => "tab".into(),
            Self::Separator(separator) => format!("'{}'", char::from(separator.byte())),
            Self::DecimalCommas | Self::Thousands => {
                let text = "the commas were taken to separate cells; say so with --separator , \
                    or make them part of the numbers with --decimal-comma or --decimal-point";
                return formatter.write_str(text);
            }
            Self::SpacedNumbers => {
                let text = "the blanks were taken to separate cells; say so with --separator blanks, \
                    or make each line one number with --separator ';'";
                return formatter.write_str(text);
            }
        };
        write!(
            formatter,
            "the rows also split another way; to read them so, use --separator {name}"
        )
    }
}

impl Warning {
    /// Whether it says nothing new after an earlier one.
    pub fn repeats(&self, earlier: &Self) -> bool {
        match (self, earlier) {
            (Self::Digits(Caveat::Unconfirmed(new)), Self::Digits(Caveat::Unconfirmed(old))) => {
                new.digits >= old.digits
            }
            (Self::Doubt(Doubt::HidesWord(_) | Doubt::NoMatch { .. }, _), _) => self == earlier,
            (Self::Doubt(new, _), Self::Doubt(old, _)) => discriminant(new) == discriminant(old),
            _ => self == earlier,
        }
    }
}

/// Warnings that each say something new.
#[derive(Default)]
pub struct Warnings(pub Vec<Warning>);

impl Warnings {
    pub fn add(&mut self, warning: Warning) {
        if !self.0.iter().any(|earlier| warning.repeats(earlier)) {
            self.0.push(warning);
        }
    }
}
