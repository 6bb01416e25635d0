//! Programs that run once, on whole columns.

use super::blocks::Blocks;
use super::rows::Job;
use super::{Run, TableError};
use crate::array::Array;
use crate::error::{Error, Fault, MAX_VALUES};
use crate::number::effort::Effort;
use crate::session;

impl Run<'_, '_, '_> {
    pub(super) fn on_whole_columns(
        &mut self,
        job: Job,
        blocks: Blocks,
    ) -> Result<Option<Vec<u8>>, TableError> {
        let (mut columns, mut lines, mut kept) =
            (vec![Vec::new(); job.columns.len()], Vec::new(), Vec::new());
        let keeps_text = job.printer.appends() && self.ports.reopen.is_none();
        self.scan(&job, blocks, |batch| {
            lines.extend(batch.lines);
            if lines.len() > MAX_VALUES {
                return Err(Error::unplaced(Fault::TooManyValues).into());
            }
            (0..columns.len())
                .cycle()
                .zip(batch.numbers)
                .for_each(|(index, number)| columns[index].push(number));
            kept.extend(keeps_text.then_some(batch.block));
            Ok(())
        })?;
        for (column, numbers) in job.columns.iter().zip(columns) {
            self.session.machine.set(column.slot, Array::from_iter(numbers).into());
        }
        let (effort, mut is_stack) = (Effort::new(self.settings.format.goal()), false);
        let (printer, show) = (&job.printer, self.ports.show);
        let outcome = session::refine(
            &mut self.session.machine,
            effort,
            self.ports.trace,
            |machine, tracer, text| {
                machine.run(&job.session.program, job.entry, tracer).map_err(|error| {
                    let row = error.element().filter(|&(_, size)| size == lines.len());
                    TableError::Program { line: row.map(|(index, _)| lines[index]), error }
                })?;
                let results = printer.results(machine.stack.shown());
                let has_rows =
                    printer.appends() || results.iter().any(|value| value.as_array().is_some());
                is_stack = self.settings.keeps_stack || !has_rows;
                if is_stack {
                    return Ok(show(machine, text)?);
                }
                printer.check_count(results)?;
                let rows = printer.check_columns(results, lines.len())?;
                Ok((0..rows).try_for_each(|row| {
                    printer.render(text, results, Some(row), &machine.context)
                })?)
            },
        );
        let text = self.accept(outcome)?;
        match (is_stack, job.printer.appends()) {
            (true, _) => return Ok(Some(text)),
            (_, true) => {
                let blocks = self.reread(&job, &kept)?;
                job.append_rendered(blocks, &lines, &text, self.ports.out)?
            }
            _ => self.ports.out.write_all(&text).map_err(TableError::Write)?,
        }
        Ok(None)
    }
}
