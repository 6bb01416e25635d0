//! Results as rows: alone, or after the input's own cells and in its style, so that they read back.

use encoding_rs::WINDOWS_1252;

use super::aligned;
use super::blocks::{Block, Blocks};
use super::layout::{self, Layout, RecordKind};
use super::records::{BOX_BARS, Cells, Record, Separator, count_lines};
use super::{Settings, TableError};
use crate::array::Value;
use crate::error::{Error, Fault};
use crate::format::{Format, Template};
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
    has_keys: bool,
    /// Whether rows are printed as they were, with nothing added.
    only_copies: bool,
    /// How many columns are appended, and to how many.
    pub appended: usize,
    width: usize,
    /// Whether a row that is wider than the header would put its result under no name.
    needs_width: bool,
    /// Whether the file is in Windows-1252, and text that is added which could be in the wrong one.
    is_legacy: bool,
    foreign: Option<String>,
    /// For a last row that has no line ending.
    ending: Vec<u8>,
    right_edge: Option<usize>,
    /// What ends a cell of a framed table.
    bar: &'static str,
}

impl Printer {
    pub fn new(
        settings: &Settings,
        only_copies: bool,
        layout: &Layout,
        blocks: &Blocks,
    ) -> Result<Self, TableError> {
        let start = [&layout.preamble, blocks.sample()];
        let endings = start.map(|bytes| {
            Record::first(bytes, layout.separator).map_or(&[][..], |record| record.ending)
        });
        let appends = !settings.append.is_empty();
        let (mut format, mut added) = (settings.format.clone(), settings.append.clone());
        added.retain(|_| layout.names.is_some());
        let mut mark = if appends { layout.mark } else { b'.' };
        if let Format::Printf(template) = &mut format
            && appends
        {
            std::sync::Arc::make_mut(template).mark = std::mem::replace(&mut mark, b'.');
            added.push(template.text());
        }
        let mut printer = Self {
            format,
            preamble: Vec::new(),
            separator: layout.separator,
            right_edge: layout.right_edge,
            bar: BOX_BARS
                .into_iter()
                .find(|bar| memchr::memmem::find(blocks.sample(), bar.as_bytes()).is_some())
                .unwrap_or("|"),
            mark,
            top_only: settings.top_only,
            has_keys: !settings.keys.is_empty(),
            only_copies,
            appended: settings.append.len(),
            width: if only_copies || (layout.is_each && layout.names.is_none()) {
                0
            } else {
                layout.width
            },
            needs_width: appends && layout.is_used_by_name && layout.separator == Separator::Blanks,
            is_legacy: start.iter().any(|bytes| str::from_utf8(bytes).is_err()),
            foreign: added.iter().find(|text| !text.is_ascii()).cloned(),
            ending: endings.into_iter().find(|ending| !ending.is_empty()).unwrap_or(b"\n").to_vec(),
        };
        if let Some(text) =
            added.iter().find(|text| printer.is_legacy && WINDOWS_1252.encode(text).2)
        {
            return Err(encoding_clash(text, "the file is in Windows-1252"));
        }
        if appends || only_copies {
            printer.preamble.extend(if blocks.has_bom { BOM } else { &[] });
            printer.preamble.extend(printer.extended_header(&settings.append, layout)?);
        }
        Ok(printer)
    }

    /// Refuses rows that show the text already added to be in the wrong encoding.
    pub fn check_encoding(&self, block: &Block) -> Result<(), TableError> {
        let Some(text) = self.foreign.as_ref().filter(|_| !self.is_legacy) else { return Ok(()) };
        str::from_utf8(&block.bytes).map(drop).map_err(|error| {
            let line = block.first_line() + count_lines(&block.bytes[..error.valid_up_to()]);
            encoding_clash(text, "this row is not in UTF-8").on_line(line)
        })
    }

    fn extended_header(&self, added: &[String], layout: &Layout) -> Result<Vec<u8>, TableError> {
        let Some(names) = &layout.names else { return Ok(layout.preamble.clone()) };
        let (header, ending) = layout.preamble.split_at(layout.header_end);
        let line = header.rsplit(|&byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or_default();
        let mut text = header.to_vec();

        for (index, name) in added.iter().enumerate() {
            if names.iter().chain(&added[..index]).any(|cell| layout::is_named(cell, name)) {
                let message = format!("there is already a column `{}`", excerpt(name));
                return Err(TableError::file(message, layout.list_columns()));
            }
            let cell = if layout::is_formula(name) { format!("'{name}") } else { name.clone() };
            self.pad(&mut text, index);
            self.add_cell(
                &mut text,
                cell.as_bytes(),
                line.starts_with(b"\"") && line.ends_with(b"\""),
            );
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

    fn template(&self) -> Option<&Template> {
        if let Format::Printf(template) = &self.format { Some(template) } else { None }
    }

    /// Checks that there is a result for each column that is appended.
    #[inline]
    pub fn check_count(&self, results: &[Value]) -> Result<(), Error> {
        let (count, names) = (results.len(), self.appended);
        if !self.appends() || count == names * self.template().map_or(1, Template::takes) {
            return Ok(());
        }
        let fault =
            Fault::Shape(format!("the program leaves {count} values, and --append names {names}"));
        Err(Error::unplaced(fault)
            .with_hint("give --append once for each value, or -t for the top one alone".to_owned()))
    }

    /// The number of rows that whole results make. Appended ones must make the table's own.
    pub fn check_columns(&self, results: &[Value], table_rows: usize) -> Result<usize, Error> {
        let mut shapes =
            results.iter().filter_map(Value::as_array).map(|array| array.shape()).peekable();
        let rows = shapes.peek().filter(|_| !self.appends()).map_or(table_rows, |shape| shape[0]);
        if let Some(shape) = shapes.find(|shape| *shape != [rows]) {
            let message = format!("a result of shape {shape:?} is no column of {rows} rows");
            return Err(Error::unplaced(Fault::Shape(message)));
        }
        Ok(rows)
    }

    /// Writes the results for a row: its element of each array, or with no `row` each value whole.
    /// They make a line after the row's key, or else wait for [`Self::append`].
    #[inline]
    pub fn render(
        &self,
        out: &mut Vec<u8>,
        key: &[u8],
        results: &[Value],
        row: Option<usize>,
        context: &Context,
    ) -> Result<(), Error> {
        self.check_count(results)?;
        if !self.appends() {
            out.extend_from_slice(key);
        }
        let written = match (self.template(), row) {
            (Some(template), _) => self.render_by(template, out, results, row, context),
            (_, None) if self.format == Format::Json => {
                self.format.write_stack(out, results, context)
            }
            _ => self.render_cells(out, results, row, context),
        };
        written.map_err(Error::unplaced)
    }

    #[inline(always)]
    fn render_cells(
        &self,
        out: &mut Vec<u8>,
        results: &[Value],
        row: Option<usize>,
        context: &Context,
    ) -> Result<(), Fault> {
        for (index, value) in results.iter().enumerate() {
            if index > 0 && !self.appends() {
                out.push(self.separator.byte());
            }
            let start = out.len();
            match (value, row) {
                (Value::Number(number), _) => self.format.write_number(out, number, context)?,
                (_, Some(row)) => self.format.write_number(out, &value.elements()[row], context)?,
                (_, None) => self.format.write_value(out, value, context, &mut |_| {})?,
            }
            if self.appends() {
                out.push(RESULT_END);
            } else if results.len() > 1 || self.has_keys {
                self.quote(out, start, false);
            }
        }
        out.extend((!self.appends()).then_some(b'\n'));
        Ok(())
    }

    /// Each use of the template is a line, or else a cell: one to append, or one after a key.
    fn render_by(
        &self,
        template: &Template,
        out: &mut Vec<u8>,
        results: &[Value],
        row: Option<usize>,
        context: &Context,
    ) -> Result<(), Fault> {
        let numbers = results.iter().flat_map(|value| match (value, row) {
            (Value::Array(array), Some(row)) => &array.elements()[row..=row],
            _ => value.elements(),
        });
        let mut numbers = numbers.peekable();
        while numbers.peek().is_some() {
            let start = out.len();
            template.write_use(out, &mut numbers, context)?;
            let is_cell = self.has_keys && !self.appends();
            if is_cell && !template.text().contains(char::from(self.separator.byte())) {
                self.quote(out, start, false);
            }
            out.push(match numbers.peek() {
                _ if self.appends() => RESULT_END,
                Some(_) if is_cell => self.separator.byte(),
                _ => b'\n',
            });
        }
        Ok(())
    }

    /// Adds a cell to a key, with the separator after it.
    #[inline(always)]
    pub fn add_key(&self, key: &mut Vec<u8>, cell: &[u8]) {
        let (start, separator) = (key.len(), self.separator.byte());
        key.extend_from_slice(cell);
        // All that may need quotes but the separator comes before `#`.
        if cell.is_empty()
            || cell.iter().fold(false, |is_odd, &byte| is_odd | (byte < b'#') | (byte == separator))
        {
            let has_padding = cell.starts_with(b" ") || cell.ends_with(b" ");
            self.quote(
                key,
                start,
                has_padding || (cell.is_empty() && self.separator == Separator::Blanks),
            );
        }
        key.push(separator);
    }

    /// Puts the cell from `start` on in quotes, if it needs them or the file's style asks.
    #[inline]
    fn quote(&self, out: &mut Vec<u8>, start: usize, always: bool) {
        let is_special = |&byte: &u8| {
            byte == self.separator.byte() || matches!(byte, b'"' | b'\n' | b'\r' | b'\t')
        };
        if always || out[start..].iter().any(is_special) {
            let cell = out.split_off(start);
            out.push(b'"');
            out.extend(cell.split(|&byte| byte == b'"').collect::<Vec<_>>().join(&b"\"\""[..]));
            out.push(b'"');
        }
    }

    /// Pads the last line of `out` to where an added column starts, if cells go by their places.
    #[inline]
    fn pad(&self, out: &mut Vec<u8>, added: usize) {
        /// Room for any number that `-d` prints as a double.
        const ADDED_WIDTH: usize = 26;
        let Some(edge) = self.right_edge else { return };
        let line = out.rsplit(|byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or_default();
        out.resize(
            out.len() + (edge + 1 + added * ADDED_WIDTH).saturating_sub(aligned::width(line)),
            b' ',
        );
    }

    /// Adds a cell to a line of the file.
    #[inline]
    fn add_cell(&self, out: &mut Vec<u8>, cell: &[u8], is_quoted: bool) {
        let is_framed = self.separator == Separator::Framed;
        let is_closed = |bar: &str| out.trim_ascii_end().ends_with(bar.as_bytes());
        if is_framed && !is_closed("|") && !BOX_BARS.into_iter().any(is_closed) {
            out.extend(format!(" {}", self.bar).bytes());
        }
        out.push(if is_framed { b' ' } else { self.separator.byte() });
        let start = out.len();
        match str::from_utf8(cell) {
            Ok(text) if self.is_legacy => out.extend(WINDOWS_1252.encode(text).0.iter()),
            _ => out.extend_from_slice(cell),
        }
        self.quote(out, start, is_quoted);
        out.extend(
            is_framed
                .then_some(" ")
                .into_iter()
                .flat_map(|blank| blank.bytes().chain(self.bar.bytes())),
        );
    }

    /// Writes a row as it was, then the results, under their names whatever its width.
    pub fn append<'a>(
        &self,
        out: &mut Vec<u8>,
        record: Record,
        cells: &Cells,
        results: impl Iterator<Item = &'a [u8]>,
    ) -> Result<(), TableError> {
        let (separator, mut text) = (self.separator.byte(), record.text);
        if cells.count() > self.width && self.needs_width {
            let hint = "put quotes round the last cell, which has blanks in it".to_owned();
            return Err(TableError::file(
                "a cell after this row would not be under its name",
                hint,
            ));
        }
        let is_surplus = |index| {
            self.width > 0 && self.separator != Separator::Framed && cells.get(index).is_empty()
        };
        for _ in (self.width..cells.count()).rev().take_while(|&index| is_surplus(index)) {
            text = &text[..memchr::memrchr(separator, text).unwrap_or(text.len())];
        }
        out.extend_from_slice(text);
        for _ in cells.count()..self.width {
            self.add_cell(
                out,
                if self.separator == Separator::Blanks { b"NA" } else { b"" },
                false,
            );
        }
        let is_all_quoted = text.starts_with(b"\"")
            && text.windows(3).filter(|gap| *gap == [b'"', separator, b'"']).count() + 1
                >= cells.count();
        for (index, result) in results.enumerate() {
            self.pad(out, index);
            if self.mark == b'.' {
                self.add_cell(out, result, is_all_quoted);
            } else {
                let marked = result.iter().map(|&byte| if byte == b'.' { self.mark } else { byte });
                self.add_cell(out, &marked.collect::<Vec<_>>(), is_all_quoted);
            }
        }
        out.extend_from_slice(if record.ending.is_empty() { &self.ending } else { record.ending });
        Ok(())
    }

    /// Writes what is no row as it was, if rows are being written as they were.
    pub fn pass(&self, out: &mut Vec<u8>, record: Record, role: RecordKind) {
        if (self.appends() && role != RecordKind::Row)
            || (self.only_copies && role == RecordKind::Ruling)
        {
            out.extend_from_slice(record.text);
            // Markdown is a table only if its rule is as wide as its header.
            if role == RecordKind::Ruling && record.text.ends_with(b"|") {
                out.extend(b"---|".repeat(self.appended));
            }
            out.extend_from_slice(record.ending);
        }
    }
}

fn encoding_clash(text: &str, cause: &str) -> TableError {
    let message = format!("`{}` cannot be added: {cause}", excerpt(text));
    TableError::file(message, "keep to ASCII, or save the file as UTF-8".to_owned())
}
