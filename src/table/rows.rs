//! The work on one block of rows, which any thread can do.

use std::io::Write;

use super::blocks::Block;
use super::cell::{self, Refusal};
use super::columns::Column;
use super::layout::{self, Layout};
use super::output::{Printer, RESULT_END};
use super::records::{Cells, QuoteError, Record, Splitter};
use super::{TableError, Warning};
use crate::array::Value;
use crate::array::reduce::{Reduction, Running};
use crate::error::Fault;
use crate::machine::{Binding, Machine};
use crate::number::effort::{Attempt, Effort};
use crate::number::{Context, Number, Pass};
use crate::program::Slot;
use crate::session::{Caveat, Session};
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
    /// The cells that were gathered, row after row.
    pub numbers: Vec<Number>,
    pub totals: Vec<Running>,
    /// The work that went into the totals, and their guesses.
    pub pass: Option<Pass>,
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
        let mut worker = Worker::new(self, block.line_at(0));
        let outcome = self.each_record(&block, |record, cells| match (cells, &self.task) {
            (Some(cells), _) => worker.row(record, cells, &mut batch),
            (None, Task::Print) => {
                self.printer.pass(&mut batch.text, record);
                Ok(())
            }
            (None, _) => Ok(()),
        });
        Batch {
            block,
            error: outcome.err(),
            totals: worker.totals,
            pass: Some(worker.whole.pass),
            ..batch
        }
    }

    /// Prints the table again, with results that were computed on whole columns.
    pub fn append_rendered(
        &self,
        blocks: impl Iterator<Item = Result<Block, TableError>>,
        rendered: &[u8],
        out: &mut dyn Write,
    ) -> Result<(), TableError> {
        let changed = || TableError::file("the file changed while it was being read", None);
        let mut results = rendered
            .split_inclusive(|&byte| byte == RESULT_END)
            .map(|result| &result[..result.len() - 1])
            .peekable();
        let mut text = self.printer.preamble.clone();
        for block in blocks {
            self.each_record(&block?, |record, cells| {
                match cells {
                    Some(_) if results.peek().is_none() => return Err(changed()),
                    Some(cells) => self.printer.append(
                        &mut text,
                        record,
                        cells,
                        results.by_ref().take(self.printer.appended),
                    ),
                    None => self.printer.pass(&mut text, record),
                }
                Ok(())
            })?;
            out.write_all(&std::mem::take(&mut text)).map_err(TableError::Write)?;
        }
        out.write_all(&text).map_err(TableError::Write)?;
        if results.next().is_none() { Ok(()) } else { Err(changed()) }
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
    effort: Effort,
    /// The pass over the whole table, of which each row is a part.
    whole: Context,
    totals: Vec<Running>,
    /// The results of a row that are to be appended to it.
    results: Vec<u8>,
}

impl<'a> Worker<'a> {
    fn new(job: &'a Job, first_line: u64) -> Self {
        let mut machine = job.session.machine.clone();
        let whole = machine.context.clone();
        // Later blocks have ever less to spend beyond their rows' own share, so the sum stays small.
        let effort = Effort::within(&whole.pass).shared(1 + first_line / 100);
        machine.context.begin(effort.first());
        let totals = if let Task::Reduce(totals) = &job.task { &totals[..] } else { &[] };
        // What is computed from a total is computed on no elements, until the total is known.
        totals.iter().for_each(|total| machine.set(total.0, Value::empty()));
        let totals = totals.iter().map(|total| Running::new(total.1)).collect();
        let assigned = job.session.program.assigned_slots().into_iter();
        let fresh = assigned.map(|slot| (slot, machine.binding(slot).clone())).collect();
        Self { job, machine, fresh, effort, whole, totals, results: Vec::new() }
    }

    #[inline]
    fn row(&mut self, record: Record, cells: &Cells, batch: &mut Batch) -> Result<(), TableError> {
        let Job { layout, printer, task, .. } = self.job;
        layout.check_width(cells)?;
        if record.after_hash().is_some() {
            batch.warn(Warning::HashRow);
        }
        if layout::is_total(cells) {
            batch.warn(Warning::TotalRow);
        }
        batch.rows += 1;
        if let Task::Collect = task {
            return self.read(cells, |_, _, number| batch.numbers.push(number));
        }
        let mut results = std::mem::take(&mut self.results);
        let out = if printer.appends() { &mut results } else { &mut batch.text };
        let caveat = self.confirm(cells, out)?;
        caveat.into_iter().for_each(|caveat| batch.warn(Warning::Digits(caveat)));
        if let Task::Reduce(totals) = task {
            for (running, &(slot, _, span)) in self.totals.iter_mut().zip(totals) {
                if let Binding::Value(Value::Number(number)) = self.machine.binding(slot) {
                    running
                        .add(number, &self.whole)
                        .map_err(|error| Fault::from(error).at(span))?;
                }
            }
        } else if printer.appends() {
            printer.append(
                &mut batch.text,
                record,
                cells,
                results.split(|&byte| byte == RESULT_END).take(printer.appended),
            );
            results.clear();
        }
        self.results = results;
        Ok(())
    }

    /// Hands on the number in each column that is used.
    #[inline(always)]
    fn read(
        &mut self,
        cells: &Cells,
        mut take: impl FnMut(&mut Machine, Slot, Number),
    ) -> Result<(), TableError> {
        let Job { session, layout, columns, .. } = self.job;
        let has_fortran_exponents = session.language.has_fortran_exponents;
        for &Column { slot, index } in columns {
            let reader = cell::Reader {
                decimals: layout.decimals,
                has_fortran_exponents,
                context: &self.machine.context,
            };
            match reader.short(cells.padded(index)) {
                Some(short) => take(&mut self.machine, slot, short.number()),
                None => {
                    let number = reader.number(cells.get(index));
                    take(
                        &mut self.machine,
                        slot,
                        number.map_err(|refusal| refused(layout, index, cells, refusal))?,
                    )
                }
            }
        }
        Ok(())
    }

    /// Runs the program on a row, and writes its results if they are to be printed.
    #[inline(always)]
    fn compute(&mut self, cells: &Cells, out: &mut Vec<u8>) -> Result<(), TableError> {
        let Job { session, entry, printer, task, .. } = self.job;
        for (slot, binding) in &self.fresh {
            self.machine.binding(*slot).clone_from(binding);
        }
        self.read(cells, |machine, slot, number| machine.set(slot, number.into()))?;
        self.machine.stack.clear();
        self.machine.run(&session.program, *entry, &mut |_, _, _| {})?;
        if let Task::Print = task {
            printer.render(
                out,
                printer.results(self.machine.stack.shown()),
                0,
                &self.machine.context,
            )?;
        }
        Ok(())
    }

    /// Computes a row until nothing in it is open. An error leaves `out` as it was.
    #[inline(always)]
    fn confirm(&mut self, cells: &Cells, out: &mut Vec<u8>) -> Result<Option<Caveat>, TableError> {
        let start = out.len();
        let result = self.compute(cells, out);
        let pass = &self.machine.context.pass;
        if result.is_err() || pass.is_open() || pass.overstates() {
            let first = self.attempt(result, out.split_off(start));
            return self.refine(first, cells, out);
        }
        self.whole.pass.take_work(pass);
        Ok(None)
    }

    /// A pass over a row that has just run, with the values that it has for the totals.
    fn attempt(
        &mut self,
        result: Result<(), TableError>,
        text: Vec<u8>,
    ) -> Attempt<Result<Vec<Binding>, TableError>> {
        let values =
            self.fresh.iter().map(|(slot, _)| self.machine.binding(*slot).clone()).collect();
        let pass = self.machine.context.pass.clone();
        Attempt { has_failed: result.is_err(), outcome: result.map(|()| values), text, pass }
    }

    #[cold]
    fn refine(
        &mut self,
        first: Attempt<Result<Vec<Binding>, TableError>>,
        cells: &Cells,
        out: &mut Vec<u8>,
    ) -> Result<Option<Caveat>, TableError> {
        let mut effort = self.effort.clone();
        let (attempt, unconfirmed) = effort.refine(first, |pass| {
            self.machine.context.begin(pass);
            let mut text = Vec::new();
            let result = self.compute(cells, &mut text);
            self.attempt(result, text)
        });
        self.machine.context.begin(effort.first());
        self.effort = effort;
        self.whole.pass.take_work(&attempt.pass);
        for ((slot, _), value) in self.fresh.iter().zip(attempt.outcome?) {
            *self.machine.binding(*slot) = value;
        }
        out.extend(attempt.text);
        Ok(Caveat::of(&attempt.pass, unconfirmed))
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
