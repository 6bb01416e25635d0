//! Results as rows: alone, or after the input's own cells and in its style.

use encoding_rs::WINDOWS_1252;

use super::blocks::Blocks;
use super::layout::Layout;
use super::records::{Cells, Record, Separator};
use super::{Settings, TableError};
use crate::array::Value;
use crate::error::{Error, Fault};
use crate::format::Format;
use crate::number::Context;
use crate::source::{BOM, excerpt};

/// Ends each result that waits for the row that it is to be appended to.
pub const RESULT_END: u8 = 0;

#[derive(Clone)]
pub struct Printer {
    pub format: Format,
    /// What goes before the first row.
    pub preamble: Vec<u8>,
    separator: Separator,
    mark: u8,
    top_only: bool,
    /// How many columns are appended, and to how many.
    pub appended: usize,
    width: usize,
    /// For a last row that has no line ending.
    ending: Vec<u8>,
}

impl Printer {
    pub fn new(settings: &Settings, layout: &Layout, blocks: &Blocks) -> Result<Self, TableError> {
        let first = [&layout.preamble, blocks.sample()].map(|bytes| {
            Record::first(bytes, layout.separator).map_or(&[][..], |record| record.ending)
        });
        let mut printer = Self {
            format: settings.format.clone(),
            preamble: Vec::new(),
            separator: layout.separator,
            mark: if settings.append.is_empty() { b'.' } else { layout.decimals.mark() },
            top_only: settings.top_only,
            appended: settings.append.len(),
            width: layout.width,
            ending: first.into_iter().find(|ending| !ending.is_empty()).unwrap_or(b"\n").to_vec(),
        };
        if printer.appends() {
            printer.preamble = [
                if blocks.has_bom { BOM } else { &[] },
                &printer.extended_header(&settings.append, layout)?,
            ]
            .concat();
        }
        Ok(printer)
    }

    fn extended_header(&self, added: &[String], layout: &Layout) -> Result<Vec<u8>, TableError> {
        let Some(names) = &layout.names else { return Ok(layout.preamble.clone()) };
        let (header, ending) = layout.preamble.split_at(layout.header_end);
        let mut text = header.to_vec();
        for (index, name) in added.iter().enumerate() {
            if names.contains(name) || added[..index].contains(name) {
                return Err(TableError::file(
                    format!("there is already a column `{}`", excerpt(name)),
                    layout.list_columns(),
                ));
            }
            text.push(self.separator.byte());
            let start = text.len();
            text.extend_from_slice(&if str::from_utf8(header).is_ok() {
                name.as_bytes().into()
            } else {
                WINDOWS_1252.encode(name).0
            });
            let line =
                header.rsplit(|&byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or_default();
            self.quote(&mut text, start, line.starts_with(b"\"") && line.ends_with(b"\""));
        }
        text.extend(if ending.is_empty() { &self.ending } else { ending });
        Ok(text)
    }

    #[inline]
    pub fn appends(&self) -> bool {
        self.appended > 0
    }

    /// The values of a stack that are to be printed.
    #[inline]
    pub fn results<'a>(&self, stack: &'a [Value]) -> &'a [Value] {
        &stack[if self.top_only { stack.len().saturating_sub(1) } else { 0 }..]
    }

    pub fn check_count(&self, stack: &[Value]) -> Result<(), TableError> {
        let (results, names) = (self.results(stack).len(), self.appended);
        if !self.appends() || results == names {
            return Ok(());
        }
        let error = Error::unplaced(Fault::Shape(format!(
            "the program leaves {results} values, and --append names {names}"
        )));
        Err(error
            .with_hint("give --append once for each value, or -t for the top one alone".to_owned())
            .into())
    }

    /// The number of rows that whole results make. Appended ones must make the table's own.
    pub fn check_columns(&self, results: &[Value], table_rows: usize) -> Result<usize, Error> {
        let mut shapes =
            results.iter().filter_map(Value::as_array).map(|array| array.shape()).peekable();
        let rows = shapes.peek().filter(|_| !self.appends()).map_or(table_rows, |shape| shape[0]);
        if let Some(shape) = shapes.find(|shape| *shape != [rows]) {
            return Err(Error::unplaced(Fault::Shape(format!(
                "a result of shape {shape:?} is no column of {rows} rows"
            ))));
        }
        Ok(rows)
    }

    /// Writes the results for a row, in which a number stands for itself. They make a line, or else
    /// wait for [`Self::append`].
    #[inline]
    pub fn render(
        &self,
        out: &mut Vec<u8>,
        results: &[Value],
        row: usize,
        context: &Context,
    ) -> Result<(), Error> {
        for (index, value) in results.iter().enumerate() {
            if index > 0 && !self.appends() {
                out.push(self.separator.byte());
            }
            let (start, number) =
                (out.len(), value.as_number().unwrap_or_else(|| &value.elements()[row]));
            self.format.write_number(out, number, context).map_err(Error::unplaced)?;
            if self.appends() {
                out.push(RESULT_END);
            } else if results.len() > 1 {
                self.quote(out, start, false);
            }
        }
        if !self.appends() {
            out.push(b'\n');
        }
        Ok(())
    }

    /// Puts the cell from `start` on in quotes, if it needs them or the file's style asks.
    #[inline]
    fn quote(&self, out: &mut Vec<u8>, start: usize, always: bool) {
        if always
            || out[start..].iter().any(|&byte| {
                byte == self.separator.byte() || matches!(byte, b'"' | b'\n' | b'\r' | b'\t')
            })
        {
            let cell = out.split_off(start);
            out.push(b'"');
            out.extend(cell.split(|&byte| byte == b'"').collect::<Vec<_>>().join(&b"\"\""[..]));
            out.push(b'"');
        }
    }

    /// Writes a row as it was, then the results, under their names whatever its width.
    pub fn append<'a>(
        &self,
        out: &mut Vec<u8>,
        record: Record,
        cells: &Cells,
        results: impl Iterator<Item = &'a [u8]>,
    ) {
        let separator = self.separator.byte();
        let mut text = record.text;
        for _ in self.width..cells.count() {
            text = text.strip_suffix(&[separator]).unwrap_or(text);
        }
        out.extend_from_slice(text);
        for _ in cells.count()..self.width {
            out.push(separator);
            out.extend(if self.separator == Separator::Blanks { &b"NA"[..] } else { b"" });
        }
        let is_all_quoted = text.starts_with(b"\"")
            && text.windows(3).filter(|gap| *gap == [b'"', separator, b'"']).count() + 1
                >= cells.count();
        for result in results {
            out.push(separator);
            let start = out.len();
            out.extend(result.iter().map(|&byte| if byte == b'.' { self.mark } else { byte }));
            self.quote(out, start, is_all_quoted);
        }
        out.extend_from_slice(if record.ending.is_empty() { &self.ending } else { record.ending });
    }

    /// Writes a blank line or a comment as it was, if rows are being written as they were.
    pub fn pass(&self, out: &mut Vec<u8>, record: Record) {
        if self.appends() {
            out.extend_from_slice(record.text);
            out.extend_from_slice(record.ending);
        }
    }
}
