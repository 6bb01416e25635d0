//! One record through the machine, which can do all that a row may need, and alone gives errors and
//! warnings.

use super::TableError;
use super::cell::{self, Dates, Kind};
use super::columns::{Column, Key, Use};
use super::notes::is_partly;
use super::records::{Cells, Record};
use super::rows::{Filter, Job, Report, Stage, Task};
use super::values::Values;
use super::warning::{Doubt, Warning, Warnings};
use crate::array::Value;
use crate::calendar;
use crate::machine::{Binding, Machine};
use crate::number::effort::{Attempt, Effort};
use crate::number::{Context, Number, Rounding, Term};
use crate::program::{JointTotal, Slot, Total};
use crate::session::Caveat;
use crate::source::excerpt;

pub struct RowMachine<'a> {
    job: &'a Job,
    machine: Machine,
    /// The names that a row may change, and what they must be when it starts.
    fresh: Vec<(Slot, Binding)>,
    effort: Effort,
    /// The pass over the whole table, of which each row is a part.
    pub whole: Context,
    /// The row's key as it is printed, if its results are to follow that.
    pub key: Vec<u8>,
    pub values: Values,
}

impl<'a> RowMachine<'a> {
    pub fn new(job: &'a Job, first_line: u64) -> Self {
        let mut machine = job.session.machine.clone();
        let whole = machine.context.clone();
        // Later blocks have ever less to spend beyond their rows' own share, so the sum stays small.
        let effort = Effort::within(&whole.pass).shared(1 + first_line / 100);
        machine.context.begin(effort.first());
        let totals = if let Task::Reduce(totals) = &job.task { &totals[..] } else { &[] };
        // What is computed from a total is computed on no elements, until the total is known.
        totals.iter().flat_map(Total::operands).for_each(|&slot| machine.set(slot, Value::empty()));
        let fresh = machine.assigned_bindings(&job.session.program);
        Self { job, machine, fresh, effort, whole, key: Vec::new(), values: Values::default() }
    }

    /// Warns of what is odd in a row, and returns whether it is to be used.
    pub fn admits(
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

    fn passes(&mut self, cells: &Cells, report: &mut Report) -> Result<bool, TableError> {
        for filter in &self.job.filters {
            let holds = match filter {
                Filter::Lines(lines) => lines.binary_search(&self.values.line).is_ok(),
                Filter::Rows(condition) => {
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

    /// Appends the row's key, as it is printed.
    #[inline(always)]
    pub fn write_key(&mut self, cells: &Cells, key: &mut Vec<u8>) -> Result<(), TableError> {
        let Job { printer, layout, keys, .. } = self.job;
        for &Key { index, period } in keys {
            let text = layout.text(cells, index);
            match period {
                None if text.is_ascii() => printer.add_key(key, text),
                None => match str::from_utf8(text) {
                    Ok(text) => printer.add_key(key, cell::composed(text.into()).as_bytes()),
                    Err(_) => printer.add_key(key, text),
                },
                Some(length) => {
                    let date = self.date(cells, index)?;
                    printer.add_key(key, date.as_bytes().get(..length).unwrap_or_default())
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

    /// A row's terms for the totals, by the machine.
    pub fn compute_terms(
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
        for (terms, number) in report.rows.terms.iter_mut().zip(operands) {
            terms.push(Term::of(number.unwrap_or(&Number::NAN), &self.whole));
        }
        Ok(())
    }

    /// What the program gets of a column's cell.
    pub fn read(&mut self, column: &Column, cells: &Cells) -> Result<Number, TableError> {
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
    pub fn confirm(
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
