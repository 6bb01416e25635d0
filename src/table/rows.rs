//! What is to be done with each block of rows, and what comes of it.

use std::io::Write;

use super::TableError;
use super::blocks::Block;
use super::columns::Column;
use super::layout::{Layout, Role};
use super::output::{Printer, RESULT_END};
use super::records::{Cells, QuoteError, Record, Splitter};
use super::values::Currencies;
use super::warning::Warning;
use crate::array::reduce::{Reduction, Running};
use crate::number::{Number, Pass};
use crate::program::Slot;
use crate::session::Session;
use crate::source::Span;

/// A reduction, the variable that stands for it, and its place in the program.
pub type Total = (Slot, Reduction, Span);

#[derive(Clone, Debug)]
pub enum Task {
    /// Runs the program on each row, and prints its results.
    Print,
    /// Runs the program on each row, and adds its values to these totals.
    Reduce(Vec<Total>),
    /// Gathers the cells that the program uses.
    Collect,
}

#[derive(Clone)]
pub struct Job {
    pub session: Session,
    pub entry: usize,
    pub layout: Layout,
    pub columns: Vec<Column>,
    /// The columns that the answer hangs on.
    pub used: Vec<usize>,
    pub skips_invalid: bool,
    pub printer: Printer,
    pub task: Task,
}

/// What came of a block, as far as its first error.
#[derive(Default)]
pub struct Batch {
    pub block: Block,
    /// The line of each row that was gathered.
    pub lines: Vec<u64>,
    pub text: Vec<u8>,
    /// The cells that were gathered, row after row.
    pub numbers: Vec<Number>,
    pub totals: Vec<Running>,
    /// The work that went into the totals, and their guesses.
    pub pass: Option<Pass>,
    pub currencies: Currencies,
    pub skipped: usize,
    pub warnings: Vec<Warning>,
    pub error: Option<TableError>,
}

impl Batch {
    pub fn warn(&mut self, warning: Warning) {
        if !self.warnings.iter().any(|earlier| warning.repeats(earlier)) {
            self.warnings.push(warning);
        }
    }
}

impl Job {
    /// Visits each record of a block, with its line.
    #[inline]
    pub fn each_record(
        &self,
        block: &Block,
        mut visit: impl FnMut(Record, &Cells, Role, u64) -> Result<(), TableError>,
    ) -> Result<(), TableError> {
        let (mut splitter, mut at) = (Splitter::new(self.layout.separator), 0);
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
