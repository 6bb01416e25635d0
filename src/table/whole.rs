//! Programs that run once for each group, on whole columns.

use super::blocks::Block;
use super::groups::{Keys, Rows};
use super::notes::is_partly;
use super::output::RESULT_END;
use super::pipeline::Feed;
use super::rows::{Filter, Job, Task};
use super::{Run, TableError};
use crate::array::{Array, Value};
use crate::error::{Error, Fault, MAX_VALUES};
use crate::machine::Machine;
use crate::number::effort::{Effort, Goal};

use crate::number::Number;
use crate::session;

/// The cells of the rows that have one key, a vector a column, and the line of each row.
#[derive(Clone)]
struct Group {
    columns: Vec<Vec<Number>>,
    lines: Vec<u64>,
}

impl Run<'_, '_, '_> {
    /// Gathers the columns. With `rereads`, it also keeps the blocks of a pipe.
    fn collect(
        &mut self,
        job: &Job,
        blocks: impl Feed,
        rereads: bool,
    ) -> Result<(Keys, Vec<Group>, Vec<Block>), TableError> {
        let empty = Group { columns: vec![Vec::new(); job.main.columns.len()], lines: Vec::new() };
        let mut keys = Keys::new(!job.keys.is_empty());
        let (mut groups, mut kept, mut rows) = (vec![empty.clone(); keys.count()], Vec::new(), 0);
        let keeps_text = rereads && self.ports.reopen.is_none();
        self.scan(job, blocks, |report| {
            let Rows { terms, keys: row_keys, lines } = report.rows;
            let mut indexes = keys.of(&row_keys);
            indexes.resize(lines.len(), 0);
            groups.resize(keys.count(), empty.clone());
            rows += lines.len();
            indexes.iter().zip(lines).for_each(|(&index, line)| groups[index].lines.push(line));
            for (column, terms) in terms.into_iter().enumerate() {
                for (&index, term) in indexes.iter().zip(terms) {
                    groups[index].columns[column]
                        .push(term.into_number(&job.session.machine.context.pass));
                }
            }
            kept.extend(keeps_text.then_some(report.block));
            if rows > MAX_VALUES {
                Err(Error::unplaced(Fault::TooManyValues).into())
            } else {
                Ok(())
            }
        })?;
        Ok((keys, groups, kept))
    }

    /// Runs the program on a group until what `show` writes is confirmed.
    fn evaluate(
        &mut self,
        job: &Job,
        (key, group): (&[u8], &mut Group),
        effort: Effort,
        mut show: impl FnMut(&Machine, &mut Vec<u8>) -> Result<(), Error>,
    ) -> Result<Vec<u8>, TableError> {
        let (program, lines) = (&job.session.program, &group.lines);
        let random = self.session.machine.context.random.clone();
        self.session.machine = job.session.machine.clone();
        self.session.machine.context.random = random;
        let columns: Vec<_> = group.columns.drain(..).map(Array::from_iter).collect();
        for (column, numbers) in job.main.columns.iter().zip(&columns) {
            self.session.machine.set(column.slot, numbers.clone().into());
        }
        self.session.machine.watched =
            job.main.joint_totals.iter().map(|total| (total.span, None)).collect();
        let outcome = session::refine(
            &mut self.session.machine,
            effort,
            self.ports.trace,
            |machine, tracer, text| {
                let result =
                    machine.run(program, job.main.entry, tracer).and_then(|()| show(machine, text));
                result.map_err(|error| {
                    let row = error
                        .element()
                        .filter(|&(_, size)| size == lines.len() && !program.reorders);
                    TableError::Program {
                        line: row.map(|(index, _)| lines[index]),
                        error: job.in_group(key, error),
                    }
                })
            },
        );
        let watched = std::mem::take(&mut self.session.machine.watched);
        let is_skipped = |row: usize| {
            job.main.joint_totals.iter().zip(&watched).any(|(total, (_, operand))| {
                let cells = job
                    .main
                    .columns
                    .iter()
                    .zip(&columns)
                    .filter(|(column, _)| total.columns.contains(&column.slot));
                let terms = operand
                    .as_ref()
                    .map(Value::elements)
                    .filter(|terms| terms.len() == lines.len());
                terms.is_some_and(|terms| terms[row].is_nan())
                    && is_partly(cells.map(|(_, cells)| cells.elements()[row].is_nan()))
            })
        };
        (0..lines.len())
            .filter(|&row| is_skipped(row))
            .for_each(|row| self.notes.add_partial(1, lines[row]));
        self.accept(outcome)
    }

    /// Turns each condition that needs whole columns into the lines that meet it, and returns the
    /// rows from the start again.
    pub(super) fn settle_filters(
        &mut self,
        job: &mut Job,
        mut blocks: Box<dyn Feed>,
    ) -> Result<Box<dyn Feed>, TableError> {
        for index in 0..job.filters.len() {
            let main = match &job.filters[index] {
                Filter::Rows(condition)
                    if !condition.summary.is_by_row() && !self.settings.is_each =>
                {
                    condition.clone()
                }
                _ => continue,
            };
            let filters = job.filters[..index].to_vec();
            let trial = Job { main, filters, keys: Vec::new(), task: Task::Collect, ..job.clone() };
            // What is odd in a row matters only if the row is kept, which a later scan will see.
            let trial = Job { used: Vec::new(), summed: Vec::new(), ..trial };
            let (_, mut groups, kept) = self.collect(&trial, blocks, true)?;
            let rows = groups[0].lines.len();
            let verdicts = self.evaluate(
                &trial,
                (&[], &mut groups[0]),
                Effort::new(Goal::DOUBLE),
                |machine, text| {
                    let top =
                        machine.stack.shown().last().filter(|_| machine.stack.held().len() < 2);
                    let Some(top) = top
                        .filter(|top| top.as_array().is_none_or(|array| array.shape() == [rows]))
                    else {
                        let fault = Fault::Shape("--where must leave a value for each row".into());
                        return Err(Error::unplaced(fault));
                    };
                    text.extend(
                        top.elements().iter().map(|number| u8::from(machine.context.holds(number))),
                    );
                    Ok(())
                },
            )?;
            let lines = groups[0]
                .lines
                .iter()
                .zip(verdicts.iter().cycle())
                .filter(|(_, holds)| **holds == 1);
            job.filters[index] =
                Filter::Lines(lines.map(|(line, _)| *line).collect::<Vec<_>>().into());
            blocks = self.reread(job, &kept)?;
        }
        Ok(blocks)
    }

    pub(super) fn on_whole_columns(
        &mut self,
        job: Job,
        blocks: impl Feed,
    ) -> Result<Option<Vec<u8>>, TableError> {
        let (printer, show, keeps_stack) =
            (&job.printer, self.ports.show, self.settings.keeps_stack);
        let (keys, mut groups, kept) = self.collect(&job, blocks, printer.appends())?;
        let effort = Effort::new(self.settings.format.goal()).shared(1 + groups.len() as u64 / 4);
        let (mut texts, mut is_stack) = (Vec::new(), false);
        for (key, group) in keys.iter().zip(&mut groups) {
            let table_rows = group.lines.len();
            texts.push(self.evaluate(&job, (key, group), effort.clone(), |machine, text| {
                let results = printer.results(machine.stack.shown());
                let has_rows =
                    printer.appends() || results.iter().any(|value| value.as_array().is_some());
                is_stack = job.keys.is_empty() && (keeps_stack || !has_rows);
                if is_stack {
                    return show(machine, text);
                }
                printer.check_count(results)?;
                let rows = if has_rows { printer.check_columns(results, table_rows)? } else { 1 };
                (0..rows).try_for_each(|row| {
                    printer.render(text, key, results, Some(row), &machine.context)
                })
            })?);
        }
        if is_stack {
            return Ok(texts.pop());
        }
        if !printer.appends() {
            return texts
                .iter()
                .try_for_each(|text| self.ports.out.write_all(text))
                .map(|()| None)
                .map_err(TableError::Write);
        }
        let (lines, text) = in_file_order(groups, texts, printer.appended);
        let blocks = self.reread(&job, &kept)?;
        job.append_rendered(blocks, &lines, &text, self.ports.out).map(|()| None)
    }
}

/// The lines of all the groups and their results, of which each row has `count`.
fn in_file_order(
    mut groups: Vec<Group>,
    mut texts: Vec<Vec<u8>>,
    count: usize,
) -> (Vec<u64>, Vec<u8>) {
    if let [only] = &mut texts[..] {
        return (std::mem::take(&mut groups[0].lines), std::mem::take(only));
    }
    let results = groups.iter().zip(&texts).flat_map(|(group, text)| {
        let lines = group.lines.iter().flat_map(move |line| std::iter::repeat_n(*line, count));
        lines.zip(text.split_inclusive(|&byte| byte == RESULT_END))
    });
    let mut results: Vec<_> = results.collect();
    results.sort_by_key(|(line, _)| *line);
    let lines = results.iter().step_by(count).map(|(line, _)| *line).collect();
    (lines, results.into_iter().flat_map(|(_, result)| result).copied().collect())
}
