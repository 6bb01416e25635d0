//! Tells titles, the header and the first row apart.
//!
//! A line that has the names which the program uses is the header. Without such names, a header is
//! text above columns of numbers.

use super::reading::{Line, Reading};
use crate::table::cell::Kind;
use crate::table::mentions::Mentions;
use crate::table::{Settings, TableError};

const SAY_WHICH: &str = "say which with --header or --no-header";

#[derive(Default)]
pub struct Start<'a> {
    pub header: Option<&'a Line>,
    /// Where the rows start in the sample, if there is a title but no header.
    pub first_row: Option<usize>,
    /// Whether neither the user nor the program has settled it.
    pub is_guess: bool,
}

pub fn find<'a>(
    reading: &'a Reading,
    settings: &Settings,
    mentions: &Mentions,
) -> Result<Start<'a>, TableError> {
    let doubt = |line: &Line, message: &str, hint: &str| {
        Err(TableError::file(message, hint.to_owned()).on_line(line.number))
    };
    let known = |header| Ok(Start { header, ..Start::default() });
    if settings.has_header == Some(false) {
        return known(None);
    }
    if let Some((header, _)) = reading.naming_line(mentions) {
        let is_row = |line: &&Line| {
            line.cells.len() == header.cells.len()
                && line.kinds.iter().all(|&kind| kind == Kind::Plain)
        };
        return match reading.records().take_while(|line| line.start < header.start).find(is_row) {
            Some(row) if !row.is_before_gap => doubt(
                row,
                "this looks like a row, but the header is below it",
                "move the header to the top",
            ),
            _ => known(Some(header)),
        };
    }
    let columns = Columns::new(reading);
    let leading: Vec<_> = reading.records().take_while(|line| !columns.is_row(line)).collect();
    let first_row = reading.records().nth(leading.len());
    // A full line is still a title if a gap parts it from more text.
    let is_candidate = |(index, line): &(usize, &&Line)| {
        columns.is_full(line) && !(line.is_before_gap && index + 1 < leading.len())
    };
    let candidate = leading.iter().enumerate().find(is_candidate).map(|(_, line)| *line);
    if settings.has_header == Some(true) {
        return known(candidate.or(first_row).or(leading.first().copied()));
    }
    if let Some(line) = candidate.or(leading.last().copied().filter(|line| !line.is_before_gap))
        && columns.cells(line).any(|pair| pair == (Kind::Plain, Kind::Plain))
    {
        let message =
            "this line has both text and numbers above numbers, so it may be a header or a row";
        return doubt(line, message, SAY_WHICH);
    }
    if let Some(row) = first_row.filter(|_| candidate.is_none())
        && years(row, reading)
            .is_some_and(|years| years.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1))
        && row.kinds.contains(&Kind::Text)
    {
        return doubt(row, "this line may be a header of years, or a row", SAY_WHICH);
    }
    Ok(Start {
        header: candidate.or(leading.first().copied().filter(|_| first_row.is_none())),
        first_row: first_row.map(|row| row.start),
        is_guess: true,
    })
}

/// What each column mostly holds, in the later half of the lines that have any number.
struct Columns<'a> {
    kinds: Vec<Kind>,
    rows: Vec<&'a Line>,
}

impl<'a> Columns<'a> {
    fn new(reading: &'a Reading) -> Self {
        let mut rows: Vec<_> = reading.records().filter(|line| line.has_number()).collect();
        rows.drain(..rows.len() / 2);
        let kind = |index: usize| {
            let count = |kind| rows.iter().filter(|line| line.kind(index) == kind).count();
            match [Kind::Plain, Kind::Fancy, Kind::Text].map(count) {
                [plain, fancy, text] if plain > fancy + text => Kind::Plain,
                [plain, fancy, text] if plain + fancy > text => Kind::Fancy,
                _ => Kind::Text,
            }
        };
        Self {
            kinds: (0..if rows.is_empty() { 0 } else { reading.width }).map(kind).collect(),
            rows,
        }
    }

    /// The kind of each column, and of a line's cell in it.
    fn cells(&self, line: &'a Line) -> impl Iterator<Item = (Kind, Kind)> {
        self.kinds.iter().copied().zip(line.kinds.iter().copied())
    }

    /// A row has no text where numbers belong. One with no number at all must be wide enough.
    fn is_row(&self, line: &'a Line) -> bool {
        let has = |pair| self.cells(line).any(|found| found == pair);
        let is_sure = line.kinds.contains(&Kind::Plain);
        !self.kinds.is_empty()
            && !has((Kind::Plain, Kind::Text))
            && (is_sure || !(has((Kind::Fancy, Kind::Text)) || self.has_word_over_codes(line)))
            && (line.has_number() || self.is_unpadded(line))
    }

    /// Whether a line of words and units has a word over codes, as `date,1M,3M` has over dates.
    fn has_word_over_codes(&self, line: &Line) -> bool {
        let is_code =
            |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit()) && !cell.contains(' ');
        let ends_in_letter = |cell: &String| cell.ends_with(|c: char| c.is_ascii_alphabetic());
        line.has_number()
            && line.cells.iter().all(ends_in_letter)
            && (0..self.kinds.len()).any(|index| {
                line.kind(index) == Kind::Text
                    && !is_code(line.cell(index))
                    && self.rows.iter().all(|row| is_code(row.cell(index)))
            })
    }

    /// Whether a line with only its first cell filled is a row with empty cells, and not a title
    /// that a spreadsheet has padded: a title stands above a gap or a header.
    fn is_unpadded(&self, line: &Line) -> bool {
        line.cells.len() == self.kinds.len()
            && line.cells.iter().skip(1).any(|cell| !cell.is_empty())
    }

    /// Whether a line has names enough to be the header. One may be missing, over row labels.
    fn is_full(&self, line: &Line) -> bool {
        let width = self.kinds.len();
        let has_label_gap = line.kind(0) == Kind::Empty && line.cells.len() == width;
        line.filled() >= width.min(2).max(width / 2) || has_label_gap
    }
}

/// A line's numbers, if they are years in order and the next line's are not: `country,2010,2015`.
pub fn years(line: &Line, reading: &Reading) -> Option<Vec<u32>> {
    let of = |line: &Line| {
        let numbers = line.cells.iter().zip(&line.kinds).filter(|(_, kind)| kind.is_number());
        let years =
            numbers.map(|(cell, _)| cell.parse().ok().filter(|year| (1800..=2100).contains(year)));
        years.collect::<Option<Vec<u32>>>().filter(|years| years.len() > 1)
    };
    let next = reading.records().find(|next| next.start > line.start)?;
    of(line).filter(|years| {
        (years.is_sorted_by(|a, b| a < b) || years.is_sorted_by(|a, b| a > b)) && of(next).is_none()
    })
}
