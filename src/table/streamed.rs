//! Programs that run a row at a time, in constant memory.
//!
//! Each row is confirmed by itself. A total is confirmed by reading the rows again, which a long
//! pipe does not allow: its totals start with a wide margin, and warn if that is not enough.

use super::blocks::Block;
use super::groups::{Accumulator, Groups};
use super::pipeline::Feed;
use super::rows::{Job, Task};
use super::{Run, TableError};
use crate::array::Value;
use crate::error::{Error, Fault};
use crate::machine::{Binding, Machine};
use crate::number::Pass;
use crate::number::effort::{Attempt, Effort, Unconfirmed};
use crate::program::Total;
use crate::session::{Caveat, Outcome};

/// So much of a pipe is kept, so that its totals can be computed again.
const KEPT_BYTES: usize = 2 << 20;

/// The blocks of a pipe, unless there were too many.
type Kept = Option<Vec<Block>>;

impl Run<'_, '_, '_> {
    /// The job for running row by row, if the program allows it. A trial on columns of no rows
    /// shows which results are columns.
    pub(super) fn streaming_job(&self, mut job: Job) -> Result<Option<Job>, TableError> {
        if let Task::Copy = job.task {
            return Ok(Some(job));
        }
        if self.settings.is_each {
            return Ok(Some(Job { task: Task::Print, ..job }));
        }
        if !job.main.summary.streams || self.settings.traces {
            return Ok(None);
        }
        let totals = job.session.program.divert_reductions(job.main.entry);
        let mut trial = job.session.machine.clone();
        let operands = || totals.iter().flat_map(Total::operands).copied();
        for slot in job.main.columns.iter().map(|column| column.slot).chain(operands()) {
            trial.set(slot, Value::empty());
        }
        trial.run(&job.session.program, job.main.entry, &mut |_, _, _| {})?;
        let has_rows = job.printer.appends()
            || job
                .printer
                .results(trial.stack.shown())
                .iter()
                .any(|value| value.as_array().is_some());
        let reduces_columns =
            operands().all(|slot| matches!(trial.binding(slot), Binding::Value(Value::Array(_))));
        job.task = match totals.is_empty() {
            // Rows come out group by group.
            true if has_rows
                && (self.settings.keeps_stack
                    || !(job.keys.is_empty() || job.printer.appends())) =>
            {
                return Ok(None);
            }
            true if has_rows => job
                .printer
                .check_count(job.printer.results(trial.stack.shown()))
                .map(|()| Task::Print)?,
            _ if reduces_columns && !job.printer.appends() => Task::Reduce(totals),
            _ => return Ok(None),
        };
        Ok(Some(job))
    }

    pub(super) fn stream(
        &mut self,
        mut job: Job,
        blocks: impl Feed,
    ) -> Result<Option<Vec<u8>>, TableError> {
        let mut effort = Effort::new(self.settings.format.goal());
        let Task::Reduce(totals) = job.task.clone() else {
            job.session.machine.context.begin(effort.first());
            self.ports.out.write_all(&job.printer.preamble).map_err(TableError::Write)?;
            return self.scan(&job, blocks, |_| Ok(())).map(|()| None);
        };
        let is_file = self.ports.reopen.is_some();
        let mut kept = (!is_file).then(Vec::new);
        let pass = if is_file { effort.first() } else { effort.with_margin() };
        let first = self.reduce(&job, &totals, Ok(blocks), pass, &mut kept);
        let (attempt, unconfirmed) = match is_file || kept.is_some() {
            true => effort.refine(first, |pass| {
                let blocks = self.reread(&job, kept.as_deref().unwrap_or_default());
                self.reduce(&job, &totals, blocks, pass, &mut None)
            }),
            false => {
                let unconfirmed = Unconfirmed::of(&first.pass);
                (first, unconfirmed)
            }
        };
        let text =
            attempt.outcome.map(|machine| self.session.machine = machine).map(|()| attempt.text);
        self.accept(Outcome { text, caveat: Caveat::of(&attempt.pass, unconfirmed) }).map(Some)
    }

    /// One pass over the rows, and then through the program with their totals.
    fn reduce(
        &mut self,
        job: &Job,
        totals: &[Total],
        blocks: Result<impl Feed, TableError>,
        pass: Pass,
        kept: &mut Kept,
    ) -> Attempt<Result<Machine, TableError>> {
        let (mut job, mut text) = (job.clone(), Vec::new());
        job.session.machine.context.begin(pass);
        let mut machine = job.session.machine.clone();
        let whole = machine.context.clone();
        let run = || {
            let has_keys = !job.keys.is_empty();
            let (mut groups, mut kept_bytes) = (Groups::new(totals, has_keys), 0);
            self.scan(&job, blocks?, |report| {
                kept_bytes += report.block.bytes.len();
                kept.take_if(|_| kept_bytes > KEPT_BYTES);
                kept.iter_mut().for_each(|kept| kept.push(report.block.clone()));
                report.pass.inspect(|part| whole.pass.include(part));
                Ok(groups.add(&report.rows, &whole)?)
            })?;
            let mut accumulators = groups.accumulators.into_iter();
            job.main.columns.iter().for_each(|column| machine.set(column.slot, Value::empty()));
            let fresh = machine.assigned_bindings(&job.session.program);
            let shown = groups.keys.iter().try_for_each(|key| {
                machine.start_afresh(&fresh);
                let shown = conclude(&job, totals.iter().zip(&mut accumulators), &mut machine)
                    .and_then(|()| {
                        let (results, context) =
                            (job.printer.results(machine.stack.shown()), &machine.context);
                        match has_keys {
                            true => job.printer.render(&mut text, key, results, None, context),
                            false => (self.ports.show)(&machine, &mut text),
                        }
                    });
                shown.map_err(|error| job.in_group(key, error))
            });
            whole.pass.include(&machine.context.pass);
            Ok(shown?)
        };
        let result: Result<(), TableError> = run();
        Attempt {
            has_failed: result.is_err(),
            outcome: result.map(|()| machine),
            text,
            pass: whole.pass,
        }
    }
}

/// Runs the program with the totals of a group.
fn conclude<'a>(
    job: &Job,
    totals: impl Iterator<Item = (&'a Total, Accumulator)>,
    machine: &mut Machine,
) -> Result<(), Error> {
    for (total, accumulator) in totals {
        accumulator.finish(total, machine).map_err(|error| Fault::from(error).at(total.span))?;
    }
    machine.run(&job.session.program, job.main.entry, &mut |_, _, _| {})
}
