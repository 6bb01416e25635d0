//! The work on one block of rows, which any thread can do.

use super::TableError;
use super::blocks::Block;
use super::cell::{self, Kind};
use super::columns::{Column, Use};
use super::layout::{self, Role};
use super::output::RESULT_END;
use super::records::{Cells, Record};
use super::rows::{Batch, Job, Task};
use super::values::Values;
use super::warning::{Doubt, Warning};
use crate::array::Value;
use crate::array::reduce::Running;
use crate::error::Fault;
use crate::machine::{Binding, Machine};
use crate::number::effort::{Attempt, Effort};
use crate::number::{Context, Number};
use crate::program::Slot;
use crate::session::Caveat;

pub fn work(job: &Job, block: Block) -> Batch {
    let mut batch = Batch::default();
    let mut worker = Worker::new(job, block.first_line());
    let visit = |record: Record, cells: &Cells, role, line| {
        worker.values.line = line;
        if role == Role::Row {
            return worker.row(record, cells, &mut batch);
        }
        let doubt =
            (role == Role::Comment).then(|| job.layout.doubt_of_comment(record, cells, &job.used));
        doubt.flatten().into_iter().for_each(|doubt| batch.warn(Warning::Doubt(doubt, Some(line))));
        if let Task::Print = job.task {
            job.printer.pass(&mut batch.text, record, role);
        }
        Ok(())
    };
    let outcome = job.printer.check_encoding(&block).and_then(|()| job.each_record(&block, visit));
    Batch {
        block,
        error: outcome.err(),
        totals: worker.totals,
        pass: Some(worker.whole.pass),
        skipped: worker.values.skipped(),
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
    totals: Vec<Running>,
    /// The results of a row that are to be appended to it.
    results: Vec<u8>,
    values: Values,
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
        Self {
            job,
            machine,
            fresh,
            effort,
            whole,
            totals,
            results: Vec::new(),
            values: Values::default(),
        }
    }

    #[inline]
    fn row(&mut self, record: Record, cells: &Cells, batch: &mut Batch) -> Result<(), TableError> {
        let Job { printer, task, .. } = self.job;
        if !self.check(record, cells, batch)? {
            return Ok(());
        }
        if let Task::Collect = task {
            batch.lines.push(self.values.line);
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
            )?;
            results.clear();
        }
        self.results = results;
        Ok(())
    }

    /// Warns of what is odd in a row, and returns whether it is one.
    #[inline(always)]
    fn check(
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
            Ok(Some(Doubt::HashRow)) => batch.warn(Warning::Doubt(Doubt::HashRow, None)),
            Ok(Some(doubt)) => batch.warn(Warning::Doubt(doubt, Some(self.values.line))),
            Err(error) => return Err(error),
        }
        if layout::is_total(cells) && used.iter().copied().any(has_value) {
            batch.warn(Warning::Doubt(Doubt::TotalRow, None));
        }
        Ok(true)
    }

    /// Hands on the value of each column that is used.
    #[inline(always)]
    fn read(
        &mut self,
        cells: &Cells,
        mut take: impl FnMut(&mut Machine, Slot, Number),
    ) -> Result<(), TableError> {
        for Column { slot, index, using } in &self.job.columns {
            let number = match using {
                Use::Number => {
                    self.values.number(self.job, cells, *index, &self.machine.context)?
                }
            };
            take(&mut self.machine, *slot, number);
        }
        Ok(())
    }

    fn push_cells(&mut self, cells: &Cells) -> Result<(), TableError> {
        // Each row draws its own random numbers, whichever block it is in and however often it runs.
        let seed = self.whole.random.get() ^ fastrand::Rng::with_seed(self.values.line).u64(..);
        self.machine.context.random.set(seed);
        for index in 0..cells.count() {
            let number = self.values.number(self.job, cells, index, &self.machine.context)?;
            self.machine.stack.push(number.into());
        }
        Ok(())
    }

    /// Runs the program on a row, and writes its results if they are to be printed.
    #[inline(always)]
    fn compute(&mut self, cells: &Cells, out: &mut Vec<u8>) -> Result<(), TableError> {
        let Job { session, entry, printer, task, layout, .. } = self.job;
        for (slot, binding) in &self.fresh {
            self.machine.binding(*slot).clone_from(binding);
        }
        self.read(cells, |machine, slot, number| machine.set(slot, number.into()))?;
        self.machine.stack.clear();
        if layout.is_each {
            self.push_cells(cells)?;
        }
        self.machine.run(&session.program, *entry, &mut |_, _, _| {})?;
        if let Task::Print = task {
            printer.render(
                out,
                printer.results(self.machine.stack.shown()),
                (!layout.is_each).then_some(0),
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
