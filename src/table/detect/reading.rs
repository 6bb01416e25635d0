//! The first lines of a table as one separator splits them.

use std::collections::{BTreeMap, BTreeSet};

use crate::table::aligned::Alignment;
use crate::table::cell::{self, Kind};
use crate::table::layout;
use crate::table::mentions::Mentions;
use crate::table::records::{self, Record, Separator, Splitter};

/// How many records are looked at.
pub const SAMPLE_RECORDS: usize = 200;

/// The lines that have been read, and where the table starts in them.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub bytes: &'a [u8],
    pub start: usize,
    pub has_comments: bool,
    /// The numbers of the columns in which dates and durations count as values.
    pub timed: &'a BTreeSet<usize>,
}

/// A record that is not empty.
#[derive(Clone, Debug)]
pub struct Line {
    pub number: u64,
    pub cells: Vec<String>,
    pub kinds: Vec<Kind>,
    /// Where in the sample it starts, where its text ends, and where the next record starts.
    pub start: usize,
    pub text_end: usize,
    pub end: usize,
    pub has_quotes: bool,
    pub is_comment: bool,
    pub is_before_gap: bool,
}

impl Line {
    pub fn has_number(&self) -> bool {
        !self.is_comment && self.kinds.iter().any(|kind| kind.is_number())
    }

    pub fn kind(&self, index: usize) -> Kind {
        self.kinds.get(index).copied().unwrap_or(Kind::Empty)
    }

    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }

    pub fn filled(&self) -> usize {
        self.kinds.iter().filter(|&&kind| kind != Kind::Empty).count()
    }
}

#[derive(Clone)]
pub struct Reading {
    pub separator: Separator,
    pub alignment: Option<Alignment>,
    pub lines: Vec<Line>,
    /// The commonest width of the lines that have numbers, or of all if none has.
    pub width: usize,
    /// Whether a line of dashes is among them.
    pub has_rule: bool,
}

impl Reading {
    pub fn new(sample: Sample, separator: Separator) -> Self {
        Self::aligned(sample, separator, None)
    }

    pub fn aligned(sample: Sample, separator: Separator, alignment: Option<Alignment>) -> Self {
        let (mut splitter, mut lines) =
            (Splitter::new(separator).aligned(alignment.as_ref()), Vec::<Line>::new());
        let (mut at, mut number) = (sample.start, 1 + u64::from(sample.start > 0));
        let (mut uncommented, mut has_rule) = (0, false);
        while let Some(record) = Record::first(&sample.bytes[at..], separator)
            .ok()
            .filter(|record| record.length() > 0 && uncommented < SAMPLE_RECORDS)
        {
            let is_comment = sample.has_comments && records::is_remark(record.text, separator);
            let cells =
                splitter.split(record.after_hash().filter(|_| is_comment).unwrap_or(record));
            if layout::is_ruling(record, has_rule) {
                has_rule = true;
            } else if !layout::is_empty(record, &cells) {
                let cells = cells
                    .iter()
                    .map(|cell| cell::composed(cell::text(cell)).replace(char::is_whitespace, " "));
                let cells: Vec<_> = cells.collect();
                uncommented += usize::from(!is_comment);
                lines.push(Line {
                    number,
                    kinds: cells.iter().map(|cell| Kind::of(cell)).collect(),
                    cells,
                    start: at,
                    text_end: at + record.text.len(),
                    end: at + record.length(),
                    has_quotes: record.has_quotes,
                    is_comment,
                    is_before_gap: false,
                });
            } else if let Some(last) = lines.last_mut() {
                last.is_before_gap = true;
            }
            (at, number) = (at + record.length(), number + record.lines());
        }
        for index in sample.timed.iter().map(|position| position - 1) {
            let count =
                |test: &dyn Fn(&Line) -> bool| lines.iter().filter(|line| test(line)).count();
            let times = count(&|line| cell::is_time(line.cell(index)));
            let with_digits =
                count(&|line| line.cell(index).contains(|c: char| c.is_ascii_digit()));
            if times > count(&|line| line.kind(index) == Kind::Plain) && 2 * times >= with_digits {
                let timed = lines.iter_mut().filter(|line| cell::is_time(line.cell(index)));
                timed.for_each(|line| line.kinds[index] = Kind::Fancy);
            }
        }
        // A header that comes again, as in files that were joined, says nothing of the columns.
        if let Some(first_row) = lines.iter().position(Line::has_number).filter(|&at| at > 0) {
            let header = lines[first_row - 1].clone();
            lines.retain(|line| line.start <= header.start || line.cells != header.cells);
        }
        let has_numbers = lines.iter().any(Line::has_number);
        let counted =
            lines.iter().filter(|line| !line.is_comment && line.has_number() == has_numbers);
        Self { separator, alignment, width: commonest_width(counted), lines, has_rule }
    }

    pub fn records(&self) -> impl DoubleEndedIterator<Item = &Line> + Clone {
        self.lines.iter().filter(|line| !line.is_comment)
    }

    pub fn has_numbers(&self) -> bool {
        self.lines.iter().any(Line::has_number)
    }

    /// Whether all its lines have one width.
    pub fn is_even(&self) -> bool {
        self.records().all(|line| line.cells.len() == self.width)
    }

    /// The line that has the most of the program's names, and how many it has. Among equals it is the
    /// first record, or else the comment nearest the rows that is as wide as they are.
    pub fn naming_line(&self, mentions: &Mentions) -> Option<(&Line, usize)> {
        let lines = self.lines.iter().map(|line| {
            let likely = mentions.likely.iter().filter(|_| !line.kinds.contains(&Kind::Plain));
            let names = mentions.needed.iter().chain(likely);
            (
                line,
                names
                    .filter(|name| line.cells.iter().any(|cell| layout::is_named(cell, name)))
                    .count(),
            )
        });
        lines.filter(|&(_, found)| found > 0).max_by_key(|&(line, found)| match line.is_comment {
            true => (found, false, line.cells.len() == self.width, line.start),
            false => (found, true, true, usize::MAX - line.start),
        })
    }
}

/// Of widths that are equally common, the one seen last.
pub fn commonest_width<'a>(lines: impl Iterator<Item = &'a Line>) -> usize {
    let mut widths = BTreeMap::new();
    for (index, line) in lines.enumerate() {
        let (count, last) = widths.entry(line.cells.len()).or_insert((0, 0));
        (*count, *last) = (*count + 1, index);
    }
    widths.into_iter().max_by_key(|&(_, tally)| tally).map_or(0, |(width, _)| width)
}
