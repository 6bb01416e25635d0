//! A batch of records, split into cells and with their numbers read, column by column.
//!
//! A row is ordinary if it has the usual width and there is nothing to say of it. Only those run in
//! formulas, and any other is split again when its turn comes.

use std::ops::Range;

use super::TableError;
use super::blocks::Block;
use super::cell;
use super::layout::RecordKind;
use super::records::{Cells, Record, Separator, Splitter};
use super::rows::Job;
use super::totals;
use crate::formula::{Lane, ROWS};
use crate::number::{Context, WideDecimal};

/// Where a record is in its block.
#[derive(Clone, Copy)]
pub struct Entry {
    /// Its start, the end of its text, and the start of the next.
    pub start: u32,
    end: u32,
    next: u32,
    /// The lines before it in the block.
    pub lines: u32,
    has_quotes: bool,
    /// Whether its cells are in the copy that has no quotes, and not in the block.
    is_copied: bool,
    pub is_ordinary: bool,
}

pub struct Records<'a> {
    job: &'a Job,
    pub block: &'a Block,
    splitter: Splitter,
    /// Where the next batch starts, in bytes and in lines.
    at: usize,
    lines: u32,
    pub entries: Vec<Entry>,
    /// The usual number of cells for each record, and then perhaps some of an earlier batch.
    ranges: Vec<Range<usize>>,
    unquoted: Vec<u8>,
    /// For each numeric column, the value of each record's cell, or else "unknown".
    decimals: Vec<Vec<WideDecimal>>,
}

/// A bit for each of the first 64 bytes that is one of these.
#[inline(never)]
fn positions(bytes: &[u8], sought: [u8; 5]) -> u64 {
    let mut padded = [0; 64];
    let chunk = bytes.first_chunk().unwrap_or_else(|| {
        padded[..bytes.len()].copy_from_slice(bytes);
        &padded
    });
    let mut flags = [0u8; 64];
    for (flag, byte) in flags.iter_mut().zip(chunk) {
        *flag = sought.iter().fold(0, |flag, sought| flag | u8::from(sought == byte));
    }
    // The product gathers the lowest bits of eight bytes in the top one.
    let gathered =
        |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |bits, eight| bits << 8 | gathered(eight))
}

/// The places of some bytes in a text. They are found 64 at a time, with no branch at each byte.
struct Marks<'a> {
    bytes: &'a [u8],
    sought: [u8; 5],
    chunk: usize,
    bits: u64,
}

impl<'a> Marks<'a> {
    fn new(bytes: &'a [u8], start: usize, sought: [u8; 5]) -> Self {
        Self { bytes, sought, chunk: start, bits: positions(&bytes[start..], sought) }
    }

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.bits == 0 {
            self.chunk += 64;
            self.bits = positions(self.bytes.get(self.chunk..)?, self.sought);
        }
        let at = self.chunk + self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some(at)
    }
}

impl<'a> Records<'a> {
    pub fn new(job: &'a Job, block: &'a Block) -> Self {
        let (entries, ranges, unquoted) = Default::default();
        let (splitter, decimals) = (job.layout.splitter(), vec![Vec::new(); job.numeric.len()]);
        Self { job, block, splitter, at: 0, lines: 0, entries, ranges, unquoted, decimals }
    }

    /// Moves on to the next batch, and returns whether there is one.
    pub fn advance(&mut self) -> Result<bool, TableError> {
        self.entries.clear();
        self.unquoted.clear();
        while self.entries.len() < ROWS && self.at < self.block.bytes.len() {
            self.split_plain();
            if self.entries.len() < ROWS && self.at < self.block.bytes.len() {
                match self.split_one() {
                    Err(error) if self.entries.is_empty() => return Err(error),
                    // The rows before it come first.
                    Err(_) => break,
                    Ok(()) => {}
                }
            }
        }
        self.find_ordinary();
        self.read_decimals();
        Ok(!self.entries.is_empty())
    }

    /// Splits lines for as long as each has the usual width, one byte between cells and no quotes.
    #[inline(never)]
    fn split_plain(&mut self) {
        let (bytes, layout) = (&self.block.bytes[..], &self.job.layout);
        let (separator, is_blanks) =
            (layout.separator.byte(), layout.separator == Separator::Blanks);
        if layout.separator == Separator::Framed
            || layout.alignment.is_some()
            || layout.usual_width == 0
            || separator == 0
        {
            return;
        }
        let sought = [separator, b'\n', b'\r', b'"', if is_blanks { b'\t' } else { separator }];
        let (mut marks, width) = (Marks::new(bytes, self.at, sought), layout.usual_width);
        let (mut start, mut lines) = (self.at, self.lines);
        'lines: for row in self.entries.len()..ROWS {
            if self.ranges.len() < (row + 1) * width {
                self.ranges.resize((row + 1) * width, 0..0);
            }
            let (mut next, mut end, mut mark) = (start, start, separator);
            for range in &mut self.ranges[row * width..][..width] {
                let Some(found) = marks
                    .next()
                    .filter(|&found| mark == separator && !(is_blanks && found == next))
                else {
                    break 'lines;
                };
                *range = next..found;
                (next, end, mark) = (found + 1, found, bytes[found]);
            }
            match mark {
                b'\n' => {}
                b'\r' if marks.next() == Some(next) && bytes[next] == b'\n' => next += 1,
                _ => break,
            }
            let (first, end) = (start as u32, end as u32);
            self.entries.push(Entry {
                start: first,
                end,
                next: next as u32,
                lines,
                has_quotes: false,
                is_copied: false,
                is_ordinary: true,
            });
            (start, lines) = (next, lines + 1);
        }
        (self.at, self.lines) = (start, lines);
    }

    /// Splits one record of any kind.
    fn split_one(&mut self) -> Result<(), TableError> {
        let (bytes, layout) = (&self.block.bytes[..], &self.job.layout);
        let record = Record::first(&bytes[self.at..], layout.separator).map_err(|error| {
            TableError::from(error).on_line(self.block.first_line() + u64::from(self.lines))
        })?;
        let cells = self.splitter.split(record);
        let (is_copied, is_ordinary) = (cells.is_trimmed, cells.count() == layout.usual_width);
        let offset = if is_copied {
            self.unquoted.len()
        } else {
            cells.bytes.as_ptr().addr() - bytes.as_ptr().addr()
        };
        self.unquoted.extend_from_slice(if is_copied { cells.bytes } else { &[] });
        self.ranges.truncate(self.entries.len() * layout.usual_width);
        self.ranges
            .extend(cells.ranges.iter().map(|range| offset + range.start..offset + range.end));
        self.ranges.resize((self.entries.len() + 1) * layout.usual_width, 0..0);
        let [start, end, next] =
            [0, record.text.len(), record.length()].map(|length| (self.at + length) as u32);
        self.entries.push(Entry {
            start,
            end,
            next,
            lines: self.lines,
            has_quotes: record.has_quotes,
            is_copied,
            is_ordinary,
        });
        (self.at, self.lines) = (next as usize, self.lines + record.lines() as u32);
        Ok(())
    }

    #[inline(never)]
    fn find_ordinary(&mut self) {
        let layout = &self.job.layout;
        for row in 0..self.entries.len() {
            let (record, cells) = (self.record(row), self.cells(row));
            let is_ordinary = self.entries[row].is_ordinary
                && layout.role(record, &cells) == RecordKind::Row
                && layout.is_beyond_doubt(record, &cells)
                && !totals::is_labelled(&cells)
                && self.block.skipped.binary_search(&self.line(row)).is_err();
            self.entries[row].is_ordinary = is_ordinary;
        }
    }

    #[inline(never)]
    fn read_decimals(&mut self) {
        let (job, bytes) = (self.job, &self.block.bytes[..]);
        let context = &job.session.machine.context;
        for (&index, decimals) in job.numeric.iter().zip(&mut self.decimals) {
            let (reader, width) = (job.reader(index, context), job.layout.usual_width);
            decimals.clear();
            decimals.resize(self.entries.len(), WideDecimal::UNKNOWN);
            let ranges = self.ranges.chunks(width.max(1)).filter_map(|ranges| ranges.get(index));
            for ((decimal, entry), range) in decimals.iter_mut().zip(&self.entries).zip(ranges) {
                let text = if entry.is_copied {
                    &self.unquoted[range.clone()]
                } else {
                    &bytes[range.start..]
                };
                *decimal = match reader.plain_at_start(text, range.len()) {
                    Some(plain) => plain,
                    None if entry.is_ordinary => {
                        other_decimal(reader, &text[..range.len()], context)
                    }
                    None => continue,
                };
            }
        }
    }

    #[inline(always)]
    pub fn line(&self, row: usize) -> u64 {
        self.block.first_line() + u64::from(self.entries[row].lines)
    }

    #[inline(always)]
    pub fn record(&self, row: usize) -> Record<'a> {
        let Entry { start, end, next, has_quotes, .. } = self.entries[row];
        let (text, ending) =
            self.block.bytes[start as usize..next as usize].split_at((end - start) as usize);
        Record { text, ending, has_quotes }
    }

    /// The cells of an ordinary row.
    #[inline(always)]
    pub fn cells(&self, row: usize) -> Cells<'_> {
        let (width, is_trimmed) = (self.job.layout.usual_width, self.entries[row].is_copied);
        let bytes = if is_trimmed { &self.unquoted } else { &self.block.bytes[..] };
        Cells { bytes, ranges: &self.ranges[row * width..][..width], is_trimmed }
    }

    /// The values of the numeric column at this place among them.
    #[inline(always)]
    pub fn decimals(&self, place: usize) -> &[WideDecimal] {
        &self.decimals[place]
    }
}

/// Any other cell that is an exact decimal and has no currency. Its scale goes, unless that is shown.
#[inline(never)]
fn other_decimal(reader: cell::Reader, cell: &[u8], context: &Context) -> WideDecimal {
    /// With a greater scale than this no number is a wide decimal.
    const LARGEST_SCALE: i64 = 38;
    let most_scale = if context.pass.hides_scales() { LARGEST_SCALE } else { 0 };
    let read = || match reader.number(cell.trim_ascii()) {
        Ok((number, None))
            if number.is_exact()
                && number.scale().abs() <= most_scale
                && context.admits_small() =>
        {
            Lane::of(&number.at_scale(0))
        }
        _ => WideDecimal::UNKNOWN,
    };
    reader.plain(cell.trim_ascii()).unwrap_or_else(read)
}
