//! Records and their cells, in UTF-8 or any other encoding that keeps ASCII as it is.
//!
//! The `csv` crate reads each record that has quotes. Where records end is found here, because
//! blocks must be cut between them, `--append` needs their very bytes, and a quote that is never
//! closed must be an error and not the end of the table.

use std::io::{Cursor, SeekFrom};
use std::ops::Range;

use memchr::{memchr, memchr2, memchr3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
    /// `|`, which also starts and ends each line, as in Markdown.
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
                    at += match opens.then(|| quoted_length(&bytes[at..], separator)) {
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

/// The length of the quoted text that `bytes` start with, both quotes included. Files with tabs are
/// often written with no quoting at all, so there a quote alone in its cell is just that cell, unless
/// another plainly closes it.
fn quoted_length(bytes: &[u8], separator: Separator) -> Result<usize, QuoteError> {
    let is_edge =
        |at: usize| bytes.get(at).is_none_or(|byte| matches!(byte, b'\t' | b'\n' | b'\r'));
    match closed_length(bytes, separator) {
        Ok(length) if !is_edge(length - 2) => Ok(length),
        _ if separator == Separator::Byte(b'\t') && is_edge(1) => Ok(1),
        outcome => outcome,
    }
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
}

/// The cells of one record, without their quotes.
pub struct Cells<'a> {
    bytes: &'a [u8],
    ranges: &'a [Range<usize>],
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
        Self { separator, ranges: Vec::new(), reader: None, unquoted: csv::ByteRecord::new() }
    }

    #[inline(always)]
    pub fn split<'a>(&'a mut self, record: Record<'a>) -> Cells<'a> {
        self.ranges.clear();
        let mut record = record;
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
        Cells { bytes: record.text, ranges: &self.ranges }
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
        Cells { bytes: self.unquoted.as_slice(), ranges: &self.ranges }
    }
}

/// Copies a record as strict CSV: nothing before an opening quote, and one byte between cells.
fn tighten(text: &[u8], separator: Separator, out: &mut Vec<u8>) {
    out.clear();
    let is_blanks = separator == Separator::Blanks;
    let (mut rest, mut starts_cell) = (if is_blanks { text.trim_ascii() } else { text }, true);
    while let Some(&byte) = rest.first() {
        let quoted = (starts_cell && byte == b'"')
            .then(|| quoted_length(rest, separator).unwrap_or(rest.len()));
        let piece = rest.split_off(..quoted.unwrap_or(1)).unwrap_or_default();
        if separator.matches(byte) {
            out.extend((!is_blanks || !starts_cell).then_some(separator.byte()));
            starts_cell = true;
        } else if !starts_cell || !separator.is_padding(byte) {
            out.extend_from_slice(if quoted == Some(1) { br#""""""# } else { piece });
            starts_cell = false;
        }
    }
}

/// How many lines end in `bytes`.
pub fn count_lines(bytes: &[u8]) -> u64 {
    let lone_returns =
        memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n'));
    (memchr::memchr_iter(b'\n', bytes).count() + lone_returns.count()) as u64
}
