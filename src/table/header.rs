//! Tells titles, the header and the first row apart.
//!
//! A line that has the names which the program uses is the header. Without such names, a header is
//! text above columns of numbers. A line that might be a row is never passed over: doubt is an
//! error.

use super::cell;
use super::columns::Mentions;
use super::detect::{Line, Reading};
use super::records::{Separator, count_lines};
use super::{Settings, TableError};

const SAY_WHICH: &str = "say which with --header or --no-header";

#[derive(Default)]
pub struct Start<'a> {
    pub header: Option<&'a Line>,
    /// Where the rows start in the sample, if there is a title but no header.
    pub first_row: Option<usize>,
}

pub fn find<'a>(
    reading: &'a Reading,
    sample: &[u8],
    settings: &Settings,
    mentions: &Mentions,
) -> Result<Start<'a>, TableError> {
    let doubt = |line: &Line, message: &str, hint: &str| {
        Err(TableError::file(message, hint.to_owned())
            .on_line(count_lines(&sample[..line.start]) + 1))
    };
    let headed = |line| Ok(Start { header: Some(line), first_row: None });
    let columns = Columns::new(reading);
    if settings.has_header == Some(false) {
        return Ok(Start::default());
    }
    if let Some((header, _)) = reading.naming_line(mentions) {
        let is_row = |line: &&Line| {
            line.cells.len() == header.cells.len() && line.numeric.iter().all(|&numeric| numeric)
        };
        return match reading.records().take_while(|line| line.start < header.start).find(is_row) {
            Some(row) if !row.is_before_gap => doubt(
                row,
                "this looks like a row, but the header is below it",
                "move the header to the top",
            ),
            _ => headed(header),
        };
    }
    let leading: Vec<_> = reading.records().take_while(|line| !columns.is_row(line)).collect();
    let first_row = reading.records().nth(leading.len());
    // A full line is still a title if a gap parts it from more text.
    let is_candidate = |(index, line): &(usize, &&Line)| {
        columns.is_full(line) && !(line.is_before_gap && index + 1 < leading.len())
    };
    let candidate = leading.iter().enumerate().find(is_candidate).map(|(_, line)| *line);
    if settings.has_header == Some(true) {
        return Ok(Start {
            header: candidate.or(first_row).or(leading.first().copied()),
            first_row: None,
        });
    }
    if let Some(line) = candidate.or(leading.last().copied().filter(|line| !line.is_before_gap))
        && columns.has_number(line)
    {
        return doubt(
            line,
            "this line has both text and numbers above numbers, so it may be a header or a row",
            SAY_WHICH,
        );
    }
    match (candidate, first_row) {
        (Some(header), _) => headed(header),
        (None, Some(row))
            if is_years(row)
                && reading.records().nth(leading.len() + 1).is_some_and(|next| !is_years(next)) =>
        {
            doubt(row, "this line may be a header of years, or a row", SAY_WHICH)
        }
        (None, Some(row))
            if settings.separator.is_none() && may_be_one_column(reading, &leading, mentions) =>
        {
            doubt(
                row,
                "the commas may separate cells, or be part of the numbers",
                "say which with --separator , or --decimal-comma; \
                 for thousands use --separator ';' --decimal-point",
            )
        }
        (None, row) => Ok(Start {
            header: leading.first().copied().filter(|_| row.is_none()),
            first_row: row.map(|row| row.start),
        }),
    }
}

/// Which columns hold numbers.
struct Columns(Vec<bool>);

impl Columns {
    /// Those with more numbers than text, in the later half of the lines that have any number.
    fn new(reading: &Reading) -> Self {
        let rows: Vec<_> = reading.records().filter(|line| line.has_number()).collect();
        let holds_numbers = |index: usize| {
            let filled = rows[rows.len() / 2..]
                .iter()
                .filter(|line| line.cells.get(index).is_some_and(|cell| !cell.is_empty()));
            2 * filled.clone().filter(|line| line.numeric[index]).count() > filled.count()
        };
        Self((0..reading.width).map(holds_numbers).collect())
    }

    /// For each cell that is filled and in a column of numbers, whether it is one.
    fn matches<'a>(&'a self, line: &'a Line) -> impl Iterator<Item = bool> + 'a {
        let cells = self.0.iter().zip(&line.cells).zip(&line.numeric);
        cells.filter(|((holds, cell), _)| **holds && !cell.is_empty()).map(|(_, numeric)| *numeric)
    }

    fn has_number(&self, line: &Line) -> bool {
        self.matches(line).any(|numeric| numeric)
    }

    /// A row has no text where numbers belong. One with no number at all must be wide enough.
    fn is_row(&self, line: &Line) -> bool {
        !self.0.is_empty()
            && self.matches(line).all(|numeric| numeric)
            && (line.has_number() || self.is_unpadded(line))
    }

    /// Whether a line with only its first cell filled is a row with empty cells, and not a title
    /// that a spreadsheet has padded: a title stands above a gap or a header.
    fn is_unpadded(&self, line: &Line) -> bool {
        line.cells.len() == self.0.len() && line.cells.iter().skip(1).any(|cell| !cell.is_empty())
    }

    /// Whether a line has names enough to be the header. One may be missing, over row labels.
    fn is_full(&self, line: &Line) -> bool {
        let filled = line.cells.iter().filter(|cell| !cell.is_empty()).count();
        let has_label_gap =
            line.cells.first().is_some_and(String::is_empty) && line.cells.len() == self.0.len();
        filled >= self.0.len().min(2).max(self.0.len() / 2) || has_label_gap
    }
}

/// Whether a line's numbers are years in a row, as in `country,2023,2024`.
fn is_years(line: &Line) -> bool {
    let numbers = line.cells.iter().zip(&line.numeric).filter(|(_, numeric)| **numeric);
    let years: Vec<u32> = numbers.map(|(cell, _)| cell.parse().unwrap_or(0)).collect();
    years.len() > 1
        && line.cells.len() > years.len()
        && (1900..2100).contains(&years[0])
        && years.windows(2).all(|pair| pair[1].abs_diff(pair[0]) == 1)
}

/// Whether lines split at commas may as well be one number each: `1,234`, or `1,5` under one name.
fn may_be_one_column(reading: &Reading, leading: &[&Line], mentions: &Mentions) -> bool {
    let is_under_name = leading.last().is_some_and(|line| !line.is_before_gap);
    let is_one_number = |line: &Line| {
        let text = line.cells.join(",");
        let whole = text.split('.').next().unwrap_or_default();
        line.cells.len() == 1
            || cell::is_grouped(whole, b',')
            || (is_under_name && cell::evident_mark(&text) == Some(b','))
    };
    let mut rows = reading.records().skip(leading.len());
    reading.separator == Separator::Byte(b',')
        && mentions.last_position < 2
        && rows.clone().any(|line| line.cells.len() > 1)
        && rows.all(is_one_number)
}
