//! What is to be done with each block of rows, and what comes of it.

use std::io::Write;
use std::sync::Arc;

use indexmap::IndexMap;

use super::TableError;
use super::blocks::Block;
use super::cell;
use super::columns::{Column, Key};
use super::layout::{Layout, RecordKind};
use super::notes::Notes;
use super::output::{Printer, RESULT_END};
use super::records::{Cells, QuoteError, Record};
use super::totals::Ledger;
use super::values::Currencies;
use super::warning::Warnings;
use crate::array::reduce::{Reduction, Running};
use crate::error::Error;
use crate::number::{Context, Number, Pass};
use crate::program::{Formula, JointTotal, Slot, Summary};
use crate::session::Session;
use crate::source::{Span, excerpt};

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

/// What has been taken from the rows that have one key.
#[derive(Default)]
pub struct Group {
    /// The cells that were gathered, a vector a column, and the line of each row.
    pub columns: Vec<Vec<Number>>,
    pub lines: Vec<u64>,
    pub totals: Vec<Running>,
}

/// By their keys as those are printed, in order of first appearance. With no `--by` there is one.
pub type Groups = IndexMap<Vec<u8>, Group, foldhash::fast::RandomState>;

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
    /// Those of them in which a row may add up the others.
    pub summed: Vec<usize>,
    /// Each comparison with a text.
    pub tests: Vec<Column>,
    pub skips_invalid: bool,
    pub skips_totals: bool,
    /// What a missing cell is read as.
    pub missing: Number,
    pub printer: Printer,
    pub task: Task,
    /// The main program, if it runs row by row and is no more than a formula.
    pub formula: Option<Formula>,
}

/// What came of a block, as far as its first error.
#[derive(Default)]
pub struct Batch {
    pub block: Block,
    pub text: Vec<u8>,
    pub groups: Groups,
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

    pub fn new_group(&self) -> Group {
        match &self.task {
            Task::Reduce(totals) => Group {
                totals: totals
                    .iter()
                    .map(|total| Running::new(total.1, !self.keys.is_empty()))
                    .collect(),
                ..Group::default()
            },
            _ => Group { columns: vec![Vec::new(); self.main.columns.len()], ..Group::default() },
        }
    }

    /// The groups before any row has come.
    pub fn no_groups(&self) -> Groups {
        self.keys.is_empty().then(|| (Vec::new(), self.new_group())).into_iter().collect()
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
    pub fn each_record(
        &self,
        block: &Block,
        mut visit: impl FnMut(Record, &Cells, RecordKind, u64) -> Result<(), TableError>,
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
