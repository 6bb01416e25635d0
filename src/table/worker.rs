//! The work on one block of rows, which any thread can do.

use super::TableError;
use super::blocks::Block;
use super::cell::{self, Dates, Kind};
use super::columns::{Column, Key, Use};
use super::layout::RecordKind;
use super::notes::is_partly;
use super::output::RESULT_END;
use super::quick::RowFormula;
use super::records::{Cells, Record};
use super::rows::{Batch, Filter, Group, Groups, Job, Stage, Task};
use super::values::Values;
use super::warning::{Doubt, Warning, Warnings};
use crate::array::Value;
use crate::calendar;
use crate::error::Fault;
use crate::machine::{Binding, Machine};
use crate::number::effort::{Attempt, Effort};
use crate::number::{Context, Number, Rounding};
use crate::program::{JointTotal, Slot};
use crate::session::Caveat;
use crate::source::excerpt;

pub fn work(job: &Job, block: Block) -> Batch {
    let mut batch = Batch { groups: job.no_groups(), ..Batch::default() };
    let mut worker = Worker::new(job, block.first_line());
    let visit = |record: Record, cells: &Cells, role, line| {
        worker.values.line = line;
        let is_skipped = block.skipped.binary_search(&line).is_ok();
        let role = if is_skipped { RecordKind::Empty } else { role };
        if role == RecordKind::Row {
            let counts = worker.admits(record, cells, &mut batch)?;
            if !job.skips_totals {
                batch.ledger.add(job, (&block, record, line), cells, counts);
            }
            return if counts { worker.row(record, cells, &mut batch) } else { Ok(()) };
        }
        let doubt = (role == RecordKind::Comment)
            .then(|| job.layout.doubt_of_comment(record, cells, &job.used));
        doubt
            .flatten()
            .into_iter()
            .for_each(|doubt| batch.warnings.add(Warning::Doubt(doubt, Some(line))));
        if let Task::Print | Task::Copy = job.task {
            job.printer.pass(&mut batch.text, record, role);
        }
        Ok(())
    };
    let outcome = job.printer.check_encoding(&block).and_then(|()| job.each_record(&block, visit));
    // Reading a byte again is about this much work.
    worker.whole.pass.note_exact_work(4 * block.bytes.len() as u64);
    batch.notes.invalid = worker.values.skipped();
    Batch {
        block,
        error: outcome.err(),
        pass: Some(worker.whole.pass),

        currencies: worker.values.currencies,
        ..batch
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
    /// The row's key, as it is printed.
    key: Vec<u8>,
    /// The results of a row that are to be appended to it.
    results: Vec<u8>,
    values: Values,
    quick: Option<RowFormula<'a>>,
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
        let assigned = job.session.program.assigned_slots().into_iter();
        let fresh = assigned.map(|slot| (slot, machine.binding(slot).clone())).collect();
        Self {
            job,
            machine,
            fresh,
            effort,
            whole,
            key: Vec::new(),
            results: Vec::new(),
            values: Values::default(),
            quick: RowFormula::new(job),
        }
    }

    #[inline]
    fn row(&mut self, record: Record, cells: &Cells, batch: &mut Batch) -> Result<(), TableError> {
        let Job { printer, task, main, .. } = self.job;

        match task {
            Task::Copy => printer.append(&mut batch.text, record, cells, std::iter::empty()),
            Task::Collect => {
                let group = self.group(cells, &mut batch.groups)?;
                group.lines.push(self.values.line);
                let mut columns = group.columns.iter_mut();
                self.read(main, cells, |_, _, number| {
                    columns.next().into_iter().for_each(|column| column.push(number.clone()))
                })
            }
            Task::Reduce(totals) => {
                let group = self.group(cells, &mut batch.groups)?;
                if let Some(added) =
                    self.quick.as_mut().and_then(|quick| quick.add(cells, group, &self.whole))
                {
                    return added
                        .map_err(|(index, error)| Fault::from(error).at(totals[index].2).into());
                }
                self.confirm(main, cells, &mut Vec::new(), &mut batch.warnings)?;
                let is_skipped = |joint: &JointTotal| {
                    let total = totals.iter().find(|total| total.2 == joint.span);
                    let operand = total.and_then(|total| self.machine.value(total.0)?.as_number());
                    let is_missing = |slot| {
                        main.columns.iter().find(|column| column.slot == slot).is_some_and(
                            |column| {
                                self.job
                                    .reader(column.index, &self.whole)
                                    .number(cells.get(column.index))
                                    .ok()
                                    .is_none_or(|(number, _)| number.is_nan())
                            },
                        )
                    };
                    operand.is_some_and(Number::is_nan)
                        && is_partly(joint.columns.iter().copied().map(is_missing))
                };
                if main.joint_totals.iter().any(is_skipped) {
                    batch.notes.add_partial(1, self.values.line);
                }
                for (running, &(slot, _, span)) in group.totals.iter_mut().zip(totals) {
                    if let Binding::Value(Value::Number(number)) = self.machine.binding(slot) {
                        running
                            .add(number, &self.whole)
                            .map_err(|error| Fault::from(error).at(span))?;
                    }
                }
                Ok(())
            }
            Task::Print if printer.appends() => {
                let mut results = std::mem::take(&mut self.results);
                results.clear();
                self.print(cells, &mut results, &mut batch.warnings)?;
                self.results = results;
                let results = self.results.split(|&byte| byte == RESULT_END).take(printer.appended);
                printer.append(&mut batch.text, record, cells, results)
            }
            Task::Print => {
                self.find_key(cells)?;
                self.print(cells, &mut batch.text, &mut batch.warnings)
            }
        }
    }

    #[inline(always)]
    fn print(
        &mut self,
        cells: &Cells,
        out: &mut Vec<u8>,
        warnings: &mut Warnings,
    ) -> Result<(), TableError> {
        let (printer, start) = (&self.job.printer, out.len());
        if let Some(results) =
            self.quick.as_mut().and_then(|quick| quick.results(cells, &self.whole))
        {
            if printer
                .render(out, &self.key, printer.results(results), Some(0), &self.whole)
                .is_ok()
            {
                return Ok(());
            }
            out.truncate(start);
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
    fn group<'g>(
        &mut self,
        cells: &Cells,
        groups: &'g mut Groups,
    ) -> Result<&'g mut Group, TableError> {
        if self.job.keys.is_empty() {
            return Ok(&mut groups[0]);
        }
        self.find_key(cells)?;
        let known = groups.get_index_of(&self.key);
        let index =
            known.unwrap_or_else(|| groups.insert_full(self.key.clone(), self.job.new_group()).0);
        Ok(&mut groups[index])
    }

    #[inline(always)]
    fn passes(&mut self, cells: &Cells, batch: &mut Batch) -> Result<bool, TableError> {
        for filter in &self.job.filters {
            let holds = match filter {
                Filter::Lines(lines) => lines.binary_search(&self.values.line).is_ok(),
                Filter::Rows(condition) => {
                    self.confirm(condition, cells, &mut batch.text, &mut batch.warnings)?;
                    batch.text.pop() == Some(1)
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
        batch: &mut Batch,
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
            Ok(Some(Doubt::HashRow)) => batch.warnings.add(Warning::Doubt(Doubt::HashRow, None)),
            Ok(Some(doubt)) => batch.warnings.add(Warning::Doubt(doubt, Some(self.values.line))),
            Err(error) => return Err(error),
        }
        if !self.job.tests.is_empty() {
            batch.notes.look_at(self.job, cells);
        }
        self.passes(cells, batch)
    }

    /// Whether `count` counts a cell.
    fn is_present(&self, cells: &Cells, index: usize) -> bool {
        let (Job { keys, layout, missing, .. }, text) = (self.job, cell::text(cells.get(index)));
        let is_key = keys.iter().any(|key| key.index == index && key.period.is_none());
        let is_text = layout.is_text.get(index) == Some(&true) && !text.is_empty();
        is_key || is_text || !missing.is_nan() || !cell::is_missing(&text)
    }

    /// Hands on the value of each column that is used.
    #[inline(always)]
    fn read(
        &mut self,
        stage: &Stage,
        cells: &Cells,
        mut take: impl FnMut(&mut Machine, Slot, Number),
    ) -> Result<(), TableError> {
        for Column { slot, index, using } in &stage.columns {
            let number = match using {
                Use::Number => {
                    self.values.number(self.job, cells, *index, &self.machine.context)?
                }
                Use::Presence if self.is_present(cells, *index) => Number::ONE,
                Use::Presence => Number::NAN,
                Use::Test(test) => Number::truth(
                    (cell::exact_text(self.job.layout.text(cells, *index)) == test.text)
                        == test.is_equal,
                ),
            };
            take(&mut self.machine, *slot, number);
        }
        Ok(())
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
        let Job { session, main, printer, task, layout, .. } = self.job;
        let is_main = stage.entry == main.entry;
        for (slot, binding) in &self.fresh {
            self.machine.binding(*slot).clone_from(binding);
        }
        self.read(stage, cells, |machine, slot, number| machine.set(slot, number.into()))?;
        self.machine.stack.clear();
        if layout.is_each
            && (is_main || stage.summary.effect.pops > 0 || stage.summary.effect.pops_vary)
        {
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
                (!layout.is_each).then_some(0),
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
