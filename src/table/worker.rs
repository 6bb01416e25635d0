//! The work on one block of rows, which any thread can do.
//!
//! The formulas run on a batch of records. The rows are then taken in order, each with the formula's
//! results if it has them, and else through the machine, which alone gives errors and warnings.

use super::TableError;
use super::batch::{CellFormula, Entry, Records, Runner};
use super::blocks::Block;
use super::cell::{self, Dates, Kind};
use super::columns::{Column, Key, Use};
use super::layout::RecordKind;
use super::notes::is_partly;
use super::output::RESULT_END;
use super::records::{Cells, Record};
use super::rows::{Filter, Job, Report, Stage, Task};
use super::values::Values;
use super::warning::{Doubt, Warning, Warnings};
use crate::array::Value;
use crate::calendar;
use crate::formula::Lane;
use crate::machine::{Binding, Machine};
use crate::number::effort::{Attempt, Effort, Shows};
use crate::number::{Context, Number, Rounding, Term, WideDecimal};
use crate::program::{JointTotal, Slot, Total};
use crate::session::Caveat;
use crate::source::excerpt;

pub fn work(job: &Job, block: Block) -> Report {
    let formula = matches!(job.task, Task::Print | Task::Reduce(_))
        .then(|| CellFormula::of(job, &job.main))
        .flatten();
    let conditions = job.filters.iter().map(|filter| match filter {
        Filter::Rows(stage) => CellFormula::of(job, stage),
        Filter::Lines(_) => None,
    });
    let conditions: Vec<_> = conditions.collect();
    let mut worker = Worker::new(job, &block, formula.as_ref(), &conditions);
    let (mut report, mut records) = (Report::default(), Records::new(job));
    let split = job.printer.check_encoding(&block).and_then(|()| {
        job.each_record(&block, |record, cells, kind, line| {
            let kind =
                if block.skipped.binary_search(&line).is_ok() { RecordKind::Empty } else { kind };
            let is_full = records.add(job, (record, cells), kind, line);
            if is_full { worker.take(&mut records, &mut report) } else { Ok(()) }
        })
    });
    report.error = worker.take(&mut records, &mut report).and(split).err();
    // Reading a byte again is about this much work.
    worker.whole.pass.note_exact_work(4 * block.bytes.len() as u64);
    report.notes.invalid = worker.values.skipped();
    let (pass, currencies) = (Some(worker.whole.pass), worker.values.currencies);
    Report { block, pass, currencies, ..report }
}

struct Worker<'a> {
    job: &'a Job,
    block: &'a Block,
    machine: Machine,
    /// The names that a row may change, and what they must be when it starts.
    fresh: Vec<(Slot, Binding)>,
    effort: Effort,
    /// The pass over the whole table, of which each row is a part.
    whole: Context,
    /// The pass in which a formula's results are printed. What it leaves open goes to the machine.
    showing: Context,
    formula: Option<Runner<'a>>,
    conditions: Vec<Option<Runner<'a>>>,
    /// The place of the row in its batch.
    row: usize,
    /// The row's key, as it is printed.
    key: Vec<u8>,
    /// The results of a row: as numbers, and as the text that is to be appended to it.
    numbers: Vec<Value>,
    results: Vec<u8>,
    values: Values,
}

impl<'a> Worker<'a> {
    fn new(
        job: &'a Job,
        block: &'a Block,
        formula: Option<&'a CellFormula>,
        conditions: &'a [Option<CellFormula>],
    ) -> Self {
        let mut machine = job.session.machine.clone();
        let whole = machine.context.clone();
        // Later blocks have ever less to spend beyond their rows' own share, so the sum stays small.
        let effort = Effort::within(&whole.pass).shared(1 + block.first_line() / 100);
        machine.context.begin(effort.first());
        let totals = if let Task::Reduce(totals) = &job.task { &totals[..] } else { &[] };
        // What is computed from a total is computed on no elements, until the total is known.
        totals.iter().flat_map(Total::operands).for_each(|&slot| machine.set(slot, Value::empty()));
        let (hides_scales, shows) =
            (whole.pass.shows != Shows::Parts, whole.pass.asks_of_estimates());
        Self {
            job,
            block,
            fresh: machine.assigned_bindings(&job.session.program),
            machine,
            effort,
            showing: whole.clone(),
            whole,
            formula: formula.and_then(|formula| formula.runner(hides_scales, shows)),
            // Nothing is shown of a condition but whether it is 0.
            conditions: conditions
                .iter()
                .map(|condition| condition.as_ref()?.runner(true, Shows::Digits))
                .collect(),
            row: 0,
            key: Vec::new(),
            numbers: Vec::new(),
            results: Vec::new(),
            values: Values::default(),
        }
    }

    /// Works on a batch as far as its first error, and empties it.
    #[inline(never)]
    fn take(&mut self, records: &mut Records, report: &mut Report) -> Result<(), TableError> {
        for runner in self.conditions.iter_mut().chain([&mut self.formula]).flatten() {
            runner.run(self.job, records);
        }
        let outcome = records.entries.iter().enumerate().try_for_each(|(row, entry)| {
            (self.row, self.values.line) = (row, entry.line);
            self.record(entry, (&records.cells(entry), records.decimals(row)), report)
                .map_err(|error| error.on_line(entry.line))
        });
        records.clear();
        outcome
    }

    #[inline(always)]
    fn record(
        &mut self,
        &Entry { record, kind, line, .. }: &Entry,
        (cells, decimals): (&Cells, &[WideDecimal]),
        report: &mut Report,
    ) -> Result<(), TableError> {
        let job = self.job;
        if kind == RecordKind::Row {
            let counts = self.admits(record, cells, report)?;
            if !job.skips_totals {
                report.ledger.add(job, (self.block, record, line), (cells, decimals), counts);
            }
            return if counts { self.row(record, (cells, decimals), report) } else { Ok(()) };
        }
        if kind == RecordKind::Comment
            && let Some(doubt) = job.layout.doubt_of_comment(record, cells, &job.used)
        {
            report.warnings.add(Warning::Doubt(doubt, Some(line)));
        }
        if let Task::Print | Task::Copy = job.task {
            job.printer.pass(&mut report.text, record, kind);
        }
        Ok(())
    }

    #[inline(always)]
    fn row(
        &mut self,
        record: Record,
        (cells, decimals): (&Cells, &[WideDecimal]),
        report: &mut Report,
    ) -> Result<(), TableError> {
        let Job { printer, task, main, numeric, .. } = self.job;
        match task {
            Task::Copy => {
                return printer.append(&mut report.text, record, cells, std::iter::empty());
            }
            Task::Print if printer.appends() => {
                let mut results = std::mem::take(&mut self.results);
                results.clear();
                self.print(cells, &mut results, &mut report.warnings)?;
                self.results = results;
                let results = self.results.split(|&byte| byte == RESULT_END).take(printer.appended);
                return printer.append(&mut report.text, record, cells, results);
            }
            _ => self.find_key(cells)?,
        }
        match (task, self.formula.as_ref().and_then(|formula| formula.with_row(self.row, cells))) {
            (Task::Reduce(_), Some(batch)) => report.rows.terms.extend(batch.outputs(self.row)),
            (Task::Reduce(totals), None) => self.compute_terms(totals, cells, report)?,
            (Task::Collect, _) => {
                for column in &main.columns {
                    let place = numeric
                        .binary_search(&column.index)
                        .ok()
                        .filter(|_| column.using == Use::Number);
                    report.rows.terms.push(match place.map(|place| decimals[place]) {
                        Some(decimal) if decimal.is_known() => Term::Decimal(decimal),
                        _ => Term::Number(self.read(column, cells)?),
                    });
                }
            }
            _ => return self.print(cells, &mut report.text, &mut report.warnings),
        }
        report.rows.end_row(self.values.line, &self.key);
        Ok(())
    }

    /// A row's terms for the totals, by the machine.
    fn compute_terms(
        &mut self,
        totals: &[Total],
        cells: &Cells,
        report: &mut Report,
    ) -> Result<(), TableError> {
        let (job, main) = (self.job, &self.job.main);
        self.confirm(main, cells, &mut Vec::new(), &mut report.warnings)?;
        let operand = |slot: &Slot| self.machine.value(*slot).and_then(Value::as_number);
        let is_missing = |slot| {
            main.columns.iter().find(|column| column.slot == slot).is_some_and(|column| {
                let number = job.reader(column.index, &self.whole).number(cells.get(column.index));
                number.ok().is_none_or(|(number, _)| number.is_nan())
            })
        };
        let is_skipped = |joint: &JointTotal| {
            let total = totals.iter().find(|total| total.span == joint.span);
            total.and_then(|total| operand(&total.slots[0])).is_some_and(Number::is_nan)
                && is_partly(joint.columns.iter().copied().map(is_missing))
        };
        if main.joint_totals.iter().any(is_skipped) {
            report.notes.add_partial(1, self.values.line);
        }
        let operands = totals.iter().flat_map(Total::operands).map(operand);
        report
            .rows
            .terms
            .extend(operands.map(|number| Term::of(number.unwrap_or(&Number::NAN), &self.whole)));
        Ok(())
    }

    #[inline(always)]
    fn print(
        &mut self,
        cells: &Cells,
        out: &mut Vec<u8>,
        warnings: &mut Warnings,
    ) -> Result<(), TableError> {
        let (printer, start, showing) = (&self.job.printer, out.len(), &mut self.showing);
        if let Some(batch) =
            self.formula.as_ref().and_then(|formula| formula.with_row(self.row, cells))
        {
            self.numbers.clear();
            for term in batch.outputs(self.row) {
                self.numbers.push(
                    printer
                        .format
                        .stand_in(&term)
                        .unwrap_or_else(|| term.into_number(&showing.pass))
                        .into(),
                );
            }
            let rendered = printer.render(
                out,
                &self.key,
                printer.results(&self.numbers),
                self.job.row_of_results(),
                showing,
            );
            if rendered.is_ok() && !showing.pass.is_provisional() {
                return Ok(());
            }
            out.truncate(start);
            showing.begin(self.whole.pass.clone());
        }
        self.confirm(&self.job.main, cells, out, warnings)
    }

    #[inline(always)]
    fn find_key(&mut self, cells: &Cells) -> Result<(), TableError> {
        let Job { printer, layout, keys, .. } = self.job;
        self.key.clear();
        for &Key { index, period } in keys {
            let text = layout.text(cells, index);
            match period {
                None if text.is_ascii() => printer.add_key(&mut self.key, text),
                None => match str::from_utf8(text) {
                    Ok(text) => {
                        printer.add_key(&mut self.key, cell::composed(text.into()).as_bytes())
                    }
                    Err(_) => printer.add_key(&mut self.key, text),
                },
                Some(length) => {
                    let date = self.date(cells, index)?;
                    printer
                        .add_key(&mut self.key, date.as_bytes().get(..length).unwrap_or_default())
                }
            }
        }
        Ok(())
    }

    /// A cell as an ISO date and time, or nothing if it is missing.
    fn date(&mut self, cells: &Cells, index: usize) -> Result<String, TableError> {
        let time = self.values.number(self.job, cells, index, &self.whole)?;

        if time.is_nan() || cell::is_missing(&cell::text(cells.get(index))) {
            return Ok(String::new());
        }
        // A year, or a date such as 20261223, would be a time in the 1970s.
        let is_date = self.job.layout.marks_of(index).dates != Dates::Never || time.log10() > 8.0;
        let date = calendar::iso(&time.round(Rounding::Floor, &self.whole), &self.whole)
            .ok()
            .filter(|_| is_date);
        date.ok_or_else(|| {
            let (column, text) =
                (self.job.layout.describe(index), excerpt(&cell::text(cells.get(index))));
            TableError::file(
                format!("{column}: `{text}` is neither a date nor the seconds since 1970"),
                None,
            )
        })
    }

    #[inline(always)]
    fn passes(&mut self, cells: &Cells, report: &mut Report) -> Result<bool, TableError> {
        for (index, filter) in self.job.filters.iter().enumerate() {
            let batch = self.conditions[index]
                .as_ref()
                .and_then(|condition| condition.with_row(self.row, cells));
            let holds = match (filter, batch) {
                (Filter::Lines(lines), _) => lines.binary_search(&self.values.line).is_ok(),
                (_, Some(batch)) => batch.holds(self.row),
                (Filter::Rows(condition), None) => {
                    self.confirm(condition, cells, &mut report.text, &mut report.warnings)?;
                    report.text.pop() == Some(1)
                }
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Warns of what is odd in a row, and returns whether it is to be used.
    #[inline(always)]
    fn admits(
        &mut self,
        record: Record,
        cells: &Cells,
        report: &mut Report,
    ) -> Result<bool, TableError> {
        let Job { layout, used, skips_invalid, .. } = self.job;
        let has_value = |index: usize| {
            let text = cell::text(cells.get(index));
            Kind::of(&text).is_number() && !cell::is_missing(&text)
        };
        match layout.check_row(record, cells) {
            Ok(None) => {}
            // A footnote may have any number of separators in it.
            Err(_) | Ok(Some(Doubt::Ragged(..)))
                if *skips_invalid && !(0..cells.count()).any(has_value) =>
            {
                used.iter()
                    .filter(|&&index| index < cells.count())
                    .for_each(|&index| self.values.skip(index));
                return Ok(false);
            }
            Ok(Some(Doubt::HashRow)) => report.warnings.add(Warning::Doubt(Doubt::HashRow, None)),
            Ok(Some(doubt)) => report.warnings.add(Warning::Doubt(doubt, Some(self.values.line))),
            Err(error) => return Err(error),
        }
        if !self.job.tests.is_empty() {
            report.notes.look_at(self.job, cells);
        }
        self.passes(cells, report)
    }

    /// What the program gets of a column's cell.
    #[inline(always)]
    fn read(&mut self, column: &Column, cells: &Cells) -> Result<Number, TableError> {
        match column.using {
            Use::Number => self.values.number(self.job, cells, column.index, &self.machine.context),
            _ => Ok(self.job.verdict(cells, column)),
        }
    }

    fn push_cells(&mut self, cells: &Cells) -> Result<(), TableError> {
        // Each row draws its own random numbers, whichever block it is in and however often it runs.
        let seed = self.whole.random.get() ^ fastrand::Rng::with_seed(self.values.line).u64(..);
        self.machine.context.random.set(seed);
        for index in (0..cells.count()).filter(|index| !self.job.texts.contains(index)) {
            let number = self.values.number(self.job, cells, index, &self.machine.context)?;
            self.machine.stack.push(number.into());
        }
        Ok(())
    }

    /// Runs a program on a row. A condition writes a byte that says whether it holds, and the main
    /// program its results if they are to be printed.
    #[inline(always)]
    fn compute(
        &mut self,
        stage: &Stage,
        cells: &Cells,
        out: &mut Vec<u8>,
    ) -> Result<(), TableError> {
        let Job { session, main, printer, task, .. } = self.job;
        let is_main = stage.entry == main.entry;
        self.machine.start_afresh(&self.fresh);
        for column in &stage.columns {
            let number = self.read(column, cells)?;
            self.machine.set(column.slot, number.into());
        }
        if self.job.pushes_cells(stage) {
            self.push_cells(cells)?;
        }
        self.machine.run(&session.program, stage.entry, &mut |_, _, _| {})?;
        let (stack, context) = (self.machine.stack.shown(), &self.machine.context);
        if !is_main {
            let top = stack.last().map_or(&[][..], Value::elements);
            out.push(top.iter().all(|number| context.holds(number)).into());
        } else if let Task::Print = task {
            printer.render(
                out,
                &self.key,
                printer.results(stack),
                self.job.row_of_results(),
                context,
            )?;
        }
        Ok(())
    }

    /// Computes a row until nothing in it is open. An error leaves `out` as it was.
    #[inline(always)]
    fn confirm(
        &mut self,
        stage: &Stage,
        cells: &Cells,
        out: &mut Vec<u8>,
        warnings: &mut Warnings,
    ) -> Result<(), TableError> {
        let start = out.len();
        let result = self.compute(stage, cells, out);
        let pass = &self.machine.context.pass;
        if result.is_err() || pass.is_open() || pass.overstates() {
            let first = self.attempt(result, out.split_off(start));
            let caveat = self.refine(first, stage, cells, out)?;
            caveat.into_iter().for_each(|caveat| warnings.add(Warning::Digits(caveat)));
            return Ok(());
        }
        self.whole.pass.take_work(pass);
        Ok(())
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
        stage: &Stage,
        cells: &Cells,
        out: &mut Vec<u8>,
    ) -> Result<Option<Caveat>, TableError> {
        let mut effort = self.effort.clone();
        let (attempt, unconfirmed) = effort.refine(first, |pass| {
            self.machine.context.begin(pass);
            let mut text = Vec::new();
            let result = self.compute(stage, cells, &mut text);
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
