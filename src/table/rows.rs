//! What is to be done with each block of rows, and what comes of it.

use std::io::Write;
use std::sync::Arc;

use super::TableError;
use super::blocks::Block;
use super::cell;
use super::columns::{Column, Key, Use};
use super::groups::Rows;
use super::layout::{Layout, RecordKind};
use super::notes::Notes;
use super::output::{Printer, RESULT_END};
use super::records::{Cells, QuoteError, Record};
use super::totals::Ledger;
use super::values::Currencies;
use super::warning::Warnings;
use crate::error::Error;
use crate::number::{Context, Number, Pass};
use crate::program::{JointTotal, Summary, Total};
use crate::session::Session;
use crate::source::excerpt;

#[derive(Clone, Debug)]
pub enum Task {
    /// Runs the program on each row, and prints its results.
    Print,
    /// Runs the program on each row, and adds its values to these totals.
    Reduce(Vec<Total>),
    /// Gathers the cells that the program uses.
    Collect,
    /// Prints the rows as they are.
    Copy,
}

/// A compiled program, and the columns that it takes.
#[derive(Clone)]
pub struct Stage {
    pub entry: usize,
    pub summary: Summary,
    pub columns: Vec<Column>,
    pub joint_totals: Vec<JointTotal>,
}

/// What a row must pass.
#[derive(Clone)]
pub enum Filter {
    Rows(Stage),
    /// The lines that passed a condition on whole columns, in order.
    Lines(Arc<Vec<u64>>),
}

#[derive(Clone)]
pub struct Job {
    pub session: Session,
    pub filters: Vec<Filter>,
    pub main: Stage,
    pub layout: Layout,
    /// The columns to group by, and all those that are taken as text.
    pub keys: Vec<Key>,
    pub texts: Vec<usize>,
    /// The columns that the answer hangs on.
    pub used: Vec<usize>,
    /// Those of them that are read as numbers, in order.
    pub numeric: Vec<usize>,
    /// The places among those of the ones in which a row may add up the others.
    pub summed: Vec<usize>,
    /// Each comparison with a text.
    pub tests: Vec<Column>,
    pub skips_invalid: bool,
    pub skips_totals: bool,
    /// What a missing cell is read as.
    pub missing: Number,
    pub printer: Printer,
    pub task: Task,
}

/// What came of a block, as far as its first error.
#[derive(Default)]
pub struct Report {
    pub block: Block,
    pub text: Vec<u8>,
    pub rows: Rows,
    /// The work that went into the totals, and their guesses.
    pub pass: Option<Pass>,
    pub currencies: Currencies,
    pub notes: Notes,
    pub ledger: Ledger,
    pub warnings: Warnings,
    pub error: Option<TableError>,
}

impl Job {
    #[inline(always)]
    pub fn reader<'a>(&self, index: usize, context: &'a Context) -> cell::Reader<'a> {
        let has_fortran_exponents = self.session.language.spelling.has_fortran_exponents;
        cell::Reader { marks: self.layout.marks_of(index), has_fortran_exponents, context }
    }

    /// Whether a program starts with the cells of its row on the stack.
    pub fn pushes_cells(&self, stage: &Stage) -> bool {
        let effect = stage.summary.effect;
        self.layout.is_each
            && (stage.entry == self.main.entry || effect.pops > 0 || effect.pops_vary)
    }

    /// What a program gets of a cell that it does not take as a number.
    #[inline]
    pub fn verdict(&self, cells: &Cells, Column { index, using, .. }: &Column) -> Number {
        if let Use::Test(test) = using {
            let text = self.layout.text(cells, *index);
            let is_equal = if text.is_ascii() {
                text == test.text.as_bytes()
            } else {
                cell::exact_text(text) == test.text
            };
            return Number::truth(is_equal == test.is_equal);
        }
        let is_present = || {
            let text = cell::text(cells.get(*index));
            let is_key = self.keys.iter().any(|key| key.index == *index && key.period.is_none());
            let is_text = self.layout.is_text.get(*index) == Some(&true) && !text.is_empty();
            is_key || is_text || !self.missing.is_nan() || !cell::is_missing(&text)
        };
        let starts_with_digit = cells.padded(*index).first().is_some_and(u8::is_ascii_digit);
        if starts_with_digit || is_present() { Number::ONE } else { Number::NAN }
    }

    /// Which element of an array a streamed row prints. With `--each` it prints them all.
    pub fn row_of_results(&self) -> Option<usize> {
        (!self.layout.is_each).then_some(0)
    }

    /// Says which group an error is in.
    pub fn in_group(&self, key: &[u8], error: Error) -> Error {
        let key =
            key.strip_suffix(&[self.layout.separator.byte()]).map(|key| excerpt(&cell::text(key)));
        let hint = error
            .hint()
            .map(String::from)
            .or(key.map(|key| format!("this is in the group `{key}`")));
        error.with_hint(hint)
    }

    /// Visits each record of a block, with its line.
    #[inline]
    pub fn each_record<'a>(
        &self,
        block: &'a Block,
        mut visit: impl FnMut(Record<'a>, &Cells, RecordKind, u64) -> Result<(), TableError>,
    ) -> Result<(), TableError> {
        let (mut splitter, mut at) = (self.layout.splitter(), 0);
        let mut line = block.first_line();
        while at < block.bytes.len() {
            let placed = |error: TableError| error.on_line(line);
            let record = Record::first(&block.bytes[at..], self.layout.separator)
                .map_err(|error| placed(error.into()))?;
            let cells = splitter.split(record);
            visit(record, &cells, self.layout.role(record, &cells), line).map_err(placed)?;
            (at, line) = (at + record.length(), line + record.lines());
        }
        Ok(())
    }

    /// Prints the table again, with the results that were computed for the rows on these lines.
    pub fn append_rendered(
        &self,
        blocks: impl Iterator<Item = Result<Block, TableError>>,
        lines: &[u64],
        rendered: &[u8],
        out: &mut dyn Write,
    ) -> Result<(), TableError> {
        let (mut results, mut lines) =
            (rendered.split(|&byte| byte == RESULT_END), lines.iter().peekable());
        let mut text = self.printer.preamble.clone();
        for block in blocks {
            let block = block?;
            self.printer.check_encoding(&block)?;
            self.each_record(&block, |record, cells, role, line| match lines.next_if_eq(&&line) {
                Some(_) => self.printer.append(
                    &mut text,
                    record,
                    cells,
                    results.by_ref().take(self.printer.appended),
                ),
                None => {
                    self.printer.pass(&mut text, record, role);
                    Ok(())
                }
            })?;
            out.write_all(&std::mem::take(&mut text)).map_err(TableError::Write)?;
        }
        out.write_all(&text).map_err(TableError::Write)?;
        match lines.next() {
            None => Ok(()),
            Some(_) => Err(TableError::file("the file changed while it was being read", None)),
        }
    }
}

impl From<QuoteError> for TableError {
    fn from(_: QuoteError) -> Self {
        let hint = r#"a quote inside a quoted cell is written twice: "5"" nail""#.to_owned();
        Self::file("a quote opens a cell here, and none closes it", hint)
    }
}
