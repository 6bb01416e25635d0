//! The work on one block of rows, which any thread can do.
//!
//! The formulas run on a batch of records. Each run of ordinary rows that they have answered is then
//! taken at once, and each record between such runs goes through the machine.

use std::ops::Range;

use super::TableError;
use super::batch::Records;
use super::blocks::Block;
use super::formula::{CellFormula, Runner};
use super::layout::RecordKind;
use super::output::RESULT_END;
use super::records::{Cells, Record, Splitter};
use super::row_machine::RowMachine;
use super::rows::{Filter, Job, Report, Task};
use super::totals::Ledger;
use super::warning::Warning;
use crate::array::Value;
use crate::formula::ROWS;
use crate::number::effort::Shows;
use crate::number::{Context, Term};

pub fn work(job: &Job, block: Block) -> Report {
    let (formula, terms) = match &job.task {
        Task::Print => (CellFormula::of_program(job, &job.main), 0),
        Task::Reduce(totals) => (
            CellFormula::of_program(job, &job.main),
            totals.iter().map(|total| total.operands().len()).sum(),
        ),
        Task::Collect => (CellFormula::of_columns(job, &job.main), job.main.columns.len()),
        Task::Copy => (None, 0),
    };
    let conditions = job.filters.iter().map(|filter| match filter {
        Filter::Rows(stage) => CellFormula::of_program(job, stage),
        Filter::Lines(_) => None,
    });
    let conditions: Vec<_> = conditions.collect();
    let mut worker = Worker::new(job, &block, formula.as_ref(), &conditions);
    worker.report.rows.terms.resize_with(terms, || Vec::with_capacity(block.lines));
    let error = job.printer.check_encoding(&block).and_then(|()| worker.take_all(&block)).err();
    let Worker { mut report, machine: RowMachine { whole, values, .. }, .. } = worker;
    // Reading a byte again is about this much work.
    whole.pass.note_exact_work(4 * block.bytes.len() as u64);
    report.notes.invalid = values.skipped();
    Report { block, error, pass: Some(whole.pass), currencies: values.currencies, ..report }
}

struct Worker<'a> {
    job: &'a Job,
    report: Report,
    formula: Option<Runner<'a>>,
    conditions: Vec<Option<Runner<'a>>>,
    machine: RowMachine<'a>,
    /// The pass in which a formula's results are printed. What it leaves open goes to the machine.
    showing: Context,
    /// The results of a row: as numbers, and as the text that is to be appended to it.
    numbers: Vec<Value>,
    results: Vec<u8>,
}

impl<'a> Worker<'a> {
    fn new(
        job: &'a Job,
        block: &Block,
        formula: Option<&'a CellFormula>,
        conditions: &'a [Option<CellFormula>],
    ) -> Self {
        let context = &job.session.machine.context;
        let (hides_scales, shows) = (context.pass.hides_scales(), context.pass.asks_of_estimates());
        Self {
            job,
            report: Report { ledger: Ledger::new(job, block), ..Report::default() },
            formula: formula.and_then(|formula| formula.runner(hides_scales, shows)),
            // Nothing is shown of a condition but whether it is 0.
            conditions: conditions
                .iter()
                .map(|condition| condition.as_ref()?.runner(true, Shows::Digits))
                .collect(),
            machine: RowMachine::new(job, block.first_line()),
            showing: context.clone(),
            numbers: Vec::new(),
            results: Vec::new(),
        }
    }

    fn take_all(&mut self, block: &Block) -> Result<(), TableError> {
        let (mut records, mut splitter) =
            (Records::new(self.job, block), self.job.layout.splitter());
        while records.advance()? {
            let ([is_answered, counts], rows) =
                (self.run_formulas(&records), records.entries.len());
            let mut first = 0;
            while first < rows {
                let end = (first..rows).find(|&row| !is_answered[row]).unwrap_or(rows);
                let taken = match end > first {
                    true => self.take_run(&records, first..end, &counts),
                    false => self.take_record(&records, first, &mut splitter),
                };
                taken.map_err(|error| error.on_line(self.machine.values.line))?;
                first = end.max(first + 1);
            }
            // The rest of the block is likely to be as this batch was.
            self.formula.take_if(|formula| formula.batch.is_futile());
        }
        Ok(())
    }

    /// For each row, whether the formulas have said all that is needed, and if so whether it counts.
    fn run_formulas(&mut self, records: &Records) -> [[bool; ROWS]; 2] {
        let (mut is_answered, mut counts, rows) =
            ([false; ROWS], [true; ROWS], 0..records.entries.len().min(ROWS));
        rows.clone().for_each(|row| is_answered[row] = records.entries[row].is_ordinary);
        for (filter, condition) in self.job.filters.iter().zip(&mut self.conditions) {
            condition.iter_mut().for_each(|condition| condition.run(self.job, records));
            for row in rows.clone() {
                let holds = match (filter, &condition) {
                    (Filter::Lines(lines), _) => {
                        Some(lines.binary_search(&records.line(row)).is_ok())
                    }
                    (_, Some(Runner { batch, .. })) if batch.has(row) => Some(batch.holds(row)),
                    _ => None,
                };
                is_answered[row] &= !counts[row] | holds.is_some();
                counts[row] &= holds == Some(true);
            }
        }
        self.formula.iter_mut().for_each(|formula| formula.run(self.job, records));
        let needs_none = matches!(self.job.task, Task::Copy);
        for row in rows {
            is_answered[row] &= !counts[row]
                | self.formula.as_ref().map_or(needs_none, |formula| formula.batch.has(row));
        }
        [is_answered, counts]
    }

    /// Takes some rows that the formulas have answered.
    fn take_run(
        &mut self,
        records: &Records,
        rows: Range<usize>,
        counts: &[bool; ROWS],
    ) -> Result<(), TableError> {
        let (job, report) = (self.job, &mut self.report);
        if !job.skips_totals {
            report.ledger.add_run(job, records, rows.clone(), |row| counts[row]);
        }
        if report.notes.is_looking(job) {
            rows.clone().for_each(|row| report.notes.look_at(job, &records.cells(row)));
        }
        // There is no branch on a condition, which would be mispredicted.
        let (mut counted, mut count) = ([0; ROWS], 0);
        for row in rows {
            counted[count] = row;
            count += usize::from(counts[row]);
        }
        let counted = &counted[..count];
        if let (Task::Collect | Task::Reduce(_), Some(Runner { batch, .. })) =
            (&job.task, &self.formula)
        {
            for (index, terms) in report.rows.terms.iter_mut().enumerate() {
                batch.append_output(index, counted, terms);
            }
            if job.keys.is_empty() && !matches!(job.task, Task::Collect) {
                return Ok(());
            }
        }
        for &row in counted {
            self.machine.values.line = records.line(row);
            match job.task {
                Task::Collect | Task::Reduce(_) => self.list(&records.cells(row))?,
                Task::Print | Task::Copy => {
                    self.write(records.record(row), &records.cells(row), Some(row))?
                }
            }
        }
        Ok(())
    }

    /// Takes any record, with no help from the formulas.
    fn take_record(
        &mut self,
        records: &Records,
        row: usize,
        splitter: &mut Splitter,
    ) -> Result<(), TableError> {
        let (record, line) = (records.record(row), records.line(row));
        self.machine.values.line = line;
        if records.entries[row].is_ordinary {
            let cells = records.cells(row);
            let counts = self.machine.admits(record, &cells, &mut self.report)?;
            if !self.job.skips_totals {
                self.report.ledger.add_run(self.job, records, row..row + 1, |_| counts);
            }
            return if counts { self.take_row(record, &cells) } else { Ok(()) };
        }
        self.take_split(records.block, record, &splitter.split(record))
    }

    fn take_split(
        &mut self,
        block: &Block,
        record: Record,
        cells: &Cells,
    ) -> Result<(), TableError> {
        let (job, line, report) = (self.job, self.machine.values.line, &mut self.report);
        let is_skipped = block.skipped.binary_search(&line).is_ok();
        let kind = if is_skipped { RecordKind::Empty } else { job.layout.role(record, cells) };
        if kind != RecordKind::Row {
            let doubt = (kind == RecordKind::Comment)
                .then(|| job.layout.doubt_of_comment(record, cells, &job.used));
            doubt
                .flatten()
                .into_iter()
                .for_each(|doubt| report.warnings.add(Warning::Doubt(doubt, Some(line))));
            if let Task::Print | Task::Copy = job.task {
                job.printer.pass(&mut report.text, record, kind);
            }
            return Ok(());
        }
        let counts = self.machine.admits(record, cells, report)?;
        if !job.skips_totals {
            report.ledger.add(job, (block, record, line), cells, counts);
        }
        if counts { self.take_row(record, cells) } else { Ok(()) }
    }

    /// Has the machine compute a row that counts.
    fn take_row(&mut self, record: Record, cells: &Cells) -> Result<(), TableError> {
        let job = self.job;
        match &job.task {
            Task::Print | Task::Copy => self.write(record, cells, None),
            Task::Reduce(totals) => self
                .list(cells)
                .and_then(|()| self.machine.compute_terms(totals, cells, &mut self.report)),
            Task::Collect => {
                self.list(cells)?;
                for (column, terms) in job.main.columns.iter().zip(&mut self.report.rows.terms) {
                    terms.push(Term::Number(self.machine.read(column, cells)?));
                }
                Ok(())
            }
        }
    }

    /// Notes the key of a row that has terms and, if it is gathered, its line.
    #[inline(always)]
    fn list(&mut self, cells: &Cells) -> Result<(), TableError> {
        let rows = &mut self.report.rows;
        if !self.job.keys.is_empty() {
            self.machine.write_key(cells, &mut rows.keys.text)?;
            rows.keys.end_key();
        }
        if let Task::Collect = self.job.task {
            rows.lines.push(self.machine.values.line);
        }
        Ok(())
    }

    /// Prints a row, or its results, or both. `answered` is its place in the formula's batch.
    #[inline(always)]
    fn write(
        &mut self,
        record: Record,
        cells: &Cells,
        answered: Option<usize>,
    ) -> Result<(), TableError> {
        let Job { printer, task, main, keys, .. } = self.job;
        let Report { text, warnings, .. } = &mut self.report;
        if let Task::Copy = task {
            return printer.append(text, record, cells, std::iter::empty());
        }
        if !keys.is_empty() && !printer.appends() {
            let mut key = Vec::new();
            self.machine.write_key(cells, &mut key)?;
            self.machine.key = key;
        }
        self.results.clear();
        let out = if printer.appends() { &mut self.results } else { &mut *text };
        let start = out.len();
        let is_printed =
            answered.zip(self.formula.as_ref()).is_some_and(|(row, Runner { batch, .. })| {
                self.numbers.clear();
                for term in batch.outputs(row) {
                    let number = printer
                        .format
                        .stand_in(&term)
                        .unwrap_or_else(|| term.into_number(&self.showing.pass));
                    self.numbers.push(number.into());
                }
                let results = printer.results(&self.numbers);
                printer
                    .render(
                        out,
                        &self.machine.key,
                        results,
                        self.job.row_of_results(),
                        &self.showing,
                    )
                    .is_ok()
                    && !self.showing.pass.is_provisional()
            });
        if !is_printed {
            out.truncate(start);
            if answered.is_some() {
                self.showing.begin(self.job.session.machine.context.pass.clone());
            }
            self.machine.confirm(main, cells, out, warnings)?;
        }
        match printer.appends() {
            true => printer.append(
                text,
                record,
                cells,
                self.results.split(|&byte| byte == RESULT_END).take(printer.appended),
            ),
            false => Ok(()),
        }
    }
}
