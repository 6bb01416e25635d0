//! Finds a table's layout from its first lines. The separator is the one that best splits them into
//! the names that the program uses and into rows with numbers.

use std::collections::BTreeMap;

use super::blocks::{BLOCK_BYTES, Blocks};
use super::cell::{self, Decimals};
use super::columns::Mentions;
use super::layout::{self, Layout};
use super::records::{Record, Separator, Splitter};
use super::{Settings, TableError, header};

/// How many records are looked at.
const SAMPLE_RECORDS: usize = 200;
/// In the order that settles a tie: a tab is seldom anything else, and a blank often is.
const SEPARATORS: [Separator; 4] = [Separator::Byte(b'\t'), SEMICOLON, COMMA, Separator::Blanks];
const SEMICOLON: Separator = Separator::Byte(b';');
const COMMA: Separator = Separator::Byte(b',');

/// A record of the sample that is not empty.
pub struct Line {
    pub cells: Vec<String>,
    /// For each cell, whether it looks like a number.
    pub numeric: Vec<bool>,
    /// Where in the sample it starts, where its text ends, and where the next record starts.
    pub start: usize,
    pub text_end: usize,
    pub end: usize,
    pub is_comment: bool,
    pub is_before_gap: bool,
}

impl Line {
    pub fn has_number(&self) -> bool {
        !self.is_comment && self.numeric.contains(&true)
    }
}

/// The sample as one separator splits it.
pub struct Reading {
    pub separator: Separator,
    pub lines: Vec<Line>,
    /// The commonest width of the lines that have numbers, and how many of them have it.
    pub width: usize,
    support: usize,
}

impl Reading {
    fn new(sample: &[u8], mut at: usize, separator: Separator) -> Self {
        let (mut splitter, mut lines) = (Splitter::new(separator), Vec::<Line>::new());
        let mut uncommented = 0;
        while let Some(record) = Record::first(&sample[at..], separator)
            .ok()
            .filter(|record| record.length() > 0 && uncommented < SAMPLE_RECORDS)
        {
            let comment =
                record.after_hash().filter(|&rest| layout::is_plain_comment(rest, separator));
            let cells = splitter.split(comment.unwrap_or(record));
            let (start, end) = (at, at + record.length());
            if !layout::is_empty(record, &cells) {
                let cells: Vec<_> = cells
                    .iter()
                    .map(|cell| cell::text(cell).replace(char::is_whitespace, " "))
                    .collect();
                let numeric = cells.iter().map(|cell| cell::looks_numeric(cell)).collect();
                let (text_end, is_comment) = (start + record.text.len(), comment.is_some());
                uncommented += usize::from(!is_comment);
                lines.push(Line {
                    cells,
                    numeric,
                    start,
                    text_end,
                    end,
                    is_comment,
                    is_before_gap: false,
                });
            } else if let Some(last) = lines.last_mut() {
                last.is_before_gap = true;
            }
            at = end;
        }
        let mut widths = BTreeMap::new();
        for (index, line) in lines.iter().enumerate().filter(|(_, line)| line.has_number()) {
            let (count, last) = widths.entry(line.cells.len()).or_insert((0, 0));
            (*count, *last) = (*count + 1, index);
        }
        let (width, (support, _)) =
            widths.into_iter().max_by_key(|&(_, tally)| tally).unwrap_or_default();
        Self { separator, lines, width, support }
    }

    pub fn records(&self) -> impl Iterator<Item = &Line> + Clone {
        self.lines.iter().filter(|line| !line.is_comment)
    }

    /// The first line that has the most of the names that the program needs, and how many it has.
    pub fn naming_line(&self, mentions: &Mentions) -> Option<(&Line, usize)> {
        let found =
            |line: &Line| mentions.needed.iter().filter(|name| line.cells.contains(name)).count();
        let lines = self.lines.iter().rev().map(|line| (line, found(line)));
        lines.filter(|&(_, found)| found > 0).max_by_key(|&(line, found)| (found, !line.is_comment))
    }

    fn merit(&self, mentions: &Mentions) -> (usize, usize, bool) {
        let splits_text =
            self.support == 0 && self.records().next().is_some_and(|line| line.cells.len() > 1);
        let names = self.naming_line(mentions).map_or(0, |(_, found)| found);
        (
            names,
            if self.width > 1 { self.support } else { 0 },
            splits_text && self.separator != Separator::Blanks,
        )
    }

    /// Whether every comma is inside a cell that is a number, as in `1,5 2,25`.
    fn has_commas_only_in_numbers(&self) -> bool {
        self.records()
            .flat_map(|line| &line.cells)
            .all(|cell| !cell.contains(',') || cell::is_marked_number(cell))
    }
}

/// Reads as much as it takes to see a row, and leaves `blocks` at the first one.
pub fn layout(
    blocks: &mut Blocks,
    settings: &Settings,
    mentions: &Mentions,
) -> Result<Layout, TableError> {
    loop {
        let sample = blocks.sample();
        if sample[..sample.len().min(1024)].contains(&0) {
            return Err(TableError::file(
                "this is not a text file",
                "save a spreadsheet as CSV, and unpack a compressed file".to_owned(),
            ));
        }
        let (skipped, declared) = declared_separator(sample).unzip();
        let reading = best_reading(
            sample,
            skipped.unwrap_or(0),
            settings.separator.or(declared),
            settings,
            mentions,
        );
        // One line with a number may be a title, if the program's names are still to come.
        let rows_needed = if mentions.needed.is_empty() || reading.naming_line(mentions).is_some() {
            1
        } else {
            2
        };
        let has_rows = reading.records().filter(|line| line.has_number()).count() >= rows_needed;
        if blocks.is_at_end
            || has_rows
            || reading.records().count() == SAMPLE_RECORDS
            || sample.len() > 8 * BLOCK_BYTES
        {
            let layout = settle(&reading, sample, skipped.unwrap_or(0), settings, mentions)?;
            blocks.start_rows(&layout);
            return Ok(layout);
        }
        blocks.read_more()?;
    }
}

/// The length and the meaning of a first line such as `sep=;`, which spreadsheets write and obey.
fn declared_separator(sample: &[u8]) -> Option<(usize, Separator)> {
    let record = Record::first(sample, Separator::Blanks).ok()?;
    match record.text {
        [b's', b'e', b'p', b'=', byte] | [b'"', b's', b'e', b'p', b'=', byte, b'"']
            if *byte != b'"' =>
        {
            Some((record.length(), Separator::Byte(*byte)))
        }
        _ => None,
    }
}

fn best_reading(
    sample: &[u8],
    start: usize,
    given: Option<Separator>,
    settings: &Settings,
    mentions: &Mentions,
) -> Reading {
    let read = |separator| Reading::new(sample, start, separator);
    if let Some(separator) = given {
        return read(separator);
    }
    let blanks = read(Separator::Blanks);
    // With decimal commas, or with blanks to split at, commas in numbers separate nothing.
    let are_commas_marks = blanks.has_commas_only_in_numbers()
        && !sample.contains(&b'"')
        && (blanks.width > 1 || settings.decimals == Some(Decimals::Stated(b',')));
    let occurs = |separator: &Separator| {
        sample.contains(&separator.byte()) && !(*separator == COMMA && are_commas_marks)
    };
    let delimited = SEPARATORS[..3].iter().copied().filter(occurs).map(read);
    // A table of one column has no separator to find. Its header may have blanks in it.
    let whole_lines =
        read(if settings.decimals == Some(Decimals::Stated(b',')) { SEMICOLON } else { COMMA });
    let has_header = whole_lines.records().next().is_some_and(|line| !line.has_number());
    let single = (blanks.width <= 1 && (has_header || are_commas_marks)).then_some(whole_lines);
    let mut readings: Vec<_> = delimited.chain([blanks]).collect();
    readings.retain(|reading| {
        reading.width != 1 || (reading.separator == Separator::Blanks && single.is_none())
    });
    let best =
        readings.into_iter().chain(single).rev().max_by_key(|reading| reading.merit(mentions));
    best.unwrap_or_else(|| read(COMMA))
}

fn settle(
    reading: &Reading,
    sample: &[u8],
    skipped: usize,
    settings: &Settings,
    mentions: &Mentions,
) -> Result<Layout, TableError> {
    let start = header::find(reading, sample, settings, mentions)?;
    let rows_start = start.header.map(|line| line.end).or(start.first_row).unwrap_or(skipped);
    let rows = reading.records().filter(|line| line.start >= rows_start);
    let widest = rows.clone().map(|line| line.cells.len()).max().unwrap_or(0);
    let cells = rows.clone().flat_map(|line| &line.cells);
    let saw = |mark| cells.clone().any(|cell| cell::evident_mark(cell) == Some(mark));
    let decimals = settings.decimals.unwrap_or_else(|| match reading.separator {
        SEMICOLON => Decimals::Either([b',', b'.'].into_iter().find(|&mark| saw(mark))),
        _ => Decimals::Point,
    });
    Ok(Layout {
        separator: reading.separator,
        decimals,
        names: start.header.map(|line| line.cells.clone()),
        width: start.header.map_or(widest, |line| line.cells.len()),
        starts_with_number: rows.clone().any(|line| line.numeric.first() == Some(&true)),
        is_used_by_name: false,
        preamble: sample[..rows_start].to_vec(),
        header_end: start.header.map_or(0, |line| line.text_end),
    })
}
