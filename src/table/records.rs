//! Records and their cells, in UTF-8 or any other encoding that keeps ASCII as it is.
//!
//! The `csv` crate reads each record that has quotes. Where records end is found here, because
//! blocks must be cut between them, `--append` needs their very bytes, and a quote that is never
//! closed must be an error and not the end of the table.

use std::io::{Cursor, SeekFrom};
use std::ops::Range;

use memchr::{memchr, memchr2, memchr3};

use super::aligned::Alignment;

/// The upright lines of box-drawn tables.
pub const BOX_BARS: [&str; 3] = ["│", "┃", "║"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
    /// `|` or a box-drawn line, which may also start and end each line, as in Markdown.
    Framed,
}

impl Separator {
    /// What to write between cells.
    pub fn byte(self) -> u8 {
        match self {
            Self::Byte(byte) => byte,
            Self::Blanks => b' ',
            Self::Framed => b'|',
        }
    }

    fn matches(self, byte: u8) -> bool {
        byte == self.byte() || (self == Self::Blanks && byte == b'\t')
    }

    fn is_padding(self, byte: u8) -> bool {
        matches!(byte, b' ' | b'\t') && !self.matches(byte)
    }

    /// Whether a cell starts after these bytes of a record.
    fn starts_cell(self, before: &[u8]) -> bool {
        before.iter().rfind(|&&byte| !self.is_padding(byte)).is_none_or(|&byte| self.matches(byte))
    }
}

/// A record as it stands in the file.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    pub text: &'a [u8],
    /// LF, CRLF, CR, or nothing at the end of the bytes.
    pub ending: &'a [u8],
    pub has_quotes: bool,
}

/// A quoted cell that does not end, or ends lines later in the middle of other text.
#[derive(Debug, PartialEq)]
pub enum QuoteError {
    Open,
    Stray,
}

impl<'a> Record<'a> {
    /// The record that `bytes` start with.
    #[inline(always)]
    pub fn first(bytes: &'a [u8], separator: Separator) -> Result<Self, QuoteError> {
        let (mut at, mut has_quotes) = (0, false);
        loop {
            at = memchr3(b'\n', b'\r', b'"', &bytes[at..]).map_or(bytes.len(), |found| at + found);
            let ending = match bytes[at..] {
                [b'"', ..] => {
                    has_quotes = true;
                    let opens = separator.starts_cell(&bytes[..at]) && !is_remark(bytes, separator);
                    at += match opens.then(|| quoted_length(bytes, at, separator)) {
                        Some(Err(QuoteError::Stray)) if after_hash(bytes).is_some() => 1,
                        length => length.unwrap_or(Ok(1))?,
                    };
                    continue;
                }
                [b'\r', b'\n', ..] => 2,
                [_, ..] => 1,
                [] => 0,
            };
            return Ok(Self { text: &bytes[..at], ending: &bytes[at..at + ending], has_quotes });
        }
    }

    #[inline]
    pub fn length(self) -> usize {
        self.text.len() + self.ending.len()
    }

    /// What follows the `#` of a record that starts with one.
    #[inline(always)]
    pub fn after_hash(self) -> Option<Self> {
        if self.text.first().is_some_and(|&byte| byte > b'#') {
            return None;
        }
        Some(Self { text: after_hash(self.text)?, ..self })
    }

    /// How many lines end in it.
    #[inline(always)]
    pub fn lines(self) -> u64 {
        1 + if self.has_quotes { count_lines(self.text) } else { 0 }
    }
}

fn after_hash(bytes: &[u8]) -> Option<&[u8]> {
    bytes[bytes.iter().position(|byte| !matches!(byte, b' ' | b'\t'))?..].strip_prefix(b"#")
}

/// Whether a line starts with a `#` that is set apart from its text, as no cell's is.
pub fn is_remark(bytes: &[u8], separator: Separator) -> bool {
    after_hash(bytes).is_some_and(|rest| {
        separator == Separator::Blanks
            || matches!(rest, [] | [b' ' | b'#' | b'!' | b'\n' | b'\r', ..])
    })
}

/// The length of the quoted text that starts at `at` in a record, both quotes included.
fn quoted_length(record: &[u8], at: usize, separator: Separator) -> Result<usize, QuoteError> {
    let outcome = closed_length(&record[at..], separator);
    let may_be_ditto = separator == Separator::Byte(b'\t') && is_edge(record.get(at + 1));
    match outcome {
        Ok(length) if may_be_ditto && !are_dittos(record, at, at + length - 1) => Ok(length),
        _ if may_be_ditto => Ok(1),
        outcome => outcome,
    }
}

fn is_edge(byte: Option<&u8>) -> bool {
    byte.is_none_or(|byte| matches!(byte, b'\t' | b'\n' | b'\r'))
}

/// Files with tabs are often written with no quoting at all, and a quote alone in a cell is then a
/// ditto mark. Two such quotes are that if each line from one to the other is a row as wide as the first,
/// and no cell before them is quoted.
fn are_dittos(record: &[u8], opening: usize, closing: usize) -> bool {
    let end = memchr2(b'\n', b'\r', &record[closing..]).map_or(record.len(), |at| closing + at);
    let lines =
        record[..end].split(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_empty());
    let mut widths = lines.map(|line| memchr::memchr_iter(b'\t', line).count());
    let first = widths.next().filter(|&first| first > 0);
    let stands_alone =
        record[closing - 1] == b'\t' || (opening == 0 && is_edge(record.get(closing - 1)));
    let mut before = record[..opening].split(|&byte| byte == b'\t');
    let has_quoting = before.any(|cell| matches!(cell, [b'"', .., b'"']));
    !has_quoting && stands_alone && first.is_some() && widths.all(|width| Some(width) == first)
}

fn closed_length(bytes: &[u8], separator: Separator) -> Result<usize, QuoteError> {
    let mut length = 0;
    while bytes.get(length) == Some(&b'"') {
        length += memchr(b'"', &bytes[length + 1..]).ok_or(QuoteError::Open)? + 2;
    }
    let next = bytes[length..].iter().find(|&&byte| !separator.is_padding(byte));
    let ends_cell =
        next.is_none_or(|&byte| separator.matches(byte) || matches!(byte, b'\n' | b'\r'));
    if ends_cell || memchr2(b'\n', b'\r', &bytes[..length]).is_none() {
        Ok(length)
    } else {
        Err(QuoteError::Stray)
    }
}

/// Splits records into cells, and keeps its buffers from one to the next.
pub struct Splitter {
    separator: Separator,
    ranges: Vec<Range<usize>>,
    /// Made when the first quote is met.
    reader: Option<csv::Reader<Cursor<Vec<u8>>>>,
    unquoted: csv::ByteRecord,
    alignment: Option<Alignment>,
}

/// The cells of one record, without their quotes.
pub struct Cells<'a> {
    pub bytes: &'a [u8],
    pub ranges: &'a [Range<usize>],
    /// Whether all blanks that are left in them stood inside quotes.
    pub is_trimmed: bool,
}

impl<'a> Cells<'a> {
    #[inline]
    pub fn count(&self) -> usize {
        self.ranges.len()
    }

    /// A cell without padding. One beyond the end is empty.
    #[inline]
    pub fn get(&self, index: usize) -> &'a [u8] {
        self.padded(index).trim_ascii()
    }

    #[inline(always)]
    pub fn padded(&self, index: usize) -> &'a [u8] {
        self.ranges.get(index).map_or(&[], |range| &self.bytes[range.clone()])
    }

    /// All the bytes from the start of a cell on, and the length of the cell.
    #[inline(always)]
    pub fn onwards(&self, index: usize) -> (&'a [u8], usize) {
        self.ranges.get(index).map_or((&[], 0), |range| (&self.bytes[range.start..], range.len()))
    }

    /// A cell without padding, but with any blanks that stood inside its quotes.
    #[inline]
    pub fn whole(&self, index: usize) -> &'a [u8] {
        if self.is_trimmed { self.padded(index) } else { self.get(index) }
    }

    /// The cells from one on, with what is between them.
    pub fn tail(&self, index: usize) -> &'a [u8] {
        let ends = self.ranges.get(index).zip(self.ranges.last());
        ends.map_or(&[][..], |(first, last)| self.bytes[first.start..last.end].trim_ascii())
    }

    /// Where a cell stands in a record that has no quotes.
    pub fn range(&self, index: usize) -> Range<usize> {
        self.ranges[index].clone()
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.count()).map(|index| self.get(index))
    }
}

impl Splitter {
    pub fn new(separator: Separator) -> Self {
        let (ranges, unquoted) = Default::default();
        Self { separator, ranges, reader: None, unquoted, alignment: None }
    }

    /// Splits the lines that fit some columns by those, and only the others at their blanks.
    pub fn aligned(self, alignment: Option<&Alignment>) -> Self {
        Self { alignment: alignment.cloned(), ..self }
    }

    /// Returns whether the line had box-drawn bars, which need no quotes beside them.
    #[cold]
    fn split_boxed(&mut self, text: &[u8]) -> bool {
        let Ok(line) = str::from_utf8(text) else { return false };
        let mut start = 0;
        for (at, bar) in line.match_indices(|c| BOX_BARS.iter().any(|bar| bar.starts_with(c))) {
            self.ranges.extend((start > 0 || !line[..at].trim().is_empty()).then_some(start..at));
            start = at + bar.len();
        }
        self.ranges
            .extend((start > 0 && !line[start..].trim().is_empty()).then_some(start..line.len()));
        start > 0
    }

    #[inline(always)]
    pub fn split<'a>(&'a mut self, record: Record<'a>) -> Cells<'a> {
        self.ranges.clear();
        let mut record = record;
        let is_split = match self.separator {
            Separator::Framed => !record.text.is_ascii() && self.split_boxed(record.text),
            Separator::Blanks => self
                .alignment
                .as_ref()
                .is_some_and(|columns| columns.split(record.text, &mut self.ranges)),
            Separator::Byte(_) => false,
        };
        if is_split {
            return Cells { bytes: record.text, ranges: &self.ranges, is_trimmed: false };
        }
        if self.separator == Separator::Framed {
            let text = record.text.trim_ascii();
            let text = text.strip_prefix(b"|").unwrap_or(text);
            record.text = text.strip_suffix(b"|").unwrap_or(text);
        }
        if record.has_quotes {
            return self.split_quoted(record.text);
        }
        match self.separator {
            Separator::Byte(separator) => self.split_plain(record.text, |byte| byte == separator),
            Separator::Framed => self.split_plain(record.text, |byte| byte == b'|'),
            Separator::Blanks => {
                self.split_plain(record.text, |byte| Separator::Blanks.matches(byte));
                self.ranges.retain(|range| !range.is_empty());
            }
        }
        Cells { bytes: record.text, ranges: &self.ranges, is_trimmed: false }
    }

    /// Finds the separators as bits first: a branch at each byte is mispredicted at each cell.
    #[inline(always)]
    fn split_plain(&mut self, text: &[u8], separates: impl Fn(u8) -> bool) {
        let mut start = 0;
        for (index, chunk) in text.chunks(64).enumerate() {
            let mut bits =
                chunk.iter().rev().fold(0u64, |bits, &byte| bits << 1 | u64::from(separates(byte)));
            while bits != 0 {
                let end = index * 64 + bits.trailing_zeros() as usize;
                self.ranges.push(start..end);
                (start, bits) = (end + 1, bits & (bits - 1));
            }
        }
        self.ranges.push(start..text.len());
    }

    fn split_quoted(&mut self, text: &[u8]) -> Cells<'_> {
        let reader = self.reader.get_or_insert_with(|| {
            let mut builder = csv::ReaderBuilder::new();
            builder
                .has_headers(false)
                .flexible(true)
                .delimiter(self.separator.byte())
                .from_reader(Cursor::default())
        });
        tighten(text, self.separator, reader.get_mut().get_mut());
        // Neither can fail on bytes in memory.
        _ = reader.seek_raw(SeekFrom::Start(0), csv::Position::new());
        _ = reader.read_byte_record(&mut self.unquoted);
        self.ranges.extend((0..self.unquoted.len()).filter_map(|index| self.unquoted.range(index)));
        Cells { bytes: self.unquoted.as_slice(), ranges: &self.ranges, is_trimmed: true }
    }
}

/// Copies a record as strict CSV: no padding outside quotes, and one byte between cells.
fn tighten(text: &[u8], separator: Separator, out: &mut Vec<u8>) {
    out.clear();
    let is_blanks = separator == Separator::Blanks;
    let (text, mut at, mut starts_cell) =
        (if is_blanks { text.trim_ascii() } else { text }, 0, true);
    let trim =
        |out: &mut Vec<u8>| while out.pop_if(|last| separator.is_padding(*last)).is_some() {};
    while let Some(&byte) = text.get(at) {
        let quoted = (starts_cell && byte == b'"')
            .then(|| quoted_length(text, at, separator).unwrap_or(text.len() - at));
        let piece = &text[at..at + quoted.unwrap_or(1)];
        at += piece.len();
        if separator.matches(byte) {
            trim(out);
            out.extend((!is_blanks || !starts_cell).then_some(separator.byte()));
            starts_cell = true;
        } else if !starts_cell || !separator.is_padding(byte) {
            out.extend_from_slice(if quoted == Some(1) { br#""""""# } else { piece });
            starts_cell = false;
        }
    }
    trim(out);
}

/// How many lines end in `bytes`.
pub fn count_lines(bytes: &[u8]) -> u64 {
    let lone_returns =
        memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n'));
    (memchr::memchr_iter(b'\n', bytes).count() + lone_returns.count()) as u64
}
