//! The work on one block of rows, which any thread can do.

use std::io::Write;

use super::blocks::Block;
use super::cell::{self, Refusal};
use super::columns::Column;
use super::layout::{self, Layout};
use super::output::Printer;
use super::records::{Cells, QuoteError, Record, Splitter};
use super::{TableError, Warning};
use crate::array::Value;
use crate::array::reduce::Reduction;
use crate::dialect::Session;
use crate::error::Error;
use crate::machine::{Binding, Machine};
use crate::number::Number;
use crate::program::Slot;
use crate::source::{Span, excerpt};

#[derive(Clone, Debug)]
pub enum Task {
    /// Runs the program on each row, and prints its results.
    Print,
    /// Runs the program on each row, and gathers the operands of these reductions.
    Reduce(Vec<(Slot, Reduction, Span)>),
    /// Gathers the cells that the program uses.
    Collect,
}

#[derive(Clone)]
pub struct Job {
    pub session: Session,
    pub entry: usize,
    pub layout: Layout,
    pub columns: Vec<Column>,
    pub printer: Printer,
    pub task: Task,
}

/// What came of a block, as far as its first error.
#[derive(Default)]
pub struct Batch {
    pub block: Block,
    pub rows: usize,
    pub text: Vec<u8>,
    /// What the task gathers, row after row.
    pub numbers: Vec<Number>,
    pub warnings: Vec<Warning>,
    pub error: Option<TableError>,
}

impl Batch {
    fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

impl Job {
    /// Visits each record of a block: a row with its cells, anything else without.
    #[inline]
    fn each_record(
        &self,
        block: &Block,
        mut visit: impl FnMut(Record, Option<&Cells>) -> Result<(), TableError>,
    ) -> Result<(), TableError> {
        let (mut splitter, mut at) = (Splitter::new(self.layout.separator), 0);
        while at < block.bytes.len() {
            let placed = |error: TableError| error.on_line(block.line_at(at));
            let record = Record::first(&block.bytes[at..], self.layout.separator)
                .map_err(|error| placed(error.into()))?;
            let cells = splitter.split(record);
            let is_row =
                !layout::is_empty(record, &cells) && !self.layout.is_comment(record, &cells);
            visit(record, is_row.then_some(&cells)).map_err(placed)?;
            at += record.length();
        }
        Ok(())
    }

    pub fn work(&self, block: Block) -> Batch {
        let mut batch = Batch::default();
        let mut worker = Worker::new(self);
        let outcome = self.each_record(&block, |record, cells| match (cells, &self.task) {
            (Some(cells), _) => worker.row(record, cells, &mut batch),
            (None, Task::Print) => {
                self.printer.pass(&mut batch.text, record);
                Ok(())
            }
            (None, _) => Ok(()),
        });
        Batch { block, error: outcome.err(), ..batch }
    }

    /// Prints the table again, with results that were computed on whole columns.
    pub fn append_columns(
        &self,
        out: &mut dyn Write,
        blocks: impl Iterator<Item = Result<Block, TableError>>,
        results: &[Value],
        rows: usize,
    ) -> Result<(), TableError> {
        let changed = || TableError::file("the file changed while it was being read", None);
        let (mut text, mut indexes) = (self.printer.preamble.clone(), 0..rows);
        for block in blocks {
            self.each_record(&block?, |record, cells| {
                match cells {
                    Some(cells) => self.printer.append(
                        &mut text,
                        record,
                        cells,
                        results,
                        indexes.next().ok_or_else(changed)?,
                    ),
                    None => self.printer.pass(&mut text, record),
                }
                Ok(())
            })?;
            out.write_all(&std::mem::take(&mut text)).map_err(TableError::Write)?;
        }
        out.write_all(&text).map_err(TableError::Write)?;
        if indexes.is_empty() { Ok(()) } else { Err(changed()) }
    }
}

impl From<QuoteError> for TableError {
    fn from(_: QuoteError) -> Self {
        let hint = r#"a quote inside a quoted cell is written twice: "5"" nail""#.to_owned();
        Self::file("a quote opens a cell here, and none closes it", hint)
    }
}

struct Worker<'a> {
    job: &'a Job,
    machine: Machine,
    /// The names that a row may change, and what they must be when it starts.
    fresh: Vec<(Slot, Binding)>,
}

impl<'a> Worker<'a> {
    fn new(job: &'a Job) -> Self {
        let mut machine = job.session.machine.clone();
        if let Task::Reduce(totals) = &job.task {
            // What is computed from a total is computed on no elements, until the total is known.
            totals.iter().for_each(|total| machine.set(total.0, Value::empty()));
        }
        let assigned = job.session.program.assigned_slots().into_iter();
        let fresh = assigned.map(|slot| (slot, machine.binding(slot).clone())).collect();
        Self { job, machine, fresh }
    }

    #[inline]
    fn row(&mut self, record: Record, cells: &Cells, batch: &mut Batch) -> Result<(), TableError> {
        let Job { session, entry, layout, columns, printer, task } = self.job;
        layout.check_width(cells)?;
        if record.after_hash().is_some() {
            batch.warn(Warning::HashRow);
        }
        if layout::is_total(cells) {
            batch.warn(Warning::TotalRow);
        }
        batch.rows += 1;
        for (slot, binding) in &self.fresh {
            self.machine.binding(*slot).clone_from(binding);
        }
        let has_fortran_exponents = session.language.has_fortran_exponents;
        for &Column { slot, index } in columns {
            let reader = cell::Reader {
                decimals: layout.decimals,
                has_fortran_exponents,
                context: &self.machine.context,
            };
            let number = || {
                reader
                    .number(cells.get(index))
                    .map_err(|refusal| refused(layout, index, cells, refusal))
            };
            match (task, reader.short(cells.padded(index))) {
                (Task::Collect, Some(short)) => batch.numbers.push(short.number()),
                (Task::Collect, None) => batch.numbers.push(number()?),
                (_, Some(short)) => self.machine.set(slot, short.number().into()),
                (_, None) => self.machine.set(slot, number()?.into()),
            }
        }
        if let Task::Collect = task {
            return Ok(());
        }
        self.machine.stack.clear();
        self.machine.run(&session.program, *entry, &mut |_, _| {})?;
        if let Task::Reduce(totals) = task {
            for total in totals {
                if let Binding::Value(Value::Number(number)) =
                    std::mem::take(self.machine.binding(total.0))
                {
                    batch.numbers.push(number);
                }
            }
            return Ok(());
        }
        let results = printer.results(self.machine.stack.shown());
        for value in results {
            printer.format.check(value).map_err(Error::unplaced)?;
            if printer.format.overstates(value) {
                batch.warn(Warning::Overstated);
            }
        }
        match printer.appends() {
            true => printer.append(&mut batch.text, record, cells, results, 0),
            false => printer.print(&mut batch.text, results, 0),
        }
        Ok(())
    }
}

#[cold]
fn refused(
    layout: &Layout,
    index: usize,
    cells: &Cells,
    Refusal(problem, hint): Refusal,
) -> TableError {
    let text = excerpt(&cell::text(cells.get(index)));
    TableError::file(
        format!("{}: `{text}` {problem}", layout.describe(index)),
        hint.map(String::from),
    )
}
