//! Finds a table's layout from its first lines, by one rule.
//!
//! The readings of the file are weighed as a whole. If one fits, it is taken. If several fit and
//! would answer differently, the plainest is taken with a warning that names the option for the
//! other. No line that could be data is passed over in silence. The parts each put a reading
//! forward; [`Detected::review`] alone decides what must be said, once the columns in use are known.

mod alignment;
pub mod dates;
mod header;
pub mod marks;
mod names;
mod reading;
mod separator;

use super::aligned;
use super::blocks::{BLOCK_BYTES, Blocks};
use super::cell::{self, Kind, Marks, Shown};
use super::layout::Layout;
use super::mentions::Mentions;
use super::records::{Record, Separator, Splitter, count_lines};
use super::warning::{Doubt, Rival, Warning};
use super::{Settings, TableError};
use crate::source::excerpt;
use reading::{Line, Reading, SAMPLE_RECORDS, Sample, commonest_width};

/// A layout, and what it was chosen over.
pub struct Detected {
    pub layout: Layout,
    reading: Reading,
    rival: Option<Rival>,
    header: Option<Line>,
    is_header_guessed: bool,
    rows: Vec<Line>,
}

/// Reads as much as it takes to see a row, and leaves `blocks` at the first one. A program that
/// prints nothing before the end waits for a whole sample.
pub fn layout(
    blocks: &mut Blocks,
    settings: &Settings,
    mentions: &Mentions,
) -> Result<Detected, TableError> {
    loop {
        let bytes = blocks.sample();
        if bytes[..bytes.len().min(1024)].contains(&0) {
            let hint = "save a spreadsheet as CSV, and unpack a compressed file".to_owned();
            return Err(TableError::file("this is not a text file", hint));
        }
        if let Some(filter) = json_filter(bytes).filter(|_| settings.separator.is_none()) {
            let hint = format!(
                "convert it with: jq -r{filter} '(.[0] | keys_unsorted) as $k | $k, (.[] | [.[$k[]]]) | @csv'"
            );
            return Err(TableError::file("this is JSON, and no table", hint));
        }
        let is_enough = blocks.is_at_end || bytes.len() > 8 * BLOCK_BYTES;
        if is_enough
            || !mentions.reduces
            || settings.is_each
            || count_lines(bytes) > SAMPLE_RECORDS as u64
        {
            let (start, declared) = declared_separator(bytes).unzip();
            let has_comments = settings.has_comments != Some(false);
            let sample =
                Sample { bytes, start: start.unwrap_or(0), has_comments, timed: &mentions.timed };
            let stated = settings.separator.or(declared);
            let weigh = |mentions: &Mentions| match stated {
                Some(separator) => (separator::read(sample, separator, mentions), None),
                None => separator::weigh(sample, settings, mentions),
            };
            let (reading, rival) = weigh(mentions);
            // One line with a number may be a title, if the program's names are still to come.
            let awaits_names =
                !mentions.needed.is_empty() && reading.naming_line(mentions).is_none();
            let has_rows = reading.records().filter(|line| line.has_number()).count()
                > usize::from(awaits_names);
            if is_enough || has_rows || reading.records().count() == SAMPLE_RECORDS {
                let detected = Detected::new(sample, reading, rival, settings, mentions);
                // A numbered column that finds no numbers is tried again by the name above it.
                let serves = |found: &Detected| {
                    mentions.positions.iter().all(|&position| found.has_numbers_in(position - 1))
                };
                let by_name = |name| {
                    let mentions = Mentions::of_name(name);
                    let (reading, rival) = weigh(&mentions);
                    Detected::new(sample, reading, rival, settings, &mentions).ok().filter(serves)
                };
                let last = mentions.positions.last().filter(|_| {
                    !detected.as_ref().is_ok_and(serves) && settings.has_header != Some(false)
                });
                let names = last.map_or(Vec::new(), |&position| {
                    separator::names_over(position, sample, stated)
                });
                let detected = names.into_iter().find_map(by_name).map_or(detected, Ok)?;
                blocks.start_rows(&detected.layout);
                return Ok(detected);
            }
        }
        blocks.read_more()?;
    }
}

/// If the text is JSON, the option that has jq read it as one array.
fn json_filter(sample: &[u8]) -> Option<&'static str> {
    let mut signs = sample.iter().take(1024).filter(|byte| !byte.is_ascii_whitespace());
    match [signs.next()?, signs.next()?, signs.next()?] {
        [b'{', b'"', _] => Some("s"),
        [b'[', b'{', b'"'] => Some(""),
        _ => None,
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

impl Detected {
    fn new(
        sample: Sample,
        reading: Reading,
        rival: Option<Rival>,
        settings: &Settings,
        mentions: &Mentions,
    ) -> Result<Self, TableError> {
        let (start, separator) = (header::find(&reading, settings, mentions)?, reading.separator);
        let rows_start =
            start.header.map(|line| line.end).or(start.first_row).unwrap_or(sample.start);
        let rows: Vec<_> =
            reading.records().filter(|line| line.start >= rows_start).cloned().collect();
        if rival == Some(Rival::Thousands) && !settings.is_each {
            let hint =
                "say which with --separator , or --decimal-comma, or for thousands --decimal-point";
            let error = TableError::file(
                "the commas may separate cells, or be part of the numbers",
                hint.to_owned(),
            );
            return Err(error.on_line(rows.first().map_or(1, |row| row.number)));
        }
        let header_text =
            start.header.map_or(&[][..], |line| &sample.bytes[line.start..line.text_end]);
        let names = start
            .header
            .map(|line| names::line_up(line, &cell::text(header_text), &rows, separator));
        let widest = rows.iter().map(|line| line.cells.len()).max().unwrap_or(0);
        let width = names.as_ref().map_or(widest, Vec::len);
        let usual_width = if names.is_some() { width } else { commonest_width(rows.iter()) };
        let is_numeric = |index| {
            let kinds = || rows.iter().map(|row| row.kind(index));
            kinds().any(|kind| kind == Kind::Plain) && !kinds().any(|kind| kind == Kind::Text)
        };
        let name_places = Record::first(header_text, separator).map_or(Vec::new(), |record| {
            let mut splitter = Splitter::new(separator).aligned(reading.alignment.as_ref());
            let cells = splitter.split(record);
            (0..cells.count())
                .filter(|_| cells.count() <= width)
                .map(|index| cells.range(index))
                .collect()
        });
        let text = |line: &Line| &sample.bytes[line.start..line.text_end];
        let lines = || start.header.into_iter().chain(&rows);
        // A cell added after a blank reads back only if blanks alone can tell the cells apart.
        let needs_places = reading.alignment.is_some()
            && lines().any(|line| {
                line.cells.iter().any(|cell| cell.contains(' '))
                    || line.filled() + 1 < width
                    || (line.filled() < width && line.kind(0) != Kind::Empty)
            });
        let layout = Layout {
            alignment: reading.alignment.clone(),
            right_edge: lines()
                .map(|line| aligned::width(text(line)))
                .max()
                .filter(|_| needs_places),
            is_text: (0..width).map(|index| is_text(&rows, index)).collect(),
            header_cells: start
                .header
                .filter(|_| reading.has_numbers() || width > 1)
                .map_or(Vec::new(), |line| line.cells.clone()),
            separator,
            width,
            usual_width,
            ends_in_text: rows
                .iter()
                .any(|row| row.kind(usual_width.wrapping_sub(1)) == Kind::Text),
            names,
            name_places,
            numeric: (0..width).map(is_numeric).collect(),
            has_numbers: (0..width)
                .map(|index| rows.iter().any(|row| row.kind(index).is_number()))
                .collect(),
            starts_with_number: rows.iter().any(|line| line.kind(0) == Kind::Plain),
            has_fancy_cells: rows.iter().any(|line| line.kinds.contains(&Kind::Fancy)),
            has_rule: reading.has_rule,
            has_comments: settings.has_comments,
            is_each: settings.is_each,
            is_used_by_name: false,
            marks: Vec::new(),
            other_marks: Marks::default(),
            mark: b'.',
            preamble: sample.bytes[..rows_start].to_vec(),
            header_end: start.header.map_or(0, |line| line.text_end),
        };
        let (header, is_header_guessed) = (start.header.cloned(), start.is_guess);
        Ok(Self { layout, reading, rival, header, is_header_guessed, rows })
    }

    /// Whether the first rows have values in a column, and no text.
    fn has_numbers_in(&self, index: usize) -> bool {
        let kinds = || self.rows.iter().map(|row| row.kind(index));
        index < self.layout.width
            && kinds().any(Kind::is_number)
            && !kinds().any(|kind| kind == Kind::Text)
    }

    /// A number such as `1.200` that was read with a decimal point, though another column has commas.
    pub fn doubt_of_marks(&self, layout: &Layout, used: &[usize]) -> Option<Warning> {
        let shows =
            |cell: &str, shown| cell.contains([',', '.']) && cell::shown(cell) == Some(shown);
        let is_open = |index: usize| {
            layout.marks_of(index).settled.is_none() && layout.marks_of(index).usual == Some(b'.')
        };
        let mut cells =
            self.rows.iter().flat_map(|row| used.iter().map(move |&index| (row, index)));
        let (row, index) = cells
            .find(|&(row, index)| is_open(index) && shows(row.cell(index), Shown::Either(b'.')))?;
        let has_commas =
            self.rows.iter().flat_map(|row| &row.cells).any(|cell| shows(cell, Shown::Mark(b',')));
        has_commas.then(|| {
            Warning::Doubt(Doubt::PointMayGroup(excerpt(row.cell(index))), Some(row.number))
        })
    }

    /// What must be said of the other readings, given which columns the answer hangs on.
    pub fn review(&self, used: &[usize]) -> Vec<Warning> {
        let rival = self
            .rival
            .filter(|_| !used.is_empty())
            .map(|rival| Warning::Doubt(Doubt::Rival(rival), None));
        let above =
            self.reading.lines.iter().take_while(|line| line.start < self.layout.preamble.len());
        let doubts = above.filter_map(|line| {
            let is_header = self.header.as_ref().is_some_and(|header| header.start == line.start);
            let doubt = if is_header {
                self.doubt_of_header(line, used)
            } else {
                self.doubt_of_title(line, used)
            };
            Some((doubt?, line))
        });
        let first = self.rows.first().filter(|_| self.header.is_none() && self.is_header_guessed);
        let first = first
            .filter(|row| self.may_be_header(row, used))
            .map(|row| (Doubt::RowMayBeHeader, row));
        let doubts =
            doubts.chain(first).map(|(doubt, line)| Warning::Doubt(doubt, Some(line.number)));
        rival.into_iter().chain(doubts).collect()
    }

    fn doubt_of_header(&self, line: &Line, used: &[usize]) -> Option<Doubt> {
        if line.is_comment {
            let is_prose = line.cells.iter().any(|word| names::is_joiner(word));
            return (is_prose && self.layout.separator == Separator::Blanks)
                .then_some(Doubt::ProseHeader);
        }
        let is_like_rows = |index| {
            let own = shape(line.cell(index));
            own.matches('9').count() > 1
                && self.rows.first().is_some_and(|row| shape(row.cell(index)) == own)
        };
        let is_all_text =
            !self.reading.has_numbers() && (self.layout.is_each || !self.rows.is_empty());
        let is_row_like = is_all_text || (0..line.cells.len()).any(is_like_rows);
        let doubtful = used
            .iter()
            .map(|&index| line.cell(index))
            .find(|cell| is_row_like || may_be_value(cell));
        doubtful.filter(|_| self.is_header_guessed).map(|cell| Doubt::HeaderMayBeRow(excerpt(cell)))
    }

    fn doubt_of_title(&self, line: &Line, used: &[usize]) -> Option<Doubt> {
        let has_value = used
            .iter()
            .any(|&index| may_be_value(line.cell(index)) && !cell::is_missing(line.cell(index)));
        if line.is_comment {
            let is_joined = self.layout.preamble[line.start..]
                .trim_ascii_start()
                .get(1)
                .is_some_and(u8::is_ascii_alphanumeric);
            let is_label = self.layout.separator != Separator::Blanks
                && self.header.is_none()
                && line.kind(0) == Kind::Text;
            let is_row = has_value
                && (is_joined || is_label)
                && self.layout.could_be_row(line.kinds.iter().copied());
            return (is_row && self.layout.has_comments.is_none())
                .then(|| Doubt::CommentMayBeRow(format!("#{}", excerpt(line.cell(0)))));
        }
        let is_full = self.rows.iter().any(|row| row.filled() <= line.filled());
        (has_value && is_full && line.cells.len() == self.layout.usual_width)
            .then(|| Doubt::TitleMayBeRow(excerpt(line.cell(0))))
    }

    /// Whether a first row of numbers may name the columns: by years, or by counting as pandas does.
    fn may_be_header(&self, row: &Line, used: &[usize]) -> bool {
        let counts =
            row.cells.iter().skip(1).zip(0..).all(|(cell, count)| cell.parse() == Ok(count));
        let is_counted = row.kind(0) == Kind::Empty && counts;
        (is_counted || header::years(row, &self.reading).is_some())
            && used.iter().any(|&index| row.kind(index).is_number())
    }
}

/// Whether a column has text in the first rows, and no number.
fn is_text(rows: &[Line], index: usize) -> bool {
    let mut values = rows.iter().filter(|row| !cell::is_missing(row.cell(index))).peekable();
    values.peek().is_some()
        && values.all(|row| !row.kind(index).is_number() && !cell::is_time(row.cell(index)))
}

/// Whether a cell is more like a value than a name, though it may be no number: `<0.5`, `5 kg`.
fn may_be_value(cell: &str) -> bool {
    let letters = cell.chars().filter(|c| c.is_alphabetic()).count();
    let has_digit = cell.contains(|c: char| c.is_ascii_digit());
    // Names often start with a year.
    let is_count = |word: &str| {
        Kind::of(word).is_number()
            && !word.parse().is_ok_and(|year: u32| (1800..=2100).contains(&year))
    };
    Kind::of(cell).is_number()
        || cell.split(' ').next().is_some_and(is_count)
        || (has_digit && letters <= 4 && !cell.starts_with(char::is_alphabetic))
}

/// A cell with each run of digits made `9`, and each run of letters `a`.
fn shape(cell: &str) -> String {
    let class = |c: char| {
        if c.is_ascii_digit() {
            '9'
        } else if c.is_alphabetic() {
            'a'
        } else {
            c
        }
    };
    let mut shape: Vec<_> = cell.chars().map(class).collect();
    shape.dedup();
    shape.into_iter().collect()
}
