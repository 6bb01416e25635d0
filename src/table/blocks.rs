//! The input as blocks of whole records. A block is whatever one read brings, so rows from a live
//! pipe are not kept waiting. UTF-16 becomes UTF-8 here; other bytes stay as they are.

use std::io::{self, Cursor, Read};
use std::sync::Arc;

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::layout::Layout;
use super::records::{QuoteError, Record, Separator, count_lines};
use super::{Input, TableError};
use crate::source::{BOM, utf16_encoding};

pub const BLOCK_BYTES: usize = 128 * 1024;
/// A longer record is taken for a quote that is never closed, or for a file that is no table.
const LONGEST_RECORD: usize = 32 << 20;

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub bytes: Arc<Vec<u8>>,
    /// How many lines end before it.
    lines_before: u64,
    /// How many end in it.
    pub lines: usize,
    /// The lines of the rows that are left out as totals.
    pub skipped: Vec<u64>,
}

impl Block {
    pub fn first_line(&self) -> u64 {
        self.lines_before + 1
    }
}

pub struct Blocks {
    input: Input,
    /// Read, and not yet handed on.
    pending: Vec<u8>,
    lines_before: u64,
    /// Whether the last block ended in a CR, whose LF may follow.
    after_return: bool,
    separator: Separator,
    pub is_at_end: bool,
    pub has_bom: bool,
}

impl Blocks {
    pub fn open(input: Input) -> Result<Self, TableError> {
        let mut blocks = Self::unread(input);
        while !blocks.is_at_end && (blocks.pending.len() < 2 || blocks.pending == BOM[..2]) {
            blocks.read_more()?;
        }
        if let Some(encoding) = utf16_encoding(&blocks.pending) {
            let bytes = Cursor::new(blocks.pending).chain(blocks.input);
            let mut builder = DecodeReaderBytesBuilder::new();
            return Ok(Self::unread(Box::new(
                builder.encoding(Some(encoding)).strip_bom(true).build(bytes),
            )));
        }
        blocks.has_bom = blocks.pending.starts_with(BOM);
        blocks.pending.drain(..if blocks.has_bom { BOM.len() } else { 0 });
        Ok(blocks)
    }

    fn unread(input: Input) -> Self {
        let separator = Separator::Blanks;
        Self {
            input,
            pending: Vec::new(),
            lines_before: 0,
            after_return: false,
            separator,
            is_at_end: false,
            has_bom: false,
        }
    }

    /// Opens the same file again, at its first row.
    pub fn reopen(input: Input, layout: &Layout) -> Result<Self, TableError> {
        let mut blocks = Self::open(input)?;
        while !blocks.is_at_end && blocks.pending.len() < layout.preamble.len() {
            blocks.read_more()?;
        }
        blocks.start_rows(layout);
        Ok(blocks)
    }

    /// The whole lines that have been read, for detecting the layout.
    pub fn sample(&self) -> &[u8] {
        let lines = memchr::memrchr2(b'\n', b'\r', &self.pending).map_or(0, |at| at + 1);
        &self.pending[..if self.is_at_end { self.pending.len() } else { lines }]
    }

    /// Passes the title and the header.
    pub fn start_rows(&mut self, layout: &Layout) {
        self.separator = layout.separator;
        self.take(layout.preamble.len().min(self.pending.len()));
    }

    /// Reads once.
    pub fn read_more(&mut self) -> Result<(), TableError> {
        let held = self.pending.len();
        if held > LONGEST_RECORD {
            let hint = "a quote may have been left open".to_owned();
            return Err(TableError::file("a row is longer than the limit of 32 MiB", hint)
                .on_line(
                    self.lines_before + count_lines(&self.pending[..self.whole_records()]) + 1,
                ));
        }
        self.pending.resize(held + BLOCK_BYTES, 0);
        let count = loop {
            match self.input.read(&mut self.pending[held..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => break outcome,
            }
        };
        self.pending.truncate(held + count.as_ref().unwrap_or(&0));
        self.is_at_end = count.map_err(TableError::Read)? == 0;
        Ok(())
    }

    /// How many of the pending bytes are whole records. A stray quote is for the rows to report.
    fn whole_records(&self) -> usize {
        let lines = self.sample();
        if self.is_at_end || memchr::memchr(b'"', lines).is_none() {
            return lines.len();
        }
        let mut length = 0;
        while length < lines.len() {
            match Record::first(&lines[length..], self.separator) {
                Ok(record) if self.may_open_a_cell(record, &lines[length + record.length()..]) => {
                    break;
                }
                Ok(record) => length += record.length(),
                Err(QuoteError::Open) => break,
                Err(QuoteError::Stray) => return lines.len(),
            }
        }
        length
    }

    /// Whether a record ends in a quote that is alone in its cell, which a line to come may yet close.
    fn may_open_a_cell(&self, record: Record, after: &[u8]) -> bool {
        let is_alone = record.text.ends_with(b"\t\"") || record.text == b"\"";
        is_alone
            && self.separator == Separator::Byte(b'\t')
            && after.len() < BLOCK_BYTES
            && !after.contains(&b'"')
    }

    fn take(&mut self, length: usize) -> Block {
        let rest = self.pending.split_off(length);
        let bytes = std::mem::replace(&mut self.pending, rest);
        let lines_before =
            self.lines_before - u64::from(self.after_return && bytes.starts_with(b"\n"));
        let lines = count_lines(&bytes);
        (self.lines_before, self.after_return) = (lines_before + lines, bytes.ends_with(b"\r"));
        Block { bytes: bytes.into(), lines_before, lines: lines as usize, skipped: Vec::new() }
    }
}

impl Iterator for Blocks {
    type Item = Result<Block, TableError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.whole_records() {
                0 if self.is_at_end => return None,
                0 => {}
                length => return Some(Ok(self.take(length))),
            }
            if let Err(error) = self.read_more() {
                (self.is_at_end, self.pending) = (true, Vec::new());
                return Some(Err(error));
            }
        }
    }
}
